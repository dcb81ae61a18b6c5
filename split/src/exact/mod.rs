//! Exact numbers and their fields, as values for the library's users.
//!
//! A number is held as it is written, so what a caller computes with is what the formats print.

mod field;
mod number;

pub use field::{Adjoined, NumberField};
use irrproj_math::abelian_field::AbelianField;
pub use number::{ExactNumber, Summand};

use crate::check::numeral::{Automorphism, Checked, Numeral};
use crate::family::{Copies, Family};
use crate::model::root_field::Vector;

/// A matrix of exact numbers, as its rows.
pub type ExactMatrix = Vec<Vec<ExactNumber>>;

/// Writes a vector of a family's first component. That is the costly step, so its conjugates share it.
pub(crate) fn write(field: &AbelianField, vector: &Vector) -> Checked<Vec<Numeral>> {
    Numeral::each((0..vector.len()).map(|index| vector.entry(index)), |entry| Numeral::new(field, entry))
}

/// Takes the written numbers of a family's first component to one component and one root of t.
pub(crate) struct Conjugation {
    pub(crate) field: NumberField,
    automorphism: Automorphism,
    negates_t: bool,
}

impl Conjugation {
    /// For numbers of the character field, which is `base`.
    pub(crate) fn new(base: &NumberField, unit: u64) -> Checked<Self> {
        Ok(Self {
            field: base.clone(),
            automorphism: Automorphism::new(base.abelian(), unit)?,
            negates_t: false,
        })
    }

    /// For numbers in the t of `copies`, at the root in this position.
    pub(crate) fn at_root(
        base: &NumberField,
        unit: u64,
        family: &Family,
        copies: &Copies,
        position: usize,
    ) -> Checked<Self> {
        let plain = Self::new(base, unit)?;
        let field = base.with_root(family, copies, unit, position)?;
        // A square root always means the principal one.
        let negates_t = position == 1 && matches!(field.adjoined(), Some(Adjoined::SquareRoot(_)));
        Ok(Self { field, negates_t, ..plain })
    }

    pub(crate) fn number(&self, written: &Numeral) -> Checked<ExactNumber> {
        Ok(ExactNumber::new(&self.field, written.conjugate(&self.automorphism, self.negates_t)?))
    }

    pub(crate) fn numbers(&self, written: &[Numeral]) -> Checked<Vec<ExactNumber>> {
        written.iter().map(|number| self.number(number)).collect()
    }
}
