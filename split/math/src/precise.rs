//! Complex values of exact numbers, in fixed point with as many bits as cancellation demands.

use num_complex::Complex;
use rug::{Integer, Rational};

use super::abelian_field::{AbelianField, Number};
use super::rational_vector::{RationalVector, ratio};
use super::ring::binary_digits;

/// A complex number times 2^bits.
#[derive(Clone, Default)]
pub struct Fixed {
    real: Integer,
    imaginary: Integer,
}

/// Evaluates the numbers of one field.
pub struct Evaluator<'a> {
    field: &'a AbelianField,
    bits: u32,
    periods: Vec<Fixed>,
}

/// The parts of a vector over a field, with the places where each is not 0. In a large field those are few.
pub struct SparseParts<'a> {
    parts: &'a [RationalVector],
    supports: Vec<Vec<usize>>,
    /// The numerators at those places, if all are short.
    short: Option<Vec<Vec<i32>>>,
}

impl<'a> SparseParts<'a> {
    pub fn new(parts: &'a [RationalVector]) -> Self {
        let support = |part: &RationalVector| {
            (0..part.len()).filter(|&at| part.numerators()[at].cmp0().is_ne()).collect()
        };
        let supports: Vec<Vec<usize>> = parts.iter().map(support).collect();
        let short = |(part, support): (&RationalVector, &Vec<usize>)| {
            support.iter().map(|&at| part.numerators()[at].to_i32()).collect()
        };
        Self { parts, short: parts.iter().zip(&supports).map(short).collect(), supports }
    }
}

/// A real number to three words of [`WORD_BITS`] bits after the point, the highest first. They are summed apart,
/// with no carries.
type Words<T> = [T; 3];
const WORD_BITS: u32 = 56;

impl Fixed {
    fn add_multiple(&mut self, factor: &Integer, other: &Self) {
        self.real += factor * &other.real;
        self.imaginary += factor * &other.imaginary;
    }

    fn over(self, divisor: &Integer) -> Self {
        Self { real: self.real / divisor, imaginary: self.imaginary / divisor }
    }

    fn times_i(self) -> Self {
        Self { real: -self.imaginary, imaginary: self.real }
    }

    fn over_power_of_i(self, exponent: usize) -> Self {
        match exponent % 4 {
            0 => self,
            1 => Self { real: self.imaginary, imaginary: -self.real },
            2 => Self { real: -self.real, imaginary: -self.imaginary },
            _ => self.times_i(),
        }
    }

    /// A positive multiple of a vector that is not 0, in doubles. Its size may be past their range.
    pub fn direction(vector: &[Self]) -> Vec<Complex<f64>> {
        let parts = vector.iter().flat_map(|entry| [&entry.real, &entry.imaginary]);
        let scale = Integer::from(1) << parts.map(Integer::significant_bits).max().unwrap_or(0);
        vector
            .iter()
            .map(|entry| Complex::new(ratio(&entry.real, &scale), ratio(&entry.imaginary, &scale)))
            .collect()
    }
}

impl<'a> Evaluator<'a> {
    /// For numbers whose numerators and denominators have up to `height` bits.
    pub fn new(field: &'a AbelianField, height: u32) -> Self {
        let mut evaluator = Self { field, bits: 192 + 3 * height, periods: Vec::new() };
        evaluator.periods = match field.unlisted_discriminant() {
            Some(discriminant) => evaluator.gauss_periods(discriminant),
            None => evaluator.sums_of_roots(),
        };
        evaluator
    }

    fn sums_of_roots(&self) -> Vec<Fixed> {
        let root = self.root_of_unity();
        let one = Integer::from(1);
        let mut periods = vec![Fixed::default(); self.field.period_count()];
        let mut power = self.one();
        for exponent in 0..self.field.conductor() {
            periods[self.field.period_holding(exponent)].add_multiple(&one, &power);
            power = self.multiply(&power, &root);
        }
        periods
    }

    /// 1 and the two (−1 ± √D)/2. By Gauss's theorem, the principal root belongs to the squares.
    fn gauss_periods(&self, discriminant: i64) -> Vec<Fixed> {
        let size = (Integer::from(discriminant.abs()) << (2 * self.bits)).sqrt();
        let root = Fixed { real: size, imaginary: Integer::new() };
        let root = if discriminant < 0 { root.times_i() } else { root };
        let period = |sign: i32| {
            let mut twice = self.one().over(&(-1).into());
            twice.add_multiple(&sign.into(), &root);
            twice.over(&2.into())
        };
        vec![self.one(), period(1), period(-1)]
    }

