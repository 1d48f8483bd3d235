//! A small family of subsets, one of which must lie inside any set of "hits".
//!
//! By pigeonhole, if h hits fall in G groups and h > G(c - 1), some group holds c of them. So it is
//! enough to try the c-subsets of each group, and any slack in that inequality lets positions stay
//! outside all groups. For 4 of 10 hits among 30 positions, that is 630 subsets and not 10,626.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SubsetFamily {
    /// The size c of each subset.
    pub(crate) size: usize,
    groups: usize,
    /// The positions that belong to some group.
    span: usize,
}

impl SubsetFamily {
    /// The smallest such family of `size`-subsets, for `hits` >= `size` of `positions`.
    pub(crate) fn new(positions: usize, hits: usize, size: usize) -> Self {
        let split = |groups: usize| Self {
            size,
            groups,
            span: positions - (hits - 1 - groups * (size - 1)),
        };
        match size {
            0 => Self { size, groups: 1, span: 0 },
            1 => split(1),
            _ => (2..=(hits - 1) / (size - 1)).map(split).fold(split(1), |best, next| {
                if next.leaves() < best.leaves() { next } else { best }
            }),
        }
    }

    pub(crate) fn groups(self) -> impl Iterator<Item = Range<usize>> {
        let boundary = move |group: usize| {
            group * (self.span / self.groups) + group.min(self.span % self.groups)
        };
        (0..self.groups).map(move |group| boundary(group)..boundary(group + 1))
    }

    pub(crate) fn group_length(self) -> usize {
        self.span / self.groups
    }

    /// The number of subsets.
    pub(crate) fn leaves(self) -> f64 {
        self.count(0)
    }

    /// The number of subsets and of their prefixes: the nodes of a depth-first walk.
    pub(crate) fn nodes(self) -> f64 {
        self.count(1)
    }

    fn count(self, extra: usize) -> f64 {
        let (length, longer) = (self.span / self.groups + extra, self.span % self.groups);
        let subsets = |length: usize| libm::exp(ln_binomial(length, self.size)).min(1e300);
        longer as f64 * subsets(length + 1) + (self.groups - longer) as f64 * subsets(length)
    }
}

pub(crate) fn ln_binomial(n: usize, k: usize) -> f64 {
    let ln_factorial = |x: usize| libm::lgamma(x as f64 + 1.0);
    n.checked_sub(k)
        .map_or(f64::NEG_INFINITY, |rest| ln_factorial(n) - ln_factorial(k) - ln_factorial(rest))
}
