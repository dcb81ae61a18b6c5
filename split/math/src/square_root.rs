//! Square roots in an abelian field, from the complex roots of a number's conjugates.

use rug::{Integer, Rational};

use super::abelian_field::{AbelianField, Number};
use super::echelon::span;
use super::precise::{Evaluator, Fixed};
use super::rational_vector::RationalVector;
use super::ring::{Rationals, Ring};

/// A sum of fractional parts this near 0, in units of 2⁻⁶⁴, is taken for whole.
const WHOLE: u64 = 1 << 10;

/// A number whose square is the given one, which is checked exactly. `None` if none is found.
///
/// The root at each real embedding, or pair of complex ones, is known up to its sign. The right signs make
/// the trace of a multiple whole, and all 2ⁿ are tried for n such places.
pub fn square_root(field: &AbelianField, square: &Number) -> Option<Number> {
    let fraction = RationalVector::from_fractions(square);
    let denominator = Rational::from(fraction.denominator());
    // This is an algebraic integer, and so is its root.
    let whole = Rationals.scaled(&denominator.clone().square(), square);
    let evaluator = Evaluator::new(field, fraction.numerator_bits() + denominator.numer().significant_bits());
    let is_real = field.automorphism_index(field.minus_one()) == Some(0);
    let embeddings_per_place = if is_real { 1 } else { 2 };
    let places: Vec<u64> = field.automorphisms().iter().copied().step_by(embeddings_per_place).collect();
    let at =
        |number: &Number, unit: u64| evaluator.polynomial(std::slice::from_ref(number), unit).swap_remove(0);
    let roots: Vec<Fixed> = places.iter().map(|&unit| evaluator.square_root(&at(&whole, unit))).collect();
    // What each place adds to the trace of factor·root.
    let shares = |factor: &Number| -> Vec<Rational> {
        let share = |(&unit, root)| evaluator.real_part(&evaluator.multiply(&at(factor, unit), root));
        places.iter().zip(&roots).map(|place| share(place) * embeddings_per_place).collect()
    };

    let mut random = fastrand::Rng::with_seed(1);
    let generic: Number = (0..field.degree()).map(|_| random.u32(1..1 << 16).into()).collect();
    let negated = signs_of_a_whole_sum(&shares(&generic))?;
    let basis: Vec<Number> = (0..field.degree()).map(|i| field.basis_element(i)).collect();
    let trace_with = |factor: &Number| {
        let signed =
            |(place, share): (usize, Rational)| if negated >> place & 1 == 1 { -share } else { share };
        shares(factor).into_iter().enumerate().map(signed).sum::<Rational>().round()
    };
    let trace_form = basis.iter().map(|a| basis.iter().map(|b| field.trace(&field.multiply(a, b))).collect());
    let root = span(&Rationals, trace_form).coordinates(basis.iter().map(trace_with).collect());
    (field.multiply(&root, &root) == whole).then(|| Rationals.scaled(&denominator.recip(), &root))
}

/// The terms to negate, as bits, so that the sum is nearly whole. A Gray code changes one sign a step.
fn signs_of_a_whole_sum(terms: &[Rational]) -> Option<u64> {
    let fractional_part =
        |term: &Rational| (Integer::from(term.numer() << 64) / term.denom()).to_u64_wrapping();
    let mut parts: Vec<u64> = terms.iter().map(fractional_part).collect();
    let mut sum = parts.iter().fold(0_u64, |sum, part| sum.wrapping_add(*part));
    for step in 0..1_u64 << (terms.len() - 1) {
        if sum.wrapping_add(WHOLE) < 2 * WHOLE {
            return Some(step ^ (step >> 1));
        }
        let changed = &mut parts[(step + 1).trailing_zeros() as usize];
        *changed = changed.wrapping_neg();
        sum = sum.wrapping_add(changed.wrapping_mul(2));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squares_have_their_roots_and_other_numbers_none() {
        let mut random = fastrand::Rng::with_seed(2);
        for (conductor, unit) in [(1, 1), (4, 1), (5, 4), (17, 1), (29, 12), (24, 23), (68, 33)] {
            let field = AbelianField::fixed_by(conductor, &[unit]);
            let number: Number = (0..field.degree()).map(|_| (random.i64(..), 6).into()).collect();
            let square = field.multiply(&number, &number);
            let root = square_root(&field, &square).unwrap();
            assert!(root == number || root == field.negate(&number));
            assert_eq!(square_root(&field, &field.multiply(&square, &field.integer(7))), None);
            assert_eq!(square_root(&field, &field.integer(0)), Some(field.integer(0)));
        }
    }
}
