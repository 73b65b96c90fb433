//! A sound as it comes in: its rate, its levels, and any samples that are no numbers.

use crate::{
    dsp::{dot, resample::Resampler},
    text,
};

pub const RATES_HZ: std::ops::RangeInclusive<u32> = 200..=384_000;
/// A sample at least this large counts as clipped.
pub const CLIPPED: f32 = 0.99;
/// Float files may use any scale, but larger values are damage, and would overflow when squared.
const LARGEST_SAMPLE: f32 = 1e12;

/// A recording as it is stored.
#[derive(Clone, Debug, Default)]
pub struct Info {
    pub rate: u32,
    pub frames: u64,
    /// For each channel; full scale is 1.
    pub rms: Vec<f64>,
    /// For each channel, the share of samples at full scale.
    pub clipped: Vec<f64>,
    pub warnings: Vec<String>,
}

impl Info {
    pub fn channels(&self) -> usize {
        self.rms.len()
    }

    pub fn duration_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate.max(1))
    }
}

/// A recording at the rate that was asked for.
pub struct Sound {
    pub info: Info,
    /// Every channel, or only the one that was asked for.
    pub channels: Vec<Vec<f32>>,
}

impl Sound {
    /// One channel at `stored_rate`, converted to `rate` just as that of a file is.
    pub fn of_samples(samples: &[f32], stored_rate: u32, rate: u32) -> Self {
        const BLOCK_FRAMES: usize = 16_384;
        let mut meter = Meter::new(stored_rate, 1);
        let mut resampler = Resampler::new(stored_rate, rate);
        let mut converted = Vec::new();
        for block in samples.chunks(BLOCK_FRAMES) {
            let mut block = [block.to_vec()];
            meter.add(&mut block);
            resampler.push(&block[0], &mut converted);
        }
        resampler.finish(&mut converted);
        Self { info: meter.finish(Vec::new()), channels: vec![converted] }
    }
}

/// Measures a sound block by block, so that it need never be in memory whole.
pub struct Meter {
    pub rate: u32,
    frames: u64,
    totals: Vec<Totals>,
}

impl Meter {
    pub fn new(rate: u32, channels: usize) -> Self {
        Self { rate, frames: 0, totals: vec![Totals::default(); channels] }
    }

    /// `block` has one vector for each channel. Its invalid samples are zeroed.
    pub fn add(&mut self, block: &mut [Vec<f32>]) {
        self.frames += block[0].len() as u64;
        for (channel, samples) in self.totals.iter_mut().zip(block) {
            channel.add(samples);
        }
    }

    pub fn duration_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate)
    }

    /// Its own warning follows the `warnings` of whatever decoded the sound.
    pub fn finish(self, mut warnings: Vec<String>) -> Info {
        let Self { rate, frames, totals } = self;
        let invalid: usize = totals.iter().map(|channel| channel.invalid).sum();
        if invalid > 0 {
            warnings.push(format!("Zero stands in for {} (NaN or infinite).", text::count(invalid, "invalid sample")));
        }
        Info {
            rate,
            frames,
            rms: totals.iter().map(|channel| (channel.energy / frames as f64).sqrt()).collect(),
            clipped: totals.iter().map(|channel| channel.clipped / frames as f64).collect(),
            warnings,
        }
    }
}

/// Sums over the samples of one channel.
#[derive(Clone, Default)]
struct Totals {
    energy: f64,
    clipped: f64,
    invalid: usize,
}

impl Totals {
    /// Also zeroes the invalid samples.
    fn add(&mut self, samples: &mut [f32]) {
        let mut energy = dot(samples, samples);
        if energy.is_nan() || energy >= LARGEST_SAMPLE.powi(2) {
            for sample in samples.iter_mut().filter(|x| x.is_nan() || x.abs() > LARGEST_SAMPLE) {
                *sample = 0.0;
                self.invalid += 1;
            }
            energy = dot(samples, samples);
        }
        self.energy += f64::from(energy);
        // A sum without a branch, since this sees every sample of the file.
        let clipped: u32 = samples.iter().map(|x| u32::from((CLIPPED..=1.0).contains(&x.abs()))).sum();
        self.clipped += f64::from(clipped);
    }
}
