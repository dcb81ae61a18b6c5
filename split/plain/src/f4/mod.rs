//! A search for polynomials of low degree in the ideal of dense quadrics: F4, without the pairs that seem idle.
//!
//! It goes up degree by degree until the degrees fall, and follows them down. The pairs of a degree are the
//! products of its rules with one unknown. Those with the last unknowns have the smallest matrices, and usually
//! give all that there is, so the others are left out. Of each matrix only random combinations are reduced,
//! until they stop being independent. All that it finds lies in the ideal, but it need not be a Gröbner basis.

mod basis;
mod echelon;
mod lanes;
mod matrix;
mod monomial;
mod schedule;

use std::collections::{BTreeMap, BTreeSet};

use basis::{Basis, Block, Multiple};
use echelon::Echelon;
use irrproj_support::pages::huge_vec;
use irrproj_support::{Cancelled, Monitor};
pub(crate) use lanes::PRIME;
use lanes::{LANES, Lanes, reduce};
use matrix::Matrix;
use monomial::{Grading, MAX_DEGREE};
pub(crate) use monomial::{MAX_UNKNOWNS, Monomial};

/// A degree is left after so many unknowns in a row have given nothing.
const PATIENCE: usize = 2;

/// Terms with coefficients in 1..[`PRIME`], by descending monomials.
pub(crate) type Polynomial = Vec<(Monomial, u64)>;

/// Polynomials of degree at most 2 that generate the same ideal as some quadrics, modulo [`PRIME`]. If the search
/// shows that there is no solution, the only one is a constant.
pub(crate) fn consequences(
    unknowns: usize,
    quadrics: &[Polynomial],
    monitor: &Monitor,
) -> Result<Vec<Polynomial>, Cancelled> {
    assert!(unknowns <= MAX_UNKNOWNS);
    let mut grading = Grading::default();
    for pair in quadrics.iter().flat_map(|quadric| quadric.windows(2)) {
        grading.identify(pair[0].0, pair[1].0);
    }
    let mut search = Search {
        basis: Basis::new(unknowns),
        grading,
        fresh: BTreeSet::new(),
        retired: BTreeSet::new(),
        random: fastrand::Rng::with_seed(PRIME),
        monitor,
    };
    search.start(quadrics);
    while let Some(degree) = search.next_degree() {
        search.step(degree)?;
    }
    let highest = if search.basis.holds_one() { 0 } else { 2 };
    Ok(search.basis.blocks.iter().filter(|block| block.degree() <= highest).flat_map(polynomials).collect())
}

struct Search<'a> {
    basis: Basis,
    grading: Grading,
    /// The degree and number of each block that has not been multiplied yet.
    fresh: BTreeSet<(usize, usize)>,
    /// The rules that later ones have replaced, and whose remainders are taken.
    retired: BTreeSet<Multiple>,
    random: fastrand::Rng,
    monitor: &'a Monitor,
}

