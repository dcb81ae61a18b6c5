//! Splits a corner of even rank by solving a conic over the character field K.
//!
//! A *plane* is a space of dimension 2 over K whose elements all have scalar squares. If such a square is
//! γ² with γ in K, the element less γ is singular. In a corner of rank 2 any two elements of trace 0 span a
//! plane, and in a quaternionic corner of rank 4 any two Hermitian ones do. The lattice here has only twice
//! the degree of K for its dimension, so this reaches corners that no maximal order does.

use std::collections::BTreeSet;

use irrproj_math::abelian_field::Number;
use irrproj_math::conic::{BinaryForm, Combination};
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::{Rationals, Ring};
use irrproj_math::square_root::square_root;

use super::block::{Block, Corner};
use super::lattice::{Coordinates, Lattice, MAX_DIMENSION};
use crate::family::Element;

/// The orbitals whose parts in the corner are paired.
const ORBITALS: usize = 24;
/// In rank 2 every plane splits the corner if one does. In a larger corner only some do.
const PLANES_IN_RANK_TWO: usize = 8;
const PLANES: usize = 32;

pub(super) fn split_by_conic(block: &Block<'_>, corner: &Corner) -> Option<[Corner; 2]> {
    if corner.rank % 2 == 1 || 2 * block.family.field.degree() > MAX_DIMENSION {
        return None;
    }
    let algebra = CornerAlgebra { block, corner, identity: block.restrict(corner, &corner.projector)? };
    let roots = algebra.roots_of_scalars();
    let pairs = (0..roots.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
    // Conjugate planes would fail alike, and their discriminants have one trace.
    let field = &block.family.field;
    let mut seen = BTreeSet::new();
    let is_new = |Plane { form: [a, b, c], .. }: &Plane| {
        let product = field.multiply(&field.integer(4), &field.multiply(a, c));
        let discriminant = field.subtract(&field.multiply(b, b), &product);
        !field.is_zero(&discriminant) && seen.insert(field.trace(&discriminant))
    };
    pairs
        .take_while(|_| !block.ring.is_cancelled())
        .filter_map(|(i, j)| algebra.plane(&roots[i], &roots[j]))
        .filter(is_new)
        .take(if corner.rank == 2 { PLANES_IN_RANK_TWO } else { PLANES })
        .find_map(|plane| block.split(corner, &algebra.singular_element(plane)?))
}

/// A corner as an algebra over K.
struct CornerAlgebra<'a> {
    block: &'a Block<'a>,
    corner: &'a Corner,
    /// The corner's projector in the first component.
    identity: Element,
}

/// An element of trace 0 whose square is a scalar.
struct Root {
    element: RationalVector,
    square: Number,
    /// Its products with the basis of K.
    multiples: Vec<RationalVector>,
}

struct Plane {
    /// The multiples of two roots v and w.
    frame: Vec<RationalVector>,
    /// (α·v + β·w)² as a form in α and β.
    form: [Number; 3],
}

impl CornerAlgebra<'_> {
    fn scalar(&self, number: Number) -> RationalVector {
        let field = &self.block.family.field;
        Element::combine(field, [(number, &self.identity)]).rational_sum(field)
    }

    fn mean_eigenvalue(&self, x: &RationalVector) -> Number {
        Rationals.scaled(&(1, self.corner.rank).into(), &self.block.family.character(self.block.ring, x))
    }

    fn as_scalar(&self, x: &RationalVector) -> Option<Number> {
        Some(self.mean_eigenvalue(x)).filter(|mean| self.scalar(mean.clone()) == *x)
    }

    /// Among the parts of some orbitals in the corner, their Hermitian and anti-Hermitian parts, and sums.
    fn roots_of_scalars(&self) -> Vec<Root> {
        let ring = self.block.ring;
        let field = &self.block.family.field;
        let scalars: Vec<RationalVector> =
            (0..field.degree()).map(|i| self.scalar(field.basis_element(i))).collect();
        let root = |x: &RationalVector| {
            ring.monitor.check().ok()?;
            let element = x.plus(-1, &self.scalar(self.mean_eigenvalue(x)));
            let square = self
                .as_scalar(&self.block.multiply(self.corner, &element, &element)?)
                .filter(|_| !element.is_zero())?;
            Some(Root { multiples: ring.multiply_all(&element, &scalars), element, square })
        };
        let of_orbital = |r: usize| {
            let x = self.block.compress(self.corner, r)?;
            let transpose = ring.transpose(&x);
            root(&x).or_else(|| root(&x.plus(1, &transpose))).or_else(|| root(&x.plus(-1, &transpose)))
        };
        let links = self.block.links(self.corner, self.corner);
        let spread = links.iter().copied().step_by(links.len().div_ceil(ORBITALS).max(1));
        let mut roots: Vec<Root> = spread.filter_map(of_orbital).collect();
        let sum = |pair: &[Root]| root(&pair[0].element.plus(1, &pair[1].element));
        roots.extend(roots.windows(2).filter_map(sum).collect::<Vec<_>>());
        roots
    }

    fn plane(&self, v: &Root, w: &Root) -> Option<Plane> {
        let ring = self.block.ring;
        // The squares of anti-Hermitian elements are negative, and so no squares in a real field.
        let is_skew = |root: &Root| root.element.plus(1, &ring.transpose(&root.element)).is_zero();
        if self.block.family.indicator != 0 && is_skew(v) && is_skew(w) {
            return None;
        }
        let anticommutator =
            ring.multiply(&v.element, &w.element).plus(1, &ring.multiply(&w.element, &v.element));
        let form = [v.square.clone(), self.as_scalar(&anticommutator)?, w.square.clone()];
        Some(Plane { frame: [&v.multiples[..], &w.multiples].concat(), form })
    }

    fn singular_element(&self, Plane { frame, form }: Plane) -> Option<RationalVector> {
        let ring = self.block.ring;
        let field = &self.block.family.field;
        let basis = Lattice::in_span(ring, &frame).basis;
        let coordinates = Coordinates::new(&frame);
        let pairs: Vec<Number> = basis.iter().map(|x| coordinates.of(x).fractions()).collect();
        let mut alphas = Element::from_coefficients(&pairs).parts;
        let betas = alphas.split_off(field.degree());
        let factors = BinaryForm { field, coefficients: form, lattice: [alphas, betas] }.square_product()?;
        let element =
            |terms: &Combination| RationalVector::combine(terms.iter().map(|&(i, n)| (n.into(), &basis[i])));
        let product = factors.iter().map(element).reduce(|x, y| ring.multiply(&x, &y))?;
        let eigenvalue = square_root(field, &self.as_scalar(&ring.multiply(&product, &product))?)?;
        Some(product.plus(-1, &self.scalar(eigenvalue)))
    }
}
