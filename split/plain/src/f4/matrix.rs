//! One matrix of F4: some multiples of rules, and the multiples that rewrite all their monomials.
//!
//! It is never written out. The multiples of one block by one monomial share their columns, so they form a
//! group that is applied as a product of dense matrices.

use hashbrown::HashMap;

use super::basis::{Basis, Block, Multiple};
use super::lanes::{LANES, LONGEST_SUM, Lanes, PRIME, Product, reduce};
use super::monomial::Monomial;
use super::schedule::{Group, Row, Run, schedule};

pub(super) struct Matrix<'a> {
    /// The number of columns. The standard monomials come first.
    pub(super) width: usize,
    groups: Vec<Group<'a>>,
    inputs: Vec<Run>,
    reducers: Vec<Run>,
}

/// The symbolic preprocessing, which finds the monomials and a reducer for each.
struct Preprocessing<'a, 'b> {
    basis: &'a Basis,
    standard: &'b HashMap<Monomial, u32>,
    columns: HashMap<Monomial, u32>,
    /// The monomials that are not standard, in the order of their columns.
    reducible: Vec<Monomial>,
    group_numbers: HashMap<(Monomial, usize), usize>,
    groups: Vec<Group<'a>>,
}

impl Preprocessing<'_, '_> {
    /// Gives a column to each monomial of a multiple.
    fn add(&mut self, multiple: Multiple) -> Row {
        let block: &Block = &self.basis.blocks[multiple.block];
        let group = *self.group_numbers.entry((multiple.factor, multiple.block)).or_insert_with(|| {
            self.groups.push(Group { block, columns: Vec::new() });
            self.groups.len() - 1
        });
        let known = self.groups[group].columns.len();
        for monomial in block.support[block.start(multiple.row)..].iter().rev().skip(known) {
            let column = self.column(monomial.times(multiple.factor));
            self.groups[group].columns.push(column);
        }
        Row { group, number: multiple.row, head: self.column(self.basis.lead(multiple)) }
    }

    fn column(&mut self, monomial: Monomial) -> u32 {
        if let Some(&column) = self.standard.get(&monomial) {
            return column;
        }
        *self.columns.entry(monomial).or_insert_with(|| {
            self.reducible.push(monomial);
            (self.standard.len() + self.reducible.len() - 1) as u32
        })
    }
}

impl<'a> Matrix<'a> {
    /// `inputs` must be sorted, and `standard` must number the standard monomials of their grade.
    pub(super) fn new(basis: &'a Basis, standard: &HashMap<Monomial, u32>, inputs: &[Multiple]) -> Self {
        let mut found = Preprocessing {
            basis,
            standard,
            columns: HashMap::new(),
            reducible: Vec::new(),
            group_numbers: HashMap::new(),
            groups: Vec::new(),
        };
        let inputs: Vec<Row> = inputs.iter().map(|&input| found.add(input)).collect();
        let mut reducers = Vec::new();
        while let Some(&monomial) = found.reducible.get(reducers.len()) {
            reducers.push(found.add(basis.reducer(monomial)));
        }
        let Preprocessing { reducible, mut groups, .. } = found;
        // The columns were found from the end of each support.
        groups.iter_mut().for_each(|group| group.columns.reverse());
        reducers.sort_unstable_by_key(|row| std::cmp::Reverse(reducible[row.head as usize - standard.len()]));
        let width = standard.len() + reducible.len();
        let inputs = inputs.chunk_by(|a, b| a.group == b.group).flat_map(Run::of).collect();
        Self { width, inputs, reducers: schedule(&groups, &reducers, width), groups }
    }

    /// Adds random combinations of the inputs to `work`, and rewrites until only standard monomials are left.
    pub(super) fn reduce_combinations(&self, work: &mut [Lanes], random: &mut fastrand::Rng) {
        const HALF: i32 = PRIME as i32 / 2;
        let mut factors = Vec::with_capacity(LONGEST_SUM);
        for run in &self.inputs {
            factors.clear();
            for &head in &run.heads {
                let factor = Lanes([(); LANES].map(|()| random.i32(-HALF..=HALF) as f32));
                let values = work[head as usize].0.iter_mut().zip(factor.0);
                values.for_each(|(value, factor)| *value = reduce(f64::from(*value - factor)));
                factors.push(factor);
            }
            self.add_right_sides(run, &factors, work);
        }
        for run in &self.reducers {
            factors.clear();
            factors.extend(
                run.heads.iter().map(|&head| std::mem::replace(&mut work[head as usize], Lanes::ZERO)),
            );
            self.add_right_sides(run, &factors, work);
        }
    }

    fn add_right_sides(&self, run: &Run, factors: &[Lanes], work: &mut [Lanes]) {
        let group = &self.groups[run.group];
        let targets = group.columns_of(run.rows[0]);
        let Block { table, leads, .. } = group.block;
        let table = &table[table.len() - targets.len() * leads.len()..];
        Product { table, height: leads.len(), rows: &run.rows, factors, targets }.add_to(work);
    }
}
