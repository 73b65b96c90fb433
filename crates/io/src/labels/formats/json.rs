//! Auscult's own label file, which holds everything.

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Document, interval};

pub const FORMAT: &str = "auscult-labels";
const VERSION: u64 = 5;
const AWAY: &str = "away";
/// Marks may overlap by this much, which is only rounding.
const OVERLAP_S: f64 = 1e-6;

/// Only in a file that could not be saved where it belongs.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Away {
    /// The path of its recording.
    pub recording: String,
    /// The CRC-32 of each label file whose work it carries on.
    pub replaces: Vec<u32>,
}

/// Each version only adds fields. Labels are written in the oldest that holds them, so that an older Auscult can open them.
fn version_needed(document: &Document) -> u64 {
    let names_a_reviewer = document.decision.as_ref().is_some_and(|decision| !decision.reviewer.is_empty());
    let is_of_an_exam = document.posture.is_some() || !document.recorded_on.is_empty() || document.exam.is_some();
    if document.decimal_mark.is_some() {
        5
    } else if !document.labels.is_empty() || document.annotator.is_some() {
        4
    } else if document.sampling.is_some() {
        3
    } else if names_a_reviewer || is_of_an_exam {
        2
    } else {
        1
    }
}

/// The document's fields by their stored names.
pub(super) fn fields_of(document: &Document) -> Map<String, Value> {
    match serde_json::to_value(document) {
        Ok(Value::Object(fields)) => fields,
        _ => unreachable!("a document is an object"),
    }
}

/// One mark to a line, so that the file reads well and compares well.
fn field_text(name: &str, value: &Value) -> String {
    match value {
        Value::Array(items) if !items.is_empty() => {
            let lines: Vec<String> = items.iter().map(Value::to_string).collect();
            format!("  \"{name}\": [\n    {}\n  ]", lines.join(",\n    "))
        }
        _ => format!("  \"{name}\": {value}"),
    }
}

pub fn write(document: &Document) -> String {
    file_text(version_needed(document), fields_of(document))
}

pub fn write_away(document: &Document, away: &Away) -> String {
    let mut fields = fields_of(document);
    fields.insert(AWAY.into(), serde_json::json!(away));
    file_text(version_needed(document).max(4), fields)
}

fn file_text(version: u64, own_fields: Map<String, Value>) -> String {
    let mut fields = Map::new();
    fields.insert("format".into(), FORMAT.into());
    fields.insert("version".into(), version.into());
    fields.extend(own_fields);
    let texts: Vec<String> = fields.iter().map(|(name, value)| field_text(name, value)).collect();
    format!("{{\n{}\n}}\n", texts.join(",\n"))
}

pub fn read(text: &str) -> Result<Document> {
    Ok(read_stored(text)?.0)
}

pub fn read_stored(text: &str) -> Result<(Document, Away)> {
    let mut fields: Map<String, Value> = serde_json::from_str(text).context("the JSON is damaged")?;
    ensure!(fields.remove("format").is_some_and(|format| format == FORMAT), "it is not an Auscult label file");
    match fields.remove("version").and_then(|version| version.as_u64()) {
        Some(1..=VERSION) => {}
        Some(newer) if newer > VERSION => {
            bail!("it has format version {newer}, and this Auscult reads up to version {VERSION}; update Auscult")
        }
        _ => bail!("it has no valid format version"),
    }
    let away =
        fields.remove(AWAY).map_or(Ok(Away::default()), serde_json::from_value).context("its contents are damaged")?;
    let document: Document = serde_json::from_value(fields.into()).context("its contents are damaged")?;
    check_times(&document)?;
    ensure!(document.channel != Some(0), "channels count from 1");
    ensure!(document.sampling.is_none_or(|sampling| sampling.rate_hz > 0.0), "the sample rate must be above 0");
    Ok((document, away))
}

fn check_times(document: &Document) -> Result<()> {
    let mut reached_s = 0.0;
    for (number, mark) in (1..).zip(document.marks()) {
        interval(mark.time.start_s, mark.time.end_s).with_context(|| format!("mark {number}"))?;
        ensure!(mark.time.start_s >= reached_s - OVERLAP_S, "mark {number} starts before the one before it ends");
        reached_s = mark.time.end_s;
    }
    for (number, region) in (1..).zip(&document.regions) {
        interval(region.time.start_s, region.time.end_s).with_context(|| format!("region {number}"))?;
    }
    Ok(())
}
