//! Cuts a text into tokens, and makes sure that its brackets match.

use irrproj_group::limits::{MAX_DEGREE, MAX_NESTING};
use irrproj_support::resources::require_memory;

use super::comments::{self, Comment};
use super::tokens::{Bracket, Kind, Span, Token, Tokens};
use crate::document::{Result, at_line};
use crate::options::Language;

/// The longer come first.
const LONG_SYMBOLS: [&str; 21] = [
    "...", ":=", "==", "!=", "~=", "+=", "-=", "*=", "^=", "/=", "->", "=>", "..", "**", "//", "::", ":-",
    "/@", "!.", "++", "--",
];
/// What spreadsheets and data frames leave in place of a number. They must not pass as comments or labels.
const MISSING_CELLS: [&str; 16] = [
    "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "N/A", "<NA>", "NaN", "NA", "null",
    "None", "missing", "infinity", "inf",
];
/// The search for a string's end may cover the rest of the text, so it must not fail too often.
const MAX_STRAY_QUOTES: usize = 1000;
/// About what is built from one token, and from one number of a flat bracket.
const BYTES_PER_TOKEN: u64 = 128;
const BYTES_PER_POINT: u64 = 32;

/// `first_line` is the number of the text's first line in its file.
pub(crate) fn tokenize(text: &str, language: Language, first_line: u32) -> Result<Tokens<'_>> {
    let mut lexer = Lexer {
        text,
        language,
        at: 0,
        line: first_line,
        line_start: 0,
        spaced: true,
        line_ends: 1,
        open: Vec::new(),
        in_printed_cells: false,
        stray_quotes: 0,
        tokens: Tokens::default(),
    };
    while lexer.at < text.len() {
        lexer.make_room()?;
        lexer.step()?;
    }
    match lexer.open.last() {
        Some(&(_, line)) => Err(at_line(line, "a bracket is not closed")),
        None => Ok(lexer.tokens),
    }
}

struct Lexer<'a> {
    text: &'a str,
    language: Language,
    at: usize,
    line: u32,
    line_start: usize,
    /// What has been passed since the last token.
    spaced: bool,
    line_ends: u32,
    /// The brackets that are still open, and their lines.
    open: Vec<(Bracket, u32)>,
    in_printed_cells: bool,
    stray_quotes: usize,
    tokens: Tokens<'a>,
}

impl<'a> Lexer<'a> {
    fn make_room(&mut self) -> Result<()> {
        let Tokens { list, points, .. } = &mut self.tokens;
        if list.len() < list.capacity() {
            return Ok(());
        }
        let more = list.len().max(1 << 10);
        let bytes = BYTES_PER_TOKEN * more as u64 + BYTES_PER_POINT * points.len() as u64;
        require_memory(bytes, || "reading the input".into()).map_err(irrproj_group::error::Error::from)?;
        list.reserve(more);
        Ok(())
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn is_plain(&self) -> bool {
        self.language == Language::Plain
    }

    fn previous(&self) -> Option<&Token<'a>> {
        self.tokens.list.last()
    }

    fn touches_operand(&self) -> bool {
        !self.spaced && self.previous().is_some_and(Token::ends_operand)
    }

    fn step(&mut self) -> Result<()> {
        let rest = self.rest();
        match rest.as_bytes() {
            [b'\t', ..] if self.is_between_cells() => self.push(Kind::Symbol(","), 1),
            [b' ' | b'\t', ..] => self.skip(1),
            [b'\n', ..] => {
                self.line_ends += 1;
                self.skip(1);
            }
            [b'\\', b'\n', ..] => self.advance(2),
            // Magma's `\[` is a sequence of integers.
            [b'\\', b'[', ..] => self.advance(1),
            [b'.', b'.', b'.', ..] if let Some(length) = self.continuation() => self.skip(length),
            _ if let Some(length) = self.missing_cell() => self.push(Kind::Number(&rest[..length]), length),
            [b'#', ..] if self.numbers_a_label() => self.skip(1),
            _ if let Some(comment) = self.comment() => match comment {
                Comment::Closed(length) => self.skip(length),
                Comment::Unclosed => return Err(at_line(self.line, "a comment is not closed")),
            },
            [b'{' | b'}', ..] if self.is_edge_of_printed_cells() => {
                self.in_printed_cells = !self.in_printed_cells;
                self.skip(1);
            }
            _ if let Some(length) = self.complex_number() => self.push(Kind::Number(&rest[..length]), length),
            [b'(' | b'[' | b'{', ..] => self.open_bracket()?,
            [b')' | b']' | b'}', ..] => self.close_bracket()?,
            [b'"' | b'\'', ..] => self.quote()?,
            _ if self.starts_number() => self.number(),
            _ if rest.starts_with(|first| self.starts_word(first)) => self.word(),
            _ => self.symbol(),
        }
        Ok(())
    }

