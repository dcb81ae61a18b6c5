//! The exact blocks of a monomial representation's orbitals.
//!
//! Let E be a component's first copy, lifted to the cover. Each orbit has the rows of a basis of P·A·E, where P is
//! the lift of the component in its type. An orbital then acts as one orbital of the cover over its pair does,
//! up to the pair's phase and the sizes of the fibres.

use std::collections::{BTreeSet, HashMap};

use irrproj_format::Orbital;
use irrproj_math::primes::{gcd, lcm};
use irrproj_math::ring::Ring;

use super::OrbitArrays;
use crate::by_orbit::{Share, Sheet, lift_element, lift_first_copies};
use crate::error::{Error, Result};
use crate::exact::{Conjugation, NumberField, write};
use crate::family::Family;
use crate::model::root_field::{Algebraic, Vector};
use crate::model::{CornerBases, field_of};
use crate::views::ExactBlocks;
use crate::views::exact::{write_all, written_blocks};

/// One component in the cover.
struct Lifted {
    /// Over a field that holds all phases.
    family: Family,
    /// The types in which it occurs, ascending.
    types: Vec<usize>,
    /// One for each of those.
    bases: CornerBases,
}

impl OrbitArrays<'_> {
    /// What [`Decomposition::exact_blocks`](crate::Decomposition::exact_blocks) gives, for a monomial representation
    /// whose artifact lists its orbitals. The adjoint of an orbital's matrix is its transpose's times a root of unity.
    pub fn exact_blocks(&self, positions: impl IntoIterator<Item = usize>) -> Result<Vec<ExactBlocks>> {
        let sheet = self.decomposition.whole_sheet().ok_or_else(|| {
            Error::Usage(
                "exact blocks are those of the orbitals, but the artifact lists none with phases".into(),
            )
        })?;
        let of_component = |position: usize| {
            let lifted = self.lift(&sheet, position)?;
            let Lifted { family, .. } = &lifted;
            let (field, unit) = (&family.field, family.field.automorphisms()[0]);
            let weights = write(field, &Vector::from_entries(&self.weights(&lifted)))?;
            let entries = write_all(family, &self.entries(&lifted, position)?)?;
            let conjugation =
                Conjugation::at_root(&NumberField::new(field), unit, family, &family.copies[0], 0)?;
            Ok(written_blocks(position, &conjugation, &weights, &entries)?)
        };
        BTreeSet::from_iter(positions).into_iter().map(of_component).collect()
    }

    fn lift(&self, sheet: &Sheet<'_>, position: usize) -> Result<Lifted> {
        let (types, cover) = (self.decomposition.orbit_types(), self.orbits.cover);
        let mut shares: Vec<Share<'_>> = sheet.shares(position);
        shares.sort_by_key(|share| share.piece.orbit_type);
        shares.dedup_by_key(|share| share.piece.orbit_type);
        let home = &shares[0];
        self.decomposition.parts[home.piece.orbit_type].decomposition.require_copies(home.component)?;

        let phase_order = u64::from(self.decomposition.artifact().phase_order());
        let step = self.exponents().iter().fold(phase_order, |step, &exponent| gcd(step, exponent.into()));
        let order = shares
            .iter()
            .map(|share| types[share.piece.orbit_type].lift_order().into())
            .fold(phase_order / step, lcm);
        let field = sheet.field_with_roots(position, order)?;
        let corner = |share: &Share<'_>| {
            let central = share.embedded_element(&share.family.central, &field);
            (lift_element(&central, &types[share.piece.orbit_type], cover), share.family.multiplicity)
        };
        let corners: Vec<_> = shares.iter().map(corner).collect();
        let family = lift_first_copies(&home.embedded_family(field), &types[home.piece.orbit_type], cover);
        family.require_field()?;
        let bases = CornerBases::new(cover, &family, &corners)?;
        Ok(Lifted { family, types: shares.iter().map(|share| share.piece.orbit_type).collect(), bases })
    }

    fn exponents(&self) -> &[u32] {
        self.orbits.placement.phases.unwrap_or_default()
    }

    /// The points of the cover over one point of an orbit.
    fn fibre(&self, orbit: usize) -> u64 {
        let own = &self.decomposition.orbit_types()[self.orbits.type_of(orbit)];
        u64::from(own.fibre(self.orbits.cover.artifact.orbitals()) * own.lift_order())
    }

    fn basis_of(&self, orbit: usize, lifted: &Lifted) -> Option<usize> {
        lifted.types.binary_search(&self.orbits.type_of(orbit)).ok()
    }

    fn weights(&self, lifted: &Lifted) -> Vec<Algebraic> {
        let (field, mut weights) = (field_of(&lifted.family), Vec::new());
        for orbit in 0..self.orbits.count() {
            let Some(basis) = self.basis_of(orbit, lifted) else { continue };
            let factor = field.rational(self.fibre(orbit).into());
            weights.extend(lifted.bases.0[basis].iter().map(|link| field.multiply(&factor, &link.weight)));
        }
        weights
    }

    /// Entry (a, b) of all blocks, as one vector over the orbitals.
    fn entries(&self, lifted: &Lifted, position: usize) -> Result<Vec<Vec<Vector>>> {
        let (field, orbitals) = (field_of(&lifted.family), self.decomposition.artifact().orbitals());
        let (size, rows_in) = (self.component(position).block_size, |orbit| self.basis_of(orbit, lifted));
        let commutant = lifted.family.commutant;
        let first_rows: Vec<usize> =
            self.first_copies(position).iter().map(|copies| copies * commutant).collect();
        let mut entries = vec![vec![vec![field.integer(0); orbitals.len()]; size]; size];
        let mut of_cover: HashMap<[usize; 2], Vec<Vec<Vector>>> = HashMap::new();
        for (r, orbital) in orbitals.iter().enumerate() {
            self.orbits.cover.monitor.check()?;
            let pair = orbital.pair.map(|point| point.0 as usize);
            let [source, target] = pair.map(|point| self.orbits.locate(point).0);
            let (Some(left), Some(right)) = (rows_in(source), rows_in(target)) else { continue };
            let between = || lifted.bases.entries(self.orbits.cover, &lifted.family, [left, right]);
            let (over, factor) = (self.orbits.cover_orbital(pair), self.factor_of(orbital, lifted));
            for (a, row) in of_cover.entry([left, right]).or_insert_with(between).iter().enumerate() {
                for (b, entry) in row.iter().enumerate() {
                    let value = field.multiply(&factor, &entry.entry(over));
                    if orbital.pair[0] == orbital.pair[1] && value != field.integer((a == b).into()) {
                        return Err(Error::internal(
                            "a diagonal orbital does not act as the identity of its orbit",
                        ));
                    }
                    entries[first_rows[source] + a][first_rows[target] + b][r] = value;
                }
            }
        }
        Ok(entries.iter().map(|row| row.iter().map(|entry| Vector::from_entries(entry)).collect()).collect())
    }

    /// What takes the entries of the cover's orbital over an orbital's pair to its own.
    fn factor_of(&self, orbital: &Orbital, lifted: &Lifted) -> Algebraic {
        let points = orbital.pair.map(|point| point.0 as usize);
        let [source, target] = points.map(|point| self.orbits.locate(point).0);
        let size = self.orbits.types[self.orbits.type_of(source)].size();
        let (base, order) = (&lifted.family.field, u64::from(self.decomposition.artifact().phase_order()));
        let [earlier, later] = points.map(|point| u64::from(self.exponents()[point]));
        let pairs = rug::Integer::from(size) * orbital.length * self.fibre(target);
        let factor = base.turned(&base.rational(pairs.into()), (base, 1), [order + later - earlier, order]);
        field_of(&lifted.family).evaluate(vec![factor])
    }
}
