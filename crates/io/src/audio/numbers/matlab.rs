//! The real matrices and the texts in a MATLAB file of version 4 to 7, also from inside structures and cells.

use std::io::Read;

use flate2::read::ZlibDecoder;

use super::{LIMIT_MB, MOST_UNPACKED, storage::Storage, variables::Variable};
use crate::{
    audio::{
        Error,
        bytes::{ByteOrder, text_in},
    },
    files::BYTES_PER_MB,
};

pub const SIGNATURE: &[u8] = b"MATLAB";
const OCTAVE_BINARY_SIGNATURE: &[u8] = b"Octave-1-";
const HDF5_SIGNATURE: &[u8] = b"\x89HDF";
/// The header ends with the version and two letters that tell the byte order.
const HEADER_BYTES: usize = 128;
const VERSION_7_3: u64 = 0x0200;
const TAG_BYTES: usize = 8;
const DEEPEST_NESTING: usize = 8;
/// A variable's name and place take as much memory as this many numbers, and count so against the limit.
const NUMBERS_PER_VARIABLE: usize = 64;
/// MATLAB's own limit.
const LONGEST_NAME: usize = 63;

// The kinds of element that are not plain numbers.
const MATRIX: u64 = 14;
const COMPRESSED: u64 = 15;
const UTF_8: u64 = 16;
const UTF_16: u64 = 17;
const UTF_32: u64 = 18;
// The classes of matrix.
const CELL: u64 = 1;
const STRUCTURE: u64 = 2;
const TEXT: u64 = 4;
const NUMERIC: std::ops::RangeInclusive<u64> = 6..=15;
const COMPLEX_OR_LOGICAL_FLAGS: u64 = 0x0A00;

fn storage_of_element(kind: u64) -> Option<Storage> {
    Some(match kind {
        1 => Storage::Signed(1),
        2 | UTF_8 => Storage::Unsigned(1),
        3 => Storage::Signed(2),
        4 | UTF_16 => Storage::Unsigned(2),
        5 => Storage::Signed(4),
        6 | UTF_32 => Storage::Unsigned(4),
        7 => Storage::Single,
        9 => Storage::Double,
        12 => Storage::Signed(8),
        13 => Storage::Unsigned(8),
        _ => return None,
    })
}

fn storage_of_version_4(precision: u64) -> Option<Storage> {
    Some(match precision {
        0 => Storage::Double,
        1 => Storage::Single,
        2 => Storage::Signed(4),
        3 => Storage::Signed(2),
        4 => Storage::Unsigned(2),
        5 => Storage::Unsigned(1),
        _ => return None,
    })
}

/// A tagged part of the file.
struct Element<'a> {
    kind: u64,
    data: &'a [u8],
}

/// How much of a file is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Whole,
    /// The last variable is cut short, and gives the values that are there.
    Start,
}

/// Gathers the variables of one file.
struct Reader {
    order: ByteOrder,
    variables: Vec<Variable>,
    value_count: usize,
    unpacked_bytes: u64,
    extent: Extent,
}

fn damaged() -> Error {
    Error::Damaged("a MATLAB variable in it is cut short or garbled".into())
}

fn name_from(bytes: &[u8]) -> String {
    text_in(&bytes[..bytes.len().min(LONGEST_NAME)])
}

