//! What is remembered between runs.

use std::{
    ops::RangeInclusive,
    path::{Path, PathBuf},
    time::Duration,
};

use eframe::egui::ThemePreference;
use serde::{Deserialize, Serialize};

use super::{jobs::Jobs, saver::Saver};
use crate::{
    dsp::spectrogram,
    heart::{model::OperatingPoint, review::listening::Listening},
    models,
    places::Places,
    text,
};

const VERSION: u64 = 1;
const RECENT_FILES: usize = 10;
pub const GAIN_DB: RangeInclusive<f32> = -20.0..=20.0;
pub const WINDOW_MS: RangeInclusive<f32> = 16.0..=256.0;
pub const TOP_HZ: RangeInclusive<f32> = 200.0..=1700.0;
pub const RANGE_DB: RangeInclusive<f32> = 20.0..=100.0;
const WIDTH: RangeInclusive<f32> = 640.0..=8000.0;
const HEIGHT: RangeInclusive<f32> = 400.0..=5000.0;
/// Dragging a slider or the window's edge changes the settings at every frame, so writing waits this long.
const WRITE_AFTER: Duration = Duration::from_millis(250);

/// Light or dark.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Theme {
    #[default]
    System,
    Light,
    Dark,
}

impl From<Theme> for ThemePreference {
    fn from(theme: Theme) -> Self {
        match theme {
            Theme::System => Self::System,
            Theme::Light => Self::Light,
            Theme::Dark => Self::Dark,
        }
    }
}

/// The user's choices, as stored in `settings.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    version: u64,
    pub window_size: [f32; 2],
    pub maximised: bool,
    pub theme: Theme,
    pub show_list: bool,
    pub input: Option<String>,
    pub recordings_folder: Option<PathBuf>,
    pub model: String,
    pub operating_point: OperatingPoint,
    pub listening: Listening,
    pub gain_db: f32,
    pub spectrogram: spectrogram::Settings,
    /// The PSD panel shows systole and diastole apart.
    pub spectrum_by_phase: bool,
    pub snap: bool,
    pub blind: bool,
    pub recent: Vec<PathBuf>,
    /// The name that goes with decisions.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub reviewer: String,
    /// Whose labels are opened and saved.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub annotator: String,
    /// These two hold only in blind mode.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hides_names: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shuffles: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: VERSION,
            window_size: [1280.0, 720.0],
            maximised: false,
            theme: Theme::System,
            show_list: true,
            input: None,
            recordings_folder: None,
            model: models::DEFAULT.into(),
            operating_point: OperatingPoint::default(),
            listening: Listening::default(),
            gain_db: 0.0,
            spectrogram: spectrogram::Settings::default(),
            spectrum_by_phase: false,
            snap: true,
            blind: false,
            recent: Vec::new(),
            reviewer: String::new(),
            annotator: String::new(),
            hides_names: false,
            shuffles: false,
        }
    }
}

impl Settings {
    pub fn remember(&mut self, path: &Path) {
        // JSON cannot hold a path that is not Unicode.
        if path.to_str().is_some() {
            self.recent.retain(|other| other != path);
            self.recent.insert(0, path.to_owned());
            self.recent.truncate(RECENT_FILES);
        }
    }

    fn within_limits(mut self) -> Self {
        let spectrogram::Settings { window_ms, top_hz, range_db, .. } = &mut self.spectrogram;
        let [width, height] = &mut self.window_size;
        for (value, range) in [
            (&mut self.gain_db, GAIN_DB),
            (window_ms, WINDOW_MS),
            (top_hz, TOP_HZ),
            (range_db, RANGE_DB),
            (width, WIDTH),
            (height, HEIGHT),
        ] {
            *value = value.clamp(*range.start(), *range.end());
        }
        self
    }
}

/// Why a settings file cannot be used.
enum Unusable {
    Newer,
    Damaged,
}

fn path_in(places: &Places) -> PathBuf {
    places.config.join("settings.json")
}

fn read(path: &Path) -> Result<Settings, Unusable> {
    if !path.exists() {
        return Ok(Settings::default());
    }
    let text = text::read(path).map_err(|_| Unusable::Damaged)?;
    let value: serde_json::Value = serde_json::from_str(&text).map_err(|_| Unusable::Damaged)?;
    match value["version"].as_u64() {
        Some(VERSION) => serde_json::from_value(value).map(Settings::within_limits).map_err(|_| Unusable::Damaged),
        Some(2..) => Err(Unusable::Newer),
        _ => Err(Unusable::Damaged),
    }
}

/// The settings that the window starts with.
pub struct Loaded {
    pub settings: Settings,
    pub file: SettingsFile,
    /// Why the stored settings could not be used.
    pub complaint: Option<String>,
}

pub fn load(places: &Places, jobs: &Jobs) -> Loaded {
    let path = path_in(places);
    let mut settings = Settings::default();
    let mut may_write = true;
    let mut complaint = None;
    match read(&path) {
        Ok(stored) => settings = stored,
        Err(Unusable::Newer) => {
            may_write = false;
            let path = path.display();
            complaint =
                Some(format!("{path} is from a newer Auscult. It is left as it is, and settings are not saved."));
        }
        Err(Unusable::Damaged) => {
            let aside = set_aside(&path);
            may_write = aside.is_some();
            let fate = match aside {
                Some(aside) => format!("It was set aside as {}", aside.display()),
                None => "It is left as it is".into(),
            };
            complaint = Some(format!("The settings file was damaged. {fate}, and the defaults are used."));
        }
    }
    let file = SettingsFile {
        path: may_write.then_some(path),
        latest: settings.clone(),
        saver: Saver::new(WRITE_AFTER, jobs),
    };
    Loaded { settings, file, complaint }
}

/// Renames a damaged file, and gives its new path.
fn set_aside(path: &Path) -> Option<PathBuf> {
    let mut names = (1..).map(|number| path.with_extension(format!("damaged-{number}.json")));
    let aside = names.find(|aside| !aside.exists())?;
    std::fs::rename(path, &aside).ok()?;
    Some(aside)
}

/// Keeps the stored settings up to date. They are a convenience, so a failure to write them is not worth a message.
pub struct SettingsFile {
    /// This is `None` if the file there must not be replaced.
    path: Option<PathBuf>,
    latest: Settings,
    saver: Saver,
}

impl SettingsFile {
    pub fn save_if_changed(&mut self, settings: &Settings) {
        if *settings != self.latest
            && let Some(path) = &self.path
        {
            self.latest = settings.clone();
            self.saver.save(path.clone(), settings);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_of_version_1_open_whole() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/settings-1.json");
        let stored: serde_json::Value = serde_json::from_str(&text::read(&path).unwrap()).unwrap();
        assert_eq!(serde_json::to_value(read(&path).ok().unwrap()).unwrap(), stored);
    }
}
