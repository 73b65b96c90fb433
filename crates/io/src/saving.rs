//! Saves any kind of file, but never in place of a recording.

use std::path::Path;

use anyhow::{Result, ensure};

use crate::{
    audio::{self, write},
    files,
};

/// A comment, as the last chunk of the file.
const SIMULATED: &[u8] = b"LIST\x22\0\0\0INFOICMT\x16\0\0\0Simulated by Auscult.\0";

/// A larger file is not read to see whether it is simulated.
const MOST_SIMULATED_MB: u64 = 250;

/// Writes atomically, with an error that names the file.
pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    ensure!(!audio::is_recording(path), "{} is a recording, and is not replaced; choose another name", path.display());
    files::replace(path, bytes)
}

pub fn save_wav(path: &Path, samples: &[f32], rate: u32) -> Result<()> {
    save(path, &write::encode(&[samples], rate)?)
}

/// Marks the file as simulated. Only another such file may be replaced by it.
pub fn save_simulated(path: &Path, samples: &[f32], rate: u32) -> Result<()> {
    save_simulated_channels(path, &[samples], rate)
}

/// As [`save_simulated`], with several channels. All are cut to the shortest.
pub fn save_simulated_channels(path: &Path, channels: &[&[f32]], rate: u32) -> Result<()> {
    let mut bytes = [&write::encode(channels, rate)?, SIMULATED].concat();
    let riff_size = (bytes.len() - 8) as u32;
    bytes[4..8].copy_from_slice(&riff_size.to_le_bytes());
    let is_simulated = files::read_limited(path, MOST_SIMULATED_MB).is_ok_and(|old| old.ends_with(SIMULATED));
    if is_simulated { files::replace(path, &bytes) } else { save(path, &bytes) }
}
