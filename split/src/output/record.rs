//! The results that JSON and GAP get. `docs/formats.md` describes each key.

use irrproj_format::{Artifact, Orbital, Term};
use rayon::prelude::*;

use super::notation::Notation;
use super::projectors::{Extension, Written, written_projectors};
use super::value::Value;
use crate::centralizer::Scalar;
use crate::check::numeral::{Checked, Numeral};
use crate::decomposition::{Component, Decomposition};
use crate::family::Family;
use crate::math::abelian_field::AbelianField;
use crate::numeric::Approximation;
use crate::scheme::Tables;

type Fields = Vec<(&'static str, Value)>;

/// The decomposition with its exact projectors, or with their approximation.
pub(crate) fn result(
    decomposition: &Decomposition<'_>,
    approximation: Option<&Approximation>,
) -> Checked<Value> {
    let projectors: Vec<Value> = match approximation {
        Some(approximation) => approximation
            .projectors
            .iter()
            .map(|copies| Value::list(copies, |values| float_projector(values)))
            .collect(),
        None => {
            let families: Vec<Vec<Value>> =
                decomposition.families.par_iter().map(projectors_of_family).collect::<Checked<_>>()?;
            families.into_iter().flatten().collect()
        }
    };
    let mut fields = action(decomposition.ring.artifact);
    fields.push((
        "components",
        Value::list(decomposition.components().iter().zip(projectors), |(c, projectors)| {
            let mut fields = component(decomposition, c);
            fields.push(("projectors", projectors));
            Value::Record(fields)
        }),
    ));
    fields.extend(approximation.map(|approximation| ("residual", Value::Float(approximation.residual))));
    Ok(Value::Record(fields))
}

/// The list of exact projectors of each component of the family.
fn projectors_of_family(family: &Family) -> Checked<Vec<Value>> {
    let (written, field) = (written_projectors(family)?, &family.field);
    let of_component = |&unit: &u64| {
        Ok(Value::list(written.conjugate(unit)?, |projector| exact_projector(&projector, field)))
    };
    field.automorphisms().par_iter().with_min_len(8).map(of_component).collect()
}

pub(crate) fn scheme(decomposition: &Decomposition<'_>, tables: &Tables) -> Value {
    let artifact = decomposition.ring.artifact;
    let matrix = |rows: &Vec<Vec<Numeral>>| {
        Value::list(rows, |row| Value::list(row, |sum| Value::Exact(Notation::Gap.number(sum, "", false))))
    };
    let entry = |(r, term): (usize, &Term)| {
        Value::list([term.left.index() + 1, term.right.index() + 1, r + 1, term.count as usize], Value::count)
    };
    let terms =
        artifact.table().iter().enumerate().flat_map(|(r, row)| row.iter().map(move |term| (r, term)));
    let dual =
        |table: &dyn Fn(&crate::scheme::DualTables) -> Value| tables.dual.as_ref().map_or(Value::Null, table);
    let mut fields = action(artifact);
    fields.extend([
        (
            "components",
            Value::list(decomposition.components(), |c| Value::Record(component(decomposition, c))),
        ),
        ("intersection_numbers", Value::list(terms, entry)),
        ("character_table", matrix(&tables.characters)),
        ("P", dual(&|_| matrix(&tables.characters))),
        ("Q", dual(&|dual| matrix(&dual.second_eigenmatrix))),
        ("krein_parameters", dual(&|dual| Value::list(&dual.krein, matrix))),
    ]);
    Value::Record(fields)
}

fn action(artifact: &Artifact) -> Fields {
    let orbital = |orbital: &Orbital| {
        Value::Record(vec![
            ("pair", Value::list(orbital.pair, |point| Value::count(point.0 + 1))),
            ("length", Value::count(orbital.length)),
            ("transpose", Value::count(orbital.transpose.index() + 1)),
        ])
    };
    vec![
        ("name", Value::Text(artifact.name().into())),
        ("degree", Value::count(artifact.degree())),
        ("rank", Value::count(artifact.rank())),
        ("orbitals", Value::list(artifact.orbitals(), orbital)),
    ]
}

fn component(decomposition: &Decomposition<'_>, component: &Component) -> Fields {
    let field = &decomposition.families[component.family].field;
    let label = |position: usize| Value::Text(decomposition.components()[position].label.clone());
    let description = vec![
        ("name", Value::Text(Notation::Gap.field(field, None))),
        ("degree", Value::count(field.degree())),
        ("conductor", Value::count(field.conductor())),
        ("fixed_by", Value::list(field.fixing_generators(), Value::count)),
    ];
    vec![
        ("label", Value::Text(component.label.clone())),
        ("dimension", Value::count(component.dimension)),
        ("multiplicity", Value::count(component.multiplicity)),
        ("indicator", Value::count(component.indicator)),
        ("type", Value::Text(component.kind().into())),
        ("character_field", Value::Record(description)),
        ("complex_conjugate", label(component.complex_conjugate)),
        ("galois_conjugates", Value::list(component.conjugates.clone(), label)),
        ("automorphism", Value::count(component.unit.max(1))),
    ]
}

fn pair(parts: [f64; 2]) -> Value {
    Value::list(parts, Value::Float)
}

fn float_projector(values: &[Scalar]) -> Value {
    Value::Record(vec![
        ("coefficients", Value::list(values, |value| pair([value.re, value.im]))),
        ("extension", Value::Null),
    ])
}

fn exact_projector(projector: &Written, field: &AbelianField) -> Value {
    let coefficients = Value::list(projector.expressions(), Value::Exact);
    let (coefficients, extension) = match projector.root_expression() {
        None => (coefficients, Value::Null),
        Some((polynomial, root)) => {
            let polynomial = Value::InT(Box::new(Value::Exact(polynomial)));
            (
                Value::InT(Box::new(coefficients)),
                Value::Record(vec![("polynomial", polynomial), ("root", pair(root))]),
            )
        }
    };
    let mut description = vec![
        ("name", Value::Text(projector.field_name(field, Notation::Gap))),
        ("degree", Value::count(field.degree() * projector.relative_degree())),
    ];
    if let Extension::Sqrt(radicand) = &projector.extension {
        description.push(("radicand", Value::Exact(radicand.to_string())));
    }
    Value::Record(vec![
        ("coefficients", coefficients),
        ("extension", extension),
        ("field", Value::Record(description)),
    ])
}
