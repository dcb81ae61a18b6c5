//! What brackets hold: lists, matrices, arguments, comprehensions and Magma's constructors.

use super::{Level, Parsed, Parser, binary};
use crate::options::Language;
use crate::syntax::tokens::{Bracket, Kind, Token, closing};
use crate::syntax::tree::{Expression, Node, Suffix};

/// The entries of one bracket.
#[derive(Default)]
struct Contents<'a> {
    /// What stands before Magma's `|`.
    parent: Option<Node<'a>>,
    rows: Vec<Vec<Node<'a>>>,
    has_comma: bool,
}

impl<'a> Contents<'a> {
    fn is_grid(&self) -> bool {
        self.rows.len() > 1 && self.rows[0].len() > 1
    }

    fn entries(self) -> Vec<Node<'a>> {
        self.rows.into_iter().flatten().collect()
    }
}

impl<'a> Parser<'a> {
    /// A bracket that stands alone.
    pub(super) fn bracket(&mut self) -> Parsed<Node<'a>> {
        let token = self.peek().ok_or(self.at)?;
        let node = |expression| Node { line: token.line, expression };
        if let Kind::Flat(bracket, span) = token.kind {
            self.at += 1;
            return Ok(node(Expression::Flat(bracket, span)));
        }
        let bracket = Bracket::opened_by(token.symbol()).ok_or(self.at)?;
        let spaces_separate = match self.language {
            Language::Plain => true,
            Language::Matlab => bracket != Bracket::Round,
            Language::Julia => bracket == Bracket::Square,
            _ => false,
        };
        let start = self.at;
        let mut contents = self.contents(bracket, spaces_separate)?;
        let parent = contents.parent.take();
        let has_comma = contents.has_comma;
        // MATLAB would count such cells down their columns.
        if self.language == Language::Matlab && bracket == Bracket::Curly && contents.is_grid() {
            return Err(start);
        }
        let is_matrix = match (self.language, bracket) {
            (Language::Matlab, Bracket::Square) => true,
            (Language::Julia, Bracket::Square) => !has_comma && contents.rows.iter().flatten().count() > 1,
            (Language::Plain, _) => contents.rows.len() > 1,
            _ => false,
        };
        if is_matrix {
            return Ok(node(Expression::Matrix(contents.rows)));
        }
        let spread_out = |entry: Node<'a>| match entry.expression {
            Expression::Comprehension(..) if bracket != Bracket::Round => {
                node(Expression::Spread(Box::new(entry)))
            }
            _ => entry,
        };
        let mut entries: Vec<Node<'a>> = contents.entries().into_iter().map(spread_out).collect();
        let stands_for_bracket = |only: &Node<'_>| match only.expression {
            Expression::Named(..) | Expression::Spread(_) => false,
            Expression::Range(_) if !self.language.has_colon_ranges() => false,
            _ => bracket == Bracket::Round && !has_comma,
        };
        let list = match &entries[..] {
            [only] if stands_for_bracket(only) => entries.remove(0),
            _ => node(Expression::List(bracket, entries)),
        };
        Ok(match parent {
            Some(parent) => binary(parent, "|", list),
            None => list,
        })
    }

    /// A bracket that follows a value.
    pub(super) fn call_or_index(&mut self, bracket: Bracket) -> Parsed<Suffix<'a>> {
        let calls = if self.language == Language::Mathematica { Bracket::Square } else { Bracket::Round };
        let line = self.line();
        match self.peek().map(|token| token.kind) {
            Some(Kind::Flat(_, span)) if bracket == calls => {
                self.at += 1;
                let node = |expression| Node { line, expression };
                Ok(Suffix::Call(vec![node(Expression::Spread(Box::new(node(Expression::Flat(
                    Bracket::Square,
                    span,
                )))))]))
            }
            Some(Kind::Flat(..)) => Ok(Suffix::Index(bracket, Box::new(self.bracket()?))),
            _ if bracket == calls => {
                let spaces_separate = self.language == Language::Plain;
                Ok(Suffix::Call(self.contents(bracket, spaces_separate)?.entries()))
            }
            _ => {
                let entries = self.contents(bracket, false)?.entries();
                let brackets = Node { line, expression: Expression::List(bracket, entries) };
                Ok(Suffix::Index(bracket, Box::new(brackets)))
            }
        }
    }

    /// `name< parent | elements : parameters >` is `name(parent, elements, parameters)`.
    pub(super) fn magma_constructor(&mut self) -> Parsed<Suffix<'a>> {
        let mut contents = self.contents(Bracket::Angle, false)?;
        let parent = contents.parent.take();
        Ok(Suffix::Call(parent.into_iter().chain(contents.entries()).collect()))
    }

    fn contents(&mut self, bracket: Bracket, spaces_separate: bool) -> Parsed<Contents<'a>> {
        let outer = std::mem::replace(&mut self.spaces_separate, spaces_separate);
        self.at += 1;
        let contents = self.nested(|parser| parser.entries_up_to(bracket));
        self.spaces_separate = outer;
        contents
    }

    fn entries_up_to(&mut self, bracket: Bracket) -> Parsed<Contents<'a>> {
        let mut contents = Contents::default();
        let mut row = Vec::new();
        while !self.eat(bracket.closer()) {
            let next = self.peek().filter(|next| !next.is_closing()).ok_or(self.at)?;
            let lines_are_rows = self.spaces_separate && self.language != Language::Plain;
            // A spreadsheet leaves a line of semicolons for an empty row.
            let is_row_end =
                next.symbol() == ";" && !next.starts_line && self.tokens[self.at - 1].symbol() != ";";
            if (is_row_end || next.starts_line && lines_are_rows) && !row.is_empty() {
                contents.rows.push(std::mem::take(&mut row));
            }
            if next.symbol() == ";" || self.starts_parameters(bracket) {
                self.at += 1;
                continue;
            }
            let entry = self.entry_or_unread(bracket);
            if self.language == Language::Magma
                && contents.parent.is_none()
                && row.is_empty()
                && self.eat("|")
            {
                contents.parent = Some(entry);
                continue;
            }
            row.push(entry);
            // `MatrixGroup<n, R | …>` has two arguments before its bar.
            let ends_parents =
                bracket == Bracket::Angle && contents.parent.is_none() && row.len() == 2 && self.eat("|");
            contents.has_comma |= ends_parents || self.eat(",");
        }
        if !row.is_empty() {
            contents.rows.push(row);
        }
        Ok(contents)
    }

    /// The colon of `: Order := 10`, after which GAP and Magma have options.
    fn starts_parameters(&self, bracket: Bracket) -> bool {
        matches!(bracket, Bracket::Round | Bracket::Angle)
            && self.text_at(0) == ":"
            && self.text_at(2) == ":="
    }

    /// One entry that does not fit leaves the others readable. It takes at least one token or ends at a comma.
    fn entry_or_unread(&mut self, bracket: Bracket) -> Node<'a> {
        let start = self.at;
        let spaces_separate = self.spaces_separate;
        let misfit = match self.entry(bracket) {
            Ok(entry) if self.ends_entry(bracket) => return entry,
            Ok(_) => self.at,
            Err(misfit) => misfit,
        };
        self.spaces_separate = spaces_separate;
        self.at = start;
        while self
            .peek()
            .is_some_and(|next| !next.is_closing() && ![",", bracket.closer()].contains(&next.symbol()))
        {
            self.at = closing(self.tokens, self.at) + 1;
        }
        self.unread(start, self.at, misfit)
    }

    fn ends_entry(&self, bracket: Bracket) -> bool {
        let Some(next) = self.peek() else { return false };
        match next.symbol() {
            "," | ";" => true,
            "|" => self.language == Language::Magma,
            ":" => self.starts_parameters(bracket),
            symbol if symbol == bracket.closer() => true,
            "" | "(" | "[" | "{" | "-" | "+" => {
                self.spaces_separate && next.spaced || self.is_numpy_row(next)
            }
            _ => false,
        }
    }

    /// NumPy prints the rows of an array without commas.
    fn is_numpy_row(&self, next: &Token<'_>) -> bool {
        self.language == Language::Plain && next.bracket() == Some(Bracket::Square)
    }

    fn entry(&mut self, bracket: Bracket) -> Parsed<Node<'a>> {
        let line = self.line();
        if let Some(name) = self.key(bracket) {
            self.at += 2;
            return Ok(Node { line, expression: Expression::Named(name, Box::new(self.expression()?)) });
        }
        let spread = |list| Node { line, expression: Expression::Spread(Box::new(list)) };
        if self.language.is_python() && self.eat("*") || self.language == Language::Maple && self.eat("$") {
            return Ok(spread(self.expression()?));
        }
        let is_sequence = self.language == Language::Maple && matches!(self.text_at(0), "seq" | "op");
        let body = self.expression()?;
        if is_sequence || self.language == Language::Julia && self.eat("...") {
            return Ok(spread(body));
        }
        let comprehends = match self.language {
            Language::Magma => self.text_at(0) == ":" && self.text_at(2) == "in",
            Language::Gap => return self.gap_lambda(body),
            _ => self.text_at(0) == "for",
        };
        if comprehends { self.comprehension(body) } else { Ok(body) }
    }

    /// The name before the sign of a keyword argument or of a field.
    fn key(&self, bracket: Bracket) -> Option<&'a str> {
        let (Kind::Word(name) | Kind::Text(name)) = self.peek()?.kind else { return None };
        let is_key = match self.text_at(1) {
            // These assign, wherever they stand.
            "=" | ":=" if matches!(self.language, Language::Mathematica | Language::Matlab) => false,
            ":=" if self.language.is_python() => false,
            "=" => self.language != Language::Gap,
            ":=" | "=>" => true,
            "->" => self.language == Language::Mathematica,
            ":" => {
                bracket == Bracket::Curly
                    && (self.language.is_python()
                        || matches!(self.language, Language::Plain | Language::Json))
            }
            _ => false,
        };
        is_key.then_some(name)
    }

    /// `for x in list`, `for x = list` or `: x in list`.
    fn comprehension(&mut self, body: Node<'a>) -> Parsed<Node<'a>> {
        self.at += 1;
        let variable = self.name()?;
        if !self.eat("=") {
            self.expect("in")?;
        }
        let list = self.chain(Level::Comparison)?;
        // A second variable or a condition would follow here.
        if !self.peek().is_some_and(Token::is_closing) {
            return Err(self.at);
        }
        Ok(Node { line: body.line, expression: Expression::Comprehension(variable, Box::new([list, body])) })
    }

    /// In `List(list, x -> body)`, the last two arguments are a comprehension.
    fn gap_lambda(&mut self, list: Node<'a>) -> Parsed<Node<'a>> {
        if (self.text_at(0), self.text_at(2)) != (",", "->") {
            return Ok(list);
        }
        self.at += 1;
        let variable = self.name()?;
        self.at += 1;
        let body = self.expression()?;
        Ok(Node { line: list.line, expression: Expression::Comprehension(variable, Box::new([list, body])) })
    }
}
