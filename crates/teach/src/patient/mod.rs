//! The virtual patient: a simulated heart whose parts are kept apart, so that each can be placed on the chest and muted.

mod beats;
mod condition;
mod sources;
pub mod stethoscope;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

pub use self::{
    beats::Beat,
    condition::Condition,
    sources::Part,
    stethoscope::{ChestPiece, Stethoscope},
};
use self::{
    sources::{Moment, SoundSource, Waveform},
    stethoscope::Reach,
};
pub use crate::heart::review::listening::RATE;
use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
    },
    heart::{
        Interval,
        simulate::{PEAK_AT, Timbre, ecg},
    },
};

/// What must be said wherever it is shown.
pub const CAVEAT: &str = "Simulated, and not reviewed by a clinician.";

/// How the patient breathes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Breathing {
    /// After breathing out.
    Held,
    Quiet,
    Deep,
}

impl Breathing {
    pub const ALL: [Self; 3] = [Self::Held, Self::Quiet, Self::Deep];

    pub fn name(self) -> &'static str {
        match self {
            Self::Held => "Held",
            Self::Quiet => "Quiet",
            Self::Deep => "Deep",
        }
    }

    pub fn depth(self) -> f64 {
        match self {
            Self::Held => 0.0,
            Self::Quiet => 0.75,
            Self::Deep => 1.0,
        }
    }
}

/// Everything that decides a virtual patient's sounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patient {
    pub condition: Condition,
    pub bpm: f32,
    pub breathing: Breathing,
    /// 0 is the textbook case. Any other varies the pitches, levels and gaps within their usual ranges.
    pub seed: u64,
    /// A part of the condition that this patient lacks.
    pub without: Option<Part>,
}

/// Draws what differs from patient to patient.
struct Variation(Option<Rng>);

impl Variation {
    fn within(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.as_mut().map_or(0.5, Rng::f64)
    }
}

/// One part through a whole loop.
pub struct Track {
    pub part: Part,
    /// When it sounds. The last may run past the end of the loop, and on from its start.
    pub times: Vec<Interval>,
    samples: Vec<f32>,
    reach: Reach,
}

/// A patient's sounds and ECG through a loop of about 12 s, at [`RATE`].
pub struct Heart {
    pub beats: Vec<Beat>,
    pub tracks: Vec<Track>,
    /// In millivolts.
    pub ecg: Vec<f32>,
    breathing: Breathing,
    room_noise: Vec<f32>,
}

impl Patient {
    pub const BPM: std::ops::RangeInclusive<f32> = 45.0..=140.0;

    pub fn textbook(condition: Condition) -> Self {
        Self { condition, bpm: 66.0, breathing: Breathing::Quiet, seed: 0, without: None }
    }

    pub fn heart(&self) -> Heart {
        const ROOM_DB: f32 = -46.0;
        let mut variation = Variation((self.seed != 0).then(|| noise::stream(self.seed, 0)));
        let pitch = variation.within(0.86, 1.14) as f32;
        let mut rng = noise::stream(self.seed, 1);
        let (beats, length_s) = beats::lay_out(self, sources::split_s(self.condition, &mut variation), &mut rng);
        let length = (length_s * f64::from(RATE)) as usize;
        let mut tracks = Vec::new();
        for mut source in sources::of(self.condition, &mut variation) {
            source.level_db += variation.within(-2.0, 2.0) as f32;
            if self.without != Some(source.part) {
                tracks.push(Track::of(&source, pitch, &beats, length, &mut rng));
            }
        }
        if self.breathing != Breathing::Held {
            tracks.push(Track::of_breath(self.breathing, length, &mut rng));
        }
        let rumble = noise::coloured(length, Butterworth::low_pass(1, 120.0, RATE), &mut rng);
        Heart {
            ecg: ecg::render(&beats.iter().map(Beat::excitation).collect::<Vec<_>>(), length, RATE, &mut rng),
            room_noise: rumble.iter().map(|x| db_to_gain(ROOM_DB) * x).collect(),
            breathing: self.breathing,
            beats,
            tracks,
        }
    }
}

impl Heart {
    pub fn length_s(&self) -> f64 {
        self.room_noise.len() as f64 / f64::from(RATE)
    }

