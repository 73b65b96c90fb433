//! The Practice page: a case with the picture hidden, then the marked beat and the reasons.

use eframe::egui::{Button, Grid, PointerButton, RichText, Sense, Ui, vec2};

use super::{
    ask, name_field,
    patient::{LEAST_BEAT_HEIGHT, RHYTHM_HEIGHT, labelled_beat, listen_button, rhythm},
    question,
};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::Command,
        state::{
            learn::{
                LearnAction,
                practice::{Feedback, Round},
                sound,
            },
            player::Track,
        },
        view::{centre, widgets},
    },
    heart::Class,
    teach::{
        drill::{self, Drill},
        learner::Learner,
        patient::{CAVEAT, Stethoscope},
        tapping::TAPS,
    },
};

const TITLE_HEIGHT: f32 = 32.0;
const MOST_BEAT_HEIGHT: f32 = 320.0;

pub fn controls(app: &App, ui: &mut Ui, out: &mut Actions) {
    let learn = &app.learn;
    name_field(app, ui, out);
    widgets::section(ui, "Drill");
    Grid::new("drills").spacing([8.0, 1.0]).show(ui, |ui| {
        for drill in Drill::ALL {
            if ui.selectable_label(drill == learn.drill, drill.title()).clicked() && drill != learn.drill {
                ask(out, LearnAction::Drill(drill));
            }
            let [right, asked] = learn.learner.totals(drill);
            ui.weak(if asked == 0 { String::new() } else { format!("{right} of {asked}") });
            ui.end_row();
        }
    });
    widgets::hint(ui, format!("Beats heard so far: {:.0}", learn.learner.beats_heard));
    // While a case is open, the list of what is about to return would give it away.
    if learn.can_go_on() {
        topics(&learn.learner, learn.drill, ui);
    }
}

fn topics(learner: &Learner, drill: Drill, ui: &mut Ui) {
    let scores = drill.topics().into_iter().map(|(topic, _)| (drill.name_of(topic), learner.score(drill, topic)));
    let asked: Vec<_> = scores.filter(|(_, score)| score.asked > 0).collect();
    if asked.is_empty() {
        return;
    }
    widgets::section(ui, "Right so far");
    Grid::new("topics").spacing([8.0, 0.0]).min_row_height(16.0).show(ui, |ui| {
        for (name, score) in asked {
            let colour = if score.was_last_missed() { ui.visuals().warn_fg_color } else { ui.visuals().text_color() };
            let mark = if score.was_last_missed() { " ×" } else { "" };
            ui.label(RichText::new(name).small().color(colour));
            ui.label(RichText::new(format!("{} of {}{mark}", score.right, score.asked)).small().color(colour));
            ui.end_row();
        }
    });
    widgets::hint(ui, "× was missed last time, and returns soon.");
}

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    centre(ui, |ui| match &app.learn.round {
        None => invitation(app, ui, out),
        Some(round) => match &round.feedback {
            None => ask_case(app, round, ui, out),
            Some(feedback) => reveal(app, round, feedback, ui, out),
        },
    });
}

fn invitation(app: &App, ui: &mut Ui, out: &mut Actions) {
    let drill = app.learn.drill;
    ui.add_space(0.25 * ui.available_height());
    ui.vertical_centered(|ui| {
        ui.heading(drill.title());
        ui.label(drill.question());
        ui.weak("You hear a new simulated patient each time, with the picture hidden until you answer.");
        ui.add_space(10.0);
        ui.spacing_mut().button_padding = vec2(24.0, 8.0);
        widgets::button(app, ui, out, Command::NextCase, widgets::strong("Start"));
    });
}

