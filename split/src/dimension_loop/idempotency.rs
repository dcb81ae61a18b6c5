//! The idempotency polynomials on a subring, with the trace equation solved.

use super::PointSet;
use crate::centralizer::{CentralizerRing, Modular};
use crate::math::echelon::{identity, kernel, span, transposed};
use crate::math::fglm;
use crate::math::groebner::{Basis, Quadrics};
use crate::math::prime_field::PrimeField;
use crate::math::ring::{Field, Ring};

/// X² = X for X = d·b_0 + Σ y_i·b_i, where tr b_0 = 1 and tr b_i = 0.
///
/// Unknowns and equations are taken symmetric or antisymmetric. Transposition then grades the system,
/// which halves every row of F4's matrices.
pub(super) struct Idempotency {
    field: PrimeField,
    directions: Vec<Vec<u64>>,
    /// `linear[j][e]` is the coefficient of y_j in coordinate e of X. Only as many coordinates are kept as
    /// the subring needs, since X² − X stays in it.
    linear: Vec<Vec<u64>>,
    /// For i ≤ j, `quadratic[j][i][e]` is that of y_i·y_j in X².
    quadratic: Vec<Vec<Vec<u64>>>,
    quadrics: Quadrics,
}

impl Idempotency {
    /// `None` if the trace vanishes on the subring.
    pub(super) fn new(ring: &CentralizerRing<'_>, field: PrimeField, subring: &[Vec<u64>]) -> Option<Self> {
        // Each pair of coefficients becomes its sum and its difference, times `factor`.
        let fold = |x: &[u64], factor: u64| -> Vec<u64> {
            let entry = |(r, &transpose): (usize, &usize)| match r.cmp(&transpose) {
                std::cmp::Ordering::Equal => x[r],
                std::cmp::Ordering::Less => field.multiply(&factor, &field.add(&x[r], &x[transpose])),
                std::cmp::Ordering::Greater => field.multiply(&factor, &field.subtract(&x[transpose], &x[r])),
            };
            ring.transposes.iter().enumerate().map(entry).collect()
        };
        let echelon = span(&field, subring.iter().map(|x| fold(x, 1)));
        let rows: Vec<Vec<u64>> =
            echelon.reduced_rows().iter().map(|row| fold(row, field.invert(&2))).collect();
        let trace = |x: &[u64]| field.dot(x, &ring.traces);
        let carrier = rows.iter().find(|row| trace(row) != 0)?;
        let mut directions = vec![field.scaled(&field.invert(&trace(carrier)), carrier)];
        directions.extend(kernel(&field, &rows, |x| vec![trace(x)]));
        let coordinates = |x: &Vec<u64>| -> Vec<u64> {
            let folded = fold(x, 1);
            echelon.pivots().iter().map(|&pivot| folded[pivot]).collect()
        };
        let modular = Modular::new(ring, field);
        let product = |i: usize, j: usize| {
            let both = [(i, j), (j, i)].map(|(i, j)| modular.multiply(&directions[i], &directions[j]));
            coordinates(&field.combine(&[1, u64::from(i != j)], &both))
        };
        Some(Self {
            field,
            linear: directions.iter().map(coordinates).collect(),
            quadratic: (0..directions.len()).map(|j| (0..=j).map(|i| product(i, j)).collect()).collect(),
            quadrics: Quadrics::new(field, directions.len() - 1),
            directions,
        })
    }

    /// There is one more than there are unknowns.
    pub(super) fn equations(&self) -> usize {
        self.directions.len()
    }

    /// The Gröbner basis at trace d; `None` if the system is inconsistent.
    pub(super) fn basis(&self, d: u64) -> Option<Basis> {
        let field = &self.field;
        self.quadrics.basis(self.equations(), |e, i, j| {
            let mixed = || field.subtract(&field.multiply(&d, &self.quadratic[j][0][e]), &self.linear[j][e]);
            match (i, j) {
                (0, 0) => field.multiply(&d, &mixed()),
                (0, _) => mixed(),
                _ => self.quadratic[j][i][e],
            }
        })
    }

    /// FGLM for the linear form `separator` of X, from the basis at trace d; `None` unless h = 0.
    /// Solutions on which the form agrees are added up, since the trace of a function's matrix on the
    /// quotient ring is its sum over all solutions.
    pub(super) fn points(&self, d: u64, basis: Basis, separator: &[u64]) -> Option<PointSet> {
        let (field, mut matrices) = (&self.field, basis.multiplication_matrices()?);
        let size = matrices.first().map_or(1, Vec::len);
        matrices.insert(0, identity(field, size).iter().map(|row| field.scaled(&d, row)).collect());
        let flat: Vec<Vec<u64>> = matrices.iter().map(|matrix| matrix.concat()).collect();
        let weights: Vec<u64> =
            self.directions.iter().map(|direction| field.dot(direction, separator)).collect();
        let separating: Vec<Vec<u64>> = field.combine(&weights, &flat).chunks(size).map(Vec::from).collect();
        let multiply =
            |matrix: &[u64]| matrix.chunks(size).flat_map(|row| field.combine(row, &separating)).collect();
        let fglm::Eliminant { polynomial, powers } =
            fglm::eliminant(field, identity(field, size).concat(), multiply);
        let duals: Vec<Vec<u64>> = matrices.iter().map(|matrix| transposed(matrix).concat()).collect();
        let moment = |power: &Vec<u64>| {
            field.combine(
                &duals.iter().map(|dual| field.dot(power, dual)).collect::<Vec<_>>(),
                &self.directions,
            )
        };
        Some(PointSet { field: *field, eliminant: polynomial, moments: powers.iter().map(moment).collect() })
    }
}
