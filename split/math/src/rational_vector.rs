//! Vectors of fractions over one denominator.

use std::cmp::Ordering;
use std::sync::Arc;

use rug::{Integer, Rational};

use super::prime_field::PrimeField;
use super::ring::{Field, Ring};

/// Always in lowest terms with a positive denominator, so equal vectors compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalVector {
    /// Shared among clones, since each number that is not 0 has an allocation.
    numerators: Arc<Vec<Integer>>,
    denominator: Integer,
}

/// In [`RationalVector::spread`], entry `to` is `factor` times the old entry `from`.
#[derive(Clone, Copy)]
pub struct Move {
    pub from: usize,
    pub to: usize,
    pub factor: u64,
}

impl RationalVector {
    pub fn new(mut numerators: Vec<Integer>, mut denominator: Integer) -> Self {
        let mut common = denominator.clone();
        for numerator in numerators.iter().filter(|numerator| numerator.cmp0().is_ne()) {
            if common == 1 {
                break;
            }
            if !numerator.is_divisible(&common) {
                common.gcd_mut(numerator);
            }
        }
        if common != 1 {
            let nonzero = numerators.iter_mut().filter(|numerator| numerator.cmp0().is_ne());
            nonzero.chain([&mut denominator]).for_each(|value| value.div_exact_mut(&common));
        }
        Self::in_lowest_terms(numerators, denominator)
    }

    fn in_lowest_terms(numerators: Vec<Integer>, denominator: Integer) -> Self {
        Self { numerators: Arc::new(numerators), denominator }
    }

    pub fn from_integers<T: Into<Integer>>(values: impl IntoIterator<Item = T>) -> Self {
        Self::in_lowest_terms(values.into_iter().map(Into::into).collect(), 1.into())
    }

