//! Tells files of numbers from audio, and recordings from the tables that lie beside them.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use super::{
    column::Column,
    columns::Columns,
    matlab, npy, pcm, read_columns, read_text,
    rigs::{self, acq, edf},
    variables, wfdb,
};
use crate::{
    audio::{Error, RATES_HZ, Reading},
    files,
    text::{self, DecimalMark},
};

/// For a file dialog.
pub const EXTENSIONS: [&str; 14] =
    ["acq", "edf", "bdf", "csv", "tsv", "txt", "lvm", "mat", "npy", "hea", "dat", "raw", "pcm", "bin"];
/// In a folder, only these are looked into for a table of samples.
const TEXT_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "lvm", "dat", "log", "asc"];
/// The files of BIOPAC's student lessons have no extension, and `rec` is an old one of EDF.
const RIG_EXTENSIONS: [&str; 5] = ["acq", "", "edf", "bdf", "rec"];
const PCM_EXTENSIONS: [&str; 2] = ["raw", "pcm"];
/// These are read as PCM when they are asked for by name, but may be anything.
const VAGUE_EXTENSIONS: [&str; 2] = ["bin", "dat"];
/// A model may be saved under any name, such as `model.bin`.
const MODEL_SIGNATURE: &[u8] = b"AUSCULT-MODEL";
const START_BYTES: u64 = 4096;
/// A table or a MATLAB file in a folder is judged by its start, so that a scan stays quick.
const TELLING_BYTES: u64 = 400_000;
/// Either mark would do to tell whether a table holds samples.
const ANY_READING: Reading = Reading { channel: None, sampling: None, decimal: Some(DecimalMark::Comma) };
const LARGEST_LIKELY_LABELS_BYTES: u64 = 50_000;

/// Which reader a file needs.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Text,
    Matlab,
    Npy,
    Acq,
    Edf,
    Wfdb { header: PathBuf },
    Pcm,
}

/// Quiet 8-bit sound can pass for text, but has neither digits nor line ends.
fn is_text(start: &[u8]) -> bool {
    let Ok(text) = text::decode(start) else { return false };
    let is_binary = |character: char| character.is_control() && !character.is_whitespace();
    let has_digits = text.contains(|character: char| character.is_ascii_digit());
    !text.contains(is_binary) && (has_digits || text.contains('\n'))
}

/// The WFDB header beside a file that names it.
fn header_of(path: &Path) -> Option<PathBuf> {
    let header = path.with_extension("hea");
    wfdb::signal_files(&header).iter().any(|file| file.file_name() == path.file_name()).then_some(header)
}

/// What to do with a rig's or a toolbox's file that is not read.
pub fn advice_if_unread(path: &Path) -> Option<&'static str> {
    match files::extension_of(path).as_str() {
        "adicht" | "adidat" => Some("it is LabChart's own file; export it there as text or for MATLAB"),
        "iwxdata" => Some("it is LabScribe's own file; export it there as text or EDF"),
        "npz" => Some("it is a NumPy archive; save the sound alone with numpy.save"),
        _ => None,
    }
}

/// By its name alone.
pub fn may_be_headerless(path: &Path) -> bool {
    let extension = files::extension_of(path);
    PCM_EXTENSIONS.contains(&extension.as_str()) || VAGUE_EXTENSIONS.contains(&extension.as_str())
}

impl Kind {
    /// `None` for audio, and for what is left to the audio decoders to refuse.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = files::extension_of(path);
        let extension = extension.as_str();
        if files::AUDIO_EXTENSIONS.contains(&extension) {
            return None;
        }
        // A record's signal file may be FLAC, with a rate that is only a stand-in.
        if files::holds_audio(path) {
            return header_of(path).map(|header| Self::Wfdb { header });
        }
        let start = files::start_of(path, START_BYTES);
        if start.as_ref().is_some_and(|start| start.starts_with(MODEL_SIGNATURE)) {
            return None;
        }
        if extension == "hea" {
            return Some(Self::Wfdb { header: path.to_owned() });
        }
        if let Some(header) = header_of(path) {
            return Some(Self::Wfdb { header });
        }
        let start = start?;
        if edf::starts_so(&start) {
            Some(Self::Edf)
        } else if start.starts_with(npy::SIGNATURE) {
            Some(Self::Npy)
        } else if is_text(&start) {
            Some(Self::Text)
        } else if start.starts_with(matlab::SIGNATURE) || extension == "mat" {
            Some(Self::Matlab)
        } else if extension == "acq" || (acq::starts_so(&start) && !PCM_EXTENSIONS.contains(&extension)) {
            Some(Self::Acq)
        } else if ["edf", "bdf"].contains(&extension) {
            Some(Self::Edf)
        } else if PCM_EXTENSIONS.contains(&extension)
            || (VAGUE_EXTENSIONS.contains(&extension) && !files::starts_as_mpeg(&start))
        {
            Some(Self::Pcm)
        } else {
            None
        }
    }
}

