//! The proof that every result passes before it is printed. It is deterministic and uses no floats.
//!
//! An automorphism of an abelian field commutes with the adjoint, so one check serves a whole family.
//! Idempotents that sum to the identity are mutually orthogonal in characteristic 0, since their ranks
//! are their traces. So orthogonality follows from completeness and needs no products of its own.
//!
//! `centre` proves the central idempotents, and `products` the identities that need a product.
//! `numeral` carries the proof over to the numbers as they are written, and `roots` to the values of t.

mod centre;
pub(crate) mod numeral;
mod products;
pub(crate) mod roots;
#[cfg(test)]
mod tests;

use centre::{Together, is_central, is_complete};
use irrproj_math::abelian_field::AbelianField;
use irrproj_math::irreducibility::proves_irreducible;
use irrproj_math::ring::Ring;
use irrproj_support::{Progress, Stage, parallel};
use products::Products;
use rug::Rational;

use crate::centralizer::CentralizerRing;
use crate::family::{Copies, Element, Family};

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
    let together = Together::prove(ring, families);
    let check_family = |(index, family)| match flaws_of_family(ring, family, together, &progress).first() {
        Some(&cause) => Err(Flaw { family: Some(index), cause }),
        None => Ok(()),
    };
    parallel::try_map(families.iter().enumerate(), check_family)?;
    match flaws_of_whole(ring, families, together).first() {
        Some(&cause) => Err(Flaw { family: None, cause }),
        None => Ok(()),
    }
}

/// Real and rational families are sums of proved complex ones, which settles their irreducibility. This
/// checks that what has been added up is again a complete set of projectors.
pub(crate) fn check_form(ring: &CentralizerRing<'_>, families: &[Family]) -> Result<(), Cause> {
    let merged: Vec<&Family> = families.iter().filter(|family| family.commutant > 1).collect();
    let progress = start(ring, merged.iter().copied())?;
    let flaws_of = |family: &&Family| {
        let products = Products::by_table(ring, &family.field);
        let mut flaws = flaws_of_projector(ring, family, &family.central, family.multiplicity);
        flaws.extend(unmet([(products.is_idempotent(&family.central), Cause::NotIdempotent)]));
        flaws.extend(flaws_of_copies(ring, family, &products, &progress));
        flaws
    };
    let mut flaws: Vec<Cause> = parallel::map(&merged, flaws_of).concat();
    flaws.extend(unmet([(is_complete(ring, families), Cause::Incomplete)]));
    flaws.first().map_or(Ok(()), |&cause| Err(cause))
}

/// Proves that the copies of one component are projectors that sum to its `central`, which is known to be right.
pub(crate) fn check_copies(ring: &CentralizerRing<'_>, family: &Family) -> Result<(), Cause> {
    let products = Products::by_table(ring, &family.field);
    flaws_of_copies(ring, family, &products, &start(ring, [family])?)
        .first()
        .map_or(Ok(()), |&cause| Err(cause))
}

fn start<'a, 'f>(
    ring: &'a CentralizerRing<'_>,
    families: impl IntoIterator<Item = &'f Family>,
) -> Result<Progress<'a>, Cause> {
    let steps = families.into_iter().map(|family| family.copies.len()).sum();
    Progress::start(&ring.monitor, Stage::Proof, steps).map_err(|_| Cause::Cancelled)
}

fn flaws_of_whole(ring: &CentralizerRing<'_>, families: &[Family], together: Together) -> Vec<Cause> {
    // Every block under a central idempotent has that idempotent's ratio k/d. The ratios of all blocks sum
    // to the trace of the average, so with equality here each idempotent covers one block. Its trace and
    // its ratio then give that block's d and k, and Σk² = R follows.
    let ratio =
        |family: &Family| Rational::from((family.field.degree() * family.multiplicity, family.dimension));
    let ratios: Rational = families.iter().map(ratio).sum();
    unmet([(together.are_complete, Cause::Incomplete), (ratios == ring.trace_of_average(), Cause::Reducible)])
}

