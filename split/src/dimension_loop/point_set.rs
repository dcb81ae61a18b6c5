//! Finitely many central idempotents modulo a prime, in triangular form.

use irrproj_support::Monitor;

use super::NOT_SEMISIMPLE;
use crate::error::Result;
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
        let (others, _) = polynomials.divide(self.eliminant.clone(), &[self.field.negate(&root), 1]);
        let at_root = polynomials.evaluate(&others, &root);
        self.sum(&self.field.scaled(&self.field.invert(&at_root), &others))
    }

    /// The function λ → form·e_λ. `None` if the eliminant has a repeated root.
    ///
    /// It is Lagrange's formula again: e_λ = Σ_j q_j(λ)·moment_j/f′(λ), where f(x)/(x − λ) = Σ_j q_j(λ)·x^j.
    pub(super) fn function(&self, form: &[u64]) -> Option<Vec<u64>> {
        let (polynomials, f) = (Polynomials(&self.field), &self.eliminant);
        let values: Vec<u64> = self.moments.iter().map(|moment| self.field.dot(form, moment)).collect();
        let numerator: Vec<u64> = (1..f.len()).map(|power| self.field.dot(&f[power..], &values)).collect();
        let over_derivative = polynomials.invert_mod(&polynomials.derivative(f), f)?;
        Some(polynomials.multiply_mod(&numerator, &over_derivative, f))
    }

    /// The points at which `function` is zero. O(c·R) for each of them, with c points in all.
    pub(super) fn zeros_of(&self, function: &[u64], monitor: &Monitor) -> Result<Self> {
        let (polynomials, f) = (Polynomials(&self.field), &self.eliminant);
        let eliminant = polynomials.gcd(function, f);
        let (others, _) = polynomials.divide(f.clone(), &eliminant);
        let inverse = polynomials.invert_mod(&others, &eliminant).ok_or(NOT_SEMISIMPLE)?;
        // It starts as 1 on the zeros and 0 on the others.
        let mut power = polynomials.multiply_mod(&others, &inverse, f);
        let mut moments = Vec::new();
        for _ in 1..eliminant.len() {
            monitor.check()?;
            moments.push(self.sum(&power));
            power = polynomials.multiply_mod(&power, &polynomials.variable(), f);
        }
        Ok(Self { field: self.field, eliminant, moments })
    }
}
