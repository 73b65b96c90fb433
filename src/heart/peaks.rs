//! Finds short sounds beside S1 and S2: gallops, clicks, snaps and the second part of a split.
//!
//! Beats are laid over each other at the first peak of S1 or S2. Noise averages out, and a sound that keeps its
//! distance from that peak stays.

use std::ops::RangeInclusive;

use super::{
    Interval, State,
    bands::{self, Band, Levels},
    beats::{Beat, rest_level},
    trace::Trace,
};
use crate::dsp::stats;

pub const FRAME_MS: f32 = 1000.0 / bands::FRAME_RATE as f32;
pub const BANDS: [Band; 3] = [Band::LOW, Band::MIDDLE, Band::HIGH];
/// High enough to resolve 30 ms, and low enough that every stethoscope has it.
const TIMING_BAND: Band = Band { first: 2, last: 5 };
/// How many frames beyond a peak its valley is looked for.
const VALLEY: usize = 6;

/// Where in the beat a short sound may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    S3,
    S4,
    Click,
    Snap,
    Split,
}

impl Place {
    pub const ALL: [Self; 5] = [Self::S3, Self::S4, Self::Click, Self::Snap, Self::Split];

    /// The sound from which its distance is measured.
    pub fn anchor(self) -> State {
        match self {
            Self::S4 | Self::Click => State::S1,
            Self::S3 | Self::Snap | Self::Split => State::S2,
        }
    }

    pub fn phase(self) -> State {
        match self {
            Self::S3 | Self::S4 | Self::Snap => State::Diastole,
            Self::Click => State::Systole,
            Self::Split => State::S2,
        }
    }

    /// In frames from the anchor's peak.
    fn distances(self) -> RangeInclusive<usize> {
        match self {
            Self::S3 => 10..=22,
            Self::S4 => 6..=17,
            Self::Click => 4..=34,
            Self::Snap => 6..=13,
            Self::Split => 3..=8,
        }
    }

    /// The frame `distance` from the anchor's peak in `beat`.
    pub fn frame(self, beat: &Beat, distance: usize) -> usize {
        match self {
            Self::S4 => beat.s1_peak.saturating_sub(distance),
            Self::Click => beat.s1_peak + distance,
            Self::S3 | Self::Snap | Self::Split => beat.s2_peak + distance,
        }
    }

    /// How many frames from the anchor's peak `beat` has before the next heart sound or the end of the recording.
    fn room(self, beat: &Beat, trace: &Trace) -> usize {
        let diastole = (beat.diastole.length() * f64::from(bands::FRAME_RATE)) as usize;
        match self {
            Self::S4 => (diastole + beat.s1_peak.saturating_sub(trace.frame_at(beat.s1.start_s))).min(beat.s1_peak),
            Self::Click => beat.s2_peak.saturating_sub(beat.s1_peak + 2),
            Self::S3 | Self::Snap | Self::Split => {
                (trace.frame_at(beat.s2.end_s) + diastole).min(trace.levels.len() - 1).saturating_sub(beat.s2_peak)
            }
        }
        .min(self.distances().end() + VALLEY)
    }
}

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

    fn at(curve: &[f32], distance: usize) -> Self {
        let lowest = |part: &[f32]| part.iter().copied().fold(f32::MAX, f32::min);
        let last = curve.len() - 1;
        let level = curve[distance];
        let [before, after] = [curve[distance - 1], curve[(distance + 1).min(last)]];
        // The top of the parabola through three frames.
        let offset = (0.5 * (before - after) / (before - 2.0 * level + after).min(-1e-3)).clamp(-0.5, 0.5);
        Self {
            distance,
            gap_ms: FRAME_MS * (distance as f32 + offset),
            rise: level - lowest(&curve[distance.saturating_sub(2 * VALLEY)..distance]),
            fall: level - lowest(&curve[distance..=(distance + VALLEY).min(last)]),
            sharpness: level - (curve[distance - 3] + curve[(distance + 3).min(last)]) / 2.0,
            against_anchor: level - curve[0].max(curve[1]),
            level,
        }
    }

    fn best(curve: &[f32], place: Place) -> Self {
        let distances = place.distances().take_while(|&distance| distance + 1 < curve.len());
        let is_summit = |&distance: &usize| curve[distance] >= curve[distance - 1].max(curve[distance + 1]);
        let summits = distances.clone().filter(is_summit).map(|distance| Self::at(curve, distance));
        let summit = summits.max_by(|a, b| a.prominence().total_cmp(&b.prominence()));
        // On a plain slope any frame shows that there is no peak.
        summit.or_else(|| distances.last().map(|distance| Self::at(curve, distance))).unwrap_or_default()
    }
}

