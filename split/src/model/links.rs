//! Finds the model's basis: the elements P·A_r·E for the first orbitals r that serve, made orthogonal.

use irrproj_math::echelon::span;
use irrproj_math::primes::reduce_square;
use irrproj_math::ring::Ring;
use irrproj_support::{Progress, Stage, parallel};

use super::algebra::{Algebra, Reduction};
use super::root_field::{Algebraic, Vector};
use super::{Link, Part, invert};
use crate::centralizer::Modular;
use crate::error::Result;
use crate::family::Family;

/// The links into each part in turn. The first part is E, and its links are a basis of E·A·E.
pub(super) fn find(algebra: Algebra<'_>, family: &Family, parts: &[&Part]) -> Result<Vec<Link>> {
    let one = algebra.field.integer(1);
    let first = Link { element: parts[0].projector.clone(), weight: one.clone(), inverse_weight: one };
    if parts.len() == 1 && family.commutant == 1 {
        return Ok(vec![first]);
    }
    let progress = Progress::start(&algebra.ring.monitor, Stage::Links, parts.len())?;
    let finder = Finder::new(algebra, family, parts);
    let mut links = finder.links_into(parts[0], vec![first], &[])?;
    let commutant: Vec<Vector> = links[1..].iter().map(|link| link.element.clone()).collect();
    progress.advance(1)?;
    let links_into = |part: &&Part| -> Result<Vec<Link>> {
        let links = finder.links_into(part, Vec::new(), &commutant)?;
        progress.advance(1)?;
        Ok(links)
    };
    let others: Vec<Vec<Link>> = parallel::try_map(&parts[1..], links_into)?;
    links.extend(others.into_iter().flatten());
    Ok(links)
}

struct Finder<'a> {
    algebra: Algebra<'a>,
    family: &'a Family,
    first: &'a Vector,
    reduction: Reduction,
    /// Random elements of A·E modulo the prime, enough to span any one part.
    samples: Vec<Vec<u64>>,
}

impl<'a> Finder<'a> {
    fn new(algebra: Algebra<'a>, family: &'a Family, parts: &[&'a Part]) -> Self {
        let first = &parts[0].projector;
        let reduction = Reduction::new(algebra.field, parts.iter().map(|part| &part.projector));
        let modular = Modular::new(algebra.ring, reduction.prime);
        let reduced = reduction.vector(first);
        let mut random = fastrand::Rng::with_seed(1);
        let sample = |_| modular.multiply(&modular.field.random_vector(reduced.len(), &mut random), &reduced);
        let count = parts.iter().map(|part| part.copies * family.commutant).max().unwrap_or(0);
        Self { algebra, family, first, samples: (0..count).map(sample).collect(), reduction }
    }

    /// Extends `links` to a basis of P·A·E. With each new link x come its multiples x·δ by the elements of
    /// `commutant`, so that all copies have their bases in the same order.
    fn links_into(&self, part: &Part, mut links: Vec<Link>, commutant: &[Vector]) -> Result<Vec<Link>> {
        let count = part.copies * self.family.commutant;
        for r in self.spanning_orbitals(part, count) {
            if links.len() >= count {
                break;
            }
            let moved = self.first.map(|first| self.algebra.ring.orbital_times(r, first));
            let Some(link) = self.orthogonal_part(self.algebra.multiply(&part.projector, &moved), &links)?
            else {
                continue;
            };
            let multiples = self.algebra.multiply_all(&link.element, commutant);
            links.push(link);
            for multiple in multiples {
                links.extend(self.orthogonal_part(multiple, &links)?);
            }
        }
        Ok(links)
    }

    /// The first orbitals r for which the P·A_r·E are a basis of P·A·E.
    ///
    /// On that space the inner product with P·A_r·E is a multiple of coefficient r. So these are the first
    /// coefficients that determine an element of the space.
    fn spanning_orbitals(&self, part: &Part, count: usize) -> Vec<usize> {
        let modular = Modular::new(self.algebra.ring, self.reduction.prime);
        let elements = modular.multiply_all(self.reduction.vector(&part.projector), &self.samples[..count]);
        let mut pivots = span(&modular.field, elements).pivots().to_vec();
        pivots.sort_unstable();
        pivots
    }

    /// The step of Gram and Schmidt. `None` if x lies in the span of the links.
    fn orthogonal_part(&self, x: Vector, links: &[Link]) -> Result<Option<Link>> {
        self.algebra.ring.monitor.check()?;
        let field = self.algebra.field;
        let mut terms = vec![(field.integer(1), &x)];
        for link in links {
            let overlap = field.multiply(&self.inner(&link.element, &x), &link.inverse_weight);
            if !field.is_zero(&overlap) {
                terms.push((field.negate(&overlap), &link.element));
            }
        }
        let rest = field.combine_vectors(terms);
        if rest.is_zero() {
            return Ok(None);
        }
        // Scaled so that its weight has whole coordinates with no square factor in common.
        let (_, root) = reduce_square(&Vector::from_entries(&[self.inner(&rest, &rest)]).content());
        let element = rest.scaled(&root.recip());
        let weight = self.inner(&element, &element);
        Ok(Some(Link { element, inverse_weight: invert(field, &weight)?, weight }))
    }

    /// ⟨x, y⟩/⟨E, E⟩.
    fn inner(&self, x: &Vector, y: &Vector) -> Algebraic {
        let field = self.algebra.field;
        field.multiply(&self.algebra.inner(x, y), &field.rational((1, self.family.dimension).into()))
    }
}
