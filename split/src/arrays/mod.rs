//! The arrays of a result, in double precision. All belong to one unitary basis T.
//!
//! | from the bottom up | job |
//! | --- | --- |
//! | `array.rs`, `headroom.rs` | dense results, and numbers near the end of the range of doubles |
//! | `orbits.rs` | where each point lies under the cover |
//! | `frames.rs` | one component's copies in all types, identified with each other |
//! | `basis.rs`, `sparse_basis.rs` | the columns of T |
//! | `orbital_blocks.rs` | the blocks of the orbitals |
//! | `anchor_rows.rs`, `sparse_block.rs`, `blocks.rs` | the blocks of a user's matrix |
//! | `projection.rs`, `vectors.rs` | projectors on points, and vectors |

mod anchor_rows;
mod array;
mod basis;
mod blocks;
mod frames;
mod headroom;
mod orbital_blocks;
mod orbits;
mod projection;
mod sparse_basis;
mod sparse_block;
mod vectors;

use std::sync::Arc;

pub use array::{Array, Entries};
pub use basis::SplittingBasis;
pub use blocks::{Invariance, InvariantMatrix};
use irrproj_format::OrbitalStore;
use orbits::Orbits;
pub use sparse_basis::SparseBasis;

use crate::centralizer::Scalar;
use crate::component::Component;
use crate::error::{Error, Result};
use crate::result::{Crossings, Decomposition, require_orbitals};

/// A decomposition with the store of its artifact: the basis T, and all that goes with it.
///
/// The columns of T go by component, then by copy. Each lies inside one orbit. With P(g) as in
/// [`SplittingBasis`](crate::SplittingBasis), P(g)·T = T·U(g) on each copy, with one U(g) for each component.
/// An invariant matrix becomes the direct sum of its blocks M, each as M ⊗ 1.
///
/// Each method panics at a position past the last component.
///
/// ```
/// use irrproj_prepare::{Generators, prepare};
/// use irrproj_split::{SparseMatrix, decompose_by_orbit};
///
/// // A path of three points, and its reflection.
/// let prepared = prepare("C2", &Generators::parse(b"(1,3)")?, &Default::default())?;
/// let path = SparseMatrix::from_real_rows([3, 3], vec![0, 1, 3, 4], vec![1, 0, 2, 1], vec![1.0; 4])?;
/// let store = prepared.store()?;
///
/// let decomposition = decompose_by_orbit(prepared.artifact(), &Default::default())?;
/// let blocks = decomposition.arrays(&store)?.blocks(&path)?;
/// assert!((blocks[0].get(0, 1).norm_sqr() - 2.0).abs() < 1e-12);
/// assert_eq!((blocks[1].shape(), blocks[1].nonzeros()), ([1, 1], 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct OrbitArrays<'a> {
    result: &'a Decomposition<'a>,
    orbits: Arc<Orbits<'a>>,
}

impl Decomposition<'_> {
    /// Its arrays. The store must be that of its artifact.
    pub fn arrays<'s>(&'s self, store: &'s OrbitalStore) -> Result<OrbitArrays<'s>> {
        Ok(OrbitArrays {
            result: self,
            orbits: Arc::new(Orbits::new(self.artifact(), self.rings.scope, store)?),
        })
    }

    /// How the orbitals lie under the cover. Only with phases does that take the store.
    pub(crate) fn crossings(&self, store: Option<&OrbitalStore>) -> Result<Crossings> {
        require_orbitals(self.artifact())?;
        match (self.artifact().cover(), store) {
            (None, _) => Ok(Crossings::from_table(&self.rings)),
            (Some(_), Some(store)) => {
                Ok(Orbits::new(self.artifact(), self.rings.scope, store)?.crossings(self.artifact()))
            }
            (Some(_), None) => Err(Error::Usage("with phases this needs the orbital store".into())),
        }
    }
}

impl OrbitArrays<'_> {
    fn store(&self) -> &OrbitalStore {
        self.orbits.store
    }

    fn component(&self, position: usize) -> &Component {
        &self.result.components[position]
    }

    /// The number of the first copy in each orbit, and last the multiplicity.
    fn first_copies(&self, position: usize) -> Vec<usize> {
        self.orbits.offsets(|number| self.result.multiplicity_in(number, position))
    }
}

/// Refuses numbers that are not finite, or not one for each of `count` things.
fn check_numbers(numbers: &[Scalar], count: usize, things: &str) -> Result<()> {
    if numbers.len() != count {
        return Err(Error::Usage(format!("there are {} numbers for {count} {things}", numbers.len())));
    }
    match numbers.iter().position(|number| !number.is_finite()) {
        Some(position) => Err(Error::Usage(format!("number {} is not finite", position + 1))),
        None => Ok(()),
    }
}

fn are_real(numbers: &[Scalar]) -> bool {
    numbers.iter().all(|number| number.im == 0.0)
}
