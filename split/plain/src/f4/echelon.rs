//! The new polynomials of one degree and grade, over the standard monomials, brought to reduced echelon form.

use hashbrown::HashMap;
use irrproj_support::pages::huge_vec;

use super::basis::Block;
use super::lanes::{LANES, Lanes, Product, invert, multiply, reduce};
use super::monomial::Monomial;

pub(super) struct Echelon {
    /// The columns, descending.
    monomials: Vec<Monomial>,
    pub(super) columns: HashMap<Monomial, u32>,
    /// Each is reduced by those before it.
    panels: Vec<Panel>,
}

/// The rules from one batch: each head is the sum of the targets, times its row of the table.
struct Panel {
    heads: Vec<u32>,
    targets: Vec<u32>,
    table: Vec<f32>,
}

impl Panel {
    /// Rewrites the heads.
    fn apply(&self, work: &mut [Lanes]) {
        let take = |&head: &u32| std::mem::replace(&mut work[head as usize], Lanes::ZERO);
        let factors: Vec<Lanes> = self.heads.iter().map(take).collect();
        let rows: Vec<u32> = (0..self.heads.len() as u32).collect();
        let Self { targets, table, .. } = self;
        Product { table, height: rows.len(), rows: &rows, factors: &factors, targets }.add_to(work);
    }

    /// The right sides are in the given lanes of `work`.
    fn collect(heads: Vec<u32>, lanes: &[usize], work: &[Lanes]) -> Self {
        let targets = nonzero_columns(work);
        let entries = |&target: &u32| lanes.iter().map(move |&lane| work[target as usize].0[lane]);
        Self { heads, table: targets.iter().flat_map(entries).collect(), targets }
    }

    fn columns(&self) -> impl Iterator<Item = (usize, &[f32])> {
        self.targets.iter().map(|&target| target as usize).zip(self.table.chunks(self.heads.len()))
    }
}

fn nonzero_columns(work: &[Lanes]) -> Vec<u32> {
    (0..).zip(work).filter(|(_, lanes)| **lanes != Lanes::ZERO).map(|(column, _)| column).collect()
}

impl Echelon {
    pub(super) fn new(monomials: Vec<Monomial>) -> Self {
        Self { columns: monomials.iter().copied().zip(0..).collect(), monomials, panels: Vec::new() }
    }

    pub(super) fn width(&self) -> usize {
        self.monomials.len()
    }

    /// The least degree of a polynomial in it.
    pub(super) fn least_degree(&self) -> Option<usize> {
        let last = self.panels.iter().flat_map(|panel| &panel.heads).max()?;
        Some(self.monomials[*last as usize].degree())
    }

    /// Takes the polynomials in `work`, and returns by how much the rank grows.
    pub(super) fn insert(&mut self, work: &mut [Lanes]) -> usize {
        self.panels.iter().for_each(|panel| panel.apply(work));
        let columns = nonzero_columns(work);
        let mut heads = Vec::new();
        let mut lanes = Vec::new();
        let mut is_used = [false; LANES];
        for (at, &column) in columns.iter().enumerate() {
            if let Some(lane) =
                (0..LANES).find(|&lane| !is_used[lane] && work[column as usize].0[lane] != 0.0)
            {
                eliminate(work, lane, &columns[at..]);
                is_used[lane] = true;
                heads.push(column);
                lanes.push(lane);
            }
        }
        heads.iter().for_each(|&head| work[head as usize] = Lanes::ZERO);
        if !heads.is_empty() {
            self.panels.push(Panel::collect(heads, &lanes, work));
        }
        lanes.len()
    }

    /// One block for each degree that occurs.
    pub(super) fn into_blocks(mut self) -> Vec<Block> {
        self.substitute_back();
        let mut heads: Vec<u32> = self.panels.iter().flat_map(|panel| &panel.heads).copied().collect();
        heads.sort_unstable();
        let degree = |head: &u32| self.monomials[*head as usize].degree();
        heads.chunk_by(|a, b| degree(a) == degree(b)).map(|heads| self.block(heads)).collect()
    }

    fn substitute_back(&mut self) {
        for number in 0..self.panels.len().saturating_sub(1) {
            let mut work = vec![Lanes::ZERO; self.width()];
            for (target, entries) in self.panels[number].columns() {
                work[target].0[..entries.len()].copy_from_slice(entries);
            }
            self.panels[number + 1..].iter().for_each(|later| later.apply(&mut work));
            let heads = std::mem::take(&mut self.panels[number].heads);
            let lanes: Vec<usize> = (0..heads.len()).collect();
            self.panels[number] = Panel::collect(heads, &lanes, &work);
        }
    }

    fn block(&self, heads: &[u32]) -> Block {
        let mut support: Vec<u32> = Vec::new();
        for panel in &self.panels {
            support.extend(panel.targets.iter().filter(|&&target| target > heads[0]));
            support.sort();
            support.dedup();
        }
        let mut table = huge_vec(support.len() * heads.len());
        table.resize(support.len() * heads.len(), 0.0);
        for panel in &self.panels {
            let rows: Vec<Option<usize>> =
                panel.heads.iter().map(|head| heads.binary_search(head).ok()).collect();
            for (target, entries) in panel.columns() {
                let Ok(place) = support.binary_search(&(target as u32)) else { continue };
                for (row, &entry) in rows.iter().zip(entries) {
                    if let Some(row) = row {
                        table[place * heads.len() + row] = entry;
                    }
                }
            }
        }
        let monomials =
            |columns: &[u32]| columns.iter().map(|&column| self.monomials[column as usize]).collect();
        Block { leads: monomials(heads), support: monomials(&support), table }
    }
}

/// Makes the first of `columns` −1 in `lane` and 0 in the others. Before them that lane is zero.
fn eliminate(work: &mut [Lanes], lane: usize, columns: &[u32]) {
    let pivot = work[columns[0] as usize];
    let scale = -invert(pivot.0[lane]);
    let mut factors = Lanes(pivot.0.map(|value| multiply(value, scale)));
    factors.0[lane] = reduce(f64::from(scale) - 1.0);
    let table: Vec<f32> = columns.iter().map(|&column| work[column as usize].0[lane]).collect();
    Product { table: &table, height: 1, rows: &[0], factors: &[factors], targets: columns }.add_to(work);
}
