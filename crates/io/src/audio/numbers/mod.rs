//! Recordings that were saved as numbers: rigs' files, tables, arrays, WFDB records and headerless PCM.

mod cells;
mod column;
mod columns;
mod conversion;
mod jumps;
mod kind;
mod matlab;
mod npy;
mod octave;
mod pcm;
mod rigs;
mod stated_rate;
mod storage;
mod table;
mod table_layout;
mod time_column;
mod variables;
mod wfdb;

use std::path::Path;

pub use kind::{EXTENSIONS, advice_if_unread, may_be_headerless};
pub use kind::{Kind, holds_samples, is_of_a_rig, is_recording};
pub use pcm::Encoding;
pub use pcm::Layout;
use serde::{Deserialize, Serialize};
pub use variables::Variable;
pub use wfdb::signal_files;

use self::columns::Columns;
use super::{Error, MAX_CHANNELS, RATES_HZ, Reading};
use crate::{
    files,
    sound::{Breaks, Info, Marker, Meter, RigChannel},
    text,
};

/// These files are read whole.
const LIMIT_MB: u64 = 256;
/// No file is unpacked to more numbers than one at [`LIMIT_MB`] holds as doubles, since a small file can unpack to much.
pub const MOST_UNPACKED: usize = 32_000_000;
/// A second at the lowest rate. Fewer numbers than this are not a recording.
const LEAST_SAMPLES: usize = *RATES_HZ.start() as usize;
/// A rig states its rate beyond doubt, so its file opens even if it is too slow for a heart sound, and can be looked at.
const SLOWEST_RIG_HZ: u32 = 50;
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
    channels: Vec<Vec<f32>>,
    rig_channels: Vec<RigChannel>,
    breaks: Breaks,
    markers: Vec<Marker>,
    warnings: Vec<String>,
}

impl Numbers {
    pub fn open(path: &Path, kind: &Kind, reading: Reading) -> Result<Self, Error> {
        let mut columns = read_columns(path, kind, reading)?;
        let rate_hz = columns.settle_rate(reading.sampling.map(|given| given.rate_hz))?;
        let Columns { mut signals, mut jumps, mut markers, mut warnings, .. } = columns;
        let rate = rate_hz.round() as u32;
        check_layout(rate, signals.len(), kind)?;
        let rig_channels: Vec<RigChannel> = signals.iter().map(|signal| signal.described(rate_hz)).collect();
        warnings.extend(channel_names(&rig_channels));

        jumps::settle(&mut jumps, conversion::longest(&signals, rate_hz))?;
        warnings.extend(jumps::fill_gaps(&jumps, &mut signals));
        let breaks = jumps::as_breaks(&jumps, rate_hz);
        let channels = conversion::as_channels(signals, rate_hz)?;
        let duration_s = channels[0].len() as f64 / f64::from(rate);
        warnings.extend(jumps::blocks_in_words(&breaks.joins_s, duration_s));
        markers.retain(|marker| (0.0..=duration_s).contains(&marker.time_s.start));
        for Marker { time_s, .. } in &mut markers {
            time_s.end = time_s.end.max(time_s.start).min(duration_s);
        }
        jumps::mark_blocks(&mut markers, &breaks.joins_s);
        Ok(Self { rate, channels, rig_channels, breaks, markers, warnings })
    }

    /// One vector for each channel. They are empty at the end.
    pub fn block_from(&self, start: usize) -> Vec<Vec<f32>> {
        let end = (start + BLOCK_FRAMES).min(self.channels[0].len());
        self.channels.iter().map(|channel| channel[start..end].to_vec()).collect()
    }

    /// `meter` has measured all its blocks.
    pub fn described(&self, meter: Meter) -> Info {
        Info {
            rig_channels: self.rig_channels.clone(),
            breaks: self.breaks.clone(),
            markers: self.markers.clone(),
            ..meter.finish(self.warnings.clone())
        }
    }
}

fn check_layout(rate: u32, channels: usize, kind: &Kind) -> Result<(), Error> {
    let slowest = if matches!(kind, Kind::Acq | Kind::Edf) { SLOWEST_RIG_HZ } else { *RATES_HZ.start() };
    if !(slowest..=*RATES_HZ.end()).contains(&rate) {
        return Err(Error::Rate(rate));
    }
    if (1..=MAX_CHANNELS).contains(&channels) { Ok(()) } else { Err(Error::Channels(channels)) }
}

fn read_columns(path: &Path, kind: &Kind, reading: Reading) -> Result<Columns, Error> {
    match kind {
        Kind::Text => read_text(&read_bytes(path)?, reading.decimal),
        Kind::Matlab => read_variables(matlab_variables(path)?),
        Kind::Npy => {
            let array = npy::read(&read_bytes(path)?)?;
            variables::as_columns(vec![array])
        }
        Kind::Acq => rigs::acq::read(&read_bytes(path)?),
        Kind::Edf => rigs::edf::read(&read_bytes(path)?),
        Kind::Wfdb { header } => wfdb::read(header),
        Kind::Pcm => Ok(pcm::read(&read_bytes(path)?, reading.sampling.and_then(|given| given.pcm))),
    }
}

fn read_text(bytes: &[u8], decimal: Option<text::DecimalMark>) -> Result<Columns, Error> {
    let text = text::decode(bytes).map_err(|_| Error::NotAudio)?;
    if text.starts_with(octave::SIGNATURE) {
        return read_variables(octave::read(&text)?);
    }
    rigs::of_text(&text).unwrap_or_else(|| table::read(&text, decimal))
}

fn read_variables(variables: Vec<Variable>) -> Result<Columns, Error> {
    rigs::of_variables(&variables).unwrap_or_else(|| variables::as_columns(variables))
}

pub fn matlab_variables(path: &Path) -> Result<Vec<Variable>, Error> {
    matlab::read(&read_bytes(path)?, matlab::Extent::Whole)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = files::read_limited(path, LIMIT_MB)?;
    if bytes.is_empty() { Err(Error::Empty) } else { Ok(bytes) }
}

/// Tells which number picks which signal.
fn channel_names(channels: &[RigChannel]) -> Option<String> {
    if channels.len() < 2 || channels.iter().any(|channel| channel.name.is_empty()) {
        return None;
    }
    let names = (1..).zip(channels).map(|(number, channel)| format!("{number} is {}", channel.title()));
    Some(format!("Of the channels, {}.", text::joined(names, ", ")))
}
