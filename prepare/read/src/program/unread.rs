//! Passes over code that we do not run, and takes the value of each name that it may change.

use std::rc::Rc;

use hashbrown::HashSet;

use super::evaluator::Evaluator;
use super::hints;
use super::survey::Survey;
use crate::syntax::Token;
use crate::value::{Concern, Data, Outcome, Unknown, Value};

pub(super) fn changed_by(name: &str, what: &str, line: u32) -> Unknown {
    Unknown::new(line, format!("`{name:.30}` may be changed by `{what:.30}`, which is not evaluated"))
}

impl Evaluator<'_> {
    /// A definition does nothing until its name is mentioned.
    pub(super) fn define(&mut self, name: &str, tokens: &[Token<'_>]) {
        let line = tokens[0].line;
        let procedure = self.survey(tokens, true).into_function(name, tokens, self.language);
        self.procedures.insert(name.into(), Rc::new(procedure));
        if !self.language.assigns_with_colon() && tokens.get(1).is_some_and(|sign| sign.symbol() == ":=") {
            let cause =
                format!("`:=` evaluates `{name:.30}` anew at each use, which is not followed; write `=`");
            let unknown = Unknown::new(line, cause).at_least(self.concern_of_procedure(name, line));
            self.scope.assign(name, line, unknown.into());
        } else if self.scope.get(name).is_some() {
            self.scope.assign(name, line, Value::new(line, Data::Symbol(name.into())));
        }
    }

    pub(super) fn concern_of_procedure(&self, name: &str, line: u32) -> Concern {
        self.with_all_it_reaches(Survey { mentioned: vec![name.into()], ..Survey::default() }, line).concern
    }

    /// The value of an expression that fits no form.
    pub(super) fn unread_value(&self, tokens: &[Token<'_>], misfit: &Token<'_>) -> Unknown {
        let shown = misfit.shown();
        let cause = match misfit.symbol() {
            "..." | "…" => format!("{shown} abbreviates a list; print it in full"),
            _ => format!("cannot evaluate {shown} here; write each generator out as cycles or images"),
        };
        if let Err(unknown) = self.budget.spend(tokens.len(), misfit.line) {
            return unknown.about(Concern::Group);
        }
        let code = self.with_all_it_reaches(self.survey(tokens, false), misfit.line);
        Unknown::new(misfit.line, cause).at_least(code.concern)
    }

    pub(super) fn pass_over_block(&mut self, tokens: &[Token<'_>]) {
        let keyword = first_word(tokens);
        let block = Survey { culprit: Some(keyword.into()), ..self.survey(tokens, true) };
        if block.concern >= Concern::Permutations {
            let cause = format!(
                "the permutations inside `{keyword:.30}` are not evaluated; write the generators out"
            );
            self.scope.add_unnamed(Unknown::new(tokens[0].line, cause).about(Concern::Permutations).into());
        }
        let mentioned = self.pass_over(block, tokens);
        self.scope.relate(&mentioned);
    }

    /// Takes the values of the names that the code may change. Gives all the names that it reaches.
    pub(super) fn pass_over(&mut self, code: Survey, tokens: &[Token<'_>]) -> Vec<Rc<str>> {
        let line = tokens[0].line;
        let written = code.concern;
        let code = self.with_all_it_reaches(code, line);
        let what = code.culprit.as_deref().unwrap_or(first_word(tokens));
        if let Some(word) = code.other_action.filter(|_| code.concern >= Concern::Permutations) {
            let cause = format!("`{word:.40}` asks for another action of a group, which is not evaluated");
            self.scope.other_action.get_or_insert(Unknown::new(line, cause));
        }
        if code.changes_any_name {
            self.lose_values(self.scope.names(self.budget, line), what, line);
        }
        if code.changes_lists {
            self.lose_lists(&code.mentioned, what, line);
        }
        self.lose_values(Ok(code.erased), what, line);
        // A group that a loop only derives is part of some study, and no rival to the file's group.
        let concern = code.concern.clamp(Concern::Anything, written.max(Concern::Permutations));
        for (names, concern) in [(code.counters, Concern::Harmless), (code.assigned, concern)] {
            for name in names {
                self.scope.assign(&name, line, changed_by(&name, what, line).about(concern).into());
            }
        }
        code.mentioned
    }

    /// Adds what the file's functions may do if the code mentions them, and what the values that it reads may give.
    fn with_all_it_reaches(&self, mut code: Survey, line: u32) -> Survey {
        let mut seen: HashSet<Rc<str>> = code.mentioned.iter().cloned().collect();
        let mut read = Concern::Harmless;
        let mut next = 0;
        while let Some(name) = code.mentioned.get(next).cloned() {
            next += 1;
            read = read.max(self.scope.get(&name).map_or(Concern::Harmless, Value::concern));
            let Some(called) = self.procedures.get(&name) else { continue };
            if self.budget.spend_on_values(called.mentioned.len(), line).is_err() {
                return Survey { concern: Concern::Group, changes_any_name: true, ..code };
            }
            code.concern = code.concern.max(called.concern);
            code.changes_lists |= called.changes_lists;
            code.changes_any_name |= called.changes_any_name;
            code.other_action = code.other_action.or(called.other_action.clone());
            code.culprit.get_or_insert(name);
            code.assigned.extend(called.assigned.iter().cloned());
            code.erased.extend(called.erased.iter().cloned());
            code.mentioned.extend(called.mentioned.iter().filter(|&name| seen.insert(name.clone())).cloned());
        }
        code.concern = code.concern.max(read.min(Concern::Permutations));
        if code.concern >= Concern::Permutations && seen.iter().any(|name| hints::suggests_group(name)) {
            code.concern = Concern::Group;
        }
        code
    }

    /// `what` may change the lists that these names hold, and so all that may share a part with them.
    pub(super) fn lose_lists(&mut self, names: &[Rc<str>], what: &str, line: u32) {
        if self.language.shares_lists() {
            let relatives = self.scope.relatives(names, self.budget, line);
            self.lose_values(relatives, what, line);
        }
    }

    fn lose_values(&mut self, names: Outcome<Vec<Rc<str>>>, what: &str, line: u32) {
        let Ok(names) = names.map_err(|unknown| self.scope.exhaustion.get_or_insert(unknown)) else { return };
        for name in names {
            let Some(old) = self.scope.get(&name).filter(|old| old.is_known()) else { continue };
            // An empty list may have been filled.
            let concern = if old.shape().is_some() { Concern::Anything } else { Concern::Harmless };
            self.scope.assign(&name, line, changed_by(&name, what, line).about(concern).into());
        }
    }
}

fn first_word<'a>(tokens: &[Token<'a>]) -> &'a str {
    tokens.iter().map(Token::word).find(|word| !word.is_empty()).unwrap_or("this statement")
}
