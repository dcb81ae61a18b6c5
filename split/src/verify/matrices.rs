//! Proves saved exact blocks and irreducible matrices, against those of the proved model.
//!
//! Irreducible matrices are fixed by their points, so they must be ours. Blocks may have any basis, and are then
//! shown to be similar to ours.

use irrproj_format::OrbitalStore;
use irrproj_math::echelon::{span, transposed};
use irrproj_math::ring::Ring;
use irrproj_support::{Monitor, parallel};

use super::expression::{self, Fraction, Variable};
use super::facts::check_stated;
use super::saved::{self, Rows};
use super::{Verdict, require};
use crate::error::{Error, Result};
use crate::exact::{Adjoined, ExactMatrix, ExactNumber, NumberField};
use crate::model::Reduction;
use crate::model::root_field::{Algebraic, RootField, Vector};
use crate::notation::Notation;
use crate::result::Decomposition;
use crate::views::{ExactBlocks, ExactIrreducible};

type Matrix = Vec<Vec<Algebraic>>;

/// `positions` are those of the saved components, ascending.
pub(super) fn prove(
    result: &Decomposition<'_>,
    saved: &[saved::Component],
    positions: &[usize],
    store: Option<&OrbitalStore>,
) -> Result<Verdict<()>> {
    let positions = positions.iter().copied();
    let verdicts: Vec<Verdict<()>> = if saved[0].blocks.is_some() {
        let all = result.exact_blocks_at(positions, &result.crossings(store)?)?;
        let sizes = result.artifact().orbital_sizes();
        parallel::map(saved.iter().zip(&all), |(stated, proved)| {
            check_blocks(stated, proved, &sizes, result.monitor())
        })
    } else {
        let store = store
            .ok_or_else(|| Error::Usage("irreducible matrices are verified with the orbital store".into()))?;
        let all = result.exact_irreducibles(positions, store)?;
        parallel::map(saved.iter().zip(&all), |(stated, proved)| check_irreducible(stated, proved))
    };
    Ok(saved
        .iter()
        .zip(verdicts)
        .try_for_each(|(stated, verdict)| verdict.map_err(|cause| stated.blame(cause))))
}

fn check_irreducible(stated: &saved::Component, proved: &ExactIrreducible) -> Verdict<()> {
    let (Some(points), Some(matrices), None, None) =
        (&stated.points, &stated.matrices, &stated.weights, &stated.blocks)
    else {
        return Err("it must have `points` and `matrices` alone".into());
    };
    check_field(stated, &proved.field)?;
    if !points.is_empty() {
        check_stated("points", points, &proved.points.iter().map(|point| point.0 + 1).collect())?;
    }
    if are_as_written(matrices, &proved.matrices) {
        return Ok(());
    }
    let are_equal = read_matrices(matrices, &proved.matrices, &proved.field)? == values(&proved.matrices);
    require(are_equal, "its matrices are not those of the generators on the rows of its first projector")
}

fn check_blocks(
    stated: &saved::Component,
    proved: &ExactBlocks,
    sizes: &[u64],
    monitor: &Monitor,
) -> Verdict<()> {
    let (Some(weights), Some(blocks), None, None) =
        (&stated.weights, &stated.blocks, &stated.points, &stated.matrices)
    else {
        return Err("it must have `weights` and `blocks` alone".into());
    };
    check_field(stated, &proved.field)?;
    if is_as_written(weights, &proved.weights) && are_as_written(blocks, &proved.blocks) {
        return Ok(());
    }
    require(weights.len() == proved.weights.len(), "it does not have a weight for each row")?;
    let stated = Blocks {
        weights: weights.iter().map(|text| read(text, &proved.field)).collect::<Verdict<_>>()?,
        matrices: read_matrices(blocks, &proved.blocks, &proved.field)?,
    };
    let field = proved.field.arithmetic();
    let proved = Blocks {
        weights: proved.weights.iter().map(ExactNumber::coefficients).collect(),
        matrices: values(&proved.blocks),
    };
    let similarity =
        stated.similarity(&proved, field, sizes).filter(|similarity| is_invertible(similarity, field));
    let similarity =
        similarity.filter(|similarity| intertwines(&stated, similarity, &proved, field, monitor));
    let similarity = similarity.ok_or("its blocks do not multiply as the orbitals do in this component")?;
    // Ours keep adjoints. So the stated ones do if the adjoint of the similarity leads back.
    let adjoint = stated.adjoint_of(&similarity, &proved, field).ok_or("a weight is too long")?;
    require(
        intertwines(&proved, &adjoint, &stated, field, monitor),
        "its weights do not make the blocks keep adjoints",
    )?;
    require(
        stated.has_positive_weights(field),
        "its weights must be real and positive, and the first one rational",
    )
}

struct Blocks {
    weights: Vec<Algebraic>,
    matrices: Vec<Matrix>,
}

impl Blocks {
    /// The only candidate for an S with M_r·S = S·P_r, where the P_r are the proved blocks. The link x_a of those has
    /// the coefficients w_a·conj(P_r[a][0])/|r|, up to one factor. So column a is M(x_a)·v, for any v that x_1 keeps.
    fn similarity(&self, proved: &Self, field: RootField<'_>, sizes: &[u64]) -> Option<Matrix> {
        let link = |a: usize| -> Vec<Algebraic> {
            let coefficient = |(block, &size): (&Matrix, &u64)| {
                let factor = field.multiply(&proved.weights[a], &field.rational((1, size).into()));
                field.multiply(&factor, &field.conjugate(&block[a][0]))
            };
            proved.matrices.iter().zip(sizes).map(coefficient).collect()
        };
        let columns = |j: usize| -> Matrix {
            self.matrices.iter().map(|block| block.iter().map(|row| row[j].clone()).collect()).collect()
        };
        let first = link(0);
        let is_kept =
            |columns: &Matrix| field.combine(&first, columns).iter().any(|entry| !field.is_zero(entry));
        let columns = (0..self.weights.len()).map(columns).find(is_kept)?;
        Some(transposed(
            &(0..self.weights.len()).map(|a| field.combine(&link(a), &columns)).collect::<Vec<_>>(),
        ))
    }

