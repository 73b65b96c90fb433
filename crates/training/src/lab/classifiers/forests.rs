//! Random forests, one for each class.

use ndarray::Array2;

use super::{Classifier, Predictor, Training};
use crate::{
    forest::Forest,
    growing::{self, Growth, TrainingRow},
    heart::verdict::combine,
};

/// How the forests of several classes work together.
#[derive(Clone, Copy, PartialEq)]
pub enum Forests {
    /// Each tells its class from all others.
    Flat,
    /// They are asked in turn, and each leaves out the classes already asked about.
    Cascade,
}

impl Forests {
    pub fn of(classifier: Classifier) -> Self {
        if classifier == Classifier::Cascade { Self::Cascade } else { Self::Flat }
    }
}

/// A forest for each class but the first, which is what remains. Each comes with its class.
pub fn grow_forests(data: &Training, kind: Forests, min_leaf_rows: f64) -> Vec<(usize, Forest)> {
    let mut order: Vec<usize> = (1..data.classes()).collect();
    order.sort_by_key(|&class| Some(class) != data.artifact);
    let mut forests = Vec::new();
    for (turn, &class) in order.iter().enumerate() {
        let left_out = if kind == Forests::Cascade { &order[..turn] } else { &[] };
        let seed = data.seed.wrapping_add(turn as u64);
        forests.push((class, grow_forest(data, class, left_out, min_leaf_rows as usize, seed)));
    }
    forests
}

/// Tells `class` from all others but those `left_out`.
pub fn grow_forest(data: &Training, class: usize, left_out: &[usize], min_leaf_rows: usize, seed: u64) -> Forest {
    const TREES: usize = 40;
    let mut rows = Vec::new();
    for (index, &label) in data.labels.iter().enumerate() {
        rows.push(TrainingRow {
            values: data.records.row(index).iter().map(|&value| value as f32).collect(),
            positive: label == class,
            weight: if left_out.contains(&label) { 0.0 } else { data.weights[label] as f32 },
            group: data.subjects[index],
        });
    }
    let features_per_split = (data.records.ncols() as f64).sqrt().ceil() as usize;
    growing::grow(&rows, Growth { trees: TREES, min_leaf_rows, features_per_split, seed }).forest
}

pub fn fit(data: &Training, kind: Forests, min_leaf_rows: f64) -> Predictor {
    let forests = grow_forests(data, kind, min_leaf_rows);
    let classes = data.classes();
    Box::new(move |records| {
        let values: Vec<Vec<f32>> =
            records.rows().into_iter().map(|row| row.iter().map(|&value| value as f32).collect()).collect();
        let rows: Vec<&[f32]> = values.iter().map(Vec::as_slice).collect();
        let by_forest: Vec<Vec<f32>> = forests.iter().map(|(_, forest)| forest.predict(&rows)).collect();
        let mut scores = Array2::zeros((rows.len(), classes));
        for (index, mut row) in scores.rows_mut().into_iter().enumerate() {
            let answers: Vec<f32> = by_forest.iter().map(|answers| answers[index]).collect();
            let (shares, rest) = combine(&answers, kind == Forests::Flat);
            for ((class, _), share) in forests.iter().zip(shares) {
                row[*class] = share.into();
            }
            row[0] = rest.into();
        }
        scores
    })
}
