//! Abelian number fields: the subfield of Q(ζ_n) that a group H of units modulo n fixes.
//!
//! The *periods*, which are the sums of ζ^j over the orbits of H, span the field's integers. The basis is
//! a set of periods, or, in a field made of square roots, those roots. All work depends on the field's
//! own degree, and is only linear in n.

use std::collections::BTreeSet;

use rug::{Integer, Rational};

use super::echelon::span;
use super::prime_field::PrimeField;
use super::primes::{factorise, gcd, large_prime, root_of_unity};
use super::reconstruction::fractions;
use super::ring::{Rationals, Ring};

/// Coordinates in a field's basis, whose first element is 1.
pub(crate) type Number = Vec<Rational>;

#[derive(Clone, Debug)]
pub(crate) struct AbelianField {
    conductor: u64,
    /// The exponents of each period, by ascending order of their roots.
    periods: Vec<Vec<u32>>,
    period_of: Vec<u32>,
    /// One unit from each coset of H: first 1, and each followed by its complex conjugate.
    automorphisms: Vec<u64>,
    /// Each basis element as a signed sum of periods.
    basis: Vec<Vec<(usize, i32)>>,
    /// If the basis is made of square roots, their radicands, which are fundamental discriminants.
    discriminants: Option<Vec<i64>>,
    /// The nonzero coordinates of each period.
    expansions: Vec<Vec<(usize, Rational)>>,
}

/// Subgroups of a field's Galois group at one prime, as positions among its automorphisms.
pub(crate) struct LocalGroups {
    /// Its order is the degree of the completion.
    pub(crate) decomposition: BTreeSet<usize>,
    /// Its order is the ramification index.
    pub(crate) inertia: BTreeSet<usize>,
}

/// The group that some units generate modulo n, ascending.
pub(crate) fn subgroup(n: u64, generators: &[u64]) -> Vec<u64> {
    let mut elements = BTreeSet::from([1 % n]);
    for generator in generators.iter().map(|generator| generator % n) {
        let powers = std::iter::successors(Some(generator), |power| Some(power * generator % n));
        let outside = powers.take_while(|power| !elements.contains(power));
        let cosets: Vec<u64> =
            outside.flat_map(|power| elements.iter().map(move |x| x * power % n)).collect();
        elements.extend(cosets);
    }
    elements.into_iter().collect()
}

impl AbelianField {
    /// The largest conductor, since tables of that length are built.
    pub(crate) const MAX_CONDUCTOR: u64 = 1 << 28;

    /// The degree of the field that [`Self::fixed_by`] would give. `None` unless these are units, and
    /// that field has this very conductor.
    pub(crate) fn degree_of(conductor: u64, units: &[u64]) -> Option<usize> {
        if !(1..=Self::MAX_CONDUCTOR).contains(&conductor)
            || units.iter().any(|&unit| unit >= conductor || gcd(unit, conductor) != 1)
        {
            return None;
        }
        let degree = Self::degree_fixed_by(conductor, units);
        let descends = |&(prime, _): &(u64, u32)| Self::degree_fixed_by(conductor / prime, units) == degree;
        (!factorise(conductor).iter().any(descends)).then_some(degree)
    }

    /// The degree of the subfield of Q(ζ_n) that some units fix.
    pub(super) fn degree_fixed_by(n: u64, units: &[u64]) -> usize {
        let totient: u64 =
            factorise(n).iter().map(|&(prime, exponent)| (prime - 1) * prime.pow(exponent - 1)).product();
        totient as usize / subgroup(n, units).len()
    }

    /// The field fixed by the given units modulo `conductor`.
    pub(crate) fn fixed_by(conductor: u64, units: &[u64]) -> Self {
        let (n, fixing) = (conductor, subgroup(conductor, units));
        let (mut periods, mut seen): (Vec<Vec<u32>>, _) = (Vec::new(), vec![false; n as usize]);
        for exponent in 0..n {
            if !seen[exponent as usize] {
                let orbit = fixing.iter().map(|unit| (unit * exponent % n) as u32);
                periods.push(orbit.filter(|&j| !std::mem::replace(&mut seen[j as usize], true)).collect());
            }
        }
        periods.sort_by_key(|period| n / gcd(period[0].into(), n));
        let mut period_of = vec![0; n as usize];
        for (number, period) in (0..).zip(&periods) {
            period.iter().for_each(|&exponent| period_of[exponent as usize] = number);
        }
        let leader = |unit: u64| u64::from(periods[period_of[(unit % n) as usize] as usize][0]);
        let mut automorphisms: Vec<u64> =
            periods.iter().map(|period| period[0].into()).filter(|&j| gcd(j, n) == 1).collect();
        automorphisms.sort_by_key(|&unit| (unit.min(leader(n - unit)), unit));
        let has_exponent_two = automorphisms.iter().all(|unit| leader(unit * unit) == 1 % n);
        let uses_square_roots = has_exponent_two && (automorphisms.len() <= 2 || fixing.len() > 1);
        let mut field = Self {
            conductor,
            periods,
            period_of,
            automorphisms,
            basis: Vec::new(),
            discriminants: None,
            expansions: Vec::new(),
        };
        if uses_square_roots {
            field.choose_square_roots(units)
        } else {
            field.choose_periods()
        }
        field.expand_periods();
        field
    }

