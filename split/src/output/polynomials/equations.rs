//! The polynomials of each kind, for X = Σ x_r·A_r.

use std::collections::{BTreeMap, BTreeSet};

use irrproj_format::Term;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::Ring;

use super::syntax::{Summand, Syntax, power_of_w, sum};
use crate::centralizer::{CentralizerRing, Modular};
use crate::dimension_loop::LexicographicBasis;

#[derive(Clone, Copy)]
pub(super) struct Equations<'a> {
    pub(super) ring: &'a CentralizerRing<'a>,
    pub(super) syntax: Syntax,
}

impl Equations<'_> {
    pub(super) fn unknowns(self, letter: char) -> String {
        let names: Vec<String> = (0..self.ring.rank()).map(|r| self.syntax.unknown(letter, r)).collect();
        names.join(",")
    }

    fn x(self, r: usize) -> String {
        self.syntax.unknown('x', r)
    }

    /// The coefficients of X² − X.
    pub(super) fn idempotency(self) -> impl Iterator<Item = String> {
        self.ring.artifact.table().iter().enumerate().map(move |(r, row)| {
            let mut counts = BTreeMap::new();
            for term in row {
                let p = term.left.index();
                let q = term.right.index();
                *counts.entry((p.min(q), p.max(q))).or_default() += i128::from(term.count);
            }
            let square = counts.into_iter().map(|((p, q), count)| (count, self.syntax.quadratic(p, q)));
            sum(square.chain([(-1, self.x(r))]))
        })
    }

    /// The coefficients of B·X.
    pub(super) fn orthogonality(self) -> impl Iterator<Item = String> {
        let summand = move |term: &Term| {
            let b = self.syntax.unknown('b', term.left.index());
            (term.count.into(), format!("{b}*{}", self.x(term.right.index())))
        };
        self.ring.artifact.table().iter().map(move |row| sum(row.iter().map(summand)))
    }

    /// tr X − d.
    pub(super) fn trace_is(self, d: u64) -> String {
        sum(self.trace().chain([(-i128::from(d), String::new())]))
    }

    fn trace(self) -> impl Iterator<Item = Summand> {
        self.ring.traces.iter().enumerate().map(move |(r, &trace)| (trace.into(), self.x(r)))
    }

    /// The default loop's system. Of the basis it takes only the prime and the element Z.
    pub(super) fn central(
        self,
        basis: &LexicographicBasis,
        dimension: Option<u64>,
    ) -> impl Iterator<Item = String> {
        self.idempotency()
            .chain(self.centrality())
            .chain(self.primitivity(basis.field, &basis.separator))
            .chain([self.is_not_zero()])
            .chain(dimension.map(|d| self.dimension_is(basis.field, d)))
    }

    /// The coefficients of A_s·X − X·A_s for all s, each once up to its sign.
    fn centrality(self) -> impl Iterator<Item = String> {
        let forms: BTreeSet<LinearForm> =
            self.ring.artifact.table().iter().flat_map(|row| commutators(row)).collect();
        forms.into_iter().map(move |form| sum(form.into_iter().map(|(r, factor)| (factor.into(), self.x(r)))))
    }

    /// The coefficients of Z·X − w·X.
    fn primitivity(self, field: PrimeField, separator: &[u64]) -> impl Iterator<Item = String> {
        let rows = Modular::new(self.ring, field).left_matrix(separator);
        rows.into_iter().enumerate().map(move |(r, row)| {
            let product =
                row.into_iter().enumerate().map(|(q, entry)| (field.signed(entry).into(), self.x(q)));
            sum(product.chain([(-1, format!("w*{}", self.x(r)))]))
        })
    }

    /// u·tr X − 1.
    fn is_not_zero(self) -> String {
        let product = self.trace().map(|(trace, x)| (trace, format!("u*{x}")));
        sum(product.chain([(-1, String::new())]))
    }

    /// (tr X)² − d²·ρ(X). The trace ρ on the ring itself is k² at a component, where tr X is k·d.
    fn dimension_is(self, field: PrimeField, d: u64) -> String {
        let traces = &self.ring.traces;
        let diagonal: Vec<usize> = (0..self.ring.rank()).filter(|&r| traces[r] > 0).collect();
        let residue = |value: u128| i128::from(field.signed(field.reduce(value)));
        let mut summands = Vec::new();
        for (position, &p) in diagonal.iter().enumerate() {
            for &q in &diagonal[position..] {
                let ways = if p == q { 1 } else { 2 };
                let coefficient = ways * u128::from(traces[p]) * u128::from(traces[q]);
                summands.push((residue(coefficient), self.syntax.quadratic(p, q)));
            }
        }
        for (r, &regular) in self.ring.regular_traces.iter().enumerate() {
            summands.push((-residue(u128::from(d).pow(2) * u128::from(regular)), self.x(r)));
        }
        sum(summands)
    }

    /// By ascending leading monomial, for x_1 > … > x_R > u > w.
    pub(super) fn lexicographic(self, basis: &LexicographicBasis) -> impl Iterator<Item = String> {
        let Some(shape) = &basis.shape else { return vec!["1".into()].into_iter() };
        let field = &basis.field;
        let difference = |unknown: String, value: &[u64]| {
            let negated = field.scaled(&field.integer(-1), value);
            sum([(1, unknown)].into_iter().chain(in_w(field, &negated)))
        };
        let mut elements =
            vec![sum(in_w(field, &shape.eliminant)), difference("u".into(), &shape.inverse_trace)];
        for (r, value) in shape.coefficients.iter().enumerate().rev() {
            elements.push(difference(self.x(r), value));
        }
        elements.into_iter()
    }
}

/// The terms of a polynomial in w, descending.
fn in_w(field: &PrimeField, coefficients: &[u64]) -> impl Iterator<Item = Summand> {
    coefficients.iter().enumerate().rev().map(|(exponent, &c)| (field.signed(c).into(), power_of_w(exponent)))
}

/// The numbers of some unknowns, ascending, with their coefficients.
type LinearForm = Vec<(usize, i64)>;

/// One coefficient of A_s·X − X·A_s for each s, from its row of the table. Forms that are 0 are left out,
/// and the others start with a positive coefficient.
fn commutators(row: &[Term]) -> Vec<LinearForm> {
    let mut by_orbital: BTreeMap<usize, BTreeMap<usize, i64>> = BTreeMap::new();
    for term in row {
        let p = term.left.index();
        let q = term.right.index();
        *by_orbital.entry(p).or_default().entry(q).or_default() += i64::from(term.count);
        *by_orbital.entry(q).or_default().entry(p).or_default() -= i64::from(term.count);
    }
    let mut forms = Vec::new();
    for mut factors in by_orbital.into_values() {
        factors.retain(|_, factor| *factor != 0);
        if let Some(sign) = factors.values().next().map(|first| first.signum()) {
            forms.push(factors.into_iter().map(|(r, factor)| (r, sign * factor)).collect());
        }
    }
    forms
}
