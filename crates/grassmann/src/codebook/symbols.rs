//! Between an index and its word of symbols: one generator row for each mixed-radix digit.

use gf::{Element, Field};
use num_bigint::BigUint;
use num_complex::Complex64;

use super::{Block, Codebook, Parts};
use crate::line::phasor;
use crate::{Error, Line};

/// The view by symbols that the coverers search in. It is not part of the stable API.
#[doc(hidden)]
#[allow(missing_docs, clippy::missing_errors_doc)]
impl Codebook {
    pub fn alphabet(&self) -> &Field {
        &self.0.alphabet
    }

    pub fn blocks(&self) -> &[Block] {
        &self.0.blocks
    }

    pub fn point(&self, symbol: Element) -> Complex64 {
        match &self.0.constellation {
            Some(constellation) => constellation.points()[symbol.value() as usize],
            None => phasor(f64::from(symbol.value()) / f64::from(self.0.alphabet.order())),
        }
    }

    /// The line that `index_of(symbols)` stands for, to the last bit.
    pub fn line_of(&self, symbols: &[Element]) -> Result<Line, Error> {
        Line::new(&self.0.turned(symbols).map(|symbol| self.point(symbol)).collect::<Vec<_>>())
    }

    /// The index of a word of symbols, or `None` if it is not a codeword.
    pub fn index_of(&self, symbols: &[Element]) -> Option<BigUint> {
        let field = &self.0.alphabet;
        let mut rest: Vec<_> =
            self.0.turned(symbols).zip(self.0.offsets()).map(|(a, b)| field.sub(a, b)).collect();
        let mut values = Vec::new();
        for digit in self.0.digits() {
            let pivot = digit.row.iter().position(|&entry| entry != 0)?;
            let value = field.div(rest[digit.start + pivot], digit.row[pivot]).ok()?;
            digit.add(field, &mut rest, field.neg(value));
            values.push((value.value(), digit.radix));
        }
        let is_codeword = rest.iter().all(|&symbol| symbol == 0)
            && values.iter().all(|(value, radix)| value < radix);
        is_codeword.then(|| {
            values.iter().rev().fold(BigUint::ZERO, |index, &(value, radix)| index * radix + value)
        })
    }

    /// Shows `visit` the symbols of every index in order, at O(n) each.
    pub fn for_each_word(&self, mut visit: impl FnMut(&[Element])) {
        let (field, mut symbols) = (&self.0.alphabet, self.0.offsets());
        let mut odometer: Vec<_> = self.0.digits().map(|digit| (digit, Element::ZERO)).collect();
        loop {
            visit(&symbols);
            let advanced = odometer.iter_mut().any(|(digit, value)| {
                let next =
                    field.element(u64::from((value.value() + 1) % digit.radix)).unwrap_or_default();
                digit.add(field, &mut symbols, field.sub(next, *value));
                *value = next;
                next != 0
            });
            if !advanced {
                return;
            }
        }
    }
}

/// One digit of an index.
pub(super) struct Digit<'a> {
    start: usize,
    row: &'a [Element],
    pub(super) radix: u32,
}

impl Digit<'_> {
    pub(super) fn add(&self, field: &Field, symbols: &mut [Element], value: Element) {
        for (symbol, &entry) in
            symbols[self.start..].iter_mut().zip(self.row).filter(|(_, entry)| **entry != 0)
        {
            *symbol = field.add(*symbol, field.mul(value, entry));
        }
    }
}

impl Parts {
    /// Least significant first. Under a character the first symbol is 0 and needs no digit.
    pub(super) fn digits(&self) -> impl Iterator<Item = Digit<'_>> {
        let digits = self.blocks.iter().flat_map(|block| {
            block.digits(self.alphabet.order()).map(|(row, radix)| Digit {
                start: block.positions.start,
                row,
                radix,
            })
        });
        digits.skip(usize::from(self.constellation.is_none()))
    }

    pub(super) fn offsets(&self) -> Vec<Element> {
        self.blocks.iter().flat_map(|block| &block.offset).copied().collect()
    }

    fn turned<'a>(&'a self, symbols: &'a [Element]) -> impl Iterator<Item = Element> + 'a {
        let turn = if self.constellation.is_none() { symbols[0] } else { Element::ZERO };
        symbols.iter().map(move |&symbol| self.alphabet.sub(symbol, turn))
    }
}
