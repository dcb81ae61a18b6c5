//! Abelian number fields: the subfield of Q(ζ_n) that a group H of units modulo n fixes.
//!
//! The *periods*, which are the sums of ζ^j over the orbits of H, span the field's integers. The basis is
//! a set of periods, or, in a field made of square roots, those roots. All work depends on the field's
//! own degree, and is only linear in n. A quadratic field with a large prime conductor, as Paley's graphs have,
//! is *unlisted*: Legendre's symbol stands in for its tables.

use std::collections::BTreeSet;

use rug::{Integer, Rational};

use super::echelon::span;
use super::factor::roots;
use super::prime_field::PrimeField;
use super::primes::{factorise, gcd, large_prime, lcm, root_of_unity};
use super::reconstruction::fractions;
use super::ring::{Rationals, Ring};

/// Coordinates in a field's basis, whose first element is 1.
pub(crate) type Number = Vec<Rational>;

/// Above this, the quadratic field of a prime conductor is unlisted.
const LARGEST_LISTED_PRIME: u64 = 1 << 16;
/// An unlisted period keeps the exponents below this. They include the least that is no square.
const KEPT_EXPONENTS: u32 = 256;

#[derive(Clone, Debug)]
pub(crate) struct AbelianField {
    conductor: u64,
    /// The exponents of each period, by ascending order of their roots. If it is unlisted, the least few.
    periods: Vec<Vec<u32>>,
    /// By exponent. It is empty if the field is unlisted.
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

/// The orbits of a group of units on the exponents modulo n, by ascending order of their roots. Each starts
/// with its least exponent.
fn orbits_on_exponents(n: u64, group: &[u64]) -> Vec<Vec<u32>> {
    let (mut orbits, mut seen) = (Vec::new(), vec![false; n as usize]);
    for exponent in 0..n {
        if seen[exponent as usize] {
            continue;
        }
        let mut orbit = Vec::new();
        for unit in group {
            let image = (unit * exponent % n) as usize;
            if !seen[image] {
                seen[image] = true;
                orbit.push(image as u32);
            }
        }
        orbits.push(orbit);
    }
    orbits.sort_by_key(|orbit| n / gcd(orbit[0].into(), n));
    orbits
}

/// The discriminants of Q and of the quadratic fields in Q(ζ_n).
fn fundamental_discriminants(n: u64) -> Vec<i64> {
    let mut discriminants = vec![1];
    for (prime, exponent) in factorise(n) {
        let local = match (prime, exponent) {
            (2, 1) => vec![],
            (2, 2) => vec![-4],
            (2, _) => vec![-4, 8, -8],
            _ if prime % 4 == 1 => vec![prime as i64],
            _ => vec![-(prime as i64)],
        };
        let earlier = discriminants.clone();
        for factor in local {
            discriminants.extend(earlier.iter().map(|other| factor * other));
        }
    }
    discriminants
}

/// The squarefree part of a fundamental discriminant, and the root of the rest.
pub(super) fn radicand(discriminant: i64) -> (i64, i32) {
    if discriminant % 4 == 0 { (discriminant / 4, 2) } else { (discriminant, 1) }
}

fn kronecker(discriminant: i64, j: u64) -> i32 {
    Integer::from(discriminant).kronecker(&j.into())
}

fn is_large_prime_conductor(n: u64) -> bool {
    (LARGEST_LISTED_PRIME..=u32::MAX.into()).contains(&n) && factorise(n) == [(n, 1)]
}

/// The order of the group that some units generate modulo a prime. That group is cyclic.
fn order_modulo_prime(prime: u64, units: &[u64]) -> u64 {
    let (field, mut order) = (PrimeField::new(prime), prime - 1);
    for (factor, _) in factorise(prime - 1) {
        while order.is_multiple_of(factor)
            && units.iter().all(|unit| field.power(unit % prime, order / factor) == 1)
        {
            order /= factor;
        }
    }
    order
}

/// The mean of the primitive roots of unity of this order: μ(order)/φ(order).
fn mean_of_primitive_roots(order: u64) -> Rational {
    let local = |(prime, exponent): (u64, u32)| match exponent {
        1 => Rational::from((-1, prime - 1)),
        _ => Rational::new(),
    };
    factorise(order).into_iter().map(local).product()
}

impl AbelianField {
    /// The largest conductor, since tables of that length are built.
    pub(crate) const MAX_CONDUCTOR: u64 = 1 << 28;

