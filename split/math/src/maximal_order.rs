//! Maximal orders of a semisimple algebra over Q, with reduced bases.
//!
//! In a maximal order of a matrix algebra the short vectors are singular (Ivanyos, Rónyai and Schicho),
//! which turns the search for zero divisors into lattice reduction. An order is enlarged at a prime ℓ by
//! passing to the left order of its radical or of a maximal ideal, until neither grows (Ivanyos and
//! Rónyai). That only guides a search, so structure constants are computed modulo one large prime.
//! [`residue_dimensions`] starts again from exact constants, and what it returns is proved.

use irrproj_support::{Cancelled, Monitor};
use rug::Rational;

use super::echelon::{Echelon, identity, inverse, kernel, span, transposed};
use super::prime_field::PrimeField;
use super::primes::{PRIME_BITS, large_prime};
use super::rational_vector::RationalVector;
use super::ring::{Rationals, Ring, binary_digits};
use super::{factor, fglm, hermite, lll};

/// Enlargements at one prime. Each divides the discriminant by at least ℓ².
const MAX_STEPS: usize = 200;
/// A larger structure constant shows that the large prime was too small for it.
const MAX_CONSTANT: u64 = 1 << 52;

/// An algebra modulo some number: `products[i][j]` holds the coordinates of b_i·b_j.
struct Algebra {
    field: PrimeField,
    products: Vec<Vec<Vec<u64>>>,
}

struct Order {
    /// In the coordinates of the lattice that we started from.
    basis: Vec<RationalVector>,
    gram: Vec<Vec<Rational>>,
    algebra: Algebra,
}

/// A reduced basis of an order that is maximal at `primes`, as far as a bounded effort goes.
///
/// It starts from the left order of the lattice with basis b, where `products[i][j]` holds the
/// coordinates of b_i·b_j and `gram` is the positive form to reduce by. O(n⁴) a step in dimension n.
pub fn reduced_basis(
    products: &[Vec<RationalVector>],
    gram: Vec<Vec<Rational>>,
    primes: &[u64],
    monitor: &Monitor,
) -> Result<Vec<RationalVector>, Cancelled> {
    let basis = rational_rows(identity(&Rationals, gram.len()));
    let lattice = Order { basis, gram, algebra: Algebra::from_exact(products) };
    let mut order = lattice.rebased(left_order(products));
    for &prime in primes {
        for _ in 0..MAX_STEPS {
            monitor.check()?;
            let Some(larger) = order.algebra.enlargement(PrimeField::new(prime)) else { break };
            order = order.rebased(larger);
        }
    }
    Ok(order.basis)
}

/// For each maximal ideal above `prime`, the dimension over F_ℓ of the order modulo that ideal.
///
/// `products` are the exact structure constants of a lattice that holds 1. `None` unless that lattice is
/// proved to be an order that is maximal at the prime.
pub fn residue_dimensions(products: &[Vec<RationalVector>], prime: u64) -> Option<Vec<usize>> {
    let size = products.len();
    let local = PrimeField::new(prime);
    // The action on an ideal has constants up to size²·ℓ times these, and must be read off its residues.
    let spare_bits = PRIME_BITS.checked_sub((size.pow(2) as u128 * u128::from(prime)).ilog2() + 2)?;
    let is_small =
        |product: &RationalVector| *product.denominator() == 1 && product.numerator_bits() <= spare_bits;
    if !products.iter().flatten().all(is_small) {
        return None;
    }
    let algebra = Algebra::from_exact(products);
    let residue = algebra.modulo(local);
    let radical = span(&local, algebra.radical(&residue));
    let ideals = residue.maximal_ideals(radical.clone());
    let is_maximal = ideals.iter().chain([&radical]).all(|ideal| algebra.multipliers(ideal, local).is_none());
    is_maximal.then(|| ideals.iter().map(|ideal| size - ideal.rank()).collect())
}

fn rational_rows(rows: Vec<Vec<Rational>>) -> Vec<RationalVector> {
    rows.iter().map(RationalVector::from_fractions).collect()
}

