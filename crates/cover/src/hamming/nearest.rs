//! The optimal coverer for words.

use gf::Element;
use rs::{Decoder, DecodingMethod, GrsCode, NearestCodeword};

use super::{Coverer, Covering};
use crate::Error;

/// A provably nearest codeword (the paper's MAP), with the cost and ties of [`NearestCodeword`].
#[derive(Debug)]
pub struct Nearest {
    code: GrsCode,
    decoder: Box<dyn Decoder>,
}

impl Nearest {
    /// Plans the search.
    ///
    /// # Errors
    ///
    /// A uniform word would be past the work limit.
    pub fn new(code: &GrsCode) -> Result<Self, Error> {
        Ok(Self { code: code.clone(), decoder: NearestCodeword.plan(code)? })
    }
}

impl Coverer for Nearest {
    fn code(&self) -> &GrsCode {
        &self.code
    }

    fn operations(&self) -> Option<f64> {
        self.decoder.work(0).map(|(operations, _)| operations)
    }

    fn cover_into(&self, word: &[Element], found: &mut Covering) -> Result<(), Error> {
        *found = Covering::new(self.decoder.decode(word)?.swap_remove(0), None, true);
        Ok(())
    }
}
