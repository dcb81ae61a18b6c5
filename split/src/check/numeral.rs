//! Numbers as they are written, each tied to a proved value.
//!
//! Shortening, conjugating and scaling a written number all come after the proof. So the output formats
//! print only [`Numeral`]s, and each step that makes one is checked exactly, by another route than its own.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use gmp_mpfr_sys::gmp::limb_t;
use hashbrown::HashMap;
use irrproj_math::abelian_field::{AbelianField, Number, SparseNumber, sparse};
use irrproj_math::radicals::{Radical, Sum, Term};
use irrproj_math::ring::Ring;
use rug::{Integer, Rational};

use crate::error::Error;

/// Why a number must not be printed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Miswritten {
    #[error("a number as it is written is not the proved one")]
    Value,
    #[error("a Galois conjugate as it is written is not the proved one")]
    Conjugate,
    #[error("a multiple of a number as it is written is not the proved one")]
    Multiple,
    #[error("double precision does not tell the roots of the polynomial of t apart")]
    Roots,
}

pub(crate) type Checked<T> = Result<T, Miswritten>;

impl From<Miswritten> for Error {
    fn from(cause: Miswritten) -> Self {
        Self::internal(cause)
    }
}

impl From<Miswritten> for std::io::Error {
    fn from(cause: Miswritten) -> Self {
        Self::other(Error::from(cause))
    }
}

/// A written polynomial in t over an abelian field, which is known to have the value that it stands for.
#[derive(Clone, Debug)]
pub(crate) struct Numeral(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    sum: Sum,
    text: OnceLock<String>,
}

impl std::ops::Deref for Numeral {
    type Target = Sum;

    fn deref(&self) -> &Sum {
        &self.0.sum
    }
}

impl Numeral {
    /// Shortens the polynomial with these coefficients, and reads it back.
    pub(crate) fn new(field: &AbelianField, coefficients: &[Number]) -> Checked<Self> {
        Self::from_sparse(field, &coefficients.iter().map(sparse).collect::<Vec<_>>())
    }

    pub(crate) fn from_sparse(field: &AbelianField, coefficients: &[SparseNumber]) -> Checked<Self> {
        let sum = Sum::new(field, coefficients);
        let reads_back = |sum: &Sum| {
            let has_coefficient = |(power, proved): (usize, &SparseNumber)| {
                let terms = sum.terms.iter().filter(|term| term.power == power);
                let terms = terms.map(|term| (term.radical, (&term.coefficient, &sum.denominator).into()));
                field.read(terms).as_ref() == Some(proved)
            };
            sum.terms.iter().all(|term| term.power < coefficients.len())
                && coefficients.iter().enumerate().all(has_coefficient)
        };
        Self::accept(sum, reads_back, Miswritten::Value)
    }

    /// Writes each of `values`. One that recurs is written and checked once.
    pub(crate) fn each<T: Eq + Hash>(
        values: impl Iterator<Item = T>,
        write: impl Fn(&T) -> Checked<Self>,
    ) -> Checked<Vec<Self>> {
        let mut known = HashMap::new();
        values.map(|value| known.entry(value).or_insert_with_key(&write).clone()).collect()
    }

    /// What `write` gave when it was first asked, of this numeral or a clone.
    pub(crate) fn remembered_text(&self, write: impl FnOnce() -> String) -> &str {
        self.0.text.get_or_init(write)
    }

    /// The image under an automorphism, and under t → −t if `negate_t`.
    pub(crate) fn conjugate(&self, automorphism: &Automorphism, negate_t: bool) -> Checked<Self> {
        let is_rational = self.terms.iter().all(|term| term.radical == Radical::One);
        if !negate_t && (is_rational || automorphism.unit == 1) {
            return Ok(self.clone());
        }
        let is_image = |image: &Sum| {
            let expected = automorphism.image(self, negate_t);
            image.denominator == self.denominator
                && expected.is_some()
                && expected == automorphism.normal_form(image.terms.iter().map(|term| (term, 1, false)))
        };
        Self::accept(self.0.sum.conjugate(automorphism.unit, negate_t), is_image, Miswritten::Conjugate)
    }

    /// Times a factor that is not zero.
    pub(crate) fn scaled(&self, factor: &Rational) -> Checked<Self> {
        let is_multiple = |multiple: &Sum| {
            let of_old = Integer::from(factor.numer() * &multiple.denominator);
            let of_new = Integer::from(factor.denom() * &self.denominator);
            let agree = |(old, new): (&Term, &Term)| {
                (old.power, old.radical) == (new.power, new.radical)
                    && Integer::from(&old.coefficient * &of_old) == Integer::from(&new.coefficient * &of_new)
            };
            multiple.terms.len() == self.terms.len() && self.terms.iter().zip(&multiple.terms).all(agree)
        };
        Self::accept(self.0.sum.scaled(factor), is_multiple, Miswritten::Multiple)
    }

    /// The same terms, with the highest power of t first.
    pub(crate) fn descending(self) -> Self {
        let mut sum = self.0.sum.clone();
        sum.terms.sort_by_key(|term| std::cmp::Reverse(term.power));
        Self::trusted(sum)
    }

    fn trusted(sum: Sum) -> Self {
        Self(Arc::new(Shared { sum, text: OnceLock::new() }))
    }

