//! Lists of permutations, as the readers make them and as `prepare` works on them.

use std::ops::Range;
use std::sync::Arc;

use irrproj_support::text::setting;
use num_bigint::BigUint;

use crate::error::{Error, Result};
use crate::limits::MAX_DEGREE;
use crate::memory::{Array, Workspace};
use crate::order::{self, Order};
use crate::phases::Phases;

/// The images of the points 0, 1, ….
pub type Permutation = Arc<Array<u32>>;

/// The arrays as plain slices.
pub fn slices(arrays: &[Arc<Array<u32>>]) -> Vec<&[u32]> {
    arrays.iter().map(|array| &array[..]).collect()
}

/// The order of the group that the generators in `range` give, as [`order::find`] has it.
pub fn order_of(
    permutations: &[Permutation],
    phases: Option<&Phases>,
    range: Range<usize>,
    effort: usize,
    expected: Option<&BigUint>,
) -> Order {
    let images = slices(&permutations[range.clone()]);
    match phases {
        Some(phases) => order::find_with_phases(
            &images,
            &slices(&phases.exponents[range]),
            phases.order,
            effort,
            expected,
        ),
        None => order::find(&images, effort, expected),
    }
}

/// Refuses `count` generators on `degree` points if the whole job would not fit.
pub fn require_room(workspace: &Workspace, degree: usize, count: usize) -> Result<()> {
    /// Four random elements with their inverses, the certificate's three arrays, and the labels.
    const WORKING_BYTES_PER_POINT: u64 = 8 * 4 + 3 * 16 + 4;
    if degree > MAX_DEGREE {
        return Err(Error::Limit(format!("the degree is past the limit of {MAX_DEGREE}")));
    }
    let bytes = degree as u64 * (WORKING_BYTES_PER_POINT + 4 * count as u64);
    let memory = setting("--memory", "memory=");
    workspace.require(bytes, || format!("an action on {degree} points, unless {memory} moves it to disk,"))
}
