//! Word-sized primes, factorisation by trial division, and the units modulo n.

use rug::{Integer, Rational};

use super::prime_field::PrimeField;
use super::ring::Ring;

/// Every prime from [`large_primes`] has more bits than this.
pub const PRIME_BITS: u32 = 61;

/// The Miller-Rabin test with Sinclair's seven bases, which is a proof below 2⁶⁴.
fn is_large_prime(n: u64) -> bool {
    const SMALL: [u64; 15] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
    if SMALL.iter().any(|&divisor| n.is_multiple_of(divisor)) {
        return false;
    }
    let ring = PrimeField::new(n);
    let twos = (n - 1).trailing_zeros();
    [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022].into_iter().all(|base| {
        let odd_power = ring.power(base, (n - 1) >> twos);
        let squares = std::iter::successors(Some(odd_power), |x| Some(ring.multiply(x, x)));
        odd_power == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The primes between 2⁶¹ and 2⁶² that are `residue` modulo `modulus`, descending.
pub fn large_primes(residue: u64, modulus: u64) -> impl Iterator<Item = PrimeField> {
    primes_above(PRIME_BITS, residue, modulus)
}

/// The same between 2^`bits` and twice that, for `bits` from 32 to 61.
pub fn primes_above(bits: u32, residue: u64, modulus: u64) -> impl Iterator<Item = PrimeField> {
    let candidates = ((1 << bits) / modulus + 1..(2 << bits) / modulus).rev();
    candidates
        .map(move |multiple| multiple * modulus + residue % modulus)
        .filter(|&n| is_large_prime(n))
        .map(PrimeField::new)
}

/// The largest prime below 2⁶² that is 1 modulo `modulus`.
pub fn large_prime(modulus: u64) -> PrimeField {
    large_primes(1, modulus).next().expect("moduli are far below 2^61")
}

/// The prime factors with their exponents, ascending. O(√n).
pub fn factorise(mut n: u64) -> Vec<(u64, u32)> {
    let mut factors = Vec::new();
    for divisor in 2.. {
        if divisor * divisor > n {
            break;
        }
        let mut exponent = 0;
        while n.is_multiple_of(divisor) {
            n /= divisor;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((divisor, exponent));
        }
    }
    if n > 1 {
        factors.push((n, 1));
    }
    factors
}

pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

pub fn lcm(a: u64, b: u64) -> u64 {
    a / gcd(a, b) * b
}

/// An element of order `order`, which divides p − 1.
pub fn root_of_unity(field: &PrimeField, order: u64) -> u64 {
    let primes = factorise(order);
    let is_primitive = |&root: &u64| primes.iter().all(|&(prime, _)| field.power(root, order / prime) != 1);
    (2..)
        .map(|base| field.power(base, (field.prime() - 1) / order))
        .find(is_primitive)
        .expect("the units are cyclic")
}

/// The least generator of the units modulo a power of an odd prime.
fn primitive_root(prime: u64, power: u64) -> u64 {
    let ring = PrimeField::new(power);
    let order = power / prime * (prime - 1);
    let primes = factorise(order);
    let generates = |&g: &u64| g % prime != 0 && primes.iter().all(|&(q, _)| ring.power(g, order / q) != 1);
    (2..).find(generates).expect("the units modulo an odd prime power are cyclic")
}

/// A generator of the units modulo n that is 1 modulo all of n but one prime's power.
#[derive(Clone, Copy)]
pub struct UnitGenerator {
    pub unit: u64,
    prime: u64,
    /// The two generators at the prime 2 are −1 and 5.
    pub is_minus_one: bool,
    /// The product of all generators, each to this power, is −1.
    pub power_in_minus_one: u64,
}

impl UnitGenerator {
    pub fn all(modulus: u64) -> Vec<Self> {
        let mut generators = Vec::new();
        for (prime, exponent) in factorise(modulus) {
            let power = prime.pow(exponent);
            let rest = modulus / prime.pow(exponent);
            let local = match (prime, exponent) {
                (2, 1) => vec![],
                (2, 2) => vec![power - 1],
                (2, _) => vec![power - 1, 5],
                _ => vec![primitive_root(prime, power)],
            };
            let inverse = Integer::from(rest).invert(&power.into()).expect("the two factors are coprime");
            for (position, generator) in local.into_iter().enumerate() {
                let unit = 1 + rest * (inverse.clone() * (generator - 1) % power).to_u64_wrapping();
                let is_minus_one = prime == 2 && position == 0;
                let power_in_minus_one =
                    if prime == 2 { is_minus_one.into() } else { power / prime * (prime - 1) / 2 };
                generators.push(Self { unit, prime, is_minus_one, power_in_minus_one });
            }
        }
        generators
    }

    /// The least modulus at which this generator can have an order that `order` divides.
    pub fn modulus_for_order(&self, order: u64) -> u64 {
        let wild = gcd(order, self.prime.pow(order.ilog(self.prime)));
        match self.prime {
            _ if order == 1 => 1,
            2 if self.is_minus_one => 4,
            2 => 4 * wild,
            prime => prime * wild,
        }
    }
}

/// Writes `n` as radicand·factor², removing all squares of small primes and a remaining square.
fn split_square(n: &Integer) -> (Integer, Integer) {
    const TRIAL_LIMIT: u32 = 20_000;
    let mut rest = n.clone().abs();
    let mut radicand = n.clone().signum();
    let mut factor = Integer::from(1);
    for divisor in 2..TRIAL_LIMIT {
        if rest == 1 {
            break;
        }
        while rest.is_divisible_u(divisor * divisor) {
            rest /= divisor * divisor;
            factor *= divisor;
        }
        if rest.is_divisible_u(divisor) {
            rest /= divisor;
            radicand *= divisor;
        }
    }
    if rest.is_perfect_square() { (radicand, factor * rest.sqrt()) } else { (radicand * rest, factor) }
}

/// Writes a fraction as radicand·factor² with a whole radicand.
pub fn reduce_square(square: &Rational) -> (Integer, Rational) {
    if *square == 0 {
        return (Integer::new(), 1.into());
    }
    // a·s²/(b·t²) is a·b times the square of s/(b·t).
    let (a, s) = split_square(square.numer());
    let (b, t) = split_square(square.denom());
    (a * &b, (s, b * t).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_agree_with_gmp() {
        let ours: Vec<u64> = large_primes(7, 30).take(20).map(|field| field.prime()).collect();
        let is_prime =
            |&n: &u64| n % 30 == 7 && Integer::from(n).is_probably_prime(30) != rug::integer::IsPrime::No;
        assert!((ours[19]..=ours[0]).rev().filter(is_prime).eq(ours.iter().copied()));
    }

    #[test]
    fn unit_generators_generate_all_units() {
        for modulus in 2..200 {
            let units: Vec<u64> = UnitGenerator::all(modulus).iter().map(|g| g.unit).collect();
            let count = (1..modulus).filter(|&u| gcd(u, modulus) == 1).count();
            assert_eq!(crate::abelian_field::subgroup(modulus, &units).len(), count, "{modulus}");
        }
    }

    #[test]
    fn squares_leave_the_radicand() {
        let large = Integer::from(1_000_003);
        assert_eq!(split_square(&(large.clone().square() * -72)), ((-2).into(), large * 6));
    }
}
