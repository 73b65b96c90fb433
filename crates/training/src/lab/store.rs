//! Runs on disk, one JSON file to each, so that two windows never write the same file.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::{
    examples::Evidence,
    mel_image,
    run::{Run, Scores},
};
use crate::{dsp::spectrogram::Grid, files, text};

const VERSION: u64 = 1;
/// Below the folder of runs.
const REMOVED: &str = "removed";

/// A run with its name and origin.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    version: u64,
    pub number: usize,
    /// The local date and time.
    pub made: String,
    /// The version of Auscult that made it.
    pub by: String,
    /// The folders or manifests of its data.
    pub data: Vec<String>,
    pub run: Run,
}

impl Record {
    pub fn new(number: usize, data: &[PathBuf], run: Run) -> Self {
        Self {
            version: VERSION,
            number,
            made: jiff::Zoned::now().strftime("%Y-%m-%d %H:%M").to_string(),
            by: env!("CARGO_PKG_VERSION").into(),
            data: data.iter().map(|path| path.to_string_lossy().into()).collect(),
            run,
        }
    }

    pub fn title(&self) -> String {
        format!("Run {}", self.number)
    }

    /// A run of the window has only one.
    pub fn folder(&self) -> PathBuf {
        self.data.first().map(PathBuf::from).unwrap_or_default()
    }

    pub fn data_name(&self) -> String {
        text::joined(self.data.iter().map(|path| files::name_of(Path::new(path))), " + ")
    }

    pub fn save(&self, file: &Path) -> Result<()> {
        files::make_folder_of(file)?;
        files::replace(file, &serde_json::to_vec(self)?)
    }

    fn read(file: &Path) -> Result<Self> {
        let value: serde_json::Value = serde_json::from_str(&text::read(file)?).context("it is damaged")?;
        if value["version"].as_u64().is_some_and(|version| version > VERSION) {
            bail!("it is from a newer Auscult");
        }
        let record: Self = serde_json::from_value(value).context("it is damaged")?;
        ensure!(record.version == VERSION && is_consistent(&record.run), "it is damaged");
        Ok(record)
    }
}

/// Whether its parts agree in size, so that no index can fail.
fn is_consistent(run: &Run) -> bool {
    let classes = run.classes.len();
    let is_square = |scores: &Scores| {
        let rows = &scores.confusion.0;
        scores.aucs.len() == classes && rows.len() == classes && rows.iter().all(|row| row.len() == classes)
    };
    let is_image = |grid: &Grid| grid.rows == mel_image::ROWS && grid.values.len() == grid.rows * mel_image::COLUMNS;
    let can_be_drawn = |evidence: &Evidence| match evidence {
        Evidence::Occlusion { image, losses } => is_image(image) && is_image(losses),
        Evidence::Shapley { .. } | Evidence::Marks { .. } => true,
    };
    classes >= 2
        && run.setup.check().is_ok()
        && is_square(&run.scores)
        && run.as_published.as_ref().is_none_or(is_square)
        && run.calls.iter().all(|call| call.truth < classes && call.probabilities.len() == classes)
        && run.examples.iter().all(|example| example.class < classes && example.time.length() > 0.0)
        && run.examples.iter().all(|example| can_be_drawn(&example.evidence))
}

/// A name in `folder` that no other window will choose.
pub fn new_file(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("run-{number:03}-{:08x}.json", fastrand::u32(..)))
}

/// The highest number among the names in `folder`, or 0.
pub fn last_number(folder: &Path) -> usize {
    let number_of = |file: PathBuf| files::name_of(&file).strip_prefix("run-")?.split('-').next()?.parse::<u32>().ok();
    files_in(folder).filter_map(number_of).max().unwrap_or(0) as usize
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    paths.filter(|path| files::extension_of(path) == "json")
}

/// What a folder of runs holds.
#[derive(Default)]
pub struct Stored {
    /// In the order of their numbers.
    pub records: Vec<(PathBuf, Record)>,
    /// A sentence for each file that cannot be read. Such a file is left as it is.
    pub problems: Vec<String>,
}

pub fn read_all(folder: &Path) -> Stored {
    let mut stored = Stored::default();
    for file in files_in(folder) {
        match Record::read(&file) {
            Ok(record) => stored.records.push((file, record)),
            Err(error) => stored.problems.push(format!("The run in {} is not shown: {error}.", file.display())),
        }
    }
    stored.records.sort_by(|(file, a), (other_file, b)| (a.number, file).cmp(&(b.number, other_file)));
    stored
}

fn place_when_removed(file: &Path) -> PathBuf {
    file.with_file_name(REMOVED).join(files::name_of(file))
}

/// Moves the file aside. Nothing is deleted.
pub fn remove(file: &Path) -> Result<()> {
    rename(file, &place_when_removed(file))
}

pub fn restore(file: &Path) -> Result<()> {
    rename(&place_when_removed(file), file)
}

/// A file that is not there was never saved, or has been moved by another window.
fn rename(from: &Path, to: &Path) -> Result<()> {
    if !from.exists() {
        return Ok(());
    }
    files::make_folder_of(to)?;
    fs::rename(from, to).with_context(|| format!("cannot move {}", from.display()))
}
