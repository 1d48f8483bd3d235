//! `quantize` and `reconstruct`.

use anyhow::Result;
use cover::grassmann::Line;
use files::input::{Coordinates, Expected, Indices};
use files::output::{Digits, Field, Kind, Outline, Record, Shape, Value};

use crate::args::{BookArgs, InputArgs, LineMethods};
use crate::batch::for_each_row;
use crate::run::Run;
use crate::usage::only;

#[derive(clap::Args, Debug)]
pub(crate) struct Quantize {
    #[command(flatten)]
    book: BookArgs,
    #[command(flatten)]
    method: LineMethods,
    #[command(flatten)]
    input: InputArgs,
}

impl Quantize {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let settings = only(self.method.all()?)?;
        let open =
            |length| self.input.rows(Expected { cell: Coordinates, length, field: "vector" });
        let early = (!self.book.tells_length()?).then(|| open(None)).transpose()?;
        let codebook = self.book.single(early.as_ref().map(|rows| rows.length()))?;
        let coverer = settings.for_lines(&codebook, self.method.preimages, run.seed)?;
        let rows = early.map_or_else(|| open(Some(codebook.length())), Ok)?;

        let width = (codebook.indices() - 1u32).to_string().len();
        let fields = [
            ("index", Kind::Digits(width)),
            ("distance", Kind::Real),
            ("proven_nearest", Kind::Flag),
        ];
        let fields = fields.map(|(name, kind)| Field::single(name, kind)).into();
        let outline =
            Outline { fields, digits: Digits { width, ..Digits::default() }, ..Outline::default() };
        for_each_row(rows, self.input.policy(), &run.target("index")?, outline, |_, vector| {
            let found = coverer.cover(&Line::new(&vector)?)?;
            Ok(vec![Record::new([
                ("index", Value::Text(found.index.to_string())),
                ("distance", Value::Real(found.distance)),
                ("proven_nearest", Value::Flag(found.proven_nearest)),
            ])])
        })
    }
}

#[derive(clap::Args, Debug)]
pub(crate) struct Reconstruct {
    #[command(flatten)]
    book: BookArgs,
    #[command(flatten)]
    input: InputArgs,
}

impl Reconstruct {
    pub(crate) fn run(self, run: &Run) -> Result<()> {
        let codebook = self.book.single(None)?;
        let rows = self.input.rows(Expected { cell: Indices, length: Some(1), field: "index" })?;
        let fields =
            vec![Field::new("vector", Kind::Complex, Shape::Fixed(vec![codebook.length()]))];
        let outline = Outline { fields, ..Outline::default() };
        for_each_row(rows, self.input.policy(), &run.target("vector")?, outline, |_, index| {
            let vector = codebook.line(&index[0])?.unit_vector().into();
            Ok(vec![Record::new([("vector", Value::Vector(vector))])])
        })
    }
}
