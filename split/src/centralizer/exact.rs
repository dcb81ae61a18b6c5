//! The centralizer ring over the rationals.

use irrproj_format::Term;
use irrproj_math::prime_field::PrimeField;
use irrproj_math::primes::large_primes;
use irrproj_math::rational_vector::RationalVector;
use irrproj_math::reconstruction::integers;
use irrproj_math::ring::Ring;
use irrproj_support::parallel;
use rug::{Assign, Integer, Rational};

use super::modular::row_of_left_matrix;
use super::{CentralizerRing, Modular};

impl CentralizerRing<'_> {
    pub(crate) fn identity(&self) -> RationalVector {
        RationalVector::from_integers(self.traces.iter().map(|&trace| trace > 0))
    }

    /// Σ coefficient·A_r.
    pub(crate) fn combination(&self, terms: &[(usize, i64)]) -> RationalVector {
        let mut coefficients = vec![0; self.rank()];
        terms.iter().for_each(|&(r, coefficient)| coefficients[r] += coefficient);
        RationalVector::from_integers(coefficients)
    }

    pub(crate) fn transpose(&self, x: &RationalVector) -> RationalVector {
        x.select(&self.transposes)
    }

    pub(crate) fn trace(&self, x: &RationalVector) -> Rational {
        x.weigh(&self.traces)
    }

    /// The entrywise product of two N × N matrices.
    pub(crate) fn hadamard(x: &RationalVector, y: &RationalVector) -> RationalVector {
        let products = x.numerators().iter().zip(y.numerators()).map(|(a, b)| Integer::from(a * b));
        RationalVector::new(products.collect(), (x.denominator() * y.denominator()).into())
    }

    /// tr(x·yᵀ).
    pub(crate) fn inner(&self, x: &RationalVector, y: &RationalVector) -> Rational {
        let mut sum = Integer::new();
        let mut product = Integer::new();
        for ((a, b), &size) in x.numerators().iter().zip(y.numerators()).zip(&self.sizes) {
            product.assign(a * b);
            sum += &product * size;
        }
        (sum, Integer::from(x.denominator() * y.denominator())).into()
    }

    /// A_p·x, from the few terms of each row that have p on the left.
    pub(crate) fn orbital_times(&self, p: usize, x: &RationalVector) -> RationalVector {
        let entry = |r: usize| {
            let terms = self.terms_with_left_factor(r, p).iter();
            terms.fold(Integer::new(), |sum, term| sum + &x.numerators()[term.right.index()] * term.count)
        };
        RationalVector::new((0..self.rank()).map(entry).collect(), x.denominator().clone())
    }

    pub(crate) fn multiply(&self, x: &RationalVector, y: &RationalVector) -> RationalVector {
        self.multiply_all(x, std::slice::from_ref(y)).swap_remove(0)
    }

    /// x·y for each y, exactly: modulo as many primes as the largest possible entry needs.
    pub(crate) fn multiply_all(&self, x: &RationalVector, ys: &[RationalVector]) -> Vec<RationalVector> {
        self.products_from_residues(x, ys, self.rank(), |modular, x, ys| modular.multiply_all(x, ys).concat())
    }

    /// The same at some orbitals, from only their rows of the table.
    pub(crate) fn some_coefficients_of_products(
        &self,
        x: &RationalVector,
        ys: &[RationalVector],
        orbitals: &[usize],
    ) -> Vec<RationalVector> {
        self.products_from_residues(x, ys, orbitals.len(), |modular, x, ys| {
            let form = |&r: &usize| row_of_left_matrix(&modular.field, &self.artifact.table()[r], &x);
            let forms: Vec<Vec<u64>> = orbitals.iter().map(form).collect();
            ys.iter().flat_map(|y| forms.iter().map(|form| modular.field.dot(form, y))).collect()
        })
    }

    /// `multiply` gives `length` coefficients of each product of the numerators, modulo a prime.
    fn products_from_residues(
        &self,
        x: &RationalVector,
        ys: &[RationalVector],
        length: usize,
        multiply: impl Fn(Modular<'_>, Vec<u64>, &[Vec<u64>]) -> Vec<u64> + Sync,
    ) -> Vec<RationalVector> {
        let bits_of_ys = ys.iter().map(RationalVector::numerator_bits).max().unwrap_or(0);
        let bits = x.numerator_bits() + bits_of_ys + self.degree().ilog2() + 1;
        let residues = |field: &PrimeField| {
            let ys: Vec<Vec<u64>> = ys.iter().map(|y| y.reduce_numerators(field)).collect();
            Ok::<_, std::convert::Infallible>(multiply(
                Modular::new(self, *field),
                x.reduce_numerators(field),
                &ys,
            ))
        };
        let Ok(entries) = integers(bits, large_primes(1, 1), residues);
        let mut entries = entries.into_iter();
        let product = |y: &RationalVector| {
            RationalVector::new(
                entries.by_ref().take(length).collect(),
                (x.denominator() * y.denominator()).into(),
            )
        };
        ys.iter().map(product).collect()
    }

    /// The trace of the linear map [`Modular::average`], which is Σ k/d over all components:
    /// Σ_{p,q} ⟨A_p·A_q, A_q·A_p⟩ / (|p|·|q|).
    pub(crate) fn trace_of_average(&self) -> Rational {
        let classes = SizeClasses::new(&self.sizes);
        let share = self.rank().div_ceil(4 * rayon::current_num_threads()).max(64);
        let shares = self.artifact.table().chunks(share).zip(self.sizes.chunks(share));
        parallel::map(shares, |(rows, sizes)| classes.part_of_trace(rows, sizes)).into_iter().sum()
    }
}

