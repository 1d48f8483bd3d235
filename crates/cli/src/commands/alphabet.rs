//! How words go in and out of every command.

use anyhow::Result;
use cover::gf::Element;
use cover::rs::SymbolBasis;
use cover::words::Code;
use files::input::{Expected, Rows, Symbols};
use files::output::{Digits, Field, Kind, Outline, Value};

use crate::args::{CodeArgs, InputArgs};

/// A code, and an input of its symbols.
#[derive(clap::Args, Debug)]
pub(super) struct WordArgs {
    #[command(flatten)]
    pub(super) code: CodeArgs,
    #[command(flatten)]
    pub(super) input: InputArgs,
    /// Symbols are hexadecimal in text, spaced or as one unbroken string
    #[arg(long)]
    hex: bool,
}

/// The code, and how its symbols are written.
pub(super) struct Alphabet {
    pub(super) code: Code,
    basis: SymbolBasis,
    pub(super) cell: Symbols,
}

impl WordArgs {
    pub(super) fn alphabet(&self, length: Option<usize>, erasures: bool) -> Result<Alphabet> {
        let code = self.code.single(length)?;
        let cell = Symbols { order: code.field().order(), erasures, is_hexadecimal: self.hex };
        Ok(Alphabet { code, basis: self.code.basis(), cell })
    }

    /// The code, what `plan` makes of it, and the words. Those are opened last, unless they tell the length.
    pub(super) fn open<T>(
        &self,
        erasures: bool,
        plan: impl FnOnce(&Code) -> Result<T>,
    ) -> Result<(Alphabet, T, Rows<Symbols>)> {
        let rows = |cell, length| self.input.rows(Expected { cell, length, field: "codeword" });
        let early = self
            .code
            .order_without_length()?
            .map(|order| rows(Symbols { order, erasures, is_hexadecimal: self.hex }, None))
            .transpose()?;
        let alphabet = self.alphabet(early.as_ref().map(Rows::length), erasures)?;
        let planned = plan(&alphabet.code)?;
        let rows = early.map_or_else(|| rows(alphabet.cell, Some(alphabet.code.length())), Ok)?;
        Ok((alphabet, planned, rows))
    }
}

impl Alphabet {
    pub(super) fn outline(&self, fields: Vec<Field>) -> Outline {
        let Symbols { order, is_hexadecimal, .. } = self.cell;
        let width = if is_hexadecimal {
            self.cell.hexadecimal_digits()
        } else {
            (order - 1).to_string().len()
        };
        Outline {
            fields,
            digits: Digits { width, are_hexadecimal: is_hexadecimal },
            outer_shape: None,
        }
    }

    pub(super) fn found_fields(&self) -> Vec<Field> {
        vec![
            Field::symbols("message", self.code.dimension()),
            Field::symbols("codeword", self.code.length()),
            Field::single("distance", Kind::Integer),
        ]
    }

    /// The reader has checked them against the order, so only an erasure becomes 0.
    pub(super) fn read(&self, symbols: Vec<u32>) -> Vec<Element> {
        let mut elements = self.code.field().elements_or_zero(symbols);
        self.basis.to_elements(&mut elements);
        elements
    }

    /// As the user writes them.
    pub(super) fn written(&self, mut elements: Vec<Element>) -> Vec<Element> {
        self.basis.to_symbols(&mut elements);
        elements
    }

    pub(super) fn value(&self, elements: Vec<Element>) -> Value {
        Value::Symbols(self.written(elements).into_iter().map(Element::value).collect())
    }
}
