//! BOOK: the arguments that name a codebook of lines.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cover::grassmann::{Character, CharacterCode, Codebook, Constellation};

use serde::{Deserialize, Serialize};

use super::code::Evaluation;
use super::{Sizes, Sweep, only, product, require, usage};
use crate::input::{Coordinates, Expected, InputArgs, Rows, read_text};

/// The options of a codebook that is given by its field and dimension.
const SIZED_OPTIONS: [&str; 6] = ["q", "k", "beta", "constellation", "points", "modulus"];
/// The largest constellation takes a fifth of this when it is indented.
const MAX_FILE_BYTES: usize = 1 << 25;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Family {
    /// Character-Reed-Solomon: constant modulus
    Crs,
    /// Character-polynomial: the same lines as crs
    Cp,
    /// A Reed-Solomon coset through a constellation with several amplitudes
    Multilevel,
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Codebook")]
pub(crate) struct BookArgs {
    /// A file from `rscover codebook --save`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "n", "bits"])]
    #[arg(conflicts_with_all = SIZED_OPTIONS)]
    codebook: Option<PathBuf>,
    /// The number of coordinates
    #[arg(long, required_unless_present = "codebook")]
    n: Option<Sweep<usize>>,
    /// Design the best codebook of at most this many bits
    #[arg(long, conflicts_with_all = SIZED_OPTIONS)]
    bits: Option<Sweep<usize>>,
    /// The kind of codebook [default with --bits: multilevel]
    #[arg(long, value_enum)]
    family: Option<Family>,
    /// The order of the field: a prime power
    #[arg(long, requires_all = ["family", "k"])]
    q: Option<Sweep<u64>>,
    /// The dimension of the Reed-Solomon code
    #[arg(long, requires = "q")]
    k: Option<Sweep<usize>>,
    /// The character of a crs or cp code [default: 1]
    #[arg(long, requires = "q")]
    beta: Option<u64>,
    /// The q points of a multilevel code, one on each row [default: a Gaussian spiral]
    #[arg(long, value_name = "FILE", requires = "q")]
    constellation: Option<PathBuf>,
    #[command(flatten)]
    evaluation: Evaluation,
}

/// One codebook of a sweep, not yet built unless it came from a file.
#[derive(Clone, Debug)]
pub(crate) enum Book {
    Stored(Codebook),
    Budget(usize, usize),
    Sized((u64, usize, usize), Option<Constellation>),
}

impl BookArgs {
    pub(crate) fn all(&self) -> Result<Vec<Book>> {
        match (&self.codebook, &self.n, &self.bits, self.q.as_ref().zip(self.k.as_ref())) {
            (Some(path), ..) => {
                let (name, text) = read_text(Some(path), MAX_FILE_BYTES)?;
                Ok(vec![Book::Stored(Codebook::from_json(&text).context(name)?)])
            }
            (_, Some(n), Some(bits), _) => {
                require(
                    self.family != Some(Family::Cp),
                    "--bits designs crs and multilevel codebooks; cp has the same lines as crs",
                )?;
                Ok(product(&n.0, &bits.0)?
                    .into_iter()
                    .map(|(n, bits)| Book::Budget(n, bits))
                    .collect())
            }
            (_, Some(n), _, Some((q, k))) => {
                if self.family == Some(Family::Multilevel) {
                    require(
                        self.beta.is_none() && self.evaluation.points.is_none(),
                        "--beta and --points apply only to crs and cp",
                    )?;
                } else {
                    require(
                        self.constellation.is_none(),
                        "--constellation applies only to multilevel",
                    )?;
                }
                let constellation =
                    self.constellation.as_deref().map(read_constellation).transpose()?;
                Ok(Sizes::new(q, n, k)
                    .all()?
                    .into_iter()
                    .map(|sizes| Book::Sized(sizes, constellation.clone()))
                    .collect())
            }
            _ => Err(usage(
                "name a codebook: --codebook FILE, --n N --bits B, or --family F --n N --q Q --k K",
            )),
        }
    }

    pub(crate) fn build(&self, book: &Book) -> Result<Codebook> {
        Ok(match (book, self.family) {
            (Book::Stored(codebook), _) => codebook.clone(),
            (&Book::Budget(n, bits), Some(Family::Crs)) => {
                Codebook::design_constant_modulus(n, bits)?
            }
            (&Book::Budget(n, bits), _) => Codebook::design(n, bits)?,
            (&Book::Sized((q, n, k), ref given), Some(Family::Multilevel)) => {
                let field = self.evaluation.field(q)?;
                let constellation =
                    given.clone().map_or_else(|| Constellation::gaussian(q as usize), Ok)?;
                Codebook::multilevel(&field, n, k, &constellation)?
            }
            (&Book::Sized((q, n, k), _), family) => {
                let field = self.evaluation.field(q)?;
                let character = Character::new(
                    &field,
                    field.element(self.beta.unwrap_or(1)).context("--beta")?,
                )?;
                let construct =
                    if family == Some(Family::Cp) { CharacterCode::cp } else { CharacterCode::crs };
                construct(&character, &self.evaluation.points(&field, n)?, k)?.into()
            }
        })
    }

    pub(crate) fn single(&self) -> Result<Codebook> {
        self.build(&only(self.all()?)?)
    }
}

fn read_constellation(path: &Path) -> Result<Constellation> {
    const MAX_ROWS: usize = 1 << 20;
    let args = InputArgs { file: Some(path.into()), ..InputArgs::default() };
    let rows = Rows::open(&args, Expected { cell: Coordinates, length: 1, field: "point" })?;
    let points = rows.take(MAX_ROWS).map(|row| Ok(row?.1[0])).collect::<Result<Vec<_>>>()?;
    ensure!(points.len() < MAX_ROWS, "{} has more points than any constellation", path.display());
    Constellation::new(&points).with_context(|| path.display().to_string())
}
