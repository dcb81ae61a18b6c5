//! F4's matrix: some multiples of polynomials, with a reducer for each of their monomials that has one.

use irrproj_math::prime_field::PrimeField;
use irrproj_math::ring::{Field, Ring};
use irrproj_support::{Cancelled, Monitor};

use super::monomials::{Monomial, Monomials};
use super::reduction::{LANES, Lanes, Row, Subtrahend, reduce};

/// Its monomials descend, and no coefficient is 0.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Polynomial {
    pub(super) monomials: Vec<Monomial>,
    pub(super) coefficients: Vec<u64>,
}

impl Polynomial {
    pub(super) fn lead(&self) -> Monomial {
        self.monomials[0]
    }
}

/// The multiple of a polynomial that has this leading monomial.
pub(super) type Multiple<'a> = (&'a Polynomial, Monomial);

pub(super) struct Matrix<'a> {
    field: PrimeField,
    /// The monomial of each column, descending.
    columns: Vec<Monomial>,
    pivots: Vec<Option<Row<'a>>>,
    /// Those that are to be reduced.
    rows: Vec<Row<'a>>,
}

/// The rows of a matrix while its columns are still being found.
struct Draft<'a> {
    /// In the order in which they were met.
    met: Vec<Monomial>,
    is_met: Vec<bool>,
    rows: Vec<(Vec<Monomial>, &'a [u64])>,
}

impl<'a> Draft<'a> {
    fn add(&mut self, (polynomial, lead): Multiple<'a>, monomials: &mut Monomials) {
        let terms = monomials.shifted(&polynomial.monomials, lead);
        self.is_met.resize(monomials.count(), false);
        for &term in &terms {
            if !std::mem::replace(&mut self.is_met[term.index()], true) {
                self.met.push(term);
            }
        }
        self.rows.push((terms, &polynomial.coefficients));
    }
}

