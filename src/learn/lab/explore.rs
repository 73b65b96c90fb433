//! Statistics of a feature table: effect sizes, correlations and a map.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, anyhow};
use linfa::{
    DatasetBase,
    traits::{Fit, Predict},
};
use linfa_reduction::Pca;
use ndarray::Array2;

use super::{
    class_name,
    table::{Segment, Table},
};
use crate::{dsp::stats, learn::dataset::Item};

/// More rows than this change a correlation or a map too little to see.
const MOST_ROWS: usize = 3000;

pub fn thinned<'a>(segments: &[&'a Segment]) -> Vec<&'a Segment> {
    segments.iter().copied().step_by(segments.len().div_ceil(MOST_ROWS).max(1)).collect()
}

pub fn column<'a>(segments: impl IntoIterator<Item = &'a Segment>, feature: usize) -> Vec<f32> {
    segments.into_iter().map(|segment| segment.values[feature]).collect()
}

pub fn of_class(table: &Table, class: usize, feature: usize) -> Vec<f32> {
    column(table.segments.iter().filter(|segment| segment.class == class), feature)
}

/// How far the mean of `a` lies above that of `b`, in pooled standard deviations.
pub fn cohens_d(a: &[f32], b: &[f32]) -> f32 {
    let squares = |values: &[f32]| stats::deviation(values).powi(2) * (values.len() as f32 - 1.0);
    let pooled = ((squares(a) + squares(b)) / (a.len() as f32 + b.len() as f32 - 2.0)).sqrt();
    if pooled > 0.0 { (stats::mean(a) - stats::mean(b)) / pooled } else { 0.0 }
}

/// Each feature with its Cohen's d, largest first.
pub type Effects = Vec<(usize, f32)>;
/// A table by class, and a line each for age and sex.
pub type Counts = (Vec<[String; 4]>, Vec<String>);

pub fn effects(table: &Table, class: usize) -> Effects {
    let effect = |feature: usize| (feature, cohens_d(&of_class(table, class, feature), &of_class(table, 0, feature)));
    let mut effects: Effects = (0..table.features.len()).map(effect).collect();
    effects.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    effects
}

pub fn count(items: &[Item]) -> Counts {
    let mut by_label: BTreeMap<&str, (usize, BTreeSet<_>, f64)> = BTreeMap::new();
    let mut traits: [BTreeMap<&str, BTreeSet<_>>; 2] = Default::default();
    for item in items {
        let (recordings, subjects, seconds) =
            by_label.entry(if item.entry.label.is_empty() { "no label" } else { &item.entry.label }).or_default();
        (*recordings, *seconds) = (*recordings + 1, *seconds + item.recording.info.duration_s());
        subjects.insert(item.entry.person());
        for (groups, value) in
            traits.iter_mut().zip(item.entry.patient.iter().flat_map(|patient| [&patient.age, &patient.sex]))
        {
            groups.entry(if value.is_empty() { "not given" } else { value }).or_default().insert(item.entry.person());
        }
    }
    let rows = by_label.into_iter().map(|(label, (recordings, subjects, seconds))| {
        [class_name(label), recordings.to_string(), subjects.len().to_string(), format!("{:.1}", seconds / 60.0)]
    });
    let lines =
        ["age", "sex"].into_iter().zip(traits).filter(|(_, groups)| !groups.is_empty()).map(|(name, groups)| {
            format!(
                "Subjects by {name}: {}.",
                groups
                    .iter()
                    .map(|(value, subjects)| format!("{} {}", subjects.len(), value.to_lowercase()))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        });
    (
        [["Class", "Recordings", "Subjects", "Minutes"].map(String::from)].into_iter().chain(rows).collect(),
        lines.collect(),
    )
}

/// Equal values share their mean rank.
fn ranks(values: &[f32]) -> Vec<f32> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut below) = (vec![0.0; values.len()], 0);
    for tie in order.chunk_by(|&a, &b| values[a] == values[b]) {
        tie.iter().for_each(|&index| ranks[index] = below as f32 + (tie.len() + 1) as f32 / 2.0);
        below += tie.len();
    }
    ranks
}

