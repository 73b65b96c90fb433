//! Asking for a file or folder, and using the answer.

use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;

use super::AppEvent;
use crate::{
    app::{
        App,
        command::Tab,
        state::{
            chosen::WantedLabels,
            dialogs::Answer,
            exports::{self, AsEdited},
            lab::LabAction,
            lab_choices::Page,
            lab_figures::OnScreen,
            learn,
            library::Entry,
            live::Guide,
            purpose::Purpose,
        },
    },
    files,
    teach::test_file,
    training::agreement::{Agreement, Sides},
};

impl App {
    pub(super) fn can_ask(&self, purpose: Purpose) -> bool {
        use Purpose::*;
        let recording = if self.recorder.is_live() { None } else { self.recording() };
        match purpose {
            OpenFiles | OpenFolder | RecordingsFolder | Model => true,
            // The Lab would show the team's labels.
            LabFolder => !self.team.project.blinding.always || self.team.is_reviewing,
            Picture(_) if !self.tab.shows_recordings() => false,
            Report | ExamReport | Picture(_) | BeatTable => {
                self.visible().case().is_some() && recording.is_some_and(|recording| recording.is_up_to_date())
            }
            Selection => {
                self.tab != Tab::Lab && recording.is_some_and(|recording| recording.viewport.selection.is_some())
            }
            ImportLabels | Reference | ExportLabels(_) => recording.is_some(),
            ReferenceFolder | LabelFiles(_) | LabelTable | Dataset => !self.library.entries.is_empty(),
            FeatureTable => self.lab.current_table().is_some(),
            SaveModel => self.lab.chosen_run().is_some_and(|run| run.obstacle_to_saving().is_none()),
            LabFigure(figure) => self.tab == Tab::Lab && self.lab_on_screen().has(figure),
            // Any of these would end the test that is being taken.
            OpenTest | TestFolder | SaveTest => self.learn.testing.question().is_none(),
            SaveResult => self.learn.testing.is_finished(),
            ResultsFolder | ResultsTable => {
                self.learn.testing.test.is_some() && self.learn.testing.question().is_none()
            }
            // The pages may hold examples, with what was said of them.
            HandIn => self.lab.runs.chosen().is_some() && !self.visible().is_empty(),
        }
    }

    fn lab_on_screen(&self) -> OnScreen {
        let lab = &self.lab;
        let mut shown =
            OnScreen { choices: lab.choices.clone(), is_blind: self.visible().is_empty(), ..OnScreen::default() };
        match lab.choices.page {
            Page::Signal => {
                shown.bench = self.bench();
                shown.view = shown.bench.as_ref().map(|bench| self.viewport_of(bench).view).unwrap_or_default();
                shown.spectrogram = self.settings.spectrogram;
            }
            Page::Data => {
                shown.data = lab.data.clone();
                shown.table = lab.table_to_show().map(|table| table.0);
                shown.map = lab.map();
            }
            Page::Model => {
                shown.records = lab.runs.all.iter().map(|experiment| experiment.record.clone()).collect();
                shown.chosen = lab.runs.chosen;
            }
        }
        shown
    }

    pub(super) fn ask(&mut self, purpose: Purpose) {
        if purpose == Purpose::ExamReport {
            self.list_rest_of_exam();
        }
        if matches!(purpose, Purpose::LabFigure(_) | Purpose::SaveModel | Purpose::HandIn) {
            self.lab.note_asking(self.lab_on_screen());
        }
        let stem = self.stem_for(purpose);
        let patient = self.exam_key().map_or_else(|| stem.clone(), |key| key.patient);
        let last_used = self.chosen.path.as_ref().or(self.settings.recent.first());
        // Another folder of recordings belongs beside this one, and not within it.
        let is_beside = matches!(purpose, Purpose::OpenFolder | Purpose::Dataset) && self.chosen.path.is_some();
        let near = last_used.and_then(|path| path.ancestors().nth(if is_beside { 2 } else { 1 })).map(Path::to_owned);
        self.dialogs.ask(purpose, purpose.wants(&stem, &patient), near);
    }

    /// What a new file's name starts with.
    fn stem_for(&self, purpose: Purpose) -> String {
        let testing = &self.learn.testing;
        let title = testing.test.as_ref().map_or("", |test| &test.title);
        match (purpose, self.lab.runs.chosen()) {
            (Purpose::LabFigure(_), Some(run)) if self.lab.choices.page == Page::Model => {
                run.record.title().to_lowercase()
            }
            (Purpose::LabFigure(_), _) => "lab".into(),
            (Purpose::SaveTest, _) => files::as_name(&testing.plan.title),
            (Purpose::SaveResult, _) => files::as_name(&format!("{} - {title}", self.learn.learner.name)),
            (Purpose::ResultsTable, _) => files::as_name(title),
            _ => {
                self.chosen.path.as_deref().map(|path| files::stem_of(self.name_of(path).as_ref())).unwrap_or_default()
            }
        }
    }

    /// Tests go to the Learn tab, and all else to the list.
    pub(super) fn open(&mut self, paths: &[PathBuf]) {
        let (mut tests, others): (Vec<PathBuf>, Vec<PathBuf>) =
            paths.iter().cloned().partition(|path| files::extension_of(path) == test_file::EXTENSION);
        self.library.search(&others);
        if let Some(test) = tests.pop() {
            self.open_test(test);
        }
    }

    fn open_test(&mut self, path: PathBuf) {
        self.show_test_page();
        self.learn.open_test(path, &mut self.notices);
    }

