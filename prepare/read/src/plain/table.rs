//! Bare numbers: rows or columns of images, or monomial matrices, as CSV files and printed matrices hold them.

use std::rc::Rc;

use hashbrown::HashSet;

use super::cells::{self, Cells, is_images, unsigned};
use super::{is_assignment_sign, is_separator};
use crate::choice::{Chosen, Form};
use crate::document::{Fault, Result, at_line, is_permutation};
use crate::options::Format;
use crate::program::Evaluator;
use crate::syntax::{Kind, Token};
use crate::value::{Budget, Permutation, Points, Value};

#[derive(Default)]
pub(super) struct Table {
    rows: Vec<Points>,
    cells: Cells,
    /// The first cell of the first row that has a label, and that row's number.
    first_label: Option<(Fault, usize)>,
    /// The number of the first row that has none.
    first_unlabelled: Option<usize>,
    columns: Option<Columns>,
}

/// Where we are after MATLAB's "Columns 14 through 26".
struct Columns {
    first_column: usize,
    /// The first row of the matrix, and the row that the next line continues.
    top: usize,
    next: usize,
}

impl Table {
    pub(super) fn first_line(&self) -> Option<u32> {
        self.rows.first().map(|row| row.lines[0])
    }

    /// Takes a row of images, perhaps labelled. False if the line is none.
    pub(super) fn read_line(&mut self, line: &[Token<'_>], evaluator: &Evaluator<'_>) -> Result<bool> {
        if let [Token { kind: Kind::Row(span), .. }] = line {
            self.first_unlabelled.get_or_insert(self.rows.len());
            self.add_row(evaluator.span(*span))?;
            return self.refuse_cell_taken_for_label().map(|()| true);
        }
        if let [heading, first, ..] = line
            && matches!(heading.word(), "Column" | "Columns")
            && let Some(Ok(first_column)) = number_in(first).map(|number| number.point())
        {
            let top = self
                .columns
                .as_ref()
                .filter(|_| first_column > 1)
                .map_or(self.rows.len(), |columns| columns.top);
            self.columns = Some(Columns { first_column: first_column as usize, top, next: top });
            return Ok(true);
        }
        let is_cell = |token: &&Token<'_>| is_separator(token) || number_in(token).is_some();
        let (label, cells) = line.split_at(line.len() - line.iter().rev().take_while(is_cell).count());
        let numbers: Vec<Value> = cells.iter().filter_map(number_in).collect();
        let is_label = match label {
            [] => !numbers.is_empty(),
            _ if numbers.iter().filter(|number| number.point().is_ok()).count() < 2
                && !are_signed_images(&numbers) =>
            {
                false
            }
            [only] => matches!(only.kind, Kind::Word(_) | Kind::Text(_)),
            [.., last] => {
                is_assignment_sign(last) || is_separator(&cells[0]) && !label.iter().any(is_separator)
            }
        };
        if !is_label {
            if line.last().is_some_and(is_assignment_sign) {
                self.columns = None;
            }
            return Ok(false);
        }
        match label {
            [] => _ = self.first_unlabelled.get_or_insert(self.rows.len()),
            [cell] => _ = self.first_label.get_or_insert((refusal_of(cell), self.rows.len())),
            _ => {}
        }
        for row in rows_of(cells, &mut self.cells)? {
            self.add_row(row)?;
        }
        self.refuse_cell_taken_for_label().map(|()| true)
    }

    fn add_row(&mut self, row: Points) -> Result<()> {
        let Some(columns) = self.columns.as_mut().filter(|columns| columns.first_column > 1) else {
            self.rows.push(row);
            return Ok(());
        };
        match self.rows.get_mut(columns.next) {
            Some(begun) if begun.values.len() + 1 == columns.first_column => begun.extend(&row),
            _ => {
                let cause = format!(
                    "these numbers go on at column {}, but no row ends before it",
                    columns.first_column
                );
                return Err(at_line(row.lines[0], cause));
            }
        }
        columns.next += 1;
        Ok(())
    }

    /// A word that leaves its row one short of a row without a label stands in place of a number.
    fn refuse_cell_taken_for_label(&mut self) -> Result<()> {
        let length = |row: usize| self.rows.get(row).map(|row| row.values.len());
        let Some(full) = self.first_unlabelled.and_then(length) else { return Ok(()) };
        let is_short = self.first_label.as_ref().is_some_and(|(_, row)| length(*row) == Some(full - 1));
        self.first_label.take_if(|_| is_short).map_or(Ok(()), |(refusal, _)| Err(refusal))
    }

    pub(super) fn into_chosen(self, format: Option<Format>, budget: &Budget) -> Result<Chosen> {
        let chosen = |generators: Vec<Permutation>, layout| Chosen {
            generators: generators.into_iter().map(Rc::new).collect(),
            form: Form::Table(layout),
            ..Chosen::default()
        };
        if format.map_or_else(|| self.holds_matrices(), |format| format == Format::Matrices) {
            return Ok(chosen(self.cells.matrices(&self.rows, budget)?, "monomial matrices"));
        }
        let Self { mut rows, cells, .. } = self;
        let are_cycles = format == Some(Format::Cycles);
        cells.into_images(&mut rows, are_cycles)?;
        let (rows, layout) = arrange(without_headers(rows), format);
        let generator =
            |row: Points| if are_cycles { Permutation::from_cycles([&row]) } else { cells::generator(row) };
        let generators: Vec<Permutation> = rows.into_iter().map(generator).collect();
        let is_signed = generators.iter().any(|generator| !generator.phases.is_empty());
        Ok(chosen(generators, layout.name(is_signed)))
    }

    /// A table that is valid as images stays that.
    fn holds_matrices(&self) -> bool {
        let are_images = |lists: &[Points]| lists.iter().all(Points::is_permutation);
        is_rectangular(&self.rows)
            && self.cells.suggest_matrices(&self.rows)
            && !are_images(&self.rows)
            && !are_images(&transpose(&self.rows))
    }
}

#[derive(Clone, Copy)]
enum Layout {
    Rows,
    Columns,
    WrappedRows,
}

impl Layout {
    fn name(self, is_signed: bool) -> &'static str {
        match (self, is_signed) {
            (Self::Rows, false) => "rows of images",
            (Self::Rows, true) => "rows of signed images",
            (Self::Columns, false) => "columns of images",
            (Self::Columns, true) => "columns of signed images",
            (Self::WrappedRows, false) => "wrapped rows of images",
            (Self::WrappedRows, true) => "wrapped rows of signed images",
        }
    }
}

