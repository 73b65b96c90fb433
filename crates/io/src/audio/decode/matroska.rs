//! Opens WebM and Matroska, and reads what Symphonia does not give: the last packet's padding, and where the file ends.

use symphonia::core::codecs::audio::well_known::{CODEC_ID_OPUS, CODEC_ID_VORBIS};

use super::{
    container::Container,
    encoded::{Edit, Encoded},
    kind,
    slice::Slice,
};
use crate::audio::{Error, bytes::ByteOrder};

// The ids of elements.
const FILE_HEADER: u64 = 0x1A45_DFA3;
const SEGMENT: u64 = 0x1853_8067;
const TRACKS: u64 = 0x1654_AE6B;
const TRACK: u64 = 0xAE;
const CODEC: u64 = 0x86;
const CLUSTER: u64 = 0x1F43_B675;
const BLOCK_GROUP: u64 = 0xA0;
const DISCARD_PADDING: u64 = 0x75A2;

const MOST_HEAD_BYTES: usize = 12;
const MOST_CODEC_BYTES: u64 = 64;
/// In nanoseconds. No packet is longer; a larger value is a negative one.
const MOST_PADDING: u64 = 1_000_000_000;

/// The head of an element.
struct Element {
    id: u64,
    head_bytes: u64,
    size: u64,
}

impl Element {
    /// An id and a size each give their own width by their leading zeros.
    fn parse(head: &[u8]) -> Option<Self> {
        let width_at = |at: usize| Some(head.get(at)?.leading_zeros() as usize + 1);
        let id_width = width_at(0).filter(|&width| width <= 4)?;
        let size_width = width_at(id_width).filter(|&width| width <= 8 && id_width + width <= head.len())?;
        let size = ByteOrder::Big.read(head, id_width, size_width) & ((1 << (7 * size_width)) - 1);
        Some(Self { id: ByteOrder::Big.read(head, 0, id_width), head_bytes: (id_width + size_width) as u64, size })
    }
}

/// What a walk over the elements finds.
#[derive(Default)]
struct Survey {
    end: u64,
    is_broken: bool,
    padding_s: f64,
    sound_codec: Option<Vec<u8>>,
}

/// Steps into the elements that hold others, so it needs none of their sizes, which a browser leaves unknown.
fn survey(bytes: &mut Slice) -> Result<Survey, Error> {
    let mut survey = Survey { end: bytes.length, ..Survey::default() };
    let mut at = 0;
    while at < bytes.length {
        let Some(Element { id, head_bytes, size }) = Element::parse(bytes.peek(at, MOST_HEAD_BYTES)?) else { break };
        let start = at + head_bytes;
        match id {
            FILE_HEADER if at > 0 => return Ok(Survey { end: at, ..survey }),
            SEGMENT | TRACKS | TRACK | CLUSTER | BLOCK_GROUP => {
                at = start;
                continue;
            }
            CODEC if survey.sound_codec.is_none() => {
                survey.sound_codec =
                    bytes.peek(start, size.min(MOST_CODEC_BYTES) as usize)?.strip_prefix(b"A_").map(<[u8]>::to_vec);
            }
            DISCARD_PADDING if size <= 8 => {
                let padding = ByteOrder::Big.read(bytes.peek(start, size as usize)?, 0, size as usize);
                survey.padding_s = if padding < MOST_PADDING { padding as f64 / 1e9 } else { 0.0 };
            }
            _ => {}
        }
        at = start + size;
    }
    survey.is_broken = at != bytes.length;
    Ok(survey)
}

pub fn open(mut bytes: Slice) -> Result<Encoded, Error> {
    let survey = survey(&mut bytes)?;
    let mut own = bytes.before(survey.end);
    // Otherwise Symphonia looks for the index at the end, and refuses a file that is cut short.
    own.is_seekable = false;
    let unread = survey.sound_codec.map(|code| Error::Unsupported(kind::name_of_code(&code)));
    let mut container = match (Container::open(own), unread) {
        (Err(Error::NoSoundTrack), Some(unread)) => return Err(unread),
        (container, _) => container?,
    };
    container.padding_s = survey.padding_s;
    let codec = container.parameters.codec;
    // Symphonia takes the codec's delay off the time stamps.
    let delay_s = (-container.first_packet_s()).max(0.0);
    let media = container.reader.media_info();
    let stated_s = media
        .duration
        .zip(media.time_base)
        .map(|(duration, base)| duration.get() as f64 * f64::from(base.numer.get()) / f64::from(base.denom.get()));
    // With a picture, the stated length need not be the sound's.
    let is_only_sound = container.reader.tracks().len() == 1 && container.first_packet_s() <= 0.0;
    let mut encoded = container.into_encoded();
    encoded.promised_s = stated_s.filter(|_| is_only_sound || survey.is_broken);
    if survey.is_broken && encoded.promised_s.is_none() {
        encoded.warnings.push("The file is cut short or damaged; what comes before that was read.".into());
    }
    // Opus states its delay more exactly itself, and the Vorbis decoder leaves its own out.
    if ![CODEC_ID_OPUS, CODEC_ID_VORBIS].contains(&codec) {
        encoded.edits = vec![Edit::from(delay_s)];
    }
    encoded.rest = Some(bytes.after(survey.end));
    Ok(encoded)
}
