//! Labelled recordings, from a manifest or from the layout of a folder.

mod classes;
mod known_names;
mod layouts;
mod manifest;
mod meanings;
mod own_names;
mod reference;
pub mod simulated;
mod splits;

use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

pub use self::{
    classes::{Classes, Vocabulary},
    manifest::MANIFEST,
    meanings::Meanings,
    own_names::{class_among, have_own_classes, names_a_class},
    reference::Reference,
};
use super::progress::Progress;
use crate::{
    audio,
    heart::{Class, Span, model::Model, recording::Recording},
    labels::{
        self,
        patients::{Patient, Registry},
    },
    net::Network,
    reading::{self, Reading},
};

/// How many folds the subjects are dealt into, where a data set has none of its own.
pub const FOLDS: usize = 5;
/// The label of breath sounds. A heart may be audible in them, but no murmur is.
pub const LUNG: &str = "lung";

/// The part of a cross-validation in which a subject is tested.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Fold {
    #[default]
    Unassigned,
    Number(usize),
    /// Never trained on.
    Test,
}

impl Fold {
    pub fn number(self) -> Option<usize> {
        match self {
            Self::Number(number) => Some(number),
            Self::Unassigned | Self::Test => None,
        }
    }
}

/// A recording as its data set lists it, before it is read.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub path: PathBuf,
    /// The folder of the data set that it came from.
    pub source: PathBuf,
    pub subject: String,
    pub fold: Fold,
    /// A class's id, `unknown`, `inaudible`, `lung`, or any class name.
    pub label: String,
    /// CirCor's label for the patient: Present, Unknown or Absent.
    pub subject_label: String,
    pub states: Option<PathBuf>,
    pub reference: Reference,
    /// Counts from 0; without it the clearest is used.
    pub channel: Option<usize>,
    pub patient: Option<Patient>,
    /// Why the labels that were saved for it cannot be read.
    pub problem: Option<String>,
}

impl Entry {
    pub fn class(&self) -> Option<Class> {
        Class::parse(&self.label)
    }

    /// Two data sets may use the same name for different people.
    pub fn person(&self) -> (&Path, &str) {
        (&self.source, &self.subject)
    }
}

/// An entry with its sound and reference states.
pub struct Item {
    pub entry: Entry,
    pub recording: Recording,
    pub states: Vec<Span>,
}

/// The recordings of one or more data sets, before they are read.
pub struct Listing {
    pub entries: Vec<Entry>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

/// With the classes as the data sets spell them.
pub fn list(paths: &[PathBuf], spare_labels: &Path) -> Result<Listing> {
    list_as(paths, spare_labels, Classes::default())
}

/// Each path is a manifest, a folder with manifests in or below it, or a folder in a known layout.
pub fn list_as(paths: &[PathBuf], spare_labels: &Path, classes: Classes) -> Result<Listing> {
    let mut entries = Vec::new();
    let mut notes = Vec::new();
    for path in paths {
        let found = list_one(path, spare_labels, &mut notes)
            .with_context(|| format!("cannot read the data set {}", path.display()))?;
        entries.extend(found);
    }
    // A recording listed twice could land on both sides of a split.
    let mut seen = BTreeSet::new();
    entries.retain(|entry| seen.insert(entry.path.canonicalize().unwrap_or_else(|_| entry.path.clone())));
    notes.extend(classes.apply(&mut entries)?);
    let mut registry = Registry::default();
    for entry in &mut entries {
        entry.patient = registry.patient_of(&entry.path);
        let lacks_phase = entry.class() == Some(Class::Murmur) && !entry.reference.names_a_murmur();
        if lacks_phase && let Some(patient) = &entry.patient {
            entry.reference = Reference::of_patient(patient);
        }
    }
    notes.extend(splits::note_on_shared_subjects(&entries));
    assign_folds(&mut entries)?;
    Ok(Listing { entries, notes })
}

/// The labels that came with the recordings in `folder`, leaving out any made in Auscult.
pub fn published_labels(folder: &Path) -> Vec<Entry> {
    folder
        .ancestors()
        .take(2)
        .find_map(|near| manifest::read(&near.join(MANIFEST)).ok())
        .unwrap_or_else(|| layouts::by_layout(folder))
}

fn list_one(path: &Path, spare_labels: &Path, notes: &mut Vec<String>) -> Result<Vec<Entry>> {
    if !path.is_dir() {
        return manifest::read(path);
    }
    if path.join(MANIFEST).is_file() {
        return manifest::read(&path.join(MANIFEST));
    }
    const MANIFEST_DEPTH: usize = 3;
    let below = walkdir::WalkDir::new(path)
        .follow_links(true)
        .max_depth(MANIFEST_DEPTH)
        .sort_by_file_name()
        .into_iter()
        .flatten();
    let manifests: Vec<PathBuf> =
        below.filter(|entry| entry.file_name() == MANIFEST).map(walkdir::DirEntry::into_path).collect();
    if manifests.is_empty() {
        return layouts::read(path, spare_labels, notes);
    }
    let mut entries = Vec::new();
    for file in &manifests {
        let folders = file.strip_prefix(path).unwrap_or(file);
        let split = folders.iter().find_map(|name| splits::fold_of(&name.to_string_lossy())).unwrap_or_default();
        for entry in manifest::read(file).with_context(|| file.display().to_string())? {
            let fold = if entry.fold == Fold::Unassigned { split } else { entry.fold };
            entries.push(Entry { fold, ..entry });
        }
    }
    Ok(entries)
}

/// A subject while folds are dealt.
struct Person {
    /// Of their first recording.
    label: String,
    fold: Fold,
}

/// Deals the subjects that have no fold out in turn, class by class.
fn assign_folds(entries: &mut [Entry]) -> Result<()> {
    let key = |entry: &Entry| (entry.source.clone(), entry.subject.clone());
    let mut people = BTreeMap::new();
    for entry in entries.iter() {
        // The Lab keeps a name such as "healthy", and must still get the folds that `evaluate` does.
        let label =
            known_names::class_named(&entry.label).map_or(entry.label.to_lowercase(), |class| class.id().into());
        let person = people.entry(key(entry)).or_insert(Person { label, fold: entry.fold });
        if person.fold == Fold::Unassigned {
            person.fold = entry.fold;
        }
        ensure!(
            entry.fold == person.fold || entry.fold == Fold::Unassigned,
            "subject {} of {} is in two folds",
            entry.subject,
            entry.source.display()
        );
    }
    let mut unassigned: Vec<&mut Person> =
        people.values_mut().filter(|person| person.fold == Fold::Unassigned).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut unassigned);
    unassigned.sort_by(|a, b| a.label.cmp(&b.label));
    for (turn, person) in unassigned.into_iter().enumerate() {
        person.fold = Fold::Number(turn % FOLDS);
    }
    for entry in entries {
        entry.fold = people[&key(entry)].fold;
    }
    Ok(())
}

