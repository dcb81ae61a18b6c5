//! Gröbner bases of quadratic systems modulo a prime.
//!
//! Modulo [`FAST_PRIME`] the dense search of [`f4`] goes first. It refutes the system or leaves a far easier one.

mod completion;
mod matrix;
mod monomials;
mod pairs;
mod reduction;
#[cfg(test)]
mod tests;

use completion::{normal_forms, reduced_basis};
use irrproj_math::prime_field::PrimeField;
use irrproj_support::{Cancelled, Monitor};
use matrix::Polynomial;
use monomials::{Monomial, Monomials};

use super::{f4, hilbert};

/// The prime at which the dense search works.
pub const FAST_PRIME: u64 = f4::PRIME;
/// With fewer unknowns there is nothing to save.
const FAST_FROM: usize = 5;

/// The polynomials of degree at most 2 in some unknowns y_1 … y_n, with y_0 standing for 1.
pub struct Quadrics {
    field: PrimeField,
    unknowns: usize,
    /// Each monomial y_i·y_j with i ≤ j, in descending graded reverse lexicographic order.
    monomials: Vec<(usize, usize)>,
}

/// A coefficient for each monomial of the [`Quadrics`].
type Quadric = Vec<u64>;

/// A reduced Gröbner basis for the graded reverse lexicographic order, of an ideal with solutions.
pub struct Basis {
    field: PrimeField,
    monomials: Monomials,
    elements: Vec<Polynomial>,
}

impl Quadrics {
    /// In so many unknowns.
    pub fn new(field: PrimeField, unknowns: usize) -> Self {
        let quadratic = (1..=unknowns).flat_map(|j| (1..=j).map(move |i| (i, j)));
        let linear = (1..=unknowns).map(|j| (0, j));
        Self { field, unknowns, monomials: quadratic.chain(linear).chain([(0, 0)]).collect() }
    }

    /// The basis of `count` equations, where `coefficient(e, i, j)` is that of y_i·y_j in equation e.
    /// `None` if they have no solution over the algebraic closure.
    pub fn basis(
        &self,
        count: usize,
        coefficient: impl Fn(usize, usize, usize) -> u64,
        monitor: &Monitor,
    ) -> Result<Option<Basis>, Cancelled> {
        monitor.check()?;
        let equation = |e: usize| self.monomials.iter().map(|&(i, j)| coefficient(e, i, j)).collect();
        let mut equations: Vec<Quadric> = (0..count).map(equation).collect();
        if self.field.prime() == FAST_PRIME && (FAST_FROM..=f4::MAX_UNKNOWNS).contains(&self.unknowns) {
            equations = self.with_consequences(&equations, monitor)?;
        }
        self.complete(&equations, monitor)
    }

    /// Those of each monomial.
    fn exponents(&self) -> impl Iterator<Item = Vec<u32>> {
        let power = |y: usize, (i, j): (usize, usize)| u32::from(y == i) + u32::from(y == j);
        self.monomials.iter().map(move |&pair| (1..=self.unknowns).map(|y| power(y, pair)).collect())
    }

    /// Other generators of the same ideal.
    fn with_consequences(&self, equations: &[Quadric], monitor: &Monitor) -> Result<Vec<Quadric>, Cancelled> {
        let monomials: Vec<f4::Monomial> =
            self.exponents().map(|exponents| f4::Monomial::new(&exponents)).collect();
        let packed: Vec<f4::Polynomial> =
            equations.iter().map(|equation| nonzero_terms(&monomials, equation).collect()).collect();
        let unpack = |terms: f4::Polynomial| {
            let mut quadric = vec![0; monomials.len()];
            for (monomial, coefficient) in terms {
                quadric[monomials.partition_point(|&other| other > monomial)] = coefficient;
            }
            quadric
        };
        Ok(f4::consequences(self.unknowns, &packed, monitor)?.into_iter().map(unpack).collect())
    }

    fn complete(&self, equations: &[Quadric], monitor: &Monitor) -> Result<Option<Basis>, Cancelled> {
        let mut monomials = Monomials::new(self.unknowns);
        let terms: Vec<Monomial> = self.exponents().map(|terms| monomials.with_exponents(&terms)).collect();
        let polynomial = |equation: &Quadric| {
            let (monomials, coefficients): (Vec<_>, Vec<_>) = nonzero_terms(&terms, equation).unzip();
            (!monomials.is_empty()).then_some(Polynomial { monomials, coefficients })
        };
        let polynomials: Vec<Polynomial> = equations.iter().filter_map(polynomial).collect();
        let elements = reduced_basis(self.field, &polynomials, &mut monomials, monitor)?;
        Ok(elements.map(|elements| Basis { field: self.field, monomials, elements }))
    }
}

fn nonzero_terms<M: Copy>(monomials: &[M], quadric: &Quadric) -> impl Iterator<Item = (M, u64)> {
    monomials.iter().copied().zip(quadric.iter().copied()).filter(|&(_, coefficient)| coefficient != 0)
}

impl Basis {
    /// The number of its polynomials.
    pub fn size(&self) -> usize {
        self.elements.len()
    }

    /// The dimension of the set of solutions.
    pub fn hilbert_dimension(&self) -> usize {
        let leading: Vec<&[u32]> =
            self.elements.iter().map(|element| self.monomials.exponents(element.lead())).collect();
        hilbert::dimension(self.monomials.unknowns, &leading)
    }

    /// For each unknown, its matrix on the quotient ring; `None` if the solutions are not finitely many.
    pub fn multiplication_matrices(mut self) -> Option<Vec<Vec<Vec<u64>>>> {
        if self.hilbert_dimension() > 0 {
            return None;
        }
        let standard = self.standard_monomials();
        let mut places = vec![0; self.monomials.count()];
        standard.iter().enumerate().for_each(|(place, monomial)| places[monomial.index()] = place);
        let row = |remainder: Polynomial| {
            let mut row = vec![0; standard.len()];
            for (monomial, coefficient) in remainder.monomials.iter().zip(remainder.coefficients) {
                row[places[monomial.index()]] = coefficient;
            }
            row
        };
        let basis = Vec::from_iter(&self.elements);
        let monomials = &mut self.monomials;
        let unknowns = 0..monomials.unknowns;
        let matrix = |y: usize| {
            let products: Vec<Monomial> =
                standard.iter().map(|&monomial| monomials.times_unknown(monomial, y)).collect();
            normal_forms(self.field, &products, &basis, monomials).into_iter().map(row).collect()
        };
        Some(unknowns.map(matrix).collect())
    }

    /// Those that no leading monomial divides. They must be finitely many.
    fn standard_monomials(&mut self) -> Vec<Monomial> {
        let mut standard = vec![Monomial::ONE];
        for y in 0..self.monomials.unknowns {
            let mut next = 0;
            while let Some(&monomial) = standard.get(next) {
                let product = self.monomials.times_unknown(monomial, y);
                if !self.elements.iter().any(|element| self.monomials.divides(element.lead(), product)) {
                    standard.push(product);
                }
                next += 1;
            }
        }
        standard
    }
}
