//! From solutions modulo primes to exact solutions over their character fields.
//!
//! The values χ(A_r) = |r|·e_rᵀ/d of a solution e are small algebraic integers in an abelian field whose
//! ramified primes we know. So take a multiple M of the conductors and a prime p ≡ 1 (mod M): all
//! solutions lie in F_p. The Frobenius map at a prime q ≡ g (mod M) shows how the automorphism ζ → ζ^g
//! permutes them. That gives each orbit's field, and its numbers by interpolation. No polynomial is ever
//! factored over Q. The result is a guess until `check` has proved it.

use rayon::prelude::*;
use rug::Integer;

use super::PointSet;
use crate::centralizer::{CentralizerRing, Modular};
use crate::error::{Error, Result};
use crate::family::{Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::embeddings::Embeddings;
use crate::math::polynomial::Polynomials;
use crate::math::prime_field::PrimeField;
use crate::math::primes::{UnitGenerator, large_primes, lcm};
use crate::math::rational_vector::RationalVector;
use crate::math::ring::{Field, Ring};
use crate::math::{factor, reconstruction};

/// Leaves hundreds of primes of 62 bits in each residue class.
const MAX_MODULUS: u64 = 1 << 47;
/// If M cannot hold every candidate prime, each round tries another selection.
const MAX_ROUNDS: usize = 400;
/// Coordinates exceed the values that they describe by far less than this factor.
const COORDINATE_SLACK: f64 = 1e6;

/// A multiple of the conductors, or in large cases of some of them. A field of degree at most R has
/// ℓ^e in its conductor only if ℓ^(e−1) ≤ R, or 2^(e−2) ≤ R. Even rounds try lower, likelier powers.
pub(super) fn conductor_multiple(ring: &CentralizerRing<'_>, round: usize) -> u64 {
    let power = |(prime, in_sizes): (u64, u32)| {
        let possible = (ring.rank() as u64).ilog(prime) + if prime == 2 { 2 } else { 1 };
        prime.pow(if round % 2 == 1 { possible } else { possible.min(in_sizes + u32::from(prime == 2)) })
    };
    let mut powers: Vec<u64> = ring.bad_primes().into_iter().map(power).collect();
    if round > 0 {
        fastrand::Rng::with_seed(round as u64).shuffle(&mut powers);
    }
    powers
        .into_iter()
        .fold(1, |product, power| if product <= MAX_MODULUS / power { product * power } else { product })
}

/// The components of one dimension. `points` solves their system modulo a prime.
pub(super) fn solve(
    ring: &CentralizerRing<'_>,
    dimension: u64,
    points: impl Fn(&PrimeField) -> Result<PointSet> + Sync,
) -> Result<Vec<Family>> {
    let mut families: Vec<Family> = Vec::new();
    for round in 0..MAX_ROUNDS {
        let modulus = conductor_multiple(ring, round);
        let Some(field) = large_primes(1, modulus).next() else { continue };
        let set = points(&field)?;
        for family in Round::new(ring, dimension, &set, modulus).families(&points, round)? {
            if families.iter().all(|known| {
                known.central != family.central || known.field.fixing_units() != family.field.fixing_units()
            }) {
                families.push(family);
            }
        }
        if families.iter().map(|family| family.field.degree()).sum::<usize>() == set.count() {
            return Ok(families);
        }
    }
    Err(Error::NoCentralizerRing("its characters do not lie in cyclotomic fields"))
}

/// The solutions that lie in F_p for one p ≡ 1 (mod M).
struct Round<'a> {
    ring: &'a CentralizerRing<'a>,
    dimension: u64,
    field: PrimeField,
    modulus: u64,
    /// All solutions, in F_p or not.
    count: usize,
    points: Vec<Vec<u64>>,
    /// For each point, its values χ(A_r).
    characters: Vec<Vec<u64>>,
    /// Bounds on |χ(A_r)|, from Σ_r |χ(A_r)|²/|r| = k/d.
    bounds: Vec<f64>,
}

