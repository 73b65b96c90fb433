//! The files in which one person's labels for one recording may lie.

use std::path::{Path, PathBuf};

use super::{SUFFIX, copies};
use crate::{files, labels::author::Author};

const CONFLICT: &str = ".conflict-";
const MOST_CONFLICTS: usize = 9;
/// For one recording. A new one is needed only when the one in use can no longer be written.
const MOST_SPARES: usize = 50;
/// A spare's name starts with this many characters of the recording's.
const SPARE_NAME_LENGTH: usize = 40;

/// Whose labels, for which recording.
#[derive(Clone)]
pub struct Address {
    pub recording: PathBuf,
    pub author: Author,
    /// Takes the labels that cannot go beside the recording.
    pub spare_folder: Option<PathBuf>,
}

impl Address {
    pub fn new(recording: &Path, author: &Author, spare_folder: Option<&Path>) -> Self {
        Self { recording: recording.to_owned(), author: author.clone(), spare_folder: spare_folder.map(Path::to_owned) }
    }

    fn with_ending(&self, ending: &str) -> PathBuf {
        let mut name = self.recording.file_name().unwrap_or_default().to_owned();
        name.push(ending);
        self.author.folder_in(self.recording.parent().unwrap_or(Path::new(""))).join(name)
    }

    /// Where they belong.
    pub(super) fn home(&self) -> PathBuf {
        self.with_ending(SUFFIX)
    }

    /// For a version that must not replace the one at home. They lie next to it, so that they move with the folder.
    pub(super) fn conflicts(&self) -> Vec<PathBuf> {
        (1..=MOST_CONFLICTS).map(|number| self.with_ending(&format!("{CONFLICT}{number}{SUFFIX}"))).collect()
    }

    pub(super) fn spares(&self) -> Vec<PathBuf> {
        let Some(folder) = &self.spare_folder else { return Vec::new() };
        let folder = self.author.folder_in(folder);
        let start = spare_name_start(&self.recording);
        (1..=MOST_SPARES).map(|number| folder.join(format!("{start}{number}{SUFFIX}"))).collect()
    }

    pub(super) fn existing(&self) -> Vec<PathBuf> {
        let mut places = vec![self.home()];
        places.extend(self.conflicts());
        places.extend(copies::of(&self.home()));
        if self.spare_folder.as_ref().is_some_and(|folder| self.author.folder_in(folder).exists()) {
            places.extend(self.spares());
        }
        places.retain(|place| place.exists());
        places
    }
}

/// All of a spare's name before its number.
pub(super) fn spare_name_start(recording: &Path) -> String {
    let full = recording.canonicalize().unwrap_or_else(|_| recording.to_owned());
    let name: String = files::name_of(&full).chars().take(SPARE_NAME_LENGTH).collect();
    format!("{name}-{:08x}-", crc32fast::hash(full.as_os_str().as_encoded_bytes()))
}

/// The name of the recording that a file at home, or in conflict, was saved for.
pub(super) fn recording_named_by(file_name: &str) -> Option<&str> {
    let name = file_name.strip_suffix(SUFFIX)?;
    match name.rsplit_once(CONFLICT) {
        Some((recording, number)) if number.parse::<usize>().is_ok() => Some(recording),
        _ => Some(name),
    }
}