    pub fn from_fractions<'a>(values: impl IntoIterator<Item = &'a Rational, IntoIter: Clone>) -> Self {
        let values = values.into_iter();
        let denominator = values.clone().fold(Integer::from(1), |lcm, value| lcm.lcm(value.denom()));
        let numerator = |value: &Rational| match value.cmp0() {
            Ordering::Equal => Integer::new(),
            _ => denominator.clone().div_exact(value.denom()) * value.numer(),
        };
        Self::in_lowest_terms(values.map(numerator).collect(), denominator)
    }

    /// From the entries that are not 0, with their indices.
    pub fn from_entries(length: usize, entries: &[(usize, &Rational)]) -> Self {
        let mut denominator = Integer::from(1);
        for (_, value) in entries {
            if *value.denom() != denominator {
                denominator.lcm_mut(value.denom());
            }
        }
        let mut numerators = zeros(length);
        for &(index, value) in entries {
            numerators[index] = Integer::from(denominator.div_exact_ref(value.denom())) * value.numer();
        }
        Self::in_lowest_terms(numerators, denominator)
    }

    /// Σ factor·vector, of at least one vector.
    pub fn combine<'a>(terms: impl IntoIterator<Item = (Rational, &'a Self)>) -> Self {
        let (factors, vectors): (Vec<Rational>, Vec<&Self>) =
            terms.into_iter().map(|(factor, vector)| (factor / &vector.denominator, vector)).unzip();
        let factors = Self::from_fractions(&factors);
        let mut sums = zeros(vectors[0].len());
        for (factor, vector) in factors.numerators.iter().zip(vectors).filter(|(factor, _)| **factor != 0) {
            let terms = sums.iter_mut().zip(vector.numerators()).filter(|(_, entry)| entry.cmp0().is_ne());
            terms.for_each(|(sum, entry)| *sum += factor * entry);
        }
        Self::new(sums, factors.denominator)
    }

    /// The vectors laid end to end.
    pub fn concat<'a>(vectors: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let denominator = vectors.clone().fold(Integer::from(1), |lcm, vector| lcm.lcm(&vector.denominator));
        let mut numerators = Vec::new();
        for vector in vectors {
            let factor = denominator.clone().div_exact(&vector.denominator);
            numerators.extend(vector.numerators.iter().map(|numerator| Integer::from(numerator * &factor)));
        }
        Self::in_lowest_terms(numerators, denominator)
    }

    /// This row vector times the matrix with the given rows.
    pub fn times(&self, rows: &[Self]) -> Self {
        Self::combine(self.fractions().into_iter().zip(rows))
    }

    /// `self + factor·other`.
    pub fn plus(&self, factor: i64, other: &Self) -> Self {
        Self::combine([(1.into(), self), (factor.into(), other)])
    }

    pub fn len(&self) -> usize {
        self.numerators.len()
    }

    pub fn numerators(&self) -> &[Integer] {
        &self.numerators
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn get(&self, index: usize) -> Rational {
        (&self.numerators[index], &self.denominator).into()
    }

    /// Its entry at an index with that of another.
    pub fn compare_at(&self, other: &Self, index: usize) -> Ordering {
        let a = &self.numerators[index];
        let b = &other.numerators[index];
        if self.denominator == other.denominator || a.cmp0().is_eq() || b.cmp0().is_eq() {
            return a.cmp(b);
        }
        Integer::from(a * &other.denominator).cmp(&Integer::from(b * &self.denominator))
    }

    pub fn fractions(&self) -> Vec<Rational> {
        (0..self.len()).map(|index| self.get(index)).collect()
    }

    pub fn is_zero(&self) -> bool {
        self.numerators.iter().all(|numerator| numerator.cmp0().is_eq())
    }

    /// The entries at these indices.
    pub fn select(&self, indices: &[usize]) -> Self {
        Self::new(
            indices.iter().map(|&index| copy(&self.numerators[index])).collect(),
            self.denominator.clone(),
        )
    }

    /// A vector of this length, which is 0 where nothing is moved.
    pub fn spread(&self, length: usize, moves: &[Move]) -> Self {
        let mut numerators = zeros(length);
        for Move { from, to, factor } in moves.iter().filter(|step| self.numerators[step.from].cmp0().is_ne())
        {
            numerators[*to] = (&self.numerators[*from] * *factor).into();
        }
        Self::new(numerators, self.denominator.clone())
    }

    /// Σ weightᵢ·entryᵢ.
    pub fn weigh(&self, weights: &[u64]) -> Rational {
        let mut small = 0_i128;
        let mut large = Integer::new();
        for (entry, &weight) in self.numerators.iter().zip(weights).filter(|&(_, &weight)| weight != 0) {
            match entry.to_i64().and_then(|entry| small.checked_add(i128::from(entry) * i128::from(weight))) {
                Some(sum) => small = sum,
                None => large += entry * weight,
            }
        }
        (large + small, self.denominator.clone()).into()
    }

    /// The size of the largest numerator.
    pub fn numerator_bits(&self) -> u32 {
        let used = self.numerators.iter().filter(|numerator| numerator.cmp0().is_ne());
        used.map(Integer::significant_bits).max().unwrap_or(0)
    }

    pub fn reduce_numerators(&self, field: &PrimeField) -> Vec<u64> {
        self.numerators.iter().map(|numerator| field.residue(numerator)).collect()
    }

    pub fn reduce(&self, field: &PrimeField) -> Vec<u64> {
        let mut residues = vec![0; self.len()];
        let inverse = field.invert(&field.residue(&self.denominator));
        field.add_multiple(&mut residues, &inverse, &self.reduce_numerators(field));
        residues
    }

    pub fn to_floats(&self) -> Vec<f64> {
        self.numerators.iter().map(|numerator| ratio(numerator, &self.denominator)).collect()
    }
}

/// Unlike clones of 0, these allocate nothing.
pub fn zeros(length: usize) -> Vec<Integer> {
    std::iter::repeat_with(Integer::new).take(length).collect()
}

/// A clone that allocates nothing for 0.
pub(super) fn copy(value: &Integer) -> Integer {
    if value.cmp0().is_eq() { Integer::new() } else { value.clone() }
}

/// A quotient as a double, even if its two parts are too large for one.
pub fn ratio(numerator: &Integer, denominator: &Integer) -> f64 {
    let (top, top_exponent) = numerator.to_f64_exp();
    let (bottom, bottom_exponent) = denominator.to_f64_exp();
    top / bottom * (f64::from(top_exponent) - f64::from(bottom_exponent)).exp2()
}
