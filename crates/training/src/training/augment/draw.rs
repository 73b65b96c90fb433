//! Random draws from a range that has a name.

use fastrand::Rng;

use crate::dsp::noise::Draw;

/// [`Draw`] for a range given as its two ends.
pub trait DrawWithin {
    fn within(&mut self, range: [f32; 2]) -> f32;
    /// Uniform on a logarithmic scale.
    fn log_within(&mut self, range: [f32; 2]) -> f32;
}

impl DrawWithin for Rng {
    fn within(&mut self, [low, high]: [f32; 2]) -> f32 {
        self.between(low, high)
    }

    fn log_within(&mut self, [low, high]: [f32; 2]) -> f32 {
        self.log_between(low, high)
    }
}
