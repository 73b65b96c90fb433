//! Label files of other programs, read by content and written with a note of what they cannot hold.

mod audacity;
mod circor;
pub mod json;
mod pascal;
mod table;
mod textgrid;

#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::document::{AudioIdentity, Document, Kind, Mark, Origin, Region};
use crate::{
    audio::wav_cues,
    files,
    heart::Interval,
    text::{self, Row},
};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Format {
    Audacity,
    Textgrid,
    Circor,
    Csv,
    Json,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Audacity, Self::Textgrid, Self::Circor, Self::Csv, Self::Json];

    pub fn title(self) -> &'static str {
        ["Audacity labels", "Praat TextGrid", "CirCor TSV", "CSV", "Auscult JSON"][self as usize]
    }

    pub fn extension(self) -> &'static str {
        ["txt", "TextGrid", "tsv", "csv", "json"][self as usize]
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension().eq_ignore_ascii_case(&files::extension_of(path)))
    }

    pub fn write(self, document: &Document) -> String {
        [audacity::write, textgrid::write, circor::write, table::write, json::write][self as usize](document)
    }

    /// A sentence naming what `document` has and this format cannot hold.
    pub fn losses(self, document: &Document) -> Option<String> {
        use Format::*;
        let (marks, regions) = (document.marks(), &document.regions);
        let mut origins = marks.iter().map(|mark| mark.origin).chain(regions.iter().map(|region| region.origin));
        let cases: [(&[Self], bool, &str); 7] = [
            (&[Audacity, Circor], origins.any(|origin| origin != Origin::Imported), "who made each mark"),
            (&[Audacity, Textgrid, Circor], document.has_details(), "the recording's label, notes and other details"),
            (&[Circor], !regions.is_empty(), "regions"),
            (&[Circor], marks.iter().any(|mark| mark.kind == Kind::Noise), "noise, which becomes \"not annotated\""),
            (&[Textgrid], regions.iter().any(|region| region.band_hz.is_some()), "the frequency bands of regions"),
            (
                &[Textgrid],
                regions.iter().any(|region| region.text.trim().is_empty() && region.time.length() > 0.0),
                "regions without text",
            ),
            (
                &[Audacity],
                regions.iter().any(|region| region.text.contains(['\t', '\n', '\r'])),
                "tabs and line breaks in text",
            ),
        ];
        let lost: Vec<&str> = cases
            .into_iter()
            .filter(|(formats, has, _)| *has && formats.contains(&self))
            .map(|(_, _, what)| what)
            .collect();
        (!lost.is_empty()).then(|| format!("{} cannot hold: {}.", self.title(), lost.join("; ")))
    }
}

/// Writes `document` and says what was left out. Never replaces labels that are damaged or of a newer version.
pub fn export(document: &Document, format: Format, path: &Path) -> Result<Option<String>> {
    if path.is_file() && text::read(path).is_ok_and(|old| old.contains(json::FORMAT)) {
        read(path, None).context("it is not overwritten")?;
    }
    files::save(path, format.write(document).as_bytes())?;
    Ok(format.losses(document))
}

#[derive(Debug, Default)]
pub struct Import {
    pub document: Document,
    /// What had to be assumed or changed.
    pub notes: Vec<String>,
}

/// `recording` picks one of the several that a PASCAL timing table covers.
pub fn read(path: &Path, recording: Option<&Path>) -> Result<Import> {
    let read = || {
        if files::holds_audio(path) {
            let mut collector = Collector::default();
            let cues = wav_cues::read(path).context("only a WAV file's markers can be read")?;
            ensure!(!cues.is_empty(), "the WAV file has no markers");
            cues.into_iter()
                .for_each(|cue| collector.add(Interval::new(cue.start_s, cue.end_s), &cue.text, Origin::Imported));
            return Ok(collector.finish());
        }
        let bytes = text::read_bytes(path)?;
        let mut import = parse(&text::decode(&bytes)?, path, recording)?;
        let is_empty = import.document.marks().is_empty() && import.document.regions.is_empty();
        let notes = [
            (
                text::encoding_is_guessed(&bytes),
                "is not Unicode, and was read as Windows-1252. If its letters look wrong, save it as UTF-8",
            ),
            (is_empty, "holds no marks or regions"),
        ];
        import.notes.extend(
            notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| format!("{} {note}.", files::name_of(path))),
        );
        Ok(import)
    };
    read().with_context(|| format!("cannot read the labels in {}", path.display()))
}

