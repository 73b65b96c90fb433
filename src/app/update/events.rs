//! Everything that happens outside the drawing code: jobs that end, the window system, playback and autosave.

use std::{path::PathBuf, sync::Arc, time::Duration};

use anyhow::Result;
use eframe::egui;

use crate::{
    app::{
        App,
        command::Tab,
        crash,
        state::{
            chosen::Arrival,
            dialogs::Dialog,
            live::SavedTake,
            open_recording::{Change, OpenRecording},
            player::Track,
            takes::{self, Leftovers},
        },
    },
    heart::model::Model,
    lab::bench,
    training::agreement::Agreement,
};

/// How often the playhead is drawn.
const PLAYHEAD_EVERY: Duration = Duration::from_millis(16);
/// In points. A window this close to the screen's height would have its lower edge pushed off by the title bar.
const TITLE_BAR: f32 = 30.0;

/// What the jobs that belong to no one piece of state report.
pub enum AppEvent {
    ModelLoaded(Result<Box<Model>>),
    Leftovers(Leftovers),
    AgreementMeasured(Agreement),
}

impl App {
    pub(in crate::app) fn take_in(&mut self, context: &egui::Context) {
        self.take_events();
        self.take_recording_events();
        self.notices.take_in();
        if self.jobs.take_failure() {
            let log = crash::log_file(&self.places);
            self.notices.warn(format!(
                "Something failed inside Auscult. Your work is safe. The details are in {}.",
                log.display()
            ));
        }
        self.take_window_events(context);
        if self.tab == Tab::Learn {
            self.learn.keep_playing(self.settings.listening, &mut self.player);
        } else if matches!(self.player.track(), Some(Track::Learn | Track::Pair)) {
            self.learn.stop(&mut self.player);
        }
        if self.player.is_playing() {
            context.request_repaint_after(PLAYHEAD_EVERY);
            self.follow_playhead();
        }
        if self.labels.autosave(&mut self.notices) {
            // There may be a conflict to show.
            self.library.check(self.opener());
        }
        self.settings_file.save_if_changed(&self.settings);
    }

    fn follow_playhead(&mut self) {
        let (axis_length_s, viewport) = match self.player.track() {
            Some(Track::Recording) => {
                (self.axis_length_s(), self.chosen.recording_mut().map(|open| &mut open.viewport))
            }
            Some(Track::Lab) => (bench::SECONDS, Some(&mut self.lab.viewport)),
            Some(Track::Learn | Track::Pair) => (0.0, None),
            None => return,
        };
        self.player.follow(viewport, axis_length_s, &mut self.notices);
    }

    fn take_events(&mut self) {
        while let Some(event) = self.background.next_event() {
            match event {
                AppEvent::ModelLoaded(loaded) => self.use_model(loaded),
                AppEvent::Leftovers(leftovers) => leftovers.tell(&mut self.notices),
                AppEvent::AgreementMeasured(agreement) => {
                    self.team.revealed.extend(agreement.differences.iter().map(|difference| difference.path.clone()));
                    self.dialogs.open = Some(Dialog::Agreement(agreement));
                }
            }
        }
        while let Some(search) = self.library.searches.next_event() {
            self.list_found(search);
        }
        self.take_team_events();
        self.library.take_in(&self.labels);
        while let Some(SavedTake { path, is_guided }) = self.recorder.next_take(&mut self.notices) {
            self.settings.remember(&path);
            self.library.add([path.clone()], self.opener());
            if !is_guided {
                self.choose(path.clone());
            }
            self.notices.status = format!("Saved {}", path.display());
        }
        while let Some(path) = self.lab.take_in_until_saved(&mut self.notices) {
            self.notices.status =
                format!("Saved {}. It is now the model in use; the Model menu switches back.", path.display());
            self.load_model(path.to_string_lossy().into());
        }
        while let Some(path) = self.learn.take_in_until_saved(&mut self.notices) {
            self.visit(path, None);
        }
        if let Some(answer) = self.dialogs.next_answer() {
            self.use_answer(answer);
        }
    }

    fn take_recording_events(&mut self) {
        while let Some(arrival) = self.chosen.next_arrival(&mut self.labels) {
            match arrival {
                Arrival::Recording { is_new, to_play } => self.follow_opening(is_new, to_play),
                Arrival::Labels { file, import } => self.take_in_labels(&file, *import),
                Arrival::Question(wanted, ambiguity) => {
                    self.dialogs.open = Some(Dialog::DecimalMark(wanted, ambiguity))
                }
            }
        }
        while let Some(change) = self.chosen.recording_mut().and_then(OpenRecording::next_change) {
            match change {
                Change::Refreshed { sounds_different } => {
                    self.update_entry();
                    if sounds_different {
                        self.resume_playback();
                    }
                }
                Change::ReadyToPlay(_) if self.recorder.is_live() => {}
                Change::ReadyToPlay(altered) => {
                    let from_s = altered.time.start_s;
                    self.player.play_altered(altered, from_s);
                }
                Change::FileChanged => self.reload(),
            }
        }
        while let Some(outcome) = self.annotating.resegmenting.next_event() {
            if let Some(resegmented) = outcome {
                self.edit(|editor| editor.finish_resegmenting(resegmented));
            }
        }
    }

    fn use_model(&mut self, loaded: Result<Box<Model>>) {
        match loaded {
            Ok(model) => {
                self.model = Arc::from(model);
                self.library.analyse_anew(self.opener());
                self.recorder.use_opener(self.opener());
                self.reload();
            }
            Err(error) => self.notices.fail(&error),
        }
        self.settings.model = self.model.name.clone();
    }

    /// What the window system sent, other than clicks and keys.
    fn take_window_events(&mut self, context: &egui::Context) {
        // Not before there is a window, because each is told only once.
        if context.cumulative_pass_nr() == 0 {
            let places = self.places.clone();
            self.background.spawn(move || AppEvent::Leftovers(takes::leftovers(&places)));
        }
        let dropped: Vec<PathBuf> =
            context.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        self.open(&dropped);
        #[cfg(target_os = "macos")]
        self.open(&crate::app::macos::attend(context, !self.labels.are_saved()));
        // Files may have changed while the user was in another program.
        if context.input(|input| input.events.contains(&egui::Event::WindowFocused(true))) {
            self.library.check(self.opener());
            if let Some(recording) = self.recording() {
                recording.check_file();
                self.team.read_project(recording.path().clone());
            }
        }

        let viewport = context.input(|input| input.viewport().clone());
        let is_starting = context.cumulative_frame_nr() < 2;
        if is_starting
            && let (Some(window), Some(screen)) = (viewport.inner_rect, viewport.monitor_size)
            && window.height() > screen.y - TITLE_BAR
        {
            context.send_viewport_cmd(egui::ViewportCommand::Maximized(true));
        }
        self.settings.maximised = viewport.maximized.unwrap_or(false);
        if !self.settings.maximised
            && let Some(window) = viewport.inner_rect
        {
            self.settings.window_size = (window.size() * context.zoom_factor()).round().into();
        }
        if viewport.close_requested() && !self.may_close() {
            context.send_viewport_cmd(egui::ViewportCommand::CancelClose);
        }
    }

    /// Saves the labels, and asks the user if that fails.
    pub(in crate::app) fn may_close(&mut self) -> bool {
        let may = self.labels.save_now() || self.labels.is_abandoned;
        if !may {
            self.dialogs.open = Some(Dialog::Unsaved);
        }
        may
    }
}
