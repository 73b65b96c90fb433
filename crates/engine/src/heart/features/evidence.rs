//! Cuts a recording into segments and averages the beats of each.

use std::{
    array::from_fn,
    cell::{Cell, OnceCell},
};

use strum::EnumCount;

use super::Scope;
use crate::{
    dsp::stats,
    heart::{
        Interval, RATE,
        bands::{self, Levels},
        beats::{self, Beat, Earliness, Profile, rest_level},
        peaks::{Place, Sighting},
        trace::Trace,
    },
};

/// Beats within this of a segment are nearby.
pub const NEARBY_S: f64 = 9.0;
/// A beat is left out if its clarity is under this share of that of the clear beats, which lie at `CLEAR_QUANTILE`.
const LEAST_CLARITY_SHARE: f32 = 0.6;
const CLEAR_QUANTILE: f32 = 0.8;

/// A set of beats and their typical profile.
pub struct Summary<'a> {
    pub trace: &'a Trace,
    pub time: Interval,
    pub beats: Vec<&'a Beat>,
    /// Relative to each beat's own diastole, so that a change of pressure between beats cancels.
    pub profile: Profile,
    sightings: [OnceCell<Sighting>; Place::ALL.len()],
}

impl<'a> Summary<'a> {
    fn new(trace: &'a Trace, time: Interval, all: &'a [Beat]) -> Self {
        let overlapping = &all[time.select(all, Beat::time)];
        let mut beats: Vec<&Beat> = overlapping.iter().filter(|beat| time.contains(beat.systole().centre())).collect();
        if beats.is_empty() {
            beats.extend(overlapping);
        }
        // Beats in a noisy stretch would only blur the clear ones.
        let least = LEAST_CLARITY_SHARE * stats::quantile_of(beats.iter().map(|beat| beat.clarity()), CLEAR_QUANTILE);
        beats.retain(|beat| beat.clarity() >= least);
        let profile = typical_profile(&beats);
        Self { trace, time, beats, profile, sightings: Default::default() }
    }

    pub fn sighting(&self, place: Place) -> &Sighting {
        self.sightings[place as usize].get_or_init(|| Sighting::of(self.trace, &self.beats, place))
    }

    /// `measure` of each beat.
    pub fn each(&self, measure: impl Fn(&Beat) -> f32) -> Vec<f32> {
        self.beats.iter().map(|beat| measure(beat)).collect()
    }

    /// The midmean of `measure` over the beats.
    pub fn typical(&self, measure: impl Fn(&Beat) -> f32) -> f32 {
        stats::midmean(&mut self.each(measure))
    }

    pub fn cycles(&self) -> Vec<f32> {
        self.beats.iter().filter_map(|beat| beat.cycle_s).collect()
    }
}

/// The midmean of the beats' profiles, each against its own diastole.
fn typical_profile(beats: &[&Beat]) -> Profile {
    let rests: Vec<Levels> = beats.iter().map(|beat| rest_level(&beat.profile)).collect();
    let mut relative: Vec<Levels> = Vec::with_capacity(beats.len());
    from_fn(|slot| {
        relative.clear();
        for (beat, rest) in beats.iter().zip(&rests) {
            relative.push(from_fn(|band| beat.profile[slot][band] - rest[band]));
        }
        midmeans(&mut relative)
    })
}

/// [`stats::midmean`] of every band at once, by a branch-free sort that vectorises across the bands.
fn midmeans(rows: &mut [Levels]) -> Levels {
    for sorted in 1..rows.len() {
        let mut rising = rows[sorted];
        for row in &mut rows[..sorted] {
            let low: Levels = from_fn(|b| if row[b] < rising[b] { row[b] } else { rising[b] });
            rising = from_fn(|b| if row[b] > rising[b] { row[b] } else { rising[b] });
            *row = low;
        }
        rows[sorted] = rising;
    }
    let trim = (rows.len() + 1) / 4;
    let middle = &rows[trim..rows.len() - trim];
    middle.iter().fold([0.0; bands::COUNT], |mean, row| from_fn(|b| mean[b] + row[b] / middle.len() as f32))
}

