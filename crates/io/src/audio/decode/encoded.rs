//! What every format gives the decoder: packets, and which of their sound is the recording.

use std::ops::Range;

use symphonia::core::{codecs::audio::AudioCodecParameters, packet::Packet};

use super::slice::Slice;
use crate::audio::Error;

/// Silence stands in for lost sound up to this long. A longer pause is left out, and makes a join.
pub const LONGEST_GAP_S: f64 = 60.0;

/// What comes next in a recording.
pub enum Next {
    /// Its duration and its trim count frames.
    Packet(Packet),
    /// So many frames are missing.
    Lost(u64),
    End,
}

/// Where the encoded sound comes from.
pub trait Packets {
    fn next(&mut self, warnings: &mut Vec<String>) -> Result<Next, Error>;

    /// When `packet` starts, in a format that has time stamps.
    fn stamp_s(&self, _packet: &Packet) -> Option<f64> {
        None
    }

    /// After the end, what follows the recording, in a format that finds that out only by reading.
    fn rest(&mut self) -> Option<Slice> {
        None
    }
}

/// How a block stands to the sound before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Course {
    RunsOn,
    /// An unknown or a long time has passed.
    AfterJoin,
    /// It is silence in place of lost sound.
    Lost,
}

/// One step of playing a recording, in seconds.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// A stretch of all that the packets hold, the encoder's delay included.
    Sound(Range<f64>),
    Silence(f64),
}

impl Edit {
    pub fn from(start_s: f64) -> Self {
        Self::Sound(start_s..f64::INFINITY)
    }
}

/// One recording, not yet decoded. A file holds several if files were joined.
pub struct Encoded {
    pub packets: Box<dyn Packets>,
    pub parameters: AudioCodecParameters,
    pub edits: Vec<Edit>,
    /// How much the header says that the packets hold.
    pub promised_s: Option<f64>,
    pub warnings: Vec<String>,
    /// What follows the recording in the file.
    pub rest: Option<Slice>,
}

impl Encoded {
    pub fn new(packets: impl Packets + 'static, parameters: AudioCodecParameters) -> Self {
        let edits = vec![Edit::from(0.0)];
        Self { packets: Box::new(packets), parameters, edits, promised_s: None, warnings: Vec::new(), rest: None }
    }
}
