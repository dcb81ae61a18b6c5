//! Projectors in double precision: rounded where they are exact, and separated numerically otherwise.

use irrproj_format::OrbitalId;
use irrproj_support::{Progress, Stage, parallel};

use crate::centralizer::{Floats, Scalar};
use crate::component::Occurrence;
use crate::error::Result;
use crate::family::Family;
use crate::forms::Over;
use crate::numeric::{Rounding, projector_residual, separate_copies, total};
use crate::result::Decomposition;
use crate::sparse::roots_of_unity;

/// The coefficients of each of a component's projectors.
type Projectors = Vec<Vec<Scalar>>;

/// All projectors in double precision.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation {
    /// For each component, the coefficients of each projector.
    pub projectors: Vec<Vec<Vec<Scalar>>>,
    /// The largest relative error, in the Frobenius norm, of adjoints, products and the sum: below 10⁻⁸.
    pub residual: f64,
}

impl Decomposition<'_> {
    /// The projectors as they are, rounded.
    pub fn rounded(&self) -> Result<Approximation> {
        Ok(self.in_all_orbits(self.approximations(self.isotypic)?, self.isotypic))
    }

    /// One projector for each copy. If the decomposition is isotypic they are separated numerically, which
    /// at high rank is much quicker than the exact search.
    pub fn approximate_copies(&self) -> Result<Approximation> {
        Ok(self.in_all_orbits(self.approximations(false)?, false))
    }

    /// For each type, the projectors of the components that occur in it: their sums, or one for each copy.
    pub(crate) fn approximations(&self, are_sums: bool) -> Result<Vec<Approximation>> {
        let count = self.families.iter().flatten().map(|family| family.field.degree()).sum();
        let progress = Progress::start(self.monitor(), Stage::Approximation, count)?;
        let of_type = |number: usize| {
            let of_family = |family: &Family| -> Result<Vec<Projectors>> {
                let rounding = Rounding::new(family);
                parallel::try_map(family.field.automorphisms(), |&unit| {
                    progress.advance(1)?;
                    let rounded = rounding.projectors(unit);
                    Ok(if are_sums { vec![total(rounded)] } else { self.separated(number, family, rounded) })
                })
            };
            let mut in_ring: Vec<Vec<Projectors>> = parallel::try_map(&self.families[number], of_family)?;
            let all: Vec<&Vec<Scalar>> = in_ring.iter().flatten().flatten().collect();
            let residual = projector_residual(Floats(self.rings.of_type(number)), &all)?;
            let from_ring = self.values_from_ring(number);
            let of_component = |at: Occurrence| {
                let conjugate = self.family(at).field.automorphism_index(at.unit).expect("it is a unit");
                std::mem::take(&mut in_ring[at.family][conjugate]).into_iter().map(&from_ring).collect()
            };
            let occurrences = self.components.iter().filter_map(|component| component.occurrence_in(number));
            Ok(Approximation { projectors: occurrences.map(of_component).collect(), residual })
        };
        parallel::try_map(0..self.families.len(), of_type)
    }

    /// The same projectors in every orbit, on the orbitals that the artifact lists.
    pub(crate) fn in_all_orbits(&self, mut of_types: Vec<Approximation>, are_sums: bool) -> Approximation {
        if self.rings.types[0].size == self.artifact().degree() && !self.has_phases() {
            return of_types.swap_remove(0);
        }
        let sheet = self.listed_sheet();
        let from_type = sheet.values_from_type();
        let mut taken = vec![0; of_types.len()];
        let mut projectors = Vec::new();
        for (position, component) in self.components.iter().enumerate() {
            let mut placed = Vec::new();
            for share in sheet.shares(position) {
                let in_type = &of_types[share.at.orbit_type].projectors[taken[share.at.orbit_type]];
                placed.extend(in_type.iter().map(|values| from_type(share, values)));
            }
            component.occurrences.iter().for_each(|at| taken[at.orbit_type] += 1);
            projectors.push(if are_sums { vec![total(placed)] } else { placed });
        }
        Approximation {
            projectors,
            residual: of_types.iter().map(|of_type| of_type.residual).fold(0.0, f64::max),
        }
    }

    /// Takes an element from a type's ring to its own orbitals.
    fn values_from_ring(&self, number: usize) -> impl Fn(Vec<Scalar>) -> Vec<Scalar> {
        let orbit_type = &self.rings.types[number];
        let roots = roots_of_unity(self.artifact().phase_order());
        move |in_ring| {
            if orbit_type.lift.is_none() {
                return in_ring;
            }
            let mut values = vec![Scalar::ZERO; orbit_type.orbitals.len()];
            for (s, value) in in_ring.into_iter().enumerate().rev() {
                let Some(source) = orbit_type.source(OrbitalId(s as u16)) else { continue };
                let scaled = value * f64::from(orbit_type.lift_order());
                values[source.orbital.index()] = scaled * roots[source.exponent as usize].conj();
            }
            values
        }
    }

    /// The exact projectors of a component in a type's ring, rounded.
    pub(crate) fn rounded_values(&self, at: Occurrence) -> Projectors {
        Rounding::new(self.family(at)).projectors(at.unit)
    }

    /// The same with one for each copy.
    pub(crate) fn copy_values(&self, at: Occurrence) -> Projectors {
        self.separated(at.orbit_type, self.family(at), self.rounded_values(at))
    }

    /// Rational copies, which doubles could not find, are always searched for.
    fn separated(&self, number: usize, family: &Family, rounded: Projectors) -> Projectors {
        if family.is_separated() {
            return rounded;
        }
        let is_real = family.indicator == 1 || self.over != Over::Complex;
        separate_copies(Floats(self.rings.of_type(number)), &rounded[0], family.multiplicity, is_real)
    }
}
