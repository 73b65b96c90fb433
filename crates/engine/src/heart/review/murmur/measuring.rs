//! Measures a murmur on the clear beats of a recording.

use std::{array::from_fn, ops::Range};

use super::Description;
use crate::{
    dsp::{audio_descriptors, butterworth::Butterworth, power_db, spectrum::Periodogram, stats},
    heart::{
        RATE, State,
        analysis::Analysis,
        bands::{self, Band, Levels},
        beats::{Beat, DIASTOLE_SLOT, PARTS, S1_SLOT, S2_SLOT, SYSTOLE_SLOT},
        verdict::Certainty,
    },
};

const MOST_BEATS: usize = 200;
/// S1 and S2 spill into the first and last part of a phase. These are the parts between.
const INNER_PARTS: Range<usize> = 1..PARTS - 1;
/// A murmur lasts while it is within this of its peak, and keeps [`LEAST_SHARE`] of its height above the quiet.
const MOST_DROP_DB: f32 = 6.0;
const LEAST_SHARE: f32 = 0.6;
/// A band is part of the murmur if it stands out by this share of what the strongest does.
const BAND_SHARE: f32 = 0.7;
/// The lowest band counts for neither pitch nor loudness. This is where it ends.
const LOWEST_PITCH_HZ: f32 = bands::EDGES_HZ[1];

/// One for each murmur in the list of findings.
pub fn describe(samples: &[f32], analysis: &Analysis) -> Vec<Description> {
    let beats = analysis.clear_beats(MOST_BEATS);
    if beats.is_empty() {
        return Vec::new();
    }
    let mut murmurs = Vec::new();
    for heard in analysis.verdict.heard() {
        if let Some(phase) = heard.finding.murmur_phase() {
            murmurs.push(measure(samples, &beats, phase, heard.certainty));
        }
    }
    murmurs.sort_by_key(|murmur| murmur.phase);
    murmurs
}

fn measure(samples: &[f32], beats: &[&Beat], phase: State, certainty: Certainty) -> Description {
    let other_phase = if phase == State::Systole { State::Diastole } else { State::Systole };
    let parts = typical_parts(beats, phase);
    let others = typical_parts(beats, other_phase);
    let quiet: Levels = from_fn(|band| others.iter().chain(&parts).map(|levels| levels[band]).fold(f32::MAX, f32::min));
    let excess: Levels = from_fn(|band| {
        let above_quiet: Vec<f32> = parts[INNER_PARTS].iter().map(|levels| levels[band] - quiet[band]).collect();
        stats::mean(&above_quiet)
    });
    let band = strongest_bands(&excess);
    let contour_db = parts.map(|levels| band.level(&levels) - band.level(&quiet));
    let level_db = parts[INNER_PARTS].iter().map(total_db).fold(f32::MIN, f32::max);
    Description {
        phase,
        certainty,
        contour_db,
        extent: extent(&contour_db),
        band_hz: band.hz(),
        pitch_hz: added_pitch_hz(samples, beats, phase, other_phase),
        treble_db: Band::HIGH.level(&excess),
        against_s1_db: level_db - total_db(&typical_levels(beats, S1_SLOT)),
        against_s2_db: level_db - total_db(&typical_levels(beats, S2_SLOT)),
        level_db,
    }
}

/// The median of one slot of the beats' profiles.
fn typical_levels(beats: &[&Beat], slot: usize) -> Levels {
    from_fn(|band| stats::median(beats.iter().map(|beat| beat.profile[slot][band])))
}

/// `phase` is systole or diastole.
fn typical_parts(beats: &[&Beat], phase: State) -> [Levels; PARTS] {
    let first_slot = if phase == State::Systole { SYSTOLE_SLOT } else { DIASTOLE_SLOT };
    from_fn(|part| typical_levels(beats, first_slot + part))
}

