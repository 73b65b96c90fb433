//! The Lab's Signal page.

use eframe::egui::{Id, Ui, vec2};
use egui_plot::Line;

use super::cell;
use crate::{
    app::{
        App,
        action::{Action, Actions},
        state::lab_bench::BenchSound,
        theme,
        view::{
            centre, findings,
            glossary::{self, Explained, Term},
            options,
            plots::{self, Chart},
            sidebar,
            timeline::{self, Row, Scene},
            widgets,
        },
    },
    lab::bench::{Bench, Controls, RESPONSE_DB, TOP_HZ},
    report::figures::time::level_range,
};

/// What the two charts over frequency take of the page's height.
const FREQUENCY_SHARE: f32 = 0.25;
const LEAST_FREQUENCY_HEIGHT: f32 = 115.0;
/// With less than this for each time panel, the overview gives up its room.
const ROOMY_PANEL_HEIGHT: f32 = 130.0;

pub fn show(app: &App, controls: &Controls, ui: &mut Ui, out: &mut Actions) {
    let Some(bench) = app.bench() else { return centre(ui, |ui| widgets::placeholder(ui, "Simulating…")) };
    sidebar(ui, |ui| widgets::scrolling(ui, "bench reasons", |ui| reasons(app, &bench, ui, out)));
    centre(ui, |ui| charts(app, controls, &bench, ui, out));
}

fn reasons(app: &App, bench: &Bench, ui: &mut Ui, out: &mut Actions) {
    let Some(judged) = app.visible().judged_bench(bench) else {
        ui.weak(findings::BLIND);
        return;
    };
    findings::headline(app, ui, out, &judged.analysis);
    widgets::hint(ui, "The model hears the raw sound. The filter and envelope here never reach it.");
    ui.separator();
    let memory = Id::unique("sign explained in the Lab");
    let finding = ui.data(|data| data.get_temp(memory)).flatten();
    let response = findings::reasons(app, ui, out, &judged.reasoning, finding, findings::Sound::Elsewhere);
    if let Some(chosen) = response.chosen {
        ui.data_mut(|data| data.insert_temp(memory, chosen));
    }
}

fn charts(app: &App, controls: &Controls, bench: &Bench, ui: &mut Ui, out: &mut Actions) {
    heading(app, ui, out);
    let room = ui.available_size();
    let gap = ui.spacing().item_spacing;
    let half_row = vec2((room.x - gap.x) / 2.0, (FREQUENCY_SHARE * room.y).max(LEAST_FREQUENCY_HEIGHT));
    time_panels(app, controls, bench, room.y - half_row.y - gap.y, ui, out);
    ui.horizontal(|ui| {
        cell(ui, half_row, |ui| filter_response(ui, bench));
        cell(ui, half_row, |ui| spectra(ui, bench));
    });
}

fn heading(app: &App, ui: &mut Ui, out: &mut Actions) {
    let mut played = None;
    let play_buttons = |ui: &mut Ui| {
        for (sound, caption) in [(BenchSound::Raw, "► Play raw"), (BenchSound::Filtered, "► Play filtered")] {
            if ui.button(caption).on_hover_text("Plays the selection, or else from the cursor").clicked() {
                played = Some(sound);
            }
        }
        if !widgets::is_narrow(ui) {
            widgets::hint(ui, "Wheel to zoom, drag to measure.");
        }
    };
    widgets::spread(ui, |ui| options::spectrogram_menu(app, ui, out), play_buttons);
    out.extend(played.map(Action::PlayBench));
}

fn time_panels(app: &App, controls: &Controls, bench: &Bench, height: f32, ui: &mut Ui, out: &mut Actions) {
    let viewport = app.viewport_of(bench);
    let scene = Scene {
        viewport: Some(&viewport),
        bench: Some(bench),
        scale_of: &bench.raw,
        analysis: app.visible().judged_bench(bench).map(|judged| &judged.analysis),
        alteration: Some("filtered, over raw in grey".into()),
        ..Scene::new(&bench.filtered, viewport.view)
    };
    let mut rows = vec![Row::Waveform, Row::Envelopes];
    if controls.shows_state_probabilities && scene.analysis.is_some() {
        rows.push(Row::Probabilities);
    }
    rows.push(Row::Spectrogram);
    if height >= ROOMY_PANEL_HEIGHT * rows.len() as f32 {
        rows.insert(0, Row::Overview);
    }
    timeline::show(app, ui, out, &scene, &rows, height);
}

fn filter_response(ui: &mut Ui, bench: &Bench) {
    let line = plots::line(bench.response.clone()).color(theme::palette(ui).accent).width(1.6);
    over_frequency(ui, "Filter response (dB), both passes", glossary::FILTER_RESPONSE, vec![line], RESPONSE_DB);
}

fn spectra(ui: &mut Ui, bench: &Bench) {
    let palette = theme::palette(ui);
    let [raw, filtered] = &bench.spectra;
    let lines = vec![
        plots::line(raw.clone()).color(palette.faint.faded(0.7)).width(1.0),
        plots::line(filtered.clone()).color(palette.accent).width(1.0),
    ];
    over_frequency(ui, "FFT (dB): raw grey, filtered blue", glossary::FFT, lines, level_range(&bench.spectra));
}

fn over_frequency<'a>(ui: &mut Ui, name: &'a str, term: Term, lines: Vec<Line<'a>>, range_db: [f64; 2]) {
    ui.label(widgets::strong(name)).explained(term);
    let chart = Chart { name, size: ui.available_size(), x: [0.0, TOP_HZ.into()], y: range_db, units: ["Hz", "dB"] };
    chart.show_lines(ui, lines);
}
