//! Exact projectors and numbers, rounded to doubles.

use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::polynomial::Polynomials;
use irrproj_math::precise::{Evaluator, Fixed, SparseParts};

use crate::centralizer::Scalar;
use crate::family::{Copies, Element, Family};

/// Serves all components of one family.
pub(crate) struct Rounding<'a> {
    family: &'a Family,
    evaluator: Evaluator<'a>,
    /// Those of each of the family's `Copies`.
    numerators: Vec<Vec<SparseParts<'a>>>,
}

impl<'a> Rounding<'a> {
    pub(crate) fn new(family: &'a Family) -> Self {
        let numbers = family.copies.iter().flat_map(|copies| copies.polynomial.iter().flatten());
        let heights =
            numbers.map(|number| number.numer().significant_bits().max(number.denom().significant_bits()));
        let elements = family.copies.iter().flat_map(|copies| &copies.numerators).map(Element::height);
        let evaluator = Evaluator::new(&family.field, heights.chain(elements).max().unwrap_or(0));
        let sparse = |copies: &'a Copies| {
            copies.numerators.iter().map(|element| SparseParts::new(&element.parts)).collect()
        };
        Self { family, evaluator, numerators: family.copies.iter().map(sparse).collect() }
    }

    fn precise_roots(&self, copies: &Copies, unit: u64) -> Vec<Fixed> {
        self.evaluator.roots(&self.evaluator.polynomial(&copies.polynomial, unit), copies.imaginary)
    }

    /// The values of t for the component with this automorphism, in the order of the projectors.
    pub(crate) fn roots(&self, copies: &Copies, unit: u64) -> Vec<Scalar> {
        self.precise_roots(copies, unit).iter().map(|root| self.evaluator.to_complex(root)).collect()
    }

    /// The coefficients of each projector of the component with this automorphism.
    pub(crate) fn projectors(&self, unit: u64) -> Vec<Vec<Scalar>> {
        let evaluator = &self.evaluator;
        let projectors = |(copies, numerators): (&Copies, &Vec<SparseParts<'_>>)| -> Vec<Vec<Scalar>> {
            if let [only] = &numerators[..] {
                return vec![evaluator.rounded_conjugate(only, unit)];
            }
            let numerators: Vec<Vec<Fixed>> =
                numerators.iter().map(|parts| evaluator.conjugate(parts, unit)).collect();
            let derivative =
                evaluator.polynomial(&Polynomials(&self.family.field).derivative(&copies.polynomial), unit);
            let at_root = |t: &Fixed| {
                let slope = evaluator.evaluate(derivative.iter(), t);
                let coefficient = |r: usize| {
                    evaluator
                        .quotient(&evaluator.evaluate(numerators.iter().map(|values| &values[r]), t), &slope)
                };
                (0..numerators[0].len()).map(coefficient).collect()
            };
            self.precise_roots(copies, unit).iter().map(at_root).collect()
        };
        self.family.copies.iter().zip(&self.numerators).flat_map(projectors).collect()
    }
}

/// Evaluates polynomials in t over an abelian field, at one embedding and one root.
pub(crate) struct AtRoot<'a> {
    evaluator: Evaluator<'a>,
    unit: u64,
    t: Fixed,
}

/// The polynomial of t, and one of its roots.
#[derive(Clone, Copy)]
pub(crate) struct Root<'a> {
    pub(crate) polynomial: &'a [Number],
    pub(crate) imaginary: bool,
    /// Its position among the roots, which descend.
    pub(crate) position: usize,
}

impl<'a> AtRoot<'a> {
    /// For numbers of up to `height` bits, after the automorphism of `unit`.
    pub(crate) fn new(field: &'a AbelianField, unit: u64, root: Root<'_>, height: u32) -> Self {
        let evaluator =
            Evaluator::new(field, height.max(Element::from_coefficients(root.polynomial).height()));
        let t = evaluator
            .roots(&evaluator.polynomial(root.polynomial, unit), root.imaginary)
            .swap_remove(root.position);
        Self { evaluator, unit, t }
    }

    /// Σ tʲ·powers[j].
    pub(crate) fn values(&self, powers: &[Element]) -> Vec<Scalar> {
        self.precise_values(powers).iter().map(|value| self.evaluator.to_complex(value)).collect()
    }

    /// The same up to a positive factor, whatever its size.
    pub(crate) fn direction(&self, powers: &[Element]) -> Vec<Scalar> {
        Fixed::direction(&self.precise_values(powers))
    }

    fn precise_values(&self, powers: &[Element]) -> Vec<Fixed> {
        let powers: Vec<Vec<Fixed>> =
            powers.iter().map(|power| self.evaluator.vector(&power.parts, self.unit)).collect();
        let value = |r: usize| self.evaluator.evaluate(powers.iter().map(|power| &power[r]), &self.t);
        (0..powers[0].len()).map(value).collect()
    }
}
