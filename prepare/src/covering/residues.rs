//! Arithmetic modulo a prime above 2⁶⁰ that has a given root of unity.

/// Miller and Rabin's test is exact below 2⁶⁴ with these bases.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

#[derive(Clone, Copy)]
pub(super) struct Residues(u64);

impl Residues {
    /// The field, and a root of unity of exactly this order in it.
    pub(super) fn with_root(order: u32) -> (Self, u64) {
        let order = u64::from(order);
        let mut candidates = ((1 << 60) / order..).map(|multiple| Self((multiple + 1) * order + 1));
        let field = candidates.find(|field| field.is_prime()).expect("the progression holds primes");
        let divisors: Vec<u64> = (1..order).filter(|&divisor| order.is_multiple_of(divisor)).collect();
        let mut roots = (2..).map(|base| field.power(base, (field.0 - 1) / order));
        let root = roots.find(|&root| divisors.iter().all(|&divisor| field.power(root, divisor) != 1));
        (field, root.expect("the field has a generator"))
    }

    pub(super) fn add(self, a: u64, b: u64) -> u64 {
        if a + b >= self.0 { a + b - self.0 } else { a + b }
    }

    pub(super) fn multiply(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    pub(super) fn power(self, base: u64, exponent: u64) -> u64 {
        let step = |power: u64, bit: u32| {
            let square = self.multiply(power, power);
            if exponent >> bit & 1 == 1 { self.multiply(square, base) } else { square }
        };
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, step)
    }

    pub(super) fn invert(self, value: u64) -> u64 {
        self.power(value, self.0 - 2)
    }

    fn is_prime(self) -> bool {
        let minus_one = self.0 - 1;
        let twos = (self.0 - 1).trailing_zeros();
        let passes = |&witness: &u64| {
            let start = self.power(witness, minus_one >> twos);
            let squares = std::iter::successors(Some(start), |&power| Some(self.multiply(power, power)));
            start == 1 || squares.take(twos as usize).any(|power| power == minus_one)
        };
        WITNESSES.iter().all(|&small| !self.0.is_multiple_of(small)) && WITNESSES.iter().all(passes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_has_its_order_and_inverses_exist() {
        assert_eq!(Residues::with_root(1).0.0, (1 << 60) + 33);
        for order in [1, 2, 12, 244, 65_535] {
            let (field, root) = Residues::with_root(order);
            assert_eq!((1..).find(|&exponent| field.power(root, exponent) == 1), Some(order.into()));
            assert_eq!(field.multiply(field.invert(1_000_003), 1_000_003), 1);
        }
    }
}
