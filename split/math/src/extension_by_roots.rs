//! An abelian field with more roots of unity adjoined, and the way into it.

use rug::{Integer, Rational};

use super::abelian_field::{AbelianField, Number};
use super::primes::{gcd, lcm, reduce_square};
use super::radicals::Radical;
use super::ring::{Rationals, Ring};

/// The number exp(2πi·power/order).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RootOfUnity {
    power: u64,
    order: u64,
}

impl RootOfUnity {
    pub const ONE: Self = Self { power: 0, order: 1 };

    /// In lowest terms.
    pub fn new(power: u64, order: u64) -> Self {
        let common = gcd(power % order, order);
        Self { power: power % order / common, order: order / common }
    }

    pub fn power(self) -> u64 {
        self.power
    }

    pub fn order(self) -> u64 {
        self.order
    }

    pub fn inverse(self) -> Self {
        Self::new(self.order - self.power, self.order)
    }

    pub fn times(self, other: Self) -> Self {
        let order = lcm(self.order, other.order);
        Self::new(self.power * (order / self.order) + other.power * (order / other.order), order)
    }
}

impl AbelianField {
    /// The field with the roots of unity of this order adjoined. `None` if its conductor is past the limit.
    pub fn with_roots(&self, order: u64) -> Option<Self> {
        let order = if order % 4 == 2 { order / 2 } else { order };
        let conductor = Some(lcm(self.conductor(), order)).filter(|&n| n <= Self::MAX_CONDUCTOR)?;
        if conductor == self.conductor()
            && self.fixing_generators().iter().all(|unit| unit % order == 1 % order)
        {
            return Some(self.clone());
        }
        let extensions = |unit: u64| (unit..conductor).step_by(self.conductor() as usize);
        let fixes_roots = |unit: &u64| unit % order == 1 % order && gcd(*unit, conductor) == 1;
        let units: Vec<u64> =
            self.exponents(self.period_holding(1)).flat_map(extensions).filter(fixes_roots).collect();
        Some(Self::fixed_by(conductor, &units))
    }

    /// A number of a subfield, after that field's automorphism `unit`.
    pub fn embedded(&self, number: &Number, subfield: &Self, unit: u64) -> Number {
        let step = self.conductor() / subfield.conductor();
        let roots = subfield.period_terms(number).flat_map(|(period, coefficient)| {
            let exponents = subfield.exponents(subfield.moved_period(period, unit));
            exponents.map(move |exponent| (exponent * step, coefficient.clone()))
        });
        self.mean_of_roots(roots)
    }

    /// The product with a root of unity that this field holds.
    pub fn times_root(&self, number: &Number, root: RootOfUnity) -> Number {
        if self.is_zero(number) {
            return number.clone();
        }
        let (sign, shift) = match Radical::unity(root.order, root.power) {
            (sign, Radical::Unity { order, power }) => (sign, power * (self.conductor() / order)),
            (sign, _) => return Rationals.scaled(&sign.into(), number),
        };
        let roots = self.period_terms(number).flat_map(|(period, coefficient)| {
            self.exponents(period).map(move |exponent| (exponent + shift, coefficient.clone() * sign))
        });
        self.mean_of_roots(roots)
    }

    /// The principal square root of an integer, if the field holds it. It is a Gauss sum.
    pub fn square_root_of_integer(&self, square: &Integer) -> Option<Number> {
        let (squarefree, root) = reduce_square(&square.into());
        let (discriminant, factor) =
            if squarefree.mod_u(4) == 1 { (squarefree, root) } else { (squarefree * 4, root / 2) };
        let modulus =
            discriminant.as_abs().to_u64().filter(|&modulus| self.conductor().is_multiple_of(modulus))?;
        let character = |j: u64| discriminant.kronecker(&j.into());
        if self.fixing_generators().into_iter().any(|unit| character(unit) != 1) {
            return None;
        }
        let term = |j: u64| (j * (self.conductor() / modulus), Rational::from(character(j)) * &factor);
        Some(self.mean_of_roots((0..modulus).map(term)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_roots_and_square_roots_are_kept() {
        for (conductor, unit, order, degree) in
            [(1, 0, 2, 1), (5, 4, 6, 4), (7, 2, 7, 6), (8, 7, 12, 8), (7, 6, 9, 18)]
        {
            let small = AbelianField::fixed_by(conductor, &[unit]);
            let large = small.with_roots(order).unwrap();
            assert_eq!(large.degree(), degree);
            let number: Number = (0..small.degree()).map(|i| (i * i + 2).into()).collect();
            let embedded =
                |number: &Number| large.embedded(number, &small, small.automorphisms()[small.degree() - 1]);
            let root = RootOfUnity::new(1, order);
            assert_eq!(root.times(root.inverse()), RootOfUnity::ONE);
            let [first, second] =
                [root, root.inverse()].map(|root| large.times_root(&embedded(&number), root));
            assert_eq!(large.multiply(&first, &second), embedded(&small.multiply(&number, &number)));
        }
        let field = AbelianField::fixed_by(24, &[]);
        for square in [-1, 2, -3, 12, -54] {
            let root = field.square_root_of_integer(&square.into()).unwrap();
            assert_eq!(field.multiply(&root, &root), field.integer(square));
        }
        let i = field.times_root(&field.integer(1), RootOfUnity::new(1, 4));
        assert_eq!(field.square_root_of_integer(&(-1).into()), Some(i));
        assert_eq!(field.square_root_of_integer(&5.into()), None);
        assert_eq!(AbelianField::fixed_by(8, &[7]).square_root_of_integer(&(-1).into()), None);
    }
}