    /// √D is the Gauss sum Σ (D/j)·ζ_|D|^j.
    fn choose_square_roots(&mut self, units: &[u64]) {
        let symbol = |discriminant: i64, j: u64| Integer::from(discriminant).kronecker(&j.into());
        let mut discriminants = vec![1_i64];
        for (prime, exponent) in factorise(self.conductor) {
            let local = match prime % 4 {
                2 => [-4, 8, -8].into_iter().filter(|d: &i64| d.unsigned_abs() <= 1 << exponent).collect(),
                1 => vec![prime as i64],
                _ => vec![-(prime as i64)],
            };
            discriminants.extend(
                local.iter().flat_map(|d| discriminants.iter().map(move |e| d * e)).collect::<Vec<_>>(),
            );
        }
        discriminants.retain(|&d| units.iter().all(|&unit| symbol(d, unit) == 1));
        discriminants.sort_by_key(|&d| (d.abs() / if d % 4 == 0 { 4 } else { 1 }, d < 0));
        let gauss_sum = |&d: &i64| {
            let step = self.conductor / d.unsigned_abs();
            let exponents = self.periods.iter().map(|period| u64::from(period[0])).enumerate();
            exponents
                .filter(|(_, j)| j % step == 0)
                .map(|(period, j)| (period, symbol(d, j / step)))
                .filter(|term| term.1 != 0)
                .collect()
        };
        self.basis = discriminants.iter().map(gauss_sum).collect();
        self.discriminants = Some(discriminants);
    }

    fn choose_periods(&mut self) {
        let prime = large_prime(self.conductor);
        let values = self.period_values(&prime, root_of_unity(&prime, self.conductor));
        let mut echelon = span(&prime, []);
        let is_new = |&period: &usize| {
            echelon.rank() < self.degree() && echelon.insert(self.conjugates(period, &values)).is_none()
        };
        self.basis = (0..self.periods.len()).filter(is_new).map(|period| vec![(period, 1)]).collect();
    }

    /// The coordinates are solved for modulo primes. They are proved: a relation with small coefficients
    /// that holds at all embeddings modulo larger primes is an algebraic integer of norm 0.
    fn expand_periods(&mut self) {
        let degree = self.degree();
        let coordinates = fractions(self.conductor, |prime| {
            let values = self.period_values(prime, root_of_unity(prime, self.conductor));
            let echelon = span(prime, self.basis_conjugates(prime, &values));
            Some(
                (0..self.periods.len())
                    .flat_map(|period| echelon.coordinates(self.conjugates(period, &values)))
                    .collect(),
            )
        });
        let coordinates = coordinates.expect("the coordinates of periods are small");
        let nonzero = |period: usize| {
            let indices = (0..degree).filter(|i| coordinates.numerators()[period * degree + i] != 0);
            indices.map(|i| (i, coordinates.get(period * degree + i))).collect()
        };
        self.expansions = (0..self.periods.len()).map(nonzero).collect();
    }

    /// The periods modulo a prime, with `root` for ζ.
    pub(super) fn period_values(&self, prime: &PrimeField, root: u64) -> Vec<u64> {
        let (mut values, mut power) = (vec![0; self.periods.len()], 1);
        for &period in &self.period_of {
            values[period as usize] = prime.add(&values[period as usize], &power);
            power = prime.multiply(&power, &root);
        }
        values
    }

    fn conjugates(&self, period: usize, values: &[u64]) -> Vec<u64> {
        self.automorphisms.iter().map(|&unit| values[self.moved_period(period, unit)]).collect()
    }

    /// For each basis element, its value under each automorphism.
    pub(super) fn basis_conjugates(&self, prime: &PrimeField, period_values: &[u64]) -> Vec<Vec<u64>> {
        let value = |terms: &Vec<(usize, i32)>| {
            let mut sum = vec![0; self.degree()];
            for &(period, sign) in terms {
                prime.add_multiple(
                    &mut sum,
                    &prime.integer(sign.into()),
                    &self.conjugates(period, period_values),
                );
            }
            sum
        };
        self.basis.iter().map(value).collect()
    }

