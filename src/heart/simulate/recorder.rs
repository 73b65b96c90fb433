//! What lies between a heart and the file.

use fastrand::Rng;

use super::{Clip, Timbre, other_sounds};
use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
        stats,
    },
    heart::Interval,
};

/// The path that the sound takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Recorder {
    Faithful,
    /// A manikin: a small loudspeaker that has no bass and hisses while it plays, in a body that rumbles and knocks.
    Loudspeaker,
    /// A device that keeps only this band.
    Filter([f32; 2]),
}

impl Recorder {
    pub fn apply(self, clip: &mut Clip, rng: &mut Rng) {
        match self {
            Self::Faithful => {}
            Self::Loudspeaker => play_through_loudspeaker(clip, rng),
            Self::Filter(band_hz) => filter(clip, band_hz, rng),
        }
    }
}

fn play_through_loudspeaker(clip: &mut Clip, rng: &mut Rng) {
    let rate = clip.rate;
    let length = clip.samples.len();
    let playing = playing(clip, db_to_gain(rng.between(-42.0, -18.0)));
    Butterworth::high_pass(rng.usize(1..=2), rng.log_between(70.0, 220.0), rate).run(&mut clip.samples);
    let loudness = clip.loudness();

    let hiss = noise::coloured(length, Butterworth::high_pass(1, rng.log_between(100.0, 500.0), rate), rng);
    let hiss_db = rng.between(-24.0, -2.0);
    for ((x, hiss), playing) in clip.samples.iter_mut().zip(hiss).zip(playing) {
        *x += loudness * db_to_gain(hiss_db) * playing * hiss;
    }

    let mut rumble =
        noise::coloured(length, Butterworth::low_pass(rng.usize(3..=4), rng.between(45.0, 95.0), rate), rng);
    other_sounds::swell(&mut rumble, rate as usize / 6, rng.between(1.0, 5.0), rng);
    noise::mix(&mut clip.samples, &rumble, loudness * db_to_gain(rng.between(-14.0, 8.0)));
    for _ in 0..(rng.f64() * clip.time().length()) as usize {
        let knock = Interval::new(0.0, rng.between(0.02, 0.08).into()).shifted(rng.f64() * clip.time().length());
        let gain = loudness * db_to_gain(rng.between(-6.0, 14.0));
        clip.add_sound(knock, Timbre::Thump { crispness: 0.5 }, rng.log_between(40.0, 110.0), gain, rng);
    }
    noise::mix(&mut clip.samples, &noise::white(length, rng), loudness * db_to_gain(hiss_db - rng.between(8.0, 25.0)));
}

/// For each sample, from 0 to 1: whether the sound is above `threshold` of the heart sounds' level.
fn playing(clip: &Clip, threshold: f32) -> Vec<f32> {
    let least = (threshold * clip.loudness()).max(1e-12);
    let block = clip.rate as usize / 80;
    let mut gate = Vec::with_capacity(clip.samples.len());
    for samples in clip.samples.chunks(block) {
        let power = (stats::rms(samples) / least).powi(4);
        gate.resize(gate.len() + samples.len(), power / (1.0 + power));
    }
    Butterworth::low_pass(1, 40.0, clip.rate).zero_phase(&gate)
}

fn filter(clip: &mut Clip, [low_hz, high_hz]: [f32; 2], rng: &mut Rng) {
    let steepness = rng.usize(2..=6);
    clip.samples = Butterworth::band_pass(steepness, [low_hz, high_hz], clip.rate).zero_phase(&clip.samples);
    // The converter's own noise comes after the filter.
    let floor = clip.loudness() * db_to_gain(rng.between(-95.0, -52.0));
    let hiss = noise::white(clip.samples.len(), rng);
    noise::mix(&mut clip.samples, &hiss, floor);
}
