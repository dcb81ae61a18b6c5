//! The comments and strings of each language.

use crate::options::Language;

pub(super) enum Comment {
    /// It has this length.
    Closed(usize),
    Unclosed,
}

/// The comment that starts here. `between_statements` says that a line starts outside any expression.
/// There no sign of a comment can be an operator, so those of all languages are taken.
pub(super) fn comment(text: &str, language: Language, between_statements: bool) -> Option<Comment> {
    if !text.starts_with(['#', '%', '/', '(']) {
        return None;
    }
    let (line_signs, blocks): (&[&str], &[(&str, &str)]) = match language {
        Language::Magma => (&["//"], &[("/*", "*/")]),
        Language::Maple => (&["#"], &[("(*", "*)")]),
        Language::Mathematica => (&[], &[("(*", "*)")]),
        Language::Matlab => (&["%", "#"], &[("%{", "%}"), ("#{", "#}")]),
        Language::Julia => (&["#"], &[("#=", "=#")]),
        Language::Python | Language::Sage | Language::Sympy => (&["#"], &[]),
        // In GAP only `#` is one, but the others mean nothing there.
        _ => (&["#", "%", "//"], &[("/*", "*/"), ("(*", "*)")]),
    };
    let line = || text.find('\n').unwrap_or(text.len());
    // In MATLAB the sign must stand alone on its line.
    let opens_here = |open: &str| {
        text.starts_with(open) && (language != Language::Matlab || text[..line()].trim_end() == open)
    };
    if let Some(&(open, close)) = blocks.iter().find(|(open, _)| opens_here(open)) {
        let nests = !matches!(language, Language::Magma | Language::Gap | Language::Plain);
        return Some(block_length(text, open, close, nests).map_or(Comment::Unclosed, Comment::Closed));
    }
    let is_own = line_signs.iter().any(|sign| text.starts_with(sign));
    let is_foreign = between_statements && ["# ", "##", "% ", "//"].iter().any(|sign| text.starts_with(sign));
    (is_own || is_foreign).then(|| Comment::Closed(line()))
}

fn block_length(text: &str, open: &str, close: &str, nests: bool) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = open.len();
    let mut depth = 1;
    while depth > 0 {
        let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
        if rest.starts_with(close.as_bytes()) {
            depth -= 1;
            at += close.len();
        } else if nests && rest.starts_with(open.as_bytes()) {
            depth += 1;
            at += open.len();
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// The contents and the whole length of the string that starts here. `None` for a stray quote.
pub(super) fn string(text: &str, language: Language) -> Option<(&str, usize)> {
    let has_long_strings = !matches!(language, Language::Magma | Language::Matlab);
    let long_quote = ["\"\"\"", "'''"].into_iter().find(|quote| has_long_strings && text.starts_with(quote));
    let quote = long_quote.unwrap_or(&text[..1]);
    let spans_lines = long_quote.is_some()
        || quote == "\""
            && matches!(
                language,
                Language::Magma | Language::Maple | Language::Mathematica | Language::Julia
            );
    let body = &text[quote.len()..];
    let mut at = 0;
    loop {
        match &body.as_bytes()[at..] {
            [] => return None,
            [b'\n', ..] if !spans_lines => return None,
            [b'\\', _, ..] if language != Language::Matlab => at += 2,
            rest if rest.starts_with(quote.as_bytes()) => return Some((&body[..at], at + 2 * quote.len())),
            _ => at += 1,
        }
    }
}
