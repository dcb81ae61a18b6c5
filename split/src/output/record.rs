//! The results that JSON and GAP get. `docs/formats.md` describes each key.

use irrproj_format::{Orbital, Term};
use irrproj_math::abelian_field::AbelianField;
use irrproj_support::parallel;

use super::lexicon::Lexicon;
use super::projectors::{Extension, Written, WrittenFamily};
use super::value::Value;
use crate::centralizer::Scalar;
use crate::check::numeral::Checked;
use crate::component::{Component, Outline};
use crate::decomposition::Decomposition;
use crate::exact::{Adjoined, ExactMatrix, ExactNumber, NumberField};
use crate::family::Family;
use crate::forms::Over;
use crate::notation::Notation;
use crate::views::{Approximation, DualTables, ExactBlocks, ExactIrreducible, SchemeTables};

type Fields = Vec<(&'static str, Value)>;

/// The decomposition with its exact projectors, or with their approximation.
pub(crate) fn result(
    decomposition: &Decomposition<'_>,
    approximation: Option<&Approximation>,
) -> Checked<Value> {
    let residual = approximation.map(|approximation| approximation.residual);
    Ok(whole(&decomposition.outline(), projectors(decomposition, approximation)?, residual))
}

/// From the list of each component's projectors.
pub(super) fn whole(outline: &Outline<'_>, projectors: Vec<Value>, residual: Option<f64>) -> Value {
    let with_projectors = |(own, projectors): (&Component, Value)| {
        let mut fields = component(outline, own);
        fields.push(("projectors", projectors));
        Value::Record(fields)
    };
    let mut fields = whole_action(outline);
    fields.push(("components", Value::list(outline.components.iter().zip(projectors), with_projectors)));
    fields.extend(residual.map(|residual| ("residual", Value::Float(residual))));
    Value::Record(fields)
}

pub(super) fn float_projectors(approximation: &Approximation) -> Vec<Value> {
    let list = |copies: &Vec<Vec<Scalar>>| Value::list(copies, |values| float_projector(values));
    approximation.projectors.iter().map(list).collect()
}

/// For each component the list of its projectors.
pub(super) fn projectors(
    decomposition: &Decomposition<'_>,
    approximation: Option<&Approximation>,
) -> Checked<Vec<Value>> {
    if let Some(approximation) = approximation {
        return Ok(float_projectors(approximation));
    }
    let lexicon = Lexicon::default();
    let families =
        parallel::try_map(&decomposition.families, |family| projectors_of_family(family, &lexicon))?;
    Ok(families.into_iter().flatten().collect())
}

/// The list of exact projectors of each component of the family.
fn projectors_of_family<'a>(family: &'a Family, lexicon: &Lexicon<'a>) -> Checked<Vec<Value>> {
    WrittenFamily::new(family, lexicon)?.map_components(|_, projectors| {
        Value::list(projectors, |projector| exact_projector(projector, &family.field, true))
    })
}

pub(crate) fn scheme(decomposition: &Decomposition<'_>, tables: &SchemeTables) -> Value {
    let (artifact, outline) = (decomposition.artifact(), decomposition.outline());
    let entry = |(r, term): (usize, &Term)| {
        Value::list([term.left.index() + 1, term.right.index() + 1, r + 1, term.count as usize], Value::count)
    };
    let terms =
        artifact.table().iter().enumerate().flat_map(|(r, row)| row.iter().map(move |term| (r, term)));
    let dual = |table: &dyn Fn(&DualTables) -> Value| tables.dual.as_ref().map_or(Value::Null, table);
    let mut fields = whole_action(&outline);
    fields.extend([
        ("components", Value::list(decomposition.components(), |c| Value::Record(component(&outline, c)))),
        ("intersection_numbers", Value::list(terms, entry)),
        ("character_table", matrix(&tables.characters)),
        ("P", dual(&|_| matrix(&tables.characters))),
        ("Q", dual(&|dual| matrix(&dual.second_eigenmatrix))),
        ("krein_parameters", dual(&|dual| Value::list(&dual.krein, matrix))),
    ]);
    Value::Record(fields)
}

/// The components with their exact blocks.
pub(super) fn blocks(outline: &Outline<'_>, all: &[ExactBlocks]) -> Value {
    let of_component = |ExactBlocks { position, field, weights, blocks }: &ExactBlocks| {
        let mut fields = component(outline, &outline.components[*position]);
        fields.push(("weights", in_field(field, numbers(weights))));
        fields.push(("blocks", in_field(field, Value::list(blocks, matrix))));
        fields.extend(field_keys(field));
        Value::Record(fields)
    };
    with_components(outline, parallel::map(all, of_component))
}

/// The components with their exact irreducible matrices.
pub(super) fn irreducibles(outline: &Outline<'_>, all: &[ExactIrreducible]) -> Value {
    let of_component = |ExactIrreducible { position, field, points, matrices }: &ExactIrreducible| {
        let mut fields = component(outline, &outline.components[*position]);
        fields.push(("points", Value::list(points, |point| Value::count(point.0 + 1))));
        fields.push(("matrices", in_field(field, Value::list(matrices, matrix))));
        fields.extend(field_keys(field));
        Value::Record(fields)
    };
    with_components(outline, parallel::map(all, of_component))
}

fn with_components(outline: &Outline<'_>, components: Vec<Value>) -> Value {
    let mut fields = whole_action(outline);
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

pub(super) fn orbitals(orbitals: &[Orbital]) -> Value {
    Value::list(orbitals, |orbital| {
        Value::Record(vec![
            ("pair", Value::list(orbital.pair, |point| Value::count(point.0 + 1))),
            ("length", Value::count(orbital.length)),
            ("transpose", Value::count(orbital.transpose.index() + 1)),
        ])
    })
}

fn whole_action(outline: &Outline<'_>) -> Fields {
    let listed = outline.artifact.orbitals();
    action(outline, (!listed.is_empty()).then(|| orbitals(listed)))
}

/// The keys before `components`.
pub(super) fn action(Outline { artifact, over, .. }: &Outline<'_>, orbitals: Option<Value>) -> Fields {
    let mut fields = vec![
        ("name", Value::Text(artifact.name().into())),
        ("degree", Value::count(artifact.degree())),
        ("rank", Value::count(artifact.rank())),
    ];
    fields.extend(orbitals.map(|orbitals| ("orbitals", orbitals)));
    if *over != Over::Complex {
        fields.push(("over", Value::Text(over.name().into())));
    }
    fields
}

pub(super) fn component(outline: &Outline<'_>, component: &Component) -> Fields {
    let field = outline.fields[component.family];
    let label = |position: usize| Value::Text(outline.components[position].label.clone());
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
            outline.complex_conjugate(component).map_or(Value::Null, |label| Value::Text(label.into())),
        ),
        ("galois_conjugates", Value::list(component.conjugates.clone(), label)),
        ("automorphism", Value::count(component.unit.max(1))),
        ("schur_index", component.schur_index.map_or(Value::Null, Value::count)),
    ];
    if outline.over != Over::Complex {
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
pub(super) fn exact_projector(projector: &Written, field: &AbelianField, is_known: bool) -> Value {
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
    let is_stated = is_known || root.is_none();
    Value::Record(vec![
        ("coefficients", coefficients),
        ("extension", extension(root)),
        ("field", if is_stated { field_record(name, degree, radicand) } else { Value::Null }),
    ])
}
