//! One exact model of each component, of which its blocks, bases and irreducible matrices are views.
//!
//! Let E be the projector on the first copy, and F its field. The ring acts on the left ideal A·E, and the
//! model is an orthogonal basis x_1 = E, x_2, … of that ideal over F, with the positive *weights*
//! w_a = ⟨x_a, x_a⟩/⟨E, E⟩ in place of square roots. For a complex irreducible there is one x_a for each
//! copy, the matrix units are E_ab = x_a·x_b*/w_b, and the E_aa are projectors on the copies. Over the reals
//! or the rationals each copy has as many x_a as the division algebra E·A·E has dimensions.
//!
//! The model lies in the cover's ring, and has the x_a of one orbit of each type. Those of different types need not
//! be orthogonal, since one orbit of the cover may lie over both.
//!
//! The search for copies has found the diagonal. The links x_a cost a few products each, so they are
//! computed only for a view that needs them.

mod algebra;
mod blocks;
mod irreducibles;
mod links;
mod proof;
pub(crate) mod root_field;

use algebra::Algebra;
pub(crate) use algebra::Reduction;
pub(crate) use irreducibles::Irreducible;
use irrproj_math::polynomial::Polynomials;
use irrproj_math::ring::Ring;
use root_field::{Algebraic, RootField, Vector};

use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::family::{Copies, Element, Family};

/// The proved links of one component.
pub(crate) struct Model {
    /// The family whose first projector is E.
    pub(crate) home: Family,
    /// By type, and then by copy.
    pub(crate) links: Vec<Link>,
    /// The sum of the component's projectors in the types.
    support: Element,
}

/// An element x_a of the basis.
#[derive(Clone)]
pub(crate) struct Link {
    pub(crate) element: Vector,
    pub(crate) weight: Algebraic,
    inverse_weight: Algebraic,
}

/// Some copies of a component.
struct Part {
    /// The sum of their projectors.
    projector: Vector,
    copies: usize,
}

impl Model {
    /// From the component in each type that has it: pulled back to this ring, over one field, and with its copies.
    pub(crate) fn new(ring: &CentralizerRing<'_>, in_types: &[Family]) -> Result<Self> {
        let home = &in_types[0];
        let algebra = algebra_of(ring, home);
        let parts: Vec<Vec<Part>> =
            in_types.iter().map(|family| parts(algebra.field, family)).collect::<Result<_>>()?;
        let links = links::find(algebra, home, &parts.iter().flatten().collect::<Vec<_>>())?;
        proof::check(algebra, home, &parts, &links).map_err(Error::internal)?;
        let support = Element::total(in_types.iter().map(|family| &family.central));
        Ok(Self { home: home.clone(), links, support })
    }

    /// The matrix unit x_a·x_b*/w_b.
    pub(crate) fn unit(&self, ring: &CentralizerRing<'_>, a: usize, b: usize) -> Vector {
        let algebra = algebra_of(ring, &self.home);
        let product = algebra.multiply(&self.links[a].element, &algebra.adjoint(&self.links[b].element));
        algebra.field.combine_vectors([(self.links[b].inverse_weight.clone(), &product)])
    }
}

/// The field of the first projector, and so of the model.
pub(crate) fn field_of(family: &Family) -> RootField<'_> {
    RootField::of(&family.field, &family.copies[0])
}

/// Whether the model's copies are those of these families' projectors. Otherwise these lie in several fields,
/// and the model, which needs one, divides the sum of each set of conjugates in its own way.
pub(crate) fn follows_projectors(families: &[&Family]) -> bool {
    let first = &families[0].copies[0];
    let mut all = families.iter().flat_map(|family| &family.copies);
    first.count() <= 2 && all.all(|copies| copies.polynomial == first.polynomial)
}

/// The projector U(t)/f′(t), as a polynomial in t.
pub(crate) fn projector_at_root(field: RootField<'_>, copies: &Copies) -> Result<Vector> {
    let derivative = field.evaluate(Polynomials(field.base).derivative(&copies.polynomial));
    let numerator = Vector { powers: copies.numerators.clone() };
    Ok(field.combine_vectors([(invert(field, &derivative)?, &numerator)]))
}

fn algebra_of<'a>(ring: &'a CentralizerRing<'a>, family: &'a Family) -> Algebra<'a> {
    Algebra { ring, field: field_of(family) }
}

fn invert(field: RootField<'_>, number: &Algebraic) -> Result<Algebraic> {
    field.invert(number).ok_or_else(too_long)
}

fn too_long() -> Error {
    Error::Failed("an exact number would have more than 75,000 digits".into())
}

/// The family's projectors, as far apart as the model's field holds them.
fn parts(field: RootField<'_>, family: &Family) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for copies in &family.copies {
        let sum = field.constant(copies.sum());
        if copies.count() == 1 || copies.polynomial != field.polynomial {
            parts.push(Part { projector: sum, copies: copies.count() });
        } else {
            let first = projector_at_root(field, copies)?;
            let rest = field.combine_vectors([(field.integer(1), &sum), (field.integer(-1), &first)]);
            parts.push(Part { projector: first, copies: 1 });
            parts.push(Part { projector: rest, copies: copies.count() - 1 });
        }
    }
    Ok(parts)
}