fn parse(text: &str, path: &Path, recording: Option<&Path>) -> Result<Import> {
    let start: String = text.trim_start().chars().take(400).collect();
    let format = Format::of_path(path);
    if start.starts_with('{') || format == Some(Format::Json) {
        return Ok(Import { document: json::read(text)?, notes: Vec::new() });
    }
    let collector = if start.contains("ooTextFile") || format == Some(Format::Textgrid) {
        textgrid::read(text)?
    } else if let Some(table) = pascal::recognise(text) {
        pascal::read(&table, path, recording)?
    } else if let Some(table) = table::recognise(text) {
        table::read(&table)?
    } else {
        let rows = timed_rows(text)?;
        let is_circor = format != Some(Format::Audacity);
        if is_circor && circor::recognise(&rows) { circor::read(&rows)? } else { audacity::read(&rows)? }
    };
    Ok(collector.finish())
}

/// The rows of a file without a header, from the first that starts with a number.
fn timed_rows(text: &str) -> Result<Vec<Row>> {
    let by_lines = |split: &dyn Fn(&str) -> Vec<String>| {
        text.lines().zip(1..).map(|(content, line)| Row { line, cells: split(content) }).collect::<Vec<_>>()
    };
    let on_tabs = |line: &str| line.split('\t').map(String::from).collect();
    let on_spaces = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        words.iter().take(2).map(|&word| word.into()).chain(words.get(2..).map(|rest| rest.join(" "))).collect()
    };
    let is_timed = |row: &Row| text::number(row.cell(0)).is_some() && text::number(row.cell(1)).is_some();
    // Audacity never quotes, so tabs are first split without regard to quotation marks.
    let readings = [
        by_lines(&on_tabs),
        text::split_rows(text, b'\t'),
        text::split_rows(text, b';'),
        by_lines(&on_spaces),
        text::split_rows(text, b','),
        text::split_rows(text, b'|'),
    ];
    let Some(rows) = readings.into_iter().find(|rows| rows.iter().any(is_timed)) else {
        ensure!(
            text.trim().is_empty(),
            "line {}: expected a start and an end time in seconds",
            1 + text.lines().take_while(|line| line.trim().is_empty()).count()
        );
        return Ok(Vec::new());
    };
    let is_title = |row: &Row| (0..2).all(|column| text::number(row.cell(column)).is_none());
    Ok(rows.into_iter().skip_while(is_title).filter(|row| !row.is_blank() && !row.is_comment()).collect())
}

const LATEST_S: f64 = 1e7;

fn interval(start_s: f64, end_s: f64) -> Result<Interval> {
    ensure!(
        (0.0..LATEST_S).contains(&start_s) && end_s < LATEST_S,
        "the time from {start_s} to {end_s} s is outside any recording"
    );
    ensure!(end_s >= start_s, "it ends at {end_s} s, before its start at {start_s} s");
    Ok(Interval::new(start_s, end_s))
}

/// An empty end makes a point.
fn time_in(row: &Row, start: impl Into<Option<usize>>, end: impl Into<Option<usize>>) -> Result<Interval> {
    let (start, end) = (row.cell(start), row.cell(end));
    let seconds =
        |cell: &str| text::number(cell).ok_or_else(|| row.bad(format!("\"{cell}\" is not a time in seconds")));
    interval(seconds(start)?, seconds(if end.is_empty() { start } else { end })?).map_err(|error| row.bad(error))
}