pub fn read(bytes: &[u8], extent: Extent) -> Result<Vec<Variable>, Error> {
    let order = match bytes.get(HEADER_BYTES - 2..HEADER_BYTES) {
        Some(b"IM") => ByteOrder::Little,
        Some(b"MI") => ByteOrder::Big,
        _ if bytes.starts_with(HDF5_SIGNATURE) => return Err(Error::MatlabHdf5),
        _ if bytes.starts_with(OCTAVE_BINARY_SIGNATURE) => {
            return Err(Error::NoSignal("it is in Octave's own binary format; load it and save it with -v7".into()));
        }
        _ if bytes.starts_with(SIGNATURE) => return Err(damaged()),
        _ => return read_version_4(bytes).ok_or_else(damaged),
    };
    if order.read(bytes, HEADER_BYTES - 4, 2) == VERSION_7_3 {
        return Err(Error::MatlabHdf5);
    }
    let mut reader = Reader { order, variables: Vec::new(), value_count: 0, unpacked_bytes: 0, extent };
    let mut rest = &bytes[HEADER_BYTES..];
    while rest.len() >= TAG_BYTES {
        let element = reader.next_element(&mut rest)?;
        if element.kind == COMPRESSED {
            let unpacked = reader.unpack(element.data)?;
            reader.matrix(reader.next_element(&mut unpacked.as_slice())?, None, 0)?;
        } else {
            reader.matrix(element, None, 0)?;
        }
    }
    Ok(reader.variables)
}

impl Reader {
    /// The element's own tag gives its size, so one that is too large is refused before it is unpacked.
    fn unpack(&mut self, compressed: &[u8]) -> Result<Vec<u8>, Error> {
        /// For the names and sizes around a sound of the largest length.
        const SPARE_MB: u64 = 1;
        let mut decoder = ZlibDecoder::new(compressed);
        let mut unpacked = vec![0; TAG_BYTES];
        decoder.read_exact(&mut unpacked).map_err(|_| damaged())?;
        let size = self.order.read(&unpacked, 4, 4);
        self.unpacked_bytes += size;
        if self.unpacked_bytes > (LIMIT_MB + SPARE_MB) * BYTES_PER_MB {
            return Err(Error::Expands);
        }
        unpacked.reserve_exact(size as usize);
        // Reading on past the element checks the checksum.
        if decoder.take(size + 1).read_to_end(&mut unpacked).is_err() && self.extent == Extent::Whole {
            return Err(damaged());
        }
        Ok(unpacked)
    }

    fn count(&mut self, numbers: usize) -> Result<(), Error> {
        self.value_count += numbers + NUMBERS_PER_VARIABLE;
        if self.value_count > MOST_UNPACKED { Err(Error::Expands) } else { Ok(()) }
    }

