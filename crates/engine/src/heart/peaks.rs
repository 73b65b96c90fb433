//! Finds short sounds beside S1 and S2: gallops, clicks, snaps and the second part of a split.
//!
//! Beats are laid over each other at the first peak of S1 or S2. Noise averages out, and a sound that keeps its
//! distance from that peak stays.

use std::ops::RangeInclusive;

pub use super::peak_shape::{FRAME_MS, Peak};
use super::{
    State,
    bands::{self, Band, Levels},
    beats::{Beat, rest_level},
    peak_shape::{SPLIT_DISTANCES, VALLEY},
    trace::Trace,
};
use crate::dsp::stats;

pub const BANDS: [Band; 3] = [Band::LOW, Band::MIDDLE, Band::HIGH];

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
            Self::Split => SPLIT_DISTANCES,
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
        let room = match self {
            Self::S4 => (diastole + beat.s1_peak.saturating_sub(trace.frame_at(beat.s1.start_s))).min(beat.s1_peak),
            Self::Click => beat.s2_peak.saturating_sub(beat.s1_peak + 2),
            Self::S3 | Self::Snap | Self::Split => {
                (trace.frame_at(beat.s2.end_s) + diastole).min(trace.levels.len() - 1).saturating_sub(beat.s2_peak)
            }
        };
        room.min(self.distances().end() + VALLEY)
    }
}

/// The beats in which S2 is most plainly split: the best two fifths, which hold those of breathing in.
pub fn plainest_splits<'a>(beats: impl IntoIterator<Item = &'a Beat>) -> Vec<Peak> {
    /// What a second part loses in merit for each decibel that it is quieter than the first.
    const FAINTNESS_PENALTY: f32 = 0.5;
    let merit = |peak: &Peak| peak.prominence() + FAINTNESS_PENALTY * peak.against_anchor.min(0.0);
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
        let peaks = curves.each_ref().map(|curve| Peak::best(curve, place.distances()));
        let best = stats::argmax(&peaks.map(|peak| peak.prominence()));
        let distance = peaks[best].distance;
        let at_best = if distance == 0 { peaks } else { curves.each_ref().map(|curve| Peak::at(curve, distance)) };
        Self { quietest: curves.each_ref().map(|curve| quietest_level(curve)), curves, peaks, best, at_best }
    }

    pub fn peak(&self) -> &Peak {
        &self.peaks[self.best]
    }

    /// How far one beat's level at the peak stands above its level to either side.
    pub fn height_in(&self, beat: &Beat, place: Place, trace: &Trace) -> f32 {
        let distance = self.peak().distance;
        let band = BANDS[self.best];
        let last = trace.levels.len() - 1;
        let level = |distance: usize| band.level(&trace.levels[place.frame(beat, distance).min(last)]);
        // In one beat the peak may be a frame off, so each level is taken from more than one frame.
        let top = level(distance).max(level(distance + 1)).max(level(distance.saturating_sub(1)));
        let inner = level(distance.saturating_sub(2)).min(level(distance.saturating_sub(4)));
        let outer = level(distance + 3).min(level(distance + 5));
        top - inner.max(outer)
    }
}

/// The lowest mean of three frames in a row, and at most 0.
fn quietest_level(curve: &[f32]) -> f32 {
    curve.windows(3).map(|three| (three[0] + three[1] + three[2]) / 3.0).fold(0.0, f32::min)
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
