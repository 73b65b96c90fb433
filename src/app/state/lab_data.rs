//! The data set that the Lab works on.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::{
    files,
    places::Places,
    text,
    training::{
        dataset::{self, Item, Listing, Loaded},
        progress::Progress,
    },
};

/// A data set that has been read.
pub struct Data {
    pub name: String,
    pub items: Vec<Item>,
    /// What was assumed, left out or unreadable.
    pub notes: Vec<String>,
    pub folder: PathBuf,
}

impl Data {
    pub fn read(folder: &Path, places: &Places, progress: &Progress) -> Result<Self> {
        // Runs outlive the working directory.
        let folder = std::path::absolute(folder)?;
        let Listing { entries, mut notes } = dataset::list(std::slice::from_ref(&folder), &places.spare_labels())?;
        let Loaded { items, failures } = dataset::load(entries, progress)?;
        if let Some((_, first)) = failures.first() {
            notes.push(format!("{} could not be read. The first: {first}.", text::count(failures.len(), "recording")));
        }
        Ok(Self { name: files::name_of(&folder), items, notes, folder })
    }
}
