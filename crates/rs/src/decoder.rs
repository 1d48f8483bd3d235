//! The two traits that every decoder implements, ours or a user's.

use std::fmt::Debug;

use gf::Element;

use crate::{Candidate, Error, GrsCode};

/// A way to decode, not yet tied to a code.
pub trait DecodingMethod {
    /// Prepares a decoder for `code`.
    ///
    /// # Errors
    ///
    /// The method's settings do not suit the code, or decoding would not finish.
    fn plan(&self, code: &GrsCode) -> Result<Box<dyn Decoder>, Error>;
}

/// A decoder for one code. Erasing positions is the same as puncturing the code there.
pub trait Decoder: Debug + Send + Sync {
    /// The codewords found for `word`, in the order of [`Candidate::nearer`]. The symbols at the
    /// positions in `erasures` do not matter. An empty list is a result, not an error.
    ///
    /// # Errors
    ///
    /// The word does not fit the code, an erasure is repeated or out of range, there are more than
    /// n - k, or the search would not finish.
    fn decode_with_erasures(
        &self,
        word: &[Element],
        erasures: &[usize],
    ) -> Result<Vec<Candidate>, Error>;

    /// Decodes a word with no erasures.
    ///
    /// # Errors
    ///
    /// As [`Decoder::decode_with_erasures`].
    fn decode(&self, word: &[Element]) -> Result<Vec<Candidate>, Error> {
        self.decode_with_erasures(word, &[])
    }

    /// The radius within which, given this many erasures, the decoder lists every codeword and
    /// beyond which it lists none. `None`, the default, promises nothing.
    ///
    /// # Errors
    ///
    /// Decoding with this many erasures would be refused.
    fn radius(&self, erasures: usize) -> Result<Option<usize>, Error> {
        let _ = erasures;
        Ok(None)
    }

    /// The operations for one word with this many erasures, and the mean length of its list.
    #[doc(hidden)]
    fn work(&self, _erasures: usize) -> Option<(f64, f64)> {
        None
    }

    /// A shortcut for decoders that serve all prefixes of the permutation `order` in one pass:
    /// writes the codeword of the longest prefix that decodes, and returns that prefix's length.
    #[doc(hidden)]
    fn longest_prefix(
        &self,
        _word: &[Element],
        _order: &[usize],
        _found: &mut Candidate,
    ) -> Option<usize> {
        None
    }
}