    /// Whether a field of this conductor and degree can be built.
    pub(crate) fn is_within_reach(conductor: u64, degree: usize) -> bool {
        conductor <= Self::MAX_CONDUCTOR || degree == 2 && is_large_prime_conductor(conductor)
    }

    /// The degree of the field that [`Self::fixed_by`] would give. `None` unless these are units, and
    /// that field has this very conductor.
    pub(crate) fn degree_of(conductor: u64, units: &[u64]) -> Option<usize> {
        if conductor == 0
            || !Self::is_within_reach(conductor, 2)
            || units.iter().any(|&unit| unit >= conductor || gcd(unit, conductor) != 1)
        {
            return None;
        }
        let degree = Self::degree_fixed_by(conductor, units);
        let descends = |&(prime, _): &(u64, u32)| Self::degree_fixed_by(conductor / prime, units) == degree;
        (Self::is_within_reach(conductor, degree) && !factorise(conductor).iter().any(descends))
            .then_some(degree)
    }

    /// The degree of the subfield of Q(ζ_n) that some units fix.
    pub(super) fn degree_fixed_by(n: u64, units: &[u64]) -> usize {
        if is_large_prime_conductor(n) {
            return ((n - 1) / order_modulo_prime(n, units)) as usize;
        }
        let totient: u64 =
            factorise(n).iter().map(|&(prime, exponent)| (prime - 1) * prime.pow(exponent - 1)).product();
        totient as usize / subgroup(n, units).len()
    }

