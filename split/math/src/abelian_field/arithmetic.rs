//! The numbers of an abelian field, dense and sparse: products, conjugates and traces.

use rug::Rational;

use super::{AbelianField, Number, SparseNumber};
use crate::primes::{factorise, gcd};
use crate::ring::{Rationals, Ring};

/// The mean of the primitive roots of unity of this order: μ(order)/φ(order).
fn mean_of_primitive_roots(order: u64) -> Rational {
    let local = |(prime, exponent): (u64, u32)| match exponent {
        1 => Rational::from((-1, prime - 1)),
        _ => Rational::new(),
    };
    factorise(order).into_iter().map(local).product()
}

impl AbelianField {
    pub fn rational(&self, value: Rational) -> Number {
        std::iter::once(value).chain(Rationals.zeros(self.degree() - 1)).collect()
    }

    pub fn as_rational<'a>(&self, number: &'a Number) -> Option<&'a Rational> {
        number[1..].iter().all(|coordinate| *coordinate == 0).then(|| &number[0])
    }

    pub fn basis_element(&self, index: usize) -> Number {
        Rationals.unit_vector(self.degree(), index)
    }

    pub fn dense(&self, number: SparseNumber) -> Number {
        let mut dense = Rationals.zeros(self.degree());
        number.into_iter().for_each(|(index, coordinate)| dense[index] = coordinate);
        dense
    }

    /// A number as a combination of periods, in which a period may recur.
    pub(crate) fn period_terms(&self, number: &Number) -> impl Iterator<Item = (usize, Rational)> {
        let used = number.iter().enumerate().filter(|(_, coordinate)| coordinate.cmp0().is_ne());
        used.flat_map(|(index, coordinate)| self.periods_of_multiple(index, coordinate))
    }

    /// The same for a multiple of one basis element.
    pub(crate) fn periods_of_multiple(
        &self,
        index: usize,
        factor: &Rational,
    ) -> impl Iterator<Item = (usize, Rational)> {
        self.basis[index].iter().map(move |&(period, sign)| (period, factor.clone() * sign))
    }

    fn sparse_sum_of_periods(&self, terms: impl IntoIterator<Item = (usize, Rational)>) -> SparseNumber {
        let mut number = SparseNumber::new();
        for (period, coefficient) in terms {
            for (i, coordinate) in &self.expansions[period] {
                *number.entry(*i).or_default() += coefficient.clone() * coordinate;
            }
        }
        number.retain(|_, coordinate| coordinate.cmp0().is_ne());
        number
    }

    fn sum_of_periods(&self, terms: impl IntoIterator<Item = (usize, Rational)>) -> Number {
        let mut number = Rationals.zeros(self.degree());
        for (period, coefficient) in terms {
            for (i, coordinate) in &self.expansions[period] {
                number[*i] += coefficient.clone() * coordinate;
            }
        }
        number
    }

    /// The mean over H of Σ coefficient·ζ^exponent, which is that number itself if the field holds it.
    pub fn mean_of_roots(&self, terms: impl IntoIterator<Item = (u64, Rational)>) -> Number {
        self.sum_of_periods(terms.into_iter().map(|term| self.mean_of_root(term)))
    }

    pub(crate) fn sparse_mean_of_roots(
        &self,
        terms: impl IntoIterator<Item = (u64, Rational)>,
    ) -> SparseNumber {
        self.sparse_sum_of_periods(terms.into_iter().map(|term| self.mean_of_root(term)))
    }

    /// It is a multiple of one period.
    fn mean_of_root(&self, (exponent, coefficient): (u64, Rational)) -> (usize, Rational) {
        let period = self.period_holding(exponent);
        (period, coefficient / self.period_length(period))
    }

    pub fn sparse_conjugate(&self, number: &SparseNumber, unit: u64) -> SparseNumber {
        let terms =
            number.iter().flat_map(|(&index, coordinate)| self.periods_of_multiple(index, coordinate));
        self.sparse_sum_of_periods(
            terms.map(|(period, coefficient)| (self.moved_period(period, unit), coefficient)),
        )
    }

    pub fn conjugate(&self, number: &Number, unit: u64) -> Number {
        self.sum_of_periods(
            self.period_terms(number)
                .map(|(period, coefficient)| (self.moved_period(period, unit), coefficient)),
        )
    }

    /// The sum of all conjugates.
    pub fn trace(&self, number: &Number) -> Rational {
        self.trace_of_periods(self.period_terms(number))
    }

    pub fn trace_of_basis_element(&self, index: usize) -> Rational {
        self.trace_of_periods(self.periods_of_multiple(index, &1.into()))
    }

    fn trace_of_periods(&self, terms: impl Iterator<Item = (usize, Rational)>) -> Rational {
        let mean = |period: usize| {
            let order = self.conductor / gcd(self.periods[period][0].into(), self.conductor);
            mean_of_primitive_roots(order) * self.period_length(period)
        };
        terms.map(|(period, coefficient)| coefficient * mean(period)).sum::<Rational>() * self.degree()
    }
}

impl Ring for AbelianField {
    type Element = Number;

    fn integer(&self, value: i64) -> Number {
        self.rational(value.into())
    }

    fn add(&self, a: &Number, b: &Number) -> Number {
        a.iter().zip(b).map(|(a, b)| (a + b).into()).collect()
    }

    fn negate(&self, a: &Number) -> Number {
        a.iter().map(|a| (-a).into()).collect()
    }

    /// The product is fixed by H, so the roots of one factor need be multiplied by only one root of
    /// each period of the other, and the result averaged.
    fn multiply(&self, a: &Number, b: &Number) -> Number {
        if let Some(factor) = self.as_rational(a) {
            return Rationals.scaled(factor, b);
        }
        if let Some(factor) = self.as_rational(b) {
            return Rationals.scaled(factor, a);
        }
        if let Some(discriminant) = self.unlisted_discriminant() {
            let product = |i: usize, j: usize| Rational::from(&a[i] * &b[j]);
            return vec![product(0, 0) + product(1, 1) * discriminant, product(0, 1) + product(1, 0)];
        }
        let mut sums = Rationals.zeros(self.periods.len());
        for (left, factor) in self.period_terms(a) {
            let shift = self.periods[left][0];
            let factor = factor * self.periods[left].len();
            for (right, coefficient) in self.period_terms(b) {
                let product = coefficient * &factor;
                for exponent in &self.periods[right] {
                    let sum_of_exponents = (shift + exponent) % self.conductor as u32;
                    sums[self.period_of[sum_of_exponents as usize] as usize] += &product;
                }
            }
        }
        self.mean_of_roots(self.periods.iter().map(|period| period[0].into()).zip(sums))
    }

    fn is_zero(&self, a: &Number) -> bool {
        a.iter().all(|coordinate| *coordinate == 0)
    }
}
