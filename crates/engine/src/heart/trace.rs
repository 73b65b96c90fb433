//! What the front end and the segmenter's network heard in a recording, before any decision.

use std::ops::Range;

use super::{
    Interval, RATE, Span,
    bands::{self, Levels},
    continuity::Continuity,
    state_probabilities::{self, StateProbabilities},
};
use crate::{dsp::stats, net::Network, sound::Breaks};

pub const SHORTEST_S: f64 = 1.0;

/// Why a recording has no trace.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Unjudgeable {
    #[error("The recording is silent.")]
    Silent,
    #[error("There is less than {SHORTEST_S} s of sound, which is too short to judge.")]
    TooShort,
}

/// A recording's levels and state probabilities, frame by frame.
#[derive(Clone)]
pub struct Trace {
    /// The recording without any silence before and after. `levels` and `state_probabilities` start here.
    pub time: Interval,
    pub levels: Vec<Levels>,
    pub state_probabilities: Vec<StateProbabilities>,
    pub continuity: Continuity,
}

/// The recording without any silence before and after.
pub fn audible_time(samples: &[f32]) -> Result<Interval, Unjudgeable> {
    let seconds = |sample: usize| sample as f64 / f64::from(RATE);
    let audible = if seconds(samples.len()) < SHORTEST_S {
        0..samples.len()
    } else {
        audible(samples).ok_or(Unjudgeable::Silent)?
    };
    if seconds(audible.len()) < SHORTEST_S {
        return Err(Unjudgeable::TooShort);
    }
    Ok(Interval::new(seconds(audible.start), seconds(audible.end)))
}

impl Trace {
    /// For a sound that runs on from its start to its end.
    pub fn of(samples: &[f32], network: &Network) -> Result<Self, Unjudgeable> {
        Self::with_breaks(samples, &Breaks::default(), network)
    }

    /// The network hears each take by itself, because it would carry the beat on over a join.
    pub fn with_breaks(samples: &[f32], breaks: &Breaks, network: &Network) -> Result<Self, Unjudgeable> {
        let time = audible_time(samples)?;
        let levels = bands::measure(&samples[time.indices(RATE, samples.len())]);
        let mut trace = Self { time, levels, state_probabilities: Vec::new(), continuity: Continuity::of(breaks) };
        for frames in trace.frames_of_takes() {
            let levels = &trace.levels[2 * frames.start..trace.levels.len().min(2 * frames.end)];
            trace.state_probabilities.extend(state_probabilities::infer(network, levels));
        }
        for gap in trace.continuity.gaps() {
            let frames = trace.probability_frames(*gap);
            // Lost sound favours no state, so the segmenter counts on through it.
            for probabilities in &mut trace.state_probabilities[frames] {
                probabilities.states = [0.25; 4];
            }
        }
        Ok(trace)
    }

