//! The reports of programs that find the automorphisms of a graph.

mod bliss;
mod nauty;
mod saucy;

use std::rc::Rc;

use super::choice::Chosen;
use super::claims::Stated;
use super::document::{Result, at_line};
use super::options::{Language, Reading};
use super::value::{Budget, Converter, Permutation, literal};

/// A report ends with the lines that are searched, and starts with them if it is cut.
const SEARCHED_LINES: usize = 2000;

pub(super) fn recognise(text: &str) -> Option<Language> {
    let lines = text.lines().take(SEARCHED_LINES).chain(text.lines().rev().take(SEARCHED_LINES));
    lines.map(str::trim_start).find_map(|line| match line {
        _ if nauty::is_report_line(line) => Some(Language::Nauty),
        _ if bliss::is_report_line(line) => Some(Language::Bliss),
        _ if saucy::is_report(text, line) => Some(Language::Saucy),
        _ => None,
    })
}

pub(super) fn read(text: &str, language: Language, reading: &Reading, budget: &Budget) -> Result<Chosen> {
    let converter = Converter { budget, format: None, lists_are_cycles: false };
    match language {
        Language::Nauty => nauty::read(text, reading, converter),
        Language::Saucy => saucy::read(text, converter),
        _ => bliss::read(text, converter),
    }
}

/// One generator, which may span lines: cycles, or bare images.
fn generator(text: &str, first_line: u32, converter: Converter<'_>) -> Result<Rc<Permutation>> {
    Ok(converter.permutation(&literal(text, first_line)?)?)
}

/// The report of a trivial group lists no generator.
fn add_identity_if_trivial(chosen: &mut Chosen) {
    let is_trivial = chosen.claims.iter().any(|claim| matches!(claim.stated, Stated::Generators(0)));
    if is_trivial && chosen.generators.is_empty() {
        chosen.claims.retain(|claim| !matches!(claim.stated, Stated::Generators(_)));
        chosen.generators.push(Rc::new(Permutation::identity()));
    }
}

fn second_report(line: u32) -> super::document::Fault {
    at_line(line, "ambiguous: the report on a second graph starts here; keep only one")
}

/// Whether a bracket starts with two numbers, unlike `(64 bits)` or the size `(5)` of an orbit.
pub(super) fn holds_cycle(text: &str) -> bool {
    let is_digit = |character: char| character.is_ascii_digit();
    text.split('(').skip(1).map(str::trim_start).any(|inside| {
        inside.starts_with(is_digit)
            && inside.trim_start_matches(is_digit).trim_start_matches([' ', ',']).starts_with(is_digit)
    })
}
