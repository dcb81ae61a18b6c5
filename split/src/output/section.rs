//! The projectors on one sheet, ready for any format.

use std::io;

use irrproj_support::parallel;

use super::formula::{self, Formula, Formulas};
use super::lexicon::Lexicon;
use super::projectors::{Written, WrittenFamily};
use super::record;
use super::value::Value;
use crate::check::numeral::Checked;
use crate::component::Component;
use crate::notation::Notation;
use crate::result::{Placed, Sheet};
use crate::views::Approximation;

pub(super) struct Section<'a> {
    sheet: Sheet<'a>,
    /// It takes the place of the exact projectors.
    approximation: Option<&'a Approximation>,
    /// Those of the components that occur.
    pub(super) positions: Vec<usize>,
    /// Their multiplicities here.
    multiplicities: Vec<usize>,
}

impl<'a> Section<'a> {
    pub(super) fn new(sheet: Sheet<'a>, approximation: Option<&'a Approximation>) -> Self {
        let positions = sheet.positions();
        let multiplicities = positions.iter().map(|&position| sheet.multiplicity(position)).collect();
        Self { sheet, approximation, positions, multiplicities }
    }

    /// Those that occur, each with its multiplicity here.
    pub(super) fn components(&self) -> impl Iterator<Item = (&Component, usize)> {
        let components = self.positions.iter().map(|&position| &self.sheet.result.components[position]);
        components.zip(self.multiplicities.iter().copied())
    }

    /// For each component the list of its projectors.
    pub(super) fn records(&self) -> io::Result<Vec<Value>> {
        if let Some(approximation) = self.approximation {
            return Ok(record::float_projectors(approximation));
        }
        let runs = self.sheet.runs();
        let placed =
            parallel::try_map(&runs, |&first| self.sheet.projectors(first)).map_err(io::Error::other)?;
        let lexicon = Lexicon::default();
        let of_run = |(&first, placed): (&usize, _)| {
            self.written(first, placed, &lexicon, |placed, projector| {
                Ok(record::exact_projector(projector, placed))
            })
        };
        let records = parallel::try_map(runs.iter().zip(placed.iter().map(Vec::as_slice)), of_run)?;
        Ok(records.into_iter().flatten().map(Value::List).collect())
    }

    /// For each component in turn, the formula of each projector.
    pub(super) fn formulas(&self, notation: Notation) -> Formulas<'_> {
        let degree = self.sheet.degree;
        if let Some(approximation) = self.approximation {
            let of_component = move |((component, copies), projectors): ((&Component, usize), &Vec<_>)| {
                let trace = component.dimension * (copies / projectors.len()) as u64;
                let formula =
                    |values: &Vec<_>| formula::approximate(values, &(trace, degree).into(), notation);
                Ok(projectors.iter().map(formula).collect())
            };
            return Box::new(self.components().zip(&approximation.projectors).map(of_component));
        }
        let of_run = move |first: usize| -> io::Result<Vec<Vec<Formula>>> {
            let character_degree = self.sheet.result.field(first).degree();
            let formula = |Placed { family, .. }: &Placed, projector: &Written| {
                let trace = family.dimension * (family.multiplicity / family.projector_count()) as u64;
                let is_larger = projector.relative_degree() * family.field.degree() > character_degree;
                let field = is_larger.then(|| projector.field_name(&family.field, notation));
                formula::exact(projector, &(trace, degree).into(), field, notation)
            };
            let placed = self.sheet.projectors(first).map_err(io::Error::other)?;
            Ok(self.written(first, &placed, &Lexicon::default(), formula)?)
        };
        Box::new(self.sheet.runs().into_iter().flat_map(move |first| match of_run(first) {
            Ok(components) => components.into_iter().map(Ok).collect(),
            Err(failure) => vec![Err(failure)],
        }))
    }

    /// For each component of a run, what `finish` makes of each of its projectors.
    fn written<'p, T: Send>(
        &self,
        first: usize,
        placed: &'p [Placed],
        lexicon: &Lexicon<'p>,
        finish: impl Fn(&Placed, &Written) -> Checked<T> + Sync,
    ) -> Checked<Vec<Vec<T>>> {
        let mut components: Vec<Vec<T>> = self.sheet.result.run_of(first).map(|_| Vec::new()).collect();
        for placed in placed {
            let finish_all = |_, projectors: &[Written]| {
                projectors.iter().map(|projector| finish(placed, projector)).collect()
            };
            let in_orbit: Vec<Checked<Vec<T>>> =
                WrittenFamily::new(&placed.family, lexicon)?.map_components(components.len(), finish_all)?;
            for (all, more) in components.iter_mut().zip(in_orbit) {
                all.extend(more?);
            }
        }
        Ok(components)
    }
}

/// The largest, if the projectors are approximate.
pub(super) fn residual(sections: &[Section<'_>]) -> Option<f64> {
    sections.iter().filter_map(|section| Some(section.approximation?.residual)).reduce(f64::max)
}
