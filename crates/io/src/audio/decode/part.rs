//! One recording as it is meant to be played: without the encoder's delay and padding, or what was trimmed away.

use std::{collections::VecDeque, ops::Range};

use super::{
    BLOCK_FRAMES,
    encoded::{Course, Edit},
    slice::Slice,
    stream::Stream,
};
use crate::audio::Error;

/// Each edit that goes back decodes the recording again from its start.
const MOST_REWINDS: usize = 100;

/// A recording, and the edits that are still to be played.
pub struct Part {
    bytes: Slice,
    pub stream: Stream,
    edits: VecDeque<Edit>,
    /// The frames of the first edit that have been given.
    given: u64,
    /// The stream's latest block, and which of its frames those are.
    decoded: Vec<Vec<f32>>,
    decoded_frames: Range<u64>,
    rewinds: usize,
    /// The stream's frame after the last that was given, unless silence came since.
    reached: Option<u64>,
    /// Of the latest block.
    pub course: Course,
}

impl Part {
    pub fn open(bytes: Slice) -> Result<Self, Error> {
        let stream = Stream::open(bytes.clone())?;
        let edits = stream.encoded.edits.iter().cloned().collect();
        Ok(Self {
            bytes,
            stream,
            edits,
            given: 0,
            decoded: Vec::new(),
            decoded_frames: 0..0,
            rewinds: 0,
            reached: None,
            course: Course::RunsOn,
        })
    }

    fn decode(&mut self) -> Result<bool, Error> {
        let start = self.decoded_frames.end;
        let has_more = self.stream.read(&mut self.decoded)?;
        self.decoded_frames = start..start + if has_more { self.decoded[0].len() as u64 } else { 0 };
        Ok(has_more)
    }

    /// Decodes until the latest block holds `frame`. False if the sound ends before it.
    fn reach(&mut self, frame: u64) -> Result<bool, Error> {
        if frame < self.decoded_frames.start {
            self.rewinds += 1;
            if self.rewinds > MOST_REWINDS {
                return Err(Error::Unsupported("a file with so many edits".into()));
            }
            self.stream = Stream::open(self.bytes.clone())?;
            self.decoded_frames = 0..0;
        }
        while frame >= self.decoded_frames.end {
            if !self.decode()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives the next of the `wanted` frames. False if there is none.
    fn copy(&mut self, wanted: Range<u64>, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        if wanted.is_empty() || !self.reach(wanted.start)? {
            return Ok(false);
        }
        let Range { start, end } = self.decoded_frames;
        let within = (wanted.start - start) as usize..(wanted.end.min(end) - start) as usize;
        block.resize(self.decoded.len(), Vec::new());
        for (samples, decoded) in block.iter_mut().zip(&self.decoded) {
            samples.clear();
            samples.extend_from_slice(&decoded[within.clone()]);
        }
        // The edits' times are rounded, so two that follow each other may be a frame apart.
        let follows_cut = self.reached.is_some_and(|reached| reached.abs_diff(wanted.start) > 1);
        self.course = if follows_cut { Course::AfterJoin } else { self.stream.course };
        self.reached = Some(wanted.end.min(end));
        Ok(true)
    }

    /// Fills `block` with one vector for each channel. False at the end.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        // Only a decoded block tells the rate for certain.
        if self.stream.rate == 0 && !self.decode()? {
            return Ok(false);
        }
        let rate = f64::from(self.stream.rate);
        let frames = |seconds: f64| (seconds * rate).round() as u64;
        while let Some(edit) = self.edits.front().cloned() {
            let has_more = match edit {
                Edit::Sound(span) => {
                    self.copy(frames(span.start).saturating_add(self.given)..frames(span.end), block)?
                }
                Edit::Silence(seconds) => {
                    let length = (frames(seconds) - self.given).min(BLOCK_FRAMES as u64);
                    *block = vec![vec![0.0; length as usize]; self.decoded.len().max(1)];
                    self.course = Course::Lost;
                    self.reached = None;
                    length > 0
                }
            };
            if has_more {
                self.given += block[0].len() as u64;
                return Ok(true);
            }
            self.edits.pop_front();
            self.given = 0;
        }
        Ok(false)
    }
}
