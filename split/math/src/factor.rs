//! What we need of factorisation: roots and factor degrees modulo a prime.

use std::convert::Infallible;

use irrproj_support::parallel;

use super::polynomial::Polynomials;
use super::prime_field::PrimeField;
use super::ring::Ring;

/// Up to here it is quicker to try every integer than to split a polynomial.
const LARGEST_TRIED_ROOT: u64 = 1000;

/// Factors of a higher degree are worth a thread each. No multiplicity is so high, so work under a lock stays on its own.
const LEAST_SHARED_DEGREE: usize = 256;

/// The distinct roots in F_p of a monic polynomial, ascending, by Cantor and Zassenhaus's splitting.
pub fn roots(field: &PrimeField, f: &[u64]) -> Vec<u64> {
    let Ok(roots) = try_roots(field, f, || Ok::<_, Infallible>(()));
    roots
}

/// The same as [`roots`], until `go_on` fails. It is asked before each split.
pub fn try_roots<E: Send>(
    field: &PrimeField,
    f: &[u64],
    go_on: impl Fn() -> Result<(), E> + Sync,
) -> Result<Vec<u64>, E> {
    let polynomials = Polynomials(field);
    if field.prime() == 2 {
        return Ok((0..2).filter(|x| polynomials.evaluate(f, x) == 0).collect());
    }
    if f.len() <= 2 {
        return split(field, f.to_vec(), 0, &go_on);
    }
    // The roots in F_p are 0, the squares and the others. x^((p − 1)/2) tells which they are.
    let symbol = polynomials.power_mod(&polynomials.variable(), field.prime() / 2, f);
    let with_symbol = |sign: i64| polynomials.gcd(&polynomials.subtract(&symbol, &[field.integer(sign)]), f);
    let mut roots = split_both(field, [with_symbol(1), with_symbol(-1)], field.prime(), &go_on)?;
    roots.extend((f[0] == 0).then_some(0));
    roots.sort_unstable();
    Ok(roots)
}

/// The roots of a product of distinct linear factors.
fn split<E: Send>(
    field: &PrimeField,
    f: Vec<u64>,
    seed: u64,
    go_on: &(impl Fn() -> Result<(), E> + Sync),
) -> Result<Vec<u64>, E> {
    match f[..] {
        [_] => return Ok(Vec::new()),
        [constant, _] => return Ok(vec![field.negate(&constant)]),
        _ => go_on()?,
    }
    // The roots x for which x + shift is a square are about half of them.
    let polynomials = Polynomials(field);
    let mut random = fastrand::Rng::with_seed(seed);
    let power = polynomials.power_mod(&[random.u64(..field.prime()), 1], field.prime() / 2, &f);
    let factor = polynomials.gcd(&polynomials.subtract(&power, &[1]), &f);
    split_both(field, [polynomials.divide(f, &factor).0, factor], random.u64(..), go_on)
}

fn split_both<E: Send>(
    field: &PrimeField,
    [f, g]: [Vec<u64>; 2],
    seed: u64,
    go_on: &(impl Fn() -> Result<(), E> + Sync),
) -> Result<Vec<u64>, E> {
    let is_shared = f.len().min(g.len()) > LEAST_SHARED_DEGREE;
    let [first, second] = [f, g].map(|factor| move || split(field, factor, seed, go_on));
    let (first, second) = if is_shared { parallel::join(first, second) } else { (first(), second()) };
    Ok([first?, second?].concat())
}

/// The roots of a monic polynomial that are residues of integers within ±`bound`, descending.
pub fn small_roots(field: &PrimeField, f: &[u64], bound: u64) -> Vec<i64> {
    if bound <= LARGEST_TRIED_ROOT {
        let candidates = (-(bound as i64)..=bound as i64).rev();
        return candidates.filter(|&x| Polynomials(field).evaluate(f, &field.integer(x)) == 0).collect();
    }
    let mut found: Vec<i64> = roots(field, f).into_iter().map(|root| field.signed(root)).collect();
    found.retain(|root| root.unsigned_abs() <= bound);
    found.sort_unstable_by(|a, b| b.cmp(a));
    found
}

/// The degrees of the irreducible factors of a monic polynomial; `None` if a factor is repeated.
pub(crate) fn factor_degrees(field: &PrimeField, mut f: Vec<u64>) -> Option<Vec<usize>> {
    let polynomials = Polynomials(field);
    polynomials.invert_mod(&polynomials.derivative(&f), &f)?;
    let mut degrees = Vec::new();
    let mut frobenius = polynomials.variable();
    for degree in 1.. {
        if 2 * degree >= f.len() {
            break;
        }
        frobenius = polynomials.power_mod(&frobenius, field.prime(), &f);
        let factors = polynomials.gcd(&polynomials.subtract(&frobenius, &polynomials.variable()), &f);
        degrees.extend(std::iter::repeat_n(degree, (factors.len() - 1) / degree));
        f = polynomials.divide(f, &factors).0;
    }
    if f.len() > 1 {
        degrees.push(f.len() - 1);
    }
    Some(degrees)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn planted_roots_are_found_beside_an_irreducible_factor() {
        // −1 is no square modulo these primes.
        for prime in [3, 103, (1 << 62) - 57] {
            let field = PrimeField::new(prime);
            let mut planted = field.random_vector(30, &mut fastrand::Rng::with_seed(1));
            let f = planted
                .iter()
                .fold(vec![1, 0, 1], |f, root| Polynomials(&field).multiply(&f, &[field.negate(root), 1]));
            planted.sort_unstable();
            planted.dedup();
            assert_eq!(roots(&field, &f), planted);
        }
    }

    #[test]
    fn small_roots_are_those_within_the_bound() {
        let field = PrimeField::new((1 << 62) - 57);
        let times_factor =
            |f: Vec<u64>, root: i64| Polynomials(&field).multiply(&f, &[field.integer(-root), 1]);
        let f = [3, -7, 5000, 3, -5001].into_iter().fold(vec![1, 0, 1], times_factor);
        assert_eq!(small_roots(&field, &f, 7), [3, -7]);
        assert_eq!(small_roots(&field, &f, 5000), [5000, 3, -7]);
    }
}
