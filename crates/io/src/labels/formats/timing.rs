//! Which columns of a table hold a label's time, and in what units.

use anyhow::{Result, anyhow, bail};

use super::{imported_interval, source::LabelSource};
use crate::{
    heart::Interval,
    text::{
        self, Row,
        times::{self, TimeUnit, Unit},
    },
};

/// The names of a column of durations, as `text::key` gives them.
pub const DURATION: &[&str] = &["duration", "dur", "length", "deltatime", "dauer", "durée", "duración", "duração"];

/// `None` unless the title is `name`, with or without a unit before or after it.
pub fn unit_if_named(title: &str, name: &str) -> Option<Option<Unit>> {
    let key = text::key(title);
    if key == name {
        return Some(None);
    }
    // One letter before a name is more often part of a word: "send".
    let before = || key.strip_suffix(name).filter(|unit| unit.len() > 1);
    Unit::parse(key.strip_prefix(name).or_else(before)?).map(Some)
}

/// A column of times, with the unit that the file states for it.
#[derive(Clone, Copy)]
pub struct TimeColumn {
    pub index: usize,
    pub unit: Option<Unit>,
}

impl TimeColumn {
    pub fn at(index: usize) -> Self {
        Self { index, unit: None }
    }
}

/// How a table gives its times. With neither an end nor a duration, its labels are points.
#[derive(Clone, Copy)]
pub struct TimeColumns {
    pub start: TimeColumn,
    pub end: Option<TimeColumn>,
    pub duration: Option<TimeColumn>,
}

impl TimeColumns {
    /// A column that states no unit has that of the start or the end, or else seconds.
    pub fn timing(self, rows: &[Row], source: &LabelSource) -> Result<Timing> {
        let usual = self.start.unit.or(self.end.and_then(|end| end.unit)).unwrap_or(Unit::Time(TimeUnit::Seconds));
        let scale = |column: TimeColumn| {
            let unit = column.unit.unwrap_or(usual);
            let rate = if unit == Unit::Samples { source.rate() } else { None };
            let per_second = unit.per_second(rate).map_err(|problem| anyhow!(problem))?;
            anyhow::Ok(Scale { index: column.index, per_second })
        };
        let timing = Timing {
            start: scale(self.start)?,
            end: self.end.map(scale).transpose()?,
            duration: self.duration.map(scale).transpose()?,
        };
        refuse_grouped_digits(&timing, rows)?;
        Ok(timing)
    }
}

/// A column of times whose unit is settled.
#[derive(Clone, Copy)]
struct Scale {
    index: usize,
    per_second: f64,
}

impl Scale {
    fn seconds_in(self, row: &Row) -> Result<f64> {
        let cell = row.cell(self.index);
        times::seconds_of(cell, self.per_second).ok_or_else(|| row.bad(format!("\"{cell}\" is not a time")))
    }
}

/// In small units, "1,200" and "1.200" are as likely to be 1200 as 1.2, unless another cell has plain decimals.
fn refuse_grouped_digits(timing: &Timing, rows: &[Row]) -> Result<()> {
    const SMALL_UNITS_PER_SECOND: f64 = 100.0;
    let mut columns: Vec<Scale> = [Some(timing.start), timing.end, timing.duration].into_iter().flatten().collect();
    columns.retain(|column| column.per_second >= SMALL_UNITS_PER_SECOND);
    let mut doubtful = None;
    for row in rows {
        for cell in columns.iter().map(|column| row.cell(column.index)).filter(|cell| text::number(cell).is_some()) {
            if !cell.contains([',', '.']) {
                continue;
            }
            if text::ungrouped(cell).is_none() {
                return Ok(());
            }
            doubtful.get_or_insert((row, cell));
        }
    }
    if let Some((row, cell)) = doubtful {
        bail!(row.bad(format!("\"{cell}\" may be thousands or have decimals; write the times without separators")));
    }
    Ok(())
}

/// Reads the time of each row of a table.
pub struct Timing {
    start: Scale,
    end: Option<Scale>,
    duration: Option<Scale>,
}

impl Timing {
    /// A row without an end or a duration ends where it starts.
    pub fn end_in(&self, row: &Row) -> Result<f64> {
        let is_given = |column: &Scale| !row.cell(column.index).is_empty();
        let end_s = match (self.end.filter(is_given), self.duration.filter(is_given)) {
            (Some(end), _) => end.seconds_in(row)?,
            (None, Some(duration)) => self.start.seconds_in(row)? + duration.seconds_in(row)?,
            (None, None) => self.start.seconds_in(row)?,
        };
        Ok(end_s)
    }

    pub fn time_in(&self, row: &Row) -> Result<Interval> {
        let start_s = self.start.seconds_in(row)?;
        let end_s = self.end_in(row)?;
        imported_interval(start_s, end_s).map_err(|error| row.bad(error))
    }
}
