//! Small subalgebras of a corner, in which a maximal order is cheap and its short vectors can be singular.
//!
//! Over a character field of large degree the singular elements of a corner are far from the shortest.
//! But a corner often comes from a much smaller field by extension of scalars, and may split there
//! already. Orbitals of length 1 are permutations of finite order, and their Gauss periods generate small
//! fields. So the subalgebras that a few periods generate are tried first, in growing dimension.

use std::collections::BTreeSet;

use irrproj_math::echelon::span;
use irrproj_math::primes::{factorise, gcd, large_prime};
use irrproj_math::rational_vector::RationalVector;

use super::block::{Block, Corner};
use super::lattice::{Coordinates, Lattice, MAX_DIMENSION};
use crate::centralizer::{CentralizerRing, Modular};

/// The bounds on the dimension over Q, in the order in which they are tried.
const LIMITS: [usize; 3] = [MAX_DIMENSION / 4, MAX_DIMENSION / 2, MAX_DIMENSION];
/// The periods of least degree that are used.
const MAX_PERIODS: usize = 400;

/// Reduced bases of maximal orders, lazily: of subalgebras, and then of the whole corner if it is small.
pub(super) fn maximal_orders<'a>(
    block: &'a Block<'_>,
    corner: &'a Corner,
) -> impl Iterator<Item = Vec<RationalVector>> + 'a {
    let whole = std::iter::once_with(|| Lattice::between(block, corner, corner)).flatten();
    orders_of_subalgebras(block, corner).chain(whole.filter_map(|lattice| lattice.maximal_order(block.ring)))
}

/// The same for proper subalgebras alone.
pub(super) fn orders_of_subalgebras<'a>(
    block: &'a Block<'_>,
    corner: &'a Corner,
) -> impl Iterator<Item = Vec<RationalVector>> + 'a {
    let ring = block.ring;
    let whole = block.family.field.degree() * corner.rank.pow(2);
    let mut seen = BTreeSet::new();
    LIMITS
        .into_iter()
        .filter(move |&limit| limit < whole && !ring.is_cancelled())
        .flat_map(move |limit| Chain::new(block, corner, limit))
        .filter(move |algebra| seen.insert(algebra.periods.clone()))
        .filter_map(move |algebra| algebra.exact_basis(ring, corner))
        .filter_map(|basis| Lattice::in_span(ring, &basis).maximal_order(ring))
}

/// A sum of powers of one permutation, as its orbitals.
type Period = Vec<usize>;

/// The periods of the orbitals of length 1 and prime-power order, by ascending degree over Q.
///
/// Those of a prime that divides the corner's rank come first, as in the theorem of Brauer and Witt. Those
/// come last whose degree has a prime factor above those of the corner's rank. Such a factor in
/// the degree of an extension splits nothing.
fn periods(ring: &CentralizerRing<'_>, rank: usize) -> Vec<Period> {
    let mut by_degree = BTreeSet::new();
    let mut covered = BTreeSet::new();
    let largest_prime = factorise(rank as u64).last().map_or(1, |&(prime, _)| prime);
    for r in 0..ring.rank() {
        if covered.contains(&r) {
            continue;
        }
        let Some(powers) = ring.powers_of_permutation(r) else { continue };
        let order = powers.len() as u64;
        let units: Vec<u64> = (1..order).filter(|&unit| gcd(unit, order) == 1).collect();
        covered.extend(units.iter().map(|&unit| powers[unit as usize]));
        let [(prime, _)] = factorise(order)[..] else { continue };
        let is_sylow = (rank as u64).is_multiple_of(prime);
        // The subgroups of units: each is made of the e-th powers, for an odd prime at least.
        let mut raised = units.clone();
        for exponent in 2..=units.len() {
            raised.iter_mut().zip(&units).for_each(|(power, unit)| *power = *power * unit % order);
            if units.len().is_multiple_of(exponent) {
                let period: BTreeSet<usize> = raised.iter().map(|&unit| powers[unit as usize]).collect();
                let degree = (units.len() / period.len()) as u64;
                let is_idle = factorise(degree).iter().any(|&(prime, _)| prime > largest_prime);
                by_degree.insert((!is_sylow, is_idle, degree, Vec::from_iter(period)));
            }
        }
    }
    by_degree.into_iter().map(|(.., period)| period).take(MAX_PERIODS).collect()
}

/// The algebra that some periods x generate in a corner P, as P·x·P and its transpose.
#[derive(Clone, Default)]
struct Subalgebra {
    periods: Vec<Period>,
    /// Its basis after P. Each word is a generator times an earlier element of the basis.
    words: Vec<Word>,
}

#[derive(Clone)]
struct Word {
    /// Generators 2i and 2i + 1 come from period i.
    generator: usize,
    earlier: usize,
}

