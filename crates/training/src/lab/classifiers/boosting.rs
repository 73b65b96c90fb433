//! Gradient-boosted trees, from forust, which follows XGBoost.

use anyhow::Result;
use forust_ml::{GradientBooster, Matrix};
use ndarray::{Array1, Array2};

use super::{Predictor, Training, one_against_rest};
use crate::dsp::stats;

const ROUNDS: usize = 100;
const LEARNING_RATE: f32 = 0.1;

/// Column after column, as forust wants them.
fn by_column(records: &Array2<f64>) -> Vec<f64> {
    records.t().iter().copied().collect()
}

pub fn fit(data: &Training, depth: usize) -> Result<Predictor> {
    let values = by_column(&data.records);
    let matrix = Matrix::new(&values, data.records.nrows(), data.records.ncols());
    let weights: Vec<f64> = data.labels.iter().map(|&label| data.weights[label]).collect();
    one_against_rest(data, |_, is_class| {
        // The folds already run side by side.
        let mut booster = GradientBooster::default()
            .set_iterations(ROUNDS)
            .set_learning_rate(LEARNING_RATE)
            .set_max_depth(depth)
            .set_parallel(false);
        booster.fit(&matrix, &is_class.iter().map(|&is| f64::from(is)).collect::<Vec<_>>(), &weights, None)?;
        Ok(move |records: &Array2<f64>| probabilities(&booster, records))
    })
}

fn probabilities(booster: &GradientBooster, records: &Array2<f64>) -> Array1<f64> {
    let values = by_column(records);
    let log_odds = booster.predict(&Matrix::new(&values, records.nrows(), records.ncols()), false);
    log_odds.into_iter().map(|log_odds| f64::from(stats::sigmoid(log_odds as f32))).collect()
}

#[cfg(test)]
mod tests {
    use super::{super::test_data::*, *};

    #[test]
    fn agrees_with_scikit_learn() {
        let data = two_classes();
        // `HistGradientBoostingClassifier`, which bins the values a little differently.
        assert_within(
            0.05,
            &first_probabilities(&fit(&data, 3).unwrap(), &data, 1),
            &[0.02232, 0.01262, 0.90756, 0.02361, 0.02305, 0.76690],
        );
    }
}
