//! The findings, their reasons and the power spectrum, beside the time panels.

mod checks;
mod headline;
pub mod measurements;
mod reasons;
mod rows;
mod spectrum;

use eframe::egui::{self, RichText, Ui};

pub use self::{
    headline::{Choice, headline, headline_of, live_headline},
    reasons::{Sound, reasons},
    spectrum::{Spectrum, Stretch, above_spectrum},
};
use super::{
    glossary::{self, Explained},
    timeline::Highlight,
    widgets,
};
use crate::{
    app::{
        App,
        action::{Action, Actions, LiveAction},
        jobs::{Derived, Same},
        state::{open_recording::OpenRecording, viewport::ViewAction},
    },
    case::{Findings, Signals},
    heart::{
        Finding, Interval,
        features::NEARBY_S,
        live::Judged,
        phase_band::PhaseBand,
        review::{murmur::Density, reasoning::Reasoning},
        verdict::{Heard, Verdict},
    },
    text,
};

/// What this panel computes in the background.
#[derive(Default)]
pub struct Cache {
    density: Derived<(Same<Signals>, Interval), Density>,
}

pub const BLIND: &str = "Blind mode hides the model's output.";

/// Gives what to highlight in the time panels.
pub fn beside_recording(app: &App, recording: &OpenRecording, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    let case = app.visible().case();
    // The spectrum may be drawn before the reasons, so it shows the band that was highlighted in the last frame.
    let memory = egui::Id::unique("highlighted band");
    let band_hz = ui.data(|data| data.get_temp(memory)).flatten();
    let spectrum = Spectrum {
        signals: recording.signals(),
        stretch: match recording.viewport.selection {
            Some(selection) => Stretch::Selection(selection),
            None => Stretch::View(recording.viewport.view),
        },
        findings: case.map(|case| &*case.findings),
        band_hz,
    };
    let highlight = above_spectrum(app, &spectrum, ui, out, |ui, out| {
        let Some(case) = case else {
            ui.weak(BLIND);
            return None;
        };
        of_recording(app, recording, &case.findings, ui, out)
    });
    let highlighted_hz = highlight.map(|highlight| highlight.place.band_hz);
    if highlighted_hz != band_hz {
        ui.data_mut(|data| data.insert_temp(memory, highlighted_hz));
        ui.ctx().request_repaint();
    }
    highlight
}

/// The entry of the list whose reasons are shown.
fn explained<'a>(reasoning: &Reasoning, chosen: Option<Finding>, verdict: &'a Verdict) -> Option<&'a Heard> {
    let finding = reasoning.shown(chosen)?.explanation.finding;
    verdict.heard().iter().find(|heard| Some(heard.finding) == finding)
}

/// The finding to explain after a click on `clicked`. A second click goes back to the reasons for the verdict.
fn toggled(shown: Option<&Heard>, clicked: Finding) -> Option<Finding> {
    let is_shown = shown.is_some_and(|heard| heard.finding == clicked);
    if is_shown { None } else { Some(clicked) }
}

/// The list, and the reasons of the recording or of the chosen segment.
fn of_recording(
    app: &App,
    recording: &OpenRecording,
    findings: &Findings,
    ui: &mut Ui,
    out: &mut Actions,
) -> Option<Highlight> {
    let verdict = &findings.analysis.verdict;
    let chosen = recording.explaining.finding;
    let shown =
        if recording.explaining.segment.is_some() { None } else { explained(&findings.reasoning, chosen, verdict) };
    if let Some(clicked) = headline_of(app, ui, out, findings, Choice::within(verdict, shown)) {
        out.push(Action::View(ViewAction::ExplainFinding(toggled(shown, clicked))));
        out.push(Action::View(ViewAction::ExplainSegment(None)));
    }

    let reasoning = app.visible().reasoning()?;
    match reasoning.segment {
        Some(index) => segment_heading(ui, out, &reasoning, chosen, &findings.analysis.segments[index].verdict),
        None if reasoning.answers.is_empty() => return None,
        None => recording_heading(ui, &reasoning, chosen),
    }
    let response = reasons(app, ui, out, &reasoning, chosen, Sound::OfOpenRecording);
    if let Some(finding) = response.chosen {
        out.push(Action::View(ViewAction::ExplainFinding(finding)));
    }
    let place = response.pointed_at.or(first_place_of_segment(&reasoning, chosen))?;
    Some(Highlight { place, time: reasoning.time })
}

