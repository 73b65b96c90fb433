//! The case that is being practised on.

use fastrand::Rng;

use crate::{
    labels::document::Site,
    teach::{
        drill::{Case, Drill},
        learner::Learner,
        patient::{ChestPiece, Heart, Patient, Stethoscope},
        tapping::{TAPS, Tapping},
    },
};

/// Every case starts here, so that the place gives nothing away.
pub const NEUTRAL: (Site, ChestPiece) = (Site::Tricuspid, ChestPiece::Diaphragm);

/// What came of a case.
pub struct Feedback {
    pub is_right: bool,
    pub words: String,
    /// The wrong choice that was made.
    pub confused_with: Option<usize>,
}

/// A case, from when it is first heard.
pub struct Round {
    pub case: Case,
    pub stethoscope: Stethoscope,
    pub taps_s: Vec<f64>,
    pub feedback: Option<Feedback>,
}

impl Round {
    pub fn new(drill: Drill, learner: &Learner, rng: &mut Rng) -> Self {
        let case = drill.case(learner.next_topic(drill, rng), rng);
        Self { case, stethoscope: Stethoscope::at(NEUTRAL), taps_s: Vec::new(), feedback: None }
    }

    /// The patient for whom the wrong answer would have been right.
    pub fn other_patient(&self) -> Option<&Patient> {
        Some(&self.case.choices[self.feedback.as_ref()?.confused_with?].patient)
    }

    pub fn choose(&mut self, choice: usize, learner: &mut Learner) {
        let Case { choices, right, .. } = &self.case;
        let Some(chosen) = choices.get(choice).filter(|_| self.feedback.is_none()) else { return };
        let is_right = choice == *right;
        let words = if is_right {
            format!("{}.", chosen.text)
        } else {
            format!("{}. You said: {}.", choices[*right].text, chosen.text)
        };
        // The picture and the sound should now show what there was to hear.
        self.stethoscope = Stethoscope::at(self.case.patient().condition.best_heard());
        self.conclude(Feedback { is_right, words, confused_with: (!is_right).then_some(choice) }, learner);
    }

    pub fn is_tapping(&self) -> bool {
        self.case.drill == Drill::Tap && self.feedback.is_none()
    }

    pub fn tap(&mut self, time_s: f64, heart: &Heart, learner: &mut Learner) {
        if !self.is_tapping() {
            return;
        }
        self.taps_s.push(time_s);
        if self.taps_s.len() == TAPS {
            let tapping = Tapping::of(&self.taps_s, heart);
            self.conclude(
                Feedback { is_right: tapping.is_right(), words: tapping.summary(), confused_with: None },
                learner,
            );
        }
    }

    fn conclude(&mut self, feedback: Feedback, learner: &mut Learner) {
        learner.note(self.case.drill, self.case.patient().condition, feedback.is_right);
        self.feedback = Some(feedback);
    }
}
