//! Tests a finished model on labelled recordings, or cross-validates training by subject.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::{
    files,
    heart::{
        analysis::Analysis,
        model::{Model, OperatingPoint},
    },
    lab::{Setup, own_classes},
    labels, model_file,
    training::{
        dataset::{self, Item, Loaded},
        folds,
        progress::Progress,
        rhythms::Rhythms,
        scorecard::{Outcome, Scorecard},
        train::{self, BORROWED_SEGMENTER, Options},
    },
};

/// How the model of each fold is got.
pub struct FoldTraining<'a> {
    pub seed: u64,
    pub rhythm_tables: &'a [PathBuf],
    /// Where the models are kept. One that is already there is not trained again.
    pub models: Option<&'a Path>,
    /// Where an earlier run kept models whose segmenters are to be used.
    pub segmenters: Option<&'a Path>,
}

/// One recording's result, without the bulky feature values.
pub struct Prediction {
    /// Which of the evaluation's models made it.
    pub model: usize,
    pub analysis: Analysis,
}

/// A data set with the result of each recording.
pub struct Evaluation {
    pub data: Loaded,
    pub models: Vec<Model>,
    /// For each of the data's items.
    pub predictions: Vec<Prediction>,
    /// How the results came about, in a sentence or two.
    pub method: String,
}

impl FoldTraining<'_> {
    pub fn create_folder(&self) -> Result<()> {
        if let Some(folder) = self.models {
            files::make_folder(folder)?;
        }
        Ok(())
    }

    /// One of the models that an earlier run kept. It decides which classes the others have.
    pub fn kept_model(&self) -> Result<Option<Model>> {
        let Some(folder) = self.models else { return Ok(None) };
        folds::first_kept(folder).map(|fold| folds::load_model(folder, fold)).transpose()
    }

    /// `measured` keeps the features of own classes from one fold to the next.
    fn model<'a>(
        &self,
        fold: usize,
        data: &'a Loaded,
        measured: &mut Option<own_classes::Trainer<'a>>,
        progress: &Progress,
    ) -> Result<Model> {
        if let Some(folder) = self.models
            && folds::model_path(folder, fold).exists()
        {
            return folds::load_model(folder, fold);
        }
        let segmenter = match self.segmenters {
            Some(folder) => Some(folds::load_model(folder, fold)?.network),
            None => None,
        };
        let is_trained_on = |item: &Item| item.entry.fold.number().is_some_and(|own| own != fold);
        let model = if dataset::have_own_classes(data.entries()) {
            let trainer = match measured.take() {
                Some(trainer) if segmenter.is_none() => trainer,
                Some(_) | None => {
                    let setup = Setup { seed: self.seed, ..Setup::default() };
                    own_classes::Trainer::new(data, setup, segmenter, progress)?
                }
            };
            measured
                .insert(trainer)
                .train(is_trained_on)
                .with_context(|| format!("cannot train without fold {fold}"))?
        } else {
            let items: Vec<&Item> = data.items.iter().filter(|item| is_trained_on(item)).collect();
            let options = Options { seed: self.seed, segmenter, rhythms: Rhythms::read(self.rhythm_tables)? };
            train::train(&items, &options, progress)?
        };
        if let Some(folder) = self.models {
            model_file::save(&model, &folds::model_path(folder, fold))?;
        }
        Ok(Model { name: folds::model_name(fold), ..model })
    }
}

impl Evaluation {
    /// Tests a bundled model or a model file as it is.
    pub fn of_model(data: Loaded, model: Model, point: OperatingPoint, progress: &Progress) -> Result<Self> {
        let name = model.name.clone();
        let items: Vec<&Item> = data.items.iter().collect();
        let analyses = analyse(&items, &model, point, progress)?;
        Ok(Self {
            data,
            models: vec![model],
            predictions: analyses.into_iter().map(|analysis| Prediction { model: 0, analysis }).collect(),
            method: format!(
                "The model {name}, as it is. The figures hold only for subjects that it was not trained on."
            ),
        })
    }

    /// Tests each fold with a model of the other folds. Items kept for testing go with the first fold.
    pub fn cross_validate(
        data: Loaded,
        training: &FoldTraining,
        point: OperatingPoint,
        progress: &Progress,
    ) -> Result<Self> {
        let fold_of = |item: &Item| item.entry.fold.number();
        let folds: BTreeSet<usize> = data.items.iter().filter_map(fold_of).collect();
        ensure!(
            folds.len() >= 2,
            "cross-validation needs subjects in at least two folds; to test a finished model, name it with --model"
        );
        let mut measured = None;
        let mut models = Vec::new();
        let mut predictions = BTreeMap::new();
        for (round, &fold) in folds.iter().enumerate() {
            progress.begin_round(format!("Fold {} of {}", round + 1, folds.len()));
            let is_tested = |item: &Item| fold_of(item).map_or(round == 0, |own| own == fold);
            let (indices, tested): (Vec<usize>, Vec<&Item>) =
                data.items.iter().enumerate().filter(|(_, item)| is_tested(item)).unzip();
            let model = training.model(fold, &data, &mut measured, progress)?;
            for (index, analysis) in indices.into_iter().zip(analyse(&tested, &model, point, progress)?) {
                predictions.insert(index, Prediction { model: round, analysis });
            }
            models.push(model);
        }
        let mut method = format!("Cross-validated by subject in {} folds.", models.len());
        if models.iter().any(|model| model.description.contains(BORROWED_SEGMENTER)) {
            method = format!("{method} {BORROWED_SEGMENTER}");
        }
        Ok(Self { data, models, predictions: predictions.into_values().collect(), method })
    }

    pub fn has_own_classes(&self) -> bool {
        self.models.iter().any(Model::has_own_classes)
    }

    /// Of all the data sets together.
    pub fn scorecard(&self) -> Scorecard {
        self.score(&self.outcomes().iter().collect::<Vec<_>>())
    }

    fn score(&self, outcomes: &[&Outcome]) -> Scorecard {
        if self.has_own_classes() { Scorecard::of_own_classes(outcomes) } else { Scorecard::of_outcomes(outcomes) }
    }

    /// Of each data set, by its folder.
    pub fn scorecards_by_dataset(&self) -> BTreeMap<String, Scorecard> {
        let outcomes = self.outcomes();
        let mut by_dataset: BTreeMap<String, Vec<&Outcome>> = BTreeMap::new();
        for outcome in &outcomes {
            by_dataset.entry(outcome.entry.source.display().to_string()).or_default().push(outcome);
        }
        by_dataset.into_iter().map(|(folder, outcomes)| (folder, self.score(&outcomes))).collect()
    }

    /// The recordings that could not be read are scored too.
    fn outcomes(&self) -> Vec<Outcome<'_>> {
        let mut outcomes = Vec::new();
        for (item, prediction) in self.data.items.iter().zip(&self.predictions) {
            outcomes.push(Outcome::new(&item.entry, &item.states, Some(&prediction.analysis)));
        }
        for (entry, _) in &self.data.failures {
            let states = entry.states.as_deref().and_then(|path| labels::read_states(path).ok()).unwrap_or_default();
            outcomes.push(Outcome::new(entry, &states, None));
        }
        outcomes
    }
}

fn analyse(items: &[&Item], model: &Model, point: OperatingPoint, progress: &Progress) -> Result<Vec<Analysis>> {
    progress.begin("Testing", items.len());
    items
        .par_iter()
        .map(|item| {
            progress.step()?;
            let mut analysis = item.recording.analyse(model, point);
            for segment in &mut analysis.segments {
                segment.values = Vec::new();
            }
            Ok(analysis)
        })
        .collect()
}
