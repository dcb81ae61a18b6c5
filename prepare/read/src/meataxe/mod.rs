//! The files of MeatAxe and meataxe64: a header, then images or entries, any number of times.

mod binary;
mod digits;
mod header;
mod matrices;
mod permutations;

pub(super) use binary::read as read_binary;
use header::{Header, Mode};
use irrproj_group::memory::{Array, Workspace};

use super::characters::normalise;
use super::document::{Content, Result};

/// The header must be within this many bytes of the start.
const SEARCHED: usize = 1 << 16;

/// The first lines of a text that has a header.
pub(super) struct Start {
    header: Header,
    /// Whether the header and the line after it could as well start a table with four columns.
    pub(super) may_be_table: bool,
}

/// The header that comes before any other data.
pub(super) fn start_of(bytes: &[u8]) -> Option<Start> {
    let start = normalise(&bytes[..bytes.len().min(SEARCHED)]).ok()?;
    let mut lines = lines(&start).map(|(_, line)| line);
    let first = lines.find(|line| Header::parse(line).is_some() || !is_title(line))?;
    let has_four_numbers = |line: &str| cells(line).filter(|cell| cell.parse::<u32>().is_ok()).count() == 4;
    Some(Start {
        header: Header::parse(first)?,
        may_be_table: has_four_numbers(first) && lines.next().is_some_and(has_four_numbers),
    })
}

pub(super) fn read_text(bytes: Array<u8>, start: &Start, workspace: &Workspace) -> Result<Content> {
    let has_other_matrix = |text: &str| {
        lines(text).filter_map(|(_, line)| Header::parse(line)).any(|header| !header.holds_images())
    };
    if start.header.mode == Mode::Permutations
        || start.header.mode == Mode::PermutationMatrix && !may_hold_entries(&bytes, start)
    {
        return permutations::read(bytes, workspace).map(Content::Permutations);
    }
    let text = normalise(&bytes)?;
    if start.header.mode == Mode::PermutationMatrix && !has_other_matrix(&text) {
        drop(text);
        return permutations::read(bytes, workspace).map(Content::Permutations);
    }
    matrices::read(&text).map(Content::Matrices)
}

/// A file that is too short for a second matrix need not be searched for its header.
fn may_hold_entries(bytes: &[u8], start: &Start) -> bool {
    start.header.rows.saturating_pow(2) < bytes.len() as u64
}

/// The lines that hold something, with their numbers and without comments.
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    let without_comment = |line| str::split(line, '#').next().unwrap_or("").trim_end();
    (1..).zip(text.lines().map(without_comment)).filter(|(_, line)| cells(line).next().is_some())
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty())
}

/// Prose, and no part of a program or a table.
fn is_title(line: &str) -> bool {
    let is_code = line.contains(['[', '{'])
        || line.contains(":=")
        || line.ends_with('=')
        || line.trim_start().starts_with('(');
    !is_code && (line.contains(char::is_alphabetic) || !line.contains(|digit: char| digit.is_ascii_digit()))
}