    fn accept(sum: Sum, is_right: impl Fn(&Sum) -> bool, otherwise: Miswritten) -> Checked<Self> {
        #[cfg(test)]
        let sum = fault::inject(sum, otherwise);
        if sum.denominator > 0 && is_right(&sum) { Ok(Self::trusted(sum)) } else { Err(otherwise) }
    }
}

/// The automorphism ζ → ζ^unit of one field, as it acts on radicals.
pub(crate) struct Automorphism {
    unit: u64,
    conductor: u64,
    /// For each square root that the field is written with, whether its sign changes.
    negates: BTreeMap<i64, bool>,
}

/// A radical up to its sign.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Unsigned {
    Sqrt(i64),
    /// exp(πi·j/n) with j below the conductor n.
    Turn(u64),
}

/// The terms by power of t and radical, sorted. Each has whether it is negative, and its coefficient's limbs.
type NormalForm<'a> = Vec<(usize, Unsigned, bool, &'a [limb_t])>;

impl Automorphism {
    pub(crate) fn new(field: &AbelianField, unit: u64) -> Checked<Self> {
        let mut negates = BTreeMap::new();
        let square_roots = if field.square_roots().is_some() { 1..field.degree() } else { 0..0 };
        for root in square_roots.map(|index| field.basis_element(index)) {
            let written = Numeral::new(field, std::slice::from_ref(&root))?;
            let [Term { radical: Radical::Sqrt(radicand), .. }] = written.terms[..] else {
                return Err(Miswritten::Conjugate);
            };
            negates.insert(radicand, field.conjugate(&root, unit) == field.negate(&root));
        }
        Ok(Self { unit, conductor: field.conductor(), negates })
    }

    fn image<'a>(&self, sum: &'a Sum, negate_t: bool) -> Option<NormalForm<'a>> {
        self.normal_form(sum.terms.iter().map(|term| {
            let negates_root =
                matches!(term.radical, Radical::Sqrt(radicand) if self.negates.get(&radicand) == Some(&true));
            let negates_power = negate_t && term.power % 2 == 1;
            (term, self.unit, negates_root != negates_power)
        }))
    }

    /// Each term comes with the power to which its root of unity is raised, and whether it is negated.
    /// `None` if a radical is foreign to the field.
    fn normal_form<'a>(&self, terms: impl Iterator<Item = (&'a Term, u64, bool)>) -> Option<NormalForm<'a>> {
        let n = self.conductor;
        let mut form = Vec::with_capacity(terms.size_hint().0);
        for (term, exponent, negated) in terms {
            let (radical, past_half_turn) = match term.radical {
                Radical::One => (Unsigned::Turn(0), false),
                Radical::Sqrt(radicand) if self.negates.contains_key(&radicand) => {
                    (Unsigned::Sqrt(radicand), false)
                }
                Radical::Unity { order, power } if n.is_multiple_of(order) => {
                    let turn = 2 * (power * (n / order) * exponent % n);
                    (Unsigned::Turn(turn % n), turn >= n)
                }
                _ => return None,
            };
            let is_negative = (term.coefficient < 0) != (negated != past_half_turn);
            form.push((term.power, radical, is_negative, term.coefficient.as_limbs()));
        }
        form.sort_unstable();
        Some(form)
    }
}

/// Numerals of one field, by their terms. In a large field a conjugate of one coefficient is often another.
#[derive(Default)]
pub(crate) struct Repertoire<'a>(HashMap<(NormalForm<'a>, &'a Integer), &'a Numeral>);

impl<'a> Repertoire<'a> {
    pub(crate) fn new(field: &AbelianField, numerals: impl Iterator<Item = &'a Numeral>) -> Checked<Self> {
        let identity = Automorphism::new(field, 1)?;
        let entry =
            |numeral: &'a Numeral| Some(((identity.image(numeral, false)?, &numeral.denominator), numeral));
        Ok(Self(numerals.filter_map(entry).collect()))
    }

    /// The same as [`Numeral::conjugate`]. A numeral is found here by the very comparison that checks a new one.
    pub(crate) fn conjugate(
        &self,
        numeral: &'a Numeral,
        automorphism: &Automorphism,
        negate_t: bool,
    ) -> Checked<Numeral> {
        if !self.0.is_empty()
            && let Some(terms) = automorphism.image(numeral, negate_t)
            && let Some(&known) = self.0.get(&(terms, &numeral.denominator))
        {
            return Ok(known.clone());
        }
        numeral.conjugate(automorphism, negate_t)
    }
}

/// Lets a test corrupt one kind of step, between its computation and its check.
#[cfg(test)]
pub(crate) mod fault {
    use std::cell::Cell;

    use super::{Miswritten, Sum};

    pub(crate) type Corruption = fn(&mut Sum);

    thread_local!(static FAULT: Cell<Option<(Miswritten, Corruption)>> = const { Cell::new(None) });

    /// Runs `job` on one thread, where `corrupt` changes the result of each step that `check` guards.
    pub(crate) fn with<T: Send>(check: Miswritten, corrupt: Corruption, job: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
            FAULT.set(Some((check, corrupt)));
            job()
        })
    }

    pub(super) fn inject(mut sum: Sum, check: Miswritten) -> Sum {
        match FAULT.get() {
            Some((guarded, corrupt)) if guarded == check && !sum.terms.is_empty() => corrupt(&mut sum),
            _ => {}
        }
        sum
    }
}
