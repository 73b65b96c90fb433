//! What several annotators say of one recording, and which of it counts.

use std::path::Path;

use super::{
    author::Author,
    document::Status,
    store::{Address, Opened, Store},
};
use crate::audio::numbers::Sampling;

/// One person's labels.
pub struct Opinion {
    pub author: Author,
    pub labels: Opened,
}

impl Opinion {
    /// As they typed it.
    pub fn name(&self) -> String {
        match (&self.author, &self.labels.document.annotator) {
            (Author::Named(_), Some(signature)) => signature.name.clone(),
            _ => self.author.title(),
        }
    }
}

/// Of all who have a file for `recording`, even one that cannot be read.
pub fn opinions(recording: &Path, spare_folder: &Path) -> Vec<Opinion> {
    let authors = Author::all_in(&[recording.parent().unwrap_or(Path::new("")), spare_folder]);
    let opinion = |author: Author| Opinion {
        labels: Store::open_at(Address::new(recording, &author, Some(spare_folder))),
        author,
    };
    let has_a_file = |opinion: &Opinion| !opinion.labels.versions.is_empty() || !opinion.labels.notices.is_empty();
    authors.into_iter().map(opinion).filter(has_a_file).collect()
}

/// The agreed version, or else that of the annotators. `None` while their labels differ.
pub fn settled(recording: &Path, spare_folder: &Path) -> Option<Opened> {
    let mut opinions = opinions(recording, spare_folder);
    if let Some(agreed) = opinions.iter().position(|opinion| opinion.labels.are_agreed()) {
        return Some(opinions.swap_remove(agreed).labels);
    }
    opinions.retain(|opinion| opinion.author != Author::Agreed || opinion.labels.document.status == Status::Flagged);
    let mut labels: Vec<String> = opinions.iter().filter_map(|opinion| opinion.labels.document.answer()).collect();
    labels.dedup();
    if labels.len() > 1 {
        return None;
    }
    // One person's doubt holds for all. After that, the most finished work counts.
    let rank = |labels: &Opened| {
        let document = &labels.document;
        (document.status != Status::Flagged, document.label_text().is_none(), document.status != Status::Done)
    };
    let best = opinions.into_iter().map(|opinion| opinion.labels).min_by_key(rank);
    Some(best.unwrap_or_else(|| Store::open(recording, Some(spare_folder))))
}

/// The rate that anyone has given for a file that states none.
pub fn sampling(recording: &Path) -> Option<Sampling> {
    let authors = Author::all_in(&[recording.parent()?]);
    authors.iter().rev().find_map(|author| Store::open_at(Address::new(recording, author, None)).document.sampling)
}

/// Those of `annotator`, or without one the settled labels.
pub fn labels_of(recording: &Path, annotator: Option<&Author>, spare_folder: &Path) -> Option<Opened> {
    match annotator {
        Some(author) => Some(Store::open_at(Address::new(recording, author, Some(spare_folder)))),
        None => settled(recording, spare_folder),
    }
}
