//! Reads bare MP3 or AAC frames, up to where another recording starts.
//!
//! Symphonia's readers stop at the first Xing header's length, take pictures in later tags for sound, and guess
//! a length where none is stated.

use symphonia::core::{
    audio::{Channels, Position},
    codecs::audio::{
        AudioCodecParameters,
        well_known::{CODEC_ID_AAC, CODEC_ID_MP3},
    },
    packet::Packet,
    units::{Duration, Timestamp},
};

use super::{
    encoded::{Edit, Encoded, Next, Packets},
    kind::{Kind, SIGNATURE_BYTES},
    mpeg_frame::{Encoding, Frame, HEAD_BYTES},
    slice::Slice,
};
use crate::audio::{Error, bytes::ByteOrder, id3};

/// Any bytes can look like one frame. So many in a row show sound where it is expected,
const SHORT_RUN: usize = 4;
/// and so many show it in a file that may be anything, such as samples without a header.
const LONG_RUN: usize = 16;
const MOST_LEADING_BYTES: u64 = 1 << 20;
/// Less than this after the last frame is a tag or a part of a frame.
const LEAST_UNREAD_BYTES: u64 = 4096;
const APE_HEAD_BYTES: usize = 32;
const APE_SIZE_AT: usize = 12;

/// The frames of one recording.
struct Frames {
    bytes: Slice,
    at: u64,
    previous: Frame,
    rest: Option<Slice>,
}

fn frame_at(bytes: &mut Slice, at: u64) -> Result<Option<Frame>, Error> {
    Ok(Frame::parse(bytes.peek(at, HEAD_BYTES)?))
}

/// The first frame, if `count` of one layout follow each other from `at`, or fewer that end the file.
fn run_at(bytes: &mut Slice, mut at: u64, count: usize) -> Result<Option<Frame>, Error> {
    let Some(first) = frame_at(bytes, at)? else { return Ok(None) };
    for seen in 0..count {
        match frame_at(bytes, at)? {
            Some(frame) if frame.layout == first.layout => at += frame.bytes as u64,
            _ => return Ok((at == bytes.length && seen >= count / 2).then_some(first)),
        }
    }
    Ok(Some(first))
}

fn find_run(bytes: &mut Slice, within: std::ops::Range<u64>, count: usize) -> Result<Option<(u64, Frame)>, Error> {
    for at in within {
        if let Some(frame) = run_at(bytes, at, count)? {
            return Ok(Some((at, frame)));
        }
    }
    Ok(None)
}

fn skip_tags(bytes: &mut Slice, mut at: u64) -> Result<u64, Error> {
    loop {
        let head = bytes.peek(at, APE_HEAD_BYTES)?;
        if head.starts_with(b"APETAGEX") {
            at += APE_HEAD_BYTES as u64 + ByteOrder::Little.read(head, APE_SIZE_AT, 4);
        } else if id3::length(head).is_some() {
            at = id3::skip(bytes, at)?;
        } else {
            return Ok(at);
        }
    }
}

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    let found = match run_at(&mut bytes, 0, SHORT_RUN)? {
        Some(frame) => Some((0, frame)),
        None => {
            let end = bytes.length.min(MOST_LEADING_BYTES);
            find_run(&mut bytes, 0..end, LONG_RUN)?
        }
    };
    let (mut at, first) = found.ok_or(Error::NotAudio)?;
    let layout = first.layout;
    let codec = match layout.encoding {
        Encoding::Mp3 => CODEC_ID_MP3,
        Encoding::Aac => CODEC_ID_AAC,
        Encoding::Unread(name) => return Err(Error::Unsupported(name.into())),
    };
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(codec).with_sample_rate(layout.rate);
    parameters.channels = Position::from_count(layout.channels).map(Channels::Positioned);
    let xing = first.xing(bytes.peek(at, first.bytes)?);
    if xing.is_some() {
        at += first.bytes as u64;
    }
    let xing = xing.unwrap_or_default();
    let seconds = |frames: u64| frames as f64 / f64::from(layout.rate);
    let mut encoded = Encoded::new(Frames { bytes, at, previous: first, rest: None }, parameters);
    encoded.promised_s = xing.frames.map(seconds);
    encoded.edits = match xing.frames {
        // What follows the stated length is a recording without a header of its own.
        Some(frames) => vec![
            Edit::Sound(seconds(xing.delay)..seconds(frames.saturating_sub(xing.padding))),
            Edit::from(seconds(frames)),
        ],
        None => vec![Edit::from(seconds(xing.delay))],
    };
    Ok(encoded)
}

impl Frames {
    fn end_before(&mut self, at: u64) -> Next {
        self.rest = Some(self.bytes.after(at));
        Next::End
    }

    /// Looks for frames again after bytes that are none.
    fn recover(&mut self, follows_tag: bool, warnings: &mut Vec<String>) -> Result<Next, Error> {
        let from = self.at;
        let length = self.bytes.length;
        if Kind::of(self.bytes.peek(from, SIGNATURE_BYTES)?).is_some() {
            return Ok(self.end_before(from));
        }
        let Some((at, frame)) = find_run(&mut self.bytes, from..length, SHORT_RUN)? else {
            let unread = length.saturating_sub(from);
            if unread >= LEAST_UNREAD_BYTES {
                warnings.push(format!("The last {unread} bytes of the file hold no sound that could be read."));
            }
            return Ok(Next::End);
        };
        let starts_another = frame.xing(self.bytes.peek(at, frame.bytes)?).is_some();
        if follows_tag || starts_another || frame.layout != self.previous.layout {
            return Ok(self.end_before(at));
        }
        self.at = at;
        let lost = ((at - from) as f64 / self.previous.bytes as f64).round() as u64;
        Ok(Next::Lost(lost * u64::from(frame.layout.frames)))
    }
}

impl Packets for Frames {
    fn next(&mut self, warnings: &mut Vec<String>) -> Result<Next, Error> {
        let expected = self.at;
        self.at = skip_tags(&mut self.bytes, expected)?;
        let Some(frame) = frame_at(&mut self.bytes, self.at)?.filter(|frame| frame.layout == self.previous.layout)
        else {
            return self.recover(self.at != expected, warnings);
        };
        let bytes = self.bytes.peek(self.at, frame.bytes)?;
        if bytes.len() < frame.bytes {
            warnings.push("The sound ends in the middle of a block, which was dropped.".into());
            return Ok(Next::End);
        }
        if frame.xing(bytes).is_some() {
            return Ok(self.end_before(self.at));
        }
        let duration = Duration::new(frame.layout.frames.into());
        let packet = Packet::new(0, Timestamp::ZERO, duration, &bytes[frame.payload_at..]);
        self.at += frame.bytes as u64;
        self.previous = frame;
        Ok(Next::Packet(packet))
    }

    fn rest(&mut self) -> Option<Slice> {
        self.rest.take()
    }
}
