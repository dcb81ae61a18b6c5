//! The summary's account of what was taken from a file.

use std::rc::Rc;

use hashbrown::HashSet;

use super::candidates::Candidate;
use super::chosen::{Chosen, Form};
use crate::value::{Concern, Data, Permutation};

/// The summary names this many values that were not used.
const SHOWN_UNUSED: usize = 4;

/// What was taken, and which other values that could have been generators were not.
pub(super) fn describe<'c>(
    chosen: &Chosen,
    taken: Option<&Candidate>,
    candidates: impl Iterator<Item = &'c Candidate>,
) -> Option<String> {
    let taken = taken?;
    let generators: HashSet<*const Permutation> = chosen.generators.iter().map(Rc::as_ptr).collect();
    let is_unused = |other: &&Candidate| {
        let is_beside = other.depth == 0 || other.value().concern() >= Concern::Permutations;
        let is_data = match &other.value().data {
            Data::Permutation(permutation) => !generators.contains(&Rc::as_ptr(permutation)),
            Data::Unknown(_) | Data::Symbol(_) => other.value().concern() >= Concern::Permutations,
            _ => other.value().concern() > Concern::Harmless,
        };
        !std::ptr::eq(*other, taken) && !other.entry.used && is_data && is_beside
    };
    let unused: Vec<&Candidate> = candidates.filter(is_unused).collect();
    if taken.entry.name.is_none() && unused.is_empty() {
        return None;
    }
    let kind = if chosen.form == Form::Group { "group" } else { "list" };
    let mut source = match taken.entry.name {
        Some(_) => format!("the {kind} {}", taken.shown()),
        None => format!("the {kind} of {}", taken.shown()),
    };
    if !unused.is_empty() {
        let shown: Vec<String> = unused.iter().take(SHOWN_UNUSED).map(|other| other.shown()).collect();
        source += &format!("; not used: {}", shown.join(", "));
    }
    if unused.len() > SHOWN_UNUSED {
        source += &format!(" and {} more", unused.len() - SHOWN_UNUSED);
    }
    Some(source)
}
