//! Reads a whole recording at a low rate. The samples at the file's own rate are never all in memory.

use std::{panic::AssertUnwindSafe, path::Path};

use super::{
    Error, MAX_CHANNEL_HOURS, MAX_HOURS,
    decode::Decoder,
    numbers::{self, Kind, Numbers, Sampling},
};
use crate::{
    dsp::resample::Resampler,
    sound::{Info, Meter, Sound},
    text::DecimalMark,
};

/// Before more samples than this are held, the sound's length must be known, since a small file may go on past any limit.
const MOST_HELD_UNCHECKED: usize = 32_000_000;

/// What a person has said of how to read a file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reading {
    /// Counts from 0. Without it, the channel with the clearest heartbeat is used.
    pub channel: Option<usize>,
    /// It counts only for a file that does not state its rate.
    pub sampling: Option<Sampling>,
    /// It counts only for a table that can be read in two ways.
    pub decimal: Option<DecimalMark>,
}

impl Reading {
    /// Each of these choices, or else `other`'s.
    pub fn or(self, other: Self) -> Self {
        Self {
            channel: self.channel.or(other.channel),
            sampling: self.sampling.or(other.sampling),
            decimal: self.decimal.or(other.decimal),
        }
    }
}

pub fn inspect(path: &Path) -> Result<Info, Error> {
    inspect_as(path, Reading::default())
}

pub fn inspect_as(path: &Path, reading: Reading) -> Result<Info, Error> {
    Reader::open(path, reading)?.inspect()
}

/// A recording that can be loaded at several rates. Audio is decoded each time, but a file of numbers is parsed once.
pub enum Reader<'a> {
    Audio(&'a Path),
    Numbers(Box<Numbers>),
}

impl<'a> Reader<'a> {
    /// Every channel is opened, whichever `reading` names.
    pub fn open(path: &'a Path, reading: Reading) -> Result<Self, Error> {
        if let Some(advice) = numbers::advice_if_unread(path) {
            return Err(Error::NoSignal(advice.into()));
        }
        without_panic(|| match Kind::of(path) {
            Some(kind) => Ok(Self::Numbers(Box::new(Numbers::open(path, &kind, reading)?))),
            None => Ok(Self::Audio(path)),
        })
    }

    pub fn inspect(&self) -> Result<Info, Error> {
        self.scan(|_, _| Ok(()))
    }

    /// `channel` counts from 0.
    pub fn load(&self, rate: u32, channel: Option<usize>) -> Result<Sound, Error> {
        let mut resamplers: Vec<Resampler> = Vec::new();
        let mut channels: Vec<Vec<f32>> = Vec::new();
        let mut known_s = 0.0;
        let info = self.scan(|block, stored_rate| {
            let wanted = match channel {
                Some(index) => block
                    .get(index..=index)
                    .ok_or(Error::NoSuchChannel { wanted: index + 1, available: block.len() })?,
                None => block,
            };
            if resamplers.is_empty() {
                resamplers = vec![Resampler::new(stored_rate, rate); wanted.len()];
                channels = vec![Vec::new(); wanted.len()];
            }
            for ((resampler, input), output) in resamplers.iter_mut().zip(wanted).zip(&mut channels) {
                resampler.push(input, output);
            }
            let held_s = channels[0].len() as f64 / f64::from(rate);
            if channels.len() * channels[0].len() > MOST_HELD_UNCHECKED && held_s > known_s {
                known_s = self.length_beyond(held_s)?;
            }
            Ok(())
        })?;
        for (resampler, output) in resamplers.into_iter().zip(&mut channels) {
            resampler.finish(output);
        }
        Ok(Sound { info, channels })
    }

    /// The length that the header promises, if that is over `reached_s`, or else the true one. Either is within the limit.
    fn length_beyond(&self, reached_s: f64) -> Result<f64, Error> {
        match Blocks::open(self)?.promised_s().filter(|&promised_s| promised_s > reached_s) {
            Some(promised_s) => Ok(promised_s),
            None => Ok(self.inspect()?.duration_s()),
        }
    }

    fn scan(&self, on_block: impl FnMut(&[Vec<f32>], u32) -> Result<(), Error>) -> Result<Info, Error> {
        without_panic(|| scan_blocks(Blocks::open(self)?, on_block))
    }
}

fn check_duration(seconds: f64, channels: usize) -> Result<(), Error> {
    let limit = MAX_HOURS.min(MAX_CHANNEL_HOURS / channels as u64);
    if seconds > (limit * 3600) as f64 { Err(Error::TooLong(limit)) } else { Ok(()) }
}

/// A fault in a decoding library must cost one file, not the batch.
pub(super) fn without_panic<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    std::panic::catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(Error::Damaged("the decoder failed on it".into())))
}

/// Where a recording's blocks come from.
enum Blocks<'a> {
    Audio(Box<Decoder>),
    Numbers { numbers: &'a Numbers, next_frame: usize },
}

impl<'a> Blocks<'a> {
    fn open(reader: &'a Reader) -> Result<Self, Error> {
        Ok(match reader {
            Reader::Audio(path) => Self::Audio(Box::new(Decoder::open(path)?)),
            Reader::Numbers(numbers) => Self::Numbers { numbers, next_frame: 0 },
        })
    }

    /// Fills `block` with one vector for each channel. False at the end.
    fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        match self {
            Self::Audio(decoder) => decoder.read(block),
            Self::Numbers { numbers, next_frame } => {
                *block = numbers.block_from(*next_frame);
                *next_frame += block[0].len();
                Ok(!block[0].is_empty())
            }
        }
    }

    /// Of the latest block.
    fn rate(&self) -> u32 {
        match self {
            Self::Audio(decoder) => decoder.rate,
            Self::Numbers { numbers, .. } => numbers.rate,
        }
    }

    fn promised_s(&self) -> Option<f64> {
        match self {
            Self::Audio(decoder) => decoder.promised_s,
            Self::Numbers { .. } => None,
        }
    }

    /// What `meter` measured, with what else the file says.
    fn finish(self, meter: Meter) -> Info {
        match self {
            Self::Audio(decoder) => {
                let (warnings, breaks) = decoder.finish();
                Info { breaks, ..meter.finish(warnings) }
            }
            Self::Numbers { numbers, .. } => numbers.described(meter),
        }
    }
}

fn scan_blocks(
    mut decoder: Blocks,
    mut on_block: impl FnMut(&[Vec<f32>], u32) -> Result<(), Error>,
) -> Result<Info, Error> {
    let mut block = Vec::new();
    if !decoder.read(&mut block)? {
        return Err(Error::NoSamples);
    }
    check_duration(decoder.promised_s().unwrap_or(0.0), block.len())?;
    let mut meter = Meter::new(decoder.rate(), block.len());
    loop {
        meter.add(&mut block);
        check_duration(meter.duration_s(), block.len())?;
        on_block(&block, meter.rate)?;
        if !decoder.read(&mut block)? {
            return Ok(decoder.finish(meter));
        }
    }
}
