//! Amplitude envelopes, and the analytic signal behind the first of them.

use rustfft::num_complex::Complex32;

use super::{butterworth::Butterworth, dot, fft, stats};

fn analytic(samples: &[f32]) -> Vec<Complex32> {
    let n = samples.len();
    if n < 2 {
        return samples.iter().map(|&x| x.into()).collect();
    }
    let mut bins = fft::forward_real(&mut samples.to_vec());
    for (i, bin) in bins.iter_mut().enumerate() {
        // Each bin takes the share of its mirror image, which 0 Hz and Nyquist do not have.
        let weight = if i == 0 || 2 * i == n { 1.0 } else { 2.0 };
        *bin *= weight / n as f32;
    }
    bins.resize(n, Complex32::ZERO);
    fft::inverse(&mut bins);
    bins
}

fn magnitudes(analytic: &[Complex32]) -> Vec<f32> {
    analytic.iter().map(|z| z.norm_sqr().sqrt()).collect()
}

/// The magnitude of the analytic signal, equal to SciPy's `abs(hilbert(x))`.
pub fn hilbert(samples: &[f32]) -> Vec<f32> {
    magnitudes(&analytic(samples))
}

/// The analytic signal in consecutive blocks, each a multiple of `step` long, so that any length fits in memory.
fn analytic_blocks(samples: &[f32], step: usize) -> impl Iterator<Item = Vec<Complex32>> {
    const BLOCK: usize = 16_384;
    /// The transform is wrong near a block's ends, so these samples are dropped.
    const MARGIN: usize = 1024;
    let kept = (BLOCK - 2 * MARGIN) / step * step;
    (0..samples.len()).step_by(kept).map(move |start| {
        let from = start.saturating_sub(MARGIN);
        let end = (start + kept).min(samples.len());
        let mut block = samples[from..(end + MARGIN).min(samples.len())].to_vec();
        block.resize(BLOCK, 0.0);
        analytic(&block)[start - from..end - from].to_vec()
    })
}

/// The Hilbert envelope averaged over every `step` samples.
pub fn hilbert_decimated(samples: &[f32], step: usize) -> Vec<f32> {
    analytic_blocks(samples, step)
        .flat_map(|block| magnitudes(&block).chunks(step).map(stats::mean).collect::<Vec<_>>())
        .collect()
}

/// Raises every frequency by `hz`, and leaves the envelope and the timing as they are.
pub fn shift_up(samples: &[f32], hz: u32, rate: u32) -> Vec<f32> {
    let carrier: Vec<Complex32> =
        (0..rate).map(|i| Complex32::cis(std::f32::consts::TAU * (i * hz % rate) as f32 / rate as f32)).collect();
    analytic_blocks(samples, 1).flatten().zip(carrier.iter().cycle()).map(|(z, turn)| (z * turn).re).collect()
}

/// Each sample becomes the weighted sum of those around it; the ends are repeated.
fn smooth(samples: &[f32], weights: &[f32]) -> Vec<f32> {
    let (Some(&first), Some(&last)) = (samples.first(), samples.last()) else { return Vec::new() };
    let padded = [vec![first; weights.len() / 2], samples.to_vec(), vec![last; (weights.len() - 1) / 2]].concat();
    padded.windows(weights.len()).map(|window| dot(window, weights)).collect()
}

/// Fits a cubic to `2 * half + 1` samples, as SciPy's `savgol_filter` does with `mode="nearest"`.
pub fn savitzky_golay(samples: &[f32], half: usize) -> Vec<f32> {
    let m = half as f32;
    let divisor = (2.0 * m + 3.0) * (4.0 * m * m - 1.0);
    let weight = |i: usize| 3.0 * (3.0 * m * m + 3.0 * m - 1.0 - 5.0 * (i as f32 - m).powi(2)) / divisor;
    smooth(samples, &(0..=2 * half).map(weight).collect::<Vec<_>>())
}

