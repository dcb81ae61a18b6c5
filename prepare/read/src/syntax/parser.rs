//! Operators and their precedence. What fits no form becomes [`Expression::Unread`], never nothing.

mod brackets;

use irrproj_group::limits::MAX_NESTING;

use super::tokens::{Bracket, Kind, Token};
use super::tree::{Expression, Node, Suffix};
use crate::options::Language;

/// The position of the token that does not fit.
type Parsed<T> = Result<T, usize>;

/// From the loosest to the tightest.
#[derive(Clone, Copy)]
enum Level {
    Comparison,
    /// Python's `^`, which SymPy takes for conjugation.
    Xor,
    Sum,
    Product,
}

/// The expression that is all of `tokens`, which are not none. Commas make a tuple.
pub(super) fn parse_all<'a>(tokens: &'a [Token<'a>], language: Language) -> Node<'a> {
    let mut parser = Parser::new(tokens, language);
    match parser.tuple() {
        Ok(node) if parser.at == tokens.len() => node,
        Ok(_) => parser.unread(0, tokens.len(), parser.at),
        Err(misfit) => parser.unread(0, tokens.len(), misfit),
    }
}

/// The expression at the start of `tokens`, and the number of its tokens.
pub(crate) fn parse_prefix<'a>(tokens: &'a [Token<'a>], language: Language) -> (Node<'a>, usize) {
    let mut parser = Parser::new(tokens, language);
    match parser.expression() {
        Ok(node) => (node, parser.at),
        Err(misfit) => (parser.unread(0, tokens.len(), misfit), tokens.len()),
    }
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    language: Language,
    at: usize,
    depth: usize,
    /// Whether a space may part two entries, as in MATLAB's brackets.
    spaces_separate: bool,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token<'a>], language: Language) -> Self {
        Self { tokens, language, at: 0, depth: 0, spaces_separate: language == Language::Plain }
    }

    fn peek(&self) -> Option<&'a Token<'a>> {
        self.tokens.get(self.at)
    }

    /// The symbol or word that is `ahead` tokens on.
    fn text_at(&self, ahead: usize) -> &'a str {
        match self.tokens.get(self.at + ahead).map(|token| token.kind) {
            Some(Kind::Symbol(text) | Kind::Word(text)) => text,
            _ => "",
        }
    }

    fn line(&self) -> u32 {
        self.tokens[self.at.min(self.tokens.len() - 1)].line
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.text_at(0) == text;
        if is_next {
            self.at += 1;
        }
        is_next
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.at) }
    }

    fn name(&mut self) -> Parsed<&'a str> {
        let Some(Kind::Word(name)) = self.peek().map(|token| token.kind) else { return Err(self.at) };
        self.at += 1;
        Ok(name)
    }

    fn unread(&self, start: usize, end: usize, misfit: usize) -> Node<'a> {
        let misfit = &self.tokens[misfit.min(self.tokens.len() - 1)];
        Node { line: misfit.line, expression: Expression::Unread(&self.tokens[start..end], misfit) }
    }

    /// Runs a step that may call itself, within the limit on nesting.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > 2 * MAX_NESTING {
            return Err(self.at);
        }
        self.depth += 1;
        let parsed = step(self);
        self.depth -= 1;
        parsed
    }

    fn tuple(&mut self) -> Parsed<Node<'a>> {
        let first = self.expression()?;
        if self.text_at(0) != "," {
            return Ok(first);
        }
        let line = first.line;
        let mut entries = vec![first];
        while self.eat(",") && self.peek().is_some() {
            entries.push(self.expression()?);
        }
        Ok(Node { line, expression: Expression::List(Bracket::Square, entries) })
    }

    fn expression(&mut self) -> Parsed<Node<'a>> {
        let body = self.chain(Level::Comparison)?;
        if self.language == Language::Magma { self.where_clauses(body) } else { Ok(body) }
    }

    fn where_clauses(&mut self, body: Node<'a>) -> Parsed<Node<'a>> {
        if !self.eat("where") {
            return Ok(body);
        }
        let variable = self.name()?;
        if !self.eat("is") {
            self.expect(":=")?;
        }
        let value = self.chain(Level::Comparison)?;
        let node = Node { line: body.line, expression: Expression::Where(variable, Box::new([value, body])) };
        self.nested(|parser| parser.where_clauses(node))
    }

    fn chain(&mut self, level: Level) -> Parsed<Node<'a>> {
        let first = self.operand_of(level)?;
        let mut rest = Vec::new();
        while self.is_operator(level) {
            let operator = self.text_at(0);
            self.at += 1;
            rest.push((operator, self.operand_of(level)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        Ok(Node { line: first.line, expression: Expression::Chain(Box::new(first), rest) })
    }

    fn operand_of(&mut self, level: Level) -> Parsed<Node<'a>> {
        match level {
            Level::Comparison => self.range(),
            Level::Xor => self.chain(Level::Sum),
            Level::Sum => self.chain(Level::Product),
            Level::Product => self.prefixed(Self::power),
        }
    }

    fn is_operator(&self, level: Level) -> bool {
        match (level, self.text_at(0)) {
            (Level::Comparison, "==") | (Level::Product, "*" | "/" | "%") => true,
            (Level::Comparison, "eq") | (Level::Sum, "cat") => self.language == Language::Magma,
            (Level::Xor, "^") => self.language == Language::Sympy,
            (Level::Sum, "+" | "-") => !self.is_sign_of_next_entry(),
            (Level::Product, "mod") => matches!(self.language, Language::Gap | Language::Magma),
            (Level::Product, "div") => self.language == Language::Magma,
            (Level::Product, "//" | "@") => self.language.is_python(),
            (Level::Product, ".") => self.language == Language::Maple,
            _ => false,
        }
    }

    /// In `[a -1]` there are two entries, and in `[a - 1]` one.
    fn is_sign_of_next_entry(&self) -> bool {
        let is_spaced = |ahead: usize| self.tokens.get(self.at + ahead).is_some_and(|token| token.spaced);
        self.spaces_separate && is_spaced(0) && !is_spaced(1)
    }

    fn range(&mut self) -> Parsed<Node<'a>> {
        let first = self.chain(Level::Xor)?;
        let line = first.line;
        let uses_colons = self.language.has_colon_ranges();
        if !self.eat(if uses_colons { ":" } else { ".." }) {
            return Ok(first);
        }
        let mut parts = vec![first, self.chain(Level::Xor)?];
        if uses_colons && self.eat(":") {
            parts.insert(1, self.chain(Level::Xor)?);
        } else if self.language == Language::Magma && self.eat("by") {
            parts.push(self.chain(Level::Xor)?);
        }
        Ok(Node { line, expression: Expression::Range(parts) })
    }

    fn prefixed(&mut self, operand: fn(&mut Self) -> Parsed<Node<'a>>) -> Parsed<Node<'a>> {
        let line = self.line();
        let operator = self.text_at(0);
        if !matches!(operator, "-" | "+" | "~" | "#") {
            return self.nested(operand);
        }
        self.at += 1;
        let operand = self.nested(|parser| parser.prefixed(operand))?;
        Ok(Node { line, expression: Expression::Prefix(operator, Box::new(operand)) })
    }

    /// The languages disagree on `a^b^c`, so it fits no form.
    fn power(&mut self) -> Parsed<Node<'a>> {
        let base = self.coercion()?;
        let operator = self.text_at(0);
        if !matches!(operator, "^" | "**" | "/@") || (operator, self.language) == ("^", Language::Sympy) {
            return Ok(base);
        }
        self.at += 1;
        Ok(binary(base, operator, self.prefixed(Self::coercion)?))
    }

    fn coercion(&mut self) -> Parsed<Node<'a>> {
        let parent = self.suffixed()?;
        if self.language != Language::Magma || !self.eat("!") {
            return Ok(parent);
        }
        let element = self.nested(Self::coercion)?;
        Ok(binary(parent, "!", element))
    }

    fn suffixed(&mut self) -> Parsed<Node<'a>> {
        let base = self.primary()?;
        let mut suffixes = Vec::new();
        while let Some(suffix) = self.suffix(&base)? {
            suffixes.push(suffix);
        }
        if suffixes.is_empty() {
            return Ok(base);
        }
        Ok(Node { line: base.line, expression: Expression::Suffixes(Box::new(base), suffixes) })
    }

    fn suffix(&mut self, base: &Node<'a>) -> Parsed<Option<Suffix<'a>>> {
        let Some(token) = self.peek() else { return Ok(None) };
        let follows_name = matches!(base.expression, Expression::Name(_));
        if self.spaces_separate && token.spaced || self.language == Language::Plain && !follows_name {
            return Ok(None);
        }
        if let Some(bracket) = token.bracket() {
            return self.call_or_index(bracket).map(Some);
        }
        match (token.kind, self.language) {
            (Kind::Symbol("<"), Language::Magma) if follows_name => self.magma_constructor().map(Some),
            (Kind::Symbol("."), Language::Maple) => Ok(None),
            (Kind::Symbol("." | ":-" | "!." | "`"), _) => self.field().map(Some),
            (Kind::Symbol("'"), Language::Matlab) => {
                self.at += 1;
                Ok(Some(Suffix::Transpose))
            }
            // Julia's `perm"(1,2)"`.
            (Kind::Text(_), _) if follows_name && !token.spaced => {
                Ok(Some(Suffix::Call(vec![self.primary()?])))
            }
            _ => Ok(None),
        }
    }

    fn field(&mut self) -> Parsed<Suffix<'a>> {
        self.at += 1;
        if self.language == Language::Julia && self.text_at(0) == "(" {
            return Ok(Suffix::Broadcast(Box::new(self.bracket()?)));
        }
        let Some(Kind::Word(name) | Kind::Number(name)) = self.peek().map(|token| token.kind) else {
            return Err(self.at - 1);
        };
        self.at += 1;
        Ok(Suffix::Field(name))
    }

    fn primary(&mut self) -> Parsed<Node<'a>> {
        let token = self.peek().ok_or(self.at)?;
        let expression = match token.kind {
            _ if token.bracket() == Some(Bracket::Round) => return self.cycles(),
            Kind::Flat(..) | Kind::Symbol("[" | "{") => return self.bracket(),
            Kind::Symbol("<") if matches!(self.language, Language::Magma | Language::Plain) => {
                return self.bracket();
            }
            Kind::Word(name) if name.starts_with('@') => return self.julia_macro(),
            // Magma prints this for a group that has no name.
            Kind::Symbol("$") if self.language != Language::Maple => Expression::Name("$"),
            // A whole row or column.
            Kind::Symbol(":") if self.language == Language::Matlab => Expression::Name(":"),
            Kind::Number(text) => Expression::Number(text),
            Kind::Word(name) => Expression::Name(name),
            Kind::Text(text) => Expression::Text(text),
            Kind::Symbol(_) | Kind::Row(_) => return Err(self.at),
        };
        self.at += 1;
        Ok(Node { line: token.line, expression })
    }

    /// One round bracket, or several side by side.
    fn cycles(&mut self) -> Parsed<Node<'a>> {
        let mut cycles = vec![self.bracket()?];
        let has_cycles = !matches!(self.language, Language::Matlab | Language::Mathematica);
        // In plain text, a line break that continues a generator is already gone.
        let lines_separate = self.spaces_separate;
        let continues = |next: &Token<'_>| {
            next.bracket() == Some(Bracket::Round) && !(lines_separate && next.starts_line)
        };
        while has_cycles && self.peek().is_some_and(continues) {
            cycles.push(self.bracket()?);
        }
        if cycles.len() == 1 {
            return Ok(cycles.remove(0));
        }
        Ok(Node { line: cycles[0].line, expression: Expression::Cycles(cycles) })
    }

    /// `@name a b` is `@name(a, b)`.
    fn julia_macro(&mut self) -> Parsed<Node<'a>> {
        let line = self.line();
        let name = Node { line, expression: Expression::Name(self.name()?) };
        if self.peek().is_none_or(|next| !next.spaced) {
            return Ok(name);
        }
        let outer = std::mem::replace(&mut self.spaces_separate, true);
        let mut arguments = Vec::new();
        while self.peek().is_some_and(|next| !next.is_closing() && !matches!(next.symbol(), "," | ";")) {
            arguments.push(self.expression()?);
        }
        self.spaces_separate = outer;
        Ok(Node { line, expression: Expression::Suffixes(Box::new(name), vec![Suffix::Call(arguments)]) })
    }
}

fn binary<'a>(left: Node<'a>, operator: &'a str, right: Node<'a>) -> Node<'a> {
    Node { line: left.line, expression: Expression::Chain(Box::new(left), vec![(operator, right)]) }
}
