//! Statistics of a feature table: effect sizes, histograms and correlations.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::Array2;

use super::{
    FeatureSet, Setup, mel_image,
    table::{Segment, Table},
};
use crate::{
    dsp::{spectrogram::Grid, stats},
    labels::patients::Patient,
    text::class_name,
    training::dataset::Item,
};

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

/// How far apart one feature sets two classes.
pub struct Effect {
    pub feature: usize,
    pub cohens_d: f32,
}

/// Each feature's effect for `class` against the class `baseline`, largest first.
pub fn effects(table: &Table, class: usize, baseline: usize) -> Vec<Effect> {
    let d_of = |feature: usize| cohens_d(&of_class(table, class, feature), &of_class(table, baseline, feature));
    let mut effects: Vec<Effect> =
        (0..table.features.len()).map(|feature| Effect { feature, cohens_d: d_of(feature) }).collect();
    effects.sort_by(|a, b| b.cohens_d.abs().total_cmp(&a.cohens_d.abs()));
    effects
}

/// What a data set holds.
pub struct Counts {
    pub classes: Vec<ClassCount>,
    /// A sentence each for age and sex, where they are known.
    pub demographics: Vec<String>,
}

/// How much of one class a data set holds.
pub struct ClassCount {
    pub name: String,
    pub recordings: usize,
    pub subjects: usize,
    pub duration_s: f64,
}

pub fn count(items: &[Item]) -> Counts {
    let mut by_label: BTreeMap<&str, Vec<&Item>> = BTreeMap::new();
    for item in items {
        let label = if item.entry.label.is_empty() { "no label" } else { &item.entry.label };
        by_label.entry(label).or_default().push(item);
    }
    let mut classes = Vec::new();
    for (label, members) in by_label {
        let subjects: BTreeSet<_> = members.iter().map(|item| item.entry.person()).collect();
        classes.push(ClassCount {
            name: class_name(label),
            recordings: members.len(),
            subjects: subjects.len(),
            duration_s: members.iter().map(|item| item.recording.info.duration_s()).sum(),
        });
    }
    let by_age = subjects_by("age", |patient| &patient.age, items);
    let by_sex = subjects_by("sex", |patient| &patient.sex, items);
    Counts { classes, demographics: by_age.into_iter().chain(by_sex).collect() }
}

/// A sentence, unless nothing is known of any patient.
fn subjects_by(name: &str, value_of: impl Fn(&Patient) -> &str, items: &[Item]) -> Option<String> {
    let mut groups: BTreeMap<&str, BTreeSet<_>> = BTreeMap::new();
    for item in items {
        let Some(value) = item.entry.patient.as_ref().map(&value_of) else { continue };
        let group = if value.is_empty() { "not given" } else { value };
        groups.entry(group).or_default().insert(item.entry.person());
    }
    if groups.is_empty() {
        return None;
    }
    let counts: Vec<String> =
        groups.iter().map(|(group, subjects)| format!("{} {}", subjects.len(), group.to_lowercase())).collect();
    Some(format!("Subjects by {name}: {}.", counts.join(", ")))
}

/// Equal values share their mean rank.
fn ranks(values: &[f32]) -> Vec<f32> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tie in order.chunk_by(|&a, &b| values[a] == values[b]) {
        for &index in tie {
            ranks[index] = below as f32 + (tie.len() + 1) as f32 / 2.0;
        }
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
        let mean = stats::mean(&ranks);
        let norm = (stats::deviation(&ranks) * (ranks.len() as f32 - 1.0).sqrt()).max(1e-9);
        for (score, rank) in row.iter_mut().zip(ranks) {
            *score = (rank - mean) / norm;
        }
    }
    scores.dot(&scores.t())
}

/// The features that the setup's filter leaves, or `None` if it has no filter.
pub fn kept_features(correlations: impl FnOnce() -> Array2<f32>, setup: &Setup) -> Option<Vec<usize>> {
    let limit = setup.redundancy?;
    let correlations = correlations();
    let uncrowded =
        setup.least_partners.map_or(Vec::new(), |partners| with_fewer_partners(&correlations, limit, partners));
    // Where every feature is in a crowd, one of each crowd must stay.
    Some(if uncrowded.is_empty() { non_redundant(&correlations, limit) } else { uncrowded })
}

/// The features that correlate above `limit` with fewer than `partners` others.
fn with_fewer_partners(correlations: &Array2<f32>, limit: f32, partners: usize) -> Vec<usize> {
    let features = 0..correlations.nrows();
    let partners_of = |feature: usize| {
        features.clone().filter(|&other| other != feature && correlations[(feature, other)].abs() > limit).count()
    };
    features.clone().filter(|&feature| partners_of(feature) < partners).collect()
}

/// The features left when each one that correlates above `limit` with an earlier kept one is dropped.
fn non_redundant(correlations: &Array2<f32>, limit: f32) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for feature in 0..correlations.nrows() {
        if kept.iter().all(|&other| correlations[(feature, other)].abs() <= limit) {
            kept.push(feature);
        }
    }
    kept
}

