//! A run's confusion matrix, and the recordings in the chosen cell.

use eframe::egui::{Button, Grid, Label, RichText, ScrollArea, Ui};

use super::{
    bars::{Bar, bar_list},
    classes,
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::{
            lab::{LabAction, Opened},
            lab_choices::Choices,
        },
        theme,
        view::{
            glossary::{self, Explained},
            widgets,
        },
    },
    files,
    lab::{run::Run, store::Record},
    text::{self, class_name},
    training::metrics::Confusion,
};

const GAP: f32 = 3.0;
/// Kept for the names of the rows.
const NAMES_WIDTH: f32 = 96.0;

pub fn show(app: &App, record: &Record, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    let run = &record.run;
    let has_threshold = choices.threshold.is_some();
    let title = format!("Confusion matrix: {}", run.rule(choices.class, choices.threshold));
    let reset = |ui: &mut Ui| {
        if has_threshold && ui.small_button("Likeliest").on_hover_text("As the scores above are counted").clicked() {
            choices.threshold = None;
        }
    };
    widgets::spread(ui, reset, |ui| {
        ui.add(Label::new(widgets::strong(title)).truncate()).explained(glossary::CONFUSION);
    });
    let rule = if has_threshold {
        "Below the threshold the likeliest other class is called."
    } else {
        "It follows the ROC threshold once you move that."
    };
    widgets::hint(ui, format!("Rows are true, columns called. {rule} Click a cell."));
    matrix(run, choices, ui);
    let Some((truth, called)) = choices.cell else { return };
    if app.visible().is_empty() {
        widgets::hint(ui, "Blind mode hides which recordings are in a cell.");
    } else if truth.max(called) < run.classes.len() {
        recordings_in_cell(record, choices, (truth, called), ui, out);
    }
}

fn matrix(run: &Run, choices: &mut Choices, ui: &mut Ui) {
    let confusion = run.confusion_at(choices.class, choices.threshold);
    let cell_width = ((ui.available_width() - NAMES_WIDTH) / run.classes.len() as f32 - GAP).clamp(26.0, 70.0);
    ScrollArea::horizontal().id_salt("matrix").show(ui, |ui| {
        ui.spacing_mut().button_padding.x = 1.0;
        Grid::new("matrix").spacing([GAP, GAP]).min_col_width(0.0).show(ui, |ui| {
            ui.label("");
            for number in 1..=run.classes.len() {
                ui.add_sized([cell_width, 14.0], Label::new(RichText::new(number.to_string()).small().weak()));
            }
            ui.end_row();
            for truth in 0..run.classes.len() {
                matrix_row(run, &confusion, truth, cell_width, choices, ui);
            }
        });
    });
}

/// A cell is darker the more of the true class it holds.
fn matrix_row(run: &Run, confusion: &Confusion, truth: usize, cell_width: f32, choices: &mut Choices, ui: &mut Ui) {
    let palette = theme::palette(ui);
    let true_name = class_name(&run.classes[truth]);
    let heading = RichText::new(format!("{} {true_name}", truth + 1)).small();
    ui.label(heading.color(classes::colour(ui, &run.classes, truth)));
    for (called, &count) in confusion.0[truth].iter().enumerate() {
        let share = (count as f64 / confusion.truths(truth).max(1.0)) as f32;
        let outline_width = if choices.cell == Some((truth, called)) { 2.0 } else { 0.0 };
        let button = Button::new(count.to_string())
            .fill(palette.confusion_cell(truth == called, share))
            .stroke((outline_width, palette.ink));
        let spoken = format!("{count} {true_name} called {}", class_name(&run.classes[called]));
        if ui.add_sized([cell_width, 24.0], button).accessible_name(spoken).clicked() {
            choices.cell = Some((truth, called));
        }
    }
    ui.end_row();
}

fn recordings_in_cell(
    record: &Record,
    choices: &Choices,
    (truth, called): (usize, usize),
    ui: &mut Ui,
    out: &mut Actions,
) {
    let run = &record.run;
    let calls: Vec<_> = run
        .calls
        .iter()
        .filter(|call| call.truth == truth && call.called_at(choices.class, choices.threshold) == called)
        .collect();
    let recordings = text::count(calls.len(), "recording");
    let true_name = class_name(&run.classes[truth]);
    let called_name = class_name(&run.classes[called]);
    let roc_name = class_name(&run.classes[choices.class]);
    let invitation = if calls.is_empty() { "" } else { " Click to open." };
    widgets::hint(ui, format!("{recordings}: {true_name}, called {called_name}.{invitation}"));
    bar_list(ui, "cell", &calls, |ui, call| {
        let path = call.path();
        let probability = call.probabilities[choices.class];
        let percent = 100.0 * probability;
        let bar = Bar {
            name: &files::name_of(path),
            value: format!("{percent:.0} % {roc_name}"),
            share: probability,
            ..Bar::default()
        };
        if bar.show(ui).clicked() {
            let outcome = format!(
                "True label: {true_name}. Lab run {} called it {called_name} \
                 ({percent:.0} % {roc_name}; calling {}).",
                record.number,
                run.rule(choices.class, choices.threshold)
            );
            out.push(Action::Lab(LabAction::Opened(Opened { path: path.to_owned(), outcome })));
            out.push(Action::Visit(path.to_owned(), None));
        }
    });
}
