//! BOOK: the arguments that name a codebook of lines.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cover::grassmann;
use cover::grassmann::{
    AntennaArray, Character, CharacterCode, Codebook, Constellation, SubspaceCodebook,
};
use files::input::{Coordinates, Expected, Source, read_text};

use super::evaluation::Evaluation;
use super::input::side_file;
use super::{Family, Sizes, Sweep, product};
use crate::note;
use crate::usage::{only, require, usage};

/// The options of a codebook that is given by its field and dimension.
const SIZED_OPTIONS: [&str; 6] = ["q", "k", "beta", "constellation", "points", "modulus"];
/// The largest trained codebook takes three quarters of this.
const MAX_FILE_BYTES: usize = 1 << 27;
const MAX_CONSTELLATION_POINTS: usize = 1 << 20;

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Codebook")]
pub(crate) struct BookArgs {
    /// A file from `rscover codebook --save`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["family", "n", "bits", "variances"])]
    #[arg(conflicts_with_all = SIZED_OPTIONS)]
    codebook: Option<PathBuf>,
    /// The number of coordinates [default: that of --array, or of the input]
    #[arg(long)]
    n: Option<Sweep<usize>>,
    /// N1 by N2 evenly spaced elements with P polarisations, such as 32 or 8x2x2
    #[arg(long, value_name = "N1[xN2[xP]]")]
    array: Option<AntennaArray>,
    /// Design the best codebook of at most this many bits
    #[arg(long, conflicts_with_all = SIZED_OPTIONS)]
    bits: Option<Sweep<usize>>,
    /// The kind of codebook [default with --bits: directional with --array, and else multilevel]
    #[arg(long, value_enum, value_delimiter = ',')]
    family: Vec<Family>,
    /// Quantize M-dimensional subspaces, for M streams; the family then defaults to tree
    #[arg(long, value_name = "M")]
    rank: Option<usize>,
    /// The variance of each coordinate, for the tree family [default: all equal]
    #[arg(long, value_name = "A,B,..", requires = "bits")]
    variances: Option<Sweep<f64>>,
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
    Stored(SubspaceCodebook),
    /// With n and the bits.
    Budget(Family, usize, usize),
    Sized(Family, (u64, usize, usize), Option<Constellation>),
}

impl BookArgs {
    /// Whether the arguments tell n. If not, this refuses bad ones before any input is waited for.
    pub(crate) fn tells_length(&self) -> Result<bool> {
        self.families()?;
        Ok(self.codebook.is_some()
            || self.n.is_some()
            || self.array.is_some()
            || self.variances.is_some())
    }

    /// The rank, if channels are matrices and not vectors: by the flag, or by the `stored` codebook's.
    pub(crate) fn rank(&self, stored: Option<&SubspaceCodebook>) -> Option<usize> {
        self.rank.or(stored.map(SubspaceCodebook::rank).filter(|&rank| rank > 1))
    }

    /// `length` stands in for a missing `--n`.
    fn lengths(&self, length: Option<usize>) -> Result<Sweep<usize>> {
        let variances = self.variances.as_ref().map(|variances| variances.0.len());
        let implied = self.array.map(AntennaArray::length).or(variances).or(length);
        let lengths = self
            .n
            .clone()
            .or(implied.map(|n| Sweep(vec![n])))
            .ok_or_else(|| usage("give --n or --array"))?;
        for &n in &lengths.0 {
            self.array(n)?;
            require(
                variances.is_none_or(|count| count == n),
                &format!("--variances needs n = {n} values"),
            )?;
        }
        Ok(lengths)
    }

    /// The n of a codebook that is to be trained, if the arguments tell it.
    pub(crate) fn given_length(&self) -> Result<Option<usize>> {
        (self.n.is_some() || self.array.is_some()).then(|| only(self.lengths(None)?.0)).transpose()
    }

    /// The array that was given, if any. It must have n coordinates.
    fn array(&self, n: usize) -> Result<Option<AntennaArray>> {
        match self.array.filter(|array| array.length() != n) {
            Some(array) => Err(usage(format!(
                "--array {array} has {} coordinates, and n = {n}",
                array.length()
            ))),
            None => Ok(self.array),
        }
    }

    /// The array that was given, or else a line.
    pub(crate) fn geometry(&self, n: usize) -> Result<AntennaArray> {
        Ok(self.array(n)?.map_or_else(|| AntennaArray::new(n, 1, 1), Ok)?)
    }

    /// Says so if a line of antennas is assumed, for a family or because it `is_needed` anyway.
    pub(crate) fn note_geometry(&self, is_needed: bool) {
        if self.array.is_none()
            && (is_needed || self.family.iter().any(|family| family.needs_array()))
        {
            note(format_args!(
                "taking the coordinates as one evenly spaced line of antennas; --array says otherwise"
            ));
        }
    }

