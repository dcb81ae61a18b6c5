//! The choice of a cover: a few orbits that map onto all the types.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use irrproj_support::Monitor;

use super::transitive::{Rooted, Transitive};
use super::types::Type;
use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::limits::rank_refusal;
use crate::orbitals::Orbitals;

/// An action of the same generators, with its orbitals. The points of each orbit are consecutive.
pub(super) struct Cover<'a> {
    pub(super) orbits: Vec<Cow<'a, Rooted>>,
    pub(super) generators: Generators,
    pub(super) orbitals: Orbitals,
}

impl<'a> Cover<'a> {
    /// One orbit of each type that no other covers; or the regular action, if that has a lower rank.
    pub(super) fn choose(types: &'a [Type], whole: &Generators, max_rank: usize) -> Result<Self> {
        let monitor = &whole.workspace.monitor;
        let maximal = maximal_types(types, max_rank, monitor)?;
        let regular = if maximal.len() > 1 { regular_action(types, max_rank, monitor)? } else { None };
        let room = regular.as_ref().map_or(max_rank, Rooted::size);
        let of_maximal = match maximal.len().pow(2) {
            least if least > room => Err(rank_refusal(&format!("at least {least}"), max_rank)),
            _ => Self::new(maximal.into_iter().map(Cow::Borrowed).collect(), whole, room),
        };
        match (of_maximal, regular) {
            (Err(Error::Limit(_)), Some(regular)) => Self::new(vec![Cow::Owned(regular)], whole, max_rank),
            (Err(Error::Limit(cause)), None) => {
                Err(Error::Limit(format!("even with each type of orbit taken once at most, {cause}")))
            }
            (outcome, _) => outcome,
        }
    }

    fn new(orbits: Vec<Cow<'a, Rooted>>, whole: &Generators, max_rank: usize) -> Result<Self> {
        let workspace = whole.workspace.clone();
        let mut permutations = Vec::new();
        for letter in 0..whole.permutations.len() {
            let mut images = workspace.array(orbits.iter().map(|orbit| orbit.size()).sum())?;
            let mut start = 0;
            for Transitive { letters, images: of_orbit } in orbits.iter().map(|orbit| &orbit.action) {
                for (image, of_point) in images[start..].iter_mut().zip(of_orbit.chunks(*letters)) {
                    *image = start as u32 + of_point[letter];
                }
                start += of_orbit.len() / letters;
            }
            permutations.push(Arc::new(images));
        }
        let generators = Generators { permutations, phases: None, workspace };
        Ok(Self { orbitals: Orbitals::find(&generators, max_rank)?, orbits, generators })
    }
}

/// In the order of the types. The list is cut short once it is too long for `max_rank`.
fn maximal_types<'a>(types: &'a [Type], max_rank: usize, monitor: &Monitor) -> Result<Vec<&'a Rooted>> {
    let mut by_size: Vec<&Type> = types.iter().collect();
    by_size.sort_by_key(|orbit_type| Reverse(orbit_type.rooted.size()));
    let mut maximal = Vec::<&Type>::new();
    let mut map = Vec::new();
    for orbit_type in by_size {
        monitor.check()?;
        let covers = |other: &&Type| other.rooted.maps_onto(&orbit_type.rooted.action, &mut map);
        if !maximal.iter().any(covers) {
            maximal.push(orbit_type);
        }
        if maximal.len().pow(2) > max_rank {
            break;
        }
    }
    maximal.sort_by_key(|orbit_type| orbit_type.points[0]);
    Ok(maximal.into_iter().map(|orbit_type| &orbit_type.rooted).collect())
}

/// `None` if the group's order exceeds `limit`.
///
/// An orbit is regular once the stabiliser of its root is normal and fixes a point of every type. Until then,
/// a point that it moves is paired with the root, which at least doubles the orbit.
fn regular_action(types: &[Type], limit: usize, monitor: &Monitor) -> Result<Option<Rooted>> {
    if types.iter().any(|orbit_type| orbit_type.rooted.size() > limit) {
        return Ok(None);
    }
    let mut orbit = types[0].rooted.clone();
    let mut map = Vec::new();
    loop {
        monitor.check()?;
        let neighbours = orbit.action.images_of(0).iter().map(|&point| (&orbit.action, point));
        let mut points = neighbours.chain(types.iter().map(|orbit_type| (&orbit_type.rooted.action, 0)));
        let Some((action, point)) =
            points.find(|&(action, point)| orbit.extend(action, point, &mut map).is_err())
        else {
            return Ok(Some(orbit));
        };
        let Some(larger) = orbit_of_pair([&orbit.action, action], [0, point], limit) else { return Ok(None) };
        orbit = Rooted::new(larger);
    }
}

/// `None` if it has more than `limit` points.
fn orbit_of_pair([left, right]: [&Transitive; 2], start: [u32; 2], limit: usize) -> Option<Transitive> {
    let mut pairs = vec![start];
    let mut numbers = HashMap::from([(start, 0)]);
    let mut orbit = Transitive { letters: left.letters, images: Vec::new() };
    while let Some(&[x, y]) = pairs.get(orbit.size()) {
        for (&x, &y) in left.images_of(x).iter().zip(right.images_of(y)) {
            let number = numbers.entry([x, y]).or_insert_with(|| {
                pairs.push([x, y]);
                pairs.len() as u32 - 1
            });
            orbit.images.push(*number);
        }
        if pairs.len() > limit {
            return None;
        }
    }
    Some(orbit)
}
