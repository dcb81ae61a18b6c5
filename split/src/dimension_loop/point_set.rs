//! Finitely many central idempotents modulo a prime, in triangular form.

use crate::math::polynomial::Polynomials;
use crate::math::prime_field::PrimeField;
use crate::math::ring::{Field, Ring};

/// The idempotents e_λ, one for each root λ of a squarefree polynomial, in F_p or beyond.
///
/// Functions on the points are polynomials modulo the eliminant.
pub(crate) struct PointSet {
    pub(super) field: PrimeField,
    pub(super) eliminant: Vec<u64>,
    /// Σ λ^j·e_λ for j below the number of points.
    pub(super) moments: Vec<Vec<u64>>,
}

impl PointSet {
    pub(super) fn count(&self) -> usize {
        self.moments.len()
    }

    /// Σ function(λ)·e_λ.
    pub(super) fn sum(&self, function: &[u64]) -> Vec<u64> {
        self.field.combine(function, &self.moments)
    }

    /// The idempotent at a root in F_p, by Lagrange's formula.
    pub(super) fn point(&self, root: u64) -> Vec<u64> {
        let polynomials = Polynomials(&self.field);
        let others = polynomials.divide(self.eliminant.clone(), &[self.field.negate(&root), 1]).0;
        self.sum(&self.field.scaled(&self.field.invert(&polynomials.evaluate(&others, &root)), &others))
    }

    /// The function λ → form·e_λ. `None` if the eliminant has a repeated root.
    pub(super) fn function(&self, form: &[u64]) -> Option<Vec<u64>> {
        let (polynomials, f) = (Polynomials(&self.field), &self.eliminant);
        let values: Vec<u64> = self.moments.iter().map(|moment| self.field.dot(form, moment)).collect();
        let numerator: Vec<u64> = (1..f.len()).map(|power| self.field.dot(&f[power..], &values)).collect();
        Some(polynomials.multiply_mod(&numerator, &polynomials.invert_mod(&polynomials.derivative(f), f)?, f))
    }

    /// The points at which `function` is zero.
    pub(super) fn zeros_of(&self, function: &[u64]) -> Option<Self> {
        let (polynomials, f) = (Polynomials(&self.field), &self.eliminant);
        let eliminant = polynomials.gcd(function, f);
        let others = polynomials.divide(f.clone(), &eliminant).0;
        let indicator = polynomials.multiply_mod(&others, &polynomials.invert_mod(&others, &eliminant)?, f);
        let times_x = |power: &Vec<u64>| Some(polynomials.multiply_mod(power, &polynomials.variable(), f));
        let powers = std::iter::successors(Some(indicator), times_x).take(eliminant.len() - 1);
        Some(Self { field: self.field, moments: powers.map(|power| self.sum(&power)).collect(), eliminant })
    }
}
