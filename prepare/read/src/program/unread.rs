//! Passes over code that we do not run, and takes the value of each name that it may change.

use std::rc::Rc;

use hashbrown::HashSet;

use super::calls::Arguments;
use super::evaluator::Evaluator;
use super::hints;
use super::survey::Survey;
use crate::options::Language;
use crate::syntax::Token;
use crate::value::{Concern, Data, Unknown, Value};

pub(super) fn changed_by(name: &str, what: &str, line: u32) -> Unknown {
    Unknown::new(line, format!("`{name:.30}` may be changed by `{what:.30}`, which is not evaluated"))
}

impl Evaluator<'_> {
    /// A definition does nothing until it is called.
    pub(super) fn define(&mut self, name: &str, tokens: &[Token<'_>]) {
        let procedure = self.survey(tokens).into_function(name, tokens, self.language);
        if self.scope.get(name).is_some() {
            self.scope.assign(name, tokens[0].line, Value::new(tokens[0].line, Data::Symbol(name.into())));
        }
        self.procedures.insert(name.into(), Rc::new(procedure));
    }

    pub(super) fn pass_over_call(
        &mut self,
        name: &str,
        procedure: &Survey,
        arguments: &Arguments,
    ) -> Unknown {
        let line = arguments.line;
        if procedure.changes_lists {
            self.lose_lists_among(arguments.positional.iter(), name, line);
        }
        let concern = self.suffer(procedure, name, line).max(arguments.concern().min(Concern::Permutations));
        let makes_group = concern >= Concern::Permutations && hints::suggests_group(name);
        let cause = format!("cannot evaluate `{name:.30}`: a function that the file defines is not run");
        Unknown::new(line, cause).at_least(if makes_group { Concern::Group } else { concern })
    }

    pub(super) fn pass_over_block(&mut self, tokens: &[Token<'_>]) {
        let keyword =
            tokens.iter().map(Token::word).find(|word| !word.is_empty()).unwrap_or("this statement");
        let (block, line) = (self.survey(tokens), tokens[0].line);
        self.suffer(&block, keyword, line);
        if block.concern >= Concern::Permutations {
            let cause = format!(
                "the permutations inside `{keyword:.30}` are not evaluated; write the generators out"
            );
            self.scope.add_unnamed(Unknown::new(line, cause).about(Concern::Permutations).into());
        }
    }

    pub(super) fn pass_over_expression(&mut self, tokens: &[Token<'_>], misfit: &Token<'_>) -> Unknown {
        let cause = match misfit.symbol() {
            "..." | "…" => format!("{} abbreviates a list; print it in full", misfit.shown()),
            _ => format!(
                "cannot evaluate {} here; write each generator out as cycles or images",
                misfit.shown()
            ),
        };
        if let Err(unknown) = self.budget.spend(tokens.len(), misfit.line) {
            return unknown.about(Concern::Group);
        }
        let code = self.survey(tokens);
        let concern = self.suffer(&code, tokens.first().map_or("", Token::word), misfit.line);
        Unknown::new(misfit.line, cause).at_least(concern)
    }

    /// Takes the values of the names that the code may change. Gives the most that it may compute.
    fn suffer(&mut self, code: &Survey, what: &str, line: u32) -> Concern {
        let (mut concern, mut changes_lists) = (code.concern, code.changes_lists);
        let (mut assigned, mut values) = (code.assigned.clone(), Vec::new());
        let (mut pending, mut seen) = (code.mentioned.clone(), HashSet::new());
        while let Some(name) = pending.pop() {
            if self.budget.spend_on_values(1, line).is_err() {
                return Concern::Group;
            }
            if !seen.insert(name.clone()) {
                continue;
            }
            values.extend(self.scope.get(&name).cloned());
            if let Some(called) = self.procedures.get(&name) {
                concern = concern.max(called.concern);
                changes_lists |= called.changes_lists;
                assigned.extend(called.assigned.iter().cloned());
                pending.extend(called.mentioned.iter().cloned());
            }
        }
        let read = values.iter().map(Value::concern).max().unwrap_or(Concern::Harmless);
        let derives_group =
            read >= Concern::Permutations && seen.iter().any(|name| hints::suggests_group(name));
        concern = if derives_group { Concern::Group } else { concern.max(read.min(Concern::Permutations)) };
        if changes_lists {
            self.lose_lists_among(values.iter(), what, line);
        }
        for name in &code.counters {
            self.scope.assign(name, line, changed_by(name, what, line).about(Concern::Harmless).into());
        }
        // A group that a loop only derives is part of some study, and no rival to the file's own.
        for name in assigned {
            self.scope.assign(
                &name,
                line,
                changed_by(&name, what, line)
                    .at_least(concern.min(code.concern.max(Concern::Permutations)))
                    .into(),
            );
        }
        concern
    }

    /// After `clear name` or `del name[0]`.
    pub(super) fn lose(&mut self, name: &str, keyword: &Token<'_>, is_part: bool) {
        let Some(old) = self.scope.get(name).cloned() else { return };
        if is_part {
            self.lose_lists_among([&old].into_iter(), keyword.word(), keyword.line);
        }
        // A forgotten permutation is no loss once a list or a group has it.
        if is_part || matches!(old.data, Data::Group(_)) {
            self.scope.assign(name, keyword.line, changed_by(name, keyword.word(), keyword.line).into());
        } else {
            self.scope.assign(name, keyword.line, Value::new(keyword.line, Data::Symbol("none".into())));
        }
    }

    pub(super) fn lose_all_names(&mut self, what: &str, line: u32) {
        let names = self.scope.names();
        // Once the budget is spent nothing can be evaluated, and no value is trusted.
        if let Err(unknown) = self.budget.spend_on_values(names.len(), line) {
            return self.scope.add_unnamed(unknown.about(Concern::Group).into());
        }
        names.iter().for_each(|name| self.scope.assign(name, line, changed_by(name, what, line).into()));
    }

    /// `what` may change these lists, or the lists in them.
    pub(super) fn lose_lists_among<'v>(
        &mut self,
        values: impl Iterator<Item = &'v Value>,
        what: &str,
        line: u32,
    ) {
        let changes_in_place =
            self.language.shares_lists() || self.language == Language::Mathematica && what.ends_with("To");
        if !changes_in_place {
            return;
        }
        let mut lists = HashSet::new();
        values.for_each(|value| self.collect_lists(value, &mut lists, line));
        self.lose_holders(&lists, None, what, line);
    }

    /// `what` changes this list itself, and the name `spared` already has its new value.
    pub(super) fn lose_holders_of(&mut self, list: &Value, spared: Option<&str>, what: &str, line: u32) {
        if self.language.shares_lists() {
            self.lose_holders(&address_of(list).into_iter().collect(), spared, what, line);
        }
    }

    fn lose_holders(&mut self, lists: &HashSet<usize>, spared: Option<&str>, what: &str, line: u32) {
        if lists.is_empty() {
            return;
        }
        for name in self.scope.names().iter().filter(|name| Some(&***name) != spared) {
            let mut held = HashSet::new();
            let is_affordable = self.budget.spend_on_values(1, line).is_ok();
            if let Some(value) = self.scope.get(name) {
                self.collect_lists(value, &mut held, line);
            }
            if !is_affordable || !held.is_disjoint(lists) {
                self.scope.assign(name, line, changed_by(name, what, line).into());
            }
        }
    }

    fn collect_lists(&self, value: &Value, lists: &mut HashSet<usize>, line: u32) {
        let Some(address) = address_of(value) else { return };
        if !lists.insert(address) || self.budget.spend_on_values(1, line).is_err() {
            return;
        }
        match &value.data {
            Data::List(_, list) => {
                list.entries.iter().for_each(|entry| self.collect_lists(entry, lists, line))
            }
            Data::Record(record) => {
                record.fields.iter().for_each(|(_, field)| self.collect_lists(field, lists, line))
            }
            _ => {}
        }
    }
}

/// What tells one list or record from an equal one.
fn address_of(value: &Value) -> Option<usize> {
    match &value.data {
        Data::Points(_, points) => Some(Rc::as_ptr(points).addr()),
        Data::List(_, list) => Some(Rc::as_ptr(list).addr()),
        Data::Record(record) => Some(Rc::as_ptr(record).addr()),
        _ => None,
    }
}
