//! Simulated heart sounds with known states, for examples, tests and training.

mod added;
mod clip;
pub mod ecg;
mod heartbeats;
pub mod other_sounds;
mod presets;
mod recorder;
mod rhythm;
mod timing;
mod tone;

pub use self::{
    added::{ExtraSound, Murmur, Shape, ShortSound},
    clip::Clip,
    presets::Preset,
    recorder::Recorder,
    rhythm::{Cycle, Rhythm},
    timing::{Split, Timing},
    tone::{PEAK_AT, Timbre},
};
use crate::dsp::{
    butterworth::Butterworth,
    db_to_gain,
    noise::{self, Draw},
    stats,
};

pub const BPM: std::ops::RangeInclusive<f32> = 20.0..=260.0;
/// The rate at which simulated sounds are saved.
pub const FILE_RATE: u32 = 4000;
/// The peak of a finished sound, against full scale.
const PEAK: f32 = 0.7;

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
            heartbeats::lay_out(self, &mut clip, &mut rng);
            heartbeats::add_sounds(self, &mut clip, &mut rng);
        }
        let loudness = if self.has_heart { clip.loudness() } else { 1.0 };
        for sound in &self.extra_sounds {
            sound.add_to(&mut clip, loudness, &mut rng);
        }
        for murmur in &self.murmurs {
            murmur.add_to(&mut clip, loudness, &mut rng);
        }
        let rumble_hz = rng.between(30.0, 90.0);
        let rumble = noise::coloured(length, Butterworth::low_pass(1, rumble_hz, rate), &mut rng);
        noise::mix(&mut clip.samples, &rumble, loudness * db_to_gain(self.noise_db));
        if let Some(breath_db) = self.breath_db {
            let breath = other_sounds::breath(length, rate, &mut rng);
            noise::mix(&mut clip.samples, &breath, loudness * db_to_gain(breath_db));
        }
        if self.is_looped {
            clip.loop_one_beat();
        }
        self.recorder.apply(&mut clip, &mut rng);
        let gain = PEAK / stats::peak(&clip.samples).max(1e-9);
        for x in &mut clip.samples {
            *x *= gain;
        }
        clip
    }
}
