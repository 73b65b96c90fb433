//! A question with the picture hidden, as practice and tests both ask it.

use eframe::egui::{Button, Ui, vec2};

use super::{ask, chest, patient::listen_button};
use crate::{
    app::{
        App,
        action::Actions,
        state::learn::{LearnAction, sound::Subject},
        view::{keys, widgets},
    },
    teach::patient::CAVEAT,
};

pub const BUTTON_SIZE: [f32; 2] = [240.0, 30.0];

/// The chest, if the patient is simulated, and beside it the `prompt` above the `answers`.
pub fn show(app: &App, prompt: &str, ui: &mut Ui, out: &mut Actions, answers: impl FnOnce(&mut Ui, &mut Actions)) {
    let Some((subject, stethoscope)) = app.learn.staged() else { return };
    let is_simulated = matches!(subject, Subject::Patient(_));
    let room = ui.available_size();
    let left = vec2((0.5 * room.x).clamp(350.0, 520.0), room.y.min(470.0));
    ui.horizontal_top(|ui| {
        widgets::cell(ui, left, |ui| {
            if is_simulated {
                chest::show(stethoscope, ui, out);
            } else {
                widgets::placeholder(ui, "A recording. Its picture and its name are hidden.");
            }
        });
        widgets::cell(ui, vec2((room.x - left.x - 10.0).max(0.0), room.y), |ui| {
            ui.heading(prompt);
            if is_simulated {
                widgets::hint(ui, "Try other sites, and both sides of the stethoscope.");
                widgets::warning(ui, CAVEAT);
            }
            ui.add_space(6.0);
            listen_button(app, ui, out);
            ui.add_space(12.0);
            widgets::scrolling(ui, "answers", |ui| answers(ui, out));
        });
    });
}

pub fn choices<'a>(
    app: &App,
    texts: impl Iterator<Item = &'a str>,
    marked: Option<usize>,
    ui: &mut Ui,
    out: &mut Actions,
) {
    for (choice, text) in texts.enumerate() {
        let (digit, is_pressed) = keys::digit_for(app, ui, choice).unwrap_or_default();
        let button =
            Button::new(text).shortcut_text(digit).min_size(BUTTON_SIZE.into()).selected(marked == Some(choice));
        if ui.add(button).accessible_name(text).clicked() || is_pressed {
            ask(out, LearnAction::Choose(choice));
        }
    }
}