/// The elements x for which every coordinate of every x·b_j is whole: the dual of a lattice of forms.
fn left_order(products: &[Vec<RationalVector>]) -> Vec<RationalVector> {
    let size = products.len();
    let form = |at: usize| products.iter().map(|row| row[at / size].get(at % size)).collect();
    let forms: Vec<Vec<Rational>> = (0..size * size).map(form).collect();
    let field = large_prime(1);
    let mut echelon = span(&field, []);
    let is_new = |form: &&Vec<Rational>| {
        echelon.insert(form.iter().map(|entry| field.fraction(entry)).collect()).is_none()
    };
    let frame: Vec<Vec<Rational>> = forms.iter().filter(is_new).take(size).cloned().collect();
    let to_frame = rational_rows(inverse(&Rationals, frame.clone()));
    let coordinates: Vec<RationalVector> =
        rational_rows(forms).iter().map(|form| form.times(&to_frame)).collect();
    let frame = rational_rows(frame);
    let basis = hermite::basis_over_integers(size, &coordinates)
        .iter()
        .map(|row| row.times(&frame).fractions())
        .collect();
    rational_rows(transposed(&inverse(&Rationals, basis)))
}

impl Order {
    /// The order that `rows` span, with a reduced basis.
    fn rebased(&self, rows: Vec<RationalVector>) -> Self {
        let reduction = lll::reduce(&lll::transform_gram(&self.gram, &rows));
        let rows: Vec<RationalVector> = reduction.iter().map(|row| row.times(&rows)).collect();
        let field = self.algebra.field;
        let change: Vec<Vec<u64>> = rows.iter().map(|row| row.reduce(&field)).collect();
        Self {
            basis: rows.iter().map(|row| row.times(&self.basis)).collect(),
            gram: lll::transform_gram(&self.gram, &rows),
            algebra: Algebra { field, products: self.algebra.actions(&change, &change) },
        }
    }
}

/// These read the constants as the small integers of an order.
impl Algebra {
    /// A basis of a larger order, if one differs from this at the prime of `local`.
    fn enlargement(&self, local: PrimeField) -> Option<Vec<RationalVector>> {
        let is_too_large = |&constant: &u64| self.field.signed(constant).unsigned_abs() > MAX_CONSTANT;
        if self.products.iter().flatten().flatten().any(is_too_large) {
            return None;
        }
        let residue = self.modulo(local);
        let radical = span(&local, self.radical(&residue));
        if radical.rank() == 0 {
            return None;
        }
        self.multipliers(&radical, local).or_else(|| {
            residue.maximal_ideals(radical).iter().find_map(|ideal| self.multipliers(ideal, local))
        })
    }

    /// The radical modulo ℓ, after Friedl and Rónyai. On the i-th ideal of a chain that ends in it,
    /// x → tr(x^(ℓ^i))/ℓ^i is linear, and the next ideal is the null space of that form on products.
    fn radical(&self, residue: &Algebra) -> Vec<Vec<u64>> {
        let local = &residue.field;
        let size = self.products.len();
        let mut ideal = identity(local, size);
        for power in (0..=size.ilog(local.prime() as usize)).map(|level| local.prime().pow(level)) {
            let finer = self.modulo(PrimeField::new(power * local.prime()));
            let echelon = span(local, ideal);
            let rows = echelon.reduced_rows();
            let mut form = vec![0; size];
            for (row, &pivot) in rows.iter().zip(echelon.pivots()) {
                form[pivot] = finer.trace(&finer.power(row, power)) / power;
            }
            let pairing: Vec<Vec<u64>> = residue
                .products
                .iter()
                .map(|row| row.iter().map(|product| local.dot(product, &form)).collect())
                .collect();
            ideal = kernel(local, &rows, |x| local.combine(x, &pairing));
        }
        ideal
    }

    /// A basis of the left order of the ideal above `ideal`, if that is larger than this order.
    fn multipliers(&self, ideal: &Echelon<'_, PrimeField>, local: PrimeField) -> Option<Vec<RationalVector>> {
        let large = self.field;
        let size = self.products.len();
        let actions = self.actions(&identity(&large, size), &preimage(ideal, size, local.prime()));
        let flat: Vec<Vec<u64>> = actions
            .iter()
            .map(|rows| rows.iter().flatten().map(|&c| local.integer(large.signed(c))).collect())
            .collect();
        let null = span(&local, kernel(&local, &identity(&local, size), |x| local.combine(x, &flat)));
        let over_prime = |row: Vec<u64>| {
            RationalVector::new(row.into_iter().map(Into::into).collect(), local.prime().into())
        };
        (null.rank() > 0).then(|| preimage(&null, size, local.prime()).into_iter().map(over_prime).collect())
    }
}

