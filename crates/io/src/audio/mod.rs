//! Sound in and out: files, capture and playback.

pub(crate) mod bytes;
#[cfg(feature = "sound")]
pub mod capture;
mod decode;
#[cfg(feature = "sound")]
pub mod devices;
pub mod find;
mod id3;
#[cfg(feature = "sound")]
mod inlet;
#[cfg(feature = "sound")]
pub mod inputs;
mod load;
pub mod numbers;
#[cfg(feature = "sound")]
mod outlet;
#[cfg(feature = "sound")]
mod output;
#[cfg(feature = "sound")]
pub mod playback;
#[cfg(all(feature = "sound", target_os = "linux"))]
mod pulse;
mod sniff;
#[cfg(feature = "sound")]
mod streams;
pub mod wav_cues;
mod wav_format;
mod wav_header;
mod wave64;
pub mod write;

#[cfg(test)]
mod tests;

pub use load::{Reader, Reading, inspect, inspect_as};
pub use sniff::is_recording;

pub use crate::sound::{CLIPPED, Info, RATES_HZ};

pub const MAX_CHANNELS: usize = 32;
pub const MAX_HOURS: u64 = 8;
/// Bounds memory: every channel is held until the one with the heartbeat is chosen.
pub const MAX_CHANNEL_HOURS: u64 = 32;

/// Why a recording cannot be read. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}", crate::files::cause(.0))]
    Io(std::io::Error),
    #[error("the file is empty")]
    Empty,
    #[error(
        "not an audio file that Auscult reads (WAV, FLAC, MP3, MP4, Ogg, WebM, AIFF or CAF), nor a rig's file or a table of samples"
    )]
    NotAudio,
    #[error("not a recording: {0}")]
    NoSignal(String),
    #[error("the file does not state its sample rate; give it with --rate HZ")]
    NoRate,
    #[error("{0}")]
    Ambiguous(Box<crate::text::Ambiguity>),
    #[error(
        "it unpacks to more than the limit of {} million numbers; save a part of it, or the sound alone",
        numbers::MOST_UNPACKED / 1_000_000
    )]
    Expands,
    #[error("a MATLAB 7.3 (HDF5) file is not read; in MATLAB, load it and save it with -v7, or use audiowrite")]
    MatlabHdf5,
    #[error("its signal file {name} cannot be read: {cause}")]
    InSignalFile { name: String, cause: String },
    #[error("the file holds no samples")]
    NoSamples,
    #[error("the file is damaged: {0}")]
    Damaged(String),
    #[error("{0} is not supported; convert the file to PCM WAV or FLAC, as with: ffmpeg -i FILE converted.wav")]
    Unsupported(String),
    #[error("the file has no sound track; it may be a video recorded without sound")]
    NoSoundTrack,
    #[error("the sample rate is {0} Hz; Auscult reads {min} to {max} Hz", min = RATES_HZ.start(), max = RATES_HZ.end())]
    Rate(u32),
    #[error("the file has {0} channels; Auscult reads 1 to {MAX_CHANNELS}")]
    Channels(usize),
    #[error("the recording is longer than the limit of {0} hours; split it")]
    TooLong(u64),
    #[error("there is no channel {wanted}; the file has {available}")]
    NoSuchChannel { wanted: usize, available: usize },
}

// Not derived: that would make it a source too, and a chain of causes would say it twice.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}
