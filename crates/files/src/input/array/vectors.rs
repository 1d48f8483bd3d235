//! The vectors that lie along one axis of an array, with the last of the other indices changing
//! fastest. If they lie one after another in an .npy file, they are read one at a time.

use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use num_complex::Complex64;

use super::entries::{append, check_found};
use super::npy::check_end;
use super::{Array, Plane};
use crate::input::cell::Entry;
use crate::input::{Cell, Expected, Options, Parts, Place, Row};

pub(in crate::input) struct Vectors<C> {
    array: Array,
    cell: C,
    length: usize,
    axis: usize,
    /// The axes that number the vectors.
    outer: Vec<usize>,
    /// Where the parts of a complex value lie in a real array.
    split: Option<Split>,
    numbers: Range<usize>,
}

#[derive(Clone, Copy)]
struct Split {
    /// From one value to the next, in indices along the vectors' axis.
    step: usize,
    /// From a value's place to its real and its imaginary part, in entries.
    offsets: [usize; 2],
}

impl<C: Cell> Vectors<C> {
    pub(in crate::input) fn new(
        mut array: Array,
        options: &Options,
        expected: Expected<C>,
    ) -> Result<Self> {
        let (parts_axis, parts) = array.parts(options)?;
        let per_value = 1 + usize::from(parts.is_some());
        let needed = expected.length.map(|length| length.saturating_mul(per_value));
        let is_plain_real =
            C::PAIR.is_some() && array.is_real() && parts_axis.is_none() && parts.is_none();
        let shape = array.shape.clone();
        ensure!(
            !(is_plain_real && options.axis.is_none() && matches!(shape[..], [_, _, .., 2])),
            "the last axis of this real array of shape {shape:?} may hold re, im pairs; give \
             --parts-axis -1 if it does, or --axis to read real vectors"
        );
        let axis = array.vector_axis::<C>(options, needed, parts_axis)?;
        let length = array.shape[axis] / per_value;
        ensure!(
            length > 0 && length * per_value == array.shape[axis],
            "axis {axis} of shape {shape:?} does not hold whole {}",
            C::PLURAL
        );
        if expected.length.is_none() {
            let assumption = format_args!("{length} from axis {axis} of shape {shape:?}");
            options.note_length(assumption, "--n or --axis says otherwise");
        }
        if is_plain_real {
            let assumption =
                format_args!("reading the real array of shape {shape:?} as real vectors");
            let flags = parts_flags(&array.shape, axis);
            options.note_assumption(
                assumption,
                &format!("if it holds real and imaginary parts, give {flags}"),
            );
        }

        let strides = &array.values.strides;
        let split = |step: usize, gap: usize| Split { step, offsets: options.real_first([0, gap]) };
        let split = parts_axis.map(|parts_axis| split(1, strides[parts_axis])).or_else(|| {
            parts
                .map(|parts| parts.steps(length))
                .map(|(step, gap)| split(step, gap * strides[axis]))
        });
        let outer = Vec::from_iter(
            (0..array.shape.len()).filter(|&other| other != axis && Some(other) != parts_axis),
        );
        let numbers = 0..outer.iter().map(|&axis| array.shape[axis]).product();
        let mut vectors = Self { array, cell: expected.cell, length, axis, outer, split, numbers };
        if !vectors.lie_in_turn()
            && let Some(mut reader) = vectors.array.unread.take()
        {
            vectors.array.fill(&mut reader)?;
        }
        Ok(vectors)
    }

    pub(in crate::input) fn length(&self) -> usize {
        self.length
    }

    pub(in crate::input) fn outer_shape(&self) -> Vec<usize> {
        self.outer.iter().map(|&axis| self.array.shape[axis]).collect()
    }

    fn entries_each(&self) -> usize {
        self.length * (1 + usize::from(self.split.is_some()))
    }

    fn lie_in_turn(&self) -> bool {
        let (shape, strides) = (&self.array.shape, &self.array.values.strides);
        let mut long_axes = self.outer.iter().rev().filter(|&&axis| shape[axis] > 1);
        let next =
            |stride: usize, &axis: &usize| (strides[axis] == stride).then(|| stride * shape[axis]);
        long_axes.try_fold(self.entries_each(), next).is_some()
    }

    /// The place of the first entry of a vector.
    fn start(&self, plane: &Plane, number: usize) -> usize {
        let step = |(start, rest): (usize, usize), &axis: &usize| {
            let length = self.array.shape[axis];
            (start + rest % length * plane.strides[axis], rest / length)
        };
        if self.array.unread.is_some() {
            0
        } else {
            self.outer.iter().rev().fold((0, number), step).0
        }
    }

    pub(in crate::input) fn next_row(&mut self) -> Result<Option<Row<C::Value>>> {
        let (number, size) =
            (self.numbers.next(), self.entries_each() * self.array.values.entries.entry.size);
        if let Some(reader) = &mut self.array.unread {
            let Some(number) = number else { return check_end(reader).map(|()| None) };
            let bytes = &mut self.array.values.entries.bytes;
            bytes.clear();
            let found = append(reader, bytes, size)?;
            if found < size {
                check_found(self.numbers.end * size, number * size + found)?;
            }
        }
        Ok(number.map(|number| {
            let mut values = Vec::with_capacity(self.length);
            let outcome = self.convert(number, &mut values);
            let outcome =
                outcome.with_context(|| format!("vector {number}, position {}", values.len()));
            Row { place: Place::Vector(number), values: outcome.map(|()| values) }
        }))
    }

