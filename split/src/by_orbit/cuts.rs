//! The components of the cover, cut down to each type of orbit.
//!
//! The functions on a type are those on an orbit of the cover that are constant on the fibres. So a central
//! idempotent of the cover acts on them, and its entry at (i, j) is the sum over the fibre of j.

use std::ops::Range;

use irrproj_format::OrbitType;
use irrproj_math::rational_vector::RationalVector;
use irrproj_support::parallel;
use rug::Integer;

use crate::centralizer::CentralizerRing;
use crate::decomposition::sort;
use crate::dimension_loop::first_conjugate;
use crate::error::{Error, Result};
use crate::family::{Element, Family};

/// The families of the whole action, in the order that they have in the whole ring.
pub(super) struct Cuts {
    /// The coefficients of `central` are those on each type in turn.
    families: Vec<Family>,
    /// Where those of each type lie.
    ranges: Vec<Range<usize>>,
}

impl Cuts {
    /// From all families of the cover. Those that occur in no type are left out.
    pub(super) fn new(
        cover: &CentralizerRing<'_>,
        types: &[OrbitType],
        families: Vec<Family>,
    ) -> Result<Self> {
        let (mut ranges, mut sizes, mut traces) = (Vec::new(), Vec::new(), Vec::new());
        for own in types {
            ranges.push(sizes.len()..sizes.len() + own.orbitals.len());
            for orbital in &own.orbitals {
                let size = u64::from(own.count) * u64::from(own.size) * u64::from(orbital.length);
                sizes.push(size);
                traces.push(if orbital.pair[0] == orbital.pair[1] { size } else { 0 });
            }
        }
        let on_all_types = |family: Family| -> Result<Family> {
            cover.monitor.check()?;
            let on_types = |part: &RationalVector| {
                let pieces: Vec<RationalVector> = types.iter().map(|own| cut(cover, part, own)).collect();
                RationalVector::concat(pieces.iter())
            };
            let central = Element { parts: family.central.parts.iter().map(on_types).collect() };
            let trace = family.field.as_rational(&central.weigh(&traces)).cloned();
            let copies = trace.map(|trace| trace / family.dimension).filter(|copies| copies.is_integer());
            let multiplicity = copies.and_then(|copies| copies.numer().to_usize()).ok_or(MISFIT)?;
            let central = first_conjugate(&family.field, central);
            Ok(Family { multiplicity, central, copies: Vec::new(), ..family })
        };
        let mut families: Vec<Family> = parallel::try_map(families, on_all_types)?;
        families.retain(|family| family.multiplicity > 0);
        sort(&sizes, &mut families);
        Ok(Self { families, ranges })
    }

    /// The rank of the whole action.
    pub(super) fn rank(&self) -> u128 {
        let share = |family: &Family| family.field.degree() as u128 * (family.multiplicity as u128).pow(2);
        self.families.iter().map(share).sum()
    }

    /// The families that occur in one type, in its ring, each after its position among all.
    pub(super) fn of_type(&self, number: usize, ring: &CentralizerRing<'_>) -> Result<Vec<(usize, Family)>> {
        let orbitals: Vec<usize> = self.ranges[number].clone().collect();
        let mut families = Vec::new();
        for (position, whole) in self.families.iter().enumerate() {
            let parts: Vec<RationalVector> =
                whole.central.parts.iter().map(|part| part.select(&orbitals)).collect();
            if !parts.iter().all(RationalVector::is_zero) {
                let family = Family::new(ring, whole.dimension, whole.field.clone(), Element { parts });
                families.push((position, family.ok_or(MISFIT)?));
            }
        }
        Ok(families)
    }
}

pub(super) const MISFIT: Error = Error::NoCentralizerRing("its orbit types do not fit their cover");

/// Coefficient s is Σ x_r·length_r/length_s over the orbitals r that map onto s.
fn cut(cover: &CentralizerRing<'_>, x: &RationalVector, own: &OrbitType) -> RationalVector {
    let mut sums = vec![Integer::new(); own.orbitals.len()];
    for fused in &own.fusion {
        let (r, s) = (fused.orbital.index(), fused.image.index());
        sums[s] += &x.numerators()[r] * cover.artifact.orbitals()[r].length;
    }
    let common = own.orbitals.iter().fold(Integer::from(1), |lcm, orbital| lcm.lcm_u(orbital.length));
    for (sum, orbital) in sums.iter_mut().zip(&own.orbitals).filter(|(sum, _)| **sum != 0) {
        *sum *= &common;
        sum.div_exact_u_mut(orbital.length);
    }
    RationalVector::new(sums, common * x.denominator())
}
