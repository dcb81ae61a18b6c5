//! The centralizer ring over a projector's field: exactly, and at one embedding modulo a prime.

use std::convert::Infallible;

use irrproj_math::abelian_field::Number;
use irrproj_math::embeddings::Embeddings;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::large_primes;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::ring::Ring;
use irrproj_math::{factor, reconstruction};
use rug::{Integer, Rational};

use super::root_field::{Algebraic, RootField, Vector};
use crate::centralizer::{CentralizerRing, Modular};
use crate::family::Element;

#[derive(Clone, Copy)]
pub(crate) struct Algebra<'a> {
    pub(crate) ring: &'a CentralizerRing<'a>,
    pub(crate) field: RootField<'a>,
}

impl Algebra<'_> {
    pub(crate) fn adjoint(&self, x: &Vector) -> Vector {
        self.field.complex_conjugate(&x.select(&self.ring.transposes))
    }

    /// tr(x*·y).
    pub(crate) fn inner(&self, x: &Vector, y: &Vector) -> Algebraic {
        let base = self.field.base;
        let mut polynomial = base.zeros(2 * self.field.degree() - 1);
        for (i, left) in self.field.complex_conjugate(x).powers.iter().enumerate() {
            for (j, right) in y.powers.iter().enumerate() {
                for (index, part) in left.parts.iter().enumerate().filter(|(_, part)| !part.is_zero()) {
                    let sums: Number = right.parts.iter().map(|other| self.ring.inner(part, other)).collect();
                    let term = base.multiply(&base.basis_element(index), &sums);
                    polynomial[i + j] = base.add(&polynomial[i + j], &term);
                }
            }
        }
        self.field.evaluate(polynomial)
    }

    pub(crate) fn multiply(&self, x: &Vector, y: &Vector) -> Vector {
        self.multiply_all(x, std::slice::from_ref(y)).swap_remove(0)
    }

    /// x·y for each y, exactly.
    pub(crate) fn multiply_all(&self, x: &Vector, ys: &[Vector]) -> Vec<Vector> {
        if ys.is_empty() {
            return Vec::new();
        }
        let field = &self.field;
        let degree = self.field.degree();
        let right: Vec<&Element> = ys.iter().flat_map(|y| &y.powers).collect();
        let products: Vec<Vec<Element>> =
            x.powers.iter().map(|left| self.multiply_over_base(left, &right)).collect();
        let product = |which: usize| {
            let exponents = (0..degree).flat_map(|i| (0..degree).map(move |j| (i, j)));
            field.extend(exponents.map(|(i, j)| (field.power_of_t(i + j), &products[i][which * degree + j])))
        };
        (0..ys.len()).map(product).collect()
    }

    /// Products over the abelian field, from their values at every embedding. The primes are as many as
    /// the largest possible coordinate needs, so this is exact.
    fn multiply_over_base(&self, x: &Element, ys: &[&Element]) -> Vec<Element> {
        let ring = self.ring;
        let field = self.field.base;
        let left_scale = x.denominator() * field.index();
        let scales: Vec<Integer> = ys.iter().map(|y| y.denominator() * &left_scale).collect();
        let left_bound = x.magnitude(field) * ring.degree() * field.coordinate_bound();
        let bits = |(y, scale): (&&Element, &Integer)| {
            (y.magnitude(field) * &left_bound * scale).ceil().numer().significant_bits()
        };
        let bits = ys.iter().zip(&scales).map(bits).max().unwrap_or(0);
        let is_good = |prime: &PrimeField| scales.iter().all(|scale| prime.residue(scale) != 0);
        let primes = large_primes(1, field.conductor()).filter(is_good);
        let Ok(numerators) = reconstruction::integers(bits, primes, |prime| {
            Ok::<_, Infallible>(self.scaled_products(prime, x, ys, &scales))
        });
        let mut numerators = numerators.into_iter();
        let mut part = |scale: &Integer| {
            RationalVector::new(numerators.by_ref().take(ring.rank()).collect(), scale.clone())
        };
        scales
            .iter()
            .map(|scale| Element { parts: (0..field.degree()).map(|_| part(scale)).collect() })
            .collect()
    }

    /// The coordinates of each scale·x·y modulo a prime, by y and then by part.
    fn scaled_products(
        &self,
        prime: &PrimeField,
        x: &Element,
        ys: &[&Element],
        scales: &[Integer],
    ) -> Vec<u64> {
        let embeddings = Embeddings::new(self.field.base, *prime);
        let modular = Modular::new(self.ring, *prime);
        let mut right: Vec<_> = ys.iter().map(|y| embeddings.vectors(&y.parts)).collect();
        // For each y, the product at each embedding.
        let mut values = vec![Vec::new(); ys.len()];
        for left in embeddings.vectors(&x.parts) {
            let images: Vec<Vec<u64>> = right.iter_mut().flat_map(Iterator::next).collect();
            for (values, product) in values.iter_mut().zip(modular.multiply_all(left, &images)) {
                values.push(product);
            }
        }
        let interpolation = embeddings.interpolation();
        let mut coordinates = Vec::new();
        for (values, scale) in values.iter().zip(scales) {
            for row in &interpolation {
                coordinates.extend(prime.combine(&prime.scaled(&prime.residue(scale), row), values));
            }
        }
        coordinates
    }
}

/// A homomorphism from K(t) to a prime field. What is independent there is independent over K(t).
pub(crate) struct Reduction {
    pub(crate) prime: PrimeField,
    embeddings: Embeddings,
    powers_of_t: Vec<u64>,
}

impl Reduction {
    /// One that is defined on these vectors.
    pub(crate) fn new<'v>(field: RootField<'_>, vectors: impl IntoIterator<Item = &'v Vector>) -> Self {
        let mut denominators: Vec<Integer> = vectors.into_iter().map(Vector::denominator).collect();
        denominators.extend(field.polynomial.iter().flatten().map(Rational::denom).cloned());
        let at_prime = |prime: PrimeField| {
            let embeddings = Embeddings::new(field.base, prime);
            let f: Vec<u64> =
                field.polynomial.iter().map(|coefficient| embeddings.value(coefficient)).collect();
            let root = *factor::roots(&prime, &f).first()?;
            let powers_of_t = (0..field.degree() as u64).map(|j| prime.power(root, j)).collect();
            Some(Self { prime, embeddings, powers_of_t })
        };
        large_primes(1, field.base.conductor())
            .filter(|prime| denominators.iter().all(|denominator| prime.residue(denominator) != 0))
            .find_map(at_prime)
            .expect("a polynomial of degree n has a root modulo at least one prime in n")
    }

    pub(crate) fn vector(&self, vector: &Vector) -> Vec<u64> {
        let powers: Vec<Vec<u64>> =
            vector.powers.iter().map(|power| self.embeddings.first_vector(&power.parts)).collect();
        self.prime.combine(&self.powers_of_t, &powers)
    }
}
