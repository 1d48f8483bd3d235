//! The paper's Algorithm 1 in the rank metric: the longest prefix of the word that decodes.

use gf::Element;
use rs::GabidulinCode;

use super::{Coverer, Covering, decoding_cost, start};
use crate::Error;

/// Algorithm 1 on the unique decoder. The last position is punctured first, and all lengths share one pass.
#[derive(Debug)]
pub struct Puncturing(GabidulinCode);

impl Puncturing {
    /// There is nothing to plan.
    pub fn new(code: &GabidulinCode) -> Self {
        Self(code.clone())
    }
}

impl Coverer for Puncturing {
    fn code(&self) -> &GabidulinCode {
        &self.0
    }

    fn operations(&self) -> Option<f64> {
        Some(2.0 * decoding_cost(&self.0))
    }

    fn cover(&self, word: &[Element]) -> Result<Covering, Error> {
        let (code, mut interpolation) = (&self.0, start(&self.0, word)?);
        let decoded = (1..=code.length()).filter_map(|length| {
            interpolation.take_next();
            Some((length, interpolation.message().filter(|_| length >= code.dimension())?))
        });
        let (length, message) =
            decoded.fold(None, |_, longer| Some(longer)).expect("any k symbols fit one codeword");
        let found = code.candidate(&message, word, &[])?;
        // The whole word's decoding found any codeword within its radius.
        let proven_nearest = found.distance <= code.redundancy() / 2 + 1;
        Ok(Covering::new(found, Some(code.length() - length), proven_nearest))
    }
}
