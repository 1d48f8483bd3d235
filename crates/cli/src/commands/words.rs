//! `encode` and `cover`.

use anyhow::Result;
use cover::rs::BerlekampWelch;
use files::input::Expected;
use files::output::{Field, Kind, Record, Value};

use super::alphabet::WordArgs;
use super::bytes;
use crate::args::WordMethods;
use crate::batch::for_each_row;
use crate::run::Run;
use crate::usage::only;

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
