//! Does a line break between two cycles start a new generator?
//!
//! Outside brackets it does, unless the cycles are disjoint and the new line is indented deeper, as nauty
//! and Magma print. Inside brackets it does not. Where the layout speaks for the other reading, we ask.

use std::ops::RangeInclusive;

use hashbrown::HashSet;
use irrproj_support::text::setting;

use super::is_assignment_sign;
use crate::document::{Result, at_line};
use crate::options::LineBreaks;
use crate::syntax::{Bracket, Kind, Span, Token, Tokens};

/// The line lengths at which GAP may have wrapped.
const FULL_LINE: RangeInclusive<u16> = 64..=80;

/// The cycles of the current generator.
#[derive(Default)]
struct Chain {
    /// The position of its first cycle.
    start: usize,
    /// That of the line on which it starts.
    indent: u16,
    /// Its points are collected only when they are needed, and only once.
    points: HashSet<u32>,
    read_to: usize,
}

/// What the layout says of a cycle that starts a line.
#[derive(PartialEq)]
enum Layout {
    Continues,
    Starts,
    Doubtful,
}

/// Clears `starts_line` of each cycle that continues a generator.
pub(super) fn join_wrapped_cycles(tokens: &mut Tokens<'_>, choice: Option<LineBreaks>) -> Result<()> {
    let is_narrow = tokens.list.iter().all(|token| token.end_column <= *FULL_LINE.end());
    let mut depth = 0_usize;
    let mut indent = 0;
    let mut chain = Chain::default();
    for at in 0..tokens.list.len() {
        let token = tokens.list[at];
        if token.starts_line {
            indent = token.column;
        }
        if token.is_opening() {
            depth += 1;
        } else if token.is_closing() {
            depth = depth.saturating_sub(1);
        }
        let follows_cycle = at > 0 && cycle_of(&token).is_some() && cycle_of(&tokens.list[at - 1]).is_some();
        let continues = match choice {
            _ if !follows_cycle || !token.starts_line => follows_cycle,
            Some(LineBreaks::Separate) => false,
            _ if token.follows_blank_line && depth == 0 => false,
            Some(LineBreaks::Join) => true,
            None => {
                let layout = if depth > 0 {
                    layout_in_brackets(&tokens.list, &chain, at)
                } else {
                    layout_outside(tokens, &chain, at, is_narrow)
                };
                let may_continue = layout != Layout::Starts && chain.avoids_line(tokens, at);
                if may_continue && layout == Layout::Doubtful {
                    let cause = format!(
                        "ambiguous: these cycles may start a generator, or continue the line before; give {}",
                        setting(
                            "--line-breaks separate or --line-breaks join",
                            "line_breaks='separate' or line_breaks='join'"
                        )
                    );
                    return Err(at_line(token.line, cause));
                }
                may_continue || depth > 0 && layout == Layout::Continues
            }
        };
        if continues {
            tokens.list[at].starts_line = false;
        } else if cycle_of(&token).is_some() {
            chain = Chain { start: at, indent, read_to: at, points: HashSet::new() };
        }
    }
    Ok(())
}

fn cycle_of(token: &Token<'_>) -> Option<Span> {
    if let Kind::Flat(Bracket::Round, span) = token.kind { Some(span) } else { None }
}

/// Short lines one under the other may be a list without its commas.
fn layout_in_brackets(tokens: &[Token<'_>], chain: &Chain, at: usize) -> Layout {
    let is_aligned = tokens[at].column == tokens[chain.start].column;
    if is_aligned && tokens[at - 1].end_column < *FULL_LINE.start() {
        Layout::Doubtful
    } else {
        Layout::Continues
    }
}

fn layout_outside(tokens: &Tokens<'_>, chain: &Chain, at: usize, is_narrow: bool) -> Layout {
    let first = &tokens.list[chain.start];
    let column = tokens.list[at].column;
    let label = chain
        .start
        .checked_sub(1)
        .map(|before| &tokens.list[before])
        .filter(|sign| is_assignment_sign(sign) && !first.starts_line);
    if column > chain.indent && column != first.column {
        Layout::Continues
    } else if label.is_some_and(|sign| sign.symbol() != ":" || column == first.column)
        || is_narrow && looks_wrapped(tokens, at)
    {
        Layout::Doubtful
    } else {
        Layout::Starts
    }
}

/// GAP sorts cycles by their first points, and breaks a line where the next cycle would not fit.
fn looks_wrapped(tokens: &Tokens<'_>, at: usize) -> bool {
    let previous = &tokens.list[at - 1];
    let next = &tokens.list[at];
    let range_of = |token: &Token<'_>| cycle_of(token).map_or(0..0, Span::range);
    let spans_lines = tokens.lines[range_of(next)].last().is_some_and(|&last| last != next.line);
    let overflows = spans_lines || previous.end_column + next.end_column + 3 >= *FULL_LINE.end();
    let is_ascending = tokens.points[range_of(previous)].first() < tokens.points[range_of(next)].first();
    FULL_LINE.contains(&previous.end_column) && overflows && is_ascending
}

impl Chain {
    /// Whether the cycles side by side that start at `at` are disjoint from the chain's.
    fn avoids_line(&mut self, tokens: &Tokens<'_>, at: usize) -> bool {
        let points_of = |span: Span| &tokens.points[span.range()];
        self.points.extend(tokens.list[self.read_to..at].iter().filter_map(cycle_of).flat_map(points_of));
        self.read_to = at;
        let rest_of_line = tokens.list[at + 1..].iter().take_while(|token| !token.starts_line);
        let cycles = std::iter::once(&tokens.list[at]).chain(rest_of_line).map_while(cycle_of);
        cycles.flat_map(points_of).all(|point| !self.points.contains(point))
    }
}
