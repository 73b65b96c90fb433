//! All that waits to be read, as one line of the status bar.

use eframe::egui::{Label, RichText, Ui};

use super::widgets;
use crate::{
    app::{
        App,
        action::{Action, Actions},
        command::{Command, Tab},
    },
    files, text,
};

/// One thing to tell, and what can be done about it.
pub struct Line {
    words: String,
    /// Each caption with what it does.
    buttons: Vec<(&'static str, Actions)>,
}

impl Line {
    fn new(words: impl Into<String>) -> Self {
        Self { words: words.into(), buttons: Vec::new() }
    }

    fn with(mut self, caption: &'static str, actions: impl Into<Actions>) -> Self {
        self.buttons.push((caption, actions.into()));
        self
    }
}

/// The most pressing first.
pub fn lines(app: &App) -> Vec<Line> {
    let mut lines = Vec::new();
    if let Some(error) = app.labels.errors().next() {
        lines.push(Line::new(format!("Not saved, but your edits are kept and Auscult keeps trying: {error}")));
    }
    let shows_recording = app.tab.shows_recordings() && !app.recorder.is_live();
    if let Some(problem) = &app.team.project.problem {
        lines.push(Line::new(format!("{problem} Until it is mended, all is blind.")));
    }
    if shows_recording && app.recording_in_conflict().is_some_and(|path| app.chosen.is(path)) {
        let words = "These labels are in conflict: they were edited in two places, and both versions are kept.";
        lines.push(Line::new(words).with("Choose…", [Action::Command(Command::ChooseVersion)]));
    }
    for notice in app.notices.warnings.iter().rev() {
        let dismiss = || Action::DismissNotice(notice.id);
        let line = Line::new(&notice.text).with("Dismiss", [dismiss()]);
        lines.push(match &notice.offer {
            Some(path) => line.with("Open it", [Action::Open(vec![path.clone()]), dismiss()]),
            None => line,
        });
    }
    if shows_recording {
        lines.extend(lost_labels(app));
        lines.extend(app.recording().iter().flat_map(|recording| &recording.remarks).map(Line::new));
        lines.extend(app.shortcuts.complaints.iter().map(Line::new));
    }
    // The Annotate tab says so in its sidebar.
    if app.team.is_reviewing && app.tab == Tab::Review {
        lines.push(
            Line::new("You are editing the agreed version.").with("Finish", [Action::Command(Command::FinishReview)]),
        );
    }
    for line in &mut lines {
        line.words = app.masked(&line.words);
    }
    lines
}

fn lost_labels(app: &App) -> Option<Line> {
    let links = &app.team.links;
    let example = links.iter().find(|link| app.chosen.is(&link.recording)).or(links.first())?;
    let mut words = format!("Labels were found for {}, which was renamed or moved", files::name_of(&example.recording));
    let others: std::collections::HashSet<_> = links.iter().map(|link| &link.recording).collect();
    if others.len() > 1 {
        words += &format!(", and for {}", text::count(others.len() - 1, "other"));
    }
    // The former name would give as much away as the new one.
    let more =
        if links.len() > 1 { format!(" and {}", text::count(links.len() - 1, "more file")) } else { String::new() };
    words += &if app.hides_names() { ".".into() } else { format!(". They are in {}{more}.", example.file().display()) };
    Some(Line::new(words).with("Not now", [Action::DismissLinks]).with("Relink", [Action::Command(Command::Relink)]))
}

/// Fills the room that is left. A button opens all of them, uncut.
pub fn show(app: &App, mut lines: Vec<Line>, ui: &mut Ui, out: &mut Actions) {
    let count = lines.len();
    let Line { words, buttons } = lines.remove(0);
    let right = |ui: &mut Ui| {
        show_buttons(buttons, ui, out);
        ui.menu_button(
            RichText::new(if count == 1 { "Read all".into() } else { format!("Read all {count}") }).small(),
            |ui| {
                widgets::scrolling_menu(ui, |ui| all(app, ui, out));
            },
        );
    };
    widgets::spread(ui, right, |ui| {
        ui.add(Label::new(RichText::new(words).small()).truncate());
    });
}

fn show_buttons(buttons: Vec<(&'static str, Actions)>, ui: &mut Ui, out: &mut Actions) {
    for (caption, actions) in buttons {
        if widgets::is_chosen(ui.button(RichText::new(caption).small()), ui) {
            out.extend(actions);
        }
    }
}

fn all(app: &App, ui: &mut Ui, out: &mut Actions) {
    const WIDTH: f32 = 640.0;
    ui.set_width(WIDTH);
    for Line { words, buttons } in lines(app) {
        widgets::spread(
            ui,
            |ui| show_buttons(buttons, ui, out),
            |ui| {
                ui.add(Label::new(words).wrap());
            },
        );
        ui.separator();
    }
    if ui.add_enabled(!app.notices.warnings.is_empty(), eframe::egui::Button::new("Dismiss all")).clicked() {
        out.extend(app.notices.warnings.iter().map(|notice| Action::DismissNotice(notice.id)));
    }
}
