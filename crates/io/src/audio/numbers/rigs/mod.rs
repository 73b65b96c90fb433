//! The files of teaching rigs and oscilloscopes, which say what their channels are.

pub mod acq;
mod acq_fields;
mod acq_markers;
mod biopac;
mod blocks;
pub mod edf;
mod edf_annotations;
mod headings;
mod labchart_matlab;
mod labchart_text;

pub use self::headings::heading_in;
use super::{columns::Columns, variables::Variable};
use crate::audio::Error;

/// `None` unless it has the header of BIOPAC's or LabChart's export.
pub fn of_text(text: &str) -> Option<Result<Columns, Error>> {
    labchart_text::read(text).or_else(|| biopac::of_text(text))
}

/// `None` unless they are the variables of BIOPAC's or LabChart's export.
pub fn of_variables(variables: &[Variable]) -> Option<Result<Columns, Error>> {
    labchart_matlab::read(variables).or_else(|| biopac::of_variables(variables))
}
