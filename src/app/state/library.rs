//! The list of recordings, which fills with results in the background.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use anyhow::Result;

use super::{
    direction::Direction,
    library_pass::{Pass, PassEvent},
    notices::Notices,
    open_labels::OpenLabels,
    opener::{Opener, Unopened},
    result_cache::ResultCache,
};
pub use super::{library_pass::Standing, result_cache::Summary};
use crate::{
    app::jobs::{Background, Jobs},
    audio::find::Scan,
    files,
    heart::{
        Class,
        model::Model,
        simulate::{FILE_RATE, Preset},
        verdict::Verdict,
    },
    labels::{
        code::{self, USUAL_PARTS},
        document::{Document, Status},
        exam::{ExamKey, Particulars, Registry},
        project::Project,
    },
    places::Places,
    saving,
};

/// More recordings than this under one name are not one visit.
const MOST_TAKES: usize = 40;
/// Of many paths that are opened at once, only so many join the recent ones.
const MOST_REMEMBERED: usize = 3;

/// A row of the list.
pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    pub standing: Standing,
    pub has_conflict: bool,
    /// Its analysis, or why it cannot be read. Views get the analysis through `Visible`.
    pub outcome: Option<Result<Summary, Unopened>>,
}

impl Entry {
    pub fn summary(&self) -> Option<&Summary> {
        self.outcome.as_ref()?.as_ref().ok()
    }

    pub fn error(&self) -> Option<&Unopened> {
        self.outcome.as_ref()?.as_ref().err()
    }

    pub fn is_waiting(&self) -> bool {
        self.outcome.is_none()
    }
}

/// A result that the list can be narrowed to.
#[derive(Clone, PartialEq)]
pub enum Wanted {
    Class(Class),
    /// One of the model's own classes, by its name.
    OwnClass(String),
}

impl Wanted {
    /// Those that are offered with `model`.
    pub fn all_of(model: &Model) -> Vec<Self> {
        if !model.has_own_classes() {
            return Class::ALL.map(Self::Class).into();
        }
        let classes = model.own_classes.iter().map(|own_class| Self::OwnClass(own_class.name.clone()));
        classes.chain([Self::Class(Class::Artifact)]).collect()
    }

    fn is_in(&self, verdict: &Verdict) -> bool {
        match self {
            Self::Class(Class::Abnormal) => {
                verdict.has_alarm() || !matches!(verdict.class(), Class::Normal | Class::Artifact)
            }
            Self::Class(class) => verdict.includes(*class),
            Self::OwnClass(name) => verdict.id() == name,
        }
    }
}

/// How far the work on a recording has come, as the list can be narrowed to it.
#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Annotating(Status),
    /// By whether a reviewer has decided it.
    Reviewing {
        is_decided: bool,
    },
}

impl Stage {
    pub fn all() -> impl Iterator<Item = Self> {
        let reviewing = [false, true].map(|is_decided| Self::Reviewing { is_decided });
        Status::ALL.map(Self::Annotating).into_iter().chain(reviewing)
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Annotating(status) => status.title(),
            Self::Reviewing { is_decided: false } => "To review",
            Self::Reviewing { is_decided: true } => "Reviewed",
        }
    }

    fn is_that_of(self, standing: &Standing) -> bool {
        match self {
            Self::Annotating(status) => standing.status == status,
            Self::Reviewing { is_decided } => standing.is_decided == is_decided,
        }
    }
}

/// Which recordings are listed, and in what order.
#[derive(Clone, Default, PartialEq)]
pub struct Queue {
    pub name: String,
    pub stage: Option<Stage>,
    pub class: Option<Wanted>,
    pub by_uncertainty: bool,
}

/// An order that is the same on the next day, and on another computer.
#[derive(Clone, PartialEq)]
pub struct Shuffle {
    pub seed: u32,
    pub project: Arc<Project>,
}

impl Shuffle {
    fn place_of(&self, recording: &Path) -> u64 {
        fastrand::Rng::with_seed(
            u64::from(self.seed) << 32 | u64::from(self.project.code_of(recording, USUAL_PARTS).start),
        )
        .u64(..)
    }
}

/// Recordings that a search has turned up.
pub enum Search {
    /// Within paths that the user opened, of which those in `to_remember` exist.
    Opened {
        scan: Scan,
        to_remember: Vec<PathBuf>,
        /// That of the first recording. It may hide the names before any is shown.
        project: Box<Project>,
    },
    Examples {
        all: Vec<PathBuf>,
        wanted: PathBuf,
    },
    RestOfExam(Vec<PathBuf>),
}

