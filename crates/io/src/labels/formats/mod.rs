//! Label files of other programs, read by content and written with a note of what they cannot hold.

mod audacity;
mod circor;
mod collector;
mod elan;
mod elan_text;
pub mod json;
mod label_studio;
mod pascal;
mod physionet;
mod raven;
mod rows;
mod sheet;
mod sonic_visualiser;
mod source;
mod table;
mod textgrid;
mod timing;

#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::{Context, Result, ensure};

pub use self::collector::Import;
use self::{collector::Collector, rows::TimedRows, sheet::Sheet, source::LabelSource};
use super::document::{Document, Kind, Mark, Origin, Region};
use crate::{
    audio::{self, numbers, wav_cues},
    files,
    heart::Interval,
    saving,
    sound::Marker,
    text::{self, Ambiguity, DecimalMark},
};

/// A file's format shows within this many characters.
const TELLING_LENGTH: usize = 400;
/// No recording lasts this long.
const LATEST_S: f64 = 1e7;
/// A label that starts less than this before zero was dragged too far, and is no sign of a misread file.
const SLIGHTLY_EARLY_S: f64 = 1.0;
/// Times are written to the microsecond, so two that are this close may be the same.
const ROUNDING_S: f64 = 2e-6;

/// A kind of label file that can be written.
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
        match self {
            Self::Audacity => "Audacity labels",
            Self::Textgrid => "Praat TextGrid",
            Self::Circor => "CirCor TSV",
            Self::Csv => "CSV",
            Self::Json => "Auscult JSON",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Audacity => "txt",
            Self::Textgrid => "TextGrid",
            Self::Circor => "tsv",
            Self::Csv => "csv",
            Self::Json => "json",
        }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension().eq_ignore_ascii_case(&files::extension_of(path)))
    }

    pub fn write(self, document: &Document) -> String {
        match self {
            Self::Audacity => audacity::write(document),
            Self::Textgrid => textgrid::write(document),
            Self::Circor => circor::write(document),
            Self::Csv => table::write(document),
            Self::Json => json::write(document),
        }
    }

    /// A sentence naming what `document` has and this format cannot hold.
    pub fn losses(self, document: &Document) -> Option<String> {
        let marks = document.marks();
        let regions = &document.regions;
        let mut origins = marks.iter().map(|mark| mark.origin).chain(regions.iter().map(|region| region.origin));
        let is_blank = |region: &Region| region.text.trim().is_empty() && region.time.length() > 0.0;
        let mut lost = Vec::new();
        if matches!(self, Self::Audacity | Self::Circor) && origins.any(|origin| origin != Origin::Imported) {
            lost.push("who made each mark");
        }
        if matches!(self, Self::Audacity | Self::Textgrid | Self::Circor) && document.has_details() {
            lost.push("the recording's label, notes and other details");
        }
        if self == Self::Circor && !regions.is_empty() {
            lost.push("regions");
        }
        if self == Self::Circor && marks.iter().any(|mark| mark.kind == Kind::Noise) {
            lost.push("noise, which becomes \"not annotated\"");
        }
        if self == Self::Textgrid && regions.iter().any(|region| region.band_hz.is_some()) {
            lost.push("the frequency bands of regions");
        }
        if self == Self::Textgrid && regions.iter().any(is_blank) {
            lost.push("regions without text");
        }
        if self == Self::Audacity && regions.iter().any(|region| region.text.contains(audacity::SEPARATORS)) {
            lost.push("tabs and line breaks in text");
        }
        (!lost.is_empty()).then(|| format!("{} cannot hold: {}.", self.title(), lost.join("; ")))
    }
}

/// What an export may replace, once that is set aside.
#[derive(Clone, Copy, PartialEq)]
pub enum Replacing {
    /// Only a file that reads as labels.
    Labels,
    /// Also one of no known kind, because the user has said that it holds labels.
    AsTold,
}

