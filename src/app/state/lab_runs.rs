//! The Lab's runs, which are kept in the user's data folder as soon as they are made.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use super::notices::{self, Notices};
use crate::{
    app::jobs::{Background, Jobs},
    lab::{
        fitted::Fitted,
        run::Run,
        store::{self, Record},
        study::Outcome,
    },
};

/// A run in the list.
#[derive(Clone)]
pub struct Experiment {
    pub record: Arc<Record>,
    pub is_ticked: bool,
    /// A run of an earlier day has none.
    pub fitted: Option<Fitted>,
    file: PathBuf,
}

impl Experiment {
    pub fn run(&self) -> &Run {
        &self.record.run
    }

    /// Slow. Saves it again.
    pub fn with_importance(mut self, importance: Vec<f32>, fitted: Fitted) -> Change {
        Arc::make_mut(&mut self.record).run.importance = Some(importance);
        self.fitted = Some(fitted);
        let problems = Vec::from_iter(self.save());
        Change { experiments: vec![self], problems, is_news: false }
    }

    /// Gives what went wrong.
    fn save(&self) -> Option<String> {
        let error = self.record.save(&self.file).err()?;
        Some(format!("{} will be lost on quitting. {}", self.record.title(), notices::sentence(&error)))
    }
}

/// Runs that are new or changed, from another thread.
pub struct Change {
    experiments: Vec<Experiment>,
    problems: Vec<String>,
    /// Whether they are to join the list. If not, they only replace those that are still in it.
    is_news: bool,
}

/// What a task needs to number and save the runs that it makes.
pub struct Filing {
    folder: PathBuf,
    last_number: usize,
}

impl Filing {
    /// Slow.
    pub fn keep(self, outcomes: Vec<Outcome>, data: &Path) -> Change {
        // Another window may have added some.
        let first_number = self.last_number.max(store::last_number(&self.folder)) + 1;
        let mut experiments = Vec::new();
        for (Outcome { run, fitted }, number) in outcomes.into_iter().zip(first_number..) {
            experiments.push(Experiment {
                record: Arc::new(Record::new(number, &[data.to_owned()], run)),
                is_ticked: false,
                fitted: Some(fitted),
                file: store::new_file(&self.folder, number),
            });
        }
        let failures: Vec<String> = experiments.iter().filter_map(Experiment::save).collect();
        Change { experiments, problems: failures.into_iter().take(1).collect(), is_news: true }
    }
}

/// What a view can do with the list of runs.
pub enum RunsAction {
    Choose(usize),
    Tick(usize, bool),
    TickAll(bool),
    /// Those that are picked.
    Remove,
    UndoRemoval,
}

/// The list of runs, in the order of their numbers.
pub struct Runs {
    pub all: Vec<Experiment>,
    /// The place of the one that is shown in detail.
    pub chosen: usize,
    /// By each removal, the latest last.
    pub removed: Vec<Vec<Experiment>>,
    folder: PathBuf,
    has_been_read: bool,
    background: Background<Change>,
}

impl Runs {
    pub fn new(folder: PathBuf, jobs: &Jobs) -> Self {
        let background = Background::new(jobs);
        Self { all: Vec::new(), chosen: 0, removed: Vec::new(), folder, has_been_read: false, background }
    }

    /// Starts reading the stored runs, the first time.
    pub fn read_once(&mut self) {
        if std::mem::replace(&mut self.has_been_read, true) {
            return;
        }
        let folder = self.folder.clone();
        self.background.spawn(move || {
            let stored = store::read_all(&folder);
            let experiment =
                |(file, record)| Experiment { record: Arc::new(record), is_ticked: false, fitted: None, file };
            Change {
                experiments: stored.records.into_iter().map(experiment).collect(),
                problems: stored.problems,
                is_news: true,
            }
        });
    }

    pub fn chosen(&self) -> Option<&Experiment> {
        self.all.get(self.chosen)
    }

    /// Those that are ticked, or else the chosen one.
    pub fn picked(&self) -> Vec<&Experiment> {
        let ticked: Vec<&Experiment> = self.all.iter().filter(|experiment| experiment.is_ticked).collect();
        if ticked.is_empty() { Vec::from_iter(self.chosen()) } else { ticked }
    }

    pub fn filing(&self) -> Filing {
        let numbers = self.all.iter().chain(self.removed.iter().flatten()).map(|experiment| experiment.record.number);
        Filing { folder: self.folder.clone(), last_number: numbers.max().unwrap_or(0) }
    }

    pub fn apply(&mut self, action: RunsAction) {
        match action {
            RunsAction::Choose(place) => self.chosen = place,
            RunsAction::Tick(place, is_ticked) => {
                if let Some(experiment) = self.all.get_mut(place) {
                    experiment.is_ticked = is_ticked;
                }
            }
            RunsAction::TickAll(is_ticked) => {
                for experiment in &mut self.all {
                    experiment.is_ticked = is_ticked;
                }
            }
            RunsAction::Remove => {
                let picked: Vec<Experiment> = self.picked().into_iter().cloned().collect();
                self.all.retain(|kept| picked.iter().all(|removed| removed.file != kept.file));
                self.chosen = self.chosen.min(self.all.len().saturating_sub(1));
                self.move_files(picked.clone(), store::remove, false);
                self.removed.push(picked);
            }
            RunsAction::UndoRemoval => {
                let removed = self.removed.pop().unwrap_or_default();
                self.move_files(removed, store::restore, true);
            }
        }
    }

    fn move_files(&self, experiments: Vec<Experiment>, how: fn(&Path) -> anyhow::Result<()>, is_news: bool) {
        self.background.spawn(move || {
            let errors = experiments.iter().filter_map(|experiment| how(&experiment.file).err());
            let problems = errors.map(|error| notices::sentence(&error)).collect();
            Change { experiments, problems, is_news }
        });
    }

    pub fn take_in(&mut self, notices: &mut Notices) {
        while let Some(change) = self.background.next_event() {
            self.take(change, notices);
        }
    }

    /// The first new run is chosen, unless all are stored ones, of which the latest is.
    pub fn take(&mut self, Change { experiments, problems, is_news }: Change, notices: &mut Notices) {
        for problem in problems {
            notices.warn(problem);
        }
        let fresh = experiments.iter().find(|experiment| experiment.fitted.is_some());
        let to_choose = if is_news { fresh.or(self.chosen()).or(experiments.last()) } else { self.chosen() };
        let to_choose = to_choose.map(|experiment| experiment.file.clone());
        for experiment in experiments {
            match self.all.iter_mut().find(|listed| listed.file == experiment.file) {
                Some(listed) if !is_news => *listed = Experiment { is_ticked: listed.is_ticked, ..experiment },
                None if is_news => self.all.push(experiment),
                Some(_) | None => {}
            }
        }
        self.all.sort_by_key(|experiment| experiment.record.number);
        self.chosen = self.all.iter().position(|listed| Some(&listed.file) == to_choose.as_ref()).unwrap_or(0);
    }
}
