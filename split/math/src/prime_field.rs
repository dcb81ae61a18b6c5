//! The integers modulo a prime below 2⁶².

use rug::{Integer, Rational};

use super::narrow::{self, NARROW_BITS};
use super::ring::{Field, Ring, binary_digits};
use super::wide_dot::{narrow_dot, wide_dot};

/// Its elements are the numbers below the modulus. Only inversion needs the modulus to be prime.
#[derive(Clone, Copy, Debug)]
pub struct PrimeField {
    prime: u64,
    /// ⌊(2¹²⁸ − 1)/d⌋ − 2⁶⁴, where d is the prime shifted until its top bit is set.
    reciprocal: u64,
}

impl PrimeField {
    pub fn new(prime: u64) -> Self {
        assert!((2..1 << 62).contains(&prime), "the modulus {prime} is outside 2..2^62");
        Self { prime, reciprocal: (u128::MAX / u128::from(prime << prime.leading_zeros())) as u64 }
    }

    #[inline]
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// Whether its long dot products are several times as quick, on some processors.
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.prime >> NARROW_BITS == 0
    }

    /// Quotient and remainder of a value below prime·2⁶⁴, by Möller and Granlund's method.
    #[inline]
    fn divide(&self, value: u128) -> (u64, u64) {
        let shift = self.prime.leading_zeros() & 63;
        let value = value << shift;
        let divisor = self.prime << shift;
        let estimate = (u128::from(self.reciprocal) * (value >> 64)).wrapping_add(value);
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut remainder = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        // The estimate is often one too large. A mask of all ones corrects that with no branch to mispredict.
        let too_large = u64::from(remainder > estimate as u64).wrapping_neg();
        quotient = quotient.wrapping_add(too_large);
        remainder = remainder.wrapping_add(divisor & too_large);
        if remainder >= divisor {
            quotient += 1;
            remainder -= divisor;
        }
        (quotient, remainder >> shift)
    }

    #[inline]
    pub fn reduce(&self, value: u128) -> u64 {
        let high = (value >> 64) as u64;
        let high = if high < self.prime { high } else { self.divide(high.into()).1 };
        self.divide(u128::from(high) << 64 | u128::from(value as u64)).1
    }

    /// For a value below twice the prime. If it is below the prime, the difference wraps and is the larger.
    #[inline]
    fn reduce_once(&self, value: u64) -> u64 {
        value.min(value.wrapping_sub(self.prime))
    }

    /// `high·2⁶⁴ + low`, for `low` below 2¹²⁷.
    #[inline]
    pub fn reduce_wide(&self, high: u128, low: u128) -> u64 {
        self.reduce((u128::from(self.reduce(high)) << 64) + low)
    }

    pub fn power(&self, base: u64, exponent: u64) -> u64 {
        let mut power = 1;
        for is_set in binary_digits(exponent) {
            power = self.multiply(&power, &power);
            if is_set {
                power = self.multiply(&power, &base);
            }
        }
        power
    }

    /// The representative of least absolute value.
    #[inline]
    pub fn signed(&self, element: u64) -> i64 {
        if element > self.prime / 2 { element as i64 - self.prime as i64 } else { element as i64 }
    }

    pub fn residue(&self, value: &Integer) -> u64 {
        let shift_in = |rest: u64, &limb: &u64| self.divide(u128::from(rest) << 64 | u128::from(limb)).1;
        let magnitude = match *value.as_limbs() {
            [limb] if limb < self.prime => limb,
            ref limbs => limbs.iter().rfold(0, shift_in),
        };
        if value.cmp0().is_lt() { self.negate(&magnitude) } else { magnitude }
    }

    /// The prime must not divide the denominator.
    pub fn fraction(&self, value: &Rational) -> u64 {
        self.multiply(&self.residue(value.numer()), &self.invert(&self.residue(value.denom())))
    }

    /// Σ entry·vector[index] over at most 2¹⁶ entries with their indices.
    #[inline]
    pub fn sparse_dot(&self, indices: &[u16], entries: &[u64], vector: &[u64]) -> u64 {
        let products = |(indices, entries): (&[u16], &[u64])| -> u128 {
            let product =
                |(&index, &entry): (&u16, &u64)| u128::from(entry) * u128::from(vector[usize::from(index)]);
            indices.iter().zip(entries).map(product).sum()
        };
        if entries.len() <= 16 || self.is_narrow() {
            return self.reduce(products((indices, entries)));
        }
        let mut high = 0;
        let mut low = 0;
        for sum in indices.chunks(16).zip(entries.chunks(16)).map(products) {
            high += sum >> 64;
            low += u128::from(sum as u64);
        }
        self.reduce_wide(high, low)
    }

    pub fn random_vector(&self, length: usize, random: &mut fastrand::Rng) -> Vec<u64> {
        (0..length).map(|_| random.u64(..self.prime)).collect()
    }
}

