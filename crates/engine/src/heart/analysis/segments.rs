//! Judges each segment of a recording.

use crate::heart::{
    Interval, Span,
    extraction::Extraction,
    model::{Model, OperatingPoint},
    question::Question,
    verdict::Verdict,
};

/// A segment with states in less than this share of it would be judged by its neighbours alone.
const LEAST_MARKED: f64 = 0.35;

/// A few seconds of the recording, judged by themselves and the beats nearby.
#[derive(Clone, Debug)]
pub struct Segment {
    pub time: Interval,
    pub verdict: Verdict,
    /// The feature values for each stage.
    pub values: Vec<Vec<f32>>,
    /// Each stage's raw score.
    pub scores: Vec<f32>,
    pub(super) has_beats: bool,
}

pub fn judge(extraction: &Extraction, model: &Model, point: OperatingPoint) -> Vec<Segment> {
    let mut segments = measure(extraction, model);
    for (index, stage) in model.stages.iter().enumerate() {
        let rows: Vec<&[f32]> = segments.iter().map(|segment| segment.values[index].as_slice()).collect();
        let scores = stage.forest.predict(&rows);
        for (segment, score) in segments.iter_mut().zip(scores) {
            segment.scores.push(score);
        }
    }
    let gate = model.stage_for(Question::Artifact);
    for segment in &mut segments {
        segment.verdict = if segment.has_beats {
            Verdict::of(model, &segment.scores, point)
        } else {
            Verdict { stage: gate, ..Verdict::unjudgeable(model) }
        };
    }
    segments
}

/// The segments with their feature values, not yet judged.
fn measure(extraction: &Extraction, model: &Model) -> Vec<Segment> {
    let mut segments = Vec::new();
    for segment in extraction.segments(model.segment_s) {
        let time = segment.time();
        segments.push(Segment {
            time,
            verdict: Verdict::unjudgeable(model),
            values: model.stages.iter().map(|stage| segment.values(&stage.features)).collect(),
            scores: Vec::new(),
            has_beats: segment.has_beats() && marked_s(&extraction.states, time) >= LEAST_MARKED * time.length(),
        });
    }
    segments
}

/// How much of `time` has a state.
fn marked_s(states: &[Span], time: Interval) -> f64 {
    let overlapping = &states[time.select(states, |span| span.time)];
    overlapping.iter().filter_map(|span| span.time.within(time)).map(Interval::length).sum()
}
