//! How the automorphisms ζ → ζ^g permute the solutions.
//!
//! Let θ be a random whole combination of the values χ(A_r), and σ an automorphism. The integers
//! Σ_χ σ(θ)·χ(A_r) are known modulo primes q ≡ g (mod M), where σ(θ) ≡ θ^q. By the orthogonality of
//! characters they give σ(θ) at each point, and so the point that σ sends it to.

use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::{UnitGenerator, primes_above};
use irrproj_math::reconstruction;
use irrproj_math::ring::{Field, Ring, binary_digits};
use irrproj_support::parallel;
use rug::Integer;

use super::Solver;
use super::round::{Round, character};
use crate::error::Result;

/// Where each point goes, if that is clear.
type Images = Vec<Option<usize>>;

/// What one generator of the units modulo M does to the points of a round.
pub(super) struct Action {
    pub(super) generator: UnitGenerator,
    pub(super) images: Images,
}

/// Solves the system modulo a few more primes for each generator but one.
pub(super) fn actions(round: &Round<'_>, solver: &Solver<'_>, seed: u64) -> Result<Vec<Action>> {
    let theta = Theta::random(round, seed);
    let action = |generator: UnitGenerator| -> Result<Action> {
        let primes = primes_above(round.field.prime().ilog2(), generator.unit, round.modulus);
        let sums = reconstruction::integers(theta.bits_of_sums, primes, |q| theta.sums_modulo(q, solver))?;
        Ok(Action { generator, images: theta.images(&sums) })
    };
    let mut generators = UnitGenerator::all(round.modulus);
    let minus_one = generators.extract_if(.., |generator| generator.is_minus_one).next();
    let mut actions: Vec<Action> = parallel::try_map(generators, action)?;
    if let Some(generator) = minus_one {
        // Complex conjugation is transposition, and the other generators undo it at the odd primes.
        let undo = |images: Images, action: &Action| {
            followed_by(&images, &power(&action.images, action.generator.power_in_minus_one))
        };
        let images = actions.iter().fold(theta.transposes(), undo);
        actions.push(Action { generator, images });
    }
    Ok(actions)
}

fn followed_by(first: &Images, second: &Images) -> Images {
    first.iter().map(|image| second[(*image)?]).collect()
}

fn power(images: &Images, exponent: u64) -> Images {
    let mut power: Images = (0..images.len()).map(Some).collect();
    for is_set in binary_digits(exponent) {
        power = followed_by(&power, &power);
        if is_set {
            power = followed_by(&power, images);
        }
    }
    power
}

struct Theta<'a> {
    round: &'a Round<'a>,
    /// The coefficient of each χ(A_r).
    weights: Vec<u64>,
    /// Its value at each point of the round.
    values: Vec<u64>,
    /// A bound on the integers Σ_χ σ(θ)·χ(A_r).
    bits_of_sums: u32,
}

impl<'a> Theta<'a> {
    /// It tells all solutions apart, except with probability below 1/128.
    fn random(round: &'a Round<'a>, seed: u64) -> Self {
        let range = 64 * round.count.pow(2) as u64;
        let mut random = fastrand::Rng::with_seed(seed);
        let weights: Vec<u64> = (0..round.ring.rank()).map(|_| random.u64(..range)).collect();
        let values = round.characters.iter().map(|character| round.field.dot(&weights, character)).collect();
        // For any x, Σ_χ |χ(x)|² is at most ⟨x, x⟩·k/d. The rest is Cauchy and Schwarz's inequality.
        let norm_of_theta = range as f64 * round.ring.degree() as f64;
        let largest_sum =
            2.0 * norm_of_theta * round.ratio.sqrt() * round.bounds.iter().copied().fold(0.0, f64::max);
        Self { round, weights, values, bits_of_sums: largest_sum.log2().ceil() as u32 }
    }

    /// Σ_χ θ^q·χ(A_r) modulo q, for each r.
    fn sums_modulo(&self, q: &PrimeField, solver: &Solver<'_>) -> Result<Vec<u64>> {
        let Round { ring, dimension, .. } = *self.round;
        let set = solver(q)?;
        ring.monitor.check()?;
        let theta = set.function(&character(ring, dimension, q, &self.weights));
        let frobenius = Polynomials(q).power_mod(&theta, q.prime(), &set.eliminant);
        Ok(character(ring, dimension, q, &set.sum(&frobenius)))
    }

    /// For each point, the only one at which θ has the value that σ(θ) has at it.
    fn images(&self, sums: &[Integer]) -> Images {
        let Round { ring, dimension, field, points, .. } = self.round;
        let sums: Vec<u64> = sums.iter().map(|sum| field.residue(sum)).collect();
        let image = |point: &Vec<u64>| {
            let over_multiplicity = field.multiply(dimension, &field.invert(&field.dot(&ring.traces, point)));
            self.point_with(field.multiply(&field.dot(&sums, point), &over_multiplicity))
        };
        points.iter().map(image).collect()
    }

    /// The transpose of each point.
    fn transposes(&self) -> Images {
        let Round { ring, field, characters, .. } = self.round;
        let weights = ring.transposed(&self.weights);
        characters.iter().map(|character| self.point_with(field.dot(&weights, character))).collect()
    }

    /// The only one at which θ has this value.
    fn point_with(&self, value: u64) -> Option<usize> {
        let first = self.values.iter().position(|&other| other == value)?;
        let is_unique = !self.values[first + 1..].contains(&value);
        is_unique.then_some(first)
    }
}
