//! Finds S1, systole, S2 and diastole: a network judges each frame, and a duration model picks the best sequence.

mod viterbi;

use self::viterbi::{Durations, Run};
use super::{
    Interval, Span, State,
    state_probabilities::{FRAME_RATE, StateProbabilities},
    trace::Trace,
};
use crate::dsp::stats;

/// The typical durations are measured afresh for every block, so the rate may drift.
const BLOCK_FRAMES: usize = 100;
/// They are measured on this many frames to either side of the block's centre.
const NEIGHBOURHOOD_FRAMES: usize = 300;
/// Three cycles. With fewer runs than this nearby, the durations are those of any rate.
const FEWEST_RUNS: usize = 12;
/// Neighbouring frames are far from independent, so each counts for less than its probability says.
const EVIDENCE_WEIGHT: f32 = 0.35;
/// Added to each probability, so that no one frame rules a state out.
const LEAST_PROBABILITY: f32 = 2e-3;
/// The score of a state that contradicts a pin.
const FORBIDDEN: f32 = -500.0;

/// What a person has told the segmenter.
#[derive(Clone, Debug, Default)]
pub struct Guidance {
    pub pinned: Vec<Span>,
    pub bpm: Option<f32>,
}

/// Labels all of the trace but its breaks, whether or not it holds a heartbeat.
pub fn decode(trace: &Trace, guidance: &Guidance) -> Vec<Span> {
    let scores = frame_scores(trace, guidance);
    let mut runs = Vec::new();
    for take in trace.frames_of_takes() {
        for Run { frames, state } in runs_in(&scores[take.clone()], guidance.bpm) {
            runs.push(Run { frames: take.start + frames.start..take.start + frames.end, state });
        }
    }
    trace.continuity.unbroken(spans_of(trace, &runs))
}

fn runs_in(scores: &[[f32; 4]], bpm: Option<f32>) -> Vec<Run> {
    match bpm {
        Some(bpm) => viterbi::best_runs(scores, |_| Durations::at_rate(bpm), usize::MAX),
        None => {
            let rough = viterbi::best_runs(scores, |_| Durations::any_rate(), usize::MAX);
            viterbi::best_runs(scores, |frame| local_durations(&rough, frame), BLOCK_FRAMES)
        }
    }
}

/// As a classic hidden semi-Markov model decodes: every frame counts in full, and each state has one typical
/// duration throughout, given in the order of the cycle.
pub fn decode_steady(trace: &Trace, typical_s: [f32; 4]) -> Vec<Span> {
    let log_scores = |frame: &StateProbabilities| frame.states.map(|p| (p + LEAST_PROBABILITY).ln());
    let scores: Vec<[f32; 4]> = trace.state_probabilities.iter().map(log_scores).collect();
    let typical_frames = typical_s.map(|seconds| seconds * FRAME_RATE as f32);
    spans_of(trace, &viterbi::best_runs(&scores, |_| Durations::gaussian(typical_frames), usize::MAX))
}

/// The log score of each state in each frame: what the network says, corrected by the pins.
fn frame_scores(trace: &Trace, guidance: &Guidance) -> Vec<[f32; 4]> {
    let mut scores: Vec<[f32; 4]> = trace
        .state_probabilities
        .iter()
        .map(|probabilities| probabilities.states.map(|p| EVIDENCE_WEIGHT * (p + LEAST_PROBABILITY).ln()))
        .collect();
    if guidance.pinned.is_empty() {
        return scores;
    }
    let unpinned = decode(trace, &Guidance { pinned: Vec::new(), ..*guidance });
    for stretch in swapped_stretches(&unpinned, &guidance.pinned) {
        for score in &mut scores[trace.probability_frames(stretch)] {
            // Half a cycle on: S1 for S2, and systole for diastole.
            score.rotate_left(2);
        }
    }
    for pin in &guidance.pinned {
        let only_pinned = State::CYCLE.map(|state| if state == pin.state { 0.0 } else { FORBIDDEN });
        scores[trace.probability_frames(pin.time)].fill(only_pinned);
    }
    scores
}

fn spans_of(trace: &Trace, runs: &[Run]) -> Vec<Span> {
    let mut spans = Vec::with_capacity(runs.len());
    let mut start_s = trace.time.start_s;
    for (index, run) in runs.iter().enumerate() {
        let end_s = match runs.get(index + 1) {
            Some(next) => trace.probability_edge_s(refined_edge(trace, run, next)),
            None => trace.time.end_s,
        };
        if let Some(time) = Interval::new(start_s, end_s).within(trace.time) {
            spans.push(Span { time, state: run.state });
        }
        start_s = end_s;
    }
    spans
}

