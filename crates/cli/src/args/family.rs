//! `--family`: the kinds of codebook, and the baselines beside them.

use anyhow::Result;
use clap::ValueEnum;
use cover::chordal::Baseline;
use cover::grassmann;
use serde::{Deserialize, Serialize};

use crate::usage::usage;

#[derive(ValueEnum, Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Family {
    /// Character-Reed-Solomon: constant modulus
    Crs,
    /// Character-polynomial: the same lines as crs
    Cp,
    /// A Reed-Solomon coset through a constellation with several amplitudes
    Multilevel,
    /// For channels with no structure
    Tree,
    /// For an evenly spaced --array
    Directional,
    /// From `codebook --train` or `--covariance`
    Trained,
    /// A baseline for simulate: phase-shift keying at each antenna
    Psk,
    /// A baseline for simulate: DFT beams
    Dft,
    /// A baseline for simulate: 3GPP Release 15 Type I
    Type1,
    /// A baseline for simulate: 3GPP Release 15 Type II, on one subband
    Type2,
}

impl Family {
    pub(crate) fn baseline(self) -> Option<Baseline> {
        match self {
            Self::Psk => Some(Baseline::Psk),
            Self::Dft => Some(Baseline::Dft),
            Self::Type1 => Some(Baseline::Type1),
            Self::Type2 => Some(Baseline::Type2),
            _ => None,
        }
    }

    pub(super) fn of_codebook(self) -> Result<grassmann::Family> {
        let name = self.to_possible_value().and_then(|value| value.get_name().parse().ok());
        name.ok_or_else(|| {
            usage("psk, dft, type1 and type2 are baselines, for simulate chordal alone")
        })
    }

    pub(super) fn needs_array(self) -> bool {
        matches!(self, Self::Directional | Self::Dft | Self::Type1 | Self::Type2)
    }
}

impl From<grassmann::Family> for Family {
    fn from(family: grassmann::Family) -> Self {
        Self::from_str(&family.to_string(), false).expect("every family has a flag")
    }
}
