//! The check that a matrix commutes with permutations: each row, moved by a generator, is another row.

use irrproj_arrays::{Entry, Sparse, Values};
use irrproj_support::gather::prefetch;
use irrproj_support::{Monitor, Progress, Stage, parallel};

use super::matrix::SparseMatrix;
use super::roots::roots_of_unity;
use crate::Complex64;
use crate::error::{Error, Result};

/// How far the entries of an invariant matrix may differ, relative to the largest modulus of an entry.
pub const TOLERANCE: f64 = 1e-10;

/// About so many entries go to one task.
const CHUNK: usize = 1 << 16;
/// How many rows ahead the image's entries are requested. Where they start is requested twice as early.
const LOOKAHEAD: usize = 8;

impl SparseMatrix {
    /// Checks that H\[g(i), g(j)\] = H\[i, j\] for each generator g and all i and j, up to [`TOLERANCE`] times the
    /// largest modulus of an entry. A generator lists the images of 0, 1, …
    ///
    /// Returns the largest difference, relative to that modulus. Otherwise the [`Error::Usage`] names the first
    /// generator that fails, and its first entry by rows. It takes one search in a row for each entry and generator.
    pub fn check_invariant(&self, generators: &[&[u32]], monitor: &Monitor) -> Result<f64> {
        self.check_invariant_with(generators, None, monitor)
    }

    /// The same for monomial matrices, if there are `phases`: their order, and the exponents p of each generator.
    /// Then H\[g(i), g(j)\] must be ζ^(p(j) − p(i))·H\[i, j\].
    pub(crate) fn check_invariant_with(
        &self,
        generators: &[&[u32]],
        phases: Option<(u32, &[&[u32]])>,
        monitor: &Monitor,
    ) -> Result<f64> {
        match &self.0.values {
            Values::Real(values) => check(&self.0, values, generators, phases, monitor),
            Values::Complex(values) => check(&self.0, values, generators, phases, monitor),
        }
    }
}

fn check<T: Entry>(
    matrix: &Sparse,
    values: &[T],
    generators: &[&[u32]],
    phases: Option<(u32, &[&[u32]])>,
    monitor: &Monitor,
) -> Result<f64> {
    let roots = roots_of_unity(phases.map_or(1, |(order, _)| order));
    for (number, images) in (1..).zip(generators) {
        require_permutation(number, images, matrix.shape)?;
    }
    let progress = Progress::start(monitor, Stage::Invariance, generators.len() * matrix.shape[0])?;
    let largest_of = |chunk: &[T]| chunk.iter().map(|value| value.modulus()).fold(0.0, larger);
    let largest = parallel::map(values.chunks(CHUNK), largest_of).into_iter().fold(0.0, larger).min(f64::MAX);
    let mut worst = 0.0;
    for (number, &images) in (1..).zip(generators) {
        let phases = phases.map(|(_, exponents)| Phases { exponents: exponents[number - 1], roots: &roots });
        let comparison = Comparison { matrix, values, images, phases, allowed: TOLERANCE * largest };
        match comparison.of_all_rows(&progress)? {
            Outcome::Within(difference) => worst = larger(worst, difference),
            Outcome::FailsAt(row) => return Err(comparison.refusal(row, number, largest)),
        }
    }
    Ok(if worst > 0.0 { worst / largest } else { 0.0 })
}

/// Unlike `f64::max`, this is one instruction. No NaN occurs.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn require_permutation(number: usize, images: &[u32], [rows, columns]: [usize; 2]) -> Result<()> {
    let degree = images.len();
    if [rows, columns] != [degree; 2] {
        return Err(Error::Usage(format!(
            "the matrix is {rows} × {columns}, but the action has {degree} points"
        )));
    }
    let mut seen = vec![false; degree];
    let is_new =
        |&image: &u32| seen.get_mut(image as usize).is_some_and(|seen| !std::mem::replace(seen, true));
    if images.iter().all(is_new) {
        Ok(())
    } else {
        Err(Error::Usage(format!("generator {number} is no permutation of {degree} points")))
    }
}

enum Outcome {
    /// The largest difference.
    Within(f64),
    /// The first row with a difference that is not allowed.
    FailsAt(usize),
}

/// A matrix against one generator.
struct Comparison<'a, T> {
    matrix: &'a Sparse,
    values: &'a [T],
    images: &'a [u32],
    phases: Option<Phases<'a>>,
    allowed: f64,
}

struct Phases<'a> {
    exponents: &'a [u32],
    roots: &'a [Complex64],
}

