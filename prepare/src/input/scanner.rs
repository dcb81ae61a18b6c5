//! One tolerant tokenizer for GAP, Magma, Python, Mathematica, MATLAB, JSON, CSV and plain text.
//!
//! Comments vanish, separators become flags on the next token, and brackets are matched.

use std::borrow::Cow;

use super::document::{Fault, Result, at_line};
use super::tokens::{Bracket, Kind, Token, Tokens, gap};
use crate::limits::{MAX_DEGREE, MAX_NESTING};

pub(super) fn scan(text: &[u8]) -> Result<Tokens<'_>> {
    let tokens = Tokens { list: Vec::new(), texts: Vec::new(), is_transcript: false, last_gap: 0 };
    Scanner { text, at: 0, line: 1, line_start: 0, gap: gap::LINE, open: Vec::new(), quote_end: None, tokens }
        .run()
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    line: u32,
    line_start: usize,
    gap: u8,
    /// The brackets that are still open.
    open: Vec<usize>,
    /// Where the string that we are inside ends, and the length of its closing mark.
    quote_end: Option<(usize, usize)>,
    tokens: Tokens<'a>,
}

/// How far the scanner looks ahead along a line.
const LONGEST_GAP: usize = 200;
/// What spreadsheets and data frames leave in place of a number. They must not pass as comments or labels.
const ERROR_CELLS: [&str; 7] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
const MISSING_VALUES: [&str; 4] = ["nan", "na", "inf", "infinity"];
const QUOTES: [(&str, &str); 4] = [("\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’")];
const COMMENTS: [(&[u8], &[u8]); 3] = [(b"/*", b"*/"), (b"(*", b"*)"), (b"\"\"\"", b"\"\"\"")];