/// Spearman's correlation of each feature with each.
pub fn spearman(segments: &[&Segment]) -> Array2<f32> {
    let segments = thinned(segments);
    let features = segments.first().map_or(0, |segment| segment.values.len());
    let mut scores = Array2::zeros((features, segments.len()));
    for (feature, mut row) in scores.rows_mut().into_iter().enumerate() {
        let ranks = ranks(&column(segments.iter().copied(), feature));
        let (mean, scale) =
            (stats::mean(&ranks), (stats::deviation(&ranks) * (ranks.len() as f32 - 1.0).sqrt()).max(1e-9));
        row.iter_mut().zip(ranks).for_each(|(score, rank)| *score = (rank - mean) / scale);
    }
    scores.dot(&scores.t())
}

/// The features left when each one that correlates above `limit` with an earlier kept one is dropped.
pub fn non_redundant(correlations: &Array2<f32>, limit: f32) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for feature in 0..correlations.nrows() {
        if kept.iter().all(|&other| correlations[(feature, other)].abs() <= limit) {
            kept.push(feature);
        }
    }
    kept
}

/// Shifts and scales that give each of `columns` a mean of 0 and a deviation of 1.
pub fn standardisation(segments: &[&Segment], columns: &[usize]) -> Vec<[f32; 2]> {
    let of = |&feature: &usize| {
        let values = column(segments.iter().copied(), feature);
        [stats::mean(&values), Some(stats::deviation(&values)).filter(|&deviation| deviation > 0.0).unwrap_or(1.0)]
    };
    columns.iter().map(of).collect()
}

pub fn principal_components(records: &Array2<f64>, count: usize) -> Result<Pca<f64>> {
    let count = count.min(records.ncols()).min(records.nrows().saturating_sub(1));
    Pca::params(count).fit(&DatasetBase::from(records.view())).map_err(|error| anyhow!("PCA failed: {error}"))
}

pub struct Map {
    /// For each segment of the table.
    pub points: Vec<[f64; 2]>,
    /// The share of the variance along each axis.
    pub explained: [f64; 2],
}

pub fn map(table: &Table) -> Result<Map> {
    let all: Vec<&Segment> = table.segments.iter().collect();
    let scales = standardisation(&all, &(0..table.features.len()).collect::<Vec<_>>());
    // A few wild segments would otherwise set the axes.
    let standardised = |rows: &[&Segment]| {
        Array2::from_shape_fn((rows.len(), scales.len()), |(i, j)| {
            f64::from(((rows[i].values[j] - scales[j][0]) / scales[j][1]).clamp(-5.0, 5.0))
        })
    };
    let (pca, records) = (principal_components(&standardised(&thinned(&all)), 2)?, standardised(&all));
    let projected: Array2<f64> = pca.predict(&records);
    let coordinate = |row: usize, axis: usize| projected.get((row, axis)).copied().unwrap_or(0.0);
    let (total, variances) = (records.var_axis(ndarray::Axis(0), 0.0).sum(), projected.var_axis(ndarray::Axis(0), 0.0));
    Ok(Map {
        points: (0..all.len()).map(|row| [coordinate(row, 0), coordinate(row, 1)]).collect(),
        explained: [0, 1].map(|axis| variances.get(axis).map_or(0.0, |v| v / total)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effect_size_and_rank_correlation() {
        assert!((cohens_d(&[2.0, 4.0, 6.0], &[1.0, 2.0, 3.0]) - 2.0 / 2.5f32.sqrt()).abs() < 1e-6);
        let rows = [[1.0, 1.0, 5.0], [2.0, 8.0, 6.0], [3.0, 27.0, 7.0], [4.0, 64.0, 8.0], [5.0, 125.0, 7.0]];
        let segments = rows.map(|values| Segment {
            item: 0,
            subject: 0,
            class: 0,
            time: Default::default(),
            values: values.into(),
        });
        let correlations = spearman(&segments.each_ref());
        // The example in the documentation of SciPy's spearmanr.
        assert!((correlations[(0, 2)] - 0.820_782_7).abs() < 1e-5);
        assert_eq!(non_redundant(&correlations, 0.9), [0, 2]);
    }
}