/// Every recording that has been opened, and which of them are listed.
pub struct Library {
    pub entries: Vec<Entry>,
    pub queue: Queue,
    /// For a reviewer, the only ones to list.
    pub among: Option<HashSet<PathBuf>>,
    shuffle: Option<Shuffle>,
    /// Indices of the entries that the queue lists.
    pub listed: Vec<usize>,
    index: HashMap<PathBuf, usize>,
    /// For those whose paths end alike, how many parts their codes are made from.
    pub telling_parts: HashMap<PathBuf, usize>,
    cache: Arc<Mutex<ResultCache>>,
    /// Replacing it stops the last one.
    pass: Option<Pass>,
    pub searches: Background<Search>,
}

impl Library {
    pub fn new(places: &Places, jobs: &Jobs) -> Self {
        Self {
            entries: Vec::new(),
            queue: Queue::default(),
            among: None,
            shuffle: None,
            listed: Vec::new(),
            telling_parts: HashMap::new(),
            index: HashMap::new(),
            cache: Arc::new(Mutex::new(ResultCache::new(&places.data))),
            pass: None,
            searches: Background::new(jobs),
        }
    }

    pub fn entry(&self, path: &Path) -> Option<&Entry> {
        self.entries.get(*self.index.get(path)?)
    }

    /// A change does not reorder the list, so that a recording stays in place while it is worked on.
    pub fn entry_mut(&mut self, path: &Path) -> Option<&mut Entry> {
        self.entries.get_mut(*self.index.get(path)?)
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.entries.iter().map(|entry| entry.path.clone()).collect()
    }

    pub fn set_queue(&mut self, queue: Queue) {
        self.queue = queue;
        self.relist();
    }

    pub fn set_shuffle(&mut self, shuffle: Option<Shuffle>) {
        if self.shuffle != shuffle {
            self.shuffle = shuffle;
            self.relist();
        }
    }

    /// The first of `paths` in the list's order.
    pub fn first_of(&self, paths: &[PathBuf]) -> Option<PathBuf> {
        if self.shuffle.is_none() {
            return paths.first().cloned();
        }
        let wanted: HashSet<&PathBuf> = paths.iter().collect();
        self.listed.iter().map(|&index| &self.entries[index].path).find(|path| wanted.contains(path)).cloned()
    }

    pub fn relist(&mut self) {
        let queue = &self.queue;
        let name = queue.name.to_lowercase();
        let has_class =
            |entry: &Entry, wanted: &Wanted| entry.summary().is_some_and(|summary| wanted.is_in(&summary.verdict));
        let is_wanted = |entry: &Entry| {
            queue.stage.is_none_or(|stage| stage.is_that_of(&entry.standing))
                && queue.class.as_ref().is_none_or(|class| has_class(entry, class))
                && self.among.as_ref().is_none_or(|among| among.contains(&entry.path))
                && (name.is_empty() || entry.name.to_lowercase().contains(&name))
        };
        self.listed = (0..self.entries.len()).filter(|&index| is_wanted(&self.entries[index])).collect();
        if let Some(shuffle) = &self.shuffle {
            self.listed.sort_by_cached_key(|&index| shuffle.place_of(&self.entries[index].path));
        }
        if queue.by_uncertainty {
            // Those without a result go last.
            let uncertainty = |index: usize| self.entries[index].summary().map_or(-1.0, |summary| summary.uncertainty);
            self.listed.sort_by(|&a, &b| uncertainty(b).total_cmp(&uncertainty(a)));
        }
    }

    /// Among those listed.
    pub fn position_of(&self, path: &Path) -> Option<usize> {
        let index = self.index.get(path)?;
        self.listed.iter().position(|listed| listed == index)
    }

    /// The listed recording next to `current`, or the first if that is not listed.
    pub fn neighbour(&self, current: Option<&Path>, direction: Direction) -> Option<PathBuf> {
        let next = match current.and_then(|path| self.position_of(path)) {
            Some(position) => direction.step_from(position)?,
            None => 0,
        };
        Some(self.entries[*self.listed.get(next)?].path.clone())
    }

