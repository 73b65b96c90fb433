//! `auscult info`

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use anyhow::Result;
use serde_json::{Value, json};

use super::{AllWell, Unstated, output};
use crate::{
    audio::{self, Info, find},
    json::error_line,
    sound::{Marker, RigChannel},
    text,
};

/// The arguments of `info`.
#[derive(clap::Args)]
pub struct Arguments {
    /// Recordings, or folders to search
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    unstated: Unstated,
}

pub fn run(arguments: &Arguments) -> Result<AllWell> {
    let mut all_well = true;
    for find::Found { path, problem } in super::recordings(&arguments.paths) {
        let inspected = match problem {
            Some(problem) => Err(problem),
            None => audio::inspect_as(&path, arguments.unstated.reading()).map_err(|error| error.to_string()),
        };
        match inspected {
            Ok(info) => output::emit(if arguments.json { as_json(&path, &info) } else { plain(&path, &info) })?,
            Err(cause) => {
                all_well = false;
                output::complain(format!("{}: {cause}", path.display()));
                if arguments.json {
                    output::emit(error_line(&path, &cause))?;
                }
            }
        }
    }
    Ok(all_well)
}

fn as_json(path: &Path, info: &Info) -> String {
    let rig_channels = info.rig_channels.iter().map(|channel| {
        let RigChannel { name, unit, rate_hz, mean, deviation, .. } = channel;
        json!({"name": name, "unit": unit, "sample_rate_hz": text::rounded(*rate_hz, 6), "mean": mean, "sd": deviation})
    });
    let seconds = |time_s: f64| text::rounded(time_s, 6);
    let stretch = |time_s: &Range<f64>| json!({"start_s": seconds(time_s.start), "end_s": seconds(time_s.end)});
    let marker = |Marker { time_s, text }: &Marker| json!({"start_s": seconds(time_s.start), "end_s": seconds(time_s.end), "text": text});
    let line = json!({
        "file": path.to_string_lossy(),
        "sample_rate_hz": info.rate,
        "channels": info.channels(),
        "frames": info.frames,
        "rms": info.rms,
        "warnings": info.warnings,
        "rig_channels": rig_channels.collect::<Value>(),
        "markers": info.markers.iter().map(marker).collect::<Value>(),
        "joins_s": info.breaks.joins_s.iter().copied().map(seconds).collect::<Value>(),
        "gaps": info.breaks.gaps_s.iter().map(stretch).collect::<Value>(),
    });
    format!("{line}\n")
}

fn plain(path: &Path, info: &Info) -> String {
    let levels: Vec<String> = info.rms.iter().map(|rms| format!("{rms:.4}")).collect();
    let warnings: String = info.warnings.iter().map(|warning| format!("  Warning: {warning}\n")).collect();
    let markers = if info.markers.is_empty() {
        String::new()
    } else {
        format!(", {}", text::count(info.markers.len(), "marker"))
    };
    let channels = text::count(info.channels(), "channel");
    format!(
        "{}: {} Hz, {channels}, {} frames ({:.2} s), RMS {}{markers}\n{warnings}",
        path.display(),
        info.rate,
        info.frames,
        info.duration_s(),
        levels.join(", ")
    )
}
