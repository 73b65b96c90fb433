//! `manifest.csv`: one row for each recording.

use std::path::Path;

use anyhow::{Result, ensure};

use super::{Entry, Fold, Reference};
use crate::{
    heart::Sign,
    labels::document::Site,
    text::{self, Row, Table},
};

pub const MANIFEST: &str = "manifest.csv";

pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let table = Table::parse(&text::read(path)?, &[&["file"], &["label"]])?;
    let folder = path.parent().unwrap_or(Path::new(""));
    // A column of that name in which no cell is a list of ours holds someone's own words.
    let is_list = |cell: &str| signs_in(cell).is_ok_and(|signs| !signs.is_empty());
    let findings = table.column(&["findings"]).filter(|&column| table.rows.iter().any(|row| is_list(row.cell(column))));
    let entry = |row: &Row| {
        let cell = |name: &str| text::unguard(row.cell(table.column(&[name]))).to_owned();
        let path_in = |name: &str| {
            Some(cell(name)).filter(|file| !file.is_empty()).map(|file| folder.join(file.replace('\\', "/")))
        };
        let whole_number = |name: &str, least: f64| match text::number(&cell(name)) {
            Some(number) if number.fract() == 0.0 && (least..1000.0).contains(&number) => {
                Ok(Some((number - least) as usize))
            }
            _ if cell(name).is_empty() => Ok(None),
            _ => Err(row.bad(format!("the {name} \"{}\" is not a whole number from {least}", cell(name)))),
        };
        let is_test = cell("fold").eq_ignore_ascii_case("test");
        Ok(Entry {
            path: path_in("file").ok_or_else(|| row.bad("no file is named"))?,
            source: folder.to_owned(),
            subject: Some(cell("subject")).filter(|subject| !subject.is_empty()).unwrap_or_else(|| cell("file")),
            fold: if is_test { Fold::Test } else { whole_number("fold", 0.0)?.map_or(Fold::Unassigned, Fold::Number) },
            label: cell("label"),
            subject_label: text::capitalised(&cell("subject_label").to_lowercase()),
            states: path_in("states"),
            reference: reference(
                row,
                row.cell(findings),
                Reference::of_codes(&cell("note"), Site::parse(&cell("site"))),
            )?,
            channel: whole_number("channel", 1.0)?,
            patient: None,
            problem: None,
        })
    };
    ensure!(!table.rows.is_empty(), "it lists no recordings");
    table.rows.iter().map(entry).collect()
}

/// The error is the first word that is no name of a sign.
fn signs_in(cell: &str) -> Result<Vec<Sign>, &str> {
    let words = cell.split([' ', ',', ';']).filter(|word| !word.is_empty());
    words.map(|word| Sign::from_id(word).ok_or(word)).collect()
}

/// A list of findings outranks the codes in a note.
fn reference(row: &Row, findings: &str, noted: Reference) -> Result<Reference> {
    let signs = signs_in(findings).map_err(|word| {
        let known: Vec<&str> = Sign::ALL.iter().map(|sign| sign.id()).collect();
        row.bad(format!("\"{word}\" is not one of the findings {}", known.join(", ")))
    })?;
    if signs.is_empty() {
        return Ok(noted);
    }
    Ok(Reference { is_poor_quality: noted.is_poor_quality, ..Reference::exactly(signs) })
}
