//! Raven's selection table: a row for each selection in each view, with measurements and the user's own columns.

use std::collections::BTreeSet;

use anyhow::{Context, Result};

use super::{Collector, Origin, rows::band, sheet::Sheet, source::LabelSource, timing::TimeColumns};
use crate::text::{self, times};

/// Raven's own columns start with these, if their titles hold no unit.
const OWN_COLUMNS: [&str; 5] = ["selection", "view", "channel", "begin", "end"];

pub fn recognise(sheet: &Sheet) -> bool {
    sheet.column(&["selection"]).is_some() && sheet.column(&["Begin Time (s)"]).is_some()
}

pub fn read(mut sheet: Sheet, source: &LabelSource) -> Result<Collector> {
    let mut collector = Collector::default();
    let is_of_a_sequence = sheet.keep_one_recording(source)?;
    let timing = sheet.times.timing(&sheet.rows, source)?;
    // In a sequence of files, the times run on from one file to the next.
    let offsets = if is_of_a_sequence {
        let start = sheet.time_column(&["fileoffset"]);
        let start = start.context("it covers several recordings, so it needs Raven's measurement File Offset")?;
        Some(TimeColumns { start, end: None, duration: None }.timing(&sheet.rows, source)?)
    } else {
        None
    };
    let annotations = annotation_columns(&sheet);
    let selection = sheet.column(&["selection"]);
    let low = sheet.column(&["Low Freq (Hz)"]);
    let high = sheet.column(&["High Freq (Hz)"]);
    let mut seen = BTreeSet::new();
    for row in &sheet.rows {
        let mut time = timing.time_in(row)?;
        let label = row.cell(annotations.first().copied());
        // Tables that were joined repeat their numbers, so the number alone does not tell a selection.
        if !seen.insert((row.cell(selection), time.start_s.to_bits(), time.end_s.to_bits(), label)) {
            continue;
        }
        if let Some(offsets) = &offsets {
            time = time.shifted(offsets.time_in(row)?.start_s - time.start_s);
            time.start_s = time.start_s.max(0.0);
        }
        collector.add_in_band(time, label, band(row, row.cell(low), row.cell(high))?, Origin::Imported);
    }
    if let [used, others @ ..] = &annotations[..]
        && !others.is_empty()
    {
        let others = text::joined(others.iter().map(|&column| &sheet.titles[column]), ", ");
        collector.notes.push(format!("The labels are from the column {}. Left out: {others}.", sheet.titles[*used]));
    }
    Ok(collector)
}

/// The user's own columns that hold anything, the likeliest to be the label first.
fn annotation_columns(sheet: &Sheet) -> Vec<usize> {
    let is_annotation = |&column: &usize| {
        let title = &sheet.titles[column];
        let is_ravens =
            times::bracketed(title).is_some() || OWN_COLUMNS.iter().any(|own| text::key(title).starts_with(own));
        !is_ravens && sheet.rows.iter().any(|row| !row.cell(column).is_empty())
    };
    let mut columns: Vec<usize> = sheet.other_columns().into_iter().filter(is_annotation).collect();
    columns.sort_by_key(|&column| (Some(column) != sheet.named_label_column(), !sheet.holds_words(column)));
    columns
}
