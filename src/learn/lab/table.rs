//! The feature table: one row for each segment of each labelled recording.

use std::collections::BTreeSet;

use anyhow::Result;
use rayon::prelude::*;

use super::Setup;
use crate::{
    heart::{
        Finding, Interval,
        analysis::automatic_states,
        beats,
        features::{self, Evidence, Feature},
        model_file,
        trace::Trace,
    },
    labels::patients::{INAUDIBLE, UNKNOWN},
    learn::{
        dataset::{self, Item},
        progress::Progress,
    },
    net::Network,
    text::{self, guard},
};

pub struct Segment {
    pub item: usize,
    pub subject: usize,
    pub class: usize,
    pub time: Interval,
    pub values: Vec<f32>,
}

pub struct Table {
    pub features: Vec<&'static Feature>,
    pub classes: Vec<String>,
    pub segments: Vec<Segment>,
}

/// The labels that name a class: findings first, in their usual order.
pub fn classes_of(items: &[Item]) -> Vec<String> {
    let is_class = |label: &&str| !["", UNKNOWN, INAUDIBLE].contains(label);
    let mut classes: Vec<&str> = items
        .iter()
        .map(|item| item.entry.label.as_str())
        .filter(is_class)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    classes.sort_by_key(|class| Finding::parse(class).map_or(usize::MAX, |finding| finding as usize));
    classes.into_iter().map(String::from).collect()
}

impl Table {
    /// Silent recordings, and those under a second, have no rows.
    /// Without a `segmenter` the bundled one is used, which is also what a saved model gets.
    pub fn measure(items: &[Item], setup: &Setup, segmenter: Option<&Network>, progress: &Progress) -> Result<Self> {
        let bundled = model_file::load(model_file::DEFAULT)?.network;
        let (features, segment_s, network) = (setup.features(), setup.segment_s, segmenter.unwrap_or(&bundled));
        let (classes, subjects) = (classes_of(items), dataset::subject_numbers(items.iter().map(|item| &item.entry)));
        progress.begin("Measuring features", items.len());
        let of_item = |item: usize| {
            let samples = &items[item].recording.samples;
            let class = classes.iter().position(|class| *class == items[item].entry.label)?;
            let trace = Trace::of(samples, network).ok()?;
            let beats = beats::find(&trace, &automatic_states(&trace));
            let row = |evidence: Evidence| Segment {
                item,
                subject: subjects[item],
                class,
                time: evidence.time,
                values: features::values(&features, &evidence),
            };
            Some(features::gather(samples, &trace, &beats, segment_s).map(row).collect())
        };
        let rows: Vec<Vec<Segment>> = (0..items.len())
            .into_par_iter()
            .map(|item| progress.step().map(|()| of_item(item).unwrap_or_default()))
            .collect::<Result<_>>()?;
        Ok(Self { features, classes, segments: rows.into_iter().flatten().collect() })
    }

    /// The same rows with only these of its features.
    pub fn with_features(&self, features: Vec<&'static Feature>) -> Self {
        let columns: Vec<usize> = features
            .iter()
            .filter_map(|wanted| self.features.iter().position(|feature| feature.id == wanted.id))
            .collect();
        let narrowed = |segment: &Segment| Segment {
            values: columns.iter().map(|&column| segment.values[column]).collect(),
            ..*segment
        };
        Self { features, classes: self.classes.clone(), segments: self.segments.iter().map(narrowed).collect() }
    }

    pub fn to_csv(&self, items: &[Item]) -> String {
        let header = ["file", "subject", "label", "start_s", "end_s"]
            .into_iter()
            .chain(self.features.iter().map(|feature| feature.id.as_str()));
        let line = |segment: &Segment| {
            let entry = &items[segment.item].entry;
            let words = [&entry.path.display().to_string(), &entry.subject, &entry.label].map(|text| guard(text));
            let times = [segment.time.start_s, segment.time.end_s].map(|time_s| format!("{time_s:.4}"));
            text::csv_line(words.into_iter().chain(times).chain(segment.values.iter().map(f32::to_string)))
        };
        [text::csv_line(header)].into_iter().chain(self.segments.iter().map(line)).collect()
    }
}
