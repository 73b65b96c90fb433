//! Whose labels they are, and the folder that this gives them.

use std::path::{Path, PathBuf};

use crate::{files, text};

/// Beside the recordings, with a folder in it for each annotator.
pub const FOLDER: &str = "auscult-annotators";
const AGREED: &str = "agreed";
/// Keeps a name apart from [`AGREED`], and from those that Windows reserves.
const BY: &str = "by ";

/// Each has their own labels for a recording.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Author {
    #[default]
    Unnamed,
    /// In lower case, and fit for a folder's name.
    Named(String),
    /// The version that a reviewer saves.
    Agreed,
}

impl Author {
    pub fn named(name: &str) -> Self {
        match files::as_name(&name.to_lowercase()).trim() {
            "" => Self::Unnamed,
            name => Self::Named(name.into()),
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Unnamed => "No name".into(),
            Self::Named(name) => text::capitalised(name),
            Self::Agreed => "Agreed".into(),
        }
    }

    /// Where their labels lie for the recordings in `folder`.
    pub fn folder_in(&self, folder: &Path) -> PathBuf {
        match self {
            Self::Unnamed => folder.to_owned(),
            Self::Named(name) => folder.join(FOLDER).join(format!("{BY}{name}")),
            Self::Agreed => folder.join(FOLDER).join(AGREED),
        }
    }

    /// The reverse of [`Self::folder_in`].
    pub fn of_folder(labels: &Path) -> (Self, &Path) {
        let name = files::name_of(labels);
        let recordings = labels.parent().filter(|parent| parent.ends_with(FOLDER)).and_then(Path::parent);
        match (recordings, name.strip_prefix(BY)) {
            (Some(recordings), Some(name)) => (Self::Named(name.into()), recordings),
            (Some(recordings), None) if name == AGREED => (Self::Agreed, recordings),
            _ => (Self::Unnamed, labels),
        }
    }

    /// All who may have labels in any of `folders`, in order.
    pub fn all_in(folders: &[&Path]) -> Vec<Self> {
        let inner = folders.iter().filter_map(|folder| folder.join(FOLDER).read_dir().ok()).flatten().flatten();
        let mut authors: Vec<Self> =
            inner.map(|entry| Self::of_folder(&entry.path()).0).chain([Self::Unnamed]).collect();
        authors.sort();
        authors.dedup();
        authors
    }
}
