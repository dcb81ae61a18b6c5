//! MeatAxe and meataxe64 text: a header, then the images counted from 1, any number of times.

use super::document::{Document, Notation, Places, Result, Written, at_line};
use super::{digits, scanner};
use crate::limits::{MAX_DEGREE, MAX_GENERATORS};
use crate::memory::{Array, Workspace};

/// No header is this long, so a longer first line need not be parsed.
const LONGEST_LINE: usize = 1000;

pub(super) enum Header {
    Permutations,
    Matrix {
        field: u64,
        size: u64,
        /// Whether each digit is an entry, with or without spaces between them.
        packed: bool,
    },
}

/// The lines of a text, without comments.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let end = if text.iter().take(LONGEST_LINE).any(|&byte| byte == b'\n') { b'\n' } else { b'\r' };
    let lines = text.split(move |&byte| byte == end || byte == b'\n');
    lines.map(|line| line.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii())
}

/// The header that comes before any other data. None of the headers is a row of images, since each
/// repeats a number or starts with 12.
pub(super) fn first_header(text: &[u8]) -> Option<Header> {
    for line in lines(&text[..text.len().min(64 * LONGEST_LINE)]) {
        let is_title = line.iter().any(u8::is_ascii_alphabetic) || !line.iter().any(u8::is_ascii_digit);
        match header(line) {
            None if is_title && !line.ends_with(b"[") => {}
            found => return found,
        }
    }
    None
}

pub(super) fn header(line: &[u8]) -> Option<Header> {
    let line = String::from_utf8_lossy(line.get(..LONGEST_LINE).unwrap_or(line));
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '=' | '\u{feff}' | char::REPLACEMENT_CHARACTER);
    let words: Vec<&str> = line.split(is_gap).filter(|word| !word.is_empty()).collect();
    let numbers: Option<Vec<u64>> = words.iter().map(|word| word.parse().ok()).collect();
    match (&words[..], numbers.as_deref()) {
        (["permutation", "degree", _], _) | (_, Some([12, _, _, _])) => Some(Header::Permutations),
        (_, Some(&[12, joined, _])) if unjoin(joined).is_some() && line.len() == 20 => {
            Some(Header::Permutations)
        }
        (_, Some(&[2, _, rows, columns])) if rows == columns => Some(Header::Permutations),
        (_, Some(&[mode @ (1 | 3..=6), field, size, columns])) if size == columns && field > 1 => {
            Some(Header::Matrix { field, size, packed: mode == 1 })
        }
        (["matrix", "field", field, "rows", rows, "cols", columns], _) if rows == columns => {
            let field = field.parse().ok()?;
            Some(Header::Matrix { field, size: rows.parse().ok()?, packed: field < 10 })
        }
        _ => None,
    }
}

/// In the old fixed-width header, a six-digit degree touches the 1 before it.
fn unjoin(number: u64) -> Option<u64> {
    (1_100_000..2_000_000).contains(&number).then(|| number - 1_000_000)
}

pub(super) fn read(text: Array<u8>, workspace: &Workspace) -> Result<Document> {
    let mut document = match digits::read(&text, workspace)? {
        Some(values) => Document::new("MeatAxe text", values, Places::Digits(text)),
        None => numbers_among_words(&text, workspace)?,
    };
    document.base = Some(1);
    let mut at = 0;
    while at < document.values.len() {
        let (header_length, degree, count) = match document.values[at..] {
            [12, joined, count, ..] if let Some(degree) = unjoin(joined.into()) => (3, degree as u32, count),
            [12, _, degree, count, ..] => (4, degree, count),
            [2, _, rows, columns, ..] if rows == columns => (4, rows, 1),
            _ => return Err(document.fault(at, "more images follow than the header says")),
        };
        at = list_generators(&mut document, at, header_length, degree, count)?;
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
    let (degree, count, start) = (degree as usize, count as usize, at + header_length);
    if !(1..=MAX_DEGREE).contains(&degree) {
        return Err(
            document.fault(at, format!("the header's degree {degree} is outside the limits 1..{MAX_DEGREE}"))
        );
    }
    if !(1..=MAX_GENERATORS).contains(&count) {
        return Err(document
            .fault(at, format!("the header's count {count} is outside the limits 1..{MAX_GENERATORS}")));
    }
    let (promised, found) = (degree * count, document.values.len() - start);
    if found < promised {
        let cause =
            format!("the file is cut short: its header promises {promised} images, and {found} follow");
        return Err(document.fault(document.values.len(), cause));
    }
    let written = |first| Written { values: first..first + degree, notation: Notation::Images };
    document.generators.extend((start..start + promised).step_by(degree).map(written));
    Ok(start + promised)
}

/// The slow route, for titles, comments and named headers.
fn numbers_among_words(text: &[u8], workspace: &Workspace) -> Result<Document> {
    let tokens = scanner::scan(text)?;
    let (mut values, mut lines) = (Vec::new(), Vec::new());
    for line in tokens.list.chunk_by(|_, next| !next.starts_line()) {
        let is_word = |at: usize, word: &str| tokens.word(&line[at]).is_some_and(|found| found == word);
        match line {
            [_, _, _, degree] if is_word(0, "permutation") && is_word(1, "degree") => {
                values.extend([12, 1, tokens.number(degree)?, 1]);
            }
            _ if values.is_empty() && line.iter().any(|token| !token.is_numeric()) => {}
            _ => line.iter().try_for_each(|token| tokens.number(token).map(|value| values.push(value)))?,
        }
        lines.resize(values.len(), line[0].line);
    }
    if values.len() < 4 {
        return Err(at_line(lines.first().copied().unwrap_or(1), "the header is incomplete"));
    }
    Ok(Document::new("MeatAxe text", workspace.collect(values.into_iter())?, Places::Lines(lines)))
}
