//! Everything on the Lab's pages that the user sets.

use crate::lab::{Setup, bench::Controls, explore::Effect, map::Projection, run::Run, table::Table};

/// The first class is normal, so the second is the first that is worth setting against it.
pub const FIRST_OTHER_CLASS: usize = 1;

/// A page of the Lab tab.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Signal,
    Data,
    Model,
}

/// What the Model page shows of the chosen run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    Errors,
    LearningCurves,
    Examples,
}

impl Detail {
    /// Itself, if the run has such a thing to show.
    pub fn for_run(self, run: &Run) -> Self {
        match self {
            Self::LearningCurves if run.learning.is_empty() => Self::Errors,
            Self::Examples if run.examples.is_empty() => Self::Errors,
            Self::Errors | Self::LearningCurves | Self::Examples => self,
        }
    }
}

/// The state of the Lab's controls.
#[derive(Clone, PartialEq)]
pub struct Choices {
    pub page: Page,
    pub signal: Controls,
    pub setup: Setup,
    pub feature: Option<usize>,
    /// Cohen's d sets the first of these classes against the second.
    pub compared: [usize; 2],
    pub projection: Projection,
    pub detail: Detail,
    /// The class whose ROC curve is shown, and to which the threshold applies.
    pub class: usize,
    /// A cell of the confusion matrix: true class and called class.
    pub cell: Option<(usize, usize)>,
    /// Until it is set, the likeliest class is called.
    pub threshold: Option<f32>,
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            page: Page::default(),
            signal: Controls::default(),
            setup: Setup::default(),
            feature: None,
            compared: [FIRST_OTHER_CLASS, 0],
            projection: Projection::default(),
            detail: Detail::Errors,
            class: FIRST_OTHER_CLASS,
            cell: None,
            threshold: None,
        }
    }
}

impl Choices {
    /// The feature whose histogram is shown: the one chosen, or else that of the largest effect.
    pub fn shown_feature(&self, table: &Table, effects: &[Effect]) -> usize {
        match self.feature {
            Some(feature) if feature < table.features.len() => feature,
            _ => effects.first().map_or(0, |largest| largest.feature),
        }
    }
}
