//! A murmur's timing, shape, pitch and loudness.
//!
//! The words come from small rules fitted to CirCor's descriptors by `scripts/descriptors.py`. CirCor has
//! almost no diastolic murmurs, so those get measurements only.

use std::array::from_fn;

use crate::{
    dsp::{butterworth::Butterworth, music, power_db, spectrum::Periodogram, stats},
    heart::{
        Interval, RATE, State,
        analysis::Analysis,
        bands::{self, Band, Levels},
        beats::{Beat, DIASTOLE_SLOT, PARTS, S1_SLOT, S2_SLOT, SYSTOLE_SLOT},
    },
};

const MOST_BEATS: usize = 200;

#[derive(Clone, Debug)]
pub struct Description {
    pub phase: State,
    /// The level in each fifth of the phase above the quiet of the other phase.
    pub contour_db: [f32; PARTS],
    /// Where it lies within 10 dB of its peak, as fractions of the phase.
    pub extent: [f64; 2],
    /// The bands in which it stands out most.
    pub band_hz: [f32; 2],
    /// The centre of the power that it adds.
    pub pitch_hz: f32,
    /// How far it stands above the quiet at 250-800 Hz.
    pub treble_db: f32,
    pub against_s1_db: f32,
    pub against_s2_db: f32,
    /// Relative to full scale, to compare the sites of one exam.
    pub level_db: f32,
}

impl Description {
    fn is_systolic(&self) -> bool {
        self.phase == State::Systole
    }

    /// Late against early in the phase.
    pub fn slope_db(&self) -> f32 {
        self.contour_db[3] - self.contour_db[0]
    }

    /// The middle against the two ends.
    pub fn arch_db(&self) -> f32 {
        self.contour_db[2] - (self.contour_db[0] + self.contour_db[4]) / 2.0
    }

    /// The word for a falling, arched, rising or level contour, with the limits of the first three.
    fn by_contour(
        &self,
        words: [&'static str; 4],
        [falling_db, arched_db, rising_db]: [f32; 3],
    ) -> Option<&'static str> {
        let cases = [self.slope_db() < falling_db, self.arch_db() > arched_db, self.slope_db() > rising_db];
        self.is_systolic().then(|| words[cases.iter().position(|&holds| holds).unwrap_or(3)])
    }

    pub fn timing(&self) -> Option<&'static str> {
        self.by_contour(["early systolic", "mid-systolic", "late systolic", "holosystolic"], [-5.0, 7.0, 9.0])
    }

    pub fn shape(&self) -> Option<&'static str> {
        self.by_contour(["decrescendo", "diamond", "crescendo", "plateau"], [-8.0, 2.0, 9.0])
    }

    pub fn pitch(&self) -> Option<&'static str> {
        self.is_systolic().then_some(match self.treble_db {
            ..6.0 => "low",
            ..=11.0 => "medium",
            _ => "high",
        })
    }

    pub fn title(&self) -> &'static str {
        if self.is_systolic() { "Systolic murmur" } else { "Diastolic murmur" }
    }

    /// A few words, for a list.
    pub fn brief(&self) -> String {
        let timing = self.timing().unwrap_or("diastolic");
        [
            Some(timing.to_owned()),
            self.shape().map(String::from),
            Some(self.pitch().map_or(format!("{:.0} Hz", self.pitch_hz), |pitch| format!("{pitch} pitch"))),
        ]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(", ")
    }

    /// Names and values, for a table: the word where there is one, and always the measurement.
    pub fn rows(&self) -> Vec<(&'static str, String)> {
        let worded = |word: Option<&str>, measured: String| {
            word.map_or(measured.clone(), |word| format!("{}; {measured}", crate::text::capitalised(word)))
        };
        let [from, to] = self.extent.map(|fraction| 100.0 * fraction);
        let signed = |db: f32| format!("{:+.0} dB", db.round() + 0.0);
        vec![
            ("Timing", worded(self.timing(), format!("{from:.0} to {to:.0} % of {}", self.phase.name()))),
            ("Shape", worded(self.shape(), format!("{} from early to late", signed(self.slope_db())))),
            (
                "Pitch",
                worded(
                    self.pitch(),
                    format!("most power near {:.0} Hz, {} above 250 Hz", self.pitch_hz, signed(self.treble_db)),
                ),
            ),
            (
                "Loudness",
                format!("{} against S1, {} against S2", signed(self.against_s1_db), signed(self.against_s2_db)),
            ),
        ]
    }
}

