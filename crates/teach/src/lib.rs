//! Teaching people to listen: a virtual patient, drills, and tests for a class. No model has a part in any of it.
//!
//! **Nothing here is stable.** It is a part of the `auscult` program, and changes with it. Other programs should use
//! `auscult-engine`.
//!
//! ```
//! use auscult_teach::{patient::{Condition, Patient}, tapping::Tapping};
//!
//! // A learner is to tap along with S1, and not with S2.
//! let heart = Patient::textbook(Condition::AorticStenosis).heart();
//! let on_s1: Vec<f64> = heart.beats.iter().map(|beat| beat.s1_s + 0.03).collect();
//! let on_s2: Vec<f64> = heart.beats.iter().map(|beat| beat.a2_s + 0.03).collect();
//! assert!(Tapping::of(&on_s1, &heart).is_right());
//! assert!(!Tapping::of(&on_s2, &heart).is_right());
//! ```

pub mod drill;
pub mod learner;
mod limited;
pub mod patient;
pub mod results;
#[cfg(test)]
#[allow(dead_code)]
#[path = "../../../tests/support/mod.rs"]
mod support;
pub mod tapping;
pub mod test_file;

use anyhow::{Context, Result, bail, ensure};
use auscult_engine::{dsp, heart};
use auscult_io::{files, labels, places, saving, text};
use auscult_training::training;
use serde::de::DeserializeOwned;

/// Reads JSON that must have this `version`.
fn from_versioned_json<T: DeserializeOwned>(json: &[u8], version: u64) -> Result<T> {
    let value: serde_json::Value = serde_json::from_slice(json).ok().context("it is damaged")?;
    if value["version"].as_u64().is_some_and(|stated| stated > version) {
        bail!("it is from a newer Auscult");
    }
    ensure!(value["version"] == version, "it is damaged");
    serde_json::from_value(value).ok().context("it is damaged")
}

/// A part of a file name that stands for a person's name, which may hold anything. Case does not matter.
fn key_of(name: &str) -> String {
    format!("{:08x}", crc32fast::hash(name.trim().to_lowercase().as_bytes()))
}
