//! Band-limited sample rate conversion between any two rates.

use std::f64::consts::PI;

use fearless_simd::{Level, Simd, dispatch};

use super::dot_with;

/// Zero crossings on each side. With `KAISER_BETA`, flat to 85 % of Nyquist and 100 dB down from 115 %.
const LOBES: f64 = 22.0;
const KAISER_BETA: f64 = 10.0;
/// Awkward ratios are timed to this fraction of an output sample, which bounds the kernel table.
const TIME_STEPS: f64 = 4096.0;

/// A streaming converter without delay: output sample `k` belongs to time `k / to`.
/// It holds back [`LOBES`] samples of the lower rate until more input or `finish` arrives.
#[derive(Clone)]
pub struct Resampler {
    /// The two rates, in their lowest terms.
    from: u64,
    to: u64,
    taps: usize,
    /// How many positions between two input samples have a kernel of their own.
    phases: u64,
    /// `taps` weights for each phase.
    kernels: Vec<f32>,
    pending: Vec<f32>,
    /// How many samples have left the front of `pending`.
    dropped: u64,
    received: u64,
    produced: u64,
}

/// The modified Bessel function of order 0, from its power series.
fn bessel_i0(x: f64) -> f64 {
    (1..26).rev().fold(1.0, |sum, k| 1.0 + sum * (x * x / 4.0) / f64::from(k * k))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// A sinc under a Kaiser window, with its peak at tap `centre` and a zero crossing every `width` taps.
fn windowed_sinc(taps: usize, centre: f64, width: f64) -> Vec<f64> {
    (0..taps)
        .map(|tap| {
            let distance = tap as f64 - centre;
            let window = bessel_i0(KAISER_BETA * (1.0 - (2.0 * distance / taps as f64).powi(2)).max(0.0).sqrt());
            let x = PI * distance / width;
            let sinc = if x == 0.0 { 1.0 } else { x.sin() / x };
            window * sinc
        })
        .collect()
}

impl Resampler {
    pub fn new(from_hz: u32, to_hz: u32) -> Self {
        let common = gcd(from_hz.into(), to_hz.into());
        let from = u64::from(from_hz) / common;
        let to = u64::from(to_hz) / common;
        let width = (from as f64 / to as f64).max(1.0);
        // The dot product works on 16 values at a time.
        let taps = ((2.0 * LOBES * width) as usize).next_multiple_of(16);
        let phases = if from == to { 0 } else { to.min((TIME_STEPS / width).ceil() as u64) };
        let mut kernels = Vec::with_capacity(taps * phases as usize);
        for phase in 0..phases {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / phases as f64;
            let kernel = windowed_sinc(taps, centre, width);
            let gain: f64 = kernel.iter().sum();
            kernels.extend(kernel.iter().map(|k| (k / gain) as f32));
        }
        Self { from, to, taps, phases, kernels, pending: Vec::new(), dropped: 0, received: 0, produced: 0 }
    }

    pub fn push(&mut self, input: &[f32], output: &mut Vec<f32>) {
        if self.from == self.to {
            output.extend_from_slice(input);
            return;
        }
        if self.received == 0
            && let Some(&first) = input.first()
        {
            // Repeating the edge keeps a DC offset from becoming a click.
            self.pending.resize(self.taps / 2 - 1, first);
        }
        self.pending.extend_from_slice(input);
        self.received += input.len() as u64;
        self.drain(output);
    }

    pub fn finish(mut self, output: &mut Vec<f32>) {
        if let Some(&last) = self.pending.last() {
            self.pending.resize(self.pending.len() + self.taps / 2, last);
            self.drain(output);
        }
    }

    fn drain(&mut self, output: &mut Vec<f32>) {
        dispatch!(Level::new(), simd => self.filter_pending(simd, output));
    }

    // Inlined so that it is compiled for each instruction set.
    #[inline(always)]
    fn filter_pending<S: Simd>(&mut self, simd: S, output: &mut Vec<f32>) {
        loop {
            let position = self.produced * self.from;
            let start = (position / self.to - self.dropped) as usize;
            let Some(window) = self.pending.get(start..start + self.taps) else {
                let used = start.min(self.pending.len().saturating_sub(1));
                self.pending.drain(..used);
                self.dropped += used as u64;
                return;
            };
            let phase = (position % self.to * self.phases / self.to) as usize;
            output.push(dot_with(simd, window, &self.kernels[phase * self.taps..][..self.taps]));
            self.produced += 1;
        }
    }
}

pub fn resample(samples: &[f32], from_hz: u32, to_hz: u32) -> Vec<f32> {
    /// The resampler copies its input, so a long sound is given to it in blocks.
    const BLOCK: usize = 1 << 16;
    let mut resampler = Resampler::new(from_hz, to_hz);
    let mut output = Vec::new();
    for block in samples.chunks(BLOCK) {
        resampler.push(block, &mut output);
    }
    resampler.finish(&mut output);
    output
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{noise::tone, stats::peak};

    #[test]
    fn a_tone_keeps_its_level_and_timing_from_any_rate() {
        for from in [500, 1234, 4000, 11_025, 44_100, 48_000, 383_999] {
            let output = resample(&tone(120.0, from as usize, from), from, 2000);
            assert_eq!(output.len(), 2000, "from {from} Hz");
            let error: Vec<f32> = output.iter().zip(tone(120.0, 2000, 2000)).map(|(a, b)| a - b).collect();
            assert!(peak(&error[200..1800]) < 3e-4, "from {from} Hz: {}", peak(&error[200..1800]));
        }
    }

    #[test]
    fn a_tone_above_nyquist_does_not_fold_down() {
        let output = resample(&tone(1300.0, 44_100, 44_100), 44_100, 2000);
        assert!(peak(&output[100..1900]) < 3e-5);
    }

    #[test]
    fn any_chunk_size_gives_the_same_samples() {
        let input = tone(77.0, 9000, 11_025);
        for (chunk, to) in [(1, 2000), (7, 2000), (4096, 2000), (13, 48_000)] {
            let mut resampler = Resampler::new(11_025, to);
            let mut output = Vec::new();
            for piece in input.chunks(chunk) {
                resampler.push(piece, &mut output);
            }
            resampler.finish(&mut output);
            assert_eq!(output, resample(&input, 11_025, to));
        }
    }
}
