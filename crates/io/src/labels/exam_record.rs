//! What a person says of an exam as a whole.

use serde::{Deserialize, Serialize};

use crate::heart::Class;

/// The patient's details, and the reviewer's note and decision, for one exam.
///
/// It is stored with the labels of whichever recording was open, and so is saved, undone and moved as they are.
/// Each change is made to a copy of the newest record of the exam.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ExamRecord {
    /// Whose it is. It does not follow a recording that is given to another patient.
    pub patient: String,
    /// Counts changes. Clocks differ between computers, and copying a file changes its time.
    pub revision: u64,
    pub age: String,
    pub sex: String,
    /// The date of each recording that has none of its own.
    pub recorded_on: String,
    pub note: String,
    /// The reviewer's decision. The fields below say who made it, and of what.
    #[serde(rename = "finding", skip_serializing_if = "Option::is_none")]
    pub class: Option<Class>,
    #[serde(rename = "model_finding", skip_serializing_if = "Option::is_none")]
    pub model_class: Option<Class>,
    /// The model's result in words, which say more than its class.
    pub model_result: String,
    pub model: String,
    pub reviewer: String,
    /// The checksums of the exam's recordings, in order and with spaces between them.
    pub recordings: String,
}

impl ExamRecord {
    /// The record to change, given the newest one.
    pub fn following(newest: Option<&Self>, patient: &str) -> Self {
        let newest = newest.cloned().unwrap_or_default();
        Self { patient: patient.into(), revision: newest.revision.saturating_add(1), ..newest }
    }
}
