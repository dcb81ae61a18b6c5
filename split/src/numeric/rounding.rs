//! Exact projectors, rounded to doubles.

use crate::centralizer::Scalar;
use crate::family::{Copies, Element, Family};
use crate::math::polynomial::Polynomials;
use crate::math::precise::{Evaluator, Fixed};

/// Serves all components of one family.
pub(crate) struct Rounding<'a> {
    family: &'a Family,
    evaluator: Evaluator<'a>,
}

impl<'a> Rounding<'a> {
    pub(crate) fn new(family: &'a Family) -> Self {
        let numbers = family.copies.iter().flat_map(|copies| copies.polynomial.iter().flatten());
        let heights =
            numbers.map(|number| number.numer().significant_bits().max(number.denom().significant_bits()));
        let elements = family.copies.iter().flat_map(|copies| &copies.numerators).map(Element::height);
        Self { family, evaluator: Evaluator::new(&family.field, heights.chain(elements).max().unwrap_or(0)) }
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
        let projectors = |copies: &Copies| -> Vec<Vec<Scalar>> {
            let numerators: Vec<Vec<Fixed>> =
                copies.numerators.iter().map(|element| evaluator.vector(&element.parts, unit)).collect();
            if let [only] = &numerators[..] {
                return vec![only.iter().map(|value| evaluator.to_complex(value)).collect()];
            }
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
        self.family.copies.iter().flat_map(projectors).collect()
    }
}
