//! The codebook file: one line of JSON that fixes the line of every index. A family always writes
//! the format that it was released in, so that older readers open what they can.

mod format1;
mod format2;

use serde::{Deserialize, Serialize};

use super::{Codebook, Structure, SubspaceCodebook};
use crate::Error;

impl Codebook {
    /// The codebook as one line of JSON, of O(n + q) size, or with the bases of a trained one.
    pub fn to_json(&self) -> String {
        match self.structure() {
            Structure::Blocks(symbols) => format1::write(self, symbols),
            _ => format2::write(self),
        }
    }

    /// Reads what [`Codebook::to_json`] wrote, in this release or an earlier one, at the cost of
    /// constructing the codebook.
    ///
    /// # Errors
    ///
    /// The format is unknown; the text is damaged, by bad JSON, a wrong checksum or a bad code; or it
    /// holds subspaces, which [`SubspaceCodebook::from_json`] reads.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        SubspaceCodebook::from_json(text)?.lines().cloned()
    }

    pub(super) fn read(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            format: u64,
            #[serde(default)]
            family: serde_json::Value,
        }

        let Header { format, family } = serde_json::from_str(text).map_err(damaged)?;
        let codebook = match format {
            1 => format1::read(text),
            2 if format2::FAMILIES.iter().any(|known| family == known.to_string()) => {
                format2::read(text)
            }
            _ => return Err(Error::UnknownFormat { format }),
        };
        codebook.map_err(|error| {
            if matches!(error, Error::DamagedFile { .. }) { error } else { damaged(error) }
        })
    }
}

fn to_text(stored: &impl Serialize) -> String {
    serde_json::to_string(stored).expect("finite numbers and strings always serialise")
}

fn check_sum(computed: u32, stored: u32) -> Result<(), Error> {
    match computed == stored {
        true => Ok(()),
        false => Err(damaged(format!("its values have checksum {computed}, not {stored}"))),
    }
}

fn damaged(reason: impl ToString) -> Error {
    Error::DamagedFile { reason: reason.to_string() }
}
