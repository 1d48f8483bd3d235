//! Codebooks: numbered lines, computed from the index and never stored.
//!
//! Every family has the same shape. The coordinates are cut into blocks, an index is a
//! mixed-radix number whose digits pick each block's symbols, and each symbol stands for a point.

mod block;
mod design;
mod echelon;
mod file;
mod symbols;

use std::sync::Arc;

pub use block::Block;
use block::Shape;
pub(crate) use echelon::Echelon;
use gf::{Element, Field};
use num_bigint::BigUint;
use num_complex::Complex64;
use num_traits::ToPrimitive;

use crate::constellation::fixed_stream;
use crate::error::{check_count, check_length};
use crate::{CharacterCode, Constellation, Error, Line};

pub(crate) const MAX_LENGTH: usize = 2048;
const OFFSET_STREAM: u64 = 1;

/// How a codebook turns symbols into coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Character-Reed-Solomon: constant modulus.
    Crs,
    /// Character-polynomial: the same lines as CRS, from fewer messages.
    Cp,
    /// A Reed-Solomon coset through a constellation with several amplitudes.
    Multilevel,
}

impl std::fmt::Display for Family {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Crs => "crs",
            Self::Cp => "cp",
            Self::Multilevel => "multilevel",
        })
    }
}

/// Lines in C^n, numbered from 0. It takes O(nk) memory whatever their number, and clones share it.
///
/// In the CRS and CP families no two indices give the same line, so no bit is spent on the phase.
#[derive(Clone, Debug)]
pub struct Codebook(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    /// The field of the symbols: GF(p) under a character.
    alphabet: Field,
    /// Without one, symbols are exponents of a p-th root of unity, and the first is held at 0.
    constellation: Option<Constellation>,
    blocks: Vec<Block>,
    character_code: Option<CharacterCode>,
    indices: BigUint,
}

impl From<CharacterCode> for Codebook {
    fn from(code: CharacterCode) -> Self {
        let block = Block::linear(code.exponents.rows.clone(), code.reed_solomon().length());
        let (alphabet, indices) = (code.exponents.field.clone(), code.lines());
        Self(Arc::new(Parts {
            alphabet,
            constellation: None,
            blocks: vec![block],
            character_code: Some(code),
            indices,
        }))
    }
}

impl Codebook {
    /// The q^k lines of a fixed coset of the \[n, k\] Reed-Solomon code, through `constellation`.
    /// When n > q, length and dimension are shared evenly among blocks of at most q. O(n k^2).
    ///
    /// # Errors
    ///
    /// n is not from 2 to 2048, k is not from 1 to n, the constellation does not have q points, or
    /// it makes a codeword zero.
    pub fn multilevel(
        field: &Field,
        length: usize,
        dimension: usize,
        constellation: &Constellation,
    ) -> Result<Self, Error> {
        check_count("n", length, 2, MAX_LENGTH)?;
        check_count("k", dimension, 1, length)?;
        let blocks = length.div_ceil(field.order() as usize);
        let shapes = even_shares(length, blocks)
            .zip(even_shares(dimension, blocks))
            .map(|(n, k)| Shape { n, k, cosets: 1, step: 1 });
        Self::from_blocks(
            field,
            &shapes.collect::<Vec<_>>(),
            Some((constellation, &default_offsets(field, length)?)),
        )
    }

    /// Reed-Solomon blocks through a constellation with offsets, or else through a character.
    fn from_blocks(
        field: &Field,
        shapes: &[Shape],
        levels: Option<(&Constellation, &[Element])>,
    ) -> Result<Self, Error> {
        let length = shapes.iter().fold(0, |length, shape| shape.n.saturating_add(length));
        check_count("n", length, 2, MAX_LENGTH)?;
        let zeros = vec![Element::ZERO; length];
        let offsets = levels.map_or(&zeros[..], |(_, offsets)| offsets);
        check_length("offsets", length, offsets.len())?;
        let mut blocks: Vec<Block> = Vec::new();
        for &shape in shapes {
            check_count("a block's n", shape.n, 1, field.order() as usize)?;
            check_count("a block's k", shape.k, usize::from(levels.is_none()), shape.n)?;
            let start = blocks.last().map_or(0, |block| block.positions.end);
            blocks.push(Block::reed_solomon(
                field,
                shape,
                start,
                &offsets[start..start + shape.n],
            )?);
        }
        let constellation = levels.map(|(constellation, _)| constellation.clone());
        let mut parts = Parts {
            alphabet: field.clone(),
            constellation,
            blocks,
            character_code: None,
            indices: BigUint::ZERO,
        };
        parts.indices = parts.digits().map(|digit| digit.radix).product();
        let codebook = Self(Arc::new(parts));
        if let Some((constellation, _)) = levels {
            check_length(
                "constellation points",
                field.order() as usize,
                constellation.points().len(),
            )?;
            let zero = field
                .iter()
                .zip(constellation.points())
                .find(|(_, point)| **point == Complex64::ZERO);
            if let Some((symbol, _)) =
                zero.filter(|&(symbol, _)| codebook.index_of(&vec![symbol; length]).is_some())
            {
                return Err(Error::ZeroCodeword { symbol: symbol.value() as usize });
            }
        }
        Ok(codebook)
    }

