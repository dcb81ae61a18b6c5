//! The proof that every result passes before it is printed. It is deterministic and uses no floats.
//!
//! An automorphism of an abelian field commutes with the adjoint, so one check serves a whole family.
//! Idempotents that sum to the identity are mutually orthogonal in characteristic 0, since their ranks
//! are their traces. So orthogonality follows from completeness and needs no products of its own.
//!
//! `numeral` carries the proof over to the numbers as they are written, and `roots` to the values of t.

pub(crate) mod numeral;
pub(crate) mod roots;
#[cfg(test)]
mod tests;

use irrproj_support::{Progress, Stage};
use rayon::prelude::*;
use rug::{Integer, Rational};

use crate::centralizer::{CentralizerRing, Modular};
use crate::family::{Copies, Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::embeddings::Embeddings;
use crate::math::factor::proves_irreducible;
use crate::math::prime_field::PrimeField;
use crate::math::primes::{PRIME_BITS, large_primes};
use crate::math::ring::{Field, Ring};

/// A condition of the proof that does not hold.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("a projector has the wrong trace")]
    WrongTrace,
    #[error("a projector is not Hermitian")]
    NotHermitian,
    #[error("a projector is not idempotent")]
    NotIdempotent,
    #[error("the copies of a component are not equivalent and complete")]
    NotCentral,
    #[error("the copies do not sum to their component")]
    WrongSumOfCopies,
    #[error("the polynomial of t is not proved irreducible")]
    ReduciblePolynomial,
    #[error("a projector is not Hermitian at the roots of its polynomial")]
    NotHermitianAtRoots,
    #[error("a projector is not idempotent at the roots of its polynomial")]
    NotIdempotentAtRoots,
    #[error("the projectors do not sum to the identity")]
    Incomplete,
    #[error("a component is not irreducible")]
    Reducible,
    /// A cancellation can also show as any other cause, but never as a proof.
    #[error("the proof was cancelled")]
    Cancelled,
}

/// What is wrong, and in which family if it is not the whole.
pub(crate) struct Flaw {
    pub(crate) family: Option<usize>,
    pub(crate) cause: Cause,
}

fn unmet<const COUNT: usize>(conditions: [(bool, Cause); COUNT]) -> Vec<Cause> {
    conditions.into_iter().filter(|(holds, _)| !holds).map(|(_, cause)| cause).collect()
}

pub(crate) fn check(ring: &CentralizerRing<'_>, families: &[Family]) -> Result<(), Flaw> {
    let progress = start(ring, families).map_err(|cause| Flaw { family: None, cause })?;
    let flaw_in = |(index, family)| {
        let cause = *flaws_of_family(ring, family, &progress).first()?;
        Some(Flaw { family: Some(index), cause })
    };
    if let Some(flaw) = families.par_iter().enumerate().find_map_first(flaw_in) {
        return Err(flaw);
    }
    match flaws_of_whole(ring, families).first() {
        Some(&cause) => Err(Flaw { family: None, cause }),
        None => Ok(()),
    }
}

/// Real and rational families are sums of proved complex ones, which settles their irreducibility. This
/// checks that what has been added up is again a complete set of projectors.
pub(crate) fn check_form(ring: &CentralizerRing<'_>, families: &[Family]) -> Result<(), Cause> {
    let merged: Vec<&Family> = families.iter().filter(|family| family.commutant > 1).collect();
    let progress = start(ring, merged.iter().copied())?;
    let mut flaws: Vec<Cause> =
        merged.par_iter().flat_map_iter(|family| flaws_of_copies(ring, family, &progress)).collect();
    flaws.extend(unmet([(is_complete(ring, families), Cause::Incomplete)]));
    flaws.first().map_or(Ok(()), |&cause| Err(cause))
}

fn start<'a, 'f>(
    ring: &'a CentralizerRing<'_>,
    families: impl IntoIterator<Item = &'f Family>,
) -> Result<Progress<'a>, Cause> {
    let steps = families.into_iter().map(|family| family.copies.len()).sum();
    Progress::start(&ring.monitor, Stage::Proof, steps).map_err(|_| Cause::Cancelled)
}

fn is_complete(ring: &CentralizerRing<'_>, families: &[Family]) -> bool {
    families
        .iter()
        .fold(ring.identity(), |rest, family| rest.plus(-1, &family.rational_projector()))
        .is_zero()
}

fn flaws_of_whole(ring: &CentralizerRing<'_>, families: &[Family]) -> Vec<Cause> {
    // Every block under a central idempotent has that idempotent's ratio k/d. The ratios of all blocks sum
    // to the trace of the average, so with equality here each idempotent covers one block. Its trace and
    // its ratio then give that block's d and k, and Σk² = R follows.
    let ratio =
        |family: &Family| Rational::from((family.field.degree() * family.multiplicity, family.dimension));
    let ratios: Rational = families.iter().map(ratio).sum();
    unmet([
        (is_complete(ring, families), Cause::Incomplete),
        (ratios == ring.trace_of_average(), Cause::Reducible),
    ])
}

fn flaws_of_family(ring: &CentralizerRing<'_>, family: &Family, progress: &Progress<'_>) -> Vec<Cause> {
    let mut flaws = flaws_of_copies(ring, family, progress);
    flaws.extend(unmet([(is_central(ring, family), Cause::NotCentral)]));
    flaws
}