    fn convert(&self, number: usize, values: &mut Vec<C::Value>) -> Result<()> {
        let Split { step, offsets } = self.split.unwrap_or(Split { step: 1, offsets: [0; 2] });
        let places = |plane: &Plane, offset: usize| {
            let (start, stride) =
                (self.start(plane, number) + offset, step * plane.strides[self.axis]);
            (0..self.length).map(move |position| start + position * stride)
        };
        let real = &self.array.values;
        let Some(imaginary) = self.array.imaginary_parts.as_ref().or(self.split.and(Some(real)))
        else {
            let start = self.start(real, number);
            let is_done = real.strides[self.axis] == 1
                && real.entries.copy_run(start..start + self.length, &self.cell, values);
            return if is_done {
                Ok(())
            } else {
                real.entries.convert(places(real, 0), &self.cell, values)
            };
        };
        for (re, im) in places(real, offsets[0]).zip(places(imaginary, offsets[1])) {
            let ((re, precision), (im, _)) =
                (real.entries.number(re), imaginary.entries.number(im));
            values.push(self.cell.convert(Entry::Float(Complex64::new(re.re, im.re), precision))?);
        }
        Ok(())
    }
}

/// The flags that would read a real array of this shape as a complex one.
fn parts_flags(shape: &[usize], axis: usize) -> String {
    let doubled = (0..shape.len()).find(|&other| shape[other] == 2 * shape[axis]);
    match ((0..shape.len()).find(|&other| other != axis && shape[other] == 2), doubled) {
        (Some(other), _) => format!("--parts-axis {other}"),
        (_, Some(other)) => format!("--parts pairs or --parts halves, for axis {other}"),
        _ => "--parts, --parts-axis or --variable RE,IM".into(),
    }
}

impl Array {
    fn given_axis(&self, given: isize) -> Result<usize> {
        let axis = if given < 0 {
            self.shape.len().checked_add_signed(given)
        } else {
            Some(given as usize)
        };
        axis.filter(|&axis| axis < self.shape.len())
            .with_context(|| format!("there is no axis {given} in shape {:?}", self.shape))
    }

    /// The axis that holds the two parts, or else how the vectors' own axis does.
    fn parts(&self, options: &Options) -> Result<(Option<usize>, Option<Parts>)> {
        let is_pair = self.imaginary_parts.is_some()
            && options.variable.as_ref().is_some_and(|names| names.contains(','));
        let parts = if is_pair { options.parts } else { options.given_parts() };
        ensure!(
            self.is_real() || (parts.is_none() && options.parts_axis.is_none()),
            "the array is complex already, so --parts, --parts-axis and --imaginary-first do not apply"
        );
        let Some(given) = options.parts_axis else { return Ok((None, parts)) };
        let axis = self.given_axis(given)?;
        ensure!(
            self.shape[axis] == 2,
            "axis {given} of shape {:?} does not have length 2",
            self.shape
        );
        Ok((Some(axis), None))
    }

    /// The axis of the `needed` length, or else the last that is longer than 1. A list of single
    /// values gets a new one.
    fn vector_axis<C: Cell>(
        &mut self,
        options: &Options,
        needed: Option<usize>,
        parts_axis: Option<usize>,
    ) -> Result<usize> {
        let (shape, plural) = (self.shape.clone(), C::PLURAL);
        let free = (0..shape.len()).filter(|&axis| Some(axis) != parts_axis);
        let mut long = free.clone().filter(|&axis| shape[axis] != 1);
        if let Some(given) = options.axis {
            let axis = self.given_axis(given)?;
            ensure!(Some(axis) != parts_axis, "--axis and --parts-axis are both axis {axis}");
            let length = needed.unwrap_or(shape[axis]);
            ensure!(
                shape[axis] == length,
                "axis {given} of shape {shape:?} does not have length {length}"
            );
            return Ok(axis);
        }
        let Some(length) = needed else {
            return long
                .next_back()
                .with_context(|| format!("an array of shape {shape:?} does not tell n; give --n"));
        };
        if length == 1 && (C::IS_SCALAR || long.count() <= 1) {
            self.shape.push(1);
            self.imaginary_parts
                .iter_mut()
                .chain([&mut self.values])
                .for_each(|plane| plane.strides.push(1));
            return Ok(shape.len());
        }
        let mut fitting = Vec::from_iter(free.filter(|&axis| shape[axis] == length));
        if self.is_stacked && fitting.len() > 1 {
            fitting.retain(|&axis| axis != 0);
        }
        match fitting[..] {
            [] if C::PAIR.is_some()
                && self.is_real()
                && shape.contains(&length.saturating_mul(2)) =>
            {
                bail!(
                    "expected {length} {plural} along one axis, but the real array has shape {shape:?}; if it \
                 holds real and imaginary parts, give --parts pairs or --parts halves"
                )
            }
            [] => bail!(
                "expected {length} {plural} along one axis, but the array has shape {shape:?}"
            ),
            [axis] => Ok(axis),
            [_, rows] if shape.len() == 2 => {
                let assumption = format_args!("the array is {length} x {length}: reading its rows");
                options.note_assumption(assumption, "--axis 0 reads its columns");
                Ok(rows)
            }
            ref axes => bail!(
                "axes {axes:?} of shape {shape:?} all have length {length}; choose with --axis"
            ),
        }
    }
}
