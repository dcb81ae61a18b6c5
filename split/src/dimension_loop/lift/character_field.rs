//! The field of a solution, from the automorphisms that fix it.

use std::collections::BTreeMap;

use super::galois::Action;
use crate::math::abelian_field::AbelianField;
use crate::math::primes::lcm;

/// The fields that have been built, by conductor and fixing units.
#[derive(Default)]
pub(super) struct Fields(BTreeMap<(u64, Vec<u64>), AbelianField>);

impl Fields {
    /// The field of a point, and the point's image under each of its automorphisms. `None` if the actions do not
    /// show them. It takes time linear in the conductor.
    pub(super) fn of_point(
        &mut self,
        start: usize,
        actions: &[Action],
    ) -> Option<(AbelianField, Vec<usize>)> {
        let mut conductor = 1;
        for action in actions {
            conductor = lcm(conductor, action.generator.modulus_for_order(cycle_length(start, action)?));
        }
        if !(3..=AbelianField::MAX_CONDUCTOR).contains(&conductor) {
            return None;
        }
        let images = images_by_unit(start, actions, conductor)?;
        let image = |unit: u64| images[unit as usize].map(usize::from);
        let fixing: Vec<u64> = (0..conductor).filter(|&unit| image(unit) == Some(start)).collect();
        let build = |(conductor, fixing): &(u64, Vec<u64>)| AbelianField::fixed_by(*conductor, fixing);
        let field = self.0.entry((conductor, fixing)).or_insert_with_key(build).clone();
        let conjugates = field.automorphisms().iter().map(|&unit| image(unit)).collect::<Option<_>>()?;
        Some((field, conjugates))
    }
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
