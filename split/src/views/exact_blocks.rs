//! The exact blocks of the orbitals, from a component's model.
//!
//! Each orbit has the rows of its type's links. An orbital acts between them as the orbital of the cover over its
//! pair does, up to the pair's phase and the sizes of the fibres.

use std::collections::{BTreeMap, BTreeSet};

use irrproj_math::extension_by_roots::RootOfUnity;
use irrproj_math::rational_vector::Move;
use irrproj_math::ring::Ring;
use irrproj_support::parallel;

use super::exact::write_all;
use crate::check::numeral::{Checked, Numeral};
use crate::error::{Error, Result};
use crate::exact::{Conjugation, ExactMatrix, ExactNumber, NumberField, write};
use crate::model::root_field::{Algebraic, Vector};
use crate::model::{Model, field_of};
use crate::result::{Crossing, Crossings, Decomposition};

/// The orbital matrices as exact blocks of one component.
///
/// A_r → M_r preserves products, and w_a·M_r\[a\]\[b\] is the complex conjugate of w_b·M_s\[b\]\[a\], where s
/// is the transpose of r. So Σ x_r·A_r is positive semidefinite exactly when diag(w)·Σ x_r·M_r is, in all
/// components.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactBlocks {
    /// The component's position in [`Decomposition::components`].
    pub position: usize,
    /// The field of the component's first projector, which holds all these numbers.
    pub field: NumberField,
    /// The positive numbers w, one for each row of a block.
    pub weights: Vec<ExactNumber>,
    /// The block M_r of each orbital.
    pub blocks: Vec<ExactMatrix>,
}

/// One row of a block.
#[derive(Clone, Copy)]
struct Row {
    orbit: usize,
    /// Among those of the model.
    link: usize,
}

/// For each two orbits and each phase, how the entries of the cover's orbitals become those of the orbitals there.
type Moves = BTreeMap<[usize; 2], BTreeMap<RootOfUnity, Vec<Move>>>;

