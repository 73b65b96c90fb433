//! CirCor's TSV: start, end and state, where 1 to 4 are S1, systole, S2 and diastole, and 0 is not annotated.

use anyhow::Result;

use super::{Collector, Document, Kind, Mark, Origin, imported_interval, seconds, tile, timing::Timing};
use crate::{
    heart::State,
    text::{self, Row},
};

const CODE: usize = 2;

/// What the number in the third column stands for.
pub enum Code {
    NotAnnotated,
    State(State),
}

impl Code {
    pub fn parse(cell: &str) -> Option<Self> {
        let number = text::number(cell).filter(|number| number.fract() == 0.0 && (0.0..=4.0).contains(number))?;
        match number as usize {
            0 => Some(Self::NotAnnotated),
            number => Some(Self::State(State::CYCLE[number - 1])),
        }
    }
}

/// Whether most rows have a number for their label.
pub fn recognise(rows: &[Row]) -> bool {
    2 * rows.iter().filter(|row| text::number(row.cell(CODE)).is_some()).count() > rows.len()
}

pub fn read(rows: &[Row], timing: &Timing) -> Result<Collector> {
    let mut collector = Collector::default();
    for row in rows {
        match Code::parse(row.cell(CODE)) {
            Some(Code::State(state)) => {
                let time = timing.time_in(row)?;
                collector.marks.push(Mark { time, kind: Kind::State(state), origin: Origin::Imported });
            }
            Some(Code::NotAnnotated) => {
                // The public files end some unannotated stretches before they start.
                let end_s = timing.end_in(row)?;
                imported_interval(end_s, end_s).map_err(|error| row.bad(error))?;
                collector.known_length_s = collector.known_length_s.max(end_s);
            }
            None => return Err(row.bad(format!("the state \"{}\" is not 0, 1, 2, 3 or 4", row.cell(CODE)))),
        }
    }
    Ok(collector)
}

pub fn write(document: &Document) -> String {
    let states = document.marks().iter().filter_map(Mark::span).map(|span| (span.time, span.state));
    let mut lines = String::new();
    for (time, state) in tile(states, document.end_s()) {
        let code = state.map_or(0, |state| state as usize + 1);
        lines += &format!("{}\t{}\t{code}\n", seconds(time.start_s), seconds(time.end_s));
    }
    lines
}
