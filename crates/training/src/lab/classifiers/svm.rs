//! Support vector machines.

use anyhow::Result;
use linfa::{Dataset, traits::Fit};
use linfa_svm::{Svm, SvmParams};
use ndarray::{Array1, Array2, ArrayView1};

use super::{Predictor, Training, one_against_rest};
use crate::dsp::stats;

pub fn curved(data: &Training, c: f64) -> Result<Predictor> {
    let kernel = Svm::params().gaussian_kernel(data.total_variance());
    one_against_rest(data, |class, is_class| machine(kernel.clone(), c, class, is_class, data))
}

pub fn flat(data: &Training, c: f64) -> Result<Predictor> {
    // On large values the solver would otherwise run for hours.
    let c = c * data.records.ncols() as f64 / data.total_variance();
    one_against_rest(data, |class, is_class| machine(Svm::params().linear_kernel(), c, class, is_class, data))
}

fn machine(
    kernel: SvmParams<f64, bool>,
    c: f64,
    class: usize,
    is_class: Array1<bool>,
    data: &Training,
) -> Result<impl Fn(&Array2<f64>) -> Array1<f64> + use<>> {
    /// Where the solver stops.
    const TOLERANCE: f64 = 1e-2;
    let other_weights: Vec<f32> =
        data.labels.iter().filter(|&&label| label != class).map(|&label| data.weights[label] as f32).collect();
    let parameters =
        kernel.eps(TOLERANCE).pos_neg_weights(c * data.weights[class], c * f64::from(stats::mean(&other_weights)));
    let machine = parameters.fit(&Dataset::new(data.records.clone(), is_class))?;
    Ok(move |records: &Array2<f64>| records.rows().into_iter().map(|record| score(&machine, record)).collect())
}

fn score(machine: &Svm<f64, bool>, record: ArrayView1<f64>) -> f64 {
    const LOG_ODDS_PER_MARGIN: f32 = 2.0;
    let margin = machine.weighted_sum(&record) - machine.rho;
    f64::from(stats::sigmoid(LOG_ODDS_PER_MARGIN * margin as f32))
}
