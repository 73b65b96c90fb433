//! Rows of text, and the times and frequencies in them.

use anyhow::{Result, bail, ensure};

use super::timing::{DURATION, TimeColumn, TimeColumns, unit_if_named};
use crate::{
    labels::document::{Kind, Region},
    text::{
        self, Row,
        times::{self, Unit, is_time},
    },
};

/// Audacity writes this for the edge of a band that is not set.
pub const UNSET_HZ: f64 = -1.0;

fn split_lines(text: &str, split: fn(&str) -> Vec<String>) -> Vec<Row> {
    text.lines().zip(1..).map(|(content, line)| Row { line, cells: split(content) }).collect()
}

fn split_at_tabs(line: &str) -> Vec<String> {
    line.split('\t').map(String::from).collect()
}

/// Two times, and then a label that may hold spaces itself.
fn split_at_spaces(line: &str) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let mut cells: Vec<String> = words.iter().take(2).map(|&word| word.into()).collect();
    if let Some(label) = words.get(2..) {
        cells.push(label.join(" "));
    }
    cells
}

/// The rows that are not blank. Raven and ELAN do not quote, so a lone quotation mark must not swallow the next rows.
pub fn split(text: &str, delimiter: u8) -> Vec<Row> {
    let rows = text::split_rows(text, delimiter);
    let holds_rows = |cell: &String| cell.contains('\n') && cell.contains('\t');
    if delimiter == b'\t' && rows.iter().flat_map(|row| &row.cells).any(holds_rows) {
        return split_lines(text, split_at_tabs).into_iter().filter(|row| !row.is_blank()).collect();
    }
    rows
}

/// A point whose time is garbled still shows by its label.
fn is_title(row: &Row) -> bool {
    !is_time(row.cell(0)) && !is_time(row.cell(1)) && Kind::parse(row.cell(1)).is_none()
}

/// A table without a header that Auscult knows, whose rows start with a time.
#[derive(Default)]
pub struct TimedRows {
    /// What stands above the first time.
    titles: Vec<Row>,
    pub rows: Vec<Row>,
}

impl TimedRows {
    /// Split in the first way that gives a row which `fits`.
    pub fn find(text: &str, fits: impl Fn(&Row) -> bool) -> Option<Self> {
        // Audacity never quotes, so tabs are first split without regard to quotation marks.
        let readings = [
            split_lines(text, split_at_tabs),
            text::split_rows(text, b'\t'),
            text::split_rows(text, b';'),
            split_lines(text, split_at_spaces),
            text::split_rows(text, b','),
            text::split_rows(text, b'|'),
        ];
        let mut titles = readings.into_iter().find(|rows| rows.iter().any(&fits))?;
        titles.retain(|row| !row.is_blank());
        let mut rows = titles.split_off(titles.iter().take_while(|row| is_title(row) || row.is_comment()).count());
        rows.retain(|row| !row.is_comment());
        Some(Self { titles, rows })
    }

    pub fn with_two_times(text: &str) -> Result<Self> {
        if let Some(table) = Self::find(text, has_two_times) {
            return Ok(table);
        }
        let line = 1 + text.lines().take_while(|line| line.trim().is_empty()).count();
        ensure!(text.trim().is_empty(), "line {line}: expected a start and an end time in seconds");
        Ok(Self::default())
    }

    /// The rows above the times that have a cell for each of the first two columns, the nearest first.
    fn headers(&self) -> impl Iterator<Item = &Row> {
        self.titles.iter().rev().take(2).filter(|row| !row.cell(0).is_empty() && !row.cell(1).is_empty())
    }

    /// A column, with the unit that stands above it.
    pub fn column(&self, index: usize) -> Result<TimeColumn> {
        let unit = self.headers().find_map(|row| Unit::in_title(row.cell(index)));
        if unit.is_none()
            && let Some(header) = self.headers().next()
            && let Some(unknown) = times::bracketed(header.cell(index))
        {
            bail!(header.bad(format!("\"{unknown}\" is not a unit of time that Auscult knows, such as s or ms")));
        }
        Ok(TimeColumn { index, unit })
    }

    /// The start, and then the end or what a title calls a duration.
    pub fn first_two_columns(&self) -> Result<TimeColumns> {
        let start = self.column(0)?;
        let second = Some(self.column(1)?);
        let names_a_duration = |row: &Row| DURATION.iter().any(|name| unit_if_named(row.cell(1), name).is_some());
        if self.headers().any(names_a_duration) {
            return Ok(TimeColumns { start, end: None, duration: second });
        }
        Ok(TimeColumns { start, end: second, duration: None })
    }
}

pub fn has_two_times(row: &Row) -> bool {
    is_time(row.cell(0)) && is_time(row.cell(1))
}

/// The cells from `column` on, as one text.
pub fn text_from(row: &Row, column: usize) -> String {
    row.cells.get(column..).unwrap_or_default().join(" ").trim().into()
}

/// `None` if neither edge is set. `1,200` has a thousands mark where 1.2 Hz would be inaudible or below the lower edge.
pub fn band(row: &Row, low: &str, high: &str) -> Result<Option<[f64; 2]>> {
    const LOWEST_AUDIBLE_HZ: f64 = 20.0;
    let frequency = |cell: &str| match cell {
        "" => Some(UNSET_HZ),
        _ => text::number(cell).or_else(|| text::with_both_marks(cell)).or_else(|| text::ungrouped(cell)),
    };
    let (Some(mut low_hz), Some(mut high_hz)) = (frequency(low), frequency(high)) else {
        bail!(row.bad(format!("\"{low}\" and \"{high}\" are not two frequencies")));
    };
    if let Some(whole_hz) = text::ungrouped(high).filter(|_| high_hz > 0.0 && high_hz < low_hz.max(LOWEST_AUDIBLE_HZ)) {
        high_hz = whole_hz;
        low_hz = text::ungrouped(low).filter(|&whole_hz| whole_hz > 0.0 && whole_hz < high_hz).unwrap_or(low_hz);
    }
    Ok(Region::band_between([low_hz, high_hz]))
}
