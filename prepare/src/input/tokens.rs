//! The tokens of a text, with matched brackets, and the ways to walk them.

use std::borrow::Cow;
use std::ops::Range;

use super::document::{Result, at_line};
use crate::limits::MAX_DEGREE;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
    /// A string that holds cycles or lists.
    Quote,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Kind {
    /// A point or a size; the token's value is the number.
    Number,
    /// It starts like a number but is none that we can use.
    BadNumber,
    /// A name or a string.
    Word,
    /// The token's value is the position of its `Close`.
    Open(Bracket),
    Close,
    /// `=`, `:`, `:=`, `->` or Magma's `!`.
    Assign,
    /// The `|` of Magma's constructors.
    Bar,
    Operator,
}

/// What stands between a token and the one before.
pub(super) mod gap {
    pub const SPACE: u8 = 1;
    pub const COMMA: u8 = 2;
    pub const SEMICOLON: u8 = 4;
    pub const LINE: u8 = 8;
    pub const BLANK_LINE: u8 = 16;
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) gap: u8,
    pub(super) column: u16,
    pub(super) line: u32,
    /// See [`Kind`]. For the kinds that have a text, its position among the texts.
    pub(super) value: u32,
}

impl Token {
    pub(super) fn starts_line(&self) -> bool {
        self.gap & gap::LINE != 0
    }

    pub(super) fn is_separated(&self) -> bool {
        self.gap & (gap::COMMA | gap::SEMICOLON) != 0
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::BadNumber)
    }
}

pub(super) struct Tokens<'a> {
    pub(super) list: Vec<Token>,
    pub(super) texts: Vec<&'a [u8]>,
    /// Whether a prompt such as `gap>` or `>>>` occurs.
    pub(super) is_transcript: bool,
    /// What follows the last token.
    pub(super) last_gap: u8,
}

impl<'a> Tokens<'a> {
    pub(super) fn text(&self, token: &Token) -> Cow<'a, str> {
        match token.kind {
            Kind::Number => token.value.to_string().into(),
            Kind::Open(_) | Kind::Close => "a bracket".into(),
            _ => String::from_utf8_lossy(self.texts[token.value as usize]),
        }
    }

    /// Whether any word, operator or assignment is `text`.
    pub(super) fn mentions(&self, text: &str) -> bool {
        self.texts.contains(&text.as_bytes())
    }

    pub(super) fn word(&self, token: &Token) -> Option<Cow<'a, str>> {
        (token.kind == Kind::Word).then(|| self.text(token))
    }

    /// The token's number, or why it is no point.
    pub(super) fn number(&self, token: &Token) -> Result<u32> {
        if token.kind == Kind::Number {
            return Ok(token.value);
        }
        let text = self.text(token);
        let cause = match text.parse::<f64>() {
            _ if text.contains("..") => "abbreviates a list; print it in full".into(),
            Ok(value) if value.is_finite() && value > MAX_DEGREE as f64 => {
                format!("is past the limit of {MAX_DEGREE} points")
            }
            _ if token.kind == Kind::BadNumber && text.starts_with(['-', '−']) => "is negative".into(),
            _ => "is not an integer, so it cannot be a point".into(),
        };
        Err(at_line(token.line, format!("`{text:.30}` {cause}")))
    }

    /// The position after the token at `at`, and after its contents if it opens a bracket.
    pub(super) fn after(&self, at: usize) -> usize {
        if matches!(self.list[at].kind, Kind::Open(_)) { self.list[at].value as usize + 1 } else { at + 1 }
    }

    /// What the bracket at `open` holds.
    pub(super) fn inside(&self, open: usize) -> Range<usize> {
        open + 1..self.list[open].value as usize
    }

    /// The positions of the outermost tokens in a range.
    pub(super) fn items(&self, range: Range<usize>) -> Vec<usize> {
        let next = |&at: &usize| (at < range.end).then(|| self.after(at));
        std::iter::successors(Some(range.start), next).take_while(|&at| at < range.end).collect()
    }

    /// Whether `at` opens a bracket that holds only numbers.
    pub(super) fn is_flat(&self, at: usize) -> bool {
        matches!(self.list[at].kind, Kind::Open(_))
            && self.list[self.inside(at)].iter().all(Token::is_numeric)
    }

    pub(super) fn is_round(&self, at: usize) -> bool {
        self.list[at].kind == Kind::Open(Bracket::Round)
    }
}