    /// Of a map from the space of `source` to this one's, for the inner products that the weights give.
    fn adjoint_of(&self, map: &Matrix, source: &Self, field: RootField<'_>) -> Option<Matrix> {
        let row = |(column, weight): (&Vec<Algebraic>, &Algebraic)| {
            let weighted = column
                .iter()
                .zip(&self.weights)
                .map(|(entry, weight)| field.multiply(&field.conjugate(entry), weight));
            Some(field.scaled(&field.invert(weight)?, &weighted.collect::<Vec<_>>()))
        };
        transposed(map).iter().zip(&source.weights).map(row).collect()
    }

    /// An irreducible has one invariant form up to a real factor, so the sign of one weight is that of all. A
    /// rational one may have more, but then all weights are rational.
    fn has_positive_weights(&self, field: RootField<'_>) -> bool {
        let may_be_positive = |weight: &Algebraic| {
            field.conjugate(weight) == *weight && field.as_rational(weight).is_none_or(|value| *value > 0)
        };
        field.as_rational(&self.weights[0]).is_some() && self.weights.iter().all(may_be_positive)
    }
}

/// Whether L_r·X = X·R_r for each orbital r.
fn intertwines(left: &Blocks, x: &Matrix, right: &Blocks, field: RootField<'_>, monitor: &Monitor) -> bool {
    let product = |a: &Matrix, b: &Matrix| -> Matrix { a.iter().map(|row| field.combine(row, b)).collect() };
    left.matrices
        .iter()
        .zip(&right.matrices)
        .all(|(left, right)| !monitor.is_cancelled() && product(left, x) == product(x, right))
}

/// What is invertible modulo a prime is invertible.
fn is_invertible(matrix: &Matrix, field: RootField<'_>) -> bool {
    let rows: Vec<Vector> = matrix.iter().map(|row| Vector::from_entries(row)).collect();
    let reduction = Reduction::new(field, &rows);
    span(&reduction.prime, rows.iter().map(|row| reduction.vector(row))).rank() == rows.len()
}

/// The field must be that of the component's first projector.
fn check_field(stated: &saved::Component, field: &NumberField) -> Verdict<()> {
    let named = stated.field.as_ref().ok_or("it has no `field`")?;
    check_stated("field.name", &named.name, &field.to_string())?;
    check_stated("field.degree", named.degree, field.degree())?;
    check_stated("field.radicand", &named.radicand, &radicand(field).map(ToString::to_string))?;
    let root = match field.adjoined() {
        Some(Adjoined::Root { value, .. }) => Some([value.re, value.im]),
        _ => None,
    };
    let extension = stated.extension.as_ref().map(|extension| (extension.polynomial.clone(), extension.root));
    check_stated("extension", extension, field.polynomial(Notation::Gap).zip(root))
}

fn radicand(field: &NumberField) -> Option<&rug::Integer> {
    match field.adjoined()? {
        Adjoined::SquareRoot(radicand) => Some(radicand),
        Adjoined::Root { .. } => None,
    }
}

fn is_as_written(stated: &[String], proved: &[ExactNumber]) -> bool {
    stated.iter().cloned().eq(proved.iter().map(ToString::to_string))
}

fn are_as_written(stated: &[Rows], proved: &[ExactMatrix]) -> bool {
    have_one_shape(stated, proved)
        && stated
            .iter()
            .flatten()
            .zip(proved.iter().flatten())
            .all(|(stated, proved)| is_as_written(stated, proved))
}

fn have_one_shape(stated: &[Rows], proved: &[ExactMatrix]) -> bool {
    let is_square =
        |rows: &Rows| rows.len() == proved[0].len() && rows.iter().all(|row| row.len() == rows.len());
    stated.len() == proved.len() && stated.iter().all(is_square)
}

fn values(matrices: &[ExactMatrix]) -> Vec<Matrix> {
    let of_row = |row: &Vec<ExactNumber>| row.iter().map(ExactNumber::coefficients).collect();
    matrices.iter().map(|matrix| matrix.iter().map(of_row).collect()).collect()
}

fn read_matrices(stated: &[Rows], proved: &[ExactMatrix], field: &NumberField) -> Verdict<Vec<Matrix>> {
    require(have_one_shape(stated, proved), "its matrices have the wrong number or size")?;
    let of_row = |row: &Vec<String>| row.iter().map(|text| read(text, field)).collect();
    stated.iter().map(|rows| rows.iter().map(of_row).collect()).collect()
}

fn read(text: &str, field: &NumberField) -> Verdict<Algebraic> {
    let variable = Variable { radicand: radicand(field), max_power: field.arithmetic().degree() - 1 };
    match expression::read(text, field.abelian(), variable) {
        Some(Fraction { numerator, divisor: None }) => Ok(field.arithmetic().evaluate(numerator)),
        _ => Err(format!("`{text:.40}` is not a number of its field, as `split` writes them")),
    }
}
