//! Design by budget: the field, blocks and dimensions for n coordinates and B bits.
//!
//! These rules are frozen, because an index that was stored with only n and B must keep its line.
//! They were fitted to the mean distance that the default search reaches on Rayleigh input.

use gf::{Element, Field};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rs::GrsCode;

use super::{Codebook, MAX_LENGTH, Shape, default_offsets, even_shares, log2};
use crate::constellation::GOLDEN_TURN;
use crate::error::check_count;
use crate::{Character, CharacterCode, Constellation, Error};

const MAX_BITS_PER_COORDINATE: usize = 8;
/// Longer blocks hold better lines, but a search no longer finds them.
const BLOCK_LENGTH: usize = 16;
/// A constant-modulus design tries this many primes for one that leaves few bits unused.
const PRIMES_TRIED: usize = 4;
const TOLERATED_UNUSED_BITS: f64 = 0.15;

impl Codebook {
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
        let levels =
            (&Constellation::gaussian(1 << degree)?, &default_offsets(&field, length)?[..]);
        Self::from_blocks(&field, &shapes.collect::<Vec<_>>(), Some(levels))
    }

    /// A CRS codebook of at most 2^`bits` lines in C^`length`, for phase-only hardware. It leaves
    /// less than one bit unused, and costs O(n^2).
    ///
    /// # Errors
    ///
    /// As [`Codebook::design`].
    pub fn design_constant_modulus(length: usize, bits: usize) -> Result<Self, Error> {
        check_budget(length, bits)?;
        let (prime, shapes) = constant_modulus_layout(length, bits);
        let field = Field::new(prime)?;
        match shapes[..] {
            [Shape { n, k, cosets: 1, .. }] => {
                let code = GrsCode::reed_solomon(&field, n, k)?;
                let character = Character::new(&field, Element::ONE)?;
                Ok(CharacterCode::crs(&character, code.points(), k)?.into())
            }
            _ => Self::from_blocks(&field, &shapes, None),
        }
    }
}

fn check_budget(length: usize, bits: usize) -> Result<(), Error> {
    check_count("n", length, 2, MAX_LENGTH)?;
    check_count("bits", bits, 1, MAX_BITS_PER_COORDINATE * length)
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

fn constant_modulus_layout(length: usize, bits: usize) -> (u64, Vec<Shape>) {
    let is_prime = |&candidate: &u64| primal_check::miller_rabin(candidate);
    if length == 2 {
        // Only the phase difference is free, and it should be evenly spaced.
        let prime = (2..=1 << bits).rev().find(is_prime).unwrap_or(2);
        return (prime, vec![Shape { n: 2, k: 2, cosets: 1, step: 1 }]);
    }
    // The least primes that can hold the budget give the best codebooks.
    let least = libm::exp2(bits as f64 / (length - 1) as f64).ceil() as u64;
    let mut blocks = length.div_ceil(BLOCK_LENGTH);
    loop {
        let primes = (least.max(length.div_ceil(blocks) as u64)..).filter(is_prime);
        let layouts = primes.take(PRIMES_TRIED).filter_map(|prime| {
            let (shapes, unused) = fill_blocks(length, blocks, prime, bits)?;
            Some((unused.max(TOLERATED_UNUSED_BITS), prime, shapes))
        });
        match layouts.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, prime, shapes)) => return (prime, shapes),
            // Each block after the first needs a phase of its own. One block always fits.
            None => blocks /= 2,
        }
    }
}

/// Gives each block in turn its share of the vectors that are left. Returns the unused bits too.
fn fill_blocks(length: usize, blocks: usize, prime: u64, bits: usize) -> Option<(Vec<Shape>, f64)> {
    let (mut shapes, mut free_length) = (Vec::new(), length);
    let mut used = BigUint::from(1u32);
    let vectors = BigUint::from(prime) << bits;
    for n in even_shares(length, blocks) {
        let left = &vectors / &used;
        let share = if n == free_length {
            left
        } else {
            let share_bits = log2(&left) * n as f64 / free_length as f64;
            (BigUint::from(libm::exp2(32.0 + share_bits.fract()) as u64) << share_bits as u64) >> 32
        };
        let power = |k: usize| BigUint::from(prime).pow(k as u32);
        let k = (1..=n).take_while(|&k| power(k) <= share).last()?;
        let cosets = if k == n { 1 } else { (share / power(k)).to_u32()? };
        used *= power(k) * cosets;
        free_length -= n;
        // Steps of about a golden angle spread any number of cosets evenly round the circle.
        let step = (prime as f64 * GOLDEN_TURN).round() as u32;
        shapes.push(Shape { n, k, cosets, step });
    }
    Some((shapes, log2(&vectors) - log2(&used)))
}
