//! Sparse elimination modulo any prime, on several rows side by side.

use std::borrow::Cow;

use irrproj_math::prime_field::PrimeField;

pub(super) const LANES: usize = 8;
/// Below this the square of the prime fits a word, and its residues fit half of one.
const NARROW_PRIMES: u64 = 1 << 31;

/// A residue for each row of a batch.
pub(super) type Lanes = [u64; LANES];

pub(super) struct Row<'a> {
    /// Ascending.
    pub(super) columns: Vec<u32>,
    pub(super) coefficients: Cow<'a, [u64]>,
}

/// A row, and the multiple of it that each lane subtracts.
pub(super) type Subtrahend<'a> = (&'a Row<'a>, Lanes);

/// The nonzero columns of what is left of some combinations of rows, once all columns that have a pivot are cleared.
/// Each pivot starts with a 1 in its own column.
pub(super) fn reduce(
    field: &PrimeField,
    pivots: &[Option<Row<'_>>],
    combinations: &[Subtrahend<'_>],
) -> Vec<(u32, Lanes)> {
    if field.prime() >= NARROW_PRIMES {
        return reduce_in::<i128>(field, pivots, combinations);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { reduce_with_avx2(field, pivots, combinations) };
    }
    reduce_in::<i64>(field, pivots, combinations)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn reduce_with_avx2(
    field: &PrimeField,
    pivots: &[Option<Row<'_>>],
    combinations: &[Subtrahend<'_>],
) -> Vec<(u32, Lanes)> {
    reduce_in::<i64>(field, pivots, combinations)
}

#[inline(always)]
fn reduce_in<S: Sum>(
    field: &PrimeField,
    pivots: &[Option<Row<'_>>],
    combinations: &[Subtrahend<'_>],
) -> Vec<(u32, Lanes)> {
    let mut sums = vec![[S::ZERO; LANES]; pivots.len()];
    for (row, factors) in combinations {
        subtract(&mut sums, row, factors, field.prime());
    }
    let mut left = Vec::new();
    for (column, pivot) in pivots.iter().enumerate() {
        if sums[column] == [S::ZERO; LANES] {
            continue;
        }
        let residues = sums[column].map(|sum| field.reduce(sum.widened()));
        match pivot {
            _ if residues == [0; LANES] => {}
            Some(pivot) => subtract(&mut sums, pivot, &residues, field.prime()),
            None => left.push((column as u32, residues)),
        }
    }
    left
}

#[inline(always)]
fn subtract<S: Sum>(sums: &mut [[S; LANES]], row: &Row<'_>, factors: &Lanes, prime: u64) {
    let factors = *factors;
    for (&column, &coefficient) in row.columns.iter().zip(row.coefficients.iter()) {
        let sums = &mut sums[column as usize];
        for lane in 0..LANES {
            sums[lane] = sums[lane].minus_product(coefficient, factors[lane], prime);
        }
    }
}

/// A residue whose reduction is put off. It stays above −1 and below a multiple of the prime.
trait Sum: Copy + PartialEq {
    const ZERO: Self;

    fn minus_product(self, a: u64, b: u64, prime: u64) -> Self;
    fn widened(self) -> u128;
}

impl Sum for i64 {
    const ZERO: Self = 0;

    /// The casts tell the compiler that half words are multiplied.
    #[inline(always)]
    fn minus_product(self, a: u64, b: u64, prime: u64) -> Self {
        let difference = self.wrapping_sub(i64::from(a as u32).wrapping_mul(i64::from(b as u32)));
        difference.wrapping_add((difference >> 63) & prime.wrapping_mul(prime) as i64)
    }

    fn widened(self) -> u128 {
        (self as u64).into()
    }
}

impl Sum for i128 {
    const ZERO: Self = 0;

    #[inline(always)]
    fn minus_product(self, a: u64, b: u64, prime: u64) -> Self {
        let difference = self - (u128::from(a) * u128::from(b)) as i128;
        difference + ((difference >> 127) & (i128::from(prime) << 64))
    }

    fn widened(self) -> u128 {
        self as u128
    }
}