/// A way to take the envelope of a sound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Hilbert,
    Shannon,
    Homomorphic,
    Wavelet,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Hilbert, Self::Shannon, Self::Homomorphic, Self::Wavelet];

    pub fn title(self) -> &'static str {
        match self {
            Self::Hilbert => "Hilbert",
            Self::Shannon => "Shannon energy",
            Self::Homomorphic => "Homomorphic",
            Self::Wavelet => "Wavelet",
        }
    }

    pub fn apply(self, samples: &[f32], rate: u32) -> Vec<f32> {
        match self {
            Self::Hilbert => smoothed_hilbert(samples, rate),
            Self::Shannon => shannon_energy(samples, rate),
            Self::Homomorphic => homomorphic(samples, rate),
            Self::Wavelet => morlet_magnitude(samples, rate),
        }
    }
}

/// At least 2.
fn samples_in(seconds: f32, rate: u32) -> usize {
    ((seconds * rate as f32) as usize).max(2)
}

fn smoothed_hilbert(samples: &[f32], rate: u32) -> Vec<f32> {
    const HALF_WINDOW_S: f32 = 0.025;
    let smoothed = savitzky_golay(&hilbert(samples), samples_in(HALF_WINDOW_S, rate));
    smoothed.iter().map(|level| level.max(0.0)).collect()
}

fn shannon_energy(samples: &[f32], rate: u32) -> Vec<f32> {
    const WINDOW_S: f32 = 0.02;
    let peak = stats::peak(samples).max(1e-20);
    let powers = samples.iter().map(|x| (x / peak).powi(2).max(1e-20));
    let energy: Vec<f32> = powers.map(|power| -power * power.ln()).collect();
    let window = samples_in(WINDOW_S, rate);
    smooth(&energy, &vec![1.0 / window as f32; window])
}

fn homomorphic(samples: &[f32], rate: u32) -> Vec<f32> {
    const CUTOFF_HZ: f32 = 8.0;
    let logarithm: Vec<f32> = hilbert(samples).iter().map(|level| level.max(1e-12).ln()).collect();
    Butterworth::low_pass(1, CUTOFF_HZ, rate).zero_phase(&logarithm).iter().map(|level| level.exp()).collect()
}

fn morlet_magnitude(samples: &[f32], rate: u32) -> Vec<f32> {
    /// S1 and S2 are both strong here.
    const CENTRE_HZ: f32 = 70.0;
    /// The standard deviation of the wavelet's Gaussian.
    const WIDTH_S: f32 = 0.009;
    /// Half the area under that Gaussian, so that a tone at the centre keeps its amplitude.
    const HALF_AREA_S: f32 = 0.0113;
    const HALF_WINDOW_S: f32 = 0.03;
    let half = samples_in(HALF_WINDOW_S, rate);
    let mut real = Vec::new();
    let mut imaginary = Vec::new();
    for i in 0..=2 * half {
        let t = (i as f32 - half as f32) / rate as f32;
        let gaussian = (-0.5 * (t / WIDTH_S).powi(2)).exp();
        let weight = Complex32::cis(std::f32::consts::TAU * CENTRE_HZ * t) * gaussian / (HALF_AREA_S * rate as f32);
        real.push(weight.re);
        imaginary.push(weight.im);
    }
    smooth(samples, &real).iter().zip(smooth(samples, &imaginary)).map(|(a, b)| a.hypot(b)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, spectrum};

    #[test]
    fn every_envelope_is_centred_on_a_burst() {
        let burst: Vec<f32> = tone(70.0, 200, 2000).iter().zip(spectrum::hann(200)).map(|(x, w)| x * w).collect();
        let samples = [vec![0.0; 900], burst, vec![0.0; 900]].concat();
        for method in Method::ALL {
            let envelope = method.apply(&samples, 2000);
            assert!(stats::argmax(&envelope).abs_diff(1000) < 40, "{method:?}");
            assert!(envelope[600] < 0.05 * envelope[1000], "{method:?}");
        }
    }

    #[test]
    fn shifting_moves_a_tone_and_keeps_its_level() {
        let amplitudes = spectrum::amplitudes(&shift_up(&tone(50.0, 40_000, 4000), 250, 4000));
        assert_eq!(stats::argmax(&amplitudes), 3000);
        assert!((amplitudes[3000] - 1.0).abs() < 0.01 && amplitudes[2000] < 0.01);
    }
}