    /// The field fixed by the given units modulo `conductor`.
    pub(crate) fn fixed_by(conductor: u64, units: &[u64]) -> Self {
        if is_large_prime_conductor(conductor) && Self::degree_fixed_by(conductor, units) == 2 {
            return Self::unlisted(conductor);
        }
        let (n, fixing) = (conductor, subgroup(conductor, units));
        let periods = orbits_on_exponents(n, &fixing);
        let mut period_of = vec![0; n as usize];
        for (number, period) in (0..).zip(&periods) {
            for &exponent in period {
                period_of[exponent as usize] = number;
            }
        }
        let leader = |unit: u64| u64::from(periods[period_of[(unit % n) as usize] as usize][0]);
        let mut automorphisms: Vec<u64> =
            periods.iter().map(|period| period[0].into()).filter(|&j| gcd(j, n) == 1).collect();
        automorphisms.sort_by_key(|&unit| (unit.min(leader(n - unit)), unit));
        let has_exponent_two = automorphisms.iter().all(|unit| leader(unit * unit) == 1 % n);
        let is_large_cyclotomic = automorphisms.len() > 2 && fixing.len() == 1;
        let uses_square_roots = has_exponent_two && !is_large_cyclotomic;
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

    /// The quadratic field of an odd prime. Its periods are 1 and the two (−1 ± √D)/2.
    fn unlisted(prime: u64) -> Self {
        let discriminants = fundamental_discriminants(prime);
        let with_symbol = |symbol: i32| -> Vec<u32> {
            (0..KEPT_EXPONENTS)
                .filter(|&j| u64::from(j) < prime && kronecker(discriminants[1], j.into()) == symbol)
                .collect()
        };
        let periods = Vec::from([0, 1, -1].map(with_symbol));
        let gauss_period = |sign: i32| vec![(0, Rational::from((-1, 2))), (1, (sign, 2).into())];
        Self {
            conductor: prime,
            automorphisms: vec![1, periods[2][0].into()],
            periods,
            period_of: Vec::new(),
            basis: vec![vec![(0, 1)], vec![(1, 1), (2, -1)]],
            discriminants: Some(discriminants),
            expansions: vec![vec![(0, 1.into())], gauss_period(1), gauss_period(-1)],
        }
    }

    /// The discriminant, if the field is unlisted.
    #[inline]
    pub(super) fn unlisted_discriminant(&self) -> Option<i64> {
        self.period_of.is_empty().then(|| self.discriminants().map(|all| all[1]))?
    }

    fn choose_square_roots(&mut self, units: &[u64]) {
        let mut discriminants = fundamental_discriminants(self.conductor);
        discriminants.retain(|&d| units.iter().all(|&unit| kronecker(d, unit) == 1));
        discriminants.sort_by_key(|&d| {
            let (squarefree, _) = radicand(d);
            (squarefree.abs(), d < 0)
        });
        self.basis = discriminants.iter().map(|&d| self.gauss_sum(d)).collect();
        self.discriminants = Some(discriminants);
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
            let of_period = |period: usize| echelon.coordinates(self.conjugates(period, &values));
            Some((0..self.periods.len()).flat_map(of_period).collect())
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
        for period in (0..self.conductor).map(|exponent| self.period_holding(exponent)) {
            values[period] = prime.add(&values[period], &power);
            power = prime.multiply(&power, &root);
        }
        values
    }

    /// The same for some root of unity, which depends only on the prime.
    pub(super) fn some_period_values(&self, prime: &PrimeField) -> Vec<u64> {
        let Some(discriminant) = self.unlisted_discriminant() else {
            return self.period_values(prime, root_of_unity(prime, self.conductor));
        };
        // Gauss's periods are the roots of x² + x + (1 − D)/4, which has them modulo a prime that splits.
        let polynomial = [prime.integer((1 - discriminant) / 4), 1, 1];
        std::iter::once(1).chain(roots(prime, &polynomial)).collect()
    }

    fn conjugates(&self, period: usize, values: &[u64]) -> Vec<u64> {
        self.automorphisms.iter().map(|&unit| values[self.moved_period(period, unit)]).collect()
    }

    /// For each basis element, its value under each automorphism.
    pub(super) fn basis_conjugates(&self, prime: &PrimeField, period_values: &[u64]) -> Vec<Vec<u64>> {
        let value = |terms: &Vec<(usize, i32)>| {
            let mut sum = vec![0; self.degree()];
            for &(period, sign) in terms {
                let conjugates = self.conjugates(period, period_values);
                prime.add_multiple(&mut sum, &prime.integer(sign.into()), &conjugates);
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
        let leader = self.periods[self.period_holding(unit)][0];
        self.automorphisms.iter().position(|&other| other == u64::from(leader))
    }

    /// The unit of complex conjugation.
    pub(crate) fn minus_one(&self) -> u64 {
        self.conductor - 1
    }

    /// The group H, ascending. Of an unlisted field only the least few, which with the conductor identify it.
    pub(crate) fn fixing_units(&self) -> &[u32] {
        &self.periods[self.period_holding(1)]
    }

    /// A few units that generate H.
    pub(crate) fn fixing_generators(&self) -> Vec<u64> {
        if let Some(discriminant) = self.unlisted_discriminant() {
            return self.generators_of_squares(discriminant);
        }
        let (mut generators, mut generated) = (Vec::new(), subgroup(self.conductor, &[]));
        for &unit in self.fixing_units() {
            if generated.binary_search(&unit.into()).is_err() {
                generators.push(unit.into());
                generated = subgroup(self.conductor, &generators);
            }
        }
        generators
    }

    /// The same units for an unlisted field: each is the least that enlarges the group.
    fn generators_of_squares(&self, discriminant: i64) -> Vec<u64> {
        let (mut generators, mut order) = (Vec::new(), 1);
        for square in (2..self.conductor).filter(|&unit| kronecker(discriminant, unit) == 1) {
            let larger = lcm(order, order_modulo_prime(self.conductor, &[square]));
            if larger > order {
                generators.push(square);
                order = larger;
            }
            if order == self.conductor / 2 {
                break;
            }
        }
        generators
    }

    /// The decomposition group and the inertia group of a prime. O(conductor·degree).
    pub(crate) fn local_groups(&self, prime: u64) -> LocalGroups {
        if self.unlisted_discriminant().is_some() {
            let inertia = if prime == self.conductor { BTreeSet::from([0, 1]) } else { BTreeSet::from([0]) };
            let decomposition = inertia.iter().copied().chain(self.automorphism_index(prime)).collect();
            return LocalGroups { decomposition, inertia };
        }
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

    pub(super) fn period_count(&self) -> usize {
        self.periods.len()
    }

    /// Those of a period. For an unlisted field this takes time linear in the conductor.
    pub(super) fn exponents(&self, period: usize) -> impl Iterator<Item = u64> {
        let kept = self.periods[period].iter().map(|&exponent| exponent.into());
        let end = if self.unlisted_discriminant().is_some() && period > 0 { self.conductor } else { 0 };
        kept.chain((KEPT_EXPONENTS.into()..end).filter(move |&j| self.period_holding(j) == period))
    }

    /// The number of roots in a period.
    fn period_length(&self, period: usize) -> usize {
        match self.unlisted_discriminant() {
            Some(_) if period > 0 => self.conductor as usize / 2,
            _ => self.periods[period].len(),
        }
    }

    pub(super) fn basis(&self) -> &[Vec<(usize, i32)>] {
        &self.basis
    }

    /// The period that holds ζ^exponent.
    #[inline]
    pub(super) fn period_holding(&self, exponent: u64) -> usize {
        match self.unlisted_discriminant().map(|discriminant| kronecker(discriminant, exponent)) {
            None => self.period_of[(exponent % self.conductor) as usize] as usize,
            Some(0) => 0,
            Some(1) => 1,
            Some(_) => 2,
        }
    }

    pub(super) fn moved_period(&self, period: usize, unit: u64) -> usize {
        self.period_holding(u64::from(self.periods[period][0]) * (unit % self.conductor))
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
        self.basis[index].iter().map(|&(period, _)| self.period_length(period)).sum()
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
            for (i, coordinate) in &self.expansions[period] {
                number[*i] += coefficient.clone() * coordinate;
            }
        }
        number
    }

    /// The mean over H of Σ coefficient·ζ^exponent, which is that number itself if the field holds it.
    pub(crate) fn mean_of_roots(&self, terms: impl IntoIterator<Item = (u64, Rational)>) -> Number {
        self.sum_of_periods(terms.into_iter().map(|(exponent, coefficient)| {
            let period = self.period_holding(exponent);
            (period, coefficient / self.period_length(period))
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
        let mean = |period: usize| {
            let order = self.conductor / gcd(self.periods[period][0].into(), self.conductor);
            mean_of_primitive_roots(order) * self.period_length(period)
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
            let (shift, factor) = (self.periods[left][0], factor * self.periods[left].len());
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
    fn an_unlisted_field_agrees_with_the_listed_one() {
        for (prime, square) in [(5, 4), (7, 2), (13, 4), (311, 4), (1009, 121)] {
            let fields = [AbelianField::fixed_by(prime, &[square]), AbelianField::unlisted(prime)];
            let (modulus, x): (_, Number) = (large_prime(prime), vec![3.into(), (5, 7).into()]);
            let [listed, unlisted] = fields.each_ref().map(|field| {
                let groups =
                    [2, 3, prime].map(|p| field.local_groups(p)).map(|g| (g.decomposition, g.inertia));
                let exponents = [0, 1, 2].map(|period| field.exponents(period).collect::<BTreeSet<_>>());
                let values = BTreeSet::from_iter(field.some_period_values(&modulus));
                let moved = [2, 3, prime - 1].map(|unit| field.conjugate(&x, unit));
                let numbers = (field.multiply(&x, &x), field.trace(&x), field.mean_of_roots([(3, 1.into())]));
                let sizes = (field.index(), field.basis_bound(1));
                (
                    field.automorphisms().to_vec(),
                    field.fixing_generators(),
                    groups,
                    exponents,
                    values,
                    moved,
                    numbers,
                    sizes,
                )
            });
            assert_eq!(listed, unlisted);
        }
        assert_eq!(AbelianField::degree_of(483_729_409, &[]), None);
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
