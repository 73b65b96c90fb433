//! `manifest.csv`: one row for each recording.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{Entry, Fold, Reference, splits};
use crate::{
    heart::Finding,
    labels::document::Site,
    text::{self, Row, Table},
};

pub const MANIFEST: &str = "manifest.csv";

pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let table = Table::parse(&text::read(path)?, &[&["file"], &["label"]])?;
    let folder = path.parent().unwrap_or(Path::new(""));
    // A column of that name in which no cell is a list of ours holds someone's own words.
    let is_list = |cell: &str| findings_in(cell).is_ok_and(|findings| !findings.is_empty());
    let listed = table.column(&["findings"]).filter(|&column| table.rows.iter().any(|row| is_list(row.cell(column))));
    ensure!(!table.rows.is_empty(), "it lists no recordings");
    table.rows.iter().map(|row| ManifestRow { table: &table, row, folder }.entry(row.cell(listed))).collect()
}

/// A row whose cells are read by the names of their columns.
struct ManifestRow<'a> {
    table: &'a Table,
    row: &'a Row,
    /// Where its paths start from.
    folder: &'a Path,
}

impl ManifestRow<'_> {
    fn entry(&self, listed: &str) -> Result<Entry> {
        let subject = self.cell("subject");
        let noted = Reference::of_codes(&self.cell("note"), Site::parse(&self.cell("site")));
        Ok(Entry {
            path: self.path("file").ok_or_else(|| self.row.bad("no file is named"))?,
            source: self.folder.to_owned(),
            subject: if subject.is_empty() { self.cell("file") } else { subject },
            fold: self.fold()?,
            label: self.cell("label"),
            subject_label: text::capitalised(&self.cell("subject_label").to_lowercase()),
            states: self.path("states"),
            reference: reference(self.row, listed, noted)?,
            channel: self.index("channel", 1.0)?,
            patient: None,
            problem: None,
        })
    }

    fn cell(&self, column: &str) -> String {
        text::unguard(self.row.cell(self.table.column(&[column]))).to_owned()
    }

    fn path(&self, column: &str) -> Option<PathBuf> {
        let file = self.cell(column);
        if file.is_empty() { None } else { Some(self.folder.join(file.replace('\\', "/"))) }
    }

    fn fold(&self) -> Result<Fold> {
        if let Some(fold) = splits::fold_of(&self.cell("fold")) {
            return Ok(fold);
        }
        Ok(self.index("fold", 0.0)?.map_or(Fold::Unassigned, Fold::Number))
    }

    /// A whole number that the manifest counts from `first`, counted from 0.
    fn index(&self, column: &str, first: f64) -> Result<Option<usize>> {
        const LIMIT: f64 = 1000.0;
        let cell = self.cell(column);
        match text::number(&cell) {
            Some(number) if number.fract() == 0.0 && (first..LIMIT).contains(&number) => {
                Ok(Some((number - first) as usize))
            }
            _ if cell.is_empty() => Ok(None),
            _ => Err(self.row.bad(format!("the {column} \"{cell}\" is not a whole number from {first}"))),
        }
    }
}

/// The error is the first word that is no name of a finding.
fn findings_in(cell: &str) -> Result<Vec<Finding>, &str> {
    let words = cell.split([' ', ',', ';']).filter(|word| !word.is_empty());
    words.map(|word| Finding::from_id(word).ok_or(word)).collect()
}

/// A list of findings outranks the codes in a note.
fn reference(row: &Row, listed: &str, noted: Reference) -> Result<Reference> {
    let findings = findings_in(listed).map_err(|word| {
        let known: Vec<&str> = Finding::ALL.iter().map(|finding| finding.id()).collect();
        row.bad(format!("\"{word}\" is not one of the findings {}", known.join(", ")))
    })?;
    if findings.is_empty() {
        return Ok(noted);
    }
    Ok(Reference { is_poor_quality: noted.is_poor_quality, ..Reference::exactly(findings) })
}
