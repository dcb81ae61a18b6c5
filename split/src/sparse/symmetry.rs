//! A group's generators, as they act on the entries of a matrix.

use irrproj_format::internal::MAX_PHASE_ORDER;

use super::roots::roots_of_unity;
use crate::Complex64;
use crate::error::{Error, Result};

/// Permutations, perhaps with phases. H is invariant if H\[g(i), g(j)\] = ζ^(p(j) − p(i))·H\[i, j\] for each generator g
/// and all i and j, where p are the exponents of g, or 0.
#[derive(Clone, Copy, Debug)]
pub struct Symmetry<'a> {
    images: &'a [&'a [u32]],
    phase_order: u32,
    exponents: Option<&'a [&'a [u32]]>,
}

impl<'a> Symmetry<'a> {
    /// Each generator lists the images of 0, 1, …
    pub fn new(generators: &'a [&'a [u32]]) -> Self {
        Self { images: generators, phase_order: 1, exponents: None }
    }

    /// Gives each generator an exponent of ζ = exp(2πi/`order`) for each point. `None` gives no phases.
    pub fn with_phases(self, order: u32, exponents: Option<&'a [&'a [u32]]>) -> Self {
        Self { phase_order: if exponents.is_some() { order } else { 1 }, exponents, ..self }
    }

    /// Fails unless all are monomial matrices of this shape.
    pub(super) fn generators(&self, shape: [usize; 2]) -> Result<Vec<Generator<'a>>> {
        let order = self.phase_order;
        if !(1..=MAX_PHASE_ORDER).contains(&order) {
            return Err(Error::Usage(format!(
                "the order {order} of the phases is outside 1..{MAX_PHASE_ORDER}"
            )));
        }
        if self.exponents.is_some_and(|exponents| exponents.len() != self.images.len()) {
            return Err(Error::Usage(format!(
                "each of the {} generators needs one list of phases",
                self.images.len()
            )));
        }
        let checked = |(index, &images)| {
            let exponents = self.exponents.map(|exponents| exponents[index]);
            let generator = Generator { number: index + 1, images, exponents, order };
            generator.require_monomial(shape).map(|()| generator)
        };
        self.images.iter().enumerate().map(checked).collect()
    }

    /// The powers of ζ.
    pub(super) fn roots(&self) -> Vec<Complex64> {
        roots_of_unity(self.phase_order)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Generator<'a> {
    /// Counted from 1.
    pub(super) number: usize,
    pub(super) images: &'a [u32],
    exponents: Option<&'a [u32]>,
    order: u32,
}

impl Generator<'_> {
    /// The exponent of the factor with which an entry is moved. `None` without phases.
    #[inline]
    pub(super) fn turn(&self, row: usize, column: usize) -> Option<usize> {
        let exponents = self.exponents?;
        let difference = exponents[column].wrapping_sub(exponents[row]);
        Some(difference.min(difference.wrapping_add(self.order)) as usize)
    }

    fn require_monomial(&self, [rows, columns]: [usize; 2]) -> Result<()> {
        let Self { number, order, .. } = *self;
        let degree = self.images.len();
        let mut seen = vec![false; degree];
        let is_new =
            |&image: &u32| seen.get_mut(image as usize).is_some_and(|seen| !std::mem::replace(seen, true));
        let fits =
            |exponents: &[u32]| exponents.len() == degree && exponents.iter().all(|&power| power < order);
        let cause = if [rows, columns] != [degree; 2] {
            format!("the matrix is {rows} × {columns}, but the action has {degree} points")
        } else if !self.images.iter().all(is_new) {
            format!("generator {number} is no permutation of {degree} points")
        } else if !self.exponents.is_none_or(fits) {
            format!("the phases of generator {number} are not {degree} exponents below {order}")
        } else {
            return Ok(());
        };
        Err(Error::Usage(cause))
    }
}