impl Subalgebra {
    /// `None` unless the words, which were found modulo a prime, span an algebra exactly.
    fn exact_basis(&self, ring: &CentralizerRing<'_>, corner: &Corner) -> Option<Vec<RationalVector>> {
        let mut generators = Vec::new();
        for period in &self.periods {
            let sum = sum_of_orbitals(ring, period);
            let compressed = ring.multiply(&corner.projector, &ring.multiply(&sum, &corner.projector));
            let transpose = ring.transpose(&compressed);
            generators.extend([compressed, transpose]);
        }
        let mut basis = vec![corner.projector.clone()];
        for word in &self.words {
            basis.push(ring.multiply(&generators[word.generator], &basis[word.earlier]));
        }
        let coordinates = Coordinates::new(&basis);
        let mut products = generators.iter().flat_map(|generator| ring.multiply_all(generator, &basis));
        let is_closed = products.all(|product| coordinates.of(&product).times(&basis) == product);
        is_closed.then_some(basis)
    }
}

fn sum_of_orbitals(ring: &CentralizerRing<'_>, period: &Period) -> RationalVector {
    ring.combination(&period.iter().map(|&r| (r, 1)).collect::<Vec<_>>())
}

/// P·x·P modulo a prime.
fn compress(
    ring: &CentralizerRing<'_>,
    modular: &Modular<'_>,
    projector: &[u64],
    period: &Period,
) -> Vec<u64> {
    let sum = sum_of_orbitals(ring, period).reduce(&modular.field);
    modular.multiply(projector, &modular.multiply(&sum, projector))
}

/// Growing subalgebras: each period in turn is adjoined, if the dimension stays within the limit.
/// The work is modulo a prime.
struct Chain<'a> {
    ring: &'a CentralizerRing<'a>,
    modular: Modular<'a>,
    projector: Vec<u64>,
    limit: usize,
    untried: std::vec::IntoIter<Period>,
    algebra: Subalgebra,
    /// Each period of the algebra, followed by its transpose.
    generators: Vec<Period>,
    basis: Vec<Vec<u64>>,
    is_whole_block: bool,
}

impl<'a> Chain<'a> {
    fn new(block: &Block<'a>, corner: &Corner, limit: usize) -> Self {
        let ring = block.ring;
        let modular = Modular::new(ring, large_prime(1));
        let projector = corner.projector.reduce(&modular.field);
        // Central periods come last. They only extend the scalars of what the others generate.
        let probe = modular.field.random_vector(ring.rank(), &mut fastrand::Rng::with_seed(1));
        let probe = modular.multiply(&projector, &modular.multiply(&probe, &projector));
        let is_central = |period: &Period| {
            let compressed = compress(ring, &modular, &projector, period);
            modular.multiply(&compressed, &probe) == modular.multiply(&probe, &compressed)
        };
        let mut periods = periods(ring, corner.rank);
        periods.sort_by_cached_key(|period| !ring.is_cancelled() && is_central(period));
        Self {
            ring,
            modular,
            limit,
            untried: periods.into_iter(),
            algebra: Subalgebra::default(),
            generators: Vec::new(),
            basis: vec![projector.clone()],
            projector,
            is_whole_block: corner.rank == block.family.multiplicity,
        }
    }

    /// P·x·y for a period x and an element y of the corner. A whole block needs no pass over the table.
    fn times(&self, period: &Period, y: &[u64]) -> Vec<u64> {
        let product = self.modular.orbitals_times(period, y);
        if self.is_whole_block { product } else { self.modular.multiply(&self.projector, &product) }
    }

    fn is_commutative(&self) -> bool {
        let product = |x: &Period, y: &Period| self.times(x, &self.times(y, &self.projector));
        self.generators.iter().all(|x| self.generators.iter().all(|y| product(x, y) == product(y, x)))
    }

    /// Returns whether the algebra has grown.
    fn adjoin(&mut self, period: Period) -> bool {
        let field = self.modular.field;
        let mut echelon = span(&field, self.basis.iter().cloned());
        if echelon.clone().insert(self.times(&period, &self.projector)).is_some() {
            return false;
        }
        let transpose = period.iter().map(|&r| self.ring.transposes[r]).collect();
        let generators = [&self.generators[..], &[period.clone(), transpose]].concat();
        let mut basis = self.basis.clone();
        let mut words = self.algebra.words.clone();
        let mut earlier = 0;
        while earlier < basis.len() {
            // The old basis is closed under the old generators.
            let first = if earlier < self.basis.len() { self.generators.len() } else { 0 };
            for (generator, factor) in generators.iter().enumerate().skip(first) {
                let product = self.times(factor, &basis[earlier]);
                if echelon.insert(product.clone()).is_none() {
                    basis.push(product);
                    words.push(Word { generator, earlier });
                }
            }
            if basis.len() > self.limit {
                return false;
            }
            earlier += 1;
        }
        self.algebra.periods.push(period);
        self.algebra.words = words;
        self.generators = generators;
        self.basis = basis;
        true
    }
}

impl Iterator for Chain<'_> {
    type Item = Subalgebra;

    fn next(&mut self) -> Option<Subalgebra> {
        while self.basis.len() < self.limit && !self.ring.is_cancelled() {
            let period = self.untried.next()?;
            // A large commutative algebra is mostly a field, and its order would be made in vain.
            if self.adjoin(period) && (self.basis.len() <= LIMITS[0] || !self.is_commutative()) {
                return Some(self.algebra.clone());
            }
        }
        None
    }
}
