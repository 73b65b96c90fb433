//! Takes on disk. Each has a marker until it ends well, so that the next start can offer one that did not.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::notices::Notices;
use crate::{
    app::crash,
    audio::{self, write::Take},
    files,
    labels::team::Annotators,
    places::Places,
};

fn markers(places: &Places) -> PathBuf {
    places.data.join("unfinished")
}

/// A file that holds the path of a take that has not ended well yet.
struct Marker {
    path: PathBuf,
    /// Locked, so that a second Auscult does not offer a take that is still running.
    file: File,
}

impl Marker {
    fn create(take: &Path, places: &Places) -> std::io::Result<Self> {
        fs::create_dir_all(markers(places))?;
        let path = markers(places).join(format!("{:08x}", crc32fast::hash(take.as_os_str().as_encoded_bytes())));
        let mut file = File::create(&path)?;
        file.write_all(take.to_string_lossy().as_bytes())?;
        file.try_lock().ok();
        Ok(Self { path, file })
    }

    fn remove(self) {
        drop(self.file);
        fs::remove_file(self.path).ok();
    }
}

/// A take that is being written, with its marker.
pub struct MarkedTake {
    pub take: Take,
    marker: Option<Marker>,
}

impl MarkedTake {
    /// Numbers the name if it is taken.
    pub fn start(folder: &Path, name: &str, rate: u32, channels: usize, places: &Places) -> Result<Self> {
        files::make_folder(folder)?;
        let numbered =
            |number: u32| folder.join(if number == 1 { format!("{name}.wav") } else { format!("{name}_{number}.wav") });
        let mut annotators = Annotators::new(&places.spare_labels());
        // Labels left by a deleted recording must not pass to the new take.
        let is_free = |path: &PathBuf| !path.exists() && annotators.opinions(path).is_empty();
        let path = (1..).map(numbered).find(is_free).context("no name is free")?;
        let take = Take::create(&path, rate, channels)?;
        Ok(Self { marker: Marker::create(&path, places).ok(), take })
    }

    pub fn finish(self, ended_well: bool) -> Result<PathBuf> {
        let path = self.take.finish()?;
        if ended_well && let Some(marker) = self.marker {
            marker.remove();
        }
        Ok(path)
    }
}

/// A take that did not end well.
struct CutOff {
    path: PathBuf,
    seconds: f64,
}

/// Removes a marker, unless its take is still running, and gives that take.
fn claim(marker: &Path) -> Option<CutOff> {
    File::open(marker).ok()?.try_lock().ok()?;
    let path = PathBuf::from(fs::read_to_string(marker).ok()?);
    fs::remove_file(marker).ok()?;
    let seconds = audio::inspect(&path).ok()?.duration_s();
    Some(CutOff { path, seconds })
}

fn unfinished(places: &Places) -> Vec<CutOff> {
    let Ok(entries) = fs::read_dir(markers(places)) else { return Vec::new() };
    entries.flatten().filter_map(|entry| claim(&entry.path())).collect()
}

/// What the last run left behind.
pub struct Leftovers {
    cut_off_takes: Vec<CutOff>,
    /// Set if it crashed.
    crash_log: Option<PathBuf>,
}

/// Each is given once.
pub fn leftovers(places: &Places) -> Leftovers {
    let crash_log = if crash::take_flag(places) { Some(crash::log_file(places)) } else { None };
    Leftovers { cut_off_takes: unfinished(places), crash_log }
}

impl Leftovers {
    pub fn tell(self, notices: &mut Notices) {
        if let Some(log) = self.crash_log {
            let log = log.display();
            notices
                .warn(format!("Auscult failed last time. Your labels and takes were saved. The details are in {log}."));
        }
        for CutOff { path, seconds } in self.cut_off_takes {
            let text =
                format!("A take was cut off last time. Its {seconds:.0} s are safe in {}.", files::name_of(&path));
            notices.offer(text, Some(path));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_take_does_not_inherit_a_deleted_recording_s_labels() {
        let home = tempfile::tempdir().unwrap();
        crate::labels::store::Store::open(&home.path().join("12_AV.wav"), None)
            .store
            .save(&Default::default())
            .unwrap();
        let take = MarkedTake::start(home.path(), "12_AV", 4000, 1, &Places::within(home.path())).unwrap();
        assert_eq!(take.finish(true).unwrap(), home.path().join("12_AV_2.wav"));
    }
}
