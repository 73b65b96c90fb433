//! Blind mode. All that the model says reaches the views through here, so this is the one place that hides it.

use std::sync::Arc;

use super::{
    App,
    state::{
        annotation::Aids,
        library::{Entry, Summary},
        live::Frame,
        review::Page,
    },
};
use crate::{
    case::Case,
    heart::{live::Judged, model::Model, review::reasoning::Reasoning},
    lab::bench::Bench,
};

/// The model's output, as far as it may be shown. In blind mode it is empty.
#[derive(Clone, Copy)]
pub struct Visible<'a>(Option<&'a App>);

impl<'a> Visible<'a> {
    pub fn of(app: &'a App) -> Self {
        // A reviewer is there to see the others' work.
        let is_blind = (app.settings.blind || app.team.project.blinding.always) && !app.team.is_reviewing;
        Self(if is_blind { None } else { Some(app) })
    }

    /// For controls and rows that have no use without the model's output.
    pub fn is_empty(self) -> bool {
        self.0.is_none()
    }

    pub fn model(self) -> Option<&'a Arc<Model>> {
        Some(&self.0?.model)
    }

    /// The open recording with its findings.
    pub fn case(self) -> Option<&'a Case> {
        Some(&self.0?.recording()?.case)
    }

    /// Of the open recording's chosen segment, or else of all of it.
    pub fn reasoning(self) -> Option<Arc<Reasoning>> {
        self.0?.recording()?.reasoning()
    }

    /// A second annotation is hidden with the model, because it would sway an annotator as much.
    pub fn aids(self) -> Option<Aids> {
        let recording = self.0?.recording()?;
        Some(Aids {
            case: recording.case.clone(),
            proposed: recording.proposed.clone(),
            reference: recording.reference.clone(),
        })
    }

    /// The Review tab's page. All but Signal show nothing but findings.
    pub fn page(self) -> Page {
        self.0.map_or(Page::Signal, |app| app.reviewing.page)
    }

    pub fn summary(self, entry: &Entry) -> Option<&Summary> {
        self.0?;
        entry.summary()
    }

    pub fn live(self, frame: &Frame) -> Option<&Judged> {
        self.0?;
        frame.judged.as_deref()
    }

    /// The open recording's true label and a run's call, if it was opened from the Lab's confusion matrix.
    /// The label is hidden with the call, like a second annotation.
    pub fn lab_outcome(self) -> Option<&'a str> {
        let app = self.0?;
        let opened = app.lab.opened.as_ref()?;
        app.chosen.is(&opened.path).then_some(opened.outcome.as_str())
    }

    /// The Lab's bench, for its marks, findings and state probabilities. Its signals need no leave.
    pub fn judged_bench(self, bench: &Bench) -> Option<&Bench> {
        self.0?;
        Some(bench)
    }
}
