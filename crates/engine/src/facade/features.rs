//! The numbers that a model's forests are given.

use std::collections::HashSet;

use crate::heart::{extraction::Extraction, features::Feature, model::Model, recording::Recording};

/// A table with a column for each feature and a row for each segment of the sound.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Features {
    /// An id never changes its meaning. Which ids there are, and their order, depend on the model.
    pub ids: Vec<String>,
    /// In order of time. There are none for silence, or for less than a second of sound.
    pub segments: Vec<Segment>,
}

/// A few seconds of the sound, which the forests judge together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Seconds from the first sample.
    pub start_s: f64,
    /// Seconds from the first sample.
    pub end_s: f64,
    /// A finite number for each of [`Features::ids`].
    pub values: Vec<f32>,
}

impl Features {
    pub(super) fn of(recording: &Recording, model: &Model) -> Self {
        let mut seen = HashSet::new();
        let of_forests = model.stages.iter().flat_map(|stage| stage.features.iter().copied());
        let features: Vec<&Feature> = of_forests.filter(|feature| seen.insert(&feature.id)).collect();
        let mut segments = Vec::new();
        if let Ok(trace) = recording.trace(&model.network) {
            for segment in Extraction::of_trace(&recording.samples, trace).segments(model.segment_s) {
                let time = segment.time();
                segments.push(Segment { start_s: time.start_s, end_s: time.end_s, values: segment.values(&features) });
            }
        }
        Self { ids: features.iter().map(|feature| feature.id.clone()).collect(), segments }
    }
}
