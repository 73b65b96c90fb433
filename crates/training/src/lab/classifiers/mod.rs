//! Each classifier behind one interface: rows in, class probabilities out.

mod boosting;
mod forests;
mod gaussian;
mod kinds;
mod network;
mod network_training;
mod simple;
mod svm;
mod tree;

use anyhow::Result;
use linfa::Dataset;
use ndarray::{Array1, Array2, Axis};
use rand_xoshiro::{Xoshiro256Plus, rand_core::SeedableRng};

pub use self::{
    forests::{Forests, grow_forest, grow_forests},
    kinds::Classifier,
    network_training::{LearningCurve, Watch},
};

/// Gives a row of scores for each row, with a column for each class. The caller normalises them.
pub type Predictor = Box<dyn Fn(&Array2<f64>) -> Array2<f64> + Send + Sync>;

/// The rows that a classifier is fitted on, each with its class and subject.
pub struct Training {
    pub records: Array2<f64>,
    pub labels: Array1<usize>,
    pub subjects: Vec<usize>,
    /// For each class.
    pub weights: Vec<f64>,
    /// The class that a cascade asks about first.
    pub artifact: Option<usize>,
    pub seed: u64,
}

impl Training {
    fn classes(&self) -> usize {
        self.weights.len()
    }

    fn dataset(&self) -> Dataset<f64, usize, ndarray::Ix1> {
        Dataset::new(self.records.clone(), self.labels.clone())
    }

    /// The sum over the features, which sets the width of a kernel.
    fn total_variance(&self) -> f64 {
        self.records.var_axis(Axis(0), 0.0).sum().max(1e-12)
    }

    fn rng(&self) -> Xoshiro256Plus {
        Xoshiro256Plus::seed_from_u64(self.seed)
    }
}

impl Classifier {
    /// A network also gives its learning curve.
    pub fn fit(self, data: &Training, parameter: f64, watch: &Watch) -> Result<(Predictor, Option<LearningCurve>)> {
        let train = |layers| {
            let (predictor, curve) = network_training::fit(layers, data, parameter as usize, watch)?;
            Ok((predictor, Some(curve)))
        };
        let predictor = match self {
            Self::Forest | Self::Cascade => forests::fit(data, Forests::of(self), parameter),
            Self::Tree | Self::Threshold => simple::tree(data, parameter),
            Self::Svm => svm::curved(data, parameter)?,
            Self::LinearSvm => svm::flat(data, parameter)?,
            Self::Logistic => with_weighted_prior(simple::logistic(data, parameter)?, data),
            Self::Bayes => with_weighted_prior(simple::bayes(data, parameter)?, data),
            Self::Qda => with_weighted_prior(gaussian::quadratic_discriminant(data, parameter)?, data),
            Self::GaussianProcess => with_weighted_prior(gaussian::process(data, parameter)?, data),
            Self::Knn => with_weighted_prior(simple::neighbours(data, parameter), data),
            Self::Adaboost => simple::adaboost(data, parameter),
            Self::Boosting => boosting::fit(data, parameter as usize)?,
            Self::Kmeans => with_weighted_prior(simple::kmeans(data, parameter)?, data),
            Self::Mlp => return train(network::ONE_LAYER),
            Self::MlpDeep => return train(network::DEEP),
            Self::MlpWavy => return train(network::WAVY),
            Self::Cnn => return train(network::CNN),
            Self::CnnDeep => return train(network::DEEP_CNN),
        };
        Ok((predictor, None))
    }
}

/// For a classifier that takes no weights in training: the weights shift its prior instead.
fn with_weighted_prior(predictor: Predictor, data: &Training) -> Predictor {
    let weights = Array1::from(data.weights.clone());
    Box::new(move |records| predictor(records) * &weights)
}

/// Scores from their logarithms, which may be too small to take as they are.
fn from_log_scores(log_scores: Array2<f64>) -> Array2<f64> {
    let highest = log_scores.fold_axis(Axis(1), f64::MIN, |most, &score| most.max(score));
    (log_scores - highest.insert_axis(Axis(1))).exp()
}

/// For a classifier of two classes: `fit` is given each class, and which rows belong to it.
/// A class without rows scores 0, and the first of two gets what the second leaves.
fn one_against_rest<Scorer>(data: &Training, fit: impl Fn(usize, Array1<bool>) -> Result<Scorer>) -> Result<Predictor>
where
    Scorer: Fn(&Array2<f64>) -> Array1<f64> + Send + Sync + 'static,
{
    let classes = data.classes();
    let mut scorers = Vec::new();
    for class in usize::from(classes == 2)..classes {
        let is_class = data.labels.mapv(|label| label == class);
        if is_class.iter().any(|&is| is) {
            scorers.push((class, fit(class, is_class)?));
        }
    }
    Ok(Box::new(move |records| {
        let mut scores = Array2::zeros((records.nrows(), classes));
        for (class, scorer) in &scorers {
            scores.column_mut(*class).assign(&scorer(records));
        }
        if classes == 2 {
            let rest = 1.0 - &scores.column(1);
            scores.column_mut(0).assign(&rest);
        }
        scores
    }))
}

/// What the tests of the classifiers share. scripts/lab_references.py makes the same rows.
#[cfg(test)]
mod test_data {
    use super::*;

    /// Three classes that overlap, with uneven weights.
    pub fn three_classes() -> Training {
        let labels = Array1::from_shape_fn(300, |row| row % 3);
        let value = |(row, column): (usize, usize)| {
            let scatter = ((row * row * (column + 3) + 31 * row * column + 7 * row) % 997) as f64 / 400.0;
            if column == labels[row] { scatter + 1.0 } else { scatter }
        };
        let records = Array2::from_shape_fn((300, 4), value);
        Training { records, labels, subjects: Vec::new(), weights: vec![1.0, 1.7, 0.6], artifact: None, seed: 0 }
    }

    /// The last of those classes against the others.
    pub fn two_classes() -> Training {
        let data = three_classes();
        Training { labels: data.labels.mapv(|label| usize::from(label == 2)), weights: vec![1.0; 2], ..data }
    }

    /// The probability of `class` for the first six rows.
    pub fn first_probabilities(predictor: &Predictor, data: &Training, class: usize) -> Vec<f64> {
        predictor(&data.records).rows().into_iter().take(6).map(|scores| scores[class] / scores.sum()).collect()
    }

    #[track_caller]
    pub fn assert_within(tolerance: f64, ours: &[f64], theirs: &[f64]) {
        let are_close = ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < tolerance);
        assert!(ours.len() == theirs.len() && are_close, "{ours:?} is not {theirs:?}");
    }
}
