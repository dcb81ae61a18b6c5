//! Where each point lies: in which orbit, and at which place of that orbit's type.

use std::borrow::Cow;

use crate::colouring::Colouring;
use crate::orbit_type::{OrbitType, bijections};
use crate::orbital::Orbital;

/// The generators move the places of all orbits of one type alike.
pub struct Placement<'a> {
    /// For each point its orbit. The orbits are in the order of their least points.
    pub orbits: Cow<'a, [u32]>,
    /// For each point its place. In the first orbit of a type, the places ascend with the points.
    pub places: Cow<'a, [u32]>,
    /// In a monomial representation, for each point the phase by which a vector's entry there differs from that
    /// at its place in the type.
    pub phases: Option<&'a [u32]>,
    /// For each orbit its type.
    pub types: Cow<'a, [u32]>,
    /// For each type in turn and each of its places, a point of the cover that maps to it.
    pub lifts: Cow<'a, [u32]>,
}

impl Placement<'_> {
    /// That of an action which is its own cover. It takes one pass over the points for each generator.
    pub(crate) fn of_whole(orbitals: &[Orbital], colouring: &Colouring<'_>, generators: &[&[u32]]) -> Self {
        let bijections: Vec<_> = bijections(orbitals).into_iter().collect();
        let orbit_of_base = |base| bijections.partition_point(|(other, _)| *other < base);
        let target = |orbital: &Orbital| orbit_of_base(orbitals[orbital.transpose.index()].pair[0]) as u32;
        let targets: Vec<u32> = orbitals.iter().map(target).collect();
        let orbits: Vec<u32> = colouring.rows[0].iter().map(|&colour| targets[usize::from(colour)]).collect();
        let mut members = vec![Vec::new(); bijections.len()];
        (0..).zip(&orbits).for_each(|(point, &orbit)| members[orbit as usize].push(point));

        let mut places = vec![u32::MAX; orbits.len()];
        let mut types = Vec::new();
        let mut lifts = Vec::new();
        let mut type_count = 0;
        for (orbit, (base, bijection)) in bijections.iter().enumerate() {
            let [first_base, anchor] = bijection.pair;
            if first_base == *base {
                (0..).zip(&members[orbit]).for_each(|(place, &point)| places[point as usize] = place);
                lifts.extend(&members[orbit]);
                types.push(type_count);
                type_count += 1;
            } else {
                copy_places([first_base.0, anchor.0], generators, &mut places);
                types.push(types[orbit_of_base(first_base)]);
            }
        }
        Self {
            orbits: orbits.into(),
            places: places.into(),
            phases: None,
            types: types.into(),
            lifts: lifts.into(),
        }
    }

    /// The lifts of each type.
    pub fn lifts_by_type(&self, types: &[OrbitType]) -> Vec<&[u32]> {
        let mut rest = &self.lifts[..];
        types.iter().filter_map(|orbit_type| rest.split_off(..orbit_type.size as usize)).collect()
    }

    /// Where each orbit starts if the orbits are laid end to end, and last the degree.
    pub fn starts(&self, types: &[OrbitType]) -> Vec<u32> {
        let mut starts = vec![0];
        for &number in self.types.iter() {
            starts.push(starts[starts.len() - 1] + types[number as usize].size);
        }
        starts
    }

    /// Whether it fits these types and their cover, so that every index can be followed.
    pub(crate) fn check(&self, types: &[OrbitType], cover: &Colouring<'_>) -> Result<(), &'static str> {
        let mut counts = vec![0; types.len()];
        for &number in self.types.iter() {
            *counts.get_mut(number as usize).ok_or("an orbit has no type")? += 1;
        }
        let sizes: usize = types.iter().map(|orbit_type| orbit_type.size as usize).sum();
        if !types.iter().map(|orbit_type| orbit_type.count).eq(counts) || self.lifts.len() != sizes {
            return Err("the orbits disagree with the artifact's types");
        }
        self.check_places(&self.starts(types))?;
        for (orbit_type, lifts) in types.iter().zip(self.lifts_by_type(types)) {
            if lifts.iter().any(|&lift| lift as usize >= cover.degree()) {
                return Err("a place is lifted to no point of the cover");
            }
            let row = cover.rows[cover.path(lifts[0]).0];
            let is_fused =
                |colour: u16| orbit_type.fusion.binary_search_by_key(&colour, |f| f.orbital.0).is_ok();
            if !lifts.iter().all(|&lift| is_fused(row[lift as usize])) {
                return Err("a place is lifted to the wrong orbit of the cover");
            }
        }
        Ok(())
    }

    fn check_places(&self, starts: &[u32]) -> Result<(), &'static str> {
        let mut taken = vec![0_u64; self.places.len().div_ceil(64)];
        for (&orbit, &place) in self.orbits.iter().zip(self.places.iter()) {
            let slot = match starts.get(orbit as usize..orbit as usize + 2) {
                Some(&[start, end]) if place < end - start => (start + place) as usize,
                _ => return Err("a point has no place in an orbit"),
            };
            if taken[slot / 64] >> (slot % 64) & 1 == 1 {
                return Err("two points have one place");
            }
            taken[slot / 64] |= 1 << (slot % 64);
        }
        Ok(())
    }
}

/// Gives the orbit of the second point the places of that of the first.
fn copy_places(start: [u32; 2], generators: &[&[u32]], places: &mut [u32]) {
    let mut pending = vec![start];
    while let Some([placed, point]) = pending.pop() {
        if places[point as usize] == u32::MAX {
            places[point as usize] = places[placed as usize];
            pending.extend(generators.iter().map(|images| [images[placed as usize], images[point as usize]]));
        }
    }
}
