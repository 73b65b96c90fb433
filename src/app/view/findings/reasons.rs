//! One explanation: its gauge, its picture and its leading reasons.

use eframe::egui::{Button, Color32, RichText, Ui, vec2};

use super::{
    checks,
    rows::{self, Badge, small_button},
};
use crate::{
    app::{
        App,
        action::{Action, Actions, ReviewAction},
        state::reasons::Hearing,
        theme,
        view::{
            figure,
            glossary::{self, Explained, Term},
            widgets,
        },
    },
    heart::{
        Finding, Interval,
        explain::{Explanation, Reason},
        phase_band::PhaseBand,
        review::reasoning::{Backdrop, Illustrated, Reasoning},
    },
    report::figures::reasons::{self, GAUGE_EM},
    text,
};

/// What the user did among the reasons.
#[derive(Default)]
pub struct Response {
    /// The place of the reason that the pointer or the focus is on.
    pub pointed_at: Option<PhaseBand>,
    /// Another answer was asked for: a finding's, or with `None` the verdict's.
    pub chosen: Option<Option<Finding>>,
}

/// Whether the sound that is explained can be played.
#[derive(Clone, Copy, PartialEq)]
pub enum Sound {
    OfOpenRecording,
    Elsewhere,
}

/// A place that was taken out of the sound, and the probability then.
#[derive(Clone, Copy)]
struct Removal {
    place: PhaseBand,
    probability: f32,
}

/// The answer about `finding`, or else that for the verdict. For a normal heart, what was checked.
pub fn reasons(
    app: &App,
    ui: &mut Ui,
    out: &mut Actions,
    reasoning: &Reasoning,
    finding: Option<Finding>,
    sound: Sound,
) -> Response {
    let mut response = Response::default();
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        match reasoning.shown(finding) {
            Some(answer) => response = of_answer(app, ui, out, reasoning, answer, sound),
            None => response.chosen = checks::show(ui, reasoning).map(Some),
        }
    });
    response
}

fn of_answer(
    app: &App,
    ui: &mut Ui,
    out: &mut Actions,
    reasoning: &Reasoning,
    answer: &Illustrated,
    sound: Sound,
) -> Response {
    let explanation = &answer.explanation;
    let removal = match sound {
        Sound::OfOpenRecording => last_removal(app, reasoning, answer),
        Sound::Elsewhere => None,
    };
    gauge(ui, explanation, removal.map(|removal| removal.probability));
    ui.add_space(6.0);
    if !matches!(answer.backdrop, Backdrop::Nothing) {
        picture(ui, answer, note_lines(explanation, removal));
    }
    if explanation.rests_on_normal_values() {
        widgets::warning(ui, reasons::ALL_NORMAL);
    }

    let mut response = Response::default();
    for (reason, number) in answer.shown_reasons().iter().zip(answer.numbers()) {
        let controls = |ui: &mut Ui| {
            if let Some(place) = reason.place
                && sound == Sound::OfOpenRecording
            {
                hearing_buttons(app, ui, out, place, explanation.time);
            }
        };
        if reason_row(ui, explanation, reason, number, removal, controls) {
            response.pointed_at = reason.place;
        }
    }
    if footer(ui, out, reasoning, answer) {
        response.chosen = Some(None);
    }
    response
}

/// What was last taken out of the open recording, if it is the place of a reason that `answer` shows.
fn last_removal(app: &App, reasoning: &Reasoning, answer: &Illustrated) -> Option<Removal> {
    let explaining = &app.recording()?.explaining;
    let (place, probability) = explaining.probability_without(app.visible().case()?, reasoning, &answer.explanation)?;
    let is_shown = answer.shown_reasons().iter().any(|reason| reason.place == Some(place));
    is_shown.then_some(Removal { place, probability })
}

/// How many lines to keep free below the picture, beside those of the reasons.
fn note_lines(explanation: &Explanation, removal: Option<Removal>) -> usize {
    const FOOTER_LINES: usize = 2;
    const WARNING_LINES: usize = 2;
    let mut lines = FOOTER_LINES;
    if explanation.rests_on_normal_values() {
        lines += WARNING_LINES;
    }
    if removal.is_some() {
        lines += 1;
    }
    lines
}

