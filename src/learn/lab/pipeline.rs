//! Feature filter, scaling, PCA, balancing and classifiers, all fitted on the training rows alone.

use anyhow::{Context, Result};
use fastrand::Rng;
use linfa::traits::Predict;
use linfa_reduction::Pca;
use ndarray::Array2;

use super::{
    Balancing, Classifier, Setup,
    classifiers::{Predictor, Training},
    explore,
    table::Segment,
};
use crate::{dsp::stats, heart::Finding, learn::metrics::Confusion};

pub struct Transform {
    /// The features that are kept.
    pub columns: Vec<usize>,
    scales: Vec<[f32; 2]>,
    pca: Option<Pca<f64>>,
}

impl Transform {
    pub fn fit(rows: &[&Segment], setup: &Setup) -> Result<Self> {
        let all = || (0..rows[0].values.len()).collect();
        let columns: Vec<usize> =
            setup.redundancy.map_or_else(all, |limit| explore::non_redundant(&explore::spearman(rows), limit));
        let scales =
            if setup.scaling { explore::standardisation(rows, &columns) } else { vec![[0.0, 1.0]; columns.len()] };
        let plain = Self { columns, scales, pca: None };
        let pca = setup
            .components
            .map(|count| explore::principal_components(&plain.apply(&explore::thinned(rows)), count))
            .transpose()?;
        Ok(Self { pca, ..plain })
    }

    fn apply(&self, rows: &[&Segment]) -> Array2<f64> {
        let value = |(row, column): (usize, usize)| {
            f64::from((rows[row].values[self.columns[column]] - self.scales[column][0]) / self.scales[column][1])
        };
        let records = Array2::from_shape_fn((rows.len(), self.columns.len()), value);
        self.pca.as_ref().map_or(records.clone(), |pca| pca.predict(&records))
    }

    /// A balanced sample of at most `most_rows`, transformed.
    pub fn training(&self, rows: &[&Segment], classes: &[String], setup: &Setup, most_rows: usize) -> Training {
        let mut rng = Rng::with_seed(setup.seed);
        let mut by_class: Vec<Vec<&Segment>> =
            (0..classes.len()).map(|class| rows.iter().copied().filter(|row| row.class == class).collect()).collect();
        let sizes = || by_class.iter().map(Vec::len).filter(|&size| size > 0);
        let common = match setup.balancing {
            Balancing::Up => sizes().max(),
            Balancing::Down => sizes().min(),
            Balancing::None | Balancing::Weights => None,
        };
        let kept_share = (most_rows as f64 / sizes().map(|size| common.unwrap_or(size)).sum::<usize>() as f64).min(1.0);
        for members in &mut by_class {
            rng.shuffle(members);
            *members = members
                .iter()
                .copied()
                .cycle()
                .take((common.unwrap_or(members.len()) as f64 * kept_share).ceil() as usize)
                .collect();
        }
        let sample = by_class.concat();
        let weight = |members: &Vec<&Segment>| {
            if setup.balancing == Balancing::Weights {
                sample.len() as f64 / (classes.len() * members.len().max(1)) as f64
            } else {
                1.0
            }
        };
        Training {
            records: self.apply(&sample),
            labels: sample.iter().map(|row| row.class).collect(),
            subjects: sample.iter().map(|row| row.subject).collect(),
            weights: by_class.iter().map(weight).collect(),
            artifact: classes.iter().position(|class| class == Finding::Artifact.id()),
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
    ) -> Result<Predictor> {
        let training = self.training(rows, classes, setup, classifier.most_rows());
        let fitted = std::panic::catch_unwind(|| classifier.fit(&training, parameter))
            .unwrap_or_else(|_| Err(anyhow::anyhow!("the data are too few or too alike")));
        fitted.with_context(|| format!("{} could not be fitted", classifier.title()))
    }

    /// The default, or with a search the value that does best on a third of the training subjects.
    pub fn parameter(&self, classifier: Classifier, rows: &[&Segment], classes: &[String], setup: &Setup) -> f64 {
        let (_, values) = classifier.parameter();
        let (held_out, rest): (Vec<&Segment>, Vec<&Segment>) =
            rows.iter().partition(|row| Rng::with_seed(row.subject as u64).u8(..3) == 0);
        if !setup.search || held_out.is_empty() || rest.is_empty() {
            return values[0];
        }
        let held_out = explore::thinned(&held_out);
        let merit = |value: f64| {
            let calls = probabilities(
                &[self.predictor(classifier, value, &rest, classes, setup).ok()?],
                &self.apply(&held_out),
            );
            Some(
                Confusion::new(
                    classes.len(),
                    held_out.iter().zip(calls).map(|(row, call)| (row.class, stats::argmax(&call))),
                )
                .macc() as f32,
            )
        };
        values[stats::argmax(&values.map(|value| merit(value).unwrap_or(0.0)))]
    }
}

/// The mean of the predictors' normalised scores.
fn probabilities(predictors: &[Predictor], records: &Array2<f64>) -> Vec<Vec<f32>> {
    let all: Vec<Array2<f64>> = predictors
        .iter()
        .map(|predictor| predictor(records).mapv(|score| if score.is_finite() { score + 1e-12 } else { 1e-12 }))
        .collect();
    let vote = |row: usize, class: usize| {
        (all.iter().map(|scores| scores[(row, class)] / scores.row(row).sum()).sum::<f64>() / all.len() as f64) as f32
    };
    (0..records.nrows()).map(|row| (0..all[0].ncols()).map(|class| vote(row, class)).collect()).collect()
}

pub struct Pipeline {
    transform: Transform,
    predictors: Vec<Predictor>,
    /// The value used by each classifier.
    pub parameters: Vec<f64>,
}

impl Pipeline {
    pub fn fit(rows: &[&Segment], classes: &[String], setup: &Setup) -> Result<Self> {
        let transform = Transform::fit(rows, setup)?;
        let parameters: Vec<f64> =
            setup.classifiers.iter().map(|&classifier| transform.parameter(classifier, rows, classes, setup)).collect();
        let fit = |(&classifier, &parameter)| transform.predictor(classifier, parameter, rows, classes, setup);
        Ok(Self {
            predictors: setup.classifiers.iter().zip(&parameters).map(fit).collect::<Result<_>>()?,
            transform,
            parameters,
        })
    }

    pub fn predict(&self, rows: &[&Segment]) -> Vec<Vec<f32>> {
        probabilities(&self.predictors, &self.transform.apply(rows))
    }
}
