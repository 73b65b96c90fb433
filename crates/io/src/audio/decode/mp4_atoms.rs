//! The atoms of which MP4, MOV and 3GP files are made.

use super::slice::Slice;
use crate::audio::{Error, bytes::ByteOrder};

/// A size and a name. A size of 1 means that one of eight bytes follows.
const HEAD_BYTES: u64 = 8;
const LONG_HEAD_BYTES: u64 = 16;
/// Bounds the memory for one atom's contents.
const MOST_BYTES: u64 = 1 << 22;

/// Where an atom lies in the file.
#[derive(Clone, Copy)]
pub struct Atom {
    pub name: [u8; 4],
    pub at: u64,
    /// Of its contents.
    pub start: u64,
    /// As stated, which is past the end of a file that is cut short.
    pub end: u64,
}

/// The atoms that follow each other from `at`, up to `end` or to bytes that are no atom.
pub fn between(bytes: &mut Slice, mut at: u64, end: u64) -> Result<Vec<Atom>, Error> {
    let mut atoms = Vec::new();
    while at < end {
        let head = bytes.peek(at, LONG_HEAD_BYTES as usize)?;
        let [_, _, _, _, a, b, c, d, ..] = *head else { break };
        let (head_bytes, size) = match ByteOrder::Big.read(head, 0, 4) {
            0 => (HEAD_BYTES, end - at),
            1 => (LONG_HEAD_BYTES, ByteOrder::Big.read(head, 8, 8)),
            size => (HEAD_BYTES, size),
        };
        if size < head_bytes {
            break;
        }
        let atom = Atom { name: [a, b, c, d], at, start: at + head_bytes, end: at.saturating_add(size) };
        atoms.push(atom);
        at = atom.end;
    }
    Ok(atoms)
}

impl Atom {
    pub fn children(self, bytes: &mut Slice) -> Result<Vec<Self>, Error> {
        between(bytes, self.start, self.end)
    }

    /// The contents of the atom inside this one that `path` leads to. Empty if there is none.
    pub fn contents(self, bytes: &mut Slice, path: &[&[u8; 4]]) -> Result<Vec<u8>, Error> {
        let [name, rest @ ..] = path else {
            return Ok(bytes.peek(self.start, (self.end - self.start).min(MOST_BYTES) as usize)?.to_vec());
        };
        match self.children(bytes)?.into_iter().find(|child| &child.name == *name) {
            Some(child) => child.contents(bytes, rest),
            None => Ok(Vec::new()),
        }
    }

    /// Gives `bytes` with this atom's size mended, so that it ends where they do.
    pub fn ending_with(self, mut bytes: Slice) -> Slice {
        let size = bytes.length - self.at;
        if self.start - self.at == LONG_HEAD_BYTES {
            bytes.patch(self.at + HEAD_BYTES, &size.to_be_bytes());
        } else {
            bytes.patch(self.at, &(size as u32).to_be_bytes());
        }
        bytes
    }

    /// Makes it read as free space.
    pub fn hide(self, bytes: &mut Slice) {
        bytes.patch(self.at + 4, b"free");
    }
}
