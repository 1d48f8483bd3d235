//! Unique decoding.

use gf::Element;

use crate::{Candidate, Decoder, DecodingMethod, Error, GrsCode};

/// Unique decoding to radius floor((n - k - erasures) / 2).
///
/// A word costs O(n (n - k)) in a systematic code of high rate, and never more than O(n log^2 n).
/// Tables of O(n log n) memory, or a few megabytes, are built at the first word.
#[derive(Clone, Copy, Debug, Default)]
pub struct BerlekampWelch;

impl DecodingMethod for BerlekampWelch {
    fn plan(&self, code: &GrsCode) -> Result<Box<dyn Decoder>, Error> {
        Ok(Box::new(UniqueDecoder(code.clone())))
    }
}

#[derive(Debug)]
struct UniqueDecoder(GrsCode);

impl Decoder for UniqueDecoder {
    fn decode_with_erasures(
        &self,
        word: &[Element],
        erasures: &[usize],
    ) -> Result<Vec<Candidate>, Error> {
        let kept = self.0.kept_positions(word, erasures)?;
        Ok(Vec::from_iter(self.0.engines().unique(word, &kept)))
    }

    fn radius(&self, erasures: usize) -> Result<Option<usize>, Error> {
        Ok(Some((self.0.kept_length(erasures)? - self.0.dimension()) / 2))
    }

    fn longest_prefix(
        &self,
        word: &[Element],
        order: &[usize],
        found: &mut Candidate,
    ) -> Option<usize> {
        Some(self.0.engines().longest_prefix(word, order, found))
    }
}
