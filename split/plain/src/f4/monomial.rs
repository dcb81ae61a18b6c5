//! Monomials in one machine integer, and the gradings that a system respects.

use std::cmp::Ordering;

pub(crate) const MAX_UNKNOWNS: usize = 30;
pub(super) const MAX_DEGREE: usize = 15;

const DEGREE_SHIFT: usize = 4 * MAX_UNKNOWNS;
const EXPONENTS: u128 = (1 << DEGREE_SHIFT) - 1;

/// Four bits for each exponent, the last unknown's highest, and above them the degree. They are ordered graded
/// reverse lexicographically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Monomial(u128);

impl Monomial {
    pub(super) const ONE: Self = Self(0);

    pub(crate) fn new(exponents: &[u32]) -> Self {
        Self(exponents.iter().enumerate().map(|(y, &power)| Self::unknown(y).0 * u128::from(power)).sum())
    }

    /// The unknowns count from 0.
    pub(super) fn unknown(y: usize) -> Self {
        Self(1 << DEGREE_SHIFT | 1 << (4 * y))
    }

    pub(super) fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// `other` must divide it.
    pub(super) fn over(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }

    pub(super) fn degree(self) -> usize {
        (self.0 >> DEGREE_SHIFT) as usize
    }

    fn exponent(self, y: usize) -> u32 {
        (self.0 >> (4 * y)) as u32 & 15
    }

    /// The unknowns that divide it, from the last.
    pub(super) fn unknowns(self) -> impl Iterator<Item = usize> {
        let mut rest = self.0 & EXPONENTS;
        std::iter::from_fn(move || {
            let y = rest.checked_ilog2()? as usize / 4;
            rest &= (1 << (4 * y)) - 1;
            Some(y)
        })
    }

    /// One bit for each odd exponent.
    fn parities(self) -> u32 {
        self.unknowns().map(|y| (self.exponent(y) & 1) << y).sum()
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0 ^ EXPONENTS).cmp(&(other.0 ^ EXPONENTS))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Classes of monomials, by how they behave under the changes of signs that fix each equation up to its sign.
/// No row of a matrix then mixes two classes.
#[derive(Default)]
pub(super) struct Grading {
    /// An echelon basis of the parities that make no difference.
    relations: Vec<u32>,
}

impl Grading {
    /// Puts two monomials in one class.
    pub(super) fn identify(&mut self, a: Monomial, b: Monomial) {
        let difference = self.grade(a) ^ self.grade(b);
        if difference != 0 {
            self.relations.push(difference);
        }
    }

    /// Each relation clears its own highest bit, which no later one has.
    pub(super) fn grade(&self, monomial: Monomial) -> u32 {
        self.relations.iter().fold(monomial.parities(), |rest, relation| rest.min(rest ^ relation))
    }
}
