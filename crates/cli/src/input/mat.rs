//! MATLAB's Level 5 .mat files, read as a stream so that no claimed size is trusted and only the
//! wanted variable is inflated.

use std::io::{self, BufRead, BufReader, Read};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;

use super::array::{Array, Entries, Kind, entry_count};
use super::quoted;

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const COMPLEX_FLAG: u32 = 0x800;
/// The classes from double to uint64.
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE_CLASS: u32 = 17;
/// The limit on a name, the flags or the dimensions.
const MAX_SMALL_BYTES: u64 = 1024;
const MAX_NAMES_SHOWN: usize = 20;

pub(super) fn read(reader: impl Read, wanted: Option<&str>) -> Result<Array> {
    let (mut reader, mut header) = (BufReader::new(reader), [0; 128]);
    reader.read_exact(&mut header).context("the .mat header is cut short")?;
    ensure!(
        !header.starts_with(b"MATLAB 7.3"),
        "this is a version 7.3 (HDF5) file; save it again with save(file, name, '-v7')"
    );
    let is_big_endian = &header[126..] == b"MI";
    let (mut names, mut chosen) = (Vec::new(), None);
    while !reader.fill_buf()?.is_empty() {
        let (kind, size) = Elements { reader: &mut reader, is_big_endian }.tag()?;
        let mut stored = reader.by_ref().take(size.into());
        let mut elements = match kind {
            MATRIX => Elements { reader: Box::new(&mut stored) as Box<dyn Read>, is_big_endian },
            COMPRESSED => {
                Elements { reader: Box::new(ZlibDecoder::new(&mut stored)) as _, is_big_endian }
            }
            _ => bail!(
                "the file is damaged: an element of type {kind} stands where a variable should"
            ),
        };
        if kind == COMPRESSED {
            ensure!(
                elements.tag()?.0 == MATRIX,
                "the file is damaged: compressed data holds no variable"
            );
        }
        let (flags, shape, name) = elements.heading()?;
        // MATLAB keeps its own data under an empty name.
        if !name.is_empty() && wanted.is_none_or(|wanted| wanted == name) && chosen.is_none() {
            chosen = Some(
                elements
                    .array(flags, &shape)
                    .with_context(|| format!("variable {}", quoted(&name))),
            );
        }
        if !name.is_empty() && names.len() < MAX_NAMES_SHOWN {
            names.push(quoted(&name));
        }
        drop(elements);
        io::copy(&mut stored, &mut io::sink())?;
        ensure!(
            stored.limit() == 0,
            "the header claims {} more bytes than the file has",
            stored.limit()
        );
    }
    match (wanted, chosen) {
        (None, _) if names.len() > 1 => bail!("choose one of {} with --variable", names.join(", ")),
        (_, Some(array)) => array,
        (Some(wanted), _) if !names.is_empty() => {
            bail!("no variable is named {wanted:?}; there are {}", names.join(", "))
        }
        _ => bail!("the file holds no variable"),
    }
}

struct Elements<R> {
    reader: R,
    is_big_endian: bool,
}

impl<R: Read> Elements<R> {
    fn decode(&self, bytes: [u8; 4]) -> u32 {
        if self.is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) }
    }

    fn word(&mut self) -> Result<u32> {
        let mut bytes = [0; 4];
        self.reader.read_exact(&mut bytes).context("the file is damaged or cut short")?;
        Ok(self.decode(bytes))
    }

    fn tag(&mut self) -> Result<(u32, u32)> {
        Ok((self.word()?, self.word()?))
    }

    /// Shows `read` an element's type, size and data, and passes the padding after it.
    fn element<T>(&mut self, read: impl FnOnce(u32, u64, &mut R) -> Result<T>) -> Result<T> {
        // Up to four bytes of data share eight with their tag.
        let (kind, size, alignment) = match self.word()? {
            first @ 0x1_0000.. => (first & 0xFFFF, first >> 16, 4),
            kind => (kind, self.word()?, 8),
        };
        let value = read(kind, size.into(), &mut self.reader)?;
        let padding = u64::from(size).next_multiple_of(alignment) - u64::from(size);
        io::copy(&mut self.reader.by_ref().take(padding), &mut io::sink())?;
        Ok(value)
    }

    fn small(&mut self) -> Result<Vec<u8>> {
        self.element(|_, size, reader| {
            ensure!(
                size <= MAX_SMALL_BYTES,
                "the file is damaged: a variable's heading claims {size} bytes"
            );
            let mut bytes = vec![0; size as usize];
            reader.read_exact(&mut bytes).context("the file is damaged or cut short")?;
            Ok(bytes)
        })
    }

    fn words(&mut self) -> Result<Vec<u32>> {
        Ok(self.small()?.as_chunks().0.iter().map(|&bytes| self.decode(bytes)).collect())
    }

    /// A variable's flags, shape and name.
    fn heading(&mut self) -> Result<(u32, Vec<u64>, String)> {
        let flags = self.words()?.first().copied().unwrap_or(0);
        let shape = if flags & 0xFF == OPAQUE_CLASS { Vec::new() } else { self.words()? };
        let name = String::from_utf8_lossy(&self.small()?).into_owned();
        Ok((flags, shape.into_iter().map(u64::from).collect(), name))
    }

    fn array(&mut self, flags: u32, shape: &[u64]) -> Result<Array> {
        match flags & 0xFF {
            class if NUMERIC_CLASSES.contains(&class) => {}
            1 => bail!("it is a cell array; save cell2mat of it"),
            2 => bail!("it is a struct; save its fields with save(file, '-struct', name)"),
            5 => bail!("it is sparse; save full of it"),
            _ => bail!("it is text or an object; save a numeric array"),
        }
        let parts = if flags & COMPLEX_FLAG == 0 { 1 } else { 2 };
        let entries = self.entries(shape, parts)?;
        let imaginary_parts = (parts == 2).then(|| self.entries(shape, parts)).transpose()?;
        // Reaching the end makes the decompressor compare its checksum.
        ensure!(self.reader.read(&mut [0])? == 0, "it is damaged: more data follows its entries");
        let shape = shape.iter().map(|&length| length as usize).collect();
        Ok(Array { shape, is_column_major: true, entries, imaginary_parts })
    }

    fn entries(&mut self, shape: &[u64], parts: u64) -> Result<Entries> {
        let is_big_endian = self.is_big_endian;
        self.element(|kind, bytes, reader| {
            let (kind, size) = match kind {
                1 | 3 | 5 => (Kind::Signed, 1 << (kind / 2)),
                2 | 4 | 6 => (Kind::Unsigned, 1 << (kind / 2 - 1)),
                7 => (Kind::Float, 4),
                9 => (Kind::Float, 8),
                12 => (Kind::Signed, 8),
                13 => (Kind::Unsigned, 8),
                _ => bail!("it is damaged: its entries have the unknown type {kind}"),
            };
            let count = entry_count(shape, parts * size as u64)?;
            ensure!(
                bytes == (count * size) as u64,
                "it is damaged: shape {shape:?} does not take {bytes} bytes"
            );
            Entries::read(reader, (kind, size), is_big_endian, count)
        })
    }
}
