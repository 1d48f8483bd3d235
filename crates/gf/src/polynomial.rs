//! Dense polynomials over a field, with schoolbook algorithms.

use crate::{Element, Error, Field};

/// A polynomial over a [`Field`]. Sums cost O(n); products, divisions and gcds cost O(n^2).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    field: Field,
    /// Constant term first, with no trailing zero.
    coefficients: Vec<Element>,
}

impl Polynomial {
    /// The polynomial with these coefficients, constant term first.
    ///
    /// # Errors
    ///
    /// A coefficient is not in `field`.
    pub fn new(field: &Field, coefficients: &[Element]) -> Result<Self, Error> {
        field.check(coefficients)?;
        Ok(Self::trimmed(field, coefficients.to_vec()))
    }

    /// The product of x - root over `roots`, in O(n^2).
    ///
    /// # Errors
    ///
    /// A root is not in `field`.
    pub fn from_roots(field: &Field, roots: &[Element]) -> Result<Self, Error> {
        field.check(roots)?;
        let one = Self::trimmed(field, vec![Element::ONE]);
        Ok(roots.iter().fold(one, |product, &root| product.times(&product.linear(root))))
    }

    /// The polynomial of least degree that takes `values` at `points`, in O(n^2).
    ///
    /// # Errors
    ///
    /// The lengths differ, a point is repeated, or an element is not in `field`.
    pub fn interpolate(
        field: &Field,
        points: &[Element],
        values: &[Element],
    ) -> Result<Self, Error> {
        if points.len() != values.len() {
            return Err(Error::WrongLength { points: points.len(), values: values.len() });
        }
        field.check(points)?;
        field.check(values)?;
        let mut result = Self::trimmed(field, Vec::new());
        let mut vanishing = Self::trimmed(field, vec![Element::ONE]);
        for (&point, &value) in points.iter().zip(values) {
            let weight = field
                .div(field.sub(value, result.at(point)), vanishing.at(point))
                .map_err(|_| Error::RepeatedPoint { point: point.0 })?;
            result = result.plus_scaled(weight, &vanishing);
            vanishing = vanishing.times(&vanishing.linear(point));
        }
        Ok(result)
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The coefficients, from the constant term to the leading one. Zero has none.
    pub fn coefficients(&self) -> &[Element] {
        &self.coefficients
    }

    /// The degree, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.coefficients.len().checked_sub(1)
    }

    /// The value at `point`, in O(n).
    ///
    /// # Errors
    ///
    /// `point` is not in the field.
    pub fn evaluate(&self, point: Element) -> Result<Element, Error> {
        self.field.check(&[point])?;
        Ok(self.at(point))
    }

    /// The sum.
    ///
    /// # Errors
    ///
    /// The fields differ.
    pub fn add(&self, other: &Self) -> Result<Self, Error> {
        Ok(self.plus_scaled(Element::ONE, self.same_field(other)?))
    }

    /// The difference.
    ///
    /// # Errors
    ///
    /// The fields differ.
    pub fn sub(&self, other: &Self) -> Result<Self, Error> {
        Ok(self.plus_scaled(self.field.neg(Element::ONE), self.same_field(other)?))
    }

    /// The product.
    ///
    /// # Errors
    ///
    /// The fields differ.
    pub fn mul(&self, other: &Self) -> Result<Self, Error> {
        Ok(self.times(self.same_field(other)?))
    }

