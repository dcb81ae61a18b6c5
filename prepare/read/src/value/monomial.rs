//! Matrices with one root of unity in each row and column, and their arithmetic.

use irrproj_group::phases::Root;

use super::scalar::Entry;

/// Row i has `phases[i]` in column `images[i]`, counted from 0. Products give `None` if an order passes the limit.
#[derive(Clone)]
pub(crate) struct Monomial {
    pub(crate) images: Vec<u32>,
    pub(crate) phases: Vec<Root>,
}

/// Why a matrix is not monomial, and the row that shows it.
pub(crate) struct Flaw {
    pub(crate) row: usize,
    pub(crate) cause: String,
}

impl Monomial {
    pub(crate) fn diagonal(phases: Vec<Root>) -> Self {
        Self { images: (0..phases.len() as u32).collect(), phases }
    }

    pub(crate) fn from_entries(
        size: usize,
        mut entry: impl FnMut(usize, usize) -> Entry,
    ) -> Result<Self, Flaw> {
        let mut matrix = Self::diagonal(Vec::new());
        let mut row_of_column = vec![None; size];
        for row in 0..size {
            let flaw = |cause: String| Flaw { row, cause };
            let not_monomial = |cause: String| flaw(format!("the matrix is not monomial: {cause}"));
            let mut nonzero = (0..size).filter_map(|column| Some((column, entry(row, column).transpose()?)));
            let (column, phase) = match (nonzero.next(), nonzero.next()) {
                (Some(only), None) => only,
                (None, _) => return Err(not_monomial(format!("row {} is zero", row + 1))),
                (Some((first, _)), Some((second, _))) => {
                    let cause =
                        format!("row {} has entries in columns {} and {}", row + 1, first + 1, second + 1);
                    return Err(not_monomial(cause));
                }
            };
            let phase = phase.map_err(|cause| {
                flaw(format!("the entry in row {}, column {} {cause}", row + 1, column + 1))
            })?;
            if let Some(earlier) = row_of_column[column].replace(row) {
                let cause =
                    format!("column {} has entries in rows {} and {}", column + 1, earlier + 1, row + 1);
                return Err(not_monomial(cause));
            }
            matrix.images.push(column as u32);
            matrix.phases.push(phase);
        }
        Ok(matrix)
    }

    pub(crate) fn size(&self) -> usize {
        self.images.len()
    }

    fn rows(&self) -> impl Iterator<Item = (usize, Root)> {
        self.images.iter().map(|&image| image as usize).zip(self.phases.iter().copied())
    }

    fn from_rows(rows: impl Iterator<Item = Option<(u32, Root)>>) -> Option<Self> {
        let (images, phases) = rows.collect::<Option<_>>()?;
        Some(Self { images, phases })
    }

    /// The sizes are equal.
    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        Self::from_rows(
            self.rows().map(|(image, phase)| Some((other.images[image], phase.times(other.phases[image])?))),
        )
    }

    pub(crate) fn scaled(&self, factor: Root) -> Option<Self> {
        self.times(&Self::diagonal(vec![factor; self.size()]))
    }

    pub(crate) fn kronecker(&self, other: &Self) -> Option<Self> {
        let block = |(outer, factor): (usize, Root)| {
            other.rows().map(move |(inner, phase)| {
                Some(((outer * other.size() + inner) as u32, factor.times(phase)?))
            })
        };
        Self::from_rows(self.rows().flat_map(block))
    }

    pub(crate) fn transposed(&self) -> Self {
        let mut transposed = self.clone();
        for (row, (column, phase)) in (0..).zip(self.rows()) {
            transposed.images[column] = row;
            transposed.phases[column] = phase;
        }
        transposed
    }

    pub(crate) fn inverse(&self) -> Self {
        let mut inverse = self.transposed();
        inverse.phases.iter_mut().for_each(|phase| *phase = phase.power(-1));
        inverse
    }

    /// It takes up to two products for each bit of the exponent.
    pub(crate) fn power(&self, exponent: i64) -> Option<Self> {
        let mut square = if exponent < 0 { self.inverse() } else { self.clone() };
        let mut power = Self::diagonal(vec![Root::ONE; self.size()]);
        let mut rest = exponent.unsigned_abs();
        while rest > 0 {
            if rest % 2 == 1 {
                power = power.times(&square)?;
            }
            square = square.times(&square)?;
            rest /= 2;
        }
        Some(power)
    }
}
