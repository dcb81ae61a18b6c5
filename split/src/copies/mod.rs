//! Orthogonal Hermitian projectors for the copies of a multiple component, over a small field.
//!
//! The block of a component with multiplicity k is an algebra of k × k matrices, and any singular element
//! splits it. We work in the rational sum of a family's blocks, where a *corner* is a rational Hermitian
//! idempotent and its *rank* is the number of copies under it. Doubles find the singular elements, and
//! exact arithmetic makes the corners. The search goes:
//!
//! 1. Short orbitals and their sums, less a whole eigenvalue. These give the shortest numbers.
//! 2. Euclid's algorithm: corners of ranks a and b give one of rank gcd(a, b).
//! 3. Entrywise products of small projectors of other components, which have low rank here.
//! 4. Short vectors of a maximal order.
//!
//! The smallest corner found, the *seed*, then cuts the corners of step 1 down to its own rank. If that
//! is above 1, a root is adjoined, so an exact answer never depends on the search.

mod block;
mod extension;
mod lattice;
mod search;

use irrproj_program::Progress;
use rayon::prelude::*;
use search::Search;

use crate::centralizer::CentralizerRing;
use crate::error::Result;
use crate::family::{Copies, Family};
use crate::math::rational_vector::RationalVector;

/// The projectors whose entrywise products are tried.
const POOL_SIZE: usize = 14;
/// The second turn can use the small projectors that the first has found.
const HADAMARD_TURNS: usize = 2;

pub(crate) fn separate(ring: &CentralizerRing<'_>, families: &mut [Family]) -> Result<()> {
    let (single, multiple): (Vec<&Family>, Vec<&Family>) =
        families.iter().partition(|family| family.multiplicity == 1);
    let progress = Progress::new("Separating the copies", 3 * multiple.len());
    let mut searches: Vec<Search<'_>> = multiple
        .par_iter()
        .with_max_len(1)
        .map(|family| Search::by_orbitals(ring, family))
        .inspect(|_| progress.advance(1))
        .collect();
    for _ in 0..HADAMARD_TURNS {
        if !searches.iter().all(Search::is_settled) {
            let pool = small_projectors(ring, &single, &searches);
            searches.par_iter_mut().with_max_len(1).for_each(|search| search.try_hadamard_products(&pool));
        }
    }
    progress.advance(searches.len());
    let finish = |mut search: Search<'_>| {
        search.try_maximal_order();
        let copies = search.into_copies();
        progress.advance(1);
        copies
    };
    let separated: Vec<Vec<Copies>> =
        searches.into_par_iter().with_max_len(1).map(finish).collect::<Result<_>>()?;
    families
        .iter_mut()
        .filter(|family| family.multiplicity > 1)
        .zip(separated)
        .for_each(|(family, copies)| family.copies = copies);
    Ok(())
}

/// The rational projectors of least trace that are known so far.
fn small_projectors(
    ring: &CentralizerRing<'_>,
    single: &[&Family],
    searches: &[Search<'_>],
) -> Vec<RationalVector> {
    let whole = single.iter().filter(|family| family.span() > 1).map(|family| family.rational_projector());
    let mut pool: Vec<RationalVector> =
        whole.chain(searches.iter().flat_map(Search::small_projectors)).collect();
    pool.sort_by_cached_key(|projector| ring.trace(projector));
    pool.truncate(POOL_SIZE);
    pool
}
