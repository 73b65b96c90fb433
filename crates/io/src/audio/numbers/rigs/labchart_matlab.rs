//! LabChart's exports for MATLAB.

use super::blocks::{self, Block};
use crate::{
    audio::{
        Error,
        numbers::{
            MOST_UNPACKED,
            column::Column,
            columns::Columns,
            variables::{Variable, named},
        },
    },
    sound::Marker,
};

/// `None` for any other variables.
pub fn read(variables: &[Variable]) -> Option<Result<Columns, Error>> {
    match Export::of(variables) {
        Some(export) => Some(export.blocks().and_then(blocks::joined)),
        None => {
            let blocks: Vec<Block> = (1..).map_while(|number| numbered_block(variables, number)).collect();
            (!blocks.is_empty()).then(|| blocks::joined(blocks))
        }
    }
}

/// MATLAB counts from 1, and LabChart writes -1 for none.
fn index_from(number: f64) -> Option<usize> {
    (number as usize).checked_sub(1)
}

/// The usual export. All the samples lie in one vector, and tables with a row for each channel and a column for each block
/// say where.
struct Export<'a> {
    variables: &'a [Variable],
    data: &'a Variable,
    starts: &'a Variable,
    ends: &'a Variable,
    rates_hz: &'a Variable,
}

impl<'a> Export<'a> {
    fn of(variables: &'a [Variable]) -> Option<Self> {
        let [data, starts, ends, rates_hz] =
            ["data", "datastart", "dataend", "samplerate"].map(|name| named(variables, name));
        Some(Self { variables, data: data?, starts: starts?, ends: ends?, rates_hz: rates_hz? })
    }

    fn at(&self, name: &str, row: usize, column: usize) -> Option<f64> {
        named(self.variables, name)?.at(row, column)
    }

    fn text(&self, name: &str, row: Option<usize>) -> String {
        named(self.variables, name).zip(row).map(|(texts, row)| texts.text(row)).unwrap_or_default()
    }

    fn blocks(&self) -> Result<Vec<Block>, Error> {
        let mut room = self.data.values.len() + MOST_UNPACKED;
        let mut blocks = Vec::new();
        for block in 0..self.starts.columns() {
            let mut signals = Vec::new();
            for channel in 0..self.starts.rows {
                let Some(signal) = self.signal(channel, block)? else { continue };
                room = room.checked_sub(signal.values.len()).ok_or(Error::Expands)?;
                signals.push(signal);
            }
            blocks.push(Block { signals, markers: Vec::new() });
        }
        for row in 0..named(self.variables, "com").map_or(0, |comments| comments.rows.min(comments.values.len())) {
            if let Some((block, marker)) = self.comment(row)
                && let Some(block) = blocks.get_mut(block)
            {
                block.markers.push(marker);
            }
        }
        Ok(blocks)
    }

    /// `None` where the channel was off.
    fn signal(&self, channel: usize, block: usize) -> Result<Option<Column>, Error> {
        let Some(start) = self.starts.at(channel, block).and_then(index_from) else { return Ok(None) };
        let stored = self.ends.at(channel, block).and_then(|end| self.data.values.get(start..end as usize));
        let stored = stored.ok_or_else(|| Error::Damaged("its datastart and dataend do not fit its data".into()))?;
        // Only the export in 16 bits has these two.
        let gain = self.at("scaleunits", channel, block).unwrap_or(1.0);
        let offset = self.at("scaleoffset", channel, block).unwrap_or(0.0);
        Ok(Some(Column {
            name: self.text("titles", Some(channel)),
            unit: self.text("unittext", self.at("unittextmap", channel, block).and_then(index_from)),
            values: stored.iter().map(|value| (value + offset) * gain).collect(),
            own_hz: self.rates_hz.at(channel, block),
            calibration: None,
        }))
    }

    /// With its block. A row of `com` has the channel, the block, the tick, the kind and the row of the text.
    fn comment(&self, row: usize) -> Option<(usize, Marker)> {
        let block = index_from(self.at("com", row, 1)?)?;
        let at_s = self.at("com", row, 2)? / named(self.variables, "tickrate")?.values.get(block)?;
        let text = self.text("comtext", self.at("com", row, 4).and_then(index_from));
        Some((block, Marker { time_s: at_s..at_s, text }))
    }
}

/// The simple export has variables such as `data_block1`, with a row for each channel.
fn numbered_block(variables: &[Variable], number: usize) -> Option<Block> {
    let part = |name: &str| named(variables, &format!("{name}_block{number}"));
    let text = |name: &str, row: usize| part(name).map(|texts| texts.text(row)).unwrap_or_default();
    let data = part("data").filter(|data| !data.values.is_empty())?;
    let times_s = &part("ticktimes")?.values;
    let rate_hz = times_s.len().checked_sub(1)? as f64 / (times_s.last()? - times_s[0]);
    let signal = |channel: usize| Column {
        name: text("titles", channel),
        unit: text("units", channel),
        values: data.row(channel).collect(),
        own_hz: Some(rate_hz),
        calibration: None,
    };
    let mut markers = Vec::new();
    for (row, tick) in part("comtick").iter().flat_map(|ticks| &ticks.values).enumerate() {
        let at_s = tick / rate_hz;
        markers.push(Marker { time_s: at_s..at_s, text: text("comtext", row) });
    }
    Some(Block { signals: (0..data.rows).map(signal).collect(), markers })
}
