//! Runs the straight-line part of a program, and knows what it has not run.
//!
//! An expression has no effect here: it has a value, which is unknown unless we model it in full. What a statement
//! may change besides is told from its tokens (`survey.rs`), and those names lose their values before it is run
//! (`unread.rs`). We do not follow how lists share their parts, only which names may do so (`scope.rs`).

mod assignment;
mod builtins;
mod calls;
mod constructors;
mod evaluator;
mod hints;
mod lists;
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

use super::syntax::{Action, Expression, Kind, Node, Statement, Token};
use super::value::{Concern, Data, Value};

/// The tokens that name the change in `Add(list, …)`, `Append(~list, …)` and `list.append(…)`.
const GROWTH_TOKENS: usize = 3;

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
            Action::Assign { targets, operator, value } => {
                let mentioned = self.pass_over(self.survey(tokens, false), tokens);
                let effect = self.assign_all(targets, *operator, value);
                self.scope.relate(&mentioned);
                return effect;
            }
            Action::Evaluate(node) if let Some(growth) = self.growth(node) => {
                let mut mentioned = self.pass_over(self.survey(&tokens[GROWTH_TOKENS..], false), tokens);
                self.grow(&growth, tokens[0].line);
                mentioned.push(growth.name.into());
                self.scope.relate(&mentioned);
            }
            Action::Evaluate(node) => {
                self.pass_over(self.survey(tokens, false), tokens);
                return self.evaluate_statement(node, tokens);
            }
            Action::Return(node) => {
                self.pass_over(self.survey(tokens, false), tokens);
                let value = self.value(node);
                self.scope.set_result(value);
                return Effect::Stop;
            }
            Action::Assert(condition) => {
                self.pass_over(self.survey(tokens, false), tokens);
                self.note_asserted_order(condition);
            }
            Action::Command => _ = self.pass_over(self.survey(tokens, false), tokens),
            Action::Define(name) => self.define(name, tokens),
            Action::Block => self.pass_over_block(tokens),
            Action::Import => self.note_aliases(tokens),
            Action::Stop => return Effect::Stop,
        }
        Effect::None
    }

    /// A value that is thrown away matters only if the statement writes out permutations.
    fn evaluate_statement(&mut self, node: &Node<'_>, tokens: &[Token<'_>]) -> Effect {
        let value = self.value(node);
        let is_literal = self.scope.reads_no_name();
        let written = self.concern_of_literals(tokens);
        match (&value.data, &node.expression) {
            (Data::Unknown(unknown), Expression::Unread(..))
                if written >= Concern::Permutations || holds_numbers(tokens) =>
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
            (Data::Symbol(_), _) | (_, Expression::Name(_)) => {}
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
}

/// Whether the tokens start with a bracket or hold three numbers in a row, as no title does.
fn holds_numbers(tokens: &[Token<'_>]) -> bool {
    let is_number = |token: &Token<'_>| matches!(token.kind, Kind::Number(_));
    tokens.windows(3).any(|run| run.iter().all(is_number)) || tokens[0].bracket().is_some()
}