    /// The recordings of the `open` one's exam. Without a patient, that recording alone.
    pub fn exam_paths(&self, key: Option<&ExamKey>, open: &PathBuf) -> Vec<PathBuf> {
        let members = self.entries.iter().filter(|entry| key.is_some() && entry.standing.exam.as_ref() == key);
        let mut paths: Vec<PathBuf> = members.take(MOST_TAKES).map(|entry| entry.path.clone()).collect();
        // The exam's record is written to the open recording's labels, so that one must be among them.
        if !paths.contains(open) {
            paths.push(open.clone());
        }
        paths
    }

    /// Lists everything again, and analyses what is new.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>, opener: Opener) {
        for path in paths {
            if self.index.contains_key(&path) {
                continue;
            }
            self.index.insert(path.clone(), self.entries.len());
            let standing = Standing::of(&Particulars::of_path(&path), &Document::default());
            self.entries.push(Entry {
                name: files::name_of(&path),
                standing,
                has_conflict: false,
                outcome: None,
                path,
            });
        }
        self.telling_parts = code::telling_parts(self.entries.iter().map(|entry| entry.path.as_path()));
        self.set_queue(Queue::default());
        self.check(opener);
    }

    /// Starts to look for the recordings in files and folders.
    pub fn search(&self, paths: &[PathBuf]) {
        if paths.is_empty() {
            return;
        }
        let paths = paths.to_vec();
        self.searches.spawn(move || {
            let paths: Vec<PathBuf> = paths.iter().map(|path| files::with_long_names(path)).collect();
            let scan = Scan::of(&paths);
            let first = scan.found.iter().find(|found| found.problem.is_none());
            Search::Opened {
                project: Box::new(first.map(|first| Project::of(&first.path)).unwrap_or_default()),
                scan,
                to_remember: paths.into_iter().filter(|path| path.exists()).take(MOST_REMEMBERED).collect(),
            }
        });
    }

    /// Starts to look for the other recordings that names and tables give to this one's patient.
    pub fn search_exam_of(&self, path: PathBuf) {
        self.searches.spawn(move || Search::RestOfExam(Registry::default().exam_of(&path)));
    }

    /// Starts to write whichever simulated examples are missing.
    pub fn search_examples(&self, wanted: Preset, places: &Places, notices: &mut Notices) {
        let folder = places.data.join("examples");
        notices.start_task(&self.searches, move |_| {
            let all = Preset::ALL.iter().map(|&preset| example(&folder, preset)).collect::<Result<_>>()?;
            Ok(Search::Examples { all, wanted: example(&folder, wanted)? })
        });
    }

    /// Drops every result, because the model or its operating point changed.
    pub fn analyse_anew(&mut self, opener: Opener) {
        for entry in &mut self.entries {
            entry.outcome = None;
        }
        if self.queue.class.as_ref().is_some_and(|wanted| !Wanted::all_of(&opener.model).contains(wanted)) {
            self.set_queue(Queue { class: None, ..self.queue.clone() });
        }
        self.check(opener);
    }

    /// Starts to go through the list, analysing each recording whose cached result no longer holds.
    pub fn check(&mut self, opener: Opener) {
        if !self.entries.is_empty() {
            self.pass = Some(Pass::start(self.paths(), opener, self.cache.clone(), &self.searches.jobs));
        }
    }

    /// Takes in what the pass has read. What is being edited in `labels` is newer than that.
    pub fn take_in(&mut self, labels: &OpenLabels) {
        while let Some(event) = self.pass.as_ref().and_then(Pass::next_event) {
            match event {
                PassEvent::Standings(standings) => {
                    for (path, standing, has_conflict) in standings {
                        let Some(entry) = self.entry_mut(&path) else { continue };
                        entry.has_conflict = has_conflict;
                        if !labels.is_edited(&path) {
                            entry.standing = standing;
                        }
                    }
                }
                PassEvent::Outcomes(outcomes) => {
                    for (path, outcome) in outcomes {
                        if let Some(entry) = self.entry_mut(&path)
                            && (entry.is_waiting() || !labels.is_edited(&path))
                        {
                            entry.outcome = Some(outcome);
                        }
                    }
                }
            }
            self.relist();
        }
    }
}

/// The file of a simulated example, which is written if it is not there.
fn example(folder: &Path, preset: Preset) -> Result<PathBuf> {
    let path = folder.join(format!("Simulated {}.wav", preset.id().replace('-', " ")));
    if !path.exists() {
        std::fs::create_dir_all(folder)?;
        saving::save_simulated(&path, &preset.recipe().render(FILE_RATE).samples, FILE_RATE)?;
    }
    Ok(path)
}
