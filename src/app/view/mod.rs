//! Draws the window from the state, which it never changes, and returns what the user asked for.

mod annotate;
mod chest_diagram;
mod decimal_mark;
mod dialogs;
mod figure;
mod findings;
pub(super) mod glossary;
mod guide;
mod help;
mod keys;
mod lab;
mod learn;
mod list;
mod menu;
mod notices;
mod options;
mod plots;
mod review;
mod sampling;
mod status;
mod timeline;
mod toolbar;
mod welcome;
mod widgets;

use eframe::egui::{self, Frame, Margin, Panel, Ui};

use super::{App, action::Actions, command::Tab};

/// What the views compute in the background and keep between frames.
#[derive(Default)]
pub struct Caches {
    spectrograms: [timeline::SpectrogramCache; 2],
    bench_spectrogram: timeline::SpectrogramCache,
    findings: findings::Cache,
    lab: lab::Cache,
}

pub fn show(app: &App, ui: &mut Ui) -> Actions {
    let mut actions = Actions::new();
    let out = &mut actions;
    ui.ctx().accesskit_node_builder(egui::accesskit_root_id(), |window| window.set_label("Auscult"));
    keys::read(app, ui, out);
    Panel::top("bars").frame(padded(ui, 8, 4)).show(ui, |ui| {
        menu::show(app, ui, out);
        toolbar::show(app, ui, out);
    });
    status::bar(app, ui, out);
    help::exercise(app, ui, out);
    if app.tab.shows_recordings() && app.settings.show_list && !app.library.entries.is_empty() {
        list_panel(app, ui, out);
    }
    tab(app, ui, out);
    help::glossary(app, ui, out);
    dialogs::show(app, ui, out);
    actions
}

fn list_panel(app: &App, ui: &mut Ui, out: &mut Actions) {
    const LEAST_WIDTH: f32 = 170.0;
    const DEFAULT_WIDTH: f32 = 205.0;
    let most_width = if widgets::is_narrow(ui) { 175.0 } else { 420.0 };
    Panel::left("list")
        .frame(padded(ui, 8, 8))
        .default_size(DEFAULT_WIDTH)
        .size_range(LEAST_WIDTH..=most_width)
        .show(ui, |ui| list::show(app, ui, out));
}

/// Fills the room that the bars and the list leave.
fn tab(app: &App, ui: &mut Ui, out: &mut Actions) {
    match (app.tab, app.annotation()) {
        (Tab::Lab, _) => lab::show(app, ui, out),
        (Tab::Learn, _) => learn::show(app, ui, out),
        _ if app.recorder.is_live() => review::live::show(app, ui, out),
        _ if sampling::is_asked(app) => centre(ui, |ui| sampling::show(app, ui, out)),
        (Tab::Review, Some(open)) => review::show(app, open.recording, open.document, ui, out),
        (Tab::Annotate, Some(annotation)) => annotate::show(app, &annotation, ui, out),
        _ => centre(ui, |ui| welcome::show(app, ui, out)),
    }
}

/// A panel's frame, with a margin of `x` at the sides and of `y` above and below.
fn padded(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y))
}

fn centre(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let frame = padded(ui, 10, 8).fill(ui.visuals().extreme_bg_color);
    egui::CentralPanel::default().frame(frame).show(ui, contents);
}

fn sidebar_width(ui: &Ui) -> f32 {
    const SHARE_OF_WINDOW: f32 = 0.28;
    const LEAST_WIDTH: f32 = 318.0;
    const MOST_WIDTH: f32 = 440.0;
    (SHARE_OF_WINDOW * ui.ctx().content_rect().width()).clamp(LEAST_WIDTH, MOST_WIDTH)
}

fn sidebar<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let width = sidebar_width(ui);
    Panel::right("sidebar").frame(padded(ui, 10, 8)).resizable(false).exact_size(width).show(ui, contents).inner
}
