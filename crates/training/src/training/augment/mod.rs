//! Changes that make training recordings stand in for other rates, rooms and stethoscopes.

mod draw;
mod findings;
mod hearts;
mod murmurs;
mod retime;
mod rhythm;
mod short_sounds;

use fastrand::Rng;

pub use self::{
    draw::DrawWithin,
    findings::{Voice, add_findings, random_findings},
    hearts::{random_heart, random_recipe},
    murmurs::random_murmur,
    rhythm::add_sinus_arrhythmia,
};
use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
        resample::resample,
        stats,
    },
    heart::{
        Interval, RATE, Span, State,
        simulate::{Clip, Recipe, Recorder, Rhythm, other_sounds},
    },
};

pub fn crop(samples: &[f32], states: &[Span], time: Interval) -> Clip {
    let inside = |span: &Span| Some(Span { time: span.time.within(time)?.shifted(-time.start_s), ..*span });
    Clip {
        states: states.iter().filter_map(inside).collect(),
        ..Clip::new(samples[time.indices(RATE, samples.len())].to_vec(), RATE)
    }
}

/// `seconds` from somewhere in `time`, or all of it.
pub fn random_part(time: Interval, seconds: f32, rng: &mut Rng) -> Interval {
    let start_s = time.start_s + rng.f64() * (time.length() - f64::from(seconds)).max(0.0);
    Interval::new(start_s, (start_s + f64::from(seconds)).min(time.end_s))
}

/// Plays the clip faster or slower, which moves its rate and pitch together.
pub fn change_speed(clip: &mut Clip, most: f32, rng: &mut Rng) {
    /// Round rates have a simple ratio to [`RATE`].
    const RATE_STEP: u32 = 100;
    let rate = (rng.log_between(1.0 / most, most) * RATE as f32 / RATE_STEP as f32).round() as u32 * RATE_STEP;
    clip.samples = resample(&clip.samples, RATE, rate);
    let scale = f64::from(rate) / f64::from(RATE);
    for span in &mut clip.states {
        span.time = Interval::new(span.time.start_s * scale, span.time.end_s * scale);
    }
    for time_s in &mut clip.premature_s {
        *time_s *= scale;
    }
}

/// Slower or faster, with the sounds themselves unchanged.
pub fn change_rate(clip: &mut Clip, rng: &mut Rng) {
    const CYCLE_STRETCH: [f32; 2] = [0.7, 2.0];
    /// About 28 bpm, the slowest that is simulated.
    const LONGEST_CYCLE_S: f32 = 2.1;
    let usual_s = retime::usual_cycle_s(clip) * rng.log_within(CYCLE_STRETCH);
    retime::retime(clip, &Rhythm::STEADY, usual_s.min(LONGEST_CYCLE_S), rng);
}

/// Turns every S1 and S2 down, as behind a stiff valve whose murmur is most of what is heard.
pub fn soften_sounds(clip: &mut Clip, rng: &mut Rng) {
    const GAIN_DB: [f32; 2] = [-24.0, -4.0];
    for state in [State::S1, State::S2] {
        let gain_db = rng.within(GAIN_DB);
        for sound in clip.phases(state) {
            emphasise(clip, sound, gain_db);
        }
    }
}

/// An ECG whose leads also pick up the thud of the heart.
pub fn ecg_with_crosstalk(seconds: f32, rng: &mut Rng) -> Clip {
    const BPM: [f32; 2] = [50.0, 110.0];
    const THUD_CUTOFF_HZ: [f32; 2] = [50.0, 150.0];
    /// Against the ECG, peak to peak.
    const THUD_DB: [f32; 2] = [-24.0, -6.0];
    let bpm = rng.within(BPM);
    let mut thuds = Recipe { bpm, ..random_recipe(seconds, rng) }.render(RATE).samples;
    Butterworth::low_pass(2, rng.within(THUD_CUTOFF_HZ), RATE).run(&mut thuds);
    let mut samples = other_sounds::ecg(thuds.len(), rng);
    let gain = stats::peak(&samples) / stats::peak(&thuds).max(1e-9) * db_to_gain(rng.within(THUD_DB));
    noise::mix(&mut samples, &thuds, gain);
    Clip::new(samples, RATE)
}

/// Makes one sound louder or softer.
fn emphasise(clip: &mut Clip, time: Interval, gain_db: f32) {
    /// In samples: the gain changes smoothly over this much of either end.
    const RAMP: f32 = 0.025 * RATE as f32;
    let range = clip.indices(time);
    let length = range.len();
    let change = db_to_gain(gain_db) - 1.0;
    for (i, x) in clip.samples[range].iter_mut().enumerate() {
        let inside = (i.min(length - i) as f32 / RAMP).min(1.0);
        *x *= 1.0 + change * inside * inside * (3.0 - 2.0 * inside);
    }
}

