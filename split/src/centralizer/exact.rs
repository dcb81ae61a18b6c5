//! The centralizer ring over the rationals.

use rayon::prelude::*;
use rug::{Integer, Rational};

use super::{CentralizerRing, Modular};
use crate::math::prime_field::PrimeField;
use crate::math::primes::large_primes;
use crate::math::rational_vector::RationalVector;
use crate::math::reconstruction::integers;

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
        let terms = x.numerators().iter().zip(y.numerators()).zip(&self.sizes);
        let sum = terms.fold(Integer::new(), |sum, ((a, b), &size)| sum + Integer::from(a * b) * size);
        (sum, Integer::from(x.denominator() * y.denominator())).into()
    }

    /// A_p·x, from the few terms of each row that have p on the left.
    pub(crate) fn orbital_times(&self, p: usize, x: &RationalVector) -> RationalVector {
        let entry = |row: &Vec<irrproj_format::Term>| {
            let terms = row[row.partition_point(|term| term.left.index() < p)..]
                .iter()
                .take_while(|term| term.left.index() == p);
            terms.fold(Integer::new(), |sum, term| sum + &x.numerators()[term.right.index()] * term.count)
        };
        RationalVector::new(self.artifact.table().iter().map(entry).collect(), x.denominator().clone())
    }

    pub(crate) fn multiply(&self, x: &RationalVector, y: &RationalVector) -> RationalVector {
        self.multiply_all(x, std::slice::from_ref(y)).swap_remove(0)
    }

    /// x·y for each y, exactly: modulo as many primes as the largest possible entry needs.
    pub(crate) fn multiply_all(&self, x: &RationalVector, ys: &[RationalVector]) -> Vec<RationalVector> {
        let bits = x.numerator_bits()
            + ys.iter().map(RationalVector::numerator_bits).max().unwrap_or(0)
            + self.degree().ilog2()
            + 1;
        let residues = |field: &PrimeField| {
            let ys: Vec<Vec<u64>> = ys.iter().map(|y| y.reduce_numerators(field)).collect();
            let products = Modular::new(self, *field).multiply_all(x.reduce_numerators(field), &ys);
            Ok::<_, std::convert::Infallible>(products.concat())
        };
        let Ok(entries) = integers(bits, large_primes(1, 1), residues);
        let mut entries = entries.into_iter();
        let product = |y: &RationalVector| {
            RationalVector::new(
                entries.by_ref().take(self.rank()).collect(),
                (x.denominator() * y.denominator()).into(),
            )
        };
        ys.iter().map(product).collect()
    }

    /// The trace of the linear map [`Modular::average`], which is Σ k/d over all components:
    /// Σ_{p,q} ⟨A_p·A_q, A_q·A_p⟩ / (|p|·|q|).
    pub(crate) fn trace_of_average(&self) -> Rational {
        let mut distinct = self.sizes.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let class: Vec<usize> =
            self.sizes.iter().map(|size| distinct.partition_point(|other| other < size)).collect();
        let (rank, table) = (self.rank(), self.artifact.table());
        let share = rank.div_ceil(rayon::current_num_threads().min(8)).max(64);
        let partial = |(rows, sizes): (&[Vec<irrproj_format::Term>], &[u64])| {
            let (mut counts, mut sums) = (vec![0_u32; rank * rank], vec![0_u128; distinct.len().pow(2)]);
            for (row, &size) in rows.iter().zip(sizes) {
                row.iter()
                    .for_each(|term| counts[term.left.index() * rank + term.right.index()] = term.count);
                for term in row {
                    let (p, q) = (term.left.index(), term.right.index());
                    sums[class[p] * distinct.len() + class[q]] +=
                        u128::from(u64::from(term.count) * u64::from(counts[q * rank + p]))
                            * u128::from(size);
                }
                row.iter().for_each(|term| counts[term.left.index() * rank + term.right.index()] = 0);
            }
            let term = |(at, sum): (usize, u128)| {
                Rational::from((sum, distinct[at / distinct.len()])) / distinct[at % distinct.len()]
            };
            sums.into_iter().enumerate().filter(|&(_, sum)| sum != 0).map(term).sum::<Rational>()
        };
        table.par_chunks(share).zip(self.sizes.par_chunks(share)).map(partial).sum()
    }
}
