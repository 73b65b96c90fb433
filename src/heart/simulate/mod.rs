//! Simulated heart sounds with known states, for examples, tests and training.

mod clip;
pub mod other_sounds;

pub use clip::{Clip, ExtraSound, Murmur, Shape};
use fastrand::Rng;

use super::{Interval, Span, State, beats::Gallop};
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

#[derive(Clone, Debug, PartialEq)]
pub struct Recipe {
    pub seconds: f64,
    pub bpm: f32,
    /// Random change of the interval from beat to beat, as a fraction.
    pub irregularity: f32,
    /// The rate at the end against the rate at the start.
    pub drift: f32,
    /// The share of beats that come early.
    pub premature_share: f32,
    /// The delay of the pulmonary part of S2.
    pub s2_split_s: f64,
    /// S2 against its usual loudness.
    pub s2_db: f32,
    pub murmurs: Vec<Murmur>,
    pub extra_sounds: Vec<ExtraSound>,
    /// Background noise against the heart sounds.
    pub noise_db: f32,
    /// Without a heart there is only the noise.
    pub has_heart: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Preset {
    Normal,
    #[value(aliases = ["murmur", "systolic", "systolic_murmur"])]
    SystolicMurmur,
    HolosystolicMurmur,
    #[value(aliases = ["diastolic", "diastolic_murmur"])]
    DiastolicMurmur,
    S3,
    S4,
    #[value(alias = "split_s2")]
    SplitS2,
    #[value(aliases = ["extrasystole", "premature", "premature_beats"])]
    PrematureBeats,
    Irregular,
    Noisy,
    #[value(alias = "artifact")]
    Noise,
}

impl Preset {
    pub fn title(self) -> &'static str {
        match self {
            Self::Normal => "Normal heart",
            Self::SystolicMurmur => "Ejection systolic murmur",
            Self::HolosystolicMurmur => "Holosystolic murmur",
            Self::DiastolicMurmur => "Early diastolic murmur",
            Self::S3 => "Third heart sound",
            Self::S4 => "Fourth heart sound",
            Self::SplitS2 => "Split S2",
            Self::PrematureBeats => "Premature beats",
            Self::Irregular => "Irregular rhythm",
            Self::Noisy => "Normal heart in noise",
            Self::Noise => "Noise, no heart",
        }
    }

    pub fn recipe(self) -> Recipe {
        let normal = Recipe {
            seconds: 15.0,
            bpm: 72.0,
            irregularity: 0.01,
            drift: 1.0,
            premature_share: 0.0,
            s2_split_s: 0.012,
            s2_db: 0.0,
            murmurs: Vec::new(),
            extra_sounds: Vec::new(),
            noise_db: -32.0,
            has_heart: true,
            seed: 1,
        };
        let murmur = |phase, extent, shape, pitch_hz, level_db| Recipe {
            murmurs: vec![Murmur { phase, extent, shape, pitch_hz, breadth: 1.6, level_db, snap_db: None }],
            ..normal.clone()
        };
        let extra = |gallop| Recipe { extra_sounds: vec![ExtraSound::typical(gallop, -6.0)], ..normal.clone() };
        match self {
            Self::Normal => normal,
            Self::SystolicMurmur => murmur(State::Systole, [0.0, 0.95], Shape::Diamond, 190.0, -9.0),
            Self::HolosystolicMurmur => murmur(State::Systole, [0.0, 1.0], Shape::Plateau, 260.0, -12.0),
            Self::DiastolicMurmur => murmur(State::Diastole, [0.0, 0.85], Shape::Decrescendo, 280.0, -11.0),
            Self::S3 => extra(Gallop::S3),
            Self::S4 => extra(Gallop::S4),
            Self::SplitS2 => Recipe { s2_split_s: 0.045, ..normal },
            Self::PrematureBeats => Recipe { premature_share: 0.18, ..normal },
            Self::Irregular => Recipe { irregularity: 0.2, ..normal },
            Self::Noisy => Recipe { noise_db: -16.0, ..normal },
            Self::Noise => Recipe { has_heart: false, ..normal },
        }
    }
}