/// What gives a feature a mean of 0 and a deviation of 1.
#[derive(Clone, Copy)]
pub struct Scale {
    mean: f32,
    deviation: f32,
}

impl Scale {
    pub const NONE: Self = Self { mean: 0.0, deviation: 1.0 };

    fn of(values: &[f32]) -> Self {
        let deviation = stats::deviation(values);
        Self { mean: stats::mean(values), deviation: if deviation > 0.0 { deviation } else { 1.0 } }
    }

    pub fn apply(self, value: f32) -> f32 {
        (value - self.mean) / self.deviation
    }
}

/// The scale of each of `columns`.
pub fn standardisation(segments: &[&Segment], columns: &[usize]) -> Vec<Scale> {
    columns.iter().map(|&feature| Scale::of(&column(segments.iter().copied(), feature))).collect()
}

/// How the values of one feature spread in each class.
pub struct Histogram {
    pub range: [f64; 2],
    /// For each class, the percentage of its segments in each bin.
    pub percents: Vec<Vec<f64>>,
}

impl Histogram {
    const BINS: usize = 24;

    pub fn of(table: &Table, feature: usize) -> Self {
        let range = central_range(column(&table.segments, feature));
        let of_class = |class: usize| {
            let values = of_class(table, class, feature);
            let counts = stats::histogram(&values, range.map(|edge| edge as f32), Self::BINS);
            counts.into_iter().map(|count| f64::from(100.0 * count / values.len().max(1) as f32)).collect()
        };
        Self { range, percents: (0..table.classes.len()).map(of_class).collect() }
    }

    /// The value that lies this many bins into the range.
    fn value_at(&self, bins: f64) -> f64 {
        let [low, high] = self.range;
        low + (high - low) * bins / Self::BINS as f64
    }

    /// A height with room above the tallest bin.
    pub fn top(&self) -> f64 {
        const HEADROOM: f64 = 1.08;
        HEADROOM * self.percents.iter().flatten().copied().fold(1.0, f64::max)
    }

    /// Both upper corners of each bin.
    pub fn outline(&self, class: usize) -> Vec<[f64; 2]> {
        let mut corners = Vec::new();
        for (bin, &height) in self.percents[class].iter().enumerate() {
            corners.push([self.value_at(bin as f64), height]);
            corners.push([self.value_at(bin as f64 + 1.0), height]);
        }
        corners
    }

    /// The middle of the top of each bin that is not empty.
    pub fn tops(&self, class: usize) -> Vec<[f64; 2]> {
        let filled = self.percents[class].iter().enumerate().filter(|(_, height)| **height > 0.0);
        filled.map(|(bin, &height)| [self.value_at(bin as f64 + 0.5), height]).collect()
    }
}

/// From the 1st to the 99th percentile, with a margin.
fn central_range(mut values: Vec<f32>) -> [f64; 2] {
    const MARGIN_SHARE: f64 = 0.08;
    // These give a constant feature a range too.
    const LEAST_RELATIVE_MARGIN: f64 = 1e-6;
    const LEAST_MARGIN: f64 = 1e-12;
    let [low, high] = [0.01, 0.99].map(|q| f64::from(stats::quantile(&mut values, q)));
    let margin = (MARGIN_SHARE * (high - low)).max(LEAST_RELATIVE_MARGIN * high.abs()).max(LEAST_MARGIN);
    [low - margin, high + margin]
}

/// The mean mel image of each class, if the table holds images.
pub fn mean_images(table: &Table) -> Option<Vec<Grid>> {
    let is_pixel = |&feature: &usize| table.features[feature].set == FeatureSet::MelImage;
    let pixels: Vec<usize> = (0..table.features.len()).filter(is_pixel).collect();
    if pixels.is_empty() {
        return None;
    }
    let mean_image = |class: usize| Grid {
        rows: mel_image::ROWS,
        values: pixels.iter().map(|&pixel| mel_image::decibels(stats::mean(&of_class(table, class, pixel)))).collect(),
    };
    Some((0..table.classes.len()).map(mean_image).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effect_size_and_rank_correlation() {
        assert!((cohens_d(&[2.0, 4.0, 6.0], &[1.0, 2.0, 3.0]) - 2.0 / 2.5f32.sqrt()).abs() < 1e-6);
        let rows = [[1.0, 1.0, 5.0], [2.0, 8.0, 6.0], [3.0, 27.0, 7.0], [4.0, 64.0, 8.0], [5.0, 125.0, 7.0]];
        let segments = rows.map(|values| Segment { values: values.into(), ..Segment::default() });
        let correlations = spearman(&segments.each_ref());
        // The example in the documentation of SciPy's spearmanr.
        assert!((correlations[(0, 2)] - 0.820_782_7).abs() < 1e-5);
        assert_eq!(non_redundant(&correlations, 0.9), [0, 2]);
        assert_eq!(with_fewer_partners(&correlations, 0.9, 1), [2]);
    }
}
