//! The live input, while it is monitored or recorded.

use eframe::egui::{Label, RichText, Ui};

use crate::{
    app::{
        App,
        action::Actions,
        state::live::Frame,
        view::{
            centre,
            findings::{self, Spectrum, Stretch},
            glossary::{self, Explained},
            guide, options, sidebar,
            timeline::{self, Highlight, Row, Scene},
            widgets,
        },
    },
    heart::{Class, Interval},
};

/// How much of the latest sound the time panels show.
const VIEW_S: f64 = 6.0;

pub fn show(app: &App, ui: &mut Ui, out: &mut Actions) {
    let Some(frame) = app.recorder.frame() else {
        return centre(ui, |ui| widgets::placeholder(ui, "Opening the sound input…"));
    };
    let view = Interval::new(frame.length_s() - VIEW_S, frame.length_s());
    let highlight = sidebar(ui, |ui| guide_or_findings(app, &frame, view, ui, out));
    centre(ui, |ui| {
        widgets::spread(ui, |ui| options::spectrogram_menu(app, ui, out), |ui| heading(&frame, ui));
        // The line is always there, so that the panels do not jump when a warning comes.
        ui.label(RichText::new(frame.meter.advice().unwrap_or(" ")).color(ui.visuals().warn_fg_color));
        let scene = Scene {
            offset_s: frame.offset_s,
            analysis: app.visible().live(&frame).map(|judged| &judged.analysis),
            highlight,
            second: app.reviewing.second_channel.among(&frame.others),
            ..Scene::new(&frame.signals, view)
        };
        let rows = [Row::Segments, Row::Waveform, Row::SecondChannel, Row::Envelope, Row::Spectrogram];
        timeline::show(app, ui, out, &scene, &rows, ui.available_height());
    });
}

/// Gives what to highlight in the time panels.
fn guide_or_findings(app: &App, frame: &Frame, view: Interval, ui: &mut Ui, out: &mut Actions) -> Option<Highlight> {
    if let Some(guide) = &app.recorder.guide {
        guide::show(app, guide, frame, ui, out);
        return None;
    }
    let spectrum = Spectrum { signals: &frame.signals, stretch: Stretch::View(view), findings: None, band_hz: None };
    findings::above_spectrum(app, &spectrum, ui, out, |ui, out| {
        if app.visible().is_empty() {
            ui.weak(findings::BLIND);
            return None;
        }
        let place = findings::of_live(app, app.visible().live(frame), ui, out)?;
        Some(Highlight { place, time: view })
    })
}

/// Whether a take is being recorded, how many samples were lost, and from which input.
fn heading(frame: &Frame, ui: &mut Ui) {
    let title = match frame.take_s {
        Some(take_s) => {
            let seconds = take_s as u64;
            let words = format!("● Recording {}:{:02}", seconds / 60, seconds % 60);
            RichText::new(words).color(widgets::class_colour(ui, Class::Murmur))
        }
        None => RichText::new("Monitoring, not recording"),
    };
    ui.label(title.heading()).explained(glossary::LIVE);
    let lost = RichText::new(format!("{} samples lost", frame.lost_frames)).small();
    ui.label(if frame.lost_frames > 0 { lost.color(ui.visuals().warn_fg_color) } else { lost.weak() })
        .explained(glossary::LOST_SAMPLES);
    ui.add(Label::new(RichText::new(&frame.source).small().weak()).truncate());
}
