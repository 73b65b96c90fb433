//! Feature filter, scaling, PCA, balancing and classifiers, all fitted on the training rows alone.

use std::{
    ops::Range,
    panic::{AssertUnwindSafe, catch_unwind},
};

use anyhow::{Context, Result, anyhow};
use fastrand::Rng;
use ndarray::{Array2, Axis};

use super::{
    Balancing, Classifier, Setup,
    classifiers::{LearningCurve, Predictor, Training, Watch},
    explore::{self, Scale},
    pca::Pca,
    table::Segment,
};
use crate::{
    dsp::stats,
    heart::Class,
    training::{dataset::class_among, metrics::Confusion, progress::Progress},
};

/// What is done to a row before a classifier sees it.
pub struct Transform {
    /// The features that are kept.
    pub columns: Vec<usize>,
    /// For each of those.
    scales: Vec<Scale>,
    pca: Option<Pca>,
}

impl Transform {
    pub fn fit(rows: &[&Segment], setup: &Setup) -> Result<Self> {
        let kept = explore::kept_features(|| explore::spearman(rows), setup);
        let columns = kept.unwrap_or_else(|| (0..rows[0].values.len()).collect());
        let scales =
            if setup.scaling { explore::standardisation(rows, &columns) } else { vec![Scale::NONE; columns.len()] };
        let mut transform = Self { columns, scales, pca: None };
        if let Some(components) = setup.components {
            let scaled = transform.apply(&explore::thinned(rows));
            transform.pca = Some(Pca::fit(&scaled, components)?);
        }
        Ok(transform)
    }

    fn apply(&self, rows: &[&Segment]) -> Array2<f64> {
        let records = Array2::from_shape_fn((rows.len(), self.columns.len()), |(row, column)| {
            f64::from(self.scales[column].apply(rows[row].values[self.columns[column]]))
        });
        match &self.pca {
            Some(pca) => pca.project(&records),
            None => records,
        }
    }

    /// A balanced sample of at most `most_rows`, transformed.
    pub fn training(&self, rows: &[&Segment], classes: &[String], setup: &Setup, most_rows: usize) -> Training {
        let by_class = sample_by_class(rows, classes.len(), setup, most_rows);
        let sample = by_class.concat();
        let weight = |(members, name): (&Vec<&Segment>, &String)| match setup.balancing {
            Balancing::Weights => sample.len() as f64 / (classes.len() * members.len().max(1)) as f64,
            Balancing::Cases if class_among(name, classes) == Some(Class::Normal) => 0.5,
            Balancing::Cases => 2.0,
            Balancing::None | Balancing::Up | Balancing::Down => 1.0,
        };
        Training {
            records: self.apply(&sample),
            labels: sample.iter().map(|row| row.class).collect(),
            subjects: sample.iter().map(|row| row.subject).collect(),
            weights: by_class.iter().zip(classes).map(weight).collect(),
            artifact: artifact_among(classes),
            seed: setup.seed,
        }
    }

    fn predictor(
        &self,
        classifier: Classifier,
        parameter: f64,
        rows: &[&Segment],
        classes: &[String],
        setup: &Setup,
        watch: &Watch,
    ) -> Result<(Predictor, Option<LearningCurve>)> {
        let training = self.training(rows, classes, setup, classifier.most_rows());
        let fitted = match catch_unwind(AssertUnwindSafe(|| classifier.fit(&training, parameter, watch))) {
            Ok(fitted) => fitted,
            Err(_) => Err(anyhow!("the data are too few or too alike")),
        };
        fitted.with_context(|| format!("{} could not be fitted", classifier.title()))
    }

    /// The default, or with a search the value that does best on training subjects that are held out.
    pub fn parameter(
        &self,
        classifier: Classifier,
        rows: &[&Segment],
        classes: &[String],
        setup: &Setup,
        progress: &Progress,
    ) -> f64 {
        /// One subject in this many is held out.
        const HELD_OUT_EVERY: u8 = 3;
        let values = classifier.parameter().values;
        let (held_out, rest): (Vec<&Segment>, Vec<&Segment>) =
            rows.iter().partition(|row| Rng::with_seed(row.subject as u64).u8(..HELD_OUT_EVERY) == 0);
        if !setup.search || held_out.is_empty() || rest.is_empty() {
            return values[0];
        }
        let held_out = explore::thinned(&held_out);
        let watch = Watch { progress, unseen: None };
        let macc = |&value: &f64| match self.predictor(classifier, value, &rest, classes, setup, &watch) {
            Ok((predictor, _)) => self.macc(&predictor, &held_out, classes.len()),
            Err(_) => 0.0,
        };
        values[stats::argmax(&values.iter().map(macc).collect::<Vec<_>>())]
    }

    fn macc(&self, predictor: &Predictor, rows: &[&Segment], classes: usize) -> f32 {
        let predicted = as_rows(&probabilities(predictor, &self.apply(rows)));
        let pairs = rows.iter().zip(predicted).map(|(row, of_classes)| (row.class, stats::argmax(&of_classes)));
        Confusion::new(classes, pairs).macc() as f32
    }
}

