//! Abelian number fields: the subfield of Q(ζ_n) that a group H of units modulo n fixes.
//!
//! The *periods*, which are the sums of ζ^j over the orbits of H, span the field's integers. The basis is
//! a set of periods, or, in a field made of square roots, those roots. All work depends on the field's
//! own degree, and is only linear in n. A quadratic field with a large prime conductor is *unlisted*: it has no
//! tables of that length.

mod arithmetic;
mod basis;
#[cfg(test)]
mod tests;
mod unlisted;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rug::{Integer, Rational};
use unlisted::{KEPT_EXPONENTS, is_large_prime_conductor, order_modulo_prime};

use super::factor::roots;
use super::prime_field::PrimeField;
use super::primes::{factorise, gcd, root_of_unity};
use super::ring::{Field, Ring};

/// Coordinates in a field's basis, whose first element is 1.
pub type Number = Vec<Rational>;

/// The coordinates that are not 0, by index. In a large field they are few, and even a fraction 0 is allocated.
pub type SparseNumber = BTreeMap<usize, Rational>;

#[derive(Clone, Debug)]
pub struct AbelianField {
    conductor: u64,
    /// The exponents of each period, by ascending order of their roots. If it is unlisted, the least few.
    periods: Arc<[Vec<u32>]>,
    /// By exponent. It is empty if the field is unlisted.
    period_of: Arc<[u32]>,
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
pub struct LocalGroups {
    /// Its order is the degree of the completion.
    pub decomposition: BTreeSet<usize>,
    /// Its order is the ramification index.
    pub inertia: BTreeSet<usize>,
}

pub fn sparse(number: &Number) -> SparseNumber {
    let used = number.iter().enumerate().filter(|(_, coordinate)| coordinate.cmp0().is_ne());
    used.map(|(index, coordinate)| (index, coordinate.clone())).collect()
}

/// The group that some units generate modulo n, ascending.
pub fn subgroup(n: u64, generators: &[u64]) -> Vec<u64> {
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
    let mut orbits = Vec::new();
    let mut seen = vec![false; n as usize];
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

impl AbelianField {
    /// The largest conductor, since tables of that length are built.
    pub const MAX_CONDUCTOR: u64 = 1 << 28;

    /// Whether a field of this conductor and degree can be built.
    pub fn is_within_reach(conductor: u64, degree: usize) -> bool {
        conductor <= Self::MAX_CONDUCTOR || degree == 2 && is_large_prime_conductor(conductor)
    }

    /// The degree of the field that [`Self::fixed_by`] would give. `None` unless these are units, and
    /// that field has this very conductor.
    pub fn degree_of(conductor: u64, units: &[u64]) -> Option<usize> {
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
    pub fn fixed_by(conductor: u64, units: &[u64]) -> Self {
        if is_large_prime_conductor(conductor) && Self::degree_fixed_by(conductor, units) == 2 {
            return Self::unlisted(conductor);
        }
        let n = conductor;
        let fixing = subgroup(conductor, units);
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
            periods: periods.into(),
            period_of: period_of.into(),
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
        field
    }

    /// The discriminant, if the field is unlisted.
    #[inline]
    pub(super) fn unlisted_discriminant(&self) -> Option<i64> {
        self.period_of.is_empty().then(|| self.discriminants().map(|all| all[1]))?
    }

    /// The periods modulo a prime, with `root` for ζ.
    pub(super) fn period_values(&self, prime: &PrimeField, root: u64) -> Vec<u64> {
        let mut values = vec![0; self.periods.len()];
        let mut power = 1;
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

    /// Row i, applied to a number's values at the embeddings modulo a prime, gives its i-th coordinate. O(φ) for
    /// each coordinate of a period that is not 0.
    ///
    /// It needs no elimination, since x = Σ_j Tr(x·ζ^(−j))·ζ^j/n with the trace of Q(ζ_n).
    pub fn interpolation(&self, prime: &PrimeField) -> Vec<Vec<u64>> {
        let values = self.some_period_values(prime);
        let order_of_h = self.period_length(self.period_holding(1)) as u64;
        let mut rows = vec![vec![0; self.degree()]; self.degree()];
        for (period, expansion) in self.expansions.iter().enumerate() {
            let divisor = prime.multiply(&self.conductor, &(self.period_length(period) as u64));
            let weight = prime.multiply(&order_of_h, &prime.invert(&divisor));
            let conjugates = self.conjugates(self.moved_period(period, self.minus_one()), &values);
            for (i, coordinate) in expansion {
                prime.add_multiple(
                    &mut rows[*i],
                    &prime.multiply(&weight, &prime.fraction(coordinate)),
                    &conjugates,
                );
            }
        }
        rows
    }

    /// By that formula, a bound on the coordinates of a number whose conjugates are at most 1 in size.
    pub fn interpolation_bound(&self) -> f64 {
        let mut sums = vec![0.0; self.degree()];
        self.expansions.iter().flatten().for_each(|(i, coordinate)| sums[*i] += coordinate.to_f64().abs());
        sums.into_iter().fold(0.0, f64::max)
    }

    /// What tells it from every other field.
    pub fn identity(&self) -> (u64, &[u32]) {
        (self.conductor, self.fixing_units())
    }

    pub fn conductor(&self) -> u64 {
        self.conductor
    }

    pub fn degree(&self) -> usize {
        self.automorphisms.len()
    }

    /// The automorphism with unit u sends ζ to ζ^u.
    pub fn automorphisms(&self) -> &[u64] {
        &self.automorphisms
    }

    /// The position among the automorphisms of the one that `unit` gives.
    pub fn automorphism_index(&self, unit: u64) -> Option<usize> {
        let leader = self.periods[self.period_holding(unit)][0];
        self.automorphisms.iter().position(|&other| other == u64::from(leader))
    }

    /// The unit of complex conjugation.
    pub fn minus_one(&self) -> u64 {
        self.conductor - 1
    }

    /// The group H, ascending. Of an unlisted field only the least few, which with the conductor identify it.
    pub fn fixing_units(&self) -> &[u32] {
        &self.periods[self.period_holding(1)]
    }

    /// A few units that generate H.
    pub fn fixing_generators(&self) -> Vec<u64> {
        if let Some(discriminant) = self.unlisted_discriminant() {
            return self.generators_of_squares(discriminant);
        }
        let mut generators = Vec::new();
        let mut generated = subgroup(self.conductor, &[]);
        for &unit in self.fixing_units() {
            if generated.binary_search(&unit.into()).is_err() {
                generators.push(unit.into());
                generated = subgroup(self.conductor, &generators);
            }
        }
        generators
    }

    /// The decomposition group and the inertia group of a prime. O(conductor·degree).
    pub fn local_groups(&self, prime: u64) -> LocalGroups {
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
    pub fn index(&self) -> Integer {
        self.expansions
            .iter()
            .flatten()
            .fold(1.into(), |lcm: Integer, (_, coordinate)| lcm.lcm(coordinate.denom()))
    }

    /// A bound on the coordinates of a number of the field, for each root of unity in a sum that gives it.
    pub fn coordinate_bound(&self) -> Rational {
        let coordinates = self.expansions.iter().flatten().map(|(_, coordinate)| coordinate.clone().abs());
        coordinates.max().expect("1 is a period")
    }

    /// A bound on the conjugates of a basis element: the number of roots in it.
    pub fn basis_bound(&self, index: usize) -> usize {
        self.basis[index].iter().map(|&(period, _)| self.period_length(period)).sum()
    }

    /// Whether the automorphism of this unit is the identity.
    pub fn is_fixed_by(&self, unit: u64) -> bool {
        self.period_holding(unit) == self.period_holding(1)
    }
}
