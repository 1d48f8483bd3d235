//! The codebook file: JSON that fixes the line of every index.
//!
//! Format 1 is frozen. It stores the constellation and offsets themselves, never the rules that
//! made them, so that changing a default cannot change a stored codebook.

use gf::{Element, Field};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{Block, Codebook, Family, Shape};
use crate::error::check_length;
use crate::{Character, CharacterCode, Constellation, Error};

const FORMAT: u64 = 1;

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
                Codebook::from_blocks(&field, shapes, None)?
            }
            (Some(Family::Multilevel), None, Some(shapes), Some((points, offsets))) => {
                let points: Vec<_> =
                    points.iter().map(|&[re, im]| Complex64::new(re, im)).collect();
                Codebook::from_blocks(
                    &field,
                    shapes,
                    Some((&Constellation::new(&points)?, &elements(offsets)?)),
                )?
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

fn damaged(reason: impl ToString) -> Error {
    Error::DamagedFile { reason: reason.to_string() }
}

impl Codebook {
    /// The codebook as one line of JSON, of O(n + q) size.
    pub fn to_json(&self) -> String {
        let values =
            |elements: &[Element]| elements.iter().map(|element| element.value().into()).collect();
        let (code, constellation) = (self.character_code(), self.0.constellation.as_ref());
        let shapes = self.blocks().iter().map(Block::shape);
        let mut stored = Stored {
            format: FORMAT,
            family: self.family().to_string(),
            q: self.field().order().into(),
            modulus: self.field().modulus().iter().map(|&term| term.into()).collect(),
            n: self.length(),
            k: self.dimension(),
            beta: code.map(|code| code.character().beta().value().into()),
            points: code.map(|code| values(code.reed_solomon().points())),
            blocks: code.is_none().then(|| shapes.collect()),
            offsets: constellation.map(|_| values(&self.0.offsets())),
            constellation: constellation
                .map(|constellation| constellation.points().iter().map(|z| [z.re, z.im]).collect()),
            checksum: 0,
        };
        stored.checksum = stored.checksum();
        serde_json::to_string(&stored).expect("finite numbers and strings always serialise")
    }

    /// Reads what [`Codebook::to_json`] wrote, in this release or an earlier one, at the cost of
    /// constructing the codebook.
    ///
    /// # Errors
    ///
    /// The format is unknown, or the text is damaged: bad JSON, a wrong checksum or a bad code.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
        }

        let Header { format } = serde_json::from_str(text).map_err(damaged)?;
        if format != FORMAT {
            return Err(Error::UnknownFormat { format });
        }
        let stored: Stored = serde_json::from_str(text).map_err(damaged)?;
        if stored.checksum != stored.checksum() {
            return Err(damaged(format!(
                "its values have checksum {}, not {}",
                stored.checksum(),
                stored.checksum
            )));
        }
        stored.build().map_err(|error| {
            if matches!(error, Error::DamagedFile { .. }) { error } else { damaged(error) }
        })
    }
}
