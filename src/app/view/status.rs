//! The status bar. It keeps its height, so that nothing it says moves the plots.

use std::time::Duration;

use eframe::egui::{self, Label, Panel, ProgressBar, RichText, Ui};

use super::{notices, padded, widgets};
use crate::{
    app::{
        App,
        action::{Action, Actions},
        theme,
    },
    heart::DISCLAIMER,
};

pub fn bar(app: &App, ui: &mut Ui, out: &mut Actions) {
    set_window_title(app, ui);
    let lines = notices::lines(app);
    let mut frame = padded(ui, 8, 2);
    if !lines.is_empty() {
        frame.fill = frame.fill.lerp_to_gamma(theme::palette(ui).warning.into(), 0.3);
    }
    Panel::bottom("status").frame(frame).show(ui, |ui| {
        if lines.is_empty() {
            let disclaimer = |ui: &mut Ui| {
                ui.label(RichText::new(DISCLAIMER).small().weak());
            };
            return widgets::spread(ui, disclaimer, |ui| progress(app, ui.available_width(), ui, out));
        }
        ui.horizontal(|ui| {
            /// Of the bar, beside a notice.
            const STATUS_SHARE: f32 = 0.3;
            progress(app, STATUS_SHARE * ui.available_width(), ui, out);
            notices::show(app, lines, ui, out);
        });
    });
}

fn progress(app: &App, most_width: f32, ui: &mut Ui, out: &mut Actions) {
    tasks(app, ui, out);
    saving(app, ui);
    if !app.notices.status.is_empty() {
        ui.scope(|ui| {
            ui.set_max_width(most_width.min(ui.available_width()));
            ui.add(Label::new(RichText::new(app.masked(&app.notices.status)).small()).truncate());
        });
    }
}

fn set_window_title(app: &App, ui: &Ui) {
    let title = match &app.chosen.path {
        Some(path) if app.tab.shows_recordings() && !app.recorder.is_live() => {
            format!("{} - Auscult", app.name_of(path))
        }
        _ => "Auscult".into(),
    };
    // X11 reports every title as empty, and setting one repaints, so remember what was set.
    let memory = egui::Id::unique("window title");
    if ui.data(|data| data.get_temp::<String>(memory)).as_ref() != Some(&title) {
        ui.data_mut(|data| data.insert_temp(memory, title.clone()));
        ui.ctx().send_viewport_cmd(egui::ViewportCommand::Title(title));
    }
}

fn tasks(app: &App, ui: &mut Ui, out: &mut Actions) {
    /// How often a running task's progress is drawn again.
    const REPAINT_INTERVAL: Duration = Duration::from_millis(150);
    for task in &app.notices.tasks {
        let (words, share) = task.status();
        ui.add(ProgressBar::new(share).desired_width(120.0).desired_height(10.0));
        ui.small(words);
        if ui.small_button("Cancel").clicked() {
            out.push(Action::Cancel(task.clone()));
        }
        ui.ctx().request_repaint_after(REPAINT_INTERVAL);
    }
}

/// Whether the edited labels are on disk. A failure is told among the notices instead.
fn saving(app: &App, ui: &mut Ui) {
    let Some(labels) = app.recording_labels() else { return };
    if labels.is_edited() && labels.error.is_none() {
        let words = if labels.is_saved() { "Labels saved." } else { "Saving…" };
        ui.label(RichText::new(words).small().weak());
    }
}
