//! The fields of a BIOPAC file, whose byte order and layout depend on the program that wrote it.

use crate::audio::{
    Error,
    bytes::{ByteOrder, text_in},
};

// The first revision of the format with each change to the layout, named by AcqKnowledge's version.
pub const VERSION_3_5: u64 = 36;
pub const VERSION_3_7: u64 = 38;
pub const VERSION_3_8: u64 = 41;
pub const VERSION_4: u64 = 61;
pub const VERSION_4_2: u64 = 108;
pub const VERSION_4_2_1: u64 = 121;
pub const VERSION_4_3: u64 = 124;
pub const VERSION_4_4: u64 = 128;
/// From AcqKnowledge 2, and with room for versions to come.
const REVISIONS: std::ops::RangeInclusive<u64> = 30..=255;
const REVISION_AT: usize = 2;

/// A whole file. Reading past its end is an error.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    pub bytes: &'a [u8],
    pub order: ByteOrder,
    pub revision: u64,
}

pub fn damaged() -> Error {
    Error::Damaged("its BIOPAC headers are cut short or garbled".into())
}

impl<'a> Fields<'a> {
    /// Only one byte order gives a likely revision.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let read_as = |order: ByteOrder| Self { bytes, order, revision: order.read(bytes, REVISION_AT, 4) };
        [ByteOrder::Little, ByteOrder::Big].map(read_as).into_iter().find(|file| REVISIONS.contains(&file.revision))
    }

    pub fn bytes_at(self, at: usize, length: usize) -> Result<&'a [u8], Error> {
        self.bytes.get(at..).and_then(|rest| rest.get(..length)).ok_or_else(damaged)
    }

    /// An unsigned integer of `width` bytes.
    pub fn whole(self, at: usize, width: usize) -> Result<usize, Error> {
        Ok(self.order.read(self.bytes_at(at, width)?, 0, width) as usize)
    }

    pub fn double(self, at: usize) -> Result<f64, Error> {
        Ok(f64::from_bits(self.order.read(self.bytes_at(at, 8)?, 0, 8)))
    }

    pub fn text(self, at: usize, length: usize) -> Result<String, Error> {
        Ok(text_in(self.bytes_at(at, length)?))
    }

    /// The length of a field that came with `revision`, or 0 in an older file.
    pub fn since(self, revision: u64, length: usize) -> usize {
        if self.revision >= revision { length } else { 0 }
    }
}
