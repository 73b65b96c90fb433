//! Keeps a recording's labels on disk without ever replacing what it did not write or read itself.

mod copies;
mod identity;
mod places;
pub mod strays;
#[cfg(test)]
mod tests;
#[cfg(test)]
#[cfg(unix)]
mod tests_as_two_users;

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::SystemTime,
};

use anyhow::{Context, Result, bail, ensure};

pub use self::{
    identity::{identify, mismatch},
    places::Address,
};
use super::{
    author::Author,
    document::{Document, Status},
    formats::json::{self, Away},
};
use crate::{
    audio::find,
    files::{self, Sharing},
    text,
};

pub const SUFFIX: &str = find::LABELS_SUFFIX;
/// In the spare folder, for the versions that lost a conflict.
const NOT_CHOSEN: &str = "not chosen";

/// Where the labels without a name belong.
pub fn beside(recording: &Path) -> PathBuf {
    Address::new(recording, &Author::Unnamed, None).home()
}

/// A CirCor TSV with the recording's name.
pub fn table_beside(recording: &Path) -> Option<PathBuf> {
    ["tsv", "TSV"].map(|extension| recording.with_extension(extension)).into_iter().find(|table| table.is_file())
}

/// One file of labels, as it was read.
#[derive(Clone)]
pub struct Version {
    pub file: PathBuf,
    pub document: Document,
    pub saved: Option<SystemTime>,
    checksum: u32,
    away: Away,
}

impl Version {
    fn read(file: &Path) -> Result<Self> {
        let bytes = text::read_bytes(file)?;
        let (document, away) = json::read_stored(&text::decode(&bytes)?)?;
        let saved = fs::metadata(file).and_then(|file| file.modified()).ok();
        Ok(Self { file: file.to_owned(), document, saved, checksum: crc32fast::hash(&bytes), away })
    }

    /// Whether it holds all the work of `other`.
    fn follows_from(&self, other: &Self) -> bool {
        self.away.replaces.contains(&other.checksum)
    }
}

/// Where one person's labels for one recording are saved.
pub struct Store {
    address: Address,
    /// The file that the document was read from, or last saved to.
    file: Option<PathBuf>,
    /// The checksums of that document as a file: as it is there, and as it would be at home.
    latest: Vec<u32>,
    /// The checksums of other files whose work it carries on.
    replaces: Vec<u32>,
}

/// A recording's labels as they were found, and what the user should be told about them.
pub struct Opened {
    pub document: Document,
    pub store: Store,
    /// Each that holds work which the others lack, newest first. The first is `document`.
    pub versions: Vec<Version>,
    pub notices: Vec<String>,
}

impl Opened {
    pub fn has_conflict(&self) -> bool {
        self.versions.len() > 1
    }

    /// Whether a reviewer has saved them as the agreed version.
    pub fn are_agreed(&self) -> bool {
        self.store.address.author == Author::Agreed && self.document.status == Status::Done
    }

    /// Moves labels that had to go elsewhere back beside the recording, if that has become possible.
    pub fn brought_home(mut self) -> Self {
        let is_away = self.store.whereabouts().is_some();
        if is_away
            && !self.has_conflict()
            && self.store.save_at_home(&json::write(&self.document), &self.document).is_ok()
        {
            return Store::open_at(self.store.address);
        }
        self
    }
}

/// Why a file was not written.
enum Obstacle {
    /// It holds what this store has never seen.
    Theirs,
    Failed(io::Error),
}

impl Store {
    fn unread(address: Address) -> Self {
        Self { address, file: None, latest: Vec::new(), replaces: Vec::new() }
    }

    /// The labels without a name.
    pub fn open(recording: &Path, spare_folder: Option<&Path>) -> Opened {
        Self::open_at(Address::new(recording, &Author::Unnamed, spare_folder))
    }