    fn one(&self) -> Fixed {
        Fixed { real: Integer::from(1) << self.bits, imaginary: Integer::new() }
    }

    pub(super) fn multiply(&self, a: &Fixed, b: &Fixed) -> Fixed {
        Fixed {
            real: (Integer::from(&a.real * &b.real) - &a.imaginary * &b.imaginary) >> self.bits,
            imaginary: (Integer::from(&a.real * &b.imaginary) + &a.imaginary * &b.real) >> self.bits,
        }
    }

    /// The root with a real part that is not negative. At least half the bits are right.
    pub(super) fn square_root(&self, z: &Fixed) -> Fixed {
        let modulus = (z.real.clone().square() + z.imaginary.clone().square()).sqrt();
        let root_of_half = |value: Integer| (value << (self.bits - 1)).sqrt();
        let real = root_of_half(modulus.clone() + &z.real);
        let imaginary = root_of_half(modulus - &z.real);
        Fixed { real, imaginary: if z.imaginary < 0 { -imaginary } else { imaginary } }
    }

    pub(super) fn real_part(&self, z: &Fixed) -> Rational {
        Rational::from(&z.real) >> self.bits
    }

    /// Newton's step z ← z·(1 + (1 − zⁿ)/n) doubles the correct bits of a double's estimate.
    fn root_of_unity(&self) -> Fixed {
        let n = self.field.conductor();
        let fix = |value: f64| Integer::from((value * 2_f64.powi(60)) as i64) << (self.bits - 60);
        let (sine, cosine) = (std::f64::consts::TAU / n as f64).sin_cos();
        let mut z = Fixed { real: fix(cosine), imaginary: fix(sine) };
        for _ in 0..self.bits.ilog2() {
            let mut factor = Fixed::default();
            factor.add_multiple(&(n + 1).into(), &self.one());
            factor.add_multiple(&(-1).into(), &self.power(&z, n));
            z = self.multiply(&z, &factor.over(&n.into()));
        }
        z
    }

    fn power(&self, z: &Fixed, exponent: u64) -> Fixed {
        let mut power = self.one();
        for is_set in binary_digits(exponent) {
            power = self.multiply(&power, &power);
            if is_set {
                power = self.multiply(&power, z);
            }
        }
        power
    }

    /// A vector's conjugate under the automorphism of `unit`. `parts[i]` holds the i-th coordinates.
    pub fn vector(&self, parts: &[RationalVector], unit: u64) -> Vec<Fixed> {
        self.conjugate(&SparseParts::new(parts), unit)
    }

    /// The same, for a vector of which many conjugates are wanted.
    pub fn conjugate(&self, SparseParts { parts, supports, .. }: &SparseParts<'_>, unit: u64) -> Vec<Fixed> {
        let mut sums: Vec<Fixed> = std::iter::repeat_with(Fixed::default).take(parts[0].len()).collect();
        for (i, (part, support)) in
            parts.iter().zip(supports).enumerate().filter(|(_, (_, support))| !support.is_empty())
        {
            let element = self.basis_element(i, unit).over(part.denominator());
            support.iter().for_each(|&at| sums[at].add_multiple(&part.numerators()[at], &element));
        }
        sums
    }

    /// The same in doubles, for a vector whose entries are at most 1 in size.
    pub fn rounded_conjugate(&self, vector: &SparseParts<'_>, unit: u64) -> Vec<Complex<f64>> {
        self.rounded_in_words(vector, unit).unwrap_or_else(|| {
            self.conjugate(vector, unit).iter().map(|value| self.to_complex(value)).collect()
        })
    }

    /// `None` unless the numbers are short. At most 2¹⁶ terms, each off by 2^(31 − 168), leave 120 bits right.
    fn rounded_in_words(&self, vector: &SparseParts<'_>, unit: u64) -> Option<Vec<Complex<f64>>> {
        let SparseParts { parts, supports, short } = vector;
        let mut sums: Vec<[Words<i128>; 2]> = vec![Default::default(); parts[0].len()];
        for (i, numerators) in
            short.as_ref()?.iter().enumerate().filter(|(_, numerators)| !numerators.is_empty())
        {
            let Fixed { real, imaginary } = self.basis_element(i, unit).over(parts[i].denominator());
            let element = [self.words(real)?, self.words(imaginary)?];
            for (&at, &numerator) in supports[i].iter().zip(numerators) {
                for (sum, &word) in sums[at].as_flattened_mut().iter_mut().zip(element.as_flattened()) {
                    *sum += i128::from(word) * i128::from(numerator);
                }
            }
        }
        let to_double = |[high, middle, low]: Words<i128>| {
            // The whole is small, so what overflows in the parts cancels.
            let with_half_bit = (high << (WORD_BITS - 1)).wrapping_add((middle + (low >> WORD_BITS)) >> 1);
            match (with_half_bit + 1) >> 1 {
                0 => 0.0,
                rounded => rounded as f64 * 2_f64.powi(-110),
            }
        };
        Some(
            sums.into_iter()
                .map(|[real, imaginary]| Complex::new(to_double(real), to_double(imaginary)))
                .collect(),
        )
    }