fn are_signed_images(numbers: &[Value]) -> bool {
    let images: Option<Vec<u32>> = numbers.iter().map(|number| Some(number.signed_point().ok()?.0)).collect();
    numbers.len() > 1 && images.is_some_and(|images| is_permutation(images.into_iter()))
}

/// The number in a cell, even a damaged one. Some programs put each in quotes.
pub(super) fn number_in(token: &Token<'_>) -> Option<Value> {
    match token.kind {
        Kind::Number(text) => Some(Value::number(token.line, text)),
        Kind::Text(text) if text.trim().parse::<f64>().is_ok() => {
            Some(Value::number(token.line, text.trim()))
        }
        _ => None,
    }
}

/// Why a token is no cell of a table.
pub(super) fn refusal_of(token: &Token<'_>) -> Fault {
    match (number_in(token).map(|number| number.point()), token.symbol()) {
        (Some(Err(unknown)), _) => unknown.into(),
        (_, "..." | "…" | "⋮") => {
            at_line(token.line, format!("{} abbreviates a list; print it in full", token.shown()))
        }
        _ => at_line(token.line, format!("{} is not an integer, so it cannot be a point", token.shown())),
    }
}

/// Semicolons part rows, unless they are all that parts the numbers.
fn rows_of(cells: &[Token<'_>], others: &mut Cells) -> Result<Vec<Points>> {
    let runs: Vec<&[Token<'_>]> = cells.chunk_by(|a, b| is_separator(a) == is_separator(b)).collect();
    let has_empty_cell =
        |run: &[Token<'_>]| run.len() > 1 && is_separator(&run[0]) && run[0].kind == run[1].kind;
    if let Some(around) = runs.windows(3).find(|around| has_empty_cell(around[1])) {
        return Err(at_line(around[1][0].line, "a cell between two numbers is empty"));
    }
    let mut rows = Vec::new();
    for part in cells.split(|token| token.symbol() == ";") {
        let mut row = Points::default();
        for number in part.iter().filter_map(number_in) {
            row.lines.push(number.line);
            row.values.push(others.add(number)?);
        }
        rows.extend((!row.values.is_empty()).then_some(row));
    }
    if rows.iter().all(|row| row.values.len() == 1) {
        let mut whole = Points::default();
        rows.iter().for_each(|row| whole.extend(row));
        return Ok(vec![whole]);
    }
    Ok(rows)
}

fn is_rectangular(rows: &[Points]) -> bool {
    rows.iter().all(|row| row.values.len() == rows[0].values.len())
}

fn is_valid(rows: &[Points]) -> bool {
    is_rectangular(rows) && rows.iter().all(is_images)
}

fn transpose(rows: &[Points]) -> Vec<Points> {
    let column = |index: usize| Points {
        values: rows.iter().map(|row| row.values[index]).collect(),
        lines: rows.iter().map(|row| row.lines[index]).collect(),
    };
    (0..rows[0].values.len()).map(column).collect()
}

/// The generators, and the layout that fits. No table that is valid by rows has another
/// reading, except a Latin square. If none fits, the one with more valid generators gets the blame.
fn arrange(rows: Vec<Points>, format: Option<Format>) -> (Vec<Points>, Layout) {
    let may_be_columns =
        is_rectangular(&rows) && (format == Some(Format::Columns) || format.is_none() && rows.len() > 1);
    let is_settled = rows[0].values.len() > 1 && is_valid(&rows) && format.is_none();
    if may_be_columns && !is_settled {
        let columns = transpose(&rows);
        let has_valid = |lists: &[Points]| lists.iter().any(|list| list.values.len() > 2 && is_images(list));
        if format.is_some()
            || is_valid(&columns)
            || has_valid(&columns) && !has_valid(&rows) && !is_valid(&unwrap(&rows))
        {
            return (columns, Layout::Columns);
        }
    }
    if format.is_none() && !is_settled {
        let unwrapped = unwrap(&rows);
        if is_valid(&unwrapped) && unwrapped.len() < rows.len() {
            return (unwrapped, Layout::WrappedRows);
        }
    }
    (rows, Layout::Rows)
}

/// Drops a first line that gives the table's shape, and the column and row numbers that pandas writes.
fn without_headers(mut rows: Vec<Points>) -> Vec<Points> {
    let header = &rows[0].values[..];
    let rest = &rows[1..];
    if rest.is_empty() || !is_rectangular(rest) {
        return rows;
    }
    let height = rest.len() as u32;
    let width = rest[0].values.len() as u32;
    let gives_shape = width > 2 && [&[width][..], &[height, width], &[width, height]].contains(&header);
    let numbers_columns = header.iter().copied().eq(0..header.len() as u32);
    let numbers_rows = rest.iter().map(|row| row.values[0]).eq(0..height);
    if gives_shape || numbers_columns && header.len() == width as usize && !rest[0].values.contains(&0) {
        rows.remove(0);
    } else if numbers_columns && numbers_rows && header.len() + 1 == width as usize {
        let without_first =
            |row: &Points| Points { values: row.values[1..].into(), lines: row.lines[1..].into() };
        rows = rest.iter().map(without_first).collect();
    }
    rows
}

/// Joins lines until a value repeats, which two whole rows could not avoid.
fn unwrap(lines: &[Points]) -> Vec<Points> {
    let mut rows: Vec<Points> = Vec::new();
    let mut seen: HashSet<u32> = HashSet::new();
    for line in lines {
        match rows.last_mut() {
            Some(row) if !seen.contains(&unsigned(line.values[0])) => row.extend(line),
            _ => {
                rows.push(line.clone());
                seen = HashSet::new();
            }
        }
        seen.extend(line.values.iter().copied().map(unsigned));
    }
    rows
}
