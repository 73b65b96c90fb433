//! A recording together with its labels and its findings: what the window and the report show.

pub mod exam;
mod findings;
pub mod judging;
mod second_channel;
mod signals;
mod source;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use findings::Findings;
pub use second_channel::SecondChannel;
pub use signals::{ENVELOPE_RATE, Signals, columns, envelope_height};
pub use source::Source;

use crate::{
    heart::{
        Interval,
        analysis::Analysis,
        model::{Model, OperatingPoint},
        review::listening::Listening,
    },
    labels::document::Mark,
};

/// One recording, ready to be shown. A new filter replaces only its signals, and new marks only its findings.
#[derive(Clone)]
pub struct Case {
    pub source: Arc<Source>,
    pub signals: Arc<Signals>,
    pub findings: Arc<Findings>,
}

impl Case {
    pub fn new(
        source: Source,
        marks: Option<&[Mark]>,
        listening: Listening,
        model: &Model,
        point: OperatingPoint,
    ) -> Self {
        Self {
            signals: Arc::new(Signals::new(&source.raw, listening)),
            findings: Arc::new(Findings::of(&source, marks, model, point)),
            source: Arc::new(source),
        }
    }

    pub fn analysis(&self) -> &Analysis {
        &self.findings.analysis
    }

    pub fn time(&self) -> Interval {
        Interval::new(0.0, self.analysis().duration_s)
    }
}
