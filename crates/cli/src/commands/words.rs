//! `encode`, `decode` and `cover`.

use anyhow::Result;
use cover::gf::Element;
use cover::rs::{
    self, BerlekampWelch, Candidate, Decoder, DecodingMethod, GrsCode, GuruswamiSudan,
    NearestCodeword,
};
use files::input::{ERASED, Expected, Rows, Symbols};
use files::output::{Digits, Field, Format, Kind, Outline, Record, Shape, Value};

use crate::args::{CodeArgs, InputArgs, WordMethods};
use crate::batch::{ROW_FIELD, for_each_row};
use crate::run::Run;
use crate::usage::{only, require};

/// The code, what `plan` makes of it, and the words. Those are opened last, unless they tell the length.
fn open<T>(
    args: &CodeArgs,
    input: &InputArgs,
    erasures: bool,
    plan: impl FnOnce(&GrsCode) -> Result<T>,
) -> Result<(GrsCode, T, Rows<Symbols>)> {
    let rows = |order, length| {
        input.rows(Expected {
            cell: Symbols { order, erasures, is_hexadecimal: false },
            length,
            field: "codeword",
        })
    };
    let early = args.order_without_length()?.map(|order| rows(order, None)).transpose()?;
    let code = args.single(early.as_ref().map(Rows::length))?;
    let planned = plan(&code)?;
    let rows = early.map_or_else(|| rows(code.field().order(), Some(code.length())), Ok)?;
    Ok((code, planned, rows))
}

fn outline(code: &GrsCode, fields: Vec<Field>) -> Outline {
    let width = (code.field().order() - 1).to_string().len();
    Outline { fields, digits: Digits { width, are_hexadecimal: false }, outer_shape: None }
}

fn found_fields(code: &GrsCode) -> Vec<Field> {
    vec![
        Field::symbols("message", code.dimension()),
        Field::symbols("codeword", code.length()),
        Field::single("distance", Kind::Integer),
    ]
}

/// The reader has checked them against the order, so only an erasure becomes 0.
fn elements(code: &GrsCode, symbols: Vec<u32>) -> Vec<Element> {
    symbols
        .into_iter()
        .map(|symbol| code.field().element(symbol.into()).unwrap_or_default())
        .collect()
}

fn numbers(elements: Vec<Element>) -> Value {
    Value::Symbols(elements.into_iter().map(Element::value).collect())
}

#[derive(clap::Args, Debug)]
pub(crate) struct Encode {
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Encode {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let code = self.code.single(None)?;
        let cell = Symbols { order: code.field().order(), erasures: false, is_hexadecimal: false };
        let rows =
            self.input.rows(Expected { cell, length: Some(code.dimension()), field: "message" })?;
        let outline = outline(&code, vec![Field::symbols("codeword", code.length())]);
        for_each_row(rows, self.input.policy(), &run.target("codeword"), outline, |_, message| {
            Ok(vec![Record::new([("codeword", numbers(code.encode(&elements(&code, message))?))])])
        })
    }
}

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
    code: CodeArgs,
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
    #[command(flatten)]
    input: InputArgs,
}

impl Decode {
    fn decoder(&self, code: &GrsCode) -> Result<Box<dyn Decoder>> {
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
        Ok(match (method, self.engine) {
            (Decoding::Bw, _) => BerlekampWelch.plan(code),
            (Decoding::Nearest, _) => NearestCodeword.plan(code),
            (_, None) => list.plan(code),
            (_, Some(Engine::Interpolation)) => list.engine(rs::Engine::Interpolation).plan(code),
            (_, Some(Engine::InformationSets)) => {
                list.engine(rs::Engine::InformationSets).plan(code)
            }
            (_, Some(Engine::ErrorSets)) => list.engine(rs::Engine::ErrorSets).plan(code),
        }?)
    }

    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let (code, decoder, rows) = open(&self.code, &self.input, true, |code| self.decoder(code))?;
        let mut fields = vec![Field::single("candidates", Kind::Integer)];
        if run.format != Format::Json {
            fields.insert(0, Field::single(ROW_FIELD, Kind::Integer));
            fields.extend(found_fields(&code));
            fields.push(Field::new("error_positions", Kind::Integer, Shape::Ragged));
        }
        for_each_row(
            rows,
            self.input.policy(),
            &run.target("codeword"),
            outline(&code, fields),
            |row, word| {
                let erasures = Vec::from_iter((0..word.len()).filter(|&i| word[i] == ERASED));
                let list = decoder.decode_with_erasures(&elements(&code, word), &erasures)?;
                Ok(list_records(row, list, run.format))
            },
        )
    }
}

/// JSON nests the list, a table gives each candidate a line, and an array holds the nearest.
fn list_records(row: usize, list: Vec<Candidate>, format: Format) -> Vec<Record> {
    let fields = |found: Candidate| {
        [
            ("message", numbers(found.message)),
            ("codeword", numbers(found.codeword)),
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

#[derive(clap::Args, Debug)]
pub(crate) struct Cover {
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    method: WordMethods,
    #[command(flatten)]
    input: InputArgs,
}

impl Cover {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let settings = only(self.method.all()?)?;
        let plan = |code: &GrsCode| settings.for_words(code, self.method.order(), run.seed);
        let (code, coverer, rows) = open(&self.code, &self.input, false, plan)?;
        let mut fields = found_fields(&code);
        fields
            .extend(settings.method.punctures().then(|| Field::single("punctures", Kind::Integer)));
        fields.push(Field::single("proven_nearest", Kind::Flag));
        for_each_row(
            rows,
            self.input.policy(),
            &run.target("codeword"),
            outline(&code, fields),
            |_, word| {
                let found = coverer.cover(&elements(&code, word))?;
                let mut record = Record::new([
                    ("message", numbers(found.message)),
                    ("codeword", numbers(found.codeword)),
                    ("distance", found.distance.into()),
                ]);
                found.punctures.inspect(|&punctures| record.push("punctures", punctures.into()));
                record.push("proven_nearest", Value::Flag(found.proven_nearest));
                Ok(vec![record])
            },
        )
    }
}
