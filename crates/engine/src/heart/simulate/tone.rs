//! The waveform of one short sound: a valve's closing, a gallop or a click.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;

use crate::dsp::{
    butterworth::Butterworth,
    noise::{self, Draw},
};

/// What a short sound is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Timbre {
    /// As through a chest: a tone that falls in pitch, with some noise (`crispness`) for its higher frequencies.
    Thump { crispness: f32 },
    /// As teaching libraries synthesise it: a steady tone with odd harmonics, each `harmonics` times the one before.
    /// A `fall` of 1 rings on exponentially, and one of 2 ends as quickly as it began.
    Burst { harmonics: f32, fall: f32 },
}

impl Timbre {
    /// A sound of about `length` samples with a peak of about 1, loudest at [`PEAK_AT`] of that. A burst rings on beyond it.
    pub fn sound(self, length: usize, hz: f32, rate: u32, rng: &mut Rng) -> Vec<f32> {
        match self {
            Self::Thump { crispness } => thump(length, hz, crispness, rate, rng),
            Self::Burst { harmonics, fall } => burst(length, hz, harmonics, fall, rate),
        }
    }
}

/// How far into a sound its peak comes.
pub const PEAK_AT: f64 = 0.4;
/// No part of a sound lies above this share of the sample rate, which is just below Nyquist.
const HIGHEST_SHARE: f32 = 0.45;

fn thump(length: usize, hz: f32, crispness: f32, rate: u32, rng: &mut Rng) -> Vec<f32> {
    let rattle_hz = (2.0 * hz).min(HIGHEST_SHARE * rate as f32);
    let mut sound = noise::coloured(length, Butterworth::low_pass(2, rattle_hz, rate), rng);
    let mut phase = 0.3 * rng.normal();
    for (i, x) in sound.iter_mut().enumerate() {
        let progress = i as f32 / length as f32;
        // The power moves the peak from the middle to `PEAK_AT`.
        let envelope = (PI * progress.powf(0.75)).sin().powi(2);
        // From a quarter above the pitch to a quarter below.
        let glide = 1.25 - 0.5 * progress;
        phase += TAU * hz * glide / rate as f32;
        *x = envelope * (phase.sin() + crispness * envelope * *x);
    }
    sound
}

fn burst(length: usize, hz: f32, harmonics: f32, fall: f32, rate: u32) -> Vec<f32> {
    /// In lengths: how long after its peak the sound has fallen to 1/e.
    const DECAY: f32 = 0.27;
    /// In lengths. By then the slowest fall has reached -80 dB.
    const RINGS_FOR: usize = 3;
    let peak_at = PEAK_AT as f32;
    let mut sound = Vec::with_capacity(RINGS_FOR * length);
    for i in 0..RINGS_FOR * length {
        let progress = i as f32 / length as f32;
        let envelope = if progress < peak_at {
            (PI / 2.0 * progress / peak_at).sin().powi(2)
        } else {
            (-((progress - peak_at) / DECAY).powf(fall)).exp()
        };
        let phase = TAU * hz * i as f32 / rate as f32;
        let mut wave = phase.sin();
        for (multiple, gain) in [(3.0, harmonics), (5.0, harmonics * harmonics)] {
            if multiple * hz < HIGHEST_SHARE * rate as f32 {
                wave += gain * (multiple * phase).sin();
            }
        }
        sound.push(envelope * wave);
    }
    sound
}
