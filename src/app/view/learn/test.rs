//! The Test page: a student takes a test, and a teacher makes one and collects its results.

use clap::ValueEnum;
use eframe::egui::{Button, DragValue, Grid, RichText, TextEdit, Ui, vec2};

use super::{ask, name_field, question};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{
            learn::{LearnAction, testing::Sitting},
            purpose::Purpose,
        },
        view::{centre, widgets},
    },
    files,
    teach::{
        drill::Drill,
        test_file::{Plan, QUESTIONS, SEEDS, Test},
    },
    text,
};

pub fn controls(app: &App, ui: &mut Ui, out: &mut Actions) {
    let testing = &app.learn.testing;
    ui.add_enabled_ui(testing.question().is_none(), |ui| name_field(app, ui, out));
    if testing.question().is_some() {
        ui.add_space(8.0);
        if ui.button("Take a break").on_hover_text("Your answers are kept, and you can go on later").clicked() {
            ask(out, LearnAction::CloseTest);
        }
        return;
    }
    widgets::section(ui, "Take a test");
    widgets::button(app, ui, out, Command::Ask(Purpose::OpenTest), "Open a test…");
    ui.add_space(6.0);
    ui.separator();
    let mut plan = testing.plan.clone();
    plan_controls(&mut plan, ui, out);
    if plan != testing.plan {
        ask(out, LearnAction::Plan(plan));
    }
    widgets::button(app, ui, out, Command::Ask(Purpose::SaveTest), "Save the test…");
    widgets::hint(ui, "One file to give to the whole class.");
    widgets::section(ui, "For teachers: results");
    widgets::button(app, ui, out, Command::Ask(Purpose::ResultsFolder), "Collect results…");
    widgets::hint(ui, "Open the test, then choose the folder with the students' result files. You get one CSV table.");
}

fn plan_controls(plan: &mut Plan, ui: &mut Ui, out: &mut Actions) {
    widgets::section(ui, "For teachers: make a test");
    Grid::new("plan").spacing([6.0, 3.0]).show(ui, |ui| {
        ui.label("Title");
        ui.add(TextEdit::singleline(&mut plan.title).char_limit(80).desired_width(146.0)).accessible_name("Title");
        ui.end_row();
        ui.label("Questions");
        ui.add(DragValue::new(&mut plan.questions).range(QUESTIONS)).accessible_name("Questions");
        ui.end_row();
        ui.label("Seed").on_hover_text("The same seed gives the same test, and another seed another");
        ui.add(DragValue::new(&mut plan.seed).range(SEEDS)).accessible_name("Seed");
        ui.end_row();
        if plan.folder.is_none() {
            ui.label("Asks");
            let drills = widgets::or_none(Drill::value_variants().iter().copied());
            let title = |drill: &Option<Drill>| drill.map_or("A bit of each", Drill::title).into();
            plan.drill = widgets::choice(ui, "Asks", 154.0, &plan.drill, drills, title).unwrap_or(plan.drill);
            ui.end_row();
        }
    });
    if ui.radio(plan.folder.is_none(), "Simulated patients").clicked() {
        plan.folder = None;
    }
    let name = plan
        .folder
        .as_deref()
        .map_or("A labelled folder…".into(), |folder| format!("The folder {}", files::name_of(folder)));
    if ui.radio(plan.folder.is_some(), name).clicked() {
        out.push(Action::Command(Command::Ask(Purpose::TestFolder)));
    }
    ui.checkbox(&mut plan.shows_answers, "Show the answers at the end");
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let testing = &app.learn.testing;
    centre(ui, |ui| match (&testing.test, &testing.sitting, testing.question()) {
        (None, ..) => widgets::placeholder(ui, "Type your name, and open the test that your teacher gave you."),
        (Some(test), None, _) => cover(app, test, ui, out),
        (Some(test), Some(sitting), Some(asked)) => {
            let number = sitting.attempt.answers.len() + 1;
            ui.weak(format!("{}: question {number} of {}", test.title, test.questions.len()));
            question::show(app, &asked.prompt, ui, out, |ui, out| {
                question::choices(app, asked.choices.iter().map(String::as_str), sitting.marked, ui, out);
                ui.add_space(10.0);
                ui.spacing_mut().button_padding = vec2(16.0, 6.0);
                let caption = if number == test.questions.len() { "Finish" } else { "Next question" };
                widgets::button(app, ui, out, Command::NextCase, widgets::strong(caption));
                widgets::hint(ui, "You cannot come back to a question.");
            });
        }
        (Some(test), Some(sitting), None) => result(app, test, sitting, ui, out),
    });
}

fn cover(app: &App, test: &Test, ui: &mut Ui, out: &mut Actions) {
    let name = &app.learn.learner.name;
    ui.add_space(0.25 * ui.available_height());
    ui.vertical_centered(|ui| {
        ui.heading(&test.title);
        ui.label(format!(
            "{}. You can take it once. After a break it goes on where you stopped.",
            text::count(test.questions.len(), "question")
        ));
        ui.add_space(10.0);
        ui.spacing_mut().button_padding = vec2(24.0, 8.0);
        if ui.add_enabled(!name.is_empty(), Button::new(widgets::strong("Start the test"))).clicked() {
            ask(out, LearnAction::StartTest);
        }
        ui.weak(if name.is_empty() {
            "Type your name on the left first, and press Enter.".into()
        } else {
            format!("As {name}")
        });
    });
}

fn result(app: &App, test: &Test, Sitting { attempt, .. }: &Sitting, ui: &mut Ui, out: &mut Actions) {
    ui.heading(format!(
        "{}: {} has {} of {} right",
        test.title,
        attempt.name,
        attempt.score(test),
        test.questions.len()
    ));
    ui.horizontal(|ui| {
        widgets::button(app, ui, out, Command::Ask(Purpose::SaveResult), widgets::strong("Save my result…"));
        ui.label("Hand that file to your teacher.");
    });
    if !test.shows_answers {
        return;
    }
    ui.separator();
    widgets::scrolling(ui, "answers given", |ui| {
        Grid::new("answers given").striped(true).spacing([18.0, 2.0]).show(ui, |ui| {
            for header in ["", "Question", "You said", "It was"] {
                ui.weak(header);
            }
            ui.end_row();
            for ((question, &answer), number) in test.questions.iter().zip(&attempt.answers).zip(1..) {
                ui.label(format!("{number}"));
                ui.label(&question.prompt);
                let given = &question.choices[answer];
                if answer == question.right {
                    ui.label(given);
                } else {
                    ui.label(RichText::new(format!("× {given}")).color(ui.visuals().warn_fg_color));
                }
                ui.label(&question.choices[question.right]);
                ui.end_row();
            }
        });
    });
}
