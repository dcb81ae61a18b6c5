//! The projector on chosen copies: applied to vectors, or as a sparse matrix.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage};

use super::OrbitArrays;
use super::orbits::TypeMap;
use super::sparse_basis::{NOISE, chosen_in};
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::{CopyBases, Matrix, Shape, product, scaled, total};
use crate::sparse::SparseMatrix;
use crate::views::Choice;

/// Orbits of one type in which the same copies are chosen.
pub(super) struct Batch {
    pub(super) orbit_type: usize,
    pub(super) orbits: Vec<usize>,
    /// The copies count within one orbit.
    choices: Vec<Choice>,
}

/// A projector of the cover's ring.
struct Projector {
    trace: usize,
    coefficients: Vec<Scalar>,
}

impl OrbitArrays<'_> {
    /// The N × N projector on the sum of the chosen copies. It is dense inside each orbit that has some of them.
    pub fn projector_matrix(&self, choices: &[Choice]) -> Result<SparseMatrix> {
        let orbits = &*self.orbits;
        let is_real = self.are_real(choices);
        let batches = self.batches(choices);
        let area = |batch: &Batch| orbits.types[batch.orbit_type].size().pow(2);
        let entries: usize = batches.iter().map(|batch| batch.orbits.len() * area(batch)).sum();
        let colours = batches.iter().map(area).sum::<usize>() as u64;
        let bytes =
            (entries as u64).saturating_mul(if is_real { 12 } else { 20 }).saturating_add(2 * colours);
        require_memory(bytes, || format!("a projector with {entries} entries"))?;

        let mut dense = Vec::new();
        let mut batch_of_orbit = vec![None; orbits.count()];
        for (number, batch) in batches.iter().enumerate() {
            let map = &orbits.types[batch.orbit_type];
            let in_type =
                |row: &[u16]| -> Vec<u16> { map.above.iter().map(|&other| row[other as usize]).collect() };
            dense.push((self.map_rows(map, in_type)?, entries_by_colour(self.projectors(batch), map)));
            batch.orbits.iter().for_each(|&orbit| batch_of_orbit[orbit] = Some(number));
        }
        let mut members = vec![Vec::new(); orbits.count()];
        (0..orbits.degree()).for_each(|point| members[orbits.locate(point).orbit].push(point));
        self.matrix_by_points(orbits.degree(), entries, is_real, &|point, push| {
            let location = orbits.locate(point);
            let Some((colours, values)) = batch_of_orbit[location.orbit].map(|number| &dense[number]) else {
                return;
            };
            for &other in &members[location.orbit] {
                let value = values[usize::from(colours[location.place][orbits.locate(other).place])];
                if value.l1_norm() > NOISE {
                    push(other, orbits.phase(point) * value * orbits.phase(other).conj());
                }
            }
        })
    }

    pub(super) fn batches(&self, choices: &[Choice]) -> Vec<Batch> {
        let first_copies: Vec<Vec<usize>> =
            choices.iter().map(|choice| self.first_copies(choice.position)).collect();
        let mut batches: BTreeMap<(usize, Vec<[usize; 3]>), Vec<usize>> = BTreeMap::new();
        for orbit in 0..self.orbits.count() {
            let in_orbit = |(choice, first_copies): (&Choice, &Vec<usize>)| {
                let copies = chosen_in(orbit, first_copies, &choice.copies);
                (!copies.is_empty()).then_some([choice.position, copies.start, copies.end])
            };
            let chosen: Vec<[usize; 3]> = choices.iter().zip(&first_copies).filter_map(in_orbit).collect();
            if !chosen.is_empty() {
                batches.entry((self.orbits.type_of(orbit), chosen)).or_default().push(orbit);
            }
        }
        let choice = |[position, start, end]: [usize; 3]| Choice { position, copies: start..end };
        let batch = |((orbit_type, chosen), orbits): ((usize, Vec<_>), _)| Batch {
            orbit_type,
            orbits,
            choices: chosen.into_iter().map(choice).collect(),
        };
        batches.into_iter().map(batch).collect()
    }

    /// Projectors that sum to what a batch has chosen.
    fn projectors(&self, batch: &Batch) -> Vec<Projector> {
        let mut projectors = Vec::new();
        for Choice { position, copies } in &batch.choices {
            let at =
                self.component(*position).occurrence_in(batch.orbit_type).expect("the type has copies of it");
            let family = self.result.family(at);
            let pulled_back = |count: usize, values: &[Scalar]| Projector {
                trace: count * family.dimension as usize,
                coefficients: self.result.rings.pull_back_values(at.orbit_type, values),
            };
            if copies.len() == family.multiplicity && !family.is_separated() {
                projectors.push(pulled_back(copies.len(), &self.result.rounded_values(at)[0]));
            } else {
                projectors.extend(
                    self.result.copy_values(at)[copies.clone()].iter().map(|copy| pulled_back(1, copy)),
                );
            }
        }
        projectors
    }

    /// Projects each column of `vectors`, which has an entry for each place of the batch's type.
    ///
    /// Small copies go through their bases, at d² for each point of the cover. Otherwise its rows are streamed.
    pub(super) fn project_batch(&self, batch: &Batch, vectors: &Matrix) -> Result<Matrix> {
        let map = &self.orbits.types[batch.orbit_type];
        let projectors = self.projectors(batch);
        let [points, entries] = [self.result.rings.cover.degree() as f64, vectors.len() as f64];
        let cost = |projector: &Projector| {
            projector.trace as f64 * (projector.trace as f64 * points + 2.0 * entries)
        };
        if projectors.iter().map(cost).sum::<f64>() < points * points + map.size() as f64 * entries {
            return self.through_bases(map, projectors, vectors);
        }
        let values = entries_by_colour(projectors, map);
        let rows: Vec<Vec<Scalar>> = self.map_rows(map, |colours| {
            let row = || map.above.iter().map(|&other| values[usize::from(colours[other as usize])]);
            let dot = |vector: &[Scalar]| row().zip(vector).map(|(a, b)| a * b).sum();
            vectors.as_slice().chunks(map.size()).map(dot).collect()
        })?;
        Ok(Matrix::from_fn(vectors.nrows(), vectors.ncols(), |place, column| rows[place][column]))
    }

    fn through_bases(&self, map: &TypeMap, projectors: Vec<Projector>, vectors: &Matrix) -> Result<Matrix> {
        let above: Vec<usize> = map.above.iter().map(|&point| point as usize).collect();
        let mut sum = Matrix::zeros(vectors.nrows(), vectors.ncols());
        for Projector { trace, coefficients } in projectors {
            let shape = Shape { dimension: trace, commutant: 1, is_irreducible: false };
            let bases = CopyBases::<Scalar>::new(
                &self.result.rings.cover,
                self.store().colouring(),
                [coefficients],
                shape,
            )?;
            let on_cover = bases.of_copy(0)?;
            CopyBases::residual(&on_cover, &[], &[])?;
            let basis = if self.orbits.are_the_cover() {
                on_cover
            } else {
                std::borrow::Cow::Owned(on_cover.select_rows(&above))
            };
            sum += product(&basis, &basis.ad_mul(vectors)).scale(map.fibre);
        }
        Ok(sum)
    }

    /// What `work` makes of the row of the cover's colouring over each place.
    fn map_rows<T: Send + Sync>(&self, map: &TypeMap, work: impl Fn(&[u16]) -> T + Sync) -> Result<Vec<T>> {
        let colouring = self.store().colouring();
        let mut places = vec![None; colouring.degree()];
        for (place, &point) in map.above.iter().enumerate() {
            places[point as usize] = Some(place);
        }
        let results: Vec<OnceLock<T>> = map.above.iter().map(|_| OnceLock::new()).collect();
        let progress = Progress::start(self.result.monitor(), Stage::Projection, colouring.degree())?;
        colouring.try_for_each_row(|point, row| {
            if let Some(place) = places[point as usize] {
                results[place].get_or_init(|| work(row));
            }
            progress.advance(1)
        })?;
        Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}

/// For each orbital of the cover, the entry that the sum of the projectors has at its image in the type.
fn entries_by_colour(projectors: Vec<Projector>, map: &TypeMap) -> Vec<Scalar> {
    scaled(&total(projectors.into_iter().map(|projector| projector.coefficients)), map.fibre)
}
