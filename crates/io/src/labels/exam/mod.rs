//! Which patient, site and posture a recording is of, and what is said of a patient's exam as a whole.

mod manifest;
mod names;
mod registry;

use std::path::{Path, PathBuf};

pub use registry::Registry;

use super::document::{Document, Site};
pub use super::{exam_record::ExamRecord, posture::Posture};
use crate::files;

/// How a take is named, in the notation of `strftime`.
pub const TAKE_NAME: &str = "%Y-%m-%d %H.%M.%S";

/// Which exam a recording belongs to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExamKey {
    /// One patient's visits in different folders stay apart.
    pub folder: PathBuf,
    pub patient: String,
}

/// Who was recorded, where on the chest, how and when. Text is empty where nothing is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Particulars {
    /// The folder whose recordings of one patient form an exam.
    folder: PathBuf,
    pub patient: String,
    pub site: Option<Site>,
    pub posture: Option<Posture>,
    pub recorded_on: String,
    pub age: String,
    pub sex: String,
}

/// `entered` unless it is blank.
fn entered_or(entered: &str, implied: &str) -> String {
    if entered.trim().is_empty() { implied.into() } else { entered.trim().into() }
}

/// Such as "Patient 9979". A name that says so itself is left alone.
pub fn patient_title(patient: &str) -> String {
    if crate::text::key(patient).starts_with("patient") {
        crate::text::capitalised(patient)
    } else {
        format!("Patient {patient}")
    }
}

impl Particulars {
    /// What the names of the file and its folders say. [`Registry`] also reads the tables beside it.
    pub fn of_path(recording: &Path) -> Self {
        names::read(&files::absolute(recording))
    }

    /// What a person entered outranks what is implied.
    pub fn with_labels(&self, document: &Document) -> Self {
        let particulars = Self {
            patient: entered_or(&document.patient, &self.patient),
            site: document.site.or(self.site),
            posture: document.posture.or(self.posture),
            recorded_on: entered_or(&document.recorded_on, &self.recorded_on),
            ..self.clone()
        };
        let record = ExamRecord::newest(&particulars.patient, [document]);
        particulars.with_record(record)
    }

    /// With the age, sex and date that were entered for the exam.
    pub fn with_record(mut self, record: Option<&ExamRecord>) -> Self {
        if let Some(record) = record {
            self.age = entered_or(&record.age, &self.age);
            self.sex = entered_or(&record.sex, &self.sex);
            self.recorded_on = entered_or(&self.recorded_on, record.recorded_on.trim());
        }
        self
    }

    pub fn exam(&self) -> Option<ExamKey> {
        if self.patient.is_empty() {
            return None;
        }
        Some(ExamKey { folder: self.folder.clone(), patient: self.patient.clone() })
    }

    /// Age and sex as far as they are known, such as "54 years, female".
    pub fn demographics(&self) -> String {
        let unit = if crate::text::number(&self.age).is_some() { " years" } else { "" };
        crate::text::joined([format!("{}{unit}", self.age), self.sex.clone()], ", ")
    }

    /// Site and posture as far as they are known, such as "Aortic, sitting".
    pub fn position(&self) -> String {
        let words = [self.site.map(Site::title), self.posture.map(Posture::name)];
        crate::text::capitalised(&crate::text::joined(words.into_iter().flatten(), ", "))
    }
}

impl ExamRecord {
    /// Among the labels of one exam's recordings. A record made before the patient had a name counts too.
    pub fn newest<'a>(patient: &str, documents: impl IntoIterator<Item = &'a Document>) -> Option<&'a Self> {
        let records = documents.into_iter().filter_map(|document| document.exam.as_ref());
        records
            .filter(|record| record.patient == patient || record.patient.is_empty())
            .max_by_key(|record| record.revision)
    }
}
