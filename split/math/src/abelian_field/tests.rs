//! Each field's arithmetic, held against known values or a second route.

use super::*;
use crate::embeddings::Embeddings;
use crate::primes::large_prime;

#[test]
fn square_roots_square_to_their_discriminants() {
    for (conductor, units, discriminants) in [
        (4, vec![], vec![1, -4]),
        (7, vec![2], vec![1, -7]),
        (24, vec![23], vec![1, 8, 12, 24]),
        (15, vec![4], vec![1, -3, 5, -15]),
    ] {
        let field = AbelianField::fixed_by(conductor, &units);
        assert_eq!(field.discriminants(), Some(&discriminants[..]));
        for (index, &discriminant) in discriminants.iter().enumerate() {
            let root = field.basis_element(index);
            assert_eq!(field.multiply(&root, &root), field.integer(discriminant));
        }
    }
}

#[test]
fn an_unlisted_field_agrees_with_the_listed_one() {
    for (prime, square) in [(5, 4), (7, 2), (13, 4), (311, 4), (1009, 121)] {
        let fields = [AbelianField::fixed_by(prime, &[square]), AbelianField::unlisted(prime)];
        let (modulus, x): (_, Number) = (large_prime(prime), vec![3.into(), (5, 7).into()]);
        let [listed, unlisted] = fields.each_ref().map(|field| {
            let groups = [2, 3, prime].map(|p| field.local_groups(p)).map(|g| (g.decomposition, g.inertia));
            let exponents = [0, 1, 2].map(|period| field.exponents(period).collect::<BTreeSet<_>>());
            let values = BTreeSet::from_iter(field.some_period_values(&modulus));
            let moved = [2, 3, prime - 1].map(|unit| field.conjugate(&x, unit));
            let numbers = (field.multiply(&x, &x), field.trace(&x), field.mean_of_roots([(3, 1.into())]));
            let sizes = (field.index(), field.basis_bound(1));
            (
                field.automorphisms().to_vec(),
                field.fixing_generators(),
                groups,
                exponents,
                values,
                moved,
                numbers,
                sizes,
            )
        });
        assert_eq!(listed, unlisted);
    }
    assert_eq!(AbelianField::degree_of(483_729_409, &[]), None);
}

#[test]
fn primes_split_and_ramify_as_known() {
    let orders = |conductor, units: &[u64], prime| {
        let groups = AbelianField::fixed_by(conductor, units).local_groups(prime);
        (groups.decomposition.len(), groups.inertia.len())
    };
    assert_eq!([2, 3, 5].map(|prime| orders(4, &[], prime)), [(2, 2), (2, 1), (1, 1)]);
    assert_eq!([2, 3, 7].map(|prime| orders(21, &[], prime)), [(6, 1), (12, 2), (6, 6)]);
    assert_eq!([2, 7].map(|prime| orders(7, &[2], prime)), [(1, 1), (2, 2)]);
    assert_eq!(orders(1, &[], 5), (1, 1));
}

#[test]
fn the_trace_is_the_sum_of_the_conjugates() {
    for (conductor, unit, degree) in [(1, 1, 1), (19, 8, 3), (36, 35, 6), (105, 1, 48), (64, 31, 16)] {
        let field = AbelianField::fixed_by(conductor, &[unit]);
        assert_eq!(field.degree(), degree);
        let number: Number = (0..degree).map(|i| (i * i + 1).into()).collect();
        let add = |sum, &unit: &u64| field.add(&sum, &field.conjugate(&number, unit));
        assert_eq!(
            field.automorphisms().iter().fold(field.integer(0), add),
            field.rational(field.trace(&number))
        );
    }
}

#[test]
fn rules_and_traces_give_what_elimination_gives() {
    for (conductor, unit) in
        [(1, 0), (9, 1), (19, 8), (36, 35), (105, 1), (105, 16), (64, 31), (180, 49), (24, 23)]
    {
        let (field, prime) = (AbelianField::fixed_by(conductor, &[unit]), large_prime(conductor));
        assert_eq!(field.basis.len(), field.degree());
        if field.discriminants.is_none() {
            assert_eq!(field.coordinates_by_rules(&prime), field.coordinates_by_values(&prime));
        }
        assert_eq!(field.interpolation(&prime), Embeddings::new(&field, prime).interpolation());
    }
    let (field, prime) = (AbelianField::unlisted(311), large_prime(311));
    assert_eq!(field.interpolation(&prime), Embeddings::new(&field, prime).interpolation());
}
