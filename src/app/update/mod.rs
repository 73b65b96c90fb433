//! Carries out actions, and takes in what jobs have done. Only what spans several pieces of state is done here.

mod bench;
mod commands;
mod events;
mod files;
mod recordings;
mod sign_off;
mod team;

use std::{path::PathBuf, time::Duration};

pub use events::AppEvent;

use super::{
    App,
    action::{Action, LiveAction, ReviewAction},
    command::Tab,
    settings::Settings,
    state::{
        dialogs::Dialog,
        editor::Editor,
        exam::ExamEdit,
        library::{Queue, Standing},
        player::Track,
        reasons::Hearing,
        review::Page,
        viewport::ViewAction,
    },
};
use crate::{
    heart::{Class, Interval, phase_band::PhaseBand},
    labels::{details::Detail, document::Decision},
    models,
};

impl App {
    /// Puts the settings into effect, and opens what the program was started with.
    pub(super) fn start_up(&mut self, paths: &[PathBuf]) {
        self.jobs.context.set_theme(self.settings.theme);
        self.player.set_gain(self.settings.gain_db);
        if self.settings.model != self.model.name {
            self.load_model(self.settings.model.clone());
        }
        self.open(paths);
        // The first recording can then be read while the window is being made.
        const LONGEST_WAIT: Duration = Duration::from_millis(25);
        if !paths.is_empty()
            && let Some(search) = self.library.searches.next_event_within(LONGEST_WAIT)
        {
            self.list_found(search);
        }
    }

