//! Permutations that stand alone in a text: in the strings of Sage, Julia, CSV and JSON, and in reports.

use super::{Outcome, Permutation, Points, Shape, Unknown, Value};
use crate::options::Language;
use crate::syntax::{Bracket, Kind, tokenize};

/// Whether a string is meant as data, even if it is damaged.
pub(crate) fn holds_cycles_or_images(text: &str) -> bool {
    let text = text.trim();
    let is_bracketed = text.strip_prefix(['(', '[']).is_some_and(|inside| {
        inside
            .trim_start_matches([' ', '(', '[', '-'])
            .starts_with(|first: char| first.is_ascii_digit() || first == ')')
    });
    let is_image = |word: &str| {
        let digits = word.strip_prefix('-').filter(|digits| !digits.is_empty()).unwrap_or(word);
        digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_row = text.contains([' ', ',']) && text.split([' ', ',']).all(is_image);
    is_bracketed || is_row
}

/// Cycles, a list of images with or without its brackets, or several generators in cycles.
pub(crate) fn literal(text: &str, line: u32) -> Outcome {
    let text = text.trim();
    let text = text.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')).unwrap_or(text);
    let damaged = || Unknown::new(line, format!("cannot read `{text:.30}` as cycles or images"));
    let tokens = tokenize(text, Language::Plain, line).map_err(|_| damaged())?;
    let mut generators = Vec::new();
    let mut images = Vec::new();
    for part in tokens.list.split(|token| token.symbol() == ",") {
        let mut cycles = Vec::new();
        for token in part {
            match token.kind {
                Kind::Flat(Bracket::Round, span) => cycles.push(Points::in_span(&tokens, span)),
                Kind::Row(span) => images.extend(Points::in_span(&tokens, span).integers()),
                Kind::Number(number) => images.push(Value::number(token.line, number)),
                Kind::Symbol("*") if !cycles.is_empty() && !text.ends_with('*') => {}
                _ => return Err(damaged()),
            }
        }
        // One round bracket stays a tuple, which `--input-format images` can still take for images.
        generators.extend(match cycles.len() {
            0 | 1 => cycles.pop().map(|cycle| Value::points(line, Shape::Tuple, cycle)),
            _ => Some(Value::permutation(line, Permutation::from_cycles(&cycles))),
        });
    }
    match (generators.len(), images.len()) {
        (0, _) => Ok(Value::list(line, Shape::List, images)),
        (1, 0) => Ok(generators.remove(0)),
        (_, 0) => Ok(Value::list(line, Shape::List, generators)),
        _ => Err(damaged()),
    }
}
