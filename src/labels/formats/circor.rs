//! CirCor's TSV: start, end and state, where 1 to 4 are S1, systole, S2 and diastole, and 0 is not annotated.

use anyhow::Result;

use super::{Collector, Document, Kind, Mark, Origin, seconds, tile, time_in};
use crate::{
    heart::State,
    text::{self, Row},
};

pub fn recognise(rows: &[Row]) -> bool {
    2 * rows.iter().filter(|row| text::number(row.cell(2)).is_some()).count() > rows.len()
}

/// `None` inside for "not annotated".
pub fn state_of(cell: &str) -> Option<Option<State>> {
    let code = text::number(cell).filter(|code| code.fract() == 0.0 && (0.0..=4.0).contains(code))?;
    Some((code as usize).checked_sub(1).map(|index| State::CYCLE[index]))
}

pub fn read(rows: &[Row]) -> Result<Collector> {
    let mut collector = Collector::default();
    for row in rows {
        match state_of(row.cell(2))
            .ok_or_else(|| row.bad(format!("the state \"{}\" is not 0, 1, 2, 3 or 4", row.cell(2))))?
        {
            Some(state) => collector.marks.push(Mark {
                time: time_in(row, 0, 1)?,
                kind: Kind::State(state),
                origin: Origin::Imported,
            }),
            // The public files end some unannotated stretches before they start.
            None => collector.known_length_s = collector.known_length_s.max(time_in(row, 1, 1)?.end_s),
        }
    }
    Ok(collector)
}

pub fn write(document: &Document) -> String {
    let states = document.marks().iter().filter_map(Mark::span).map(|span| (span.time, span.state as usize + 1));
    let line = |(time, code): (crate::heart::Interval, Option<usize>)| {
        format!("{}\t{}\t{}\n", seconds(time.start_s), seconds(time.end_s), code.unwrap_or(0))
    };
    tile(states, document.end_s()).into_iter().map(line).collect()
}
