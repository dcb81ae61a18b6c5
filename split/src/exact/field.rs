//! The fields that exact numbers lie in.

use std::fmt;
use std::sync::Arc;

use irrproj_math::abelian_field::{AbelianField, Number};
use irrproj_math::ring::Ring;
use rug::{Integer, Rational};

use super::ExactNumber;
use crate::centralizer::Scalar;
use crate::check::numeral::{Checked, Miswritten, Numeral};
use crate::check::roots::names_each_root_once;
use crate::family::{Copies, Family};
use crate::model::root_field::RootField;
use crate::notation::Notation;
use crate::numeric::{AtRoot, Root, Rounding};

/// A subfield of the complex numbers: an abelian field, with at most one number t adjoined.
///
/// It displays as its name in the JSON output, such as `Q(Sqrt(5))`. Cloning it is cheap.
#[derive(Clone)]
pub struct NumberField(Arc<Inner>);

struct Inner {
    base: Arc<AbelianField>,
    /// That of t, or t itself if nothing is adjoined.
    polynomial: Vec<Number>,
    imaginary: bool,
    /// Of t among the roots.
    position: usize,
    adjoined: Option<Adjoined>,
    /// For an [`Adjoined::Root`], the multiple of its polynomial that is written.
    written: Option<Numeral>,
}

/// The number t of a [`NumberField`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Adjoined {
    /// The principal square root of this integer.
    SquareRoot(Integer),
    /// A root of a polynomial that is irreducible over the abelian field. It is real or purely imaginary.
    #[non_exhaustive]
    Root {
        /// The coefficients by ascending power. The last is 1.
        polynomial: Vec<ExactNumber>,
        /// The root, to double precision. No other root is as near.
        value: Scalar,
    },
}

impl NumberField {
    pub(crate) fn new(base: &AbelianField) -> Self {
        let (base, polynomial) = (Arc::new(base.clone()), base.unit_vector(2, 1));
        Self(Arc::new(Inner {
            base,
            polynomial,
            imaginary: false,
            position: 0,
            adjoined: None,
            written: None,
        }))
    }

    /// This character field with the t of `copies`, for the component with this automorphism.
    pub(super) fn with_root(
        &self,
        family: &Family,
        copies: &Copies,
        unit: u64,
        position: usize,
    ) -> Checked<Self> {
        if copies.count() == 1 {
            return Ok(self.clone());
        }
        let polynomial: Vec<Number> =
            copies.polynomial.iter().map(|c| self.abelian().conjugate(c, unit)).collect();
        let base = self.0.base.clone();
        let imaginary = copies.imaginary;
        let mut inner = Inner { base, polynomial, imaginary, position: 0, adjoined: None, written: None };
        if let Some(radicand) = copies.radicand(self.abelian()) {
            inner.adjoined = Some(Adjoined::SquareRoot(radicand));
            return Ok(Self(Arc::new(inner)));
        }
        let roots = Rounding::new(family).roots(copies, unit);
        let monic = Numeral::new(self.abelian(), &inner.polynomial)?;
        let written = monic.scaled(&Rational::from(&monic.denominator))?.descending();
        if !names_each_root_once(&written, &roots) {
            return Err(Miswritten::Roots);
        }
        let coefficient =
            |c: &Number| Ok(ExactNumber::new(self, Numeral::new(self.abelian(), std::slice::from_ref(c))?));
        let polynomial = inner.polynomial.iter().map(coefficient).collect::<Checked<_>>()?;
        let adjoined = Some(Adjoined::Root { polynomial, value: roots[position] });
        Ok(Self(Arc::new(Inner { position, adjoined, written: Some(written), ..inner })))
    }

    /// The degree over Q.
    pub fn degree(&self) -> usize {
        self.abelian().degree() * self.arithmetic().degree()
    }

    /// The least n for which the n-th roots of unity generate a field that holds the abelian part.
    pub fn conductor(&self) -> u64 {
        self.abelian().conductor()
    }

    /// The abelian part is the field that ζ → ζ^u fixes for these units u modulo the conductor.
    pub fn fixed_by(&self) -> Vec<u64> {
        self.abelian().fixing_generators()
    }

    /// What t stands for, unless this is the abelian field itself.
    pub fn adjoined(&self) -> Option<&Adjoined> {
        self.0.adjoined.as_ref()
    }

    /// A fraction as a number of this field.
    pub fn rational(&self, value: impl Into<Rational>) -> ExactNumber {
        ExactNumber::from_coefficients(self, &self.arithmetic().rational(value.into()))
    }

    pub(crate) fn abelian(&self) -> &AbelianField {
        &self.0.base
    }

    pub(crate) fn arithmetic(&self) -> RootField<'_> {
        RootField { base: self.abelian(), polynomial: &self.0.polynomial, imaginary: self.0.imaginary }
    }

    /// Evaluates numbers of up to `height` bits.
    pub(super) fn embedding(&self, height: u32) -> AtRoot<'_> {
        let Inner { polynomial, imaginary, position, .. } = &*self.0;
        AtRoot::new(
            self.abelian(),
            1,
            Root { polynomial, imaginary: *imaginary, position: *position },
            height,
        )
    }

    /// How t is written.
    pub(crate) fn variable(&self, notation: Notation) -> String {
        match self.adjoined() {
            Some(Adjoined::SquareRoot(radicand)) => notation.square_root(radicand),
            _ => "t".into(),
        }
    }

    /// For an [`Adjoined::Root`], its polynomial with whole numbers.
    pub(crate) fn polynomial(&self, notation: Notation) -> Option<String> {
        Some(notation.numerator(self.0.written.as_ref()?, "t"))
    }

    pub(crate) fn name(&self, notation: Notation) -> String {
        notation.field(self.abelian(), self.adjoined().map(|_| self.variable(notation)))
    }
}

/// Fields are equal if they have the same abelian part and the same t.
impl PartialEq for NumberField {
    fn eq(&self, other: &Self) -> bool {
        let a = &self.0;
        let b = &other.0;
        Arc::ptr_eq(a, b)
            || (a.base.conductor(), a.base.fixing_units(), &a.polynomial, a.position)
                == (b.base.conductor(), b.base.fixing_units(), &b.polynomial, b.position)
    }
}

impl fmt::Display for NumberField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name(Notation::Gap))
    }
}

impl fmt::Debug for NumberField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
