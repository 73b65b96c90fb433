//! The segmenter's network: what goes in, and what its outputs mean.

use std::array::from_fn;

use ndarray::Array2;

use crate::{
    dsp::stats,
    heart::bands::{self, Levels},
    net::Network,
};

/// One frame of probabilities covers two frames of levels.
pub const FRAME_RATE: u32 = bands::FRAME_RATE / 2;
/// Level frames are centred on their times, so the first pair starts half a frame early.
pub const FIRST_EDGE_S: f64 = -0.5 / bands::FRAME_RATE as f64;
/// For each band: its level in both frames, then their mean against the band's range.
pub const INPUTS: usize = 3 * bands::COUNT;
/// The four states, then presence.
pub const OUTPUTS: usize = 5;

/// What the network says of one frame.
#[derive(Clone, Copy, Debug)]
pub struct StateProbabilities {
    /// The probability of each state of the cycle, given that there is a heartbeat.
    pub states: [f32; 4],
    /// The probability that there is one.
    pub presence: f32,
}

impl StateProbabilities {
    pub fn from_outputs(outputs: &[f32]) -> Self {
        let largest = outputs[..4].iter().copied().fold(f32::MIN, f32::max);
        let odds: [f32; 4] = from_fn(|state| (outputs[state] - largest).exp());
        let total: f32 = odds.iter().sum();
        Self { states: odds.map(|odd| odd / total), presence: stats::sigmoid(outputs[4]) }
    }
}

/// Where one band's levels lie, in decibels.
struct Scale {
    median: f32,
    /// From the median to the loud moments.
    range: f32,
}

impl Scale {
    fn of(levels: &[Levels], band: usize) -> Self {
        const LOUD_QUANTILE: f32 = 0.95;
        /// Added to the range, so that a steady band is not magnified without limit.
        const LEAST_RANGE_DB: f32 = 3.0;
        let mut values = without_long_silences(levels.iter().step_by(2).map(|level| level[band]).collect());
        let median = stats::quantile(&mut values, 0.5);
        Self { median, range: stats::quantile(&mut values, LOUD_QUANTILE) - median + LEAST_RANGE_DB }
    }
}

/// A silence longer than any diastole sits on the floor, and would drag the median there.
fn without_long_silences(levels: Vec<f32>) -> Vec<f32> {
    /// A level this close to the lowest is on the floor.
    const FLOOR_DB: f32 = 0.05;
    /// A second and a half.
    const LONG_FRAMES: usize = 3 * FRAME_RATE as usize / 2;
    let floor = levels.iter().copied().fold(f32::MAX, f32::min) + FLOOR_DB;
    if !levels.iter().any(|&level| level > floor) {
        return levels;
    }
    let runs = levels.chunk_by(|&a, &b| (a > floor) == (b > floor));
    runs.filter(|run| run[0] > floor || run.len() < LONG_FRAMES).flatten().copied().collect()
}

/// Each band against its own median, so that neither gain nor frequency response reaches the network.
pub fn inputs(levels: &[Levels]) -> Array2<f32> {
    // These limits and units bring every input near to 1 in size.
    const LOWEST_DB: f32 = -30.0;
    const HIGHEST_DB: f32 = 50.0;
    const UNIT_DB: f32 = 12.0;
    const MOST_RANGES: f32 = 2.0;
    let scales: [Scale; bands::COUNT] = from_fn(|band| Scale::of(levels, band));
    let relative =
        |frame: &Levels| -> Levels { from_fn(|b| (frame[b] - scales[b].median).clamp(LOWEST_DB, HIGHEST_DB)) };
    let mut inputs = Vec::with_capacity(levels.len().div_ceil(2) * INPUTS);
    for pair in levels.chunks(2) {
        let first = relative(&pair[0]);
        let second = relative(&pair[pair.len() - 1]);
        inputs.extend(first.iter().chain(&second).map(|level| level / UNIT_DB));
        let in_ranges = (0..bands::COUNT).map(|b| (first[b] + second[b]) / (2.0 * scales[b].range));
        inputs.extend(in_ranges.map(|ranges| ranges.clamp(-MOST_RANGES, MOST_RANGES)));
    }
    Array2::from_shape_vec((inputs.len() / INPUTS, INPUTS), inputs).expect("whole rows were pushed")
}

pub fn infer(network: &Network, levels: &[Levels]) -> Vec<StateProbabilities> {
    let mut state_probabilities = Vec::with_capacity(levels.len().div_ceil(2));
    for bands::Passage { with_context, kept } in bands::passages(levels.len()) {
        let outputs = network.run(inputs(&levels[with_context]));
        let rows = outputs.as_slice().expect("outputs are contiguous").chunks(OUTPUTS);
        let kept_rows = rows.skip(kept.start / 2).take(kept.len().div_ceil(2));
        state_probabilities.extend(kept_rows.map(StateProbabilities::from_outputs));
    }
    state_probabilities
}
