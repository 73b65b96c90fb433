//! Text files and tables as people and spreadsheets save them.

use std::path::Path;

use anyhow::{Result, anyhow, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::files;

/// The largest text file that is read.
pub const LIMIT_MB: u64 = 64;
/// The encoding is judged by this many bytes.
const TELLING_BYTES: usize = 400;
/// A table's header is looked for in this many rows.
const HEADER_REACH: usize = 50;

/// Reads UTF-8, UTF-16 or Windows-1252, with any line ending. The error does not name the file.
pub fn read(path: &Path) -> Result<String> {
    decode(&read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    files::read_limited(path, LIMIT_MB).map_err(|error| anyhow!(files::cause(&error)))
}

/// Nothing in a file tells one old code page from another, so Windows-1252 is a guess that the user should hear of.
pub fn encoding_is_guessed(bytes: &[u8]) -> bool {
    encoding_of(bytes) == WINDOWS_1252
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16, every other byte of Latin text is zero.
    let start = &bytes[..bytes.len().min(TELLING_BYTES)];
    let zeros_at = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let many = start.len() / 5;
    match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None if zeros_at(1) > many => UTF_16LE,
        None if zeros_at(0) > many => UTF_16BE,
        None if std::str::from_utf8(bytes).is_ok() => UTF_8,
        None => WINDOWS_1252,
    }
}

pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, _, malformed) = encoding_of(bytes).decode(bytes);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if malformed || text.contains('\0') {
        bail!("it is not text in UTF-8, UTF-16 or Windows-1252");
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    text.trim().replace(',', ".").replace('\u{2212}', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The seconds in `mm:ss.sss` or `hh:mm:ss.sss`. The last part may be 60 or more, as a rig that rounds it writes.
pub fn clock_s(text: &str) -> Option<f64> {
    let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let parts: Vec<&str> = text.split(':').collect();
    let (hours, minutes, seconds) = match parts[..] {
        [minutes, seconds] => ("0", minutes, seconds),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    let whole = |part: &str| part.parse::<u32>().ok().map(f64::from);
    let seconds = number(seconds).filter(|&seconds| seconds >= 0.0)?;
    Some(sign * (3600.0 * whole(hours)? + 60.0 * whole(minutes)? + seconds))
}

/// A unit of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeUnit {
    Minutes,
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

impl TimeUnit {
    /// `word` is in lower case.
    pub fn parse(word: &str) -> Option<Self> {
        Some(match word {
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" => Self::Seconds,
            "ms" | "msec" | "msecs" | "millis" | "millisec" | "millisecond" | "milliseconds" => Self::Milliseconds,
            "us" | "µs" | "μs" | "usec" | "micros" | "microsec" | "microsecond" | "microseconds" => {
                Self::Microseconds
            }
            "ns" | "nanoseconds" => Self::Nanoseconds,
            _ => return None,
        })
    }

    /// How many make a second.
    pub fn per_second(self) -> f64 {
        match self {
            Self::Minutes => 1.0 / 60.0,
            Self::Seconds => 1.0,
            Self::Milliseconds => 1e3,
            Self::Microseconds => 1e6,
            Self::Nanoseconds => 1e9,
        }
    }
}

/// Lower-case letters and digits only, so that `Start (s)` and `start_s` are the same name.
pub fn key(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// One record of a table.
#[derive(Clone, Debug)]
pub struct Row {
    /// Counted from 1.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// Without surrounding space; empty for a missing column or cell.
    pub fn cell(&self, column: impl Into<Option<usize>>) -> &str {
        column.into().and_then(|column| self.cells.get(column)).map_or("", |cell| cell.trim())
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.trim().is_empty())
    }

    pub fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#')
    }

    pub fn bad(&self, problem: impl std::fmt::Display) -> anyhow::Error {
        anyhow!("line {}: {problem}", self.line)
    }

    fn keys(&self) -> Vec<String> {
        self.cells.iter().map(|cell| key(cell)).collect()
    }

    /// Each entry of `columns` lists one column's names.
    fn is_header_for(&self, columns: &[&[&str]]) -> bool {
        let keys = self.keys();
        columns.iter().all(|names| names.iter().any(|name| keys.contains(&key(name))))
    }
}

/// The rows that are not blank.
pub fn split_rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    reader.records().flatten().map(|record| row_of(&record, text)).filter(|row| !row.is_blank()).collect()
}

fn row_of(record: &csv::StringRecord, text: &str) -> Row {
    // The reader's position is that of any blank lines before the record.
    let (line, byte) = record.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
    let blank_lines = text.as_bytes().iter().skip(byte).take_while(|&&b| b == b'\n').count();
    Row { line: line + blank_lines, cells: record.iter().map(String::from).collect() }
}

pub const DELIMITERS: [u8; 4] = *b"\t;,|";

/// A table with named columns.
pub struct Table {
    header: Vec<String>,
    pub rows: Vec<Row>,
}

impl Table {
    /// Finds the delimiter, and the header below any title rows. Each entry of `required` lists one column's names.
    pub fn parse(text: &str, required: &[&[&str]]) -> Result<Self> {
        for delimiter in DELIMITERS {
            let rows = split_rows(text, delimiter);
            if let Some(at) = rows.iter().take(HEADER_REACH).position(|row| row.is_header_for(required)) {
                let header = rows[at].keys();
                let is_data = |row: &Row| !(row.is_comment() && row.cell(1).is_empty()) && row.keys() != header;
                let rows = rows.into_iter().skip(at + 1).filter(is_data).collect();
                return Ok(Self { header, rows });
            }
        }
        bail!("no header row has the columns {}", required.iter().map(|names| names[0]).collect::<Vec<_>>().join(", "))
    }

    /// The first column with one of these names.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| self.header.iter().position(|cell| *cell == key(name)))
    }
}

