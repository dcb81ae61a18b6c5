//! Proves that a list of doubles names each root of a polynomial once.
//!
//! Let f be monic of degree n, and z_1 … z_n distinct. The roots of f lie in the discs around the z_i of
//! radius n·|f(z_i)|/∏_{j≠i}|z_i − z_j|, and if these are disjoint each holds exactly one: apply
//! Gershgorin's theorem to the matrix diag(z) − w·(1 … 1) with w_i = f(z_i)/∏_{j≠i}(z_i − z_j), whose
//! characteristic polynomial is f. A double is a fraction, so only the radicals in f need error bounds.

use std::collections::BTreeMap;

use irrproj_math::radicals::{Radical, Sum, Term};
use nalgebra::Complex;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// A stated root agrees with the true one in this many bits, up to a factor n. Fifteen digits suffice.
const ACCURACY_BITS: u32 = 46;
/// Roots are rounded in fixed point, so one below 2 to the minus this is only as accurate as one of that size.
const SMALLEST_ROOT_BITS: u32 = 60;
/// Radicals are not computed beyond this precision, which no polynomial of ours comes near.
const MAX_BITS: u32 = 1 << 14;
/// A series below has at most 2¹⁵ terms, each of which is off by fewer than 2³⁰ units in the last place.
const GUARD_BITS: u32 = 64;

/// A complex number with rational parts.
#[derive(Clone, Default)]
struct Point {
    re: Rational,
    im: Rational,
}

impl Point {
    fn times(&self, other: &Self) -> Self {
        Self {
            re: self.re.clone() * &other.re - self.im.clone() * &other.im,
            im: self.re.clone() * &other.im + self.im.clone() * &other.re,
        }
    }

    fn add_multiple(&mut self, factor: &Integer, other: &Self) {
        self.re += other.re.clone() * factor;
        self.im += other.im.clone() * factor;
    }

    fn upper_bound(&self) -> Rational {
        self.re.clone().abs() + self.im.clone().abs()
    }

    fn distance_lower_bound(&self, other: &Self) -> Rational {
        (self.re.clone() - &other.re).abs().max((self.im.clone() - &other.im).abs())
    }
}

/// Whether each root of `polynomial` is the nearest to exactly one of `stated`, and agrees with it to
/// double precision. `true` is a proof. The leading coefficient must be rational.
pub(crate) fn names_each_root_once(polynomial: &Sum, stated: &[Complex<f64>]) -> bool {
    let exact =
        |z: &Complex<f64>| Some(Point { re: Rational::from_f64(z.re)?, im: Rational::from_f64(z.im)? });
    let Some(points) = stated.iter().map(exact).collect::<Option<Vec<Point>>>() else { return false };
    let degree = points.len();
    let top: Vec<&Term> = polynomial.terms.iter().filter(|term| term.power >= degree).collect();
    let [leading] = top[..] else { return false };
    if (leading.power, leading.radical) != (degree, Radical::One) {
        return false;
    }
    let allowed: Vec<Rational> =
        (0..degree).map(|i| allowed_value(&points, i) * leading.coefficient.clone().abs()).collect();
    if allowed.iter().any(|value| *value == 0) {
        return false;
    }
    // The radicals' errors may use up a 16th of what is allowed.
    let sensitivities: Vec<Rational> = points.iter().map(|z| sensitivity(polynomial, z)).collect();
    let bits_for = |(sensitivity, allowed): (&Rational, &Rational)| {
        (sensitivity.clone() / allowed).ceil().numer().significant_bits() + 4
    };
    let bits = sensitivities.iter().zip(&allowed).map(bits_for).max().unwrap_or(0);
    if bits > MAX_BITS {
        return false;
    }
    let coefficients = approximate_coefficients(polynomial, degree, bits);
    (0..degree).all(|i| {
        let error = sensitivities[i].clone() >> bits;
        evaluate(&coefficients, &points[i]).upper_bound() + error < allowed[i]
    })
}

/// If |f(z_i)| is below this, its disc is small and reaches less than half way to any other point.
fn allowed_value(points: &[Point], i: usize) -> Rational {
    let size = points[i].upper_bound().max(Rational::from(1) >> SMALLEST_ROOT_BITS);
    let mut radius = (size >> ACCURACY_BITS) * points.len();
    let mut product = Rational::from(1);
    for other in points[..i].iter().chain(&points[i + 1..]) {
        let distance = points[i].distance_lower_bound(other);
        radius = radius.min(distance.clone() / 2);
        product *= distance;
    }
    radius * product / points.len()
}

/// An error of ε in each radical moves the numerator's value at z by at most ε times this.
fn sensitivity(polynomial: &Sum, z: &Point) -> Rational {
    let inexact = polynomial.terms.iter().filter(|term| term.radical != Radical::One);
    inexact.map(|term| z.upper_bound().pow(term.power as u32) * term.coefficient.clone().abs()).sum()
}

/// The coefficients of the numerator, ascending, with each radical to within 2^−bits.
fn approximate_coefficients(polynomial: &Sum, degree: usize, bits: u32) -> Vec<Point> {
    let mut coefficients = vec![Point::default(); degree + 1];
    let mut radicals = BTreeMap::new();
    for term in &polynomial.terms {
        let value = radicals.entry(term.radical).or_insert_with(|| approximate(term.radical, bits));
        coefficients[term.power].add_multiple(&term.coefficient, value);
    }
    coefficients
}

fn evaluate(coefficients: &[Point], z: &Point) -> Point {
    coefficients.iter().rfold(Point::default(), |value, coefficient| {
        let mut next = value.times(z);
        next.add_multiple(&1.into(), coefficient);
        next
    })
}

