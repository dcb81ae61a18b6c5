//! The field of a solution, from the automorphisms that fix it.

use std::collections::BTreeSet;

use irrproj_math::abelian_field::AbelianField;
use irrproj_math::primes::lcm;

use super::galois::Action;

/// The Galois conjugates of one point.
pub(super) struct Orbit {
    /// The conductor of its field, and the units that fix the point.
    pub(super) field: (u64, Vec<u64>),
    /// Where each unit sends the point.
    images: Vec<Option<u16>>,
}

impl Orbit {
    /// `None` if the actions do not show it. It takes time linear in the conductor.
    pub(super) fn of_point(start: usize, actions: &[Action]) -> Option<Self> {
        let conductor = conductor_of(start, actions)?;
        if !(3..=AbelianField::MAX_CONDUCTOR).contains(&conductor) {
            return None;
        }
        let images = images_by_unit(start, actions, conductor)?;
        let fixing = (0..conductor).filter(|&unit| images[unit as usize] == Some(start as u16)).collect();
        Some(Self { field: (conductor, fixing), images })
    }

    pub(super) fn points(&self) -> BTreeSet<usize> {
        self.images.iter().flatten().map(|&point| point.into()).collect()
    }

    /// The point's image under each automorphism of its field.
    pub(super) fn conjugates(&self, field: &AbelianField) -> Option<Vec<usize>> {
        field.automorphisms().iter().map(|&unit| self.images[unit as usize].map(usize::from)).collect()
    }
}

/// That of a point's field, if the actions show it.
pub(super) fn conductor_of(point: usize, actions: &[Action]) -> Option<u64> {
    let local = |action: &Action| Some(action.generator.modulus_for_order(cycle_length(point, action)?));
    actions.iter().try_fold(1, |conductor, action| Some(lcm(conductor, local(action)?)))
}

fn cycle_length(start: usize, action: &Action) -> Option<u64> {
    let mut point = start;
    for length in 1..=action.images.len() as u64 {
        point = action.images[point]?;
        if point == start {
            return Some(length);
        }
    }
    None
}

/// Where each unit modulo the conductor sends the point. `None` if two products that give one unit disagree.
fn images_by_unit(start: usize, actions: &[Action], conductor: u64) -> Option<Vec<Option<u16>>> {
    let mut images: Vec<Option<u16>> = vec![None; conductor as usize];
    let mut pending = vec![(1, start)];
    while let Some((unit, point)) = pending.pop() {
        if let Some(known) = images[unit as usize] {
            if usize::from(known) != point {
                return None;
            }
            continue;
        }
        images[unit as usize] = Some(point as u16);
        for action in actions {
            let generator = action.generator.unit % conductor;
            pending.push((generator * unit % conductor, action.images[point]?));
        }
    }
    Some(images)
}
