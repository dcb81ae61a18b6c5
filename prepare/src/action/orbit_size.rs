//! The size of the orbit of a set or a tuple, foreseen so that a hopeless one is refused before it is enumerated.

use irrproj_group::order::least_images;
use irrproj_support::resources::require_memory;
use num_bigint::BigUint;

use super::orbit::bytes_of;
use crate::error::{Error, Result};
use crate::generators::{Generators, require_room};
use crate::limits::{MAX_DEGREE, MAX_OBJECT_SIZE};

/// An orbit that cannot be larger than this is enumerated at once.
const SMALL: u32 = 1 << 22;
/// The points that may be moved to foresee a size: some hundredths of a second.
const EFFORT: usize = 50_000_000;

pub(super) fn refuse_if_too_large(generators: &Generators, list: &[u32], is_set: bool) -> Result<()> {
    let mut points = list.to_vec();
    points.sort_unstable();
    points.dedup();
    if points.len() > MAX_OBJECT_SIZE {
        return Ok(());
    }
    // A set is the image of at most so many tuples.
    let orderings: BigUint =
        if is_set { (1..=points.len()).map(BigUint::from).product() } else { 1_u32.into() };
    let all_tuples: BigUint =
        (0..points.len()).map(|taken| BigUint::from(generators.degree() - taken)).product();
    if all_tuples <= &orderings * SMALL {
        return Ok(());
    }
    let images = generators.images();
    let tuples = least_images(&images, &points, EFFORT);
    let bound = if tuples == all_tuples { "" } else { "at least " };
    let size = tuples / orderings;
    match usize::try_from(&size) {
        Ok(size @ ..=MAX_DEGREE) => {
            require_memory(bytes_of(size, list.len(), images.len()), || {
                format!("an orbit of {bound}{size} points")
            })?;
            require_room(&generators.workspace, size, images.len())
        }
        _ => Err(Error::Limit(format!("the orbit has {bound}{size} points, past the limit of {MAX_DEGREE}"))),
    }
}
