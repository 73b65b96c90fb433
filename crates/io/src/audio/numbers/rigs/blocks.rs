//! Lays blocks that were recorded apart end to end. Each may have other channels, rates and units.

use crate::{
    audio::{
        Error, MAX_CHANNELS,
        numbers::{MOST_UNPACKED, column::Column, columns::Columns, conversion},
    },
    sound::Marker,
};

/// What was recorded between one start and stop.
#[derive(Default)]
pub struct Block {
    /// Each with its own rate.
    pub signals: Vec<Column>,
    /// Their times count from the block's start.
    pub markers: Vec<Marker>,
}

fn rate_of(signal: &Column) -> f64 {
    signal.own_hz.unwrap_or(f64::NAN)
}

fn volts_in(unit: &str) -> Option<f64> {
    match unit {
        "V" => Some(1.0),
        "mV" => Some(1e-3),
        "uV" | "µV" | "μV" => Some(1e-6),
        _ => None,
    }
}

impl Block {
    fn duration_s(&self) -> f64 {
        self.signals.iter().map(|signal| signal.values.len() as f64 / rate_of(signal)).fold(0.0, f64::max)
    }

    /// For each of its signals, the index in `channels` of the one that has its name. It adds those that are new.
    fn places_in(&self, channels: &mut Vec<Column>) -> Result<Vec<usize>, Error> {
        let mut places = Vec::new();
        for signal in &self.signals {
            if !(rate_of(signal).is_finite() && rate_of(signal) > 0.0) {
                return Err(Error::Damaged(format!("its channel {} has no valid sample rate", signal.name)));
            }
            let is_its = |place: &usize| channels[*place].name == signal.name && !places.contains(place);
            let place = (0..channels.len()).find(is_its).unwrap_or(channels.len());
            if place == MAX_CHANNELS {
                return Err(Error::Channels(self.signals.len().max(place + 1)));
            }
            if place == channels.len() {
                channels.push(Column { name: signal.name.clone(), unit: signal.unit.clone(), ..Column::default() });
            }
            channels[place].own_hz = Some(rate_of(signal).max(rate_of(&channels[place])));
            places.push(place);
        }
        Ok(places)
    }
}

/// Adds `signal` to `channel` at that one's rate and in its unit.
fn append(channel: &mut Column, signal: Column) {
    let gain = volts_in(&signal.unit).zip(volts_in(&channel.unit)).map_or(1.0, |(from, to)| from / to);
    if signal.own_hz == channel.own_hz {
        channel.values.extend(signal.values.iter().map(|value| gain * value));
        return;
    }
    let narrowed = signal.values.iter().map(|&value| value as f32).collect();
    let converted = conversion::at_rate(narrowed, rate_of(&signal), rate_of(channel));
    channel.values.extend(converted.into_iter().map(|value| gain * f64::from(value)));
}

/// A channel has missing values in a block in which it was off.
pub fn joined(mut blocks: Vec<Block>) -> Result<Columns, Error> {
    for block in &mut blocks {
        block.signals.retain(|signal| !signal.values.is_empty());
    }
    let mut channels = Vec::new();
    let places: Vec<Vec<usize>> =
        blocks.iter().map(|block| block.places_in(&mut channels)).collect::<Result<_, _>>()?;
    let stored: usize = blocks.iter().flat_map(|block| &block.signals).map(|signal| signal.values.len()).sum();
    let needed = blocks.iter().map(Block::duration_s).sum::<f64>() * channels.iter().map(rate_of).sum::<f64>();
    if needed > (stored + MOST_UNPACKED) as f64 {
        return Err(Error::Expands);
    }

    let mut starts_s = Vec::new();
    let mut markers = Vec::new();
    let mut start_s = 0.0;
    for (block, places) in blocks.into_iter().zip(places) {
        let end_s = start_s + block.duration_s();
        for (signal, place) in block.signals.into_iter().zip(places) {
            append(&mut channels[place], signal);
        }
        for channel in &mut channels {
            channel.values.resize((end_s * rate_of(channel)).round() as usize, f64::NAN);
        }
        for Marker { time_s, text } in block.markers {
            markers.push(Marker { time_s: start_s + time_s.start..start_s + time_s.end, text });
        }
        starts_s.push(start_s);
        start_s = end_s;
    }
    let mut columns = Columns { markers, ..Columns::at_own_rates(channels)? };
    for start_s in starts_s {
        columns.join_at(start_s);
    }
    Ok(columns)
}

/// A slow channel in a table has a value only in every so many rows. It gets those values alone, at their own rate.
pub fn without_empty_rows(signal: &mut Column) {
    let mut filled = (0..signal.values.len()).filter(|&row| !signal.values[row].is_nan());
    let (Some(first), Some(second)) = (filled.next(), filled.next()) else {
        signal.values.clear();
        return;
    };
    let step = second - first;
    let is_in_step = |(row, value): (usize, &f64)| value.is_nan() != (row % step == first);
    if step > 1 && signal.values.iter().enumerate().all(is_in_step) {
        signal.values.retain(|value| !value.is_nan());
        signal.own_hz = Some(rate_of(signal) / step as f64);
    }
}
