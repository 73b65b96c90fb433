//! A segment as a small mel spectrogram, for the classifiers that take an image.

use crate::{
    dsp::{
        spectrogram::{self, Grid, Settings},
        stats,
    },
    heart::RATE,
};

pub const ROWS: usize = 32;
pub const COLUMNS: usize = 64;
pub const SETTINGS: Settings = Settings { window_ms: 96.0, top_hz: 1000.0, range_db: 80.0, mel: true };
/// The values of the quietest and of the loudest pixel.
pub const RANGE: [f32; 2] = [-1.0, 1.0];

/// Of the first `seconds`, so that all images share a time scale. A shorter sound is followed by silence.
pub fn of(samples: &[f32], seconds: f64) -> Grid {
    let mut fitted = samples.to_vec();
    fitted.resize((seconds * f64::from(RATE)) as usize, 0.0);
    let times_s = (0..COLUMNS).map(|column| seconds * (column as f64 + 0.5) / COLUMNS as f64);
    let mut image = spectrogram::at_times(&fitted, RATE, times_s, ROWS, &SETTINGS);
    let loudest_db = image.values.iter().copied().fold(f32::MIN, f32::max);
    let [quietest, loudest] = RANGE;
    for value in &mut image.values {
        let below = ((loudest_db - *value) / SETTINGS.range_db).min(1.0);
        *value = loudest - below * (loudest - quietest);
    }
    image
}

pub fn hz_of(row: usize) -> f32 {
    SETTINGS.hz_at((row as f32 + 0.5) / ROWS as f32)
}

/// A pixel's value as decibels below the loudest.
pub fn decibels(value: f32) -> f32 {
    let [quietest, loudest] = RANGE;
    SETTINGS.range_db * (value - loudest) / (loudest - quietest)
}

/// The mean of the upper half, where heart sounds are weak and murmurs and noise are not.
pub fn upper_level(image: &Grid) -> f32 {
    let upper: Vec<f32> = image.values.chunks(ROWS).flat_map(|column| &column[ROWS / 2..]).copied().collect();
    stats::mean(&upper)
}
