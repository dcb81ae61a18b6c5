//! Dense polynomials in one variable: the coefficients ascending, with no trailing zero.

use super::ring::{Field, Ring, binary_digits};

pub type Polynomial<R> = Vec<<R as Ring>::Element>;

/// Multiplication and division go by dot products if both factors are so long.
const SHORTEST_DOT: usize = 12;

/// The polynomials over a ring.
pub struct Polynomials<'a, R>(pub &'a R);

impl<R: Ring> Polynomials<'_, R> {
    pub fn trimmed(&self, mut f: Polynomial<R>) -> Polynomial<R> {
        while f.pop_if(|last| self.0.is_zero(last)).is_some() {}
        f
    }

    pub fn variable(&self) -> Polynomial<R> {
        self.0.unit_vector(2, 1)
    }

    pub fn subtract(&self, f: &[R::Element], g: &[R::Element]) -> Polynomial<R> {
        let mut difference = f.to_vec();
        difference.resize(f.len().max(g.len()), self.0.integer(0));
        self.0.add_multiple(&mut difference, &self.0.integer(-1), g);
        self.trimmed(difference)
    }

    pub fn multiply(&self, f: &[R::Element], g: &[R::Element]) -> Polynomial<R> {
        if f.is_empty() || g.is_empty() {
            return Vec::new();
        }
        let (short, long) = if f.len() < g.len() { (f, g) } else { (g, f) };
        if short.len() < SHORTEST_DOT && long.len() >= 4 * SHORTEST_DOT {
            let mut product = self.0.zeros(f.len() + g.len() - 1);
            (0..short.len())
                .for_each(|power| self.0.add_multiple(&mut product[power..], &short[power], long));
            return product;
        }
        let (reversed, last): (Polynomial<R>, _) = (g.iter().rev().cloned().collect(), g.len() - 1);
        let coefficient =
            |k: usize| self.0.dot(&f[k.saturating_sub(last)..], &reversed[last.saturating_sub(k)..]);
        (0..f.len() + last).map(coefficient).collect()
    }

    /// Quotient and remainder on division by a monic polynomial.
    pub fn divide(&self, mut f: Polynomial<R>, monic: &[R::Element]) -> (Polynomial<R>, Polynomial<R>) {
        let degree = monic.len() - 1;
        if degree >= SHORTEST_DOT && f.len() >= degree + SHORTEST_DOT {
            return self.divide_by_dots(&f, monic);
        }
        for top in (degree..f.len()).rev() {
            let factor = self.0.negate(&f[top]);
            self.0.add_multiple(&mut f[top - degree..top], &factor, monic);
        }
        let quotient = f.split_off(degree.min(f.len()));
        (quotient, self.trimmed(f))
    }

    /// Each coefficient is one dot product, which a prime field reduces only once.
    fn divide_by_dots(&self, f: &[R::Element], monic: &[R::Element]) -> (Polynomial<R>, Polynomial<R>) {
        let (degree, reversed): (_, Polynomial<R>) = (monic.len() - 1, monic.iter().rev().cloned().collect());
        let mut quotient = self.0.zeros(f.len() - degree);
        for k in (0..quotient.len()).rev() {
            quotient[k] = self.0.subtract(&f[k + degree], &self.0.dot(&quotient[k + 1..], &reversed[1..]));
        }
        let coefficient = |k: usize| self.0.subtract(&f[k], &self.0.dot(&quotient, &reversed[degree - k..]));
        let remainder = self.trimmed((0..degree).map(coefficient).collect());
        (quotient, remainder)
    }

    /// The quotient on division by x − root, by Horner's rule.
    pub fn divide_by_root(&self, f: &[R::Element], root: &R::Element) -> Polynomial<R> {
        let mut quotient = f[1..].to_vec();
        for k in (1..quotient.len()).rev() {
            quotient[k - 1] = self.0.add(&quotient[k - 1], &self.0.multiply(&quotient[k], root));
        }
        quotient
    }

    pub fn multiply_mod(&self, f: &[R::Element], g: &[R::Element], monic: &[R::Element]) -> Polynomial<R> {
        self.divide(self.multiply(f, g), monic).1
    }

    pub fn power_mod(&self, f: &[R::Element], exponent: u64, monic: &[R::Element]) -> Polynomial<R> {
        let mut power = vec![self.0.integer(1)];
        for is_set in binary_digits(exponent) {
            power = self.multiply_mod(&power, &power, monic);
            if is_set {
                power = self.multiply_mod(&power, f, monic);
            }
        }
        power
    }

    pub fn derivative(&self, f: &[R::Element]) -> Polynomial<R> {
        self.trimmed(
            (1..f.len()).map(|power| self.0.multiply(&self.0.integer(power as i64), &f[power])).collect(),
        )
    }

    pub fn evaluate(&self, f: &[R::Element], x: &R::Element) -> R::Element {
        f.iter().rfold(self.0.integer(0), |value, coefficient| {
            self.0.add(&self.0.multiply(&value, x), coefficient)
        })
    }
}

impl<F: Field> Polynomials<'_, F> {
    /// The monic greatest common divisor of `f` and a monic polynomial.
    pub fn gcd(&self, f: &[F::Element], monic: &[F::Element]) -> Polynomial<F> {
        let mut a = monic.to_vec();
        let mut b = f.to_vec();
        while let Some(lead) = b.last() {
            let divisor = self.0.scaled(&self.0.invert(lead), &b);
            let (_, remainder) = self.divide(a, &divisor);
            a = divisor;
            b = remainder;
        }
        a
    }

    /// `None` if `f` and the modulus have a common factor.
    pub fn invert_mod(&self, f: &[F::Element], monic: &[F::Element]) -> Option<Polynomial<F>> {
        // Each remainder is its cofactor times f.
        let mut earlier = monic.to_vec();
        let mut earlier_cofactor = Vec::new();
        let mut remainder = f.to_vec();
        let mut cofactor = vec![self.0.integer(1)];
        while let Some(lead) = remainder.last() {
            let scale = self.0.invert(lead);
            let divisor = self.0.scaled(&scale, &remainder);
            let divisor_cofactor = self.0.scaled(&scale, &cofactor);
            let (quotient, rest) = self.divide(earlier, &divisor);
            remainder = rest;
            cofactor = self.subtract(&earlier_cofactor, &self.multiply(&quotient, &divisor_cofactor));
            earlier = divisor;
            earlier_cofactor = divisor_cofactor;
        }
        let are_coprime = earlier.len() == 1;
        are_coprime.then_some(earlier_cofactor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::large_prime;

    #[test]
    fn planted_quotients_and_remainders_return() {
        let (field, mut random) = (large_prime(1), fastrand::Rng::with_seed(1));
        let polynomials = Polynomials(&field);
        for (degree, length) in [(1, 30), (5, 5), (12, 12), (40, 13), (13, 40), (40, 2)] {
            let [mut monic, quotient, remainder] =
                [degree, length, degree].map(|n| field.random_vector(n, &mut random));
            monic.push(1);
            let mut f = polynomials.multiply(&quotient, &monic);
            field.add_multiple(&mut f, &1, &remainder);
            if degree == 1 {
                assert_eq!(polynomials.divide_by_root(&f, &field.negate(&monic[0])), quotient);
            }
            assert_eq!(polynomials.divide(f, &monic), (quotient, remainder));
        }
    }
}
