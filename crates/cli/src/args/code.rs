//! CODE: the arguments that name a GRS code.

use anyhow::{Context, Result, ensure};
use cover::gf::{Element, Field};
use cover::rs::GrsCode;

use super::{Sweep, product};
use crate::usage::{only, usage};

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
    pub(crate) fn all(&self) -> Result<Vec<(u64, usize, usize)>> {
        let sets = product(&product(&self.q.0, &self.n.0)?, &self.k.0)?;
        Ok(sets.into_iter().map(|((q, n), k)| (q, n, k)).collect())
    }
}

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Code")]
pub(crate) struct CodeArgs {
    /// The order of the field: a prime power
    #[arg(long)]
    q: Sweep<u64>,
    /// The length [default: that of the words in the input]
    #[arg(long)]
    n: Option<Sweep<usize>>,
    /// The dimension
    #[arg(long)]
    k: Sweep<usize>,
    #[command(flatten)]
    evaluation: Evaluation,
    /// The n nonzero column multipliers [default: all 1]
    #[arg(long, value_name = "A,B,..")]
    multipliers: Option<Sweep<u64>>,
}

/// Where polynomials are evaluated.
#[derive(clap::Args, Debug)]
pub(super) struct Evaluation {
    /// The n distinct evaluation points [default: 1, 2, .., n, where q stands for 0]
    #[arg(long, value_name = "A,B,..", requires = "q")]
    pub(super) points: Option<Sweep<u64>>,
    /// The field's modulus, constant term first [default: the Conway polynomial]
    #[arg(long, value_name = "C0,C1,..", requires = "q")]
    modulus: Option<Sweep<u64>>,
}

impl Evaluation {
    pub(super) fn field(&self, q: u64) -> Result<Field> {
        Ok(match &self.modulus {
            Some(modulus) => Field::with_modulus(q, &modulus.0)?,
            None => Field::new(q)?,
        })
    }

    pub(super) fn points(&self, field: &Field, n: usize) -> Result<Vec<Element>> {
        match &self.points {
            Some(points) => elements(field, points, n, "--points"),
            None => {
                ensure!(n > 0, "n = 0 must be at least 1");
                Ok(GrsCode::reed_solomon(field, n, 1)?.points().to_vec())
            }
        }
    }
}

fn elements(
    field: &Field,
    values: &Sweep<u64>,
    n: usize,
    flag: &'static str,
) -> Result<Vec<Element>> {
    ensure!(values.0.len() == n, "{flag} has {} values, and n = {n}", values.0.len());
    field.elements(values.0.iter().copied()).context(flag)
}

impl CodeArgs {
    pub(crate) fn build(&self, (q, n, k): (u64, usize, usize)) -> Result<GrsCode> {
        let field = self.evaluation.field(q)?;
        let points = self.evaluation.points(&field, n)?;
        let multipliers = match &self.multipliers {
            Some(multipliers) => elements(&field, multipliers, n, "--multipliers")?,
            None => vec![Element::ONE; n],
        };
        Ok(GrsCode::new(&field, &points, &multipliers, k)?)
    }

    /// Every (q, n, k). `length` stands in for a missing `--n`.
    pub(crate) fn all(&self, length: Option<usize>) -> Result<Vec<(u64, usize, usize)>> {
        let n =
            self.n.clone().or(length.map(|n| Sweep(vec![n]))).ok_or_else(|| usage("give --n"))?;
        Sizes::new(&self.q, &n, &self.k).all()
    }

    pub(crate) fn single(&self, length: Option<usize>) -> Result<GrsCode> {
        self.build(only(self.all(length)?)?)
    }

    /// The order of the field, if the input must tell the length.
    pub(crate) fn order_without_length(&self) -> Result<Option<u32>> {
        let order = || Ok(self.evaluation.field(only(self.all(Some(1))?)?.0)?.order());
        self.n.is_none().then(order).transpose()
    }
}
