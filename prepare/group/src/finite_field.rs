//! Finite fields, numbered as MeatAxe, the ATLAS and GAP number them.
//!
//! With z a root of the Conway polynomial of GF(pⁿ), the element Σ aᵢ·zⁱ has the number Σ aᵢ·pⁱ.

/// The most elements of a field.
pub const MAX_FIELD_SIZE: u32 = 1 << 16;

/// GF(pⁿ), with tables of logarithms.
pub struct FiniteField {
    size: u32,
    characteristic: u32,
    /// The numbers of z⁰, z¹, …, twice round, so that a sum of two logarithms is an index.
    powers: Vec<u32>,
    /// The entry for 0 means nothing.
    logarithms: Vec<u32>,
}

/// The p and n of a size pⁿ.
pub fn as_prime_power(size: u32) -> Option<(u32, u32)> {
    let prime = *prime_factors(size).first()?;
    let exponent = size.ilog(prime);
    (prime.pow(exponent) == size).then_some((prime, exponent))
}

fn prime_factors(mut number: u32) -> Vec<u32> {
    let mut factors = Vec::new();
    for divisor in 2..=number.isqrt() {
        if number.is_multiple_of(divisor) {
            factors.push(divisor);
        }
        while number.is_multiple_of(divisor) {
            number /= divisor;
        }
    }
    if number > 1 {
        factors.push(number);
    }
    factors
}

impl FiniteField {
    /// `size` is a prime power up to [`MAX_FIELD_SIZE`].
    pub fn new(size: u32) -> Self {
        let (characteristic, degree) = as_prime_power(size).expect("the readers accept only prime powers");
        let ring = conway_ring(characteristic, degree);
        let z = ring.z();
        let mut power = ring.constant(1);
        let mut powers = Vec::new();
        let mut logarithms = vec![0; size as usize];
        for exponent in 0..size - 1 {
            let number = power.iter().rfold(0, |number, &digit| number * characteristic + digit as u32);
            powers.push(number);
            logarithms[number as usize] = exponent;
            power = ring.multiply(&power, &z);
        }
        Self { size, characteristic, powers: powers.repeat(2), logarithms }
    }

    /// Whether it is GF(p).
    #[inline]
    pub fn is_prime(&self) -> bool {
        self.size == self.characteristic
    }

    /// a·b.
    #[inline]
    pub fn multiply(&self, a: u32, b: u32) -> u32 {
        if a == 0 || b == 0 {
            return 0;
        }
        self.powers[(self.logarithms[a as usize] + self.logarithms[b as usize]) as usize]
    }

    /// `a` is not 0.
    #[inline]
    fn inverse(&self, a: u32) -> u32 {
        self.powers[(self.size - 1 - self.logarithms[a as usize]) as usize]
    }

    /// a + b.
    #[inline]
    pub fn add(&self, a: u32, b: u32) -> u32 {
        if self.characteristic == 2 {
            return a ^ b;
        }
        if a == 0 || b == 0 {
            return a + b;
        }
        // a + b is a·(b/a + 1), and adding 1 changes only the last digit.
        let ratio = self.multiply(b, self.inverse(a));
        let wraps = (ratio + 1).is_multiple_of(self.characteristic);
        self.multiply(a, if wraps { ratio + 1 - self.characteristic } else { ratio + 1 })
    }

    /// Scales the first nonzero entry to 1. False if there is none.
    pub fn normalise(&self, vector: &mut [u32]) -> bool {
        let Some(&lead) = vector.iter().find(|&&entry| entry != 0) else { return false };
        let inverse = self.inverse(lead);
        vector.iter_mut().for_each(|entry| *entry = self.multiply(*entry, inverse));
        true
    }
}

/// Polynomials over GF(p) modulo a monic one. Coefficients ascend.
struct Quotient {
    prime: u64,
    /// Without its leading 1.
    modulus: Vec<u64>,
}

/// The Conway polynomial is the first primitive one whose root's norms are roots of the Conway polynomials
/// of the subfields. Polynomials are ordered by their coefficients from the top, with alternating signs.
fn conway_ring(prime: u32, degree: u32) -> Quotient {
    let size = prime.pow(degree);
    let subfields: Vec<Quotient> =
        prime_factors(degree).into_iter().map(|index| conway_ring(prime, degree / index)).collect();
    let candidate = |rank: u32| Quotient::by_rank(prime, degree, rank);
    let is_conway =
        |ring: &Quotient| subfields.iter().all(|subfield| ring.extends(subfield)) && ring.is_primitive();
    (0..size).map(candidate).find(is_conway).expect("every finite field has a Conway polynomial")
}

