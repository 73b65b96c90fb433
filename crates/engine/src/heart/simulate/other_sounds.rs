//! Sounds that are not a heart, which a model must never call normal.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;

use super::{Clip, Timbre};
use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
        stats,
    },
    heart::{Interval, RATE},
};

/// Just below Nyquist.
const HIGHEST_HZ: f32 = 950.0;

/// Makes a random sound of one kind, of a given number of samples.
pub type Generator = fn(usize, &mut Rng) -> Vec<f32>;
/// Speech comes twice, because it is the most like a heartbeat.
pub const SOURCES: [Generator; 9] = [steady_noise, gusts, hum, speech, speech, ticking, beeps, knocks, ecg];

/// Any of the sources, over a random noise floor, with an RMS of about 1.
pub fn any(length: usize, rng: &mut Rng) -> Vec<f32> {
    let mut sound = SOURCES[rng.usize(..SOURCES.len())](length, rng);
    normalise(&mut sound);
    let floor = steady_noise(length, rng);
    let floor_db = rng.between(-75.0, -8.0);
    noise::mix(&mut sound, &floor, db_to_gain(floor_db));
    sound
}

pub fn steady_noise(length: usize, rng: &mut Rng) -> Vec<f32> {
    let order = rng.usize(1..=2);
    let cutoff_hz = rng.log_between(25.0, HIGHEST_HZ);
    noise::coloured(length, Butterworth::low_pass(order, cutoff_hz, RATE), rng)
}

/// Noise that swells and fades, like breathing or rubbing.
pub fn gusts(length: usize, rng: &mut Rng) -> Vec<f32> {
    let centre = rng.log_between(50.0, 600.0);
    let mut sound = noise::coloured(length, Butterworth::band_pass(1, [centre / 2.0, centre * 1.6], RATE), rng);
    let step = (rng.log_between(0.06, 1.0) * RATE as f32) as usize;
    let depth_db = rng.between(3.0, 12.0);
    swell(&mut sound, step, depth_db, rng);
    sound
}

/// Glides to a random level every `step` samples, and scales the whole to an RMS of 1.
pub fn swell(sound: &mut [f32], step: usize, depth_db: f32, rng: &mut Rng) {
    let mut gain = 1.0;
    for stretch in sound.chunks_mut(step) {
        let change = (db_to_gain(depth_db * rng.normal()) / gain).powf(1.0 / step as f32);
        for x in stretch {
            gain *= change;
            *x *= gain;
        }
    }
    normalise(sound);
}

fn normalise(sound: &mut [f32]) {
    let level = stats::rms(sound).max(1e-9);
    for x in sound {
        *x /= level;
    }
}

/// A rush on breathing in and a softer one on breathing out, with an RMS of 1.
pub fn breath(length: usize, rate: u32, rng: &mut Rng) -> Vec<f32> {
    let centre_hz = rng.log_between(130.0, 400.0);
    let mut sound = noise::coloured(length, Butterworth::band_pass(2, [centre_hz / 1.8, centre_hz * 1.8], rate), rng);
    let breath_s = rng.log_between(1.5, 5.5);
    let out_gain = rng.between(0.2, 0.9);
    let start = rng.f32();
    for (i, x) in sound.iter_mut().enumerate() {
        let flow = (TAU * (start + i as f32 / rate as f32 / breath_s)).sin();
        let gain = if flow > 0.0 { 1.0 } else { out_gain };
        *x *= flow * flow * gain;
    }
    normalise(&mut sound);
    sound
}

/// One wave of an electrocardiogram, as a Gaussian.
struct Wave {
    /// After the R wave.
    delay_s: f32,
    width_s: f32,
    height: f32,
}

impl Wave {
    fn add_to(&self, sound: &mut [f32], beat_s: f32) {
        /// How many widths to either side it is computed for.
        const REACH: f32 = 5.0;
        let centre_s = beat_s + self.delay_s;
        let time = Interval::new(centre_s.into(), centre_s.into()).widened(f64::from(REACH * self.width_s));
        for i in time.indices(RATE, sound.len()) {
            sound[i] += self.height * (-0.5 * ((i as f32 / RATE as f32 - centre_s) / self.width_s).powi(2)).exp();
        }
    }
}

/// The P, Q, R, S and T waves of an electrocardiogram, in any lead. Lab rigs record one beside the sound.
pub fn ecg(length: usize, rng: &mut Rng) -> Vec<f32> {
    let cycle_s = 60.0 / rng.log_between(45.0, 150.0);
    let qrs_s = rng.log_between(0.006, 0.02);
    let waves = [
        Wave { delay_s: -0.18 * cycle_s.sqrt(), width_s: rng.between(0.015, 0.03), height: rng.between(0.0, 0.2) },
        Wave { delay_s: -2.2 * qrs_s, width_s: qrs_s, height: rng.between(-0.25, 0.0) },
        Wave { delay_s: 0.0, width_s: qrs_s, height: 1.0 },
        Wave { delay_s: 2.2 * qrs_s, width_s: qrs_s, height: -rng.log_between(0.05, 1.5) },
        Wave { delay_s: 0.3 * cycle_s.sqrt(), width_s: rng.log_between(0.012, 0.06), height: rng.between(-0.15, 0.5) },
    ];
    let mut sound = vec![0.0; length];
    let mut beat_s = rng.f32() * cycle_s;
    while beat_s < length as f32 / RATE as f32 {
        for wave in &waves {
            wave.add_to(&mut sound, beat_s);
        }
        beat_s += cycle_s * (1.0 + 0.02 * rng.normal());
    }
    // A sound card blocks the slowest part.
    if rng.bool() {
        Butterworth::high_pass(1, rng.log_between(1.0, 15.0), RATE).run(&mut sound);
    }
    sound
}

