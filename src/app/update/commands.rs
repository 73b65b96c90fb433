//! When each command can be used, whether it is on, and what it does.

use eframe::egui::ViewportCommand;

use crate::{
    app::{
        App,
        action::Action,
        command::{Command, Tab},
        state::{
            dialogs::Dialog,
            lab_bench::BenchSound,
            learn::{self, LearnAction, practice::Round},
            open_labels::RecordingLabels,
            player::{self, Track},
            review::Page,
            viewport::ViewAction,
        },
        vocabulary,
    },
    heart::{Interval, phase_band::PhaseBand, review::reasoning::Illustrated},
    labels::document::Status,
};

/// A key halves or doubles the view.
const ZOOM_STEP: f64 = 2.0;

impl App {
    pub(in crate::app) fn is_enabled(&self, command: Command) -> bool {
        use Command::*;
        // The live input hides the open recording, and so do the question of its rate and the Learn tab.
        let is_hidden = self.recorder.is_live() || self.chosen.is_changing_rate || self.tab == Tab::Learn;
        let recording = if is_hidden { None } else { self.recording() };
        let is_open = recording.is_some();
        let is_annotating = is_open && self.tab == Tab::Annotate;
        let shows_reasons = is_open && self.tab == Tab::Review && !self.is_comparing();
        match command {
            Ask(purpose) => self.can_ask(purpose),
            Example(_) | CloseAll | GuidedExam | Monitor => !self.recorder.is_recording(),
            Undo if self.can_undo_sign_off() => true,
            Undo => is_open && self.recording_labels().is_some_and(RecordingLabels::can_undo),
            Redo => is_open && self.recording_labels().is_some_and(RecordingLabels::can_redo),
            Play if self.tab == Tab::Learn => self.learn.staged().is_some(),
            NextCase => self.tab == Tab::Learn && self.learn.can_go_on(),
            Tap => {
                self.player.position_s(Track::Learn).is_some()
                    && self.learn.page == learn::Page::Practice
                    && self.learn.round.as_ref().is_some_and(Round::is_tapping)
            }
            Play => is_open || self.tab == Tab::Lab,
            Rewind | ZoomIn | ZoomOut | ZoomAll | SelectAll | Deselect | Step(_) if self.tab == Tab::Lab => {
                self.shows_bench()
            }
            ZoomToSelection if self.tab == Tab::Lab => self.shows_bench() && self.lab.viewport.selection.is_some(),
            LoopBeat if self.tab == Tab::Lab => self.shows_bench() && !self.visible().is_empty(),
            Segment(_) if self.tab == Tab::Lab => false,
            Rewind | ZoomIn | ZoomOut | ZoomAll | SelectAll | Deselect | Step(_) => is_open,
            LoopBeat | Segment(_) => is_open && self.visible().case().is_some(),
            ZoomToSelection => recording.is_some_and(|recording| recording.viewport.selection.is_some()),
            SampleRate => {
                is_open
                    && self
                        .document()
                        .is_some_and(|document| document.sampling.is_some() || document.decimal_mark.is_some())
            }
            SwitchSide => self.is_comparing(),
            Hear(_) => shows_reasons && self.leading_place().is_some(),
            AllMeasurements => {
                shows_reasons && self.visible().reasoning().is_some_and(|reasoning| reasoning.deciding().is_some())
            }
            Recording(_) => !self.recorder.is_recording() && !self.library.entries.is_empty(),
            Tool(tool) => is_annotating && self.annotation().is_some_and(|annotation| annotation.can_use(tool)),
            Label(_) | Describe(..) | Status(_) | DoneAndNext | FlagAndNext => is_annotating,
            FinishReview => self.team.is_reviewing,
            StartProject => self.chosen.path.is_some() && self.team.project.file.is_none(),
            ChooseVersion => !self.recorder.is_live() && self.recording_in_conflict().is_some(),
            Relink => !self.team.links.is_empty(),
            Blind => !self.team.project.blinding.always && !self.team.is_reviewing,
            HideNames => !self.team.project.blinding.hide_names,
            Shuffle => !self.team.project.blinding.shuffle,
            Glossary | Exercise(_) => true,
            Agreement => !self.library.entries.is_empty(),
            Quit | Record | RefreshInputs | Loop | HalfSpeed | ToggleRaw | Show(_) | Page(_) | ToggleList | Snap
            | Keys | About => true,
        }
    }

