//! Proves that the components' projectors are central idempotents: of all components at once, or of one.

use irrproj_math::embeddings::Embeddings;
use irrproj_math::fglm;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::parallel;
use rug::Integer;

use super::products::{good_primes, primes_needed};
use crate::centralizer::{CentralizerRing, Modular, Sample};
use crate::family::Family;

/// Leaves hundreds of large primes that are 1 modulo all conductors.
const MAX_COMMON_CONDUCTOR: u64 = 1 << 47;

/// What is proved of all components at once. Where that has not succeeded, each must be checked alone.
#[derive(Clone, Copy)]
pub(super) struct Together {
    /// This one is decided: they sum to the identity, or they do not.
    pub(super) are_complete: bool,
    pub(super) are_idempotent: bool,
    /// As [`is_central`] says, provided that all are idempotent.
    pub(super) are_central: bool,
}

impl Together {
    pub(super) fn prove(ring: &CentralizerRing<'_>, families: &[Family]) -> Self {
        let mut proved =
            Self { are_complete: is_complete(ring, families), are_idempotent: false, are_central: false };
        let conductor =
            families.iter().fold(Integer::from(1), |lcm, family| lcm.lcm(&family.field.conductor().into()));
        let conductor = conductor.to_u64().filter(|&conductor| conductor <= MAX_COMMON_CONDUCTOR);
        let Some(conductor) = conductor.filter(|_| proved.are_complete) else { return proved };

        let denominator =
            families.iter().fold(Integer::from(1), |lcm, family| lcm.lcm(&family.central.denominator()));
        let needed = |Family { field, central, .. }: &Family| {
            primes_needed(ring, field, central, &[(central, central)])
        };
        let needed = parallel::map(families, needed).into_iter().max().unwrap_or(0).max(1);
        let mut primes = good_primes(conductor, &denominator);
        let Some(first) = primes.next().map(|prime| Reduced::new(ring, families, prime)) else {
            return proved;
        };
        let further =
            |_| primes.next().is_some_and(|prime| Reduced::new(ring, families, prime).are_idempotent());
        proved.are_idempotent = first.are_idempotent() && (1..needed).all(further);
        proved.are_central = families.iter().any(|family| family.multiplicity > 1) && first.are_central();
        proved
    }
}

pub(super) fn is_complete(ring: &CentralizerRing<'_>, families: &[Family]) -> bool {
    let projectors = parallel::map(families, Family::rational_projector);
    !projectors.is_empty()
        && RationalVector::combine(projectors.iter().map(|e| (1.into(), e))) == ring.identity()
}

/// The average of a proved idempotent e must be (k/d)·e. One embedding modulo one prime proves it: then
/// e·A and e·A·e have the same dimension, which makes e central, and the ratios are small fractions.
/// For k = 1 it is enough that e·A has dimension 1.
pub(super) fn is_central(ring: &CentralizerRing<'_>, family: &Family) -> bool {
    let Family { field, central, .. } = family;
    if family.multiplicity == 1 {
        return central.weigh(&ring.regular_traces) == field.integer(1);
    }
    let Some(prime) = good_primes(field.conductor(), &central.denominator()).next() else { return false };
    let e = Embeddings::new(field, prime).first_vector(&central.parts);
    Modular::new(ring, prime).average(&e) == prime.scaled(&ratio(&prime, family), &e)
}

/// k/d.
fn ratio(prime: &PrimeField, family: &Family) -> u64 {
    prime.multiply(&(family.multiplicity as u64), &prime.invert(&family.dimension))
}

/// The projectors e_i of all components modulo a prime. They are known to sum to the identity.
struct Reduced<'a> {
    ring: &'a CentralizerRing<'a>,
    prime: PrimeField,
    projectors: Vec<Vec<u64>>,
    /// The family of each.
    families: Vec<&'a Family>,
}

impl<'a> Reduced<'a> {
    fn new(ring: &'a CentralizerRing<'a>, families: &'a [Family], prime: PrimeField) -> Self {
        let conjugates = |family: &Family| -> Vec<Vec<u64>> {
            Embeddings::new(&family.field, prime).vectors(&family.central.parts).collect()
        };
        let projectors = parallel::map(families, conjugates).into_iter().flatten().collect();
        let families = families.iter().flat_map(|family| std::iter::repeat_n(family, family.field.degree()));
        Self { ring, prime, projectors, families: families.collect() }
    }

    /// Tries the samples for which this is much cheaper than a pass over the table for each component.
    fn are_idempotent(&self) -> bool {
        let products: usize = self.families.iter().map(|family| family.multiplicity).sum();
        let is_cheap =
            |sample: &Sample<'_>| 4 * products * sample.terms() < self.families.len() * self.ring.terms;
        let samples = (0..).map_while(|level| self.ring.proper_sample(level));
        samples.take_while(is_cheap).any(|sample| self.are_separated_by(sample))
    }

    /// Suppose that f_i(x)·e_i = 0 for one element x and coprime polynomials f_i. Take g to be 1 modulo f_i and 0
    /// modulo the others. Then g(x) = Σ g(x)·e_j = e_i, and so e_i² = g(x)·e_i = e_i.
    fn are_separated_by(&self, sample: Sample<'_>) -> bool {
        let prime = &self.prime;
        let modular = Modular::new(self.ring, self.prime);
        let x = prime.random_vector(self.ring.rank(), &mut fastrand::Rng::with_seed(1));
        let times_x = modular.multiplier_within(sample, &x);
        let annihilator = |(e, family): (&Vec<u64>, &&Family)| {
            self.ring.monitor.check().ok()?;
            Some(fglm::bounded_eliminant(prime, e.clone(), family.multiplicity, &times_x)?.polynomial)
        };
        let components = self.projectors.iter().zip(&self.families);
        let annihilators = parallel::try_map(components, |component| annihilator(component).ok_or(())).ok();
        let polynomials = Polynomials(prime);
        let mut product = vec![1];
        let is_coprime_to_earlier = |f: &Vec<u64>| {
            let common = polynomials.gcd(&polynomials.divide(product.clone(), f).1, f);
            product = polynomials.multiply(&product, f);
            common.len() == 1
        };
        annihilators.is_some_and(|annihilators| annihilators.iter().all(is_coprime_to_earlier))
    }

    /// Suppose that the e_i are orthogonal idempotents, and z = Σ i·e_i is the average of Σ i·(d/k)·e_i. Then z is
    /// central, and so are the e_i, being polynomials in it. So the average commutes with multiplying by e_i.
    fn are_central(&self) -> bool {
        let prime = &self.prime;
        let weights: Vec<u64> = (1..=self.projectors.len() as u64).collect();
        let over_ratio =
            |(weight, family): (&u64, &&Family)| prime.multiply(weight, &prime.invert(&ratio(prime, family)));
        let scaled: Vec<u64> = weights.iter().zip(&self.families).map(over_ratio).collect();
        let average = Modular::new(self.ring, *prime).average(&prime.combine(&scaled, &self.projectors));
        average == prime.combine(&weights, &self.projectors)
    }
}
