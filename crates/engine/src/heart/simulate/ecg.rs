//! A simulated ECG, as lead II shows it: each wave is a bell curve.

use std::f64::consts::TAU;

use fastrand::Rng;

use super::Clip;
use crate::{dsp::noise::Draw, heart::State};

/// Where a beat's excitation starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Sinus,
    /// A premature beat: wide, and without a P wave.
    Ventricle,
    /// No P wave, over a baseline that quivers.
    Fibrillation,
}

/// One beat of the ECG.
#[derive(Clone, Copy, Debug)]
pub struct Excitation {
    pub r_s: f64,
    /// The T wave ends here, at about S2.
    pub end_s: f64,
    pub origin: Origin,
}

/// One deflection.
struct Wave {
    peak_s: f64,
    /// Its standard deviation.
    width_s: f64,
    millivolts: f64,
}

impl Excitation {
    /// From the peak of the P wave to that of R.
    pub const P_TO_R_S: f64 = 0.16;
    /// From the peak of the T wave to its end.
    pub const T_TO_END_S: f64 = 0.08;

    fn waves(self) -> Vec<Wave> {
        let wave =
            |after_s: f64, width_s: f64, millivolts: f64| Wave { peak_s: self.r_s + after_s, width_s, millivolts };
        let t_after_s = self.end_s - Self::T_TO_END_S - self.r_s;
        if self.origin == Origin::Ventricle {
            return vec![wave(0.0, 0.024, 1.25), wave(0.065, 0.022, -0.35), wave(t_after_s, 0.05, -0.4)];
        }
        let mut waves = vec![
            wave(-0.025, 0.007, -0.1),
            wave(0.0, 0.009, 1.0),
            wave(0.026, 0.008, -0.22),
            wave(t_after_s, 0.038, 0.27),
        ];
        if self.origin == Origin::Sinus {
            waves.push(wave(-Self::P_TO_R_S, 0.022, 0.13));
        }
        waves
    }
}

/// In millivolts.
pub fn render(beats: &[Excitation], length: usize, rate: u32, rng: &mut Rng) -> Vec<f32> {
    /// A wave is drawn this many widths to either side.
    const REACH: f64 = 4.0;
    const NOISE_MV: f32 = 0.003;
    let rate = f64::from(rate);
    let mut samples: Vec<f32> = (0..length).map(|_| NOISE_MV * rng.normal()).collect();
    for Wave { peak_s, width_s, millivolts } in beats.iter().flat_map(|beat| beat.waves()) {
        let [first, end] = [-REACH, REACH].map(|widths| (((peak_s + widths * width_s) * rate) as usize).min(length));
        for (index, sample) in (first..end).zip(&mut samples[first..end]) {
            *sample += (millivolts * (-0.5 * ((index as f64 / rate - peak_s) / width_s).powi(2)).exp()) as f32;
        }
    }
    if beats.iter().any(|beat| beat.origin == Origin::Fibrillation) {
        add_quiver(&mut samples, rate, rng);
    }
    samples
}

fn add_quiver(samples: &mut [f32], rate: f64, rng: &mut Rng) {
    const TONES: usize = 4;
    const MILLIVOLTS: f64 = 0.02;
    for _ in 0..TONES {
        let hz = f64::from(rng.between(5.0, 9.0));
        let start = rng.f64();
        for (index, sample) in samples.iter_mut().enumerate() {
            *sample += (MILLIVOLTS * (TAU * (start + hz * index as f64 / rate)).sin()) as f32;
        }
    }
}

/// The ECG of the heart in `clip`, as a share of full scale. `usual` is the origin of the beats that are not premature.
pub fn of_clip(clip: &Clip, usual: Origin, rng: &mut Rng) -> Vec<f32> {
    const R_TO_S1_S: f64 = 0.04;
    /// For a beat whose S2 the clip cuts off.
    const USUAL_S1_TO_S2_S: f64 = 0.32;
    const FULL_SCALE_MV: f32 = 2.0;
    let mut beats = Vec::new();
    for (index, span) in clip.states.iter().enumerate() {
        let s1_s = span.time.start_s;
        // An S1 at the very start has lost its beginning.
        if span.state != State::S1 || s1_s == 0.0 {
            continue;
        }
        let s2 = clip.states[index..].iter().find(|later| later.state == State::S2);
        beats.push(Excitation {
            r_s: s1_s - R_TO_S1_S,
            end_s: s2.map_or(s1_s + USUAL_S1_TO_S2_S, |s2| s2.time.start_s),
            origin: if clip.premature_s.contains(&s1_s) { Origin::Ventricle } else { usual },
        });
    }
    render(&beats, clip.samples.len(), clip.rate, rng).iter().map(|millivolts| millivolts / FULL_SCALE_MV).collect()
}
