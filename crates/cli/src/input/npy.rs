//! NumPy's .npy files.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar};

use super::array::{Array, Entries, Kind, entry_count};

/// NumPy's own limit on loading.
const MAX_HEADER_BYTES: u64 = 10_000;
const NOT_NUMBERS: &str = "save it again with astype(complex) or astype(int)";

pub(super) fn read(mut reader: impl Read) -> Result<Array> {
    let header = header(&mut reader)?;
    let DType::Plain(dtype) = header.dtype() else {
        bail!("the array has named fields; {NOT_NUMBERS}")
    };
    let size = dtype.num_bytes().unwrap_or(0);
    let kind = match (dtype.type_char(), size) {
        (TypeChar::Int, 1 | 2 | 4 | 8) => Kind::Signed,
        (TypeChar::Uint | TypeChar::Bool, 1 | 2 | 4 | 8) => Kind::Unsigned,
        (TypeChar::Float, 2 | 4 | 8) => Kind::Float,
        (TypeChar::Complex, 8 | 16) => Kind::Complex,
        (TypeChar::UnicodeStr, 4..) => Kind::Unicode,
        _ => bail!("the array has type {dtype}; {NOT_NUMBERS}"),
    };
    let count = entry_count(header.shape(), size as u64)?;
    let entries =
        Entries::read(&mut reader, (kind, size), dtype.endianness() == Endianness::Big, count)?;
    ensure!(
        reader.read(&mut [0])? == 0,
        "more data follows the array; save one array in each file"
    );
    Ok(Array {
        shape: header.shape().iter().map(|&length| length as usize).collect(),
        is_column_major: header.order() == Order::Fortran,
        entries,
        imaginary_parts: None,
    })
}

/// The parser trusts the header's sizes and recurses on its brackets, so both are checked first.
fn header(reader: &mut impl Read) -> Result<NpyHeader> {
    let mut bytes = Vec::new();
    let mut take = |bytes: &mut Vec<u8>, count: u64| -> Result<usize> {
        let start = bytes.len();
        ensure!(
            reader.take(count).read_to_end(bytes)? as u64 == count,
            "the .npy header is cut short"
        );
        Ok(start)
    };
    take(&mut bytes, 8)?;
    let length_size = if bytes[6] == 1 { 2 } else { 4 };
    let start = take(&mut bytes, length_size)?;
    let length = bytes[start..].iter().rev().fold(0, |length, &byte| length << 8 | u64::from(byte));
    ensure!(
        length <= MAX_HEADER_BYTES,
        "the .npy header claims {length} bytes, past the limit of {MAX_HEADER_BYTES}"
    );
    let start = take(&mut bytes, length)?;

    let text = String::from_utf8_lossy(&bytes[start..]);
    ensure!(
        text.matches(['{', '(', '[']).count() <= 2,
        "the array has named fields; {NOT_NUMBERS}"
    );
    let tuple = text.split(['(', ')']).nth(1).context("the .npy header has no shape")?;
    let lengths = tuple.split(',').map(str::trim).filter(|length| !length.is_empty());
    let shape = lengths.map(str::parse).collect::<Result<Vec<u64>, _>>();
    entry_count(&shape.context("the .npy header has a damaged shape")?, 1)?;
    // The parser's own message would repeat the header's bytes.
    NpyHeader::from_reader(&bytes[..]).ok().context("the .npy header is damaged")
}
