//! Gaussian elimination, one vector at a time, over any field.

use super::ring::Field;

/// From this rank on, one long sum beats subtracting row after row.
const LEAST_RANK_FOR_SUMS: usize = 16;

/// The span of the independent vectors inserted so far.
#[derive(Clone)]
pub struct Echelon<'a, F: Field> {
    field: &'a F,
    /// Each row has a 1 at its pivot and a 0 at the pivots of the rows before it.
    rows: Vec<Vec<F::Element>>,
    pivots: Vec<usize>,
    /// Each row in terms of the independent vectors inserted up to it.
    origins: Vec<Vec<F::Element>>,
    /// If sums are quick: the columns of `origins` from the diagonal down, and those of `rows` above each pivot.
    origin_columns: Vec<Vec<F::Element>>,
    above_pivots: Vec<Vec<F::Element>>,
}

impl<F: Field> Echelon<'_, F> {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// A basis of the span.
    pub fn rows(&self) -> &[Vec<F::Element>] {
        &self.rows
    }

    /// Splits off the part in the span. Returns the rest, which is zero at all pivots, and that part's
    /// coordinates. Both are linear in `vector`.
    pub fn reduce(&self, mut vector: Vec<F::Element>) -> (Vec<F::Element>, Vec<F::Element>) {
        if let Some(multiples) = self.multiples_of_rows(&vector) {
            let in_span = self.field.combine(&multiples, &self.rows);
            let rest = vector.iter().zip(&in_span).map(|(entry, part)| self.field.subtract(entry, part));
            return (rest.collect(), self.coordinates_of_multiples(&multiples));
        }
        let mut coordinates = self.field.zeros(self.rank());
        for ((row, &pivot), origin) in self.rows.iter().zip(&self.pivots).zip(&self.origins) {
            if !self.field.is_zero(&vector[pivot]) {
                self.field.add_multiple(&mut coordinates, &vector[pivot], origin);
                let factor = self.field.negate(&vector[pivot]);
                self.field.add_multiple(&mut vector[pivot..], &factor, &row[pivot..]);
            }
        }
        (vector, coordinates)
    }

    /// The multiple of each row in the vector, from its pivots alone. `None` if that route is the slower.
    fn multiples_of_rows(&self, vector: &[F::Element]) -> Option<Vec<F::Element>> {
        if !F::SUMS_ARE_QUICK || self.rank() < LEAST_RANK_FOR_SUMS {
            return None;
        }
        let mut multiples = Vec::with_capacity(self.rank());
        for (&pivot, above) in self.pivots.iter().zip(&self.above_pivots) {
            multiples.push(self.field.subtract(&vector[pivot], &self.field.dot(&multiples, above)));
        }
        Some(multiples)
    }

    fn coordinates_of_multiples(&self, multiples: &[F::Element]) -> Vec<F::Element> {
        let columns = self.origin_columns.iter().enumerate();
        columns.map(|(first, column)| self.field.dot(&multiples[first..], column)).collect()
    }

    /// The representative of a vector modulo the span.
    pub fn remainder(&self, vector: Vec<F::Element>) -> Vec<F::Element> {
        self.reduce(vector).0
    }

    /// The coordinates of a vector of the span in the independent vectors inserted so far.
    pub fn coordinates(&self, vector: Vec<F::Element>) -> Vec<F::Element> {
        match self.multiples_of_rows(&vector) {
            Some(multiples) => self.coordinates_of_multiples(&multiples),
            None => self.reduce(vector).1,
        }
    }

    /// Adds an independent vector, or returns the coordinates of a dependent one.
    pub fn insert(&mut self, vector: Vec<F::Element>) -> Option<Vec<F::Element>> {
        let (rest, mut coordinates) = self.reduce(vector);
        let Some(pivot) = rest.iter().position(|entry| !self.field.is_zero(entry)) else {
            return Some(coordinates);
        };
        let scale = self.field.invert(&rest[pivot]);
        coordinates.push(self.field.integer(-1));
        self.origins.push(self.field.scaled(&self.field.negate(&scale), &coordinates));
        if F::SUMS_ARE_QUICK {
            self.origin_columns.push(Vec::new());
            for (column, entry) in self.origin_columns.iter_mut().zip(&self.origins[self.rows.len()]) {
                column.push(entry.clone());
            }
            self.above_pivots.push(self.rows.iter().map(|row| row[pivot].clone()).collect());
        }
        self.rows.push(self.field.scaled(&scale, &rest));
        self.pivots.push(pivot);
        None
    }

    /// The basis in which each row is 0 at all pivots but its own.
    pub fn reduced_rows(&self) -> Vec<Vec<F::Element>> {
        let mut rows = self.rows.clone();
        for (position, &pivot) in self.pivots.iter().enumerate().rev() {
            let (earlier, rest) = rows.split_at_mut(position);
            for row in earlier {
                let factor = self.field.negate(&row[pivot]);
                self.field.add_multiple(row, &factor, &rest[0]);
            }
        }
        rows
    }
}

