//! The families of each type without phases: those of the cover, cut down.
//!
//! A central idempotent of the cover acts on the functions on a type. Its entry at (i, j) is the sum over the fibre
//! of j. So one dimension loop serves all types, and a label names one character in all of them.

use std::ops::Range;

use irrproj_format::OrbitType;
use irrproj_math::rational_vector::RationalVector;
use irrproj_support::parallel;
use rug::Integer;

use super::draft::{Class, Draft, Member};
use super::rings::{MISFIT, Rings};
use super::solve::{prove, sort};
use crate::centralizer::CentralizerRing;
use crate::component::Occurrence;
use crate::dimension_loop::first_conjugate;
use crate::error::Result;
use crate::family::{Element, Family};

/// `of_cover` holds the proved families of the cover, in their order.
pub(super) fn draft(rings: &Rings<'_>, of_cover: &[Family]) -> Result<Draft> {
    let is_whole = rings.types.len() == 1 && rings.is_cover(0);
    let joined = Joined::new(&rings.types);
    let of_action = if is_whole { of_cover.to_vec() } else { joined.families(rings, of_cover)? };
    let of_type = |number: usize, range: &Range<usize>| match is_whole {
        true => Ok(of_cover.iter().cloned().map(Some).collect()),
        false => families_of_type(rings.of_type(number), range, &of_action),
    };
    let in_types: Vec<Vec<Option<Family>>> =
        parallel::try_map(joined.ranges.iter().enumerate(), |(number, range)| of_type(number, range))?;

    let mut families = vec![Vec::new(); in_types.len()];
    let mut places = vec![Vec::new(); of_action.len()];
    for (orbit_type, cuts) in in_types.into_iter().enumerate() {
        for (cut, places) in cuts.into_iter().zip(&mut places) {
            let Some(cut) = cut else { continue };
            places.push(Occurrence { orbit_type, family: families[orbit_type].len(), unit: 1 });
            families[orbit_type].push(cut);
        }
    }
    rings.map_types(&families, |number, families| match rings.is_cover(number) {
        true => Ok(()),
        false => prove(rings.of_type(number), families),
    })?;
    let classes = of_action.iter().zip(places).enumerate();
    Ok(Draft::new(families, classes.map(|(order, (family, places))| class(family, order, &places)).collect()))
}

/// All types have the same conjugate as the first of their family.
fn class(family: &Family, precedence: usize, places: &[Occurrence]) -> Class {
    let member = |&unit: &u64| Member {
        unit,
        occurrences: places.iter().map(|&at| Occurrence { unit, ..at }).collect(),
        constituents: Vec::new(),
    };
    Class::new(family, precedence, family.field.automorphisms().iter().map(member).collect())
}

/// The orbitals of all types, laid end to end. Each stands for itself in every orbit of its type.
struct Joined {
    ranges: Vec<Range<usize>>,
    sizes: Vec<u64>,
    traces: Vec<u64>,
}

impl Joined {
    fn new(types: &[OrbitType]) -> Self {
        let mut joined = Self { ranges: Vec::new(), sizes: Vec::new(), traces: Vec::new() };
        for OrbitType { count, size, orbitals, .. } in types {
            joined.ranges.push(joined.sizes.len()..joined.sizes.len() + orbitals.len());
            for orbital in orbitals {
                let pairs = u64::from(*count) * u64::from(*size) * u64::from(orbital.length);
                joined.sizes.push(pairs);
                joined.traces.push(if orbital.pair[0] == orbital.pair[1] { pairs } else { 0 });
            }
        }
        joined
    }

    /// The families that occur, on these orbitals, in the order that they have in the whole ring.
    fn families(&self, rings: &Rings<'_>, of_cover: &[Family]) -> Result<Vec<Family>> {
        let on_all_types = |family: &Family| -> Result<Family> {
            rings.cover.monitor.check()?;
            let central = family.central.map(|part| {
                let cuts: Vec<RationalVector> =
                    (0..rings.types.len()).map(|number| cut(rings, part, number)).collect();
                RationalVector::concat(cuts.iter())
            });
            let trace = family.field.as_rational(&central.weigh(&self.traces)).cloned();
            let copies = trace.map(|trace| trace / family.dimension).filter(|copies| copies.is_integer());
            let multiplicity = copies.and_then(|copies| copies.numer().to_usize()).ok_or(MISFIT)?;
            Ok(Family { multiplicity, ..family.with_central(first_conjugate(&family.field, central)) })
        };
        let mut families: Vec<Family> = parallel::try_map(of_cover, on_all_types)?;
        families.retain(|family| family.multiplicity > 0);
        sort(&self.sizes, &mut families);
        Ok(families)
    }
}

/// For each joined family, its part in the ring of the type that has this range of orbitals, unless that is 0.
fn families_of_type(
    ring: &CentralizerRing<'_>,
    range: &Range<usize>,
    joined: &[Family],
) -> Result<Vec<Option<Family>>> {
    let orbitals: Vec<usize> = range.clone().collect();
    let in_type = |family: &Family| {
        let central: Element = family.central.map(|part| part.select(&orbitals));
        if central.parts.iter().all(RationalVector::is_zero) {
            return Ok(None);
        }
        Family::new(ring, family.dimension, family.field.clone(), central).map(Some).ok_or(MISFIT)
    };
    joined.iter().map(in_type).collect()
}

/// Coefficient s is Σ x_r·length_r/length_s over the orbitals r that map onto s.
fn cut(rings: &Rings<'_>, x: &RationalVector, number: usize) -> RationalVector {
    if rings.is_cover(number) {
        return x.clone();
    }
    let OrbitType { orbitals, fusion, .. } = &rings.types[number];
    let mut sums = vec![Integer::new(); orbitals.len()];
    for fused in fusion {
        let r = fused.orbital.index();
        sums[fused.image.index()] += &x.numerators()[r] * rings.cover.artifact.orbitals()[r].length;
    }
    let common = orbitals.iter().fold(Integer::from(1), |lcm, orbital| lcm.lcm_u(orbital.length));
    for (sum, orbital) in sums.iter_mut().zip(orbitals).filter(|(sum, _)| **sum != 0) {
        *sum *= &common;
        sum.div_exact_u_mut(orbital.length);
    }
    RationalVector::new(sums, common * x.denominator())
}