    /// Opens the newest labels that can be read.
    pub fn open_at(address: Address) -> Opened {
        let mut found = Vec::new();
        let mut notices = Vec::new();
        for place in address.existing() {
            match Version::read(&place) {
                Ok(version) => found.push(version),
                Err(error) => {
                    notices.push(format!("{} cannot be used: {error:#}. It is left as it is.", place.display()))
                }
            }
        }
        // Of two with the same time, the one further from home was written later.
        found.sort_by_key(|version| version.saved);
        let mut versions: Vec<Version> = Vec::new();
        for version in found.iter().rev() {
            let is_repeat = versions.iter().any(|newer| newer.document == version.document);
            if !is_repeat && !found.iter().any(|other| other.follows_from(version)) {
                versions.push(version.clone());
            }
        }

        let mut store = Self::unread(address);
        if let Some(newest) = versions.first() {
            let is_carried_on = |other: &&Version| newest.follows_from(other) || other.document == newest.document;
            store.replaces = found.iter().filter(is_carried_on).map(|other| other.checksum).collect();
            store.note_file(newest.file.clone(), newest.checksum, &newest.document);
        }
        if versions.len() == 1 {
            notices.extend(store.whereabouts());
        }
        let document = versions.first().map(|newest| newest.document.clone()).unwrap_or_default();
        Opened { document, store, versions, notices }
    }

    fn note_file(&mut self, file: PathBuf, checksum: u32, document: &Document) {
        self.latest = vec![checksum];
        // Another window may bring the same labels home meanwhile.
        if file != self.address.home() {
            self.latest.push(crc32fast::hash(json::write(document).as_bytes()));
        }
        self.file = Some(file);
    }