/// The second part of one beat's S2. Breathing moves it, so it is also measured beat by beat.
pub fn second_part(trace: &Trace, s2_peak: usize) -> Peak {
    let frames = trace.levels[s2_peak..].iter().take(Place::Split.distances().end() + VALLEY);
    Peak::best(&frames.map(|levels| TIMING_BAND.level(levels)).collect::<Vec<_>>(), Place::Split)
}

/// The beats in which S2 is most plainly split: the better half, which holds those of breathing in.
pub fn plainest_splits<'a>(beats: impl IntoIterator<Item = &'a Beat>) -> Vec<Peak> {
    let merit = |peak: &Peak| peak.prominence() + 0.5 * peak.against_anchor.min(0.0);
    let mut splits: Vec<Peak> = beats.into_iter().map(|beat| beat.second_part).collect();
    splits.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    splits.truncate((2 * splits.len()).div_ceil(5));
    splits
}

/// The usual time between the parts of S2, in the beats that show them best.
pub fn split_gap_ms<'a>(beats: impl IntoIterator<Item = &'a Beat>) -> f32 {
    stats::median(plainest_splits(beats).iter().map(|peak| peak.gap_ms))
}

/// What a set of beats has at one place.
#[derive(Clone, Debug)]
pub struct Sighting {
    /// In each of [`BANDS`], the mean level from the anchor outwards, against the middle of diastole.
    pub curves: [Vec<f32>; 3],
    /// The lowest 30 ms of each curve.
    pub quietest: [f32; 3],
    /// The best peak in each of [`BANDS`].
    pub peaks: [Peak; 3],
    /// Index of the band in which the peak stands out most.
    pub best: usize,
    /// Each band at the moment of that peak.
    pub at_best: [Peak; 3],
}

impl Sighting {
    pub fn of(trace: &Trace, beats: &[&Beat], place: Place) -> Self {
        let average = average(trace, beats, place);
        let curves = BANDS.map(|band| average.iter().map(|levels| band.level(levels)).collect::<Vec<f32>>());
        let peaks = [0, 1, 2].map(|band| Peak::best(&curves[band], place));
        let best = stats::argmax(&peaks.map(|peak| peak.prominence()));
        let distance = peaks[best].distance;
        let at_best = if distance == 0 { peaks } else { [0, 1, 2].map(|band| Peak::at(&curves[band], distance)) };
        let lowest =
            |curve: &Vec<f32>| curve.windows(3).map(|three| (three[0] + three[1] + three[2]) / 3.0).fold(0.0, f32::min);
        Self { quietest: curves.each_ref().map(lowest), curves, peaks, best, at_best }
    }

    pub fn peak(&self) -> &Peak {
        &self.peaks[self.best]
    }

    /// How far one beat's level at the peak stands above its level to either side.
    pub fn height_in(&self, beat: &Beat, place: Place, trace: &Trace) -> f32 {
        let distance = self.peak().distance;
        let level = |distance: usize| {
            BANDS[self.best].level(&trace.levels[place.frame(beat, distance).min(trace.levels.len() - 1)])
        };
        let top = level(distance).max(level(distance + 1)).max(level(distance.saturating_sub(1)));
        let inner = level(distance.saturating_sub(2)).min(level(distance.saturating_sub(4)));
        top - inner.max(level(distance + 3).min(level(distance + 5)))
    }
}

/// The mean level from the anchor outwards, against each beat's diastole, as far as half of the beats reach.
fn average(trace: &Trace, beats: &[&Beat], place: Place) -> Vec<Levels> {
    let length = place.distances().end() + VALLEY + 1;
    let mut sums = vec![[0.0; bands::COUNT]; length];
    let mut counts = vec![0; length];
    for beat in beats {
        let rest = rest_level(&beat.profile);
        for distance in 0..=place.room(beat, trace) {
            let levels = &trace.levels[place.frame(beat, distance)];
            for band in 0..bands::COUNT {
                sums[distance][band] += levels[band] - rest[band];
            }
            counts[distance] += 1;
        }
    }
    let reached = sums.iter().zip(counts).take_while(|&(_, count)| count > 0 && 2 * count >= beats.len());
    reached.map(|(sum, count)| sum.map(|level| level / count as f32)).collect()
}
