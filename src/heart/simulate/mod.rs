//! Simulated heart sounds with known states, for examples, tests and training.

mod added;
mod clip;
pub mod other_sounds;
mod presets;
mod recorder;
mod rhythm;
mod tone;

use std::f64::consts::TAU;

use fastrand::Rng;

pub use self::{
    added::{ExtraSound, Murmur, Shape, ShortSound},
    clip::Clip,
    presets::Preset,
    recorder::Recorder,
    rhythm::{Cycle, Rhythm},
    tone::Timbre,
};
use super::{Interval, Span, State};
use crate::dsp::{
    butterworth::Butterworth,
    db_to_gain,
    noise::{self, Draw},
    stats,
};

pub const BPM: std::ops::RangeInclusive<f32> = 20.0..=260.0;
/// The rate at which simulated sounds are saved.
pub const FILE_RATE: u32 = 4000;

/// The usual durations in a cycle of a given length.
pub struct Timing {
    cycle_s: f64,
    s1_s: f64,
    s2_onset_s: f64,
    s2_s: f64,
}

impl Timing {
    pub fn of_cycle(cycle_s: f64) -> Self {
        // Systole shortens far less than diastole as the rate rises, and stops growing at slow rates.
        let paced = cycle_s.min(1.5);
        Self {
            cycle_s,
            s1_s: 0.125 * paced.min(1.1).powf(0.35),
            s2_onset_s: (0.335 * paced.sqrt()).min(0.54 * cycle_s),
            s2_s: 0.1 * paced.min(1.1).powf(0.35),
        }
    }

    pub fn durations(&self) -> [f64; 4] {
        [self.s1_s, self.s2_onset_s - self.s1_s, self.s2_s, (self.cycle_s - self.s2_onset_s - self.s2_s).max(0.03)]
    }
}

/// How long the pulmonary part of S2 comes after the aortic one, on breathing out and on breathing in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Split {
    pub least_s: f64,
    pub most_s: f64,
    /// The pulmonary part against the aortic one.
    pub second_db: f32,
}

impl Split {
    /// Parts closer than this are heard as one sound.
    pub const AUDIBLE_S: f64 = 0.03;

    pub const fn fixed(gap_s: f64) -> Self {
        Self { least_s: gap_s, most_s: gap_s, second_db: -4.0 }
    }

    pub fn at(self, time_s: f64) -> f64 {
        const BREATH_S: f64 = 4.3;
        let inhaled = (0.5 - 0.8 * (TAU * time_s / BREATH_S).cos()).clamp(0.0, 1.0);
        self.least_s + inhaled * (self.most_s - self.least_s)
    }
}

/// Everything that decides a simulated sound. The default is a healthy adult at rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub seconds: f64,
    pub bpm: f32,
    pub rhythm: Rhythm,
    /// The rate at the end against the rate at the start.
    pub drift: f32,
    /// The time from S1 to S2 against the usual one at this rate.
    pub systole_scale: f64,
    /// The lengths of S1 and of S2 against the usual ones.
    pub sound_scales: [f64; 2],
    /// The pitch of S1 and S2 against the usual one.
    pub pitch: f32,
    /// Without one, the seed picks a thump.
    pub timbre: Option<Timbre>,
    /// Without one, the seed picks a delay between the parts of S1 that is too short to hear.
    pub s1_split_s: Option<f64>,
    pub s2_split: Split,
    /// S2 against its usual loudness.
    pub s2_db: f32,
    pub murmurs: Vec<Murmur>,
    pub extra_sounds: Vec<ExtraSound>,
    /// Background noise against the heart sounds.
    pub noise_db: f32,
    /// Breath sounds against the heart sounds.
    pub breath_db: Option<f32>,
    /// One beat, repeated exactly.
    pub is_looped: bool,
    pub recorder: Recorder,
    /// Without a heart there is only the noise.
    pub has_heart: bool,
    pub seed: u64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            seconds: 15.0,
            bpm: 72.0,
            rhythm: Rhythm::STEADY,
            drift: 1.0,
            systole_scale: 1.0,
            sound_scales: [1.0; 2],
            pitch: 1.0,
            timbre: None,
            s1_split_s: None,
            s2_split: Split::fixed(0.012),
            s2_db: 0.0,
            murmurs: Vec::new(),
            extra_sounds: Vec::new(),
            noise_db: -32.0,
            breath_db: None,
            is_looped: false,
            recorder: Recorder::Faithful,
            has_heart: true,
            seed: 1,
        }
    }
}

