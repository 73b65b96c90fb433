//! The glossary, in a window that can be moved aside.

use eframe::egui::{Align2, Id, RichText, ScrollArea, TextEdit, Ui, Vec2, Window, vec2};

use crate::app::{
    App,
    action::{Action, Actions},
    command::Command,
    view::{
        glossary::{CHAPTERS, Term},
        widgets,
    },
};

/// In egui's memory: the search field has had the focus since the window opened.
const HAS_HAD_FOCUS: &str = "glossary has had the focus";
const DEFAULT_SIZE: Vec2 = vec2(400.0, 440.0);
/// From the top right corner, which leaves the menus and the toolbar free.
const DEFAULT_OFFSET: Vec2 = vec2(-12.0, 72.0);

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    if !app.help.shows_glossary {
        ui.data_mut(|data| data.remove::<bool>(Id::unique(HAS_HAD_FOCUS)));
        return;
    }
    // egui's own title bar takes the focus, and has no name for a screen reader.
    Window::new("Glossary")
        .title_bar(false)
        .pivot(Align2::RIGHT_TOP)
        .default_pos(ui.ctx().content_rect().right_top() + DEFAULT_OFFSET)
        .default_size(DEFAULT_SIZE)
        .show(ui.ctx(), |ui| {
            title_row(ui, out);
            contents(ui);
        });
}

fn title_row(ui: &mut Ui, out: &mut Actions) {
    let close = |ui: &mut Ui| {
        if ui.button("Close").accessible_name("Close the glossary").clicked() {
            out.push(Action::Command(Command::Glossary));
        }
    };
    widgets::spread(ui, close, |ui| {
        ui.heading("Glossary");
    });
}

fn contents(ui: &mut Ui) {
    let search = search_field(ui).trim().to_lowercase();
    widgets::hint(ui, "For learning, not for diagnosis. Not reviewed by a clinician.");
    ScrollArea::vertical().id_salt(&search).auto_shrink(false).show(ui, |ui| {
        if search.is_empty() {
            for (heading, terms) in CHAPTERS {
                ui.label(RichText::new(heading).heading());
                list(ui, terms);
            }
            return;
        }
        let found = matching(&search);
        if found.is_empty() {
            ui.weak("No term has these words.");
        }
        list(ui, &found);
    });
}

/// Gives its text, which is kept between frames.
fn search_field(ui: &mut Ui) -> String {
    let memory = Id::unique("glossary search");
    let mut search: String = ui.data(|data| data.get_temp(memory)).unwrap_or_default();
    let field = TextEdit::singleline(&mut search).hint_text("Find a term").desired_width(f32::INFINITY);
    let field = ui.add(field).accessible_name("Find a term");
    // Otherwise the first word that is typed would run as commands, and edit the labels.
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(Id::unique(HAS_HAD_FOCUS), true));
    } else if ui.data(|data| data.get_temp::<bool>(Id::unique(HAS_HAD_FOCUS))).is_none() {
        field.request_focus();
    }
    ui.data_mut(|data| data.insert_temp(memory, search.clone()));
    search
}

/// The terms that hold every word of `search`, which is in lower case. Those named by it come first.
fn matching(search: &str) -> Vec<Term> {
    let holds_all = |text: &str| search.split_whitespace().all(|word| text.to_lowercase().contains(word));
    let all = CHAPTERS.iter().flat_map(|(_, terms)| terms.iter().copied());
    let mut found: Vec<Term> = all.filter(|term| holds_all(&[term.name, term.what, term.look_for].join(" "))).collect();
    found.sort_by_key(|term| (term.name.to_lowercase() != search, !holds_all(term.name)));
    found
}

fn list(ui: &mut Ui, terms: &[Term]) {
    for term in terms {
        term.show(ui);
        ui.add_space(4.0);
    }
}
