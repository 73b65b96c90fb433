//! Working with others in one folder: its project, reviewing, conflicts, and labels that lost their recording.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use super::notices::Notices;
use crate::{
    app::jobs::{Background, Derived, Jobs, lock},
    audio::find::PROJECT_FILE,
    labels::{
        author::Author,
        project::Project,
        store::{
            Address, Store, Version,
            strays::{self, Checksums, Link},
        },
        team::{Annotators, Opinion},
    },
    text,
};

/// What a view can ask, beside the commands.
pub enum TeamAction {
    TypeName(String),
    /// Takes up the labels of the name that was typed.
    UseName,
    /// A label that the recording has, but the project does not declare.
    TakeOff(String),
    /// The differences in the agreement that is shown.
    StartReview,
    /// One of [`Team::opinions`], as the reference.
    Compare(usize),
    /// One of them, as the agreed version's start.
    StartFrom(usize),
    /// One version of the conflict that is shown.
    Keep(usize),
}

/// One person's labels for one recording, in several versions.
#[derive(Clone)]
pub struct Conflict {
    pub address: Address,
    pub versions: Vec<Version>,
}

/// What its jobs report.
pub enum Event {
    Project(Box<Project>),
    Links(Vec<Link>),
    Conflict(Conflict),
    /// Label files were changed behind the window's back, as these words say.
    FilesChanged(String),
}

/// All that depends on who else works in the folder.
pub struct Team {
    /// That of the chosen recording.
    pub project: Arc<Project>,
    pub typed_name: String,
    /// The agreed version is being edited, and not the annotator's own.
    pub is_reviewing: bool,
    /// For recordings in the list.
    pub links: Vec<Link>,
    /// The recordings of which another's labels have been shown.
    pub revealed: HashSet<PathBuf>,
    opinions: Derived<PathBuf, Vec<Opinion>>,
    checksums: Arc<Mutex<Checksums>>,
    pub background: Background<Event>,
}

impl Team {
    pub fn new(name: &str, jobs: &Jobs) -> Self {
        Self {
            project: Arc::default(),
            typed_name: name.into(),
            is_reviewing: false,
            links: Vec::new(),
            revealed: HashSet::new(),
            opinions: Derived::default(),
            checksums: Arc::default(),
            background: Background::new(jobs),
        }
    }

    /// Each annotator's, for the reviewer alone.
    pub fn opinions(&self, recording: &Path, spare_labels: PathBuf) -> Option<Arc<Vec<Opinion>>> {
        if !self.is_reviewing {
            return None;
        }
        self.opinions.exact(&self.background.jobs, recording.to_owned(), move |recording| {
            let opinions = Annotators::new(&spare_labels).opinions(recording);
            opinions.into_iter().filter(|one| one.author != Author::Agreed).collect()
        })
    }

    pub fn set_reviewing(&mut self, is_reviewing: bool) {
        self.is_reviewing = is_reviewing;
        self.opinions = Derived::default();
    }

    pub fn read_project(&self, recording: PathBuf) {
        self.background.spawn(move || Event::Project(Box::new(Project::of(&recording))));
    }

    pub fn start_project(&self, folder: PathBuf, recording: PathBuf, notices: &mut Notices) {
        let reporter = self.background.reporter();
        notices.start_export(folder.join(PROJECT_FILE), move |_, _| {
            let file = Project::start_in(&folder)?;
            reporter.send(Event::Project(Box::new(Project::of(&recording))));
            Ok(Some(format!("Edit the labels and instructions in any text editor: {}", file.display())))
        });
    }

    pub fn find_links(&self, recordings: Vec<PathBuf>, recent: Vec<PathBuf>, spare_labels: PathBuf) {
        let checksums = self.checksums.clone();
        self.background
            .spawn(move || Event::Links(strays::find(&recordings, &recent, &spare_labels, &mut lock(&checksums))));
    }

    pub fn relink(&mut self, spare_labels: PathBuf, notices: &mut Notices) {
        let links = std::mem::take(&mut self.links);
        let reporter = self.background.reporter();
        notices.start_task(&self.background, move |_| {
            for link in &links {
                // Those before it have moved all the same.
                link.make(&spare_labels).inspect_err(|_| reporter.send(Event::FilesChanged(String::new())))?;
            }
            Ok(Event::FilesChanged(format!("Relinked {}.", text::count(links.len(), "label file"))))
        });
    }

    pub fn read_conflict(&self, address: Address) {
        self.background.spawn(move || {
            let labels = Store::open_at(address.clone());
            if labels.has_conflict() {
                Event::Conflict(Conflict { address, versions: labels.versions })
            } else {
                Event::FilesChanged("There is only one version now.".into())
            }
        });
    }

    pub fn keep(&self, Conflict { address, versions }: Conflict, kept: usize, notices: &mut Notices) {
        notices.start_task(&self.background, move |_| {
            let others = Store::keep(address, &versions, kept)?;
            Ok(Event::FilesChanged(format!("Kept. What you did not choose is in {}.", others.display())))
        });
    }
}
