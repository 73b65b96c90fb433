//! A student's answers to a test, and a class's as a table.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::test_file::{Sound, Test};
use crate::{files, places::Places, saving, text};

pub const EXTENSION: &str = "auscult-result";
const VERSION: u64 = saving::RESULT_VERSION;
/// Results are looked for this many folders deep.
const DEPTH: usize = 3;

/// One student's answers so far. It holds neither a score nor the right answers.
#[derive(Clone, Serialize, Deserialize)]
pub struct Attempt {
    version: u64,
    /// The test's id.
    test: String,
    title: String,
    pub name: String,
    /// The place of each answer among its question's choices.
    pub answers: Vec<usize>,
    /// The local date and time of the last answer.
    answered: String,
}

impl Attempt {
    pub fn file_in(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}-{}.{EXTENSION}", self.test, super::key_of(&self.name)))
    }

    /// Where this student left off, or else the start.
    pub fn resume(test: &Test, name: &str, folder: &Path) -> Result<Self> {
        let fresh = Self {
            version: VERSION,
            test: test.id.clone(),
            title: test.title.clone(),
            name: name.into(),
            answers: Vec::new(),
            answered: String::new(),
        };
        let file = fresh.file_in(folder);
        if !file.exists() {
            return Ok(fresh);
        }
        let stored = Self::read(&file)?;
        ensure!(stored.fits(test), "cannot read {}: it is damaged", file.display());
        Ok(stored)
    }

    fn read(file: &Path) -> Result<Self> {
        let read = || super::from_versioned_json(text::read(file)?.as_bytes(), VERSION);
        read().with_context(|| format!("cannot read {}", file.display()))
    }

    fn fits(&self, test: &Test) -> bool {
        let are_choices =
            self.answers.iter().zip(&test.questions).all(|(&answer, question)| answer < question.choices.len());
        self.test == test.id && self.answers.len() <= test.questions.len() && are_choices
    }

    pub fn answer(&mut self, choice: usize) {
        self.answers.push(choice);
        self.answered = jiff::Zoned::now().strftime("%Y-%m-%d %H:%M").to_string();
    }

    pub fn score(&self, test: &Test) -> usize {
        self.answers.iter().zip(&test.questions).filter(|&(&answer, question)| answer == question.right).count()
    }
}

/// A class's results.
pub struct Collected {
    pub csv: String,
    pub students: usize,
    /// A sentence for each file that was left out.
    pub notes: Vec<String>,
}

/// A row for each result of `test` in or below `folder`. The scores are counted here, against the test itself.
pub fn collect(test: &Test, folder: &Path, places: &Places) -> Result<Collected> {
    ensure!(folder.is_dir(), "{} is not a folder", folder.display());
    let found = walkdir::WalkDir::new(folder).max_depth(DEPTH).sort_by_file_name().into_iter().flatten();
    let mut attempts = Vec::new();
    let mut notes = Vec::new();
    let (set_aside, current): (Vec<PathBuf>, Vec<PathBuf>) =
        found.map(walkdir::DirEntry::into_path).partition(|path| files::extension_of(path) == files::COPY_EXTENSION);
    for file in current.into_iter().filter(|path| files::extension_of(path) == EXTENSION) {
        match Attempt::read(&file) {
            Ok(attempt) if attempt.fits(test) => attempts.push((file, attempt)),
            Ok(attempt) if attempt.test == test.id => {
                notes.push(format!("Left out {}: it is damaged.", file.display()))
            }
            Ok(attempt) => {
                notes.push(format!("Left out {}: it is of another test, \"{}\".", file.display(), attempt.title))
            }
            Err(error) => notes.push(format!("Left out a result: {error:#}.")),
        }
    }
    // One student may have saved over another's file. Of several copies, the last is the latest.
    for file in set_aside.into_iter().rev().filter(|path| files::name_of(path).contains(EXTENSION)) {
        let is_new = |attempt: &Attempt| {
            attempts.iter().all(|(_, other)| super::key_of(&other.name) != super::key_of(&attempt.name))
        };
        if let Some(attempt) = Attempt::read(&file).ok().filter(|attempt| attempt.fits(test) && is_new(attempt)) {
            attempts.push((file, attempt));
        }
    }
    ensure!(!attempts.is_empty(), "{} holds no result of \"{}\". {}", folder.display(), test.title, notes.join(" "));
    attempts.sort_by_key(|(_, attempt)| attempt.name.to_lowercase());

    let mut csv = text::csv_line(header(test, test.may_show_answers(places)));
    for (file, attempt) in &attempts {
        let mut row =
            [&files::name_of(file), &attempt.name, &attempt.answered].map(|words| text::guard(words)).to_vec();
        row.extend([attempt.score(test), attempt.answers.len(), test.questions.len()].map(|count| count.to_string()));
        for (place, question) in test.questions.iter().enumerate() {
            row.push(
                attempt.answers.get(place).map_or(String::new(), |&answer| text::guard(&question.choices[answer])),
            );
        }
        csv += &text::csv_line(row);
    }
    Ok(Collected { csv, students: attempts.len(), notes })
}

fn header(test: &Test, shows_answers: bool) -> Vec<String> {
    let mut header = ["file", "name", "last_answer", "right", "answered", "questions"].map(String::from).to_vec();
    for (question, number) in test.questions.iter().zip(1..) {
        let right = &question.choices[question.right];
        header.push(match &question.sound {
            _ if !shows_answers => number.to_string(),
            Sound::Simulated(_) => format!("{number}: {right}"),
            Sound::Recorded { file_name, .. } => format!("{number}: {right} ({file_name})"),
        });
    }
    header
}
