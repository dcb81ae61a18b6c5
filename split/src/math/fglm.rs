//! The change of order of Faugère, Gianni, Lazard and Mora, for an ideal in shape position.
//!
//! Given multiplication by x in a finite quotient ring, the normal forms of 1, x, x², … are taken until
//! one depends on those before. That relation is the eliminant, the last element of the lexicographic
//! basis. If x separates the points, the powers are a basis in which all else can be written.

use std::cell::Cell;
use std::convert::Infallible;

use super::echelon::span;
use super::polynomial::Polynomial;
use super::ring::Field;

pub(crate) struct Eliminant<F: Field> {
    /// The monic polynomial f of least degree with f(x)·start = 0.
    pub(crate) polynomial: Polynomial<F>,
    /// x^j·start for j below that degree.
    pub(crate) powers: Vec<Vec<F::Element>>,
}

/// For an eliminant of degree n on vectors of length R: n calls of `multiply` and O(n²·R) more work.
pub(crate) fn eliminant<F: Field>(
    field: &F,
    start: Vec<F::Element>,
    multiply: impl Fn(&[F::Element]) -> Vec<F::Element>,
) -> Eliminant<F> {
    let Ok(eliminant) = try_eliminant(field, start, |power| Ok::<_, Infallible>(multiply(power)));
    eliminant
}

/// The same as [`eliminant`], if its degree is at most `bound`.
pub(crate) fn bounded_eliminant<F: Field>(
    field: &F,
    start: Vec<F::Element>,
    bound: usize,
    multiply: impl Fn(&[F::Element]) -> Vec<F::Element>,
) -> Option<Eliminant<F>> {
    let products_left = Cell::new(bound);
    let multiply = |power: &[F::Element]| {
        products_left.set(products_left.get().checked_sub(1).ok_or(())?);
        Ok::<_, ()>(multiply(power))
    };
    try_eliminant(field, start, multiply).ok()
}

/// The same as [`eliminant`], until `multiply` fails.
pub(crate) fn try_eliminant<F: Field, E>(
    field: &F,
    start: Vec<F::Element>,
    multiply: impl Fn(&[F::Element]) -> Result<Vec<F::Element>, E>,
) -> Result<Eliminant<F>, E> {
    let (mut echelon, mut powers, mut power) = (span(field, []), Vec::new(), start);
    loop {
        if let Some(coordinates) = echelon.insert(power.clone()) {
            let mut polynomial = field.scaled(&field.integer(-1), &coordinates);
            polynomial.push(field.integer(1));
            return Ok(Eliminant { polynomial, powers });
        }
        let next = multiply(&power)?;
        powers.push(std::mem::replace(&mut power, next));
    }
}
