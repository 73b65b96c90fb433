//! The segments of a table as points in a plane.

use anyhow::Result;
use ndarray::{Array2, ArrayView1, Axis};

use super::{
    Components,
    explore::{self, Scale},
    pca::Pca,
    table::{Segment, Table},
};

/// A way of laying the segments out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Projection {
    /// Along the two directions in which they vary most.
    #[default]
    Pca,
    /// So that neighbours stay neighbours.
    Tsne,
}

/// Where some or all of a table's segments lie.
pub struct Map {
    pub title: String,
    /// Each with its segment's place in the table.
    pub points: Vec<(usize, [f64; 2])>,
}

impl Map {
    pub fn of(table: &Table, projection: Projection) -> Result<Self> {
        let most_points = match projection {
            Projection::Pca => 3000,
            Projection::Tsne => 1500,
        };
        let shown: Vec<usize> =
            (0..table.segments.len()).step_by(table.segments.len().div_ceil(most_points).max(1)).collect();
        let rows: Vec<&Segment> = shown.iter().map(|&index| &table.segments[index]).collect();
        let scales = explore::standardisation(&rows, &(0..table.features.len()).collect::<Vec<_>>());
        let records = standardised(&rows, &scales);
        let mut plane = principal_plane(&records)?;
        let title = match projection {
            Projection::Pca => {
                let total = records.var_axis(Axis(0), 0.0).sum().max(f64::MIN_POSITIVE);
                let percents = 100.0 * plane.var_axis(Axis(0), 0.0) / total;
                format!("PCA map ({:.0} % of the variance across, {:.0} % up)", percents[0], percents[1])
            }
            Projection::Tsne => {
                plane = embed(&records, &plane)?;
                "t-SNE map (only nearness has a meaning)".into()
            }
        };
        let points = shown.into_iter().zip(plane.rows()).map(|(index, point)| (index, [point[0], point[1]])).collect();
        Ok(Self { title, points })
    }

    pub fn of_class(&self, table: &Table, class: usize) -> Vec<[f64; 2]> {
        let members = self.points.iter().filter(|(index, _)| table.segments[*index].class == class);
        members.map(|&(_, point)| point).collect()
    }

    /// Across and up. Each holds zero and every point, with a margin.
    pub fn ranges(&self) -> [[f64; 2]; 2] {
        /// Keeps a range from being empty.
        const LEAST_REACH: f64 = 1e-6;
        const WITH_MARGIN: f64 = 1.05;
        [0, 1].map(|axis| {
            let values = || self.points.iter().map(|(_, point)| point[axis]);
            [values().fold(-LEAST_REACH, f64::min), values().fold(LEAST_REACH, f64::max)].map(|end| WITH_MARGIN * end)
        })
    }
}

fn standardised(rows: &[&Segment], scales: &[Scale]) -> Array2<f64> {
    /// A few wild segments would otherwise set the axes.
    const MOST_DEVIATIONS: f32 = 5.0;
    Array2::from_shape_fn((rows.len(), scales.len()), |(row, feature)| {
        f64::from(scales[feature].apply(rows[row].values[feature]).clamp(-MOST_DEVIATIONS, MOST_DEVIATIONS))
    })
}

/// Two columns, even for one feature.
fn principal_plane(records: &Array2<f64>) -> Result<Array2<f64>> {
    let projected = Pca::fit(records, Components::Count(2))?.project(records);
    Ok(Array2::from_shape_fn((records.nrows(), 2), |place| projected.get(place).copied().unwrap_or(0.0)))
}

/// Barnes-Hut t-SNE. As in scikit-learn it starts from the principal plane, shrunk, so no seed is needed.
fn embed(records: &Array2<f64>, principal_plane: &Array2<f64>) -> Result<Array2<f64>> {
    const PERPLEXITY: f64 = 30.0;
    /// bhtsne needs this many other rows for each unit of perplexity.
    const ROWS_PER_PERPLEXITY: usize = 3;
    const FIRST_DEVIATION: f64 = 1e-4;
    const THETA: f64 = 0.5;
    let perplexity = PERPLEXITY.min((records.nrows().saturating_sub(1) / ROWS_PER_PERPLEXITY) as f64);
    let deviation = principal_plane.column(0).std(0.0);
    anyhow::ensure!(perplexity >= 2.0 && deviation > 0.0, "t-SNE needs at least seven segments that differ.");
    let start: Vec<f64> = principal_plane.iter().map(|value| FIRST_DEVIATION * value / deviation).collect();
    let rows: Vec<ArrayView1<f64>> = records.rows().into_iter().collect();
    let distance =
        |a: &ArrayView1<f64>, b: &ArrayView1<f64>| a.iter().zip(b).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt();
    let mut tsne = bhtsne::tSNE::<f64, _>::new(&rows);
    let embedding = tsne.perplexity(perplexity).initial_embedding(start).barnes_hut(THETA, distance).embedding();
    Ok(Array2::from_shape_vec((records.nrows(), 2), embedding)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of each row's ten nearest that are still among its ten nearest in the `plane`.
    fn neighbours_kept(records: &Array2<f64>, plane: &Array2<f64>) -> f64 {
        let nearest = |points: &Array2<f64>, row: usize| {
            let distances = (points - &points.row(row)).pow2().sum_axis(Axis(1));
            let mut others: Vec<usize> = (0..points.nrows()).filter(|&other| other != row).collect();
            others.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
            others[..10].to_vec()
        };
        let kept = |row: usize| {
            let in_plane = nearest(plane, row);
            nearest(records, row).iter().filter(|other| in_plane.contains(other)).count()
        };
        (0..records.nrows()).map(kept).sum::<usize>() as f64 / (10 * records.nrows()) as f64
    }

    #[test]
    fn t_sne_keeps_neighbours_as_well_as_scikit_learns() {
        let value = |(row, column): (usize, usize)| {
            let scatter = ((row * row * (column + 3) + 31 * row * column + 7 * row) % 997) as f64 / 400.0;
            if column == row % 6 { scatter + 3.0 } else { scatter }
        };
        let records = Array2::from_shape_fn((150, 6), value);
        let principal = principal_plane(&records).unwrap();
        let kept = neighbours_kept(&records, &embed(&records, &principal).unwrap());
        // scripts/lab_references.py has the same measure of `TSNE`.
        assert!((kept - 0.728).abs() < 0.03 && kept > neighbours_kept(&records, &principal) + 0.1, "{kept}");
    }
}
