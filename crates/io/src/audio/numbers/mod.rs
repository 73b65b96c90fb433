//! Recordings that were saved as plain numbers: tables, MATLAB files, WFDB records and headerless PCM.

mod cells;
mod column;
mod columns;
mod kind;
mod matlab;
mod pcm;
mod stated_rate;
mod table;
mod time_column;
mod variables;
mod wfdb;

use std::path::Path;

pub use kind::{EXTENSIONS, may_be_headerless};
pub use kind::{Kind, holds_samples, is_recording};
pub use pcm::Encoding;
pub use pcm::Layout;
use serde::{Deserialize, Serialize};
pub use wfdb::signal_files;

use self::{column::Column, columns::Columns};
use super::{Error, RATES_HZ, decode::check_layout};
use crate::{dsp::resample::resample, files};

/// These files are read whole.
const LIMIT_MB: u64 = 256;
/// A second at the lowest rate. Fewer numbers than this are not a recording.
const LEAST_SAMPLES: usize = *RATES_HZ.start() as usize;
const BLOCK_FRAMES: usize = 16_384;

/// What a person says of a file that does not state its sample rate.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sampling {
    pub rate_hz: f64,
    /// For headerless PCM. Without it, the layout is guessed from the samples.
    pub pcm: Option<Layout>,
}

/// A rate that a person typed, such as `2000` or `44.1 kHz`, if it is within the limits.
pub fn typed_rate(typed: &str) -> Option<f64> {
    if !typed.trim_start().starts_with(|character: char| character.is_ascii_digit()) {
        return None;
    }
    stated_rate::of_line(&format!("fs {typed}")).filter(|rate_hz| RATES_HZ.contains(&(rate_hz.round() as u32)))
}

/// A whole recording, which is handed out block by block as a decoder's is.
pub struct Numbers {
    pub rate: u32,
    pub warnings: Vec<String>,
    channels: Vec<Vec<f32>>,
}

impl Numbers {
    pub fn open(path: &Path, kind: &Kind, given: Option<Sampling>) -> Result<Self, Error> {
        let mut columns = read_columns(path, kind, given.and_then(|given| given.pcm))?;
        let rate_hz = columns.settle_rate(given.map(|given| given.rate_hz))?;
        let Columns { signals, mut warnings, .. } = columns;
        let rate = rate_hz.round() as u32;
        check_layout(rate, signals.len())?;
        warnings.extend(channel_names(&signals));
        let channels = signals.iter().map(|signal| at_whole_rate(as_sound(&signal.values), rate_hz)).collect();
        Ok(Self { rate, warnings, channels })
    }

    /// One vector for each channel. They are empty at the end.
    pub fn block_from(&self, start: usize) -> Vec<Vec<f32>> {
        let end = (start + BLOCK_FRAMES).min(self.channels[0].len());
        self.channels.iter().map(|channel| channel[start..end].to_vec()).collect()
    }
}

fn read_columns(path: &Path, kind: &Kind, layout: Option<Layout>) -> Result<Columns, Error> {
    match kind {
        Kind::Text => table::read(&read_bytes(path)?),
        Kind::Matlab => variables::as_columns(matlab::read(&read_bytes(path)?, matlab::Extent::Whole)?),
        Kind::Wfdb { header } => wfdb::read(header),
        Kind::Pcm => Ok(pcm::read(&read_bytes(path)?, layout)),
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = files::read_limited(path, LIMIT_MB)?;
    if bytes.is_empty() { Err(Error::Empty) } else { Ok(bytes) }
}

/// Tells which number picks which signal.
fn channel_names(signals: &[Column]) -> Option<String> {
    if signals.len() < 2 || signals.iter().any(|signal| signal.name.is_empty()) {
        return None;
    }
    let names: Vec<String> =
        (1..).zip(signals).map(|(number, signal)| format!("{number} is {}", signal.name)).collect();
    Some(format!("Of the channels, {}.", names.join(", ")))
}

/// Values that are not already a share of full scale, such as a converter's counts or volts, are centred and scaled.
fn as_sound(values: &[f64]) -> Vec<f32> {
    const SHARES_OF_FULL_SCALE: std::ops::RangeInclusive<f64> = 0.01..=1.0;
    /// A signal that rests at its extreme for this share of the time has hit the converter's limit.
    const CLIPPED_SHARE: f64 = 0.002;
    const UNCLIPPED_PEAK: f64 = 0.9;
    let valid = || values.iter().filter(|value| value.is_finite());
    let count = valid().count().max(1) as f64;
    let mean = valid().sum::<f64>() / count;
    let swing = valid().map(|value| (value - mean).abs()).fold(0.0, f64::max);
    let peak = valid().map(|value| value.abs()).fold(0.0, f64::max);
    if SHARES_OF_FULL_SCALE.contains(&peak) && mean.abs() <= swing {
        return values.iter().map(|&value| value as f32).collect();
    }
    let at_extreme = valid().filter(|value| (*value - mean).abs() == swing).count() as f64;
    let wanted_peak = if at_extreme / count > CLIPPED_SHARE { 1.0 } else { UNCLIPPED_PEAK };
    let is_constant = swing <= peak * f64::from(f32::EPSILON);
    let gain = if is_constant { 0.0 } else { wanted_peak / swing };
    values.iter().map(|value| ((value - mean) * gain) as f32).collect()
}

/// Rates are whole numbers from here on. Where rounding would put the end of the sound out of time, it is converted.
fn at_whole_rate(samples: Vec<f32>, rate_hz: f64) -> Vec<f32> {
    const MOST_DRIFT_S: f64 = 0.002;
    const STEPS_PER_HZ: f64 = 1000.0;
    let whole_hz = rate_hz.round();
    let length = samples.len() as f64;
    if (length / rate_hz - length / whole_hz).abs() <= MOST_DRIFT_S {
        return samples;
    }
    resample(&samples, (rate_hz * STEPS_PER_HZ).round() as u32, (whole_hz * STEPS_PER_HZ) as u32)
}