impl<'a> Matrix<'a> {
    /// The `reducers` must be monic. The last one that divides a monomial serves it: that has the highest degree, so
    /// its multiple brings the fewest new monomials.
    pub(super) fn new(
        field: PrimeField,
        multiples: &[Multiple<'a>],
        reducers: &[&'a Polynomial],
        monomials: &mut Monomials,
    ) -> Self {
        let mut draft = Draft { met: Vec::new(), is_met: Vec::new(), rows: Vec::new() };
        multiples.iter().for_each(|&multiple| draft.add(multiple, monomials));
        let leads: Vec<Monomial> = reducers.iter().map(|reducer| reducer.lead()).collect();
        let mut served = 0;
        while let Some(&monomial) = draft.met.get(served) {
            if let Some(number) = leads.iter().rposition(|&lead| monomials.divides(lead, monomial)) {
                draft.add((reducers[number], monomial), monomials);
            }
            served += 1;
        }

        let mut columns = draft.met;
        columns.sort_unstable_by(|&a, &b| monomials.compare(b, a));
        let mut places = vec![0; monomials.count()];
        (0..).zip(&columns).for_each(|(place, monomial)| places[monomial.index()] = place);
        let mut all = draft.rows.into_iter().map(|(terms, coefficients)| Row {
            columns: terms.into_iter().map(|term| places[term.index()]).collect(),
            coefficients: coefficients.into(),
        });
        let rows = all.by_ref().take(multiples.len()).collect();
        let mut matrix = Self { field, pivots: columns.iter().map(|_| None).collect(), columns, rows };
        for pivot in all {
            matrix.add_pivot(pivot);
        }
        matrix
    }

    /// Returns its column.
    fn add_pivot(&mut self, pivot: Row<'a>) -> usize {
        let head = pivot.columns[0] as usize;
        self.pivots[head] = Some(pivot);
        head
    }

    /// The remainder of each row.
    pub(super) fn remainders(&self) -> Vec<Polynomial> {
        let remainders = self.rows.chunks(LANES).flat_map(|batch| self.reduce_each(batch));
        remainders.map(|row| self.polynomial(row)).collect()
    }

    /// The reduced echelon form of the remainders, by descending leading monomials.
    pub(super) fn echelon_form(mut self, monitor: &Monitor) -> Result<Vec<Polynomial>, Cancelled> {
        let rows = std::mem::take(&mut self.rows);
        let mut heads = Vec::new();
        for batch in rows.chunks(LANES) {
            monitor.check()?;
            heads.extend(self.insert(&self.one_to_a_lane(batch)));
        }
        self.substitute_back(heads, monitor)
    }

    /// That of random combinations, which are taken until they stop being independent. Most rows depend on the
    /// others, so this is far quicker. It may miss a polynomial, with a probability of about 1/p.
    pub(super) fn sampled_echelon_form(
        mut self,
        random: &mut fastrand::Rng,
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial>, Cancelled> {
        let rows = std::mem::take(&mut self.rows);
        let mut heads = Vec::new();
        let prime = self.field.prime();
        loop {
            monitor.check()?;
            let combinations: Vec<Subtrahend<'_>> =
                rows.iter().map(|row| (row, [(); LANES].map(|()| random.u64(..prime)))).collect();
            let new = self.insert(&combinations);
            heads.extend(&new);
            if new.len() < LANES {
                return self.substitute_back(heads, monitor);
            }
        }
    }

    fn one_to_a_lane<'b>(&self, batch: &'b [Row<'_>]) -> Vec<Subtrahend<'b>> {
        let in_lane = |(lane, row): (usize, &'b Row<'_>)| {
            let mut factors: Lanes = [0; LANES];
            factors[lane] = self.field.integer(-1);
            (row, factors)
        };
        batch.iter().enumerate().map(in_lane).collect()
    }

    fn reduce_each(&self, batch: &[Row<'_>]) -> Vec<Row<'a>> {
        let left = reduce(&self.field, &self.pivots, &self.one_to_a_lane(batch));
        (0..batch.len()).map(|lane| sparse_row(&left, &dense_row(&left, lane))).collect()
    }

    /// Makes pivots of the remainders of some combinations, and returns their columns.
    fn insert(&mut self, combinations: &[Subtrahend<'_>]) -> Vec<usize> {
        let field = self.field;
        let left = reduce(&field, &self.pivots, combinations);
        let mut independent: Vec<(usize, Vec<u64>)> = Vec::new();
        for lane in 0..LANES {
            let mut row = dense_row(&left, lane);
            for (head, earlier) in &independent {
                let factor = field.negate(&row[*head]);
                if factor != 0 {
                    field.add_multiple(&mut row, &factor, earlier);
                }
            }
            if let Some(head) = row.iter().position(|&entry| entry != 0) {
                independent.push((head, field.scaled(&field.invert(&row[head]), &row)));
            }
        }
        independent.iter().map(|(_, row)| self.add_pivot(sparse_row(&left, row))).collect()
    }

    /// Reduces the pivots at `heads` by each other, from the last.
    fn substitute_back(
        mut self,
        mut heads: Vec<usize>,
        monitor: &Monitor,
    ) -> Result<Vec<Polynomial>, Cancelled> {
        heads.sort_unstable();
        for batch in heads.rchunks(LANES) {
            monitor.check()?;
            let tail = |&head: &usize| {
                let pivot = self.pivots[head].as_ref().expect("each head has its pivot");
                Row { columns: pivot.columns[1..].to_vec(), coefficients: pivot.coefficients[1..].into() }
            };
            let tails = self.reduce_each(&batch.iter().map(tail).collect::<Vec<_>>());
            for (&head, mut row) in batch.iter().zip(tails) {
                row.columns.insert(0, head as u32);
                row.coefficients.to_mut().insert(0, 1);
                self.add_pivot(row);
            }
        }
        let rows: Vec<Row<'_>> = heads.iter().filter_map(|&head| self.pivots[head].take()).collect();
        Ok(rows.into_iter().map(|row| self.polynomial(row)).collect())
    }

    fn polynomial(&self, row: Row<'_>) -> Polynomial {
        let monomials = row.columns.iter().map(|&column| self.columns[column as usize]).collect();
        Polynomial { monomials, coefficients: row.coefficients.into_owned() }
    }
}

fn dense_row(left: &[(u32, Lanes)], lane: usize) -> Vec<u64> {
    left.iter().map(|(_, lanes)| lanes[lane]).collect()
}

/// The row that has these `entries` in the columns of `left`.
fn sparse_row<'a>(left: &[(u32, Lanes)], entries: &[u64]) -> Row<'a> {
    let terms = left.iter().zip(entries).filter(|&(_, &entry)| entry != 0);
    let (columns, coefficients): (Vec<u32>, Vec<u64>) =
        terms.map(|(&(column, _), &entry)| (column, entry)).unzip();
    Row { columns, coefficients: coefficients.into() }
}
