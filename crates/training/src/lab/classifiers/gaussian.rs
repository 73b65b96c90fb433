//! Quadratic discriminant analysis and the Gaussian process, which linfa lacks.

use anyhow::Result;
use linfa_linalg::{
    cholesky::{Cholesky, SolveC},
    triangular::{SolveTriangular, UPLO},
};
use ndarray::{Array1, Array2, Axis};

use super::{Predictor, Training, from_log_scores, one_against_rest};

/// One class's normal distribution.
struct Bell {
    class: usize,
    mean: Array1<f64>,
    /// Turns an offset from the mean into independent deviations.
    whitening: Array2<f64>,
    /// At the mean, with the class's share of the rows.
    log_height: f64,
}

impl Bell {
    /// `None` for a class without rows.
    fn fit(class: usize, data: &Training, shrinkage: f64) -> Result<Option<Self>> {
        let members: Vec<usize> = (0..data.labels.len()).filter(|&row| data.labels[row] == class).collect();
        let records = data.records.select(Axis(0), &members);
        let Some(mean) = records.mean_axis(Axis(0)) else { return Ok(None) };
        let offsets = records - &mean;
        let count = members.len() as f64;
        let identity = Array2::<f64>::eye(mean.len());
        let covariance = offsets.t().dot(&offsets) * ((1.0 - shrinkage) / count) + &identity * shrinkage;
        let root = covariance.cholesky()?;
        let log_height = count.ln() - root.diag().ln().sum();
        Ok(Some(Self { class, mean, whitening: root.solve_triangular(&identity, UPLO::Lower)?, log_height }))
    }

    fn log_density(&self, records: &Array2<f64>) -> Array1<f64> {
        self.log_height - (records - &self.mean).dot(&self.whitening.t()).pow2().sum_axis(Axis(1)) / 2.0
    }
}

/// Each covariance is drawn towards the identity by `shrinkage`, so that few rows can carry many features.
pub fn quadratic_discriminant(data: &Training, shrinkage: f64) -> Result<Predictor> {
    let classes = data.classes();
    let mut bells = Vec::new();
    for class in 0..classes {
        bells.extend(Bell::fit(class, data, shrinkage)?);
    }
    Ok(Box::new(move |records| {
        let mut log_scores = Array2::from_elem((records.nrows(), classes), f64::MIN);
        for bell in &bells {
            log_scores.column_mut(bell.class).assign(&bell.log_density(records));
        }
        from_log_scores(log_scores)
    }))
}

/// The RBF kernel of each row of `a` with each of `b`.
fn kernel(a: &Array2<f64>, b: &Array2<f64>, width: f64, amplitude: f64) -> Array2<f64> {
    let squares = |rows: &Array2<f64>| rows.pow2().sum_axis(Axis(1));
    let squared_distances = squares(a).insert_axis(Axis(1)) + squares(b) - 2.0 * a.dot(&b.t());
    amplitude * (-squared_distances / width).exp()
}

fn sigmoid(log_odds: Array1<f64>) -> Array1<f64> {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Laplace's approximation. The probabilities are those at the mean of the latent function.
pub fn process(data: &Training, amplitude: f64) -> Result<Predictor> {
    let width = data.total_variance();
    let covariance = kernel(&data.records, &data.records, width, amplitude);
    one_against_rest(data, |_, is_class| {
        let coefficients = posterior_mode(&covariance, &is_class.mapv(f64::from))?;
        let known = data.records.clone();
        Ok(move |records: &Array2<f64>| sigmoid(kernel(records, &known, width, amplitude).dot(&coefficients)))
    })
}

/// Newton's method, as in Rasmussen and Williams' algorithm 3.1. The latent values are `covariance` times the result.
fn posterior_mode(covariance: &Array2<f64>, targets: &Array1<f64>) -> Result<Array1<f64>> {
    /// Each step doubles the correct digits.
    const STEPS: usize = 7;
    let mut coefficients = Array1::zeros(targets.len());
    for _ in 0..STEPS {
        let latent = covariance.dot(&coefficients);
        let probabilities = sigmoid(latent.clone());
        let curvature = &probabilities * (1.0 - &probabilities);
        let root = curvature.sqrt();
        let pull = curvature * latent + targets - probabilities;
        let mut system = Array2::eye(targets.len()) + covariance * &root * root.view().insert_axis(Axis(1));
        let correction = system.solvec(&(&root * covariance.dot(&pull)).insert_axis(Axis(1)))?;
        coefficients = pull - root * correction.column(0);
    }
    Ok(coefficients)
}

#[cfg(test)]
mod tests {
    use super::{super::test_data::*, *};

    #[test]
    fn quadratic_discriminant_analysis_agrees_with_scikit_learn() {
        let data = three_classes();
        let ours = first_probabilities(&quadratic_discriminant(&data, 0.1).unwrap(), &data, 0);
        assert_within(1e-5, &ours, &[0.61545, 0.16963, 0.06188, 0.50342, 0.11054, 0.04959]);
    }

    #[test]
    fn the_process_agrees_with_scikit_learn() {
        let data = two_classes();
        assert_within(
            1e-4,
            &first_probabilities(&process(&data, 4.0).unwrap(), &data, 1),
            &[0.13632, 0.17743, 0.92583, 0.21393, 0.39571, 0.71599],
        );
    }
}
