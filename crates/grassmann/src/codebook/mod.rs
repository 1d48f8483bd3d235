//! Codebooks: numbered lines, computed from the index and never stored. Each family has its own
//! type and file, and [`Codebook`] is the one face of them all.

pub(crate) mod blocks;
mod character;
mod crs;
pub(crate) mod directional;
mod file;
mod multilevel;
pub(crate) mod stages;
mod subspaces;
pub(crate) mod trained;
pub(crate) mod tree;

use std::sync::Arc;

use gf::Field;
use num_bigint::BigUint;
use num_complex::Complex64;
use num_traits::ToPrimitive;

use self::blocks::BlockCode;
use self::character::SingleCode;
use self::crs::CrsBlocks;
use self::directional::Directional;
use self::multilevel::Multilevel;
pub use self::subspaces::SubspaceCodebook;
use self::trained::Trained;
use self::tree::Tree;
use crate::{AntennaArray, CharacterCode, Error, Line};

pub(crate) const MAX_LENGTH: usize = 2048;

/// How a codebook turns an index into coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Character-Reed-Solomon: constant modulus.
    Crs,
    /// Character-polynomial: the same lines as CRS, from fewer messages.
    Cp,
    /// A Reed-Solomon coset through a constellation with several amplitudes.
    Multilevel,
    /// A tree code whose state is a Reed-Solomon syndrome, for channels with no structure.
    Tree,
    /// A few beams or an angular window of an antenna array, and their weights by a tree code.
    Directional,
    /// One of several stored eigenbases, and the coefficients in it by a tree code.
    Trained,
}

impl std::fmt::Display for Family {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::Crs => "crs",
            Self::Cp => "cp",
            Self::Multilevel => "multilevel",
            Self::Tree => "tree",
            Self::Directional => "directional",
            Self::Trained => "trained",
        })
    }
}

impl Family {
    /// The family of a design by bits whose user names none.
    pub fn usual(has_array: bool, rank: Option<usize>) -> Self {
        match (has_array, rank) {
            (true, _) => Self::Directional,
            (_, Some(_)) => Self::Tree,
            _ => Self::Multilevel,
        }
    }
}

impl std::str::FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all =
            [Self::Crs, Self::Cp, Self::Multilevel, Self::Tree, Self::Directional, Self::Trained];
        all.into_iter()
            .find(|family| family.to_string() == name)
            .ok_or_else(|| Error::UnknownFamily { name: name.into() })
    }
}

/// Lines in C^n, numbered from 0. Its memory does not grow with their number, and clones share it.
///
/// In the CRS and CP families no two indices give the same line, so no bit is spent on the phase.
#[derive(Clone, Debug)]
pub struct Codebook(Arc<Design>);

/// The family behind a [`Codebook`].
#[derive(Debug)]
enum Design {
    Single(Box<SingleCode>),
    CrsBlocks(CrsBlocks),
    Multilevel(Multilevel),
    Tree(Tree),
    Directional(Directional),
    Trained(Trained),
}