    fn show_test_page(&mut self) {
        self.show_tab(Tab::Learn);
        self.learn.show(learn::Page::Test, &mut self.player);
    }

    pub(super) fn use_answer(&mut self, answer: Answer) {
        match answer {
            Answer::Paths(purpose, paths) => self.use_paths(purpose, &paths),
            Answer::Patient(patient) => {
                self.monitor();
                self.recorder.guide = Some(Guide::new(&patient));
            }
            Answer::DecimalMark(wanted, mark) => self.chosen.read_labels(wanted, Some(mark), &mut self.notices),
            Answer::Reveal => self.measure_agreement(None),
            Answer::QuitAnyway => {
                self.labels.is_abandoned = true;
                self.jobs.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    fn use_paths(&mut self, purpose: Purpose, paths: &[PathBuf]) {
        let Some(path) = paths.first().cloned() else { return };
        match purpose {
            Purpose::OpenFiles | Purpose::OpenFolder => self.open(paths),
            Purpose::RecordingsFolder => self.settings.recordings_folder = Some(path),
            Purpose::Model => self.load_model(path.to_string_lossy().into()),
            Purpose::Report => self.save_report(self.chosen.path.iter().cloned().collect(), path),
            Purpose::ExamReport => self.save_report(self.exam_paths(), path),
            Purpose::Picture(panel) => {
                if let Some(recording) = self.chosen.recording() {
                    exports::picture(recording, panel, self.settings.spectrogram, path, &mut self.notices);
                }
            }
            Purpose::Selection => {
                if let Some(recording) = self.chosen.recording() {
                    exports::selection(recording, path, &mut self.notices);
                }
            }
            Purpose::BeatTable => {
                if let Some(case) = self.visible().case().cloned() {
                    exports::beats(case, path, &mut self.notices);
                }
            }
            Purpose::ImportLabels | Purpose::Reference => {
                let wanted = WantedLabels { file: path, is_reference: purpose == Purpose::Reference };
                self.chosen.read_labels(wanted, None, &mut self.notices);
            }
            Purpose::ReferenceFolder => self.measure_agreement(Some(path)),
            Purpose::ExportLabels(format) => {
                if let Some(document) = self.annotation().as_ref().map(exports::labels_as_shown) {
                    exports::label_file(document, format, path, &mut self.notices);
                }
            }
            Purpose::LabelFiles(_) | Purpose::LabelTable | Purpose::Dataset => self.export_list(purpose, path),
            Purpose::LabFolder => self.lab.apply(LabAction::Load(Some(path)), &mut self.notices),
            Purpose::FeatureTable => self.lab.export_features(path, &mut self.notices),
            Purpose::SaveModel => self.lab.save_model(path, &mut self.notices),
            Purpose::LabFigure(figure) => {
                exports::lab_figure(self.lab.asked.shown.clone(), figure, path, &mut self.notices)
            }
            Purpose::OpenTest => self.open_test(path),
            Purpose::SaveResult => self.learn.testing.save_result(path, &mut self.notices),
            Purpose::TestFolder => {
                self.show_test_page();
                self.learn.testing.plan.folder = Some(path);
            }
            Purpose::SaveTest => self.learn.make_test(path, &mut self.notices),
            Purpose::ResultsFolder => {
                self.learn.testing.results_folder = Some(path);
                self.ask(Purpose::ResultsTable);
            }
            Purpose::ResultsTable => self.learn.testing.collect(path, self.places.clone(), &mut self.notices),
            Purpose::HandIn => self.lab.hand_in(path, &mut self.notices),
        }
    }

    fn export_list(&mut self, purpose: Purpose, path: PathBuf) {
        // A reviewer's export is read from the files.
        if self.team.is_reviewing && !self.save_before("export them") {
            return;
        }
        let (listed, source) = (self.model_classes(), self.as_edited());
        match purpose {
            Purpose::LabelFiles(format) => exports::label_files(listed, source, format, path, &mut self.notices),
            Purpose::Dataset => exports::dataset(listed, source, self.team.project.clone(), path, &mut self.notices),
            _ => exports::table(listed, source, path, &mut self.notices),
        }
    }

    fn as_edited(&self) -> AsEdited {
        AsEdited { opener: self.opener(), edited: self.labels.edited() }
    }

    /// Each recording in the list, with the model's class where that is known and may be shown.
    fn model_classes(&self) -> Vec<(PathBuf, Option<String>)> {
        let class = |entry: &Entry| self.visible().summary(entry).map(|summary| summary.verdict.id().to_owned());
        self.library.entries.iter().map(|entry| (entry.path.clone(), class(entry))).collect()
    }

    fn save_report(&mut self, recordings: Vec<PathBuf>, path: PathBuf) {
        exports::report(
            recordings,
            self.exam_paths(),
            self.as_edited(),
            &self.settings.reviewer,
            path,
            &mut self.notices,
        );
    }

    /// Over the whole list: among its annotators, or against the label files in `folder` or else those beside the recordings.
    pub(super) fn measure_agreement(&mut self, folder: Option<PathBuf>) {
        // The team's labels are read from their files. What cannot be saved is told of already.
        self.labels.save_now();
        let paths = self.library.paths();
        let source = self.as_edited();
        let model = self.visible().model().cloned();
        self.notices.start_task(&self.background, move |progress| {
            let own_labels = |path: &Path| source.document(path);
            let sides = Sides { own_labels: &own_labels, folder: folder.as_deref(), model: model.as_deref() };
            Agreement::measure(&paths, &sides, &source.opener.spare_labels, progress).map(AppEvent::AgreementMeasured)
        });
    }
}