impl Quotient {
    /// The modulus at this position of Conway's order.
    fn by_rank(prime: u32, degree: u32, rank: u32) -> Self {
        let coefficient = |power: u32| {
            let digit = rank / prime.pow(power) % prime;
            let is_negated = !(degree - power).is_multiple_of(2);
            u64::from(if is_negated { (prime - digit) % prime } else { digit })
        };
        Self { prime: prime.into(), modulus: (0..degree).map(coefficient).collect() }
    }

    fn units(&self) -> u32 {
        (self.prime as u32).pow(self.modulus.len() as u32) - 1
    }

    fn constant(&self, value: u64) -> Vec<u64> {
        self.reduce(vec![value])
    }

    fn z(&self) -> Vec<u64> {
        self.reduce(vec![0, 1])
    }

    fn reduce(&self, mut polynomial: Vec<u64>) -> Vec<u64> {
        let degree = self.modulus.len();
        while polynomial.len() > degree {
            let negated_lead = self.prime - polynomial.pop().unwrap_or(0) % self.prime;
            let shift = polynomial.len() - degree;
            for (sum, term) in polynomial[shift..].iter_mut().zip(&self.modulus) {
                *sum += negated_lead * term;
            }
        }
        polynomial.resize(degree, 0);
        polynomial.into_iter().map(|coefficient| coefficient % self.prime).collect()
    }

    fn multiply(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len() - 1];
        for (shift, factor) in a.iter().enumerate() {
            product[shift..].iter_mut().zip(b).for_each(|(sum, term)| *sum += factor * term);
        }
        self.reduce(product)
    }

    fn power_of_z(&self, exponent: u32) -> Vec<u64> {
        let z = self.z();
        let mut power = self.constant(1);
        for bit in (0..=exponent.max(1).ilog2()).rev() {
            power = self.multiply(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.multiply(&power, &z);
            }
        }
        power
    }

    /// Whether z has the order pⁿ − 1, which also makes the ring a field.
    fn is_primitive(&self) -> bool {
        let is_one = |exponent: u32| self.power_of_z(exponent) == self.constant(1);
        is_one(self.units())
            && prime_factors(self.units()).into_iter().all(|factor| !is_one(self.units() / factor))
    }

    /// Whether the norm of z is a root of the subfield's modulus.
    fn extends(&self, subfield: &Self) -> bool {
        let norm = self.power_of_z(self.units() / subfield.units());
        let mut value = self.constant(1);
        for coefficient in subfield.modulus.iter().rev() {
            value = self.multiply(&value, &norm);
            value[0] = (value[0] + coefficient) % self.prime;
        }
        value.iter().all(|&coefficient| coefficient == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As GAP's `ConwayPolynomial` gives them.
    #[test]
    fn the_moduli_are_conways() {
        let known: [(u32, &[u64]); 10] = [
            (2, &[1]),
            (7, &[4]),
            (2, &[1, 1, 0, 1, 1, 0]),
            (2, &[1, 1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 0]),
            (2, &[1, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
            (3, &[2, 2]),
            (3, &[2, 1, 0, 0, 2, 2, 2, 0, 0, 0]),
            (5, &[2, 0, 1, 4, 1, 0]),
            (11, &[2, 10, 8, 0]),
            (251, &[6, 242]),
        ];
        for (prime, modulus) in known {
            assert_eq!(conway_ring(prime, modulus.len() as u32).modulus, modulus);
        }
    }

    #[test]
    fn sums_go_digit_by_digit_and_products_distribute() {
        for size in [2, 4, 7, 8, 9, 25, 27] {
            let field = FiniteField::new(size);
            let prime = as_prime_power(size).unwrap().0;
            for (a, b) in (0..size).flat_map(|a| (0..size).map(move |b| (a, b))) {
                let digit_sum = |place: u32| (a / place + b / place) % prime * place;
                assert_eq!(
                    field.add(a, b),
                    (0..size.ilog(prime)).map(|i| digit_sum(prime.pow(i))).sum::<u32>()
                );
                for c in 0..size {
                    assert_eq!(
                        field.multiply(field.add(a, b), c),
                        field.add(field.multiply(a, c), field.multiply(b, c))
                    );
                }
            }
        }
    }
}
