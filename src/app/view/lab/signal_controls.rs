//! The controls of the Lab's Signal page.

use std::ops::RangeInclusive;

use eframe::egui::{Button, Slider, Ui};

use super::controls::{drop_down, explained, slider, switch};
use crate::{
    app::{App, view::widgets},
    dsp::envelope::Method,
    heart::{
        State,
        simulate::{Murmur, Shape},
    },
    lab::bench::{Controls, OFF_DB, TOP_HZ},
    text,
};

/// The order and the band of each filter that has a button.
const FILTER_PRESETS: [(usize, [f32; 2]); 2] = [(4, [25.0, 400.0]), (6, [20.0, 600.0])];
const NARROWEST_BAND_HZ: f32 = 10.0;
/// As a share of its phase.
const SHORTEST_MURMUR: f64 = 0.25;
const LIST_WIDTH: f32 = 150.0;

pub fn show(app: &App, controls: &mut Controls, ui: &mut Ui) {
    widgets::section(ui, "Filter");
    filter_presets(controls, ui);
    filter(controls, ui);
    explained(ui, "Envelope", envelope_explanation(controls.envelope), |ui| {
        let name = |&method: &Method| method.title().into();
        drop_down(ui, "Envelope", LIST_WIDTH, &mut controls.envelope, Method::ALL, name);
    });
    let explanation = "What the segmenter believes, before it decides.";
    switch(ui, &mut controls.shows_state_probabilities, "State probabilities", explanation);

    widgets::section(ui, "Sound");
    let has_recording = app.recording().is_some();
    ui.horizontal(|ui| {
        ui.radio_value(&mut controls.uses_recording, false, "Simulator");
        ui.add_enabled_ui(has_recording, |ui| ui.radio_value(&mut controls.uses_recording, true, "The open recording"));
    });
    if controls.uses_recording && has_recording {
        widgets::hint(ui, "Ten seconds from the start of the view in Review.");
    } else {
        simulator(controls, ui);
    }
}

fn envelope_explanation(method: Method) -> &'static str {
    match method {
        Method::Hilbert => "The analytic signal, smoothed (Savitzky-Golay).",
        Method::Shannon => "Lifts medium sounds over both noise and peaks.",
        Method::Homomorphic => "Smooths the logarithm, so spikes count little.",
        Method::Wavelet => "The match with a short 70 Hz Morlet wavelet.",
    }
}

fn filter_presets(controls: &mut Controls, ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (order, band_hz) in FILTER_PRESETS {
            let [low, high] = band_hz;
            let is_set = controls.order == order && controls.band_hz == band_hz;
            if ui.add(Button::new(format!("{low}-{high} Hz, {order}th")).selected(is_set)).clicked() {
                controls.order = order;
                controls.band_hz = band_hz;
            }
        }
    });
}

fn filter(controls: &mut Controls, ui: &mut Ui) {
    slider(ui, "Order", "Higher is steeper, and rings for longer.", Slider::new(&mut controls.order, 1..=8));
    let [low, high] = &mut controls.band_hz;
    slider(ui, "From", "Cuts drift and handling noise; S3 and S4 go next.", frequency(low, 5.0..=300.0));
    slider(ui, "To", "Cuts hiss; murmurs go next.", frequency(high, 50.0..=TOP_HZ));
    *high = high.max(*low + NARROWEST_BAND_HZ);
    switch(ui, &mut controls.removes_spikes, "Remove spikes", "Zeroes peaks three times higher than usual.");
}

fn simulator(controls: &mut Controls, ui: &mut Ui) {
    let rate = Slider::new(&mut controls.bpm, 35.0..=200.0).integer().suffix(" bpm");
    slider(ui, "Rate", "Diastole shortens far more than systole.", rate);
    murmur(&mut controls.murmur, ui);
    let [s3_db, s4_db] = &mut controls.gallops_db;
    slider(ui, "S3", "A low thud soon after S2.", level(s3_db, 0.0));
    slider(ui, "S4", "A low thud just before S1.", level(s4_db, 0.0));
    let noise = Slider::new(&mut controls.noise_db, -60.0..=10.0).integer().suffix(" dB");
    slider(ui, "Noise", "Background rumble, against S1 and S2.", noise);
}

fn murmur(murmur: &mut Murmur, ui: &mut Ui) {
    slider(ui, "Murmur", "Its loudness against S1 and S2.", level(&mut murmur.level_db, 3.0));
    explained(ui, "Phase", "Systole follows S1; diastole follows S2.", |ui| {
        for phase in [State::Systole, State::Diastole] {
            ui.radio_value(&mut murmur.phase, phase, phase.name());
        }
    });
    let [start, end] = &mut murmur.extent;
    slider(ui, "Starts", "How far into the phase the murmur starts.", percent(start, 0.0..=0.7));
    slider(ui, "Ends", "How far into the phase it ends.", percent(end, 0.3..=1.0));
    *end = end.max(*start + SHORTEST_MURMUR);
    explained(ui, "Shape", "How its loudness changes as it runs.", |ui| {
        drop_down(ui, "Shape", LIST_WIDTH, &mut murmur.shape, Shape::ALL, |shape| shape.name().into());
    });
    slider(ui, "Pitch", "A rumble is low; a blowing murmur is high.", frequency(&mut murmur.pitch_hz, 60.0..=450.0));
}

fn frequency(hz: &mut f32, range: RangeInclusive<f32>) -> Slider<'_> {
    Slider::new(hz, range).logarithmic(true).integer().suffix(" Hz")
}

/// Its lowest position is "off".
fn level(level_db: &mut f32, top_db: f32) -> Slider<'_> {
    Slider::new(level_db, OFF_DB..=top_db)
        .integer()
        .custom_formatter(|db, _| if db <= f64::from(OFF_DB) { "off".into() } else { format!("{db:.0} dB") })
        .custom_parser(typed_level_db)
}

/// Takes what the field itself shows, since a person edits that.
fn typed_level_db(typed: &str) -> Option<f64> {
    let typed = typed.trim().to_lowercase();
    if typed == "off" { Some(OFF_DB.into()) } else { text::number(typed.trim_end_matches("db")) }
}

fn percent(share: &mut f64, range: RangeInclusive<f64>) -> Slider<'_> {
    Slider::new(share, range)
        .step_by(0.05)
        .custom_formatter(|share, _| format!("{:.0} %", 100.0 * share))
        .custom_parser(|typed| Some(text::number(typed.trim_end_matches('%'))? / 100.0))
}