fn could_be_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn guard(text: &str) -> String {
    if could_be_formula(text) { format!("'{text}") } else { text.into() }
}

/// Undoes [`guard`].
pub fn unguard(cell: &str) -> &str {
    match cell.strip_prefix('\'') {
        Some(text) if could_be_formula(text) => text,
        _ => cell,
    }
}

/// One line of CSV, with its line ending.
pub fn csv_line<T: AsRef<[u8]>>(cells: impl IntoIterator<Item = T>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("memory takes any write");
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// A probability. It never reads 100 %, which no model can know.
pub fn percent(probability: f32) -> String {
    format!("{:.0} %", (100.0 * probability).min(99.0))
}

/// For words that are about to be wrapped: no line then breaks between a number and its per cent sign.
/// [`percent`] cannot do this itself, because scripts read its plain space in the JSON and the CSV.
pub fn unbroken(words: &str) -> String {
    words.replace(" %", "\u{a0}%")
}

/// A number with as many decimals as its size and unit call for, without the unit.
pub fn figure(value: f32, unit: &str) -> String {
    let decimals = decimals_for(value.abs(), unit);
    let text = format!("{value:.decimals$}");
    let rounds_to_zero = text.bytes().all(|b| b"-0.".contains(&b));
    if rounds_to_zero { "0".into() } else { text }
}

/// Mostly for two significant digits. The limits lie just below powers of ten, to allow for rounding up.
fn decimals_for(size: f32, unit: &str) -> usize {
    const MOST_DECIMALS: f32 = 6.0;
    let is_whole_unit = ["%", "ms", "bpm", "Hz"].contains(&unit);
    if is_whole_unit || size == 0.0 || size >= 9.95 {
        0
    } else if unit == "dB" || size >= 0.995 {
        1
    } else if size >= 0.095 {
        2
    } else {
        (1.0 - size.log10().floor()).clamp(1.0, MOST_DECIMALS) as usize
    }
}

pub fn quantity(value: f32, unit: &str) -> String {
    format!("{} {unit}", figure(value, unit)).trim_end().into()
}

/// A change of probability in percentage points, with a sign.
pub fn points(change: f64) -> String {
    let points = 100.0 * change;
    if points.abs() < 0.95 { format!("{:+.1}", rounded(points, 1)) } else { format!("{points:+.0}") }
}

/// `1 beat`, `2 beats`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// For within a sentence. A name such as S1 keeps its capital.
pub fn uncapitalised(text: &str) -> String {
    let mut letters = text.chars();
    match (letters.next(), letters.clone().next()) {
        (Some(first), Some(second)) if !second.is_uppercase() && !second.is_numeric() => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => text.into(),
    }
}

/// The parts that are not empty, with `separator` between them.
pub fn joined<T: AsRef<str>>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    let parts: Vec<T> = parts.into_iter().collect();
    parts.iter().map(T::as_ref).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

/// Each text once, in order of first appearance.
pub fn distinct(texts: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut kept = Vec::new();
    for text in texts {
        if !kept.contains(&text) {
            kept.push(text);
        }
    }
    kept
}

/// For output: a value that prints with at most `decimals` places.
pub fn rounded(value: impl Into<f64>, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value.into() * scale).round() / scale + 0.0
}