/// Whether it is a recording in a rig's own format, which no label file could be taken for.
pub fn is_of_a_rig(path: &Path) -> bool {
    match Kind::of(path) {
        Some(Kind::Acq | Kind::Edf | Kind::Matlab | Kind::Wfdb { .. }) => true,
        Some(Kind::Text) => {
            let start = files::start_of(path, START_BYTES).and_then(|start| text::decode(&start).ok());
            start.is_some_and(|start| rigs::of_text(&start).is_some())
        }
        Some(Kind::Npy | Kind::Pcm) | None => false,
    }
}

/// Sound is smooth, unlike a list of measurements, and takes many values, unlike a label for each sample.
fn looks_like_sound(signal: &Column) -> bool {
    const MOST_ROUGHNESS: f64 = 1.0;
    /// Fewer are a list of beats or recordings more often than a sound.
    const LEAST_LENGTH: usize = 1000;
    let valid: Vec<f64> = signal.valid().collect();
    valid.len() >= LEAST_LENGTH && has_many_values(signal) && pcm::roughness(&valid) < MOST_ROUGHNESS
}

fn has_many_values(signal: &Column) -> bool {
    const LEAST_VALUES: usize = 8;
    let mut seen = HashSet::new();
    signal.values.iter().any(|value| seen.insert(value.to_bits()) && seen.len() >= LEAST_VALUES)
}

/// Whether the start of a MATLAB file is enough to tell that it is a recording. If not, the sound may still follow.
fn starts_with_sound(matlab_file: &Path) -> bool {
    let Some(start) = files::start_of(matlab_file, TELLING_BYTES) else { return false };
    start.len() as u64 == TELLING_BYTES
        && matlab::read(&start, matlab::Extent::Start)
            .and_then(variables::as_columns)
            .is_ok_and(|columns| are_sound(&columns))
}

fn are_sound(columns: &Columns) -> bool {
    let timed_hz = columns.timing.as_ref().and_then(|timing| timing.rate_hz());
    match columns.stated_hz.or(timed_hz) {
        Some(rate_hz) => RATES_HZ.contains(&(rate_hz.round() as u32)) && columns.signals.iter().any(has_many_values),
        None => columns.signals.iter().any(looks_like_sound),
    }
}

fn holds_sound(path: &Path, kind: &Kind) -> bool {
    if *kind == Kind::Matlab && starts_with_sound(path) {
        return true;
    }
    let columns = if *kind == Kind::Text {
        let Some(mut start) = files::start_of(path, TELLING_BYTES) else { return false };
        // The last character may have been cut in two.
        while start.len() as u64 + 4 > TELLING_BYTES && start.pop_if(|byte| !byte.is_ascii()).is_some() {}
        read_text(&start, ANY_READING.decimal)
    } else {
        read_columns(path, kind, ANY_READING)
    };
    match columns {
        Ok(columns) => are_sound(&columns),
        // These may well be recordings, and opening them says what to do.
        Err(Error::MatlabHdf5 | Error::Expands) => true,
        Err(Error::Damaged(_)) => path.metadata().is_ok_and(|file| file.len() > LARGEST_LIKELY_LABELS_BYTES),
        Err(_) => false,
    }
}

/// Whether its reader finds signals in it, however little they look like sound.
fn has_signals(path: &Path, kind: &Kind) -> bool {
    matches!(read_columns(path, kind, ANY_READING), Ok(_) | Err(Error::Damaged(_)))
}

/// Whether a file of this kind could open by its name as a recording, or is a part of one.
pub fn holds_samples(path: &Path, kind: &Kind) -> bool {
    match kind {
        Kind::Wfdb { header } => header.is_file(),
        Kind::Pcm | Kind::Acq | Kind::Edf => true,
        // The first test also answers for a file that is too large to be read whole.
        Kind::Text | Kind::Matlab | Kind::Npy => holds_sound(path, kind) || has_signals(path, kind),
    }
}

/// Whether a file that turned up in a folder is a recording saved as numbers.
/// A WFDB record counts once: as its audio file if it has one, and otherwise as its header.
pub fn is_recording(path: &Path) -> bool {
    let extension = files::extension_of(path);
    let extension = extension.as_str();
    let is_worth_a_look = TEXT_EXTENSIONS.contains(&extension)
        || PCM_EXTENSIONS.contains(&extension)
        || RIG_EXTENSIONS.contains(&extension)
        || ["mat", "npy", "hea"].contains(&extension);
    if !is_worth_a_look {
        return false;
    }
    match Kind::of(path) {
        Some(Kind::Wfdb { header }) if header == path => {
            let signal_files = wfdb::signal_files(path);
            let is_audio = |file: &PathBuf| files::AUDIO_EXTENSIONS.contains(&files::extension_of(file).as_str());
            !signal_files.is_empty() && !signal_files.iter().any(is_audio)
        }
        Some(Kind::Wfdb { .. }) | None => false,
        Some(Kind::Pcm) => PCM_EXTENSIONS.contains(&extension),
        Some(Kind::Acq | Kind::Edf) => true,
        Some(_) if RIG_EXTENSIONS.contains(&extension) => false,
        Some(kind) => holds_sound(path, &kind),
    }
}
