//! The tokens of a text.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Bracket {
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
pub(crate) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(crate) fn len(self) -> usize {
        self.range().len()
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Kind<'a> {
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
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) line: u32,
    pub(crate) column: u16,
    /// The column after its last character.
    pub(crate) end_column: u16,
    /// Whether white space or a comment comes before it.
    pub(crate) spaced: bool,
    pub(crate) starts_line: bool,
    pub(crate) follows_blank_line: bool,
}

impl<'a> Token<'a> {
    pub(crate) fn symbol(&self) -> &'a str {
        if let Kind::Symbol(symbol) = self.kind { symbol } else { "" }
    }

    pub(crate) fn word(&self) -> &'a str {
        if let Kind::Word(word) = self.kind { word } else { "" }
    }

    pub(crate) fn is_opening(&self) -> bool {
        matches!(self.symbol(), "(" | "[" | "{")
    }

    pub(crate) fn is_closing(&self) -> bool {
        matches!(self.symbol(), ")" | "]" | "}")
    }

    /// The bracket that the token opens, or that it is.
    pub(crate) fn bracket(&self) -> Option<Bracket> {
        match self.kind {
            Kind::Flat(bracket, _) => Some(bracket),
            Kind::Symbol(symbol) if self.is_opening() => Bracket::opened_by(symbol),
            _ => None,
        }
    }

    /// Whether an expression can end with it.
    pub(crate) fn ends_operand(&self) -> bool {
        !matches!(self.kind, Kind::Symbol(_)) || self.is_closing()
    }

    /// The token as a message quotes it.
    pub(crate) fn shown(&self) -> String {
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
pub(crate) struct Tokens<'a> {
    pub(crate) list: Vec<Token<'a>>,
    /// The numbers of all flat brackets and rows, and the line of each.
    pub(crate) points: Vec<u32>,
    pub(crate) lines: Vec<u32>,
}

/// The position of the last token of the bracket that starts at `open`. For any other token it is `open`.
pub(crate) fn closing(tokens: &[Token<'_>], open: usize) -> usize {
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
