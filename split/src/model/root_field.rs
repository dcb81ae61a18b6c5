//! The field K(t) of a projector, where K is abelian, and vectors over it.
//!
//! Without an adjoined root the polynomial of t is t itself, and K(t) is K.

use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::polynomial::Polynomials;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use irrproj_math::solve;
use irrproj_support::{Monitor, parallel};
use rug::{Integer, Rational};

use crate::family::{Copies, Element};

/// The coefficients of 1, t, t², …, as many as the degree of t.
pub(crate) type Algebraic = Vec<Number>;

#[derive(Clone, Copy)]
pub(crate) struct RootField<'a> {
    pub(crate) base: &'a AbelianField,
    /// Monic and irreducible, by ascending power.
    pub(crate) polynomial: &'a [Number],
    /// Whether complex conjugation sends t to −t. Otherwise it fixes t.
    pub(crate) imaginary: bool,
}

/// Σ tʲ·powers[j].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Vector {
    pub(crate) powers: Vec<Element>,
}

impl Vector {
    pub(crate) fn len(&self) -> usize {
        self.powers[0].parts[0].len()
    }

    pub(crate) fn entry(&self, index: usize) -> Algebraic {
        self.powers.iter().map(|power| power.coefficient(index)).collect()
    }

    /// There must be at least one entry.
    pub(crate) fn from_entries(entries: &[Algebraic]) -> Self {
        let power = |j: usize| {
            Element::from_coefficients(&entries.iter().map(|entry| entry[j].clone()).collect::<Vec<_>>())
        };
        Self { powers: (0..entries[0].len()).map(power).collect() }
    }

    /// Applies a linear map with rational entries.
    pub(crate) fn map(&self, linear: impl Fn(&RationalVector) -> RationalVector) -> Self {
        Self { powers: self.powers.iter().map(|power| power.map(&linear)).collect() }
    }

    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        self.map(|part| part.select(indices))
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Self {
        self.map(|part| RationalVector::combine([(factor.clone(), part)]))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.parts().all(RationalVector::is_zero)
    }

    pub(crate) fn denominator(&self) -> Integer {
        self.parts().fold(1.into(), |lcm: Integer, part| lcm.lcm(part.denominator()))
    }

    /// The largest fraction of which all coordinates are whole multiples.
    pub(crate) fn content(&self) -> Rational {
        let numerators = self.parts().flat_map(RationalVector::numerators);
        (numerators.fold(Integer::new(), Integer::gcd), self.denominator()).into()
    }

    fn parts(&self) -> impl Iterator<Item = &RationalVector> {
        self.powers.iter().flat_map(|power| &power.parts)
    }
}

impl<'a> RootField<'a> {
    pub(crate) fn of(base: &'a AbelianField, copies: &'a Copies) -> Self {
        Self { base, polynomial: &copies.polynomial, imaginary: copies.imaginary }
    }

