//! Unknowns, monomials and sums as text.

use crate::notation::Notation;

/// The programs differ only in how they index an unknown.
#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Singular,
    Maple,
    Msolve,
}

impl Syntax {
    /// In Singular x is a family of the ring's variables, and b is a list.
    pub(super) fn unknown(self, letter: char, r: usize) -> String {
        let number = r + 1;
        match (self, letter) {
            (Self::Singular, 'x') => format!("x({number})"),
            (Self::Singular | Self::Maple, _) => format!("{letter}[{number}]"),
            (Self::Msolve, _) => format!("{letter}{number}"),
        }
    }

    /// x_p·x_q.
    pub(super) fn quadratic(self, p: usize, q: usize) -> String {
        let left = self.unknown('x', p);
        let right = self.unknown('x', q);
        if p == q { format!("{left}^2") } else { format!("{left}*{right}") }
    }
}

/// A coefficient and a monomial, which is empty in the constant term.
pub(super) type Summand = (i128, String);

pub(super) fn power_of_w(exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => "w".into(),
        _ => format!("w^{exponent}"),
    }
}

/// Terms 0 are left out, since msolve misreads them. It also misreads a monomial that is repeated.
pub(super) fn sum(summands: impl IntoIterator<Item = Summand>) -> String {
    let written = |(coefficient, monomial): Summand| {
        let text = match coefficient.unsigned_abs() {
            size if monomial.is_empty() => size.to_string(),
            1 => monomial,
            size => format!("{size}*{monomial}"),
        };
        (coefficient < 0, text)
    };
    Notation::Gap.signed_sum(summands.into_iter().filter(|(coefficient, _)| *coefficient != 0).map(written))
}
