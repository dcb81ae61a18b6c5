//! Exact blocks and irreducible matrices of a decomposition by orbit.

use std::collections::{BTreeMap, BTreeSet};

use irrproj_format::{OrbitType, OrbitalStore};
use rug::Integer;

use super::exact::{write_all, written_blocks};
use super::{ExactBlocks, ExactIrreducible};
use crate::by_orbit::{OrbitDecomposition, Share, Sheet};
use crate::centralizer::CentralizerRing;
use crate::error::{Error, Result};
use crate::exact::{Conjugation, NumberField, write};
use crate::family::{Copies, Element, Family};
use crate::math::abelian_field::AbelianField;
use crate::math::rational_vector::RationalVector;
use crate::math::ring::Ring;
use crate::model::Irreducible;
use crate::model::root_field::Vector;

/// # Panics
/// Each of these panics at a position past the last component.
impl OrbitDecomposition<'_> {
    /// What [`Decomposition::exact_irreducibles`](crate::Decomposition::exact_irreducibles) gives. The basis is
    /// made of rows in the cover, so no points are named.
    pub fn exact_irreducibles(
        &self,
        positions: impl IntoIterator<Item = usize>,
        store: &OrbitalStore,
    ) -> Result<Vec<ExactIrreducible>> {
        self.arrays(store)?;
        // For each type, the components whose first copy it has, by their positions there.
        let mut homes: BTreeMap<usize, BTreeMap<usize, usize>> = BTreeMap::new();
        for position in positions {
            let mut in_types = self
                .parts
                .iter()
                .enumerate()
                .filter_map(|(number, part)| Some((number, part.find(position)?)));
            let (number, own) = in_types.next().expect("the position is that of a component");
            homes.entry(number).or_default().insert(own, position);
        }
        let (cover, mut all) = (self.cover(), Vec::new());
        for (number, positions) in homes {
            let spin = |family: &Family| {
                let lifted = lifted(family, &self.orbit_types()[number], cover);
                Irreducible::new(&lifted, &store.colouring(), &store.coloured_generators(), &cover.monitor)
            };
            for found in
                self.parts[number].decomposition.irreducibles_from(positions.keys().copied(), spin)?
            {
                all.push(ExactIrreducible {
                    position: positions[&found.position],
                    points: Vec::new(),
                    ..found
                });
            }
        }
        all.sort_by_key(|irreducible| irreducible.position);
        Ok(all)
    }

    /// What [`Decomposition::exact_blocks`](crate::Decomposition::exact_blocks) gives, for a monomial representation
    /// with one orbit. The adjoint of an orbital's matrix is then its transpose's times a root of unity.
    pub fn exact_blocks(&self, positions: impl IntoIterator<Item = usize>) -> Result<Vec<ExactBlocks>> {
        let has_one_orbit = self.orbit_types()[0].size == self.artifact().degree();
        let sheet = self.whole_sheet().filter(|_| has_one_orbit).ok_or_else(|| {
            Error::Usage(
                "with phases or by orbit, exact blocks are given only for one orbit with phases".into(),
            )
        })?;
        BTreeSet::from_iter(positions)
            .into_iter()
            .map(|position| self.exact_blocks_on(&sheet, position))
            .collect()
    }

    fn exact_blocks_on(&self, sheet: &Sheet<'_>, position: usize) -> Result<ExactBlocks> {
        let (shares, ring) = (sheet.shares(position), &self.parts[0].decomposition);
        let (share, model) = (&shares[0], ring.model(shares[0].component)?);
        let family = sheet.family(share, sheet.field(position, &shares)?);
        family.require_field()?;
        let field = &family.field;

        let weights =
            Vector::from_entries(&model.links.iter().map(|link| link.weight.clone()).collect::<Vec<_>>());
        let embed = |power: &Element| share.embedded_element(power, field);
        let weights = write(field, &in_larger_field(&weights, embed, share, field))?;
        let on_sheet = |entry: &Vector| {
            in_larger_field(entry, |power| sheet.block_entries(power, share, field), share, field)
        };
        let entries: Vec<Vec<Vector>> = model
            .blocks(&ring.ring, share.family)?
            .iter()
            .map(|row| row.iter().map(on_sheet).collect())
            .collect();
        let unit = field.automorphisms()[0];
        let conjugation =
            Conjugation::at_root(&NumberField::new(field), unit, &family, &family.copies[0], 0)?;
        Ok(written_blocks(position, &conjugation, &weights, &write_all(&family, &entries)?)?)
    }
}

/// Converts each power of t, and puts in the value of t if the larger field holds it.
fn in_larger_field(
    vector: &Vector,
    convert: impl Fn(&Element) -> Element,
    share: &Share<'_>,
    field: &AbelianField,
) -> Vector {
    let powers: Vec<Element> = vector.powers.iter().map(convert).collect();
    let radicand = share.family.copies[0].radicand(&share.family.field);
    match radicand.and_then(|radicand| field.square_root_of_integer(&radicand)) {
        Some(root) => Vector {
            powers: vec![Element::combine(field, [field.integer(1), root].into_iter().zip(&powers))],
        },
        None => Vector { powers },
    }
}

/// A family of a type with only its first copies, in the ring of the cover.
fn lifted(family: &Family, own: &OrbitType, cover: &CentralizerRing<'_>) -> Family {
    let lift_part = |part: &RationalVector| {
        let mut numerators = vec![Integer::new(); cover.rank()];
        for fused in &own.fusion {
            numerators[fused.orbital.index()].clone_from(&part.numerators()[fused.image.index()]);
        }
        RationalVector::new(numerators, part.denominator().clone() * own.fibre(cover.artifact.orbitals()))
    };
    let first = &family.copies[0];
    let numerators = first
        .numerators
        .iter()
        .map(|element| Element { parts: element.parts.iter().map(lift_part).collect() });
    let copies = Copies { numerators: numerators.collect(), polynomial: first.polynomial.clone(), ..*first };
    Family {
        field: family.field.clone(),
        central: copies.sum().clone(),
        multiplicity: copies.count(),
        copies: vec![copies],
        ..*family
    }
}