    /// How full the lungs are, from 0 to 1.
    pub fn inhaled(&self, time_s: f64) -> f64 {
        self.breathing.depth() * beats::inhaled(time_s / self.length_s())
    }

    /// The beat that shows the condition best: an early one, or else that with the widest split.
    pub fn telling_beat(&self) -> usize {
        let early = self.beats.iter().position(|beat| beat.origin == ecg::Origin::Ventricle);
        let split_s = |index: &usize| self.beats[*index].p2_s - self.beats[*index].a2_s;
        // The first and last beats reach across the seam.
        let inner = (1..self.beats.len() - 1).rev();
        early.or(inner.max_by(|a, b| split_s(a).total_cmp(&split_s(b)))).unwrap_or(0)
    }
}

fn index_of(time_s: f64) -> usize {
    (time_s * f64::from(RATE)) as usize
}

impl Track {
    fn of(source: &SoundSource, pitch: f32, beats: &[Beat], length: usize, rng: &mut Rng) -> Self {
        /// The deviation of a part's level from beat to beat.
        const SCATTER_DB: f32 = 0.7;
        let mut track = Self { part: source.part, times: Vec::new(), samples: vec![0.0; length], reach: source.reach };
        let turbulence = match source.shape {
            Waveform::Turbulence { band_hz, .. } => {
                noise::coloured(length, Butterworth::band_pass(2, band_hz.map(|hz| pitch * hz), RATE), rng)
            }
            Waveform::Thump { .. } => Vec::new(),
        };
        for beat in beats {
            let own_db = if source.part == Part::S1 { beat.s1_db } else { 0.0 };
            let gain = db_to_gain(source.level_db + own_db + SCATTER_DB * rng.normal());
            match &source.shape {
                &Waveform::Thump { at, length_s, hz, crispness } => {
                    let sound = Timbre::Thump { crispness }.sound(index_of(length_s), pitch * hz, RATE, rng);
                    track.add(beat.time_of(at) - PEAK_AT * length_s, &sound, gain);
                }
                Waveform::Turbulence { contour, .. } => {
                    let start_s = beat.time_of(contour[0].0);
                    let loudness = follow(contour, beat);
                    let noise = turbulence.iter().cycle().skip(index_of(start_s));
                    track.add(
                        start_s,
                        &loudness.iter().zip(noise).map(|(level, x)| level * x).collect::<Vec<_>>(),
                        gain,
                    );
                }
            }
        }
        track
    }

    fn add(&mut self, start_s: f64, sound: &[f32], gain: f32) {
        let length = self.samples.len();
        for (index, x) in (index_of(start_s)..).zip(sound) {
            self.samples[index % length] += gain * x;
        }
        self.times.push(Interval::new(start_s, start_s + sound.len() as f64 / f64::from(RATE)));
    }

    fn of_breath(breathing: Breathing, length: usize, rng: &mut Rng) -> Self {
        /// Breathing out is this much quieter.
        const OUT_GAIN: f32 = 0.4;
        let gain = db_to_gain(if breathing == Breathing::Deep { -26.0 } else { -37.0 });
        let mut samples = noise::coloured(length, Butterworth::band_pass(2, [140.0, 480.0], RATE), rng);
        for (index, x) in samples.iter_mut().enumerate() {
            let flow = beats::airflow(index as f64 / length as f64) as f32;
            *x *= gain * flow * flow * if flow > 0.0 { 1.0 } else { OUT_GAIN };
        }
        Self { part: Part::Breath, times: Vec::new(), samples, reach: Reach::EVERYWHERE }
    }
}

/// The loudness at each sample. In a short beat, a point that would come before the last one is passed over.
fn follow(contour: &[(Moment, f32)], beat: &Beat) -> Vec<f32> {
    let start = index_of(beat.time_of(contour[0].0));
    let mut levels = Vec::new();
    let mut last = contour[0].1;
    for &(moment, level) in &contour[1..] {
        let steps = index_of(beat.time_of(moment)).saturating_sub(start + levels.len());
        levels.extend((0..steps).map(|step| last + (level - last) * step as f32 / steps as f32));
        if steps > 0 {
            last = level;
        }
    }
    levels
}