    fn families(&self) -> Result<Vec<Family>> {
        let usual = match (self.array, &self.variances) {
            (_, Some(_)) => Family::Tree,
            (array, _) => grassmann::Family::usual(array.is_some(), self.rank).into(),
        };
        let families = if self.family.is_empty() { vec![usual] } else { self.family.clone() };
        require(
            self.codebook.is_some() || self.bits.is_some() || self.k.is_some(),
            "name a codebook: --codebook FILE, --array A --bits B, --n N --bits B, or --family F --n N --q Q --k K",
        )?;
        require(
            self.variances.is_none() || families.contains(&Family::Tree),
            "--variances applies only to --family tree",
        )?;
        for &family in &families {
            require(
                family != Family::Trained,
                "make a trained codebook with `rscover codebook --train FILE --bits B --save OUT`, and give --codebook OUT",
            )?;
            let has_subspaces =
                matches!(family, Family::Tree | Family::Directional) || self.codebook.is_some();
            require(
                has_subspaces || self.rank.is_none_or(|rank| rank == 1),
                "only the tree, directional and trained families have a --rank above 1",
            )?;
            match family {
                Family::Cp => require(
                    self.bits.is_none(),
                    "--bits designs crs and multilevel codebooks; cp has the same lines as crs",
                ),
                Family::Crs => Ok(()),
                Family::Multilevel => require(
                    self.beta.is_none() && self.evaluation.points.is_none(),
                    "--beta and --points apply only to crs and cp",
                ),
                _ => require(
                    self.q.is_none(),
                    "--q and --k apply only to crs, cp and multilevel; give --bits",
                ),
            }?;
            require(
                family == Family::Multilevel || self.constellation.is_none(),
                "--constellation applies only to multilevel",
            )?;
        }
        Ok(families)
    }

    /// The bits of a codebook that is to be trained, which nothing else may describe.
    pub(crate) fn bits_to_train(&self) -> Result<usize> {
        let is_plain =
            self.variances.is_none() && self.family.iter().all(|&family| family == Family::Trained);
        let bits = self.bits.clone().filter(|_| is_plain);
        only(
            bits.ok_or_else(|| {
                usage("--train and --covariance take --bits B, and no other family")
            })?
            .0,
        )
    }

    pub(crate) fn all(&self, length: Option<usize>) -> Result<Vec<Book>> {
        let families = self.families()?;
        if let Some(path) = &self.codebook {
            let text = read_text(
                Source::open(Some(path))?,
                MAX_FILE_BYTES,
                "a codebook file; `rscover codebook --save` writes one",
            )?;
            let codebook = SubspaceCodebook::from_json(&text).with_context(|| {
                match text.trim_start().starts_with('{') {
                    true => path.display().to_string(),
                    false => format!("{} is not a codebook file", path.display()),
                }
            })?;
            self.array(codebook.length())?;
            require(
                self.rank.is_none_or(|rank| rank == codebook.rank()),
                &format!("the codebook file has rank {}", codebook.rank()),
            )?;
            return Ok(vec![Book::Stored(codebook)]);
        }
        let n = self.lengths(length)?;
        Ok(match (&self.bits, self.q.as_ref().zip(self.k.as_ref())) {
            (Some(bits), _) => {
                let sets = product(&families, &product(&n.0, &bits.0)?)?;
                sets.into_iter().map(|(family, (n, bits))| Book::Budget(family, n, bits)).collect()
            }
            (_, Some((q, k))) => {
                let constellation =
                    self.constellation.as_deref().map(read_constellation).transpose()?;
                let sets = product(&families, &Sizes::new(q, &n, k).all()?)?;
                sets.into_iter()
                    .map(|(family, sizes)| Book::Sized(family, sizes, constellation.clone()))
                    .collect()
            }
            _ => unreachable!("the families were checked"),
        })
    }

    pub(crate) fn build(&self, book: &Book) -> Result<SubspaceCodebook> {
        Ok(match *book {
            Book::Stored(ref codebook) => codebook.clone(),
            Book::Budget(family, n, bits) => match (&self.variances, self.rank.unwrap_or(1)) {
                (Some(variances), rank) if family == Family::Tree => {
                    SubspaceCodebook::tree_with_variances(&variances.0, rank, bits)?
                }
                (_, rank) => {
                    SubspaceCodebook::design(family.of_codebook()?, self.geometry(n)?, rank, bits)?
                }
            },
            Book::Sized(Family::Multilevel, (q, n, k), ref given) => {
                let field = self.evaluation.field(q)?;
                let constellation =
                    given.clone().map_or_else(|| Constellation::gaussian(q as usize), Ok)?;
                Codebook::multilevel(&field, n, k, &constellation)?.into()
            }
            Book::Sized(family, (q, n, k), _) => {
                let field = self.evaluation.field(q)?;
                let character = Character::new(
                    &field,
                    field.element(self.beta.unwrap_or(1)).context("--beta")?,
                )?;
                let construct =
                    if family == Family::Cp { CharacterCode::cp } else { CharacterCode::crs };
                Codebook::from(construct(&character, &self.evaluation.points(&field, n)?, k)?)
                    .into()
            }
        })
    }

    pub(crate) fn single(&self, length: Option<usize>) -> Result<SubspaceCodebook> {
        let codebook = self.build(&only(self.all(length)?)?)?;
        self.note_geometry(false);
        Ok(codebook)
    }
}

impl Book {
    pub(crate) fn stored(&self) -> Option<&SubspaceCodebook> {
        if let Self::Stored(codebook) = self { Some(codebook) } else { None }
    }

    pub(crate) fn length(&self) -> usize {
        match *self {
            Self::Stored(ref codebook) => codebook.length(),
            Self::Budget(_, n, _) | Self::Sized(_, (_, n, _), _) => n,
        }
    }
}

fn read_constellation(path: &Path) -> Result<Constellation> {
    let rows = side_file(path, Expected { cell: Coordinates, length: Some(1), field: "point" })?;
    Constellation::new(&rows.into_values(MAX_CONSTELLATION_POINTS)?)
        .with_context(|| path.display().to_string())
}
