//! Opens MP4, M4A, MOV and 3GP, and reads what Symphonia does not give: which of the sound is to be played.

use memchr::memmem;
use symphonia::core::codecs::audio::{AudioCodecId, well_known::*};

use super::{
    container::Container,
    encoded::{Edit, Encoded},
    kind,
    mp4_atoms::{self, Atom},
    opus,
    slice::Slice,
};
use crate::audio::{Error, bytes::ByteOrder::Big};

/// A table starts with a version, flags and a count.
const TABLE_HEAD_BYTES: usize = 8;
/// An edit's speed is a fixed-point number.
const NORMAL_SPEED: u64 = 1 << 16;
/// In frames. iTunes' note of the length is stale if it leaves out more than this at either end.
const MOST_GAPLESS_FRAMES: f64 = 16_384.0;

/// One sound track's atoms.
struct SoundTrack {
    id: u64,
    ticks_per_s: f64,
    edit_list: Vec<u8>,
    description: Vec<u8>,
}

/// The field after the two dates of a header, which are longer in version 1.
fn field_after_dates(header: &[u8]) -> u64 {
    Big.read(header, if header.first() == Some(&1) { 20 } else { 12 }, 4)
}

impl SoundTrack {
    fn read(atom: Atom, bytes: &mut Slice) -> Result<Option<Self>, Error> {
        if &atom.name != b"trak" || atom.contents(bytes, &[b"mdia", b"hdlr"])?.get(8..12) != Some(b"soun") {
            return Ok(None);
        }
        Ok(Some(Self {
            id: field_after_dates(&atom.contents(bytes, &[b"tkhd"])?),
            ticks_per_s: field_after_dates(&atom.contents(bytes, &[b"mdia", b"mdhd"])?).max(1) as f64,
            edit_list: atom.contents(bytes, &[b"edts", b"elst"])?,
            description: atom.contents(bytes, &[b"mdia", b"minf", b"stbl", b"stsd"])?,
        }))
    }

    fn unread(&self) -> Error {
        let code = self.description.get(TABLE_HEAD_BYTES + 4..TABLE_HEAD_BYTES + 8).unwrap_or_default();
        Error::Unsupported(kind::name_of_code(code))
    }

    /// Symphonia overlooks the atom that makes long samples little-endian.
    fn true_codec(&self, codec: AudioCodecId) -> AudioCodecId {
        match codec {
            _ if memmem::find(&self.description, b"enda\0\x01").is_none() => codec,
            CODEC_ID_PCM_S24BE => CODEC_ID_PCM_S24LE,
            CODEC_ID_PCM_S32BE => CODEC_ID_PCM_S32LE,
            CODEC_ID_PCM_F32BE => CODEC_ID_PCM_F32LE,
            CODEC_ID_PCM_F64BE => CODEC_ID_PCM_F64LE,
            _ => codec,
        }
    }

    /// Lengths count the movie's ticks, and starts the track's.
    fn edits(&self, movie_ticks_per_s: f64) -> Result<Vec<Edit>, Error> {
        let width = if self.edit_list.first() == Some(&1) { 8 } else { 4 };
        let entries = self.edit_list.get(TABLE_HEAD_BYTES..).unwrap_or_default().chunks_exact(2 * width + 4);
        let mut edits = Vec::new();
        for entry in entries.take(Big.read(&self.edit_list, 4, 4) as usize) {
            let length_s = Big.read(entry, 0, width) as f64 / movie_ticks_per_s;
            let start_s = Big.read(entry, width, width) as f64 / self.ticks_per_s;
            let is_empty = entry[width] >= 0x80;
            // Some writers leave the speed at zero.
            if !is_empty && ![0, NORMAL_SPEED].contains(&Big.read(entry, 2 * width, 4)) {
                return Err(Error::Unsupported("a video whose speed was changed".into()));
            }
            if !is_empty {
                edits.push(Edit::Sound(start_s..start_s + length_s));
            } else if !edits.is_empty() {
                // Before the sound, an empty edit only lines it up with the picture.
                edits.push(Edit::Silence(length_s));
            }
        }
        while matches!(edits.last(), Some(Edit::Silence(_))) {
            edits.pop();
        }
        Ok(edits)
    }
}

/// The priming and the length, in frames, from the note that iTunes and Apple's recorders write.
fn gapless_note(tags: &[u8]) -> Option<(f64, f64)> {
    /// The name of the atom with the value, then its type and its language.
    const BEFORE_VALUE_BYTES: usize = 12;
    let tag = &tags[memmem::find(tags, b"iTunSMPB")?..];
    let value = tag.get(memmem::find(tag, b"data")? + BEFORE_VALUE_BYTES..)?;
    let text = value.split(|byte| !byte.is_ascii_hexdigit() && *byte != b' ').next()?;
    let fields: Vec<&str> = std::str::from_utf8(text).ok()?.split_whitespace().collect();
    let number = |index: usize| Some(u64::from_str_radix(fields.get(index)?, 16).ok()? as f64);
    Some((number(1).filter(|&priming| priming < MOST_GAPLESS_FRAMES)?, number(3)?))
}

