//! Taking a test, and a teacher's tasks: making one and collecting its results.

use std::{path::PathBuf, sync::Arc};

use super::practice::NEUTRAL;
use crate::{
    app::state::notices::Notices,
    places::Places,
    saving,
    teach::{
        patient::Stethoscope,
        results::{self, Attempt},
        test_file::{Plan, Question, Test},
    },
    text,
};

/// A test that a student is taking.
pub struct Sitting {
    pub attempt: Attempt,
    /// Marked for this question, but not yet given as its answer.
    pub marked: Option<usize>,
    pub stethoscope: Stethoscope,
}

impl Sitting {
    pub fn new(attempt: Attempt) -> Self {
        Self { attempt, marked: None, stethoscope: Stethoscope::at(NEUTRAL) }
    }
}

/// The Test page.
#[derive(Default)]
pub struct Testing {
    pub plan: Plan,
    /// The one that was opened or made last.
    pub test: Option<Arc<Test>>,
    pub sitting: Option<Sitting>,
    /// Where the results lie, while their table is being named.
    pub results_folder: Option<PathBuf>,
}

impl Testing {
    /// `None` before the start and after the end.
    pub fn question(&self) -> Option<&Question> {
        self.test.as_ref()?.questions.get(self.sitting.as_ref()?.attempt.answers.len())
    }

    pub fn is_finished(&self) -> bool {
        self.sitting.is_some() && self.question().is_none()
    }

    pub fn save_result(&self, path: PathBuf, notices: &mut Notices) {
        let Some(attempt) = self.sitting.as_ref().map(|sitting| sitting.attempt.clone()) else { return };
        notices.start_export(path, move |path, _| {
            saving::save(path, saving::Kind::Result, &serde_json::to_vec_pretty(&attempt)?)
        });
    }

    /// `keep` is given the test once it is saved.
    pub fn make(
        &self,
        path: PathBuf,
        places: &Places,
        keep: impl FnOnce(Test) + Send + 'static,
        notices: &mut Notices,
    ) {
        let plan = self.plan.clone();
        let places = places.clone();
        notices.start_export(path, move |path, progress| {
            saving::check(path, saving::Kind::Test)?;
            let (test, notes) = Test::make(&plan, &places.spare_labels(), progress)?;
            let set_aside = test.save(path, &places)?;
            keep(test);
            Ok(text::sentences([set_aside, as_warning(notes)]))
        });
    }

    pub fn collect(&mut self, path: PathBuf, places: Places, notices: &mut Notices) {
        let (Some(test), Some(folder)) = (self.test.clone(), self.results_folder.take()) else { return };
        notices.start_export(path, move |path, _| {
            let collected = results::collect(&test, &folder, &places)?;
            let set_aside = saving::save(path, saving::Kind::Table, collected.csv.as_bytes())?;
            let count = format!("Collected {}.", text::count(collected.students, "result"));
            Ok(text::sentences([Some(count), set_aside, as_warning(collected.notes)]))
        });
    }
}

fn as_warning(mut notes: Vec<String>) -> Option<String> {
    const MOST_SHOWN: usize = 4;
    if notes.len() > MOST_SHOWN {
        let more = notes.len() - MOST_SHOWN;
        notes.truncate(MOST_SHOWN);
        notes.push(format!("There are {more} more such notes."));
    }
    (!notes.is_empty()).then(|| notes.join(" "))
}
