//! The window. `view` draws from the state and returns actions, and `update` carries them out on the pieces in `state`.

mod action;
#[cfg(feature = "benchmark")]
pub mod benchmark;
mod command;
mod crash;
mod jobs;
mod launch;
#[cfg(target_os = "macos")]
mod macos;
mod menus;
mod names;
mod saver;
mod settings;
mod shortcuts;
mod state;
mod theme;
mod update;
mod view;
mod visible;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::{path::PathBuf, sync::Arc};

use eframe::egui;
pub use launch::run;

use self::{
    command::{Command, Tab},
    jobs::{Background, Jobs, Same},
    settings::{Settings, SettingsFile},
    shortcuts::Shortcuts,
    state::{
        annotation::{Annotating, Annotation},
        chosen::Chosen,
        dialogs::Dialogs,
        exam::ExamReader,
        help::Help,
        lab::Lab,
        learn::Learn,
        library::Library,
        live::Recorder,
        notices::Notices,
        open_labels::{OpenLabels, RecordingLabels},
        open_recording::OpenRecording,
        opener::Opener,
        player::Player,
        review::{Page, Reviewing},
        sign_offs::SignOffs,
        team::Team,
    },
    update::AppEvent,
    visible::Visible,
};
use crate::{
    case::{Case, exam::Exam},
    heart::model::Model,
    lab::bench::Bench,
    labels::{author::Author, document::Document, exam::ExamKey},
    places::Places,
};

/// All of the window's state. Its methods here only look things up across the pieces.
pub struct App {
    places: Places,
    settings: Settings,
    settings_file: SettingsFile,
    jobs: Jobs,
    background: Background<AppEvent>,
    model: Arc<Model>,
    tab: Tab,
    library: Library,
    chosen: Chosen,
    labels: OpenLabels,
    annotating: Annotating,
    sign_offs: SignOffs,
    team: Team,
    shortcuts: Shortcuts,
    reviewing: Reviewing,
    exam_reader: ExamReader,
    player: Player,
    recorder: Recorder,
    lab: Lab,
    learn: Learn,
    notices: Notices,
    dialogs: Dialogs,
    help: Help,
    caches: view::Caches,
}

impl App {
    fn new(context: &egui::Context, places: Places, paths: Vec<PathBuf>) -> anyhow::Result<Self> {
        theme::install(context);
        let jobs = Jobs::new(context.clone());
        let loaded = settings::load(&places, &jobs);
        let team = Team::new(&loaded.settings.annotator, &jobs);
        let mut app = Self {
            shortcuts: Shortcuts::of(&team.project),
            team,
            settings: loaded.settings,
            settings_file: loaded.file,
            background: Background::new(&jobs),
            model: Arc::new(Model::bundled()),
            tab: Tab::Review,
            library: Library::new(&places, &jobs),
            chosen: Chosen::new(&jobs),
            labels: OpenLabels::new(&jobs),
            annotating: Annotating::new(&jobs),
            sign_offs: SignOffs::default(),
            reviewing: Reviewing::default(),
            exam_reader: ExamReader::default(),
            player: Player::default(),
            recorder: Recorder::new(&jobs),
            lab: Lab::new(&places, &jobs),
            learn: Learn::new(&places, &jobs),
            notices: Notices::new(&jobs),
            dialogs: Dialogs::new(&jobs),
            help: Help::default(),
            caches: view::Caches::default(),
            places,
            jobs,
        };
        if let Some(complaint) = loaded.complaint {
            app.notices.warn(complaint);
        }
        app.start_up(&paths);
        Ok(app)
    }

    fn visible(&self) -> Visible<'_> {
        Visible::of(self)
    }

    /// Whose labels are open.
    fn author(&self) -> Author {
        if self.team.is_reviewing { Author::Agreed } else { Author::named(&self.settings.annotator) }
    }

    fn opener(&self) -> Opener {
        Opener {
            model: Same(self.model.clone()),
            point: self.settings.operating_point,
            listening: self.settings.listening,
            author: self.author(),
            spare_labels: self.places.spare_labels(),
        }
    }

    fn title_of(&self, command: Command) -> String {
        vocabulary::title_of(&self.team.project, command)
    }

    fn recordings_folder(&self) -> PathBuf {
        self.settings.recordings_folder.clone().unwrap_or_else(|| self.places.recordings.clone())
    }

    fn recording(&self) -> Option<&OpenRecording> {
        self.chosen.recording()
    }

    fn recording_labels(&self) -> Option<&RecordingLabels> {
        self.labels.of(self.recording()?.path())
    }

    fn document(&self) -> Option<&Document> {
        Some(self.recording_labels()?.document())
    }

    fn annotation(&self) -> Option<Annotation<'_>> {
        Some(Annotation {
            recording: self.recording()?,
            document: self.document()?,
            picked: self.annotating.picked,
            aids: self.visible().aids(),
        })
    }

    fn exam_key(&self) -> Option<ExamKey> {
        self.recording()?.implied.with_labels(self.document()?).exam()
    }

    fn exam_paths(&self) -> Vec<PathBuf> {
        let Some(open) = &self.chosen.path else { return Vec::new() };
        self.library.exam_paths(self.exam_key().as_ref(), open)
    }

    /// The open recording's. `None` while it is being read.
    fn exam(&self) -> Option<Exam> {
        let open = &self.visible().case()?.source.path;
        self.exam_reader.exam(self.exam_key(), &self.exam_paths(), open, &self.labels, self.opener(), &self.jobs)
    }

    fn is_comparing(&self) -> bool {
        self.tab == Tab::Review && self.visible().page() == Page::Compare && self.reviewing.other.is_some()
    }

    /// Side B of the comparison, or why it cannot be opened. `None` while it is being read.
    fn other_case(&self) -> Option<Result<Case, String>> {
        if !self.is_comparing() {
            return None;
        }
        self.reviewing.other_case(&self.labels, self.opener(), &self.jobs).as_deref().cloned()
    }

    /// How far the time axis reaches: in a comparison, to the end of the longer recording.
    fn axis_length_s(&self) -> f64 {
        let own_s = self.recording().map_or(0.0, |recording| recording.time().end_s);
        match self.other_case() {
            Some(Ok(other)) => own_s.max(other.time().end_s),
            _ => own_s,
        }
    }

    fn bench(&self) -> Option<Arc<Bench>> {
        self.lab.bench.latest(&self.lab.choices.signal, self.recording(), self.opener(), &self.jobs)
    }

    fn draw(&mut self, ui: &mut egui::Ui) {
        let actions = view::show(self, ui);
        if !actions.is_empty() {
            ui.ctx().request_repaint();
        }
        for action in actions {
            self.apply(action);
        }
        self.refresh_recording();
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
        self.labels.save_now();
        self.settings_file.save_if_changed(&self.settings);
    }
}
