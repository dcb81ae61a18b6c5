//! One component's copies in all types, identified with each other in the cover's ring.
//!
//! Let E be the first copy's projector, pulled back to the cover. A *link* is an element of the left ideal A·E that
//! maps the first copy isometrically onto another, and so carries its basis along. In a real or rational form a copy
//! has e links, the multiples of one by a basis of the commutant E·A·E. The *frame* of a type holds all its links.

use irrproj_support::parallel;
use irrproj_support::resources::require_memory;
use nalgebra::DVector;

use crate::centralizer::{Floats, Scalar};
use crate::component::Component;
use crate::error::Result;
use crate::forms::Over;
use crate::model::{field_of, follows_projectors};
use crate::numeric::{AtRoot, LeftIdeal, Matrix, Root, accept, inverse_square_root, product, scaled};
use crate::result::Decomposition;

const LINKING: &str = "linking the copies";

pub(super) struct Frames<'a> {
    ideal: LeftIdeal<'a>,
    /// One for each type. It is empty where the component does not occur.
    of_types: Vec<Frame>,
    /// The largest error that was measured in the links.
    pub(super) residual: f64,
}

#[derive(Default)]
struct Frame {
    /// One in each row.
    links: Matrix,
    /// It takes the pivots of an element of the ideal to its coordinates along the links.
    dual: Matrix,
}

impl Decomposition<'_> {
    /// They are the exact model's, rounded, if that has the copies of the projectors. Otherwise the same projectors
    /// are linked numerically. So they always are for several orbits by type, where the model would be slow.
    pub(super) fn frames(&self, position: usize) -> Result<Frames<'_>> {
        let component = &self.components[position];
        let floats = Floats(&self.rings.cover);
        let families: Vec<_> = component.occurrences.iter().map(|&at| self.family(at)).collect();
        let links = families.iter().map(|family| family.multiplicity * family.commutant).sum::<usize>();
        let bytes = 3 * size_of::<Scalar>() * links * floats.0.rank();
        require_memory(bytes as u64, || format!("{links} links between the copies of {}", component.label))?;
        let has_exact_links = self.shows_whole_ring() && !self.isotypic && self.over != Over::Rational;
        let mut frames = if has_exact_links && links > 1 && follows_projectors(&families) {
            Frames::from_links(floats, &self.rounded_links(position)?)?
        } else {
            let pulled_back = |&at: &_| -> Result<Vec<Vec<Scalar>>> {
                Ok(self
                    .copy_values(at)
                    .iter()
                    .map(|copy| self.rings.pull_back_values(at.orbit_type, copy))
                    .collect())
            };
            Frames::from_projectors(
                floats,
                &parallel::try_map(&component.occurrences, pulled_back)?,
                component,
            )?
        };
        let mut of_types: Vec<Frame> = self.rings.types.iter().map(|_| Frame::default()).collect();
        for (at, frame) in component.occurrences.iter().zip(frames.of_types) {
            of_types[at.orbit_type] = frame;
        }
        frames.of_types = of_types;
        Ok(frames)
    }

    /// The links of each type that has the component, each with the norm of E.
    fn rounded_links(&self, position: usize) -> Result<Vec<Vec<Vec<Scalar>>>> {
        let component = &self.components[position];
        let model = self.model(position, 1)?;
        let field = field_of(&model.home);
        let powers = model.links.iter().flat_map(|link| &link.element.powers);
        let root = Root { polynomial: field.polynomial, imaginary: field.imaginary, position: 0 };
        let height = powers.map(|power| power.height()).max().unwrap_or(0);
        let embedding = AtRoot::new(field.base, component.unit, root, height);
        let mut links = model.links.iter().map(|link| {
            let direction = embedding.direction(&link.element.powers);
            scaled(
                &direction,
                (component.dimension as f64).sqrt() / Floats(&self.rings.cover).norm(&direction),
            )
        });
        let of_type =
            |&at: &_| links.by_ref().take(self.family(at).multiplicity * component.commutant()).collect();
        Ok(component.occurrences.iter().map(of_type).collect())
    }
}

