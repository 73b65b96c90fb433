//! Each classifier behind one interface: rows in, class probabilities out.

use anyhow::Result;
use linfa::{
    Dataset, DatasetBase,
    traits::{Fit, Predict},
};
use linfa_bayes::{GaussianNb, NaiveBayes};
use linfa_clustering::KMeans;
use linfa_ensemble::AdaBoostParams;
use linfa_logistic::MultiLogisticRegression;
use linfa_nn::{LinearSearch, NearestNeighbour, distance::L2Dist};
use linfa_svm::Svm;
use linfa_trees::DecisionTree;
use ndarray::{Array1, Array2, Axis};
use rand_xoshiro::{Xoshiro256Plus, rand_core::SeedableRng};

use super::Classifier;
use crate::{
    dsp::stats,
    forest::{self, Forest, Growth, Row},
    heart::verdict::combine,
};

/// Gives a row of scores for each row, with a column for each class. The caller normalises them.
pub type Predictor = Box<dyn Fn(&Array2<f64>) -> Array2<f64> + Send + Sync>;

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

    fn rng(&self) -> Xoshiro256Plus {
        Xoshiro256Plus::seed_from_u64(self.seed)
    }
}

impl Classifier {
    /// The parameter that a search tries, with its values. The first is the default.
    pub fn parameter(self) -> (&'static str, [f64; 3]) {
        match self {
            Self::Forest | Self::Cascade => ("rows per leaf", [4.0, 1.0, 16.0]),
            Self::Tree => ("depth", [6.0, 3.0, 10.0]),
            Self::Logistic => ("penalty", [10.0, 1.0, 100.0]),
            Self::Svm => ("C", [1.0, 0.3, 8.0]),
            Self::Bayes => ("smoothing", [1e-9, 0.01, 0.3]),
            Self::Knn => ("k", [15.0, 5.0, 45.0]),
            Self::Adaboost => ("rounds", [30.0, 10.0, 60.0]),
            Self::Kmeans => ("clusters per class", [1.0, 3.0, 6.0]),
        }
    }

    /// Some classifiers slow down steeply with the number of rows, and learn from a sample of this many.
    pub fn most_rows(self) -> usize {
        match self {
            Self::Forest | Self::Cascade | Self::Bayes => 20_000,
            Self::Logistic | Self::Kmeans => 4000,
            Self::Tree | Self::Knn => 2000,
            Self::Svm | Self::Adaboost => 1200,
        }
    }

    pub fn fit(self, data: &Training, parameter: f64) -> Result<Predictor> {
        let predictor = match self {
            Self::Forest | Self::Cascade => {
                return Ok(forest_predictor(
                    grow_forests(data, self == Self::Forest, parameter),
                    self == Self::Forest,
                    data.classes(),
                ));
            }
            Self::Tree => return tree(data, parameter),
            Self::Svm => return svm(data, parameter),
            Self::Logistic => logistic(data, parameter)?,
            Self::Bayes => bayes(data, parameter)?,
            Self::Knn => neighbours(data, parameter),
            Self::Adaboost => adaboost(data, parameter)?,
            Self::Kmeans => kmeans(data, parameter)?,
        };
        // These take no weights in training, so the weights shift their prior instead.
        let weights = Array1::from(data.weights.clone());
        Ok(Box::new(move |records| predictor(records) * &weights))
    }
}

