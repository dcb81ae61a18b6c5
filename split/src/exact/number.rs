//! One exact number, and its arithmetic.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use irrproj_math::radicals::{Radical, Term};
use irrproj_math::ring::Ring;
use rug::Rational;

use super::NumberField;
use crate::centralizer::Scalar;
use crate::check::numeral::{Checked, Numeral};
use crate::model::root_field::{Algebraic, RootField, Vector};
use crate::notation::Notation;

/// An algebraic number. It displays in the syntax of the JSON output, such as `(-1+Sqrt(5))/2`.
///
/// Two numbers can be added, multiplied and compared if they have the same field, if one is rational, or
/// if one has no t and the other's field is written with its radicals. The operators panic on other
/// pairs, the `checked_` methods return `None`, and `==` is false.
#[derive(Clone)]
pub struct ExactNumber {
    field: NumberField,
    written: Numeral,
}

/// A term of an [`ExactNumber`]: coefficient·radical·t^power_of_t.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summand {
    /// It is not 0.
    pub coefficient: Rational,
    /// A number of the abelian field, or of a cyclotomic field that holds it.
    pub radical: Radical,
    /// [`NumberField::adjoined`] says what t is.
    pub power_of_t: usize,
}

impl ExactNumber {
    pub(crate) fn new(field: &NumberField, written: Numeral) -> Self {
        Self { field: field.clone(), written }
    }

    pub(super) fn from_coefficients(field: &NumberField, coefficients: &Algebraic) -> Self {
        Self::new(field, Numeral::new(field.abelian(), coefficients).expect("a number is written as it is"))
    }

    /// The field that it is a number of. It may lie in a smaller one too.
    pub fn field(&self) -> &NumberField {
        &self.field
    }

    /// The terms that it is the sum of, as it is displayed.
    pub fn summands(&self) -> impl Iterator<Item = Summand> {
        self.written.terms.iter().map(|Term { power, radical, coefficient }| Summand {
            coefficient: (coefficient, &self.written.denominator).into(),
            radical: *radical,
            power_of_t: *power,
        })
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.written.terms.is_empty()
    }

    /// Its value, if that is a fraction.
    pub fn to_rational(&self) -> Option<Rational> {
        let rational = |term: Summand| {
            (term.radical == Radical::One && term.power_of_t == 0).then_some(term.coefficient)
        };
        self.summands().map(rational).sum()
    }

    /// Its value in double precision, however much its terms cancel. Parts below 2⁻¹¹⁰ become 0.
    pub fn to_complex(&self) -> Scalar {
        let Vector { powers } = Vector::from_entries(&[self.coefficients()]);
        let height = powers.iter().map(|power| power.height()).max().unwrap_or(0);
        self.field.embedding(height).values(&powers)[0]
    }

    /// The complex conjugate.
    pub fn conjugate(&self) -> Self {
        Self::from_coefficients(&self.field, &self.field.arithmetic().conjugate(&self.coefficients()))
    }

    /// The reciprocal. `None` for 0, and if it would have more than 75,000 digits.
    pub fn inverse(&self) -> Option<Self> {
        Some(Self::from_coefficients(&self.field, &self.field.arithmetic().invert(&self.coefficients())?))
    }

    /// The sum, if the fields allow it.
    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        self.in_common_field(other, |field, a, b| field.add(a, b))
    }

    /// The difference, if the fields allow it.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        self.in_common_field(other, |field, a, b| field.subtract(a, b))
    }

    /// The product, if the fields allow it.
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        self.in_common_field(other, |field, a, b| field.multiply(a, b))
    }

    /// Times a factor that is not zero. The terms stay as they are written.
    pub(crate) fn scaled(&self, factor: &Rational) -> Checked<Self> {
        Ok(Self::new(&self.field, self.written.scaled(factor)?))
    }

    pub(crate) fn numeral(&self) -> &Numeral {
        &self.written
    }

    pub(crate) fn written(&self, notation: Notation) -> String {
        notation.number(&self.written, &self.field.variable(notation), false)
    }

    fn in_common_field(
        &self,
        other: &Self,
        operation: impl Fn(RootField<'_>, &Algebraic, &Algebraic) -> Algebraic,
    ) -> Option<Self> {
        let mut fields = [&self.field, &other.field];
        fields.sort_by_key(|field| std::cmp::Reverse(field.degree()));
        fields.into_iter().find_map(|field| {
            let result = operation(field.arithmetic(), &self.read_in(field)?, &other.read_in(field)?);
            Some(Self::from_coefficients(field, &result))
        })
    }

    pub(crate) fn coefficients(&self) -> Algebraic {
        self.read_in(&self.field).expect("a number lies in its field")
    }

    fn read_in(&self, field: &NumberField) -> Option<Algebraic> {
        if self.summands().any(|term| term.power_of_t > 0) && *field != self.field {
            return None;
        }
        let coefficient = |power: usize| {
            let terms = self.summands().filter(|term| term.power_of_t == power);
            Some(
                field
                    .abelian()
                    .dense(field.abelian().read(terms.map(|term| (term.radical, term.coefficient)))?),
            )
        };
        (0..field.arithmetic().degree()).map(coefficient).collect()
    }
}

const NO_COMMON_FIELD: &str = "neither number's field holds the other number";

impl Add for &ExactNumber {
    type Output = ExactNumber;

    fn add(self, other: Self) -> ExactNumber {
        self.checked_add(other).expect(NO_COMMON_FIELD)
    }
}

impl Sub for &ExactNumber {
    type Output = ExactNumber;

    fn sub(self, other: Self) -> ExactNumber {
        self.checked_sub(other).expect(NO_COMMON_FIELD)
    }
}

impl Mul for &ExactNumber {
    type Output = ExactNumber;

    fn mul(self, other: Self) -> ExactNumber {
        self.checked_mul(other).expect(NO_COMMON_FIELD)
    }
}

impl Neg for &ExactNumber {
    type Output = ExactNumber;

    fn neg(self) -> ExactNumber {
        &self.field.rational(0) - self
    }
}

impl PartialEq for ExactNumber {
    fn eq(&self, other: &Self) -> bool {
        self.checked_sub(other).is_some_and(|difference| difference.is_zero())
    }
}

impl fmt::Display for ExactNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.written(Notation::Gap))
    }
}

impl fmt::Debug for ExactNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