    fn advance(&mut self, length: usize) {
        let passed = &self.rest()[..length];
        if let Some(last) = passed.rfind('\n') {
            self.line = self.line.saturating_add(passed.matches('\n').count() as u32);
            self.line_start = self.at + last + 1;
        }
        self.at += length;
    }

    fn skip(&mut self, length: usize) {
        self.advance(length);
        self.spaced = true;
    }

    fn column(&self) -> u16 {
        u16::try_from(self.at - self.line_start).unwrap_or(u16::MAX)
    }

    fn push(&mut self, kind: Kind<'a>, length: usize) {
        let line = self.line;
        let column = self.column();
        self.advance(length);
        self.tokens.list.push(Token {
            kind,
            line,
            column,
            end_column: self.column(),
            spaced: self.spaced,
            starts_line: self.line_ends > 0,
            follows_blank_line: self.line_ends > 1,
        });
        self.spaced = false;
        self.line_ends = 0;
    }

    /// There a tab separates as a comma does. In brackets, in an indent and around `=` it is a space.
    fn is_between_cells(&self) -> bool {
        let follows_cell = self.line_ends == 0 && self.previous().is_some_and(Token::ends_operand);
        self.is_plain()
            && self.open.is_empty()
            && follows_cell
            && !self.text[..self.at].ends_with('\t')
            && !matches!(
                self.rest().bytes().take(u8::MAX.into()).find(|byte| !b" \t".contains(byte)),
                Some(b':' | b'=')
            )
    }

    /// The length of MATLAB's `...` with the rest of its line.
    fn continuation(&self) -> Option<usize> {
        if self.language != Language::Matlab {
            return None;
        }
        let end = self.rest().find('\n')?;
        // After `[1 2 ... 9]` the rest would be a comment, but it is more likely an abbreviation.
        let remark = self.rest()[3..end].trim_start_matches([' ', ',']);
        (!remark.starts_with(|first: char| first.is_ascii_digit())).then_some(end + 1)
    }

    fn missing_cell(&self) -> Option<usize> {
        if !self.is_plain() || !self.rest().starts_with(['#', '<', 'N', 'n', 'm', 'I', 'i']) {
            return None;
        }
        let is_here = |cell: &&str| {
            self.rest().split_at_checked(cell.len()).is_some_and(|(start, following)| {
                start.eq_ignore_ascii_case(cell) && !following.starts_with(char::is_alphanumeric)
            })
        };
        MISSING_CELLS.into_iter().find(is_here).map(str::len)
    }

    /// The length of a complex number in plain text, as NumPy and MATLAB print it: `0. +1.j`, `(0e+00+1e+00j)` or
    /// `-0.5000 + 0.8660i`. `1j` is one too, unless it follows a word.
    fn complex_number(&self) -> Option<usize> {
        if !self.is_plain() {
            return None;
        }
        let inside = self.rest().strip_prefix('(');
        let first = inside.unwrap_or(self.rest());
        let mut rest = after_decimal(first.strip_prefix(['-', '+']).unwrap_or(first))?;
        if let Some(second) = rest.trim_start_matches(' ').strip_prefix(['-', '+']) {
            // In `[0 -1j]` there are two entries. NumPy pads only parts that have a point.
            let is_next_entry = rest.starts_with(' ')
                && !second.starts_with(' ')
                && !first[..first.len() - rest.len()].contains('.');
            rest = after_decimal(second.trim_start_matches(' ')).filter(|_| !is_next_entry)?;
        } else if self.line_ends == 0 && self.previous().is_some_and(|last| !last.word().is_empty()) {
            return None;
        }
        rest = rest.strip_prefix("im").or_else(|| rest.strip_prefix(['i', 'j']))?;
        if inside.is_some() {
            rest = rest.strip_prefix(')')?;
        }
        (!self.touches_operand() && !rest.starts_with(char::is_alphanumeric))
            .then(|| self.rest().len() - rest.len())
    }

    /// The `#` of `Generator #1: (1,2)` starts no comment.
    fn numbers_a_label(&self) -> bool {
        let follows_word = self.line_ends == 0 && self.previous().is_some_and(|last| !last.word().is_empty());
        self.is_plain()
            && follows_word
            && self.rest()[1..].trim_start_matches(' ').starts_with(|next: char| next.is_ascii_digit())
    }

