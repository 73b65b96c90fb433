//! BIOPAC's own file, from AcqKnowledge or Student Lab. The layout is that which bioread has worked out.
//!
//! It has a header for the graph and one for each channel, the samples and the markers. In a compressed file the samples
//! come last, after the journal.

use std::io::Read;

use flate2::read::ZlibDecoder;

use super::{
    acq_fields::{Fields, VERSION_3_7, VERSION_3_8, VERSION_4, VERSION_4_2, VERSION_4_3, damaged},
    acq_markers::{self, Event},
};
use crate::{
    audio::{
        Error, MAX_CHANNELS,
        bytes::ByteOrder,
        numbers::{MOST_UNPACKED, column::Column, columns::Columns, storage::Storage},
    },
    sound::Marker,
};

// In the graph's header.
const LENGTH_AT: usize = 6;
const CHANNELS_AT: usize = 10;
const TICK_MS_AT: usize = 16;
const COMPRESSED_AT: usize = 972;
const COMPRESSED_BEFORE_4_AT: usize = 1936;
const PADDINGS_AT: usize = 2398;
// In a channel's header.
const NAME_AT: usize = 6;
const NAME_BYTES: usize = 40;
const UNIT_AT: usize = 68;
const UNIT_BYTES: usize = 20;
const COUNT_AT: usize = 88;
const GAIN_AT: usize = 92;
const OFFSET_AT: usize = 100;
const DIVIDER_AT: usize = 152;
const DIVIDER_BEFORE_4_AT: usize = 250;

/// What the headers say of one channel.
struct Channel {
    name: String,
    unit: String,
    count: usize,
    /// It has a sample at every so many ticks.
    divider: usize,
    gain: f64,
    offset: f64,
    storage: Storage,
}

/// The format has no signature, so the first fields must all be likely.
pub fn starts_so(start: &[u8]) -> bool {
    let is_likely = |file: Fields| -> Result<bool, Error> {
        Ok((TICK_MS_AT..1 << 20).contains(&file.whole(LENGTH_AT, 4)?)
            && (1..=256).contains(&file.whole(CHANNELS_AT, 2)?)
            && (1e-4..1e6).contains(&file.double(TICK_MS_AT)?))
    };
    Fields::of(start).is_some_and(|file| is_likely(file).unwrap_or(false))
}

pub fn read(bytes: &[u8]) -> Result<Columns, Error> {
    let file = Fields::of(bytes).ok_or_else(|| Error::NoSignal("it is not a BIOPAC file".into()))?;
    let ticks_per_s = 1000.0 / file.double(TICK_MS_AT)?;
    let (channels, at) = read_channels(file)?;
    let mut warnings = Vec::new();
    let (stored, events) = if is_compressed(file)? {
        let (events, end) = acq_markers::read(file, at)?;
        (unpack(file, after_journal(file, end, events.len())?, &channels)?, events)
    } else {
        let end = at + channels.iter().map(|channel| channel.count * channel.storage.bytes()).sum::<usize>();
        let events = acq_markers::read(file, end).map(|(events, _)| events).unwrap_or_else(|_| {
            let lost = if end > bytes.len() { "The file is cut short. Its last samples and its" } else { "The file's" };
            warnings.push(format!("{lost} markers cannot be read, so any joins between its segments are not known."));
            Vec::new()
        });
        (take_turns(&bytes[at..], file.order, &channels), events)
    };
    let signals = channels.into_iter().zip(stored).map(|(channel, values)| channel.column(values, ticks_per_s));
    let mut columns = Columns { warnings, ..Columns::at_own_rates(signals.collect())? };
    for Event { tick, text, starts_segment } in events {
        let at_s = tick as f64 / ticks_per_s;
        columns.markers.push(Marker { time_s: at_s..at_s, text });
        if starts_segment {
            columns.join_at(at_s);
        }
    }
    Ok(columns)
}

fn is_compressed(file: Fields) -> Result<bool, Error> {
    let at = if file.revision >= VERSION_4 { COMPRESSED_AT } else { COMPRESSED_BEFORE_4_AT };
    Ok(file.revision >= VERSION_3_8 && file.whole(at, 4)? != 0)
}

/// With where their headers end.
fn read_channels(file: Fields) -> Result<(Vec<Channel>, usize), Error> {
    let count = file.whole(CHANNELS_AT, 2)?;
    if !(1..=MAX_CHANNELS).contains(&count) {
        return Err(Error::Channels(count));
    }
    let mut at = file.whole(LENGTH_AT, 4)?;
    let paddings = if file.revision >= VERSION_4_3 { file.whole(PADDINGS_AT, 2)? } else { 0 };
    for _ in 0..paddings {
        at += file.whole(at, 4)?;
    }
    let mut headers_at = Vec::new();
    for _ in 0..count {
        headers_at.push(at);
        at += file.whole(at, 4)?;
    }
    // The hardware's own settings come next.
    at += file.whole(at, if file.revision >= VERSION_4 { 4 } else { 2 })?;
    let (storages, end) = find_storages(file, at, count)?;
    let channels = headers_at.into_iter().zip(storages).map(|(at, storage)| Channel::read(file, at, storage));
    Ok((channels.collect::<Result<_, _>>()?, end))
}

