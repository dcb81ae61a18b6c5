//! A line of generators in brackets, each perhaps after a label.

use std::rc::Rc;

use super::titles::Titles;
use super::{is_assignment_sign, is_separator};
use crate::document::{Result, at_line};
use crate::options::Language;
use crate::program::{Evaluator, Scope, is_plain_constructor};
use crate::syntax::{Bracket, Kind, Token, closing, parse_prefix};
use crate::value::{Value, holds_cycles_or_images};

/// Adds the line's values to the scope. False if it has none.
pub(super) fn read_line(
    mut line: &[Token<'_>],
    evaluator: &mut Evaluator<'_>,
    titles: &mut Titles,
) -> Result<bool> {
    let mut has_data = false;
    while let Some(start) = start_of_data(line, &evaluator.scope) {
        let (label, data) = line.split_at(start);
        let name = name_in(label, &data[0], has_data)?;
        titles.read_label(label, evaluator)?;
        let (node, length) = parse_prefix(data, Language::Plain);
        evaluator.scope.begin_statement();
        let value = evaluator.value(&node).known()?;
        add(&mut evaluator.scope, name, label, value);
        line = &data[length..];
        has_data = true;
        if let Some(sign) = line.first().filter(|next| is_assignment_sign(next)) {
            return Err(at_line(sign.line, "generators stand before `=` or `:`; put `#` before a remark"));
        }
    }
    let is_punctuation = |token: &&Token<'_>| is_separator(token) || token.symbol() == ".";
    match line.iter().find(|token| !is_punctuation(token)) {
        Some(remark) if has_data => Err(follows_generator(remark)),
        _ => Ok(has_data),
    }
}

fn follows_generator(token: &Token<'_>) -> crate::document::Fault {
    at_line(token.line, format!("{} follows a generator; put `#` before a remark", token.shown()))
}

/// `=` gives a name a new value. Any other label may stand before many generators.
fn add(scope: &mut Scope, name: Option<Rc<str>>, label: &[Token<'_>], value: Value) {
    let assigns = label.last().is_some_and(|sign| matches!(sign.symbol(), "=" | ":="));
    match name {
        Some(name) if assigns && &*name != "ans" => scope.assign(&name, value.line, value),
        name => scope.add(name, value.line, value),
    }
}

/// The name that a label gives. Prose that runs into one cycle may be a title, as in `PSL (2,7)`.
fn name_in(label: &[Token<'_>], data: &Token<'_>, follows_data: bool) -> Result<Option<Rc<str>>> {
    let label = &label[label.iter().take_while(|token| is_separator(token)).count()..];
    let Some(last) = label.last() else { return Ok(None) };
    let is_numbering = matches!(label, [Token { kind: Kind::Number(_), .. }]) && !follows_data;
    let is_conjunction = follows_data && matches!(label, [word] if word.word() == "and");
    let is_bullet =
        matches!(label, [mark] if matches!(mark.symbol(), "-" | "*" | "•") && data.spaced && !follows_data);
    if is_numbering || is_conjunction || is_bullet {
        return Ok(None);
    }
    if is_assignment_sign(last) {
        // In `g[1] =` or `g 1 =` the word alone is not the name.
        let name = label[..label.len() - 1].last().map(Token::word).filter(|name| !name.is_empty());
        return Ok(name.map(Rc::from));
    }
    match data.kind {
        _ if follows_data => Err(follows_generator(&label[0])),
        Kind::Flat(..) if !is_separator(last) => {
            let cause = "ambiguous: is this a generator or a title? Put `=` before a generator, or `#` before a title";
            Err(at_line(data.line, cause))
        }
        _ => Ok(None),
    }
}

/// Where the first value starts. It tells `(1,2)` and `[a, b]` from `PSL(2,7)`, `Out[3]` and `(14 points)`.
fn start_of_data(line: &[Token<'_>], scope: &Scope) -> Option<usize> {
    let mut at = 0;
    let mut in_prose = false;
    while let Some(token) = line.get(at) {
        let end = closing(line, at);
        let next = line.get(end + 1);
        let is_data = match token.kind {
            Kind::Word(name)
                if let Some(bracket) = next.filter(|next| next.bracket().is_some() && !next.spaced) =>
            {
                let arguments = &line[at + 1..=closing(line, at + 1)];
                // Julia prints types such as `Matrix{Int64}`.
                let is_call = bracket.bracket() != Some(Bracket::Curly);
                if is_call && (is_plain_constructor(name) || holds_bracket_of_numbers(&arguments[1..])) {
                    return Some(at);
                }
                at = at + 1 + arguments.len();
                in_prose = true;
                continue;
            }
            Kind::Word(name) => {
                at > 0
                    && matches!(line[at - 1].symbol(), "=" | ":=")
                    && scope.get(name).is_some()
                    && !is_label(line, at)
            }
            Kind::Text(text) => holds_cycles_or_images(text) && !is_label(line, at),
            Kind::Symbol("<") => {
                next.is_some_and(|next| next.bracket().is_some() || scope.get(next.word()).is_some())
            }
            // Octave numbers the cells of an array so.
            Kind::Flat(Bracket::Square, span)
                if span.len() == 2 && next.is_some_and(|next| next.symbol() == "=") =>
            {
                false
            }
            Kind::Flat(bracket, span) => {
                span.len() > 1
                    || !in_prose && (span.len() == 1 || bracket == Bracket::Round)
                    || is_before_cycle(next)
            }
            _ if token.is_opening() => is_bracket_of_data(&line[at..=end], in_prose, scope),
            _ => false,
        };
        if is_data {
            return Some(at);
        }
        in_prose = !is_assignment_sign(token) && !is_separator(token);
        at = end + 1;
    }
    None
}

fn is_label(line: &[Token<'_>], at: usize) -> bool {
    line.get(at + 1).is_some_and(is_assignment_sign)
}

fn is_before_cycle(next: Option<&Token<'_>>) -> bool {
    next.is_some_and(|next| matches!(next.kind, Kind::Flat(Bracket::Round, _)))
}

fn holds_bracket_of_numbers(tokens: &[Token<'_>]) -> bool {
    let is_data = |(at, token): (usize, &Token<'_>)| match token.kind {
        Kind::Flat(..) => at == 0 || token.spaced || tokens[at - 1].word().is_empty(),
        Kind::Text(text) => holds_cycles_or_images(text),
        _ => false,
    };
    tokens.iter().enumerate().any(is_data)
}

fn is_bracket_of_data(bracket: &[Token<'_>], in_prose: bool, scope: &Scope) -> bool {
    let inside = || bracket[1..bracket.len() - 1].iter().filter(|token| !is_separator(token));
    let numbers = inside().filter(|token| matches!(token.kind, Kind::Number(_))).count();
    if holds_bracket_of_numbers(&bracket[1..]) {
        return true;
    }
    if in_prose {
        return numbers > 1 && 2 * numbers > inside().count();
    }
    let has_commas = inside().count() + 2 < bracket.len();
    let looks_like_cycle = bracket[0].symbol() == "(" && has_commas;
    numbers > 0
        || looks_like_cycle
        || inside().any(|token| {
            scope.get(token.word()).is_some() || matches!(token.kind, Kind::Text(_) | Kind::Flat(..))
        })
}
