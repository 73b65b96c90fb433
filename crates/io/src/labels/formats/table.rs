//! CSV with a header: a row for each mark and region, and rows without times for the recording's details.

use anyhow::Result;
use serde_json::{Map, Value};

use super::{
    Collector, Document, Origin, Region,
    circor::Code,
    json,
    rows::band,
    seconds,
    sheet::{Sheet, UNIT},
    source::LabelSource,
};
use crate::{
    heart::Interval,
    labels::{document::Site, exam::Posture},
    text::{self, Row},
};

const LOW: &[&str] = &["low_hz", "Low Freq (Hz)", "fmin", "EXTENT START"];
const HIGH: &[&str] = &["high_hz", "High Freq (Hz)", "fmax", "EXTENT END"];
/// The columns that never hold the label.
const RESERVED: &[&str] = &["tier", "origin", "participant", "channel"];

/// The columns that may hold the label, the likeliest first: one named for it, one of words, one after the times.
fn label_columns(table: &Sheet) -> Vec<usize> {
    let reserved: Vec<_> = [RESERVED, UNIT, LOW, HIGH].concat().iter().map(|name| table.column(&[name])).collect();
    let mut columns = table.other_columns();
    columns.retain(|&column| !reserved.contains(&Some(column)));
    columns.sort_by_cached_key(|&column| {
        (Some(column) != table.named_label_column(), !table.holds_words(column), column < table.times.start.index)
    });
    columns
}

pub fn read(mut table: Sheet, source: &LabelSource) -> Result<Collector> {
    table.keep_one_recording(source)?;
    let mut collector = Collector::default();
    let mut details = Map::new();
    let timing = table.times.timing(&table.rows, source)?;
    let start_column = table.times.start.index;
    let label_columns = label_columns(&table);
    let label_column = label_columns.first().copied();
    let is_lost = |&&column: &&usize| table.holds_words(column) && !text::key(&table.titles[column]).is_empty();
    let lost = text::joined(label_columns.iter().skip(1).filter(is_lost).map(|&column| &table.titles[column]), ", ");
    if !lost.is_empty() {
        collector.notes.push(format!("These columns were left out: {lost}."));
    }
    let low_column = table.column(LOW);
    let high_column = table.column(HIGH);
    // Sonic Visualiser numbers its instants and regions.
    let is_numbered = matches!(table.titles[start_column].as_str(), "TIME" | "FRAME" | "STARTFRAME");
    let has_circor_codes = !is_numbered && table.rows.iter().all(|row| Code::parse(row.cell(label_column)).is_some());
    for row in &table.rows {
        let cell = |name: &str| row.cell(table.column(&[name]));
        let label = text::unguard(row.cell(label_column));
        let tier = cell("tier").to_lowercase();
        let is_detail = row.cell(start_column).is_empty() && !matches!(tier.as_str(), "" | "state" | "region");
        if is_detail {
            read_detail(&mut details, &tier, label, row)?;
            continue;
        }
        let time = timing.time_in(row)?;
        let origin = origin_in(row, cell("origin"))?;
        let band_hz = band(row, row.cell(low_column), row.cell(high_column))?;
        if tier == "region" {
            collector.regions.push(Region { time, text: label.into(), band_hz, origin });
        } else if !has_circor_codes || band_hz.is_some() {
            collector.add_in_band(time, label, band_hz, origin);
        } else if let Some(Code::State(state)) = Code::parse(label) {
            collector.add(time, state.name(), origin);
        }
    }
    collector.details = serde_json::from_value(details.into())?;
    Ok(collector)
}

fn origin_in(row: &Row, cell: &str) -> Result<Origin> {
    if cell.is_empty() {
        return Ok(Origin::Imported);
    }
    Origin::parse(cell)
        .ok_or_else(|| row.bad(format!("the origin \"{cell}\" is not model, confirmed, person or imported")))
}

/// The stored form of what a person typed for the field `name`.
fn detail_value(name: &str, text: &str) -> Value {
    match name {
        "channel" | "exam.revision" => match text::number(text) {
            Some(number) if number >= 1.0 => (number as u64).into(),
            _ => text.into(),
        },
        "labels" | "annotator.blind" => {
            serde_json::from_str(text).or(serde_json::from_str(&text.to_lowercase())).unwrap_or(text.into())
        }
        "site" => Site::parse(text).map_or(text, |site| site.code()).into(),
        "posture" => Posture::parse(text).map_or(text, |posture| posture.id()).into(),
        "label" | "status" | "decision.finding" | "decision.model_finding" | "exam.finding" | "exam.model_finding" => {
            text.to_lowercase().into()
        }
        _ => text.into(),
    }
}

/// `name` is a field of the document, with a dot before a field of that.
fn read_detail(details: &mut Map<String, Value>, name: &str, text: &str, row: &Row) -> Result<()> {
    let value = detail_value(name, text);
    let Some((outer, inner)) = name.split_once('.') else {
        // Tried alone first, so that an error can name its line.
        let alone = Map::from_iter([(name.into(), value.clone())]);
        serde_json::from_value::<Document>(alone.into()).map_err(|error| row.bad(error))?;
        details.insert(name.into(), value);
        return Ok(());
    };
    let fields = details.entry(outer).or_insert_with(|| Map::new().into()).as_object_mut();
    fields.ok_or_else(|| row.bad(format!("{outer} has no parts")))?.insert(inner.into(), value);
    Ok(())
}

fn label_line(time: Interval, label: &str, tier: &str, origin: Origin, band_hz: Option<[f64; 2]>) -> String {
    let edge = |hz: f64| if hz < Region::NO_UPPER_EDGE_HZ { hz.to_string() } else { String::new() };
    let [low, high] = band_hz.map(|band| band.map(edge)).unwrap_or_default();
    let [start, end] = [time.start_s, time.end_s].map(seconds);
    text::csv_line([&start, &end, &text::guard(label), tier, origin.id(), &low, &high])
}

fn detail_line(name: &str, value: Value) -> String {
    let text = match value {
        Value::String(text) => text,
        other => other.to_string(),
    };
    text::csv_line(["", "", &text::guard(&text), name, "", "", ""])
}

pub fn write(document: &Document) -> String {
    let mut csv = text::csv_line(["start_s", "end_s", "label", "tier", "origin", "low_hz", "high_hz"]);
    for mark in document.marks() {
        csv += &label_line(mark.time, mark.kind.name(), "state", mark.origin, None);
    }
    for region in &document.regions {
        csv += &label_line(region.time, &region.text, "region", region.origin, region.band_hz);
    }
    let defaults = json::fields_of(&Document::default());
    for (name, value) in json::fields_of(&document.details()) {
        if defaults.get(&name) == Some(&value) {
            continue;
        }
        if let Value::Object(parts) = value {
            for (inner, value) in parts {
                csv += &detail_line(&format!("{name}.{inner}"), value);
            }
        } else {
            csv += &detail_line(&name, value);
        }
    }
    csv
}
