//! The Lab tab: three pages, each with its controls on the left.

mod bars;
mod classes;
mod confusion;
mod controls;
mod data;
mod data_plots;
mod feature_controls;
mod model;
mod results;
mod roc;
mod runs_table;
mod signal;
mod signal_controls;

pub use data::Cache;
use eframe::egui::{Panel, Ui, vec2};

use super::{
    centre, figure,
    glossary::{Explained, Term},
    menu, padded,
    widgets::{self, cell},
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::{
            lab::LabAction,
            lab_choices::{Choices, Page},
        },
    },
    report::lab::{Exhibit, GAP_EM, SideBySide},
};

const CONTROLS_WIDTH: f32 = 292.0;

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let mut choices = app.lab.choices.clone();
    // These follow the change of choices, so that they act on the new ones.
    let mut later = Actions::new();
    Panel::left("lab controls").frame(padded(ui, 10, 8)).resizable(false).exact_size(CONTROLS_WIDTH).show(ui, |ui| {
        page_tabs(&mut choices.page, ui);
        ui.separator();
        page_controls(app, &mut choices, ui, &mut later);
    });
    match choices.page {
        Page::Signal => signal::show(app, &choices.signal, ui, &mut later),
        Page::Data => centre(ui, |ui| data::show(app, &mut choices, ui, &mut later)),
        Page::Model => centre(ui, |ui| results::show(app, &mut choices, ui, &mut later)),
    }
    if choices != app.lab.choices {
        out.push(Action::Lab(LabAction::Choose(Box::new(choices))));
    }
    out.append(&mut later);
}

fn page_tabs(page: &mut Page, ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = 22.0;
        ui.selectable_value(page, Page::Signal, "Signal");
        ui.selectable_value(page, Page::Data, "Data");
        ui.selectable_value(page, Page::Model, "Model");
    });
}

fn page_controls(app: &App, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.spacing_mut().interact_size.y = 20.0;
    match choices.page {
        Page::Signal => {
            Panel::bottom("save signal").frame(padded(ui, 0, 5)).show(ui, |ui| save_menu(app, ui, out));
            widgets::scrolling(ui, "signal controls", |ui| signal_controls::show(app, &mut choices.signal, ui));
        }
        Page::Data => data::controls(app, &mut choices.setup, ui, out),
        Page::Model => model::controls(app, &mut choices.setup, ui, out),
    }
}

fn save_menu(app: &App, ui: &mut Ui, out: &mut Actions) {
    ui.menu_button("Save a figure", |ui| menu::pictures(app, ui, out));
}

/// Figures as they print, in a list that scrolls. `name` is what a screen reader says.
fn exhibits(ui: &mut Ui, name: &str, term: Term, exhibits: &[Box<dyn Exhibit>]) {
    let rows = SideBySide::all_of(exhibits);
    let height_em: f32 = rows.iter().map(|row| row.height_em() + GAP_EM).sum::<f32>() - GAP_EM;
    widgets::scrolling(ui, name, |ui| {
        figure::show(ui, name, vec2(ui.available_width(), height_em * figure::EM), |drawing, mut room| {
            for row in rows {
                row.draw(drawing, &mut room);
            }
        })
        .explained_at_pointer(term);
    });
}