fn ask_case(app: &App, round: &Round, ui: &mut Ui, out: &mut Actions) {
    let case = &round.case;
    question::show(app, case.drill.question(), ui, out, |ui, out| {
        if case.drill != Drill::Tap {
            return question::choices(app, case.choices.iter().map(|choice| choice.text), None, ui, out);
        }
        let caption = format!("Tap here, or press {}", widgets::shortcut_text(app, ui, Command::Tap));
        let button = Button::new(caption).sense(Sense::click_and_drag());
        let size = vec2(question::BUTTON_SIZE[0], 90.0);
        let pad = ui.add_enabled_ui(app.is_enabled(Command::Tap), |ui| ui.add_sized(size, button)).inner;
        // A click counts only on its release, which is too late.
        let is_pressed = pad.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_pressed());
        if is_pressed || (pad.clicked() && !pad.clicked_by(PointerButton::Primary)) {
            out.push(Action::Command(Command::Tap));
        }
        ui.label(format!("{} of {TAPS} taps. Listen first, and start when you are ready.", round.taps_s.len()));
    });
}

fn reveal(app: &App, round: &Round, feedback: &Feedback, ui: &mut Ui, out: &mut Actions) {
    let listening = app.settings.listening;
    let (mark, class) = if feedback.is_right { ("Right.", Class::Normal) } else { ("Not quite.", Class::Murmur) };
    ui.horizontal_wrapped(|ui| {
        ui.heading(RichText::new(mark).color(widgets::class_colour(ui, class)));
        ui.heading(&feedback.words);
    });
    ui.label(drill::reasons(&round.case));
    widgets::warning(ui, CAVEAT);
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding = vec2(16.0, 6.0);
        widgets::button(app, ui, out, Command::NextCase, widgets::strong("Next case"));
        listen_button(app, ui, out);
        let tip = "Plays what you said, and then what it was, in the same patient";
        if feedback.confused_with.is_some() && ui.button("Hear both").on_hover_text(tip).clicked() {
            ask(out, LearnAction::HearBoth);
        }
    });
    ui.add_space(4.0);

    let Some(right) = app.learn.heard(listening) else { return };
    let turn = app.player.position_s(Track::Pair).map(sound::turn_at);
    let in_turn = |wanted: usize| turn.filter(|&(turn, _)| turn == wanted).map(|(_, time_s)| time_s);
    let playhead_s = in_turn(1).or(app.player.position_s(Track::Learn));
    let wrong = feedback.confused_with.zip(app.learn.other_heard(listening));
    let case = &round.case;
    let mut cases = Vec::new();
    if let Some((choice, heard)) = &wrong {
        cases.push((format!("What you said: {}", case.choices[*choice].text), heard, in_turn(0)));
    }
    cases.push((format!("What it was: {}", case.choices[case.right].text), &right, playhead_s));

    // One beat says little of a rhythm, and the strip little of anything else.
    let is_of_rhythm =
        round.other_patient().into_iter().chain([case.patient()]).any(|patient| patient.condition.is_of_rhythm());
    let has_strips = is_of_rhythm || case.drill == Drill::Tap;
    let each = ui.available_height() / if feedback.confused_with.is_some() { 2.0 } else { 1.0 };
    let beat_height = (each - TITLE_HEIGHT - if has_strips { RHYTHM_HEIGHT + 8.0 } else { 0.0 }).min(MOST_BEAT_HEIGHT);
    for (words, heard, playhead_s) in cases {
        let Some(shown) = heard.shown(playhead_s) else { continue };
        title(&words, shown.stethoscope, ui);
        if !has_strips || beat_height >= LEAST_BEAT_HEIGHT {
            labelled_beat(&shown, "Marked beat", beat_height, ui);
        }
        if has_strips {
            rhythm(&shown, &round.taps_s, ui);
        }
    }
}

fn title(words: &str, stethoscope: &Stethoscope, ui: &mut Ui) {
    let site = stethoscope.site().map_or(String::new(), |site| format!("{} site, ", site.title().to_lowercase()));
    ui.horizontal(|ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        ui.label(widgets::strong(words));
        ui.weak(format!("{site}{}", stethoscope.piece.name().to_lowercase()));
    });
}
