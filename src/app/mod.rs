//! The window. `view` draws from the state and returns actions; `state` carries them out, with slow work on other threads.

mod action;
#[cfg(feature = "benchmark")]
pub mod benchmark;
mod command;
mod jobs;
mod launch;
mod settings;
mod state;
mod theme;
mod view;

#[cfg(test)]
mod tests;

use std::{
    path::PathBuf,
    sync::{Arc, mpsc::Receiver},
};

use eframe::egui;
pub use launch::run;

use self::{
    action::Action,
    jobs::Jobs,
    settings::{Settings, SettingsFile},
    state::{
        annotate::Annotating, desk::Desk, dialogs::Dialog, lab::Lab, library::Library, live::Recorder,
        notebook::Notebook, notices::Notices, player::Player, review::Reviewing,
    },
};
use crate::{heart::model::Model, places::Places};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Review,
    Annotate,
    Lab,
}

pub struct App {
    places: Places,
    settings: Settings,
    settings_file: SettingsFile,
    jobs: Jobs,
    inbox: Receiver<Action>,
    model: Arc<Model>,
    tab: Tab,
    library: Library,
    /// The recording that was chosen, which may still be loading or have failed to.
    chosen: Option<PathBuf>,
    /// Counts requests to open a recording, so that a slow one cannot replace a later one.
    openings: u64,
    desk: Option<Result<Desk, String>>,
    notebook: Notebook,
    annotating: Annotating,
    reviewing: Reviewing,
    player: Player,
    recorder: Recorder,
    lab: Lab,
    notices: Notices,
    dialog: Option<Dialog>,
    has_system_dialogs: bool,
    /// Where the last file dialog ended.
    last_folder: Option<PathBuf>,
    caches: view::Caches,
}

impl App {
    fn new(context: &egui::Context, places: Places, paths: Vec<PathBuf>) -> anyhow::Result<Self> {
        theme::install(context);
        let (settings_file, settings, complaint) = SettingsFile::open(&places);
        let (jobs, inbox) = Jobs::new(context.clone());
        let mut app = Self {
            model: Arc::new(crate::heart::model_file::load(crate::heart::model_file::DEFAULT)?),
            library: Library::new(&places),
            places,
            settings,
            settings_file,
            jobs,
            inbox,
            tab: Tab::Review,
            chosen: None,
            openings: 0,
            desk: None,
            notebook: Notebook::default(),
            annotating: Annotating::default(),
            reviewing: Reviewing::default(),
            player: Player::default(),
            recorder: Recorder::default(),
            lab: Lab::default(),
            notices: Notices::default(),
            dialog: None,
            has_system_dialogs: true,
            last_folder: None,
            caches: view::Caches::default(),
        };
        complaint.into_iter().for_each(|text| app.notices.warn(text));
        context.set_theme(app.settings.theme);
        if app.settings.model != app.model.name {
            app.use_model(app.settings.model.clone());
        }
        app.offer_leftovers();
        app.list_inputs();
        app.open(paths);
        Ok(app)
    }

    fn desk(&self) -> Option<&Desk> {
        self.desk.as_ref()?.as_ref().ok()
    }

    fn desk_mut(&mut self) -> Option<&mut Desk> {
        self.desk.as_mut()?.as_mut().ok()
    }

    /// Everything that happened outside the drawing code.
    fn take_in(&mut self, context: &egui::Context) {
        while let Ok(action) = self.inbox.try_recv() {
            self.apply(action);
        }
        self.take_window_events(context);
        self.follow_playback();
        self.save_labels_when_due();
        self.settings_file.save_if_changed(&self.settings, &self.jobs);
    }

    fn draw(&mut self, ui: &mut egui::Ui) {
        let actions = view::show(self, ui);
        if !actions.is_empty() {
            ui.ctx().request_repaint();
        }
        actions.into_iter().for_each(|action| self.apply(action));
        self.refresh_desk();
    }

    /// What the window system sent, other than clicks and keys.
    fn take_window_events(&mut self, context: &egui::Context) {
        let (dropped, was_focused, viewport) = context.input(|input| {
            let dropped: Vec<PathBuf> = input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect();
            (dropped, input.events.contains(&egui::Event::WindowFocused(true)), input.viewport().clone())
        });
        self.open(dropped);
        if was_focused {
            self.look_for_changes();
        }
        // A window as large as the screen would start with its lower edge pushed off it by the title bar.
        let sizes = viewport.inner_rect.zip(viewport.monitor_size).filter(|_| context.cumulative_frame_nr() < 2);
        if sizes.is_some_and(|(window, screen)| window.height() > screen.y - 30.0) {
            context.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
        self.settings.maximised = viewport.maximized.unwrap_or(false);
        if let Some(rect) = viewport.inner_rect.filter(|_| !self.settings.maximised) {
            self.settings.window_size = (rect.size() * context.zoom_factor()).round().into();
        }
        if viewport.close_requested() && !self.may_close() {
            context.send_viewport_cmd(egui::ViewportCommand::CancelClose);
        }
    }
}

impl eframe::App for App {
    /// Also runs while the window is hidden, so that saving goes on.
    fn logic(&mut self, context: &egui::Context, _frame: &mut eframe::Frame) {
        self.take_in(context);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _frame: &mut eframe::Frame) {
        self.draw(ui);
    }
}

/// Runs on a normal exit and when a panic unwinds, so that neither loses work.
impl Drop for App {
    fn drop(&mut self) {
        self.notebook.save_now();
        self.settings_file.save_now(&self.settings);
    }
}