    pub(crate) fn conductor(&self) -> u64 {
        self.conductor
    }

    pub(crate) fn degree(&self) -> usize {
        self.automorphisms.len()
    }

    /// The automorphism with unit u sends ζ to ζ^u.
    pub(crate) fn automorphisms(&self) -> &[u64] {
        &self.automorphisms
    }

    /// The position among the automorphisms of the one that `unit` gives.
    pub(crate) fn automorphism_index(&self, unit: u64) -> Option<usize> {
        let leader = self.periods[self.period_of[(unit % self.conductor) as usize] as usize][0];
        self.automorphisms.iter().position(|&other| other == u64::from(leader))
    }

    /// The unit of complex conjugation.
    pub(crate) fn minus_one(&self) -> u64 {
        self.conductor - 1
    }

    /// The group H, ascending.
    pub(crate) fn fixing_units(&self) -> &[u32] {
        &self.periods[self.period_of[1 % self.conductor as usize] as usize]
    }

    /// A few units that generate H.
    pub(crate) fn fixing_generators(&self) -> Vec<u64> {
        let (mut generators, mut generated) = (Vec::new(), subgroup(self.conductor, &[]));
        for &unit in self.fixing_units() {
            if generated.binary_search(&unit.into()).is_err() {
                generators.push(unit.into());
                generated = subgroup(self.conductor, &generators);
            }
        }
        generators
    }

    /// The decomposition group and the inertia group of a prime. O(conductor·degree).
    pub(crate) fn local_groups(&self, prime: u64) -> LocalGroups {
        let mut unramified = self.conductor;
        while unramified.is_multiple_of(prime) {
            unramified /= prime;
        }
        let lying_over = |residues: Vec<u64>| -> BTreeSet<usize> {
            let units = residues.into_iter().flat_map(|r| (r..self.conductor).step_by(unramified as usize));
            units.filter_map(|unit| self.automorphism_index(unit)).collect()
        };
        LocalGroups {
            decomposition: lying_over(subgroup(unramified, &[prime])),
            inertia: lying_over(subgroup(unramified, &[])),
        }
    }

    pub(super) fn discriminants(&self) -> Option<&[i64]> {
        self.discriminants.as_deref()
    }

    pub(super) fn periods(&self) -> &[Vec<u32>] {
        &self.periods
    }

    pub(super) fn basis(&self) -> &[Vec<(usize, i32)>] {
        &self.basis
    }

    pub(super) fn moved_period(&self, period: usize, unit: u64) -> usize {
        self.period_of
            [(u64::from(self.periods[period][0]) * (unit % self.conductor) % self.conductor) as usize]
            as usize
    }

    /// Multiplying an algebraic integer by this makes its coordinates whole.
    pub(crate) fn index(&self) -> Integer {
        self.expansions
            .iter()
            .flatten()
            .fold(1.into(), |lcm: Integer, (_, coordinate)| lcm.lcm(coordinate.denom()))
    }

    /// A bound on the coordinates of a number of the field, for each root of unity in a sum that gives it.
    pub(crate) fn coordinate_bound(&self) -> Rational {
        let coordinates = self.expansions.iter().flatten().map(|(_, coordinate)| coordinate.clone().abs());
        coordinates.max().expect("1 is a period")
    }

    pub(crate) fn rational(&self, value: Rational) -> Number {
        std::iter::once(value).chain(Rationals.zeros(self.degree() - 1)).collect()
    }