/// Mains hum or another steady tone, with harmonics.
pub fn hum(length: usize, rng: &mut Rng) -> Vec<f32> {
    let choices_hz = [50.0, 60.0, rng.log_between(25.0, 700.0)];
    let hz = choices_hz[rng.usize(..choices_hz.len())];
    let harmonics = rng.u8(1..6);
    let mut sound = vec![0.0; length];
    for harmonic in (1..=harmonics).map(f32::from).filter(|harmonic| harmonic * hz < HIGHEST_HZ) {
        noise::mix(&mut sound, &noise::tone(harmonic * hz, length, RATE), rng.f32() / harmonic);
    }
    sound
}

/// Syllables of one voice, with short pauses and now and then a long one.
pub fn speech(length: usize, rng: &mut Rng) -> Vec<f32> {
    let voice_hz = rng.log_between(80.0, 300.0);
    let pace = rng.between(0.7, 1.5);
    let mut sound = Vec::with_capacity(length);
    while sound.len() < length {
        let syllable_s = pace * rng.between(0.07, 0.3);
        sound.extend(syllable((syllable_s * RATE as f32) as usize, voice_hz, rng));
        let pause_s = if rng.chance(0.15) { rng.between(0.2, 0.7) } else { rng.between(0.0, 0.12) };
        sound.resize(sound.len() + (pause_s * RATE as f32) as usize, 0.0);
    }
    sound.truncate(length);
    sound
}

/// A gliding pulse train through one formant.
fn syllable(length: usize, voice_hz: f32, rng: &mut Rng) -> Vec<f32> {
    let hz = voice_hz * rng.between(0.85, 1.2);
    let glide = rng.between(-0.2, 0.2);
    let gain = rng.between(0.3, 1.0);
    let formant_hz = rng.between(280.0, 750.0);
    let mut phase = 0.0;
    let mut sound = Vec::with_capacity(length);
    for i in 0..length {
        let progress = i as f32 / length as f32;
        phase = (phase + hz * (1.0 + glide * progress) / RATE as f32) % 1.0;
        sound.push(gain * (PI * progress).sin().max(0.0).sqrt() * (phase - 0.5));
    }
    Butterworth::band_pass(1, [0.6 * formant_hz, 1.2 * formant_hz], RATE).run(&mut sound);
    sound
}

/// Repeats two sounds in turn, evenly or with a slight limp.
fn alternate(length: usize, sounds: [Vec<f32>; 2], rng: &mut Rng) -> Vec<f32> {
    let choices_s = [0.25, 0.5, 1.0, rng.log_between(0.18, 1.5), rng.log_between(0.18, 1.5)];
    let period_s = choices_s[rng.usize(..choices_s.len())];
    let limp = if rng.bool() { 0.0 } else { rng.between(0.0, 0.2) };
    let mut at = rng.f32() * period_s;
    let mut sound = vec![0.0; length];
    for turn in [0, 1].into_iter().cycle() {
        let Some(rest) = sound.get_mut((at * RATE as f32) as usize..) else { break };
        noise::mix(rest, &sounds[turn], 1.0 + 0.05 * rng.normal());
        at += period_s * if turn == 0 { 1.0 - limp } else { 1.0 + limp };
    }
    sound
}

/// Two slightly different ticks in turn, like a clock's.
pub fn ticking(length: usize, rng: &mut Rng) -> Vec<f32> {
    let decay_s = rng.log_between(0.0005, 0.025);
    let ring_hz = rng.log_between(150.0, 950.0);
    let ringing = rng.f32();
    let ticks = [tick(decay_s, ring_hz, ringing, rng), tick(decay_s, ring_hz, ringing, rng)];
    alternate(length, ticks, rng)
}

/// With a `ringing` of 0 it is all noise, and with 1 all tone.
fn tick(decay_s: f32, ring_hz: f32, ringing: f32, rng: &mut Rng) -> Vec<f32> {
    /// In multiples of `decay_s`.
    const LASTS_FOR: f32 = 8.0;
    let hz = ring_hz * rng.between(0.8, 1.0);
    let gain = rng.between(0.5, 1.0);
    let mut sound = Vec::new();
    for i in 0..(LASTS_FOR * decay_s * RATE as f32) as usize {
        let t = i as f32 / RATE as f32;
        let wave = ringing * (TAU * hz * t).sin() + (1.0 - ringing).powi(2) * rng.normal();
        sound.push(gain * (-t / decay_s).exp() * wave);
    }
    sound
}

pub fn beeps(length: usize, rng: &mut Rng) -> Vec<f32> {
    let hz = rng.log_between(180.0, 900.0);
    let beep_s = rng.log_between(0.03, 0.3);
    let beep = noise::tone(hz, (beep_s * RATE as f32) as usize, RATE);
    alternate(length, [beep.clone(), beep], rng)
}

/// Thumps at random times, like a stethoscope being handled.
pub fn knocks(length: usize, rng: &mut Rng) -> Vec<f32> {
    let mut clip = Clip::new(vec![0.0; length], RATE);
    let mean_gap_s = rng.log_between(0.1, 2.0);
    let mut at = rng.f64() * 0.5;
    while at < clip.time().end_s {
        let time = Interval::new(at, at + f64::from(rng.log_between(0.015, 0.3)));
        let timbre = Timbre::Thump { crispness: rng.log_between(0.3, 3.0) };
        let hz = rng.log_between(30.0, 300.0);
        let level_db = 8.0 * rng.normal();
        clip.add_sound(time, timbre, hz, db_to_gain(level_db), rng);
        at += f64::from(-mean_gap_s * rng.between(0.01, 1.0).ln());
    }
    clip.samples
}
