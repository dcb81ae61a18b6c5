//! The orthonormal basis of a component, and the generators' matrices in it. It is found on the cover, where each
//! vector is constant on the fibres over its type.

use std::borrow::Cow;
use std::sync::Arc;

use irrproj_format::OrbitalStore;
use irrproj_support::resources::require_memory;
use nalgebra::DMatrix;

use super::frames::Frames;
use super::orbits::Orbits;
use super::{Array, Entries, OrbitArrays};
use crate::centralizer::Scalar;
use crate::error::Result;
use crate::numeric::{CopyBases, Entry, Matrix, Shape};
use crate::result::Decomposition;

/// The columns of the splitting basis T that belong to one component.
///
/// Let P(g) have a 1 at (i, i^g). Then P(g)·T = T·U(g) on each copy, with the same U(g) for all copies.
/// The first copy is held, and any other is computed when it is asked for, in N·d² operations.
pub struct SplittingBasis<'a> {
    kind: Kind<'a>,
    orbits: Arc<Orbits<'a>>,
    /// The number of the first copy in each orbit, and last the multiplicity.
    pub(super) first_copies: Vec<usize>,
    /// The same if there were one orbit of each type.
    first_of_types: Vec<usize>,
    /// That of the links.
    residual: f64,
}

enum Kind<'a> {
    Real(OnCover<'a, f64>),
    Complex(OnCover<'a, Scalar>),
}

struct OnCover<'a, T> {
    bases: CopyBases<'a, T>,
    generators: Vec<&'a [u32]>,
    matrices: Vec<DMatrix<T>>,
}

/// One component's basis in one orbit of each type.
pub(super) struct TypeBases {
    /// For each type, a column for each place, with its entries by copy and then by vector.
    pub(super) of_types: Vec<Matrix>,
    pub(super) residual: f64,
}

impl Decomposition<'_> {
    /// The splitting basis of the component at `position`. It reads d rows of the store for each copy.
    ///
    /// # Panics
    /// If there are not that many components.
    pub fn basis<'s>(&self, position: usize, store: &'s OrbitalStore) -> Result<SplittingBasis<'s>> {
        SplittingBasis::new(self, position, Arc::new(Orbits::new(self.artifact(), self.rings.scope, store)?))
    }
}

impl<'a> OrbitArrays<'a> {
    pub(crate) fn splitting_basis(&self, position: usize) -> Result<SplittingBasis<'a>> {
        SplittingBasis::new(self.result, position, self.orbits.clone())
    }

    /// The unitary matrices U(g) of one component, in an array of shape (generators, d, d).
    pub fn irreducible_matrices(&self, position: usize) -> Result<Array<'static>> {
        self.splitting_basis(position)?.irreducible_matrices()
    }
}

impl<'a> SplittingBasis<'a> {
    fn new(result: &Decomposition<'_>, position: usize, orbits: Arc<Orbits<'a>>) -> Result<Self> {
        let frames = result.frames(position)?;
        let kind = if result.components[position].is_real {
            Kind::Real(OnCover::new(result, position, &frames, orbits.store)?)
        } else {
            Kind::Complex(OnCover::new(result, position, &frames, orbits.store)?)
        };
        let mut first_of_types = vec![0];
        for number in 0..orbits.types.len() {
            first_of_types.push(first_of_types[number] + result.multiplicity_in(number, position));
        }
        let first_copies = orbits.offsets(|number| first_of_types[number + 1] - first_of_types[number]);
        Ok(Self { kind, orbits, first_copies, first_of_types, residual: frames.residual })
    }

