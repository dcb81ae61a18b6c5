//! A checked list of permutations.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::memory::{Array, Workspace};

/// The images of the points 0, 1, ….
pub(crate) type Permutation = Arc<Array<u32>>;

/// One or more permutations of the same positive degree.
pub struct Generators {
    pub(crate) permutations: Vec<Permutation>,
    pub(crate) workspace: Workspace,
}

impl Generators {
    /// The number of points.
    pub fn degree(&self) -> usize {
        self.permutations[0].len()
    }

    /// Each generator as the images of the points 0, 1, ….
    pub fn images(&self) -> Vec<&[u32]> {
        self.permutations.iter().map(|permutation| &permutation[..]).collect()
    }
}

/// Refuses `count` generators on `degree` points if the whole job would not fit.
pub(crate) fn require_room(workspace: &Workspace, degree: usize, count: usize) -> Result<()> {
    /// Four random elements with their inverses, the certificate's three arrays, and the labels.
    const WORKING_BYTES_PER_POINT: u64 = 8 * 4 + 3 * 16 + 4;
    if degree > crate::limits::MAX_DEGREE {
        return Err(Error::Limit(format!("the degree is past the limit of {}", crate::limits::MAX_DEGREE)));
    }
    let bytes = degree as u64 * (WORKING_BYTES_PER_POINT + 4 * count as u64);
    workspace.require(bytes, || format!("an action on {degree} points, unless --memory moves it to disk,"))
}