/// Each channel has the size and the type of its samples in four bytes. Some files have bytes of unknown use before them.
fn find_storages(file: Fields, from: usize, count: usize) -> Result<(Vec<Storage>, usize), Error> {
    const MOST_UNKNOWN_BYTES: usize = 4096;
    let storage_at = |at: usize| match (file.whole(at, 2).ok()?, file.whole(at + 2, 2).ok()?) {
        (8, 0 | 1) => Some(Storage::Double),
        (2, 2) => Some(Storage::Signed(2)),
        _ => None,
    };
    let all_from = |at: usize| (0..count).map(|index| storage_at(at + 4 * index)).collect::<Option<Vec<Storage>>>();
    (from..from + MOST_UNKNOWN_BYTES).find_map(|at| Some((all_from(at)?, at + 4 * count))).ok_or_else(damaged)
}

impl Channel {
    fn read(file: Fields, at: usize, storage: Storage) -> Result<Self, Error> {
        let divider = match file.revision {
            VERSION_4.. => file.whole(at + DIVIDER_AT, 2)?,
            VERSION_3_7.. => file.whole(at + DIVIDER_BEFORE_4_AT, 2)?,
            _ => 1,
        };
        Ok(Self {
            name: file.text(at + NAME_AT, NAME_BYTES)?,
            unit: file.text(at + UNIT_AT, UNIT_BYTES)?,
            count: file.whole(at + COUNT_AT, 4)?,
            divider: divider.max(1),
            gain: file.double(at + GAIN_AT)?,
            offset: file.double(at + OFFSET_AT)?,
            storage,
        })
    }

    fn column(self, mut values: Vec<f64>, ticks_per_s: f64) -> Column {
        // Doubles are stored in the channel's unit.
        if !matches!(self.storage, Storage::Double) {
            for value in &mut values {
                *value = *value * self.gain + self.offset;
            }
        }
        let own_hz = Some(ticks_per_s / self.divider as f64);
        Column { name: self.name, unit: self.unit, values, own_hz, calibration: None }
    }
}

/// The samples lie in order of time, and at each tick in the order of the channels that have one then.
fn take_turns(mut data: &[u8], order: ByteOrder, channels: &[Channel]) -> Vec<Vec<f64>> {
    let mut stored: Vec<Vec<f64>> = vec![Vec::new(); channels.len()];
    loop {
        let unfinished = stored.iter_mut().zip(channels).filter(|(values, channel)| values.len() < channel.count);
        let Some((values, channel)) = unfinished.min_by_key(|(values, channel)| values.len() * channel.divider) else {
            return stored;
        };
        let Some((sample, rest)) = data.split_at_checked(channel.storage.bytes()) else { return stored };
        values.push(channel.storage.value(sample, order));
        data = rest;
    }
}

/// Where the compressed channels start. `at` is the end of the markers.
fn after_journal(file: Fields, mut at: usize, markers: usize) -> Result<usize, Error> {
    const JOURNAL_TAG: &[u8] = b"\x44\x33\x22\x11";
    if file.revision >= VERSION_4 {
        at += file.whole(at, 4)?;
        // The header of the compressed part is followed by two texts.
        return Ok(at + 52 + file.since(VERSION_4_2, 6) + file.whole(at + 24, 4)? + file.whole(at + 28, 4)?);
    }
    if file.bytes_at(at, JOURNAL_TAG.len())? != JOURNAL_TAG {
        // The markers' colours lie between.
        at += 84 + 28 * markers;
    }
    at += 10 + file.whole(at + 6, 4)?;
    Ok(at + 38 + file.whole(at + 34, 4)?)
}

/// Each channel has a header, its name and unit again, and its samples, which are little-endian in any file.
fn unpack(file: Fields, mut at: usize, channels: &[Channel]) -> Result<Vec<Vec<f64>>, Error> {
    const NAME_LENGTH_AT: usize = 44;
    const UNIT_LENGTH_AT: usize = 48;
    const PACKED_LENGTH_AT: usize = 56;
    const HEADER_BYTES: usize = 60;
    if channels.iter().map(|channel| channel.count).sum::<usize>() > MOST_UNPACKED {
        return Err(Error::Expands);
    }
    let mut stored = Vec::new();
    for channel in channels {
        let start = at + HEADER_BYTES + file.whole(at + NAME_LENGTH_AT, 4)? + file.whole(at + UNIT_LENGTH_AT, 4)?;
        let packed = file.bytes_at(start, file.whole(at + PACKED_LENGTH_AT, 4)?)?;
        let length = channel.count * channel.storage.bytes();
        let mut unpacked = Vec::new();
        // Reading on past the samples checks the checksum.
        if ZlibDecoder::new(packed).take(length as u64 + 1).read_to_end(&mut unpacked).is_err() {
            return Err(Error::Damaged(format!("its channel {} cannot be unpacked", channel.name)));
        }
        stored.push(channel.storage.values(&unpacked, ByteOrder::Little));
        at = start + packed.len();
    }
    Ok(stored)
}