    /// Takes an element off the front of `bytes`.
    fn next_element<'a>(&self, bytes: &mut &'a [u8]) -> Result<Element<'a>, Error> {
        let tag = self.order.read(bytes, 0, 4);
        // A small element has its size in the tag's upper half, and its data in place of the size.
        let small_size = (tag >> 16) as usize;
        let kind = tag & 0xFFFF;
        let start = if small_size > 0 { 4 } else { TAG_BYTES };
        let size = if small_size > 0 { small_size } else { self.order.read(bytes, 4, 4) as usize };
        let size = if self.extent == Extent::Start { size.min(bytes.len().saturating_sub(start)) } else { size };
        let data = bytes.get(start..start + size).ok_or_else(damaged)?;
        let end = if kind == COMPRESSED { start + size } else { (start + size).next_multiple_of(TAG_BYTES) };
        *bytes = bytes.get(end..).unwrap_or_default();
        Ok(Element { kind, data })
    }

    /// `path` names a matrix inside another, which has no name of its own.
    fn matrix(&mut self, element: Element, path: Option<String>, depth: usize) -> Result<(), Error> {
        if element.kind != MATRIX || element.data.is_empty() || depth > DEEPEST_NESTING {
            return Ok(());
        }
        let rest = &mut { element.data };
        let flags = self.order.read(self.next_element(rest)?.data, 0, 4);
        let class = flags & 0xFF;
        let is_array = NUMERIC.contains(&class) || class == TEXT;
        if !is_array && class != CELL && class != STRUCTURE {
            return Ok(());
        }
        let sizes = self.next_element(rest)?.data;
        let own_name = name_from(self.next_element(rest)?.data);
        let name = path.unwrap_or(own_name);
        if is_array {
            // What has no name is MATLAB's own store of objects.
            if flags & COMPLEX_OR_LOGICAL_FLAGS != 0 || name.is_empty() {
                return Ok(());
            }
            let rows = self.order.read(sizes, 0, 4) as usize;
            if class == TEXT {
                // A text that cannot be read must not cost the sound.
                return self.next_element(rest).map_or(Ok(()), |element| self.text(element, name, rows));
            }
            return self.numbers(self.next_element(rest)?, name, rows);
        }
        let fields = if class == STRUCTURE { self.field_names(rest)? } else { Vec::new() };
        let mut index = 0;
        while rest.len() >= TAG_BYTES {
            let path = match fields.get(index % fields.len().max(1)) {
                Some(field) => format!("{name}.{field}"),
                None => format!("{name}{{{}}}", index + 1),
            };
            self.matrix(self.next_element(rest)?, Some(path), depth + 1)?;
            index += 1;
        }
        Ok(())
    }

    fn field_names(&mut self, rest: &mut &[u8]) -> Result<Vec<String>, Error> {
        let width = self.order.read(self.next_element(rest)?.data, 0, 4) as usize;
        let names = self.next_element(rest)?.data.chunks(width.max(1));
        self.count(names.len() * NUMBERS_PER_VARIABLE)?;
        Ok(names.map(name_from).collect())
    }

    fn text(&mut self, element: Element, name: String, rows: usize) -> Result<(), Error> {
        let Some(storage) = storage_of_element(element.kind) else { return Ok(()) };
        self.count(element.data.len() / storage.bytes())?;
        let values = if element.kind == UTF_8 {
            String::from_utf8_lossy(element.data).chars().map(|letter| u32::from(letter).into()).collect()
        } else {
            storage.values(element.data, self.order)
        };
        if values.len().is_multiple_of(rows) {
            self.variables.push(Variable { name, rows, values, is_text: true });
        }
        Ok(())
    }

    fn numbers(&mut self, element: Element, name: String, mut rows: usize) -> Result<(), Error> {
        let storage = storage_of_element(element.kind).ok_or_else(damaged)?;
        self.count(element.data.len() / storage.bytes())?;
        let mut values = storage.values(element.data, self.order);
        if self.extent == Extent::Start {
            rows = rows.min(values.len()).max(1);
            values.truncate(values.len() / rows * rows);
        }
        if !values.len().is_multiple_of(rows) {
            return Err(damaged());
        }
        self.variables.push(Variable { name, rows, values, is_text: false });
        Ok(())
    }
}

/// Each matrix has five words (its type, rows, columns, whether it is complex, its name's length), its name and its numbers.
fn read_version_4(mut bytes: &[u8]) -> Option<Vec<Variable>> {
    const HEAD_BYTES: usize = 20;
    // The type's decimal digits are the byte order, 0, the precision, and 0 for numbers or 1 for text.
    const FIRST_BIG_ENDIAN_TYPE: u64 = 1000;
    let is_little = ByteOrder::Little.read(bytes, 0, 4) < FIRST_BIG_ENDIAN_TYPE;
    let order = if is_little { ByteOrder::Little } else { ByteOrder::Big };
    let mut variables = Vec::new();
    while !bytes.is_empty() {
        let (head, rest) = bytes.split_at_checked(HEAD_BYTES)?;
        let [kind, rows, columns, is_complex, name_bytes] = [0, 4, 8, 12, 16].map(|at| order.read(head, at, 4));
        let storage = storage_of_version_4(kind % FIRST_BIG_ENDIAN_TYPE / 10)?;
        let (name, rest) = rest.split_at_checked(name_bytes as usize)?;
        let parts = if is_complex == 0 { 1 } else { 2 };
        let size = rows.checked_mul(columns)?.checked_mul(parts * storage.bytes() as u64)?;
        let (data, rest) = rest.split_at_checked(usize::try_from(size).ok()?)?;
        if is_complex == 0 && kind % 10 <= 1 {
            variables.push(Variable {
                name: name_from(name),
                rows: rows as usize,
                values: storage.values(data, order),
                is_text: kind % 10 == 1,
            });
        }
        bytes = rest;
    }
    Some(variables)
}
