//! An ECG that was recorded beside the sound: telling one by its shape, its R peaks, and the sounds' times after them.
//! The model hears none of it.

mod peaks;
mod shape;
pub mod timing;

use crate::dsp::{butterworth::Butterworth, hum, resample::resample};

/// The rate at which an ECG is searched.
const RATE: u32 = 500;
/// Less than this cannot hold the few beats that show an ECG.
const SHORTEST_S: usize = 2;

/// A channel in the bands that tell its waves apart, at [`RATE`]. No filter delays it.
struct Bands {
    /// Without wander and hum.
    steady: Vec<f32>,
    /// Also without muscle noise: the waves as they are read.
    waves: Vec<f32>,
    /// Where a QRS complex is strong, and P and T waves are weak.
    qrs: Vec<f32>,
    /// The running RMS of `qrs`, which has one hump for each complex.
    strength: Vec<f32>,
}

impl Bands {
    fn of(samples: &[f32], rate: u32) -> Self {
        const WANDER_HZ: f32 = 2.0;
        const MUSCLE_HZ: f32 = 35.0;
        const QRS_HZ: [f32; 2] = [6.0, 24.0];
        const HALF_COMPLEX_S: f64 = 0.04;
        let mut steady = Butterworth::high_pass(2, WANDER_HZ, RATE).zero_phase(&resample(samples, rate, RATE));
        hum::remove(&mut steady, RATE);
        let waves = Butterworth::low_pass(4, MUSCLE_HZ, RATE).zero_phase(&steady);
        let qrs = Butterworth::band_pass(3, QRS_HZ, RATE).zero_phase(&steady);
        let strength = running_power(&qrs, count(HALF_COMPLEX_S)).into_iter().map(f32::sqrt).collect();
        Self { steady, waves, qrs, strength }
    }
}

/// The times of the R peaks, if `samples` are an ECG.
pub fn r_peaks_s(samples: &[f32], rate: u32) -> Option<Vec<f64>> {
    if samples.len() < SHORTEST_S * rate as usize {
        return None;
    }
    let bands = Bands::of(samples, rate);
    let peaks = peaks::find(&bands);
    if !shape::is_ecg(&bands, &peaks) {
        return None;
    }
    Some(peaks.into_iter().map(|peak| peak as f64 / f64::from(RATE)).collect())
}

/// How many samples a time spans.
const fn count(seconds: f64) -> usize {
    (seconds * RATE as f64).round() as usize
}

/// The indices within `reach` of `centre`, in a series of `length`.
fn around(centre: usize, reach: usize, length: usize) -> std::ops::Range<usize> {
    centre.saturating_sub(reach)..(centre + reach + 1).min(length)
}

/// The mean square within `reach` of each sample.
fn running_power(samples: &[f32], reach: usize) -> Vec<f32> {
    let mut sums = vec![0.0];
    for (index, &sample) in samples.iter().enumerate() {
        sums.push(sums[index] + f64::from(sample * sample));
    }
    let windows = (0..samples.len()).map(|index| around(index, reach, samples.len()));
    windows.map(|window| (sums[window.end] - sums[window.start]) as f32 / window.len() as f32).collect()
}
