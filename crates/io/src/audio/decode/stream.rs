//! All the sound in one recording's packets, with silence in place of what is damaged.

use symphonia::core::packet::Packet;

use super::{
    BLOCK_FRAMES, check_layout,
    clock::Clock,
    codec::Codec,
    encoded::{Course, Encoded, LONGEST_GAP_S, Next},
    formats,
    slice::Slice,
};
use crate::{audio::Error, text};

/// A damaged packet may claim any length.
const MOST_PACKET_FRAMES: u64 = 1 << 17;
/// A file may be this much shorter than its header says without a warning.
const SHORTFALL_S: f64 = 0.2;

/// A recording, and how far it has been decoded.
pub struct Stream {
    pub encoded: Encoded,
    codec: Codec,
    /// Zero before the first block.
    pub rate: u32,
    frames: u64,
    has_ended: bool,
    damaged_packets: usize,
    /// Frames of silence still to be given in place of damaged packets, which keeps later times right.
    missing_frames: u64,
    /// The block that follows the missing frames.
    held: Option<Vec<Vec<f32>>>,
    channels: usize,
    /// The length of the latest packet, for a damaged one that states none.
    packet_frames: u64,
    clock: Clock,
    /// The length of all the jumps in the time stamps that silence fills.
    jumped_s: f64,
    first_jump_s: Option<f64>,
    is_held_after_join: bool,
    /// Of the latest block.
    pub course: Course,
}

impl Stream {
    pub fn open(bytes: Slice) -> Result<Self, Error> {
        let encoded = formats::open(bytes)?;
        Ok(Self {
            codec: Codec::new(&encoded.parameters)?,
            encoded,
            rate: 0,
            frames: 0,
            has_ended: false,
            damaged_packets: 0,
            missing_frames: 0,
            held: None,
            channels: 0,
            packet_frames: 0,
            clock: Clock::default(),
            jumped_s: 0.0,
            first_jump_s: None,
            is_held_after_join: false,
            course: Course::RunsOn,
        })
    }

    fn lose(&mut self, frames: u64) {
        self.damaged_packets += 1;
        self.missing_frames += frames;
        self.clock.skip();
    }

    /// Looks whether sound is missing before `packet`, which has just been decoded.
    fn follow_clock(&mut self, packet: &Packet) {
        let Some(stamp_s) = self.encoded.packets.stamp_s(packet) else { return };
        let rate = f64::from(self.rate);
        let length_s = (self.packet_frames as f64 + packet.trim_end.get() as f64) / rate;
        match self.clock.jump_before(stamp_s, length_s) {
            Some(jump_s) if jump_s > LONGEST_GAP_S => self.is_held_after_join = true,
            Some(jump_s) => {
                self.missing_frames += (jump_s * rate).round() as u64;
                self.jumped_s += jump_s;
                self.first_jump_s.get_or_insert(self.frames as f64 / rate);
            }
            None => {}
        }
    }

    /// Decodes up to the next packet with sound in it. False at the end.
    fn decode(&mut self, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        while !self.has_ended {
            match self.encoded.packets.next(&mut self.encoded.warnings)? {
                Next::End => self.has_ended = true,
                Next::Lost(frames) => self.lose(frames),
                Next::Packet(packet) => match self.codec.decode(&packet, block)? {
                    None if packet.dur.get() == 0 => self.lose(self.packet_frames),
                    None => self.lose(packet.dur.get().min(MOST_PACKET_FRAMES)),
                    Some(_) if block.first().is_none_or(Vec::is_empty) => self.clock.skip(),
                    Some(rate) => {
                        check_layout(rate, block.len())?;
                        self.rate = rate;
                        self.channels = block.len();
                        self.packet_frames = block[0].len() as u64;
                        self.follow_clock(&packet);
                        return Ok(true);
                    }
                },
            }
        }
        if self.rate == 0 && self.damaged_packets > 0 {
            return Err(Error::Damaged("none of its sound could be decoded".into()));
        }
        Ok(false)
    }

    /// Fills `block` with one vector for each channel. False at the end.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<bool, Error> {
        if self.held.is_none() && self.decode(block)? {
            self.held = Some(std::mem::take(block));
        }
        if self.missing_frames > 0 {
            let frames = self.missing_frames.min(BLOCK_FRAMES as u64);
            *block = vec![vec![0.0; frames as usize]; self.channels];
            self.missing_frames -= frames;
            self.course = Course::Lost;
        } else if let Some(held) = self.held.take() {
            *block = held;
            self.course = if std::mem::take(&mut self.is_held_after_join) { Course::AfterJoin } else { Course::RunsOn };
        } else {
            return Ok(false);
        }
        self.frames += block[0].len() as u64;
        Ok(true)
    }

    /// Everything that was repaired, and what follows the recording in the file.
    pub fn finish(&mut self) -> (Vec<String>, Option<Slice>) {
        let mut warnings = std::mem::take(&mut self.encoded.warnings);
        warnings.extend(self.codec.warning());
        if self.damaged_packets > 0 {
            warnings.push(format!("Silence stands in for {}.", text::count(self.damaged_packets, "damaged block")));
        }
        if let Some(first_s) = self.first_jump_s {
            warnings.push(format!(
                "Sound was lost, first at {first_s:.1} s. Silence stands in for the missing {:.2} s.",
                self.jumped_s
            ));
        }
        let read_s = self.frames as f64 / f64::from(self.rate.max(1));
        if let Some(promised_s) = self.encoded.promised_s
            && self.has_ended
            && read_s < promised_s - SHORTFALL_S
        {
            warnings.push(format!(
                "The file is cut short: it holds {read_s:.1} of the {promised_s:.1} s that its header promises."
            ));
        }
        let rest = self.encoded.rest.take().or_else(|| self.encoded.packets.rest());
        (warnings, rest)
    }
}