/// All that one segment's features are computed from.
pub struct Evidence<'a> {
    pub time: Interval,
    pub samples: &'a [f32],
    /// Of the whole recording.
    pub beats: &'a [Beat],
    /// The beat in this segment that comes soonest after the one before.
    pub earliest: Option<Earliness>,
    /// The longest interval that ends in this segment, against the usual one.
    pub longest_pause: f32,
    segment: Summary<'a>,
    nearby: Summary<'a>,
    sets: [OnceCell<Vec<f32>>; Set::COUNT],
    /// For each feature, its value, or NaN until it is asked for.
    pub(super) known: Vec<Cell<f32>>,
}

/// Features that are computed together.
#[derive(Clone, Copy, EnumCount)]
pub enum Set {
    Classic,
    Audio,
    Intervals,
    FineSpectrum,
    Irregularity,
    Waveform,
}

impl<'a> Evidence<'a> {
    pub fn summary(&self, scope: Scope) -> &Summary<'a> {
        match scope {
            Scope::Segment => &self.segment,
            Scope::Nearby => &self.nearby,
        }
    }

    /// The values of `set`, which `compute` gives the first time.
    pub(super) fn set(&self, set: Set, compute: fn(&Evidence) -> Vec<f32>) -> &[f32] {
        self.sets[set as usize].get_or_init(|| compute(self))
    }

    pub fn has_beats(&self) -> bool {
        !self.segment.beats.is_empty()
    }
}

/// Segments follow each other from the start of the `sound`. A remainder under half a segment joins the last one.
pub fn segment_times(sound: Interval, segment_s: f64) -> Vec<Interval> {
    let count = ((sound.length() / segment_s).round() as usize).max(1);
    let mut times = Vec::new();
    for index in 0..count {
        let start_s = sound.start_s + index as f64 * segment_s;
        let end_s = if index + 1 == count { sound.end_s } else { start_s + segment_s };
        times.push(Interval::new(start_s, end_s));
    }
    times
}

/// The evidence at each of `times`.
pub fn gather<'a>(
    samples: &'a [f32],
    trace: &'a Trace,
    beats: &'a [Beat],
    times: Vec<Interval>,
) -> impl Iterator<Item = Evidence<'a>> {
    let earliness = beats::earliness(beats);
    times.into_iter().map(move |time| {
        let timings = &earliness[time.select(&earliness, |early| onset(&beats[early.beat]))];
        let nearby = time.widened(NEARBY_S).within(trace.continuity.take_at(time.centre())).unwrap_or(time);
        Evidence {
            time,
            samples: &samples[time.indices(RATE, samples.len())],
            beats,
            earliest: timings.iter().min_by(|a, b| a.before.total_cmp(&b.before)).copied(),
            longest_pause: timings.iter().map(|early| early.before).fold(1.0, f32::max),
            segment: Summary::new(trace, time, beats),
            nearby: Summary::new(trace, nearby, beats),
            sets: Default::default(),
            known: vec![Cell::new(f32::NAN); super::ALL.len()],
        }
    })
}

/// The instant at which `beat` starts.
fn onset(beat: &Beat) -> Interval {
    Interval::new(beat.s1.start_s, beat.s1.start_s + 1e-6)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vectorised_midmean_equals_the_plain_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 0..20 {
            let rows: Vec<Levels> = (0..count).map(|_| from_fn(|_| rng.f32())).collect();
            for (band, fast) in midmeans(&mut rows.clone()).into_iter().enumerate() {
                let mut column: Vec<f32> = rows.iter().map(|row| row[band]).collect();
                assert!((fast - stats::midmean(&mut column)).abs() < 1e-6);
            }
        }
    }
}