/// A radical to within 2^−bits.
fn approximate(radical: Radical, bits: u32) -> Point {
    let bits = bits + GUARD_BITS;
    let one = Integer::from(1) << bits;
    let (re, im) = match radical {
        Radical::One => (one, Integer::new()),
        Radical::Sqrt(radicand) => {
            let root = (one.square() * radicand.unsigned_abs()).sqrt();
            if radicand < 0 { (Integer::new(), root) } else { (root, Integer::new()) }
        }
        Radical::Unity { order, power } => cosine_and_sine(&(pi(bits) * 2 * (power % order) / order), bits),
        _ => unreachable!("this release has no other radical"),
    };
    Point { re: Rational::from(re) >> bits, im: Rational::from(im) >> bits }
}

/// π·2^bits, by Machin's formula.
fn pi(bits: u32) -> Integer {
    let arctangent_of_inverse = |x: u32| {
        let mut sum = Integer::new();
        let mut power = (Integer::from(1) << bits) / x;
        let mut odd = 1_u32;
        while power != 0 {
            sum += Integer::from(&power / odd);
            power = -power / (x * x);
            odd += 2;
        }
        sum
    };
    arctangent_of_inverse(5) * 16 - arctangent_of_inverse(239) * 4
}

/// By the exponential series. The angle is below 2π, and it and the results are times 2^bits.
fn cosine_and_sine(angle: &Integer, bits: u32) -> (Integer, Integer) {
    let mut cosine = Integer::new();
    let mut sine = Integer::new();
    let mut term = Integer::from(1) << bits;
    let mut index = 0_u32;
    while term != 0 {
        match index % 4 {
            0 => cosine += &term,
            1 => sine += &term,
            2 => cosine -= &term,
            _ => sine -= &term,
        }
        index += 1;
        term = ((term * angle) >> bits) / index;
    }
    (cosine, sine)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{SQRT_2, TAU};

    use super::*;

    fn polynomial(terms: &[(i128, Radical, usize)]) -> Sum {
        let term = |&(coefficient, radical, power): &(i128, _, _)| Term {
            power,
            radical,
            coefficient: coefficient.into(),
        };
        Sum { terms: terms.iter().map(term).collect(), denominator: 1.into() }
    }

    fn names_real_roots(f: &Sum, stated: &[f64]) -> bool {
        names_each_root_once(f, &stated.iter().map(Complex::from).collect::<Vec<_>>())
    }

    #[test]
    fn each_root_is_needed_once_in_any_order_and_to_double_precision() {
        let f = polynomial(&[(3, Radical::One, 2), (-6, Radical::One, 0)]);
        assert!(names_real_roots(&f, &[SQRT_2, -SQRT_2]) && names_real_roots(&f, &[-SQRT_2, SQRT_2]));
        for wrong in [
            &[SQRT_2][..],
            &[SQRT_2, SQRT_2],
            &[SQRT_2, SQRT_2.next_up()],
            &[SQRT_2, -SQRT_2, 0.0],
            &[SQRT_2 + 1e-12, -SQRT_2],
            &[SQRT_2, f64::NAN],
            &[SQRT_2, f64::MAX],
        ] {
            assert!(!names_real_roots(&f, wrong), "{wrong:?}");
        }
    }

    #[test]
    fn close_roots_are_told_apart_until_doubles_cannot() {
        let around = |centre: i128| {
            polynomial(&[
                (1, Radical::One, 2),
                (-2 * centre, Radical::One, 1),
                (centre * centre - 2, Radical::One, 0),
            ])
        };
        let f = around(10_i128.pow(14));
        assert!(names_real_roots(&f, &[1e14 + SQRT_2, 1e14 - SQRT_2]));
        assert!(!names_real_roots(&f, &[1e14 + SQRT_2, 1e14 + 1.25]));
        assert!(!names_real_roots(&around(10_i128.pow(18)), &[1e18, 1e18_f64.next_up()]));
    }

    #[test]
    fn the_roots_are_those_of_the_stated_conjugate() {
        let roots = |square: Complex<f64>| {
            [nalgebra::ComplexField::sqrt(square), -nalgebra::ComplexField::sqrt(square)]
        };
        let square_root_of = |radical| polynomial(&[(1, Radical::One, 2), (-1, radical, 0)]);
        let seventh = |power: u64| {
            let (sine, cosine) = (TAU * power as f64 / 7.0).sin_cos();
            roots(Complex::new(cosine, sine))
        };
        for (power, stated) in (1..7).flat_map(|power| (1..7).map(move |stated| (power, stated))) {
            let f = square_root_of(Radical::Unity { order: 7, power });
            assert_eq!(names_each_root_once(&f, &seventh(stated)), power == stated);
        }
        let f = square_root_of(Radical::Sqrt(-2));
        assert!(names_each_root_once(&f, &roots(Complex::new(0.0, SQRT_2))));
        assert!(!names_each_root_once(&f, &roots(Complex::new(0.0, -SQRT_2))));
    }

    #[test]
    fn roots_of_unity_meet_their_error_bound() {
        for bits in [0, 100, MAX_BITS] {
            // ζ₈⁷ = (√2 − i√2)/2, and the integer square root is exact to its last place.
            let mut difference = approximate(Radical::Sqrt(2), bits);
            difference.add_multiple(&(-1).into(), &approximate(Radical::Sqrt(-2), bits));
            difference.add_multiple(&(-2).into(), &approximate(Radical::Unity { order: 8, power: 7 }, bits));
            assert!(difference.upper_bound() << bits < 1);
        }
    }
}
