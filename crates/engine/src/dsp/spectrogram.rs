//! A spectrogram at the size at which it will be shown.

use serde::{Deserialize, Serialize};

use super::{
    power_db,
    spectrum::{Periodogram, hz_to_mel, mel_to_hz},
    stats,
};

/// How a spectrogram is computed and scaled.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub window_ms: f32,
    pub top_hz: f32,
    /// How far below the loudest level the colours reach.
    pub range_db: f32,
    pub mel: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { window_ms: 48.0, top_hz: 800.0, range_db: 50.0, mel: false }
    }
}

impl Settings {
    /// Where `hz` lies, from 0 at the bottom to 1 at the top.
    pub fn height_of(&self, hz: f32) -> f32 {
        if self.mel { hz_to_mel(hz) / hz_to_mel(self.top_hz) } else { hz / self.top_hz }
    }

    pub fn hz_at(&self, height: f32) -> f32 {
        if self.mel { mel_to_hz(height * hz_to_mel(self.top_hz)) } else { height * self.top_hz }
    }
}

/// Values in columns, each from its lowest row up.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grid {
    pub rows: usize,
    pub values: Vec<f32>,
}

impl Grid {
    pub fn columns(&self) -> usize {
        self.values.len() / self.rows.max(1)
    }

    pub fn at(&self, column: usize, row: usize) -> f32 {
        self.values[column * self.rows + row]
    }

    /// A level that only a click exceeds.
    pub fn loud_level(&self) -> f32 {
        const LOUD_QUANTILE: f32 = 0.98;
        let columns = self.values.chunks(self.rows.max(1));
        let loudest = columns.map(|column| column.iter().copied().fold(f32::MIN, f32::max));
        stats::quantile_of(loudest, LOUD_QUANTILE)
    }
}

/// Density in decibels, with a column centred on each of `times_s`.
pub fn at_times(
    samples: &[f32],
    rate: u32,
    times_s: impl Iterator<Item = f64>,
    rows: usize,
    settings: &Settings,
) -> Grid {
    const SHORTEST_WINDOW: usize = 8;
    let length = ((settings.window_ms / 1000.0 * rate as f32) as usize).max(SHORTEST_WINDOW);
    let periodogram = Periodogram::new(length, (2 * length).next_power_of_two(), rate);
    let bins: Vec<f32> =
        (0..rows).map(|row| settings.hz_at((row as f32 + 0.5) / rows as f32) / periodogram.bin_hz()).collect();
    let mut values = Vec::new();
    for time_s in times_s {
        let centre = (time_s * f64::from(rate)) as usize;
        let start = centre.saturating_sub(length / 2).min(samples.len().saturating_sub(length));
        let density = periodogram.of(&samples[start..(start + length).min(samples.len())]);
        values.extend(bins.iter().map(|&bin| power_db(interpolated(&density, bin))));
    }
    Grid { rows, values }
}

/// The density at a `bin` that need not be whole. Beyond the last bin it stays the same.
fn interpolated(density: &[f32], bin: f32) -> f32 {
    let at = |bin: usize| density[bin.min(density.len() - 1)];
    at(bin as usize) * (1.0 - bin.fract()) + at(bin as usize + 1) * bin.fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_lies_at_its_height_on_both_scales() {
        let samples = crate::dsp::noise::tone(200.0, 4000, 4000);
        for mel in [false, true] {
            let settings = Settings { mel, ..Settings::default() };
            let row = stats::argmax(&at_times(&samples, 4000, [0.5].into_iter(), 200, &settings).values);
            assert!((settings.hz_at(row as f32 / 200.0) - 200.0).abs() < 8.0);
            assert!((settings.hz_at(settings.height_of(123.0)) - 123.0).abs() < 0.01);
        }
    }
}
