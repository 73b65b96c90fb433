//! The annotation document: editing, undo, safe storage and exchange with other programs.

pub mod agreement;
pub mod author;
pub mod code;
pub mod details;
pub mod document;
pub mod edit;
pub mod exam;
mod exam_record;
pub mod formats;
mod gaps;
pub mod history;
mod mark;
pub mod patients;
mod posture;
pub mod project;
pub mod resegment;
mod site;
pub mod snap;
pub mod status;
pub mod store;
pub mod team;

use std::path::Path;

use anyhow::Result;

use crate::heart::Span;

/// The states in any label file, as a reference to train on or to score against.
pub fn read_states(path: &Path) -> Result<Vec<Span>> {
    Ok(formats::read(path, None)?.document.checked_states())
}
