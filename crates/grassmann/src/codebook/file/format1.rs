//! Format 1, for the CRS, CP and multi-level families. It is frozen.
//!
//! It stores the constellation and offsets themselves, never the rules that made them, so that
//! changing a default cannot change a stored codebook.

use gf::{Element, Field};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{check_sum, damaged};
use crate::codebook::blocks::{Block, BlockCode, Points, Shape};
use crate::codebook::{Codebook, CrsBlocks, Design, Family, Multilevel};
use crate::error::check_length;
use crate::{Character, CharacterCode, Constellation, Error};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u64,
    family: String,
    q: u64,
    modulus: Vec<u64>,
    n: usize,
    k: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    beta: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<Vec<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocks: Option<Vec<Shape>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offsets: Option<Vec<u64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    constellation: Option<Vec<[f64; 2]>>,
    checksum: u32,
}

impl Stored {
    /// A CRC-32 of the values and not of their text, so that reformatting the JSON is harmless.
    fn checksum(&self) -> u32 {
        let blocks = self.blocks.iter().flatten().flat_map(|shape| {
            [shape.n as u64, shape.k as u64, shape.cosets.into(), shape.step.into()]
        });
        let constellation =
            self.constellation.iter().flatten().flatten().map(|part| (part + 0.0).to_bits());
        let lists = self
            .modulus
            .iter()
            .chain(&self.beta)
            .chain(self.points.iter().chain(&self.offsets).flatten());
        let numbers = [self.q, self.n as u64, self.k as u64]
            .into_iter()
            .chain(lists.copied())
            .chain(blocks)
            .chain(constellation);
        crc32fast::hash(
            &self.family.bytes().chain(numbers.flat_map(u64::to_le_bytes)).collect::<Vec<_>>(),
        )
    }

    fn build(&self) -> Result<Codebook, Error> {
        let field = Field::with_modulus(self.q, &self.modulus)?;
        let elements = |values: &[u64]| field.elements(values.iter().copied());
        let family = [Family::Crs, Family::Cp, Family::Multilevel]
            .into_iter()
            .find(|family| family.to_string() == self.family);
        let codebook = match (
            family,
            self.beta.zip(self.points.as_ref()),
            &self.blocks,
            self.constellation.as_ref().zip(self.offsets.as_ref()),
        ) {
            (Some(family @ (Family::Crs | Family::Cp)), Some((beta, points)), None, None) => {
                let construct =
                    if family == Family::Cp { CharacterCode::cp } else { CharacterCode::crs };
                construct(
                    &Character::new(&field, field.element(beta)?)?,
                    &elements(points)?,
                    self.k,
                )?
                .into()
            }
            (Some(Family::Crs), None, Some(shapes), None) if field.degree() == 1 => {
                Codebook::new(Design::CrsBlocks(CrsBlocks::new(&field, shapes)?))
            }
            (Some(Family::Multilevel), None, Some(shapes), Some((points, offsets))) => {
                let points: Vec<_> =
                    points.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
                let (points, offsets) = (Constellation::new(&points)?, elements(offsets)?);
                Codebook::new(Design::Multilevel(Multilevel::new(
                    &field, shapes, &points, &offsets,
                )?))
            }
            _ => {
                return Err(damaged(format!(
                    "its fields do not describe a codebook of family {:?}",
                    self.family
                )));
            }
        };
        check_length("coordinates", self.n, codebook.length())?;
        check_length("dimensions", self.k, codebook.dimension())?;
        Ok(codebook)
    }
}

pub(super) fn write(codebook: &Codebook, symbols: &BlockCode) -> String {
    let values =
        |elements: &[Element]| elements.iter().map(|element| element.value().into()).collect();
    let code = codebook.character_code();
    let constellation = match symbols.points() {
        Points::Constellation(constellation) => Some(constellation),
        Points::RootsOfUnity => None,
    };
    let shapes = symbols.blocks().iter().map(Block::shape);
    let mut stored = Stored {
        format: 1,
        family: codebook.family().to_string(),
        q: codebook.field().order().into(),
        modulus: codebook.field().modulus().iter().map(|&term| term.into()).collect(),
        n: codebook.length(),
        k: codebook.dimension(),
        beta: code.map(|code| code.character().beta().value().into()),
        points: code.map(|code| values(code.reed_solomon().points())),
        blocks: code.is_none().then(|| shapes.collect()),
        offsets: constellation.map(|_| values(&symbols.offsets())),
        constellation: constellation
            .map(|constellation| constellation.points().iter().map(|z| [z.re, z.im]).collect()),
        checksum: 0,
    };
    stored.checksum = stored.checksum();
    super::to_text(&stored)
}

pub(super) fn read(text: &str) -> Result<Codebook, Error> {
    let stored: Stored = serde_json::from_str(text).map_err(damaged)?;
    check_sum(stored.checksum(), stored.checksum)?;
    stored.build()
}
