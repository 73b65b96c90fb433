//! Opens a file for analysis.

use std::path::Path;

pub use crate::audio::Reading;
use crate::{
    audio::{self, Reader},
    heart::{
        RATE,
        other_channels::{self, OtherChannel},
        recording::Recording,
    },
    net::Network,
    sound::RigChannel,
};

/// The heart sound alone.
pub fn open(path: &Path, reading: Reading, network: &Network) -> Result<Recording, audio::Error> {
    Ok(Decoded::read(&Reader::open(path, reading)?, reading.channel, network)?.recording)
}

/// A file's heart sound, with what else was decoded on the way to it.
pub struct Decoded {
    pub recording: Recording,
    /// The other channels in their order, if they were needed to choose this one.
    passed_over: Vec<Vec<f32>>,
}

/// A channel beside the heart sound, with its samples at [`RATE`].
pub type Beside = (OtherChannel, Vec<f32>);

impl Decoded {
    /// Reads the `wanted` channel, or else the one with the clearest heartbeat.
    pub fn read(reader: &Reader, wanted: Option<usize>, network: &Network) -> Result<Self, audio::Error> {
        let (recording, passed_over) = Recording::of(reader.load(RATE, wanted)?, wanted, network);
        Ok(Self { recording, passed_over })
    }

    /// The heart sound, and the file's other channels as [`other_channels::survey`] lists them.
    pub fn with_other_channels(self, reader: &Reader) -> Result<(Recording, Vec<Beside>), audio::Error> {
        let Self { recording, passed_over: mut channels } = self;
        // Mono files, and those with exact copies or digital silence beside the sound, have nothing to add.
        let levels = &recording.info.rms;
        if levels.iter().all(|&rms| rms == 0.0 || rms == levels[recording.channel]) {
            return Ok((recording, Vec::new()));
        }
        if channels.is_empty() {
            channels = reader.load(RATE, None)?.channels;
        } else {
            // The heart sound's place is only held, because its samples are in the recording.
            channels.insert(recording.channel, Vec::new());
        }
        let mut all: Vec<&[f32]> = channels.iter().map(Vec::as_slice).collect();
        all[recording.channel] = &recording.samples;
        let mut others = Vec::new();
        for mut other in other_channels::survey(&all, recording.channel) {
            other.name = recording.info.rig_channels.get(other.index).map(RigChannel::title).unwrap_or_default();
            let samples = std::mem::take(&mut channels[other.index]);
            others.push((other, samples));
        }
        Ok((recording, others))
    }
}
