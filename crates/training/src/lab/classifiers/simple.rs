//! The classifiers that take only a few lines on top of linfa or of our trees.

use anyhow::Result;
use linfa::{
    DatasetBase,
    traits::{Fit, Predict},
};
use linfa_bayes::{GaussianNb, NaiveBayes};
use linfa_clustering::KMeans;
use linfa_logistic::MultiLogisticRegression;
use linfa_nn::{LinearSearch, NearestNeighbour, distance::L2Dist};
use ndarray::{Array1, Array2, Axis};

use super::{
    Predictor, Training, from_log_scores,
    tree::{Boosted, Tree},
};

/// linfa gives columns only for the classes that it met, in its own order.
fn spread(scores: &Array2<f64>, met: impl IntoIterator<Item = usize>, classes: usize) -> Array2<f64> {
    let mut all = Array2::zeros((scores.nrows(), classes));
    for (class, column) in met.into_iter().zip(scores.columns()) {
        all.column_mut(class).assign(&column);
    }
    all
}

pub fn tree(data: &Training, depth: f64) -> Predictor {
    let tree = Tree::fit(data, depth as usize);
    let classes = data.classes();
    Box::new(move |records| {
        Array2::from_shape_fn((records.nrows(), classes), |(row, class)| tree.probabilities(records.row(row))[class])
    })
}

pub fn logistic(data: &Training, penalty: f64) -> Result<Predictor> {
    const MOST_ITERATIONS: u64 = 60;
    let model =
        MultiLogisticRegression::default().alpha(penalty).max_iterations(MOST_ITERATIONS).fit(&data.dataset())?;
    let classes = data.classes();
    Ok(Box::new(move |records| spread(&model.predict_probabilities(records), model.classes().iter().copied(), classes)))
}

pub fn bayes(data: &Training, smoothing: f64) -> Result<Predictor> {
    let model = GaussianNb::params().var_smoothing(smoothing).fit(&data.dataset())?;
    let classes = data.classes();
    Ok(Box::new(move |records| {
        // linfa's own normalisation underflows with this many features.
        let mut scores = Array2::from_elem((records.nrows(), classes), f64::MIN);
        for (&class, likelihoods) in model.joint_log_likelihood(records.view()) {
            scores.column_mut(class).assign(&likelihoods);
        }
        from_log_scores(scores)
    }))
}

pub fn neighbours(data: &Training, k: f64) -> Predictor {
    let known = data.records.as_standard_layout().into_owned();
    let labels = data.labels.clone();
    let classes = data.classes();
    Box::new(move |records| {
        let mut votes = Array2::zeros((records.nrows(), classes));
        let Ok(index) = LinearSearch::new().from_batch(&known, L2Dist) else { return votes };
        for (row, record) in records.rows().into_iter().enumerate() {
            for (_, neighbour) in index.k_nearest(record, k as usize).unwrap_or_default() {
                votes[(row, labels[neighbour])] += 1.0;
            }
        }
        votes
    })
}

pub fn adaboost(data: &Training, rounds: f64) -> Predictor {
    let classes = data.classes();
    // A single split can name only two classes.
    let depth = if classes > 2 { 2 } else { 1 };
    let model = Boosted::fit(data, depth, rounds as usize);
    Box::new(move |records| from_log_scores(model.votes(records)))
}

pub fn kmeans(data: &Training, per_class: f64) -> Result<Predictor> {
    /// The best of this many random starts is kept.
    const STARTS: usize = 2;
    /// Where the centres count as settled.
    const TOLERANCE: f64 = 1e-2;
    let clusters = (data.classes() * per_class as usize).min(data.labels.len());
    let model = KMeans::params_with_rng(clusters, data.rng())
        .n_runs(STARTS)
        .tolerance(TOLERANCE)
        .fit(&DatasetBase::from(data.records.view()))?;
    let mut members = Array2::zeros((clusters, data.classes()));
    let assigned: Array1<usize> = model.predict(&data.records);
    for (&cluster, &label) in assigned.iter().zip(&data.labels) {
        members[(cluster, label)] += 1.0;
    }
    Ok(Box::new(move |records| {
        let assigned: Array1<usize> = model.predict(records);
        members.select(Axis(0), &assigned.to_vec())
    }))
}
