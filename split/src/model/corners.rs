//! Bases of the parts P·A·E of one left ideal, for Hermitian idempotents P that need not be orthogonal.

use irrproj_math::ring::Ring;
use irrproj_support::parallel;

use super::links::find_in_each;
use super::root_field::{Algebraic, Vector};
use super::{Link, Part, algebra_of, projector_at_root};
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::{Element, Family};

/// An orthogonal basis of each part. Its elements are combinations of the P·A_r·E, in exact arithmetic.
pub(crate) struct CornerBases(pub(crate) Vec<Vec<Link>>);

impl CornerBases {
    /// E is the family's first projector. Each corner comes with the number of copies under it.
    pub(crate) fn new(
        ring: &CentralizerRing<'_>,
        family: &Family,
        corners: &[(Element, usize)],
    ) -> Result<Self> {
        let algebra = algebra_of(ring, family);
        let mut parts =
            vec![Part { projector: projector_at_root(algebra.field, &family.copies[0])?, copies: 1 }];
        parts.extend(
            corners
                .iter()
                .map(|(corner, copies)| Part { projector: algebra.field.lift(corner), copies: *copies }),
        );
        let bases = find_in_each(algebra, family, &parts)?;
        if bases.iter().zip(corners).any(|(links, (_, copies))| links.len() != copies * family.commutant) {
            return Err(Error::internal("a part of a left ideal has the wrong dimension"));
        }
        Ok(Self(bases))
    }

    /// For each x of one basis and y of another, the vector of the ⟨x, A_r·y⟩/⟨x, x⟩ over the sizes of the orbitals r.
    pub(crate) fn entries(
        &self,
        ring: &CentralizerRing<'_>,
        family: &Family,
        [left, right]: [usize; 2],
    ) -> Vec<Vec<Vector>> {
        let algebra = algebra_of(ring, family);
        let adjoints: Vec<Vector> = self.0[right].iter().map(|link| algebra.adjoint(&link.element)).collect();
        let field = algebra.field;
        let row = |link: &Link| {
            let factor: Algebraic =
                field.multiply(&link.inverse_weight, &field.rational((1, family.dimension).into()));
            let entry = |product: &Vector| {
                field.combine_vectors([(factor.clone(), &field.complex_conjugate(product))])
            };
            algebra.multiply_all(&link.element, &adjoints).iter().map(entry).collect()
        };
        parallel::map(&self.0[left], row)
    }
}