    /// Octave prints the rows of a cell array between braces, which are then only a frame.
    fn is_edge_of_printed_cells(&self) -> bool {
        let is_edge = match self.rest().strip_prefix("{\n") {
            Some(cells) => !self.in_printed_cells && cells.trim_start().starts_with("[1,1] ="),
            None => self.in_printed_cells && self.rest().starts_with('}'),
        };
        self.is_plain() && self.open.is_empty() && is_edge
    }

    fn comment(&self) -> Option<Comment> {
        let follows_statement =
            self.language != Language::Magma || self.previous().is_none_or(|last| last.symbol() == ";");
        let between_statements = self.line_ends > 0 && self.open.is_empty() && follows_statement;
        comments::comment(self.rest(), self.language, between_statements)
    }

    fn open_bracket(&mut self) -> Result<()> {
        let symbol = &self.rest()[..1];
        let bracket = Bracket::opened_by(symbol).expect("the caller saw a bracket");
        if let Some((span, length)) = self.flat_bracket(bracket) {
            self.push(Kind::Flat(bracket, span), length);
            return Ok(());
        }
        if self.open.len() == MAX_NESTING {
            let cause = format!("brackets are nested deeper than the limit of {MAX_NESTING}");
            return Err(at_line(self.line, cause));
        }
        self.open.push((bracket, self.line));
        // Magma's `{@ @}` and `[* *]` keep their order, as other lists do.
        let is_doubled = self.language == Language::Magma && self.rest()[1..].starts_with(['@', '*']);
        self.push(Kind::Symbol(symbol), if is_doubled { 2 } else { 1 });
        Ok(())
    }

    fn close_bracket(&mut self) -> Result<()> {
        let symbol = &self.rest()[..1];
        let ends_label = self.previous().is_some_and(|last| last.starts_line && last.ends_operand());
        match self.open.pop() {
            Some((bracket, _)) if bracket.closer() == symbol => self.push(Kind::Symbol(symbol), 1),
            Some((_, line)) => {
                return Err(at_line(self.line, format!("the bracket of line {line} is not closed")));
            }
            // The labels `1)` and `a)`.
            None if self.is_plain() && symbol == ")" && ends_label && !self.follows_flat() => {
                self.push(Kind::Symbol(":"), 1);
            }
            None => return Err(at_line(self.line, "a bracket is closed that was never opened")),
        }
        Ok(())
    }

    fn follows_flat(&self) -> bool {
        self.previous().is_some_and(|last| matches!(last.kind, Kind::Flat(..)))
    }

    /// The numbers and the length of the bracket that opens here, if it holds nothing else.
    fn flat_bracket(&mut self, bracket: Bracket) -> Option<(Span, usize)> {
        let spans_lines = !self.language.has_colon_ranges();
        let (span, length) = self.whole_numbers(1, bracket.closer().as_bytes()[0], b',', spans_lines)?;
        Some((span, length + 1))
    }

    /// Stores the numbers from `offset` up to the byte `end`, which white space and single separators part.
    /// Gives the offset of `end`. If anything else comes first, nothing is stored.
    fn whole_numbers(
        &mut self,
        offset: usize,
        end: u8,
        separator: u8,
        spans_lines: bool,
    ) -> Option<(Span, usize)> {
        let bytes = self.rest().as_bytes();
        let start = self.tokens.points.len();
        let mut at = offset;
        let mut line = self.line;
        let mut may_end = true;
        let mut follows_number = false;
        loop {
            match bytes.get(at).copied().unwrap_or(b'\n') {
                byte if byte == end && may_end => {
                    let span = u32::try_from(self.tokens.points.len())
                        .ok()
                        .map(|end| Span { start: start as u32, end });
                    return span.map(|span| (span, at));
                }
                b'0'..=b'9' if separator == b',' || !follows_number => {
                    let Some((point, length)) = leading_point(&bytes[at..]) else { break };
                    self.tokens.points.push(point);
                    self.tokens.lines.push(line);
                    may_end = true;
                    follows_number = true;
                    at += length;
                    continue;
                }
                byte if byte == separator && follows_number => (may_end, follows_number) = (false, false),
                b' ' | b'\t' => {}
                b'\n' if spans_lines && at < bytes.len() => line = line.saturating_add(1),
                _ => break,
            }
            at += 1;
        }
        self.tokens.points.truncate(start);
        self.tokens.lines.truncate(start);
        None
    }

    fn quote(&mut self) -> Result<()> {
        let rest = self.rest();
        let is_apostrophe = rest.starts_with('\'') && self.touches_operand() && !self.language.is_python();
        if is_apostrophe {
            self.push(Kind::Symbol(&rest[..1]), 1);
        } else if let Some((text, length)) = comments::string(rest, self.language) {
            self.push(Kind::Text(text), length);
        } else if self.stray_quotes < MAX_STRAY_QUOTES {
            self.stray_quotes += 1;
            self.push(Kind::Symbol(&rest[..1]), 1);
        } else {
            return Err(at_line(self.line, "a string is not closed"));
        }
        Ok(())
    }