/// The echelon form of some vectors.
pub fn span<F: Field>(field: &F, vectors: impl IntoIterator<Item = Vec<F::Element>>) -> Echelon<'_, F> {
    let mut echelon = Echelon {
        field,
        rows: Vec::new(),
        pivots: Vec::new(),
        origins: Vec::new(),
        origin_columns: Vec::new(),
        above_pivots: Vec::new(),
    };
    vectors.into_iter().for_each(|vector| drop(echelon.insert(vector)));
    echelon
}

/// A basis of the kernel of the linear map that sends each vector of `basis` to its `image`.
pub fn kernel<F: Field>(
    field: &F,
    basis: &[Vec<F::Element>],
    mut image: impl FnMut(&[F::Element]) -> Vec<F::Element>,
) -> Vec<Vec<F::Element>> {
    let mut echelon = span(field, []);
    let mut independent = Vec::new();
    let mut kernel = Vec::new();
    for vector in basis {
        match echelon.insert(image(vector)) {
            None => independent.push(vector),
            Some(coordinates) => {
                let mut relation = vector.clone();
                for (coordinate, other) in coordinates.iter().zip(&independent) {
                    field.add_multiple(&mut relation, &field.negate(coordinate), other);
                }
                kernel.push(relation);
            }
        }
    }
    kernel
}

/// The inverse of a square matrix of full rank.
pub fn inverse<F: Field>(field: &F, matrix: Vec<Vec<F::Element>>) -> Vec<Vec<F::Element>> {
    let size = matrix.len();
    let echelon = span(field, matrix);
    (0..size).map(|row| echelon.coordinates(field.unit_vector(size, row))).collect()
}

pub fn identity<F: Field>(field: &F, size: usize) -> Vec<Vec<F::Element>> {
    (0..size).map(|row| field.unit_vector(size, row)).collect()
}

pub fn transposed<T: Clone>(matrix: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..matrix[0].len()).map(|column| matrix.iter().map(|row| row[column].clone()).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prime_field::PrimeField;
    use crate::ring::Ring;

    #[test]
    fn a_large_matrix_times_its_inverse_is_the_identity() {
        let (field, mut random) = (PrimeField::new((1 << 62) - 57), fastrand::Rng::with_seed(1));
        // Its pivots come from the last column to the first.
        let row = |i: usize| [vec![0; 39 - i], field.random_vector(i + 1, &mut random)].concat();
        let matrix: Vec<_> = (0..40).map(row).collect();
        let product: Vec<_> =
            inverse(&field, matrix.clone()).iter().map(|row| field.combine(row, &matrix)).collect();
        assert_eq!(product, identity(&field, 40));
    }

    #[test]
    fn inverse_and_kernel_of_planted_matrices() {
        let (field, mut random) = (PrimeField::new(1_000_003), fastrand::Rng::with_seed(1));
        let mut matrix: Vec<_> = (0..8).map(|_| field.random_vector(8, &mut random)).collect();
        let product: Vec<_> =
            inverse(&field, matrix.clone()).iter().map(|row| field.combine(row, &matrix)).collect();
        assert_eq!(product, identity(&field, 8));
        matrix[6] = field.combine(&[2, 0, 5], &matrix);
        let relations = kernel(&field, &identity(&field, 8), |vector| field.combine(vector, &matrix));
        assert_eq!(relations, [[-2, 0, -5, 0, 0, 0, 1, 0].map(|entry| field.integer(entry))]);
    }
}