/// What the pins say of a sound that was found without them.
#[derive(Clone, Copy, PartialEq)]
enum Pinned {
    Not,
    Confirmed,
    Disputed,
}

impl Pinned {
    fn of(sound: &Span, pins: &[Span]) -> Self {
        let overlapping = &pins[sound.time.select(pins, |pin| pin.time)];
        match overlapping.iter().find(|pin| pin.state.is_sound()) {
            None => Self::Not,
            Some(pin) if pin.state == sound.state => Self::Confirmed,
            Some(_) => Self::Disputed,
        }
    }
}

/// Where a pin calls an S1 an S2 or the reverse, the same mistake holds as far as the rhythm runs on unbroken.
fn swapped_stretches(unguided: &[Span], pins: &[Span]) -> Vec<Interval> {
    let sounds: Vec<Span> = unguided.iter().filter(|span| span.state.is_sound()).copied().collect();
    let pinned: Vec<Pinned> = sounds.iter().map(|sound| Pinned::of(sound, pins)).collect();
    let mut stretches = Vec::new();
    let mut start = 0;
    for end in 1..=sounds.len() {
        let ends_here = end == sounds.len() || rhythm_breaks_before(&sounds, end) || pinned[end] == Pinned::Confirmed;
        if !ends_here {
            continue;
        }
        if pinned[start..end].contains(&Pinned::Disputed) {
            let first = if pinned[start] == Pinned::Confirmed { start + 1 } else { start };
            let from_s = if first == 0 { 0.0 } else { sounds[first].time.start_s };
            let to_s = sounds.get(end).map_or(f64::MAX, |next| next.time.start_s);
            stretches.push(Interval::new(from_s, to_s));
        }
        start = end;
    }
    stretches
}

/// Whether the step to the sound at `at` differs much from the same step one beat earlier.
fn rhythm_breaks_before(sounds: &[Span], at: usize) -> bool {
    const MOST_LOG_RATIO: f64 = 0.3;
    let step = |to: usize| sounds[to].time.centre() - sounds[to - 1].time.centre();
    at >= 3 && (step(at) / step(at - 2)).ln().abs() > MOST_LOG_RATIO
}

/// The durations that are typical of the `runs` around one block.
fn local_durations(runs: &[Run], block_start: usize) -> Durations {
    let whole = runs.get(1..runs.len().saturating_sub(1)).unwrap_or_default();
    let centre = block_start + BLOCK_FRAMES / 2;
    let from = whole.partition_point(|run| run.frames.end + NEIGHBOURHOOD_FRAMES < centre);
    let near = &whole[from..whole.partition_point(|run| run.frames.start < centre + NEIGHBOURHOOD_FRAMES)];
    if near.len() < FEWEST_RUNS {
        return Durations::any_rate();
    }
    let lengths = |state: State| near.iter().filter(move |run| run.state == state).map(|run| run.frames.len() as f32);
    Durations::around(State::CYCLE.map(|state| stats::median(lengths(state))))
}

/// Places a boundary between frames by how the two states share the frames on either side.
fn refined_edge(trace: &Trace, before: &Run, after: &Run) -> f64 {
    /// Under half a frame, so that the two edges of a run cannot cross.
    const MOST_SHIFT: f32 = 0.45;
    let share = |frame: usize| {
        let states = trace.state_probabilities[frame].states;
        states[before.state as usize] / (states[before.state as usize] + states[after.state as usize] + 1e-9)
    };
    let edge = after.frames.start;
    edge as f64 + f64::from((share(edge - 1) + share(edge) - 1.0).clamp(-MOST_SHIFT, MOST_SHIFT))
}

/// Below this presence the network hears no heartbeat.
pub const FAINTEST: f32 = 0.15;

/// Drops the spans of every stretch in which the network hears far less of a heartbeat than in the best.
/// If it hears none anywhere, all are kept: whether that is a heart is for the forests to say.
pub fn where_heard(trace: &Trace, spans: &[Span]) -> Vec<Span> {
    /// A span's presence is the mean over this long to either side of its centre.
    const AROUND_S: f64 = 0.4;
    /// From this presence, the network surely hears a heartbeat.
    const SURE: f32 = 0.9;
    let presences: Vec<f32> = spans
        .iter()
        .map(|span| trace.presence(Interval::new(span.time.centre(), span.time.centre()).widened(AROUND_S)))
        .collect();
    let least = if stats::peak(&presences) < SURE { 0.0 } else { FAINTEST };
    spans.iter().zip(presences).filter(|&(_, presence)| presence >= least).map(|(span, _)| *span).collect()
}
