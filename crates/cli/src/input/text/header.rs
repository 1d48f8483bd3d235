//! Telling a title or a header from a damaged row, and what a header says about the columns.

use anyhow::{Result, ensure};

use super::record::{Record, starts_like_a_number};
use crate::input::number::complex;

/// What programs write in place of a number.
const NON_NUMBERS: [&str; 12] = [
    "nan", "inf", "-inf", "infinity", "na", "n/a", "null", "none", "missing", "true", "false", "-",
];
const POLAR_NAMES: [&str; 4] = ["phase", "angle", "arg", "phi"];

/// The layout of the rows below a header.
#[derive(Debug, Default)]
pub(super) struct Header {
    width: usize,
    /// Whether the first column has no name, and so holds row labels.
    pub(super) has_labels: bool,
    /// The column that is named like the expected field.
    named: Option<usize>,
    /// Whether each column after the labels is named as an imaginary part.
    is_imaginary: Vec<bool>,
    is_polar: bool,
}

fn is_value(cell: &str) -> bool {
    let is_marker = |marker: &&str| cell.eq_ignore_ascii_case(marker);
    starts_like_a_number(cell)
        || NON_NUMBERS.iter().any(is_marker)
        || (cell.starts_with('#') && cell.len() > 2)
}

/// Whether the cells from `first` on are 0, 1, 2 and so on, as pandas names columns.
pub(super) fn counts_columns(record: &Record, first: usize) -> bool {
    !record.is_enclosed
        && record.delimiter.is_some()
        && record.cells().skip(first).zip(0usize..).all(|(cell, column)| cell == column.to_string())
}

/// Whether `record` could not be a row of `length` values, however damaged.
pub(super) fn is_heading(record: &Record, length: usize) -> bool {
    if record.cells().all(|cell| complex(cell).is_some()) {
        return false;
    }
    let values = record.cells().filter(|cell| is_value(cell)).count();
    let is_word = |cell: &str| {
        cell.chars().filter(|c| c.is_alphabetic()).count() >= 2
            && !is_value(cell)
            && complex(cell).is_none()
    };
    let words = record.cells().filter(|cell| is_word(cell)).count();
    let has_row_width =
        record.len() == length || (record.delimiter.is_some() && record.len() == 2 * length);
    // A title may hold a number or two: "Run 3 of 2024", "3 measured channels".
    let least_words = if is_word(record.cell(0)) { values } else { 2 * values };
    let is_prose = words >= least_words && values < length.div_ceil(2).max(2) && !has_row_width;
    values == 0 || is_prose || (record.cell(0).is_empty() && counts_columns(record, 1))
}

impl Header {
    pub(super) fn new(record: &Record, field: &str) -> Self {
        let has_labels = matches!(record.cell(0), "" | "Unnamed: 0");
        let names = Vec::from_iter(record.cells().skip(has_labels.into()).map(str::to_lowercase));
        let has_word = |name: &str, words: &[&str]| {
            name.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
        };
        Self {
            width: record.len(),
            has_labels,
            named: record.cells().position(|name| name.eq_ignore_ascii_case(field)),
            is_imaginary: names
                .iter()
                .map(|name| has_word(name, &["im", "imag", "imaginary", "q"]))
                .collect(),
            is_polar: names.iter().any(|name| has_word(name, &POLAR_NAMES)),
        }
    }

    /// The one column of `record` that holds the whole row, as in rscover's own output.
    pub(super) fn named_column(&self, record: &Record) -> Option<usize> {
        self.named.filter(|_| self.fits(record))
    }

    /// Whether there is a name for each cell of `record`.
    pub(super) fn fits(&self, record: &Record) -> bool {
        record.len() == self.width
    }

    /// The real and the imaginary column of each value, if the header names them for `width` columns.
    pub(super) fn pairs(&self, width: usize) -> Result<Option<Vec<(usize, usize)>>> {
        if self.is_imaginary.len() != width {
            return Ok(None);
        }
        ensure!(!self.is_polar, "the header names phases; save real and imaginary parts");
        let (imaginary, real): (Vec<_>, Vec<_>) =
            (0..width).partition(|&column| self.is_imaginary[column]);
        Ok((imaginary.len() == real.len()).then(|| real.into_iter().zip(imaginary).collect()))
    }
}
