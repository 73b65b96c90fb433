//! The corrected states of the PhysioNet 2016 challenge: a MATLAB cell array with a row for each state, which holds its
//! first sample and its name.

use std::collections::HashMap;

use anyhow::{Context, Result};

use super::{Collector, Kind, Origin, interval, source::LabelSource};
use crate::{audio::numbers::Variable, dsp::stats, files, heart::Interval};

const VARIABLE: &str = "state_ans";
/// It follows the recording's name in the file's.
const NAME_ENDING: &str = "_StateAns";
/// Every recording of the challenge has this rate.
const RATE_HZ: f64 = 2000.0;
const NOISE_START: &str = "(N";
const NOISE_END: &str = "N)";

/// The cells, by their number. A name lies in a cell of its own within its cell.
fn cells_of(variables: &[Variable]) -> HashMap<usize, &Variable> {
    let number_of = |variable: &Variable| {
        let (_, rest) = variable.name.strip_prefix(VARIABLE)?.split_once('{')?;
        rest.split_once('}')?.0.parse().ok()
    };
    variables.iter().filter_map(|variable| Some((number_of(variable)?, variable))).collect()
}

pub fn recognise(variables: &[Variable]) -> bool {
    !cells_of(variables).is_empty()
}

pub fn read(variables: &[Variable], source: &LabelSource) -> Result<Collector> {
    let cells = cells_of(variables);
    let rows = cells.len() / 2;
    let mut starts = Vec::new();
    for row in 1..=rows {
        let sample = cells.get(&row).filter(|cell| !cell.is_text).and_then(|cell| cell.at(0, 0));
        let name = cells.get(&(rows + row)).filter(|cell| cell.is_text).map(|cell| cell.text(0));
        let (sample, name) = sample.zip(name).with_context(|| format!("row {row} is not a sample and a state"))?;
        starts.push(((sample.max(1.0) - 1.0) / RATE_HZ, name));
    }
    let mut states: Vec<(Interval, &str)> = Vec::new();
    for (row, (start_s, name)) in starts.iter().enumerate() {
        let end_s = starts.get(row + 1).map_or_else(|| last_end_s(*start_s, name, &states, source), |next| next.0);
        states.push((interval(*start_s, end_s).with_context(|| format!("row {}", row + 1))?, name));
    }
    let mut collector = Collector::default();
    for (time, name) in states.into_iter().filter(|&(_, name)| name != NOISE_END) {
        collector.add(time, if name == NOISE_START { Kind::Noise.name() } else { name }, Origin::Imported);
    }
    Ok(collector)
}

/// The last state has no stated end. It lasts as long as it usually does, unless the recording ends before that.
fn last_end_s(start_s: f64, name: &str, earlier: &[(Interval, &str)], source: &LabelSource) -> f64 {
    let lengths = earlier.iter().skip(1).filter(|state| state.1 == name).map(|state| state.0.length() as f32);
    let usual_end_s = start_s + f64::from(stats::median(lengths));
    let stem = files::stem_of(source.path);
    let beside = source.path.with_file_name(format!("{}.wav", stem.split(NAME_ENDING).next().unwrap_or_default()));
    let recording = LabelSource::new(&beside, source.recording, None).recording_info();
    match recording.map(|info| info.duration_s().max(start_s)) {
        Some(end_s) if name == NOISE_START => end_s,
        Some(end_s) => usual_end_s.min(end_s),
        None => usual_end_s,
    }
}
