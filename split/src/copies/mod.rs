//! Orthogonal Hermitian projectors for the copies of a multiple component, over a small field.
//!
//! The block of a component with multiplicity k is an algebra of k × k matrices, and any singular element
//! splits it. We work in the rational sum of a family's blocks, where a *corner* is a rational Hermitian
//! idempotent and its *rank* is the number of copies under it. All work is on k × k matrices modulo
//! primes: one prime finds the singular elements, and several make the corners. The search goes:
//!
//! 1. Short orbitals and their sums, less a whole eigenvalue. These give the shortest numbers.
//! 2. Euclid's algorithm: corners of ranks a and b give one of rank gcd(a, b).
//! 3. Entrywise products of small projectors of other components, which have low rank here.
//! 4. Short vectors of maximal orders, of small subalgebras and of the whole corner. These also prove
//!    the Schur index.
//! 5. Conics over the character field.
//!
//! The smallest corner found, the *seed*, then cuts the corners of step 1 down to its own rank. If that
//! is above 1, a root is adjoined.
//!
//! Once the work is cancelled, every step finds nothing more, and `separate` discards what they have found.

mod block;
mod extension;
mod lattice;
mod planes;
mod schur_index;
mod search;
mod singular;
mod subalgebras;

use block::Block;
use irrproj_math::rational_vector::RationalVector;
use irrproj_support::{Progress, Stage, parallel};
use search::{Search, Separated};

use crate::centralizer::CentralizerRing;
use crate::error::Result;
use crate::family::{Copies, Family};

/// The projectors whose entrywise products are tried.
const POOL_SIZE: usize = 14;
/// The second turn can use the small projectors that the first has found.
const HADAMARD_TURNS: usize = 2;

pub(crate) fn separate(ring: &CentralizerRing<'_>, families: &mut [Family]) -> Result<()> {
    let (single, multiple): (Vec<&Family>, Vec<&Family>) =
        families.iter().partition(|family| family.multiplicity == 1);
    let progress = Progress::start(&ring.monitor, Stage::Copies, 3 * multiple.len())?;
    let start = |&family| -> Result<_> {
        let search = Search::by_orbitals(ring, family)?;
        progress.advance(1)?;
        Ok(search)
    };
    let mut searches: Vec<Search<'_>> = parallel::try_map(&multiple, start)?;
    for _ in 0..HADAMARD_TURNS {
        if !searches.iter().all(Search::is_settled) {
            let pool = small_projectors(ring, &single, &searches);
            parallel::map(&mut searches, |search| search.try_hadamard_products(&pool));
        }
    }
    progress.advance(searches.len())?;
    let finish = |mut search: Search<'_>| {
        search.try_orders_and_conics();
        let separated = search.finish();
        progress.advance(1)?;
        separated
    };
    let separated: Vec<Separated> = parallel::try_map(searches, finish)?;
    for (family, found) in families.iter_mut().filter(|family| family.multiplicity > 1).zip(separated) {
        family.copies = found.copies;
        family.schur_index = family.evident_schur_index().or(found.schur_index);
    }
    Ok(())
}

/// The Schur index of a family with proved projectors, if they show it or a maximal order under one does.
pub(crate) fn prove_schur_index(ring: &CentralizerRing<'_>, family: &Family) -> Option<usize> {
    family.evident_schur_index().or_else(|| {
        let block = Block::new(ring, family).ok()?;
        let corner = |copies: &Copies| block.corner(copies.sum().rational_sum(&family.field));
        schur_index::from_corners(&block, &family.copies.iter().map(corner).collect::<Vec<_>>())
    })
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