    /// All the frames of `state_probabilities`, divided at the joins.
    pub fn frames_of_takes(&self) -> Vec<Range<usize>> {
        let count = self.levels.len().div_ceil(2);
        let start_of = |take: &Interval| {
            take.shifted(-self.probability_edge_s(0.0)).indices(state_probabilities::FRAME_RATE, count).start
        };
        let mut edges = vec![0];
        edges.extend(self.continuity.takes_in(self.time).iter().skip(1).map(start_of));
        edges.push(count);
        edges.dedup();
        edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// For an altered copy of the same sound. The state probabilities are kept, so the marks stay where they were.
    pub fn with_levels_of(&self, samples: &[f32]) -> Self {
        let levels = bands::measure(&samples[self.time.indices(RATE, samples.len())]);
        let state_probabilities = self.state_probabilities.clone();
        Self { time: self.time, levels, state_probabilities, continuity: self.continuity.clone() }
    }

    pub fn mean_level(&self, time: Interval) -> Levels {
        bands::mean_over(&self.levels, time.shifted(-self.time.start_s))
    }

    pub fn peak_level(&self, time: Interval) -> Levels {
        bands::peak_over(&self.levels, time.shifted(-self.time.start_s))
    }

    /// The index in `levels` that is nearest to `time_s`.
    pub fn frame_at(&self, time_s: f64) -> usize {
        (((time_s - self.time.start_s) * f64::from(bands::FRAME_RATE)).round() as usize).min(self.levels.len() - 1)
    }

    pub fn time_of(&self, frame: usize) -> f64 {
        self.time.start_s + frame as f64 / f64::from(bands::FRAME_RATE)
    }

    pub fn probability_frames(&self, time: Interval) -> Range<usize> {
        time.shifted(-self.probability_edge_s(0.0))
            .indices(state_probabilities::FRAME_RATE, self.state_probabilities.len())
    }

    /// When a frame of `state_probabilities` begins.
    pub fn probability_edge_s(&self, frame: f64) -> f64 {
        self.time.start_s + frame / f64::from(state_probabilities::FRAME_RATE) + state_probabilities::FIRST_EDGE_S
    }

    /// How sure the network is that there is a heartbeat during `time`.
    pub fn presence(&self, time: Interval) -> f32 {
        let frames = &self.state_probabilities[self.probability_frames(time)];
        frames.iter().map(|probabilities| probabilities.presence).sum::<f32>() / frames.len().max(1) as f32
    }

    /// The network's mean probability for the states of `spans`.
    pub fn agreement(&self, spans: &[Span]) -> f32 {
        let mut sum = 0.0;
        let mut count = 0;
        for span in spans {
            for probabilities in &self.state_probabilities[self.probability_frames(span.time)] {
                sum += probabilities.states[span.state as usize];
                count += 1;
            }
        }
        sum / count.max(1) as f32
    }
}

/// The samples between leading and trailing silence, which may be dithered or sit on a DC offset.
fn audible(samples: &[f32]) -> Option<Range<usize>> {
    const BLOCK: usize = 20;
    /// Shorter silences are left alone: in a very clean clip they are diastole.
    const SHORTEST_BLOCKS: usize = 20;
    let swing = |block: &[f32]| block.iter().fold(0.0f32, |most, x| most.max((x - block[0]).abs()));
    let swings: Vec<f32> = samples.chunks(BLOCK).map(swing).collect();
    let threshold = silence_threshold(samples, &swings);
    let first = swings.iter().position(|&swing| swing > threshold)?;
    let last = swings.iter().rposition(|&swing| swing > threshold)?;

    // The sound starts and ends at the samples that first leave the level of the silence beside them.
    let differs_from = |level: f32| move |x: &f32| (x - level).abs() > threshold;
    let from = first.saturating_sub(1) * BLOCK;
    let to = ((last + 2) * BLOCK).min(samples.len());
    let sound = &samples[from..to];
    let start = if first < SHORTEST_BLOCKS {
        0
    } else {
        from + sound.iter().position(differs_from(samples[from])).unwrap_or(0)
    };
    let end = if swings.len() - last <= SHORTEST_BLOCKS {
        samples.len()
    } else {
        sound.iter().rposition(differs_from(samples[to - 1])).map_or(to, |i| from + i + 1).max(start)
    };
    Some(start..end)
}

/// A block that swings no more than this is silent.
fn silence_threshold(samples: &[f32], swings: &[f32]) -> f32 {
    /// Less than this share of the peak is rounding error.
    const ROUNDING: f32 = 1e-6;
    const LOUD_QUANTILE: f32 = 0.95;
    /// 60 dB below the loud blocks.
    const SILENT_SHARE: f32 = 1e-3;
    let rounding = ROUNDING * stats::peak(samples);
    let loud = stats::quantile_of(swings.iter().copied().filter(|&swing| swing > rounding), LOUD_QUANTILE);
    rounding.max(SILENT_SHARE * loud).max(1e-12)
}
