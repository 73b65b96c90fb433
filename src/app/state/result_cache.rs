//! Results for the list of recordings, kept between runs. Losing this file costs only time.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::{
    audio::numbers::Sampling,
    files::{self, Stamp, stamp},
    heart::{
        analysis::Analysis,
        model::{Model, OperatingPoint},
        verdict::Verdict,
    },
    labels::document::Document,
    text::DecimalMark,
};

/// Counts changes to what is stored. A file of another layout is left alone.
const LAYOUT: u32 = 6;
const MOST_ENTRIES: usize = 100_000;
const LARGEST_FILE_MB: u64 = 100;

/// What the list shows of a recording's analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub verdict: Verdict,
    pub uncertainty: f32,
}

impl Summary {
    pub fn of(analysis: &Analysis) -> Self {
        Self { verdict: analysis.verdict.clone(), uncertainty: analysis.uncertainty() }
    }
}

/// Everything that a result depends on.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Key {
    file: Option<Stamp>,
    model_checksum: u32,
    point: OperatingPoint,
    channel: Option<usize>,
    sampling: Option<Sampling>,
    decimal_mark: Option<DecimalMark>,
    marks_checksum: u32,
}

impl Key {
    pub fn new(path: &Path, document: &Document, model: &Model, point: OperatingPoint) -> Self {
        Self {
            file: stamp(path),
            model_checksum: model.checksum,
            point,
            channel: document.channel,
            sampling: document.sampling,
            decimal_mark: document.decimal_mark,
            marks_checksum: crc32fast::hash(&serde_json::to_vec(&document.marks).unwrap_or_default()),
        }
    }
}

/// The file of results, which is read when it is first needed.
#[derive(Default)]
pub struct ResultCache {
    file: PathBuf,
    entries: Option<HashMap<PathBuf, (Key, Summary)>>,
    is_changed: bool,
}

impl ResultCache {
    pub fn new(folder: &Path) -> Self {
        // Another version of the program may analyse differently.
        Self { file: folder.join(format!("results-{LAYOUT}-{}.cache", env!("CARGO_PKG_VERSION"))), ..Self::default() }
    }

    fn entries(&mut self) -> &mut HashMap<PathBuf, (Key, Summary)> {
        self.entries.get_or_insert_with(|| {
            files::read_limited(&self.file, LARGEST_FILE_MB)
                .ok()
                .and_then(|bytes| postcard::from_bytes(&bytes).ok())
                .unwrap_or_default()
        })
    }

    pub fn get(&mut self, path: &Path, key: &Key) -> Option<Summary> {
        self.entries().get(path).filter(|(known, _)| known == key).map(|(_, summary)| summary.clone())
    }

    pub fn insert(&mut self, path: &Path, key: Key, summary: Summary) {
        if self.entries().len() >= MOST_ENTRIES {
            self.entries().clear();
        }
        if path.to_str().is_some() {
            self.entries().insert(path.to_owned(), (key, summary));
            self.is_changed = true;
        }
    }

    pub fn save(&mut self) -> Option<()> {
        if !self.is_changed {
            return None;
        }
        self.is_changed = false;
        let bytes = postcard::to_stdvec(self.entries()).ok()?;
        files::make_folder_of(&self.file).ok()?;
        files::write_atomically(&self.file, &bytes).ok()
    }
}