impl Search<'_> {
    fn start(&mut self, quadrics: &[Polynomial]) {
        for (grade, mut echelon) in self.echelons(2) {
            let has_grade = |quadric: &&Polynomial| {
                quadric.first().is_some_and(|term| self.grading.grade(term.0) == grade)
            };
            for batch in quadrics.iter().filter(has_grade).collect::<Vec<_>>().chunks(LANES) {
                let mut work = vec![Lanes::ZERO; echelon.width()];
                for (lane, quadric) in batch.iter().enumerate() {
                    for (monomial, coefficient) in *quadric {
                        work[echelon.columns[monomial] as usize].0[lane] = reduce(*coefficient as f64);
                    }
                }
                echelon.insert(&mut work);
            }
            self.add(echelon);
        }
    }

    /// For each grade, an empty echelon form on the standard monomials up to a degree.
    fn echelons(&mut self, degree: usize) -> BTreeMap<u32, Echelon> {
        let mut by_grade: BTreeMap<u32, Vec<Monomial>> = BTreeMap::new();
        for monomial in self.basis.survey(degree) {
            by_grade.entry(self.grading.grade(monomial)).or_default().push(monomial);
        }
        by_grade.into_iter().map(|(grade, monomials)| (grade, Echelon::new(monomials))).collect()
    }

    fn add(&mut self, echelon: Echelon) {
        for block in echelon.into_blocks() {
            self.fresh.insert((block.degree(), self.basis.blocks.len()));
            self.basis.add(block);
        }
    }

    /// The degree above the lowest fresh rule that no other has replaced. `None` at the end of the search.
    fn next_degree(&mut self) -> Option<usize> {
        while !self.basis.holds_one() {
            let (degree, number) = self.fresh.pop_first().filter(|&(degree, _)| degree < MAX_DEGREE)?;
            self.basis.survey(degree - 1);
            if self.basis.blocks[number].leads.iter().any(|&lead| self.basis.is_minimal(lead)) {
                self.fresh.retain(|&(other, _)| other > degree);
                return Some(degree + 1);
            }
        }
        None
    }

    fn step(&mut self, degree: usize) -> Result<(), Cancelled> {
        let mut echelons = self.echelons(degree);
        let (replaced, minimal) = self.rules_for(degree);
        for (&grade, echelon) in &mut echelons {
            let inputs = self.pairs(&replaced, Monomial::ONE, grade);
            self.exhaust(&inputs, echelon)?;
            let mut idle = 0;
            for y in (0..self.basis.unknowns).rev() {
                let inputs = self.pairs(&minimal, Monomial::unknown(y), grade);
                if inputs.is_empty() {
                    continue;
                }
                idle = if self.exhaust(&inputs, echelon)? > 0 { 0 } else { idle + 1 };
                if idle == PATIENCE || echelon.least_degree().is_some_and(|least| least + 1 < degree) {
                    break;
                }
            }
        }
        echelons.into_values().for_each(|echelon| self.add(echelon));
        Ok(())
    }

    /// The rules up to a degree that are newly replaced, and those just below it that are not replaced.
    fn rules_for(&mut self, degree: usize) -> (Vec<Multiple>, Vec<Multiple>) {
        let mut replaced = Vec::new();
        let mut minimal = Vec::new();
        for (number, block) in
            self.basis.blocks.iter().enumerate().filter(|(_, block)| block.degree() <= degree)
        {
            for (row, &lead) in (0..).zip(&block.leads) {
                let rule = Multiple { factor: Monomial::ONE, block: number, row };
                match self.basis.is_minimal(lead) {
                    true if block.degree() + 1 == degree => minimal.push(rule),
                    false if self.retired.insert(rule) => replaced.push(rule),
                    _ => {}
                }
            }
        }
        (replaced, minimal)
    }

    /// The multiples of one grade whose leading monomial has another reducer. Each is half of a critical pair.
    fn pairs(&self, rules: &[Multiple], factor: Monomial, grade: u32) -> Vec<Multiple> {
        let is_wanted = |&multiple: &Multiple| {
            let lead = self.basis.lead(multiple);
            self.grading.grade(lead) == grade && self.basis.reducer(lead) != multiple
        };
        rules.iter().map(|&rule| Multiple { factor, ..rule }).filter(is_wanted).collect()
    }

    /// Adds the remainders of `inputs` to `echelon`, and returns by how much its rank grows.
    fn exhaust(&mut self, inputs: &[Multiple], echelon: &mut Echelon) -> Result<usize, Cancelled> {
        if inputs.is_empty() {
            return Ok(0);
        }
        let matrix = Matrix::new(&self.basis, &echelon.columns, inputs);
        let mut work = huge_vec(matrix.width);
        let mut gained = 0;
        work.resize(matrix.width, Lanes::ZERO);
        loop {
            self.monitor.check()?;
            matrix.reduce_combinations(&mut work, &mut self.random);
            let remainders = &mut work[..echelon.width()];
            let rank = echelon.insert(remainders);
            gained += rank;
            if rank < LANES || gained == inputs.len() {
                return Ok(gained);
            }
            remainders.fill(Lanes::ZERO);
        }
    }
}

fn polynomials(block: &Block) -> impl Iterator<Item = Polynomial> {
    block.leads.iter().enumerate().map(|(row, &lead)| {
        let entries = block.table.iter().skip(row).step_by(block.leads.len());
        let negated = entries.map(|&entry| (-entry as i64).rem_euclid(PRIME as i64) as u64);
        let tail = block.support.iter().copied().zip(negated).filter(|&(_, coefficient)| coefficient != 0);
        std::iter::once((lead, 1)).chain(tail).collect()
    })
}
