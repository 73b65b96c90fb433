//! The Learn tab: who is learning, what its page has them listen to, and keeping playback in step with that.

pub mod practice;
pub mod sound;
pub mod testing;

use std::{path::PathBuf, sync::Arc, time::Duration};

use fastrand::Rng;

use self::{
    practice::Round,
    sound::{Heard, Hearing, Subject},
    testing::{Sitting, Testing},
};
use super::{
    notices::Notices,
    player::{Player, Track},
};
use crate::{
    app::{
        jobs::{Background, Derived, Jobs, Same},
        saver::Saver,
    },
    dsp::stats,
    files,
    heart::review::listening::Listening,
    places::Places,
    saving,
    teach::{
        drill::Drill,
        learner::Learner,
        patient::{Condition, Patient, RATE, Stethoscope},
        results::Attempt,
        test_file::{self, Plan, Test},
    },
};

/// A page of the Learn tab.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Page {
    Patient,
    Practice,
    Test,
}

/// What a view can ask of the Learn tab.
pub enum LearnAction {
    Show(Page),
    Patient(Patient),
    /// That of the page that is shown.
    Stethoscope(Stethoscope),
    OpenInReview,
    TypeName(String),
    /// Under the name that was typed. Without one, as a guest.
    SignIn,
    Drill(Drill),
    /// In practice it is the answer. In a test it is only marked.
    Choose(usize),
    /// At this time in the loop.
    Tap(f64),
    /// The next case, or in a test the next question.
    Next,
    HearBoth,
    Plan(Plan),
    StartTest,
    CloseTest,
}

/// What its tasks report.
enum Event {
    Names(Vec<String>),
    SignedIn(Learner),
    Test(Test),
    Started(Attempt),
    Saved(PathBuf),
}

/// What has been handed to the player.
struct Playing {
    heard: Same<Heard>,
    is_half_speed: bool,
    position_s: f64,
}

/// All of the Learn tab.
pub struct Learn {
    pub page: Page,
    pub patient: Patient,
    stethoscope: Stethoscope,
    pub learner: Learner,
    pub typed_name: String,
    /// Of all who have practised on this computer.
    pub names: Vec<String>,
    pub drill: Drill,
    pub round: Option<Round>,
    pub testing: Testing,
    /// It starts as soon as its sound is ready.
    pub is_to_play: bool,
    playing: Option<Playing>,
    heard: Derived<Hearing, Heard>,
    other_heard: Derived<Hearing, Heard>,
    rng: Rng,
    places: Places,
    saver: Saver,
    background: Background<Event>,
}

impl Learn {
    pub fn new(places: &Places, jobs: &Jobs) -> Self {
        Self {
            page: Page::Patient,
            patient: Patient::textbook(Condition::Normal),
            stethoscope: Stethoscope::at(Condition::Normal.best_heard()),
            learner: Learner::new(""),
            typed_name: String::new(),
            names: Vec::new(),
            drill: Drill::Tap,
            round: None,
            testing: Testing::default(),
            is_to_play: false,
            playing: None,
            heard: Derived::default(),
            other_heard: Derived::default(),
            rng: Rng::new(),
            places: places.clone(),
            saver: Saver::new(Duration::ZERO, jobs),
            background: Background::new(jobs),
        }
    }

    /// Who the page has the student listen to, and with what.
    pub fn staged(&self) -> Option<(Subject, &Stethoscope)> {
        Some(match self.page {
            Page::Patient => (Subject::Patient(self.patient.clone()), &self.stethoscope),
            Page::Practice => {
                let round = self.round.as_ref()?;
                (Subject::Patient(round.case.patient().clone()), &round.stethoscope)
            }
            Page::Test => {
                let sitting = self.testing.sitting.as_ref()?;
                let subject = match &self.testing.question()?.sound {
                    test_file::Sound::Simulated(patient) => Subject::Patient(patient.clone()),
                    test_file::Sound::Recorded { .. } => Subject::Recorded {
                        test: Same(self.testing.test.clone()?),
                        question: sitting.attempt.answers.len(),
                    },
                };
                (subject, &sitting.stethoscope)
            }
        })
    }

    /// While a change is being made, the last sound stands in; but never another case's.
    pub fn heard(&self, listening: Listening) -> Option<Arc<Heard>> {
        let (subject, stethoscope) = self.staged()?;
        let hearing = Hearing { subject: subject.clone(), stethoscope: stethoscope.clone(), listening };
        let heard = self.heard.latest(&self.background.jobs, hearing, Heard::of)?;
        let is_textbook = matches!(&heard.hearing.subject, Subject::Patient(patient) if patient.seed == 0);
        (heard.hearing.subject == subject || (self.page == Page::Patient && is_textbook)).then_some(heard)
    }

