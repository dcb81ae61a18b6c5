//! The counting conditions that the orbitals and the table of any permutation group meet.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::{Artifact, Orbital, Point, Term};

pub(crate) fn validate(degree: u32, orbitals: &[Orbital], table: &[Vec<Term>]) -> Result<(), String> {
    let rank = orbitals.len();
    if !(1..=Artifact::MAX_DEGREE).contains(&degree) {
        return Err(format!("degree {degree} is outside 1..{}", Artifact::MAX_DEGREE));
    }
    if !(1..=Artifact::MAX_RANK).contains(&rank) {
        return Err(format!("rank {rank} is outside 1..{}", Artifact::MAX_RANK));
    }
    if table.len() != rank {
        return Err(format!("the table has {} rows for {rank} orbitals", table.len()));
    }
    for (r, orbital) in orbitals.iter().enumerate() {
        check_orbital(r, degree, orbitals)
            .map_err(|cause| format!("orbital {} at point {}: {cause}", r + 1, orbital.pair[0]))?;
    }
    let ends: Vec<[Point; 2]> =
        orbitals.iter().map(|o| [o.pair[0], orbitals[o.transpose.index()].pair[0]]).collect();
    check_orbits(degree, orbitals, &ends)?;
    let check = |(r, row): (usize, &Vec<Term>)| {
        let cause = check_row(r, row, orbitals, &ends).err()?;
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
fn check_orbits(degree: u32, orbitals: &[Orbital], ends: &[[Point; 2]]) -> Result<(), String> {
    let mut reach: BTreeMap<[Point; 2], u64> = BTreeMap::new();
    for (orbital, &end) in orbitals.iter().zip(ends) {
        *reach.entry(end).or_default() += u64::from(orbital.length);
    }
    let mut orbit_size: BTreeMap<Point, u64> = BTreeMap::new();
    for base in orbitals.iter().filter(|o| o.pair[0] == o.pair[1]).map(|o| o.pair[0]) {
        if orbit_size.insert(base, reach[&[base, base]]).is_some() {
            return Err(format!("point {base} has two diagonal orbitals"));
        }
    }
    let total: u64 = orbit_size.values().sum();
    if total != u64::from(degree) {
        return Err(format!("the orbit sizes add up to {total}, not to the degree {degree}"));
    }
    let covered = reach.iter().all(|([_, target], count)| orbit_size.get(target) == Some(count));
    if !covered || reach.len() != orbit_size.len().pow(2) {
        return Err("the suborbits of some point do not cover every orbit".into());
    }
    let size = |o: &Orbital| u64::from(o.length) * orbit_size[&o.pair[0]];
    match orbitals.iter().position(|o| size(o) != size(&orbitals[o.transpose.index()])) {
        Some(r) => Err(format!("orbital {} and its transpose differ in size", r + 1)),
        None => Ok(()),
    }
}

/// A row counts the points z by the orbitals of (i, z) and (z, j), so its margins are suborbit lengths.
fn check_row(r: usize, row: &[Term], orbitals: &[Orbital], ends: &[[Point; 2]]) -> Result<(), String> {
    if !row.is_sorted_by(|a, b| (a.left, a.right) < (b.left, b.right)) {
        return Err("its terms are out of order".into());
    }
    let mut margins = vec![[0_u64; 2]; orbitals.len()];
    for &Term { left, right, count } in row {
        let composes = matches!((ends.get(left.index()), ends.get(right.index())),
            (Some(p), Some(q)) if p[1] == q[0] && [p[0], q[1]] == ends[r]);
        if !composes || count == 0 {
            return Err(format!("it cannot hold {count} times the product of orbitals {left} and {right}"));
        }
        margins[left.index()][0] += u64::from(count);
        margins[right.index()][1] += u64::from(count);
    }
    for (s, orbital) in orbitals.iter().enumerate() {
        let lengths = [orbital.length, orbitals[orbital.transpose.index()].length];
        for side in 0..2 {
            let expected = if ends[s][side] == ends[r][side] { lengths[side].into() } else { 0 };
            if margins[s][side] != expected {
                return Err(format!(
                    "its counts for orbital {} add up to {}, not {expected}",
                    s + 1,
                    margins[s][side]
                ));
            }
        }
    }
    Ok(())
}
