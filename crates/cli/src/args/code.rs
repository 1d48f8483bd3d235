//! CODE: the arguments that name a GRS code.

use anyhow::{Context, Result};
use cover::gf::{Element, parse_integer};
use cover::rs::{GabidulinCode, GrsCode, Standard, SymbolBasis};
use cover::words::Code;

use super::evaluation::{Evaluation, Points, Values};
use super::{Sweep, each, product};
use crate::usage::{only, require, usage};

type Size = (u64, usize, usize);

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Metric {
    /// A GRS code, and the number of positions that differ
    #[default]
    Hamming,
    /// A Gabidulin code over GF(p^m), and the rank of the difference over GF(p)
    Rank,
}

/// The field order, length and dimension.
#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Code")]
pub(crate) struct Sizes {
    /// The order of the field: a prime power
    #[arg(long)]
    q: Sweep<u64>,
    /// The length
    #[arg(long)]
    n: Sweep<usize>,
    /// The dimension
    #[arg(long)]
    k: Sweep<usize>,
}

impl Sizes {
    pub(crate) fn new(q: &Sweep<u64>, n: &Sweep<usize>, k: &Sweep<usize>) -> Self {
        Self { q: q.clone(), n: n.clone(), k: k.clone() }
    }

    /// Every (q, n, k).
    pub(crate) fn all(&self) -> Result<Vec<Size>> {
        let sets = product(&product(&self.q.0, &self.n.0)?, &self.k.0)?;
        Ok(sets.into_iter().map(|((q, n), k)| (q, n, k)).collect())
    }
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Code")]
pub(crate) struct CodeArgs {
    /// The order of the field: a prime power, such as 256 or 2^8
    #[arg(long, required_unless_present = "standard")]
    q: Option<Sweep<u64>>,
    /// The length [default: that of the standard, or of the words in the input]
    #[arg(long)]
    n: Option<Sweep<usize>>,
    /// The dimension
    #[arg(long, required_unless_present = "standard")]
    k: Option<Sweep<usize>>,
    /// qr, datamatrix, pdf417, dvb, ccsds, ccsds-dual, kp4, kr4, reedsolo or matlab
    #[arg(long, value_name = "NAME", conflicts_with_all = ["cyclic", "points", "multipliers", "modulus"])]
    standard: Option<Standard>,
    /// The systematic code whose words vanish at G^B, .., G^(B+n-k-1), highest power first
    #[arg(long, conflicts_with_all = ["points", "multipliers"])]
    cyclic: bool,
    /// The exponent of the first root [default: 1]
    #[arg(long, value_name = "B", requires = "cyclic")]
    first_root: Option<u64>,
    /// The element whose powers are the roots [default: the least primitive one]
    #[arg(long, value_name = "G", requires = "cyclic", value_parser = parse_integer)]
    generator: Option<u64>,
    /// A message is the first k symbols of its codeword
    #[arg(long)]
    systematic: bool,
    #[command(flatten)]
    evaluation: Evaluation,
    /// The n nonzero column multipliers: a list or @FILE [default: all 1]
    #[arg(long, value_name = "A,B,..")]
    multipliers: Option<Values>,
    /// The distance between words; with rank, the points default to 1, x, .., x^(n-1)
    #[arg(long, value_enum, default_value_t)]
    pub(crate) metric: Metric,
}

impl CodeArgs {
    pub(crate) fn build(&self, size: Size) -> Result<Code> {
        match self.metric {
            Metric::Hamming => self.reed_solomon(size).map(Code::Hamming),
            Metric::Rank => self.gabidulin(size).map(Code::Rank),
        }
    }

    fn gabidulin(&self, (q, n, k): Size) -> Result<GabidulinCode> {
        let is_plain = self.standard.is_none()
            && !self.cyclic
            && !self.systematic
            && self.multipliers.is_none();
        require(
            is_plain,
            "--standard, --cyclic, --systematic and --multipliers do not apply to the rank metric",
        )?;
        let field = self.evaluation.field(q)?;
        Ok(match self.evaluation.points {
            Some(_) => GabidulinCode::new(&field, &self.evaluation.points(&field, n)?, k),
            None => GabidulinCode::on_powers(&field, n, k),
        }?)
    }

    fn reed_solomon(&self, (q, n, k): Size) -> Result<GrsCode> {
        if let Some(standard) = self.standard {
            return Ok(standard.code(Some(q), Some(n), Some(k))?);
        }
        let field = self.evaluation.field(q)?;
        if self.cyclic {
            let generator = self
                .generator
                .map(|value| field.element(value))
                .transpose()
                .context("--generator")?;
            return Ok(GrsCode::cyclic(&field, n, k, self.first_root.unwrap_or(1), generator)?);
        }
        let points = self.evaluation.points(&field, n)?;
        let multipliers = match &self.multipliers {
            Some(multipliers) => multipliers.elements(&field, Some(n), "--multipliers")?,
            None => vec![Element::ONE; n],
        };
        let code = GrsCode::new(&field, &points, &multipliers, k)?;
        Ok(if self.systematic { code.systematic() } else { code })
    }

    /// How the code's symbols are written.
    pub(crate) fn basis(&self) -> SymbolBasis {
        self.standard.map(Standard::basis).unwrap_or_default()
    }

    /// Every (q, n, k). `length` stands in for a missing `--n`.
    pub(crate) fn all(&self, length: Option<usize>) -> Result<Vec<Size>> {
        let sets = product(
            &product(&each(self.q.as_ref()), &each(self.n.as_ref()))?,
            &each(self.k.as_ref()),
        )?;
        let complete = |((q, n), k): ((_, Option<usize>), _)| match (
            self.standard,
            q,
            n.or(length),
            k,
            &self.evaluation.points,
        ) {
            (Some(standard), _, n, ..) => {
                standard.sizes(q, n, k).map_err(|error| usage(error.to_string()))
            }
            (_, Some(q), Some(n), Some(k), _) => Ok((q, n, k)),
            (_, Some(q), _, Some(k), Some(Points::Given(points))) => {
                Ok((q, points.elements(&self.evaluation.field(q)?, None, "--points")?.len(), k))
            }
            _ => Err(usage("give --n")),
        };
        sets.into_iter().map(complete).collect()
    }

    pub(crate) fn single(&self, length: Option<usize>) -> Result<Code> {
        self.build(only(self.all(length)?)?)
    }

    /// The order of the field, if the input must tell the length.
    pub(crate) fn order_without_length(&self) -> Result<Option<u32>> {
        if self.n.is_some() || self.standard.is_some_and(Standard::has_own_length) {
            return Ok(None);
        }
        let order = only(each(self.q.as_ref()))?.or(self.standard.and_then(Standard::order));
        Ok(Some(self.evaluation.field(order.ok_or_else(|| usage("give --q or --n"))?)?.order()))
    }
}
