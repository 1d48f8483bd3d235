//! The Reed-Solomon codes of standards and of other programs, by name.

use std::str::FromStr;

use gf::{Field, Modulus};

use crate::symbol_basis::CCSDS_MODULUS;
use crate::{Error, GrsCode, SymbolBasis};

/// MATLAB's default moduli for GF(2) to GF(2^16), and then those that galois adds up to GF(2^20).
const MATLAB_MODULI: [u64; 20] = [
    3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17_475, 32_771, 69_643, 131_081,
    262_183, 524_327, 1_048_585,
];
/// The roots of CCSDS are powers of x to this exponent, and lie symmetrically about the middle.
const CCSDS_GENERATOR_EXPONENT: u64 = 11;
const CCSDS_MIDDLE_ROOT: u64 = 128;

/// A family of cyclic codes with its field and its roots. It parses from its [name](Standard::name).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standard {
    /// One block of a QR code.
    Qr,
    /// One block of a Data Matrix (ECC 200).
    DataMatrix,
    /// PDF417, over GF(929).
    Pdf417,
    /// DVB's outer code, \[204,188\].
    Dvb,
    /// CCSDS \[255,223\] or \[255,239\], in the conventional basis.
    Ccsds,
    /// The same, with symbols in the [dual basis](SymbolBasis::CcsdsDual).
    CcsdsDual,
    /// Ethernet's \[544,514\] over GF(1024).
    Kp4,
    /// Ethernet's \[528,514\] over GF(1024).
    Kr4,
    /// The defaults of the Python package reedsolo.
    Reedsolo,
    /// The defaults of MATLAB, and of `galois.ReedSolomon`.
    Matlab,
}

impl Standard {
    /// Every standard.
    pub const ALL: &[Self] = &[
        Self::Qr,
        Self::DataMatrix,
        Self::Pdf417,
        Self::Dvb,
        Self::Ccsds,
        Self::CcsdsDual,
        Self::Kp4,
        Self::Kr4,
        Self::Reedsolo,
        Self::Matlab,
    ];

    /// Its name in lower case, such as `ccsds-dual`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Qr => "qr",
            Self::DataMatrix => "datamatrix",
            Self::Pdf417 => "pdf417",
            Self::Dvb => "dvb",
            Self::Ccsds => "ccsds",
            Self::CcsdsDual => "ccsds-dual",
            Self::Kp4 => "kp4",
            Self::Kr4 => "kr4",
            Self::Reedsolo => "reedsolo",
            Self::Matlab => "matlab",
        }
    }

    /// How it writes its symbols. Its [code](Standard::code) works on elements.
    pub fn basis(self) -> SymbolBasis {
        if self == Self::CcsdsDual { SymbolBasis::CcsdsDual } else { SymbolBasis::Polynomial }
    }

    /// The order of its field, if it has only one.
    pub fn order(self) -> Option<u64> {
        match self {
            Self::Matlab => None,
            Self::Pdf417 => Some(929),
            Self::Kp4 | Self::Kr4 => Some(1024),
            _ => Some(256),
        }
    }

    /// Whether it has a usual length, so that a word need not tell it.
    pub fn has_own_length(self) -> bool {
        matches!(self, Self::Dvb | Self::Ccsds | Self::CcsdsDual | Self::Kp4 | Self::Kr4)
    }

    /// The usual n and n - k.
    fn usual_size(self) -> Option<(usize, usize)> {
        match self {
            Self::Dvb => Some((204, 16)),
            Self::Ccsds | Self::CcsdsDual => Some((255, 32)),
            Self::Kp4 => Some((544, 30)),
            Self::Kr4 => Some((528, 14)),
            Self::Reedsolo => Some((255, 10)),
            _ => None,
        }
    }

    /// q, n and k, where those that were not given take their usual values.
    ///
    /// # Errors
    ///
    /// One has none.
    pub fn sizes(
        self,
        order: Option<u64>,
        length: Option<usize>,
        dimension: Option<usize>,
    ) -> Result<(u64, usize, usize), Error> {
        let needs = |what| Error::StandardNeeds { standard: self.name(), what };
        let implied = length.and_then(|n| (n as u64).checked_add(1)?.checked_next_power_of_two());
        let order = order.or(self.order()).or(implied).ok_or(needs("q or n"))?;
        let full = (self == Self::Matlab).then_some(order.saturating_sub(1) as usize);
        let length =
            length.or(self.usual_size().map(|size| size.0)).or(full).ok_or(needs("n and k"))?;
        let usual = self.usual_size().map(|size| length.saturating_sub(size.1));
        Ok((order, length, dimension.or(usual).ok_or(needs("k"))?))
    }

    /// Its code of these sizes. Any that it fixes, or has a usual value for, may be left out.
    ///
    /// # Errors
    ///
    /// A size is missing, or the standard has no such code.
    pub fn code(
        self,
        order: Option<u64>,
        length: Option<usize>,
        dimension: Option<usize>,
    ) -> Result<GrsCode, Error> {
        let (order, length, dimension) = self.sizes(order, length, dimension)?;
        let redundancy = length.saturating_sub(dimension);
        let (is_allowed, rule) = match self {
            _ if self.order().is_some_and(|own| own != order) => (false, "its field is another"),
            Self::Dvb => (redundancy == 16, "n - k is 16"),
            Self::Ccsds | Self::CcsdsDual => (matches!(redundancy, 16 | 32), "n - k is 16 or 32"),
            Self::Kp4 | Self::Kr4 => {
                (self.usual_size() == Some((length, redundancy)), "it has one size")
            }
            _ => (true, ""),
        };
        if !is_allowed {
            return Err(Error::NotInStandard {
                standard: self.name(),
                order,
                length,
                dimension,
                rule,
            });
        }
        let (modulus, first_root) = match self {
            Self::Qr | Self::Dvb | Self::Reedsolo => (Some(0x11D), 0),
            Self::DataMatrix => (Some(0x12D), 1),
            Self::Ccsds | Self::CcsdsDual => {
                (Some(CCSDS_MODULUS), CCSDS_MIDDLE_ROOT - redundancy as u64 / 2)
            }
            Self::Kp4 | Self::Kr4 => (Some(0x409), 0),
            Self::Matlab if order.is_power_of_two() => {
                (MATLAB_MODULI.iter().copied().find(|modulus| modulus.ilog2() == order.ilog2()), 1)
            }
            Self::Matlab | Self::Pdf417 => (None, 1),
        };
        let field = modulus
            .map_or_else(|| Field::new(order), |modulus| Modulus::Number(modulus).field(order))?;
        let exponent = if modulus == Some(CCSDS_MODULUS) { CCSDS_GENERATOR_EXPONENT } else { 1 };
        GrsCode::cyclic(
            &field,
            length,
            dimension,
            first_root,
            Some(field.pow(field.primitive_element(), exponent)),
        )
    }
}

impl FromStr for Standard {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known =
            Self::ALL.iter().copied().find(|standard| standard.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| Error::UnknownStandard { name: name.into() })
    }
}
