//! The reports of programs that find the automorphisms of a graph.

mod bliss;
mod nauty;

use super::choice::Chosen;
use super::document::{Result, at_line};
use super::options::{Language, Reading};
use super::syntax::{Bracket, Kind, tokenize};
use super::value::{Permutation, Points};
use crate::document::Notation;

/// A report of either program ends with the lines that are searched, and starts with them if it is cut.
const SEARCHED_LINES: usize = 2000;

pub(super) fn recognise(text: &str) -> Option<Language> {
    let lines = text.lines().take(SEARCHED_LINES).chain(text.lines().rev().take(SEARCHED_LINES));
    lines.map(str::trim_start).find_map(|line| match line {
        _ if nauty::is_own_line(line) => Some(Language::Nauty),
        _ if bliss::is_own_line(line) => Some(Language::Bliss),
        _ => None,
    })
}

pub(super) fn read(text: &str, language: Language, reading: &Reading) -> Result<Chosen> {
    if language == Language::Nauty { nauty::read(text, reading) } else { bliss::read(text) }
}

/// One generator, which may span lines: cycles, or bare images.
fn generator(text: &str, first_line: u32) -> Result<Permutation> {
    let tokens = tokenize(text, Language::Plain, first_line)?;
    let (mut cycles, mut images) = (Vec::new(), Points::default());
    for token in &tokens.list {
        match token.kind {
            Kind::Flat(Bracket::Round, span) if images.values.is_empty() => {
                cycles.push(Points::in_span(&tokens, span))
            }
            Kind::Row(span) if cycles.is_empty() => images.extend(&Points::in_span(&tokens, span)),
            _ => return Err(at_line(token.line, format!("{} is no part of a generator", token.shown()))),
        }
    }
    Ok(if images.values.is_empty() {
        Permutation::from_cycles(&cycles)
    } else {
        Permutation::from_images(images, Notation::Images)
    })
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