    /// `None` if the value is too large.
    fn words(&self, value: Integer) -> Option<Words<i64>> {
        let value = value >> (self.bits - 3 * WORD_BITS);
        let word = |place: u32| Integer::from(&value >> (place * WORD_BITS));
        let low_bits = |word: Integer| word.to_i64_wrapping() & ((1 << WORD_BITS) - 1);
        Some([word(2).to_i64()?, low_bits(word(1)), low_bits(word(0))])
    }

    fn basis_element(&self, index: usize, unit: u64) -> Fixed {
        let mut element = Fixed::default();
        for &(period, sign) in &self.field.basis()[index] {
            element.add_multiple(&sign.into(), &self.periods[self.field.moved_period(period, unit)]);
        }
        element
    }

    /// The coefficients of a polynomial's conjugate.
    pub fn polynomial(&self, f: &[Number], unit: u64) -> Vec<Fixed> {
        let part = |i: usize| RationalVector::from_fractions(f.iter().map(|coefficient| &coefficient[i]));
        self.vector(&(0..self.field.degree()).map(part).collect::<Vec<_>>(), unit)
    }

    pub fn evaluate<'b>(&self, coefficients: impl DoubleEndedIterator<Item = &'b Fixed>, x: &Fixed) -> Fixed {
        coefficients.rfold(Fixed::default(), |value, coefficient| {
            let mut next = self.multiply(&value, x);
            next.add_multiple(&1.into(), coefficient);
            next
        })
    }

    /// The roots, descending, of a monic polynomial whose roots are distinct and all real or all imaginary.
    ///
    /// Newton's method falls monotonically from above the largest root. Each root is then divided out.
    pub fn roots(&self, f: &[Fixed], imaginary: bool) -> Vec<Fixed> {
        // With t = i·s, the coefficient of t^(n−j) is divided by iʲ.
        let turned = |(j, c): (usize, &Fixed)| {
            if imaginary { c.clone().over_power_of_i(j).real } else { c.real.clone() }
        };
        let mut descending: Vec<Integer> = f.iter().rev().enumerate().map(turned).collect();
        let mut x = self.above_all_roots(&descending);
        let mut roots = Vec::new();
        while descending.len() > 1 {
            x = self.fall_to_root(&descending, x);
            (descending, _) = self.divide_by_linear(&descending, &x);
            let root = Fixed { real: x.clone(), imaginary: Integer::new() };
            roots.push(if imaginary { root.times_i() } else { root });
        }
        roots
    }

    /// Twice the root of the sum of the roots' squares, which the two leading coefficients give.
    fn above_all_roots(&self, descending: &[Integer]) -> Integer {
        let second = descending.get(2).cloned().unwrap_or_default();
        let sum_of_squares = descending[1].clone().square() - (second << (self.bits + 1));
        sum_of_squares.abs().sqrt() * 2
    }

    /// Newton's method, until a step is lost in the last 16 bits.
    fn fall_to_root(&self, descending: &[Integer], mut x: Integer) -> Integer {
        loop {
            let (quotient, value) = self.divide_by_linear(descending, &x);
            let (_, slope) = self.divide_by_linear(&quotient, &x);
            let step = if slope > 0 { (value << self.bits) / slope } else { Integer::new() };
            x -= &step;
            if step <= 1 << 16 {
                return x;
            }
        }
    }

    /// The quotient by t − x and the value at x, by Horner's rule.
    fn divide_by_linear(&self, descending: &[Integer], x: &Integer) -> (Vec<Integer>, Integer) {
        let mut quotient = Vec::new();
        let mut value = descending[0].clone();
        for coefficient in &descending[1..] {
            let next = (Integer::from(&value * x) >> self.bits) + coefficient;
            quotient.push(value);
            value = next;
        }
        (quotient, value)
    }

    /// The nearest double to `a/b`. Parts below the working precision become 0.
    pub fn quotient(&self, a: &Fixed, b: &Fixed) -> Complex<f64> {
        let conjugate = Fixed { real: b.real.clone(), imaginary: -b.imaginary.clone() };
        let top = self.multiply(a, &conjugate);
        let bottom = self.multiply(b, &conjugate).real;
        let scaled = Fixed { real: top.real << self.bits, imaginary: top.imaginary << self.bits };
        self.to_complex(&scaled.over(&bottom.max(1.into())))
    }

    pub fn to_complex(&self, value: &Fixed) -> Complex<f64> {
        Complex::new(self.to_double(&value.real), self.to_double(&value.imaginary))
    }

    /// Rounding to 110 bits after the point clears the noise; the cast then rounds to nearest.
    fn to_double(&self, value: &Integer) -> f64 {
        let with_half_bit = Integer::from(value >> (self.bits - 111));
        let rounded = (with_half_bit + 1_u32) >> 1_u32;
        match rounded.to_i128() {
            Some(small) => small as f64 * 2_f64.powi(-110),
            None => ratio(value, &self.one().real),
        }
    }
}