/// Those of the family's projectors and of their sum.
fn flaws_of_copies(ring: &CentralizerRing<'_>, family: &Family, progress: &Progress<'_>) -> Vec<Cause> {
    if ring.is_cancelled() {
        return vec![Cause::Cancelled];
    }
    let Family { field, central, copies, .. } = family;
    let sum = Element::combine(field, copies.iter().map(|copies| (field.integer(1), copies.sum())));
    let mut flaws = flaws_of_projector(ring, family, central, family.multiplicity);
    flaws.extend(unmet([(sum == *central, Cause::WrongSumOfCopies)]));
    if family.projector_count() == 1 {
        progress.record(1);
        return flaws;
    }
    flaws.par_extend(copies.par_iter().flat_map_iter(|copies| {
        if ring.is_cancelled() {
            return vec![Cause::Cancelled];
        }
        progress.record(1);
        let mut flaws = flaws_of_projector(ring, family, copies.sum(), copies.count());
        flaws.extend(flaws_of_extension(ring, field, copies));
        flaws
    }));
    flaws
}

/// `projector` should be the sum of `count` copies.
fn flaws_of_projector(
    ring: &CentralizerRing<'_>,
    family: &Family,
    projector: &Element,
    count: usize,
) -> Vec<Cause> {
    let field = &family.field;
    let trace = field.rational((family.dimension * count as u64).into());
    unmet([
        (projector.weigh(&ring.traces) == trace, Cause::WrongTrace),
        (projector.adjoint(ring, field) == *projector, Cause::NotHermitian),
        (is_product(ring, field, projector, &[(projector, projector)]), Cause::NotIdempotent),
    ])
}

/// With P the sum, U(t) must be f(a)/(a − t)·P for an element a = ±a* of P's corner with f(a) = 0.
/// Since f is irreducible, its roots are then eigenvalues of a of equal multiplicity, real or imaginary,
/// and U(t)/f′(t) are the Hermitian eigenprojectors.
fn flaws_of_extension(ring: &CentralizerRing<'_>, field: &AbelianField, copies: &Copies) -> Vec<Cause> {
    let (f, numerators) = (&copies.polynomial, &copies.numerators);
    if copies.count() == 1 {
        return Vec::new();
    }
    // What a·U_j must be, by Horner's rule.
    let expected = |j: usize| {
        let lower = j.checked_sub(1).map(|lower| (field.integer(1), &numerators[lower]));
        Element::combine(field, lower.into_iter().chain([(field.negate(&f[j]), copies.sum())]))
    };
    let products: Vec<Element> = (0..copies.count()).map(expected).collect();
    let a = &products[copies.count() - 1];
    let signed = Element::combine(field, [(field.integer(if copies.imaginary { -1 } else { 1 }), a)]);
    let pairs: Vec<_> = numerators.iter().zip(&products).collect();
    unmet([
        (proves_irreducible(field, f), Cause::ReduciblePolynomial),
        (a.adjoint(ring, field) == signed, Cause::NotHermitianAtRoots),
        (is_product(ring, field, a, &pairs), Cause::NotIdempotentAtRoots),
    ])
}

/// The average of a proved idempotent e must be (k/d)·e. One embedding modulo one prime proves it: then
/// e·A and e·A·e have the same dimension, which makes e central, and the ratios are small fractions.
/// For k = 1 it is enough that e·A has dimension 1.
fn is_central(ring: &CentralizerRing<'_>, family: &Family) -> bool {
    if family.multiplicity == 1 {
        return family.central.weigh(&ring.regular_traces) == family.field.integer(1);
    }
    let Some(prime) = good_primes(&family.field, &family.central.denominator()).next() else { return false };
    let ratio = prime.multiply(&(family.multiplicity as u64), &prime.invert(&family.dimension));
    let first = Embeddings::new(&family.field, prime).vectors(&family.central.parts).next();
    first.is_some_and(|e| Modular::new(ring, prime).average(&e) == prime.scaled(&ratio, &e))
}

/// Whether x·y = z for each pair (y, z).
///
/// Cleared of denominators, x·y − z has algebraic integers for coefficients, all of whose conjugates are
/// below a known bound. If they vanish at every embedding modulo primes of larger product, they are 0.
fn is_product(
    ring: &CentralizerRing<'_>,
    field: &AbelianField,
    x: &Element,
    pairs: &[(&Element, &Element)],
) -> bool {
    let clearing = |(y, z): &(&Element, &Element)| (x.denominator() * y.denominator()).lcm(&z.denominator());
    let bits = |pair @ (y, z): &(&Element, &Element)| {
        let largest =
            (x.magnitude(field) * y.magnitude(field) * ring.degree() + z.magnitude(field)) * clearing(pair);
        largest.ceil().numer().significant_bits()
    };
    let needed = pairs.iter().map(bits).max().unwrap_or(0).div_ceil(PRIME_BITS) as usize;
    let primes: Vec<PrimeField> =
        good_primes(field, &pairs.iter().map(clearing).product()).take(needed).collect();
    let holds_modulo = |&prime: &PrimeField| {
        let (embeddings, modular) = (Embeddings::new(field, prime), Modular::new(ring, prime));
        let mut images: Vec<_> = pairs
            .iter()
            .map(|(y, z)| embeddings.vectors(&y.parts).zip(embeddings.vectors(&z.parts)))
            .collect();
        embeddings.vectors(&x.parts).all(|x| match &mut images[..] {
            _ if ring.is_cancelled() => false,
            [only] => only.next().is_some_and(|(y, z)| modular.multiply(&x, &y) == z),
            several => {
                let times_x = modular.multiplier(x);
                several.iter_mut().all(|pair| pair.next().is_some_and(|(y, z)| times_x(&y) == z))
            }
        })
    };
    primes.len() == needed && primes.iter().all(holds_modulo)
}

fn good_primes(field: &AbelianField, denominator: &Integer) -> impl Iterator<Item = PrimeField> {
    large_primes(1, field.conductor()).filter(|prime| prime.residue(denominator) != 0)
}