/// Refuses now what [`export`] would refuse. Labels that are damaged or of a newer version are never replaced.
pub fn check_target(path: &Path, replacing: Replacing) -> Result<()> {
    match saving::Kind::of(path) {
        Some(saving::Kind::Labels) => read(path, None).map(drop).context("it is not overwritten"),
        Some(saving::Kind::Unknown) if replacing == Replacing::AsTold => Ok(()),
        Some(saving::Kind::Unknown) if read_as(path, Some(path), Some(DecimalMark::Point)).is_ok() => Ok(()),
        _ => saving::check(path, saving::Kind::Labels),
    }
}

/// Writes `document`. Gives a notice if an earlier file was set aside.
pub fn export(document: &Document, format: Format, path: &Path, replacing: Replacing) -> Result<Option<String>> {
    check_target(path, replacing)?;
    saving::save_over_labels(path, format.write(document).as_bytes())
}

/// `recording` picks one of the several that a file may cover, and gives the rate for times in samples.
pub fn read(path: &Path, recording: Option<&Path>) -> Result<Import> {
    read_as(path, recording, None)
}

/// Without `decimal`, times that can be read in two ways give an error that is an [`Ambiguity`].
pub fn read_as(path: &Path, recording: Option<&Path>, decimal: Option<DecimalMark>) -> Result<Import> {
    let source = &LabelSource::new(path, recording, decimal);
    let import = if files::holds_audio(path) {
        read_cues(path)
    } else if numbers::Kind::of(path) == Some(numbers::Kind::Matlab) {
        read_matlab(source)
    } else if numbers::is_of_a_rig(path) {
        read_markers(path)
    } else {
        read_text(source)
    };
    import.with_context(|| format!("cannot read the labels in {}", path.display()))
}

fn read_cues(path: &Path) -> Result<Import> {
    let cues = wav_cues::read(path).context("only a WAV file's markers can be read")?;
    ensure!(!cues.is_empty(), "the WAV file has no markers");
    let mut collector = Collector::default();
    for cue in cues {
        collector.add(Interval::new(cue.start_s, cue.end_s), &cue.text, Origin::Imported);
    }
    Ok(collector.finish())
}

fn read_matlab(source: &LabelSource) -> Result<Import> {
    let variables = numbers::matlab_variables(source.path)?;
    if physionet::recognise(&variables) {
        Ok(physionet::read(&variables, source)?.finish())
    } else {
        read_markers(source.path)
    }
}

/// The events that a rig noted in a recording.
pub fn regions_of(recording: &audio::Info) -> Vec<Region> {
    let region = |Marker { time_s, text }: &Marker| Region {
        time: Interval::new(time_s.start, time_s.end),
        text: if text.is_empty() { "Marker".into() } else { text.clone() },
        band_hz: None,
        origin: Origin::Imported,
    };
    recording.markers.iter().map(region).collect()
}

fn read_markers(path: &Path) -> Result<Import> {
    let regions = match audio::inspect(path) {
        Err(audio::Error::NoRate | audio::Error::NoSignal(_)) => Vec::new(),
        recording => regions_of(&recording?),
    };
    ensure!(!regions.is_empty(), "it holds neither states nor markers");
    Ok(Collector { regions, ..Collector::default() }.finish())
}

fn read_text(source: &LabelSource) -> Result<Import> {
    let bytes = text::read_bytes(source.path)?;
    let text = text::decode(&bytes)?;
    let mut import = parse(&text, source).map_err(|error| match error.downcast::<Ambiguity>() {
        Ok(ambiguity) => ambiguity.in_text(&text).into(),
        Err(other) => other,
    })?;
    let name = files::name_of(source.path);
    if let Some(other) = source.other_recording.get() {
        import.notes.push(format!("{name} was made for {other}. Check that this is the same recording."));
    }
    if text::encoding_is_guessed(&bytes) {
        import.notes.push(format!(
            "{name} is not Unicode, and was read as Windows-1252. If its letters look wrong, save it as UTF-8."
        ));
    }
    if import.document.marks().is_empty() && import.document.regions.is_empty() {
        import.notes.push(format!("{name} holds no marks or regions."));
    }
    Ok(import)
}