    pub(crate) fn as_rational<'a>(&self, number: &'a Number) -> Option<&'a Rational> {
        number[1..].iter().all(|coordinate| *coordinate == 0).then(|| &number[0])
    }

    pub(crate) fn basis_element(&self, index: usize) -> Number {
        Rationals.unit_vector(self.degree(), index)
    }

    /// A bound on the conjugates of a basis element: the number of roots in it.
    pub(crate) fn basis_bound(&self, index: usize) -> usize {
        self.basis[index].iter().map(|&(period, _)| self.periods[period].len()).sum()
    }

    /// A number as a combination of periods, in which a period may recur.
    pub(super) fn period_terms(&self, number: &Number) -> impl Iterator<Item = (usize, Rational)> {
        let used = number.iter().zip(&self.basis).filter(|(coordinate, _)| **coordinate != 0);
        used.flat_map(|(coordinate, terms)| {
            terms.iter().map(move |&(period, sign)| (period, coordinate.clone() * sign))
        })
    }

    fn sum_of_periods(&self, terms: impl IntoIterator<Item = (usize, Rational)>) -> Number {
        let mut number = Rationals.zeros(self.degree());
        for (period, coefficient) in terms {
            self.expansions[period]
                .iter()
                .for_each(|(i, coordinate)| number[*i] += coefficient.clone() * coordinate);
        }
        number
    }

    /// The mean over H of Σ coefficient·ζ^exponent, which is that number itself if the field holds it.
    pub(crate) fn mean_of_roots(&self, terms: impl IntoIterator<Item = (u64, Rational)>) -> Number {
        self.sum_of_periods(terms.into_iter().map(|(exponent, coefficient)| {
            let period = self.period_of[exponent as usize] as usize;
            (period, coefficient / self.periods[period].len())
        }))
    }

    pub(crate) fn conjugate(&self, number: &Number, unit: u64) -> Number {
        self.sum_of_periods(
            self.period_terms(number)
                .map(|(period, coefficient)| (self.moved_period(period, unit), coefficient)),
        )
    }

    /// The sum of all conjugates.
    pub(crate) fn trace(&self, number: &Number) -> Rational {
        // A primitive e-th root has the mean μ(e)/φ(e) over all conjugates.
        let mean = |period: usize| {
            let order = self.conductor / gcd(self.periods[period][0].into(), self.conductor);
            let local =
                |(prime, exponent): (u64, u32)| Rational::from((-i32::from(exponent == 1), prime - 1));
            factorise(order).into_iter().map(local).product::<Rational>() * self.periods[period].len()
        };
        self.period_terms(number).map(|(period, coefficient)| coefficient * mean(period)).sum::<Rational>()
            * self.degree()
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
        if let Some((factor, other)) = self.as_rational(a).zip(Some(b)).or(self.as_rational(b).zip(Some(a))) {
            return Rationals.scaled(factor, other);
        }
        let mut sums = Rationals.zeros(self.periods.len());
        for (left, factor) in self.period_terms(a) {
            let (shift, factor) = (self.periods[left][0], factor * self.periods[left].len());
            for (right, coefficient) in self.period_terms(b) {
                let product = coefficient * &factor;
                for exponent in &self.periods[right] {
                    sums[self.period_of[((shift + exponent) % self.conductor as u32) as usize] as usize] +=
                        &product;
                }
            }
        }
        self.mean_of_roots(self.periods.iter().map(|period| period[0].into()).zip(sums))
    }

    fn is_zero(&self, a: &Number) -> bool {
        a.iter().all(|coordinate| *coordinate == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn square_roots_square_to_their_discriminants() {
        for (conductor, units, discriminants) in [
            (4, vec![], vec![1, -4]),
            (7, vec![2], vec![1, -7]),
            (24, vec![23], vec![1, 8, 12, 24]),
            (15, vec![4], vec![1, -3, 5, -15]),
        ] {
            let field = AbelianField::fixed_by(conductor, &units);
            assert_eq!(field.discriminants(), Some(&discriminants[..]));
            for (index, &discriminant) in discriminants.iter().enumerate() {
                let root = field.basis_element(index);
                assert_eq!(field.multiply(&root, &root), field.integer(discriminant));
            }
        }
    }

    #[test]
    fn primes_split_and_ramify_as_known() {
        let orders = |conductor, units: &[u64], prime| {
            let groups = AbelianField::fixed_by(conductor, units).local_groups(prime);
            (groups.decomposition.len(), groups.inertia.len())
        };
        assert_eq!([2, 3, 5].map(|prime| orders(4, &[], prime)), [(2, 2), (2, 1), (1, 1)]);
        assert_eq!([2, 3, 7].map(|prime| orders(21, &[], prime)), [(6, 1), (12, 2), (6, 6)]);
        assert_eq!([2, 7].map(|prime| orders(7, &[2], prime)), [(1, 1), (2, 2)]);
        assert_eq!(orders(1, &[], 5), (1, 1));
    }

    #[test]
    fn the_trace_is_the_sum_of_the_conjugates() {
        for (conductor, unit, degree) in [(1, 1, 1), (19, 8, 3), (36, 35, 6), (105, 1, 48), (64, 31, 16)] {
            let field = AbelianField::fixed_by(conductor, &[unit]);
            assert_eq!(field.degree(), degree);
            let number: Number = (0..degree).map(|i| (i * i + 1).into()).collect();
            let add = |sum, &unit: &u64| field.add(&sum, &field.conjugate(&number, unit));
            assert_eq!(
                field.automorphisms().iter().fold(field.integer(0), add),
                field.rational(field.trace(&number))
            );
        }
    }
}