impl Recipe {
    /// The seed also picks the "patient": the pitch, length and balance of S1 and S2.
    pub fn render(&self, rate: u32) -> Clip {
        let mut rng = noise::stream(self.seed, 0);
        let mut clip = Clip::new(vec![0.0; (self.seconds * f64::from(rate)).round() as usize], rate);
        if self.has_heart {
            self.lay_out_beats(&mut clip, &mut rng);
            self.sound_beats(&mut clip, &mut rng);
        }
        let loudness = if self.has_heart { clip.loudness() } else { 1.0 };
        self.murmurs.iter().for_each(|murmur| clip.add_murmur(murmur, loudness, &mut rng));
        self.extra_sounds.iter().for_each(|sound| clip.add_extra_sound(sound, loudness, &mut rng));
        let rumble =
            noise::coloured(clip.samples.len(), Butterworth::low_pass(1, rng.between(30.0, 90.0), rate), &mut rng);
        noise::mix(&mut clip.samples, &rumble, loudness * db_to_gain(self.noise_db));
        let gain = 0.7 / stats::peak(&clip.samples).max(1e-9);
        clip.samples.iter_mut().for_each(|x| *x *= gain);
        clip
    }

    fn lay_out_beats(&self, clip: &mut Clip, rng: &mut Rng) {
        let (whole, systole_scale) = (clip.time(), f64::from(rng.between(0.92, 1.08)));
        let mut time_s = -f64::from(rng.between(0.65, 0.85) * 60.0 / self.bpm);
        let (mut earliness_due, mut pause) = (rng.between(0.3, 0.6), None);
        while time_s < self.seconds {
            let usual_s = 60.0 / f64::from(self.bpm * self.drift.powf((time_s / self.seconds) as f32));
            let breathing = 1.0 + 0.02 * (time_s * 1.6).sin();
            let mut stretch = breathing * f64::from((1.0 + self.irregularity * rng.normal()).clamp(0.6, 1.7));
            earliness_due += self.premature_share * rng.between(0.7, 1.3);
            let mut durations = Timing::of_cycle(usual_s).durations();
            durations[1] *= systole_scale;
            if let Some(longer) = pause.take() {
                clip.premature_s.extend(whole.contains(time_s).then_some(time_s));
                stretch = longer;
                durations[1] *= 0.88;
            } else if earliness_due >= 1.0 {
                earliness_due -= 1.0;
                stretch = f64::from(rng.between(0.6, 0.72));
                pause = Some(2.0 - stretch);
            }
            durations[3] = (usual_s * stretch - durations[..3].iter().sum::<f64>()).max(0.04);
            for (state, length) in State::CYCLE.into_iter().zip(durations) {
                clip.states
                    .extend(Interval::new(time_s, time_s + length).within(whole).map(|time| Span { time, state }));
                time_s += length;
            }
        }
    }

    fn sound_beats(&self, clip: &mut Clip, rng: &mut Rng) {
        let s1_hz = rng.log_between(42.0, 115.0);
        let (s2_hz, s2_gain) = (s1_hz * rng.between(1.0, 1.6), db_to_gain(self.s2_db + rng.between(-5.0, 3.0)));
        let (s1_split_s, crispness) = (f64::from(rng.between(0.004, 0.028)), rng.log_between(0.03, 0.5));
        for span in clip.states.clone().into_iter().filter(|span| span.state.is_sound() && span.time.length() > 0.04) {
            let (hz, gain, split_s) =
                if span.state == State::S1 { (s1_hz, 1.0, s1_split_s) } else { (s2_hz, s2_gain, self.s2_split_s) };
            let gain = gain * db_to_gain(1.2 * rng.normal());
            let split_s = split_s.min(0.5 * span.time.length());
            let first = Interval::new(span.time.start_s, span.time.end_s - split_s);
            clip.add_thump(first, hz, gain, crispness, rng);
            clip.add_thump(first.shifted(split_s), hz * 1.12, 0.6 * gain, crispness, rng);
        }
    }
}
