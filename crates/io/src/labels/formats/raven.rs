//! Raven's selection table: a row for each selection in each view, with measurements and the user's own columns.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use super::{Collector, Origin, rows::band, sheet::Sheet, source::LabelSource, timing::TimeColumns};
use crate::text::{self, times};

/// Raven's own columns start with these, if their titles hold no unit.
const OWN_COLUMNS: [&str; 5] = ["selection", "view", "channel", "begin", "end"];
/// Its measurements have one of these in brackets, or a level such as `dB FS`. A user's title may have brackets too.
const UNITS: [&str; 11] = ["s", "ms", "hz", "khz", "hzms", "u", "frames", "samples", "bits", "bins", "pa"];
/// It writes the offset in a file with fewer decimals than the other times.
const OFFSET_ROUNDING_S: f64 = 1e-3;

pub fn recognise(sheet: &Sheet) -> bool {
    sheet.column(&["selection"]).is_some() && sheet.column(&["Begin Time (s)"]).is_some()
}

pub fn read(mut sheet: Sheet, source: &LabelSource) -> Result<Collector> {
    let mut collector = Collector::default();
    let is_of_a_sequence = sheet.keep_one_recording(source)?;
    let timing = sheet.times.timing(&sheet.rows, source)?;
    // In a sequence of files, the times run on from one file to the next.
    let offsets = match sheet.time_column(&["fileoffset"]) {
        Some(start) => Some(TimeColumns { start, end: None, duration: None }.timing(&sheet.rows, source)?),
        None if is_of_a_sequence => bail!("it covers several recordings, so it needs Raven's measurement File Offset"),
        None => None,
    };
    let mut file_starts_s: Vec<f64> = Vec::new();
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
        if let Some(offsets) = offsets.as_ref().filter(|offsets| is_of_a_sequence || offsets.is_given_in(row)) {
            let file_start_s = time.start_s - offsets.time_in(row)?.start_s;
            if file_start_s.abs() > OFFSET_ROUNDING_S {
                time = time.shifted(-file_start_s);
                time.start_s = time.start_s.max(0.0);
            }
            file_starts_s.push(file_start_s);
        }
        collector.add_in_band(time, label, band(row, row.cell(low), row.cell(high))?, Origin::Imported);
    }
    let is_of_one_file = file_starts_s.iter().all(|start_s| (start_s - file_starts_s[0]).abs() < OFFSET_ROUNDING_S);
    ensure!(
        is_of_one_file || sheet.names_recordings(),
        "it covers several recordings, so it needs Raven's measurement Begin File"
    );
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
        let unit = times::bracketed(title).map(text::key);
        let is_ravens = unit
            .is_some_and(|unit| UNITS.contains(&unit.as_str()) || unit.starts_with("db") || !sheet.holds_words(column))
            || OWN_COLUMNS.iter().any(|own| text::key(title).starts_with(own));
        !is_ravens && sheet.rows.iter().any(|row| !row.cell(column).is_empty())
    };
    let mut columns: Vec<usize> = sheet.other_columns().into_iter().filter(is_annotation).collect();
    columns.sort_by_key(|&column| (Some(column) != sheet.named_label_column(), !sheet.holds_words(column)));
    columns
}
