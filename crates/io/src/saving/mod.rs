//! The guard under every write to a path that a user gave.
//!
//! A file replaces only nothing, an empty file, or one of its own kind. What may hold a person's work is first set aside.

mod kind;

use std::{fs, path::Path};

use anyhow::{Result, anyhow, bail, ensure};

use self::kind::SIMULATED;
pub use self::kind::{Kind, RESULT_VERSION, TEST_SIGNATURE, TEST_VERSION};
use crate::{audio::write, files};

/// Refuses now what [`save`] would refuse, so that long work is not done in vain. It is not for tables.
pub fn check(path: &Path, kind: Kind) -> Result<()> {
    match Kind::of(path) {
        Some(old) if old != kind => Err(refusal(path, old)),
        Some(_) => refuse_newer(path, kind),
        None => Ok(()),
    }
}

fn refuse_newer(path: &Path, kind: Kind) -> Result<()> {
    ensure!(
        kind.version_in(&kind::start_of(path)) <= kind.newest_version(),
        "{} is from a newer Auscult, and is not replaced; choose another name",
        path.display()
    );
    Ok(())
}

fn refusal(path: &Path, old: Kind) -> anyhow::Error {
    anyhow!("{} is {}, and is not replaced; choose another name", path.display(), old.title())
}

/// Writes atomically, with an error that names the file. Gives a notice if an earlier file was set aside.
pub fn save(path: &Path, kind: Kind, bytes: &[u8]) -> Result<Option<String>> {
    let Some(old) = Kind::of(path) else { return files::replace(path, bytes).map(|()| None) };
    let is_same_kind = match (kind, old) {
        (_, Kind::Recording) => false,
        (Kind::Table, Kind::Table | Kind::Unknown) => kind::have_same_header(&kind::start_of(path), bytes),
        _ => old == kind,
    };
    if !is_same_kind {
        return Err(refusal(path, old));
    }
    refuse_newer(path, kind)?;
    if kind.holds_work(path) { replace_keeping_copy(path, bytes) } else { files::replace(path, bytes).map(|()| None) }
}

/// As [`save`], where the caller has found that a file of unknown kind at `path` holds labels, or may go.
pub fn save_over_labels(path: &Path, bytes: &[u8]) -> Result<Option<String>> {
    if Kind::of(path) == Some(Kind::Unknown) {
        replace_keeping_copy(path, bytes)
    } else {
        save(path, Kind::Labels, bytes)
    }
}

fn replace_keeping_copy(path: &Path, bytes: &[u8]) -> Result<Option<String>> {
    if path.metadata()?.len() == bytes.len() as u64 && fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(None);
    }
    let copy = match files::keep_copy(path) {
        Ok(copy) => copy,
        Err(error) => bail!("cannot write {}: {}", path.display(), files::cause(&error)),
    };
    if let Err(error) = files::replace(path, bytes) {
        fs::remove_file(copy).ok();
        return Err(error);
    }
    Ok(Some(format!("The earlier {} was set aside as {}.", files::name_of(path), copy.display())))
}

/// It replaces no other recording either.
pub fn save_wav(path: &Path, samples: &[f32], rate: u32) -> Result<()> {
    save(path, Kind::Recording, &write::encode(&[samples], rate)?).map(drop)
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
    save(path, Kind::Simulated, &bytes).map(drop)
}