/// # Panics
/// Each of these panics at a position past the last component.
impl Decomposition<'_> {
    /// The exact blocks of some components, each once and in their order. Galois conjugates that are asked
    /// for together share the work. An isotypic decomposition searches for its copies now.
    pub fn exact_blocks(&self, positions: impl IntoIterator<Item = usize>) -> Result<Vec<ExactBlocks>> {
        self.exact_blocks_at(positions, &self.crossings(None)?)
    }

    /// The coefficients of the element of the ring whose exact block in this component has a single 1 at
    /// (`row`, `column`), and whose other blocks are 0. That is so for complex components.
    ///
    /// In general it is x·y*/w, where x and y are these two elements of the basis that the blocks act on,
    /// and w is the weight of y. It panics outside the block.
    pub fn matrix_unit(&self, position: usize, row: usize, column: usize) -> Result<Vec<ExactNumber>> {
        let crossings = self.crossings(None)?;
        let model = self.model(position, crossings.phase_order)?;
        let rows = self.rows(position, &crossings);
        let [a, b] = [rows[row], rows[column]];
        let between = crossings
            .of_orbitals
            .iter()
            .enumerate()
            .filter(|(_, crossing)| crossing.orbits == [a.orbit, b.orbit]);
        let moves: Vec<Move> =
            between.map(|(to, crossing)| Move { from: crossing.over, to, factor: 1 }).collect();
        let unit = model
            .unit(&self.rings.cover, a.link, b.link)
            .map(|part| part.spread(self.artifact().rank(), &moves));
        let conjugation = self.conjugation(position, model, &NumberField::new(&model.home.field))?;
        Ok(conjugation.numbers(&write(&model.home.field, &unit)?)?)
    }

    pub(crate) fn exact_blocks_at(
        &self,
        positions: impl IntoIterator<Item = usize>,
        crossings: &Crossings,
    ) -> Result<Vec<ExactBlocks>> {
        let positions = Vec::from_iter(BTreeSet::from_iter(positions));
        let moves = self.moves(crossings);
        let mut all = Vec::new();
        for run in positions.chunk_by(|&a, &b| self.run_of(a) == self.run_of(b)) {
            let model = self.model(run[0], crossings.phase_order)?;
            let rows = self.rows(run[0], crossings);
            let weights = write(&model.home.field, &self.weights(model, &rows, crossings))?;
            let entries = write_all(&model.home, &self.entries(model, &rows, &moves)?)?;
            let base = NumberField::new(&model.home.field);
            all.extend(parallel::try_map(run, |&position| -> Result<_> {
                self.monitor().check()?;
                Ok(written_blocks(position, &self.conjugation(position, model, &base)?, &weights, &entries)?)
            })?);
        }
        Ok(all)
    }

    /// From the model's numbers to this component's. `base` is their abelian field.
    fn conjugation(&self, position: usize, model: &Model, base: &NumberField) -> Checked<Conjugation> {
        let home = &model.home;
        Conjugation::at_root(base, self.unit_in_run(position, &home.field), home, &home.copies[0], 0)
    }

    fn rows(&self, position: usize, crossings: &Crossings) -> Vec<Row> {
        let component = &self.components[position];
        let mut links_of_type = vec![0..0; self.rings.types.len()];
        let mut first = 0;
        for &at in &component.occurrences {
            let end = first + self.family(at).multiplicity * component.commutant();
            links_of_type[at.orbit_type] = first..end;
            first = end;
        }
        let of_orbit = |(orbit, &number): (usize, &usize)| {
            links_of_type[number].clone().map(move |link| Row { orbit, link })
        };
        crossings.types.iter().enumerate().flat_map(of_orbit).collect()
    }

    fn weights(&self, model: &Model, rows: &[Row], crossings: &Crossings) -> Vector {
        let field = field_of(&model.home);
        let weight = |row: &Row| {
            let fibre = field.rational(self.rings.fibre(crossings.types[row.orbit]).into());
            field.multiply(&fibre, &model.links[row.link].weight)
        };
        Vector::from_entries(&rows.iter().map(weight).collect::<Vec<_>>())
    }

    fn moves(&self, crossings: &Crossings) -> Moves {
        let fibres: Vec<u64> = (0..self.rings.types.len()).map(|number| self.rings.fibre(number)).collect();
        let mut moves = Moves::new();
        for (to, &Crossing { orbits, over, phase, pairs }) in crossings.of_orbitals.iter().enumerate() {
            let factor = pairs * fibres[crossings.types[orbits[1]]];
            moves.entry(orbits).or_default().entry(phase).or_default().push(Move { from: over, to, factor });
        }
        moves
    }

    /// Entry (a, b) of all blocks, as one vector over the orbitals.
    fn entries(&self, model: &Model, rows: &[Row], moves: &Moves) -> Result<Vec<Vec<Vector>>> {
        let orbitals = self.artifact().orbitals();
        model.require_room(rows.len(), orbitals.len())?;
        let field = field_of(&model.home);
        let in_cover = model.entries(&self.rings.cover)?;
        let value = |phase: RootOfUnity| -> Algebraic {
            field.evaluate(vec![field.base.times_root(&field.base.integer(1), phase)])
        };
        let entry = |a: Row, b: Row| -> Result<Vector> {
            self.monitor().check()?;
            let between = &moves[&[a.orbit, b.orbit]];
            let moved =
                |moves: &Vec<Move>| in_cover[a.link][b.link].map(|part| part.spread(orbitals.len(), moves));
            let mut terms: Vec<Vector> = between.values().map(moved).collect();
            let entry = match between.keys().eq([&RootOfUnity::ONE]) {
                true => terms.swap_remove(0),
                false => field.combine_vectors(between.keys().map(|&phase| value(phase)).zip(&terms)),
            };
            let is_diagonal = |step: &&Move| orbitals[step.to].pair[0] == orbitals[step.to].pair[1];
            let diagonal = between.values().flatten().find(is_diagonal);
            if diagonal.is_some_and(|step| entry.entry(step.to) != field.integer((a.link == b.link).into())) {
                return Err(Error::internal("a diagonal orbital does not act as the identity of its orbit"));
            }
            Ok(entry)
        };
        parallel::try_map(rows, |&a| rows.iter().map(|&b| entry(a, b)).collect())
    }
}

/// `entries[a][b]` holds that entry of each orbital's block.
fn written_blocks(
    position: usize,
    conjugation: &Conjugation,
    weights: &[Numeral],
    entries: &[Vec<Vec<Numeral>>],
) -> Checked<ExactBlocks> {
    let block = |r: usize| {
        let row =
            |entries: &Vec<Vec<Numeral>>| entries.iter().map(|entry| conjugation.number(&entry[r])).collect();
        entries.iter().map(row).collect::<Checked<ExactMatrix>>()
    };
    Ok(ExactBlocks {
        position,
        field: conjugation.field.clone(),
        weights: conjugation.numbers(weights)?,
        blocks: (0..entries[0][0].len()).map(block).collect::<Checked<_>>()?,
    })
}
