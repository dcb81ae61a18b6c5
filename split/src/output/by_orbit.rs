//! A decomposition by orbit, in each format.

use std::io::{self, Write};

use irrproj_format::OrbitType;
use rayon::prelude::*;

use super::report::WRITTEN_AS_PROVED;
use super::value::{Value, write_gap, write_json};
use super::{Format, Projector, latex, record, text};
use crate::by_orbit::{OrbitDecomposition, TypePart};
use crate::check::numeral::Checked;
use crate::component::Component;
use crate::views::Approximation;

/// One type, with its projectors if they are approximate.
struct TypeReport<'a> {
    orbit_type: &'a OrbitType,
    part: &'a TypePart<'a>,
    approximation: Option<&'a Approximation>,
}

impl OrbitDecomposition<'_> {
    /// Writes what `split --by-orbit` prints: the exact projectors, or else the approximations, which must
    /// come from this decomposition.
    pub fn write(
        &self,
        approximations: Option<&[Approximation]>,
        format: Format,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let report = |number: usize| TypeReport {
            orbit_type: &self.orbit_types()[number],
            part: &self.parts[number],
            approximation: approximations.map(|all| &all[number]),
        };
        let types: Vec<TypeReport<'_>> = (0..self.parts.len()).map(report).collect();
        let residual = approximations.and_then(|all| all.iter().map(|own| own.residual).reduce(f64::max));
        match format {
            Format::Json => write_json(&self.record(&types, residual)?, output),
            Format::Gap => write_gap(&self.record(&types, residual)?, output),
            Format::Text => self.write_text(&types, residual, output),
            Format::Latex => self.write_latex(&types, residual, output),
        }
    }

    /// Writes the action and its decomposition, with which the text starts.
    pub fn write_headline(&self, output: &mut dyn Write) -> io::Result<()> {
        text::write_headline(&self.outline(), output)
    }

    /// The projectors on the copies of the component at `position` in one orbit of a type, as the JSON has
    /// them. There are none if it does not occur there.
    ///
    /// # Panics
    /// If there are not that many types.
    pub fn projectors(&self, orbit_type: usize, position: usize) -> Vec<Projector> {
        let part = &self.parts[orbit_type];
        part.find(position).map_or(Vec::new(), |own| part.decomposition.projectors(own))
    }

    /// The text of `split --by-orbit --format json`.
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        self.write(None, Format::Json, &mut bytes).expect(WRITTEN_AS_PROVED);
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    fn record(&self, types: &[TypeReport<'_>], residual: Option<f64>) -> Checked<Value> {
        let outline = self.outline();
        let mut fields = record::action(&outline, None);
        let component = |own: &Component| Value::Record(record::component(&outline, own));
        fields.push(("components", Value::list(self.components(), component)));
        fields.push(("orbit_types", Value::List(types.par_iter().map(type_record).collect::<Checked<_>>()?)));
        fields.extend(residual.map(|residual| ("residual", Value::Float(residual))));
        Ok(Value::Record(fields))
    }

    fn write_text(
        &self,
        types: &[TypeReport<'_>],
        residual: Option<f64>,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let outline = self.outline();
        text::write_headline(&outline, output)?;
        writeln!(output)?;
        for position in 0..self.components().len() {
            writeln!(output, "{}", text::component_line(&outline, position))?;
        }
        for (number, TypeReport { orbit_type, part, approximation }) in (1..).zip(types) {
            writeln!(output, "\nType {number}: {}", describe(orbit_type))?;
            writeln!(output, "{} = {}", orbit_type.size, text::summands(part.decomposition.components()))?;
            text::write_projectors(&part.decomposition, *approximation, |_, _| Ok(()), output)?;
        }
        text::write_residual(residual, output)
    }

    fn write_latex(
        &self,
        types: &[TypeReport<'_>],
        residual: Option<f64>,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let outline = self.outline();
        latex::write_title(&outline, output)?;
        writeln!(output, "Rank: ${}$.", self.artifact().rank())?;
        latex::write_decomposition(&outline, output)?;
        for (number, TypeReport { orbit_type, part, approximation }) in (1..).zip(types) {
            writeln!(output, "\\subsection*{{\\raggedright Type {number}: {}}}", describe(orbit_type))?;
            latex::write_suborbits(&orbit_type.orbitals, true, output)?;
            let symbols: Vec<String> =
                part.positions.iter().map(|&position| latex::symbol(self.components(), position)).collect();
            latex::write_sum(orbit_type.size, &symbols, part.decomposition.components(), output)?;
            latex::write_projectors(&part.decomposition, *approximation, &symbols, output)?;
        }
        latex::write_end(residual, output)
    }
}

fn describe(OrbitType { base, size, count, orbitals, .. }: &OrbitType) -> String {
    let counted = |count: u32, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let (orbits, points) = (counted(*count, "orbit"), counted(*size, "point"));
    format!("{orbits} of {points} and rank {}, with base {base}", orbitals.len())
}

fn type_record(TypeReport { orbit_type, part, approximation }: &TypeReport<'_>) -> Checked<Value> {
    let projectors = record::projectors(&part.decomposition, *approximation)?;
    let component = |(own, projectors): (&Component, Value)| {
        Value::Record(vec![
            ("label", Value::Text(own.label.clone())),
            ("multiplicity", Value::count(own.multiplicity)),
            ("projectors", projectors),
        ])
    };
    Ok(Value::Record(vec![
        ("base", Value::count(orbit_type.base.0 + 1)),
        ("size", Value::count(orbit_type.size)),
        ("count", Value::count(orbit_type.count)),
        ("orbitals", record::orbitals(&orbit_type.orbitals)),
        ("components", Value::list(part.decomposition.components().iter().zip(projectors), component)),
    ]))
}