impl<'a> Round<'a> {
    fn new(ring: &'a CentralizerRing<'a>, dimension: u64, set: &PointSet, modulus: u64) -> Self {
        let points: Vec<Vec<u64>> = factor::roots(&set.field, &set.eliminant)
            .into_par_iter()
            .with_min_len(16)
            .map(|root| set.point(root))
            .collect();
        let characters = points.iter().map(|point| character(ring, dimension, &set.field, point)).collect();
        let bound = |&size: &u64| (size as f64 * ring.rank().isqrt() as f64 / dimension as f64).sqrt() + 1.0;
        let bounds = ring.sizes.iter().map(bound).collect();
        Self { ring, dimension, field: set.field, modulus, count: set.count(), points, characters, bounds }
    }

    fn families(
        &self,
        points: &(impl Fn(&PrimeField) -> Result<PointSet> + Sync),
        round: usize,
    ) -> Result<Vec<Family>> {
        let (mut families, mut pending) = (Vec::new(), Vec::new());
        for point in 0..self.points.len() {
            let is_small = |(&value, &bound): (&u64, &f64)| (self.field.signed(value) as f64).abs() <= bound;
            if self.characters[point].iter().zip(&self.bounds).all(is_small) {
                families.extend(self.interpolate(AbelianField::fixed_by(1, &[]), &[point]));
            } else {
                pending.push(point);
            }
        }
        if pending.is_empty() {
            return Ok(families);
        }
        let generators = UnitGenerator::all(self.modulus);
        let act = |generator: &UnitGenerator| self.galois_action(generator.unit, points, round);
        let actions: Vec<Vec<Option<usize>>> = generators.par_iter().map(act).collect::<Result<_>>()?;
        while let Some(start) = pending.pop() {
            if let Some((field, conjugates)) = character_field(start, &generators, &actions) {
                pending.retain(|point| !conjugates.contains(point));
                families.extend(self.interpolate(field, &conjugates));
            }
        }
        Ok(families)
    }

    /// Where the automorphism σ of `unit` sends each point, if that is clear.
    ///
    /// Let θ be a random whole combination of the values χ(A_r). The integers Σ_χ σ(θ)·χ(A_r) are known
    /// modulo q, where σ(θ) ≡ θ^q. By the orthogonality of characters they give σ(θ) at each point.
    fn galois_action(
        &self,
        unit: u64,
        points: &(impl Fn(&PrimeField) -> Result<PointSet> + Sync),
        round: usize,
    ) -> Result<Vec<Option<usize>>> {
        let (ring, field, range) = (self.ring, &self.field, 64 * self.count.pow(2) as u64);
        let mut random = fastrand::Rng::with_seed(round as u64);
        let weights: Vec<u64> = (0..ring.rank()).map(|_| random.u64(..range)).collect();
        let largest = self.bounds.iter().copied().fold(0.0, f64::max);
        let bound = self.count as f64 * range as f64 * self.bounds.iter().sum::<f64>() * largest;
        let sums =
            reconstruction::integers(bound.log2().ceil() as u32, large_primes(unit, self.modulus), |q| {
                let set = points(q)?;
                let theta = set.function(&character(ring, self.dimension, q, &weights));
                let theta = theta.ok_or(Error::NoCentralizerRing("it is not semisimple"))?;
                Ok::<_, Error>(character(
                    ring,
                    self.dimension,
                    q,
                    &set.sum(&Polynomials(q).power_mod(&theta, q.prime(), &set.eliminant)),
                ))
            })?;
        let sums: Vec<u64> = sums.iter().map(|sum| field.residue(sum)).collect();
        let thetas: Vec<u64> =
            self.characters.iter().map(|character| field.dot(&weights, character)).collect();
        let image = |point: &Vec<u64>| {
            let over_multiplicity =
                field.multiply(&self.dimension, &field.invert(&field.dot(&ring.traces, point)));
            let theta = field.multiply(&field.dot(&sums, point), &over_multiplicity);
            let position = thetas.iter().position(|&other| other == theta);
            position.filter(|&first| !thetas[first + 1..].contains(&theta))
        };
        Ok(self.points.iter().map(image).collect())
    }