    fn starts_number(&self) -> bool {
        match self.rest().as_bytes() {
            [b'0'..=b'9', ..] => true,
            [b'.', b'0'..=b'9', ..] => !self.touches_operand(),
            [b'-' | b'+', b'0'..=b'9', ..] => self.is_plain() && !self.touches_operand(),
            // Digits of other scripts must not pass as words.
            _ => self.rest().starts_with(char::is_numeric),
        }
    }

    fn number(&mut self) {
        if self.is_plain() && self.line_ends > 0 && self.open.is_empty() {
            let row = self
                .whole_numbers(0, b'\n', b',', false)
                .or_else(|| self.whole_numbers(0, b'\n', b';', false));
            if let Some((span, length)) = row {
                return self.push(Kind::Row(span), length);
            }
        }
        let text = &self.rest()[..self.number_length()];
        let is_name = text.bytes().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(&byte));
        self.push(if is_name && self.is_plain() { Kind::Word(text) } else { Kind::Number(text) }, text.len());
    }

    /// All that hangs together is taken, so that `2.HS`, `1j` and in plain text `1/2` stay whole.
    fn number_length(&self) -> usize {
        let rest = self.rest();
        let mut length = rest.chars().next().map_or(0, char::len_utf8);
        loop {
            let follows_exponent = rest[..length].ends_with(['e', 'E']);
            length += match rest.as_bytes()[length..] {
                [b'.', b'.', ..] => break,
                [b'.', ..] => 1,
                [b'-' | b'+', b'0'..=b'9', ..] if follows_exponent => 2,
                [b'-' | b'+' | b'/' | b':', b'0'..=b'9', ..] if self.is_plain() => 2,
                [b'\\', b'\n', b'0'..=b'9', ..] => 2,
                _ => match rest[length..].chars().next() {
                    Some(next) if next.is_alphanumeric() || next == '_' => next.len_utf8(),
                    _ => break,
                },
            };
        }
        length
    }

    fn starts_word(&self, first: char) -> bool {
        first.is_alphabetic() || first == '_' || first == '@' && self.language == Language::Julia
    }

    fn word(&mut self) {
        let rest = self.rest();
        let continues = |next: char| self.starts_word(next) || next.is_numeric();
        let mut length = rest.find(|next| !continues(next)).unwrap_or(rest.len());
        if self.language == Language::Julia && rest[length..].starts_with("!(") {
            length += 1;
        }
        self.push(Kind::Word(&rest[..length]), length);
    }

    fn symbol(&mut self) {
        let rest = self.rest();
        if self.language == Language::Magma && (rest.starts_with("@}") || rest.starts_with("*]")) {
            return self.skip(1);
        }
        let is_of_language = |symbol: &str| match symbol {
            // Elsewhere `5:-1:1` is a range.
            ":-" => self.language == Language::Maple,
            "++" | "--" => {
                matches!(self.language, Language::Maple | Language::Mathematica | Language::Matlab)
            }
            _ => true,
        };
        let is_here = |symbol: &&str| rest.starts_with(symbol) && is_of_language(symbol);
        let length = match LONG_SYMBOLS.into_iter().find(is_here) {
            Some(symbol) => symbol.len(),
            None => rest.chars().next().map_or(1, char::len_utf8),
        };
        self.push(Kind::Symbol(&rest[..length]), length);
    }
}

/// The number at the start and its length, unless it is too large for a point.
fn leading_point(bytes: &[u8]) -> Option<(u32, usize)> {
    let mut value = 0_u64;
    let mut length = 0;
    for &digit in bytes.iter().take_while(|byte| byte.is_ascii_digit()) {
        value = 10 * value + u64::from(digit - b'0');
        length += 1;
        if value > MAX_DEGREE as u64 {
            return None;
        }
    }
    Some((value as u32, length))
}

/// What follows the digits, the point and the exponent that start a text.
fn after_decimal(text: &str) -> Option<&str> {
    let is_digit = |next: char| next.is_ascii_digit();
    let rest = text.strip_prefix(is_digit)?.trim_start_matches(|next| is_digit(next) || next == '.');
    let exponent =
        rest.strip_prefix(['e', 'E']).map(|exponent| exponent.strip_prefix(['-', '+']).unwrap_or(exponent));
    Some(exponent.map_or(rest, |exponent| exponent.trim_start_matches(is_digit)))
}