    /// The file that the document was read from, or last saved to.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    fn whereabouts(&self) -> Option<String> {
        let place = self.file().filter(|place| *place != self.address.home())?;
        Some(format!("Your labels are kept in {}.", place.display()))
    }

    /// The checksum of `place`, if it holds nothing that our document lacks.
    fn checksum_if_ours(&self, place: &Path) -> Option<u32> {
        let checksum = crc32fast::hash(&files::read_limited(place, text::LIMIT_MB).ok()?);
        (self.latest.contains(&checksum) || self.replaces.contains(&checksum)).then_some(checksum)
    }

    /// The lock keeps another process from writing between the look and the write.
    fn write(&mut self, place: &Path, contents: &str, document: &Document) -> Result<(), Obstacle> {
        let folder = place.parent().unwrap_or(Path::new(""));
        files::make_folder_if_writable(folder).map_err(Obstacle::Failed)?;
        let sharing = self.share(folder);
        let _lock = files::lock_folder(folder).map_err(Obstacle::Failed)?;
        if place.exists() && self.checksum_if_ours(place).is_none() {
            return Err(Obstacle::Theirs);
        }
        files::write_shared(place, contents.as_bytes(), sharing).map_err(Obstacle::Failed)?;
        self.note_file(place.to_owned(), crc32fast::hash(contents.as_bytes()), document);
        Ok(())
    }

    /// Opens the annotators' folders to all who may write beside the recording, also where an older Auscult made them.
    /// Gives those who may read the labels.
    fn share(&self, folder: &Path) -> Sharing {
        let recordings = self.address.recording.parent().unwrap_or(Path::new(""));
        if folder != self.address.author.folder_in(recordings) {
            return Sharing::default();
        }
        let sharing = Sharing::of(recordings);
        for made in folder.ancestors().take_while(|&made| made != recordings) {
            sharing.let_in(made);
        }
        sharing.among_readers_of(&self.address.recording)
    }

    /// A folder that was renamed or unplugged must not be made again.
    fn has_lost_its_folder(&self) -> bool {
        self.address.recording.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    }

    fn save_at_home(&mut self, contents: &str, document: &Document) -> Result<(), Obstacle> {
        if self.has_lost_its_folder() {
            return Err(Obstacle::Failed(io::ErrorKind::NotFound.into()));
        }
        let home = self.address.home();
        let mut outdated = Vec::new();
        for place in self.address.existing().into_iter().filter(|place| *place != home) {
            outdated.extend(self.checksum_if_ours(&place).map(|checksum| (place, checksum)));
        }
        self.write(&home, contents, document)?;
        self.replaces.clear();
        for (place, checksum) in outdated {
            // Only what Auscult itself made is removed outright.
            if !copies::of(&home).contains(&place) || files::keep_copy(&place).is_ok() {
                remove_unless_changed(&place, checksum);
            }
        }
        Ok(())
    }

    /// Gives a notice if the labels had to go somewhere new.
    pub fn save(&mut self, document: &Document) -> Result<Option<String>> {
        let contents = json::write(document);
        ensure!(
            contents.len() as u64 <= text::LIMIT_MB * files::BYTES_PER_MB,
            "the labels are larger than the limit of {} MB",
            text::LIMIT_MB
        );
        let home = self.address.home();
        let obstacle = match self.save_at_home(&contents, document) {
            Ok(()) => return Ok(None),
            Err(Obstacle::Theirs) => {
                format!("{} was changed by someone else or cannot be read, so it is left as it is", home.display())
            }
            Err(Obstacle::Failed(error)) => format!("{} cannot be written: {}", home.display(), files::cause(&error)),
        };
        let before = self.file.clone();
        if let Err(error) = self.save_away(document) {
            bail!("{obstacle}; nor can your data folder be written ({})", files::cause(&error));
        }
        Ok(self.whereabouts().filter(|_| self.file != before).map(|whereabouts| format!("{obstacle}. {whereabouts}")))
    }

    /// In the file that is in use, or else in the first new one that can be written.
    fn save_away(&mut self, document: &Document) -> io::Result<()> {
        let home = self.address.home();
        let in_use = self.file.clone().filter(|file| *file != home && !copies::of(&home).contains(file));
        let conflicts = if home.is_file() { self.address.conflicts() } else { Vec::new() };
        let new_places = conflicts.into_iter().chain(self.address.spares()).filter(|place| !place.exists());
        let mut last_error = io::Error::other("it has no room for more versions");
        for place in in_use.into_iter().chain(new_places) {
            let is_spare = self.address.spare_folder.as_ref().is_some_and(|folder| place.starts_with(folder));
            if !is_spare && self.has_lost_its_folder() {
                continue;
            }
            if self.file.as_ref() != Some(&place) {
                self.replaces.extend(&self.latest);
                self.replaces.sort_unstable();
                self.replaces.dedup();
            }
            let recording = std::path::absolute(&self.address.recording).unwrap_or_default().to_string_lossy().into();
            let away = Away { recording, replaces: self.replaces.clone() };
            match self.write(&place, &json::write_away(document, &away), document) {
                Ok(()) => return Ok(()),
                Err(Obstacle::Theirs) => {}
                Err(Obstacle::Failed(error)) => last_error = error,
            }
        }
        Err(last_error)
    }

    /// Ends a conflict among `versions`. The others are first copied to the spare folder, and that place is returned.
    pub fn keep(address: Address, versions: &[Version], kept: usize) -> Result<PathBuf> {
        let folder = address.spare_folder.as_ref().context("there is no data folder")?.join(NOT_CHOSEN);
        files::make_folder(&folder)?;
        for (_, other) in versions.iter().enumerate().filter(|&(index, _)| index != kept) {
            let name = format!("{} {:08x}.json", files::as_name(&files::name_of(&address.recording)), other.checksum);
            files::replace(&folder.join(name), json::write(&other.document).as_bytes())?;
        }
        let mut store = Self::unread(address);
        for version in versions {
            store.replaces.push(version.checksum);
            store.replaces.extend(&version.away.replaces);
        }
        store.save(&versions[kept].document)?;
        Ok(folder)
    }
}

/// A file that stays shows as a conflict at worst, which loses nothing.
fn remove_unless_changed(file: &Path, checksum: u32) {
    let Ok(_lock) = files::lock_folder(file.parent().unwrap_or(Path::new(""))) else { return };
    if files::read_limited(file, text::LIMIT_MB).is_ok_and(|bytes| crc32fast::hash(&bytes) == checksum) {
        fs::remove_file(file).ok();
    }
}
