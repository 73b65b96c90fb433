//! From a data set to its runs.

use std::{path::Path, sync::Arc};

use anyhow::Result;

use super::{
    Setup, cautions, examples,
    fitted::Fitted,
    measured::Measured,
    run::{Run, Scores},
    split::Split,
};
use crate::{
    net::Network,
    training::{
        dataset::{FOLDS, Item},
        folds,
        progress::Progress,
    },
};

/// Which runs are made of a setup.
#[derive(Clone, Copy, PartialEq)]
pub enum Design {
    /// One run of its feature sets and classifiers together.
    Together,
    /// A run of each feature set with each classifier.
    Comparison,
    /// Itself, each of its voters alone, and all that its recipe's study sets beside it.
    WholeStudy,
}

/// A run, with the pipelines that gave it.
pub struct Outcome {
    pub run: Run,
    pub fitted: Fitted,
}

/// All that a cross-validation in the Lab needs but the data.
pub struct Study {
    setup: Setup,
    design: Design,
    /// For each fold, a segmenter that never saw it. Without these the bundled one is used.
    fold_segmenters: Option<Vec<Network>>,
    /// What has been measured so far.
    known: Vec<Arc<Measured>>,
}

impl Study {
    pub fn new(setup: Setup, design: Design) -> Self {
        Self { setup, design, fold_segmenters: None, known: Vec::new() }
    }

    /// `folder` is one in which `evaluate` kept its models.
    pub fn use_fold_segmenters(&mut self, folder: &Path) -> Result<()> {
        let networks = (0..FOLDS).map(|fold| Ok(folds::load_model(folder, fold)?.network));
        self.fold_segmenters = Some(networks.collect::<Result<_>>()?);
        Ok(())
    }

    /// Spares measuring those features of the same data again.
    pub fn reuse(&mut self, measured: Arc<Measured>) {
        self.known.push(measured);
    }

    /// Fails unless its choices fit together.
    pub fn check(&self) -> Result<()> {
        match self.design {
            Design::Together | Design::WholeStudy => self.setup.check(),
            Design::Comparison => self.pairs().iter().try_for_each(Setup::check),
        }
    }

    fn pairs(&self) -> Vec<Setup> {
        let mut setups = Vec::new();
        for &set in &self.setup.sets {
            for &classifier in &self.setup.classifiers {
                setups.push(Setup { sets: vec![set], classifiers: vec![classifier], ..self.setup.clone() });
            }
        }
        setups
    }

    /// The setups to run, in order.
    fn plan(&self) -> Vec<Setup> {
        match (self.design, self.setup.recipe) {
            (Design::Together, _) | (Design::WholeStudy, None) => vec![self.setup.clone()],
            (Design::Comparison, _) => self.pairs(),
            (Design::WholeStudy, Some(recipe)) => {
                let mut setups = vec![self.setup.clone()];
                for rival in recipe.rivals(&self.setup) {
                    if setups.iter().all(|setup| Setup { examples: false, ..setup.clone() } != rival) {
                        setups.push(rival);
                    }
                }
                setups
            }
        }
    }

    /// The setup's own run comes first.
    pub fn run(mut self, items: &[Item], progress: &Progress) -> Result<Vec<Outcome>> {
        self.check()?;
        let plan = self.plan();
        let mut outcomes: Vec<Outcome> = Vec::new();
        for (index, setup) in plan.iter().enumerate() {
            if plan.len() > 1 {
                let title = format!("{}, {}", setup.features_title(), setup.classifier_title());
                progress.begin_round(format!("{} of {}, {title}", index + 1, plan.len()));
            }
            let with_voters = self.design == Design::WholeStudy && index == 0;
            let tried = self.measured(setup, &plan, items, progress);
            match tried.and_then(|measured| trial(setup, &measured, with_voters, items, progress)) {
                Ok(more) => outcomes.extend(more),
                // One rival that these data do not suit must not cost the whole study.
                Err(error) if self.design == Design::WholeStudy && index > 0 && !progress.is_cancelled() => {
                    let title = format!("{} with {}", setup.features_title(), setup.classifier_title());
                    outcomes[0].run.cautions.push(format!("The study leaves out {title}: {error:#}."));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(outcomes)
    }

    /// Just what `setup` uses. All that the `plan` measures in the same way is measured in the same pass.
    fn measured(&mut self, setup: &Setup, plan: &[Setup], items: &[Item], progress: &Progress) -> Result<Measured> {
        setup.check()?;
        if let Some(known) = self.known.iter().find(|known| known.serves(setup)) {
            return Ok(known.narrowed(setup));
        }
        let alike = plan.iter().filter(|other| other.segmenter == setup.segmenter);
        let mut sets: Vec<_> = alike.flat_map(|other| other.sets.clone()).collect();
        sets.sort();
        sets.dedup();
        let all = Measured::of(items, &Setup { sets, ..setup.clone() }, self.fold_segmenters.as_deref(), progress)?;
        let narrowed = all.narrowed(setup);
        self.known.push(Arc::new(all));
        Ok(narrowed)
    }
}

/// The run of `setup`, and `with_voters` one for each of its classifiers, from the same fits.
fn trial(
    setup: &Setup,
    measured: &Measured,
    with_voters: bool,
    items: &[Item],
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let fit = |split: Split| Fitted::cross_validate(measured, items, setup, split, progress);
    let fitted = fit(Split::of(setup))?;
    let protocol = setup.recipe.map(|recipe| recipe.protocol());
    let published = protocol.map(|protocol| fit(Split::AsPublished(protocol))).transpose()?;
    let cautions = cautions::of(&measured.first().table, items, setup);

    let outcome = |setup: Setup, fitted: Fitted, published: Option<Fitted>| -> Result<Outcome> {
        let mut run = Run::of(setup, &fitted, measured, items);
        run.cautions = cautions.clone();
        if let (Some(protocol), Some(published)) = (protocol, published) {
            run.as_published = Some(Scores::as_published(&published, protocol, run.classes.len()));
        }
        if run.setup.examples {
            run.examples = examples::of(&run.setup, &fitted, measured, items, progress)?;
        }
        Ok(Outcome { run, fitted })
    };
    let mut outcomes = vec![outcome(setup.clone(), fitted.clone(), published.clone())?];
    if with_voters && setup.classifiers.len() > 1 {
        for (index, &classifier) in setup.classifiers.iter().enumerate() {
            let alone =
                Setup { classifiers: vec![classifier], examples: setup.examples && setup.has_image(), ..setup.clone() };
            outcomes.push(outcome(alone, fitted.voter(index), published.as_ref().map(|all| all.voter(index)))?);
        }
    }
    Ok(outcomes)
}
