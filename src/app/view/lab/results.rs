//! The Lab's runs side by side, and the chosen one in detail.

use eframe::egui::{Button, Ui, vec2};

use super::{
    bars::{Bar, bar_list},
    cell, confusion, exhibits, roc, runs_table, save_menu,
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{
            lab::LabAction,
            lab_choices::{Choices, Detail},
            lab_runs::{Runs, RunsAction},
            purpose::Purpose,
        },
        theme,
        view::{
            glossary::{self, Explained},
            widgets,
        },
    },
    lab::{run::Run, store::Record},
    report::lab::runs,
    text,
};

pub fn show(app: &App, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    let Some(experiment) = app.lab.runs.chosen() else {
        ui.horizontal(|ui| undo_button(&app.lab.runs, ui, out));
        let next_step = if app.lab.data.is_some() {
            "Press Cross-validate. Each run adds a row here."
        } else {
            "Choose data on the left, then press Cross-validate."
        };
        return widgets::placeholder(ui, next_step);
    };
    let record = &experiment.record;
    let run = &record.run;
    heading(app, ui, out);
    runs_table::show(&app.lab.runs, ui, out);
    ui.separator();
    run_heading(app, record, choices, ui, out);
    notes(record, ui);
    ui.add_space(2.0);
    match choices.detail.for_run(run) {
        Detail::Errors => errors(app, record, choices, ui, out),
        Detail::LearningCurves => {
            widgets::hint(ui, runs::KEY_TO_CURVES);
            exhibits(ui, "Learning curves", glossary::LEARNING_CURVES, &runs::learning_curves(run, theme::palette(ui)));
        }
        Detail::Examples if app.visible().is_empty() => widgets::placeholder(ui, "Blind mode hides the examples."),
        Detail::Examples => {
            widgets::hint(ui, runs::key_to_examples(&run.examples[0].evidence));
            exhibits(ui, "Examples", glossary::EXAMPLES, &runs::examples(run));
        }
    }
}

fn heading(app: &App, ui: &mut Ui, out: &mut Actions) {
    let runs = &app.lab.runs;
    let picked = match runs.picked()[..] {
        [only] => only.record.title().to_lowercase(),
        ref several => text::count(several.len(), "run"),
    };
    let buttons = |ui: &mut Ui| {
        save_menu(app, ui, out);
        widgets::button(app, ui, out, Command::Ask(Purpose::HandIn), format!("PDF of {picked}…"));
        if ui.button(format!("Remove {picked}")).on_hover_text("Those ticked, or else the one shown").clicked() {
            out.push(Action::Lab(LabAction::Runs(RunsAction::Remove)));
        }
        undo_button(runs, ui, out);
    };
    widgets::spread(ui, buttons, |ui| {
        ui.label(widgets::strong("Runs: out-of-fold scores for whole recordings")).explained(glossary::RUNS);
    });
}

fn undo_button(runs: &Runs, ui: &mut Ui, out: &mut Actions) {
    if !runs.removed.is_empty() && ui.button("Undo removal").clicked() {
        out.push(Action::Lab(LabAction::Runs(RunsAction::UndoRemoval)));
    }
}

fn run_heading(app: &App, record: &Record, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    let run = &record.run;
    let buttons = |ui: &mut Ui| {
        widgets::button(app, ui, out, Command::Ask(Purpose::SaveModel), "Save as a model…");
        let take_up = ui.add_enabled(app.notices.tasks.is_empty(), Button::new("Use its settings"));
        if take_up.on_hover_text("Sets the controls on the left as they were for this run").clicked() {
            out.push(Action::Lab(LabAction::TakeUpRun));
        }
    };
    widgets::spread(ui, buttons, |ui| {
        let settings = text::joined(run.setup.settings().iter().map(|(name, value)| format!("{name}: {value}")), "\n");
        ui.label(widgets::strong(format!("{}:", record.title())))
            .on_hover_text(format!("Made {}\n{settings}", record.made));
        let shown = choices.detail.for_run(run);
        let details =
            [(Detail::Errors, "Errors"), (Detail::LearningCurves, "Learning curves"), (Detail::Examples, "Examples")];
        for (detail, name) in details.into_iter().filter(|&(detail, _)| detail.for_run(run) == detail) {
            if ui.selectable_label(shown == detail, name).clicked() {
                choices.detail = detail;
            }
        }
    });
}

fn notes(record: &Record, ui: &mut Ui) {
    let run = &record.run;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        if let Some(comparison) = run.against_the_study() {
            ui.label(comparison);
        }
        for caution in &run.cautions {
            widgets::warning(ui, caution);
        }
        let mut remarks = run.remarks();
        remarks.extend(
            run.obstacle_to_saving().map(|why| format!("{} cannot be saved as a model: {why}.", record.title())),
        );
        if !remarks.is_empty() {
            widgets::hint(ui, remarks.join(" "));
        }
    });
}

/// Three columns: the confusion matrix, the ROC curves and the features' importance.
fn errors(app: &App, record: &Record, choices: &mut Choices, ui: &mut Ui, out: &mut Actions) {
    const GAP: f32 = 12.0;
    let run = &record.run;
    // The class may have been chosen on a run with more of them.
    choices.class = choices.class.min(run.classes.len() - 1);
    let room = ui.available_size() - vec2(2.0 * GAP, 0.0);
    let matrix_width = 0.36 * room.x;
    let roc_width = (0.31 * room.x).max(240.0);
    let importance_width = (room.x - matrix_width - roc_width).max(0.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = GAP;
        cell(ui, vec2(matrix_width, room.y), |ui| confusion::show(app, record, choices, ui, out));
        cell(ui, vec2(roc_width, room.y), |ui| roc::show(run, choices, ui));
        cell(ui, vec2(importance_width, room.y), |ui| importance(app, run, ui, out));
    });
}

fn importance(app: &App, run: &Run, ui: &mut Ui, out: &mut Actions) {
    const EXPLANATION: &str = "Points of probability that the true class loses when a feature is shuffled. \
                               Features that overlap cover for each other.";
    /// Avoids dividing by zero when no feature matters.
    const LEAST_SCALE: f32 = 1e-9;
    ui.label(widgets::strong("Permutation importance")).explained(glossary::IMPORTANCE);
    if run.setup.has_image() {
        widgets::hint(ui, "No one pixel of an image matters. The examples show which places do.");
        return;
    }
    widgets::hint(ui, EXPLANATION);
    let Some(ranked) = run.ranked_importance() else {
        if ui.add_enabled(app.notices.tasks.is_empty(), Button::new("Measure importance")).clicked() {
            out.push(Action::Lab(LabAction::Importance));
        }
        return;
    };
    let largest = ranked.first().map_or(0.0, |&(_, loss)| loss).max(LEAST_SCALE);
    bar_list(ui, "importance", &ranked, |ui, (name, loss)| {
        let value = format!("{:.1}", 100.0 * loss);
        Bar { name, value, share: loss / largest, ..Bar::default() }.show(ui);
    });
}
