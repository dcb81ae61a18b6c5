//! The check that a matrix commutes with a group: each row, moved by a generator, is another row.
//!
//! An entry is judged at its own size, so that a huge entry hides no fault in the others. One that should be 0 has no
//! size of its own, but holds the rounding of the terms that cancelled in it. We take those terms to be as large as the
//! entries beside it. Its whole row may be rounding, so we also take them to be as large as the matrix's usual terms.

use std::cell::LazyCell;
use std::ops::Range;

use irrproj_arrays::{Entry, Sparse, Values};
use irrproj_support::gather::prefetch;
use irrproj_support::{Monitor, Progress, Stage, parallel};

use super::matrix::SparseMatrix;
use super::symmetry::{Generator, Symmetry};
use crate::Complex64;
use crate::error::{Error, Result};

/// How far an entry of an invariant matrix may differ from its image, relative to their scale.
pub const TOLERANCE: f64 = 1e-10;

/// How a refusal starts.
pub(crate) const NOT_INVARIANT: &str = "the matrix is not invariant";
/// No scale is below this part of the terms. With [`TOLERANCE`] that allows for 45 units in their last place.
const LEAST_SCALE: f64 = 1e-4;
/// Any entry may hold the rounding of this part of the largest off the diagonal. A penalty on it excuses nothing.
const PART_OF_LARGEST: f64 = 0.1;
/// The most entries from which the usual terms are taken.
const SAMPLE: usize = 1 << 12;
/// About so many entries go to one task.
const CHUNK: usize = 1 << 16;
/// How many rows ahead the image's entries are requested. Where they start is requested twice as early.
const LOOKAHEAD: usize = 8;

impl SparseMatrix {
    /// [`check_invariant_within`](Self::check_invariant_within) the usual [`TOLERANCE`], for permutations. A generator
    /// lists the images of 0, 1, …
    pub fn check_invariant(&self, generators: &[&[u32]], monitor: &Monitor) -> Result<f64> {
        self.check_invariant_within(Symmetry::new(generators), TOLERANCE, monitor)
    }

    /// Checks that each generator changes each entry by at most `tolerance`, which is in \[0, 1), times its scale.
    ///
    /// The scale is the larger modulus of the entry and of its image. To allow for rounding, it is at least 10⁻⁴ of the
    /// largest modulus in their two rows, and of the median modulus of the nonzero entries, and 10⁻⁵ of the largest
    /// modulus off the diagonal.
    ///
    /// Returns the largest change, relative to its scale. Otherwise the [`Error::Usage`] names the first generator that
    /// fails, and its first entry by rows. It takes one search in a row for each entry and generator.
    pub fn check_invariant_within(
        &self,
        symmetry: Symmetry<'_>,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Result<f64> {
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::Usage(format!(
                "the tolerance must be at least 0 and below 1, but is {tolerance:?}"
            )));
        }
        match &self.0.values {
            Values::Real(values) => check(&self.0, values, symmetry, tolerance, monitor),
            Values::Complex(values) => check(&self.0, values, symmetry, tolerance, monitor),
        }
    }
}

fn check<T: Entry>(
    matrix: &Sparse,
    values: &[T],
    symmetry: Symmetry<'_>,
    tolerance: f64,
    monitor: &Monitor,
) -> Result<f64> {
    let generators = symmetry.generators(matrix.shape)?;
    let progress = Progress::start(monitor, Stage::Invariance, generators.len() * matrix.shape[0])?;
    let roots = symmetry.roots();
    let usual_terms = usual_terms(matrix, values);
    let mut worst = 0.0;
    for generator in generators {
        let comparison = Comparison { matrix, values, generator, roots: &roots, usual_terms, tolerance };
        worst = larger(worst, comparison.of_all_rows(&progress)?);
    }
    Ok(worst)
}

/// Unlike `f64::max`, this is one instruction. No NaN occurs.
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The modulus, or the largest double if that overflows.
fn size(value: impl Entry) -> f64 {
    let modulus = value.modulus();
    if modulus < f64::MAX { modulus } else { f64::MAX }
}

/// The upper median of the nonzero sizes, or a part of the largest off the diagonal, in a fixed sample if there are many.
fn usual_terms<T: Entry>(matrix: &Sparse, values: &[T]) -> f64 {
    let mut random = fastrand::Rng::with_seed(1);
    let pick = |at: usize| if values.len() <= SAMPLE { at } else { random.usize(..values.len()) };
    let mut sample: Vec<usize> = (0..values.len().min(SAMPLE)).map(pick).collect();
    sample.retain(|&at| size(values[at]) > 0.0);
    sample.sort_unstable_by(|&a, &b| size(values[a]).total_cmp(&size(values[b])));
    let is_off_diagonal = |&&at: &&usize| !matrix.row_range(matrix.columns[at] as usize).contains(&at);
    let size_at = |at: Option<&usize>| at.map_or(0.0, |&at| size(values[at]));
    larger(
        size_at(sample.get(sample.len() / 2)),
        PART_OF_LARGEST * size_at(sample.iter().rfind(is_off_diagonal)),
    )
}

/// A matrix against one generator.
struct Comparison<'a, T> {
    matrix: &'a Sparse,
    values: &'a [T],
    generator: Generator<'a>,
    roots: &'a [Complex64],
    usual_terms: f64,
    tolerance: f64,
}

/// The entries at (i, j) and at (g(i), g(j)).
#[derive(Clone, Copy)]
struct Pair<T> {
    value: T,
    image: T,
    /// g(j).
    image_column: u32,
    /// How far the image is from what it should be.
    difference: Complex64,
}