/// A forest for each class but the first, which is what remains. In a cascade, a class once asked about is left out.
pub fn grow_forests(data: &Training, is_flat: bool, min_leaf_rows: f64) -> Vec<(usize, Forest)> {
    let mut order: Vec<usize> = (1..data.classes()).collect();
    order.sort_by_key(|&class| Some(class) != data.artifact);
    let features_per_split = (data.records.ncols() as f64).sqrt().ceil() as usize;
    let grow = |(turn, &class): (usize, &usize)| {
        let row = |(index, &label): (usize, &usize)| Row {
            values: data.records.row(index).iter().map(|&value| value as f32).collect(),
            positive: label == class,
            weight: if !is_flat && order[..turn].contains(&label) { 0.0 } else { data.weights[label] as f32 },
            group: data.subjects[index],
        };
        let rows: Vec<Row> = data.labels.iter().enumerate().map(row).collect();
        (
            class,
            forest::grow(
                &rows,
                Growth {
                    trees: 40,
                    min_leaf_rows: min_leaf_rows as usize,
                    features_per_split,
                    seed: data.seed + turn as u64,
                },
            )
            .forest,
        )
    };
    order.iter().enumerate().map(grow).collect()
}

fn forest_predictor(forests: Vec<(usize, Forest)>, is_flat: bool, classes: usize) -> Predictor {
    Box::new(move |records| {
        let rows: Vec<Vec<f32>> =
            records.rows().into_iter().map(|row| row.iter().map(|&value| value as f32).collect()).collect();
        let answers: Vec<Vec<f32>> = forests
            .iter()
            .map(|(_, forest)| forest.predict(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>()))
            .collect();
        let mut scores = Array2::zeros((rows.len(), classes));
        for (index, mut row) in scores.rows_mut().into_iter().enumerate() {
            let (shares, rest) = combine(&answers.iter().map(|answers| answers[index]).collect::<Vec<_>>(), is_flat);
            forests.iter().zip(shares).for_each(|((class, _), share)| row[*class] = share.into());
            row[0] = rest.into();
        }
        scores
    })
}

fn one_hot(labels: &Array1<usize>, classes: usize) -> Array2<f64> {
    Array2::from_shape_fn((labels.len(), classes), |(row, class)| f64::from(labels[row] == class))
}

/// linfa gives columns only for the classes that it met, in its own order.
fn spread(scores: &Array2<f64>, met: impl IntoIterator<Item = usize>, classes: usize) -> Array2<f64> {
    let mut all = Array2::zeros((scores.nrows(), classes));
    met.into_iter().zip(scores.columns()).for_each(|(class, column)| all.column_mut(class).assign(&column));
    all
}

fn tree(data: &Training, depth: f64) -> Result<Predictor> {
    // The slight unevenness leaves linfa-trees no tie to break by hash order.
    let weights = data.labels.mapv(|label| (data.weights[label] * (1.0 + 1e-3 * (label as f64).sqrt())) as f32);
    let (model, classes) = (
        DecisionTree::params().max_depth(Some(depth as usize)).fit(&data.dataset().with_weights(weights))?,
        data.classes(),
    );
    Ok(Box::new(move |records| one_hot(&model.predict(records), classes)))
}

fn logistic(data: &Training, penalty: f64) -> Result<Predictor> {
    let (model, classes) =
        (MultiLogisticRegression::default().alpha(penalty).max_iterations(60).fit(&data.dataset())?, data.classes());
    Ok(Box::new(move |records| spread(&model.predict_probabilities(records), model.classes().iter().copied(), classes)))
}

/// One machine for each class against the rest.
fn svm(data: &Training, c: f64) -> Result<Predictor> {
    let width = data.records.var_axis(Axis(0), 0.0).sum().max(1e-12);
    let machine = |class: usize| -> Result<Option<Svm<f64, bool>>> {
        let is_class = data.labels.mapv(|label| label == class);
        let others: Vec<f32> =
            data.labels.iter().filter(|&&label| label != class).map(|&label| data.weights[label] as f32).collect();
        if others.len() == is_class.len() || (data.classes() == 2 && class == 0) {
            return Ok(None);
        }
        let parameters = Svm::<f64, bool>::params()
            .eps(1e-2)
            .gaussian_kernel(width)
            .pos_neg_weights(c * data.weights[class], c * f64::from(stats::mean(&others)));
        Ok(Some(parameters.fit(&Dataset::new(data.records.clone(), is_class))?))
    };
    let machines = (0..data.classes()).map(machine).collect::<Result<Vec<_>>>()?;
    Ok(Box::new(move |records| {
        let margin = |row: usize, machine: &Svm<f64, bool>| machine.weighted_sum(&records.row(row)) - machine.rho;
        let score = |(row, class): (usize, usize)| {
            machines[class].as_ref().map_or(0.0, |machine| f64::from(stats::sigmoid(2.0 * margin(row, machine) as f32)))
        };
        let mut scores = Array2::from_shape_fn((records.nrows(), machines.len()), score);
        if machines.len() == 2 {
            scores.rows_mut().into_iter().for_each(|mut row| row[0] = 1.0 - row[1]);
        }
        scores
    }))
}

