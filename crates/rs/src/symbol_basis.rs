//! How a standard writes the elements of its field.

use std::sync::LazyLock;

use gf::{Element, Modulus};

/// x^8 + x^7 + x^2 + x + 1.
pub(crate) const CCSDS_MODULUS: u64 = 0x187;
/// CCSDS writes the traces of an element times the first eight powers of x to this exponent.
const DUAL_EXPONENT: u64 = 117;

/// For each element its symbol, and for each symbol its element.
static CCSDS_DUAL: LazyLock<[[Element; 256]; 2]> = LazyLock::new(|| {
    let field = Modulus::Number(CCSDS_MODULUS).field(256).expect("it is irreducible");
    let element = |value: u32| field.element(value.into()).expect("it is a byte");
    let mut tables = [[Element::ZERO; 256]; 2];
    for a in field.iter() {
        let traces = field
            .powers(field.pow(element(2), DUAL_EXPONENT))
            .take(8)
            .map(|power| field.trace(field.mul(a, power)));
        let symbol = traces.fold(0, |symbol, trace| 2 * symbol + trace.value());
        (tables[0][a.value() as usize], tables[1][symbol as usize]) = (element(symbol), a);
    }
    tables
});

/// A relabelling of the symbols. Codes compute on elements, so a word in another basis is converted
/// on its way in and out. No distance changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolBasis {
    /// The elements as they are.
    #[default]
    Polynomial,
    /// Berlekamp's dual basis of GF(256), as in CCSDS 131.0-B.
    CcsdsDual,
}

impl SymbolBasis {
    /// Turns written symbols into elements. What is no symbol stays, for the code to refuse.
    pub fn to_elements(self, symbols: &mut [Element]) {
        self.convert(symbols, 1);
    }

    /// Turns elements into written symbols.
    pub fn to_symbols(self, elements: &mut [Element]) {
        self.convert(elements, 0);
    }

    fn convert(self, values: &mut [Element], table: usize) {
        if self == Self::CcsdsDual {
            let table = &CCSDS_DUAL[table];
            values
                .iter_mut()
                .for_each(|value| *value = *table.get(value.value() as usize).unwrap_or(value));
        }
    }
}
