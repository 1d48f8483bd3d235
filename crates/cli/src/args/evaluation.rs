//! The field, and where polynomials are evaluated in it.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use cover::gf::{Element, Field, Modulus};
use cover::rs::GrsCode;
use files::input::{Expected, Symbols};

use super::Sweep;
use super::input::side_file;

/// No code is longer.
const MAX_VALUES: usize = 1 << 20;

/// Field elements, listed or in a file.
#[derive(Clone, Debug)]
pub(super) enum Values {
    Listed(Sweep<u64>),
    File(PathBuf),
}

impl FromStr for Values {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.strip_prefix('@')
            .map_or_else(|| text.parse().map(Self::Listed), |path| Ok(Self::File(path.into())))
    }
}

impl Values {
    /// There must be `length` of them, if that is known. A file may have them in a row or a column.
    pub(super) fn elements(
        &self,
        field: &Field,
        length: Option<usize>,
        flag: &'static str,
    ) -> Result<Vec<Element>> {
        let values = match self {
            Self::Listed(values) => values.0.clone(),
            Self::File(path) => {
                let cell = Symbols { order: field.order(), erasures: false, is_hexadecimal: false };
                let rows = side_file(
                    path,
                    Expected { cell, length: None, field: flag.trim_start_matches('-') },
                );
                rows.and_then(|rows| rows.into_values(MAX_VALUES))
                    .context(flag)?
                    .into_iter()
                    .map(u64::from)
                    .collect()
            }
        };
        let n = length.unwrap_or(values.len());
        ensure!(values.len() == n, "{flag} has {} values, and n = {n}", values.len());
        field.elements(values).context(flag)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Points {
    Roots,
    Given(Values),
}

fn points(text: &str) -> Result<Points, String> {
    if text == "roots" { Ok(Points::Roots) } else { text.parse().map(Points::Given) }
}

fn modulus(text: &str) -> Result<Modulus, String> {
    let with_ranges =
        || text.parse::<Sweep<u64>>().ok().map(|values| Modulus::Coefficients(values.0));
    text.parse().or_else(|error| with_ranges().ok_or_else(|| format!("{error}")))
}

#[derive(clap::Args, Debug)]
pub(super) struct Evaluation {
    /// The n distinct evaluation points: a list, @FILE, or roots [default: 1, 2, .., n, where q stands for 0]
    #[arg(long, value_name = "A,B,..", requires = "q", value_parser = points)]
    pub(super) points: Option<Points>,
    /// The field's modulus: 0x11d, 285, x^8+x^4+x^3+x^2+1, or C0,C1,.. [default: the Conway polynomial]
    #[arg(long, requires = "q", value_parser = modulus)]
    modulus: Option<Modulus>,
}

impl Evaluation {
    pub(super) fn field(&self, q: u64) -> Result<Field> {
        Ok(self.modulus.as_ref().map_or_else(|| Field::new(q), |modulus| modulus.field(q))?)
    }

    pub(super) fn points(&self, field: &Field, n: usize) -> Result<Vec<Element>> {
        if let Some(Points::Given(points)) = &self.points {
            return points.elements(field, Some(n), "--points");
        }
        ensure!(n > 0, "n = 0 must be at least 1");
        // This also refuses a length that no code has.
        let counted = GrsCode::reed_solomon(field, n, 1)?;
        Ok(if self.points.is_some() { field.roots_of_unity(n)? } else { counted.points().to_vec() })
    }
}
