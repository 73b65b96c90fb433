//! Seeded random numbers and test signals.

use fastrand::Rng;

use super::{butterworth::Butterworth, stats};

/// Draws that `fastrand` lacks.
pub trait Draw {
    fn between(&mut self, low: f32, high: f32) -> f32;
    /// Uniform on a logarithmic scale.
    fn log_between(&mut self, low: f32, high: f32) -> f32;
    fn chance(&mut self, probability: f32) -> bool;
    /// Close to a standard normal, and bounded.
    fn normal(&mut self) -> f32;
}

impl Draw for Rng {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.f32()
    }

    fn log_between(&mut self, low: f32, high: f32) -> f32 {
        low * (high / low).powf(self.f32())
    }

    fn chance(&mut self, probability: f32) -> bool {
        self.f32() < probability
    }

    fn normal(&mut self) -> f32 {
        // The sum of four uniform draws has a mean of 2 and a variance of 1/3.
        let bits = self.u64(..);
        let sum: u32 = (0..4).map(|i| u32::from((bits >> (16 * i)) as u16)).sum();
        (sum as f32 / 65_535.0 - 2.0) * 3f32.sqrt()
    }
}

/// An independent generator for each `index`, so that parallel work repeats whatever the scheduling.
pub fn stream(seed: u64, index: usize) -> Rng {
    Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!(index as u64)).u64(..))
}

pub fn white(length: usize, rng: &mut Rng) -> Vec<f32> {
    (0..length).map(|_| rng.normal()).collect()
}

/// White noise through `filter`, scaled to an RMS of 1.
pub fn coloured(length: usize, mut filter: Butterworth, rng: &mut Rng) -> Vec<f32> {
    let mut noise = white(length, rng);
    filter.run(&mut noise);
    let gain = 1.0 / stats::rms(&noise).max(1e-12);
    for x in &mut noise {
        *x *= gain;
    }
    noise
}

pub fn tone(hz: f32, length: usize, rate: u32) -> Vec<f32> {
    let step = std::f64::consts::TAU * f64::from(hz) / f64::from(rate);
    (0..length).map(|i| (step * i as f64).sin() as f32).collect()
}

/// Adds `gain` times `sound` to `samples`, as far as both reach.
pub fn mix(samples: &mut [f32], sound: &[f32], gain: f32) {
    for (x, added) in samples.iter_mut().zip(sound) {
        *x += gain * added;
    }
}
