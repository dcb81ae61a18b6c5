//! Permutations as text: images counted from 1.

use irrproj_group::limits::{MAX_DEGREE, MAX_GENERATORS};
use irrproj_group::memory::{Array, Workspace};

use super::digits;
use super::header::{Header, Mode};
use crate::characters::normalise;
use crate::document::{Document, Notation, Places, Result, Written, at_line};
use crate::value::Value;

pub(super) fn read(text: Array<u8>, workspace: &Workspace) -> Result<Document> {
    let mut document = match digits::read(&text, workspace)? {
        Some(values) => {
            // The text is needed again only for the line of a fault.
            text.rest();
            Document::new("MeatAxe text", values, Places::Digits(text))
        }
        None => numbers_among_words(&normalise(&text)?, workspace)?,
    };
    document.base = Some(1);
    let mut at = 0;
    let mut fields = Vec::new();
    while at < document.values.len() {
        let (header_length, degree, count, field) = match document.values[at..] {
            // In the old fixed-width header, a six-digit degree touches the 1 before it.
            [12, joined @ 1_100_000..2_000_000, count, ..] => (3, joined - 1_000_000, count, None),
            [12, _, degree, count, ..] => (4, degree, count, None),
            [2, field, rows, columns, ..] if rows == columns => (4, rows, 1, Some(field)),
            _ => return Err(document.fault(at, "more images follow than the header says")),
        };
        fields.push(field);
        at = list_generators(&mut document, at, header_length, degree, count)?;
    }
    if fields.iter().all(Option::is_some) {
        document.field = fields.into_iter().flatten().max();
    }
    Ok(document)
}

/// Adds the generators that the header at value `at` promises, and returns where they end.
pub(super) fn list_generators(
    document: &mut Document,
    at: usize,
    header_length: usize,
    degree: u32,
    count: u32,
) -> Result<usize> {
    let degree = degree as usize;
    let count = count as usize;
    let start = at + header_length;
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(
            document.fault(at, format!("the header's degree {degree} is outside the limits 1..{MAX_DEGREE}"))
        );
    }
    if !(1..=MAX_GENERATORS).contains(&count) {
        return Err(document
            .fault(at, format!("the header's count {count} is outside the limits 1..{MAX_GENERATORS}")));
    }
    let promised = degree * count;
    let found = document.values.len() - start;
    if found < promised {
        let cause =
            format!("the file is cut short: its header promises {promised} images, and {found} follow");
        return Err(document.fault(document.values.len(), cause));
    }
    let written = |first| Written { values: first..first + degree, notation: Notation::Images };
    document.generators.extend((start..start + promised).step_by(degree).map(written));
    Ok(start + promised)
}

/// The slow route, for titles, comments and other forms of the header.
fn numbers_among_words(text: &str, workspace: &Workspace) -> Result<Document> {
    let mut values = Vec::new();
    let mut lines = Vec::new();
    let mut missing = 0_u64;
    for (number, line) in super::lines(text) {
        match Header::parse(line).filter(|header| missing == 0 && header.holds_images()) {
            Some(Header { mode, field, rows, columns }) => {
                let is_matrix = mode == Mode::PermutationMatrix;
                let header =
                    [if is_matrix { 2 } else { 12 }, if is_matrix { field } else { 1 }, rows, columns];
                values.extend(header.map(|value| u32::try_from(value).unwrap_or(u32::MAX)));
                missing = if is_matrix { rows } else { rows.saturating_mul(columns) };
            }
            None if values.is_empty() => {}
            None => {
                for cell in super::cells(line) {
                    values.push(cell.parse().or_else(|_| Value::number(number, cell).point())?);
                    missing = missing.saturating_sub(1);
                }
            }
        }
        lines.resize(values.len(), number);
    }
    if values.is_empty() {
        return Err(at_line(1, "the header is incomplete"));
    }
    Ok(Document::new("MeatAxe text", workspace.collect(values.into_iter())?, Places::Lines(lines)))
}