    /// The patient for whom a wrong answer would have been right, where that is heard best.
    pub fn other_heard(&self, listening: Listening) -> Option<Arc<Heard>> {
        let patient = self.round.as_ref()?.other_patient()?.clone();
        let stethoscope = Stethoscope::at(patient.condition.best_heard());
        let hearing = Hearing { subject: Subject::Patient(patient), stethoscope, listening };
        self.other_heard.exact(&self.background.jobs, hearing, Heard::of)
    }

    pub fn can_go_on(&self) -> bool {
        match self.page {
            Page::Patient => false,
            Page::Practice => self.round.as_ref().is_none_or(|round| round.feedback.is_some()),
            Page::Test => self.testing.sitting.as_ref().is_some_and(|sitting| sitting.marked.is_some()),
        }
    }

    pub fn apply(&mut self, action: LearnAction, listening: Listening, player: &mut Player, notices: &mut Notices) {
        match action {
            LearnAction::Show(page) => self.show(page, player),
            LearnAction::Patient(patient) => self.patient = patient,
            LearnAction::Stethoscope(stethoscope) => self.put(stethoscope),
            LearnAction::OpenInReview => self.save_for_review(notices),
            LearnAction::TypeName(name) => self.typed_name = name,
            LearnAction::SignIn => self.sign_in(notices),
            LearnAction::Drill(drill) => {
                self.stop(player);
                self.drill = drill;
                self.round = None;
            }
            LearnAction::Choose(choice) => self.choose(choice),
            LearnAction::Tap(time_s) => {
                if let (Some(heard), Some(round)) = (self.heard(listening), &mut self.round)
                    && let Some(simulated) = &heard.simulated
                {
                    round.tap(time_s, &simulated.heart, &mut self.learner);
                    self.save_progress();
                }
            }
            LearnAction::Next if self.can_go_on() => self.next(player),
            LearnAction::Next => {}
            LearnAction::HearBoth => {
                if let (Some(wrong), Some(right)) = (self.other_heard(listening), self.heard(listening)) {
                    self.stop(player);
                    player.play_once(sound::pair([&wrong, &right]));
                }
            }
            LearnAction::Plan(plan) => self.testing.plan = plan,
            LearnAction::StartTest => self.start_test(notices),
            LearnAction::CloseTest => {
                self.stop(player);
                self.testing.sitting = None;
            }
        }
    }

    pub fn show(&mut self, page: Page, player: &mut Player) {
        self.stop(player);
        self.page = page;
        let folder = self.places.learners();
        self.background.spawn(move || Event::Names(Learner::names_in(&folder)));
    }

    pub fn stop(&mut self, player: &mut Player) {
        self.is_to_play = false;
        player.stop();
    }

    fn put(&mut self, stethoscope: Stethoscope) {
        match (self.page, &mut self.round, &mut self.testing.sitting) {
            (Page::Patient, ..) => self.stethoscope = stethoscope,
            (Page::Practice, Some(round), _) => round.stethoscope = stethoscope,
            (Page::Test, _, Some(sitting)) => sitting.stethoscope = stethoscope,
            (Page::Practice | Page::Test, ..) => {}
        }
    }

    fn choose(&mut self, choice: usize) {
        match (self.page, &mut self.round, &mut self.testing.sitting) {
            (Page::Practice, Some(round), _) => {
                round.choose(choice, &mut self.learner);
                self.save_progress();
            }
            (Page::Test, _, Some(sitting)) => sitting.marked = Some(choice),
            (Page::Patient | Page::Practice | Page::Test, ..) => {}
        }
    }

    fn next(&mut self, player: &mut Player) {
        self.stop(player);
        if self.page == Page::Practice {
            self.round = Some(Round::new(self.drill, &self.learner, &mut self.rng));
        } else if let Some(Sitting { mut attempt, marked: Some(choice), .. }) = self.testing.sitting.take() {
            attempt.answer(choice);
            self.saver.save(attempt.file_in(&self.places.attempts()), &attempt);
            self.testing.sitting = Some(Sitting::new(attempt));
        }
        self.is_to_play = self.staged().is_some();
    }

    fn save_progress(&self) {
        if !self.learner.name.is_empty() {
            self.saver.save(self.learner.file_in(&self.places.learners()), &self.learner);
        }
    }

    fn sign_in(&mut self, notices: &mut Notices) {
        let name = self.typed_name.trim().to_owned();
        if name == self.learner.name {
            return;
        }
        self.save_progress();
        // If the name cannot be used, nothing more must be counted to the last person.
        let guests_beats = if self.learner.name.is_empty() { self.learner.beats_heard } else { 0.0 };
        self.take_up(Learner::new(""));
        if name.is_empty() {
            return;
        }
        let folder = self.places.learners();
        let unwritten = self.saver.unwritten.clone();
        notices.start_task(&self.background, move |_| {
            unwritten.write()?;
            // Whoever gives a name has been listening without one.
            let mut learner = Learner::load(&name, &folder)?;
            learner.beats_heard += guests_beats;
            Ok(Event::SignedIn(learner))
        });
    }