/// Where the edit list gives no start, the codec's header or the tags may.
fn with_priming(encoded: &Encoded, length_s: f64, tags: &[u8]) -> Edit {
    let rate = f64::from(encoded.parameters.sample_rate.unwrap_or(0));
    match gapless_note(tags) {
        Some((priming, frames)) if encoded.parameters.codec == CODEC_ID_AAC && rate > 0.0 => {
            let padding = encoded.promised_s.unwrap_or(f64::INFINITY) * rate - priming - frames;
            let is_current = frames > 0.0 && padding < MOST_GAPLESS_FRAMES;
            let length_s = if is_current { length_s.min(frames / rate) } else { length_s };
            Edit::Sound(priming / rate..priming / rate + length_s)
        }
        _ => Edit::Sound(opus::pre_skip_s(&encoded.parameters)..length_s),
    }
}

/// Symphonia counts through every sample that a fragment claims, even billions that the file cannot hold.
fn check_fragments(atoms: &[Atom], bytes: &mut Slice) -> Result<(), Error> {
    const COUNT_AT: u64 = 4;
    let mut within = atoms.to_vec();
    for name in [b"moof", b"traf"] {
        let parents = within.iter().filter(|atom| &atom.name == name);
        within = parents.map(|atom| atom.children(bytes)).collect::<Result<Vec<_>, _>>()?.concat();
    }
    let mut samples = 0;
    for run in within.iter().filter(|atom| &atom.name == b"trun") {
        samples += Big.read(bytes.peek(run.start + COUNT_AT, 4)?, 0, 4);
    }
    if samples > bytes.length {
        Err(Error::Damaged("its fragments claim more samples than it has bytes".into()))
    } else {
        Ok(())
    }
}

pub fn open(mut file: Slice) -> Result<Encoded, Error> {
    let length = file.length;
    let mut atoms = mp4_atoms::between(&mut file, 0, length)?;
    let end = atoms.iter().skip(1).find(|atom| &atom.name == b"ftyp").map_or(length, |atom| atom.at);
    atoms.retain(|atom| atom.at < end);
    let cut = atoms.last().filter(|atom| atom.end > end);
    let mut bytes = match cut {
        Some(atom) if &atom.name == b"mdat" => atom.ending_with(file.before(end)),
        Some(atom) => file.before(atom.at),
        None => file.before(atoms.last().map_or(end, |atom| atom.end)),
    };
    let Some(&movie) = atoms.iter().find(|atom| &atom.name == b"moov" && atom.end <= end) else {
        return Err(Error::Damaged("its index is missing, as when a recording or a copy is broken off".into()));
    };
    check_fragments(&atoms, &mut bytes)?;
    let children = movie.children(&mut bytes)?;
    let is_fragmented = children.iter().any(|atom| &atom.name == b"mvex");
    let mut tracks = Vec::new();
    for atom in children {
        match SoundTrack::read(atom, &mut bytes)? {
            Some(track) => tracks.push(track),
            // A picture or a tag that Symphonia cannot parse must not cost the sound. Fragments need every track.
            None if matches!(&atom.name, b"udta" | b"meta") || (&atom.name == b"trak" && !is_fragmented) => {
                atom.hide(&mut bytes);
            }
            None => {}
        }
    }
    let first = tracks.first().ok_or(Error::NoSoundTrack)?;
    let movie_ticks_per_s = field_after_dates(&movie.contents(&mut bytes, &[b"mvhd"])?).max(1) as f64;
    let tags = movie.contents(&mut bytes, &[b"udta"])?;
    let mut container = match Container::open(bytes) {
        Err(Error::NoSoundTrack) => return Err(first.unread()),
        container => container?,
    };
    let track = tracks.iter().find(|track| track.id == u64::from(container.track.id)).unwrap_or(first);
    container.parameters.codec = track.true_codec(container.parameters.codec);
    let mut encoded = container.into_encoded();
    // Without an index of the fragments, the stated length is a stand-in.
    if is_fragmented && !atoms.iter().any(|atom| &atom.name == b"sidx") {
        encoded.promised_s = None;
    }
    let mut edits = track.edits(movie_ticks_per_s)?;
    // These were written before the length was known.
    if let Some(Edit::Sound(last)) = edits.last_mut()
        && (is_fragmented || last.is_empty())
    {
        last.end = f64::INFINITY;
    }
    encoded.edits = match &edits[..] {
        [] => vec![with_priming(&encoded, f64::INFINITY, &tags)],
        [Edit::Sound(only)] if only.start == 0.0 => vec![with_priming(&encoded, only.end, &tags)],
        _ => edits,
    };
    if cut.is_some_and(|atom| matches!(&atom.name, b"moof" | b"mdat")) {
        encoded.promised_s = None;
        encoded.warnings.push("The file is cut short; what is there was read.".into());
    }
    encoded.rest = Some(file.after(end));
    Ok(encoded)
}
