//! Decodes any supported file block by block. Formats are recognised by content.
//!
//! An `Encoded` gives one recording's packets, a `Stream` decodes them, and a `Part` keeps what is meant to be played.
//! The `Decoder` plays one part after another, since people join files end to end.

mod aac;
mod aiff;
mod caf;
mod clock;
mod codec;
mod conform;
mod container;
mod encoded;
mod formats;
mod kind;
mod matroska;
mod mp4;
mod mp4_atoms;
mod mpeg;
mod mpeg_frame;
mod ogg;
mod opus;
mod part;
mod slice;
mod stream;
mod wav;

#[cfg(test)]
mod tests;

use std::path::Path;

use self::{
    conform::{Conformer, Layout},
    encoded::Course,
    part::Part,
    slice::Slice,
};
use super::{Error, MAX_CHANNELS, RATES_HZ, id3};
use crate::{
    files,
    sound::{self, Breaks},
};

/// The length of a block where the format sets none.
const BLOCK_FRAMES: usize = 16_384;
/// A file of very many parts gets no more warnings about them than this.
const MOST_WARNINGS: usize = 20;

/// An open file, and how far it has been decoded. All its blocks have the same rate and channels.
pub struct Decoder {
    /// None at the end of the file.
    part: Option<Part>,
    is_part_begun: bool,
    conformer: Option<Conformer>,
    /// What the header says; the file may hold more or less.
    pub promised_s: Option<f64>,
    /// Zero before the first block.
    pub rate: u32,
    channels: usize,
    frames: u64,
    /// Where each part after the first starts.
    part_starts_s: Vec<f64>,
    breaks: Breaks,
    warnings: Vec<String>,
}

pub fn check_layout(rate: u32, channels: usize) -> Result<(), Error> {
    if !RATES_HZ.contains(&rate) {
        return Err(Error::Rate(rate));
    }
    if (1..=MAX_CHANNELS).contains(&channels) { Ok(()) } else { Err(Error::Channels(channels)) }
}

impl Decoder {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let bytes = Slice::whole(files::open(path)?)?;
        if bytes.length == 0 {
            return Err(Error::Empty);
        }
        let part = Part::open(bytes)?;
        Ok(Self {
            promised_s: part.stream.encoded.promised_s,
            part: Some(part),
            is_part_begun: false,
            conformer: None,
            rate: 0,
            channels: 0,
            frames: 0,
            part_starts_s: Vec::new(),
            breaks: Breaks::default(),
            warnings: Vec::new(),
        })
    }

    fn read_s(&self) -> f64 {
        self.frames as f64 / f64::from(self.rate.max(1))
    }

    fn warn(&mut self, warning: String) {
        if self.warnings.len() < MOST_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn begin_part(&mut self, layout: Layout) {
        self.is_part_begun = true;
        if self.rate == 0 {
            self.rate = layout.rate;
            self.channels = layout.channels;
            return;
        }
        let at_s = self.read_s();
        self.part_starts_s.push(at_s);
        self.breaks.joins_s.push(at_s);
        let first = Layout { rate: self.rate, channels: self.channels };
        if layout != first {
            self.conformer = Some(Conformer::new(layout, first));
            let choice = if layout.channels > first.channels { ", keeping the loudest" } else { "" };
            self.warn(format!(
                "The format changes at {at_s:.1} s to {layout}, which was converted to {first}{choice}."
            ));
        }
    }

    /// Ends the part, and opens the next if there is one.
    fn next_part(&mut self) {
        let Some(mut part) = self.part.take() else { return };
        let (warnings, rest) = part.stream.finish();
        for warning in warnings {
            self.warn(warning);
        }
        let Some(mut rest) = rest else { return };
        if id3::skip(&mut rest, 0).is_ok_and(|after_tags| after_tags >= rest.length) {
            return;
        }
        let length = rest.length;
        self.is_part_begun = false;
        match Part::open(rest) {
            Ok(next) => self.part = Some(next),
            Err(error) => self.warnings.push(format!(
                "The last {length} bytes of the file, after {:.1} s, were not read: {error}.",
                self.read_s()
            )),
        }
    }

    /// Fills `block` with one vector for each channel. False at the end of the file.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        while let Some(part) = &mut self.part {
            let mut course = Course::RunsOn;
            if part.read(block)? {
                course = part.course;
                let layout = Layout { rate: part.stream.rate, channels: block.len() };
                if !self.is_part_begun {
                    self.begin_part(layout);
                }
                if let Some(conformer) = &mut self.conformer {
                    *block = conformer.convert(block);
                }
            } else if let Some(conformer) = self.conformer.take() {
                *block = conformer.finish();
            } else {
                self.next_part();
                continue;
            }
            self.count(block[0].len(), course);
            if !block[0].is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn count(&mut self, frames: usize, course: Course) {
        let start_s = self.read_s();
        self.frames += frames as u64;
        let end_s = self.read_s();
        match course {
            Course::RunsOn => {}
            Course::Lost => sound::add_gap(&mut self.breaks.gaps_s, start_s..end_s),
            Course::AfterJoin => {
                self.breaks.joins_s.push(start_s);
                self.warn("Some of the recording was cut out. No interval is measured across a cut.".into());
            }
        }
    }

    /// Everything that was repaired, and where the sound does not run on.
    pub fn finish(mut self) -> (Vec<String>, Breaks) {
        if let Some(first_s) = self.part_starts_s.first() {
            self.warnings.push(format!(
                "The file is {} recordings joined end to end, which were read as one; the second starts at {first_s:.1} s.",
                self.part_starts_s.len() + 1
            ));
        }
        (self.warnings, self.breaks)
    }
}
