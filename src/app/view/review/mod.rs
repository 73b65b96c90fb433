//! The Review tab: one recording's pages, or the live input.

mod beat;
mod compare;
mod decision;
mod ecg;
pub mod exam;
pub mod live;

use eframe::egui::{Label, Panel, RichText, Ui};

use super::{
    centre, findings, options, padded, sidebar, sidebar_width,
    timeline::{self, Highlight, Row, Scene},
    widgets,
};
use crate::{
    app::{
        App,
        action::Actions,
        command::{Command, Tab},
        state::{open_recording::OpenRecording, reasons::Hearing, review::Page},
    },
    labels::document::Document,
    text,
};

pub fn show(app: &App, recording: &OpenRecording, document: &Document, ui: &mut Ui, out: &mut Actions) {
    match (app.visible().page(), app.visible().case()) {
        (Page::Beat, Some(case)) => {
            sidebar(ui, |ui| beat::measurements(app, case, ui, out));
            decision_bar(ui, |ui| decision::of_recording(app, case, document, ui, out));
            page(app, recording, Sidebar::Shown, ui, out, |ui, out| beat::figures(app, case, ui, out));
        }
        (Page::Exam, Some(_)) => {
            let exam = app.exam();
            decision_bar(ui, |ui| decision::of_exam(app, exam.as_ref(), ui, out));
            page(app, recording, Sidebar::Absent, ui, out, |ui, out| exam::show(app, exam.as_ref(), document, ui, out));
        }
        (Page::Compare, Some(case)) => {
            page(app, recording, Sidebar::Absent, ui, out, |ui, out| compare::show(app, recording, case, ui, out));
        }
        (Page::Signal, case) | (_, case @ None) => {
            let highlight = sidebar(ui, |ui| findings::beside_recording(app, recording, ui, out));
            if let Some(case) = case {
                decision_bar(ui, |ui| decision::of_recording(app, case, document, ui, out));
            }
            page(app, recording, Sidebar::Shown, ui, out, |ui, out| time_panels(app, recording, highlight, ui, out));
        }
    }
}

/// Whether a page has the panel on the right.
#[derive(PartialEq)]
enum Sidebar {
    Shown,
    Absent,
}

fn decision_bar(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    Panel::bottom("decision").frame(padded(ui, 10, 5)).show(ui, contents);
}

/// The heading with the pages' tabs, and `contents` below it.
fn page(
    app: &App,
    recording: &OpenRecording,
    sidebar: Sidebar,
    ui: &mut Ui,
    out: &mut Actions,
    contents: impl FnOnce(&mut Ui, &mut Actions),
) {
    centre(ui, |ui| {
        heading(app, recording, ui, out, |ui, out| {
            // The pages without a sidebar leave its room, so that the tabs stay under the pointer.
            if sidebar == Sidebar::Absent {
                ui.add_space(sidebar_width(ui));
            }
            ui.add_enabled_ui(!app.visible().is_empty(), |ui| {
                widgets::tabs(app, ui, out, &Page::ALL.map(Command::Page));
            });
        });
        if let Some(outcome) = app.visible().lab_outcome() {
            ui.add(Label::new(outcome).wrap());
        }
        contents(ui, out);
    });
}

fn time_panels(app: &App, recording: &OpenRecording, highlight: Option<Highlight>, ui: &mut Ui, out: &mut Actions) {
    let mut scene = Scene { highlight, ..Scene::of_recording(app, recording) };
    if let Some(altered) = app.player.altered() {
        scene.signals = &altered.signals;
        // Alone, a faint reason is drawn as it is played: larger.
        if altered.hearing == Hearing::Only {
            scene.scale_of = &altered.signals;
        }
        scene.alteration = Some(altered.name());
    }
    let mut rows = vec![Row::Overview];
    if scene.analysis.is_some() {
        rows.push(Row::Segments);
    }
    if !scene.regions.is_empty() {
        rows.push(Row::Regions);
    }
    rows.extend([Row::Waveform, Row::SecondChannel, Row::Envelope, Row::Spectrogram]);
    timeline::show(app, ui, out, &scene, &rows, ui.available_height());
}

/// The recording's name and channel, with `controls` at the far end.
pub fn heading(
    app: &App,
    recording: &OpenRecording,
    ui: &mut Ui,
    out: &mut Actions,
    controls: impl FnOnce(&mut Ui, &mut Actions),
) {
    /// With less room the name is left out. The window's title and the list still have it.
    const LEAST_NAME_WIDTH: f32 = 60.0;
    let right = |ui: &mut Ui| {
        controls(ui, out);
        // The View menu has these options too.
        if !widgets::is_narrow(ui) {
            ui.separator();
            view_options(app, recording, ui, out);
        }
    };
    widgets::spread(ui, right, |ui| {
        if ui.available_width() > LEAST_NAME_WIDTH {
            file_name(app, recording, ui);
        }
    });
}

fn view_options(app: &App, recording: &OpenRecording, ui: &mut Ui, out: &mut Actions) {
    if app.tab == Tab::Annotate || matches!(app.reviewing.page, Page::Signal | Page::Compare) {
        options::spectrogram_menu(app, ui, out);
    }
    let sound = &recording.source().recording;
    if sound.info.channels() > 1 {
        let caption = format!("Channel {} of {}", sound.channel + 1, sound.info.channels());
        ui.menu_button(caption, |ui| options::channels(app, ui, out));
    }
}

fn file_name(app: &App, recording: &OpenRecording, ui: &mut Ui) {
    let source = recording.source();
    let info = &source.recording.info;
    let mut about =
        format!("{}\n{:.1} s at {} Hz", app.masked(&source.path.display().to_string()), info.duration_s(), info.rate);
    for (index, channel) in info.rig_channels.iter().enumerate() {
        about += &format!("\n{}, at {} Hz", info.channel_title(index), text::rounded(channel.rate_hz, 2));
    }
    let name = Label::new(RichText::new(app.name_of(&source.path)).heading()).truncate();
    ui.add(name.show_tooltip_when_elided(false)).on_hover_text(about);
}