fn picture(ui: &mut Ui, answer: &Illustrated, note_lines: usize) {
    let size = rows::picture_size(ui, answer.shown_reasons().iter().map(Reason::statement), note_lines);
    let name = format!("Picture of the reasons. {}", answer.explanation.summary());
    figure::show(ui, &name, size, |drawing, area| reasons::picture(drawing, area, answer))
        .explained(picture_term(answer));
}

/// The sum of the points, and the buttons beside it. Returns whether Back was clicked.
fn footer(ui: &mut Ui, out: &mut Actions, reasoning: &Reasoning, answer: &Illustrated) -> bool {
    let explanation = &answer.explanation;
    let mut goes_back = false;
    let buttons = |ui: &mut Ui| {
        if small_button(ui, "All measurements").clicked() {
            out.push(Action::Review(ReviewAction::ShowMeasurements(Box::new(answer.clone()))));
        }
        if !reasoning.checks().is_empty() {
            goes_back = small_button(ui, "Back").clicked();
        }
    };
    widgets::spread(ui, buttons, |ui| {
        widgets::hint(ui, explanation.sum(answer.shown_reasons().len())).on_hover_text(explanation.arithmetic());
    });
    goes_back
}

/// `without` is the probability with a reason taken out.
pub fn gauge(ui: &mut Ui, explanation: &Explanation, without: Option<f32>) {
    let name = format!(
        "Gauge: {} {}; possible from {}, clear from {}",
        explanation.subject(),
        text::percent(explanation.probability),
        text::percent(explanation.limits.possible),
        text::percent(explanation.limits.clear)
    );
    let size = vec2(ui.available_width(), GAUGE_EM * figure::EM);
    figure::show_small(ui, &name, size, |drawing, area| reasons::gauge(drawing, area, explanation, without))
        .explained(glossary::GAUGE);
}

pub fn picture_term(answer: &Illustrated) -> Term {
    match answer.backdrop {
        Backdrop::Intervals(_) => glossary::REASONS_ON_INTERVALS,
        Backdrop::Beat(..) | Backdrop::Nothing => glossary::REASONS_ON_BEAT,
    }
}

fn hearing_buttons(app: &App, ui: &mut Ui, out: &mut Actions, place: PhaseBand, time: Interval) {
    ui.spacing_mut().button_padding.x = 4.0;
    ui.spacing_mut().item_spacing.x = 3.0;
    for (hearing, caption, tip) in [
        (Hearing::Without, "Without", format!("Play without {place}, and give the probability then")),
        (Hearing::Only, "Only", format!("Play only {place}, beat after beat")),
    ] {
        let is_playing = app.player.is_playing_reason(hearing, place);
        let caption = RichText::new(format!("{} {caption}", if is_playing { "■" } else { "►" })).small();
        let button = ui.add(Button::new(caption).small().selected(is_playing));
        if button.on_hover_text(&tip).accessible_name(tip).clicked() {
            out.push(Action::Review(ReviewAction::Hear(hearing, place, time)));
        }
    }
}

/// `number` is the reason's in the picture. Returns whether the pointer is on the row.
fn reason_row(
    ui: &mut Ui,
    explanation: &Explanation,
    reason: &Reason,
    number: Option<usize>,
    removal: Option<Removal>,
    controls: impl FnOnce(&mut Ui),
) -> bool {
    let colour: Color32 = reasons::reason_colour(&theme::palette(ui), explanation, reason).into();
    let title = |ui: &mut Ui| {
        ui.label(rows::title_text(reason.name())).on_hover_text(reason.topic.meaning());
        let direction = if reason.effect > 0.0 { "for" } else { "against" };
        let tip = format!("It speaks {direction} {}. {}", explanation.subject(), explanation.arithmetic());
        ui.label(RichText::new(reason.points()).small().color(colour)).on_hover_text(tip);
    };
    rows::row(ui, Badge { number, colour }, title, controls, |ui| {
        rows::statement(ui, reason.statement());
        if let Some(Removal { place, probability }) = removal
            && reason.place == Some(place)
        {
            let words = format!("▽ Without it: {}, {}.", text::percent(probability), explanation.word_for(probability));
            ui.label(RichText::new(words).font(theme::bold(theme::SMALL)));
        }
    })
}