impl<T: Entry> Pair<T> {
    /// The difference relative to the scale.
    fn deviation(self, least_scale: f64) -> f64 {
        self.difference.modulus() / larger(larger(size(self.value), size(self.image)), least_scale)
    }

    /// Whether the deviation would be above `bound` without a least scale. The first test takes no square root.
    #[inline]
    fn may_exceed(self, bound: f64) -> bool {
        let Complex64 { re, im } = self.image.into();
        self.difference.re.abs() + self.difference.im.abs() > bound * larger(re.abs(), im.abs())
            && self.deviation(0.0) > bound
    }
}

impl<T: Entry> Comparison<'_, T> {
    /// The largest deviation.
    fn of_all_rows(&self, progress: &Progress<'_>) -> Result<f64> {
        let degree = self.generator.images.len();
        let rows_per_task = (CHUNK * degree / (self.values.len() + degree).max(1)).max(1);
        let task = |first: usize| {
            let rows = first..degree.min(first + rows_per_task);
            progress.advance(rows.len())?;
            self.of_rows(rows).map_err(|row| self.refusal(row))
        };
        Ok(parallel::try_map((0..degree).step_by(rows_per_task), task)?.into_iter().fold(0.0, larger))
    }

    /// The largest deviation, or the first row with one that is not allowed.
    fn of_rows(&self, rows: Range<usize>) -> std::result::Result<f64, usize> {
        let mut worst = 0.0;
        for row in rows {
            self.request_ahead_of(row);
            let least_scale = LazyCell::new(|| self.least_scale(row));
            self.compare(row, |pair| {
                // Few pairs do, so few rows are scanned for their scale.
                if pair.may_exceed(worst) {
                    worst = larger(worst, pair.deviation(*least_scale));
                }
            });
            if worst > self.tolerance {
                return Err(row);
            }
        }
        Ok(worst)
    }

    fn least_scale(&self, row: usize) -> f64 {
        let both_rows = [row, self.generator.images[row] as usize];
        let values = both_rows.into_iter().flat_map(|row| &self.values[self.matrix.row_range(row)]);
        larger(
            LEAST_SCALE * values.map(|&value| size(value)).fold(self.usual_terms, larger),
            f64::MIN_POSITIVE,
        )
    }

    fn request_ahead_of(&self, row: usize) {
        let images = self.generator.images;
        let Some(&far) = images.get(row + 2 * LOOKAHEAD) else { return };
        prefetch(&self.matrix.row_starts, far);
        let near = self.matrix.row_range(images[row + LOOKAHEAD] as usize);
        let length = near.len() as u32;
        for offset in [0, length] {
            prefetch(&self.matrix.columns[near.clone()], offset);
        }
        for offset in [0, length / 2, length] {
            prefetch(&self.values[near.clone()], offset);
        }
    }

    /// The columns and the values of a row's stored entries.
    fn stored(&self, row: usize) -> (&[u32], &[T]) {
        let range = self.matrix.row_range(row);
        (&self.matrix.columns[range.clone()], &self.values[range])
    }

    /// Reports each pair of a row in which either entry is stored.
    #[inline(always)]
    fn compare(&self, row: usize, mut report: impl FnMut(Pair<T>)) {
        let images = self.generator.images;
        let (columns, values) = self.stored(row);
        let (image_columns, image_values) = self.stored(images[row] as usize);
        let mut matched = 0;
        for (&column, &value) in columns.iter().zip(values) {
            let image_column = images[column as usize];
            let found = image_columns.binary_search(&image_column).map(|at| image_values[at]);
            matched += usize::from(found.is_ok());
            let image = found.unwrap_or_default();
            let difference = match self.generator.turn(row, column as usize) {
                None => (image - value).into(),
                Some(turn) => image.into() - self.roots[turn] * value.into(),
            };
            report(Pair { value, image, image_column, difference });
        }
        if matched < image_columns.len() {
            let mut moved: Vec<u32> = columns.iter().map(|&column| images[column as usize]).collect();
            moved.sort_unstable();
            for (&image_column, &image) in image_columns.iter().zip(image_values) {
                if moved.binary_search(&image_column).is_err() {
                    report(Pair { value: T::default(), image, image_column, difference: image.into() });
                }
            }
        }
    }

    fn refusal(&self, row: usize) -> Error {
        let images = self.generator.images;
        let least_scale = self.least_scale(row);
        let mut by_image_column = vec![0.0; images.len()];
        self.compare(row, |pair| by_image_column[pair.image_column as usize] = pair.deviation(least_scale));
        let deviations = images.iter().map(|&image_column| by_image_column[image_column as usize]);
        let (column, deviation) =
            deviations.enumerate().find(|&(_, found)| found > self.tolerance).expect("the row has failed");
        let describe = |row: usize, column: usize| {
            format!("({}, {}), which is {}", row + 1, column + 1, number(self.matrix.get(row, column as u32)))
        };
        let factor = self.generator.turn(row, column).map(|turn| number(self.roots[turn]));
        let factor = factor.map_or(String::new(), |factor| format!(" with the factor {factor},"));
        Error::Usage(format!(
            "{NOT_INVARIANT}: generator {} moves the entry {},{factor} to {} (all counted from 1); \
             they differ by {deviation:.1e} of their scale, and the tolerance is {:e}",
            self.generator.number,
            describe(row, column),
            describe(images[row] as usize, images[column] as usize),
            self.tolerance,
        ))
    }
}

fn number(value: Complex64) -> String {
    if value.im == 0.0 { format!("{:?}", value.re) } else { format!("{:?}{:+?}i", value.re, value.im) }
}
