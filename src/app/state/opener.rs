//! Reading a recording and its labels as the window is set to.

use std::{
    collections::HashMap,
    fmt,
    path::{Path, PathBuf},
};

use crate::{
    app::jobs::Same,
    audio,
    case::{Case, Source},
    files,
    heart::{
        model::{Model, OperatingPoint},
        review::listening::Listening,
    },
    labels::{
        author::Author,
        document::Document,
        store::{Address, Opened, Store},
        team,
    },
    reading::Reading,
    text::Ambiguity,
};

/// Labels that were changed in the window, by recording. They may be newer than their files.
pub type EditedLabels = HashMap<PathBuf, Document>;

/// Why a recording is not open.
#[derive(Clone, Debug, PartialEq)]
pub enum Unopened {
    NeedsRate,
    Ambiguous(Box<Ambiguity>),
    /// With the cause, which does not name the file.
    Unreadable(String),
}

impl From<audio::Error> for Unopened {
    fn from(error: audio::Error) -> Self {
        match error {
            audio::Error::NoRate => Self::NeedsRate,
            audio::Error::Ambiguous(ambiguity) => Self::Ambiguous(ambiguity),
            other => Self::Unreadable(other.to_string()),
        }
    }
}

impl fmt::Display for Unopened {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::NeedsRate => "the file does not state its sample rate; open it to give one",
            Self::Ambiguous(_) => "its numbers can be read in two ways; open it to choose",
            Self::Unreadable(cause) => cause,
        })
    }
}

/// The settings that a job needs to open a recording.
#[derive(Clone, PartialEq)]
pub struct Opener {
    pub model: Same<Model>,
    pub point: OperatingPoint,
    pub listening: Listening,
    pub author: Author,
    pub spare_labels: PathBuf,
}

impl Opener {
    pub fn address(&self, path: &Path) -> Address {
        Address::new(path, &self.author, Some(&self.spare_labels))
    }

    pub fn saved(&self, path: &Path) -> Opened {
        let mut labels = Store::open_at(self.address(path));
        // How to read the file is a fact of it, and no opinion.
        if labels.versions.is_empty() && !files::AUDIO_EXTENSIONS.contains(&files::extension_of(path).as_str()) {
            let said = team::reading(path);
            labels.document.sampling = said.sampling;
            labels.document.decimal_mark = said.decimal;
        }
        labels
    }

    /// As edited, or else as saved.
    pub fn document(&self, path: &Path, edited: &EditedLabels) -> Document {
        match edited.get(path) {
            Some(document) => document.clone(),
            None => self.saved(path).document,
        }
    }

    pub fn case(&self, path: &Path, document: &Document) -> Result<Case, Unopened> {
        let source = Source::read(path, Reading::default(), document, &self.model)?;
        Ok(Case::new(source, document.marks.as_deref(), self.listening, &self.model, self.point))
    }
}
