//! The cue markers and regions that audio editors store in a WAV file.

use std::{collections::HashMap, path::Path};

use super::{
    Error,
    bytes::{ByteOrder, bytes_at},
    wav_header,
};
use crate::{files, text};

/// An entry of the `cue ` chunk starts with its id, and ends with its frame.
const POINT_BYTES: usize = 24;
const POINT_FRAME_AT: usize = 20;
/// An entry of the `adtl` list has four bytes each for its kind, its size and the id of its cue, and then its contents.
const NOTE_SIZE_AT: usize = 4;
const NOTE_CUE_AT: usize = 8;
const NOTE_CONTENTS_AT: usize = 12;
/// The `smpl` chunk counts its loops, and lists them after its header. Each has a cue's id, a kind, a start and an end.
const LOOP_COUNT_AT: usize = 28;
const LOOPS_AT: usize = 36;
const LOOP_BYTES: usize = 24;
const LOOP_START_AT: usize = 8;
const LOOP_END_AT: usize = 12;

/// A cue or a loop, in frames.
struct Stretch {
    id: u64,
    start: u64,
    end: u64,
}

/// A marker or a region.
#[derive(Debug, PartialEq)]
pub struct Cue {
    pub start_s: f64,
    /// Equal to the start for a marker.
    pub end_s: f64,
    pub text: String,
}

/// What the `adtl` lists say of the cues, by their ids.
#[derive(Default)]
struct Notes {
    names: HashMap<u64, String>,
    /// In frames.
    lengths: HashMap<u64, u64>,
}

impl Notes {
    fn read(&mut self, mut entries: &[u8], order: ByteOrder) {
        while entries.len() >= NOTE_CONTENTS_AT {
            let word = |at: usize| order.read(entries, at, 4);
            // The size counts from the cue's id.
            let end = (word(NOTE_SIZE_AT) as usize).saturating_add(NOTE_CUE_AT).clamp(NOTE_CONTENTS_AT, entries.len());
            match &entries[..4] {
                b"labl" => {
                    let name = entries[NOTE_CONTENTS_AT..end].split(|&byte| byte == 0).next().unwrap_or_default();
                    self.names.insert(word(NOTE_CUE_AT), text::decode(name).unwrap_or_default());
                }
                b"ltxt" => {
                    self.lengths.insert(word(NOTE_CUE_AT), word(NOTE_CONTENTS_AT));
                }
                _ => {}
            }
            entries = entries.get(end.next_multiple_of(2)..).unwrap_or_default();
        }
    }
}

fn loops_in(chunk: &[u8], order: ByteOrder) -> Vec<Stretch> {
    let Some(entries) = chunk.get(LOOPS_AT..) else { return Vec::new() };
    let stretch = |entry: &[u8]| {
        let start = order.read(entry, LOOP_START_AT, 4);
        Stretch { id: order.read(entry, 0, 4), start, end: order.read(entry, LOOP_END_AT, 4).max(start) }
    };
    entries.chunks_exact(LOOP_BYTES).take(order.read(chunk, LOOP_COUNT_AT, 4) as usize).map(stretch).collect()
}

/// REAPER stores a region as a cue at its start and a loop. A loop that starts at no cue is a region of its own.
fn join_loop(cues: &mut Vec<Stretch>, region: Stretch) {
    let fits = |cue: &&mut Stretch| cue.start == region.start && (cue.id == region.id || cue.end == cue.start);
    match cues.iter_mut().filter(fits).min_by_key(|cue| cue.id != region.id) {
        Some(cue) if cue.end == cue.start => cue.end = region.end,
        Some(_) => {}
        None => cues.push(region),
    }
}

pub fn read(path: &Path) -> Result<Vec<Cue>, Error> {
    let mut file = files::open(path)?;
    let header = wav_header::parse(&mut file)?;
    let mut points = Vec::new();
    let mut loops = Vec::new();
    let mut notes = Notes::default();
    for chunk in header.other_chunks.iter().filter(|chunk| matches!(&chunk.id, b"cue " | b"LIST" | b"smpl")) {
        let bytes = bytes_at(&mut file, chunk.start, chunk.size.min(text::LIMIT_MB * files::BYTES_PER_MB))?;
        // The entries follow their count, or the kind of list.
        let entries = bytes.get(4..).unwrap_or_default();
        if &chunk.id == b"cue " {
            for point in entries.chunks_exact(POINT_BYTES) {
                points.push((header.order.read(point, 0, 4), header.order.read(point, POINT_FRAME_AT, 4)));
            }
        }
        if &chunk.id == b"smpl" {
            loops.extend(loops_in(&bytes, header.order));
        }
        if bytes.starts_with(b"adtl") {
            notes.read(entries, header.order);
        }
    }
    let mut stretches = Vec::new();
    for (id, start) in points {
        stretches.push(Stretch { id, start, end: start + notes.lengths.get(&id).unwrap_or(&0) });
    }
    for region in loops {
        join_loop(&mut stretches, region);
    }
    let seconds = |frames: u64| frames as f64 / f64::from(header.format.rate.max(1));
    let mut cues = Vec::new();
    for Stretch { id, start, end } in stretches {
        let text = notes.names.get(&id).cloned().unwrap_or_default();
        cues.push(Cue { start_s: seconds(start), end_s: seconds(end), text });
    }
    Ok(cues)
}
