//! Labels whose recording was renamed or moved. They are known again by its checksum.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use super::{Address, SUFFIX, Store, Version, identity, places, remove_unless_changed};
use crate::{files, labels::author::Author};

/// Reaches an annotator's folder within a subfolder.
const DEPTH: usize = 4;
/// Of the files and folders around the recordings, only so many are looked at.
const MOST_LOOKED_AT: usize = 100_000;

/// A label file without its recording.
#[derive(Clone)]
struct Stray {
    version: Version,
    author: Author,
    /// Where the recording was. A spare of format 1 to 3 does not say.
    former: Option<PathBuf>,
}

/// A recording, and labels that were made for the same audio.
#[derive(Clone)]
pub struct Link {
    pub recording: PathBuf,
    stray: Stray,
}

impl Link {
    pub fn file(&self) -> &Path {
        &self.stray.version.file
    }

    /// Moves the labels to the recording. If it has some already, the two are in conflict.
    pub fn make(&self, spare_folder: &Path) -> Result<()> {
        let version = Version::read(self.file()).with_context(|| format!("cannot read {}", self.file().display()))?;
        let mut store = Store::unread(Address::new(&self.recording, &self.stray.author, Some(spare_folder)));
        store.replaces = version.away.replaces;
        store.save(&version.document)?;
        if let (Some(file), Some(saved)) = (store.file(), version.saved) {
            // The time only orders the versions of a conflict.
            File::options().write(true).open(file).and_then(|file| file.set_modified(saved)).ok();
        }
        remove_unless_changed(&version.file, version.checksum);
        Ok(())
    }
}

/// The checksums of recordings, kept from one search to the next, because each costs a reading of the whole file.
#[derive(Default)]
pub struct Checksums(HashMap<PathBuf, (files::Stamp, String)>);

impl Checksums {
    fn of(&mut self, recording: &Path) -> Option<String> {
        let stamp = files::stamp(recording)?;
        if let Some((known, checksum)) = self.0.get(recording)
            && *known == stamp
        {
            return Some(checksum.clone());
        }
        let checksum = identity::checksum_of(recording).ok()?;
        self.0.insert(recording.to_owned(), (stamp, checksum.clone()));
        Some(checksum)
    }
}

/// Looks in and around the folders of `recordings`, in the `recent` folders, and in the spare folder.
pub fn find(recordings: &[PathBuf], recent: &[PathBuf], spare_folder: &Path, known: &mut Checksums) -> Vec<Link> {
    let mut strays: Vec<Stray> =
        label_files_near(recordings, recent, spare_folder).iter().filter_map(|file| beside_nothing(file)).collect();
    strays.extend(spares_of_nothing(recordings, spare_folder));
    strays.retain(|stray| stray.version.document.audio.as_ref().is_some_and(|audio| !audio.checksum.is_empty()));
    if strays.is_empty() {
        return Vec::new();
    }
    // Oldest first, so that a later version of the same labels replaces an earlier one.
    strays.sort_by_key(|stray| stray.version.saved);
    let checksums: Vec<Option<String>> = recordings.iter().map(|path| known.of(path)).collect();
    let link = |stray: Stray| {
        let wanted = &stray.version.document.audio.as_ref()?.checksum;
        let same_audio = recordings.iter().zip(&checksums).filter(|(_, checksum)| checksum.as_ref() == Some(wanted));
        let versions_of = |path: &Path| Store::open_at(Address::new(path, &stray.author, Some(spare_folder))).versions;
        let former_name = stray.former.as_deref().and_then(Path::file_name);
        let (recording, _) =
            same_audio.min_by_key(|(path, _)| (versions_of(path).len(), path.file_name() != former_name))?;
        let is_there = versions_of(recording).iter().any(|version| version.document == stray.version.document);
        (!is_there).then(|| Link { recording: recording.clone(), stray })
    };
    strays.into_iter().filter_map(link).collect()
}

fn label_files_near(recordings: &[PathBuf], recent: &[PathBuf], spare_folder: &Path) -> BTreeSet<PathBuf> {
    // The nearest folders come first, in case the limit is reached.
    let above = |levels: usize| recordings.iter().filter_map(move |path| path.ancestors().nth(levels));
    let recent = recent.iter().filter_map(|path| if path.is_dir() { Some(path.as_path()) } else { path.parent() });
    let mut roots: Vec<&Path> = Vec::new();
    let mut is_root = HashSet::new();
    // Neither a whole disk, nor all users' files or all temporary ones.
    let around = above(2).chain(recent).filter(|folder| folder.ancestors().count() > 2);
    for folder in above(1).chain(around) {
        if is_root.insert(folder) {
            roots.push(folder);
        }
    }
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        entry.depth() == 0 || !(is_hidden || is_root.contains(entry.path()) || entry.path() == spare_folder)
    };
    let entries = roots.iter().flat_map(|root| WalkDir::new(root).max_depth(DEPTH).into_iter().filter_entry(is_wanted));
    entries
        .take(MOST_LOOKED_AT)
        .flatten()
        .map(walkdir::DirEntry::into_path)
        .filter(|path| is_label_file(path))
        .collect()
}

fn is_label_file(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().ends_with(SUFFIX.as_bytes())
}

fn beside_nothing(file: &Path) -> Option<Stray> {
    let (author, folder) = Author::of_folder(file.parent()?);
    let former = folder.join(places::recording_named_by(file.file_name()?.to_str()?)?);
    if former.exists() {
        return None;
    }
    Some(Stray { version: Version::read(file).ok()?, author, former: Some(former) })
}

fn spares_of_nothing(recordings: &[PathBuf], spare_folder: &Path) -> Vec<Stray> {
    let found = WalkDir::new(spare_folder).into_iter().flatten().map(walkdir::DirEntry::into_path);
    let spares: Vec<PathBuf> = found.filter(|path| is_label_file(path)).collect();
    if spares.is_empty() {
        return Vec::new();
    }
    let in_use: HashSet<String> = recordings.iter().map(|path| places::spare_name_start(path)).collect();
    let stray = |file: &PathBuf| {
        let name = files::name_of(file);
        if in_use.contains(name.trim_end_matches(SUFFIX).trim_end_matches(|digit: char| digit.is_ascii_digit())) {
            return None;
        }
        let version = Version::read(file).ok()?;
        let former = Some(PathBuf::from(&version.away.recording)).filter(|path| !path.as_os_str().is_empty());
        if former.as_ref().is_some_and(|path| path.exists()) {
            return None;
        }
        Some(Stray { version, author: Author::of_folder(file.parent()?).0, former })
    };
    spares.iter().filter_map(stray).collect()
}
