//! Tells what a file is from its contents, before anything is saved in its place.

use std::{io::Read, path::Path};

use flate2::read::GzDecoder;
use memchr::memmem;

use crate::{
    audio::{self, bytes::ByteOrder, find::PROJECT_FILE},
    files,
    heart::model_bytes,
    text,
};

/// A listening test starts so.
pub const TEST_SIGNATURE: &[u8] = b"Auscult listening test\n";
/// The newest formats of a test and of a result.
pub const TEST_VERSION: u64 = 1;
pub const RESULT_VERSION: u64 = 1;
/// A comment, as the last chunk of a simulated WAV file.
pub(super) const SIMULATED: &[u8] = b"LIST\x22\0\0\0INFOICMT\x16\0\0\0Simulated by Auscult.\0";
/// A larger file is not read to see whether Auscult made it.
const MOST_READ_MB: u64 = 250;
const START_BYTES: u64 = 4096;
/// How the headers of the tables that Auscult saves start.
const TABLE_STARTS: [&str; 6] = [
    "file,name,last_answer,",
    "file,beat,",
    "file,patient,site,status,",
    "file,subject,label,start_s,",
    "figure,",
    "feature,",
];

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Recording,
    /// A sound that Auscult simulated.
    Simulated,
    Labels,
    Project,
    Manifest,
    Model,
    Predictions,
    Test,
    /// One student's answers to a test.
    Result,
    Table,
    Pdf,
    Png,
    /// Anything else, and so also another program's labels.
    Unknown,
}

/// The start of a file as text without any space, in which JSON looks the same however it was laid out.
fn squeezed(start: &[u8]) -> String {
    let text = text::decode(start).unwrap_or_default();
    text.split_whitespace().collect()
}

impl Kind {
    /// `None` where nothing would be lost: there is no file, an empty one, or a pipe or device.
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().filter(|file| file.is_file() && file.len() > 0)?;
        let start = files::start_of(path, START_BYTES).unwrap_or_default();
        let name = files::name_of(path).to_lowercase();
        Some(match Self::by_start(&start) {
            Some(kind) => kind,
            None if name == PROJECT_FILE => Self::Project,
            None if name == "manifest.csv" => Self::Manifest,
            None if start.starts_with(b"RIFF") && read_whole(path).ends_with(SIMULATED) => Self::Simulated,
            None if audio::is_recording(path) => Self::Recording,
            None => Self::Unknown,
        })
    }

    fn by_start(start: &[u8]) -> Option<Self> {
        let signatures = [
            (model_bytes::SIGNATURE, Self::Model),
            (TEST_SIGNATURE, Self::Test),
            (b"%PDF-", Self::Pdf),
            (b"\x89PNG", Self::Png),
        ];
        if let Some((_, kind)) = signatures.into_iter().find(|(signature, _)| start.starts_with(signature)) {
            return Some(kind);
        }
        let text = squeezed(start);
        let has = |field: &str| text.starts_with('{') && text.contains(&format!("\"{field}\":"));
        if has("format") && text.contains("\"auscult-labels\"") {
            Some(Self::Labels)
        } else if has("version") && has("test") && has("answers") {
            Some(Self::Result)
        } else if has("file") && (text.starts_with("{\"schema\":") || has("error")) {
            Some(Self::Predictions)
        } else {
            TABLE_STARTS.iter().any(|header| text.starts_with(header)).then_some(Self::Table)
        }
    }

    /// To follow "it is".
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Recording | Self::Simulated => "a recording",
            Self::Labels => "a label file",
            Self::Project => "a project's file",
            Self::Manifest => "a data set's manifest",
            Self::Model => "a model",
            Self::Predictions => "a file of predictions",
            Self::Test => "a listening test",
            Self::Result => "a student's result",
            Self::Table => "another table",
            Self::Pdf => "a PDF",
            Self::Png => "a picture",
            Self::Unknown => "a file of another kind",
        }
    }

    /// Whether a file of this kind may hold what no command could make again.
    pub(super) fn holds_work(self, path: &Path) -> bool {
        match self {
            Self::Simulated | Self::Model | Self::Predictions => false,
            // These name their maker.
            Self::Pdf => memmem::find(&read_whole(path), b"CreatorTool>Auscult<").is_none(),
            Self::Png => memmem::find(&read_whole(path), b"Software\0Auscult").is_none(),
            _ => true,
        }
    }

    /// `None` for a kind without versions, and for labels, whose own reader checks theirs.
    pub(super) fn newest_version(self) -> Option<u64> {
        match self {
            Self::Model => Some(model_bytes::VERSION.into()),
            Self::Test => Some(TEST_VERSION),
            Self::Result => Some(RESULT_VERSION),
            _ => None,
        }
    }

    /// The version of its format that a file of this kind starts with, if it has one.
    pub fn version_in(self, start: &[u8]) -> Option<u64> {
        let mut unpacked = Vec::new();
        let json = match self {
            Self::Model => return Some(ByteOrder::Little.read(start, model_bytes::SIGNATURE.len(), 4)),
            Self::Test => {
                GzDecoder::new(start.strip_prefix(TEST_SIGNATURE)?).take(START_BYTES).read_to_end(&mut unpacked).ok();
                &unpacked
            }
            Self::Result => start,
            _ => return None,
        };
        squeezed(json).split_once("\"version\":")?.1.split([',', '}']).next()?.parse().ok()
    }
}

/// Empty if it cannot be read.
fn read_whole(path: &Path) -> Vec<u8> {
    files::read_limited(path, MOST_READ_MB).unwrap_or_default()
}

pub(super) fn start_of(path: &Path) -> Vec<u8> {
    files::start_of(path, START_BYTES).unwrap_or_default()
}

/// Whether two tables have the same first titles, even if a spreadsheet has saved one with other separators.
pub(super) fn have_same_header(old: &[u8], new: &[u8]) -> bool {
    /// Later titles may name features or questions, and newer versions add some.
    const TELLING_TITLES: usize = 5;
    let titles = |table: &[u8]| -> Vec<String> {
        let text = text::decode(&table[..table.len().min(START_BYTES as usize)]).unwrap_or_default();
        let header = text.lines().next().unwrap_or_default();
        header.split([',', ';', '\t']).take(TELLING_TITLES).map(text::key).collect()
    };
    let [old, new] = [old, new].map(titles);
    let is_a_figures = |titles: &[String]| titles.first().is_some_and(|first| first == "figure" || first == "feature");
    old == new || (is_a_figures(&old) && is_a_figures(&new))
}
