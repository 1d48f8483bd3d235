//! An array held as its file's bytes, and the vectors that lie along one of its axes.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use cover::grassmann::Complex64;

use super::cell::Entry;
use super::{Cell, Expected, Place, Row};
use crate::note;

const MAX_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
    /// Two floats.
    Complex,
    /// UTF-32, padded with zeros.
    Unicode,
}

/// Entries of one type.
pub(super) struct Entries {
    kind: Kind,
    size: usize,
    is_big_endian: bool,
    bytes: Vec<u8>,
}

/// The number of entries in an array of this shape, if their bytes are within the limit.
pub(super) fn entry_count(shape: &[u64], entry_size: u64) -> Result<usize> {
    let bytes =
        shape.iter().try_fold(entry_size, |bytes, &length| bytes.checked_mul(length.max(1)));
    ensure!(
        bytes.is_some_and(|bytes| bytes <= MAX_BYTES),
        "an array of shape {shape:?} is past the limit of 1 GiB; split it, or save it as text"
    );
    Ok(shape.iter().product::<u64>() as usize)
}

impl Entries {
    pub(super) fn read(
        reader: &mut impl Read,
        (kind, size): (Kind, usize),
        is_big_endian: bool,
        count: usize,
    ) -> Result<Self> {
        let (mut bytes, length) = (Vec::new(), count * size);
        bytes.try_reserve_exact(length).with_context(|| format!("no memory for {length} bytes"))?;
        let found = reader.take(length as u64).read_to_end(&mut bytes)?;
        ensure!(
            found == length,
            "the header claims {length} bytes of data, and the file has {found}"
        );
        Ok(Self { kind, size, is_big_endian, bytes })
    }

    fn unsigned(&self, bytes: &[u8]) -> u64 {
        let push = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        if self.is_big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rev().fold(0, push)
        }
    }

    fn float(&self, bytes: &[u8]) -> (f64, i32) {
        let bits = self.unsigned(bytes);
        match bytes.len() {
            2 => (npyz::half::f16::from_bits(bits as u16).to_f64(), 11),
            4 => (f32::from_bits(bits as u32).into(), 24),
            _ => (f64::from_bits(bits), 53),
        }
    }

    fn get(&self, index: usize) -> Entry {
        let bytes = &self.bytes[index * self.size..][..self.size];
        match self.kind {
            Kind::Unsigned => Entry::Integer(self.unsigned(bytes).into()),
            Kind::Signed => {
                let unused = 64 - 8 * self.size;
                Entry::Integer(((self.unsigned(bytes) << unused) as i64 >> unused).into())
            }
            Kind::Float => {
                let (value, precision) = self.float(bytes);
                Entry::Float(value.into(), precision)
            }
            Kind::Complex => {
                let (re, im) = bytes.split_at(self.size / 2);
                let [(re, precision), (im, _)] = [re, im].map(|part| self.float(part));
                Entry::Float(Complex64::new(re, im), precision)
            }
            Kind::Unicode => {
                let character =
                    |unit| char::from_u32(self.unsigned(unit) as u32).unwrap_or('\u{FFFD}');
                Entry::Text(
                    bytes
                        .chunks(4)
                        .map(character)
                        .collect::<String>()
                        .trim_end_matches('\0')
                        .into(),
                )
            }
        }
    }
}

pub(super) struct Array {
    pub(super) shape: Vec<usize>,
    /// Whether the first index changes fastest.
    pub(super) is_column_major: bool,
    pub(super) entries: Entries,
    /// MATLAB stores these apart from the real parts.
    pub(super) imaginary_parts: Option<Entries>,
}

impl Array {
    fn get(&self, indices: &[usize]) -> Entry {
        let (axes, step) =
            (indices.iter().zip(&self.shape), |at, (index, length)| at * length + index);
        let at: usize =
            if self.is_column_major { axes.rev().fold(0, step) } else { axes.fold(0, step) };
        let Some(imaginary_parts) = &self.imaginary_parts else { return self.entries.get(at) };
        let [(re, precision), (im, _)] =
            [&self.entries, imaginary_parts].map(|part| match part.get(at) {
                Entry::Integer(value) => (value as f64, 53),
                Entry::Float(value, precision) => (value.re, precision),
                Entry::Text(_) => (f64::NAN, 0),
            });
        Entry::Float(Complex64::new(re, im), precision)
    }

    fn axis_of_length(&self, length: usize, plural: &str) -> Result<usize> {
        let shape = &self.shape;
        match Vec::from_iter((0..shape.len()).filter(|&axis| shape[axis] == length))[..] {
            [] => bail!(
                "expected {length} {plural} along one axis, but the array has shape {shape:?}"
            ),
            [axis] => Ok(axis),
            [_, rows] if shape.len() == 2 => {
                note(format_args!(
                    "the array is {length} x {length}: reading its rows; --axis 0 reads its \
                     columns"
                ));
                Ok(rows)
            }
            ref axes => bail!(
                "axes {axes:?} of shape {shape:?} all have length {length}; choose with --axis"
            ),
        }
    }
}

/// The vectors along one axis, with the last of the other indices changing fastest.
pub(super) struct Vectors {
    array: Array,
    axis: usize,
    numbers: std::ops::Range<usize>,
}

impl Vectors {
    pub(super) fn new<C: Cell>(
        mut array: Array,
        axis: Option<isize>,
        expected: &Expected<C>,
    ) -> Result<Self> {
        let (length, shape) = (expected.length, array.shape.clone());
        let is_real = array.imaginary_parts.is_none() && array.entries.kind != Kind::Complex;
        let axis = match axis {
            Some(given) => {
                let axis = shape
                    .len()
                    .checked_add_signed(given)
                    .filter(|_| given < 0)
                    .unwrap_or(given as usize);
                ensure!(
                    shape.get(axis) == Some(&length),
                    "axis {given} of shape {shape:?} does not have {length} {}",
                    C::PLURAL
                );
                axis
            }
            None if length == 1 && shape.iter().filter(|&&length| length != 1).count() <= 1 => {
                array.shape.push(1);
                shape.len()
            }
            None if C::PAIR.is_some() && is_real && matches!(shape[..], [_, _, .., 2]) => {
                bail!(
                    "the last axis of this real array of shape {shape:?} may hold re, im pairs; \
                     save a complex array, or give --axis to read real vectors"
                )
            }
            None => array.axis_of_length(length, C::PLURAL)?,
        };
        let numbers = 0..array.shape.iter().product::<usize>() / length;
        Ok(Self { array, axis, numbers })
    }

    pub(super) fn next_row<C: Cell>(&mut self, expected: &Expected<C>) -> Result<Option<Row<C>>> {
        let Some(number) = self.numbers.next() else { return Ok(None) };
        let (shape, mut rest) = (&self.array.shape, number);
        let mut indices = vec![0; shape.len()];
        for axis in (0..shape.len()).rev().filter(|&axis| axis != self.axis) {
            (indices[axis], rest) = (rest % shape[axis], rest / shape[axis]);
        }
        let values = (0..expected.length).map(|position| {
            indices[self.axis] = position;
            let value = expected.cell.convert(self.array.get(&indices));
            value.with_context(|| format!("vector {number}, position {position}"))
        });
        Ok(Some((Place::Vector(number), values.collect::<Result<_>>()?)))
    }
}
