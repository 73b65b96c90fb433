//! Where a label file lies, and which recording its labels are wanted for.

use std::{
    cell::OnceCell,
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use percent_encoding::percent_decode_str;

use crate::{
    audio::{self, numbers},
    files,
    text::{self, DecimalMark},
};

/// Label Studio puts this many hexadecimal digits and a hyphen before the name of an upload.
const UPLOAD_DIGITS: usize = 8;

/// A label file, with the recording that it is read for.
pub struct LabelSource<'a> {
    pub path: &'a Path,
    /// Perhaps only a name, and no file.
    pub recording: Option<&'a Path>,
    /// For times that can be read in two ways.
    pub decimal: Option<DecimalMark>,
    /// The only recording that the file names, if that is not the one that is wanted.
    pub other_recording: OnceCell<String>,
}

impl<'a> LabelSource<'a> {
    pub fn new(path: &'a Path, recording: Option<&'a Path>, decimal: Option<DecimalMark>) -> Self {
        Self { path, recording, decimal, other_recording: OnceCell::new() }
    }

    pub fn rate(&self) -> Option<u32> {
        self.recording_info().map(|info| info.rate)
    }

    /// Of the recording, or else of one that lies beside the labels under their name.
    pub fn recording_info(&self) -> Option<audio::Info> {
        let beside = files::AUDIO_EXTENSIONS.iter().map(|extension| self.path.with_extension(extension));
        let candidates = self.recording.map(Path::to_owned).into_iter().chain(beside);
        candidates.filter(|file| is_audio(file)).find_map(|file| audio::inspect(&file).ok())
    }

    /// Of the recordings that the file covers, the one that is wanted, or else the only one.
    pub fn choose<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Result<&'n str> {
        let names: BTreeSet<&str> = names.into_iter().collect();
        let first = names.first().copied().unwrap_or_default();
        for is_alike in [has_same_path, has_same_stem, was_uploaded_from] {
            let is_wanted = |name: &&str| {
                self.recording.is_some_and(|wanted| as_paths(name).iter().any(|name| is_alike(name, wanted)))
            };
            match names.iter().copied().filter(is_wanted).collect::<Vec<_>>()[..] {
                [] => {}
                [name] => return Ok(name),
                [one, other, ..] => bail!("both {one} and {other} fit that name; give one in full with --recording"),
            }
        }
        if names.len() <= 1 {
            if !first.is_empty() && self.recording.is_some_and(|wanted| wanted.is_file() && is_audio(wanted)) {
                self.other_recording.set(first.into()).ok();
            }
            return Ok(first);
        }
        let recordings = text::count(names.len(), "recording");
        bail!("it covers {recordings}, such as {first}, and none was chosen; name one with --recording")
    }
}

/// The name may be that of a table, whose numbers are no sound.
fn is_audio(file: &Path) -> bool {
    files::holds_audio(file)
        || files::AUDIO_EXTENSIONS.contains(&files::extension_of(file).as_str())
        || numbers::is_of_a_rig(file)
}

/// The name as it is written, and as it would be if it came from a web address.
fn as_paths(name: &str) -> [PathBuf; 2] {
    [name.into(), percent_decode_str(name).decode_utf8_lossy()].map(|name| name.replace('\\', "/").into())
}

fn has_same_path(name: &Path, recording: &Path) -> bool {
    name.ends_with(recording) || (name.file_name().is_some() && recording.ends_with(name))
}

fn has_same_stem(name: &Path, recording: &Path) -> bool {
    files::stem_of(name) == files::stem_of(recording)
}

fn was_uploaded_from(name: &Path, recording: &Path) -> bool {
    let stem = files::stem_of(name);
    let is_prefix = |prefix: &str| prefix.len() == UPLOAD_DIGITS && prefix.chars().all(|c| c.is_ascii_hexdigit());
    let original = stem.split_once('-').filter(|(prefix, _)| is_prefix(prefix)).map_or(&*stem, |(_, rest)| rest);
    as_uploaded(original) == as_uploaded(&files::stem_of(recording))
}

/// An upload loses its spaces and most of its punctuation.
fn as_uploaded(stem: &str) -> String {
    let mut name = stem.to_lowercase().replace(' ', "_");
    name.retain(|c| c.is_alphanumeric() || "-_.".contains(c));
    name
}
