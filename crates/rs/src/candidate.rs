//! A decoded codeword, and the order that ranks several.

use std::cmp::Ordering;

use gf::Element;

use crate::{Error, GrsCode};

/// A codeword, with how it differs from the word that it was found for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The k coefficients, constant term first; in a systematic code, the first k symbols.
    pub message: Vec<Element>,
    /// The encoded message.
    pub codeword: Vec<Element>,
    /// The number of error positions.
    pub distance: usize,
    /// The unerased positions where codeword and word differ, ascending.
    pub error_positions: Vec<usize>,
}

impl Candidate {
    /// Encodes `message` and compares it with `word` outside `erasures`, in O(nk).
    ///
    /// # Errors
    ///
    /// The message, the word or the erasures do not fit `code`.
    pub fn new(
        code: &GrsCode,
        message: &[Element],
        word: &[Element],
        erasures: &[usize],
    ) -> Result<Self, Error> {
        let kept = code.kept_positions(word, erasures)?;
        let mut candidate =
            Self { message: message.to_vec(), codeword: code.encode(message)?, ..Self::default() };
        candidate.compare(word, kept.iter().copied());
        Ok(candidate)
    }

    /// Orders by distance. Of two equally near candidates, the first is the one that agrees with
    /// the word at the first position where only one of them does.
    pub fn nearer(&self, other: &Self) -> Ordering {
        self.distance
            .cmp(&other.distance)
            .then_with(|| other.error_positions.cmp(&self.error_positions))
    }

    /// Measures the codeword against `word` on `positions`, which ascend.
    #[doc(hidden)]
    #[inline]
    pub fn compare(&mut self, word: &[Element], positions: impl ExactSizeIterator<Item = usize>) {
        // Errors fall unpredictably, so every position is written and only errors advance.
        self.error_positions.resize(positions.len(), 0);
        let mut errors = 0;
        for position in positions {
            self.error_positions[errors] = position;
            errors += usize::from(self.codeword[position] != word[position]);
        }
        self.error_positions.truncate(errors);
        self.distance = errors;
    }
}
