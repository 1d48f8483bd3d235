//! Design by budget.

use gf::Field;

use super::{Codebook, MAX_LENGTH, Shape, default_offsets, even_shares, tune};
use crate::error::check_count;
use crate::{Constellation, Error};

impl Codebook {
    /// x
    pub fn design(length: usize, bits: usize) -> Result<Self, Error> {
        check_count("n", length, 2, MAX_LENGTH)?;
        let degree = tune("M", 4.0) as usize;
        let field = Field::new(1 << degree)?;
        let blocks = length.div_ceil((tune("L", 16.0) as usize).min(1 << degree));
        let shapes: Vec<_> = even_shares(length, blocks)
            .zip(even_shares(bits, blocks))
            .map(|(n, bits)| Shape { n, k: bits / degree, cosets: 1 << (bits % degree) })
            .collect();
        Self::from_blocks(
            &field,
            &shapes,
            Some((&Constellation::gaussian(1 << degree)?, &default_offsets(&field, length)?)),
        )
    }
}
