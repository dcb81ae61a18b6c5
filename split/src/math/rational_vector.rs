//! Vectors of fractions over one denominator.

use rug::{Integer, Rational};

use super::prime_field::PrimeField;
use super::ring::{Field, Ring};

/// Always in lowest terms with a positive denominator, so equal vectors compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RationalVector {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl RationalVector {
    pub(crate) fn new(mut numerators: Vec<Integer>, mut denominator: Integer) -> Self {
        let mut common = denominator.clone();
        for numerator in &numerators {
            if common == 1 {
                break;
            }
            common.gcd_mut(numerator);
        }
        if common != 1 {
            numerators.iter_mut().chain([&mut denominator]).for_each(|value| value.div_exact_mut(&common));
        }
        Self { numerators, denominator }
    }

    pub(crate) fn from_integers<T: Into<Integer>>(values: impl IntoIterator<Item = T>) -> Self {
        Self { numerators: values.into_iter().map(Into::into).collect(), denominator: 1.into() }
    }

    pub(crate) fn from_fractions<'a>(
        values: impl IntoIterator<Item = &'a Rational, IntoIter: Clone>,
    ) -> Self {
        let values = values.into_iter();
        let denominator = values.clone().fold(Integer::from(1), |lcm, value| lcm.lcm(value.denom()));
        let numerator = |value: &Rational| match value.cmp0() {
            std::cmp::Ordering::Equal => Integer::new(),
            _ => denominator.clone().div_exact(value.denom()) * value.numer(),
        };
        Self { numerators: values.map(numerator).collect(), denominator }
    }

    /// Σ factor·vector, of at least one vector.
    pub(crate) fn combine<'a>(terms: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self {
        let (factors, vectors): (Vec<Rational>, Vec<&Self>) =
            terms.into_iter().map(|(factor, vector)| (factor / &vector.denominator, vector)).unzip();
        let factors = Self::from_fractions(&factors);
        let mut sums = vec![Integer::new(); vectors[0].len()];
        for (factor, vector) in factors.numerators.iter().zip(vectors).filter(|(factor, _)| **factor != 0) {
            sums.iter_mut().zip(&vector.numerators).for_each(|(sum, entry)| *sum += factor * entry);
        }
        Self::new(sums, factors.denominator)
    }

    /// The vectors laid end to end.
    pub(crate) fn concat<'a>(vectors: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let denominator = vectors.clone().fold(Integer::from(1), |lcm, vector| lcm.lcm(&vector.denominator));
        let mut numerators = Vec::new();
        for vector in vectors {
            let factor = denominator.clone().div_exact(&vector.denominator);
            numerators.extend(vector.numerators.iter().map(|numerator| Integer::from(numerator * &factor)));
        }
        Self { numerators, denominator }
    }

    /// This row vector times the matrix with the given rows.
    pub(crate) fn times(&self, rows: &[Self]) -> Self {
        Self::combine(self.fractions().into_iter().zip(rows))
    }

    /// `self + factor·other`.
    pub(crate) fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::combine([(1.into(), self), (factor.into(), other)])
    }

    pub(crate) fn len(&self) -> usize {
        self.numerators.len()
    }

    pub(crate) fn numerators(&self) -> &[Integer] {
        &self.numerators
    }

    pub(crate) fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub(crate) fn get(&self, index: usize) -> Rational {
        (&self.numerators[index], &self.denominator).into()
    }

    pub(crate) fn fractions(&self) -> Vec<Rational> {
        (0..self.len()).map(|index| self.get(index)).collect()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerators.iter().all(|numerator| *numerator == 0)
    }

    /// The entries at these indices.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        Self::new(
            indices.iter().map(|&index| self.numerators[index].clone()).collect(),
            self.denominator.clone(),
        )
    }

    /// Σ weightᵢ·entryᵢ.
    pub(crate) fn weigh<T: Copy + Into<Integer>>(&self, weights: &[T]) -> Rational {
        let add = |sum: Integer, (entry, &weight): (&Integer, &T)| {
            if *entry == 0 { sum } else { sum + weight.into() * entry }
        };
        (self.numerators.iter().zip(weights).fold(Integer::new(), add), self.denominator.clone()).into()
    }

    /// The size of the largest numerator.
    pub(crate) fn numerator_bits(&self) -> u32 {
        self.numerators.iter().map(Integer::significant_bits).max().unwrap_or(0)
    }

    pub(crate) fn reduce_numerators(&self, field: &PrimeField) -> Vec<u64> {
        self.numerators.iter().map(|numerator| field.residue(numerator)).collect()
    }

    pub(crate) fn reduce(&self, field: &PrimeField) -> Vec<u64> {
        field.scaled(&field.invert(&field.residue(&self.denominator)), &self.reduce_numerators(field))
    }

    pub(crate) fn to_floats(&self) -> Vec<f64> {
        self.numerators.iter().map(|numerator| ratio(numerator, &self.denominator)).collect()
    }
}

/// A quotient as a double, even if its two parts are too large for one.
pub(crate) fn ratio(numerator: &Integer, denominator: &Integer) -> f64 {
    let ((top, top_exponent), (bottom, bottom_exponent)) = (numerator.to_f64_exp(), denominator.to_f64_exp());
    top / bottom * (f64::from(top_exponent) - f64::from(bottom_exponent)).exp2()
}
