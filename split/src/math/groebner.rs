//! Gröbner bases of quadratic systems modulo a prime: the only user of the `groebner` crate's F4.
//!
//! Modulo [`FAST_PRIME`] our own F4 goes first. It refutes the system or leaves a far easier one.

use groebner::{Ideal, Monomial, MonomialOrder, Polynomial, Zp, groebner_basis_f4};
use irrproj_support::{Cancelled, Monitor};

use super::prime_field::PrimeField;
use super::{f4, hilbert};

pub(crate) const FAST_PRIME: u64 = f4::PRIME;
/// With fewer unknowns there is nothing to save.
const FAST_FROM: usize = 5;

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
        monitor: &Monitor,
    ) -> Result<Option<Basis>, Cancelled> {
        monitor.check()?;
        let mut elements = self.equations(count, coefficient);
        if self.field.prime() == FAST_PRIME && (FAST_FROM..=f4::MAX_UNKNOWNS).contains(&self.unknowns) {
            elements = self.with_consequences(&elements, monitor)?;
        }
        Ok(self.complete(elements))
    }

    fn equations(
        &self,
        count: usize,
        coefficient: impl Fn(usize, usize, usize) -> u64,
    ) -> Vec<Polynomial<Zp>> {
        let equation = |number: usize| {
            let term = |((i, j), monomial): &((usize, usize), Monomial)| {
                let value = coefficient(number, *i, *j);
                (value != 0).then(|| (monomial.clone(), Zp::new(value, self.field.prime())))
            };
            let terms = self.monomials.iter().filter_map(term).collect();
            Polynomial { terms, nvars: self.unknowns, order: MonomialOrder::GRevLex }
        };
        (0..count).map(equation).filter(|equation| !equation.is_zero()).collect()
    }

    /// Other generators of the same ideal.
    fn with_consequences(
        &self,
        equations: &[Polynomial<Zp>],
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial<Zp>>, Cancelled> {
        let pack = |equation: &Polynomial<Zp>| {
            let term =
                |(monomial, value): &(Monomial, Zp)| (f4::Monomial::new(monomial.exps()), value.value());
            equation.terms.iter().map(term).collect()
        };
        let unpack = |terms: f4::Polynomial| {
            let term = |(monomial, value): (f4::Monomial, u64)| {
                let exponents: Vec<u32> = (0..self.unknowns).map(|y| monomial.exponent(y)).collect();
                (Monomial::new(exponents), Zp::new(value, FAST_PRIME))
            };
            Polynomial {
                terms: terms.into_iter().map(term).collect(),
                nvars: self.unknowns,
                order: MonomialOrder::GRevLex,
            }
        };
        let packed: Vec<f4::Polynomial> = equations.iter().map(pack).collect();
        Ok(f4::consequences(self.unknowns, &packed, monitor)?.into_iter().map(unpack).collect())
    }

    fn complete(&self, mut elements: Vec<Polynomial<Zp>>) -> Option<Basis> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::ring::Ring;

    /// Random quadrics, with a planted solution or none, and with or without a grading. Where there are more
    /// equations than unknowns, the search alone must reach 1 or a linear polynomial for each unknown.
    #[test]
    fn our_search_keeps_the_ideal_and_collapses_an_overdetermined_system() {
        let (field, mut random) = (PrimeField::new(FAST_PRIME), fastrand::Rng::with_seed(1));
        for (unknowns, count) in [(5, 3), (6, 6), (6, 7), (9, 10)] {
            for (is_planted, is_graded) in [(false, false), (true, false), (false, true), (true, true)] {
                let quadrics = Quadrics::new(field, unknowns);
                let point = [vec![1], field.random_vector(unknowns, &mut random)].concat();
                let is_odd = |y: usize| is_graded && y % 3 == 2;
                let mut coefficients = vec![vec![vec![0; unknowns + 1]; unknowns + 1]; count];
                for (e, equation) in coefficients.iter_mut().enumerate() {
                    let mut value = 0;
                    for &((i, j), _) in
                        quadrics.monomials.iter().filter(|((i, j), _)| is_odd(*i) ^ is_odd(*j) == is_odd(e))
                    {
                        equation[i][j] = random.u64(..FAST_PRIME);
                        value = field.add(
                            &value,
                            &field.multiply(&equation[i][j], &field.multiply(&point[i], &point[j])),
                        );
                    }
                    if is_planted {
                        let j = if is_odd(e) { 2 } else { 0 };
                        let excess = field.multiply(&value, &field.power(point[j], FAST_PRIME - 2));
                        equation[0][j] = field.subtract(&equation[0][j], &excess);
                    }
                }
                let equations = quadrics.equations(count, |e, i, j| coefficients[e][i][j]);
                let found = quadrics.with_consequences(&equations, &Monitor::default()).unwrap();
                let degrees = found.iter().map(|element| element.lm().unwrap().exps().iter().sum::<u32>());
                if count > unknowns && !is_graded {
                    let (wanted, expected) = if is_planted { (1, unknowns) } else { (0, 1) };
                    assert_eq!(degrees.filter(|&degree| degree == wanted).count(), expected);
                }
                let [ours, plain] = [found, equations]
                    .map(|elements| quadrics.complete(elements).map(|basis| basis.elements));
                assert!(
                    ours == plain && (ours.is_some() || !is_planted),
                    "{unknowns} {count} {is_planted} {is_graded}"
                );
            }
        }
    }
}