fn flaws_of_family(
    ring: &CentralizerRing<'_>,
    family: &Family,
    together: Together,
    progress: &Progress<'_>,
) -> Vec<Cause> {
    if ring.is_cancelled() {
        return vec![Cause::Cancelled];
    }
    let Family { field, central, .. } = family;
    let is_idempotent = together.are_idempotent || Products::by_table(ring, field).is_idempotent(central);
    let is_central = together.are_central || is_central(ring, family);
    let mut flaws = flaws_of_projector(ring, family, central, family.multiplicity);
    flaws.extend(unmet([(is_idempotent, Cause::NotIdempotent)]));
    // If the block is not that of one component, the whole fails whatever is found in it.
    let products = match flaws.is_empty() && is_central {
        true => Products::in_blocks(ring, family),
        false => Products::by_table(ring, field),
    };
    flaws.extend(flaws_of_copies(ring, family, &products, progress));
    flaws.extend(unmet([(is_central, Cause::NotCentral)]));
    flaws
}

/// Those of the family's projectors, given their sum.
fn flaws_of_copies(
    ring: &CentralizerRing<'_>,
    family: &Family,
    products: &Products<'_>,
    progress: &Progress<'_>,
) -> Vec<Cause> {
    let Family { field, central, copies, .. } = family;
    let is_sum = match &copies[..] {
        [only] => only.sum() == central,
        _ => {
            Element::combine(field, copies.iter().map(|copies| (field.integer(1), copies.sum()))) == *central
        }
    };
    let mut flaws = unmet([(is_sum, Cause::WrongSumOfCopies)]);
    if family.projector_count() == 1 {
        progress.record(1);
        return flaws;
    }
    let flaws_of_each = parallel::map(copies, |copies| {
        if ring.is_cancelled() {
            return vec![Cause::Cancelled];
        }
        progress.record(1);
        let (sum, count) = (copies.sum(), copies.count());
        let mut flaws = flaws_of_projector(ring, family, sum, count);
        flaws.extend(unmet([(products.hold(count, sum, &[(sum, sum)]), Cause::NotIdempotent)]));
        flaws.extend(flaws_of_extension(ring, field, products, copies));
        flaws
    });
    flaws.extend(flaws_of_each.concat());
    flaws
}

/// Those that need no product. `projector` should be the sum of `count` copies.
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
        (projector.is_hermitian(ring, field), Cause::NotHermitian),
    ])
}

/// With P the sum, U(t) must be f(a)/(a − t)·P for an element a = ±a* of P's corner with f(a) = 0.
/// Since f is irreducible, its roots are then eigenvalues of a of equal multiplicity, real or imaginary,
/// and U(t)/f′(t) are the Hermitian eigenprojectors.
fn flaws_of_extension(
    ring: &CentralizerRing<'_>,
    field: &AbelianField,
    products: &Products<'_>,
    copies: &Copies,
) -> Vec<Cause> {
    let (f, numerators) = (&copies.polynomial, &copies.numerators);
    if copies.count() == 1 {
        return Vec::new();
    }
    // What a·U_j must be, by Horner's rule.
    let expected = |j: usize| {
        let lower = j.checked_sub(1).map(|lower| (field.integer(1), &numerators[lower]));
        Element::combine(field, lower.into_iter().chain([(field.negate(&f[j]), copies.sum())]))
    };
    let multiples: Vec<Element> = (0..copies.count()).map(expected).collect();
    let a = &multiples[copies.count() - 1];
    let signed = Element::combine(field, [(field.integer(if copies.imaginary { -1 } else { 1 }), a)]);
    let pairs: Vec<_> = numerators.iter().zip(&multiples).collect();
    unmet([
        (proves_irreducible(field, f), Cause::ReduciblePolynomial),
        (a.adjoint(ring, field) == signed, Cause::NotHermitianAtRoots),
        (products.hold(copies.count(), a, &pairs), Cause::NotIdempotentAtRoots),
    ])
}
