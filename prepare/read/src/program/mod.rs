//! Runs the straight-line part of a program, and knows what it has not run.
//!
//! Whatever is not understood gets an unknown value, and so does each name that it may change.

mod assignment;
mod builtins;
mod calls;
mod constructors;
mod evaluator;
mod hints;
mod list_functions;
mod matrices;
mod operators;
mod scalars;
mod scope;
mod survey;
mod unread;
mod vocabulary;

use std::rc::Rc;

pub(super) use evaluator::Evaluator;
pub(super) use hints::is_question;
pub(super) use scope::{Entry, Scope};
pub(super) use vocabulary::is_plain_constructor;

use super::options::Language;
use super::syntax::{Action, Expression, Node, Statement, Token};
use super::value::{Concern, Data, Value};

/// What a statement gives besides its changes to the scope.
pub(super) enum Effect {
    None,
    /// The value of an expression that is not assigned.
    Value(Value),
    /// The name that was assigned, and its value.
    Assigned(Rc<str>, Value),
    /// Nothing after it is run.
    Stop,
}

impl Evaluator<'_> {
    pub(super) fn run(&mut self, statement: &Statement<'_>) -> Effect {
        self.scope.begin_statement();
        let tokens = statement.tokens;
        match &statement.action {
            Action::Assign { targets, operator, value } => return self.assign_all(targets, *operator, value),
            Action::Evaluate(node) => return self.evaluate_statement(node, tokens),
            Action::Return(node) => {
                let value = self.value(node);
                self.scope.set_result(value);
                return Effect::Stop;
            }
            Action::Assert(condition) => self.note_asserted_order(condition),
            Action::Define(name) => self.define(name, tokens),
            Action::Block => self.pass_over_block(tokens),
            Action::Harmless => self.note_aliases(tokens),
            Action::Forget => self.forget(tokens),
            Action::Stop => return Effect::Stop,
        }
        Effect::None
    }

    /// A value that is thrown away matters only if the statement writes out permutations of its own.
    fn evaluate_statement(&mut self, node: &Node<'_>, tokens: &[Token<'_>]) -> Effect {
        let value = self.discarded_value(node);
        let is_literal = self.scope.reads_no_name();
        let written = self.concern_of_literals(tokens);
        match (&value.data, &node.expression) {
            (Data::Unknown(unknown), Expression::Unread(..))
                if written >= Concern::Permutations || survey::holds_numbers(tokens) =>
            {
                self.scope.add_unnamed(unknown.clone().about(Concern::Group).into());
            }
            (Data::Unknown(unknown), _) => {
                let concern =
                    if is_literal && unknown.concern == Concern::Group { Concern::Group } else { written };
                if unknown.concern > Concern::Harmless && concern > Concern::Anything {
                    self.scope.add_unnamed(unknown.clone().about(concern).into());
                }
            }
            (Data::Symbol(_), _) => {}
            (_, Expression::Name(_)) => {}
            (Data::Permutation(_) | Data::Points(..), _) if !is_literal => {}
            _ => self.scope.add_unnamed(value.clone()),
        }
        Effect::Value(value)
    }

    /// `assert #G eq 60`.
    fn note_asserted_order(&mut self, condition: &Node<'_>) {
        if let Expression::Chain(left, rest) = &condition.expression
            && let [("==" | "eq", right)] = &rest[..]
            && let Data::OrderOf(group) = self.value(left).data
        {
            group.claims.borrow_mut().extend(self.value(right).as_order());
        }
    }

    /// `import Permutation as P`.
    fn note_aliases(&mut self, tokens: &[Token<'_>]) {
        for triple in tokens.windows(3).filter(|triple| triple[1].word() == "as") {
            self.scope.alias(triple[2].word(), triple[0].word());
        }
    }

    fn forget(&mut self, tokens: &[Token<'_>]) {
        let names: Vec<&str> = tokens[1..].iter().map(Token::word).filter(|name| !name.is_empty()).collect();
        let forgets_all =
            matches!(names[..], [] | ["all"] | ["variables"]) && self.language != Language::Mathematica;
        let names = if forgets_all { self.scope.names() } else { names.into_iter().map(Rc::from).collect() };
        if let Err(unknown) = self.budget.spend_on_values(names.len(), tokens[0].line) {
            return self.scope.add_unnamed(unknown.about(Concern::Group).into());
        }
        let forgets_entry =
            tokens.len() > 2 && tokens.iter().skip(2).any(|token| token.bracket().is_some() && !token.spaced);
        for name in names {
            self.lose(&name, &tokens[0], forgets_entry);
        }
    }
}
