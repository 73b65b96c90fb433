//! What several annotators say of one recording, and which of it counts.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use super::{
    author::Author,
    document::Status,
    store::{Address, Opened, Store},
};
use crate::audio::Reading;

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

/// Reads everyone's labels for any number of recordings. It lists the annotators of each folder once.
pub struct Annotators {
    spare_folder: PathBuf,
    by_folder: HashMap<PathBuf, Vec<Author>>,
}

impl Annotators {
    pub fn new(spare_folder: &Path) -> Self {
        Self { spare_folder: spare_folder.to_owned(), by_folder: HashMap::new() }
    }

    /// The labels of all who have a file for `recording`, even one that cannot be read.
    pub fn opinions(&mut self, recording: &Path) -> Vec<Opinion> {
        let folder = recording.parent().unwrap_or(Path::new(""));
        let authors =
            self.by_folder.entry(folder.to_owned()).or_insert_with(|| Author::all_in(&[folder, &self.spare_folder]));
        let opinion = |author: &Author| Opinion {
            author: author.clone(),
            labels: Store::open_at(Address::new(recording, author, Some(&self.spare_folder))),
        };
        let has_a_file = |opinion: &Opinion| !opinion.labels.versions.is_empty() || !opinion.labels.notices.is_empty();
        authors.iter().map(opinion).filter(has_a_file).collect()
    }

    /// The agreed version, or else that of the annotators. `None` while their labels differ.
    pub fn settled(&mut self, recording: &Path) -> Option<Opened> {
        let mut opinions = self.opinions(recording);
        if let Some(agreed) = opinions.iter().position(|opinion| opinion.labels.are_agreed()) {
            return Some(opinions.swap_remove(agreed).labels);
        }
        opinions
            .retain(|opinion| opinion.author != Author::Agreed || opinion.labels.document.status == Status::Flagged);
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
        Some(best.unwrap_or_else(|| Store::open(recording, Some(&self.spare_folder))))
    }

    /// The labels of `annotator`, or without one the settled labels.
    pub fn labels_of(&mut self, recording: &Path, annotator: Option<&Author>) -> Option<Opened> {
        match annotator {
            Some(author) => Some(Store::open_at(Address::new(recording, author, Some(&self.spare_folder)))),
            None => self.settled(recording),
        }
    }
}

/// What anyone has said of a file that states no rate, or that can be read in two ways. It names no channel.
pub fn reading(recording: &Path) -> Reading {
    let authors = Author::all_in(&[recording.parent().unwrap_or(Path::new(""))]);
    let said =
        authors.iter().rev().map(|author| Store::open_at(Address::new(recording, author, None)).document.reading());
    Reading { channel: None, ..said.fold(Reading::default(), Reading::or) }
}
