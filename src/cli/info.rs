//! `auscult info`

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;

use super::{AllWell, Unstated, output};
use crate::{
    audio::{self, Info, find},
    json::error_line,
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
            None => audio::inspect_as(&path, arguments.unstated.sampling()).map_err(|error| error.to_string()),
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
    let line = json!({
        "file": path.to_string_lossy(),
        "sample_rate_hz": info.rate,
        "channels": info.channels(),
        "frames": info.frames,
        "rms": info.rms,
        "warnings": info.warnings,
    });
    format!("{line}\n")
}

fn plain(path: &Path, info: &Info) -> String {
    let levels: Vec<String> = info.rms.iter().map(|rms| format!("{rms:.4}")).collect();
    let warnings: String = info.warnings.iter().map(|warning| format!("  Warning: {warning}\n")).collect();
    let channels = text::count(info.channels(), "channel");
    format!(
        "{}: {} Hz, {channels}, {} frames ({:.2} s), RMS {}\n{warnings}",
        path.display(),
        info.rate,
        info.frames,
        info.duration_s(),
        levels.join(", ")
    )
}