/// The power of all bands but the lowest.
fn total_db(levels: &Levels) -> f32 {
    power_db(levels[1..].iter().map(|db| 10f32.powf(db / 10.0)).sum())
}

/// The run of bands around the one that stands out most.
fn strongest_bands(excess: &Levels) -> Band {
    let peak = stats::argmax(excess);
    let stands_out = |band: &usize| excess[*band] >= BAND_SHARE * excess[peak];
    Band {
        first: (0..=peak).rev().take_while(stands_out).last().unwrap_or(peak),
        last: (peak..bands::COUNT).take_while(stands_out).last().unwrap_or(peak),
    }
}

/// The run of parts around the loudest in which the murmur lasts, as fractions of the phase.
pub(super) fn extent(contour_db: &[f32; PARTS]) -> [f64; 2] {
    let peak = INNER_PARTS.start + stats::argmax(&contour_db[INNER_PARTS]);
    let least_db = (contour_db[peak] - MOST_DROP_DB).max(LEAST_SHARE * contour_db[peak]);
    let lasts = |part: &usize| contour_db[*part] >= least_db;
    let first = (0..peak).rev().take_while(lasts).last().unwrap_or(peak);
    let last = (peak + 1..PARTS).take_while(lasts).last().unwrap_or(peak);
    [first, last + 1].map(|part| part as f64 / PARTS as f64)
}

/// The centre of the power that `phase` has and `other_phase` has not.
fn added_pitch_hz(samples: &[f32], beats: &[&Beat], phase: State, other_phase: State) -> f32 {
    let Density { values: own, bin_hz } = phase_density(samples, RATE, beats, phase);
    let other = phase_density(samples, RATE, beats, other_phase).values;
    let mut added = vec![0.0; own.len()];
    for (bin, power) in added.iter_mut().enumerate() {
        if bin as f32 * bin_hz >= LOWEST_PITCH_HZ {
            *power = (own[bin] - other[bin]).max(0.0);
        }
    }
    let [centroid_hz, _] = audio_descriptors::centroid_and_bandwidth(&added, bin_hz);
    centroid_hz
}

/// A power spectral density, from 0 Hz up.
pub struct Density {
    pub values: Vec<f32>,
    pub bin_hz: f32,
}

/// The median power spectral density of one phase over `beats`, without the edges that S1 and S2 spill into.
pub fn phase_density(samples: &[f32], rate: u32, beats: &[&Beat], phase: State) -> Density {
    /// A phase with fewer samples than this is left out.
    const FEWEST_SAMPLES: usize = 16;
    /// The bins are no wider than this.
    const WIDEST_BIN_HZ: usize = 8;
    let length = (rate as usize / WIDEST_BIN_HZ).next_power_of_two();
    let mut densities = Vec::new();
    for beat in beats {
        let sound = inner_sound(samples, rate, beat, phase);
        if sound.len() >= FEWEST_SAMPLES {
            densities.push(Periodogram::new(sound.len().min(length), length, rate).welch(&sound));
        }
    }
    Density {
        values: (0..=length / 2).map(|bin| stats::median(densities.iter().map(|density| density[bin]))).collect(),
        bin_hz: rate as f32 / length as f32,
    }
}

/// One phase without its first and last tenth, and without slow drift, which would leak through so short a window.
fn inner_sound(samples: &[f32], rate: u32, beat: &Beat, phase: State) -> Vec<f32> {
    const DRIFT_HZ: f32 = 15.0;
    /// The filter gets this much more to either side.
    const MARGIN_S: f64 = 0.05;
    let inner = beat.phase(phase).part(0.1, 0.9);
    let range = inner.widened(MARGIN_S).indices(rate, samples.len());
    let start_s = range.start as f64 / f64::from(rate);
    let steady = Butterworth::high_pass(2, DRIFT_HZ, rate).zero_phase(&samples[range]);
    steady[inner.shifted(-start_s).indices(rate, steady.len())].to_vec()
}
