//! The results that JSON and GAP get. `docs/formats.md` describes each key.

use std::io;

use irrproj_format::{OrbitType, Orbital, Term};
use irrproj_support::parallel;

use super::projectors::{Extension, Written};
use super::section::{Section, residual};
use super::value::Value;
use crate::centralizer::Scalar;
use crate::component::Component;
use crate::exact::{Adjoined, ExactMatrix, ExactNumber, NumberField};
use crate::forms::Over;
use crate::notation::Notation;
use crate::result::{Decomposition, Placed};
use crate::views::{Approximation, DualTables, ExactBlocks, ExactIrreducible, SchemeTables};

type Fields = Vec<(&'static str, Value)>;

/// The components with their projectors on all orbitals.
pub(super) fn whole(result: &Decomposition<'_>, section: &Section<'_>) -> io::Result<Value> {
    let with_projectors = |(position, projectors): (usize, Value)| {
        let mut fields = component(result, position);
        fields.push(("projectors", projectors));
        Value::Record(fields)
    };
    let mut fields = whole_action(result);
    fields.push(("components", Value::list(section.records()?.into_iter().enumerate(), with_projectors)));
    fields
        .extend(residual(std::slice::from_ref(section)).map(|residual| ("residual", Value::Float(residual))));
    Ok(Value::Record(fields))
}

/// The components, and then each type with its projectors.
pub(super) fn by_orbit(result: &Decomposition<'_>, types: &[Section<'_>]) -> io::Result<Value> {
    let records = parallel::try_map(result.rings.types.iter().zip(types), |(orbit_type, section)| {
        of_type(orbit_type, section)
    })?;
    let mut fields = summary(result);
    fields.push(("orbit_types", Value::List(records)));
    fields.extend(residual(types).map(|residual| ("residual", Value::Float(residual))));
    Ok(Value::Record(fields))
}

fn of_type(orbit_type: &OrbitType, section: &Section<'_>) -> io::Result<Value> {
    let with_projectors = |((component, multiplicity), projectors): ((&Component, usize), Value)| {
        Value::Record(vec![
            ("label", Value::Text(component.label.clone())),
            ("multiplicity", Value::count(multiplicity)),
            ("projectors", projectors),
        ])
    };
    Ok(Value::Record(vec![
        ("base", Value::count(orbit_type.base.0 + 1)),
        ("size", Value::count(orbit_type.size)),
        ("count", Value::count(orbit_type.count)),
        ("orbitals", orbitals(&orbit_type.orbitals)),
        ("components", Value::list(section.components().zip(section.records()?), with_projectors)),
    ]))
}

/// The keys of the action, and the components without projectors.
pub(super) fn summary(result: &Decomposition<'_>) -> Fields {
    let mut fields = action(result, None);
    fields.push(("components", bare_components(result)));
    fields
}

fn bare_components(result: &Decomposition<'_>) -> Value {
    Value::list(0..result.components.len(), |position| Value::Record(component(result, position)))
}

pub(super) fn float_projectors(approximation: &Approximation) -> Vec<Value> {
    let list = |copies: &Vec<Vec<Scalar>>| Value::list(copies, |values| float_projector(values));
    approximation.projectors.iter().map(list).collect()
}

pub(super) fn scheme(result: &Decomposition<'_>, tables: &SchemeTables) -> Value {
    let artifact = result.artifact();
    let entry = |(r, term): (usize, &Term)| {
        Value::list([term.left.index() + 1, term.right.index() + 1, r + 1, term.count as usize], Value::count)
    };
    let terms =
        artifact.table().iter().enumerate().flat_map(|(r, row)| row.iter().map(move |term| (r, term)));
    let dual = |table: &dyn Fn(&DualTables) -> Value| tables.dual.as_ref().map_or(Value::Null, table);
    let mut fields = whole_action(result);
    fields.extend([
        ("components", bare_components(result)),
        ("intersection_numbers", Value::list(terms, entry)),
        ("character_table", matrix(&tables.characters)),
        ("P", dual(&|_| matrix(&tables.characters))),
        ("Q", dual(&|dual| matrix(&dual.second_eigenmatrix))),
        ("krein_parameters", dual(&|dual| Value::list(&dual.krein, matrix))),
    ]);
    Value::Record(fields)
}

/// The components with their exact blocks.
pub(super) fn blocks(result: &Decomposition<'_>, all: &[ExactBlocks]) -> Value {
    let of_component = |ExactBlocks { position, field, weights, blocks }: &ExactBlocks| {
        let mut fields = component(result, *position);
        fields.push(("weights", in_field(field, numbers(weights))));
        fields.push(("blocks", in_field(field, Value::list(blocks, matrix))));
        fields.extend(field_keys(field));
        Value::Record(fields)
    };
    with_components(result, parallel::map(all, of_component))
}

/// The components with their exact irreducible matrices.
pub(super) fn irreducibles(result: &Decomposition<'_>, all: &[ExactIrreducible]) -> Value {
    let of_component = |ExactIrreducible { position, field, points, matrices }: &ExactIrreducible| {
        let mut fields = component(result, *position);
        fields.push(("points", Value::list(points, |point| Value::count(point.0 + 1))));
        fields.push(("matrices", in_field(field, Value::list(matrices, matrix))));
        fields.extend(field_keys(field));
        Value::Record(fields)
    };
    with_components(result, parallel::map(all, of_component))
}

fn with_components(result: &Decomposition<'_>, components: Vec<Value>) -> Value {
    let mut fields = whole_action(result);
    fields.push(("components", Value::List(components)));
    Value::Record(fields)
}

