//! `decode`.

use anyhow::Result;
use cover::Algorithm;
use cover::rs::{self, BerlekampWelch, Candidate, GuruswamiSudan};
use files::input::ERASED;
use files::output::{Field, Format, Kind, Record, Shape, Value};

use super::adviser::Adviser;
use super::alphabet::{Alphabet, WordArgs};
use super::bytes;
use crate::batch::{ROW_FIELD, for_each_row};
use crate::run::Run;
use crate::usage::require;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
enum Decoding {
    /// Berlekamp-Welch, to half the distance
    Bw,
    /// Every codeword within the Guruswami-Sudan radius, or the one that is set
    Gs,
    /// A provably nearest codeword, or a quick refusal
    Nearest,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Engine {
    Interpolation,
    InformationSets,
    ErrorSets,
}

#[derive(clap::Args, Debug)]
pub(crate) struct Decode {
    #[command(flatten)]
    words: WordArgs,
    /// How to decode [default: bw, or gs with one of its options]
    #[arg(long, value_enum, help_heading = "Method")]
    method: Option<Decoding>,
    /// List every codeword within this distance
    #[arg(long, value_name = "T", conflicts_with = "list_size", help_heading = "Method")]
    radius: Option<usize>,
    /// Use the radius that this list size reaches
    #[arg(long, value_name = "L", help_heading = "Method")]
    list_size: Option<usize>,
    /// Use the radius that this multiplicity reaches with --list-size
    #[arg(long, value_name = "S", requires = "list_size", help_heading = "Method")]
    multiplicity: Option<usize>,
    /// Force an engine of gs; all give the same list
    #[arg(long, value_enum, help_heading = "Method")]
    engine: Option<Engine>,
    /// Read and write raw bytes, block after block; the last block is shortened
    #[arg(long, conflicts_with_all = bytes::ROW_OPTIONS)]
    bytes: bool,
}

impl Decode {
    fn method(&self) -> Result<(Algorithm, GuruswamiSudan)> {
        let has_settings =
            self.radius.is_some() || self.list_size.is_some() || self.engine.is_some();
        let method = self.method.unwrap_or(if has_settings { Decoding::Gs } else { Decoding::Bw });
        require(
            method == Decoding::Gs || !has_settings,
            "--radius, --list-size and --engine apply only to --method gs",
        )?;
        let list = match (self.radius, self.multiplicity, self.list_size) {
            (Some(radius), ..) => GuruswamiSudan::with_radius(radius),
            (_, Some(multiplicity), Some(size)) => {
                GuruswamiSudan::with_parameters(multiplicity, size)
            }
            (_, _, Some(size)) => GuruswamiSudan::with_list_size(size),
            _ => GuruswamiSudan::full_radius(),
        };
        require(
            method != Decoding::Nearest || !self.bytes,
            "--bytes takes --method bw or gs, which notice a tie",
        )?;
        let list = match self.engine {
            None => list,
            Some(Engine::Interpolation) => list.engine(rs::Engine::Interpolation),
            Some(Engine::InformationSets) => list.engine(rs::Engine::InformationSets),
            Some(Engine::ErrorSets) => list.engine(rs::Engine::ErrorSets),
        };
        Ok(match method {
            Decoding::Bw => (Algorithm::Bw, list),
            Decoding::Gs => (Algorithm::Gs, list),
            Decoding::Nearest => (Algorithm::Nearest, list),
        })
    }

    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let (algorithm, list) = self.method()?;
        if self.bytes {
            let codec = if algorithm == Algorithm::Gs {
                bytes::codec(&self.words, list)
            } else {
                bytes::codec(&self.words, BerlekampWelch)
            };
            return bytes::decode(&codec?, &self.words.input, run);
        }
        let (alphabet, decoder, rows) =
            self.words.open(true, |code| Ok(code.decoder(algorithm, list)?))?;
        let (target, adviser) =
            (run.target("codeword")?, alphabet.code.reed_solomon("").ok().map(Adviser::new));
        let mut fields = vec![Field::single("candidates", Kind::Integer)];
        if target.format != Format::Json {
            fields.insert(0, Field::single(ROW_FIELD, Kind::Integer));
            fields.extend(alphabet.found_fields());
            fields.push(Field::new("error_positions", Kind::Integer, Shape::Ragged));
        }
        for_each_row(
            rows,
            self.words.input.policy(),
            &target,
            alphabet.outline(fields),
            |row, word| {
                let erasures = if word.contains(&ERASED) {
                    (0..word.len()).filter(|&i| word[i] == ERASED).collect()
                } else {
                    Vec::new()
                };
                let word = alphabet.read(word);
                let list = decoder.decode_with_erasures(&word, &erasures)?;
                let is_damaged =
                    erasures.is_empty() && list.first().is_none_or(|found| found.distance > 0);
                if let Some(adviser) = adviser.as_ref().filter(|_| is_damaged) {
                    adviser.consider("row", row, || alphabet.written(word));
                }
                Ok(list_records(&alphabet, row, list, target.format))
            },
        )
    }
}

/// JSON nests the list, a table gives each candidate a line, and an array holds the nearest.
fn list_records(
    alphabet: &Alphabet,
    row: usize,
    list: Vec<Candidate>,
    format: Format,
) -> Vec<Record> {
    let fields = |found: Candidate| {
        [
            ("message", alphabet.value(found.message)),
            ("codeword", alphabet.value(found.codeword)),
            ("distance", found.distance.into()),
            (
                "error_positions",
                Value::List(found.error_positions.into_iter().map(Value::from).collect()),
            ),
        ]
    };
    let count = list.len();
    let start = || [(ROW_FIELD, row.into()), ("candidates", count.into())];
    let list = list.into_iter().map(fields);
    match format {
        Format::Json => vec![Record::new([(
            "candidates",
            Value::List(list.map(Record::new).map(Value::Record).collect()),
        )])],
        _ if count == 0 => vec![Record::new(start())],
        _ => {
            let shown = list.take(if format.is_array() { 1 } else { count });
            shown.map(|fields| Record::new(start().into_iter().chain(fields))).collect()
        }
    }
}