/// The orbitals by size. Terms whose factors have the same sizes share a denominator, and add up as integers.
struct SizeClasses {
    /// Ascending, each once.
    sizes: Vec<u64>,
    class_of: Vec<usize>,
}

impl SizeClasses {
    fn new(all: &[u64]) -> Self {
        let mut sizes = all.to_vec();
        sizes.sort_unstable();
        sizes.dedup();
        let class_of = all.iter().map(|size| sizes.partition_point(|other| other < size)).collect();
        Self { sizes, class_of }
    }

    /// What some rows r of the table, of orbitals with these sizes, add to the trace of the average:
    /// Σ |r|·(A_p·A_q)_r·(A_q·A_p)_r / (|p|·|q|).
    fn part_of_trace(&self, rows: &[Vec<Term>], row_sizes: &[u64]) -> Rational {
        let rank = self.class_of.len();
        let classes = self.sizes.len();
        // Where the terms with each left factor start in one row.
        let mut starts = vec![0; rank + 1];
        let mut numerators = vec![0_u128; classes * classes];
        for (row, &size) in rows.iter().zip(row_sizes) {
            starts.fill(0);
            row.iter().for_each(|term| starts[term.left.index() + 1] += 1);
            (0..rank).for_each(|p| starts[p + 1] += starts[p]);
            // The terms (p, q) come by ascending p, so the terms (q, p) of each q are met in their order.
            let mut next = starts.clone();
            for term in row {
                let p = term.left.index();
                let q = term.right.index();
                while next[q] < starts[q + 1] && row[next[q]].right.index() < p {
                    next[q] += 1;
                }
                if next[q] < starts[q + 1] && row[next[q]].right.index() == p {
                    let product = u64::from(term.count) * u64::from(row[next[q]].count);
                    numerators[self.class_of[p] * classes + self.class_of[q]] +=
                        u128::from(product) * u128::from(size);
                }
            }
        }
        let fraction = |(at, numerator): (usize, u128)| {
            Rational::from((numerator, self.sizes[at / classes])) / self.sizes[at % classes]
        };
        numerators.into_iter().enumerate().filter(|&(_, numerator)| numerator != 0).map(fraction).sum()
    }
}
