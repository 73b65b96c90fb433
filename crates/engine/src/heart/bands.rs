//! The front end: the level in eight bands, a hundred times a second.

use std::{array::from_fn, ops::Range};

use super::{Interval, RATE};
use crate::dsp::{butterworth::Butterworth, filterbank, hum, power_db, spectrum::hann, stats};

pub const COUNT: usize = 8;
pub const EDGES_HZ: [f32; COUNT + 1] = [25.0, 45.0, 80.0, 125.0, 180.0, 250.0, 350.0, 500.0, 800.0];
/// Each band's centre, between the points where the lowest starts and the highest ends.
const KNOTS_HZ: [f32; COUNT + 2] = [16.0, 33.0, 60.0, 100.0, 150.0, 212.0, 296.0, 418.0, 610.0, 850.0];
pub const FRAME_RATE: u32 = 100;
const HOP: usize = (RATE / FRAME_RATE) as usize;
/// Levels bottom out this far below a band's loud moments, or the faintest ripple in a very clean clip would be a murmur.
const DEPTH: f32 = 1e-4;
/// The quantile of a sound's levels that stands for its loud moments.
const LOUD_QUANTILE: f32 = 0.97;
/// Long recordings are taken in passages, each with some of its neighbours for context.
const PASSAGE_FRAMES: usize = 2500;
const CONTEXT_FRAMES: usize = 260;

/// Decibels in each band.
pub type Levels = [f32; COUNT];

/// A run of frames that is processed in one piece.
pub struct Passage {
    pub with_context: Range<usize>,
    /// Counted from the start of `with_context`.
    pub kept: Range<usize>,
}

/// Passages of about equal length that start on even frames.
pub fn passages(frames: usize) -> impl Iterator<Item = Passage> {
    let count = frames.saturating_sub(2 * CONTEXT_FRAMES).div_ceil(PASSAGE_FRAMES).max(1);
    let length = frames.div_ceil(count).next_multiple_of(2).max(2);
    (0..frames).step_by(length).map(move |start| {
        let from = start.saturating_sub(CONTEXT_FRAMES);
        let end = (start + length).min(frames);
        Passage { with_context: from..(end + CONTEXT_FRAMES).min(frames), kept: start - from..end - from }
    })
}

/// Frame `i` is centred on time `i / FRAME_RATE`.
pub fn measure(samples: &[f32]) -> Vec<Levels> {
    let mut levels = Vec::with_capacity(samples.len().div_ceil(HOP));
    for Passage { with_context, kept } in passages(samples.len().div_ceil(HOP)) {
        let (cleaned, gain_db) = clean(&samples[with_context.start * HOP..(with_context.end * HOP).min(samples.len())]);
        let bands = filterbank::band_powers(&cleaned, RATE, HOP, &KNOTS_HZ);
        let floors: Levels = from_fn(|b| floor_of(&bands[b]));
        levels.extend(kept.map(|frame| from_fn(|b| power_db(bands[b].frames[frame] + floors[b]) - gain_db)));
    }
    levels
}

/// The power at which a band's level bottoms out.
fn floor_of(band: &filterbank::BandPower) -> f32 {
    band.empty + DEPTH * stats::quantile_of(band.frames.iter().step_by(2).copied(), LOUD_QUANTILE)
}

/// Removes drift, hum and the worst of any click. The result is scaled to a workable size, by the gain returned.
fn clean(samples: &[f32]) -> (Vec<f32>, f32) {
    const DRIFT_HZ: f32 = 15.0;
    /// The loud moments count as at least this share of the highest peak.
    const LEAST_LOUD: f32 = 1e-3;
    /// A click is limited to this many times the loud moments.
    const CLICK_LIMIT: f32 = 8.0;
    let mut cleaned = Butterworth::high_pass(2, DRIFT_HZ, RATE).zero_phase(samples);
    let peaks = cleaned.chunks(2 * HOP).map(stats::peak);
    let loud = stats::quantile_of(peaks, LOUD_QUANTILE).max(LEAST_LOUD * stats::peak(&cleaned)).max(1e-15);
    for x in &mut cleaned {
        *x = (*x / loud).clamp(-CLICK_LIMIT, CLICK_LIMIT);
    }
    hum::remove(&mut cleaned, RATE);
    fade_ends(&mut cleaned);
    (cleaned, -power_db(loud * loud))
}

/// A sudden start or end would spread into every band.
fn fade_ends(samples: &mut [f32]) {
    const FADE: usize = 24;
    let length = samples.len();
    for (i, gain) in hann(2 * FADE).iter().enumerate().take(FADE.min(length)) {
        samples[i] *= gain;
        samples[length - 1 - i] *= gain;
    }
}

/// The mean level over `time`, with frames at its ends counted in part. `levels` must not be empty.
pub fn mean_over(levels: &[Levels], time: Interval) -> Levels {
    // The margins give even an instant some width, and keep that within the last frame.
    let position = |time_s: f64| (time_s * f64::from(FRAME_RATE) + 0.5).clamp(0.0, levels.len() as f64 - 2e-3);
    let from = position(time.start_s);
    let to = position(time.end_s).max(from + 1e-3);
    let mut sums = [0.0; COUNT];
    for (frame, level) in levels.iter().enumerate().take(to as usize + 1).skip(from as usize) {
        let share = ((to.min(frame as f64 + 1.0) - from.max(frame as f64)) / (to - from)) as f32;
        sums = from_fn(|b| sums[b] + share * level[b]);
    }
    sums
}

/// The level of the loudest 20 ms in `time`, for each band.
pub fn peak_over(levels: &[Levels], time: Interval) -> Levels {
    let pairs = levels[time.indices(FRAME_RATE, levels.len())].windows(2);
    pairs.fold(mean_over(levels, time), |peak, pair| from_fn(|b| peak[b].max((pair[0][b] + pair[1][b]) / 2.0)))
}

/// A run of neighbouring bands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    pub first: usize,
    pub last: usize,
}

impl Band {
    pub const LOW: Self = Self { first: 0, last: 1 };
    pub const BODY: Self = Self { first: 1, last: 3 };
    pub const MIDDLE: Self = Self { first: 2, last: 4 };
    pub const UPPER: Self = Self { first: 3, last: 6 };
    pub const HIGH: Self = Self { first: 5, last: 7 };
    pub const WIDE: [Self; 5] = [Self::LOW, Self::BODY, Self::MIDDLE, Self::UPPER, Self::HIGH];

    pub fn narrow() -> impl Iterator<Item = Self> + Clone {
        (0..COUNT).map(|band| Self { first: band, last: band })
    }

    pub fn hz(self) -> [f32; 2] {
        [EDGES_HZ[self.first], EDGES_HZ[self.last + 1]]
    }

    pub fn level(self, levels: &Levels) -> f32 {
        // Spelt out because this is the features' innermost step, and a loop this short costs more than its sums.
        match levels[self.first..=self.last] {
            [a] => a,
            [a, b] => (a + b) / 2.0,
            [a, b, c] => (a + b + c) / 3.0,
            ref more => more.iter().sum::<f32>() / more.len() as f32,
        }
    }
}
