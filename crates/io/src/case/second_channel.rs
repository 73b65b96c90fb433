//! A channel beside the heart sound, as it is drawn.

use crate::{
    dsp::{pyramid::Pyramid, stats},
    heart::other_channels::OtherChannel,
};

/// An ECG, a pulse or another sound. The listening filter does not touch it.
pub struct SecondChannel {
    pub channel: OtherChannel,
    pub signal: Pyramid,
    pub rate: u32,
    /// The lowest and highest value to draw, which a jolt or two does not widen.
    pub limits: [f32; 2],
}

impl SecondChannel {
    pub fn new(channel: OtherChannel, samples: Vec<f32>, rate: u32) -> Self {
        Self { channel, limits: limits(&samples, rate), signal: Pyramid::new(samples), rate }
    }

    /// The value at a time.
    pub fn at(&self, time_s: f64) -> Option<f32> {
        self.signal.samples().get((time_s * f64::from(self.rate)).round() as usize).copied()
    }
}

fn limits(samples: &[f32], rate: u32) -> [f32; 2] {
    /// Long enough to hold a beat at any usual rate.
    const STRETCH_S: usize = 2;
    /// This share of the stretches may reach further.
    const OUTLYING: f32 = 0.15;
    /// How far beyond the usual swing, as a share of it, a larger beat is still drawn whole.
    const HEADROOM: f32 = 0.3;
    /// Keeps the limits of a flat signal apart.
    const LEAST_MARGIN: f32 = 1e-6;
    let stretches = samples.chunks(STRETCH_S * rate as usize);
    let lows: Vec<f32> = stretches.clone().map(lowest).collect();
    let highs: Vec<f32> = stretches.map(highest).collect();
    let usual_low = stats::quantile_of(lows.iter().copied(), OUTLYING);
    let usual_high = stats::quantile_of(highs.iter().copied(), 1.0 - OUTLYING);
    let headroom = HEADROOM * (usual_high - usual_low);
    [lowest(&lows).max(usual_low - headroom) - LEAST_MARGIN, highest(&highs).min(usual_high + headroom) + LEAST_MARGIN]
}

fn lowest(values: &[f32]) -> f32 {
    values.iter().copied().fold(f32::MAX, f32::min)
}

fn highest(values: &[f32]) -> f32 {
    values.iter().copied().fold(f32::MIN, f32::max)
}