    /// The quotient and the remainder.
    ///
    /// # Errors
    ///
    /// The fields differ, or `divisor` is zero.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self), Error> {
        let field = &self.field;
        let degree = self.same_field(divisor)?.degree().ok_or(Error::DivisionByZero)?;
        let leading_inverse = field.inv(divisor.coefficients[degree])?;
        let mut remainder = self.coefficients.clone();
        let mut quotient = vec![Element::ZERO; remainder.len().saturating_sub(degree)];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            *term = field.mul(remainder[shift + degree], leading_inverse);
            add_scaled(field, &mut remainder[shift..], field.neg(*term), &divisor.coefficients);
        }
        Ok((Self::trimmed(field, quotient), Self::trimmed(field, remainder)))
    }

    /// `(g, a, b)` with g = a `self` + b `other` the monic gcd, or zero if both are zero.
    ///
    /// # Errors
    ///
    /// The fields differ.
    pub fn extended_gcd(&self, other: &Self) -> Result<(Self, Self, Self), Error> {
        let zero = Self::trimmed(&self.field, Vec::new());
        let one = Self::trimmed(&self.field, vec![Element::ONE]);
        let mut current = [self.clone(), one.clone(), zero.clone()];
        let mut next = [self.same_field(other)?.clone(), zero.clone(), one];
        while next[0].degree().is_some() {
            let (quotient, _) = current[0].div_rem(&next[0])?;
            for (current, next) in current.iter_mut().zip(&next) {
                *current = current.sub(&quotient.times(next))?;
            }
            std::mem::swap(&mut current, &mut next);
        }
        let scale = self.field.inv(*current[0].coefficients.last().unwrap_or(&Element::ONE))?;
        Ok(current.map(|part| zero.plus_scaled(scale, &part)).into())
    }

    /// The formal derivative, in O(n).
    #[must_use]
    pub fn derivative(&self) -> Self {
        self.hasse_derivative(1)
    }

    /// The coefficient of z^`order` in f(x + z), which stays informative in small characteristic.
    /// Costs O(n `order`).
    #[must_use]
    pub fn hasse_derivative(&self, order: usize) -> Self {
        let field = &self.field;
        let terms = self.coefficients.get(order..).unwrap_or_default();
        // Repeated prefix sums of ones give C(i + order, order), with no division.
        let mut binomials = vec![Element::ONE; terms.len()];
        for _ in 0..order.min(self.coefficients.len()) {
            (1..terms.len()).for_each(|i| binomials[i] = field.add(binomials[i], binomials[i - 1]));
        }
        Self::trimmed(field, terms.iter().zip(binomials).map(|(&a, b)| field.mul(a, b)).collect())
    }

    pub(crate) fn trimmed(field: &Field, mut coefficients: Vec<Element>) -> Self {
        while coefficients.last() == Some(&Element::ZERO) {
            coefficients.pop();
        }
        Self { field: field.clone(), coefficients }
    }

    /// x - `root`, over the same field.
    pub(crate) fn linear(&self, root: Element) -> Self {
        Self::trimmed(&self.field, vec![self.field.neg(root), Element::ONE])
    }

    pub(crate) fn at(&self, point: Element) -> Element {
        let horner = |value, &term| self.field.add(self.field.mul(value, point), term);
        self.coefficients.iter().rev().fold(Element::ZERO, horner)
    }

    fn plus_scaled(&self, weight: Element, other: &Self) -> Self {
        let mut sum = self.coefficients.clone();
        sum.resize(sum.len().max(other.coefficients.len()), Element::ZERO);
        add_scaled(&self.field, &mut sum, weight, &other.coefficients);
        Self::trimmed(&self.field, sum)
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = vec![Element::ZERO; self.coefficients.len() + other.coefficients.len()];
        for (shift, &term) in other.coefficients.iter().enumerate() {
            add_scaled(&self.field, &mut product[shift..], term, &self.coefficients);
        }
        Self::trimmed(&self.field, product)
    }

    fn same_field<'a>(&self, other: &'a Self) -> Result<&'a Self, Error> {
        if self.field == other.field {
            return Ok(other);
        }
        let (left, right) = (format!("{:?}", self.field), format!("{:?}", other.field));
        Err(Error::DifferentFields { left, right })
    }
}

fn add_scaled(field: &Field, y: &mut [Element], a: Element, x: &[Element]) {
    y.iter_mut().zip(x).for_each(|(y, &x)| *y = field.add(*y, field.mul(a, x)));
}
