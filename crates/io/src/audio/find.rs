//! Turns files and folders into a list of recordings.

use std::{
    cmp::Ordering,
    collections::{BTreeMap, HashSet},
    path::{Path, PathBuf},
};

use walkdir::{DirEntry, WalkDir};

use super::numbers;
use crate::{files, text};

/// What lies beside recordings in their thousands, and is not worth opening in search of audio.
const NEVER_AUDIO: [&str; 8] = ["tsv", "csv", "txt", "json", "hea", "mat", "dat", "textgrid"];
/// The ending of Auscult's own label files, whose being left out is no news.
pub const LABELS_SUFFIX: &str = ".auscult.json";
pub const PROJECT_FILE: &str = "auscult-project.toml";

/// A recording, or a place that could not be searched.
pub struct Found {
    pub path: PathBuf,
    pub problem: Option<String>,
}

/// What was found in some files and folders.
#[derive(Default)]
pub struct Scan {
    pub found: Vec<Found>,
    /// How many files in the folders are no recordings, by extension.
    left_out: BTreeMap<String, usize>,
}

impl Scan {
    /// Files stay in the order given; each folder is searched in depth, in natural name order.
    pub fn of(paths: &[PathBuf]) -> Self {
        let mut scan = Self::default();
        for path in paths {
            if path.is_dir() {
                scan.search(path);
            } else {
                scan.found.push(Found { path: path.clone(), problem: None });
            }
        }
        scan
    }

    /// A sentence that counts the files that were left out, if any were.
    pub fn left_out(&self) -> Option<String> {
        const MOST_KINDS: usize = 6;
        let total: usize = self.left_out.values().sum();
        if total == 0 {
            return None;
        }
        let mut kinds: Vec<(&String, &usize)> = self.left_out.iter().collect();
        kinds.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let mut parts = Vec::new();
        for (extension, count) in kinds.iter().take(MOST_KINDS) {
            parts.push(if extension.is_empty() {
                format!("{count} with no extension")
            } else {
                format!("{count} .{extension}")
            });
        }
        if kinds.len() > MOST_KINDS {
            parts.push("and others".into());
        }
        Some(format!("Left out {} in which no recording was found: {}.", text::count(total, "file"), parts.join(", ")))
    }

    fn search(&mut self, folder: &Path) {
        let found_before = self.found.len();
        let mut others = Vec::new();
        let walk = WalkDir::new(folder).follow_links(true).sort_by(by_natural_name);
        for entry in walk.into_iter().filter_entry(is_visible) {
            match entry {
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if is_recording(entry.path()) => {
                    self.found.push(Found { path: entry.into_path(), problem: None })
                }
                Ok(entry) => others.push(entry.into_path()),
                Err(error) => {
                    let problem = match error.io_error() {
                        Some(error) => files::cause(error),
                        None => "this link loops back to a folder above it".into(),
                    };
                    self.found.push(Found { path: error.path().unwrap_or(folder).to_owned(), problem: Some(problem) });
                }
            }
        }
        let headers = self.found[found_before..].iter().filter(|found| files::extension_of(&found.path) == "hea");
        let read_by_header: HashSet<PathBuf> = headers.flat_map(|header| numbers::signal_files(&header.path)).collect();
        for path in others {
            if !read_by_header.contains(&path)
                && !files::name_of(&path).ends_with(LABELS_SUFFIX)
                && !path.ends_with(PROJECT_FILE)
            {
                *self.left_out.entry(files::extension_of(&path)).or_default() += 1;
            }
        }
        if self.found.len() == found_before {
            let problem = Some("there are no recordings in this folder".into());
            self.found.push(Found { path: folder.to_owned(), problem });
        }
    }
}

pub fn recordings(paths: &[PathBuf]) -> Vec<Found> {
    Scan::of(paths).found
}

fn by_natural_name(a: &DirEntry, b: &DirEntry) -> Ordering {
    natord::compare(&a.file_name().to_string_lossy(), &b.file_name().to_string_lossy())
}

/// The folder that was asked for counts, even if it is hidden.
fn is_visible(entry: &DirEntry) -> bool {
    entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Whether a file that turned up in a folder is a recording.
pub fn is_recording(path: &Path) -> bool {
    let extension = files::extension_of(path);
    let is_audio = files::AUDIO_EXTENSIONS.contains(&extension.as_str())
        || (!NEVER_AUDIO.contains(&extension.as_str()) && files::holds_audio(path));
    is_audio || (!accompanies_audio(path) && numbers::is_recording(path))
}

/// A table with a recording's name holds its labels, or a copy of it.
fn accompanies_audio(path: &Path) -> bool {
    ["wav", "flac", "WAV"].iter().any(|extension| path.with_extension(extension).is_file())
}
