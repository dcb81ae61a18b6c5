//! Gröbner bases of quadratic systems modulo a prime: the only user of the `groebner` crate's F4.

use groebner::{Ideal, Monomial, MonomialOrder, Polynomial, Zp, groebner_basis_f4};

use super::hilbert;
use super::prime_field::PrimeField;

/// The polynomials of degree at most 2 in some unknowns y_1 … y_n, with y_0 standing for 1.
pub(crate) struct Quadrics {
    field: PrimeField,
    unknowns: usize,
    /// Each monomial y_i·y_j with i ≤ j, in descending graded reverse lexicographic order.
    monomials: Vec<((usize, usize), Monomial)>,
}

/// A reduced Gröbner basis for the graded reverse lexicographic order, of an ideal with solutions.
pub(crate) struct Basis {
    unknowns: usize,
    elements: Vec<Polynomial<Zp>>,
}

impl Quadrics {
    pub(crate) fn new(field: PrimeField, unknowns: usize) -> Self {
        let monomial = |i: usize, j: usize| {
            Monomial::new((1..=unknowns).map(|y| u32::from(y == i) + u32::from(y == j)).collect::<Vec<_>>())
        };
        let pairs = (0..=unknowns).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let mut monomials: Vec<_> = pairs.map(|(i, j)| ((i, j), monomial(i, j))).collect();
        monomials.sort_by(|a, b| MonomialOrder::GRevLex.compare(&b.1, &a.1));
        Self { field, unknowns, monomials }
    }

    /// The basis of `count` equations, where `coefficient(e, i, j)` is that of y_i·y_j in equation e.
    /// `None` if they have no solution over the algebraic closure.
    pub(crate) fn basis(
        &self,
        count: usize,
        coefficient: impl Fn(usize, usize, usize) -> u64,
    ) -> Option<Basis> {
        let equation = |number: usize| {
            let term = |((i, j), monomial): &((usize, usize), Monomial)| {
                let value = coefficient(number, *i, *j);
                (value != 0).then(|| (monomial.clone(), Zp::new(value, self.field.prime())))
            };
            let terms = self.monomials.iter().filter_map(term).collect();
            Polynomial { terms, nvars: self.unknowns, order: MonomialOrder::GRevLex }
        };
        let mut elements: Vec<_> = (0..count).map(equation).filter(|equation| !equation.is_zero()).collect();
        let is_consistent = |elements: &[Polynomial<Zp>]| !elements.iter().any(Polynomial::is_constant);
        if !elements.is_empty() && is_consistent(&elements) {
            elements =
                groebner_basis_f4(elements, true).expect("the equations share a ring and are not zero");
        }
        is_consistent(&elements).then_some(Basis { unknowns: self.unknowns, elements })
    }
}

impl Basis {
    pub(crate) fn size(&self) -> usize {
        self.elements.len()
    }

    pub(crate) fn hilbert_dimension(&self) -> usize {
        let leading: Vec<&[u32]> =
            self.elements.iter().filter_map(|element| Some(element.lm()?.exps())).collect();
        hilbert::dimension(self.unknowns, &leading)
    }

    /// For each unknown, its matrix on the quotient ring; `None` if the solutions are not finitely many.
    pub(crate) fn multiplication_matrices(self) -> Option<Vec<Vec<Vec<u64>>>> {
        if self.unknowns == 0 {
            return Some(Vec::new());
        }
        let ideal = Ideal::from_groebner_basis(self.elements).ok()?;
        let plain = |row: Vec<Zp>| row.into_iter().map(Zp::value).collect();
        (0..self.unknowns)
            .map(|y| Some(ideal.multiplication_matrix(y)?.into_iter().map(plain).collect()))
            .collect()
    }
}
