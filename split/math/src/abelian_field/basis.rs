//! The basis of a listed field, and the coordinates of its periods.

use super::{AbelianField, fundamental_discriminants, kronecker, radicand};
use crate::echelon::span;
use crate::prime_field::PrimeField;
use crate::primes::{factorise, large_prime, root_of_unity};
use crate::reconstruction::fractions;
use crate::ring::{Field, Ring};

/// A period as a combination of earlier ones, modulo a prime.
type Rule = Vec<(usize, u64)>;

impl AbelianField {
    pub(super) fn choose_square_roots(&mut self, units: &[u64]) {
        let mut discriminants = fundamental_discriminants(self.conductor);
        discriminants.retain(|&d| units.iter().all(|&unit| kronecker(d, unit) == 1));
        discriminants.sort_by_key(|&d| {
            let (squarefree, _) = radicand(d);
            (squarefree.abs(), d < 0)
        });
        self.basis = discriminants.iter().map(|&d| self.gauss_sum(d)).collect();
        self.discriminants = Some(discriminants);
        self.expand_periods(Self::coordinates_by_values);
    }

    /// √D = Σ (D/j)·ζ_|D|^j, as periods with their signs.
    fn gauss_sum(&self, discriminant: i64) -> Vec<(usize, i32)> {
        let step = self.conductor / discriminant.unsigned_abs();
        let mut terms = Vec::new();
        for (period, exponents) in self.periods.iter().enumerate() {
            let exponent = u64::from(exponents[0]);
            if exponent.is_multiple_of(step) {
                terms.push((period, kronecker(discriminant, exponent / step)));
            }
        }
        terms.retain(|&(_, sign)| sign != 0);
        terms
    }

    /// Takes each period that does not depend on those before it.
    pub(super) fn choose_periods(&mut self) {
        let rules = self.rules(&large_prime(self.conductor));
        let independent = (0..self.periods.len()).filter(|&period| rules[period].is_none());
        self.basis = independent.map(|period| vec![(period, 1)]).collect();
        self.expand_periods(Self::coordinates_by_rules);
    }

    /// The coordinates are solved for modulo primes. They are proved: a relation with small coefficients
    /// that holds at all embeddings modulo larger primes is an algebraic integer of norm 0.
    fn expand_periods(&mut self, modulo: fn(&Self, &PrimeField) -> Vec<Vec<u64>>) {
        let degree = self.degree();
        let coordinates = fractions(self.conductor, |prime| Some(modulo(self, prime).concat()));
        let coordinates = coordinates.expect("the coordinates of periods are small");
        let nonzero = |period: usize| {
            let indices =
                (0..degree).filter(|i| coordinates.numerators()[period * degree + i].cmp0().is_ne());
            indices.map(|i| (i, coordinates.get(period * degree + i))).collect()
        };
        self.expansions = (0..self.periods.len()).map(nonzero).collect();
    }

    /// Those of each period, in any basis. O(φ²) for each.
    pub(super) fn coordinates_by_values(&self, prime: &PrimeField) -> Vec<Vec<u64>> {
        let values = self.period_values(prime, root_of_unity(prime, self.conductor));
        let echelon = span(prime, self.basis_conjugates(prime, &values));
        (0..self.periods.len()).map(|period| echelon.coordinates(self.conjugates(period, &values))).collect()
    }

    /// The same in a basis of periods. O(φ) for each term of a rule.
    pub(super) fn coordinates_by_rules(&self, prime: &PrimeField) -> Vec<Vec<u64>> {
        let (mut all, mut independent): (Vec<Vec<u64>>, _) = (Vec::new(), 0);
        for rule in self.rules(prime) {
            let mut coordinates = vec![0; self.degree()];
            match rule {
                Some(terms) => terms.iter().for_each(|(earlier, factor)| {
                    prime.add_multiple(&mut coordinates, factor, &all[*earlier])
                }),
                None => {
                    coordinates[independent] = 1;
                    independent += 1;
                }
            }
            all.push(coordinates);
        }
        all
    }

    /// For each period its rule, unless it is independent of those before it. The relations are short, and
    /// mostly stay so.
    fn rules(&self, prime: &PrimeField) -> Vec<Option<Rule>> {
        let mut rules: Vec<Option<Rule>> = vec![None; self.periods.len()];
        for mut relation in self.relations(prime) {
            while let Some(lead) = relation.pop() {
                if lead == 0 {
                    continue;
                }
                let Some(rule) = &rules[relation.len()] else {
                    let scale = prime.negate(&prime.invert(&lead));
                    let terms = relation.iter().enumerate().filter(|&(_, &factor)| factor != 0);
                    rules[relation.len()] = Some(
                        terms.map(|(period, factor)| (period, prime.multiply(factor, &scale))).collect(),
                    );
                    break;
                };
                for (period, factor) in rule {
                    relation[*period] = prime.add(&relation[*period], &prime.multiply(factor, &lead));
                }
            }
        }
        rules
    }

    /// For a prime p of the conductor, each coset of the p-th roots of unity sums to 0. The means of those sums
    /// over H span all relations among the periods.
    fn relations(&self, prime: &PrimeField) -> impl Iterator<Item = Vec<u64>> {
        let n = self.conductor;
        let count = self.periods.len();
        let steps = factorise(n).into_iter().map(move |(factor, _)| n / factor);
        steps.flat_map(move |step| {
            let mut is_covered = vec![false; count];
            (0..count).filter_map(move |period| {
                if is_covered[period] {
                    return None;
                }
                let mut roots = vec![0; count];
                for exponent in (u64::from(self.periods[period][0]) % step..n).step_by(step as usize) {
                    roots[self.period_holding(exponent)] += 1;
                }
                for (other, roots) in roots.iter_mut().enumerate().filter(|(_, roots)| **roots > 0) {
                    is_covered[other] = true;
                    *roots = prime.multiply(roots, &prime.invert(&(self.period_length(other) as u64)));
                }
                Some(roots)
            })
        })
    }
}
