//! The places where the rows of a file do not follow each other in time.

use super::{LEAST_SAMPLES, column::Column};
use crate::{
    audio::Error,
    sound::{Breaks, Marker},
    text,
};

/// Filling gaps must not make a recording mostly of silence, or exhaust the memory.
const MOST_FILL_PER_ROW: usize = 2;
const MOST_BLOCKS_NAMED: usize = 8;
/// A marker this near to the start of a block is its name.
const SAME_TIME_S: f64 = 0.01;

/// A gap, or a join between two blocks that were recorded apart.
#[derive(Clone, Copy)]
pub struct Jump {
    pub before_row: usize,
    /// `None` at a join, where the file does not say how much time has passed.
    pub missing_rows: Option<usize>,
}

impl Jump {
    pub fn join(before_row: usize) -> Self {
        Self { before_row, missing_rows: None }
    }
}

fn missing_in(jumps: &[Jump]) -> usize {
    jumps.iter().filter_map(|jump| jump.missing_rows).fold(0, usize::saturating_add)
}

/// Puts the jumps in order, and makes joins of gaps that are too long to fill. `rows` is the length of the signals.
pub fn settle(jumps: &mut Vec<Jump>, rows: usize) -> Result<(), Error> {
    jumps.retain(|jump| (1..rows).contains(&jump.before_row));
    jumps.sort_by_key(|jump| (jump.before_row, jump.missing_rows));
    jumps.dedup_by_key(|jump| jump.before_row);
    if missing_in(jumps) > MOST_FILL_PER_ROW * rows {
        for jump in jumps.iter_mut() {
            jump.missing_rows = None;
        }
    }
    let joins: Vec<usize> =
        jumps.iter().filter(|jump| jump.missing_rows.is_none()).map(|jump| jump.before_row).collect();
    if joins.len() * LEAST_SAMPLES > rows {
        let places = text::count(joins.len(), "place");
        return Err(Error::Damaged(format!("its times go back or jump in {places}, first after sample {}", joins[0])));
    }
    Ok(())
}

/// Holds each signal still across the gaps, which keeps later times right. Gives a warning if there were any.
pub fn fill_gaps(jumps: &[Jump], signals: &mut [Column]) -> Option<String> {
    let missing = missing_in(jumps);
    if missing == 0 {
        return None;
    }
    for signal in signals {
        let mut filled = Vec::with_capacity(signal.values.len() + missing);
        let mut from = 0;
        for jump in jumps {
            filled.extend(&signal.values[from..jump.before_row]);
            filled.resize(filled.len() + jump.missing_rows.unwrap_or(0), signal.values[jump.before_row - 1]);
            from = jump.before_row;
        }
        filled.extend(&signal.values[from..]);
        signal.values = filled;
    }
    let places = text::count(jumps.iter().filter(|jump| jump.missing_rows.is_some()).count(), "place");
    Some(format!("The times jump in {places}. Silence stands in for the {missing} samples that are missing."))
}

/// Where they lie once the gaps are filled.
pub fn as_breaks(jumps: &[Jump], rate_hz: f64) -> Breaks {
    let mut breaks = Breaks::default();
    let mut filled = 0;
    for jump in jumps {
        let at_s = (jump.before_row + filled) as f64 / rate_hz;
        match jump.missing_rows {
            Some(rows) => {
                breaks.gaps_s.push(at_s..at_s + rows as f64 / rate_hz);
                filled += rows;
            }
            None => breaks.joins_s.push(at_s),
        }
    }
    breaks
}

/// Says how long each block is, if there are several.
pub fn blocks_in_words(joins_s: &[f64], duration_s: f64) -> Option<String> {
    let edges = [&[0.0], joins_s, &[duration_s]].concat();
    let lengths: Vec<String> = edges.windows(2).map(|pair| format!("{:.1}", pair[1] - pair[0])).collect();
    let (last, others) = lengths.split_last().filter(|_| !joins_s.is_empty())?;
    let of_lengths = if lengths.len() <= MOST_BLOCKS_NAMED {
        format!(", of {} and {last} s,", others.join(", "))
    } else {
        String::new()
    };
    Some(format!(
        "The file holds {} blocks{of_lengths} that were recorded apart. No interval is measured across a join.",
        lengths.len()
    ))
}

/// Puts the markers in order, with one at each join that the rig left without.
pub fn mark_blocks(markers: &mut Vec<Marker>, joins_s: &[f64]) {
    let by_start = |a: &Marker, b: &Marker| a.time_s.start.total_cmp(&b.time_s.start);
    markers.sort_by(by_start);
    let mut added = Vec::new();
    for (number, &join_s) in (2..).zip(joins_s) {
        let next = markers.partition_point(|marker| marker.time_s.start < join_s - SAME_TIME_S);
        if markers.get(next).is_none_or(|marker| marker.time_s.start > join_s + SAME_TIME_S) {
            added.push(Marker { time_s: join_s..join_s, text: format!("Block {number}") });
        }
    }
    markers.extend(added);
    markers.sort_by(by_start);
}
