//! Numbers as they are written: short sums of square roots or of roots of unity.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::abelian_field::{AbelianField, SparseNumber, radicand};
use super::primes::{factorise, gcd};
use super::rational_vector::{RationalVector, copy, zeros};

/// The irrational factor of a term of an exact number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Radical {
    /// None.
    One,
    /// The principal root of a squarefree integer.
    Sqrt(i64),
    /// exp(2πi·power/order), in lowest terms.
    Unity {
        /// The order of this root of unity.
        order: u64,
        /// Below the order, and prime to it.
        power: u64,
    },
}

/// A polynomial in t over an abelian field: the terms by power of t and radical, over one denominator.
#[derive(Clone, Debug, PartialEq)]
pub struct Sum {
    pub terms: Vec<Term>,
    pub denominator: Integer,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub power: usize,
    pub radical: Radical,
    pub coefficient: Integer,
}

impl Radical {
    /// ζ_order^power, as a sign and a radical.
    pub fn unity(order: u64, power: u64) -> (i32, Self) {
        let common = gcd(power % order, order);
        match (order / common, power % order / common) {
            (1, _) => (1, Self::One),
            (order, power) if order % 4 == 2 => (-1, Self::unity(order, power + order / 2).1),
            (order, power) if order % 4 == 0 && power > order / 2 => {
                (-1, Self::unity(order, power - order / 2).1)
            }
            (order, power) => (1, Self::Unity { order, power }),
        }
    }
}

impl Sum {
    /// Writes a polynomial with these coefficients.
    pub fn new(field: &AbelianField, coefficients: &[SparseNumber]) -> Self {
        let mut places = Vec::new();
        let mut fractions = Vec::new();
        for (power, number) in coefficients.iter().enumerate() {
            for (radical, fraction) in field.radicals(number) {
                places.push((power, radical));
                fractions.push(fraction);
            }
        }
        let cleared = RationalVector::from_fractions(&fractions);
        let mut terms = Vec::new();
        for ((power, radical), numerator) in places.into_iter().zip(cleared.numerators()) {
            if *numerator != 0 {
                terms.push(Term { power, radical, coefficient: numerator.clone() });
            }
        }
        Self { terms, denominator: cleared.denominator().clone() }.sorted()
    }

    fn sorted(mut self) -> Self {
        self.terms.sort_by_key(|term| {
            let size = if let Radical::Sqrt(radicand) = term.radical { radicand.abs() } else { 0 };
            (term.power, size, term.radical)
        });
        self
    }

    /// Times a factor that is not zero. The terms keep their order.
    pub fn scaled(&self, factor: &Rational) -> Self {
        let numerators = self.terms.iter().map(|term| (&term.coefficient * factor.numer()).into());
        let reduced = RationalVector::new(numerators.collect(), (&self.denominator * factor.denom()).into());
        let term =
            |(term, coefficient): (&Term, &Integer)| Term { coefficient: coefficient.clone(), ..*term };
        Self {
            terms: self.terms.iter().zip(reduced.numerators()).map(term).collect(),
            denominator: reduced.denominator().clone(),
        }
    }

    /// The image under ζ → ζ^unit, and t → −t if `negate_t`.
    pub fn conjugate(&self, unit: u64, negate_t: bool) -> Self {
        let conjugate = |term: &Term| {
            let (sign, radical) = match term.radical {
                Radical::One => (1, Radical::One),
                Radical::Sqrt(radicand) => (Integer::from(radicand).kronecker(&unit.into()), term.radical),
                Radical::Unity { order, power } => Radical::unity(order, power * (unit % order)),
            };
            let sign = if negate_t && term.power % 2 == 1 { -sign } else { sign };
            Term { power: term.power, radical, coefficient: term.coefficient.clone() * sign }
        };
        Self { terms: self.terms.iter().map(conjugate).collect(), denominator: self.denominator.clone() }
            .sorted()
    }
}

