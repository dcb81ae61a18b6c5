//! The grammar of bare numbers: rows or columns of images, as CSV files and matrices hold them.

use std::collections::HashSet;
use std::ops::Range;

use super::Format;
use super::tokens::{Tokens, gap};

/// The positions of a row's numbers among the tokens.
pub(super) type Row = Vec<usize>;

/// Whether the values are 0..n or 1..=n in some order.
pub(super) fn is_permutation(values: impl ExactSizeIterator<Item = u32>) -> bool {
    let mut seen = vec![false; values.len() + 1];
    let distinct = values
        .into_iter()
        .all(|value| seen.get_mut(value as usize).is_some_and(|seen| !std::mem::replace(seen, true)));
    distinct && !(seen[0] && seen[seen.len() - 1])
}

fn values<'a>(tokens: &'a Tokens<'_>, row: &'a [usize]) -> impl ExactSizeIterator<Item = u32> + 'a {
    row.iter().map(|&at| tokens.list[at].value)
}

fn is_rectangular(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.len() == rows[0].len())
}

/// Splits numbers at their semicolons, unless semicolons are all that separates them.
pub(super) fn split_at_semicolons(tokens: &Tokens<'_>, numbers: &[usize]) -> Vec<Row> {
    let rows: Vec<Row> =
        numbers.chunk_by(|_, &at| tokens.list[at].gap & gap::SEMICOLON == 0).map(Vec::from).collect();
    if rows.len() == numbers.len() && !rows.is_empty() { vec![numbers.into()] } else { rows }
}

/// The rows in one bracket. Line breaks part them only if the whole is no permutation.
pub(super) fn of_matrix(tokens: &Tokens<'_>, inside: Range<usize>) -> Vec<Row> {
    let rows = split_at_semicolons(tokens, &inside.collect::<Row>());
    if let [whole] = &rows[..]
        && !is_permutation(values(tokens, whole))
    {
        let lines: Vec<Row> =
            whole.chunk_by(|_, &at| !tokens.list[at].starts_line()).map(Vec::from).collect();
        if is_rectangular(&lines) && lines[0].len() > 1 {
            return lines;
        }
    }
    rows
}

/// The generators in a table of bare numbers, and the name of the reading that fits. No table that is
/// valid by rows has another reading, except a Latin square. If none fits, the rows get the blame.
pub(super) fn of_table(
    tokens: &Tokens<'_>,
    rows: Vec<Row>,
    format: Option<Format>,
) -> (Vec<Row>, &'static str) {
    let is_valid =
        |rows: &[Row]| is_rectangular(rows) && rows.iter().all(|row| is_permutation(values(tokens, row)));
    let columns = |rows: &[Row]| -> Vec<Row> {
        (0..rows[0].len()).map(|j| rows.iter().filter_map(|row| row.get(j).copied()).collect()).collect()
    };
    let rows = without_headers(tokens, rows);
    match format {
        Some(Format::Columns) if is_rectangular(&rows) => return (columns(&rows), "columns of images"),
        None if rows.len() > 1 && (rows[0].len() == 1 || !is_valid(&rows)) => {
            if is_rectangular(&rows) && is_valid(&columns(&rows)) {
                return (columns(&rows), "columns of images");
            }
            let unwrapped = unwrap(tokens, &rows);
            if is_valid(&unwrapped) {
                return (unwrapped, "wrapped rows of images");
            }
        }
        _ => {}
    }
    (rows, "rows of images")
}

/// Drops a first line that gives the table's shape, and the column and row numbers that pandas writes.
fn without_headers(tokens: &Tokens<'_>, mut rows: Vec<Row>) -> Vec<Row> {
    let (first, rest) = rows.split_first().expect("a table has a row");
    if rest.is_empty() || !is_rectangular(rest) {
        return rows;
    }
    let (header, height, width) =
        (values(tokens, first).collect::<Vec<u32>>(), rest.len() as u32, rest[0].len() as u32);
    let counts_from_zero = header.iter().copied().eq(0..header.len() as u32);
    let is_indexed = rest.iter().map(|row| tokens.list[row[0]].value).eq(0..height);
    if width > 2 && [&[width][..], &[height, width], &[width, height]].contains(&&header[..])
        || counts_from_zero
            && header.len() == width as usize
            && values(tokens, &rest[0]).all(|value| value > 0)
    {
        rows.remove(0);
    } else if counts_from_zero && is_indexed && header.len() + 1 == width as usize {
        rows = rest.iter().map(|row| row[1..].into()).collect();
    }
    rows
}

/// Joins lines until a value repeats, which two whole rows could not avoid.
fn unwrap(tokens: &Tokens<'_>, lines: &[Row]) -> Vec<Row> {
    let (mut rows, mut seen): (Vec<Row>, _) = (Vec::new(), HashSet::new());
    for line in lines {
        match rows.last_mut() {
            Some(row) if !seen.contains(&tokens.list[line[0]].value) => row.extend(line),
            _ => {
                rows.push(line.clone());
                seen = HashSet::new();
            }
        }
        seen.extend(values(tokens, line));
    }
    rows
}
