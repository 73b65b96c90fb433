//! `auscult simulate`

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::AllWell;
use crate::{
    dsp::noise,
    heart::simulate::{
        BPM, FILE_RATE, Preset, Recipe, Rhythm,
        ecg::{self, Origin},
    },
    saving,
    training::rhythms::{Kind, Rhythms},
};

/// The arguments of `simulate`.
#[derive(clap::Args)]
pub struct Arguments {
    /// The kind of sound
    #[arg(value_parser = super::values::preset(), ignore_case = true)]
    preset: Preset,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT.wav")]
    output: PathBuf,
    /// Its length
    #[arg(long, value_name = "N", default_value_t = 15.0, value_parser = super::seconds)]
    seconds: f64,
    /// The heart rate
    #[arg(long, value_name = "N", default_value_t = 72.0, value_parser = bpm)]
    bpm: f32,
    /// Each seed gives another heart
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Draw the preset's kind of rhythm from this table of real beat intervals
    #[arg(long, value_name = "TABLE")]
    rhythms: Vec<PathBuf>,
    /// Add the heart's ECG as a second channel
    #[arg(long)]
    ecg: bool,
}

fn bpm(text: &str) -> Result<f32, String> {
    match text.parse() {
        Ok(bpm) if BPM.contains(&bpm) => Ok(bpm),
        _ => Err(format!("give a heart rate from {} to {}", BPM.start(), BPM.end())),
    }
}

pub fn run(
    &Arguments { preset, ref output, seconds, bpm, seed, ref rhythms, ecg: with_ecg }: &Arguments,
) -> Result<AllWell> {
    let mut recipe = Recipe { seconds, bpm, seed, ..preset.recipe() };
    let origin = if matches!(recipe.rhythm, Rhythm::Irregular { .. }) { Origin::Fibrillation } else { Origin::Sinus };
    if let Some(table) = rhythms.first() {
        let (kind, name) = match recipe.rhythm {
            Rhythm::Sinus { .. } | Rhythm::Recorded(_) => (Kind::Regular, "regular rhythm with named beats"),
            Rhythm::Premature { .. } => (Kind::Premature, "premature beats"),
            Rhythm::Irregular { .. } => (Kind::Irregular, "rhythm AFIB"),
        };
        let drawn = Rhythms::read(rhythms)?.draw(kind, &mut noise::stream(seed, 1));
        recipe.rhythm = drawn.with_context(|| format!("{} has no {name}", table.display()))?;
    }
    let clip = recipe.render(FILE_RATE);
    if with_ecg {
        let ecg = ecg::of_clip(&clip, origin, &mut noise::stream(seed, 2));
        saving::save_simulated_channels(output, &[&clip.samples, &ecg], clip.rate)?;
    } else {
        saving::save_simulated(output, &clip.samples, clip.rate)?;
    }
    Ok(true)
}
