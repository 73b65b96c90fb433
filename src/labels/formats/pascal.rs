//! PASCAL's timing table: the moment of each S1 and S2, in samples, for several recordings.

use std::{collections::BTreeSet, path::Path};

use anyhow::{Result, bail};

use super::{Collector, Kind, Mark, Origin, interval};
use crate::{
    audio, files,
    text::{self, Row, Table},
};

pub fn recognise(text: &str) -> Option<Table> {
    Table::parse(text, &[&["fname"], &["sound"], &["location"]]).ok()
}

pub fn read(table: &Table, path: &Path, recording: Option<&Path>) -> Result<Collector> {
    let cell = |row: &Row, name: &str| row.cell(table.column(&[name])).replace('\\', "/");
    let names: BTreeSet<String> = table.rows.iter().map(|row| cell(row, "fname")).collect();
    let wanted =
        |name: &&String| recording.is_some_and(|recording| files::stem_of(recording) == files::stem_of(name.as_ref()));
    let Some(name) = names.iter().find(wanted).or(names.first().filter(|_| names.len() == 1)) else {
        let example = names.first().map_or("", String::as_str);
        bail!(
            "it covers {}, such as {example}, and none was chosen; name one with --recording",
            text::count(names.len(), "recording")
        );
    };
    let mut collector = Collector::default();
    // Only the very file that was annotated has the rate that the samples were counted in.
    let same_file =
        recording.filter(|recording| files::name_of(recording) == files::name_of(name.as_ref())).map(Path::to_owned);
    let nearby = [name.clone(), files::name_of(name.as_ref())].map(|name| path.with_file_name(name));
    let rate = same_file.into_iter().chain(nearby).find_map(|file| audio::inspect(&file).ok()).map_or_else(
        || {
            let usual = if name.contains("set_b") { 4000 } else { 44_100 };
            collector
                .import
                .notes
                .push(format!("{name} was not found, so its sample rate was taken to be PASCAL's {usual} Hz."));
            usual
        },
        |info| info.rate,
    );
    for row in table.rows.iter().filter(|row| cell(row, "fname") == *name) {
        let (sound, location) = (cell(row, "sound"), cell(row, "location"));
        let kind = Kind::parse(&sound).ok_or_else(|| row.bad(format!("the sound \"{sound}\" is not S1 or S2")))?;
        let is_grouped = location.rsplit_once([',', '.']).is_some_and(|(_, digits)| digits.len() == 3);
        let sample = text::number(&location).filter(|sample| sample.fract() == 0.0 && !is_grouped);
        let time_s = sample.ok_or_else(|| {
            row.bad(format!("\"{location}\" is not a whole number of samples; write it in digits only"))
        })? / f64::from(rate);
        collector.marks.push(Mark {
            time: interval(time_s, time_s).map_err(|error| row.bad(error))?,
            kind,
            origin: Origin::Imported,
        });
    }
    Ok(collector)
}
