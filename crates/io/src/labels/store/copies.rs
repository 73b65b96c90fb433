//! The copies that a synchronising service makes of a label file when two computers have changed it.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Arc, LazyLock, Mutex, PoisonError},
    time::{Duration, Instant, SystemTime},
};

use super::{SUFFIX, places};
use crate::{files, labels::author::Author};

/// The coarsest file systems note the time of a folder's change to this.
const TIME_STEP: Duration = Duration::from_secs(2);

/// The files in a folder that may be copies.
#[derive(Clone)]
struct Listing {
    names: Arc<[String]>,
    /// The folder's time of change, and when it was first seen to be that. A server's clock may differ from ours.
    changed: SystemTime,
    seen: Instant,
    /// Until a step of time has passed, another file could come and leave the folder's time as it is.
    is_final: bool,
}

/// Each of a folder's recordings asks, and there may be thousands.
static LISTINGS: LazyLock<Mutex<HashMap<PathBuf, Listing>>> = LazyLock::new(Mutex::default);

/// Those that lie beside `home`.
pub(super) fn of(home: &Path) -> Vec<PathBuf> {
    let folder = home.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let original = files::name_of(home);
    let candidates = candidates_in(folder);
    let copies = candidates.iter().filter(|name| is_copy(name, &original));
    copies.map(|name| home.with_file_name(name)).filter(|copy| !belongs_to_a_copied_recording(copy)).collect()
}

fn candidates_in(folder: &Path) -> Arc<[String]> {
    let Ok(changed) = folder.metadata().and_then(|folder| folder.modified()) else { return Arc::default() };
    let listings = || LISTINGS.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = listings().get(folder).filter(|listing| listing.changed == changed).cloned();
    if let Some(listing) = earlier.as_ref().filter(|listing| listing.is_final) {
        return listing.names.clone();
    }
    let seen = earlier.map_or_else(Instant::now, |listing| listing.seen);
    let is_final = seen.elapsed() > TIME_STEP || changed.elapsed().is_ok_and(|age| age > TIME_STEP);
    let all =
        folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let mut names: Vec<String> = all.filter(|name| may_be_copy(name)).collect();
    names.sort();
    let names: Arc<[String]> = names.into();
    listings().insert(folder.to_owned(), Listing { names: names.clone(), changed, seen, is_final });
    names
}

/// It passes over the ordinary label files and those that were set aside, which may be thousands.
fn may_be_copy(name: &str) -> bool {
    let is_set_aside = files::extension_of(Path::new(name)) == files::COPY_EXTENSION;
    name.contains(".auscult") && !is_set_aside && (!name.ends_with(SUFFIX) || speaks_of_conflict(name))
}

/// In the languages whose word has this root.
fn speaks_of_conflict(words: &str) -> bool {
    let words = words.to_lowercase();
    words.contains("confli") || words.contains("konfli")
}

/// Services add to the name before its last extension. Some add before its first, or at its end.
fn is_copy(name: &str, original: &str) -> bool {
    let added_at = |at: usize| name.strip_prefix(&original[..at])?.strip_suffix(&original[at..]);
    let is_own = places::recording_named_by(name) == places::recording_named_by(original);
    if is_own || !may_be_copy(name) {
        return false;
    }
    // Such as " (1)", " 2" or "-LAPTOP".
    let is_a_services = |added: &str| {
        speaks_of_conflict(added)
            || added.starts_with(['-', '['])
            || added.starts_with(" (")
            || added.trim().parse::<u32>().is_ok()
    };
    let starts_apart = |added: &str| added.starts_with([' ', '.', '(', '[']) && speaks_of_conflict(added);
    let mut places = original.match_indices('.').map(|(at, _)| at).chain([original.len()]);
    original.rfind('.').and_then(added_at).is_some_and(is_a_services)
        || places.any(|at| added_at(at).is_some_and(starts_apart))
}

/// `a (conflicted copy).wav.auscult.json` may be the labels of a recording with that name.
fn belongs_to_a_copied_recording(copy: &Path) -> bool {
    let name = files::name_of(copy);
    let Some(recording) = places::recording_named_by(&name) else { return false };
    Author::of_folder(copy.parent().unwrap_or(Path::new(""))).1.join(recording).exists()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_are_known_by_the_names_that_services_give_them() {
        let copies = [
            "a.wav.auscult (Lab PC's conflicted copy 2026-03-01).json",
            "a.wav.auscult (in Konflikt stehende Kopie 2026-03-01).json",
            "a (conflicted copy 2026-03-01).wav.auscult.json",
            "a.wav.auscult.sync-conflict-20260301-101500-ABCDEFG.json",
            "a.wav.auscult_conflict-20260301-101500.json",
            "a.wav.auscult-LAPTOP-7.json",
            "a.wav.auscult (1).json",
            "a.wav.auscult 2.json",
            "a.wav.auscult.json.conflict1",
        ];
        for name in copies {
            assert!(is_copy(name, "a.wav.auscult.json"), "{name}");
        }
        let others = [
            "a.wav.auscult.json",
            "a.wav.conflict-1.auscult.json",
            "a.wav.auscult copy.json",
            "a.wav.auscult.json.1.bak",
            "a.wav.auscult (conflicted copy).json.1.bak",
            "a2.wav.auscult (conflicted copy).json",
            "a2 (conflicted copy).wav.auscult.json",
        ];
        for name in others {
            assert!(!is_copy(name, "a.wav.auscult.json"), "{name}");
        }
    }
}
