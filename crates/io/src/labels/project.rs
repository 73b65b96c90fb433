//! A folder's project file: the labels that its annotators choose from, and how they are to work.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::LazyLock,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::Deserialize;

use super::code::Code;
use super::document::{Document, class_called};
use crate::{audio::find::PROJECT_FILE, files, heart::Class, text};

const VERSION: i64 = 1;
/// What holds without a file, and what a new file starts as.
const DEFAULT_TEXT: &str = include_str!("project.toml");
static DEFAULT: LazyLock<Project> =
    LazyLock::new(|| Project::parse(DEFAULT_TEXT).expect("the default project is valid"));
/// Of several meanings, the first here counts.
const BY_GRAVITY: [Class; 6] = {
    use Class::*;
    [Murmur, Extrasystole, ExtraSound, Abnormal, Artifact, Normal]
};

/// Red, green and blue, written as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Rgb(pub [u8; 3]);

impl TryFrom<String> for Rgb {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
        let value = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let [_, red, green, blue] =
            value.ok_or(format!("\"{text}\" is not a colour such as \"#d55e00\""))?.to_be_bytes();
        Ok(Self([red, green, blue]))
    }
}

/// A label for recordings or for regions.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Label {
    pub name: String,
    /// Such as `Alt+1`. Empty for none.
    #[serde(default)]
    pub key: String,
    #[serde(alias = "color")]
    pub colour: Option<Rgb>,
    means: Option<Class>,
}

impl Label {
    pub fn is_called(&self, name: &str) -> bool {
        let class = class_called(&self.name);
        self.name.to_lowercase() == name.to_lowercase() || (class.is_some() && class == class_called(name))
    }
}

/// What a project asks of blind mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Blinding {
    pub always: bool,
    pub hide_names: bool,
    pub shuffle: bool,
}

/// The file as it is written. What it leaves out stays as without one.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Declared {
    #[serde(rename = "version")]
    _version: Option<i64>,
    #[serde(default)]
    instructions: String,
    several_labels: Option<bool>,
    labels: Option<Vec<Label>>,
    regions: Option<Vec<Label>>,
    #[serde(default)]
    blind: Blinding,
}

/// How a folder is annotated.
#[derive(Clone, Debug, PartialEq)]
pub struct Project {
    /// `None` for the default.
    pub file: Option<PathBuf>,
    /// Why the file cannot be used.
    pub problem: Option<String>,
    pub instructions: String,
    pub allows_several: bool,
    pub labels: Vec<Label>,
    pub regions: Vec<Label>,
    pub blinding: Blinding,
}

impl Default for Project {
    fn default() -> Self {
        DEFAULT.clone()
    }
}

impl Project {
    /// From the nearest file in or above the recording's folder.
    pub fn of(recording: &Path) -> Self {
        let recording = files::absolute(recording);
        let mut candidates = recording.ancestors().skip(1).map(|folder| folder.join(PROJECT_FILE));
        let Some(file) = candidates.find(|file| file.exists()) else { return Self::default() };
        let project = text::read(&file).and_then(|text| Self::parse(&text)).unwrap_or_else(|error| Self {
            problem: Some(format!("{} cannot be used: {error:#}.", file.display())),
            // A typing mistake must neither unblind a study nor let it go on with other labels.
            labels: Vec::new(),
            regions: Vec::new(),
            blinding: Blinding { always: true, hide_names: true, shuffle: true },
            ..Self::default()
        });
        Self { file: Some(file), ..project }
    }

    /// Writes the default as a file to edit.
    pub fn start_in(folder: &Path) -> Result<PathBuf> {
        let file = folder.join(PROJECT_FILE);
        ensure!(!file.exists(), "{} exists already, and is left as it is", file.display());
        files::replace(&file, DEFAULT_TEXT.as_bytes())?;
        files::Sharing::of(folder).let_read(&file);
        Ok(file)
    }

    fn parse(text: &str) -> Result<Self> {
        let located = |error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            anyhow!("line {}: {}", before.matches('\n').count() + 1, error.message())
        };
        let table: toml::Table = toml::from_str(text).map_err(located)?;
        match table.get("version").map_or(Some(VERSION), toml::Value::as_integer) {
            Some(VERSION) => {}
            Some(newer) if newer > VERSION => bail!("it is from a newer Auscult"),
            _ => bail!("its version must be {VERSION}"),
        }
        let declared: Declared = toml::from_str(text).map_err(located)?;
        Ok(Self {
            file: None,
            problem: None,
            instructions: declared.instructions.trim().into(),
            allows_several: declared.several_labels.unwrap_or(declared.labels.is_some()),
            labels: checked(declared.labels.unwrap_or_else(|| DEFAULT.labels.clone())).context("in labels")?,
            regions: checked(declared.regions.unwrap_or_else(|| DEFAULT.regions.clone())).context("in regions")?,
            blinding: declared.blind,
        })
    }

    /// A code that says nothing of the recording, and is the same wherever the project's folder lies. Without a project's
    /// file, it is made from the last `parts` of the path.
    pub fn code_of(&self, recording: &Path, parts: usize) -> Code {
        let root = self.file.as_deref().and_then(Path::parent).or(recording.ancestors().nth(parts));
        let within = root.and_then(|root| recording.strip_prefix(root).ok()).unwrap_or(recording);
        Code::of(&text::joined(within.iter().map(|part| part.to_string_lossy()), "/"))
    }

    /// Whether a recording is unfinished without a label. A project of marks alone declares none.
    pub fn wants_a_label(&self) -> bool {
        !self.labels.is_empty() || self.problem.is_some()
    }

    /// Puts a label on, or takes it off if it is on.
    pub fn toggle(&self, name: &str, document: &mut Document) {
        let declared = |name: &str| self.labels.iter().find(|label| label.is_called(name));
        let is_it = |other: &String| other == name || declared(name).is_some_and(|label| label.is_called(other));
        let mut names = document.label_names();
        if names.iter().any(is_it) {
            names.retain(|other| !is_it(other));
        } else if self.allows_several {
            names.push(name.into());
        } else {
            names = vec![name.into()];
        }
        let meaning = |name: &String| declared(name).and_then(|label| label.means).or(class_called(name));
        let class = BY_GRAVITY.into_iter().find(|&class| names.iter().any(|name| meaning(name) == Some(class)));
        document.set_labels(names, class);
    }
}

fn checked(mut labels: Vec<Label>) -> Result<Vec<Label>> {
    let mut names = HashSet::new();
    for label in &mut labels {
        label.name = label.name.trim().into();
        ensure!(!text::key(&label.name).is_empty(), "a name has no letter or digit");
        ensure!(names.insert(label.name.to_lowercase()), "\"{}\" comes twice", label.name);
    }
    Ok(labels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_reads_the_same_however_an_editor_saved_it() {
        let folder = tempfile::tempdir().unwrap();
        let text = include_str!("../../../../tests/stored/project-1.toml").replace("Crying", "Schreien, größer");
        let project_in = |bytes: &[u8]| {
            std::fs::write(folder.path().join(PROJECT_FILE), bytes).unwrap();
            Project::of(&folder.path().join("below/a.wav"))
        };
        let plain = project_in(text.as_bytes());
        assert_eq!(plain.labels[2].name, "Schreien, größer");
        let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf_16: Vec<u8> = from_windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [from_windows.as_bytes(), &utf_16, &encoding_rs::WINDOWS_1252.encode(&text).0] {
            assert_eq!(project_in(bytes), plain);
        }
    }
}
