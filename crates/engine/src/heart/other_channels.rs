//! What the channels beside the heart sound hold.

use super::{RATE, ecg};
use crate::dsp::{butterworth::Butterworth, stats};

/// What a channel is taken for, from its signal alone.
#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Ecg {
        r_peaks_s: Vec<f64>,
    },
    /// Such as a pulse or breathing.
    SlowWave,
    /// Another sound, noise, or an ECG that is too poor to tell.
    Unknown,
}

/// A channel that is neither silent nor the heart sound over again.
#[derive(Clone, Debug)]
pub struct OtherChannel {
    /// Counts from 0.
    pub index: usize,
    /// A rig's name for it, with its unit. Empty if there is none.
    pub name: String,
    pub content: Content,
}

impl OtherChannel {
    /// `None` unless it is an ECG.
    pub fn r_peaks_s(&self) -> Option<&[f64]> {
        match &self.content {
            Content::Ecg { r_peaks_s } => Some(r_peaks_s),
            Content::SlowWave | Content::Unknown => None,
        }
    }

    /// Its number, what it is taken for, and its name.
    pub fn title(&self) -> String {
        let content = match self.content {
            Content::Ecg { .. } => "ECG",
            Content::SlowWave => "a slow wave, such as a pulse",
            Content::Unknown => "not recognised as an ECG",
        };
        let number = self.index + 1;
        match self.name.as_str() {
            "" => format!("Channel {number}: {content}"),
            name if name.starts_with(content) => format!("Channel {number}: {name}"),
            name => format!("Channel {number}: {content}, named {name}"),
        }
    }
}

/// The channels that add something to the one at index `sound`, with any ECG first. All are at [`RATE`].
pub fn survey(channels: &[&[f32]], sound: usize) -> Vec<OtherChannel> {
    let Some(heart_sound) = channels.get(sound) else { return Vec::new() };
    let mut others = Vec::new();
    for (index, samples) in channels.iter().enumerate() {
        if index != sound && adds_to(heart_sound, samples) {
            others.push(OtherChannel { index, name: String::new(), content: content_of(samples) });
        }
    }
    others.sort_by_key(|other| other.r_peaks_s().is_none());
    others
}

/// Whether `other` is more than silence, or a copy of `sound` at any gain or polarity.
fn adds_to(sound: &[f32], other: &[f32]) -> bool {
    /// About the dither of 16 bits.
    const SILENT: f32 = 5e-5;
    /// Lossy coding leaves two copies a little apart.
    const COPY_CORRELATION: f32 = 0.98;
    /// So many, evenly spread, are enough to compare.
    const MOST_SAMPLES: usize = 100_000;
    let step = sound.len().div_ceil(MOST_SAMPLES).max(1);
    let [sound, other] = [sound, other].map(|samples| samples.iter().copied().step_by(step).collect::<Vec<f32>>());
    stats::deviation(&other) > SILENT && stats::correlation(&sound, &other).abs() < COPY_CORRELATION
}

fn content_of(samples: &[f32]) -> Content {
    match ecg::r_peaks_s(samples, RATE) {
        Some(r_peaks_s) => Content::Ecg { r_peaks_s },
        None if is_slow(samples) => Content::SlowWave,
        None => Content::Unknown,
    }
}

fn is_slow(samples: &[f32]) -> bool {
    const FAST_HZ: f32 = 10.0;
    const MOST_FAST_SHARE: f32 = 0.1;
    const EXCERPT: usize = 60 * RATE as usize;
    let excerpt = &samples[..samples.len().min(EXCERPT)];
    let fast = Butterworth::high_pass(2, FAST_HZ, RATE).zero_phase(excerpt);
    stats::rms(&fast) < MOST_FAST_SHARE * stats::deviation(excerpt)
}