/// One for each murmur in the list of findings.
pub fn describe(samples: &[f32], analysis: &Analysis) -> Vec<Description> {
    let beats = analysis.clear_beats(MOST_BEATS);
    if beats.is_empty() {
        return Vec::new();
    }
    let mut phases: Vec<State> = analysis.verdict.heard.iter().filter_map(|heard| heard.sign.murmur_phase()).collect();
    phases.sort();
    phases.into_iter().map(|phase| measure(samples, &beats, phase)).collect()
}

fn measure(samples: &[f32], beats: &[&Beat], phase: State) -> Description {
    let (own, other, other_phase) = if phase == State::Systole {
        (SYSTOLE_SLOT, DIASTOLE_SLOT, State::Diastole)
    } else {
        (DIASTOLE_SLOT, SYSTOLE_SLOT, State::Systole)
    };
    let typical =
        |slot: usize| -> Levels { from_fn(|band| stats::median(beats.iter().map(|beat| beat.profile[slot][band]))) };
    let (parts, others): ([Levels; PARTS], [Levels; PARTS]) =
        (from_fn(|part| typical(own + part)), from_fn(|part| typical(other + part)));
    let quiet: Levels = from_fn(|band| others.iter().chain(&parts).map(|levels| levels[band]).fold(f32::MAX, f32::min));
    let excess: Levels = from_fn(|band| {
        stats::mean(&parts[1..PARTS - 1].iter().map(|levels| levels[band] - quiet[band]).collect::<Vec<_>>())
    });
    let peak_band = stats::argmax(&excess);
    let stands_out = |band: &usize| excess[*band] >= 0.7 * excess[peak_band];
    let band = Band {
        first: (0..=peak_band).rev().take_while(stands_out).last().unwrap_or(peak_band),
        last: (peak_band..bands::COUNT).take_while(stands_out).last().unwrap_or(peak_band),
    };
    let contour_db = parts.map(|levels| band.level(&levels) - band.level(&quiet));
    let top = stats::peak(&contour_db[1..PARTS - 1]);
    let is_audible = |level: &f32| *level >= (top - 10.0).max(0.5 * top);
    let extent = [
        contour_db.iter().position(is_audible).unwrap_or(0),
        contour_db.iter().rposition(is_audible).unwrap_or(PARTS - 1) + 1,
    ];

    let power = |levels: &Levels| power_db(levels[1..].iter().map(|db| 10f32.powf(db / 10.0)).sum());
    let level_db = parts[1..PARTS - 1].iter().map(power).fold(f32::MIN, f32::max);
    let [own_density, other_density] = [phase, other_phase].map(|phase| phase_density(samples, RATE, beats, phase));
    let added = own_density.values.iter().zip(&other_density.values).enumerate();
    let added: Vec<f32> = added
        .map(|(bin, (own, other))| if bin as f32 * own_density.bin_hz < 45.0 { 0.0 } else { (own - other).max(0.0) })
        .collect();
    Description {
        phase,
        contour_db,
        extent: extent.map(|part| part as f64 / PARTS as f64),
        band_hz: band.hz(),
        pitch_hz: music::centroid_and_bandwidth(&added, own_density.bin_hz)[0],
        treble_db: Band::HIGH.level(&excess),
        against_s1_db: level_db - power(&typical(S1_SLOT)),
        against_s2_db: level_db - power(&typical(S2_SLOT)),
        level_db,
    }
}

pub struct Density {
    pub values: Vec<f32>,
    pub bin_hz: f32,
}

/// The median power spectral density of one phase over `beats`, without the edges that S1 and S2 spill into.
pub fn phase_density(samples: &[f32], rate: u32, beats: &[&Beat], phase: State) -> Density {
    let length = (rate as usize / 8).next_power_of_two();
    let of_beat = |beat: &&Beat| {
        let inner: Interval = beat.phase(phase).part(0.1, 0.9);
        // Slow drift would leak through so short a window.
        let range = inner.widened(0.05).indices(rate, samples.len());
        let steady = Butterworth::high_pass(2, 15.0, rate).zero_phase(&samples[range.clone()]);
        let sound = &steady[inner.shifted(-(range.start as f64) / f64::from(rate)).indices(rate, steady.len())];
        (sound.len() >= 16).then(|| Periodogram::new(sound.len().min(length), length, rate).welch(sound))
    };
    let each: Vec<Vec<f32>> = beats.iter().filter_map(of_beat).collect();
    Density {
        values: (0..=length / 2).map(|bin| stats::median(each.iter().map(|density| density[bin]))).collect(),
        bin_hz: rate as f32 / length as f32,
    }
}