impl<'a> Frames<'a> {
    fn from_links(floats: Floats<'a>, of_types: &[Vec<Vec<Scalar>>]) -> Result<Self> {
        let first = &of_types[0][0];
        let ideal = match of_types {
            [links] if links.len() == LeftIdeal::dimension(floats, first) => {
                LeftIdeal::with_basis(floats, links)?
            }
            _ => LeftIdeal::spin(floats, first)?,
        };
        let mut frames = Self { residual: ideal.residual()?, ideal, of_types: Vec::new() };
        for links in of_types {
            let links = Matrix::from_fn(links.len(), first.len(), |a, r| links[a][r]);
            let coordinates = frames.ideal.coordinates(&links);
            let gram = product(&coordinates.adjoint(), &coordinates);
            let error = (gram - Matrix::identity(links.nrows(), links.nrows())).norm();
            frames.residual = frames.residual.max(accept(error, LINKING)?);
            frames.of_types.push(Frame { dual: frames.ideal.dual(&coordinates), links });
        }
        Ok(frames)
    }

    /// A projector takes generic elements of the ideal to its copy's links, up to their normalisation.
    fn from_projectors(
        floats: Floats<'a>,
        of_types: &[Vec<Vec<Scalar>>],
        component: &Component,
    ) -> Result<Self> {
        let first = &of_types[0][0];
        let ideal = LeftIdeal::spin(floats, first)?;
        let commutant = corner(&ideal, first, component.commutant());
        let random = floats.random(component.is_real, &mut fastrand::Rng::with_seed(7));
        let generic = ideal.elements(&ideal.times(&random, &ideal.elements(&commutant)));
        let link = |projector: &Vec<Scalar>| -> Result<(Matrix, f64)> {
            floats.0.monitor.check()?;
            let project = |coordinates: &Matrix| ideal.times(projector, &ideal.elements(coordinates));
            let coordinates = if std::ptr::eq(projector, first) {
                commutant.clone()
            } else {
                // The second step removes the rounding errors that the first has amplified.
                polar_factor(project(&polar_factor(ideal.times(projector, &generic))))
            };
            let error = accept((project(&coordinates) - &coordinates).norm(), LINKING)?;
            Ok((coordinates, error))
        };
        let frame = |projectors: &Vec<Vec<Scalar>>| -> Result<(Frame, f64)> {
            let (copies, errors): (Vec<Matrix>, Vec<f64>) =
                parallel::try_map(projectors, link)?.into_iter().unzip();
            let columns: Vec<_> = copies.iter().flat_map(Matrix::column_iter).collect();
            let coordinates = Matrix::from_columns(&columns);
            let frame = Frame { links: ideal.elements(&coordinates), dual: ideal.dual(&coordinates) };
            Ok((frame, errors.into_iter().fold(0.0, f64::max)))
        };
        let (of_types, errors): (Vec<Frame>, Vec<f64>) =
            parallel::try_map(of_types, frame)?.into_iter().unzip();
        Ok(Self { residual: errors.into_iter().fold(ideal.residual()?, f64::max), ideal, of_types })
    }

    /// The rows that one orbit of a type has in a block.
    pub(super) fn rows_of(&self, number: usize) -> usize {
        self.of_types[number].links.nrows()
    }

    /// The part of the block of the cover's orbital r that leads from one type to another.
    pub(super) fn block_between(&self, [source, target]: [usize; 2], r: usize) -> Matrix {
        if self.rows_of(source) == 0 || self.rows_of(target) == 0 {
            return Matrix::zeros(self.rows_of(source), self.rows_of(target));
        }
        product(
            &self.of_types[source].dual,
            &self.ideal.pivots_of_orbital_times(r, &self.of_types[target].links),
        )
    }

    /// Those of all types in turn.
    pub(super) fn links(&self) -> impl Iterator<Item = Vec<Scalar>> {
        self.of_types
            .iter()
            .flat_map(|frame| frame.links.row_iter())
            .map(|link| link.iter().copied().collect())
    }
}

/// The coordinates of an orthonormal basis of E·A·E, which has this dimension. It starts with E.
fn corner(ideal: &LeftIdeal<'_>, first: &[Scalar], dimension: usize) -> Matrix {
    let size = ideal.basis.nrows();
    if dimension == 1 {
        return Matrix::identity(size, 1);
    }
    let mut projector = ideal.times(first, &ideal.basis);
    let mut columns = Vec::new();
    let mut pivot = 0;
    while columns.len() < dimension {
        let column: DVector<Scalar> = projector.column(pivot).normalize();
        projector -= &column * column.adjoint();
        columns.push(column);
        pivot = projector.diagonal().map(|entry| entry.re).imax();
    }
    Matrix::from_columns(&columns)
}

/// The nearest matrix with orthonormal columns.
fn polar_factor(matrix: Matrix) -> Matrix {
    let normaliser = inverse_square_root(matrix.ad_mul(&matrix));
    matrix * normaliser
}