    /// For a command that is a switch, whether it is on.
    pub(in crate::app) fn is_on(&self, command: Command) -> Option<bool> {
        Some(match command {
            Command::Monitor => self.recorder.is_live(),
            Command::Record => self.recorder.is_recording(),
            Command::Loop => self.player.is_looping,
            Command::HalfSpeed => self.player.is_half_speed,
            Command::Show(tab) => self.tab == tab,
            Command::Page(page) => self.tab == Tab::Review && self.reviewing.page == page,
            Command::ToggleList => self.settings.show_list,
            Command::Blind => self.visible().is_empty(),
            Command::Snap => self.settings.snap,
            Command::Glossary => self.help.shows_glossary,
            Command::Exercise(exercise) => self.help.exercise == Some(exercise),
            Command::HideNames => self.settings.hides_names || self.team.project.blinding.hide_names,
            Command::Shuffle => self.settings.shuffles || self.team.project.blinding.shuffle,
            Command::Label(_) => {
                let label = vocabulary::label_of(&self.team.project, command)?;
                self.document()?.label_names().iter().any(|name| label.is_called(name))
            }
            Command::Status(status) => self.document()?.status == status,
            _ => return None,
        })
    }

    pub(super) fn run_command(&mut self, command: Command) {
        let zoom = |factor: f64| ViewAction::Zoom { factor, around_s: None };
        match command {
            Command::Ask(purpose) => self.ask(purpose),
            Command::Example(preset) => self.library.search_examples(preset, &self.places, &mut self.notices),
            Command::CloseAll => self.close_all(),
            Command::Quit => self.jobs.context.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo if self.can_undo_sign_off() => self.undo_sign_off(),
            Command::Undo => self.edit(|editor| editor.labels.undo()),
            Command::Redo => self.edit(|editor| editor.labels.redo()),
            Command::Monitor if self.recorder.is_live() => self.recorder.stop(),
            Command::Monitor => self.monitor(),
            Command::Record => {
                self.monitor();
                self.recorder.toggle_take(self.recordings_folder());
            }
            Command::GuidedExam => self.dialogs.open = Some(Dialog::NewExam(String::new())),
            Command::RefreshInputs => self.recorder.list_inputs(),
            Command::Play if self.player.is_playing() => self.player.stop(),
            Command::Play if self.tab == Tab::Learn => self.learn.is_to_play = true,
            Command::Play if self.tab == Tab::Lab => self.play_bench(BenchSound::Filtered),
            Command::Play => self.play_recording(),
            Command::Rewind => self.change_view(ViewAction::Seek(0.0)),
            Command::Loop => {
                self.player.is_looping = !self.player.is_looping;
                self.resume_playback();
            }
            Command::HalfSpeed => {
                self.player.is_half_speed = !self.player.is_half_speed;
                self.resume_playback();
            }
            Command::SwitchSide => {
                self.player.hears_other = !self.player.hears_other;
                self.resume_playback();
            }
            Command::LoopBeat if self.shows_bench() => self.loop_beat_of_bench(),
            Command::LoopBeat => self.loop_beat(),
            Command::ToggleRaw => {
                let filter = self.player.filter_after(self.settings.listening.filter);
                self.change_settings(|settings| settings.listening.filter = filter);
            }
            Command::Hear(hearing) => {
                if let Some((place, time)) = self.leading_place() {
                    self.hear_reason(hearing, place, time);
                }
            }
            Command::AllMeasurements => self.dialogs.open = self.shown_answer().map(Dialog::Measurements),
            Command::ZoomIn => self.change_view(zoom(1.0 / ZOOM_STEP)),
            Command::ZoomOut => self.change_view(zoom(ZOOM_STEP)),
            Command::ZoomToSelection => self.change_view(ViewAction::ShowSelection),
            Command::ZoomAll => self.change_view(zoom(f64::MAX)),
            Command::SelectAll if self.shows_bench() => {
                self.change_view(ViewAction::Select(self.bench().map(|bench| bench.time()), None))
            }
            Command::SelectAll => self.change_view(ViewAction::Select(self.recording().map(|open| open.time()), None)),
            Command::Deselect => self.change_view(ViewAction::Deselect),
            Command::Step(direction) if self.tab == Tab::Annotate => {
                self.edit(|editor| editor.pick_neighbour(direction))
            }
            Command::Step(direction) => self.change_view(ViewAction::Step(direction)),
            Command::Segment(direction) => self.change_view(ViewAction::ExplainNextSegment(direction)),
            Command::Recording(direction) => {
                if let Some(path) = self.library.neighbour(self.chosen.path.as_deref(), direction) {
                    self.choose(path);
                }
            }
            Command::Show(tab) => self.show_tab(tab),
            Command::NextCase => self.apply(Action::Learn(LearnAction::Next)),
            Command::Tap => {
                if let Some(time_s) = self.player.position_s(Track::Learn) {
                    self.apply(Action::Learn(LearnAction::Tap(time_s)));
                }
            }
            Command::Page(page) => {
                self.tab = Tab::Review;
                self.reviewing.page = page;
                if page == Page::Exam {
                    self.list_rest_of_exam();
                }
            }
            // A file that states its rate leaves only its decimal mark to correct.
            Command::SampleRate if self.document().is_some_and(|document| document.sampling.is_none()) => {
                self.use_decimal_mark(None)
            }
            Command::SampleRate => {
                self.player.stop();
                self.chosen.is_changing_rate = true;
            }
            Command::ToggleList => self.settings.show_list = !self.settings.show_list,
            Command::Blind => self.change_settings(|settings| settings.blind = !settings.blind),
            Command::Snap => self.settings.snap = !self.settings.snap,
            Command::Tool(tool) => self.edit(|editor| editor.use_tool(tool)),
            Command::Label(_) => {
                if let Some(label) = vocabulary::label_of(&self.team.project, command).cloned() {
                    self.toggle_label(&label.name);
                }
            }
            Command::Describe(phase, field) => self.edit(|editor| editor.describe_murmur(phase, field)),
            Command::FinishReview => self.finish_review(),
            Command::StartProject => self.start_project(),
            Command::ChooseVersion => {
                if let Some(path) = self.recording_in_conflict().cloned()
                    && self.save_before("choose")
                {
                    self.choose(path.clone());
                    self.team.read_conflict(self.opener().address(&path));
                }
            }
            Command::Relink => {
                if self.save_before("relink") {
                    self.team.relink(self.places.spare_labels(), &mut self.notices);
                }
            }
            Command::HideNames => self.settings.hides_names = !self.settings.hides_names,
            Command::Shuffle => self.settings.shuffles = !self.settings.shuffles,
            Command::Status(status) => self.edit(|editor| editor.set_status(status)),
            Command::DoneAndNext => self.finish_and_move_on(Status::Done),
            Command::FlagAndNext => self.finish_and_move_on(Status::Flagged),
            Command::Agreement if self.visible().is_empty() => self.dialogs.open = Some(Dialog::Reveal),
            Command::Agreement => self.measure_agreement(None),
            Command::Glossary => self.help.shows_glossary = !self.help.shows_glossary,
            Command::Exercise(exercise) => self.help.toggle(exercise),
            Command::Keys => self.dialogs.open = Some(Dialog::Keys),
            Command::About => self.dialogs.open = Some(Dialog::About),
        }
    }

    pub(super) fn show_tab(&mut self, tab: Tab) {
        if tab == Tab::Lab {
            self.lab.runs.read_once();
        }
        // A recording must not be taken for the patient.
        if tab == Tab::Learn && self.tab != tab {
            self.player.stop();
        }
        self.tab = tab;
    }

    pub(in crate::app) fn leading_place(&self) -> Option<(PhaseBand, Interval)> {
        self.recording()?.explaining.leading_place(&*self.visible().reasoning()?)
    }

    fn shown_answer(&self) -> Option<Box<Illustrated>> {
        let reasoning = self.visible().reasoning()?;
        let answer = reasoning.shown(self.recording()?.explaining.finding).or(reasoning.deciding())?;
        Some(Box::new(answer.clone()))
    }

    fn loop_beat(&mut self) {
        let Some(open) = self.recording() else { return };
        let Some(time) = player::beat_to_loop(&open.viewport, &open.case.analysis().beats) else { return };
        self.change_view(ViewAction::Select(Some(time), None));
        self.player.is_looping = true;
        self.play_recording();
    }
}