fn numbers(row: &[ExactNumber]) -> Value {
    Value::list(row, |number| Value::Exact(number.to_string()))
}

fn matrix(rows: &ExactMatrix) -> Value {
    Value::list(rows, |row| numbers(row))
}

/// Marks numbers that mention t.
fn in_field(field: &NumberField, numbers: Value) -> Value {
    match field.adjoined() {
        Some(Adjoined::Root { .. }) => Value::InT(Box::new(numbers)),
        _ => numbers,
    }
}

/// `extension` and `field`, as a projector has them.
fn field_keys(field: &NumberField) -> Fields {
    let (radicand, root) = match field.adjoined() {
        None => (None, None),
        Some(Adjoined::SquareRoot(radicand)) => (Some(radicand), None),
        Some(Adjoined::Root { value, .. }) => (None, Some([value.re, value.im])),
    };
    vec![
        ("extension", extension(field.polynomial(Notation::Gap).zip(root))),
        ("field", field_record(field.to_string(), field.degree(), radicand)),
    ]
}

/// From the polynomial of t and its root, if there is one.
fn extension(root: Option<(String, [f64; 2])>) -> Value {
    let Some((polynomial, root)) = root else { return Value::Null };
    Value::Record(vec![("polynomial", Value::InT(Box::new(Value::Exact(polynomial)))), ("root", pair(root))])
}

fn field_record(name: String, degree: usize, radicand: Option<&rug::Integer>) -> Value {
    let mut fields = vec![("name", Value::Text(name)), ("degree", Value::count(degree))];
    fields.extend(radicand.map(|radicand| ("radicand", Value::Exact(radicand.to_string()))));
    Value::Record(fields)
}

fn orbitals(orbitals: &[Orbital]) -> Value {
    Value::list(orbitals, |orbital| {
        Value::Record(vec![
            ("pair", Value::list(orbital.pair, |point| Value::count(point.0 + 1))),
            ("length", Value::count(orbital.length)),
            ("transpose", Value::count(orbital.transpose.index() + 1)),
        ])
    })
}

fn whole_action(result: &Decomposition<'_>) -> Fields {
    let listed = result.artifact().orbitals();
    action(result, (!listed.is_empty()).then(|| orbitals(listed)))
}

/// The keys before `components`.
fn action(result: &Decomposition<'_>, orbitals: Option<Value>) -> Fields {
    let artifact = result.artifact();
    let mut fields = vec![
        ("name", Value::Text(artifact.name().into())),
        ("degree", Value::count(artifact.degree())),
        ("rank", Value::count(artifact.rank())),
    ];
    fields.extend(orbitals.map(|orbitals| ("orbitals", orbitals)));
    if result.over != Over::Complex {
        fields.push(("over", Value::Text(result.over.name().into())));
    }
    fields
}

fn component(result: &Decomposition<'_>, position: usize) -> Fields {
    let component = &result.components[position];
    let field = result.field(position);
    let label = |position: usize| Value::Text(result.components[position].label.clone());
    let description = vec![
        ("name", Value::Text(Notation::Gap.field(field, None))),
        ("degree", Value::count(field.degree())),
        ("conductor", Value::count(field.conductor())),
        ("fixed_by", Value::list(field.fixing_generators(), Value::count)),
    ];
    let mut fields = vec![
        ("label", Value::Text(component.label.clone())),
        ("dimension", Value::count(component.dimension)),
        ("multiplicity", Value::count(component.multiplicity)),
        ("indicator", Value::count(component.indicator)),
        ("type", Value::Text(component.kind().into())),
        ("character_field", Value::Record(description)),
        (
            "complex_conjugate",
            result.complex_conjugate(position).map_or(Value::Null, |label| Value::Text(label.into())),
        ),
        ("galois_conjugates", Value::list(component.conjugates.clone(), label)),
        ("automorphism", Value::count(component.unit.max(1))),
        ("schur_index", component.schur_index.map_or(Value::Null, Value::count)),
    ];
    if result.over != Over::Complex {
        fields.push(("constituents", Value::list(component.constituents.iter().cloned(), Value::Text)));
        fields.push(("irreducible", component.is_irreducible().map_or(Value::Null, Value::Boolean)));
    }
    fields
}

fn pair(parts: [f64; 2]) -> Value {
    Value::list(parts, Value::Float)
}

fn float_projector(values: &[Scalar]) -> Value {
    Value::Record(vec![
        ("coefficients", Value::Pairs(values.iter().map(|value| [value.re, value.im]).collect())),
        ("extension", Value::Null),
    ])
}

/// The field is stated only if it is known.
pub(super) fn exact_projector(projector: &Written, Placed { family, is_field_proved }: &Placed) -> Value {
    let field = &family.field;
    let root = projector.root_expression();
    let mut coefficients = Value::ExactList(projector.expressions());
    if root.is_some() {
        coefficients = Value::InT(Box::new(coefficients));
    }
    let radicand = match &projector.extension {
        Extension::Sqrt(radicand) => Some(radicand),
        _ => None,
    };
    let name = projector.field_name(field, Notation::Gap);
    let degree = field.degree() * projector.relative_degree();
    let is_stated = *is_field_proved || root.is_none();
    Value::Record(vec![
        ("coefficients", coefficients),
        ("extension", extension(root)),
        ("field", if is_stated { field_record(name, degree, radicand) } else { Value::Null }),
    ])
}
