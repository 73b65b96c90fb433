//! PASCAL's timing table: the moment of each S1 and S2, in samples, for several recordings.

use std::path::Path;

use anyhow::{Result, ensure};

use super::{Collector, Kind, Mark, Origin, imported_interval, source::LabelSource};
use crate::{
    audio, files,
    text::{self, Row, Table},
};

/// The sample rates of PASCAL's two sets, in Hz.
const SET_A_RATE: u32 = 44_100;
const SET_B_RATE: u32 = 4000;

pub fn recognise(text: &str) -> Option<Table> {
    Table::parse(text, &[&["fname"], &["sound"], &["location"]]).ok()
}

fn cell(table: &Table, row: &Row, column: &str) -> String {
    row.cell(table.column(&[column])).replace('\\', "/")
}

/// Only the very file that was annotated has the rate that the samples were counted in.
fn rate_of_annotated_file(name: &str, table_path: &Path, recording: Option<&Path>) -> Option<u32> {
    let file_name = files::name_of(name.as_ref());
    let same_file = recording.filter(|recording| files::name_of(recording) == file_name).map(Path::to_owned);
    let nearby = [table_path.with_file_name(name), table_path.with_file_name(&file_name)];
    let info = same_file.into_iter().chain(nearby).find_map(|file| audio::inspect(&file).ok())?;
    Some(info.rate)
}

fn mark_in(table: &Table, row: &Row, rate: u32) -> Result<Mark> {
    let sound = cell(table, row, "sound");
    let kind = Kind::parse(&sound).ok_or_else(|| row.bad(format!("the sound \"{sound}\" is not S1 or S2")))?;
    let location = cell(table, row, "location");
    // "12,000" would otherwise be read as 12.
    let is_grouped = location.rsplit_once([',', '.']).is_some_and(|(_, digits)| digits.len() == 3);
    let time_s = match text::number(&location) {
        Some(sample) if sample.fract() == 0.0 && !is_grouped => sample / f64::from(rate),
        _ => return Err(row.bad(format!("\"{location}\" is not a whole number of samples; write it in digits only"))),
    };
    let time = imported_interval(time_s, time_s).map_err(|error| row.bad(error))?;
    Ok(Mark { time, kind, origin: Origin::Imported })
}

pub fn read(table: &Table, source: &LabelSource) -> Result<Collector> {
    let names: Vec<String> = table.rows.iter().map(|row| cell(table, row, "fname")).collect();
    ensure!(!names.is_empty(), "it lists no recordings");
    let name = source.choose(names.iter().map(String::as_str))?;
    let mut collector = Collector::default();
    let rate = match rate_of_annotated_file(name, source.path, source.recording) {
        Some(rate) => rate,
        None => {
            let usual = if name.contains("set_b") { SET_B_RATE } else { SET_A_RATE };
            let note = format!("{name} was not found, so its sample rate was taken to be PASCAL's {usual} Hz.");
            collector.notes.push(note);
            usual
        }
    };
    for row in table.rows.iter().filter(|row| cell(table, row, "fname") == name) {
        collector.marks.push(mark_in(table, row, rate)?);
    }
    Ok(collector)
}
