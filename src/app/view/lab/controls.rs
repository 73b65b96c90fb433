//! Controls that the Lab's pages share.

use clap::ValueEnum;
use eframe::egui::{Grid, Slider, TextStyle, Ui};

use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{lab::LabAction, purpose::Purpose},
        view::widgets,
    },
    lab::help_of,
    text,
};

/// A control with its name before it and a line of explanation below.
pub fn explained(ui: &mut Ui, name: &str, explanation: &str, control: impl FnOnce(&mut Ui)) {
    const NAME_WIDTH: f32 = 66.0;
    const SLIDER_WIDTH: f32 = 118.0;
    ui.horizontal(|ui| {
        let label = ui.label(name);
        ui.add_space((NAME_WIDTH - label.rect.width()).max(0.0));
        ui.spacing_mut().slider_width = SLIDER_WIDTH;
        ui.label_inputs_by(label.id, control);
    });
    widgets::hint(ui, explanation);
}

pub fn slider(ui: &mut Ui, name: &str, explanation: &str, slider: Slider) {
    explained(ui, name, explanation, |ui| {
        ui.add(slider);
    });
}

pub fn switch(ui: &mut Ui, is_on: &mut bool, name: &str, explanation: &str) {
    ui.checkbox(is_on, name);
    widgets::hint(ui, explanation);
}

/// A drop-down list that changes `value` in place.
pub fn drop_down<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    value: &mut T,
    options: impl IntoIterator<Item = T>,
    text: impl Fn(&T) -> String,
) {
    if let Some(chosen) = widgets::choice(ui, name, width, value, options, text) {
        *value = chosen;
    }
}

/// A check box for whether `value` is among `chosen`, which stays in order.
pub fn member_box<T: ValueEnum + Ord + Copy>(ui: &mut Ui, chosen: &mut Vec<T>, value: T, title: &str) {
    let mut is_on = chosen.contains(&value);
    if ui.checkbox(&mut is_on, title).on_hover_text(help_of(&value)).changed() {
        chosen.retain(|other| *other != value);
        if is_on {
            chosen.push(value);
        }
        chosen.sort();
    }
}

/// Such a box for each of `values`, in two columns.
pub fn member_boxes<T: ValueEnum + Ord + Copy>(
    ui: &mut Ui,
    chosen: &mut Vec<T>,
    values: &[T],
    title: fn(T) -> &'static str,
) {
    Grid::new(title(values[0])).spacing([4.0, 0.0]).min_col_width(120.0).show(ui, |ui| {
        ui.style_mut().override_text_style = Some(TextStyle::Small);
        for pair in values.chunks(2) {
            for &value in pair {
                member_box(ui, chosen, value, title(value));
            }
            ui.end_row();
        }
    });
}

/// Which data is loaded, and buttons to load other data.
pub fn data_source(app: &App, ui: &mut Ui, out: &mut Actions) {
    let title = match &app.lab.data {
        Some(data) => format!("{}: {}", data.name, text::count(data.items.len(), "recording")),
        None => "No data yet".into(),
    };
    widgets::section(ui, &title);
    ui.horizontal(|ui| {
        ui.add_enabled_ui(app.notices.tasks.is_empty(), |ui| {
            widgets::button(app, ui, out, Command::Ask(Purpose::LabFolder), "Labelled folder…");
            if ui.button("Simulated set").clicked() {
                out.push(Action::Lab(LabAction::Load(None)));
            }
        });
    });
    for note in app.lab.data.iter().flat_map(|data| &data.notes) {
        widgets::warning(ui, note);
    }
}
