//! The multi-level family: Reed-Solomon cosets, through a constellation with several amplitudes.
//!
//! The design by budget is frozen, because an index that was stored with only n and B must keep
//! its line. It was fitted to the mean distance that the default search reaches on Rayleigh input.

use gf::{Element, Field};
use num_complex::Complex64;

use super::blocks::{BLOCK_LENGTH, BlockCode, Points, Shape, check_budget, even_shares};
use super::{Codebook, Design, MAX_LENGTH};
use crate::error::{check_count, check_length};
use crate::frozen::{Stream, fixed_stream};
use crate::{Constellation, Error};

/// Blocks of symbols, each of which stands for a point of one constellation.
#[derive(Debug)]
pub(super) struct Multilevel(pub(super) BlockCode);

impl Multilevel {
    pub(super) fn new(
        field: &Field,
        shapes: &[Shape],
        constellation: &Constellation,
        offsets: &[Element],
    ) -> Result<Self, Error> {
        let points = Points::Constellation(constellation.clone());
        let code = BlockCode::reed_solomon(field, shapes, points, Some(offsets))?;
        let points = constellation.points();
        check_length("constellation points", field.order() as usize, points.len())?;
        let zero = field.iter().zip(points).find(|(_, point)| **point == Complex64::ZERO);
        match zero.filter(|&(symbol, _)| code.index_of(&vec![symbol; code.length()]).is_some()) {
            Some((symbol, _)) => Err(Error::ZeroCodeword { symbol: symbol.value() as usize }),
            None => Ok(Self(code)),
        }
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
        Self::on_default_offsets(field, length, &Vec::from_iter(shapes), constellation)
    }

    /// The best multi-level codebook of exactly 2^`bits` lines in C^`length`, in O(n).
    ///
    /// # Errors
    ///
    /// n is not from 2 to 2048, or `bits` is not from 1 to 8n.
    pub fn design(length: usize, bits: usize) -> Result<Self, Error> {
        check_budget(length, bits)?;
        let (degree, block_length) = degree_and_block_length(length, bits);
        let mut start = 0;
        let shapes = even_shares(length, length.div_ceil(block_length)).map(|n| {
            let share = bits * (start + n) / length - bits * start / length;
            start += n;
            Shape { n, k: share / degree, cosets: 1 << (share % degree), step: 1 }
        });
        let field = Field::new(1 << degree)?;
        let constellation = Constellation::gaussian(1 << degree)?;
        Self::on_default_offsets(&field, length, &Vec::from_iter(shapes), &constellation)
    }

    fn on_default_offsets(
        field: &Field,
        length: usize,
        shapes: &[Shape],
        constellation: &Constellation,
    ) -> Result<Self, Error> {
        let draws = fixed_stream(Stream::Offsets).take(length);
        let offsets = field.elements(draws.map(|draw| u64::from(draw % field.order())))?;
        Ok(Self::new(Design::Multilevel(Multilevel::new(field, shapes, constellation, &offsets)?)))
    }
}

/// The m of GF(2^m), and the longest block.
fn degree_and_block_length(length: usize, bits: usize) -> (usize, usize) {
    if length == 2 {
        // Ratios of two points of a small spiral nearly repeat.
        return ((bits - 1).clamp(4, 11), 2);
    }
    if length > BLOCK_LENGTH && 4 * bits <= 3 * length {
        return (5, 2 * BLOCK_LENGTH);
    }
    // Spare bits in each symbol shape the codebook, and make it harder to search.
    let spare_half_bits = if (5..=BLOCK_LENGTH).contains(&length) { 2 } else { 3 };
    match (2 * bits + spare_half_bits * length).div_ceil(2 * length) {
        degree @ ..=5 => (degree.max(4), BLOCK_LENGTH),
        6 => (6, 12),
        degree => (degree.min(8), 8),
    }
}
