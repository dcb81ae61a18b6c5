//! From text to tokens, statements and expression trees. The language sets the rules of each step.

mod comments;
mod lexer;
mod parser;
mod statements;
mod tokens;
mod tree;

pub(super) use lexer::tokenize;
pub(super) use parser::parse_prefix;
pub(super) use statements::{Action, Statement, statements};
pub(super) use tokens::{Bracket, Kind, Span, Token, Tokens, closing};
pub(super) use tree::{Expression, Node, Suffix};
