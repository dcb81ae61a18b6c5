//! The tokens of a text.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(in crate::input) enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
}

impl Bracket {
    pub(super) fn opened_by(symbol: &str) -> Option<Self> {
        match symbol {
            "(" => Some(Self::Round),
            "[" => Some(Self::Square),
            "{" => Some(Self::Curly),
            "<" => Some(Self::Angle),
            _ => None,
        }
    }

    pub(super) fn closer(self) -> &'static str {
        match self {
            Self::Round => ")",
            Self::Square => "]",
            Self::Curly => "}",
            Self::Angle => ">",
        }
    }
}

/// A stretch of [`Tokens::points`].
#[derive(Clone, Copy, PartialEq, Debug)]
pub(in crate::input) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    pub(in crate::input) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(in crate::input) fn len(self) -> usize {
        self.range().len()
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(in crate::input) enum Kind<'a> {
    /// Anything that starts like a number.
    Number(&'a str),
    Word(&'a str),
    /// The contents of a string.
    Text(&'a str),
    Symbol(&'a str),
    /// A bracket that holds only whole numbers. Nearly all of a large file is such brackets or rows.
    Flat(Bracket, Span),
    /// A line of plain text that holds only whole numbers.
    Row(Span),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Token<'a> {
    pub(in crate::input) kind: Kind<'a>,
    pub(in crate::input) line: u32,
    pub(in crate::input) column: u16,
    /// The column after its last character.
    pub(in crate::input) end_column: u16,
    /// Whether white space or a comment comes before it.
    pub(in crate::input) spaced: bool,
    pub(in crate::input) starts_line: bool,
    pub(in crate::input) follows_blank_line: bool,
}

impl<'a> Token<'a> {
    pub(in crate::input) fn symbol(&self) -> &'a str {
        if let Kind::Symbol(symbol) = self.kind { symbol } else { "" }
    }

    pub(in crate::input) fn word(&self) -> &'a str {
        if let Kind::Word(word) = self.kind { word } else { "" }
    }

    pub(in crate::input) fn is_opening(&self) -> bool {
        matches!(self.symbol(), "(" | "[" | "{")
    }

    pub(in crate::input) fn is_closing(&self) -> bool {
        matches!(self.symbol(), ")" | "]" | "}")
    }

    /// The bracket that the token opens, or that it is.
    pub(in crate::input) fn bracket(&self) -> Option<Bracket> {
        match self.kind {
            Kind::Flat(bracket, _) => Some(bracket),
            Kind::Symbol(symbol) if self.is_opening() => Bracket::opened_by(symbol),
            _ => None,
        }
    }

    /// Whether an expression can end with it.
    pub(in crate::input) fn ends_operand(&self) -> bool {
        !matches!(self.kind, Kind::Symbol(_)) || self.is_closing()
    }

    /// The token as a message quotes it.
    pub(in crate::input) fn shown(&self) -> String {
        match self.kind {
            Kind::Number(text) | Kind::Word(text) | Kind::Text(text) | Kind::Symbol(text) => {
                format!("`{:.30}`", text.replace('\n', " "))
            }
            Kind::Flat(..) => "a bracket of numbers".into(),
            Kind::Row(_) => "a row of numbers".into(),
        }
    }
}

#[derive(Default)]
pub(in crate::input) struct Tokens<'a> {
    pub(in crate::input) list: Vec<Token<'a>>,
    /// The numbers of all flat brackets and rows, and the line of each.
    pub(in crate::input) points: Vec<u32>,
    pub(in crate::input) lines: Vec<u32>,
}

/// The position of the last token of the bracket that starts at `open`. For any other token it is `open`.
pub(in crate::input) fn closing(tokens: &[Token<'_>], open: usize) -> usize {
    let mut depth = 0_usize;
    for (position, token) in tokens.iter().enumerate().skip(open) {
        if token.is_opening() {
            depth += 1;
        } else if token.is_closing() {
            depth = depth.saturating_sub(1);
        }
        if depth == 0 {
            return position;
        }
    }
    tokens.len() - 1
}
