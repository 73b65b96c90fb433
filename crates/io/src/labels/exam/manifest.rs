//! What a `manifest.csv` says of who was recorded, and where on the chest.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use anyhow::Result;

use super::{Particulars, Posture, names};
use crate::{
    labels::document::Site,
    text::{self, Table},
};

const SUBJECT: &[&str] = &["subject", "patient", "patient id"];

/// What spreadsheets and data frames write for a value that is missing, as [`text::key`]s.
const MISSING: [&str; 5] = ["na", "nan", "none", "null", "unknown"];

/// By the path of each recording. A subject is a patient only if one of its recordings has a site: otherwise it may be no
/// more than a group for cross-validation.
pub fn read(folder: &Path) -> Result<HashMap<PathBuf, Particulars>> {
    let table = Table::parse(&text::read(&folder.join("manifest.csv"))?, &[&["file"], SUBJECT])?;
    let columns = [&["file"], SUBJECT, &["site"], &["posture"], &["date", "recorded_on"], &["age"], &["sex"]];
    let columns = columns.map(|names| table.column(names));
    let mut recordings = HashMap::new();
    for row in &table.rows {
        let [file, patient, site, posture, recorded_on, age, sex] =
            columns.map(|column| text::unguard(row.cell(column)));
        let [site, recorded_on, age, sex] = [site, recorded_on, age, sex].map(unless_missing);
        let particulars = Particulars {
            folder: folder.to_owned(),
            patient: patient.into(),
            // A site that is not understood must not take its recording out of the exam.
            site: if site.is_empty() { None } else { names::site_in(site).or(Some(Site::Other)) },
            posture: Posture::parse(posture),
            recorded_on: recorded_on.into(),
            age: age.into(),
            sex: sex.into(),
        };
        recordings.insert(folder.join(file.replace('\\', "/")), particulars);
    }
    forget_patients_without_a_site(&mut recordings);
    Ok(recordings)
}

fn forget_patients_without_a_site(recordings: &mut HashMap<PathBuf, Particulars>) {
    let mut examined = HashSet::new();
    for (path, listed) in recordings.iter() {
        if listed.site.is_some() || names::read(path).site.is_some() {
            examined.insert(listed.patient.clone());
        }
    }
    for listed in recordings.values_mut() {
        if !examined.contains(&listed.patient) {
            listed.patient.clear();
        }
    }
}

fn unless_missing(cell: &str) -> &str {
    if MISSING.contains(&text::key(cell).as_str()) { "" } else { cell }
}