impl Ring for PrimeField {
    type Element = u64;

    #[inline]
    fn integer(&self, value: i64) -> u64 {
        let magnitude = self.reduce(value.unsigned_abs().into());
        if value < 0 { self.negate(&magnitude) } else { magnitude }
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.reduce_once(a + b)
    }

    #[inline]
    fn negate(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.prime - a }
    }

    #[inline]
    fn multiply(&self, a: &u64, b: &u64) -> u64 {
        self.divide(u128::from(*a) * u128::from(*b)).1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    /// One reduction serves the whole sum.
    #[inline]
    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let length = a.len().min(b.len());
        if self.is_narrow() {
            return self.reduce(narrow_dot(&a[..length], &b[..length]));
        }
        let [high, low] = wide_dot(&a[..length], &b[..length]);
        if length < 16 { self.reduce((high << 64) + low) } else { self.reduce_wide(high, low) }
    }

    /// Shoup's multiplication by a constant.
    fn add_multiple(&self, sum: &mut [u64], factor: &u64, vector: &[u64]) {
        let scaled = self.divide(u128::from(*factor) << 64).0;
        let mut done = 0;
        if self.is_narrow() && vector.len() >= 16 {
            done = narrow::add_multiple(sum, [*factor, scaled >> (64 - NARROW_BITS)], vector, self.prime);
        }
        for (sum, &entry) in sum[done..].iter_mut().zip(&vector[done..]) {
            let quotient = ((u128::from(scaled) * u128::from(entry)) >> 64) as u64;
            let product = factor.wrapping_mul(entry).wrapping_sub(quotient.wrapping_mul(self.prime));
            *sum = self.add(sum, &self.reduce_once(product));
        }
    }

    fn scaled(&self, factor: &u64, vector: &[u64]) -> Vec<u64> {
        let mut multiple = vec![0; vector.len()];
        self.add_multiple(&mut multiple, factor, vector);
        multiple
    }

    /// Products are added four at a time, and only the carries out of 128 bits are put aside.
    fn combine(&self, factors: &[u64], vectors: &[Vec<u64>]) -> Vec<u64> {
        let length = vectors[0].len();
        let used = factors.iter().zip(vectors).filter(|&(&factor, _)| factor != 0);
        let used: Vec<(u128, &[u64])> =
            used.map(|(&factor, vector)| (factor.into(), &vector[..length])).collect();
        let mut sums = vec![0_u128; length];
        let mut carries = vec![0_u64; length];
        let mut add = |at: usize, value: u128| {
            let (sum, overflows) = sums[at].overflowing_add(value);
            (sums[at], carries[at]) = (sum, carries[at] + u64::from(overflows));
        };
        let (fours, rest) = used.as_chunks::<4>();
        for four in fours {
            for at in 0..length {
                add(at, four.iter().map(|(factor, vector)| factor * u128::from(vector[at])).sum());
            }
        }
        for (factor, vector) in rest {
            (0..length).for_each(|at| add(at, factor * u128::from(vector[at])));
        }
        let reduce = |(sum, carry): (u128, u64)| match carry {
            0 => self.reduce(sum),
            _ => self.reduce_wide(u128::from(carry) << 64 | sum >> 64, (sum as u64).into()),
        };
        sums.into_iter().zip(carries).map(reduce).collect()
    }
}

impl Field for PrimeField {
    const SUMS_ARE_QUICK: bool = true;

    /// Zero gives zero. A prime that divides a denominator then spoils a result, which its check refuses.
    fn invert(&self, a: &u64) -> u64 {
        // Each remainder is its factor times a.
        let mut earlier = self.prime;
        let mut remainder = *a;
        let mut earlier_factor = 0_i64;
        let mut factor = 1_i64;
        while remainder != 0 {
            let quotient = (earlier / remainder) as i64;
            (earlier_factor, factor) = (factor, earlier_factor - quotient * factor);
            (earlier, remainder) = (remainder, earlier % remainder);
        }
        self.integer(earlier_factor)
    }
}