impl<'a> Scanner<'a> {
    fn run(mut self) -> Result<Tokens<'a>> {
        while self.at < self.text.len() {
            if self.tokens.list.len() == self.tokens.list.capacity() {
                self.make_room()?;
            }
            match self.quote_end {
                Some((end, mark)) if self.at >= end => {
                    self.quote_end = None;
                    self.at = end;
                    self.close(Bracket::Quote, mark)?;
                }
                _ => self.step()?,
            }
        }
        match self.open.last() {
            Some(&open) => Err(at_line(self.tokens.list[open].line, "a bracket is not closed")),
            None => Ok(Tokens { last_gap: self.gap, ..self.tokens }),
        }
    }

    fn make_room(&mut self) -> Result<()> {
        let count = self.tokens.list.len().max(1 << 10);
        if count > u32::MAX as usize / 4 {
            return Err(
                self.fault("the text is past the limit of 10⁹ words and numbers; MeatAxe text has none")
            );
        }
        // The tokens double, and what is built from them takes as much again.
        let bytes = 4 * size_of::<Token>() as u64 * count as u64;
        irrproj_format::support::resources::require_memory(bytes, || "reading the input".into())
            .map_err(crate::Error::from)?;
        self.tokens.list.reserve(count);
        Ok(())
    }

    fn fault(&self, cause: &str) -> Fault {
        at_line(self.line, cause)
    }

    fn step(&mut self) -> Result<()> {
        let rest = &self.text[self.at..];
        let after_word = self.gap == 0 && self.tokens.list.last().is_some_and(|last| last.kind == Kind::Word);
        match *rest {
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(0),
            [b'-' | b'+', b'0'..=b'9', ..] if !after_word => self.number(1),
            [0xe2, 0x88, 0x92, b'0'..=b'9', ..] => self.number(3),
            [b',', ..] => self.skip(1, gap::COMMA),
            [b';', ..] => self.skip(1, gap::SEMICOLON),
            [b'\t', ..] if self.is_between_cells() => self.skip(1, gap::COMMA),
            [b'\r', b'\n', ..] | [0xc2, 0x85, ..] => self.end_line(2),
            [b'\r' | b'\n', ..] => self.end_line(1),
            [0xe2, 0x80, 0xa8 | 0xa9, ..] => self.end_line(3),
            // GAP and Python continue a line with a backslash, and MATLAB with three dots.
            [b'\\', ..] => self.continue_line(1),
            [b'.', b'.', b'.', ..] if self.tokens.is_transcript && self.at == self.line_start => {
                self.skip(3, 0)
            }
            [b'.', b'.', b'.', ..]
                if self.gap & gap::LINE == 0 && line_break(skip_spaces(&rest[3..])).is_some() =>
            {
                self.continue_line(rest.len() - skip_spaces(&rest[3..]).len());
            }
            [b'#', ..]
                if let Some(cell) = ERROR_CELLS.iter().find(|cell| rest.starts_with(cell.as_bytes())) =>
            {
                self.push_text(Kind::BadNumber, cell.len());
            }
            [b'#' | b'%', ..] | [b'/', b'/', ..] => self.skip(self.line_length(), gap::SPACE),
            _ if let Some((start, end)) = COMMENTS.iter().find(|(start, _)| rest.starts_with(start)) => {
                self.comment(start, end)?
            }
            [b'(', ..] => self.open(Bracket::Round, 1)?,
            [b'[', ..] => self.open(Bracket::Square, 1)?,
            [b'{', ..] => self.open(Bracket::Curly, 1)?,
            [b'<', next, ..] if next != b'-' && self.follows_constructor(after_word) => {
                self.open(Bracket::Angle, 1)?
            }
            [b')', ..] => self.close(Bracket::Round, 1)?,
            [b']', ..] => self.close(Bracket::Square, 1)?,
            [b'}', ..] => self.close(Bracket::Curly, 1)?,
            [b'>', ..]
                if self.innermost() == Some(Bracket::Angle) && self.at > self.line_start
                    || self.closes_angle() =>
            {
                self.close(Bracket::Angle, 1)?;
            }
            [b'>', ..] => self.prompt(after_word),
            [b':', b'=', ..] | [b'-', b'>', ..] | [b'<', b'-', ..] => self.push_text(Kind::Assign, 2),
            [b'=' | b':' | b'!', ..] => self.push_text(Kind::Assign, 1),
            [b'|', ..] => self.push_text(Kind::Bar, 1),
            [0, ..] => return Err(self.fault("a zero byte: this is neither text nor a known binary format")),
            _ if let Some(length) = space(rest) => self.skip(length, gap::SPACE),
            _ if let Some(marks) = QUOTES.iter().find(|(start, _)| rest.starts_with(start.as_bytes())) => {
                self.string(*marks)?
            }
            [first, ..] if is_word_byte(first) => {
                let word = &rest[..word_length(rest)];
                let is_missing =
                    MISSING_VALUES.iter().any(|value| word.eq_ignore_ascii_case(value.as_bytes()));
                self.push_text(if is_missing { Kind::BadNumber } else { Kind::Word }, word.len());
            }
            _ => self.push_text(Kind::Operator, 1),
        }
        Ok(())
    }

    fn skip(&mut self, length: usize, gap: u8) {
        self.at += length;
        self.gap |= gap | gap::SPACE;
    }

    /// There a tab separates as a comma does. In brackets, in an indent and around `=` it is a space.
    fn is_between_cells(&self) -> bool {
        let follows_sign = self.tokens.list.last().is_some_and(|last| last.kind == Kind::Assign);
        let next = self.text[self.at + 1..].iter().take(LONGEST_GAP).find(|byte| !b" \t".contains(byte));
        self.open.is_empty()
            && self.gap & gap::LINE == 0
            && !follows_sign
            && !matches!(next, Some(b':' | b'='))
    }

    fn line_length(&self) -> usize {
        let rest = &self.text[self.at..];
        rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(rest.len())
    }

    fn next_line(&mut self, length: usize) {
        self.at += length;
        (self.line, self.line_start) = (self.line.saturating_add(1), self.at);
    }

    fn end_line(&mut self, length: usize) {
        self.gap |= gap::SPACE | if self.gap & gap::LINE == 0 { gap::LINE } else { gap::BLANK_LINE };
        self.next_line(length);
    }

    /// Skips a continuation mark, and the line break after it if there is one.
    fn continue_line(&mut self, mark: usize) {
        self.at += mark;
        if let Some(length) = line_break(&self.text[self.at..]) {
            self.next_line(length);
        }
    }

    fn comment(&mut self, start: &[u8], end: &[u8]) -> Result<()> {
        let body = &self.text[self.at + start.len()..];
        let length = body.windows(end.len()).position(|window| window == end);
        let length = length.ok_or_else(|| self.fault("a comment is not closed"))?;
        self.line =
            self.line.saturating_add(body[..length].iter().filter(|&&byte| byte == b'\n').count() as u32);
        self.skip(start.len() + length + end.len(), 0);
        Ok(())
    }

    fn push(&mut self, kind: Kind, value: usize, length: usize) {
        let column = u16::try_from(self.at - self.line_start).unwrap_or(u16::MAX);
        self.tokens.list.push(Token { kind, gap: self.gap, column, line: self.line, value: value as u32 });
        self.at += length;
        self.gap = 0;
    }

    fn push_text(&mut self, kind: Kind, length: usize) {
        self.tokens.texts.push(&self.text[self.at..][..length]);
        self.push(kind, self.tokens.texts.len() - 1, length);
    }

    fn innermost(&self) -> Option<Bracket> {
        match self.tokens.list[*self.open.last()?].kind {
            Kind::Open(bracket) => Some(bracket),
            _ => None,
        }
    }

    /// At the start of a line, `>` may be Magma's prompt or the end of its constructor.
    fn closes_angle(&self) -> bool {
        let rest = skip_spaces(&self.text[self.at + 1..]);
        self.innermost() == Some(Bracket::Angle) && rest.first().is_none_or(|byte| b";\r\n".contains(byte))
    }

    /// Elsewhere `<` is text, as in `H < G`.
    fn follows_constructor(&self, after_word: bool) -> bool {
        let last = self.tokens.list.last().and_then(|last| self.tokens.word(last));
        let rest = &self.text[self.at..];
        last.is_some_and(|word| word == "PermutationGroup" || word == "sub")
            || after_word
                && rest.iter().take(LONGEST_GAP).take_while(|&&byte| byte != b'\n').any(|&byte| byte == b'>')
    }

    /// Drops a prompt, together with its word.
    fn prompt(&mut self, after_word: bool) {
        if after_word && let Some(word) = self.tokens.list.pop_if(|word| word.starts_line()) {
            self.gap = word.gap;
        }
        if self.gap & gap::LINE == 0 {
            return self.push_text(Kind::Operator, 1);
        }
        self.tokens.is_transcript = true;
        self.skip(1, 0);
    }

    fn open(&mut self, bracket: Bracket, length: usize) -> Result<()> {
        if self.open.len() == MAX_NESTING {
            return Err(self.fault(&format!("brackets are nested deeper than the limit of {MAX_NESTING}")));
        }
        self.open.push(self.tokens.list.len());
        self.push(Kind::Open(bracket), 0, length);
        Ok(())
    }

    fn close(&mut self, bracket: Bracket, length: usize) -> Result<()> {
        let matches = self.innermost() == Some(bracket);
        match self.open.pop() {
            Some(open) if matches => self.tokens.list[open].value = self.tokens.list.len() as u32,
            Some(open) => {
                return Err(
                    self.fault(&format!("the bracket of line {} is not closed", self.tokens.list[open].line))
                );
            }
            None => return Err(self.fault("a bracket is closed that was never opened")),
        }
        self.push(Kind::Close, 0, length);
        Ok(())
    }

    /// A string of digits and brackets is data, and any other is a word. A stray mark is passed over.
    fn string(&mut self, (start, end): (&str, &str)) -> Result<()> {
        let rest = &self.text[self.at + start.len()..];
        let mut length = 0;
        while length < rest.len()
            && !rest[length..].starts_with(end.as_bytes())
            && !b"\r\n".contains(&rest[length])
        {
            length += if rest[length] == b'\\' { 2 } else { 1 };
        }
        let is_apostrophe =
            start != "\"" && self.gap == 0 && self.at > 0 && !b"([{=:".contains(&self.text[self.at - 1]);
        if is_apostrophe
            || self.quote_end.is_some()
            || !rest.get(length..).is_some_and(|rest| rest.starts_with(end.as_bytes()))
        {
            self.skip(start.len(), 0);
            return Ok(());
        }
        let body = rest[..length].trim_ascii();
        let is_data = |byte: &u8| byte.is_ascii_digit() || b" \t,;.()[]{}+-*\xc2\xa0".contains(byte);
        let whole = start.len() + length + end.len();
        if body.is_empty() {
            self.skip(whole, 0);
        } else if let Some(value) = integer(body) {
            self.push(Kind::Number, value as usize, whole);
        } else if body.iter().all(is_data) && body.iter().any(|byte| b" ,;([{".contains(byte)) {
            self.quote_end = Some((self.at + start.len() + length, end.len()));
            self.open(Bracket::Quote, start.len())?;
        } else {
            self.tokens.texts.push(body);
            let kind = if body.iter().all(is_data) { Kind::BadNumber } else { Kind::Word };
            self.push(kind, self.tokens.texts.len() - 1, whole);
        }
        Ok(())
    }

    /// Takes all that hangs together after a sign of `sign` bytes, so that `2.HS` and `1/2` stay whole.
    fn number(&mut self, sign: usize) {
        let rest = &self.text[self.at..];
        let (mut length, mut breaks) = (sign, 0);
        loop {
            length += match rest[length..] {
                [b'-' | b'+' | b'/' | b':', b'0'..=b'9', ..] => 2,
                [b'\\', ref tail @ ..] if let Some(end) = line_break(tail) => {
                    breaks += 1;
                    1 + end
                }
                [byte, ..] if byte.is_ascii() && is_word_byte(byte) => 1,
                _ => break,
            };
        }
        let mut digits = Cow::from(&rest[..length]);
        if breaks > 0 {
            digits.to_mut().retain(|byte| !b"\\\r\n".contains(byte));
        }
        match integer(&digits) {
            Some(value) => self.push(Kind::Number, value as usize, length),
            None if digits.iter().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(byte)) => {
                self.push_text(Kind::Word, length)
            }
            None => self.push_text(Kind::BadNumber, length),
        }
        self.line = self.line.saturating_add(breaks);
    }
}

