//! Points that are a large part of a transform's, so that one transform does the work of a tree.

use std::collections::HashMap;

use super::ring::reversed;
use super::transform::Transform;
use super::{Poly, Ring};
use crate::kernel::{Kernel, Lane};

/// A transform this many times longer than the points is still cheaper than their tree.
const MAX_SPARSITY: usize = 16;

pub(super) struct Domain<K: Kernel> {
    size: usize,
    /// On the integers below `size`, where the ring's own transform has other points.
    own: Option<Transform<K>>,
    /// The place of each point among the transform's.
    pub(super) slots: Vec<u32>,
}

impl<K: Kernel> Domain<K> {
    pub(super) fn find(ring: &Ring<K>, points: &[K::Lane]) -> Option<Self> {
        let (field, kernel) = (ring.field(), ring.kernel());
        let least = points.len().next_power_of_two().max(Transform::<K>::LEAST_SIZE);
        let mut sizes = (0..)
            .map(|doublings| least << doublings)
            .take_while(|&size| size <= ring.max_transform().min(MAX_SPARSITY * least));
        let size = sizes.find(|&size| {
            points.iter().all(|&point| {
                if K::IS_BINARY {
                    (point.widen() as usize) < size
                } else {
                    field.pow(kernel.lower(point), size as u64) == 1
                }
            })
        })?;
        let integers = || Vec::from_iter((0..size.ilog2()).map(|bit| Lane::narrow(1 << bit)));
        let own = (K::IS_BINARY && size < field.order() as usize)
            .then(|| Transform::additive(kernel, &integers()));
        let mut domain = Self { size, own, slots: Vec::new() };
        let slots: HashMap<u32, u32> =
            domain.transform(ring).points().into_iter().map(Lane::widen).zip(0..).collect();
        domain.slots = points.iter().map(|point| slots[&point.widen()]).collect();
        Some(domain)
    }

    pub(super) fn transform<'a>(&'a self, ring: &'a Ring<K>) -> &'a Transform<K> {
        self.own.as_ref().unwrap_or_else(|| ring.transform(self.size))
    }

    pub(super) fn is_full(&self) -> bool {
        self.slots.len() == self.size
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn picked(&self, all: &[K::Lane]) -> Poly<K> {
        self.slots.iter().map(|&slot| all[slot as usize]).collect()
    }

    /// With zeros at the other points.
    pub(super) fn scattered(&self, values: &[K::Lane]) -> Poly<K> {
        let mut all = vec![Lane::ZERO; self.size];
        self.slots.iter().zip(values).for_each(|(&slot, &value)| all[slot as usize] = value);
        all
    }

    /// These are the terms of the series of the sum of weight / (x - point).
    pub(super) fn power_sums(&self, ring: &Ring<K>, weights: &[K::Lane], count: usize) -> Poly<K> {
        let (kernel, transform) = (ring.kernel(), self.transform(ring));
        let mut all = self.scattered(weights);
        if !K::IS_BINARY {
            // The butterflies backwards sum the powers of the inverses, which are the same powers.
            transform.gather(&mut all);
            return (0..count).map(|power| all[(self.size - power) & (self.size - 1)]).collect();
        }
        kernel.scale(&mut all, transform.modulus()[0].1);
        let mut dividend = vec![Lane::ZERO; count];
        dividend.extend(transform.inverse(all));
        transform.divide(&mut dividend);
        reversed(&dividend[self.size..])
    }
}