/// A chosen segment shows its first reason in the time panels without being pointed at.
fn first_place_of_segment(reasoning: &Reasoning, chosen: Option<Finding>) -> Option<PhaseBand> {
    let explanation = &reasoning.shown(chosen)?.explanation;
    if reasoning.segment.is_some() && explanation.is_yes { explanation.reasons[0].place } else { None }
}

fn why_in(time: Interval) -> String {
    format!("Why, {:.1} to {:.1} s", time.start_s, time.end_s)
}

fn heading(ui: &mut Ui, title: &str, at_far_end: impl FnOnce(&mut Ui)) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.add(egui::Separator::default().spacing(1.0));
        widgets::spread(ui, at_far_end, |ui| {
            ui.label(widgets::strong(title)).explained(glossary::REASONS);
        });
    });
}

fn recording_heading(ui: &mut Ui, reasoning: &Reasoning, chosen: Option<Finding>) {
    let title = match reasoning.shown(chosen) {
        Some(answer) if !reasoning.is_mostly(answer.explanation.time) => why_in(answer.explanation.time),
        _ => "Why, over the recording".into(),
    };
    heading(ui, &title, |ui| {
        ui.label(RichText::new("or click in the Heard strip").small().weak());
    });
}

/// With the segment's own list, where it has more than one explanation.
fn segment_heading(ui: &mut Ui, out: &mut Actions, reasoning: &Reasoning, chosen: Option<Finding>, verdict: &Verdict) {
    heading(ui, &why_in(reasoning.time), |ui| {
        if ui.small_button("Whole recording").clicked() {
            out.push(Action::View(ViewAction::ExplainSegment(None)));
        }
    });
    widgets::hint(ui, format!("A segment is judged with the beats up to {NEARBY_S} s around it."));
    let shown = explained(reasoning, chosen, verdict);
    if let Choice::Of(_) = Choice::within(verdict, shown) {
        ui.horizontal_wrapped(|ui| {
            for heard in verdict.heard() {
                let is_shown = shown == Some(heard);
                if ui.selectable_label(is_shown, text::capitalised(&heard.name())).clicked() {
                    out.push(Action::View(ViewAction::ExplainFinding(if is_shown {
                        None
                    } else {
                        Some(heard.finding)
                    })));
                }
            }
        });
    }
    if reasoning.answers.is_empty() {
        let cause = if verdict.is_withheld() {
            "There are too few beats to judge."
        } else {
            "No heartbeat was found in this segment."
        };
        ui.label(cause);
    }
}

/// The findings of the live input. Gives the place of the reason that the pointer is on.
pub fn of_live(app: &App, judged: Option<&Judged>, ui: &mut Ui, out: &mut Actions) -> Option<PhaseBand> {
    let mut shown = None;
    let mut choice = Choice::None;
    if let Some(Judged { analysis, reasoning: Some(reasoning), .. }) = judged {
        shown = explained(reasoning, app.recorder.finding, &analysis.verdict);
        choice = Choice::within(&analysis.verdict, shown);
    }
    if let Some(clicked) = live_headline(app, ui, out, judged, choice) {
        out.push(Action::Live(LiveAction::ExplainFinding(toggled(shown, clicked))));
    }

    let Judged { analysis, reasoning, .. } = judged?;
    let reasoning = reasoning.as_ref()?;
    if reasoning.answers.is_empty() {
        return None;
    }
    heading(ui, &format!("Why, over the last {:.0} s", analysis.duration_s), |_| {});
    let response = reasons(app, ui, out, reasoning, app.recorder.finding, Sound::Elsewhere);
    if let Some(finding) = response.chosen {
        out.push(Action::Live(LiveAction::ExplainFinding(finding)));
    }
    response.pointed_at
}
