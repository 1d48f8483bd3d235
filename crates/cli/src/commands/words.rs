//! `encode`, `decode` and `cover`.

use anyhow::Result;
use cover::gf::Element;
use cover::rs::{
    self, BerlekampWelch, Candidate, Decoder, DecodingMethod, GrsCode, GuruswamiSudan,
    NearestCodeword,
};
use serde_json::{Value, json};

use crate::args::{CodeArgs, Common, WordMethods, only, require};
use crate::batch::for_each_row;
use crate::input::{Expected, InputArgs, Rows, Symbols};
use crate::output::{Output, Shape, record};

fn open<'a>(input: &InputArgs, code: &'a GrsCode, erasures: bool) -> Result<Rows<Symbols<'a>>> {
    let cell = Symbols { field: code.field(), erasures };
    Rows::open(input, Expected { cell, length: code.length(), field: "codeword" })
}

fn output(common: &Common, code: &GrsCode) -> Result<Output> {
    Output::open(common, "codeword", (code.field().order() - 1).to_string().len())
}

fn filled(row: &[Option<Element>]) -> Vec<Element> {
    row.iter().map(|symbol| symbol.unwrap_or_default()).collect()
}

fn numbers(elements: &[Element]) -> Value {
    elements.iter().map(|element| element.value()).collect()
}

#[derive(clap::Args, Debug)]
pub(crate) struct Encode {
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Encode {
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let code = self.code.single()?;
        let cell = Symbols { field: code.field(), erasures: false };
        let rows =
            Rows::open(&self.input, Expected { cell, length: code.dimension(), field: "message" })?;
        for_each_row(rows, output(common, &code)?, |_, message| {
            Ok(vec![record([("codeword", numbers(&code.encode(&filled(&message))?))])])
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

    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let code = self.code.single()?;
        let decoder = self.decoder(&code)?;
        let (rows, output) = (open(&self.input, &code, true)?, output(common, &code)?);
        let shape = output.shape();
        for_each_row(rows, output, |row, word| {
            let erasures = Vec::from_iter((0..word.len()).filter(|&i| word[i].is_none()));
            Ok(list_records(
                &code,
                row,
                &decoder.decode_with_erasures(&filled(&word), &erasures)?,
                shape,
            ))
        })
    }
}

/// JSON nests the list, a table gives each candidate a line, and an array holds the nearest.
fn list_records(code: &GrsCode, row: usize, list: &[Candidate], shape: Shape) -> Vec<Value> {
    let fields = |found: &Candidate| {
        [
            ("message", numbers(&found.message)),
            ("codeword", numbers(&found.codeword)),
            ("distance", found.distance.into()),
            ("error_positions", found.error_positions.clone().into()),
        ]
    };
    let line = |fields| {
        record(
            [("row", row.into()), ("candidates", list.len().into())]
                .into_iter()
                .chain::<[_; 4]>(fields),
        )
    };
    let (message, codeword) = (vec![-1; code.dimension()], vec![-1; code.length()]);
    match (shape, list.first()) {
        (Shape::Json, _) => {
            vec![record([("candidates", list.iter().map(fields).map(record).collect())])]
        }
        (Shape::Lines, Some(_)) => list.iter().map(fields).map(line).collect(),
        (Shape::Lines, None) => {
            vec![line(fields(&Candidate::default()).map(|(name, _)| (name, Value::Null)))]
        }
        (Shape::Array, Some(nearest)) => vec![line(fields(nearest))],
        (Shape::Array, None) => vec![json!({
            "row": row, "candidates": 0, "message": message, "codeword": codeword, "distance": -1,
        })],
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
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let (settings, code) = (only(self.method.all()?)?, self.code.single()?);
        let coverer = settings.for_words(&code, self.method.order(), common.seed)?;
        for_each_row(open(&self.input, &code, false)?, output(common, &code)?, |_, word| {
            let found = coverer.cover(&filled(&word))?;
            let fields = [
                ("message", numbers(&found.message)),
                ("codeword", numbers(&found.codeword)),
                ("distance", found.distance.into()),
            ];
            let punctures = found.punctures.map(|punctures| ("punctures", punctures.into()));
            Ok(vec![record(
                fields
                    .into_iter()
                    .chain(punctures)
                    .chain([("proven_nearest", found.proven_nearest.into())]),
            )])
        })
    }
}
