//! Headers above an ordinary table that give its rate or its names in a rig's own way.

use serde_json::Value;

use crate::text;

/// What such a header states.
#[derive(Default)]
pub struct Heading {
    pub rate_hz: Option<f64>,
    /// One for each column of numbers, or none.
    pub names: Vec<String>,
}

/// `titles` are the lines above the numbers.
pub fn heading_in(titles: &[&str]) -> Option<Heading> {
    rigol(titles).or_else(|| newer_rigol(titles)).or_else(|| opensignals(titles))
}

/// A row such as `X,CH1,Start,Increment`, above one with the units, the start and the seconds between two samples.
fn rigol(titles: &[&str]) -> Option<Heading> {
    let [.., names, units] = titles else { return None };
    let delimiter = text::DELIMITERS.into_iter().find(|&mark| names.contains(char::from(mark)))?;
    let names = text::split_rows(names, delimiter).pop()?;
    let units = text::split_rows(units, delimiter).pop()?;
    let column = |name: &str| names.cells.iter().position(|cell| text::key(cell) == name);
    let step_s = text::number(units.cell(column("increment")?)).filter(|&step_s| step_s > 0.0)?;
    let names = (0..column("start")?).map(|index| format!("{} ({})", names.cell(index), units.cell(index)));
    Some(Heading { rate_hz: Some(1.0 / step_s), names: names.collect() })
}

/// A row such as `CH1V,CH2V,t0 =-4.0, tInc = 2.5e-04`, whose rate is read as any other title's.
fn newer_rigol(titles: &[&str]) -> Option<Heading> {
    let (names, _) = titles.last()?.split_once(",t0 =")?;
    let named = |name: &str| name.strip_suffix('V').map_or(name.into(), |name| format!("{name} (V)"));
    Some(Heading { rate_hz: None, names: names.split(',').map(named).collect() })
}

/// A comment with JSON, which lists each device's columns, and the sensor on each of its analogue inputs.
fn opensignals(titles: &[&str]) -> Option<Heading> {
    let devices: serde_json::Map<String, Value> =
        titles.iter().find_map(|title| serde_json::from_str(title.strip_prefix('#')?).ok())?;
    let mut devices: Vec<&Value> = devices.values().collect();
    devices.sort_by_key(|device| device["position"].as_u64());
    let mut names = Vec::new();
    for device in &devices {
        for column in device["column"].as_array()? {
            let input = device["label"].as_array().and_then(|labels| labels.iter().position(|label| label == column));
            let sensor = input.and_then(|input| device["sensor"][input].as_str()).filter(|&sensor| sensor != "RAW");
            names.push(text::joined([column.as_str()?, sensor.unwrap_or_default()], " "));
        }
    }
    Some(Heading { rate_hz: devices.first()?["sampling rate"].as_f64(), names })
}
