//! An order of the reducers that keeps each group together as far as it can.
//!
//! A reducer must wait for all that write to its head. By descending heads none ever waits, but the groups then
//! alternate, and each product has a row or two.

use super::basis::Block;
use super::lanes::LONGEST_SUM;

/// The multiples of one block by one monomial.
pub(super) struct Group<'a> {
    pub(super) block: &'a Block,
    /// Those of the end of the block's support, as far as it is needed.
    pub(super) columns: Vec<u32>,
}

impl Group<'_> {
    /// The columns to which a row may write. They include those of all later rows.
    pub(super) fn columns_of(&self, row: u32) -> &[u32] {
        let length = self.block.support.len() - self.block.start(row);
        &self.columns[self.columns.len() - length..]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) group: usize,
    /// Within the block.
    pub(super) number: u32,
    /// The column of its leading monomial.
    pub(super) head: u32,
}

/// Rows of one group, ascending, that make one product.
pub(super) struct Run {
    pub(super) group: usize,
    pub(super) rows: Vec<u32>,
    pub(super) heads: Vec<u32>,
}

impl Run {
    pub(super) fn of(rows: &[Row]) -> impl Iterator<Item = Self> {
        rows.chunks(LONGEST_SUM).map(|rows| Self {
            group: rows[0].group,
            rows: rows.iter().map(|row| row.number).collect(),
            heads: rows.iter().map(|row| row.head).collect(),
        })
    }
}

/// Takes whole groups while any is free, and otherwise the free rows in the group of the largest head.
/// `reducers` must be sorted by descending heads.
pub(super) fn schedule(groups: &[Group<'_>], reducers: &[Row], width: usize) -> Vec<Run> {
    let mut state = State::new(groups, reducers, width);
    for largest in reducers {
        while let Some(group) = state.free.pop() {
            state.take_free_rows(group);
        }
        if state.owners[largest.head as usize].is_some() {
            state.take_free_rows(largest.group);
        }
    }
    state.runs
}

struct State<'a> {
    groups: &'a [Group<'a>],
    /// For each group, the rows that are not taken.
    left: Vec<Vec<Row>>,
    /// For each group, how many of those must still wait.
    waiting: Vec<usize>,
    /// The groups in which none must.
    free: Vec<usize>,
    /// For each column, how many groups will still write to it.
    writers: Vec<u32>,
    /// For each column, the group of its reducer, until that is taken.
    owners: Vec<Option<usize>>,
    runs: Vec<Run>,
}

impl<'a> State<'a> {
    fn new(groups: &'a [Group<'a>], reducers: &[Row], width: usize) -> Self {
        let mut left = vec![Vec::new(); groups.len()];
        let mut owners = vec![None; width];
        for &row in reducers {
            left[row.group].push(row);
            owners[row.head as usize] = Some(row.group);
        }
        let mut writers = vec![0; width];
        for (group, rows) in groups.iter().zip(&left) {
            reach(group, rows).iter().for_each(|&column| writers[column as usize] += 1);
        }
        let count_waiting =
            |rows: &Vec<Row>| rows.iter().filter(|row| writers[row.head as usize] > 0).count();
        let waiting: Vec<usize> = left.iter().map(count_waiting).collect();
        let free = (0..groups.len()).filter(|&group| waiting[group] == 0).collect();
        Self { groups, left, waiting, free, writers, owners, runs: Vec::new() }
    }

    fn take_free_rows(&mut self, number: usize) {
        let group = &self.groups[number];
        let left = &mut self.left[number];
        let before = reach(group, left);
        let taken: Vec<Row> = left.extract_if(.., |row| self.writers[row.head as usize] == 0).collect();
        taken.iter().for_each(|row| self.owners[row.head as usize] = None);
        self.runs.extend(Run::of(&taken));
        for &column in &before[..before.len() - reach(group, left).len()] {
            self.writers[column as usize] -= 1;
            if let (0, Some(owner)) = (self.writers[column as usize], self.owners[column as usize]) {
                self.waiting[owner] -= 1;
                if self.waiting[owner] == 0 {
                    self.free.push(owner);
                }
            }
        }
    }
}

/// The columns to which some rows of a group may write.
fn reach<'a>(group: &'a Group<'_>, rows: &[Row]) -> &'a [u32] {
    rows.first().map_or(&[], |row| group.columns_of(row.number))
}
