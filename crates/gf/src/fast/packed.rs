//! Products over a field that has no transform of its own. The base-p digits of the coefficients are
//! spaced out into integer polynomials (Kronecker), which are multiplied modulo up to three primes
//! that have transforms, and joined by the Chinese remainder theorem.

use super::Ring;
use super::ring::Sums;
use crate::kernel::{Kernel, KernelUser};
use crate::{Element, Field};

/// Each is 1 modulo 2^25 and above 2^30.
const PRIMES: [u64; 3] = [2_013_265_921, 1_811_939_329, 2_113_929_217];
const PRIME_BITS: u32 = 30;
const MAX_SLOTS: usize = 1 << 25;
/// No sum has more products.
const MAX_TERMS: u128 = 2;

type Multiply = Box<dyn Fn(&[Vec<u32>], Sums<'_>, usize) -> Vec<Vec<u32>> + Send + Sync>;

pub(super) struct Packed {
    field: Field,
    primes: Vec<(Field, Multiply)>,
}

/// The slots of one coefficient: room for the product of two, and a power of two.
fn spacing(field: &Field) -> usize {
    (2 * field.degree() as usize - 1).next_power_of_two()
}

/// The number of primes whose product is above every integer coefficient.
fn primes_needed(field: &Field, size: usize) -> usize {
    // An operand may be folded a few times.
    let terms = 4 * MAX_TERMS * size as u128 * u128::from(field.degree());
    (terms * u128::from(field.characteristic()).pow(2)).ilog2().div_euclid(PRIME_BITS) as usize + 1
}

impl Packed {
    pub(super) fn max_size(field: &Field) -> usize {
        (MAX_SLOTS / spacing(field)).min(1 << 22)
    }

    /// The lanes of prime transforms for each coefficient.
    pub(super) fn expansion(field: &Field, size: usize) -> usize {
        spacing(field) * primes_needed(field, size)
    }

    pub(super) fn new(field: &Field) -> Self {
        struct Builder(Field);

        impl KernelUser for Builder {
            type Output = Multiply;

            fn run<K: Kernel>(self, kernel: &K) -> Multiply {
                let (ring, p) = (Ring::new(&self.0, kernel), self.0.order());
                Box::new(move |operands, sums, size| {
                    let lift = |operand: &Vec<u32>| {
                        Vec::from_iter(operand.iter().map(|&digit| {
                            ring.kernel().lift(Element(if digit < p { digit } else { digit % p }))
                        }))
                    };
                    let operands = Vec::from_iter(operands.iter().map(lift));
                    let results = ring.by_transform(
                        &Vec::from_iter(operands.iter().map(Vec::as_slice)),
                        sums,
                        size,
                    );
                    results
                        .iter()
                        .map(|result| {
                            result.iter().map(|&lane| ring.kernel().lower(lane).0).collect()
                        })
                        .collect()
                })
            }
        }

        let prime = |&p: &u64| {
            let prime = Field::with_modulus(p, &[0, 1]).expect("it is a prime");
            (prime.clone(), prime.with_kernel(Builder(prime.clone())))
        };
        Self { field: field.clone(), primes: PRIMES.iter().map(prime).collect() }
    }

    /// The sums modulo x^`size` - 1.
    pub(super) fn sums(
        &self,
        operands: &[Vec<Element>],
        sums: Sums<'_>,
        size: usize,
    ) -> Vec<Vec<Element>> {
        let field = &self.field;
        let (p, degree, spacing) =
            (field.characteristic(), field.degree() as usize, spacing(field));
        let pack = |operand: &Vec<Element>| {
            let mut slots = vec![0; operand.len() * spacing];
            for (slots, mut rest) in
                slots.chunks_mut(spacing).zip(operand.iter().map(|element| element.0))
            {
                slots[..degree].iter_mut().for_each(|slot| (*slot, rest) = (rest % p, rest / p));
            }
            slots
        };
        let (packed, primes) =
            (Vec::from_iter(operands.iter().map(pack)), &self.primes[..primes_needed(field, size)]);
        let mut residues = Vec::from_iter(
            primes.iter().map(|(_, multiply)| multiply(&packed, sums, size * spacing)),
        );

        // Garner's algorithm turns the residues into digits of mixed radix.
        for (i, (prime, _)) in primes.iter().enumerate() {
            let reduced = |value: u32| {
                Element(if value < prime.order() { value } else { value - prime.order() })
            };
            let (earlier, own) = residues.split_at_mut(i);
            for (digits, (radix, _)) in earlier.iter().zip(primes) {
                let inverse = prime.inv(reduced(radix.order())).expect("the primes differ");
                for (own, &digit) in own[0].iter_mut().flatten().zip(digits.iter().flatten()) {
                    *own = prime.mul(prime.sub(Element(*own), reduced(digit)), inverse).0;
                }
            }
        }
        let p = u64::from(p);
        // x^m, which the upper digits of a product are multiplied by.
        let overflow =
            if degree > 1 { field.pow(Element(p as u32), degree as u64) } else { Element::ZERO };
        let coefficient = |sum: usize, at: usize| {
            let digit = |slot: usize| {
                residues.iter().zip(PRIMES).rev().fold(0, |high, (digits, radix)| {
                    (high * radix + u64::from(digits[sum][at * spacing + slot])) % p
                })
            };
            let element = |slots: std::ops::Range<usize>| {
                Element(slots.rev().fold(0, |high, slot| high * p + digit(slot)) as u32)
            };
            field.add(element(0..degree), field.mul(overflow, element(degree..2 * degree - 1)))
        };
        (0..sums.len()).map(|sum| (0..size).map(|at| coefficient(sum, at)).collect()).collect()
    }
}