/// The rows of each class, shuffled, then repeated or thinned as the balancing and `most_rows` ask.
fn sample_by_class<'a>(rows: &[&'a Segment], classes: usize, setup: &Setup, most_rows: usize) -> Vec<Vec<&'a Segment>> {
    let mut by_class: Vec<Vec<&Segment>> = vec![Vec::new(); classes];
    for row in rows {
        by_class[row.class].push(row);
    }
    let sizes: Vec<usize> = by_class.iter().map(Vec::len).filter(|&size| size > 0).collect();
    let common_size = match setup.balancing {
        Balancing::Up => sizes.iter().copied().max(),
        Balancing::Down => sizes.iter().copied().min(),
        Balancing::None | Balancing::Weights | Balancing::Cases => None,
    };
    let balanced_total: usize = sizes.iter().map(|&size| common_size.unwrap_or(size)).sum();
    let kept_share = (most_rows as f64 / balanced_total as f64).min(1.0);
    let mut rng = Rng::with_seed(setup.seed);
    for members in &mut by_class {
        rng.shuffle(members);
        let kept = (common_size.unwrap_or(members.len()) as f64 * kept_share).ceil() as usize;
        *members = members.iter().copied().cycle().take(kept).collect();
    }
    by_class
}

/// The predictor's scores, normalised.
fn probabilities(predictor: &Predictor, records: &Array2<f64>) -> Array2<f64> {
    /// Added to every score, so that a row of zeros can be normalised.
    const FLOOR: f64 = 1e-12;
    let scores = predictor(records).mapv(|score| if score.is_finite() { score + FLOOR } else { FLOOR });
    &scores / scores.sum_axis(Axis(1)).insert_axis(Axis(1))
}

fn as_rows(probabilities: &Array2<f64>) -> Vec<Vec<f32>> {
    probabilities.rows().into_iter().map(|row| row.iter().map(|&probability| probability as f32).collect()).collect()
}

/// One fitted classifier of a pipeline.
pub struct Voter {
    predictor: Predictor,
    /// The artifact class, and a classifier of the others that was trained without it.
    second_stage: Option<(usize, Predictor)>,
    /// The value used in each stage.
    pub parameters: Vec<f64>,
    pub curve: Option<LearningCurve>,
}

impl Voter {
    fn probabilities(&self, records: &Array2<f64>) -> Array2<f64> {
        let first = probabilities(&self.predictor, records);
        let Some((artifact, second_stage)) = &self.second_stage else { return first };
        let of_artifact = first.column(*artifact);
        let mut both = probabilities(second_stage, records) * (1.0 - &of_artifact).insert_axis(Axis(1));
        both.push_column(of_artifact).expect("both stages score the same rows");
        let mut order: Vec<usize> = (0..first.ncols() - 1).collect();
        order.insert(*artifact, first.ncols() - 1);
        both.select(Axis(1), &order)
    }
}

/// A fitted transform with the classifiers that vote on its rows.
pub struct Pipeline {
    transform: Transform,
    /// In the order of the setup's classifiers.
    pub voters: Vec<Voter>,
}

impl Pipeline {
    /// A network's loss on the `unseen` rows is only noted, for its learning curve. Steps once for each classifier.
    pub fn fit(
        rows: &[&Segment],
        unseen: &[&Segment],
        classes: &[String],
        setup: &Setup,
        progress: &Progress,
    ) -> Result<Self> {
        let transform = Transform::fit(rows, setup)?;
        let labels = unseen.iter().map(|row| row.class).collect();
        let watch = Watch { progress, unseen: Some((transform.apply(unseen), labels)) };
        let mut voters = Vec::new();
        for &classifier in &setup.classifiers {
            let parameter = transform.parameter(classifier, rows, classes, setup, progress);
            let (predictor, curve) = transform.predictor(classifier, parameter, rows, classes, setup, &watch)?;
            let mut voter = Voter { predictor, second_stage: None, parameters: vec![parameter], curve };
            if setup.two_stages
                && let Some(artifact) = second_stage_without(classes)
            {
                let (hearts, others) = without_class(artifact, rows, classes);
                let hearts: Vec<&Segment> = hearts.iter().collect();
                let parameter = transform.parameter(classifier, &hearts, &others, setup, progress);
                let unwatched = Watch { progress, unseen: None };
                let (predictor, _) = transform.predictor(classifier, parameter, &hearts, &others, setup, &unwatched)?;
                voter.second_stage = Some((artifact, predictor));
                voter.parameters.push(parameter);
            }
            voters.push(voter);
            progress.step()?;
        }
        Ok(Self { transform, voters })
    }

    /// For each row, the mean of the probabilities that these of its `voters` give.
    pub fn predict(&self, rows: &[&Segment], voters: Range<usize>) -> Vec<Vec<f32>> {
        let records = self.transform.apply(rows);
        let count = voters.len() as f64;
        let votes = self.voters[voters].iter().map(|voter| voter.probabilities(&records));
        as_rows(&(votes.reduce(|sum, vote| sum + vote).expect("there is a voter") / count))
    }
}

/// The artifact class, if it leaves a second stage something to decide.
pub fn second_stage_without(classes: &[String]) -> Option<usize> {
    if classes.len() > 2 { artifact_among(classes) } else { None }
}

fn artifact_among(classes: &[String]) -> Option<usize> {
    classes.iter().position(|class| Class::parse(class) == Some(Class::Artifact))
}

/// The other rows and the other classes, numbered anew.
fn without_class(left_out: usize, rows: &[&Segment], classes: &[String]) -> (Vec<Segment>, Vec<String>) {
    let renumbered =
        |row: &&Segment| Segment { class: row.class - usize::from(row.class > left_out), ..(*row).clone() };
    let mut others = classes.to_vec();
    others.remove(left_out);
    (rows.iter().filter(|row| row.class != left_out).map(renumbered).collect(), others)
}