#[cfg(test)]
mod tests {
    use rug::ops::Pow;

    use super::*;
    use crate::ring::Ring;

    #[test]
    fn cancellation_costs_no_accuracy() {
        let field = AbelianField::fixed_by(5, &[4]);
        // (9 − 4√5)^8 is below 10⁻¹⁰, with coordinates near 10¹⁰.
        let unit: Number = vec![9.into(), (-4).into()];
        let power = (0..8).fold(field.integer(1), |power, _| field.multiply(&power, &unit));
        let evaluator = Evaluator::new(&field, 40);
        let value = evaluator.to_complex(&evaluator.polynomial(&[power], 1)[0]);
        assert!((value.re * (9.0 + 4.0 * 5_f64.sqrt()).pow(8.0) - 1.0).abs() < 1e-14 && value.im == 0.0);
    }

    #[test]
    fn words_round_as_long_numbers_do() {
        let mut random = fastrand::Rng::with_seed(1);
        for (conductor, unit) in [(1, 0), (5, 4), (9, 1), (35, 34)] {
            let field = AbelianField::fixed_by(conductor, &[unit]);
            let mut part = |_| {
                let numerators =
                    (0..50).map(|at| if at % 3 == 0 { 0 } else { random.i32(..) }.into()).collect();
                RationalVector::new(numerators, random.u64(1 << 37..1 << 40).into())
            };
            let parts: Vec<_> = (0..field.degree()).map(&mut part).collect();
            let (vector, evaluator) = (SparseParts::new(&parts), Evaluator::new(&field, 40));
            for &unit in field.automorphisms() {
                let long =
                    evaluator.conjugate(&vector, unit).iter().map(|x| evaluator.to_complex(x)).collect();
                assert_eq!(evaluator.rounded_in_words(&vector, unit), Some(long));
            }
        }
    }

    #[test]
    fn square_roots_of_large_primes_are_the_principal_ones() {
        for (prime, square, root) in [(65_537, 9, Complex::ONE), (65_539, 4, Complex::I)] {
            let field = AbelianField::fixed_by(prime, &[square]);
            let evaluator = Evaluator::new(&field, 0);
            let value = evaluator.to_complex(&evaluator.polynomial(&[field.basis_element(1)], 1)[0]);
            assert!((value - root * (prime as f64).sqrt()).norm() < 1e-12);
            let summed = evaluator.to_complex(&evaluator.sums_of_roots()[1]);
            assert!((summed - evaluator.to_complex(&evaluator.periods[1])).norm() < 1e-12);
        }
    }

    #[test]
    fn real_and_imaginary_roots() {
        let field = AbelianField::fixed_by(1, &[]);
        let evaluator = Evaluator::new(&field, 8);
        let roots = |f: &[i64], imaginary| -> Vec<Complex<f64>> {
            let f = evaluator.polynomial(&f.iter().map(|&c| field.integer(c)).collect::<Vec<_>>(), 1);
            evaluator.roots(&f, imaginary).iter().map(|root| evaluator.to_complex(root)).collect()
        };
        assert_eq!(roots(&[6, -7, 0, 1], false), [2.0, 1.0, -3.0].map(Complex::from));
        assert_eq!(roots(&[2, 0, 1], true), [1.0, -1.0].map(|sign| Complex::new(0.0, sign * 2_f64.sqrt())));
    }
}
