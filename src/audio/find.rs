//! Turns files and folders into a list of recordings.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::files;

/// What lies beside recordings in their thousands, and is not worth opening.
const NEVER_AUDIO: [&str; 8] = ["tsv", "csv", "txt", "json", "hea", "mat", "dat", "textgrid"];

/// A recording, or a place that could not be searched.
pub struct Found {
    pub path: PathBuf,
    pub problem: Option<String>,
}

/// Files stay in the order given; each folder is searched in depth, in natural name order.
pub fn recordings(paths: &[PathBuf]) -> Vec<Found> {
    let expand =
        |path: &PathBuf| if path.is_dir() { search(path) } else { vec![Found { path: path.clone(), problem: None }] };
    paths.iter().flat_map(expand).collect()
}

fn search(folder: &Path) -> Vec<Found> {
    let by_name = |a: &DirEntry, b: &DirEntry| {
        natord::compare(&a.file_name().to_string_lossy(), &b.file_name().to_string_lossy())
    };
    let is_visible = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let examine = |entry: walkdir::Result<DirEntry>| match entry {
        Ok(entry) => (entry.file_type().is_file() && is_audio(entry.path()))
            .then(|| Found { path: entry.into_path(), problem: None }),
        Err(error) => Some(Found {
            path: error.path().unwrap_or(folder).to_owned(),
            problem: Some(error.io_error().map_or("this link loops back to a folder above it".into(), files::cause)),
        }),
    };
    let mut found: Vec<Found> = WalkDir::new(folder)
        .follow_links(true)
        .sort_by(by_name)
        .into_iter()
        .filter_entry(is_visible)
        .filter_map(examine)
        .collect();
    if found.is_empty() {
        found.push(Found { path: folder.to_owned(), problem: Some("there are no recordings in this folder".into()) });
    }
    found
}

pub fn is_audio(path: &Path) -> bool {
    let extension = files::extension_of(path);
    files::AUDIO_EXTENSIONS.contains(&extension.as_str())
        || (!NEVER_AUDIO.contains(&extension.as_str()) && files::holds_audio(path))
}
