//! The directional family, for channels that reach an evenly spaced array from a few directions.
//!
//! The indices are cut into ranges, one for each mode. Within a mode, an index names a place (a
//! few beams, or the centre of a window), which gives an orthonormal basis in closed form, and then
//! the coefficients in that basis by a tree code. The encoder tries every mode and keeps the best.

mod beams;
mod design;
mod grid;
mod subsets;
mod window;

pub use beams::BeamSets;
pub use grid::{Axis, BeamGrid};
use num_bigint::BigUint;
use num_complex::Complex64;
pub use subsets::{binomial, subset_number};
pub use window::Windows;

use super::tree::{self, TreeCode};
use super::{Codebook, Design};
use crate::{AntennaArray, Error};

/// The numbered bases that a mode chooses among.
#[derive(Debug)]
pub enum Places {
    /// The coordinates themselves, for a channel with no direction.
    Plain,
    /// One beam with a phase between the polarisations, for the smallest codebooks.
    Grid(BeamGrid),
    /// Smooth vectors about one direction, for one spread cluster.
    Windows(Windows),
    /// Several beams, for separate paths.
    BeamSets(BeamSets),
}

impl Places {
    fn count(&self) -> BigUint {
        match self {
            Self::Plain => 1u32.into(),
            Self::Grid(grid) => grid.count().into(),
            Self::Windows(windows) => windows.count().into(),
            Self::BeamSets(sets) => sets.count(),
        }
    }
}

/// One range of indices.
#[derive(Debug)]
pub struct Mode {
    pub places: Places,
    pub code: TreeCode,
    first_index: BigUint,
}

impl Mode {
    /// The index of a place, and of a vector of the code.
    pub fn index(&self, place: &BigUint, coefficients: &BigUint) -> BigUint {
        &self.first_index + place * self.code.size() + coefficients
    }

    fn size(&self) -> BigUint {
        self.places.count() * self.code.size()
    }

    fn vector(&self, index: &BigUint) -> Vec<Complex64> {
        let index = index - &self.first_index;
        let place = &index / self.code.size();
        let coefficients = self.code.vector(&(index % self.code.size()));
        let number = || usize::try_from(&place).unwrap_or_default();
        match &self.places {
            Places::Plain => coefficients,
            Places::Grid(grid) => grid.beam(number()),
            Places::Windows(windows) => windows.vector(number(), &coefficients),
            Places::BeamSets(sets) => sets.vector(&place, &coefficients),
        }
    }
}

#[derive(Debug)]
pub struct Directional {
    array: AntennaArray,
    modes: Vec<Mode>,
    /// The indices that the modes fill. The few beyond start again, so that every word is valid.
    filled: BigUint,
    indices: BigUint,
}

impl Directional {
    pub fn array(&self) -> AntennaArray {
        self.array
    }

    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    pub fn indices(&self) -> &BigUint {
        &self.indices
    }

    pub(super) fn vector(&self, index: &BigUint) -> Vec<Complex64> {
        let index = index % &self.filled;
        self.modes[self.modes.partition_point(|mode| mode.first_index <= index) - 1].vector(&index)
    }
}

impl Codebook {
    /// The directional codebook of 2^`bits` indices for `array`. It needs no training, and takes
    /// O(n log n) to build.
    ///
    /// # Errors
    ///
    /// `bits` is not from 1 to 12n.
    pub fn directional(array: AntennaArray, bits: usize) -> Result<Self, Error> {
        let indices = tree::budget(array.length(), bits)?;
        let modes = design::modes(array, bits);
        let filled = modes.iter().map(Mode::size).sum();
        Ok(Self::new(Design::Directional(Directional { array, modes, filled, indices })))
    }
}
