//! From samples to feature values. Analysis, training and the Lab all come this way, so a model is judged by the
//! same measurements that it was trained on.

use std::borrow::Cow;

use super::{
    Interval, Span,
    beats::{self, Beat, Earliness},
    features::{self, Evidence, Feature},
    segment::{self, Guidance},
    trace::{Trace, Unjudgeable},
};
use crate::net::Network;

/// The states that the segmenter finds by itself.
pub fn automatic_states(trace: &Trace) -> Vec<Span> {
    segment::where_heard(trace, &segment::decode(trace, &Guidance::default()))
}

/// A sound with its states and beats, ready to be measured.
pub struct Extraction<'a> {
    /// At [`super::RATE`].
    pub samples: &'a [f32],
    pub trace: Cow<'a, Trace>,
    pub states: Vec<Span>,
    pub beats: Vec<Beat>,
}

/// One segment of an [`Extraction`]. A feature is computed when it is first asked for.
pub struct ExtractedSegment<'a>(Evidence<'a>);

impl<'a> Extraction<'a> {
    /// Runs the front end and the segmenter.
    pub fn of(samples: &'a [f32], network: &Network) -> Result<Self, Unjudgeable> {
        Ok(Self::of_trace(samples, Trace::of(samples, network)?))
    }

    pub fn of_trace(samples: &'a [f32], trace: Trace) -> Self {
        let states = automatic_states(&trace);
        Self::new(samples, Cow::Owned(trace), states)
    }

    /// For states that are already known, such as a person's marks.
    pub fn with_states(samples: &'a [f32], trace: &'a Trace, states: Vec<Span>) -> Self {
        Self::new(samples, Cow::Borrowed(trace), trace.continuity.unbroken(states))
    }

    fn new(samples: &'a [f32], trace: Cow<'a, Trace>, states: Vec<Span>) -> Self {
        let beats = beats::find(&trace, &states);
        Self { samples, trace, states, beats }
    }

    /// In order of time, each about `segment_s` long and within one take.
    pub fn segments(&self, segment_s: f64) -> impl Iterator<Item = ExtractedSegment<'_>> {
        let takes = self.trace.continuity.takes_in(self.trace.time);
        self.segments_at(takes.into_iter().flat_map(|take| features::segment_times(take, segment_s)).collect())
    }

    pub fn segments_at(&self, times: Vec<Interval>) -> impl Iterator<Item = ExtractedSegment<'_>> {
        features::gather(self.samples, &self.trace, &self.beats, times).map(ExtractedSegment)
    }
}

impl ExtractedSegment<'_> {
    pub fn time(&self) -> Interval {
        self.0.time
    }

    pub fn has_beats(&self) -> bool {
        self.0.has_beats()
    }

    /// The beat that comes soonest after the one before.
    pub fn earliest_beat(&self) -> Option<Earliness> {
        self.0.earliest
    }

    pub fn values(&self, features: &[&Feature]) -> Vec<f32> {
        features::values(features, &self.0)
    }
}
