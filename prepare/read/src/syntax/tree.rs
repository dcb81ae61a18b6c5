//! Expressions, in the forms that the languages share.

use super::tokens::{Bracket, Span, Token};

pub(crate) struct Node<'a> {
    pub(crate) line: u32,
    pub(crate) expression: Expression<'a>,
}

/// Runs of operators and of suffixes are lists, so that the tree is no deeper than the brackets.
pub(crate) enum Expression<'a> {
    Number(&'a str),
    Text(&'a str),
    Name(&'a str),
    Flat(Bracket, Span),
    List(Bracket, Vec<Node<'a>>),
    /// The rows of a MATLAB or Julia matrix, whose entries are joined.
    Matrix(Vec<Vec<Node<'a>>>),
    /// Round brackets side by side.
    Cycles(Vec<Node<'a>>),
    /// The first, the last and perhaps a step.
    Range(Vec<Node<'a>>),
    Prefix(&'a str, Box<Node<'a>>),
    /// Operators of one precedence, from left to right.
    Chain(Box<Node<'a>>, Vec<(&'a str, Node<'a>)>),
    Suffixes(Box<Node<'a>>, Vec<Suffix<'a>>),
    /// A keyword argument, or a field of a record.
    Named(&'a str, Box<Node<'a>>),
    /// A list whose entries stand in its place, as in `f(*list)`.
    Spread(Box<Node<'a>>),
    /// A variable, the list that it runs through, and the entry for each of its values.
    Comprehension(&'a str, Box<[Node<'a>; 2]>),
    /// A variable, its value, and the expression in which it has that value.
    Where(&'a str, Box<[Node<'a>; 2]>),
    /// Tokens that fit no form, and the one at which they stopped fitting.
    Unread(&'a [Token<'a>], &'a Token<'a>),
}

pub(crate) enum Suffix<'a> {
    Call(Vec<Node<'a>>),

    /// Julia's `f.(list)`.
    Broadcast(Box<Node<'a>>),
    /// The node is the whole bracket.
    Index(Bracket, Box<Node<'a>>),
    Field(&'a str),
    Transpose,
}
