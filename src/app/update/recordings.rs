//! Listing, choosing and opening recordings.

use std::path::{Path, PathBuf};

use crate::{
    app::{
        App,
        command::Tab,
        state::{
            annotation::Annotating,
            chosen::Chosen,
            library::{Library, Search, Standing, Summary},
            review::{Page, Reviewing},
            tool::Tool,
            viewport::ViewAction,
        },
    },
    audio::{find::Found, numbers::Sampling},
    heart::Interval,
    labels::formats::Import,
    text::DecimalMark,
};

/// A folder full of bad files must not bury the window in notices.
const MOST_COMPLAINTS: usize = 3;

impl App {
    pub(super) fn choose(&mut self, path: PathBuf) {
        if self.recorder.is_recording() {
            self.notices.status = "Stop the take before opening a recording.".into();
            return;
        }
        self.recorder.stop();
        self.player.stop();
        if !self.chosen.is(&path) {
            self.labels.end_gestures();
            self.annotating = Annotating::new(&self.jobs);
            self.notices.status.clear();
        }
        self.chosen.load(path, &self.labels, self.opener());
    }

    pub(super) fn reload(&mut self) {
        self.chosen.reload(&self.labels, self.opener());
    }

    /// Opens the chosen file at this rate. `None` leaves the rate as it is.
    pub(super) fn use_sampling(&mut self, sampling: Option<Sampling>) {
        self.chosen.is_changing_rate = false;
        let Some(sampling) = sampling else { return };
        let Some(labels) = self.chosen.path.as_ref().and_then(|path| self.labels.of_mut(path)) else { return };
        let had_unchecked_marks = labels.document().has_unchecked_marks();
        labels.set_sampling(sampling);
        let document = labels.document();
        self.annotating.wants_resegmenting =
            had_unchecked_marks && !document.has_unchecked_marks() && document.marks.is_some();
        self.chosen.start_over(&self.labels, self.opener());
    }

    /// Opens the chosen file with this mark. `None` has the question asked again.
    pub(super) fn use_decimal_mark(&mut self, mark: Option<DecimalMark>) {
        let Some(labels) = self.chosen.path.as_ref().and_then(|path| self.labels.of_mut(path)) else { return };
        labels.set_decimal_mark(mark);
        self.player.stop();
        self.chosen.start_over(&self.labels, self.opener());
    }

    /// Regions may all lie out of view, and the import would then seem to have done nothing.
    pub(super) fn take_in_labels(&mut self, file: &Path, import: Import) {
        let times: Vec<Interval> = import.document.regions.iter().map(|region| region.time).collect();
        self.edit(|editor| editor.import(file, import));
        if let (Some(recording), Some(&first)) = (self.chosen.recording_mut(), times.first())
            && !times.iter().any(|time| time.overlaps(recording.viewport.view))
        {
            recording.reveal(first);
        }
    }

    pub(super) fn visit(&mut self, path: PathBuf, time: Option<Interval>) {
        self.tab = Tab::Review;
        self.reviewing.page = Page::Signal;
        self.library.add([path.clone()], self.opener());
        self.choose(path.clone());
        if self.chosen.is(&path) {
            self.chosen.to_play = time;
        }
    }

    pub(super) fn close_all(&mut self) {
        if self.team.is_reviewing {
            self.finish_review();
        }
        self.use_project(Default::default());
        self.team.links.clear();
        self.player.stop();
        self.library = Library::new(&self.places, &self.jobs);
        self.chosen = Chosen::new(&self.jobs);
        self.reviewing = Reviewing::default();
    }

    pub(super) fn list_rest_of_exam(&self) {
        if let Some(path) = self.chosen.path.clone() {
            self.library.search_exam_of(path);
        }
    }

    pub(super) fn list_found(&mut self, search: Search) {
        match search {
            Search::Opened { scan, to_remember, project } => {
                let left_out = scan.left_out();
                for path in to_remember.iter().rev() {
                    self.settings.remember(path);
                }
                let (usable, unusable): (Vec<Found>, Vec<Found>) =
                    scan.found.into_iter().partition(|found| found.problem.is_none());
                for Found { path, problem } in unusable.into_iter().take(MOST_COMPLAINTS) {
                    self.notices.warn(format!("{}: {}.", path.display(), problem.unwrap_or_default()));
                }
                let paths: Vec<PathBuf> = usable.into_iter().map(|found| found.path).collect();
                if !paths.is_empty() {
                    self.use_project(project.into());
                    self.library.add(paths.clone(), self.opener());
                    self.show_listed(self.library.first_of(&paths).unwrap_or_else(|| paths[0].clone()));
                    self.look_for_lost_labels();
                }
                if let Some(left_out) = left_out {
                    self.notices.status = left_out;
                }
            }
            Search::Examples { all, wanted } => {
                self.library.add(all, self.opener());
                self.show_listed(wanted);
            }
            Search::RestOfExam(paths) => {
                if paths.iter().any(|path| self.library.entry(path).is_none()) {
                    self.library.add(paths, self.opener());
                }
            }
        }
    }

    fn show_listed(&mut self, wanted: PathBuf) {
        if !self.tab.shows_recordings() {
            self.tab = Tab::Review;
        }
        self.choose(wanted);
    }

    /// The chosen recording has been read, or has failed to be.
    pub(super) fn follow_opening(&mut self, is_new: bool, to_play: Option<Interval>) {
        if let Some(recording) = self.recording() {
            self.use_project(recording.project.clone());
        }
        // An annotator works from the start.
        let goes_to_finding = is_new && self.tab == Tab::Review && self.visible().case().is_some();
        if goes_to_finding && let Some(recording) = self.chosen.recording_mut() {
            recording.show_finding();
        }
        if std::mem::take(&mut self.annotating.wants_resegmenting) && !self.visible().is_empty() {
            self.edit(|editor| editor.use_tool(Tool::Resegment));
        }
        self.update_entry();
        if self.reviewing.page == Page::Exam {
            self.list_rest_of_exam();
        }
        if let (Some(time), Some(recording)) = (to_play, self.chosen.recording_mut()) {
            recording.explaining.segment = recording.case.analysis().segment_at(time.centre());
            recording.reveal(time);
            self.change_recording_view(ViewAction::Select(Some(time), None));
            self.play_recording();
        }
    }

    /// Brings the chosen recording's row of the list up to date.
    pub(super) fn update_entry(&mut self) {
        let Some(path) = &self.chosen.path else { return };
        let Some(entry) = self.library.entry_mut(path) else { return };
        let Some(recording) = self.chosen.recording() else {
            entry.outcome = self.chosen.error().cloned().map(Err);
            return;
        };
        entry.outcome = Some(Ok(Summary::of(recording.case.analysis())));
        if let Some(labels) = self.labels.of(path) {
            entry.standing = Standing::of(&recording.implied, labels.document());
        }
        // Undoing "done" brings it back into a list of those that are not.
        if self.library.position_of(path).is_none() {
            self.library.relist();
        }
    }

    /// Has the open recording's sound and findings follow the settings and the marks.
    pub(in crate::app) fn refresh_recording(&mut self) {
        let opener = self.opener();
        let Some(recording) = self.chosen.recording_mut() else { return };
        if let Some(labels) = self.labels.of(recording.path()) {
            recording.refresh(labels.document(), &opener);
        }
    }
}
