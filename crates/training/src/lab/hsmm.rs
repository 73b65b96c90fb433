//! The segmenter of Springer, Tarassenko and Clifford (2016): logistic regression judges each frame by four envelopes,
//! and a hidden semi-Markov model with durations from the heart rate picks the best sequence (LR-HSMM).

use std::array::from_fn;

use anyhow::{Context, Result};
use linfa::{Dataset, traits::Fit};
use linfa_logistic::{MultiFittedLogisticRegression, MultiLogisticRegression};
use ndarray::{Array1, Array2};
use rayon::prelude::*;

use crate::{
    dsp::{self, butterworth::Butterworth, envelope, noise, resample::resample, spectrum::Periodogram, spikes, stats},
    heart::{
        Interval, RATE, Span, State, bands,
        continuity::Continuity,
        segment,
        state_probabilities::{FIRST_EDGE_S, FRAME_RATE, StateProbabilities},
        trace::{self, Trace, Unjudgeable},
    },
    training::{augment, dataset::Item},
};

const WORKING_RATE: u32 = 1000;
const FRAME: usize = (WORKING_RATE / FRAME_RATE) as usize;
const ENVELOPES: usize = 4;
/// Schmidt's typical lengths of the two sounds.
const S1_S: f32 = 0.122;
const S2_S: f32 = 0.092;
/// The regression has only twenty weights, so more recordings than this add nothing.
const MOST_RECORDINGS: usize = 150;
/// With fewer marked recordings than this, it learns from simulated hearts.
pub const FEWEST_RECORDINGS: usize = 10;

/// A sound's envelopes, frame by frame, each brought to a mean of 0 and a deviation of 1.
struct Envelopes {
    frames: Array2<f64>,
    /// The homomorphic one at [`WORKING_RATE`], which gives the heart rate.
    homomorphic: Vec<f32>,
}

impl Envelopes {
    fn of(samples: &[f32]) -> Self {
        let mut sound =
            Butterworth::band_pass(2, [25.0, 400.0], WORKING_RATE).zero_phase(&resample(samples, RATE, WORKING_RATE));
        spikes::remove(&mut sound, WORKING_RATE);
        let by_frame = |envelope: &[f32]| envelope.chunks(FRAME).map(stats::mean).collect::<Vec<f32>>();
        let homomorphic = envelope::Method::Homomorphic.apply(&sound, WORKING_RATE);
        let envelopes: [Vec<f32>; ENVELOPES] = [
            by_frame(&homomorphic),
            by_frame(&envelope::hilbert(&sound)),
            by_frame(&envelope::Method::Wavelet.apply(&sound, WORKING_RATE)),
            density_near_50_hz(&sound),
        ];
        let mut frames = Array2::zeros((envelopes[0].len(), ENVELOPES));
        for (mut column, envelope) in frames.columns_mut().into_iter().zip(envelopes) {
            let mean = stats::mean(&envelope);
            let deviation = stats::deviation(&envelope).max(f32::MIN_POSITIVE);
            column.assign(&Array1::from_iter(envelope.iter().map(|value| f64::from((value - mean) / deviation))));
        }
        Self { frames, homomorphic }
    }

    /// The typical duration of each state, from the peaks of the envelope's autocorrelation.
    fn durations_s(&self) -> [f32; 4] {
        /// From 150 to 30 bpm. Springer's 120 bpm is too slow for children.
        const CYCLE_S: [f32; 2] = [0.4, 2.0];
        /// From the start of S1 to the start of S2.
        const SHORTEST_SYSTOLE_S: f32 = 0.2;
        const SHORTEST_GAP_S: f32 = 0.04;
        let mean = stats::mean(&self.homomorphic);
        let centred: Vec<f32> = self.homomorphic.iter().map(|level| level - mean).collect();
        let cycle_s = best_lag_s(&centred, CYCLE_S);
        let s1_to_s2 = best_lag_s(&centred, [SHORTEST_SYSTOLE_S, cycle_s / 2.0]);
        [S1_S, (s1_to_s2 - S1_S).max(SHORTEST_GAP_S), S2_S, (cycle_s - s1_to_s2 - S2_S).max(SHORTEST_GAP_S)]
    }
}

/// For each frame, the mean power at 40 to 60 Hz, where S1 and S2 are strongest.
fn density_near_50_hz(sound: &[f32]) -> Vec<f32> {
    const WINDOW: usize = WORKING_RATE as usize / 20;
    // Bins of 10 Hz.
    let periodogram = Periodogram::new(WINDOW, WORKING_RATE as usize / 10, WORKING_RATE);
    let mut densities = Vec::new();
    for frame_start in (0..sound.len()).step_by(FRAME) {
        let start = (frame_start + FRAME / 2).saturating_sub(WINDOW / 2);
        let window = &sound[start..(start + WINDOW).min(sound.len())];
        densities.push(stats::mean(&periodogram.of(window)[4..=6]));
    }
    densities
}

