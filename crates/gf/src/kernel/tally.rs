//! Finds the values that a short slice repeats, in one pass and with no clearing.

use super::{Lane, Scratch};

/// Values share a counter when their low bits agree, so the pass is a filter, checked exactly
/// only when it fires.
#[derive(Debug)]
pub struct Tally {
    /// Each pass counts upwards from `floor`, above everything that earlier passes left.
    counters: Scratch<u32>,
    floor: u32,
    suspects: Scratch<usize>,
}

impl Tally {
    /// For slices of at most `length` values below `order`.
    pub fn new(order: u32, length: usize) -> Self {
        let counters = (order as usize).min(64 * length.max(1)).next_power_of_two();
        Self { counters: Scratch::zeros(counters), floor: 0, suspects: Scratch::empty() }
    }

    /// Calls `visit` with the ascending indices of each value that occurs `least` times or more.
    /// The order of the calls depends on the kernel.
    #[inline]
    pub fn repeats<L: Lane>(&mut self, values: &[L], least: usize, visit: impl FnMut(&[usize])) {
        if self.floor > u32::MAX / 2 {
            self.counters.fill(0);
            self.floor = 0;
        }
        let floor = self.floor;
        let counters = &mut self.counters[..];
        let Some(mask) = counters.len().checked_sub(1) else { return };
        let mut highest = floor;
        for value in values {
            let counter = &mut counters[value.widen() as usize & mask];
            *counter = floor.max(*counter) + 1;
            highest = highest.max(*counter);
        }
        self.floor = highest;
        if (highest - floor) as usize >= least {
            self.confirm(values, floor + least as u32, least, visit);
        }
    }

    #[cold]
    fn confirm<L: Lane>(
        &mut self,
        values: &[L],
        mark: u32,
        least: usize,
        visit: impl FnMut(&[usize]),
    ) {
        let mask = self.counters.len() - 1;
        let is_suspect =
            |&index: &usize| self.counters[values[index].widen() as usize & mask] >= mark;
        self.suspects.clear();
        self.suspects.extend((0..values.len()).filter(is_suspect));
        self.suspects.sort_unstable_by_key(|&index| (values[index], index));
        let groups = self.suspects.chunk_by(|&a, &b| values[a] == values[b]);
        groups.filter(|group| group.len() >= least).for_each(visit);
    }
}