impl Phases<'_> {
    /// What the generator multiplies an entry by.
    #[inline]
    fn factor(&self, row: usize, column: usize) -> Complex64 {
        self.roots[self.exponents[column] as usize] * self.roots[self.exponents[row] as usize].conj()
    }
}

impl<T: Entry> Comparison<'_, T> {
    fn of_all_rows(&self, progress: &Progress<'_>) -> Result<Outcome> {
        let degree = self.images.len();
        let rows_per_task = (CHUNK * degree / (self.values.len() + degree).max(1)).max(1);
        let task = |first: usize| -> Result<_> {
            let rows = first..degree.min(first + rows_per_task);
            progress.advance(rows.len())?;
            Ok(self.of_rows(rows))
        };
        let outcomes: Vec<Outcome> = parallel::try_map((0..degree).step_by(rows_per_task), task)?;
        let mut worst = 0.0;
        for outcome in outcomes {
            match outcome {
                Outcome::Within(difference) => worst = larger(worst, difference),
                failure => return Ok(failure),
            }
        }
        Ok(Outcome::Within(worst))
    }

    fn of_rows(&self, rows: std::ops::Range<usize>) -> Outcome {
        let mut worst = 0.0;
        for row in rows {
            self.request_ahead_of(row);
            let mut difference = 0.0;
            self.compare(row, |_, found| difference = larger(difference, found));
            if difference > self.allowed {
                return Outcome::FailsAt(row);
            }
            worst = larger(worst, difference);
        }
        Outcome::Within(worst)
    }

    fn request_ahead_of(&self, row: usize) {
        let Some(&far) = self.images.get(row + 2 * LOOKAHEAD) else { return };
        prefetch(&self.matrix.row_starts, far);
        let near = self.matrix.row_range(self.images[row + LOOKAHEAD] as usize);
        let (columns, values) = (&self.matrix.columns[near.clone()], &self.values[near]);
        let length = columns.len() as u32;
        for offset in [0, length] {
            prefetch(columns, offset);
        }
        for offset in [0, length / 2, length] {
            prefetch(values, offset);
        }
    }

    /// Tells `report` g(j) and |H[g(i), g(j)] − H[i, j]|, for the row i and each j where either entry is stored.
    #[inline(always)]
    fn compare(&self, row: usize, mut report: impl FnMut(u32, f64)) {
        let (own, image) = (self.matrix.row_range(row), self.matrix.row_range(self.images[row] as usize));
        let (columns, values) = (&self.matrix.columns[own.clone()], &self.values[own]);
        let (image_columns, image_values) = (&self.matrix.columns[image.clone()], &self.values[image]);
        let mut matched = 0;
        for (&column, &value) in columns.iter().zip(values) {
            let moved = self.images[column as usize];
            let found = image_columns.binary_search(&moved).map(|at| image_values[at]);
            matched += usize::from(found.is_ok());
            let found = found.unwrap_or_default();
            let difference = match &self.phases {
                None => (found - value).modulus(),
                Some(phases) => (found.into() - phases.factor(row, column as usize) * value.into()).modulus(),
            };
            report(moved, difference);
        }
        if matched < image_columns.len() {
            let mut moved: Vec<u32> = columns.iter().map(|&column| self.images[column as usize]).collect();
            moved.sort_unstable();
            for (&column, value) in image_columns.iter().zip(image_values) {
                if moved.binary_search(&column).is_err() {
                    report(column, value.modulus());
                }
            }
        }
    }

    fn refusal(&self, row: usize, generator: usize, largest: f64) -> Error {
        let mut fails = vec![false; self.images.len()];
        self.compare(row, |moved, difference| fails[moved as usize] = difference > self.allowed);
        let column = self.images.iter().position(|&moved| fails[moved as usize]).expect("the row has failed");
        let describe = |row: usize, column: usize| {
            format!("({}, {}), which is {}", row + 1, column + 1, number(self.matrix.get(row, column as u32)))
        };
        let factor = self.phases.as_ref().map(|phases| phases.factor(row, column));
        let factor = factor.map_or(String::new(), |factor| format!(" with the factor {},", number(factor)));
        Error::Usage(format!(
            "the matrix is not invariant: generator {generator} moves the entry {},{factor} to {} (all counted from 1); \
             they may differ by {TOLERANCE:e} times the largest modulus, {largest:?}",
            describe(row, column),
            describe(self.images[row] as usize, self.images[column] as usize),
        ))
    }
}

fn number(value: Complex64) -> String {
    if value.im == 0.0 { format!("{:?}", value.re) } else { format!("{:?}{:+?}i", value.re, value.im) }
}
