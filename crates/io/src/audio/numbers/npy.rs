//! NumPy's file of one array, which states no sample rate.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::{storage::Storage, variables::Variable};
use crate::audio::{Error, bytes::ByteOrder};

pub const SIGNATURE: &[u8] = b"\x93NUMPY";

fn not_plain() -> Error {
    Error::NoSignal("its array is not of plain real numbers; save it with astype(float)".into())
}

fn damaged() -> Error {
    Error::Damaged("its NumPy header is cut short or garbled".into())
}

/// The header's parser backtracks at each bracket, and multiplies the sizes unchecked. A plain array's header has
/// two brackets and no long number.
fn check_header(bytes: &[u8]) -> Result<(), Error> {
    const VERSION_AT: usize = 6;
    const LENGTH_AT: usize = 8;
    const MOST_DIGITS: usize = 18;
    let width = if bytes.get(VERSION_AT) == Some(&1) { 2 } else { 4 };
    let length = ByteOrder::Little.read(bytes, LENGTH_AT, width) as usize;
    let header = bytes.get(LENGTH_AT + width..).and_then(|rest| rest.get(..length)).ok_or_else(damaged)?;
    if header.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(not_plain());
    }
    if header.iter().filter(|byte| byte.is_ascii_digit()).count() > MOST_DIGITS { Err(damaged()) } else { Ok(()) }
}

pub fn read(mut bytes: &[u8]) -> Result<Variable, Error> {
    check_header(bytes)?;
    let header = NpyHeader::from_reader(&mut bytes).map_err(|_| damaged())?;
    let DType::Plain(kind) = header.dtype() else { return Err(not_plain()) };
    let storage = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Int, size @ 1..=8) => Storage::Signed(size as usize),
        (TypeChar::Uint, size @ 1..=8) => Storage::Unsigned(size as usize),
        (TypeChar::Float, 4) => Storage::Single,
        (TypeChar::Float, 8) => Storage::Double,
        _ => return Err(not_plain()),
    };
    let order = if kind.endianness() == Endianness::Big { ByteOrder::Big } else { ByteOrder::Little };
    let sizes: Vec<usize> = header.shape().iter().map(|&size| size as usize).filter(|&size| size != 1).collect();
    if sizes.len() > 2 {
        return Err(Error::NoSignal(format!("its array has {} dimensions", sizes.len())));
    }
    let size = sizes.iter().try_fold(storage.bytes(), |product, &size| product.checked_mul(size));
    let data =
        size.and_then(|size| bytes.get(..size)).ok_or_else(|| Error::Damaged("its array is cut short".into()))?;
    // An array stored row after row is read as its transpose, which has the same signals.
    let fastest = if header.order() == Order::Fortran { sizes.first() } else { sizes.last() };
    let rows = fastest.copied().unwrap_or(1);
    Ok(Variable { name: String::new(), rows, values: storage.values(data, order), is_text: false })
}