impl AbelianField {
    fn radicals(&self, number: &SparseNumber) -> Vec<(Radical, Rational)> {
        if number.keys().all(|&index| index == 0) {
            return number.values().map(|value| (Radical::One, value.clone())).collect();
        }
        if let Some(discriminants) = self.discriminants() {
            let term = |(&index, coordinate): (&usize, &Rational)| match radicand(discriminants[index]) {
                (1, _) => (Radical::One, coordinate.clone()),
                (radicand, factor) => (Radical::Sqrt(radicand), coordinate.clone() * factor),
            };
            return number.iter().map(term).collect();
        }
        let cleared = RationalVector::from_fractions(number.values());
        let mut roots = zeros(self.conductor() as usize);
        for (&index, numerator) in number.keys().zip(cleared.numerators()) {
            // Without square roots, each element of the basis is one period.
            let (period, _) = self.basis()[index][0];
            self.exponents(period).for_each(|exponent| roots[exponent as usize] += numerator);
        }
        let term = |(power, coefficient): (u64, Integer)| {
            let (sign, radical) = Radical::unity(self.conductor(), power);
            (radical, Rational::from((coefficient * sign, cleared.denominator().clone())))
        };
        (0..).zip(shorten(roots)).filter(|(_, coefficient)| coefficient.cmp0().is_ne()).map(term).collect()
    }

    /// The square roots that generate the field, if it is written with them.
    pub fn square_roots(&self) -> Option<Vec<i64>> {
        let mut generators = Vec::new();
        let mut generated = vec![1];
        for (radicand, _) in self.discriminants()?.iter().copied().map(radicand) {
            if !generated.contains(&radicand) {
                let product = |other: &i64| {
                    other * radicand / gcd(other.unsigned_abs(), radicand.unsigned_abs()).pow(2) as i64
                };
                generated.extend(generated.iter().map(product).collect::<Vec<_>>());
                generators.push(radicand);
            }
        }
        Some(generators)
    }

    /// The value of a sum of radicals; `None` if the field does not hold it or does not write it so.
    pub fn read(&self, terms: impl Iterator<Item = (Radical, Rational)>) -> Option<SparseNumber> {
        let n = self.conductor();
        let mut number = SparseNumber::new();
        let mut roots: BTreeMap<u64, Rational> = BTreeMap::new();
        for (radical, coefficient) in terms {
            match radical {
                Radical::One => *number.entry(0).or_default() += coefficient,
                Radical::Sqrt(wanted) => {
                    let mut radicands = self.discriminants()?.iter().map(|&d| radicand(d)).enumerate();
                    let (index, (_, factor)) =
                        radicands.find(|&(_, (squarefree, _))| squarefree == wanted)?;
                    *number.entry(index).or_default() += coefficient / factor;
                }
                Radical::Unity { order, power }
                    if n.is_multiple_of(order) && self.unlisted_discriminant().is_none() =>
                {
                    *roots.entry(power * (n / order)).or_default() += coefficient
                }
                Radical::Unity { .. } => return None,
            }
        }
        for (index, coordinate) in self.sparse_mean_of_roots(roots.clone()) {
            for (period, coefficient) in self.periods_of_multiple(index, &coordinate) {
                self.exponents(period)
                    .for_each(|exponent| *roots.entry(exponent).or_default() -= &coefficient);
            }
            *number.entry(index).or_default() += coordinate;
        }
        number.retain(|_, coordinate| coordinate.cmp0().is_ne());
        vanishes(n, roots).then_some(number)
    }
}

/// For each odd prime p of n, the cosets of the p-th roots of unity, each of which sums to 0. With each
/// comes the power of p in n.
fn relations(n: usize) -> impl Iterator<Item = (usize, impl Iterator<Item = usize> + Clone)> {
    let primes = factorise(n as u64).into_iter().rev().filter(|&(prime, _)| prime > 2);
    primes.flat_map(move |(prime, exponent)| {
        let step = n / prime as usize;
        (0..step).map(move |start| (prime.pow(exponent) as usize, (start..n).step_by(step)))
    })
}

/// A greedy descent from the given sum, and another from its normal form in a basis that is a tensor
/// product over the primes. The second finds every single root.
fn shorten(mut roots: Vec<Integer>) -> Vec<Integer> {
    fold_signs(&mut roots);
    let mut normal: Vec<Integer> = roots.iter().map(copy).collect();
    for (power, coset) in relations(roots.len()) {
        let shift = coset.clone().min_by_key(|j| j % power).map(|j| copy(&normal[j])).unwrap_or_default();
        if shift.cmp0().is_ne() {
            coset.for_each(|j| normal[j] -= &shift);
        }
    }
    let terms = |roots: &Vec<Integer>| roots.iter().filter(|coefficient| coefficient.cmp0().is_ne()).count();
    std::cmp::min_by_key(descend(roots), descend(normal), terms)
}

