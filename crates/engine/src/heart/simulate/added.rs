//! The sounds that can be added to the beats of a clip, whether that is real or simulated.

use std::f32::consts::PI;

use fastrand::Rng;

use super::{Clip, Timbre, tone::PEAK_AT};
use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
    },
    heart::{Interval, State},
};

/// How a murmur's loudness moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Plateau,
    Diamond,
    Decrescendo,
    Crescendo,
}

impl Shape {
    pub const ALL: [Self; 4] = [Self::Plateau, Self::Diamond, Self::Decrescendo, Self::Crescendo];

    pub fn name(self) -> &'static str {
        match self {
            Self::Plateau => "plateau",
            Self::Diamond => "diamond",
            Self::Decrescendo => "decrescendo",
            Self::Crescendo => "crescendo",
        }
    }

    fn gain(self, progress: f32) -> f32 {
        /// It fades in and out over one of this many parts of its length.
        const FADE_PARTS: f32 = 12.0;
        let fade = (FADE_PARTS * progress.min(1.0 - progress)).clamp(0.0, 1.0);
        let contour = match self {
            Self::Plateau => 1.0,
            Self::Diamond => (PI * progress).sin(),
            Self::Decrescendo => 1.0 - 0.9 * progress,
            Self::Crescendo => 0.1 + 0.9 * progress,
        };
        fade * contour
    }
}

/// Turbulent noise in one phase of every beat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Murmur {
    pub phase: State,
    /// Start and end, as fractions of the phase.
    pub extent: [f64; 2],
    pub shape: Shape,
    pub pitch_hz: f32,
    /// How far it reaches above and below its pitch, as a ratio. A musical murmur is close to 1.
    pub breadth: f32,
    /// At its loudest, against the heart sounds.
    pub level_db: f32,
}

impl Murmur {
    pub fn band_hz(&self) -> [f32; 2] {
        [self.pitch_hz / self.breadth, self.pitch_hz * self.breadth]
    }

    /// `loudness` is that of the heart sounds before anything was added.
    pub fn add_to(&self, clip: &mut Clip, loudness: f32, rng: &mut Rng) {
        /// Of the sample rate: just below Nyquist.
        const HIGHEST_SHARE: f32 = 0.47;
        /// The phase is taken to reach this far into the sounds on either side.
        const OVERLAP_S: f64 = 0.01;
        let [low_hz, high_hz] = self.band_hz();
        let band_hz = [low_hz, high_hz.min(HIGHEST_SHARE * clip.rate as f32)];
        let filter = Butterworth::band_pass(rng.usize(1..=3), band_hz, clip.rate);
        let turbulence = noise::coloured(clip.samples.len(), filter, rng);
        for phase in clip.phases(self.phase) {
            let range = clip.indices(phase.widened(OVERLAP_S).part(self.extent[0], self.extent[1]));
            let gain = loudness * db_to_gain(self.level_db + rng.normal());
            for i in range.clone() {
                let progress = (i - range.start) as f32 / range.len() as f32;
                clip.samples[i] += gain * self.shape.gain(progress) * turbulence[i];
            }
        }
    }
}

/// The kinds of extra heart sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShortSound {
    S3,
    S4,
    /// In systole.
    Click,
    /// An opening snap.
    Snap,
}

/// A short sound at the same place in every beat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExtraSound {
    pub kind: ShortSound,
    /// From peak to peak: after S2 for S3 and a snap, after S1 for a click, and before S1 for S4.
    pub gap_s: f64,
    pub length_s: f64,
    pub pitch_hz: f32,
    pub timbre: Timbre,
    /// Against the heart sounds.
    pub level_db: f32,
}

impl ExtraSound {
    pub fn typical(kind: ShortSound) -> Self {
        let (gap_s, length_s, pitch_hz, crispness) = match kind {
            ShortSound::S3 => (0.15, 0.07, 42.0, 0.08),
            ShortSound::S4 => (0.1, 0.07, 42.0, 0.08),
            ShortSound::Click => (0.16, 0.03, 170.0, 0.6),
            ShortSound::Snap => (0.095, 0.035, 160.0, 0.6),
        };
        Self { kind, gap_s, length_s, pitch_hz, timbre: Timbre::Thump { crispness }, level_db: -6.0 }
    }

    /// `loudness` is that of the heart sounds before anything was added. A beat that has no room is left as it is.
    pub fn add_to(&self, clip: &mut Clip, loudness: f32, rng: &mut Rng) {
        /// The peak of a sound against the RMS of its loudest moment.
        const CREST: f32 = 2.0;
        /// The deviation of its level from beat to beat.
        const SCATTER_DB: f32 = 1.5;
        for peak_s in self.peak_times_s(clip, rng) {
            let time = Interval::new(0.0, self.length_s).shifted(peak_s - PEAK_AT * self.length_s);
            let gain = CREST * loudness * db_to_gain(self.level_db + SCATTER_DB * rng.normal());
            clip.add_sound(time, self.timbre, self.pitch_hz, gain, rng);
        }
    }

    /// When it peaks, in each beat that has room for it.
    fn peak_times_s(&self, clip: &Clip, rng: &mut Rng) -> Vec<f64> {
        /// The deviation of its gap from beat to beat.
        const JITTER_S: f32 = 0.003;
        let anchor = match self.kind {
            ShortSound::S3 | ShortSound::Snap => State::S2,
            ShortSound::Click | ShortSound::S4 => State::S1,
        };
        let comes_before = self.kind == ShortSound::S4;
        let offset_s = if comes_before { -self.gap_s } else { self.gap_s };
        let mut peaks_s = Vec::new();
        for (index, span) in clip.states.iter().enumerate().filter(|(_, span)| span.state == anchor) {
            let neighbour = if comes_before { index.wrapping_sub(1) } else { index + 1 };
            let Some(phase) = clip.states.get(neighbour) else { continue };
            let peak_s = clip.first_peak_s(span.time) + offset_s + f64::from(JITTER_S * rng.normal());
            let has_room = if comes_before { peak_s > phase.time.start_s } else { peak_s < phase.time.end_s };
            if has_room {
                peaks_s.push(peak_s);
            }
        }
        peaks_s
    }
}
