//! Signal processing that knows nothing of hearts or files.

pub mod audio_descriptors;
pub mod butterworth;
pub mod envelope;
mod fft;
pub mod filterbank;
pub mod hum;
pub mod image_descriptors;
pub mod noise;
pub mod pyramid;
pub mod resample;
pub mod spectrogram;
pub mod spectrum;
pub mod spikes;
pub mod stats;
pub mod stretch;

#[cfg(test)]
mod reference_tests;

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

/// Power as decibels, with a floor so that silence stays finite.
pub fn power_db(power: f32) -> f32 {
    (10.0 / std::f32::consts::LN_10) * power.max(1e-30).ln()
}

/// The amplitude ratio of a level in decibels.
pub fn db_to_gain(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    dispatch!(Level::new(), simd => dot_with(simd, a, b))
}

/// For loops that choose the instruction set once. Every set gives the same result.
#[inline(always)]
fn dot_with<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    assert_eq!(a.len(), b.len());
    let (a_lanes, a_rest) = a.as_chunks::<16>();
    let (b_lanes, b_rest) = b.as_chunks::<16>();
    let mut sums = f32x16::splat(simd, 0.0);
    for (x, y) in a_lanes.iter().zip(b_lanes) {
        sums += f32x16::from_slice(simd, x) * f32x16::from_slice(simd, y);
    }
    let quarter: [f32; 4] = std::array::from_fn(|i| sums[i] + sums[i + 4] + sums[i + 8] + sums[i + 12]);
    quarter.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f32>()
}
