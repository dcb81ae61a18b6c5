//! What a decomposition offers beyond its list of components. Each file adds methods to [`Decomposition`].
//!
//! [`Decomposition`]: crate::Decomposition

mod approximation;
mod array;
mod basis;
mod blocks;
mod by_orbit;
mod choice;
mod exact;
mod exact_by_orbit;
mod orbit_arrays;
mod projection;
mod scheme;

pub use approximation::Approximation;
pub use array::{Array, Entries};
pub use basis::SplittingBasis;
pub use choice::Choice;
pub use exact::{ExactBlocks, ExactIrreducible};
pub use orbit_arrays::{InvariantMatrix, OrbitArrays, SparseBasis};
pub use scheme::{DualTables, SchemeTables};

use irrproj_format::{Artifact, Orbital, OrbitalStore};

use crate::decomposition::Decomposition;
use crate::error::{Error, Result};

const FOREIGN_STORE: &str = "the orbital store belongs to another artifact";

impl Decomposition<'_> {
    fn check_store(&self, store: &OrbitalStore) -> Result<()> {
        check_store(self.artifact(), store)?;
        // The store of an action that this one covers has the same colouring.
        let has_its_points =
            store.generators().iter().all(|images| images.len() == self.artifact().degree() as usize);
        if has_its_points { Ok(()) } else { Err(Error::Usage(FOREIGN_STORE.into())) }
    }
}

/// A store is bound to an artifact when it is opened. This refuses one whose colouring does not fit the table.
fn check_store(artifact: &Artifact, store: &OrbitalStore) -> Result<()> {
    let colouring = store.colouring();
    let is_known = |&colour: &u16| usize::from(colour) < artifact.rank();
    let has_its_pair =
        |(r, Orbital { pair: [i, j], .. }): (usize, &Orbital)| usize::from(colouring.colour(i.0, j.0)) == r;
    let fits = colouring.degree() == artifact.degree() as usize
        && colouring.rows.iter().all(|row| row.iter().all(is_known))
        && artifact.orbitals().iter().enumerate().all(has_its_pair);
    if fits { Ok(()) } else { Err(Error::Usage(FOREIGN_STORE.into())) }
}

/// Refuses numbers that are not finite, or not one for each of `count` things.
fn check_numbers(numbers: &[crate::centralizer::Scalar], count: usize, things: &str) -> Result<()> {
    if numbers.len() != count {
        return Err(Error::Usage(format!("there are {} numbers for {count} {things}", numbers.len())));
    }
    match numbers.iter().position(|number| !number.is_finite()) {
        Some(position) => Err(Error::Usage(format!("number {} is not finite", position + 1))),
        None => Ok(()),
    }
}