/// `length` samples from somewhere in `samples`, a little faster or slower, with an RMS of 1.
pub fn excerpt(samples: &[f32], length: usize, rng: &mut Rng) -> Vec<f32> {
    const MOST_SPEED_CHANGE: f32 = 1.4;
    /// The level that counts is that in the bands, which start here.
    const LOWEST_HZ: f32 = 25.0;
    let whole = Interval::new(0.0, samples.len() as f64 / f64::from(RATE));
    let part = random_part(whole, MOST_SPEED_CHANGE * length as f32 / RATE as f32, rng);
    let mut clip = crop(samples, &[], part);
    change_speed(&mut clip, MOST_SPEED_CHANGE, rng);
    let mut sound: Vec<f32> = clip.samples.iter().copied().cycle().take(length).collect();
    let mut heard = sound.clone();
    Butterworth::high_pass(2, LOWEST_HZ, RATE).run(&mut heard);
    let level = stats::rms(&heard).max(1e-9);
    for x in &mut sound {
        *x /= level;
    }
    sound
}

/// Adds `sound`, whose RMS is 1, at a level in `range_db` against the heart sounds.
pub fn add_background(clip: &mut Clip, sound: &[f32], range_db: [f32; 2], rng: &mut Rng) {
    let gain = clip.loudness() * db_to_gain(rng.within(range_db));
    noise::mix(&mut clip.samples, sound, gain);
}

/// As from a home-made stethoscope with a low sample rate, or a recorder that filters.
pub fn narrow_band(clip: &mut Clip, rng: &mut Rng) {
    const LOW_RATE_CHANCE: f32 = 0.6;
    const LOW_RATES: [u32; 3] = [500, 800, 1000];
    const HIGH_PASS_HZ: [f32; 2] = [35.0, 110.0];
    const HISS_DB: [f32; 2] = [-85.0, -50.0];
    if rng.chance(LOW_RATE_CHANCE) {
        let rate = LOW_RATES[rng.usize(..LOW_RATES.len())];
        clip.samples = resample(&resample(&clip.samples, RATE, rate), rate, RATE);
    } else {
        Butterworth::high_pass(4, rng.log_within(HIGH_PASS_HZ), RATE).run(&mut clip.samples);
    }
    let hiss = noise::white(clip.samples.len(), rng);
    add_background(clip, &hiss, HISS_DB, rng);
}

/// As from a device that keeps only the band of S1 and S2.
pub fn lose_murmur_band(clip: &mut Clip, rng: &mut Rng) {
    const LOWER_EDGE_HZ: [f32; 2] = [10.0, 40.0];
    const UPPER_EDGE_HZ: [f32; 2] = [65.0, 140.0];
    Recorder::Filter([rng.log_within(LOWER_EDGE_HZ), rng.log_within(UPPER_EDGE_HZ)]).apply(clip, rng);
}

/// Raises or lowers the treble by 6 dB an octave.
pub fn tilt(clip: &mut Clip, rng: &mut Rng) {
    // A first-order filter with its corner at one end of the bands slopes across them.
    const TOP_HZ: f32 = 700.0;
    const BOTTOM_HZ: f32 = 15.0;
    let mut filter =
        if rng.bool() { Butterworth::high_pass(1, TOP_HZ, RATE) } else { Butterworth::low_pass(1, BOTTOM_HZ, RATE) };
    filter.run(&mut clip.samples);
}

/// Turns the middle of each quiet phase down, as noise suppression and the editors of teaching clips do.
pub fn mute(clip: &mut Clip, phases: &[State], rng: &mut Rng) {
    const DEPTH_DB: [f32; 2] = [10.0, 60.0];
    /// In samples: the gain changes smoothly over this much of either end.
    const RAMP: f32 = 0.06 * RATE as f32;
    let depth_db = rng.within(DEPTH_DB);
    for span in clip.states.clone().into_iter().filter(|span| phases.contains(&span.state)) {
        let range = clip.indices(span.time);
        let length = range.len();
        for (i, x) in clip.samples[range].iter_mut().enumerate() {
            let inside = (i.min(length - i) as f32 / RAMP).min(1.0);
            *x *= db_to_gain(-depth_db * inside * inside * (3.0 - 2.0 * inside));
        }
    }
}

/// Replaces a stretch by silence or by another sound.
pub fn interrupt(clip: &mut Clip, rng: &mut Rng) {
    const SECONDS: [f32; 2] = [2.0, 5.0];
    const SILENCE_CHANCE: f32 = 0.25;
    const SOUND_DB: [f32; 2] = [-30.0, 12.0];
    /// This much of either end is labelled neither as a heart nor as none.
    const UNLABELLED_EDGE_S: f64 = 0.2;
    let time = random_part(clip.time(), rng.within(SECONDS), rng);
    let range = clip.indices(time);
    let gain = if rng.chance(SILENCE_CHANCE) { 0.0 } else { clip.loudness() * db_to_gain(rng.within(SOUND_DB)) };
    let sound = other_sounds::any(range.len(), rng);
    for (x, other) in clip.samples[range].iter_mut().zip(sound) {
        *x = gain * other;
    }
    clip.states.retain(|span| !span.time.overlaps(time));
    clip.heartless.push(time.widened(-UNLABELLED_EDGE_S));
}