    /// The degree of t over K.
    pub(crate) fn degree(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// The value of a polynomial at t.
    pub(crate) fn evaluate(&self, polynomial: Vec<Number>) -> Algebraic {
        let (_, mut remainder) = Polynomials(self.base).divide(polynomial, self.polynomial);
        remainder.resize(self.degree(), self.base.integer(0));
        remainder
    }

    pub(crate) fn power_of_t(&self, exponent: usize) -> Algebraic {
        self.evaluate(self.base.unit_vector(exponent + 1, exponent))
    }

    pub(crate) fn rational(&self, value: Rational) -> Algebraic {
        self.evaluate(vec![self.base.rational(value)])
    }

    pub(crate) fn as_rational<'n>(&self, number: &'n Algebraic) -> Option<&'n Rational> {
        self.base.as_rational(&number[0]).filter(|_| number[1..].iter().all(|c| self.base.is_zero(c)))
    }

    /// `None` for 0, and for an inverse of more than 75,000 digits.
    pub(crate) fn invert(&self, number: &Algebraic) -> Option<Algebraic> {
        if let Some(value) = self.as_rational(number) {
            return (*value != 0).then(|| self.rational(value.clone().recip()));
        }
        let [row, one] = [number.clone(), self.integer(1)].map(|entry| Vector::from_entries(&[entry]));
        Some(self.solve(&[row], &[one], &Monitor::default())?[0].entry(0))
    }

    /// A vector over K as one over K(t).
    pub(crate) fn constant(&self, element: &Element) -> Vector {
        let mut powers = vec![element.clone()];
        powers.resize(self.degree(), Element::combine(self.base, [(self.base.integer(0), element)]));
        Vector { powers }
    }

    /// Σ factor·element over the terms, of which there is at least one.
    pub(crate) fn extend<'e>(&self, terms: impl IntoIterator<Item = (Algebraic, &'e Element)>) -> Vector {
        let terms: Vec<(Algebraic, &Element)> = terms.into_iter().collect();
        let power = |j: usize| {
            Element::combine(self.base, terms.iter().map(|(factor, element)| (factor[j].clone(), *element)))
        };
        Vector { powers: (0..self.degree()).map(power).collect() }
    }

    /// Σ factor·vector over the terms, of which there is at least one.
    pub(crate) fn combine_vectors<'v>(
        &self,
        terms: impl IntoIterator<Item = (Algebraic, &'v Vector)>,
    ) -> Vector {
        self.extend(terms.into_iter().flat_map(|(factor, vector)| {
            let powers = vector.powers.iter().enumerate();
            powers.map(move |(j, power)| (self.multiply(&factor, &self.power_of_t(j)), power))
        }))
    }

    /// The complex conjugate of one number.
    pub(crate) fn conjugate(&self, number: &Algebraic) -> Algebraic {
        self.complex_conjugate(&Vector::from_entries(std::slice::from_ref(number))).entry(0)
    }

    pub(crate) fn complex_conjugate(&self, vector: &Vector) -> Vector {
        let conjugate = |(j, power): (usize, &Element)| {
            let conjugate = power.conjugate(self.base, self.base.minus_one());
            if self.imaginary && j % 2 == 1 {
                Element::combine(self.base, [(self.base.integer(-1), &conjugate)])
            } else {
                conjugate
            }
        };
        Vector { powers: vector.powers.iter().enumerate().map(conjugate).collect() }
    }

    /// The coordinates of each target in the independent `rows`, checked exactly. `None` if a target is
    /// outside their span, if a coordinate has more than 75,000 digits, or if it is cancelled.
    pub(crate) fn solve(
        &self,
        rows: &[Vector],
        targets: &[Vector],
        monitor: &Monitor,
    ) -> Option<Vec<Vector>> {
        // Over K the multiples tʲ·row are the rows, and a vector's powers are laid end to end.
        let flattened = |vector: &Vector| -> Vec<RationalVector> {
            let part = |i: usize| RationalVector::concat(vector.powers.iter().map(|power| &power.parts[i]));
            (0..self.base.degree()).map(part).collect()
        };
        let multiples = (0..self.degree())
            .flat_map(|j| rows.iter().map(move |row| self.combine_vectors([(self.power_of_t(j), row)])));
        let flat_rows: Vec<_> = multiples.map(|row| flattened(&row)).collect();
        let flat_targets: Vec<_> = targets.iter().map(flattened).collect();
        let checked = |(parts, target): (Vec<RationalVector>, &Vector)| {
            monitor.check().ok()?;
            let power = |j: usize| {
                let indices: Vec<usize> = (j * rows.len()..(j + 1) * rows.len()).collect();
                Element { parts: parts.iter().map(|part| part.select(&indices)).collect() }
            };
            let coordinates = Vector { powers: (0..self.degree()).map(power).collect() };
            let terms = rows.iter().enumerate().map(|(l, row)| (coordinates.entry(l), row));
            (self.combine_vectors(terms) == *target).then_some(coordinates)
        };
        let guesses = solve::coordinates(self.base, &flat_rows, &flat_targets, monitor)?;
        parallel::map(guesses.into_iter().zip(targets), checked).into_iter().collect()
    }
}

impl Ring for RootField<'_> {
    type Element = Algebraic;

    fn integer(&self, value: i64) -> Algebraic {
        self.rational(value.into())
    }

    fn add(&self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        a.iter().zip(b).map(|(a, b)| self.base.add(a, b)).collect()
    }

    fn negate(&self, a: &Algebraic) -> Algebraic {
        a.iter().map(|a| self.base.negate(a)).collect()
    }

    fn multiply(&self, a: &Algebraic, b: &Algebraic) -> Algebraic {
        self.evaluate(Polynomials(self.base).multiply(a, b))
    }

    fn is_zero(&self, a: &Algebraic) -> bool {
        a.iter().all(|a| self.base.is_zero(a))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planted_coordinates_and_inverses_return() {
        // t³ = 2 over Q(ζ₇).
        let base = AbelianField::fixed_by(7, &[]);
        let polynomial = [-2, 0, 0, 1].map(|c| base.integer(c));
        let field = RootField { base: &base, polynomial: &polynomial, imaginary: false };
        let mut random = fastrand::Rng::with_seed(1);
        let mut vector = |length: usize| {
            let mut number = || (0..6).map(|_| (random.i32(-9..10), 4).into()).collect();
            Vector::from_entries(&(0..length).map(|_| vec![number(), number(), number()]).collect::<Vec<_>>())
        };
        let (rows, planted, foreign) = ([vector(3), vector(3)], vector(2), vector(3));
        let target = field.combine_vectors((0..2).map(|l| (planted.entry(l), &rows[l])));
        assert_eq!(field.solve(&rows, &[target], &Monitor::default()), Some(vec![planted.clone()]));
        assert_eq!(field.solve(&rows, &[foreign], &Monitor::default()), None);
        let inverse = field.invert(&planted.entry(0)).unwrap();
        assert_eq!(field.multiply(&inverse, &planted.entry(0)), field.integer(1));
        assert_eq!(field.invert(&field.integer(0)), None);
    }
}
