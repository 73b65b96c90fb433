//! Power spectral density, of one frame and averaged by Welch's method.

use super::{dot, fft, stats};

/// The periodic Hann window.
pub fn hann(length: usize) -> Vec<f32> {
    (0..length).map(|i| (std::f32::consts::PI * i as f32 / length as f32).sin().powi(2)).collect()
}

pub fn hz_to_mel(hz: f32) -> f32 {
    2595.0 * (1.0 + hz / 700.0).log10()
}

pub fn mel_to_hz(mel: f32) -> f32 {
    700.0 * (10f32.powf(mel / 2595.0) - 1.0)
}

/// The amplitude of each frequency in one unwindowed FFT of all of `samples`.
pub fn amplitudes(samples: &[f32]) -> Vec<f32> {
    if samples.is_empty() {
        return Vec::new();
    }
    let scale = 2.0 / samples.len() as f32;
    fft::forward_real(&mut samples.to_vec()).iter().map(|z| z.norm() * scale).collect()
}

/// One-sided density of Hann-windowed frames, in full scale squared per hertz.
pub struct Periodogram {
    window: Vec<f32>,
    fft_length: usize,
    rate: u32,
}

impl Periodogram {
    /// Frames are padded with zeros to `fft_length`.
    pub fn new(window_length: usize, fft_length: usize, rate: u32) -> Self {
        Self { window: hann(window_length), fft_length: fft_length.max(window_length), rate }
    }

    pub fn bin_hz(&self) -> f32 {
        self.rate as f32 / self.fft_length as f32
    }

    /// The frame's mean is removed first. A short frame counts as followed by silence.
    pub fn of(&self, frame: &[f32]) -> Vec<f32> {
        let offset = stats::mean(frame);
        let mut windowed: Vec<f32> = frame.iter().zip(&self.window).map(|(x, w)| (x - offset) * w).collect();
        windowed.resize(self.fft_length, 0.0);
        let scale = 1.0 / (self.rate as f32 * dot(&self.window, &self.window));
        let has_mirror = |bin: usize| bin != 0 && 2 * bin != self.fft_length;
        let bins = fft::forward_real(&mut windowed).into_iter().enumerate();
        bins.map(|(bin, z)| z.norm_sqr() * scale * if has_mirror(bin) { 2.0 } else { 1.0 }).collect()
    }

    /// The mean over half-overlapping frames, equal to SciPy's `welch`. Empty if no frame fits.
    pub fn welch(&self, samples: &[f32]) -> Vec<f32> {
        let length = self.window.len();
        let mut total = vec![0.0f64; self.fft_length / 2 + 1];
        let mut frames = 0.0;
        for frame in samples.windows(length).step_by(length - length / 2) {
            for (sum, power) in total.iter_mut().zip(self.of(frame)) {
                *sum += f64::from(power);
            }
            frames += 1.0;
        }
        if frames == 0.0 { Vec::new() } else { total.iter().map(|sum| (sum / frames) as f32).collect() }
    }
}
