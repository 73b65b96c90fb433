//! CirCor's patients: who a file name belongs to, and what `training_data.csv` says of them.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use anyhow::Result;

use super::document::{MurmurDescription, Site};
use crate::{
    files,
    heart::State,
    text::{self, Row, Table},
};

const TABLE: &str = "training_data.csv";
/// The label of a recording too unclear for its annotators to judge.
pub const UNKNOWN: &str = "unknown";
/// The label of a site at which the patient's murmur cannot be heard.
pub const INAUDIBLE: &str = "inaudible";

/// One row of CirCor's table. Text fields are empty where the table has nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patient {
    pub id: String,
    /// The same person's id at another visit.
    pub other_id: String,
    pub age: String,
    pub sex: String,
    pub height_cm: Option<f64>,
    pub weight_kg: Option<f64>,
    pub is_pregnant: bool,
    /// Present, Unknown or Absent.
    pub murmur: String,
    pub murmur_sites: Vec<Site>,
    pub systolic: MurmurDescription,
    pub diastolic: MurmurDescription,
}

impl Patient {
    /// As in the manifests: a patient's murmur may be inaudible at a site.
    pub fn label_at(&self, site: Site) -> &'static str {
        match self.murmur.as_str() {
            "Absent" => "normal",
            "Present" if self.murmur_sites.contains(&site) => "murmur",
            "Present" => INAUDIBLE,
            _ => UNKNOWN,
        }
    }

    pub fn has_murmur_in(&self, phase: State) -> bool {
        let description = if phase == State::Systole { &self.systolic } else { &self.diastolic };
        !description.is_empty()
    }
}

/// The patient and site in a name such as `9979_MV.wav` or `49748_AV_2.wav`.
pub fn parse_name(path: &Path) -> Option<(String, Site)> {
    let stem = files::stem_of(path);
    let without_take = match stem.rsplit_once('_') {
        Some((rest, take)) if take.parse::<u16>().is_ok() => rest,
        _ => &stem,
    };
    let (patient, code) = without_take.rsplit_once('_').filter(|(patient, _)| !patient.is_empty())?;
    let site = Site::ALL.into_iter().find(|site| site.code().eq_ignore_ascii_case(code))?;
    Some((patient.into(), site))
}

/// Empty where the table says "nan".
fn cell(table: &Table, row: &Row, column: &str) -> String {
    let cell = row.cell(table.column(&[column]));
    if cell.eq_ignore_ascii_case("nan") { String::new() } else { cell.to_owned() }
}

fn murmur_in(table: &Table, row: &Row, phase: &str) -> MurmurDescription {
    let descriptor = |what: &str| cell(table, row, &format!("{phase} murmur {what}"));
    MurmurDescription {
        timing: descriptor("timing"),
        shape: descriptor("shape"),
        pitch: descriptor("pitch"),
        quality: descriptor("quality"),
        grade: descriptor("grading"),
    }
}

fn patient_in(table: &Table, row: &Row) -> Patient {
    let cell = |column: &str| cell(table, row, column);
    let id = |column: &str| cell(column).trim_end_matches(".0").to_owned();
    Patient {
        id: id("Patient ID"),
        other_id: id("Additional ID"),
        age: cell("Age"),
        sex: cell("Sex"),
        height_cm: text::number(&cell("Height")),
        weight_kg: text::number(&cell("Weight")),
        is_pregnant: cell("Pregnancy status").eq_ignore_ascii_case("true"),
        murmur: text::capitalised(&cell("Murmur").to_lowercase()),
        murmur_sites: cell("Murmur locations").split('+').filter_map(Site::parse).collect(),
        systolic: murmur_in(table, row, "Systolic"),
        diastolic: murmur_in(table, row, "Diastolic"),
    }
}

/// By id.
fn read(path: &Path) -> Result<HashMap<String, Patient>> {
    let table = Table::parse(&text::read(path)?, &[&["Patient ID"]])?;
    let patients = table.rows.iter().map(|row| patient_in(&table, row));
    Ok(patients.map(|patient| (patient.id.clone(), patient)).collect())
}

/// Empty if there is no table that can be read.
fn read_nearest(folder: &Path) -> HashMap<String, Patient> {
    read(&folder.join(TABLE)).or_else(|_| read(&folder.join("..").join(TABLE))).unwrap_or_default()
}

/// Looks patients up in the table beside their recordings or one folder above, reading each table once.
#[derive(Default)]
pub struct Registry(HashMap<PathBuf, HashMap<String, Patient>>);

impl Registry {
    pub fn patient_of(&mut self, recording: &Path) -> Option<Patient> {
        let (id, _) = parse_name(recording)?;
        let folder = recording.parent()?;
        self.0.entry(folder.to_owned()).or_insert_with(|| read_nearest(folder)).get(&id).cloned()
    }
}
