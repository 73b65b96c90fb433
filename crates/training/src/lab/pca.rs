//! Principal components, from an exact decomposition of the covariance matrix.

use std::{fmt, str::FromStr};

use anyhow::{Context, Result, ensure};
use linfa_linalg::eigh::{EigSort, Eigh};
use ndarray::{Array1, Array2, Axis, s};
use serde::{Deserialize, Serialize};

/// How many principal components are kept.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Components {
    Count(usize),
    /// The fewest that hold this much of the variance.
    Percent(u8),
}

impl fmt::Display for Components {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Count(count) => write!(f, "{count}"),
            Self::Percent(percent) => write!(f, "{percent} %"),
        }
    }
}

impl FromStr for Components {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let components = match text.strip_suffix('%') {
            Some(percent) => {
                percent.trim().parse().ok().filter(|percent| (1..100).contains(percent)).map(Self::Percent)
            }
            None => text.parse().ok().filter(|&count| count > 0).map(Self::Count),
        };
        components.ok_or("give a number of components, or a share of the variance such as 95%")
    }
}

/// The directions in which some rows vary most.
pub struct Pca {
    mean: Array1<f64>,
    /// One to a column, the most varied first.
    components: Array2<f64>,
}

impl Pca {
    /// Gives fewer components than `wanted` if the rows do not span as many.
    pub fn fit(records: &Array2<f64>, wanted: Components) -> Result<Self> {
        let mean = records.mean_axis(Axis(0)).context("PCA needs at least one segment")?;
        let centred = records - &mean;
        let scatter = centred.t().dot(&centred);
        // The solver would never settle.
        ensure!(scatter.iter().all(|value| value.is_finite()), "PCA needs features that are all numbers");
        let (variances, directions) = scatter.eigh().context("PCA failed")?.sort_eig_desc();
        let count = match wanted {
            Components::Count(count) => count,
            Components::Percent(percent) => count_holding(&variances, f64::from(percent) / 100.0),
        };
        let count = count.min(records.ncols()).min(records.nrows().saturating_sub(1));
        let mut components = directions.slice(s![.., ..count]).to_owned();
        // A direction's sign is free. As in scikit-learn, its largest weight is made positive.
        for mut component in components.columns_mut() {
            let largest = component.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
            component *= largest.signum();
        }
        Ok(Self { mean, components })
    }

    pub fn project(&self, records: &Array2<f64>) -> Array2<f64> {
        (records - &self.mean).dot(&self.components)
    }
}

/// How many of the `variances`, which start with the largest, add up to more than `share` of them all.
fn count_holding(variances: &Array1<f64>, share: f64) -> usize {
    let mut missing = share * variances.sum();
    for (index, variance) in variances.iter().enumerate() {
        missing -= variance;
        if missing < 0.0 {
            return index + 1;
        }
    }
    variances.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_numpy_on_features_of_very_different_sizes() {
        let value = |row: usize, column: usize| ((row * row + 3 * row * column + column) % 17) as f64;
        let mut records =
            Array2::from_shape_fn((40, 12), |(row, column)| value(row, column) * 3f64.powi(column as i32));
        records.column_mut(4).fill(7.0);
        let projected = Pca::fit(&records, Components::Count(6)).unwrap().project(&records);
        // The sixth row of `U * S` from `numpy.linalg.svd` of the centred matrix.
        let expected = [885989.7180, 407165.1835, 130318.9100, -22120.4063, -3842.5662, -2763.1762];
        for (ours, theirs) in projected.row(5).iter().zip(expected) {
            assert!((ours / theirs - 1.0).abs() < 1e-6, "{ours} is not {theirs}");
        }
        // `n_components_` of scikit-learn's `PCA(0.99)`.
        assert_eq!(Pca::fit(&records, Components::Percent(99)).unwrap().project(&records).ncols(), 3);
    }

    #[test]
    fn rows_that_are_all_alike_project_to_zero() {
        let records = Array2::from_elem((5, 3), 2.0);
        assert_eq!(Pca::fit(&records, Components::Count(9)).unwrap().project(&records), Array2::<f64>::zeros((5, 3)));
    }
}
