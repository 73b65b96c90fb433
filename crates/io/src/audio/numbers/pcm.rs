//! Samples with no header at all.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

use super::{column::Column, columns::Columns};
use crate::{
    audio::{MAX_CHANNELS, bytes::ByteOrder},
    text,
};

/// The layout is guessed from this many bytes. It is a whole number of frames in each layout that is tried.
const TELLING_BYTES: usize = 480_000;
/// A rarer layout is chosen only if it is this much smoother, because some layouts give nearly the same samples.
const CLEARLY_SMOOTHER: f64 = 0.7;

/// How one sample is stored, by ffmpeg's names. The commonest come first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Display, EnumString, VariantArray)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Encoding {
    S16le,
    F32le,
    U8,
    U16le,
    S16be,
    S24le,
    S32le,
    F64le,
    S8,
}

impl Encoding {
    pub const ALL: &[Self] = Self::VARIANTS;

    pub fn title(self) -> &'static str {
        match self {
            Self::S16le => "16-bit",
            Self::F32le => "32-bit float",
            Self::U8 => "8-bit unsigned",
            Self::U16le => "16-bit unsigned",
            Self::S16be => "16-bit big-endian",
            Self::S24le => "24-bit",
            Self::S32le => "32-bit",
            Self::F64le => "64-bit float",
            Self::S8 => "8-bit signed",
        }
    }

    fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::S8 => 1,
            Self::S16le | Self::U16le | Self::S16be => 2,
            Self::S24le => 3,
            Self::S32le | Self::F32le => 4,
            Self::F64le => 8,
        }
    }

    /// As a share of full scale. Any bytes after the last whole sample are dropped.
    pub(super) fn samples(self, bytes: &[u8]) -> Vec<f64> {
        let order = if self == Self::S16be { ByteOrder::Big } else { ByteOrder::Little };
        let width = self.bytes();
        let sample = |stored: &[u8]| {
            let bits = order.read(stored, 0, width);
            let at_top = bits << (64 - 8 * width);
            let full_scale = -(i64::MIN as f64);
            match self {
                Self::F32le => f32::from_bits(bits as u32).into(),
                Self::F64le => f64::from_bits(bits),
                Self::U8 | Self::U16le => at_top as f64 / full_scale - 1.0,
                Self::S8 | Self::S16le | Self::S16be | Self::S24le | Self::S32le => at_top as i64 as f64 / full_scale,
            }
        };
        bytes.chunks_exact(width).map(sample).collect()
    }
}

/// How the samples lie in a file. On the command line it is `s16le`, or `s16le:2` for two channels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Layout {
    pub encoding: Encoding,
    pub channels: usize,
}

impl FromStr for Layout {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let (encoding, channels) = written.split_once(':').unwrap_or((written, "1"));
        let names = || text::joined(Encoding::ALL.iter().map(Encoding::to_string), ", ");
        let encoding = encoding.parse().map_err(|_| format!("the encodings are {}", names()))?;
        match channels.parse() {
            Ok(channels @ 1..=MAX_CHANNELS) => Ok(Self { encoding, channels }),
            _ => Err(format!("give 1 to {MAX_CHANNELS} channels")),
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {}", self.encoding.title(), text::count(self.channels, "channel"))
    }
}

impl Layout {
    fn signals(self, bytes: &[u8]) -> Vec<Column> {
        let samples = self.encoding.samples(bytes);
        let channels = self.channels.clamp(1, MAX_CHANNELS);
        let channel = |index: usize| samples.chunks_exact(channels).map(|frame| frame[index]).collect();
        (0..channels).map(|index| Column::new("", channel(index))).collect()
    }

    /// Sound changes little from one sample to the next, and read in a wrong layout it looks like noise.
    fn guess(bytes: &[u8]) -> Self {
        let middle = (bytes.len() / 2 / TELLING_BYTES) * TELLING_BYTES;
        let telling = &bytes[middle..bytes.len().min(middle + TELLING_BYTES)];
        let mut best = Self { encoding: Encoding::S16le, channels: 1 };
        let mut best_roughness = f64::INFINITY;
        for &encoding in Encoding::ALL {
            for channels in [1, 2] {
                let layout = Self { encoding, channels };
                let signals = layout.signals(telling);
                let least = signals.iter().map(|signal| roughness(&signal.values)).fold(f64::INFINITY, f64::min);
                if least < CLEARLY_SMOOTHER * best_roughness {
                    best = layout;
                    best_roughness = least;
                }
            }
        }
        // Two equal channels are smoother still when read as one, at half speed.
        let stereo = Self { channels: 2, ..best };
        let pair = stereo.signals(telling);
        if pair[0].values == pair[1].values && best_roughness.is_finite() { stereo } else { best }
    }
}

/// The power of the steps between samples against that of the samples: 2 for noise, near 0 for sound, infinite for a constant.
pub(super) fn roughness(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let power: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let step_power: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let ratio = step_power / power;
    if ratio > 0.0 { ratio } else { f64::INFINITY }
}

pub fn read(bytes: &[u8], given: Option<Layout>) -> Columns {
    let layout = given.unwrap_or_else(|| Layout::guess(bytes));
    let warning = format!("The file has no header, and was read as {layout}.");
    Columns { signals: layout.signals(bytes), warnings: vec![warning], ..Columns::default() }
}
