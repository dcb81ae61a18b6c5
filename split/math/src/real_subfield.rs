//! The real numbers of an abelian field.

use super::abelian_field::{AbelianField, Number};
use super::echelon::span;
use super::primes::factorise;
use super::ring::{Rationals, Ring};

pub struct RealSubfield {
    /// With its own least conductor.
    pub field: AbelianField,
    /// For each basis element b of the larger field, b plus its complex conjugate as a number of `field`.
    pub traces: Vec<Number>,
}

impl RealSubfield {
    pub fn of(larger: &AbelianField) -> Self {
        let mut conductor = larger.conductor();
        let mut units = larger.fixing_generators();
        units.push(larger.minus_one());
        let degree = AbelianField::degree_fixed_by(conductor, &units);
        for (prime, _) in factorise(conductor) {
            while conductor.is_multiple_of(prime)
                && AbelianField::degree_fixed_by(conductor / prime, &units) == degree
            {
                conductor /= prime;
            }
        }
        let field = AbelianField::fixed_by(conductor, &units);
        let step = larger.conductor() / conductor;
        let embedded = |i: usize| {
            let periods = field.period_terms(&field.basis_element(i)).collect::<Vec<_>>();
            larger.mean_of_roots(periods.iter().flat_map(|(period, coefficient)| {
                field.exponents(*period).map(|exponent| (exponent * step, coefficient.clone()))
            }))
        };
        let echelon = span(&Rationals, (0..degree).map(embedded));
        let trace = |number: Number| larger.add(&number, &larger.conjugate(&number, larger.minus_one()));
        let traces =
            (0..larger.degree()).map(|i| echelon.coordinates(trace(larger.basis_element(i)))).collect();
        Self { field, traces }
    }

    /// The real part of a number of the larger field.
    pub fn real_part(&self, number: &Number) -> Number {
        Rationals.scaled(&(1, 2).into(), &Rationals.combine(number, &self.traces))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_conductor_falls_as_far_as_it_can_and_norms_are_kept() {
        for (conductor, unit, real_conductor) in
            [(3, 1, 1), (8, 3, 1), (8, 1, 8), (20, 9, 5), (21, 13, 7), (35, 1, 35)]
        {
            let larger = AbelianField::fixed_by(conductor, &[unit]);
            let real = RealSubfield::of(&larger);
            assert_eq!((real.field.conductor(), 2 * real.field.degree()), (real_conductor, larger.degree()));
            let number: Number = (0..larger.degree()).map(|i| (i * i + 1).into()).collect();
            let norm = larger.multiply(&number, &larger.conjugate(&number, larger.minus_one()));
            let (small, square) = (real.real_part(&norm), real.real_part(&larger.multiply(&norm, &norm)));
            assert_eq!(real.field.multiply(&small, &small), square);
            assert_eq!(real.field.trace(&small) * 2, larger.trace(&norm));
        }
    }
}