fn parse(text: &str, source: &LabelSource) -> Result<Import> {
    let start: String = text.trim_start().chars().take(TELLING_LENGTH).collect();
    let format = Format::of_path(source.path);
    let is_list = start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    if start.starts_with('{') || is_list || format == Some(Format::Json) {
        return parse_json(text, source);
    }
    let collector = if start.contains("ooTextFile") || format == Some(Format::Textgrid) {
        textgrid::read(text)?
    } else if start.starts_with("<?xml") || start.contains("<ANNOTATION_DOCUMENT") {
        elan::read(text, source)?
    } else if let Some(table) = pascal::recognise(text) {
        pascal::read(&table, source)?
    } else if let Some(sheet) = Sheet::recognise(text) {
        read_with_header(sheet, source)?
    } else {
        read_without_header(text, source)?
    };
    Ok(collector.finish())
}

fn parse_json(text: &str, source: &LabelSource) -> Result<Import> {
    let value = serde_json::from_str::<serde_json::Value>(text);
    let is_ours = value.as_ref().map_or(text.contains(json::FORMAT), |value| value["format"] == json::FORMAT);
    if is_ours {
        return Ok(Import { document: json::read(text)?, notes: Vec::new() });
    }
    Ok(label_studio::read(&value.context("it is not valid JSON")?, source)?.finish())
}

fn read_with_header(sheet: Sheet, source: &LabelSource) -> Result<Collector> {
    if raven::recognise(&sheet) {
        raven::read(sheet, source)
    } else if elan_text::has_a_column_for_each_tier(&sheet) {
        elan_text::read_columns(sheet, source)
    } else {
        table::read(sheet, source)
    }
}

fn read_without_header(text: &str, source: &LabelSource) -> Result<Collector> {
    if let Some(export) = elan_text::recognise(text) {
        return elan_text::read(&export, source);
    }
    if let Some(layer) = sonic_visualiser::recognise(text) {
        return sonic_visualiser::read(&layer, source);
    }
    let table = TimedRows::with_two_times(text)?;
    let timing = table.first_two_columns()?.timing(&table.rows, source)?;
    if Format::of_path(source.path) != Some(Format::Audacity) && circor::recognise(&table.rows) {
        circor::read(&table.rows, &timing)
    } else {
        audacity::read(&table.rows, &timing)
    }
}

/// As [`interval`], but it may start just before zero, which the [`Collector`] mends.
fn imported_interval(start_s: f64, end_s: f64) -> Result<Interval> {
    if start_s < 0.0 && start_s > -SLIGHTLY_EARLY_S && end_s >= start_s {
        interval(0.0, end_s.max(0.0))?;
        return Ok(Interval::new(start_s, end_s));
    }
    interval(start_s, end_s)
}

fn interval(start_s: f64, end_s: f64) -> Result<Interval> {
    ensure!(
        (0.0..LATEST_S).contains(&start_s) && end_s < LATEST_S,
        "the time from {start_s} to {end_s} s is outside any recording"
    );
    ensure!(end_s >= start_s, "it ends at {end_s} s, before its start at {start_s} s");
    Ok(Interval::new(start_s, end_s))
}

/// To the microsecond, without trailing zeros.
fn seconds(time_s: f64) -> String {
    text::rounded(time_s, 6).to_string()
}

/// Fills the time between the items of a tier, which must be in order, with `None`.
fn tile<T>(items: impl IntoIterator<Item = (Interval, T)>, end_s: f64) -> Vec<(Interval, Option<T>)> {
    let mut tiles = Vec::new();
    let mut reached_s = 0.0;
    for (time, item) in items {
        if time.start_s > reached_s + ROUNDING_S {
            tiles.push((Interval::new(reached_s, time.start_s), None));
            reached_s = time.start_s;
        }
        tiles.push((Interval::new(reached_s, time.end_s.max(reached_s)), Some(item)));
        reached_s = time.end_s.max(reached_s);
    }
    if end_s > reached_s + ROUNDING_S {
        tiles.push((Interval::new(reached_s, end_s), None));
    }
    tiles
}
