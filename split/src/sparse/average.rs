//! The average of a matrix over a group.
//!
//! The group moves an entry equally often to each place of its orbital. So the average there is the mean over the
//! orbital, once each entry is turned back by the phase with which it is reached. If some place is reached with two
//! phases, the mean is 0. The group's elements are never listed.

use hashbrown::HashMap;
use irrproj_arrays::Sparse;
use irrproj_support::resources::require_memory;
use irrproj_support::{Monitor, Progress, Stage};

use super::matrix::SparseMatrix;
use super::symmetry::{Generator, Symmetry};
use crate::Complex64;
use crate::error::Result;

/// What an entry of the average takes at most, while its orbital is walked and while the matrix is built.
const BYTES_PER_ENTRY: u64 = 96;
/// The places between two looks at the monitor and the memory.
const STRETCH: usize = 1 << 18;

/// The invariant matrix that is nearest to a given one, and how far away it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Averaged {
    /// It is real if all its entries are.
    pub matrix: SparseMatrix,
    /// The Frobenius norm of the change, relative to that of the given matrix. It is at most 1.
    pub distance: f64,
    /// The largest modulus of the change of an entry. It is infinite if that is past the range of doubles.
    pub largest_change: f64,
}

impl SparseMatrix {
    /// The average of g⁻¹·H·g over the whole group. An invariant matrix without phases keeps its exact values.
    ///
    /// It takes one look-up for each generator and each entry of the average. That can have N² entries where H has
    /// few, and is refused as soon as it outgrows the memory.
    ///
    /// ```
    /// use irrproj_split::{Monitor, SparseMatrix, Symmetry};
    ///
    /// let diagonal = SparseMatrix::from_real_rows([2, 2], vec![0, 1, 2], vec![0, 1], vec![1.0, 3.0])?;
    /// let averaged = diagonal.average(Symmetry::new(&[&[1, 0]]), &Monitor::default())?;
    /// assert_eq!((averaged.matrix.get(0, 0).re, averaged.largest_change), (2.0, 1.0));
    /// # Ok::<(), irrproj_split::Error>(())
    /// ```
    pub fn average(&self, symmetry: Symmetry<'_>, monitor: &Monitor) -> Result<Averaged> {
        let mut averaging = Averaging {
            matrix: &self.0,
            generators: symmetry.generators(self.shape())?,
            roots: symmetry.roots(),
            progress: Progress::start(monitor, Stage::Invariance, self.nonzeros())?,
            is_done: vec![false; self.nonzeros()],
            walked: 0,
            entries: Vec::new(),
            change: Norms::relative_to(&self.0),
        };
        for row in 0..self.shape()[0] {
            for at in self.row_range(row) {
                if !averaging.is_done[at] && self.value(at) != Complex64::ZERO {
                    let orbital = averaging.walk_from(row as u32, self.columns()[at])?;
                    averaging.take_mean(&orbital);
                }
            }
            averaging.progress.advance(self.row_range(row).len())?;
        }
        let Averaging { entries, change, .. } = averaging;
        let mut given = Norms::relative_to(&self.0);
        (0..self.nonzeros()).for_each(|at| given.add_difference(self.value(at), Complex64::ZERO));
        Ok(Averaged {
            matrix: Self::from_triplets(self.shape(), entries)?,
            distance: if given.frobenius > 0.0 { (change.frobenius / given.frobenius).min(1.0) } else { 0.0 },
            largest_change: change.largest,
        })
    }
}

struct Averaging<'a> {
    matrix: &'a Sparse,
    generators: Vec<Generator<'a>>,
    roots: Vec<Complex64>,
    progress: Progress<'a>,
    /// For each stored entry, whether its orbital has been walked.
    is_done: Vec<bool>,
    /// The places of all orbitals so far.
    walked: usize,
    /// Those of the average.
    entries: Vec<(u32, u32, Complex64)>,
    change: Norms,
}

struct Orbital {
    places: Vec<Place>,
    /// Whether each place is reached with one phase only.
    carries_a_matrix: bool,
}

#[derive(Clone, Copy)]
struct Place {
    row: u32,
    column: u32,
    /// The exponent of the phase with which the first place is moved here.
    turn: usize,
    /// The entry of the given matrix.
    value: Complex64,
}

impl Averaging<'_> {
    fn walk_from(&mut self, row: u32, column: u32) -> Result<Orbital> {
        let mut orbital = Orbital { places: vec![self.visit(row, column, 0)?], carries_a_matrix: true };
        let mut turns: HashMap<_, _> = HashMap::from([([row, column], 0)]);
        let mut next = 0;
        while let Some(&from) = orbital.places.get(next) {
            next += 1;
            for index in 0..self.generators.len() {
                let generator = self.generators[index];
                let [row, column] = [from.row, from.column].map(|point| generator.images[point as usize]);
                let step = generator.turn(from.row as usize, from.column as usize).unwrap_or(0);
                let turn = (from.turn + step) % self.roots.len();
                match turns.insert([row, column], turn) {
                    Some(earlier) => orbital.carries_a_matrix &= earlier == turn,
                    None => orbital.places.push(self.visit(row, column, turn)?),
                }
            }
        }
        Ok(orbital)
    }

    fn visit(&mut self, row: u32, column: u32, turn: usize) -> Result<Place> {
        self.walked += 1;
        if self.walked.is_multiple_of(STRETCH) {
            self.progress.check()?;
            let job = || format!("the average over the group, which has {} entries or more,", self.walked);
            require_memory(BYTES_PER_ENTRY * self.walked as u64, job)?;
        }
        let mut value = Complex64::ZERO;
        if let Some(at) = self.matrix.position(row as usize, column) {
            self.is_done[at] = true;
            value = self.matrix.value(at);
        }
        Ok(Place { row, column, turn, value })
    }

    fn take_mean(&mut self, Orbital { places, carries_a_matrix }: &Orbital) {
        let turned_back = |place: &Place, value: Complex64| value * self.roots[place.turn].conj();
        let mean = if !carries_a_matrix {
            Complex64::ZERO
        } else if places.iter().all(|place| turned_back(place, place.value) == places[0].value) {
            places[0].value
        } else {
            // Dividing first keeps the sum from overflowing.
            places.iter().map(|place| turned_back(place, place.value / places.len() as f64)).sum()
        };
        for place in places {
            let value = mean * self.roots[place.turn];
            self.change.add_difference(value, place.value);
            if value != Complex64::ZERO {
                self.entries.push((place.row, place.column, value));
            }
        }
    }
}

/// The norms of a list of differences.
struct Norms {
    /// The largest real or imaginary part of a matrix.
    unit: f64,
    /// In that unit, so that it cannot overflow.
    frobenius: f64,
    largest: f64,
}

impl Norms {
    fn relative_to(matrix: &Sparse) -> Self {
        let parts =
            (0..matrix.columns.len()).map(|at| matrix.value(at)).flat_map(|value| [value.re, value.im]);
        Self { unit: parts.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max), frobenius: 0.0, largest: 0.0 }
    }

    fn add_difference(&mut self, a: Complex64, b: Complex64) {
        self.frobenius = self.frobenius.hypot((a / self.unit - b / self.unit).norm());
        self.largest = self.largest.max((a - b).norm());
    }
}
