//! What "normal" rests on: one plain measurement each of systole, diastole and the rhythm.

use super::Measurement;
use crate::{
    heart::{Finding, analysis::Analysis, model::Model, question::Question},
    text,
};

/// Each finding with the id of its feature. These are the same in every recording, so that a reader can learn them.
const CHECKED: [(Finding, &str); 3] = [
    (Finding::SystolicMurmur, "systole_vs_diastole_80_250_nearby"),
    (Finding::DiastolicMurmur, "diastole_vs_quiet_systole_80_250_nearby"),
    (Finding::IrregularRhythm, "change_median_nearby"),
];

/// A finding that was listened for and not heard.
#[derive(Clone, Debug)]
pub struct Check {
    pub finding: Finding,
    /// Index of the forest that listened.
    pub stage: usize,
    pub probability: f32,
    pub measurement: Measurement,
}

impl Check {
    /// Such as "no systolic murmur".
    pub fn name(&self) -> String {
        format!("no {}", self.finding.name())
    }

    /// Such as "chance 2 %".
    pub fn chance(&self) -> String {
        // Rounded down, or a chance just under the limit would read as the limit.
        let percent = if self.probability < 0.01 {
            "<1 %".into()
        } else {
            text::percent((100.0 * self.probability).floor() / 100.0)
        };
        format!("chance {percent}")
    }

    pub fn statement(&self) -> String {
        let remark = if self.measurement.is_unusual() { ". That alone is not enough" } else { "" };
        self.measurement.statement(None) + remark
    }

    pub(super) fn clause(&self) -> String {
        let joint = if self.measurement.is_unusual() { ", although" } else { ":" };
        format!("{}{joint} {}", self.name(), self.measurement.clause())
    }
}

/// For a segment or else the recording. A model without one of these forests gives fewer.
pub(super) fn of(analysis: &Analysis, segment: Option<usize>, model: &Model) -> Vec<Check> {
    let check = |(finding, id): (Finding, &str)| {
        let index = model.stage_for(Question::about(finding))?;
        let stage = &model.stages[index];
        let feature = stage.features.iter().position(|feature| feature.id == id)?;
        let counted = analysis.counted_segments(segment, index);
        Some(Check {
            finding,
            stage: index,
            probability: *analysis.verdict_of(segment)?.answers.get(index)?,
            measurement: Measurement::pooled(analysis, &counted, (index, stage), feature),
        })
    };
    CHECKED.into_iter().filter_map(check).collect()
}
