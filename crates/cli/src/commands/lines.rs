//! `codebook`, `quantize` and `reconstruct`.

use std::path::PathBuf;

use anyhow::Result;
use cover::grassmann::{Codebook, Line};
use serde_json::json;

use crate::args::{BookArgs, Common, LineMethods, only};
use crate::batch::for_each_row;
use crate::input::{Coordinates, Expected, Indices, InputArgs, Rows};
use crate::output::{Destination, Output};

#[derive(clap::Args, Debug)]
pub(crate) struct Describe {
    #[command(flatten)]
    book: BookArgs,
    /// Write the file that lets a sender and a receiver agree on every index
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

impl Describe {
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let (codebook, output) = (self.book.single()?, Output::open(common, "bits", 0)?);
        let mut record = json!({
            "family": codebook.family().to_string(),
            "q": codebook.field().order(),
            "n": codebook.length(),
            "k": codebook.dimension(),
            "bits": codebook.bits(),
            "blocks": codebook.block_count(),
        });
        if let Some(vectors) = codebook.vectors() {
            record["lines"] = codebook.indices().to_string().into();
            record["vectors"] = vectors.to_string().into();
        }
        if let Some(path) = &self.save {
            Destination::open(Some(path))?.finish_with((codebook.to_json() + "\n").as_bytes())?;
        }
        output.write_sweep(std::iter::once(Ok(record))).map(drop)
    }
}

#[derive(clap::Args, Debug)]
pub(crate) struct Quantize {
    #[command(flatten)]
    book: BookArgs,
    #[command(flatten)]
    method: LineMethods,
    #[command(flatten)]
    input: InputArgs,
}

fn index_digits(codebook: &Codebook) -> usize {
    (codebook.indices() - 1u32).to_string().len()
}

impl Quantize {
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let (settings, codebook) = (only(self.method.all()?)?, self.book.single()?);
        let coverer = settings.for_lines(&codebook, self.method.preimages, common.seed)?;
        let rows = Rows::open(
            &self.input,
            Expected { cell: Coordinates, length: codebook.length(), field: "vector" },
        )?;
        for_each_row(rows, Output::open(common, "index", index_digits(&codebook))?, |_, vector| {
            let found = coverer.cover(&Line::new(&vector)?)?;
            Ok(vec![json!({
                "index": found.index.to_string(),
                "distance": found.distance,
                "proven_nearest": found.proven_nearest,
            })])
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
    pub(crate) fn run(self, common: &Common) -> Result<()> {
        let codebook = self.book.single()?;
        let rows = Rows::open(&self.input, Expected { cell: Indices, length: 1, field: "index" })?;
        for_each_row(rows, Output::open(common, "vector", 0)?, |_, index| {
            let line = codebook.line(&index[0])?;
            Ok(vec![
                json!({"vector": Vec::from_iter(line.unit_vector().iter().map(|z| [z.re, z.im]))}),
            ])
        })
    }
}
