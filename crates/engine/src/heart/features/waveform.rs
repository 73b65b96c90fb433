//! The shape of the wave itself. A sound swings both ways; an ECG has slow, one-sided waves.

use super::{Evidence, Feature, Group, evidence::Set};
use crate::{
    dsp::{power_db, stats},
    heart::RATE,
};

/// Means over 8 ms keep what is below 60 Hz, and means of three of those what is below 20 Hz.
const BLOCK: usize = RATE as usize / 125;
/// The share of the slow waves counts as at least this.
const LEAST_SHARE_DB: f32 = -40.0;

/// The share of the slow waves, and the one-sidedness. Neither depends on gain, polarity or offset.
fn measure(evidence: &Evidence) -> Vec<f32> {
    let centre = stats::mean(evidence.samples);
    let mut power = 0.0;
    let mut blocks = Vec::with_capacity(evidence.samples.len() / BLOCK);
    for block in evidence.samples.as_chunks::<BLOCK>().0 {
        let centred = block.map(|x| x - centre);
        power += centred.iter().map(|x| x * x).sum::<f32>() / BLOCK as f32;
        blocks.push(centred.iter().sum::<f32>() / BLOCK as f32);
    }
    let power = power / blocks.len() as f32;
    let slow: Vec<f32> = blocks.chunks_exact(3).map(stats::mean).collect();
    let size = stats::rms(&blocks).max(1e-15);
    let skew = blocks.iter().map(|x| (x / size).powi(3)).sum::<f32>() / blocks.len() as f32;
    vec![power_db(stats::rms(&slow).powi(2) / power).max(LEAST_SHARE_DB), skew.abs()]
}

pub fn declare() -> Vec<Feature> {
    let value = |index: usize| move |evidence: &Evidence| evidence.set(Set::Waveform, measure)[index];
    vec![
        Feature::new(Group::Waveform, "slow_share", "Share of the power below 20 Hz", "dB", value(0)),
        Feature::new(Group::Waveform, "one_sidedness", "One-sidedness of the wave", "", value(1)),
    ]
}
