//! Why the user is asked for a file or folder, and what kind will do.

use std::{
    path::{Path, PathBuf},
    sync::LazyLock,
};

use super::lab_figures::LabFigure;
use crate::{
    audio::numbers,
    files,
    labels::formats::Format,
    report::figures::Panel,
    teach::{results, test_file},
};

static RECORDING_EXTENSIONS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&files::AUDIO_EXTENSIONS[..], &numbers::EXTENSIONS].concat());

/// What a file or folder is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    OpenFiles,
    OpenFolder,
    RecordingsFolder,
    Model,
    Report,
    ExamReport,
    Picture(Panel),
    Selection,
    BeatTable,
    ImportLabels,
    Reference,
    ReferenceFolder,
    ExportLabels(Format),
    /// Of the whole list.
    LabelFiles(Format),
    LabelTable,
    Dataset,
    LabFolder,
    FeatureTable,
    SaveModel,
    LabFigure(LabFigure),
    /// The Lab's runs as pages.
    HandIn,
    OpenTest,
    SaveResult,
    TestFolder,
    SaveTest,
    ResultsFolder,
    /// Asked for after the folder.
    ResultsTable,
}

/// The kind of path that a dialog is to give.
#[derive(Clone, PartialEq)]
pub enum Wanted {
    /// With one of these extensions; any if there are none.
    Files(&'static [&'static str]),
    Folder,
    /// A suggested name, and the extensions allowed.
    NewFile(String, Vec<&'static str>),
}

impl Purpose {
    pub fn title(self) -> String {
        match self {
            Self::OpenFiles => "Open recordings",
            Self::OpenFolder => "Open a folder",
            Self::RecordingsFolder => "Folder for new takes",
            Self::Model => "Model from a file",
            Self::Report => "Report for this recording",
            Self::ExamReport => "Report for this exam",
            Self::Picture(panel) => panel.title(),
            Self::Selection => "Export the selection as WAV",
            Self::BeatTable => "Export the beats as CSV",
            Self::ImportLabels => "Import labels",
            Self::Reference => "Load a reference annotation",
            Self::ReferenceFolder => "Compare with another folder",
            Self::ExportLabels(format) | Self::LabelFiles(format) => format.title(),
            Self::LabelTable => "Export the list as a table",
            Self::Dataset => "Export the list as a data set",
            Self::LabFolder => "Open a labelled folder",
            Self::FeatureTable => "Export features as CSV",
            Self::SaveModel => "Save as a model",
            Self::LabFigure(figure) => figure.title(),
            Self::HandIn => "Write runs as a PDF",
            Self::OpenTest => "Open a test",
            Self::SaveResult => "Save my result",
            Self::TestFolder => "Labelled folder for a test",
            Self::SaveTest => "Save the test",
            Self::ResultsFolder => "Collect results from a folder",
            Self::ResultsTable => "Save the table of results",
        }
        .into()
    }

    /// A new file is named after `stem`, which is that of what is saved, or after the `patient`.
    pub fn wants(self, stem: &str, patient: &str) -> Wanted {
        let new = |name: &str, extensions: &[&'static str]| {
            Wanted::NewFile(files::allowed_everywhere(&format!("{name}.{}", extensions[0])), extensions.into())
        };
        match self {
            Self::OpenFiles => Wanted::Files(&RECORDING_EXTENSIONS),
            Self::Model | Self::ImportLabels | Self::Reference => Wanted::Files(&[]),
            Self::OpenFolder | Self::RecordingsFolder | Self::ReferenceFolder | Self::Dataset | Self::LabFolder => {
                Wanted::Folder
            }
            Self::Report => new(&format!("{stem} report"), &["pdf", "png"]),
            Self::ExamReport => new(&format!("{patient} exam"), &["pdf", "png"]),
            Self::Picture(panel) => new(&format!("{stem} {}", panel.title().to_lowercase()), &["png", "pdf"]),
            Self::Selection => new(&format!("{stem} selection"), &["wav"]),
            Self::BeatTable => new(&format!("{stem} beats"), &["csv"]),
            // Praat pairs a sound with the TextGrid of its name.
            Self::ExportLabels(Format::Textgrid) => new(stem, &[Format::Textgrid.extension()]),
            Self::ExportLabels(format) => new(&format!("{stem} labels"), &[format.extension()]),
            Self::LabelTable => new("labels", &["csv"]),
            Self::FeatureTable => new("features", &["csv"]),
            Self::SaveModel => new("forest", &["model"]),
            Self::LabFigure(LabFigure::Page) => new(stem, LabFigure::Page.extensions()),
            Self::LabFigure(figure) => new(&format!("{stem} {}", figure.title().to_lowercase()), figure.extensions()),
            Self::OpenTest => Wanted::Files(&[test_file::EXTENSION]),
            Self::LabelFiles(_) | Self::TestFolder | Self::ResultsFolder => Wanted::Folder,
            Self::SaveResult => new(stem, &[results::EXTENSION]),
            Self::SaveTest => new(stem, &[test_file::EXTENSION]),
            Self::ResultsTable => new(&format!("{stem} results"), &["csv"]),
            Self::HandIn => new("lab runs", &["pdf", "png"]),
        }
    }
}

impl Wanted {
    /// Whether a file of this name will do.
    pub fn allows(&self, file: &Path) -> bool {
        let extension = files::extension_of(file);
        match self {
            Self::Files(extensions) => extensions.is_empty() || extensions.contains(&extension.as_str()),
            Self::NewFile(_, extensions) => extensions.iter().any(|allowed| allowed.eq_ignore_ascii_case(&extension)),
            Self::Folder => false,
        }
    }

    /// Adds the usual extension to the name of a new file that lacks an allowed one.
    pub fn completed(&self, path: &Path) -> PathBuf {
        match self {
            Self::NewFile(_, extensions) if !self.allows(path) => path.with_added_extension(extensions[0]),
            _ => path.to_owned(),
        }
    }
}