    /// The family whose images under the field's automorphisms are these points, if its numbers are small.
    fn interpolate(&self, field: AbelianField, conjugates: &[usize]) -> Option<Family> {
        let (ring, prime, index) = (self.ring, &self.field, field.index());
        let values: Vec<Vec<u64>> = conjugates
            .iter()
            .map(|&point| prime.scaled(&prime.residue(&index), &self.characters[point]))
            .collect();
        let common = ring.sizes.iter().fold(Integer::from(1), |lcm, &size| lcm.lcm(&size.into()));
        let factors: Vec<Integer> =
            ring.sizes.iter().map(|&size| common.clone() / size * self.dimension).collect();
        let part = |row: &Vec<u64>| {
            let coordinates: Vec<i64> =
                ring.transposed(&prime.combine(row, &values)).iter().map(|&c| prime.signed(c)).collect();
            let is_small =
                |(&c, bound): (&i64, &f64)| (c as f64).abs() <= bound * index.to_f64() * COORDINATE_SLACK;
            let numerators = coordinates
                .iter()
                .zip(&factors)
                .map(|(&c, factor)| if c == 0 { Integer::new() } else { (factor * c).into() });
            coordinates
                .iter()
                .zip(&self.bounds)
                .all(is_small)
                .then(|| RationalVector::new(numerators.collect(), (&common * &index).into()))
        };
        let parts =
            Embeddings::new(&field, *prime).interpolation().iter().map(part).collect::<Option<_>>()?;
        let central = first_conjugate(&field, Element { parts });
        Family::new(ring, self.dimension, field, central)
    }
}

/// The values χ(A_r) = tr(e·A_r)/d.
fn character(ring: &CentralizerRing<'_>, dimension: u64, field: &PrimeField, point: &[u64]) -> Vec<u64> {
    field.scaled(&field.invert(&dimension), &Modular::new(ring, *field).trace_form(point))
}

/// The field of a point, and the point's image under each of its automorphisms.
fn character_field(
    start: usize,
    generators: &[UnitGenerator],
    actions: &[Vec<Option<usize>>],
) -> Option<(AbelianField, Vec<usize>)> {
    let mut conductor = 1;
    for (generator, action) in generators.iter().zip(actions) {
        let order = std::iter::successors(action[start], |&point| action[point])
            .take(action.len())
            .position(|point| point == start)?
            + 1;
        conductor = lcm(conductor, generator.modulus_for_order(order as u64));
    }
    if !(3..=AbelianField::MAX_CONDUCTOR).contains(&conductor) {
        return None;
    }
    let mut images: Vec<Option<u16>> = vec![None; conductor as usize];
    let mut queue = vec![(1, start)];
    while let Some((unit, point)) = queue.pop() {
        match images[unit as usize].replace(point as u16) {
            Some(known) if usize::from(known) != point => return None,
            Some(_) => {}
            None => {
                for (generator, action) in generators.iter().zip(actions) {
                    queue.push((generator.unit % conductor * unit % conductor, action[point]?));
                }
            }
        }
    }
    let fixing: Vec<u64> =
        (0..conductor).filter(|&unit| images[unit as usize] == Some(start as u16)).collect();
    let field = AbelianField::fixed_by(conductor, &fixing);
    let conjugates = field
        .automorphisms()
        .iter()
        .map(|&unit| images[unit as usize].map(usize::from))
        .collect::<Option<_>>()?;
    Some((field, conjugates))
}

/// The conjugate with the largest coordinates, orbital by orbital. It does not depend on any prime.
pub(crate) fn first_conjugate(field: &AbelianField, element: Element) -> Element {
    let mut units = field.automorphisms().to_vec();
    for coefficient in (0..element.parts[0].len()).map(|r| element.coefficient(r)) {
        if let [unit] = units[..] {
            return element.conjugate(field, unit);
        }
        let images: Vec<_> = units.iter().map(|&unit| field.conjugate(&coefficient, unit)).collect();
        let largest = images.iter().max();
        units = units
            .iter()
            .zip(&images)
            .filter(|&(_, image)| Some(image) == largest)
            .map(|(&unit, _)| unit)
            .collect();
    }
    element.conjugate(field, units[0])
}
