//! Which columns of a table hold a label's time, and in what units.

use anyhow::{Result, anyhow};

use super::{imported_interval, source::LabelSource};
use crate::{
    heart::Interval,
    text::{
        self, Ambiguity, DecimalMark, Row,
        times::{self, TimeUnit, Unit},
    },
};

/// In such units, times reach the thousands.
const SMALL_UNITS_PER_SECOND: f64 = 100.0;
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
            anyhow::Ok(Scale { index: column.index, per_second, decimal: None })
        };
        let mut timing = Timing {
            start: scale(self.start)?,
            end: self.end.map(scale).transpose()?,
            duration: self.duration.map(scale).transpose()?,
        };
        let columns = [Some(&mut timing.start), timing.end.as_mut(), timing.duration.as_mut()].into_iter().flatten();
        let fine: Vec<&mut Scale> = columns.filter(|column| column.per_second >= SMALL_UNITS_PER_SECOND).collect();
        let columns: Vec<Scale> = fine.iter().map(|column| **column).collect();
        let decimal = decimal_mark_in(rows, &columns, source.decimal)?;
        for column in fine {
            column.decimal = decimal;
        }
        Ok(timing)
    }
}

/// A column of times whose unit is settled.
#[derive(Clone, Copy)]
struct Scale {
    index: usize,
    per_second: f64,
    /// Where it is known, the other mark stands between thousands.
    decimal: Option<DecimalMark>,
}

impl Scale {
    fn seconds_in(self, row: &Row) -> Result<f64> {
        let cell = row.cell(self.index);
        let is_whole = self.decimal.is_some_and(|mark| !cell.contains(mark.character()));
        let grouped = text::ungrouped(cell).filter(|_| is_whole).or_else(|| text::with_both_marks(cell));
        let seconds = grouped.map(|count| count / self.per_second).or_else(|| times::seconds_of(cell, self.per_second));
        seconds.ok_or_else(|| row.bad(format!("\"{cell}\" is not a time")))
    }
}

/// "1,200" and "1.200" are as likely to be 1200 as 1.2, unless another cell has plain decimals or a mark is `given`.
/// `None` if no cell has a mark.
fn decimal_mark_in(rows: &[Row], columns: &[Scale], given: Option<DecimalMark>) -> Result<Option<DecimalMark>> {
    let mut doubtful = None;
    for row in rows {
        for column in columns {
            let cell = row.cell(column.index);
            let Some(last_mark) = cell.rmatches([',', '.']).next() else { continue };
            let mark = if last_mark == "," { DecimalMark::Comma } else { DecimalMark::Point };
            match (text::ungrouped(cell), text::number(cell)) {
                (Some(whole), Some(fraction)) => {
                    doubtful = doubtful.or(Some((
                        row.line,
                        cell,
                        mark,
                        [fraction, whole].map(|count| count / column.per_second),
                    )))
                }
                // Only the mark of thousands comes twice.
                (Some(_), None) => return Ok(Some(mark.other())),
                (None, number) if number.or(text::with_both_marks(cell)).is_some() => return Ok(Some(mark)),
                (None, _) => {}
            }
        }
    }
    let (Some((line, cell, mark, mut values)), None) = (doubtful, given) else { return Ok(given) };
    if mark == DecimalMark::Point {
        values.reverse();
    }
    let [with_comma, with_point] = values.map(|time_s| format!("{} s", super::seconds(time_s)));
    Err(Ambiguity { line, example: cell.into(), with_comma, with_point, first_rows: Vec::new() }.into())
}

/// Reads the time of each row of a table.
pub struct Timing {
    start: Scale,
    end: Option<Scale>,
    duration: Option<Scale>,
}

impl Timing {
    pub fn is_given_in(&self, row: &Row) -> bool {
        !row.cell(self.start.index).is_empty()
    }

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