/// A whole number within the limit, perhaps written like `9.000e+00`.
fn integer(text: &[u8]) -> Option<u32> {
    if text.len() <= 9 && text.iter().all(u8::is_ascii_digit) {
        return Some(text.iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0')));
    }
    let value: f64 = std::str::from_utf8(text).ok()?.parse().ok()?;
    (value.fract() == 0.0 && (0.0..=MAX_DEGREE as f64).contains(&value)).then_some(value as u32)
}

fn line_break(text: &[u8]) -> Option<usize> {
    match text {
        [b'\r', b'\n', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}

/// The length of a space of any kind, of a byte-order mark or of a control character.
fn space(text: &[u8]) -> Option<usize> {
    match text {
        [..=b' ' | 0xa0, ..] => Some(1),
        [0xc2, 0xa0, ..] => Some(2),
        [0xe2, 0x80, 0x80..=0x8f | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] | [0xef, 0xbb, 0xbf, ..] => Some(3),
        _ => None,
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.$".contains(&byte) || !byte.is_ascii()
}

fn word_length(text: &[u8]) -> usize {
    let ends = |&at: &usize| !is_word_byte(text[at]) || text[at] != 0xa0 && space(&text[at..]).is_some();
    (1..text.len()).find(ends).unwrap_or(text.len())
}

fn skip_spaces(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}
