//! Brings a later part of a joined file to the first part's rate and channels.

use std::fmt;

use crate::{
    dsp::{dot, resample::Resampler},
    text,
};

/// The rate and the number of channels.
#[derive(Clone, Copy, PartialEq)]
pub struct Layout {
    pub rate: u32,
    pub channels: usize,
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} at {} Hz", text::count(self.channels, "channel"), self.rate)
    }
}

/// Converts the blocks of one part.
pub struct Conformer {
    /// One for each channel that comes out.
    resamplers: Vec<Resampler>,
    /// Of each channel that goes in, so far.
    energies: Vec<f64>,
}

impl Conformer {
    pub fn new(from: Layout, to: Layout) -> Self {
        Self { resamplers: vec![Resampler::new(from.rate, to.rate); to.channels], energies: vec![0.0; from.channels] }
    }

    /// Too few channels are repeated. Of too many the loudest are kept, since mixing can cancel a sound.
    fn kept_channels(&mut self, block: &[Vec<f32>]) -> Vec<usize> {
        for (energy, samples) in self.energies.iter_mut().zip(block) {
            *energy += f64::from(dot(samples, samples));
        }
        let mut kept: Vec<usize> = (0..self.energies.len()).collect();
        kept.sort_by(|&a, &b| self.energies[b].total_cmp(&self.energies[a]));
        kept.truncate(self.resamplers.len());
        kept.sort_unstable();
        kept
    }

    pub fn convert(&mut self, block: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let kept = self.kept_channels(block);
        let mut converted = vec![Vec::new(); self.resamplers.len()];
        for ((resampler, &channel), output) in self.resamplers.iter_mut().zip(kept.iter().cycle()).zip(&mut converted) {
            resampler.push(&block[channel], output);
        }
        converted
    }

    /// The last block.
    pub fn finish(self) -> Vec<Vec<f32>> {
        let mut converted = vec![Vec::new(); self.resamplers.len()];
        for (resampler, output) in self.resamplers.into_iter().zip(&mut converted) {
            resampler.finish(output);
        }
        converted
    }
}
