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

pub struct Eliminant<F: Field> {
    /// The monic polynomial f of least degree with f(x)·start = 0.
    pub polynomial: Polynomial<F>,
    /// x^j·start for j below that degree.
    pub powers: Vec<Vec<F::Element>>,
}

/// For an eliminant of degree n on vectors of length R: n calls of `multiply` and O(n²·R) more work.
pub fn eliminant<F: Field>(
    field: &F,
    start: Vec<F::Element>,
    multiply: impl Fn(&[F::Element]) -> Vec<F::Element>,
) -> Eliminant<F> {
    let Ok(eliminant) = try_eliminant(field, start, |power| Ok::<_, Infallible>(multiply(power)));
    eliminant
}

/// The same as [`eliminant`], if its degree is at most `bound`.
pub fn bounded_eliminant<F: Field>(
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
fn try_eliminant<F: Field, E>(
    field: &F,
    start: Vec<F::Element>,
    multiply: impl Fn(&[F::Element]) -> Result<Vec<F::Element>, E>,
) -> Result<Eliminant<F>, E> {
    let mut echelon = span(field, []);
    let mut powers = Vec::new();
    let mut power = start;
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

/// The same in O(n·R), from the traces of the powers of x, as in Faugère and Mou's sparse FGLM.
///
/// `trace_form` takes y to the linear form z → tr(y·z). The recurrence of the traces is accepted only if the
/// powers themselves obey it. `None` if they obey none, which needs a degenerate trace.
pub fn eliminant_by_traces<F: Field, E>(
    field: &F,
    start: Vec<F::Element>,
    trace_form: impl Fn(&[F::Element]) -> Vec<F::Element>,
    multiply: impl Fn(&[F::Element]) -> Result<Vec<F::Element>, E>,
) -> Result<Option<Eliminant<F>>, E> {
    let length = start.len();
    let mut recurrence = Recurrence::new(field);
    let mut powers = vec![start];
    while let [.., last] = &powers[..]
        && powers.len() <= length + 1
    {
        let form = trace_form(last);
        // The traces of x^(2j − 1) and x^(2j).
        powers[powers.len().saturating_sub(2)..]
            .iter()
            .for_each(|power| recurrence.push(field.dot(&form, power)));
        if recurrence.order() < powers.len() {
            let polynomial = recurrence.polynomial();
            if field.combine(&polynomial, &powers).iter().all(|entry| field.is_zero(entry)) {
                powers.truncate(recurrence.order());
                return Ok(Some(Eliminant { polynomial, powers }));
            }
        }
        powers.push(multiply(last)?);
    }
    Ok(None)
}

/// The shortest linear recurrence of a growing sequence, by Berlekamp and Massey's method.
struct Recurrence<'a, F: Field> {
    field: &'a F,
    /// The newest first.
    terms: Vec<F::Element>,
    /// Its dot product with the terms from any one on is 0, as far as there are enough. It starts with 1.
    relation: Vec<F::Element>,
    /// The relation before the order last grew, over its error then, and the terms since.
    spare: Vec<F::Element>,
    age: usize,
}

impl<'a, F: Field> Recurrence<'a, F> {
    fn new(field: &'a F) -> Self {
        Self {
            field,
            terms: Vec::new(),
            relation: vec![field.integer(1)],
            spare: vec![field.integer(1)],
            age: 0,
        }
    }

    fn order(&self) -> usize {
        self.relation.len() - 1
    }

    fn polynomial(&self) -> Polynomial<F> {
        self.relation.iter().rev().cloned().collect()
    }

    fn push(&mut self, term: F::Element) {
        let field = self.field;
        self.terms.insert(0, term);
        self.age += 1;
        let error = field.dot(&self.relation, &self.terms);
        if field.is_zero(&error) {
            return;
        }
        let mut mended = self.relation.clone();
        mended.resize(mended.len().max(self.age + self.spare.len()), field.integer(0));
        field.add_multiple(&mut mended[self.age..], &field.negate(&error), &self.spare);
        if mended.len() > self.relation.len() {
            self.spare = field.scaled(&field.invert(&error), &self.relation);
            self.age = 0;
        }
        self.relation = mended;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prime_field::PrimeField;
    use crate::ring::Ring;

    /// In the ring of functions on a few points. The prime is small, so that many traces vanish by chance.
    #[test]
    fn traces_give_the_eliminant_that_elimination_gives() {
        let (field, mut random) = (PrimeField::new(13), fastrand::Rng::with_seed(1));
        for points in (1..=12).cycle().take(300) {
            let x = field.random_vector(points, &mut random);
            let multiply = |y: &[u64]| x.iter().zip(y).map(|(a, b)| field.multiply(a, b)).collect();
            let expected = eliminant(&field, vec![1; points], multiply);
            let found =
                eliminant_by_traces(&field, vec![1; points], <[u64]>::to_vec, |y| Ok::<_, ()>(multiply(y)));
            let found = found.unwrap().unwrap();
            assert_eq!((found.polynomial, found.powers), (expected.polynomial, expected.powers));
        }
    }
}