/// Subtracts from each relation its most frequent coefficient, until no term is saved.
fn descend(mut roots: Vec<Integer>) -> Vec<Integer> {
    loop {
        let mut has_saved = false;
        for (_, coset) in relations(roots.len()) {
            if let Some(shift) = commonest_coefficient(&roots, coset.clone()) {
                coset.for_each(|j| roots[j] -= &shift);
                has_saved = true;
            }
        }
        if !has_saved {
            return roots;
        }
    }
}

/// `None` unless it is commoner in the coset than 0.
fn commonest_coefficient(roots: &[Integer], coset: impl Iterator<Item = usize> + Clone) -> Option<Integer> {
    let mut values: Vec<&Integer> =
        coset.clone().map(|j| &roots[j]).filter(|value| value.cmp0().is_ne()).collect();
    let zeros = coset.count() - values.len();
    values.sort_unstable();
    let longest = values.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    (longest.len() > zeros).then(|| longest[0].clone())
}

/// By ζ^(j + n/2) = −ζ^j, keeps only exponents in a half that the odd relations preserve.
fn fold_signs(roots: &mut [Integer]) {
    let n = roots.len();
    let twos = 1 << roots.len().trailing_zeros();
    for j in (0..n).filter(|j| twos > 1 && j % twos >= twos / 2) {
        let coefficient = std::mem::take(&mut roots[j]);
        if coefficient.cmp0().is_ne() {
            roots[(j + n / 2) % n] -= coefficient;
        }
    }
}

/// A sum of n-th roots is 0 exactly when ∏(1 − x^(n/p)) over the primes p of n annihilates it.
fn vanishes(n: u64, mut roots: BTreeMap<u64, Rational>) -> bool {
    for (prime, _) in factorise(n) {
        roots.retain(|_, coefficient| *coefficient != 0);
        for (exponent, coefficient) in roots.clone() {
            *roots.entry((exponent + n / prime) % n).or_default() -= coefficient;
        }
    }
    roots.values().all(|coefficient| *coefficient == 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::abelian_field::{Number, sparse};

    fn read(field: &AbelianField, sum: &Sum) -> Option<Number> {
        let terms = sum.terms.iter().map(|term| (term.radical, (&term.coefficient, &sum.denominator).into()));
        Some(field.dense(field.read(terms)?))
    }

    #[test]
    fn a_root_of_unity_is_written_as_one_term() {
        for conductor in [5, 12, 16, 45, 105, 180] {
            let field = AbelianField::fixed_by(conductor, &[]);
            for exponent in 0..conductor {
                let root = field.mean_of_roots([(exponent, 1.into())]);
                assert_eq!(Sum::new(&field, &[sparse(&root)]).terms.len(), 1, "E({conductor})^{exponent}");
            }
        }
    }

    #[test]
    fn writing_commutes_with_conjugation_and_reading_undoes_it() {
        let mut random = fastrand::Rng::with_seed(1);
        for (conductor, unit) in
            [(3, 1), (4, 1), (8, 3), (8, 7), (24, 23), (15, 4), (20, 9), (13, 3), (36, 35), (63, 4), (60, 1)]
        {
            let field = AbelianField::fixed_by(conductor, &[unit]);
            let number: Number = (0..field.degree()).map(|_| (random.i32(-3..4), 6).into()).collect();
            let sum = Sum::new(&field, &[sparse(&number)]);
            for &unit in field.automorphisms() {
                assert_eq!(read(&field, &sum.conjugate(unit, false)), Some(field.conjugate(&number, unit)));
            }
        }
    }

    #[test]
    fn a_number_outside_the_field_is_not_read() {
        let field = AbelianField::fixed_by(7, &[6]);
        assert_eq!(field.read([(Radical::unity(7, 1).1, 1.into())].into_iter()), None);
    }
}