/// A basis of the integer vectors whose residues lie in a subspace.
fn preimage(subspace: &Echelon<'_, PrimeField>, size: usize, prime: u64) -> Vec<Vec<u64>> {
    let free = (0..size).filter(|column| !subspace.pivots().contains(column));
    let multiples = free.map(|column| (0..size).map(|at| if at == column { prime } else { 0 }).collect());
    subspace.reduced_rows().into_iter().chain(multiples).collect()
}

impl Algebra {
    /// Modulo the large prime.
    fn from_exact(products: &[Vec<RationalVector>]) -> Self {
        let field = large_prime(1);
        let reduce = |row: &Vec<RationalVector>| row.iter().map(|product| product.reduce(&field)).collect();
        Self { field, products: products.iter().map(reduce).collect() }
    }

    /// Reads the constants as small integers and reduces them.
    fn modulo(&self, field: PrimeField) -> Self {
        let reduce =
            |product: &Vec<u64>| product.iter().map(|&c| field.integer(self.field.signed(c))).collect();
        Self { field, products: self.products.iter().map(|row| row.iter().map(reduce).collect()).collect() }
    }

    /// The rows x·b_j.
    fn left(&self, x: &[u64]) -> Vec<Vec<u64>> {
        let size = self.products.len();
        let mut rows = vec![vec![0; size]; size];
        for (factor, products) in x.iter().zip(&self.products).filter(|&(&factor, _)| factor != 0) {
            for (row, product) in rows.iter_mut().zip(products) {
                self.field.add_multiple(row, factor, product);
            }
        }
        rows
    }

    fn power(&self, x: &[u64], exponent: u64) -> Vec<u64> {
        let left = self.left(x);
        let mut power = x.to_vec();
        for is_set in binary_digits(exponent).skip(1) {
            power = self.field.combine(&power, &self.left(&power));
            if is_set {
                power = self.field.combine(&power, &left);
            }
        }
        power
    }

    fn trace(&self, x: &[u64]) -> u64 {
        let of_basis = |row: &Vec<Vec<u64>>| {
            row.iter().enumerate().fold(0, |sum, (j, product)| self.field.add(&sum, &product[j]))
        };
        self.field.dot(x, &self.products.iter().map(of_basis).collect::<Vec<_>>())
    }

    /// For each x of `elements` and each y of `basis`, the coordinates of x·y in `basis`.
    fn actions(&self, elements: &[Vec<u64>], basis: &[Vec<u64>]) -> Vec<Vec<Vec<u64>>> {
        let field = &self.field;
        let back = inverse(&self.field, basis.to_vec());
        let action = |x: &Vec<u64>| {
            let left = self.left(x);
            basis.iter().map(|y| field.combine(&field.combine(y, &left), &back)).collect()
        };
        elements.iter().map(action).collect()
    }

    /// Each element that is a scalar on the simple factors splits the ideals found so far by its values.
    fn maximal_ideals<'a>(&'a self, radical: Echelon<'a, PrimeField>) -> Vec<Echelon<'a, PrimeField>> {
        let scalars = self.scalars_on_factors(&radical);
        let one = self.one();
        let mut ideals = vec![radical];
        for z in scalars {
            let times_z = self.left(&z);
            ideals = ideals.iter().flat_map(|ideal| self.split_ideal(ideal, &times_z, &one)).collect();
        }
        ideals
    }

