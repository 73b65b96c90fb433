//! The findings, their reasons and the power spectrum, beside the time panels.

mod headline;
mod reasons;
mod spectrum;

use std::sync::Arc;

use eframe::egui::{self, RichText, Ui};

pub use self::{
    headline::{Choice, headline, headline_of, live_headline},
    reasons::reasons,
    spectrum::{spectrum, spectrum_panel},
};
use super::{timeline::Highlight, widgets};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        jobs::{Derived, Same},
        state::{
            desk::{Desk, Look},
            live::Judged,
            review::ReviewAction,
        },
    },
    heart::{
        Interval, Sign,
        explain::Explanation,
        features::Feature,
        model::Model,
        review::murmur::Density,
        verdict::{Heard, Verdict},
    },
    report::case::{Findings, Signals},
    text,
};

/// A recording's findings, a segment of it, a stage or else the deciding one, and the model.
type SegmentKey = (Same<Findings>, usize, Option<usize>, Same<Model>);

/// What this panel computes in the background.
#[derive(Default)]
pub struct Cache {
    explanation: Derived<SegmentKey, Option<Explanation>>,
    density: Derived<(Same<Signals>, Interval), Density>,
}

pub const BLIND: &str = "Blind mode hides the model's output.";

/// Gives what to highlight in the time panels.
pub fn beside_desk(app: &App, desk: &Desk, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    let findings = &desk.case.findings;
    let memory = egui::Id::unique("highlighted band");
    let band_hz = ui.data(|data| data.get_temp(memory)).flatten();
    spectrum_panel(ui, |ui| {
        spectrum(
            app,
            ui,
            out,
            &desk.case.signals,
            desk.selection.ok_or(desk.view),
            Some(findings).filter(|_| !app.settings.blind),
            band_hz,
        )
    });
    let highlight = widgets::scrolling(ui, "reasons", |ui| {
        if app.settings.blind {
            ui.weak(BLIND);
            return None;
        }
        match desk.segment.filter(|&index| index < findings.analysis.segments.len()) {
            Some(index) => of_segment(app, desk, index, ui, out),
            None => of_recording(app, desk, ui, out),
        }
    });
    let highlighted_hz = highlight.and_then(|highlight| highlight.feature.band_hz);
    if highlighted_hz != band_hz {
        ui.data_mut(|data| data.insert_temp(memory, highlighted_hz));
        ui.ctx().request_repaint();
    }
    highlight
}

/// The entry whose reasons are shown: the one that was chosen if this list has it, or else the deciding one.
fn explained(chosen: Option<Sign>, verdict: &Verdict) -> Option<&Heard> {
    verdict.heard.iter().find(|heard| Some(heard.sign) == chosen).or(verdict.deciding())
}

/// Shows the list, and lets an entry be chosen where there is more than one explanation.
fn choosable_list(app: &App, desk: &Desk, ui: &mut Ui, out: &mut Actions, shown: Option<&Heard>) {
    let verdict = &desk.case.analysis().verdict;
    let chosen = shown.map(|heard| heard.sign);
    if let Some(sign) = headline_of(app, ui, &desk.case.findings, Choice::within(verdict, shown)) {
        // A second click goes back to the reasons for the finding itself.
        out.push(Action::Look(Look::Sign(Some(sign).filter(|_| chosen != Some(sign)))));
        out.push(Action::Look(Look::Segment(None)));
    }
    ui.separator();
}

fn of_recording(app: &App, desk: &Desk, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    let findings = &desk.case.findings;
    let verdict = &findings.analysis.verdict;
    let shown = explained(desk.sign, verdict);
    choosable_list(app, desk, ui, out, shown);
    let of_shown = verdict.heard.iter().zip(&findings.of_heard).find(|(heard, _)| Some(*heard) == shown);
    let explanation = of_shown.map(|(_, explanation)| explanation).or(findings.explanation.as_ref())?;
    let hint = |ui: &mut Ui| {
        ui.label(RichText::new("or click a segment").small().weak());
    };
    widgets::spread(ui, hint, |ui| {
        ui.label(widgets::strong("Why, over the recording"));
    });
    reasons(ui, explanation).map(|feature| Highlight { feature, time: desk.case.time() })
}

fn of_segment(app: &App, desk: &Desk, index: usize, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    let findings = &desk.case.findings;
    let segment = &findings.analysis.segments[index];
    choosable_list(app, desk, ui, out, None);
    let back = |ui: &mut Ui| {
        if ui.small_button("Whole recording").clicked() {
            out.push(Action::Look(Look::Segment(None)));
        }
    };
    widgets::spread(ui, back, |ui| {
        ui.label(widgets::strong(format!("Why, {:.1} to {:.1} s", segment.time.start_s, segment.time.end_s)));
    });
    let shown = explained(desk.sign, &segment.verdict);
    if let Choice::Of(_) = Choice::within(&segment.verdict, shown) {
        ui.horizontal_wrapped(|ui| {
            for heard in &segment.verdict.heard {
                let is_shown = shown == Some(heard);
                if ui.selectable_label(is_shown, text::capitalised(&heard.name())).clicked() {
                    out.push(Action::Look(Look::Sign(Some(heard.sign).filter(|_| !is_shown))));
                }
            }
        });
    }
    let key = (Same(findings.clone()), index, shown.map(|heard| heard.stage), Same(desk.model.clone()));
    let explain = |(findings, index, stage, model): &SegmentKey| findings.analysis.explain(Some(*index), *stage, model);
    let explained: Arc<Option<Explanation>> = app.caches.findings.explanation.latest(&app.jobs, key, explain)?;
    let Some(explanation) = &*explained else {
        let is_withheld = segment.verdict.is_withheld();
        ui.label(if is_withheld {
            "There are too few beats to judge."
        } else {
            "No heartbeat was found in this segment."
        });
        return None;
    };
    reasons(ui, explanation)
        .or(explanation.contributions.first().map(|first| first.feature))
        .map(|feature| Highlight { feature, time: segment.time })
}

/// The findings of the live input. Gives the reason that the pointer is on.
pub fn of_live(app: &App, judged: Option<&Judged>, ui: &mut Ui, out: &mut Actions) -> Option<&'static Feature> {
    let verdict = judged.map(|judged| &judged.analysis.verdict);
    let shown = verdict.and_then(|verdict| explained(app.recorder.sign, verdict));
    let choice = verdict.map_or(Choice::None, |verdict| Choice::within(verdict, shown));
    if let Some(sign) = live_headline(app, ui, judged, choice) {
        let is_shown = shown.is_some_and(|heard| heard.sign == sign);
        out.push(Action::Review(ReviewAction::LiveSign(Some(sign).filter(|_| !is_shown))));
    }
    let judged = judged?;
    let of_shown = verdict?.heard.iter().zip(&judged.of_heard).find(|(heard, _)| Some(*heard) == shown);
    let explanation = of_shown.map(|(_, explanation)| explanation).or(judged.explanation.as_ref())?;
    ui.separator();
    ui.label(widgets::strong(format!("Why, over the last {:.0} s", judged.analysis.duration_s)));
    reasons(ui, explanation)
}
