//! The counting conditions that the orbitals and the table of any permutation group meet.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::orbital::{MAX_DEGREE, MAX_RANK, Orbital, Point, Term};

/// The bases of the orbits from which and to which an orbital leads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ends {
    source: Point,
    target: Point,
}

pub(crate) fn validate(degree: u32, orbitals: &[Orbital], table: &[Vec<Term>]) -> Result<(), String> {
    let rank = orbitals.len();
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(format!("degree {degree} is outside 1..{MAX_DEGREE}"));
    }
    if !(1..=MAX_RANK).contains(&rank) {
        return Err(format!("rank {rank} is outside 1..{MAX_RANK}"));
    }
    if table.len() != rank {
        return Err(format!("the table has {} rows for {rank} orbitals", table.len()));
    }
    for (r, orbital) in orbitals.iter().enumerate() {
        check_orbital(r, degree, orbitals)
            .map_err(|cause| format!("orbital {} at point {}: {cause}", r + 1, orbital.pair[0]))?;
    }
    let ends_of = |o: &Orbital| Ends { source: o.pair[0], target: orbitals[o.transpose.index()].pair[0] };
    let ends: Vec<Ends> = orbitals.iter().map(ends_of).collect();
    check_orbits(degree, orbitals, &ends)?;
    let factors = Factors::new(orbitals, &ends);
    let check = |(r, row): (usize, &Vec<Term>)| {
        let cause = factors.check_row(r, row).err()?;
        Some(format!("table row {} is not that of a centralizer ring: {cause}", r + 1))
    };
    let fault = if rank < 256 {
        table.iter().enumerate().find_map(check)
    } else {
        table.par_iter().enumerate().find_map_first(check)
    };
    fault.map_or(Ok(()), Err)
}

fn check_orbital(r: usize, degree: u32, orbitals: &[Orbital]) -> Result<(), String> {
    let Orbital { pair, length, transpose } = orbitals[r];
    if pair.iter().any(|point| point.0 >= degree) || !(1..=degree).contains(&length) {
        return Err(format!("its pair or its length is outside 1..{degree}"));
    }
    if orbitals.get(transpose.index()).is_none_or(|other| other.transpose.index() != r) {
        return Err(format!("it is not the transpose of its transpose {transpose}"));
    }
    if pair[0] == pair[1] && (length != 1 || transpose.index() != r) {
        return Err("it is diagonal, so it must have length 1 and be its own transpose".into());
    }
    Ok(())
}

/// Each orbit has one diagonal orbital, and each orbital is as large as its transpose.
fn check_orbits(degree: u32, orbitals: &[Orbital], ends: &[Ends]) -> Result<(), String> {
    let mut reach: BTreeMap<Ends, u64> = BTreeMap::new();
    for (orbital, &end) in orbitals.iter().zip(ends) {
        *reach.entry(end).or_default() += u64::from(orbital.length);
    }
    let mut orbit_size: BTreeMap<Point, u64> = BTreeMap::new();
    for base in orbitals.iter().filter(|o| o.pair[0] == o.pair[1]).map(|o| o.pair[0]) {
        if orbit_size.insert(base, reach[&Ends { source: base, target: base }]).is_some() {
            return Err(format!("point {base} has two diagonal orbitals"));
        }
    }
    let total: u64 = orbit_size.values().sum();
    if total != u64::from(degree) {
        return Err(format!("the orbit sizes add up to {total}, not to the degree {degree}"));
    }
    let covered = reach.iter().all(|(ends, count)| orbit_size.get(&ends.target) == Some(count));
    if !covered || reach.len() != orbit_size.len().pow(2) {
        return Err("the suborbits of some point do not cover every orbit".into());
    }
    let size = |o: &Orbital| u64::from(o.length) * orbit_size[&o.pair[0]];
    match orbitals.iter().position(|o| size(o) != size(&orbitals[o.transpose.index()])) {
        Some(r) => Err(format!("orbital {} and its transpose differ in size", r + 1)),
        None => Ok(()),
    }
}

/// What the check of a row needs to know of each orbital, in arrays that vector instructions can scan.
struct Factors {
    sources: Vec<u32>,
    targets: Vec<u32>,
    lengths: Vec<u32>,
    transposed_lengths: Vec<u32>,
}

impl Factors {
    fn new(orbitals: &[Orbital], ends: &[Ends]) -> Self {
        Self {
            sources: ends.iter().map(|ends| ends.source.0).collect(),
            targets: ends.iter().map(|ends| ends.target.0).collect(),
            lengths: orbitals.iter().map(|orbital| orbital.length).collect(),
            transposed_lengths: orbitals
                .iter()
                .map(|orbital| orbitals[orbital.transpose.index()].length)
                .collect(),
        }
    }

    /// A row counts the points z by the orbitals of (i, z) and (z, j), so its margins are suborbit lengths.
    fn check_row(&self, r: usize, row: &[Term]) -> Result<(), String> {
        let key = |term: &Term| u32::from(term.left.0) << 16 | u32::from(term.right.0);
        if !row.is_sorted_by(|a, b| key(a) < key(b)) {
            return Err("its terms are out of order".into());
        }
        let rank = self.sources.len();
        let sources = &self.sources[..];
        let targets = &self.targets[..rank];
        let source = sources[r];
        let target = targets[r];
        let mut as_left = vec![0_u64; rank];
        let mut as_right = vec![0_u64; rank];
        for &Term { left, right, count } in row {
            let p = left.index();
            let q = right.index();
            let composes = p < rank
                && q < rank
                && sources[p] == source
                && targets[p] == sources[q]
                && targets[q] == target;
            if !composes || count == 0 {
                return Err(format!(
                    "it cannot hold {count} times the product of orbitals {left} and {right}"
                ));
            }
            as_left[p] += u64::from(count);
            as_right[q] += u64::from(count);
        }
        check_margins(&as_left, &self.lengths, sources, source)?;
        check_margins(&as_right, &self.transposed_lengths, targets, target)
    }
}

/// Each orbital that has the row's `end` must be found `lengths` times, and no other at all.
fn check_margins(found: &[u64], lengths: &[u32], ends: &[u32], end: u32) -> Result<(), String> {
    let expected =
        lengths.iter().zip(ends).map(|(&length, &its_end)| if its_end == end { length } else { 0 });
    let margins = found.iter().copied().zip(expected);
    if margins.clone().fold(0, |differences, (found, expected)| differences | found ^ u64::from(expected))
        == 0
    {
        return Ok(());
    }
    margins.enumerate().try_for_each(|(s, (found, expected))| check_margin(s, found, expected))
}

fn check_margin(s: usize, found: u64, expected: u32) -> Result<(), String> {
    if found != u64::from(expected) {
        return Err(format!("its counts for orbital {} add up to {found}, not {expected}", s + 1));
    }
    Ok(())
}
