//! The window, driven through its accessible labels. The harness also fails on an unnamed control or a missing glyph.

mod annotate;
mod exam;
mod exercise;
mod explanations;
mod help;
mod keyboard;
mod kills;
mod lab;
mod lab_runs;
mod lab_signal;
mod learn;
mod listening_exercise;
mod live;
mod own_classes;
mod paths;
mod reasons;
mod review;
mod sampling;
mod second_channel;
#[cfg(target_os = "linux")]
mod snapshots;
mod student;
mod team;

use std::path::{Path, PathBuf};

use eframe::egui::{Key, Modifiers, Pos2, Role, pos2};
use egui_kittest::{
    Harness,
    kittest::{NodeT, Queryable},
};

use super::{App, state::open_recording::OpenRecording};
use crate::{
    heart::simulate::{FILE_RATE, Preset},
    labels::document::Mark,
    places::Places,
    saving::save_simulated,
    support, text,
};

/// A folder for recordings and for the app's own files.
struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn simulate(&self, preset: Preset, name: &str) -> PathBuf {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        save_simulated(&self.path(name), &preset.recipe().render(FILE_RATE).samples, FILE_RATE).unwrap();
        self.path(name)
    }

    fn start(&self, names: &[&str]) -> Window {
        Window::start(self.0.path(), names.iter().map(|name| self.path(name)).collect())
    }
}

/// The window, driven as a user drives it.
struct Window(Harness<'static, App>);

impl Window {
    fn start(home: &Path, paths: Vec<PathBuf>) -> Self {
        let places = Places::within(&home.join(".auscult"));
        let harness = Harness::builder()
            .with_size([1280.0, 720.0])
            .build_eframe(|creation| App::new(&creation.egui_ctx, places, paths).unwrap());
        let mut window = Self(harness);
        window.0.state_mut().dialogs.has_system_dialogs = false;
        window.settle();
        window
    }

    fn app(&self) -> &App {
        self.0.state()
    }

    fn recording(&self) -> &OpenRecording {
        self.app().recording().unwrap()
    }

    /// As they are shown.
    fn marks(&self) -> Vec<Mark> {
        self.app().annotation().unwrap().marks().into_owned()
    }

    fn wait_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        support::wait_until(what, || {
            self.0.step();
            is_done(self)
        });
    }

    /// Runs frames until no job is left.
    fn settle(&mut self) {
        let mut quiet_frames = 0;
        support::wait_until("the jobs are done", || {
            self.0.step();
            quiet_frames = if self.app().jobs.are_idle() { quiet_frames + 1 } else { 0 };
            quiet_frames > 3
        });
    }

    fn shows(&self, words: &str) -> bool {
        [words, &text::unbroken(words)].iter().any(|words| self.0.query_all_by_label_contains(words).next().is_some())
    }

    #[track_caller]
    fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).last().unwrap().click_accesskit();
        self.settle();
    }

    /// Clicks each entry of a path through the menus.
    #[track_caller]
    fn click_through(&mut self, starts: &[&str]) {
        for start in starts {
            // Menus and their entries are buttons or lists; an exact name wins, and then the one drawn last.
            let is_control = |node: &egui_kittest::Node| {
                !matches!(node.accesskit_node().role(), Role::Label | Role::Meter | Role::ListItem)
            };
            let exact = self.0.query_all_by_label(start).rfind(is_control);
            exact.or_else(|| self.0.query_all_by_label_contains(start).rfind(is_control)).expect(start).click();
            self.settle();
        }
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn key(&mut self, key: Key) {
        self.press(Modifiers::NONE, key);
    }

    /// Replaces a field's text.
    #[track_caller]
    fn type_into(&mut self, label: &str, text: &str) {
        self.0.get_all_by_label(label).last().unwrap().focus();
        self.press(Modifiers::COMMAND, Key::A);
        self.0.get_all_by_label(label).last().unwrap().type_text(text);
        self.settle();
    }

    /// Answers the app's own file dialog.
    fn give_path(&mut self, path: &Path) {
        self.type_into("Name or path", path.to_str().unwrap());
        self.key(Key::Enter);
    }

    fn point(&self, panel: &str, time_s: f64) -> Pos2 {
        let rect = self.0.get_by_label(&format!("{panel} panel")).rect();
        let view = self.recording().viewport.view;
        pos2(rect.left() + rect.width() * ((time_s - view.start_s) / view.length()) as f32, rect.center().y)
    }

    /// A click, if the times are equal.
    fn drag(&mut self, panel: &str, from_s: f64, to_s: f64) {
        let from = self.point(panel, from_s);
        let to = self.point(panel, to_s);
        self.0.hover_at(from);
        self.0.drag_at(from);
        if from != to {
            for share in [0.25, 0.5, 0.75, 1.0] {
                self.0.hover_at(from.lerp(to, share));
            }
        }
        self.0.drop_at(to);
        self.settle();
    }
}