impl Recipe {
    /// The seed also picks the "patient": the pitch, length and balance of S1 and S2.
    pub fn render(&self, rate: u32) -> Clip {
        let mut rng = noise::stream(self.seed, 0);
        let length = (self.seconds * f64::from(rate)).round() as usize;
        let mut clip = Clip::new(vec![0.0; length], rate);
        if self.has_heart {
            self.lay_out_beats(&mut clip, &mut rng);
            self.sound_beats(&mut clip, &mut rng);
        }
        let loudness = if self.has_heart { clip.loudness() } else { 1.0 };
        for sound in &self.extra_sounds {
            sound.add_to(&mut clip, loudness, &mut rng);
        }
        for murmur in &self.murmurs {
            murmur.add_to(&mut clip, loudness, &mut rng);
        }
        let rumble = noise::coloured(length, Butterworth::low_pass(1, rng.between(30.0, 90.0), rate), &mut rng);
        noise::mix(&mut clip.samples, &rumble, loudness * db_to_gain(self.noise_db));
        if let Some(breath_db) = self.breath_db {
            let breath = other_sounds::breath(length, rate, &mut rng);
            noise::mix(&mut clip.samples, &breath, loudness * db_to_gain(breath_db));
        }
        if self.is_looped {
            clip.loop_one_beat();
        }
        self.recorder.apply(&mut clip, &mut rng);
        let gain = 0.7 / stats::peak(&clip.samples).max(1e-9);
        for x in &mut clip.samples {
            *x *= gain;
        }
        clip
    }

    fn lay_out_beats(&self, clip: &mut Clip, rng: &mut Rng) {
        let whole = clip.time();
        let systole_scale = f64::from(rng.between(0.92, 1.08));
        let mut time_s = -f64::from(rng.between(0.65, 0.85) * 60.0 / self.bpm);
        // Twice as many cycles as the usual rate needs outlast any run of short ones.
        let count = 2 * (self.seconds as f32 * self.bpm / 60.0) as usize + 4;
        let mut is_premature = false;
        for cycle in self.rhythm.cycles(count, 60.0 / self.bpm, rng) {
            if time_s >= self.seconds {
                break;
            }
            let usual_s = 60.0 / f64::from(self.bpm * self.drift.powf((time_s / self.seconds) as f32));
            let mut durations = Timing::of_cycle(usual_s).durations();
            let s1_to_s2 = self.systole_scale * (durations[0] + systole_scale * durations[1]);
            durations[0] = (durations[0] * self.sound_scales[0].max(1.0)).min(0.68 * s1_to_s2);
            durations[1] = s1_to_s2 - durations[0];
            if is_premature {
                clip.premature_s.extend(whole.contains(time_s).then_some(time_s));
                durations[1] *= 0.88;
            }
            // S2 lasts until its second part is over.
            durations[2] = durations[2].max(self.s2_split.at(time_s) + 0.55 * durations[2]);
            durations[3] = (usual_s * f64::from(cycle.stretch) - durations[..3].iter().sum::<f64>()).max(0.04);
            for (state, length) in State::CYCLE.into_iter().zip(durations) {
                if let Some(time) = Interval::new(time_s, time_s + length).within(whole) {
                    clip.states.push(Span { time, state });
                }
                time_s += length;
            }
            is_premature = cycle.ends_early;
        }
    }

    fn sound_beats(&self, clip: &mut Clip, rng: &mut Rng) {
        let s1_hz = self.pitch * rng.log_between(42.0, 115.0);
        let s2_hz = s1_hz * rng.between(1.0, 1.6);
        let s2_gain = db_to_gain(self.s2_db + rng.between(-5.0, 3.0));
        let s1_split_s = self.s1_split_s.unwrap_or(f64::from(rng.between(0.004, 0.028)));
        let timbre = self.timbre.unwrap_or(Timbre::Thump { crispness: rng.log_between(0.03, 0.5) });
        let second_pitch = rng.between(0.9, 1.15);
        for span in clip.states.clone() {
            let (hz, gain, scale, split_s, widest_s) = match span.state {
                State::S1 => (s1_hz, 1.0, self.sound_scales[0], s1_split_s, s1_split_s),
                State::S2 => {
                    (s2_hz, s2_gain, self.sound_scales[1], self.s2_split.at(span.time.start_s), self.s2_split.most_s)
                }
                State::Systole | State::Diastole => continue,
            };
            if span.time.length() < 0.04 {
                continue;
            }
            let second_gain = db_to_gain(if span.state == State::S2 { self.s2_split.second_db } else { -4.0 });
            let gain = gain * db_to_gain(1.2 * rng.normal());
            let split_s = split_s.min(0.65 * span.time.length());
            let mut length_s = scale.min(1.0) * (span.time.length() - split_s);
            // Parts that are heard apart are short enough to leave a dip between them.
            if widest_s >= Split::AUDIBLE_S {
                length_s = length_s.min(1.25 * widest_s);
            }
            let slack_s = span.time.length() - split_s - length_s;
            let first = Interval::new(0.0, length_s).shifted(span.time.start_s + 0.35 * slack_s);
            clip.add_sound(first, timbre, hz, gain, rng);
            if split_s > 0.0 {
                clip.add_sound(first.shifted(split_s), timbre, second_pitch * hz, second_gain * gain, rng);
            }
        }
    }
}