/// What a search has to work with.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Structure<'a> {
    Blocks(&'a BlockCode),
    Tree(&'a Tree),
    Directional(&'a Directional),
    Trained(&'a Trained),
}

impl Codebook {
    fn new(design: Design) -> Self {
        Self(Arc::new(design))
    }

    #[doc(hidden)]
    pub fn structure(&self) -> Structure<'_> {
        match &*self.0 {
            Design::Single(single) => Structure::Blocks(&single.exponents),
            Design::CrsBlocks(CrsBlocks(code)) | Design::Multilevel(Multilevel(code)) => {
                Structure::Blocks(code)
            }
            Design::Tree(tree) => Structure::Tree(tree),
            Design::Directional(directional) => Structure::Directional(directional),
            Design::Trained(trained) => Structure::Trained(trained),
        }
    }

    #[doc(hidden)]
    pub fn block_code(&self) -> Option<&BlockCode> {
        match self.structure() {
            Structure::Blocks(code) => Some(code),
            _ => None,
        }
    }

    /// The family.
    pub fn family(&self) -> Family {
        match &*self.0 {
            Design::Single(single) => single.code.family(),
            Design::CrsBlocks(_) => Family::Crs,
            Design::Multilevel(_) => Family::Multilevel,
            Design::Tree(_) => Family::Tree,
            Design::Directional(_) => Family::Directional,
            Design::Trained(_) => Family::Trained,
        }
    }

    /// The field of the Reed-Solomon codes. For a family of tree codes it is GF(2^16).
    pub fn field(&self) -> &Field {
        match self.character_code() {
            Some(code) => code.character().field(),
            None => self.block_code().map_or_else(|| tree::field(), BlockCode::alphabet),
        }
    }

    /// The number of coordinates, n.
    pub fn length(&self) -> usize {
        match self.structure() {
            Structure::Blocks(code) => code.length(),
            Structure::Tree(tree) => tree.stages().length(),
            Structure::Directional(directional) => directional.array().length(),
            Structure::Trained(trained) => trained.length(),
        }
    }

    /// The dimension k of the Reed-Solomon code, summed over the blocks; 0 if there are none.
    pub fn dimension(&self) -> usize {
        let blocks = self.block_code().into_iter().flat_map(BlockCode::blocks);
        let summed = || blocks.map(|block| block.rows.len()).sum();
        self.character_code().map_or_else(summed, |code| code.reed_solomon().dimension())
    }

    /// The number of blocks that the coordinates are cut into; 0 for a family of tree codes.
    pub fn block_count(&self) -> usize {
        self.block_code().map_or(0, |code| code.blocks().len())
    }

    /// The number of indices.
    pub fn indices(&self) -> &BigUint {
        match self.structure() {
            Structure::Blocks(code) => code.indices(),
            Structure::Tree(tree) => tree.stages().size(),
            Structure::Directional(directional) => directional.indices(),
            Structure::Trained(trained) => trained.indices(),
        }
    }

    /// The base-2 logarithm of the number of indices.
    pub fn bits(&self) -> f64 {
        log2(self.indices())
    }

    /// The number of distinct vectors, for the CRS and CP families.
    pub fn vectors(&self) -> Option<BigUint> {
        match &*self.0 {
            Design::Single(single) => Some(single.code.vectors()),
            Design::CrsBlocks(blocks) => Some(blocks.vectors()),
            _ => None,
        }
    }

    /// The code behind the codebook, if it is a single CRS or CP code.
    pub fn character_code(&self) -> Option<&CharacterCode> {
        match &*self.0 {
            Design::Single(single) => Some(&single.code),
            _ => None,
        }
    }

    /// The antenna array of a directional codebook.
    pub fn array(&self) -> Option<AntennaArray> {
        match self.structure() {
            Structure::Directional(directional) => Some(directional.array()),
            _ => None,
        }
    }

    /// The number of classes of a trained codebook.
    pub fn classes(&self) -> Option<usize> {
        match self.structure() {
            Structure::Trained(trained) => Some(trained.classes().len()),
            _ => None,
        }
    }

    /// The line of `index`, in at most O(n^2).
    ///
    /// # Errors
    ///
    /// The index is out of range.
    pub fn line(&self, index: &BigUint) -> Result<Line, Error> {
        self.check(index)?;
        self.block_code().map_or_else(|| Line::new(&self.basis(index)[0]), |code| code.line(index))
    }

    fn check(&self, index: &BigUint) -> Result<(), Error> {
        if index >= self.indices() {
            return Err(Error::IndexOutOfRange {
                index: index.clone(),
                indices: self.indices().clone(),
            });
        }
        Ok(())
    }

    /// Above 1 only inside a [`SubspaceCodebook`].
    fn rank(&self) -> usize {
        match self.structure() {
            Structure::Blocks(_) => 1,
            Structure::Tree(tree) => tree.stages().rank(),
            Structure::Directional(directional) => directional.rank(),
            Structure::Trained(trained) => trained.classes()[0].code.rank(),
        }
    }

    /// Vectors that span the subspace of an index, in a family of tree codes.
    fn basis(&self, index: &BigUint) -> Vec<Vec<Complex64>> {
        match self.structure() {
            Structure::Blocks(_) => Vec::new(),
            Structure::Tree(tree) => tree.stages().basis(index),
            Structure::Directional(directional) => directional.basis(index),
            Structure::Trained(trained) => trained.basis(index),
        }
    }

    /// The index of `line`, if the codebook has one within 1e-9 of it. This is the inverse of
    /// [`Codebook::line`] for the CRS and CP families, in O(nk); for other lines, and for the other
    /// families, use a coverer of `rscover-cover`.
    pub fn index(&self, line: &Line) -> Option<BigUint> {
        self.block_code()?.index(line)
    }
}

fn log2(number: &BigUint) -> f64 {
    let dropped = number.bits().saturating_sub(53);
    dropped as f64 + libm::log2((number >> dropped).to_f64().unwrap_or(1.0))
}
