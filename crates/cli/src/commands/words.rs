//! `encode` and `cover`, and how words go in and out of every command.

use anyhow::Result;
use cover::gf::Element;
use cover::rs::{BerlekampWelch, SymbolBasis};
use cover::words::Code;
use files::input::{Expected, Rows, Symbols};
use files::output::{Digits, Field, Kind, Outline, Record, Value};

use super::bytes;
use crate::args::{CodeArgs, InputArgs, WordMethods};
use crate::batch::for_each_row;
use crate::run::Run;
use crate::usage::only;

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
    cell: Symbols,
}

impl WordArgs {
    fn alphabet(&self, length: Option<usize>, erasures: bool) -> Result<Alphabet> {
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

#[derive(clap::Args, Debug)]
pub(crate) struct Encode {
    #[command(flatten)]
    words: WordArgs,
    /// Read and write raw bytes, block after block; the last block is shortened
    #[arg(long, conflicts_with_all = bytes::ROW_OPTIONS)]
    bytes: bool,
}

impl Encode {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        if self.bytes {
            return bytes::encode(
                &bytes::codec(&self.words, BerlekampWelch)?,
                &self.words.input,
                run,
            );
        }
        let (alphabet, input) = (self.words.alphabet(None, false)?, &self.words.input);
        let rows = input.rows(Expected {
            cell: alphabet.cell,
            length: Some(alphabet.code.dimension()),
            field: "message",
        })?;
        let outline = alphabet.outline(vec![Field::symbols("codeword", alphabet.code.length())]);
        for_each_row(rows, input.policy(), &run.target("codeword")?, outline, |_, message| {
            Ok(vec![Record::new([(
                "codeword",
                alphabet.value(alphabet.code.encode(&alphabet.read(message))?),
            )])])
        })
    }
}

#[derive(clap::Args, Debug)]
pub(crate) struct Cover {
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    method: WordMethods,
}

impl Cover {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let settings = only(self.method.all()?)?;
        let (alphabet, coverer, rows) = self.words.open(false, |code| {
            Ok(settings.complete(self.method.order(), None, run.seed).for_words(code)?)
        })?;
        let mut fields = alphabet.found_fields();
        fields
            .extend(settings.method.punctures().then(|| Field::single("punctures", Kind::Integer)));
        fields.push(Field::single("proven_nearest", Kind::Flag));
        for_each_row(
            rows,
            self.words.input.policy(),
            &run.target("codeword")?,
            alphabet.outline(fields),
            |_, word| {
                let found = coverer.cover(&alphabet.read(word))?;
                let mut record = Record::new([
                    ("message", alphabet.value(found.message)),
                    ("codeword", alphabet.value(found.codeword)),
                    ("distance", found.distance.into()),
                ]);
                found.punctures.inspect(|&punctures| record.push("punctures", punctures.into()));
                record.push("proven_nearest", Value::Flag(found.proven_nearest));
                Ok(vec![record])
            },
        )
    }
}
