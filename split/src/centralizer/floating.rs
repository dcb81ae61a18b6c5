//! The centralizer ring over complex doubles.

use irrproj_format::Term;
use nalgebra::Complex;

use super::{CentralizerRing, Sample};

pub(crate) type Scalar = Complex<f64>;

/// Every sum is taken in a fixed order, so results do not depend on the number of threads.
#[derive(Clone, Copy)]
pub(crate) struct Floats<'a>(pub(crate) &'a CentralizerRing<'a>);

impl Floats<'_> {
    pub(crate) fn multiply(self, x: &[Scalar], y: &[Scalar]) -> Vec<Scalar> {
        self.0.map_rows(|row| contract(row, x, y))
    }

    /// The same with only those coefficients of x that belong to the sample.
    pub(crate) fn multiply_within(self, sample: Sample<'_>, x: &[Scalar], y: &[Scalar]) -> Vec<Scalar> {
        sample.rows.iter().map(|row| contract(row, x, y)).collect()
    }

    /// A_p·y, from the few terms of each row that have p on the left.
    pub(crate) fn orbital_times(self, p: usize, y: &[Scalar]) -> Vec<Scalar> {
        (0..self.0.rank()).map(|r| self.entry_of_orbital_times(p, y, r)).collect()
    }

    /// Coefficient r of A_p·y.
    pub(crate) fn entry_of_orbital_times(self, p: usize, y: &[Scalar], r: usize) -> Scalar {
        self.0
            .terms_with_left_factor(r, p)
            .iter()
            .map(|term| y[term.right.index()] * f64::from(term.count))
            .sum()
    }

    /// The map y → x·y, for repeated use.
    pub(crate) fn multiplier(self, x: Vec<Scalar>) -> impl Fn(&[Scalar]) -> Vec<Scalar> {
        let row_of_matrix = |row: &[Term]| {
            let mut sums = vec![Scalar::ZERO; x.len()];
            for term in row {
                sums[term.right.index()] += x[term.left.index()] * f64::from(term.count);
            }
            sums
        };
        let matrix = self.0.prefers_matrices().then(|| self.0.map_rows(row_of_matrix));
        move |y| match &matrix {
            Some(matrix) => {
                CentralizerRing::map_matrix(matrix, |row| row.iter().zip(y).map(|(a, b)| a * b).sum())
            }
            None => self.multiply(&x, y),
        }
    }

    pub(crate) fn adjoint(self, x: &[Scalar]) -> Vec<Scalar> {
        self.0.transposes.iter().map(|&r| x[r].conj()).collect()
    }

    /// tr(x*·y).
    pub(crate) fn inner(self, x: &[Scalar], y: &[Scalar]) -> Scalar {
        x.iter().zip(y).zip(&self.0.sizes).map(|((a, b), &size)| a.conj() * b * size as f64).sum()
    }

    /// The Frobenius norm of the N × N matrix.
    pub(crate) fn norm(self, x: &[Scalar]) -> f64 {
        self.inner(x, x).re.sqrt()
    }

    /// An element of no preferred direction.
    pub(crate) fn random(self, real: bool, random: &mut fastrand::Rng) -> Vec<Scalar> {
        let mut entry = |&size: &u64| {
            Scalar::new(random.f64() - 0.5, if real { 0.0 } else { random.f64() - 0.5 })
                / (size as f64).sqrt()
        };
        self.0.sizes.iter().map(&mut entry).collect()
    }

    /// The same among the combinations of a sample's orbitals.
    pub(crate) fn random_within(self, sample: Sample<'_>, random: &mut fastrand::Rng) -> Vec<Scalar> {
        let within = |(r, entry): (usize, Scalar)| if sample.holds(r) { entry } else { Scalar::ZERO };
        self.random(false, random).into_iter().enumerate().map(within).collect()
    }
}

fn contract(row: &[Term], x: &[Scalar], y: &[Scalar]) -> Scalar {
    row.iter().map(|term| x[term.left.index()] * y[term.right.index()] * f64::from(term.count)).sum()
}
