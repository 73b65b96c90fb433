//! `auscult simulate`

use std::path::PathBuf;

use anyhow::Result;

use super::AllWell;
use crate::{
    audio::write,
    heart::simulate::{BPM, FILE_RATE, Preset, Recipe},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The kind of sound
    #[arg(value_enum, ignore_case = true)]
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
}

fn bpm(text: &str) -> Result<f32, String> {
    text.parse().ok().filter(|bpm| BPM.contains(bpm)).ok_or(format!(
        "give a heart rate from {} to {}",
        BPM.start(),
        BPM.end()
    ))
}

pub fn run(&Arguments { preset, ref output, seconds, bpm, seed }: &Arguments) -> Result<AllWell> {
    let clip = Recipe { seconds, bpm, seed, ..preset.recipe() }.render(FILE_RATE);
    write::save_simulated(output, &clip.samples, clip.rate)?;
    Ok(true)
}