    fn take_up(&mut self, learner: Learner) {
        self.learner = learner;
        self.round = None;
        self.testing.sitting = None;
    }

    pub fn open_test(&self, path: PathBuf, notices: &mut Notices) {
        notices.start_task(&self.background, move |_| Test::open(&path).map(Event::Test));
    }

    pub fn make_test(&self, path: PathBuf, notices: &mut Notices) {
        let reporter = self.background.reporter();
        self.testing.make(path, &self.places, move |test| reporter.send(Event::Test(test)), notices);
    }

    fn start_test(&self, notices: &mut Notices) {
        let Some(test) = self.testing.test.clone() else { return };
        let name = self.learner.name.clone();
        let folder = self.places.attempts();
        let unwritten = self.saver.unwritten.clone();
        notices.start_task(&self.background, move |_| {
            unwritten.write()?;
            Attempt::resume(&test, &name, &folder).map(Event::Started)
        });
    }

    /// As it is heard, with its ECG as a second channel.
    fn save_for_review(&self, notices: &mut Notices) {
        let patient = self.patient.clone();
        let stethoscope = self.stethoscope.clone();
        let folder = self.places.data.join("virtual patient");
        notices.start_task(&self.background, move |_| {
            let heart = patient.heart();
            let sound = stethoscope.hear(&heart);
            // Labels belong to a file's name, so another sound gets another name.
            let checksum = crc32fast::hash(format!("{patient:?} {stethoscope:?}").as_bytes());
            let path =
                folder.join(format!("simulated {} {checksum:08x}.wav", patient.condition.title().to_lowercase()));
            if !path.exists() {
                files::make_folder(&folder)?;
                let [sound, ecg] = [&sound, &heart.ecg].map(|channel| scaled_to_fit(channel));
                saving::save_simulated_channels(&path, &[&sound, &ecg], RATE)?;
            }
            Ok(Event::Saved(path))
        });
    }

    /// Takes in what its tasks have done, up to the next patient that was saved for Review.
    pub fn take_in_until_saved(&mut self, notices: &mut Notices) -> Option<PathBuf> {
        if let Some(error) = self.saver.take_failure() {
            notices.fail(&error);
        }
        loop {
            match self.background.next_event()? {
                Event::Names(names) => self.names = names,
                Event::SignedIn(learner) => {
                    if learner.name.to_lowercase() == self.typed_name.trim().to_lowercase() {
                        self.typed_name = learner.name.clone();
                        if !self.names.contains(&learner.name) {
                            self.names.push(learner.name.clone());
                        }
                        self.take_up(learner);
                    }
                }
                Event::Test(test) => {
                    self.testing.test = Some(Arc::new(test));
                    self.testing.sitting = None;
                }
                Event::Started(attempt) => {
                    self.testing.sitting = Some(Sitting::new(attempt));
                    self.is_to_play = self.page == Page::Test && self.staged().is_some();
                }
                Event::Saved(path) => return Some(path),
            }
        }
    }

    /// Starts the page's sound when that is due, and lets a change be heard without a break.
    pub fn keep_playing(&mut self, listening: Listening, player: &mut Player) {
        let position_s = player.position_s(Track::Learn);
        if !self.is_to_play && position_s.is_none() {
            return;
        }
        if self.staged().is_none() {
            return self.stop(player);
        }
        let Some(heard) = self.heard(listening) else { return };
        match (self.playing.take(), position_s) {
            (Some(last), Some(position_s)) if !self.is_to_play => {
                self.count_beats(&heard, position_s - last.position_s);
                if last.is_half_speed != player.is_half_speed || last.heard.length_s() != heard.length_s() {
                    player.play_endlessly(heard.sound(), position_s);
                } else if last.heard != Same(heard.clone()) {
                    player.replace(heard.sound());
                }
            }
            _ => {
                // A case that always began with S1 would give it away.
                let is_a_case = self.page != Page::Patient && heard.simulated.is_some();
                player.play_endlessly(heard.sound(), if is_a_case { self.rng.f64() * heard.length_s() } else { 0.0 });
            }
        }
        self.is_to_play = false;
        let position_s = player.position_s(Track::Learn).unwrap_or(0.0);
        self.playing = Some(Playing { heard: Same(heard), is_half_speed: player.is_half_speed, position_s });
    }

    fn count_beats(&mut self, heard: &Heard, seconds: f64) {
        if let Subject::Patient(patient) = &heard.hearing.subject {
            self.learner.beats_heard += seconds.max(0.0) * f64::from(patient.bpm) / 60.0;
        }
    }
}

impl Drop for Learn {
    /// The beats heard since the last answer are not saved yet.
    fn drop(&mut self) {
        self.save_progress();
    }
}

fn scaled_to_fit(samples: &[f32]) -> Vec<f32> {
    const PEAK: f32 = 0.7;
    let gain = PEAK / stats::peak(samples);
    samples.iter().map(|x| gain * x).collect()
}
