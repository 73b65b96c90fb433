//! A sound with known states, and the sounds that can be added to its beats. The clip may be real or simulated.

use std::f32::consts::{PI, TAU};

use fastrand::Rng;

use crate::{
    dsp::{
        butterworth::Butterworth,
        db_to_gain,
        noise::{self, Draw},
        stats,
    },
    heart::{Interval, Span, State, beats::Gallop},
};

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
        ["plateau", "diamond", "decrescendo", "crescendo"][self as usize]
    }

    fn gain(self, progress: f32) -> f32 {
        let edges = (12.0 * progress.min(1.0 - progress)).clamp(0.0, 1.0);
        edges
            * match self {
                Self::Plateau => 1.0,
                Self::Diamond => (PI * progress).sin(),
                Self::Decrescendo => 1.0 - 0.9 * progress,
                Self::Crescendo => 0.1 + 0.9 * progress,
            }
    }
}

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
    /// The level of a click or opening snap early in the phase, or where the murmur starts.
    pub snap_db: Option<f32>,
}

impl Murmur {
    pub fn band_hz(&self) -> [f32; 2] {
        [self.pitch_hz / self.breadth, self.pitch_hz * self.breadth]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExtraSound {
    pub gallop: Gallop,
    /// From the end of S2 to the middle of S3, or from the middle of S4 to the start of S1.
    pub gap_s: f64,
    pub pitch_hz: f32,
    pub level_db: f32,
}

impl ExtraSound {
    pub fn typical(gallop: Gallop, level_db: f32) -> Self {
        Self { gallop, gap_s: if gallop == Gallop::S3 { 0.085 } else { 0.06 }, pitch_hz: 42.0, level_db }
    }
}

#[derive(Clone, Debug)]
pub struct Clip {
    pub samples: Vec<f32>,
    pub rate: u32,
    pub states: Vec<Span>,
    /// When each premature beat starts.
    pub premature_s: Vec<f64>,
    /// Stretches known to hold no heartbeat.
    pub heartless: Vec<Interval>,
}

impl Clip {
    pub fn new(samples: Vec<f32>, rate: u32) -> Self {
        Self { samples, rate, states: Vec::new(), premature_s: Vec::new(), heartless: Vec::new() }
    }

    pub fn time(&self) -> Interval {
        Interval::new(0.0, self.samples.len() as f64 / f64::from(self.rate))
    }

    pub fn indices(&self, time: Interval) -> std::ops::Range<usize> {
        time.indices(self.rate, self.samples.len())
    }

    /// The RMS of the loudest moments within `band_hz`, and of the quiet ones.
    pub fn levels_in(&self, band_hz: [f32; 2]) -> (f32, f32) {
        let mut filtered = self.samples.clone();
        Butterworth::band_pass(2, band_hz, self.rate).run(&mut filtered);
        let mut moments: Vec<f32> = filtered.chunks(self.rate as usize / 25).map(stats::rms).collect();
        (stats::quantile(&mut moments, 0.93), stats::quantile(&mut moments, 0.3))
    }

    /// The RMS of the heart sounds.
    pub fn loudness(&self) -> f32 {
        self.levels_in([25.0, 400.0]).0
    }

    fn phases(&self, state: State) -> Vec<Interval> {
        self.states.iter().filter(|span| span.state == state).map(|span| span.time).collect()
    }

    pub fn add_murmur(&mut self, murmur: &Murmur, loudness: f32, rng: &mut Rng) {
        let filter = Butterworth::band_pass(rng.usize(1..=3), murmur.band_hz(), self.rate);
        let turbulence = noise::coloured(self.samples.len(), filter, rng);
        let (snap_hz, snap_half_s) = (rng.log_between(70.0, 220.0), f64::from(rng.between(0.01, 0.035)));
        let (starts_murmur, snap_delay_s) =
            (murmur.phase == State::Systole && rng.bool(), f64::from(rng.between(0.01, 0.06)));
        for phase in self.phases(murmur.phase) {
            let time = phase.widened(0.01).part(murmur.extent[0], murmur.extent[1]);
            if let Some(snap_db) = murmur.snap_db {
                let at =
                    if starts_murmur { time.start_s.max(phase.start_s + 0.015) } else { phase.start_s + snap_delay_s };
                self.add_thump(
                    Interval::new(at, at).widened(snap_half_s),
                    snap_hz,
                    2.5 * loudness * db_to_gain(snap_db),
                    0.6,
                    rng,
                );
            }
            let range = self.indices(time);
            let gain = loudness * db_to_gain(murmur.level_db + rng.normal());
            for i in range.clone() {
                self.samples[i] +=
                    gain * murmur.shape.gain((i - range.start) as f32 / range.len() as f32) * turbulence[i];
            }
        }
    }

    pub fn add_extra_sound(&mut self, sound: &ExtraSound, loudness: f32, rng: &mut Rng) {
        let half_s = f64::from(rng.between(0.028, 0.042));
        for diastole in self.phases(State::Diastole) {
            let gap_s = sound.gap_s.min(0.55 * diastole.length()) + f64::from(0.003 * rng.normal());
            let centre_s = if sound.gallop == Gallop::S3 { diastole.start_s + gap_s } else { diastole.end_s - gap_s };
            let gain = 2.0 * loudness * db_to_gain(sound.level_db + 1.5 * rng.normal());
            self.add_thump(Interval::new(centre_s, centre_s).widened(half_s), sound.pitch_hz, gain, 0.08, rng);
        }
    }

    /// A valve's sound: a short tone that falls in pitch, with some noise (`crispness`) for its higher frequencies.
    pub fn add_thump(&mut self, time: Interval, hz: f32, gain: f32, crispness: f32, rng: &mut Rng) {
        let range = self.indices(time);
        let rattle = noise::coloured(range.len(), Butterworth::low_pass(2, 2.0 * hz, self.rate), rng);
        let (length, mut phase) = (range.len() as f32, 0.3 * rng.normal());
        for (i, (x, rattle)) in self.samples[range].iter_mut().zip(rattle).enumerate() {
            let progress = i as f32 / length;
            let envelope = (PI * progress.powf(0.75)).sin().powi(2);
            phase += TAU * hz * (1.25 - 0.5 * progress) / self.rate as f32;
            *x += gain * envelope * (phase.sin() + crispness * envelope * rattle);
        }
    }
}
