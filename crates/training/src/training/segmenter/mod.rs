//! Trains the segmenter's network on freshly augmented crops.

mod crops;

use anyhow::Result;
use fastrand::Rng;
use ndarray::Array2;
use rayon::prelude::*;

pub use self::crops::is_annotated;
use self::crops::{Crop, Pools};
use super::{dataset::Item, progress::Progress, rhythms::Rhythms};
use crate::{
    dsp::noise,
    heart::{
        Interval, State, bands,
        state_probabilities::{self, StateProbabilities},
    },
    net::{Adam, Network},
};

/// The channels of each layer.
const WIDTH: usize = 32;
/// Together these see 2.7 s to either side, more than a cycle at the slowest rate.
const DILATIONS: [usize; 10] = [1, 2, 4, 8, 16, 32, 48, 12, 6, 2];
/// The crops of one step.
const BATCH: usize = 12;
/// Training lasts longer with more annotated recordings, within these limits.
const STEPS_PER_RECORDING: usize = 3;
const LEAST_STEPS: usize = 300;
const MOST_STEPS: usize = 12_000;
/// The loss on whether there is a heartbeat, against that on the states.
const PRESENCE_WEIGHT: f32 = 0.5;

pub fn train(items: &[&Item], rhythms: &Rhythms, seed: u64, progress: &Progress) -> Result<Network> {
    let pools = Pools::new(items, rhythms);
    let steps = (STEPS_PER_RECORDING * pools.annotated.len()).clamp(LEAST_STEPS, MOST_STEPS);
    let mut network = Network::random(
        state_probabilities::INPUTS,
        WIDTH,
        &DILATIONS,
        state_probabilities::OUTPUTS,
        &mut Rng::with_seed(seed),
    );
    let mut adam = Adam::new(&network);
    progress.begin("Training the segmenter", steps);
    for step in 0..steps {
        progress.step()?;
        let gradient = |index: usize| {
            let crop = pools.draw(&mut noise::stream(seed, step * BATCH + index));
            let inputs = state_probabilities::inputs(&bands::measure(&crop.clip.samples));
            network.gradient(inputs, |outputs| crop.errors(outputs))
        };
        let batch = (0..BATCH).into_par_iter().map(gradient).collect();
        adam.step(&mut network, batch, learning_rate(step as f32 / steps as f32));
    }
    Ok(network)
}

/// `done` is the share of the steps that have been taken.
fn learning_rate(done: f32) -> f32 {
    const HIGHEST: f32 = 4e-3;
    /// The rate rises from zero over the first thirtieth of the steps.
    const RISE: f32 = 30.0;
    /// It falls to zero over the last two thirds.
    const FALL: f32 = 1.5;
    HIGHEST * (done * RISE).min(1.0) * (FALL * (1.0 - done)).min(1.0)
}

impl Crop {
    /// Replaces the outputs by the derivative of their cross-entropy. Unlabelled frames teach nothing.
    fn errors(&self, outputs: &mut Array2<f32>) {
        /// The output that follows those of the states.
        const PRESENCE: usize = State::CYCLE.len();
        let rows = outputs.as_slice_mut().expect("outputs are contiguous").chunks_mut(state_probabilities::OUTPUTS);
        for (frame, row) in rows.enumerate() {
            let time = time_of(frame);
            let shares = self.state_shares(time);
            let labelled: f32 = shares.iter().sum();
            let predicted = StateProbabilities::from_outputs(row);
            for (state, share) in shares.into_iter().enumerate() {
                row[state] = labelled * predicted.states[state] - share;
            }
            let presence_error = if self.clip.heartless.iter().any(|stretch| stretch.contains(time.centre())) {
                predicted.presence
            } else if self.is_all_heart {
                predicted.presence - 1.0
            } else {
                (predicted.presence - 1.0) * labelled
            };
            row[PRESENCE] = PRESENCE_WEIGHT * presence_error;
        }
    }

    /// The share of `time` that each state takes.
    fn state_shares(&self, time: Interval) -> [f32; 4] {
        let states = &self.clip.states;
        let mut shares = [0.0; 4];
        for span in &states[time.select(states, |span| span.time)] {
            if let Some(part) = span.time.within(time) {
                shares[span.state as usize] += (part.length() / time.length()) as f32;
            }
        }
        shares
    }
}

/// Of one frame of the network's outputs.
fn time_of(frame: usize) -> Interval {
    let rate = f64::from(state_probabilities::FRAME_RATE);
    let start_s = frame as f64 / rate + state_probabilities::FIRST_EDGE_S;
    Interval::new(start_s, start_s + 1.0 / rate)
}
