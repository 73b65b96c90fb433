//! Where a peak lies in a curve of levels, and how far it stands out. Knows nothing of beats.

use std::ops::RangeInclusive;

use super::{
    Interval,
    bands::{self, Band},
    trace::Trace,
};

pub const FRAME_MS: f32 = 1000.0 / bands::FRAME_RATE as f32;
/// How many frames beyond a peak its valley is looked for.
pub const VALLEY: usize = 6;
/// How many frames after the first peak of S2 its second part may come.
pub const SPLIT_DISTANCES: RangeInclusive<usize> = 3..=8;
/// High enough to resolve 30 ms, and low enough that every stethoscope has it.
const TIMING_BAND: Band = Band { first: 2, last: 5 };
/// A peak's sharpness is measured this many frames to either side.
const SHOULDER: usize = 3;

/// The frame at which the sound in `time` first comes close to its loudest.
pub fn first_peak(trace: &Trace, time: Interval) -> usize {
    const CLOSE_DB: f32 = 6.0;
    let level = |frame: usize| TIMING_BAND.level(&trace.levels[frame]);
    let frames = trace.frame_at(time.start_s)..=trace.frame_at(time.end_s);
    let loudest = frames.clone().map(level).fold(f32::MIN, f32::max);
    let mut peak = frames.clone().find(|&frame| level(frame) >= loudest - CLOSE_DB).unwrap_or(*frames.start());
    while peak < *frames.end() && level(peak + 1) > level(peak) {
        peak += 1;
    }
    peak
}

/// The most distinct peak of a curve that starts at the anchor. Levels are in decibels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peak {
    /// In frames from the anchor's peak.
    pub distance: usize,
    /// The same, between frames.
    pub gap_ms: f32,
    /// Above the valley on the anchor's side.
    pub rise: f32,
    /// Above the valley on the far side.
    pub fall: f32,
    /// Above the level 30 ms to either side.
    pub sharpness: f32,
    pub against_anchor: f32,
    /// Against the middle of diastole.
    pub level: f32,
}

impl Peak {
    pub fn prominence(&self) -> f32 {
        self.rise.min(self.fall)
    }

    /// Measures `curve` at `distance`, whether or not there is a peak.
    pub fn at(curve: &[f32], distance: usize) -> Self {
        let last = curve.len() - 1;
        let level = curve[distance];
        let before = curve[distance - 1];
        let after = curve[(distance + 1).min(last)];
        // The top of the parabola through three frames.
        let offset = (0.5 * (before - after) / (before - 2.0 * level + after).min(-1e-3)).clamp(-0.5, 0.5);
        Self {
            distance,
            gap_ms: FRAME_MS * (distance as f32 + offset),
            rise: level - lowest(&curve[distance.saturating_sub(2 * VALLEY)..distance]),
            fall: level - lowest(&curve[distance..=(distance + VALLEY).min(last)]),
            sharpness: level - (curve[distance - SHOULDER] + curve[(distance + SHOULDER).min(last)]) / 2.0,
            against_anchor: level - curve[0].max(curve[1]),
            level,
        }
    }

    /// The most prominent peak at any of `distances`.
    pub fn best(curve: &[f32], distances: RangeInclusive<usize>) -> Self {
        let distances = distances.take_while(|&distance| distance + 1 < curve.len());
        let is_summit = |&distance: &usize| curve[distance] >= curve[distance - 1].max(curve[distance + 1]);
        let summits = distances.clone().filter(is_summit).map(|distance| Self::at(curve, distance));
        let summit = summits.max_by(|a, b| a.prominence().total_cmp(&b.prominence()));
        // On a plain slope any frame shows that there is no peak.
        summit.or_else(|| distances.last().map(|distance| Self::at(curve, distance))).unwrap_or_default()
    }
}

pub fn lowest(levels: &[f32]) -> f32 {
    levels.iter().copied().fold(f32::MAX, f32::min)
}

/// The second part of one beat's S2. Breathing moves it, so it is also measured beat by beat.
pub fn second_part(trace: &Trace, s2_peak: usize) -> Peak {
    let frames = trace.levels[s2_peak..].iter().take(SPLIT_DISTANCES.end() + VALLEY);
    let curve: Vec<f32> = frames.map(|levels| TIMING_BAND.level(levels)).collect();
    Peak::best(&curve, SPLIT_DISTANCES)
}
