//! Outside brackets, does a line break between two cycles start a new generator?
//!
//! It does, unless the cycles are disjoint and there is a sign of wrapping: an open GAP statement, or
//! a deeper indent as nauty and Magma print. Where a full line is the only sign, we ask.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};

use super::LineBreaks;
use super::document::{Result, at_line};
use super::tokens::{Kind, Tokens, gap};

/// The line lengths at which GAP may have wrapped.
const FULL_LINE: RangeInclusive<usize> = 64..=80;

/// Clears the line flag of each cycle that continues a generator.
pub(super) fn join_wrapped_cycles(tokens: &mut Tokens<'_>, choice: Option<LineBreaks>) -> Result<()> {
    let items = tokens.items(0..tokens.list.len());
    let in_statement = within_statements(tokens, &items);
    let is_narrow = tokens.list.iter().all(|token| usize::from(token.column) < *FULL_LINE.end());
    let (mut line_indent, mut chain) = (0, Chain::default());
    for (position, &at) in items.iter().enumerate() {
        let token = tokens.list[at];
        let previous =
            position.checked_sub(1).map(|before| items[before]).filter(|&before| tokens.is_round(before));
        let previous = previous.filter(|_| tokens.is_round(at) && !token.is_separated());
        let continues = match (previous, choice) {
            (None, _) => false,
            _ if !token.starts_line() => true,
            (_, Some(LineBreaks::Separate)) => false,
            (_, None) if in_statement[position] => true,
            _ if token.gap & gap::BLANK_LINE != 0 => false,
            (_, Some(LineBreaks::Join)) => true,
            (Some(previous), None) => {
                let indented = token.column > chain.indent && token.column != tokens.list[chain.start].column;
                let full = is_narrow && looks_wrapped(tokens, previous, at);
                let line_end = items[position + 1..].iter().find(|&&next| tokens.list[next].starts_line());
                let wrapped = (indented || full)
                    && chain.avoids(tokens, at..line_end.copied().unwrap_or(tokens.list.len()));
                if wrapped && !indented {
                    let cause = "ambiguous: these cycles may start a generator, or continue the full line before; \
                                 give --line-breaks separate or --line-breaks join";
                    return Err(at_line(token.line, cause));
                }
                wrapped
            }
        };
        if token.starts_line() {
            line_indent = token.column;
        }
        if continues {
            tokens.list[at].gap &= !gap::LINE;
        } else {
            chain = Chain { start: at, indent: line_indent, read_to: at, points: HashSet::new() };
        }
    }
    Ok(())
}

/// For each item, whether it lies between a `:=` and its semicolon, with only cycles in between.
fn within_statements(tokens: &Tokens<'_>, items: &[usize]) -> Vec<bool> {
    let mut inside = vec![false; items.len()];
    for (position, &at) in items.iter().enumerate() {
        if tokens.list[at].kind == Kind::Assign && tokens.text(&tokens.list[at]) == ":=" {
            let is_cycle = |&&next: &&usize| tokens.is_round(next) && !tokens.list[next].is_separated();
            let end = position + 1 + items[position + 1..].iter().take_while(is_cycle).count();
            let terminated =
                items.get(end).map_or(tokens.last_gap, |&next| tokens.list[next].gap) & gap::SEMICOLON != 0;
            inside[position..end].fill(terminated);
        }
    }
    inside
}

/// GAP sorts cycles by their first points, and breaks a line where the next cycle would not fit.
fn looks_wrapped(tokens: &Tokens<'_>, previous: usize, next: usize) -> bool {
    let list = &tokens.list;
    let (line_length, next_close) = (usize::from(list[next - 1].column) + 1, list[tokens.after(next) - 1]);
    let overflows = next_close.line != list[next].line
        || line_length + usize::from(next_close.column) + 4 >= *FULL_LINE.end();
    FULL_LINE.contains(&line_length) && overflows && list[previous + 1].value < list[next + 1].value
}

/// The cycles of the current generator.
#[derive(Default)]
struct Chain {
    start: usize,
    /// That of the line on which it starts.
    indent: u16,
    /// Its points are collected only when they are needed, and only once.
    points: HashSet<u32>,
    read_to: usize,
}

impl Chain {
    fn avoids(&mut self, tokens: &Tokens<'_>, line: Range<usize>) -> bool {
        let points = |range: Range<usize>| {
            tokens.list[range].iter().filter(|token| token.kind == Kind::Number).map(|token| token.value)
        };
        self.points.extend(points(self.read_to..line.start));
        self.read_to = line.start;
        points(line).all(|point| !self.points.contains(&point))
    }
}
