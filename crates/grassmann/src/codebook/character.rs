//! The paper's families as codebooks: one CRS or CP code, with an index for each distinct line.

use super::blocks::{Block, BlockCode, Points};
use super::{Codebook, Design};
use crate::CharacterCode;

/// A CRS or CP code, and its exponents as one block over GF(p).
#[derive(Debug)]
pub(super) struct SingleCode {
    pub(super) code: CharacterCode,
    pub(super) exponents: BlockCode,
}

impl From<CharacterCode> for Codebook {
    fn from(code: CharacterCode) -> Self {
        let block = Block::linear(code.exponents.rows.clone(), code.reed_solomon().length());
        let exponents = BlockCode::new(&code.exponents.field, vec![block], Points::RootsOfUnity);
        Self::new(Design::Single(Box::new(SingleCode { code, exponents })))
    }
}