    pub(super) fn apply(&mut self, action: Action) {
        match action {
            Action::Command(command) if self.is_enabled(command) => self.run_command(command),
            Action::Command(_) => {}
            Action::Open(paths) => self.open(&paths),
            Action::Choose(path) => self.choose(path),
            Action::Visit(path, time) => self.visit(path, time),
            Action::Sampling(sampling) => self.use_sampling(sampling),
            Action::DecimalMark(mark) => self.use_decimal_mark(mark),
            Action::Queue(queue) => self.library.set_queue(queue),
            Action::Settings(settings) => self.change_settings(|current| *current = *settings),
            Action::UseModel(name) => self.load_model(name),
            Action::View(action) => self.change_view(action),
            Action::Edit(edit) => self.edit(|editor| editor.apply(edit)),
            Action::Team(action) => self.with_team(action),
            Action::Review(action) => self.review(action),
            Action::Exam(edit) => self.edit_exam(edit),
            Action::Live(action) => self.beside_input(action),
            Action::Lab(action) => self.lab.apply(action, &mut self.notices),
            Action::Learn(action) => {
                self.learn.apply(action, self.settings.listening, &mut self.player, &mut self.notices)
            }
            Action::PlayBench(sound) => self.play_bench(sound),
            Action::Dialog(action) => {
                if let Some(answer) = self.dialogs.apply(action) {
                    self.use_answer(answer);
                }
            }
            Action::DismissNotice(id) => self.notices.dismiss(id),
            Action::DismissLinks => self.team.links.clear(),
            Action::Cancel(task) => task.cancel(),
        }
    }

    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings)) {
        let before = self.settings.clone();
        let was_blind = self.visible().is_empty();
        change(&mut self.settings);
        self.jobs.context.set_theme(self.settings.theme);
        self.player.set_gain(self.settings.gain_db);
        if before.operating_point != self.settings.operating_point {
            self.library.analyse_anew(self.opener());
        }
        self.follow_blindness(was_blind);
        if before.input != self.settings.input && self.recorder.release_input() {
            self.monitor();
        }
        self.recorder.use_opener(self.opener());
    }

    /// A list that is filtered or sorted by the model would give its findings away.
    fn follow_blindness(&mut self, was_blind: bool) {
        if was_blind != self.visible().is_empty() {
            self.library.set_queue(Queue::default());
        }
    }

    fn load_model(&self, name: String) {
        self.background.spawn(move || AppEvent::ModelLoaded(models::load(&name).map(Box::new)));
    }

    fn change_view(&mut self, action: ViewAction) {
        if self.shows_bench() {
            self.change_bench_view(action);
        } else {
            self.change_recording_view(action);
        }
    }

    fn change_recording_view(&mut self, action: ViewAction) {
        if action.drops_pick() {
            self.annotating.picked = None;
        }
        let axis_length_s = self.axis_length_s();
        if let Some(recording) = self.chosen.recording_mut() {
            recording.apply(action, axis_length_s);
        }
        if action.moves_playback() {
            self.resume_playback();
        }
    }

    /// Lends the open recording and its labels to `edit`, and has the list, the channel and playback follow.
    fn edit(&mut self, edit: impl FnOnce(&mut Editor)) {
        let aids = self.visible().aids();
        let signature = self.signature();
        let Some(recording) = self.chosen.recording_mut() else { return };
        let Some(labels) = self.labels.of_mut(recording.path()) else { return };
        let revision_before = labels.revision;
        let channel_before = labels.document().channel;
        let mut editor = Editor {
            recording,
            labels,
            annotating: &mut self.annotating,
            aids,
            project: &self.team.project,
            signature,
            player: &self.player,
            notices: &mut self.notices,
            snaps: self.settings.snap,
            moves_playback: false,
        };
        edit(&mut editor);
        let Editor { recording, labels, moves_playback, .. } = editor;

        if labels.revision != revision_before {
            self.jobs.context.request_repaint();
            if let Some(entry) = self.library.entry_mut(recording.path()) {
                entry.standing = Standing::of(&recording.implied, labels.document());
            }
        }
        if labels.document().channel != channel_before {
            self.reload();
        }
        if moves_playback {
            self.resume_playback();
        }
    }

    fn edit_exam(&mut self, edit: ExamEdit) {
        let Some(exam) = self.exam() else { return };
        let gesture = edit.gesture();
        let record = edit.applied_to(&exam, &self.model, &self.settings.reviewer);
        self.edit(|editor| editor.change(gesture, |document| document.exam = Some(record)));
    }

    fn review(&mut self, action: ReviewAction) {
        match action {
            ReviewAction::CompareWith(path) => {
                self.player.stop();
                self.reviewing.other = Some(path);
            }
            ReviewAction::ShowSpread(shows) => self.reviewing.shows_spread = shows,
            ReviewAction::ShowSecondChannel(choice) => self.reviewing.second_channel = choice,
            ReviewAction::Decide(class) => self.decide(class),
            ReviewAction::Hear(hearing, place, time) => self.hear_reason(hearing, place, time),
            ReviewAction::ShowMeasurements(answer) => self.dialogs.open = Some(Dialog::Measurements(answer)),
        }
    }

    fn decide(&mut self, class: Option<Class>) {
        let Some(case) = self.visible().case() else { return };
        let decision = class.map(|class| Decision {
            class,
            model_class: case.analysis().verdict.class(),
            model: self.model.version(),
            reviewer: self.settings.reviewer.trim().into(),
        });
        self.edit(|editor| editor.set(Detail::Decision(decision)));
    }

    /// Asking again for what is playing stops it.
    fn hear_reason(&mut self, hearing: Hearing, place: PhaseBand, time: Interval) {
        let was_playing = self.player.is_playing_reason(hearing, place);
        self.player.stop();
        if !was_playing && let Some(recording) = self.recording() {
            recording.alter(hearing, place, time);
        }
    }

    fn play_recording(&mut self) {
        let compared = self.other_case().and_then(Result::ok);
        if let Some(recording) = self.chosen.recording() {
            self.player.play_recording(recording, compared.as_ref());
        }
    }

    fn resume_playback(&mut self) {
        if self.player.track() == Some(Track::Lab) {
            return self.play_bench(self.lab.heard);
        }
        let compared = self.other_case().and_then(Result::ok);
        if let Some(recording) = self.chosen.recording() {
            self.player.resume(recording, compared.as_ref());
        }
    }

    /// Shows the live input, opening it if need be.
    fn monitor(&mut self) {
        self.player.stop();
        self.tab = Tab::Review;
        self.reviewing.page = Page::Signal;
        self.recorder.start(self.settings.input.clone(), self.opener(), &self.places);
    }

    fn beside_input(&mut self, action: LiveAction) {
        match (action, &mut self.recorder.guide) {
            (LiveAction::ExplainFinding(finding), _) => self.recorder.finding = finding,
            (LiveAction::GuideTo(site), Some(guide)) => guide.site = site,
            (LiveAction::SkipSite, Some(guide)) => guide.move_on(),
            (LiveAction::FinishGuide, Some(guide)) => {
                let first = guide.takes.first().map(|(_, path)| path.clone());
                self.recorder.stop();
                if let Some(path) = first {
                    self.reviewing.page = Page::Exam;
                    self.choose(path);
                }
            }
            (LiveAction::GuideTo(_) | LiveAction::SkipSite | LiveAction::FinishGuide, None) => {}
        }
    }
}
