//! Band power over time from one long FFT.
//!
//! The spectrum is flattened before it is cut into bands, so a microphone's frequency response changes
//! each band by a constant and cannot shift weight within a band or leak from a loud band into a quiet one.

use std::f32::consts::FRAC_PI_2;

use rustfft::num_complex::Complex32;

use super::fft;

/// Parts of the spectrum this far below its peak hold only rounding errors and are not raised further.
const EMPTY_BELOW: f32 = 1e-8;
/// Frames of silence after the signal, so that its end does not wrap round to its start.
const PADDING_FRAMES: usize = 16;

/// One band's power over time.
pub struct BandPower {
    /// Mean square for each frame; frame `i` is centred on sample `i * hop`.
    pub frames: Vec<f32>,
    /// The power below which this band counts as empty.
    pub empty: f32,
}

/// Band `i` rises from `knots_hz[i]`, peaks at `knots_hz[i + 1]` and ends at `knots_hz[i + 2]`.
pub fn band_powers(samples: &[f32], rate: u32, hop: usize, knots_hz: &[f32]) -> Vec<BandPower> {
    let frames = samples.len().div_ceil(hop);
    let padded_frames = fft::fast_length(frames + PADDING_FRAMES);
    let length = padded_frames * hop;
    let mut padded = Vec::with_capacity(length);
    padded.extend_from_slice(samples);
    padded.resize(length, 0.0);
    let bins = fft::forward_real(&mut padded);
    let knots: Vec<usize> = knots_hz.iter().map(|hz| (hz * length as f32 / rate as f32) as usize).collect();
    let Flattening { gains, empty_density } = Flattening::of(&bins, knots[0], knots[knots.len() - 1]);

    let mut bands = Vec::new();
    for &[low, centre, high] in knots.array_windows() {
        // Moved down to 0 Hz, the band needs only a short inverse transform.
        let per_frame = (high - low).div_ceil(padded_frames).next_power_of_two();
        let scale = 2f32.sqrt() / (length as f32 * gains[centre]);
        let slopes = ramp(centre - low).chain(ramp(high - centre).map(|rising| 1.0 - rising));
        let mut baseband = Vec::with_capacity(per_frame * padded_frames);
        baseband.extend((low..high).zip(slopes).map(|(bin, slope)| bins[bin] * (slope * gains[bin] * scale)));
        baseband.resize(per_frame * padded_frames, Complex32::ZERO);
        fft::inverse(&mut baseband);
        baseband.rotate_right(per_frame / 2);
        let mean_square = |frame: &[Complex32]| frame.iter().map(Complex32::norm_sqr).sum::<f32>() / per_frame as f32;
        bands.push(BandPower {
            frames: baseband.chunks(per_frame).take(frames).map(mean_square).collect(),
            empty: empty_density * (high - low) as f32 / (length as f32).powi(2),
        });
    }
    bands
}

/// A raised cosine from 0 towards 1.
fn ramp(length: usize) -> impl Iterator<Item = f32> {
    let step = Complex32::cis(FRAC_PI_2 / length as f32);
    std::iter::successors(Some(Complex32::ONE), move |z| Some(z * step)).take(length).map(|z| z.im * z.im)
}

/// What evens out a smoothed spectrum.
struct Flattening {
    /// For each bin.
    gains: Vec<f32>,
    /// The power of a bin that counts as empty.
    empty_density: f32,
}

impl Flattening {
    /// The spectrum is measured at nodes this ratio apart.
    const STEP: f32 = 1.3;

    /// For the bins from `low` to `high`. Between two nodes the gain changes by a constant factor for each bin.
    fn of(bins: &[Complex32], low: usize, high: usize) -> Self {
        let mut nodes = vec![low];
        let mut node = low;
        while node < high {
            node = ((node as f32 * Self::STEP) as usize).max(node + 1);
            nodes.push(node);
        }
        let densities: Vec<f32> = nodes.iter().map(|&node| Self::density_around(bins, node)).collect();
        let empty_density = densities.iter().fold(1e-20f32, |most, &d| most.max(d)) * EMPTY_BELOW;
        let mut gains = vec![0.0; low];
        for (node, density) in nodes.windows(2).zip(densities.windows(2)) {
            let width = node[1] - node[0];
            let first_gain = (density[0] + empty_density).powf(-0.5);
            let step = ((density[0] + empty_density) / (density[1] + empty_density)).powf(0.5 / width as f32);
            gains.extend(std::iter::successors(Some(first_gain), |gain| Some(gain * step)).take(width));
        }
        Self { gains, empty_density }
    }

    /// The mean power of the bins within a step of `node`.
    fn density_around(bins: &[Complex32], node: usize) -> f32 {
        let start = (node as f32 / Self::STEP) as usize;
        let end = ((node as f32 * Self::STEP) as usize + 1).min(bins.len());
        bins[start..end].iter().map(Complex32::norm_sqr).sum::<f32>() / (end - start) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise, power_db, stats};

    const KNOTS: [f32; 5] = [20.0, 60.0, 150.0, 300.0, 600.0];

    #[test]
    fn a_burst_shows_in_its_own_band_and_frame() {
        let mut samples = noise::white(8000, &mut fastrand::Rng::with_seed(1));
        let burst: Vec<f32> =
            noise::tone(300.0, 80, 2000).iter().zip(crate::dsp::spectrum::hann(80)).map(|(x, w)| x * w).collect();
        noise::mix(&mut samples[3960..], &burst, 12.0);
        let bands = band_powers(&samples, 2000, 20, &KNOTS);
        let rise =
            |band: usize, frame: usize| power_db(bands[band].frames[frame] / stats::median(bands[band].frames.clone()));
        assert!(rise(2, 200) > 18.0 && rise(2, 196) < 8.0 && rise(2, 204) < 8.0);
        assert!(rise(0, 200) < 10.0);
    }

    #[test]
    fn a_spectral_tilt_moves_each_band_by_a_constant() {
        let flat = noise::white(16_000, &mut fastrand::Rng::with_seed(2));
        let tilted: Vec<f32> = (0..flat.len()).map(|i| flat[(i + 1) % flat.len()] - flat[i]).collect();
        for (a, b) in band_powers(&flat, 2000, 20, &KNOTS).iter().zip(band_powers(&tilted, 2000, 20, &KNOTS)) {
            let change: Vec<f32> = a.frames.iter().zip(&b.frames).map(|(a, b)| power_db(b / a)).collect();
            assert!(stats::spread(&change) < 0.6, "{}", stats::spread(&change));
        }
    }
}