/// The lag within the range at which `envelope` is most like itself.
fn best_lag_s(envelope: &[f32], [shortest_s, longest_s]: [f32; 2]) -> f32 {
    /// The envelope is smooth, so only every few lags are tried.
    const STEP: usize = 4;
    let lag_of = |seconds: f32| ((seconds * WORKING_RATE as f32) as usize).min(envelope.len());
    let lags = (lag_of(shortest_s)..=lag_of(longest_s)).step_by(STEP);
    let likeness: Vec<f32> = lags.map(|lag| dsp::dot(&envelope[lag..], &envelope[..envelope.len() - lag])).collect();
    shortest_s + (STEP * stats::argmax(&likeness)) as f32 / WORKING_RATE as f32
}

/// As many frames of each state, so that the regression's answers are likelihoods.
fn marked_frames(samples: &[f32], states: &[Span]) -> Vec<(State, [f64; ENVELOPES])> {
    const MOST_FRAMES_PER_STATE: usize = 30;
    let frames = Envelopes::of(samples).frames;
    let mut by_state: [Vec<usize>; 4] = Default::default();
    for span in states {
        by_state[span.state as usize].extend(span.time.shifted(-FIRST_EDGE_S).indices(FRAME_RATE, frames.nrows()));
    }
    let count = by_state.iter().map(Vec::len).fold(MOST_FRAMES_PER_STATE, usize::min);
    let mut marked = Vec::new();
    for (state, members) in State::CYCLE.into_iter().zip(by_state) {
        for index in 0..count {
            let frame = members[index * members.len() / count];
            marked.push((state, from_fn(|envelope| frames[(frame, envelope)])));
        }
    }
    marked
}

fn simulated_frames(index: usize) -> Vec<(State, [f64; ENVELOPES])> {
    const SECONDS: f32 = 8.0;
    let clip = augment::random_recipe(SECONDS, &mut noise::stream(0, index)).render(RATE);
    marked_frames(&clip.samples, &clip.states)
}

/// A fitted LR-HSMM.
pub struct Hsmm(MultiFittedLogisticRegression<f64, usize>);

impl Hsmm {
    /// Learns from those `items` that have reference states.
    pub fn fit(items: &[&Item]) -> Result<Self> {
        const SIMULATED_HEARTS: usize = 30;
        let marked: Vec<&&Item> = items.iter().filter(|item| Self::can_learn_from(item)).collect();
        let frames: Vec<(State, [f64; ENVELOPES])> = if marked.len() < FEWEST_RECORDINGS {
            (0..SIMULATED_HEARTS).into_par_iter().flat_map_iter(simulated_frames).collect()
        } else {
            let some = marked.par_iter().step_by(marked.len().div_ceil(MOST_RECORDINGS));
            some.flat_map_iter(|item| marked_frames(&item.recording.samples, &item.states)).collect()
        };
        let records = Array2::from_shape_fn((frames.len(), ENVELOPES), |(frame, envelope)| frames[frame].1[envelope]);
        let states: Array1<usize> = frames.iter().map(|(state, _)| *state as usize).collect();
        let regression = MultiLogisticRegression::default().fit(&Dataset::new(records, states));
        Ok(Self(regression.context("the LR-HSMM segmenter could not be fitted")?))
    }

    /// Whether it is audible, with every state marked within it.
    pub fn can_learn_from(item: &Item) -> bool {
        let Ok(sound) = trace::audible_time(&item.recording.samples) else { return false };
        let is_marked =
            |state: &State| item.states.iter().any(|span| span.state == *state && span.time.overlaps(sound));
        State::CYCLE.iter().all(is_marked)
    }

    /// The states, and a trace whose probabilities are the regression's.
    pub fn segment(&self, samples: &[f32]) -> Result<(Trace, Vec<Span>), Unjudgeable> {
        let time: Interval = trace::audible_time(samples)?;
        let sound = &samples[time.indices(RATE, samples.len())];
        let envelopes = Envelopes::of(sound);
        let probabilities = self.0.predict_probabilities(&envelopes.frames);
        let state_probabilities = (probabilities.rows().into_iter())
            .map(|row| StateProbabilities { states: from_fn(|state| row[state] as f32), presence: 1.0 })
            .collect();
        let trace =
            Trace { time, levels: bands::measure(sound), state_probabilities, continuity: Continuity::default() };
        let states = segment::decode_steady(&trace, envelopes.durations_s());
        Ok((trace, states))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        heart::simulate::{Preset, Recipe},
        labels::agreement,
    };

    #[test]
    fn finds_the_sounds_of_hearts_that_it_has_not_heard() {
        let hsmm = Hsmm::fit(&[]).unwrap();
        for bpm in [50.0, 72.0, 100.0] {
            let clip = Recipe { bpm, ..Preset::Normal.recipe() }.render(RATE);
            let (_, states) = hsmm.segment(&clip.samples).unwrap();
            let f1 = agreement::compare(&clip.states, &states).tally.f1().unwrap();
            assert!(f1 > 0.95, "{f1} at {bpm} bpm");
        }
    }
}