    /// The N × d basis of one copy, counted from 0, in column-major order.
    ///
    /// # Panics
    /// If there are not that many copies.
    pub fn vectors(&self, copy: usize) -> Result<Array<'_>> {
        let multiplicity = self.first_copies[self.orbits.count()];
        assert!(copy < multiplicity, "copy {copy} is outside 0..{multiplicity}");
        match &self.kind {
            Kind::Real(on_cover) => self.on_points(on_cover, copy, Entries::Real),
            Kind::Complex(on_cover) => self.on_points(on_cover, copy, Entries::Complex),
        }
    }

    /// The unitary matrices U(g), in an array of shape (generators, d, d).
    pub fn irreducible_matrices(&self) -> Result<Array<'static>> {
        let (matrices, residual) = match &self.kind {
            Kind::Real(on_cover) => (on_cover.wide_matrices(), on_cover.tested_copy(0)?.1),
            Kind::Complex(on_cover) => (on_cover.wide_matrices(), on_cover.tested_copy(0)?.1),
        };
        let is_real = matches!(self.kind, Kind::Real(_));
        Ok(Array::stack(&matrices, self.dimension(), is_real).tested(residual.max(self.residual)))
    }

    pub(super) fn dimension(&self) -> usize {
        match &self.kind {
            Kind::Real(on_cover) => on_cover.bases.dimension(),
            Kind::Complex(on_cover) => on_cover.bases.dimension(),
        }
    }

    fn on_points<'s, T: Entry>(
        &'s self,
        on_cover: &'s OnCover<'_, T>,
        copy: usize,
        wrap: fn(Cow<'s, [T]>) -> Entries<'s>,
    ) -> Result<Array<'s>> {
        let orbits = &*self.orbits;
        let orbit = self.first_copies.partition_point(|&first| first <= copy) - 1;
        let orbit_type = orbits.type_of(orbit);
        let (vectors, residual) =
            on_cover.tested_copy(self.first_of_types[orbit_type] + copy - self.first_copies[orbit])?;
        let shape = vec![orbits.degree(), self.dimension()];
        let entries = match vectors {
            Cow::Borrowed(vectors) if orbits.are_the_cover() => Cow::Borrowed(vectors.as_slice()),
            Cow::Owned(vectors) if orbits.are_the_cover() => Cow::Owned(vectors.data.into()),
            _ => {
                let bytes = size_of::<T>() * shape[0] * shape[1];
                require_memory(bytes as u64, || format!("{} vectors on {} points", shape[1], shape[0]))?;
                let mut dense = DMatrix::zeros(shape[0], shape[1]);
                let scale = orbits.types[orbit_type].fibre.sqrt();
                for point in (0..shape[0]).filter(|&point| orbits.locate(point).orbit == orbit) {
                    let row = vectors.row(orbits.above(orbits.locate(point)) as usize);
                    dense.set_row(
                        point,
                        &row.map(|entry| T::narrow(entry.widen() * scale * orbits.phase(point))),
                    );
                }
                Cow::Owned(dense.data.into())
            }
        };
        Ok(Array {
            shape,
            column_major: true,
            entries: wrap(entries),
            residual: Some(residual.max(self.residual)),
        })
    }

    /// Each copy costs d² operations for each point of the cover.
    pub(super) fn in_types(&self) -> Result<TypeBases> {
        match &self.kind {
            Kind::Real(on_cover) => self.restricted(on_cover),
            Kind::Complex(on_cover) => self.restricted(on_cover),
        }
    }

    fn restricted<T: Entry>(&self, on_cover: &OnCover<'_, T>) -> Result<TypeBases> {
        let dimension = self.dimension();
        let mut bases = TypeBases { of_types: Vec::new(), residual: self.residual };
        for (map, copies) in self.orbits.types.iter().zip(self.first_of_types.windows(2)) {
            let count = (copies[1] - copies[0]) * dimension;
            require_memory((size_of::<Scalar>() * count * map.size()) as u64, || {
                format!("a basis of {count} vectors on {} points", map.size())
            })?;
            let mut of_type = Matrix::zeros(count, map.size());
            for (first_row, copy) in (0..).step_by(dimension).zip(copies[0]..copies[1]) {
                let (vectors, residual) = on_cover.tested_copy(copy)?;
                bases.residual = bases.residual.max(residual);
                for (mut column, &above) in of_type.column_iter_mut().zip(&map.above) {
                    for (m, entry) in vectors.row(above as usize).iter().enumerate() {
                        column[first_row + m] = entry.widen() * map.fibre.sqrt();
                    }
                }
            }
            bases.of_types.push(of_type);
        }
        Ok(bases)
    }
}

impl<'a, T: Entry> OnCover<'a, T> {
    fn new(
        result: &Decomposition<'_>,
        position: usize,
        frames: &Frames<'_>,
        store: &'a OrbitalStore,
    ) -> Result<Self> {
        let component = &result.components[position];
        let shape = Shape {
            dimension: component.dimension as usize,
            commutant: component.commutant(),
            is_irreducible: component.is_irreducible,
        };
        let bases = CopyBases::new(&result.rings.cover, store.colouring(), frames.links(), shape)?;
        let generators = store.coloured_generators();
        let matrices =
            generators.iter().map(|generator| bases.irreducible_matrix(generator)).collect::<Result<_>>()?;
        Ok(Self { bases, generators, matrices })
    }

    /// The basis of a copy, and its residual.
    fn tested_copy(&self, copy: usize) -> Result<(Cow<'_, DMatrix<T>>, f64)> {
        let vectors = self.bases.of_copy(copy)?;
        let residual = CopyBases::residual(&vectors, &self.generators, &self.matrices)?;
        Ok((vectors, residual))
    }

    fn wide_matrices(&self) -> Vec<Matrix> {
        self.matrices.iter().map(|matrix| matrix.map(T::widen)).collect()
    }
}
