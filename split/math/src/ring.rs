//! Commutative rings as values, so that one algorithm serves F_p, Q and number fields.

use rug::Rational;

pub trait Ring {
    type Element: Clone + PartialEq + std::fmt::Debug;

    fn integer(&self, value: i64) -> Self::Element;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn negate(&self, a: &Self::Element) -> Self::Element;
    fn multiply(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;

    fn subtract(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        self.add(a, &self.negate(b))
    }

    fn zeros(&self, length: usize) -> Vec<Self::Element> {
        vec![self.integer(0); length]
    }

    /// Σ aᵢ·bᵢ over the shorter length.
    fn dot(&self, a: &[Self::Element], b: &[Self::Element]) -> Self::Element {
        a.iter().zip(b).fold(self.integer(0), |sum, (a, b)| self.add(&sum, &self.multiply(a, b)))
    }

    /// `sum += factor·vector` over the shorter length.
    fn add_multiple(&self, sum: &mut [Self::Element], factor: &Self::Element, vector: &[Self::Element]) {
        for (sum, entry) in sum.iter_mut().zip(vector).filter(|(_, entry)| !self.is_zero(entry)) {
            *sum = self.add(sum, &self.multiply(factor, entry));
        }
    }

    fn scaled(&self, factor: &Self::Element, vector: &[Self::Element]) -> Vec<Self::Element> {
        vector.iter().map(|entry| self.multiply(factor, entry)).collect()
    }

    /// Σ factorsᵢ·vectorsᵢ, of at least one vector.
    fn combine(&self, factors: &[Self::Element], vectors: &[Vec<Self::Element>]) -> Vec<Self::Element> {
        let mut sum = self.zeros(vectors[0].len());
        for (factor, vector) in factors.iter().zip(vectors).filter(|(factor, _)| !self.is_zero(factor)) {
            self.add_multiple(&mut sum, factor, vector);
        }
        sum
    }

    /// The vector with a single 1.
    fn unit_vector(&self, length: usize, position: usize) -> Vec<Self::Element> {
        (0..length).map(|at| self.integer((at == position).into())).collect()
    }
}

pub trait Field: Ring {
    /// Whether `dot` and `combine` cost much less for each term than `add_multiple`.
    const SUMS_ARE_QUICK: bool = false;

    /// The inverse of an element that is not zero.
    fn invert(&self, a: &Self::Element) -> Self::Element;
}

/// From the leading 1 down, as squaring and multiplying needs them. 0 has none.
#[inline]
pub fn binary_digits(exponent: u64) -> impl Iterator<Item = bool> {
    (0..u64::BITS - exponent.leading_zeros()).rev().map(move |bit| exponent >> bit & 1 == 1)
}

pub struct Rationals;

impl Ring for Rationals {
    type Element = Rational;

    fn integer(&self, value: i64) -> Rational {
        value.into()
    }

    fn add(&self, a: &Rational, b: &Rational) -> Rational {
        (a + b).into()
    }

    fn negate(&self, a: &Rational) -> Rational {
        (-a).into()
    }

    fn multiply(&self, a: &Rational, b: &Rational) -> Rational {
        (a * b).into()
    }

    fn is_zero(&self, a: &Rational) -> bool {
        a.cmp0().is_eq()
    }
}

impl Field for Rationals {
    fn invert(&self, a: &Rational) -> Rational {
        a.recip_ref().into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::abelian_field::AbelianField;
    use crate::prime_field::PrimeField;

    fn check_axioms<R: Ring>(ring: &R, mut sample: impl FnMut() -> R::Element) {
        for _ in 0..20 {
            let [a, b, c] = [sample(), sample(), sample()];
            let product = |a: &R::Element, b: &R::Element| ring.multiply(a, b);
            assert_eq!(product(&a, &b), product(&b, &a));
            assert_eq!(product(&product(&a, &b), &c), product(&a, &product(&b, &c)));
            assert_eq!(product(&a, &ring.add(&b, &c)), ring.add(&product(&a, &b), &product(&a, &c)));
            assert_eq!(product(&a, &ring.integer(1)), a);
            assert!(ring.is_zero(&ring.subtract(&a, &a)));
            let forty = product(&ring.integer(40), &product(&a, &b));
            assert_eq!(ring.dot(&vec![a.clone(); 40], &vec![b.clone(); 40]), forty);
            assert_eq!(ring.combine(&vec![a.clone(); 40], &vec![vec![b.clone(); 9]; 40]), vec![forty; 9]);
        }
    }

    #[test]
    fn every_ring_obeys_the_axioms() {
        let mut random = fastrand::Rng::with_seed(1);
        for prime in [2, 3, 65_521, (1 << 62) - 57] {
            let field = PrimeField::new(prime);
            check_axioms(&field, || random.u64(..prime));
            check_axioms(&field, || prime - 1);
            assert_eq!(field.multiply(&(prime / 2).max(1), &field.invert(&(prime / 2).max(1))), 1);
        }
        let mut fraction = || Rational::from((random.i32(-50..50), random.i32(1..9)));
        check_axioms(&Rationals, &mut fraction);
        for (conductor, fixed) in [(1, 1), (5, 4), (8, 1), (9, 8), (24, 23), (63, 4), (105, 16)] {
            let field = AbelianField::fixed_by(conductor, &[fixed]);
            check_axioms(&field, || (0..field.degree()).map(|_| fraction()).collect());
        }
    }
}