fn bayes(data: &Training, smoothing: f64) -> Result<Predictor> {
    let (model, classes) = (GaussianNb::params().var_smoothing(smoothing).fit(&data.dataset())?, data.classes());
    Ok(Box::new(move |records| {
        // linfa's own normalisation underflows with this many features.
        let (mut scores, mut best) =
            (Array2::from_elem((records.nrows(), classes), f64::MIN), Array1::from_elem(records.nrows(), f64::MIN));
        for (&class, likelihoods) in model.joint_log_likelihood(records.view()) {
            best.zip_mut_with(&likelihoods, |best, &likelihood| *best = best.max(likelihood));
            scores.column_mut(class).assign(&likelihoods);
        }
        (scores - best.insert_axis(Axis(1))).exp()
    }))
}

fn neighbours(data: &Training, k: f64) -> Predictor {
    let (known, labels, classes) =
        (data.records.as_standard_layout().into_owned(), data.labels.clone(), data.classes());
    Box::new(move |records| {
        let mut votes = Array2::zeros((records.nrows(), classes));
        let Ok(index) = LinearSearch::new().from_batch(&known, L2Dist) else { return votes };
        for (row, record) in records.rows().into_iter().enumerate() {
            index
                .k_nearest(record, k as usize)
                .into_iter()
                .flatten()
                .for_each(|(_, neighbour)| votes[(row, labels[neighbour])] += 1.0);
        }
        votes
    })
}

fn adaboost(data: &Training, rounds: f64) -> Result<Predictor> {
    let classes = data.classes();
    let learner = DecisionTree::params().max_depth(Some(if classes > 2 { 2 } else { 1 }));
    let model =
        AdaBoostParams::new_fixed_rng(learner, data.rng()).n_estimators(rounds as usize).fit(&data.dataset())?;
    Ok(Box::new(move |records| {
        let votes = model
            .models
            .iter()
            .zip(&model.model_weights)
            .map(|(tree, &say)| one_hot(&tree.predict(records), classes) * say);
        // In boosting, the summed votes are log odds.
        let sums = votes.fold(Array2::zeros((records.nrows(), classes)), |sum, votes| sum + votes);
        (&sums - &sums.fold_axis(Axis(1), 0.0, |most: &f64, &sum| most.max(sum)).insert_axis(Axis(1))).exp()
    }))
}

fn kmeans(data: &Training, per_class: f64) -> Result<Predictor> {
    let clusters = (data.classes() * per_class as usize).min(data.labels.len());
    let model = KMeans::params_with_rng(clusters, data.rng())
        .n_runs(2)
        .tolerance(1e-2)
        .fit(&DatasetBase::from(data.records.view()))?;
    let mut members = Array2::zeros((clusters, data.classes()));
    let assigned: Array1<usize> = model.predict(&data.records);
    assigned.iter().zip(&data.labels).for_each(|(&cluster, &label)| members[(cluster, label)] += 1.0);
    Ok(Box::new(move |records| {
        let assigned: Array1<usize> = model.predict(records);
        members.select(Axis(0), &assigned.to_vec())
    }))
}
