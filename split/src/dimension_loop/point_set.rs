//! Finitely many central idempotents modulo a prime, in triangular form.

use std::sync::Arc;

use irrproj_math::matrix::Matrices;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::parallel;

/// The idempotents e_λ, one for each root λ of a squarefree polynomial, in F_p or beyond.
///
/// Functions on the points are polynomials modulo the eliminant.
pub(crate) struct PointSet {
    pub(super) field: PrimeField,
    pub(super) eliminant: Vec<u64>,
    whole: Arc<Whole>,
}

/// All points of which a set may be only a part. They are c in number.
struct Whole {
    eliminant: Vec<u64>,
    /// The function 1/f′ for that eliminant f.
    over_derivative: Vec<u64>,
    /// Σ λ^j·e_λ for j below c.
    moments: Vec<Vec<u64>>,
}

impl PointSet {
    /// `None` if the eliminant has a repeated root.
    pub(super) fn new(field: PrimeField, eliminant: Vec<u64>, moments: Vec<Vec<u64>>) -> Option<Self> {
        let polynomials = Polynomials(&field);
        let over_derivative = polynomials.invert_mod(&polynomials.derivative(&eliminant), &eliminant)?;
        Some(Self {
            field,
            eliminant: eliminant.clone(),
            whole: Arc::new(Whole { eliminant, over_derivative, moments }),
        })
    }

    pub(super) fn count(&self) -> usize {
        self.eliminant.len() - 1
    }

    /// Σ function(λ)·e_λ. O(c·R).
    pub(super) fn sum(&self, function: &[u64]) -> Vec<u64> {
        let polynomials = Polynomials(&self.field);
        let eliminant = &self.eliminant;
        // The other factor of f vanishes on the other points, and on these its inverse is own′/f′.
        let (others, _) = polynomials.divide(self.whole.eliminant.clone(), eliminant);
        let inverse = polynomials.multiply_mod(
            &polynomials.derivative(eliminant),
            &self.whole.over_derivative,
            eliminant,
        );
        let extended =
            polynomials.multiply(&others, &polynomials.multiply_mod(function, &inverse, eliminant));
        self.field.combine(&extended, &self.whole.moments)
    }

    /// The idempotents at roots in F_p, by Lagrange's formula. O(c·R) for each.
    pub(super) fn points(&self, roots: &[u64]) -> Vec<Vec<u64>> {
        let field = &self.field;
        let polynomials = Polynomials(&self.field);
        let indicator = |root: &u64| {
            let others = polynomials.divide_by_root(&self.whole.eliminant, root);
            field.scaled(&field.invert(&polynomials.evaluate(&others, root)), &others)
        };
        Matrices(field).large_product(&parallel::map_in_batches(roots, 16, indicator), &self.whole.moments)
    }

    /// The function λ → form·e_λ. O(c·R).
    ///
    /// It is Lagrange's formula again: e_λ = Σ_j q_j(λ)·moment_j/f′(λ), where f(x)/(x − λ) = Σ_j q_j(λ)·x^j.
    pub(super) fn function(&self, form: &[u64]) -> Vec<u64> {
        let Whole { eliminant: f, over_derivative, moments } = &*self.whole;
        let values = Matrices(&self.field).apply(moments, form);
        let numerator: Vec<u64> = (1..f.len()).map(|power| self.field.dot(&f[power..], &values)).collect();
        Polynomials(&self.field).multiply_mod(&numerator, over_derivative, &self.eliminant)
    }

    /// The points at which `function` is zero.
    pub(super) fn zeros_of(&self, function: &[u64]) -> Self {
        let eliminant = Polynomials(&self.field).gcd(function, &self.eliminant);
        Self { field: self.field, eliminant, whole: self.whole.clone() }
    }
}