/// The recordings of one or more data sets, once read.
pub struct Loaded {
    pub items: Vec<Item>,
    /// The entries that could not be read, each with a message that names the file.
    pub failures: Vec<(Entry, String)>,
}

impl Loaded {
    /// Of the recordings that were read, and of those that could not be.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.items.iter().map(|item| &item.entry).chain(self.failures.iter().map(|(entry, _)| entry))
    }
}

pub fn load(entries: Vec<Entry>, progress: &Progress) -> Result<Loaded> {
    let network = Model::bundled().network;
    progress.begin("Reading recordings", entries.len());
    let results =
        entries.par_iter().map(|entry| progress.step().map(|()| read(entry, &network))).collect::<Result<Vec<_>>>()?;
    let mut loaded = Loaded { items: Vec::new(), failures: Vec::new() };
    for (entry, result) in entries.into_iter().zip(results) {
        match result {
            Ok((recording, states)) => loaded.items.push(Item { entry, recording, states }),
            Err(error) => loaded.failures.push((entry, format!("{error:#}"))),
        }
    }
    Ok(loaded)
}

/// What a file leaves unsaid is in the labels beside it, once it has been opened in the window.
fn open(entry: &Entry, network: &Network) -> Result<Recording> {
    let reading = Reading { channel: entry.channel, ..Reading::default() };
    let mut opened = reading::open(&entry.path, reading, network);
    if matches!(opened, Err(audio::Error::NoRate | audio::Error::Ambiguous(_))) {
        opened = reading::open(&entry.path, reading.or(labels::team::reading(&entry.path)), network);
    }
    match opened {
        Err(audio::Error::NoRate) => {
            anyhow::bail!("the file does not state its sample rate; open it in the window once to give it")
        }
        Err(audio::Error::Ambiguous(_)) => {
            anyhow::bail!("its numbers can be read in two ways; open it in the window once to choose")
        }
        opened => Ok(opened?),
    }
}

/// An entry's sound and reference states.
fn read(entry: &Entry, network: &Network) -> Result<(Recording, Vec<Span>)> {
    if let Some(problem) = &entry.problem {
        bail!("{}", problem.trim_end_matches('.'));
    }
    let recording = open(entry, network).with_context(|| entry.path.display().to_string())?;
    let states = match &entry.states {
        Some(path) => labels::read_states(path)?,
        None => Vec::new(),
    };
    Ok((recording, states))
}

pub fn subject_count<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> usize {
    entries.into_iter().map(Entry::person).collect::<BTreeSet<_>>().len()
}

/// A number for each item's subject, counted from 0.
pub fn subject_numbers<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Vec<usize> {
    let mut numbers = BTreeMap::new();
    let number = |entry: &'a Entry| {
        let next = numbers.len();
        *numbers.entry(entry.person()).or_insert(next)
    };
    entries.into_iter().map(number).collect()
}
