//! Writes WAV files: whole, or as a take that grows while it is recorded.

use std::{
    fs::File,
    io::{BufWriter, Cursor},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, ensure};
use dasp::{Sample, sample::I24};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::files;

/// The largest value that converts to an integer sample without wrapping round.
pub const FULL_SCALE: f32 = 0.999_99;
const TAKE_BITS: u16 = 24;
const FLUSHES_PER_SECOND: u32 = 4;
/// A WAV file's sizes have 32 bits.
const MOST_TAKE_BYTES: u64 = 4_000_000_000;

fn spec(rate: u32, channels: usize, bits: u16) -> WavSpec {
    WavSpec { channels: channels as u16, sample_rate: rate, bits_per_sample: bits, sample_format: SampleFormat::Int }
}

/// In 16 bits, which every program reads.
pub fn encode(channels: &[&[f32]], rate: u32) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec(rate, channels.len(), 16))?;
    let frames = channels.iter().map(|samples| samples.len()).min().unwrap_or(0);
    for frame in 0..frames {
        for samples in channels {
            writer.write_sample(samples[frame].clamp(-1.0, FULL_SCALE).to_sample::<i16>())?;
        }
    }
    writer.finalize()?;
    Ok(bytes.into_inner())
}

/// A 24-bit recording that is a valid file at every moment, missing at most its last quarter second.
pub struct Take {
    path: PathBuf,
    writer: WavWriter<BufWriter<File>>,
    flushed_frames: u32,
}

impl Take {
    /// Never replaces a file.
    pub fn create(path: &Path, rate: u32, channels: usize) -> Result<Self> {
        let file = File::create_new(path).map_err(|error| failure(path, error.into()))?;
        let mut writer = WavWriter::new(BufWriter::new(file), spec(rate, channels, TAKE_BITS))
            .map_err(|error| failure(path, error))?;
        writer.flush().map_err(|error| failure(path, error))?;
        Ok(Self { path: path.to_owned(), writer, flushed_frames: 0 })
    }

    pub fn append(&mut self, interleaved: &[f32]) -> Result<()> {
        let samples = u64::from(self.writer.len()) + interleaved.len() as u64;
        let bytes = u64::from(TAKE_BITS / 8) * samples;
        ensure!(bytes < MOST_TAKE_BYTES, "{} has reached the 4 GB that a WAV file can hold", self.path.display());
        self.write(interleaved).map_err(|error| failure(&self.path, error))
    }

    fn write(&mut self, interleaved: &[f32]) -> hound::Result<()> {
        for sample in interleaved {
            self.writer.write_sample(sample.clamp(-1.0, FULL_SCALE).to_sample::<I24>().inner())?;
        }
        if self.writer.duration() - self.flushed_frames >= self.writer.spec().sample_rate / FLUSHES_PER_SECOND {
            self.flushed_frames = self.writer.duration();
            self.writer.flush()?;
        }
        Ok(())
    }

    pub fn duration_s(&self) -> f64 {
        f64::from(self.writer.duration()) / f64::from(self.writer.spec().sample_rate)
    }

    pub fn finish(self) -> Result<PathBuf> {
        self.writer.finalize().map_err(|error| failure(&self.path, error))?;
        let synced = File::options().append(true).open(&self.path).and_then(|file| files::sync(&file));
        synced.map_err(|error| failure(&self.path, error.into()))?;
        Ok(self.path)
    }
}

fn failure(path: &Path, error: hound::Error) -> anyhow::Error {
    let cause = if let hound::Error::IoError(io) = &error { files::cause(io) } else { error.to_string() };
    anyhow!("cannot write {}: {cause}", path.display())
}
