//! The idempotency polynomials on a subring, with the trace equation solved.

use std::cmp::Ordering;

use irrproj_math::echelon::{identity, kernel, span, transposed};
use irrproj_math::fglm;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_plain::{Basis, Quadrics};
use irrproj_support::{Cancelled, Monitor};

use super::PointSet;
use crate::centralizer::{CentralizerRing, Modular};

/// X² = X for X = d·b_0 + Σ y_i·b_i, where tr b_0 = 1 and tr b_i = 0.
///
/// Unknowns and equations are taken symmetric or antisymmetric. Transposition then grades the system,
/// which halves every row of F4's matrices.
pub(super) struct Idempotency {
    field: PrimeField,
    /// The elements b_0, b_1, ….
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
        let graded = span(&field, subring.iter().map(|x| fold(ring, &field, x)));
        let half = field.invert(&2);
        let rows: Vec<Vec<u64>> =
            graded.reduced_rows().iter().map(|row| fold_and_scale(ring, &field, row, half)).collect();
        let directions = directions(ring, &field, &rows)?;
        let coordinates = |x: &Vec<u64>| -> Vec<u64> {
            let folded = fold(ring, &field, x);
            graded.pivots().iter().map(|&pivot| folded[pivot]).collect()
        };
        let modular = Modular::new(ring, field);
        let product = |i: usize, j: usize| coordinates(&term_of_square(&modular, &directions, i, j));
        Some(Self {
            field,
            linear: directions.iter().map(coordinates).collect(),
            quadratic: (0..directions.len()).map(|j| (0..=j).map(|i| product(i, j)).collect()).collect(),
            quadrics: Quadrics::new(field, directions.len() - 1),
            directions,
        })
    }

    /// One for each dimension of the subring.
    pub(super) fn equations(&self) -> usize {
        self.directions.len()
    }

    /// The trace equation has taken one.
    pub(super) fn unknowns(&self) -> usize {
        self.directions.len() - 1
    }

    /// The Gröbner basis at trace d; `None` if the system is inconsistent.
    pub(super) fn basis(&self, d: u64, monitor: &Monitor) -> Result<Option<Basis>, Cancelled> {
        let field = &self.field;
        let coefficient = |e: usize, i: usize, j: usize| {
            let mixed = || field.subtract(&field.multiply(&d, &self.quadratic[j][0][e]), &self.linear[j][e]);
            match (i, j) {
                (0, 0) => field.multiply(&d, &mixed()),
                (0, _) => mixed(),
                _ => self.quadratic[j][i][e],
            }
        };
        self.quadrics.basis(self.equations(), coefficient, monitor)
    }

    /// FGLM for the linear form `separator` of X, from the basis at trace d; `None` unless h = 0.
    /// Solutions on which the form agrees are added up, since the trace of a function's matrix on the
    /// quotient ring is its sum over all solutions.
    pub(super) fn points(&self, d: u64, basis: Basis, separator: &[u64]) -> Option<PointSet> {
        let field = &self.field;
        let matrices = self.matrices_of_coordinates(d, basis)?;
        let fglm::Eliminant { polynomial, powers } = self.eliminant(&matrices, separator);
        // tr(M·N) is the dot product of M with the transpose of N.
        let duals: Vec<Vec<u64>> = matrices.iter().map(|matrix| transposed(matrix).concat()).collect();
        let moment = |power: &Vec<u64>| {
            let traces: Vec<u64> = duals.iter().map(|dual| field.dot(power, dual)).collect();
            field.combine(&traces, &self.directions)
        };
        PointSet::new(*field, polynomial, powers.iter().map(moment).collect())
    }

    /// The matrices of d, y_1, y_2, … on the quotient ring.
    fn matrices_of_coordinates(&self, d: u64, basis: Basis) -> Option<Vec<Vec<Vec<u64>>>> {
        let mut matrices = basis.multiplication_matrices()?;
        let size = matrices.first().map_or(1, Vec::len);
        matrices
            .insert(0, identity(&self.field, size).iter().map(|row| self.field.scaled(&d, row)).collect());
        Some(matrices)
    }

    /// The minimal polynomial of the separator's matrix, and the powers of that matrix, each as one vector.
    fn eliminant(&self, matrices: &[Vec<Vec<u64>>], separator: &[u64]) -> fglm::Eliminant<PrimeField> {
        let field = &self.field;
        let size = matrices[0].len();
        let flat: Vec<Vec<u64>> = matrices.iter().map(|matrix| matrix.concat()).collect();
        let weights: Vec<u64> =
            self.directions.iter().map(|direction| field.dot(direction, separator)).collect();
        let separating: Vec<Vec<u64>> = field.combine(&weights, &flat).chunks(size).map(Vec::from).collect();
        let multiply =
            |matrix: &[u64]| matrix.chunks(size).flat_map(|row| field.combine(row, &separating)).collect();
        fglm::eliminant(field, identity(field, size).concat(), multiply)
    }
}

/// The coefficients of an orbital and of its transpose become their sum and their difference.
fn fold(ring: &CentralizerRing<'_>, field: &PrimeField, x: &[u64]) -> Vec<u64> {
    fold_and_scale(ring, field, x, 1)
}

/// With the factor ½ this undoes [`fold`].
fn fold_and_scale(ring: &CentralizerRing<'_>, field: &PrimeField, x: &[u64], factor: u64) -> Vec<u64> {
    let entry = |(r, &transpose): (usize, &usize)| match r.cmp(&transpose) {
        Ordering::Equal => x[r],
        Ordering::Less => field.multiply(&factor, &field.add(&x[r], &x[transpose])),
        Ordering::Greater => field.multiply(&factor, &field.subtract(&x[transpose], &x[r])),
    };
    ring.transposes.iter().enumerate().map(entry).collect()
}

/// The basis b_0, b_1, … of the span of `rows`, with the traces 1, 0, 0, …. `None` if all traces are 0.
fn directions(ring: &CentralizerRing<'_>, field: &PrimeField, rows: &[Vec<u64>]) -> Option<Vec<Vec<u64>>> {
    let trace = |x: &[u64]| field.dot(x, &ring.traces);
    let carrier = rows.iter().find(|row| trace(row) != 0)?;
    let mut directions = vec![field.scaled(&field.invert(&trace(carrier)), carrier)];
    directions.extend(kernel(field, rows, |x| vec![trace(x)]));
    Some(directions)
}

/// The coefficient of y_i·y_j in (Σ y·b)².
fn term_of_square(modular: &Modular<'_>, b: &[Vec<u64>], i: usize, j: usize) -> Vec<u64> {
    let mut product = modular.multiply(&b[i], &b[j]);
    if i != j {
        modular.field.add_multiple(&mut product, &1, &modular.multiply(&b[j], &b[i]));
    }
    product
}
