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

pub(crate) type Proof = Result<(), Flaw>;

fn unmet<const COUNT: usize>(conditions: [(bool, Cause); COUNT]) -> Vec<Cause> {
    conditions.into_iter().filter(|(holds, _)| !holds).map(|(_, cause)| cause).collect()
}

fn first_flaw(family: Option<usize>, causes: Vec<Cause>) -> Proof {
    causes.first().map_or(Ok(()), |&cause| Err(Flaw { family, cause }))
}

/// Asks about each family on all threads.
fn check_each(
    ring: &CentralizerRing<'_>,
    families: &[Family],
    flaws_of: impl Fn(&Family) -> Vec<Cause> + Sync,
) -> Proof {
    let cancelled = |_| Flaw { family: None, cause: Cause::Cancelled };
    let progress = Progress::start(&ring.monitor, Stage::Proof, families.len()).map_err(cancelled)?;
    let check = |(index, family)| {
        progress.check().map_err(cancelled)?;
        first_flaw(Some(index), flaws_of(family))?;
        progress.advance(1).map_err(cancelled)
    };
    parallel::try_map(families.iter().enumerate(), check).map(drop)
}

/// Proves that the `central` of these complex families are the projectors on all components.
pub(crate) fn check_components(ring: &CentralizerRing<'_>, families: &[Family]) -> Proof {
    let together = Together::prove(ring, families);
    check_each(ring, families, |family| flaws_of_component(ring, family, together))?;
    first_flaw(None, flaws_of_whole(ring, families, together))
}

/// Proves that the copies of each family are projectors that sum to its `central`, which is known to be right.
pub(crate) fn check_copies(ring: &CentralizerRing<'_>, families: &[Family]) -> Proof {
    check_each(ring, families, |family| flaws_of_copies(ring, family))
}

/// Real and rational families are sums of proved complex ones, which settles their irreducibility. This
/// checks that what has been added up is again a complete set of projectors.
pub(crate) fn check_forms(ring: &CentralizerRing<'_>, families: &[Family]) -> Proof {
    check_each(ring, families, |family| {
        if family.commutant == 1 {
            return Vec::new();
        }
        let is_idempotent = Products::by_table(ring, &family.field).is_idempotent(&family.central);
        let mut flaws = flaws_of_projector(ring, family, &family.central, family.multiplicity);
        flaws.extend(unmet([(is_idempotent, Cause::NotIdempotent)]));
        flaws.extend(flaws_of_copies(ring, family));
        flaws
    })?;
    first_flaw(None, unmet([(is_complete(ring, families), Cause::Incomplete)]))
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

fn flaws_of_component(ring: &CentralizerRing<'_>, family: &Family, together: Together) -> Vec<Cause> {
    let Family { field, central, .. } = family;
    let is_idempotent = together.are_idempotent || Products::by_table(ring, field).is_idempotent(central);
    let is_central = together.are_central || is_central(ring, family);
    let mut flaws = flaws_of_projector(ring, family, central, family.multiplicity);
    flaws.extend(unmet([(is_idempotent, Cause::NotIdempotent), (is_central, Cause::NotCentral)]));
    flaws
}

/// Those of the family's projectors, given their sum.
pub(crate) fn flaws_of_copies(ring: &CentralizerRing<'_>, family: &Family) -> Vec<Cause> {
    let Family { field, central, copies, .. } = family;
    let is_sum = Element::total(copies.iter().map(Copies::sum)) == *central;
    let mut flaws = unmet([(is_sum, Cause::WrongSumOfCopies)]);
    if family.projector_count() == 1 {
        return flaws;
    }
    let products = &Products::in_blocks(ring, family);
    let flaws_of_each = parallel::map(copies, |copies| {
        if ring.is_cancelled() {
            return vec![Cause::Cancelled];
        }
        let sum = copies.sum();
        let count = copies.count();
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
    let Copies { polynomial: f, numerators, .. } = copies;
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
