//! Values that have an equal right to be the generators must agree.

use std::rc::Rc;

use hashbrown::HashSet;
use irrproj_support::text::setting;

use super::candidates::Candidate;
use super::chosen::{Chosen, Form};
use crate::document::{Fault, Notation, Result, at_line};
use crate::value::{Concern, Data, Permutation};

/// A candidate, and the generators that it stands for.
pub(super) struct Contender<'c> {
    pub(super) candidate: &'c Candidate,
    pub(super) generators: Vec<Rc<Permutation>>,
}

impl<'c> Contender<'c> {
    pub(super) fn is_written_like(&self, other: &Self) -> bool {
        self.generators
            .iter()
            .map(|generator| generator.written())
            .eq(other.generators.iter().map(|generator| generator.written()))
    }

    pub(super) fn refuse_unless_covering<'o>(
        &self,
        others: impl IntoIterator<Item = &'o Contender<'o>>,
    ) -> Result<()> {
        let held: HashSet<_> = self.generators.iter().map(|generator| generator.written()).collect();
        let is_covered =
            |generator: &Rc<Permutation>| is_identity(generator) || held.contains(&generator.written());
        match others.into_iter().find(|other| !other.generators.iter().all(is_covered)) {
            Some(other) => Err(rivalry(self.candidate, other.candidate)),
            None => Ok(()),
        }
    }

    pub(super) fn into_chosen(self) -> (Chosen, Option<&'c Candidate>) {
        let value = self.candidate.value();
        let is_typed = value.concern() >= Concern::Permutations;
        let mut chosen =
            Chosen { generators: self.generators, form: Form::List, is_typed, ..Chosen::default() };
        if let Data::Group(group) = &value.data {
            chosen.form = Form::Group;
            chosen.claims = group.claims.borrow().clone();
            chosen.degree = group.domain.map(|domain| domain.degree);
            chosen.base = group.domain.map(|domain| domain.first);
            if chosen.generators.is_empty() && group.domain.is_some() {
                chosen.generators.push(Rc::new(Permutation::identity()));
            }
        }
        (chosen, Some(self.candidate))
    }
}

/// The first, if all the others repeat it. There is at least one.
pub(super) fn the_only_one(mut contenders: Vec<Contender<'_>>) -> Result<Contender<'_>> {
    let domain = |contender: &Contender<'_>| {
        if let Data::Group(group) = &contender.candidate.value().data { group.domain } else { None }
    };
    match contenders
        .iter()
        .find(|other| !other.is_written_like(&contenders[0]) || domain(other) != domain(&contenders[0]))
    {
        Some(other) => Err(rivalry(contenders[0].candidate, other.candidate)),
        None => Ok(contenders.swap_remove(0)),
    }
}

/// The longest list, if each other value is in it or went into it. There is at least one value.
pub(super) fn covering_list(mut contenders: Vec<Contender<'_>>) -> Result<Contender<'_>> {
    let rank = |contender: &Contender<'_>| (contender.generators.len(), contender.candidate.is_list());
    let longest = (0..contenders.len()).rev().max_by_key(|&index| rank(&contenders[index])).unwrap_or(0);
    let list = contenders.remove(longest);
    let went_into_word = |other: &&Contender<'_>| {
        let is_one =
            !other.candidate.is_list() || other.generators.len() == 1 && other.candidate.is_one_generator();
        other.candidate.entry.used && is_one
    };
    list.refuse_unless_covering(contenders.iter().filter(|other| !went_into_word(other)))?;
    Ok(list)
}

fn is_identity(permutation: &Permutation) -> bool {
    permutation.phases.is_empty()
        && matches!(&permutation.notation, Notation::Cycles(lengths) if lengths.iter().all(|&length| length < 2))
}

fn rivalry(one: &Candidate, other: &Candidate) -> Fault {
    let (first, second) = if one.entry.line <= other.entry.line { (one, other) } else { (other, one) };
    let cause = format!(
        "ambiguous: both {} and {} could be the generators; keep only one, or give {} with its name",
        first.shown(),
        second.shown(),
        setting("--group", "group=")
    );
    at_line(second.entry.line, cause)
}
