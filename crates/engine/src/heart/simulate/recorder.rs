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
    let playing = playing(clip, db_to_gain(rng.between(-42.0, -18.0)));
    let order = rng.usize(1..=2);
    let lowest_hz = rng.log_between(70.0, 220.0);
    Butterworth::high_pass(order, lowest_hz, clip.rate).run(&mut clip.samples);
    let loudness = clip.loudness();

    let length = clip.samples.len();
    let hiss_hz = rng.log_between(100.0, 500.0);
    let hiss = noise::coloured(length, Butterworth::high_pass(1, hiss_hz, clip.rate), rng);
    let hiss_db = rng.between(-24.0, -2.0);
    for ((x, hiss), playing) in clip.samples.iter_mut().zip(hiss).zip(playing) {
        *x += loudness * db_to_gain(hiss_db) * playing * hiss;
    }
    add_rumble(clip, loudness, rng);
    add_knocks(clip, loudness, rng);
    let floor = noise::white(length, rng);
    let floor_db = hiss_db - rng.between(8.0, 25.0);
    noise::mix(&mut clip.samples, &floor, loudness * db_to_gain(floor_db));
}

/// Low noise whose level changes six times a second.
fn add_rumble(clip: &mut Clip, loudness: f32, rng: &mut Rng) {
    let order = rng.usize(3..=4);
    let highest_hz = rng.between(45.0, 95.0);
    let mut rumble = noise::coloured(clip.samples.len(), Butterworth::low_pass(order, highest_hz, clip.rate), rng);
    let depth_db = rng.between(1.0, 5.0);
    other_sounds::swell(&mut rumble, clip.rate as usize / 6, depth_db, rng);
    let level_db = rng.between(-14.0, 8.0);
    noise::mix(&mut clip.samples, &rumble, loudness * db_to_gain(level_db));
}

/// Up to one a second.
fn add_knocks(clip: &mut Clip, loudness: f32, rng: &mut Rng) {
    let clip_s = clip.time().length();
    let count = (rng.f64() * clip_s) as usize;
    for _ in 0..count {
        let length_s = f64::from(rng.between(0.02, 0.08));
        let time = Interval::new(0.0, length_s).shifted(rng.f64() * clip_s);
        let gain = loudness * db_to_gain(rng.between(-6.0, 14.0));
        let hz = rng.log_between(40.0, 110.0);
        clip.add_sound(time, Timbre::Thump { crispness: 0.5 }, hz, gain, rng);
    }
}

/// For each sample, from 0 to 1: whether the sound is above `threshold` of the heart sounds' level.
fn playing(clip: &Clip, threshold: f32) -> Vec<f32> {
    const BLOCKS_PER_SECOND: usize = 80;
    const SMOOTHING_HZ: f32 = 40.0;
    let least = (threshold * clip.loudness()).max(1e-12);
    let block = clip.rate as usize / BLOCKS_PER_SECOND;
    let mut gate = Vec::with_capacity(clip.samples.len());
    for samples in clip.samples.chunks(block) {
        let power = (stats::rms(samples) / least).powi(4);
        gate.resize(gate.len() + samples.len(), power / (1.0 + power));
    }
    Butterworth::low_pass(1, SMOOTHING_HZ, clip.rate).zero_phase(&gate)
}

fn filter(clip: &mut Clip, [low_hz, high_hz]: [f32; 2], rng: &mut Rng) {
    let steepness = rng.usize(2..=6);
    clip.samples = Butterworth::band_pass(steepness, [low_hz, high_hz], clip.rate).zero_phase(&clip.samples);
    // The converter's own noise comes after the filter.
    let floor = clip.loudness() * db_to_gain(rng.between(-95.0, -52.0));
    let hiss = noise::white(clip.samples.len(), rng);
    noise::mix(&mut clip.samples, &hiss, floor);
}
