//! A setup's pipelines, each fitted on all folds but one, with what they say of that one.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
    sync::Arc,
};

use anyhow::{Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use super::{
    LearningCurve, Setup,
    measured::Measured,
    pipeline::Pipeline,
    split::Split,
    table::{Segment, Table},
};
use crate::{
    dsp::stats,
    heart::Interval,
    training::{dataset::Item, progress::Progress},
};

/// About how many of a fold's unseen segments are kept, for learning curves and the features' importance.
const PROBES_PER_FOLD: usize = 100;

/// What was said of a segment, or of a recording, by a pipeline that did not train on it.
#[derive(Clone)]
pub struct Answer {
    pub item: usize,
    pub time: Interval,
    pub fold: usize,
    pub truth: usize,
    /// For each class.
    pub probabilities: Vec<f32>,
}

/// A fold's pipeline, with a few of the segments that it did not see.
struct FittedFold {
    pipeline: Pipeline,
    probes: Vec<Segment>,
    /// For each voter, its answer to each of the fold's segments.
    answers: Vec<Vec<Answer>>,
}

/// The pipelines of all folds, and which of their classifiers vote.
#[derive(Clone)]
pub struct Fitted {
    folds: Arc<BTreeMap<usize, FittedFold>>,
    voters: Range<usize>,
}

impl Fitted {
    /// `measured` has just the setup's features and classes.
    pub fn cross_validate(
        measured: &Measured,
        items: &[Item],
        setup: &Setup,
        split: Split,
        progress: &Progress,
    ) -> Result<Self> {
        let table = &measured.first().table;
        let rows = table.trainable(items);
        table.check(&rows)?;
        let fold_of_row = split.folds_of(&rows, items, setup.seed);
        let numbers: BTreeSet<usize> = fold_of_row.iter().flatten().copied().collect();
        ensure!(numbers.len() >= 2, "cross-validation needs subjects in at least two folds");
        let task = if let Split::AsPublished(_) = split { "Splitting as the study did" } else { "Cross-validating" };
        progress.begin(task, numbers.len() * setup.classifiers.len());
        let fit = |&fold: &usize| {
            let fitted = fit_fold(fold, &measured.of_fold(fold).table, &fold_of_row, items, setup, progress)?;
            Ok((fold, fitted))
        };
        let folds = numbers.par_iter().map(fit).collect::<Result<_>>()?;
        Ok(Self { folds: Arc::new(folds), voters: 0..setup.classifiers.len() })
    }

    /// The same pipelines, with only this classifier voting.
    pub fn voter(&self, index: usize) -> Self {
        Self { folds: self.folds.clone(), voters: index..index + 1 }
    }

    /// The class probabilities that the pipeline of `fold` gives to any rows.
    pub fn predict(&self, fold: usize, rows: &[Segment]) -> Vec<Vec<f32>> {
        self.folds[&fold].pipeline.predict(&rows.iter().collect::<Vec<_>>(), self.voters.clone())
    }

    pub fn by_segment(&self) -> Vec<Answer> {
        let mut answers = Vec::new();
        for fold in self.folds.values() {
            let votes = &fold.answers[self.voters.clone()];
            answers.extend((0..votes[0].len()).map(|row| mean(&votes.iter().map(|of| &of[row]).collect::<Vec<_>>())));
        }
        answers
    }

    /// The mean over each recording's segments.
    pub fn by_recording(&self) -> Vec<Answer> {
        let segments = self.by_segment();
        let mut by_item: BTreeMap<usize, Vec<&Answer>> = BTreeMap::new();
        for answer in &segments {
            by_item.entry(answer.item).or_default().push(answer);
        }
        by_item.values().map(|answers| mean(answers)).collect()
    }

    /// For each voter and each fold, the value of its parameter in each stage.
    pub fn parameters(&self) -> Vec<Vec<&[f64]>> {
        let of_voter =
            |voter: usize| self.folds.values().map(|fold| &fold.pipeline.voters[voter].parameters[..]).collect();
        self.voters.clone().map(of_voter).collect()
    }

    /// For each voter, its curve in each fold. Only networks have any.
    pub fn curves(&self) -> Vec<Vec<LearningCurve>> {
        let of_voter =
            |voter: usize| self.folds.values().filter_map(|fold| fold.pipeline.voters[voter].curve.clone()).collect();
        self.voters.clone().map(of_voter).collect()
    }

    /// For each feature, how much probability the true class loses when that feature is shuffled among unseen segments.
    pub fn permutation_importance(&self, setup: &Setup, progress: &Progress) -> Result<Vec<f32>> {
        let features = setup.columns().len();
        progress.begin("Shuffling each feature", features);
        let intact = self.mean_true_probability(None, setup.seed);
        (0..features)
            .into_par_iter()
            .map(|feature| {
                progress.step()?;
                Ok(intact - self.mean_true_probability(Some(feature), setup.seed))
            })
            .collect()
    }

    /// The mean probability of the true class over every fold's probes.
    fn mean_true_probability(&self, shuffled_feature: Option<usize>, seed: u64) -> f32 {
        let mut probabilities = Vec::new();
        for (&number, fold) in self.folds.iter() {
            let mut rows = fold.probes.clone();
            if let Some(feature) = shuffled_feature {
                let mut donors: Vec<&Segment> = fold.probes.iter().collect();
                Rng::with_seed(seed).shuffle(&mut donors);
                for (row, donor) in rows.iter_mut().zip(donors) {
                    row.values[feature] = donor.values[feature];
                }
            }
            let predicted = self.predict(number, &rows);
            probabilities.extend(rows.iter().zip(predicted).map(|(row, of_classes)| of_classes[row.class]));
        }
        stats::mean(&probabilities)
    }
}

/// The first of `answers`, with the mean of their probabilities.
fn mean(answers: &[&Answer]) -> Answer {
    let of_class =
        |class: usize| answers.iter().map(|answer| answer.probabilities[class]).sum::<f32>() / answers.len() as f32;
    Answer { probabilities: (0..answers[0].probabilities.len()).map(of_class).collect(), ..*answers[0] }
}

/// Fits a pipeline on the other folds, and asks it about each segment of this one.
fn fit_fold(
    fold: usize,
    table: &Table,
    fold_of_row: &[Option<usize>],
    items: &[Item],
    setup: &Setup,
    progress: &Progress,
) -> Result<FittedFold> {
    ensure!(!progress.is_cancelled(), "cancelled");
    let mut training = Vec::new();
    let mut test = Vec::new();
    for (row, row_fold) in table.trainable(items).into_iter().zip(fold_of_row) {
        match row_fold {
            Some(number) if *number == fold => test.push(row),
            Some(_) => training.push(row),
            None => {}
        }
    }
    let probes = probes(&test, table.classes.len());
    let pipeline = Pipeline::fit(&training, &probes, &table.classes, setup, progress)?;
    let answer = |(row, probabilities): (&&Segment, Vec<f32>)| Answer {
        item: row.item,
        time: row.time,
        fold,
        truth: row.class,
        probabilities,
    };
    let answers_of = |voter: usize| test.iter().zip(pipeline.predict(&test, voter..voter + 1)).map(answer).collect();
    let answers = (0..pipeline.voters.len()).map(answers_of).collect();
    Ok(FittedFold { pipeline, probes: probes.into_iter().cloned().collect(), answers })
}

/// About as many segments of each class.
fn probes<'a>(test: &[&'a Segment], classes: usize) -> Vec<&'a Segment> {
    let mut probes = Vec::new();
    for class in 0..classes {
        let members = test.iter().copied().filter(|row| row.class == class);
        probes.extend(Rng::with_seed(0).choose_multiple(members, PROBES_PER_FOLD.div_ceil(classes)));
    }
    probes
}