fn band(row: &Row, low: &str, high: &str) -> Result<Option<[f64; 2]>> {
    // Audacity writes -1 for an edge that is not set.
    match [low, high].map(|cell| if cell.is_empty() { Some(-1.0) } else { text::number(cell) }) {
        [Some(low), Some(high)] => Ok((high >= 0.0 || low >= 0.0).then_some([low, high])),
        _ => bail!(row.bad(format!("\"{low}\" and \"{high}\" are not two frequencies"))),
    }
}

/// Sorts labels into the two tiers.
#[derive(Default)]
struct Collector {
    import: Import,
    marks: Vec<Mark>,
    known_length_s: f64,
}

impl Collector {
    /// A state's name makes a mark, and anything else a region.
    fn add(&mut self, time: Interval, label: &str, origin: Origin) {
        match Kind::parse(label).filter(|_| label.trim().chars().all(|c| c.is_alphanumeric() || c == ' ')) {
            Some(kind) => self.marks.push(Mark { time, kind, origin }),
            None => self.add_region(Region { time, text: label.into(), band_hz: None, origin }),
        }
    }

    fn add_region(&mut self, region: Region) {
        self.import.document.regions.push(region);
    }

    /// Marks may not overlap: a slight overlap is trimmed, and a mark that lies over another becomes a region.
    fn finish(mut self) -> Import {
        const SLIGHT_S: f64 = 0.02;
        self.marks
            .sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s).then(a.time.end_s.total_cmp(&b.time.end_s)));
        let (mut marks, mut trimmed, mut moved) = (Vec::<Mark>::new(), 0, 0);
        for mark in std::mem::take(&mut self.marks) {
            match marks.last_mut().filter(|last| last.time.end_s > mark.time.start_s) {
                Some(last) if last.time.end_s - mark.time.start_s > SLIGHT_S => {
                    self.add_region(Region {
                        time: mark.time,
                        text: mark.kind.name().into(),
                        band_hz: None,
                        origin: mark.origin,
                    });
                    moved += 1;
                    continue;
                }
                Some(last) => {
                    trimmed += usize::from(last.time.end_s - mark.time.start_s > 1e-4);
                    last.time.end_s = mark.time.start_s;
                }
                None => {}
            }
            marks.push(mark);
        }
        let Import { mut document, mut notes } = self.import;
        notes.extend(
            (trimmed > 0).then(|| format!("Trimmed {} that ran slightly into the next.", text::count(trimmed, "mark"))),
        );
        notes.extend(
            (moved > 0).then(|| format!("Moved {} lying over other marks to the regions.", text::count(moved, "mark"))),
        );
        document.regions.sort_by(|a, b| a.time.start_s.total_cmp(&b.time.start_s));
        document.marks = Some(marks);
        if self.known_length_s > document.end_s() {
            document.audio = Some(AudioIdentity { duration_s: self.known_length_s, checksum: String::new() });
        }
        Import { document, notes }
    }
}

/// To the microsecond, without trailing zeros.
fn seconds(time_s: f64) -> String {
    text::rounded(time_s, 6).to_string()
}

/// Fills the time between the items of a tier, which must be in order, with `None`.
fn tile<T>(items: impl IntoIterator<Item = (Interval, T)>, end_s: f64) -> Vec<(Interval, Option<T>)> {
    let (mut tiles, mut reached_s) = (Vec::new(), 0.0);
    for (time, item) in items {
        if time.start_s > reached_s + 2e-6 {
            tiles.push((Interval::new(reached_s, time.start_s), None));
            reached_s = time.start_s;
        }
        tiles.push((Interval::new(reached_s, time.end_s.max(reached_s)), Some(item)));
        reached_s = time.end_s.max(reached_s);
    }
    if end_s > reached_s + 2e-6 {
        tiles.push((Interval::new(reached_s, end_s), None));
    }
    tiles
}