    /// The family.
    pub fn family(&self) -> Family {
        match (&self.0.character_code, &self.0.constellation) {
            (Some(code), _) => code.family(),
            (None, None) => Family::Crs,
            (None, Some(_)) => Family::Multilevel,
        }
    }

    /// The field of the Reed-Solomon codes.
    pub fn field(&self) -> &Field {
        self.character_code().map_or(&self.0.alphabet, |code| code.character().field())
    }

    /// The number of coordinates, n.
    pub fn length(&self) -> usize {
        self.0.blocks.last().map_or(0, |block| block.positions.end)
    }

    /// The dimension k of the Reed-Solomon code, summed over the blocks.
    pub fn dimension(&self) -> usize {
        let summed = || self.0.blocks.iter().map(|block| block.rows.len()).sum();
        self.character_code().map_or_else(summed, |code| code.reed_solomon().dimension())
    }

    /// The number of blocks that the coordinates are cut into.
    pub fn block_count(&self) -> usize {
        self.0.blocks.len()
    }

    /// The number of indices.
    pub fn indices(&self) -> &BigUint {
        &self.0.indices
    }

    /// The base-2 logarithm of the number of indices.
    pub fn bits(&self) -> f64 {
        log2(self.indices())
    }

    /// The number of distinct vectors, for the CRS and CP families.
    pub fn vectors(&self) -> Option<BigUint> {
        let turned =
            || self.0.constellation.is_none().then(|| self.indices() * self.0.alphabet.order());
        self.character_code().map(CharacterCode::vectors).or_else(turned)
    }

    /// The code behind the codebook, if it is a single CRS or CP code.
    pub fn character_code(&self) -> Option<&CharacterCode> {
        self.0.character_code.as_ref()
    }

    /// The line of `index`, in O(nk).
    ///
    /// # Errors
    ///
    /// The index is out of range.
    pub fn line(&self, index: &BigUint) -> Result<Line, Error> {
        if index >= self.indices() {
            return Err(Error::IndexOutOfRange {
                index: index.clone(),
                indices: self.indices().clone(),
            });
        }
        let (mut symbols, mut rest) = (self.0.offsets(), index.clone());
        for digit in self.0.digits() {
            let value = (&rest % digit.radix).to_u64().unwrap_or_default();
            rest /= digit.radix;
            digit.add(&self.0.alphabet, &mut symbols, self.0.alphabet.element(value)?);
        }
        self.line_of(&symbols)
    }

    /// The index of `line`, if the codebook has one within 1e-9 of it. This is the inverse of
    /// [`Codebook::line`] for the CRS and CP families, in O(nk); for other lines, and for
    /// multi-level codebooks, use a coverer of `rscover-cover`.
    pub fn index(&self, line: &Line) -> Option<BigUint> {
        if self.0.constellation.is_some() || line.length() != self.length() {
            return None;
        }
        let (vector, alphabet) = (line.unit_vector(), &self.0.alphabet);
        let character = crate::Character::new(alphabet, Element::ONE).ok()?;
        let round = |z: &Complex64| character.preimages(z * vector[0].conj()).ok()?.next();
        let symbols = vector.iter().map(round).collect::<Option<Vec<_>>>()?;
        (self.line_of(&symbols).ok()?.distance(line).ok()? < 1e-9)
            .then(|| self.index_of(&symbols))?
    }
}

fn log2(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(53);
    dropped as f64 + libm::log2((number >> dropped).to_f64().unwrap_or(1.0))
}

/// `total` cut into `parts` that differ by at most 1, the larger ones first.
fn even_shares(total: usize, parts: usize) -> impl Iterator<Item = usize> + Clone {
    (0..parts).map(move |part| total / parts + usize::from(part < total % parts))
}

fn default_offsets(field: &Field, length: usize) -> Result<Vec<Element>, Error> {
    Ok(field.elements(
        fixed_stream(OFFSET_STREAM).take(length).map(|draw| u64::from(draw % field.order())),
    )?)
}
