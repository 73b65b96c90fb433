//! Viterbi decoding of a hidden semi-Markov model whose four states follow each other in a cycle.

use std::{array::from_fn, ops::Range};

use crate::heart::{State, simulate::Timing, state_probabilities::FRAME_RATE};

/// Each state's shortest and longest duration, in frames.
const SHORTEST: [usize; 4] = [2, 1, 2, 1];
const LONGEST: [usize; 4] = [16, 32, 16, 128];
/// How many frames back the longest state can have begun.
const HISTORY: usize = LONGEST[State::Diastole as usize];
/// The log likelihood of a duration under the shortest.
const TOO_SHORT: f32 = -1e3;

/// Frames in a row that have one state.
pub struct Run {
    pub frames: Range<usize>,
    pub state: State,
}

/// How durations scatter: Student's t on their logarithm, whose heavy tails let a premature beat or a pause through.
struct Scatter {
    /// For each state.
    widths: [f32; 4],
    /// The degrees of freedom. The fewer, the heavier the tails.
    degrees: f32,
}

impl Scatter {
    fn log_likelihood(&self, state: usize, frames: usize, typical_frames: f32) -> f32 {
        /// Allows for the rounding of short durations to whole frames.
        const OFFSET: f32 = 2.0;
        if frames < SHORTEST[state] {
            return TOO_SHORT;
        }
        let z = ((frames as f32 + OFFSET) / (typical_frames + OFFSET)).ln() / self.widths[state];
        -(self.degrees + 1.0) / 2.0 * (z * z / self.degrees).ln_1p()
    }
}

/// For each state, the log likelihood of each duration, from `LONGEST` down to 1.
pub struct Durations([Vec<f32>; 4]);

impl Durations {
    fn new(typical_frames: [f32; 4], scatter: Scatter) -> Self {
        Self(from_fn(|state| {
            let lengths = (1..=LONGEST[state]).rev();
            lengths.map(|frames| scatter.log_likelihood(state, frames, typical_frames[state])).collect()
        }))
    }

    pub fn any_rate() -> Self {
        const TYPICAL_FRAMES: [f32; 4] = [6.0, 8.0, 5.0, 15.0];
        Self::new(TYPICAL_FRAMES, Scatter { widths: [0.2, 0.35, 0.2, 0.6], degrees: 10.0 })
    }

    pub fn around(typical_frames: [f32; 4]) -> Self {
        Self::new(typical_frames, Scatter { widths: [0.14, 0.1, 0.14, 0.15], degrees: 4.0 })
    }

    /// With tails so light that the durations are all but fixed.
    pub fn gaussian(typical_frames: [f32; 4]) -> Self {
        Self::new(typical_frames, Scatter { widths: [0.15, 0.15, 0.15, 0.1], degrees: 100.0 })
    }

    /// A rate that a person gave must outweigh the network.
    pub fn at_rate(bpm: f32) -> Self {
        let typical_s = Timing::of_cycle(60.0 / f64::from(bpm)).durations();
        Self::gaussian(typical_s.map(|seconds| seconds as f32 * FRAME_RATE as f32))
    }
}

/// The greatest `a[i] + b[i]`, in lanes so that it vectorises. The lengths are multiples of 8.
fn best_sum(a: &[f32], b: &[f32]) -> f32 {
    let larger = |x: f32, y: f32| if x > y { x } else { y };
    let lanes = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    lanes
        .fold([f32::MIN; 8], |best, (a, b)| from_fn(|i| larger(best[i], a[i] + b[i])))
        .into_iter()
        .fold(f32::MIN, larger)
}

/// The index of the state that comes before `state` in the cycle.
fn previous(state: usize) -> usize {
    (state + 3) % 4
}

/// The last run of a path, and the whole path's score.
#[derive(Clone, Copy)]
struct Ending {
    score: f32,
    state: usize,
    length: usize,
}

/// The scores of the paths whose last run is still going on.
struct OpenPaths {
    /// For each state, ends with the scores of entering it at each recent frame.
    entries: [Vec<f32>; 4],
    /// Each state's evidence so far. It counts for all of the state's entries, and is added only here.
    evidence: [f32; 4],
}

impl OpenPaths {
    /// The recording may start in the middle of any state, so entries before the first frame are free.
    fn new() -> Self {
        Self { entries: from_fn(|_| vec![0.0; HISTORY]), evidence: [0.0; 4] }
    }

