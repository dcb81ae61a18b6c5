//! Text that is no program: what people type, what programs print, and tables.
//!
//! Each line is bracketed generators with their labels, a row of numbers, or a title. A line is a title
//! only if it is plainly prose. One that might be a damaged generator is an error.

mod ambiguity;
mod bracketed;
mod cells;
mod line_breaks;
mod table;
mod titles;

pub(super) use ambiguity::refuse_doubtful_cycles;
use table::Table;
use titles::Titles;

use irrproj_support::text::setting;

use super::choice::{Chooser, Chosen};
use super::document::{Notation, Result, at_line};
use super::options::{Language, Reading};
use super::program::Evaluator;
use super::syntax::{Bracket, Kind, Token, closing, tokenize};
use super::value::{Budget, Permutation};

pub(super) fn read(text: &str, first_line: u32, reading: &Reading, budget: &Budget) -> Result<Chosen> {
    let mut tokens = tokenize(text, Language::Plain, first_line)?;
    line_breaks::join_wrapped_cycles(&mut tokens, reading.line_breaks)?;
    let mut evaluator = Evaluator::new(&tokens, Language::Plain, reading.input_format, budget);
    let mut table = Table::default();
    let mut titles = Titles::default();
    for line in lines(&tokens.list) {
        if bracketed::read_line(line, &mut evaluator, &mut titles)? || table.read_line(line, &evaluator)? {
            titles.note_data(line[0].line)?;
        } else {
            titles.read_line(line, &mut evaluator)?;
        }
    }
    let mut chosen = match (table.first_line(), evaluator.scope.entries.is_empty()) {
        (Some(_), true) => table.into_chosen(reading.input_format, budget)?,
        (Some(line), false) => {
            let cause = "bare numbers stand among bracketed generators; put `#` before a remark";
            return Err(at_line(line, cause));
        }
        (None, _) => {
            let chooser = Chooser {
                language: Language::Plain,
                converter: evaluator.converter(),
                wanted: reading.group.as_deref(),
            };
            chooser.choose(evaluator.scope)?
        }
    };
    let has_zero = chosen.generators.iter().any(|generator| generator.points.values.contains(&0));
    if let Some(generator) = chosen.generators.iter().find(|generator| is_printed_by_sympy(generator))
        && !has_zero
        && reading.base.is_none()
    {
        let flag = setting("--base", "base=");
        let cause = format!(
            "ambiguous: SymPy, which counts from 0, puts the last point first like this; give {flag}"
        );
        return Err(at_line(generator.points.lines[0], cause));
    }
    chosen.is_typed = false;
    titles.add_facts(&mut chosen);
    Ok(chosen)
}

/// A line goes on while a bracket is open, and after a sign that awaits a bracket.
fn lines<'t, 'a>(mut tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    std::iter::from_fn(move || {
        tokens.first()?;
        let mut at = 0;
        let mut in_angles = false;
        loop {
            let next = closing(tokens, at) + 1;
            let opens_cycle = tokens.get(next).is_some_and(|next| next.bracket() == Some(Bracket::Round));
            match tokens[at].symbol() {
                "<" if opens_cycle => in_angles = true,
                ">" => in_angles = false,
                _ => {}
            }
            let awaits_bracket = matches!(tokens[at].symbol(), "=" | ":=" | "*");
            let goes_on = |token: &Token<'_>| {
                !token.starts_line || in_angles || awaits_bracket && token.bracket().is_some()
            };
            if !tokens.get(next).is_some_and(goes_on) {
                return tokens.split_off(..next);
            }
            at = next;
        }
    })
}

/// SymPy starts with the last point if that is fixed, as in `(4)(1 2)`.
fn is_printed_by_sympy(generator: &Permutation) -> bool {
    let (Notation::Cycles(lengths), [first, others @ ..]) =
        (&generator.notation, &generator.points.values[..])
    else {
        return false;
    };
    matches!(lengths[..], [1, _, ..])
        && lengths[1..].iter().all(|&length| length > 1)
        && others.iter().all(|other| other < first)
}

fn is_assignment_sign(token: &Token<'_>) -> bool {
    matches!(token.symbol(), "=" | ":=" | ":" | "->" | "=>")
}

fn is_separator(token: &Token<'_>) -> bool {
    matches!(token.kind, Kind::Symbol("," | ";"))
}
