//! Format 2, for the families of tree codes. It stores their arguments, since their designs are
//! frozen, and a trained codebook's bases, since no eigen-solver promises to find them again.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{check_sum, damaged};
use crate::codebook::trained::Eigenbasis;
use crate::codebook::{Codebook, Family, Structure};
use crate::error::check_length;
use crate::{AntennaArray, Error};

pub(super) const FAMILIES: [Family; 3] = [Family::Tree, Family::Directional, Family::Trained];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u64,
    family: String,
    n: usize,
    bits: usize,
    /// Absent for lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    rank: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variances: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    array: Option<[usize; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<Vec<StoredClass>>,
    checksum: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredClass {
    variances: Vec<f64>,
    basis: Vec<Vec<[f64; 2]>>,
}

impl StoredClass {
    fn new(class: &Eigenbasis) -> Self {
        let parts = |vector: &Vec<Complex64>| vector.iter().map(|z| [z.re, z.im]).collect();
        Self {
            variances: class.variances.clone(),
            basis: class.vectors.iter().map(parts).collect(),
        }
    }

    fn eigenbasis(&self) -> Eigenbasis {
        let joined = |vector: &Vec<[f64; 2]>| {
            vector.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
        };
        let vectors = self.basis.iter().map(joined).collect();
        Eigenbasis { variances: self.variances.clone(), vectors }
    }
}

impl Stored {
    /// A CRC-32 of the values and not of their text, so that reformatting the JSON is harmless.
    fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(self.family.as_bytes());
        for &count in
            [self.n, self.bits].iter().chain(&self.rank).chain(self.array.iter().flatten())
        {
            hasher.update(&(count as u64).to_le_bytes());
        }
        let classes = self.classes.iter().flatten();
        let trained = classes
            .flat_map(|class| class.variances.iter().chain(class.basis.iter().flatten().flatten()));
        for real in self.variances.iter().flatten().chain(trained) {
            hasher.update(&(real + 0.0).to_le_bytes());
        }
        hasher.finalize()
    }

    fn build(&self) -> Result<Codebook, Error> {
        let rank = self.rank.unwrap_or(1);
        let codebook = match (&self.variances, self.array, &self.classes) {
            (variances, None, None) => {
                let length = variances.as_ref().map_or(self.n, Vec::len);
                Codebook::tree_of_rank(length, variances.as_deref(), rank, self.bits)?
            }
            (None, Some([n1, n2, polarisations]), None) => Codebook::directional_of_rank(
                AntennaArray::new(n1, n2, polarisations)?,
                rank,
                self.bits,
            )?,
            (None, None, Some(classes)) => {
                let classes = classes.iter().map(StoredClass::eigenbasis).collect();
                Codebook::from_eigenbases(self.n, classes, rank, self.bits)?
            }
            _ => return Err(damaged("it has the fields of several families")),
        };
        check_length("coordinates", self.n, codebook.length())?;
        match codebook.family().to_string() == self.family {
            true => Ok(codebook),
            false => Err(damaged(format!("its fields are not those of family {:?}", self.family))),
        }
    }
}

pub(super) fn write(codebook: &Codebook) -> String {
    let mut stored = Stored {
        format: 2,
        family: codebook.family().to_string(),
        n: codebook.length(),
        bits: codebook.indices().bits() as usize - 1,
        rank: Some(codebook.rank()).filter(|&rank| rank > 1),
        variances: None,
        array: codebook.array().map(AntennaArray::shape),
        classes: None,
        checksum: 0,
    };
    match codebook.structure() {
        Structure::Tree(tree) => stored.variances = tree.variances().map(Vec::from),
        Structure::Trained(trained) => {
            let classes = trained.classes().iter();
            stored.classes = Some(classes.map(|class| StoredClass::new(&class.basis)).collect());
        }
        Structure::Directional(_) | Structure::Blocks(_) => {}
    }
    stored.checksum = stored.checksum();
    super::to_text(&stored)
}

pub(super) fn read(text: &str) -> Result<Codebook, Error> {
    let stored: Stored = serde_json::from_str(text).map_err(damaged)?;
    check_sum(stored.checksum(), stored.checksum)?;
    stored.build()
}