    /// The last `frames` entries of `state`.
    fn recent(&self, state: usize, frames: usize) -> &[f32] {
        let entries = &self.entries[state];
        &entries[entries.len() - frames..]
    }

    /// Drops the old entries, and brings the scores back near 0 to keep their precision.
    fn rebase(&mut self) {
        let base = self.recent(0, 1)[0] + self.evidence[0];
        self.entries = from_fn(|state| {
            self.recent(state, HISTORY).iter().map(|entry| entry + self.evidence[state] - base).collect()
        });
        self.evidence = [0.0; 4];
    }

    fn add_evidence(&mut self, scores: &[f32; 4]) {
        self.evidence = from_fn(|state| self.evidence[state] + scores[state]);
    }

    /// The best path on which `state` ends with this frame.
    fn best_ending(&self, state: usize, durations: &Durations) -> Ending {
        let entries = self.recent(state, LONGEST[state]);
        let likelihoods = &durations.0[state];
        let best = best_sum(entries, likelihoods);
        let frames_back = entries.iter().zip(likelihoods).rev().position(|(a, b)| a + b == best);
        Ending { score: best + self.evidence[state], state, length: frames_back.unwrap_or(0) + 1 }
    }

    /// Lets each state begin at the next frame, after the best ending of the state before it.
    fn enter(&mut self, endings: &[Ending; 4]) {
        for state in 0..4 {
            self.entries[state].push(endings[previous(state)].score - self.evidence[state]);
        }
    }

    /// The recording may end in the middle of a state, which then pays only for being too long.
    fn best_unfinished(&self, durations: &Durations) -> Ending {
        let mut best = Ending { score: f32::MIN, state: 0, length: 1 };
        for (state, longest) in LONGEST.into_iter().enumerate() {
            let mut likeliest = f32::MIN;
            for (i, (entry, &likelihood)) in self.recent(state, longest).iter().zip(&durations.0[state]).enumerate() {
                likeliest = likeliest.max(likelihood);
                let score = entry + self.evidence[state] + likeliest;
                if score > best.score {
                    best = Ending { score, state, length: longest - i };
                }
            }
        }
        best
    }
}

/// The likeliest sequence for the frames' log `scores`. `durations_from(frame)` holds for `block` frames.
pub fn best_runs(scores: &[[f32; 4]], durations_from: impl Fn(usize) -> Durations, block: usize) -> Vec<Run> {
    let mut paths = OpenPaths::new();
    let mut lengths: Vec<[u8; 4]> = Vec::with_capacity(scores.len());
    let mut durations = durations_from(0);
    for (frame, score) in scores.iter().enumerate() {
        if frame > 0 && frame % block == 0 {
            durations = durations_from(frame);
        }
        if frame % HISTORY == 0 {
            paths.rebase();
        }
        paths.add_evidence(score);
        let endings: [Ending; 4] = from_fn(|state| paths.best_ending(state, &durations));
        lengths.push(endings.map(|ending| ending.length as u8));
        if frame + 1 < scores.len() {
            paths.enter(&endings);
        }
    }
    trace_back(paths.best_unfinished(&durations), &lengths)
}

/// The runs that lead to `last`. `lengths` has, for each frame and state, the length of the best run that ends there.
fn trace_back(last: Ending, lengths: &[[u8; 4]]) -> Vec<Run> {
    let Ending { mut state, mut length, .. } = last;
    let mut runs = Vec::new();
    let mut end = lengths.len();
    while end > 0 {
        let start = end.saturating_sub(length);
        runs.push(Run { frames: start..end, state: State::CYCLE[state] });
        end = start;
        state = previous(state);
        length = lengths[end.saturating_sub(1)][state].into();
    }
    runs.reverse();
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_the_cycle_through_a_gap_in_the_evidence() {
        let truth: Vec<usize> =
            (3..1003).map(|frame| [6, 14, 19, 40].iter().position(|&end| frame % 40 < end).unwrap()).collect();
        let mut scores: Vec<[f32; 4]> =
            truth.iter().map(|&state| from_fn(|s| if s == state { 0.0 } else { -3.0 })).collect();
        scores[300..390].fill([0.0; 4]);
        let runs = best_runs(&scores, |_| Durations::around([6.0, 8.0, 5.0, 21.0]), 100);
        let decoded: Vec<usize> = runs.iter().flat_map(|run| run.frames.clone().map(|_| run.state as usize)).collect();
        assert_eq!(decoded, truth);
    }
}