    /// Modulo the radical, the central elements with z^ℓ = z. They are scalars on each simple factor, and
    /// they tell the factors apart.
    fn scalars_on_factors(&self, radical: &Echelon<'_, PrimeField>) -> Vec<Vec<u64>> {
        let field = &self.field;
        let size = self.products.len();
        let difference = |mut x: Vec<u64>, y: &[u64]| {
            field.add_multiple(&mut x, &field.negate(&1), y);
            radical.remainder(x)
        };
        let commutators = |x: &[u64]| {
            let rows = self.left(x).into_iter().zip(&self.products);
            rows.flat_map(|(left, products)| difference(left, &field.combine(x, products))).collect()
        };
        let complement: Vec<Vec<u64>> =
            (0..size).filter(|i| !radical.pivots().contains(i)).map(|i| field.unit_vector(size, i)).collect();
        let centre = kernel(field, &complement, commutators);
        kernel(field, &centre, |z| difference(self.power(z, field.prime()), z))
    }

    /// The element whose matrix is the identity.
    fn one(&self) -> Vec<u64> {
        let matrices = span(&self.field, self.products.iter().map(|rows| rows.concat()));
        matrices.coordinates(identity(&self.field, self.products.len()).concat())
    }

    /// For each value λ of a central z modulo the ideal, the ideal that it generates with z − λ.
    fn split_ideal(
        &self,
        ideal: &Echelon<'_, PrimeField>,
        times_z: &[Vec<u64>],
        one: &[u64],
    ) -> Vec<Echelon<'_, PrimeField>> {
        let field = &self.field;
        let multiply = |x: &[u64]| ideal.remainder(field.combine(x, times_z));
        let minimal = fglm::eliminant(field, ideal.remainder(one.to_vec()), multiply).polynomial;
        let enlarged = |value: u64| {
            let mut shifted = times_z.to_vec();
            for (i, row) in shifted.iter_mut().enumerate() {
                row[i] = field.subtract(&row[i], &value);
            }
            span(field, ideal.rows().iter().cloned().chain(shifted))
        };
        factor::roots(field, &minimal).into_iter().map(enlarged).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The structure constants of the quaternion algebra (a, b) in the basis 1, i, j, k.
    fn quaternions(a: i64, b: i64) -> Vec<Vec<RationalVector>> {
        let table = [[1, 1, 1, 1], [1, a, 1, a], [1, -1, b, -b], [1, -a, b, -a * b]];
        let product = |i: usize, j: usize| {
            RationalVector::from_integers((0..4).map(|l| if l == i ^ j { table[i][j] } else { 0 }))
        };
        (0..4).map(|i| (0..4).map(|j| product(i, j)).collect()).collect()
    }

    /// The reduced norms of a reduced basis of a maximal order in it.
    fn norms(a: i64, b: i64, primes: &[u64]) -> Vec<Rational> {
        let form = [1, -a, -b, a * b];
        let gram =
            (0..4).map(|i| Rationals.scaled(&form[i].abs().into(), &Rationals.unit_vector(4, i))).collect();
        let norm = |x: &RationalVector| {
            x.fractions().into_iter().zip(form).map(|(entry, weight)| entry.square() * weight).sum()
        };
        reduced_basis(&quaternions(a, b), gram, primes, &Monitor::default())
            .unwrap()
            .iter()
            .map(norm)
            .collect()
    }

    #[test]
    fn residues_show_ramification_only_in_a_maximal_order() {
        // (−1, 3) ramifies at 3 and not at 5. (−1, 5) splits at 5, where this order is not maximal.
        assert_eq!(residue_dimensions(&quaternions(-1, 3), 3), Some(vec![2]));
        assert_eq!(residue_dimensions(&quaternions(-1, 3), 5), Some(vec![4]));
        assert_eq!(residue_dimensions(&quaternions(-1, 5), 5), None);
        assert_eq!(residue_dimensions(&quaternions(-1, 9), 3), None);
    }

    #[test]
    fn hamilton_quaternions_give_the_hurwitz_order() {
        assert_eq!(norms(-4, -9 * 25, &[2, 3, 5]), [1, 1, 1, 1]);
    }

    #[test]
    fn a_split_algebra_shows_a_zero_divisor_and_a_division_algebra_none() {
        // 1009·13 is a sum of two squares, and 1019·3 is not.
        assert!(norms(-1, 1009 * 13, &[2, 13, 1009]).contains(&Rational::new()));
        assert!(!norms(-1, 1019 * 3, &[2, 3, 1019]).contains(&Rational::new()));
    }
}
