//! Sonic Visualiser's layers without a header. With one, they are tables like any other.

use anyhow::Result;

use super::{
    Collector, Origin,
    rows::{self, TimedRows},
    source::LabelSource,
    timing::{TimeColumn, TimeColumns},
};
use crate::text::{self, Row, times::is_time};

/// It writes every time with this many decimals, and no other number.
const DECIMALS: usize = 9;

/// What the columns before the label are.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Time.
    Instants,
    /// Time, value.
    Values,
    /// Time, value, duration.
    Regions,
    /// Time, pitch, duration, level.
    Notes,
    /// Start, end, low and high frequency.
    Boxes,
}

/// The rows of an exported layer.
pub struct Layer {
    kind: Kind,
    table: TimedRows,
}

fn is_own_time(cell: &str) -> bool {
    is_number(cell) && cell.rsplit_once(['.', ',']).is_some_and(|(_, decimals)| decimals.len() == DECIMALS)
}

fn is_number(cell: &str) -> bool {
    text::number(cell).is_some()
}

fn is_whole(cell: &str) -> bool {
    text::number(cell).is_some_and(|number| number.fract() == 0.0)
}

pub fn recognise(text: &str) -> Option<Layer> {
    if let Some(table) = TimedRows::find(text, rows::has_two_times) {
        return Some(Layer { kind: kind_of_numbers(&table.rows)?, table });
    }
    let is_instant = |row: &Row| is_time(row.cell(0)) && !row.cell(1).is_empty() && row.cell(2).is_empty();
    // A column of bare numbers is more often a signal.
    let table = TimedRows::find(text, is_instant).or_else(|| TimedRows::find(text, |row| is_own_time(row.cell(0))))?;
    Some(Layer { kind: Kind::Instants, table })
}

/// `None` if the second number of a row is its end, as in Audacity's labels.
fn kind_of_numbers(rows: &[Row]) -> Option<Kind> {
    let all = |column: usize, fits: fn(&str) -> bool| rows.iter().all(|row| fits(row.cell(column)));
    if !all(0, is_own_time) {
        // A spreadsheet drops the zeros, which leaves a region's whole value before its duration and label.
        let are_regions = all(1, is_whole) && all(2, is_number) && !all(2, is_whole) && !all(3, str::is_empty);
        return are_regions.then_some(Kind::Regions);
    }
    if rows.iter().any(|row| is_own_time(row.cell(1))) {
        return (all(2, is_number) && all(3, is_number)).then_some(Kind::Boxes);
    }
    if rows.iter().any(|row| is_own_time(row.cell(2))) {
        // Without labels, only its range tells a note's level from a region's number.
        let are_shares = all(3, |cell| text::number(cell).is_some_and(|level| (0.0..=1.0).contains(&level)));
        let has_levels = (all(3, is_number) && !all(4, str::is_empty)) || (are_shares && !all(3, is_whole));
        return Some(if has_levels { Kind::Notes } else { Kind::Regions });
    }
    Some(if all(2, str::is_empty) { Kind::Instants } else { Kind::Values })
}

pub fn read(Layer { kind, table }: &Layer, source: &LabelSource) -> Result<Collector> {
    let (end, duration, label_column) = match kind {
        Kind::Instants => (None, None, 1),
        Kind::Values => (None, None, 2),
        Kind::Regions => (None, Some(TimeColumn::at(2)), 3),
        Kind::Notes => (None, Some(TimeColumn::at(2)), 4),
        Kind::Boxes => (Some(TimeColumn::at(1)), None, 4),
    };
    let timing = TimeColumns { start: table.column(0)?, end, duration }.timing(&table.rows, source)?;
    let mut collector = Collector::default();
    for row in &table.rows {
        let mut label = rows::text_from(row, label_column);
        if label.is_empty() && matches!(kind, Kind::Values | Kind::Regions | Kind::Notes) {
            label = row.cell(1).into();
        }
        let band_hz = if *kind == Kind::Boxes { rows::band(row, row.cell(2), row.cell(3))? } else { None };
        collector.add_in_band(timing.time_in(row)?, &label, band_hz, Origin::Imported);
    }
    Ok(collector)
}
