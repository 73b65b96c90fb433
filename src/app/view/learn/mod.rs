//! The Learn tab: three pages, each with its controls on the left.

mod chest;
mod patient;
mod practice;
mod question;
mod test;

use eframe::egui::{Key, Panel, TextEdit, Ui};

use super::{padded, widgets};
use crate::app::{
    App,
    action::{Action, Actions},
    state::learn::{LearnAction, Page},
};

const CONTROLS_WIDTH: f32 = 250.0;

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let page = app.learn.page;
    Panel::left("learn controls").frame(padded(ui, 10, 8)).resizable(false).exact_size(CONTROLS_WIDTH).show(ui, |ui| {
        page_tabs(page, ui, out);
        ui.separator();
        ui.spacing_mut().item_spacing.y = 3.0;
        ui.spacing_mut().interact_size.y = 20.0;
        if page == Page::Patient {
            // These stay in view when the list of conditions has to scroll.
            Panel::bottom("rate and breathing")
                .frame(padded(ui, 0, 2))
                .show(ui, |ui| patient::rate_and_breathing(app, ui, out));
        }
        widgets::scrolling(ui, "learn controls", |ui| match page {
            Page::Patient => patient::conditions(app, ui, out),
            Page::Practice => practice::controls(app, ui, out),
            Page::Test => test::controls(app, ui, out),
        });
    });
    match page {
        Page::Patient => patient::show(app, ui, out),
        Page::Practice => practice::show(app, ui, out),
        Page::Test => test::show(app, ui, out),
    }
}

fn ask(out: &mut Actions, action: LearnAction) {
    out.push(Action::Learn(action));
}

fn page_tabs(shown: Page, ui: &mut Ui, out: &mut Actions) {
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 13.0;
        for (page, name) in [(Page::Patient, "Patient"), (Page::Practice, "Practice"), (Page::Test, "Test")] {
            if ui.selectable_label(page == shown, name).clicked() && page != shown {
                ask(out, LearnAction::Show(page));
            }
        }
    });
}

/// Who is learning. Nobody is at first, because the computer may be shared.
fn name_field(app: &App, ui: &mut Ui, out: &mut Actions) {
    let learn = &app.learn;
    widgets::section(ui, "Your name");
    ui.horizontal(|ui| {
        let mut name = learn.typed_name.clone();
        let field = TextEdit::singleline(&mut name).char_limit(60).desired_width(140.0).hint_text("Type, then Enter");
        let response = ui.add(field).accessible_name("Your name");
        if name != learn.typed_name {
            ask(out, LearnAction::TypeName(name));
        }
        if response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape)) {
            ask(out, LearnAction::SignIn);
        }
        ui.add_enabled_ui(!learn.names.is_empty(), |ui| {
            ui.menu_button("Others", |ui| {
                widgets::scrolling_menu(ui, |ui| {
                    for (name, caption) in
                        learn.names.iter().map(|name| (&name[..], &name[..])).chain([("", "A guest")])
                    {
                        if widgets::is_chosen(ui.button(caption), ui) {
                            ask(out, LearnAction::TypeName(name.into()));
                            ask(out, LearnAction::SignIn);
                        }
                    }
                });
            });
        });
    });
    let state = match &learn.learner.name[..] {
        "" => "Without a name, nothing is kept.".to_owned(),
        name => format!("Progress is kept for {name}."),
    };
    widgets::hint(ui, state);
}
