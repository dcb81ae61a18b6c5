//! Exact projectors and irreducible matrices as values, and the model that is beneath the exact blocks.

use std::collections::{BTreeMap, BTreeSet};

use irrproj_format::{OrbitalStore, Point};
use irrproj_math::primes::lcm;
use irrproj_support::parallel;

use crate::check::numeral::{Checked, Numeral};
use crate::error::{Error, Result};
use crate::exact::{Conjugation, ExactMatrix, ExactNumber, NumberField, write};
use crate::family::Family;
use crate::model::root_field::{RootField, Vector};
use crate::model::{Irreducible, Model, projector_at_root};
use crate::result::{Decomposition, Placed, Sheet, embedded, require_store};

/// The generators' exact matrices on the first copy of one component.
///
/// The basis is made of d rows of that copy's projector, and the matrices act on row vectors: that of g·h,
/// which is g first, is the matrix of g times that of h.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactIrreducible {
    /// The component's position in [`Decomposition::components`].
    pub position: usize,
    /// The field of the component's first projector, which holds all these numbers.
    pub field: NumberField,
    /// The points of those rows. There are none if the rows lie in a cover.
    pub points: Vec<Point>,
    /// One for each of [`OrbitalStore::generators`].
    pub matrices: Vec<ExactMatrix>,
}

/// # Panics
/// Each of these panics at a position past the last component.
impl Decomposition<'_> {
    /// The field that the values of a component's character generate.
    pub fn character_field(&self, position: usize) -> NumberField {
        NumberField::new(self.field(position))
    }

    /// The coefficients of each projector of [`Self::projectors`], as values.
    pub fn exact_projectors(&self, position: usize) -> Result<Vec<Vec<ExactNumber>>> {
        self.listed_sheet().exact_projectors(position)
    }

    /// The exact irreducible matrices of some components, on the same terms as [`Self::exact_blocks`].
    ///
    /// In dimension d the numbers can have on the order of d digits, and the time then grows like d⁴.
    pub fn exact_irreducibles(
        &self,
        positions: impl IntoIterator<Item = usize>,
        store: &OrbitalStore,
    ) -> Result<Vec<ExactIrreducible>> {
        require_store(self.artifact(), store)?;
        let home = |position: usize| self.components[position].occurrences[0];
        let mut by_family: BTreeMap<[usize; 2], BTreeSet<usize>> = BTreeMap::new();
        for position in positions {
            by_family.entry([home(position).orbit_type, home(position).family]).or_default().insert(position);
        }
        let mut all = Vec::new();
        for positions in by_family.values() {
            let at = home(*positions.first().expect("it was inserted"));
            let family = self.rings.pull_back(at.orbit_type, self.separated_family(at)?);
            let Irreducible { mut points, matrices } =
                Irreducible::new(&family, &store.colouring(), &store.coloured_generators(), self.monitor())?;
            points.retain(|_| self.artifact().cover().is_none());
            let matrices = write_all(&family, &matrices)?;
            let base = NumberField::new(&family.field);
            let of_component = |&position: &usize| -> Result<_> {
                self.monitor().check()?;
                let conjugation =
                    Conjugation::at_root(&base, home(position).unit, &family, &family.copies[0], 0)?;
                let matrix =
                    |rows: &Vec<Vec<Numeral>>| rows.iter().map(|row| conjugation.numbers(row)).collect();
                Ok(ExactIrreducible {
                    position,
                    points: points.iter().copied().map(Point).collect(),
                    matrices: matrices.iter().map(matrix).collect::<Checked<_>>()?,
                    field: conjugation.field,
                })
            };
            all.extend(parallel::try_map(positions, of_component)?);
        }
        all.sort_by_key(|irreducible| irreducible.position);
        Ok(all)
    }

    /// The model of the first component of this one's run. Its field holds the roots of unity of the lifts, and those of
    /// `phase_order`, which is that of the [`Crossings`](crate::result::Crossings) in every call.
    pub(crate) fn model(&self, position: usize, phase_order: u64) -> Result<&Model> {
        let position = self.run_of(position).start;
        if let Some(model) = self.models[position].get() {
            return Ok(model);
        }
        let occurrences = &self.components[position].occurrences;
        let lift_orders = occurrences.iter().map(|at| self.rings.types[at.orbit_type].lift_order().into());
        let field = self.field_with_roots(position, lift_orders.fold(phase_order, lcm))?;
        let mut in_types = Vec::new();
        for &at in occurrences {
            let ring = self.rings.of_type(at.orbit_type);
            let family = embedded(ring, self.separated_family(at)?, at.unit, &field)?;
            in_types.push(self.rings.pull_back(at.orbit_type, &family));
        }
        if self.has_phases() && !in_types[0].has_irreducible_polynomials() {
            return Err(unknown_field());
        }
        let model = Model::new(&self.rings.cover, &in_types)?;
        Ok(self.models[position].get_or_init(|| model))
    }
}

impl Sheet<'_> {
    pub(crate) fn exact_projectors(&self, position: usize) -> Result<Vec<Vec<ExactNumber>>> {
        let mut projectors = Vec::new();
        for Placed { family, is_field_proved } in self.projectors(position)? {
            if !is_field_proved {
                return Err(unknown_field());
            }
            let base = NumberField::new(&family.field);
            let unit = self.result.unit_in_run(position, &family.field);
            for copies in &family.copies {
                let written =
                    write(&family.field, &projector_at_root(RootField::of(&family.field, copies), copies)?)?;
                for root in 0..copies.count() {
                    projectors
                        .push(Conjugation::at_root(&base, unit, &family, copies, root)?.numbers(&written)?);
                }
            }
        }
        Ok(projectors)
    }
}

fn unknown_field() -> Error {
    Error::Failed("with the phases adjoined, the field of a projector is not known".into())
}

pub(super) fn write_all(family: &Family, table: &[Vec<Vector>]) -> Checked<Vec<Vec<Vec<Numeral>>>> {
    let write_row = |row: &Vec<Vector>| parallel::try_map(row, |vector| write(&family.field, vector));
    parallel::try_map(table, write_row)
}
