//! Which of a file's values are its generators.
//!
//! A group outranks a list, and a list the permutations in it. Where two values have an equal right, or
//! one that was not understood may have a right, the file is refused.

mod candidates;
mod chosen;

use std::rc::Rc;

use hashbrown::HashSet;

use candidates::Candidate;
pub(super) use chosen::{Chosen, Form};

use super::document::{Fault, Notation, Result, at_line};
use super::options::Language;
use super::program::{Entry, Scope};
use super::value::{Concern, Converter, Data, Permutation, Shape, Unknown, Value};

/// The summary names this many values that were not used.
const SHOWN_UNUSED: usize = 4;

pub(super) struct Chooser<'a> {
    pub(super) language: Language,
    pub(super) converter: Converter<'a>,
    /// The value of `--group`.
    pub(super) wanted: Option<&'a str>,
}

/// A candidate, and the generators that it stands for.
struct Reading<'c> {
    candidate: &'c Candidate,
    generators: Vec<Rc<Permutation>>,
}

impl Chooser<'_> {
    pub(super) fn choose(&self, scope: Scope) -> Result<Chosen> {
        let Scope { mut entries, result, asked_about, lost_group, lost_permutation, .. } = scope;
        let unnamed = |value: Value| Entry { name: None, line: value.line, value, used: false };
        if let Some(result) =
            result.filter(|result| result.concern() > Concern::Harmless && self.wanted.is_none())
        {
            entries = vec![unnamed(result)];
        }
        let mut candidates = candidates::gather(entries, self.converter.budget)?;
        let (mut chosen, taken) = if let Some(name) = self.wanted {
            self.by_name(&candidates, name)?
        } else if candidates.iter().any(|candidate| candidate.value().concern() == Concern::Group) {
            self.among_groups(&candidates)?
        } else if let Some(lost) = lost_group {
            return Err(lost.into());
        } else {
            candidates.extend(candidates::gather(
                asked_about.into_iter().map(unnamed).collect(),
                self.converter.budget,
            )?);
            self.without_group(&candidates, lost_permutation)?
        };
        if let Some(taken) = taken {
            taken.add_facts_of_record(&mut chosen, self.language)?;
        }
        let mentions_degree =
            |candidate: &&Candidate| candidate.depth == 0 && candidate.has_name_among(&["degree"]);
        chosen.least_degree = candidates
            .iter()
            .find(mentions_degree)
            .and_then(|degree| degree.value().point().ok())
            .unwrap_or(0);
        chosen.source = describe(&chosen, taken, &candidates);
        Ok(chosen)
    }

    fn read<'c>(&self, candidate: &'c Candidate) -> Result<Reading<'c>> {
        let lists_are_cycles = self.converter.lists_are_cycles || candidate.has_name_among(&["cycles"]);
        let generators = Converter { lists_are_cycles, ..self.converter }.generators(candidate.value())?;
        Ok(Reading { candidate, generators })
    }

    fn read_all<'c>(&self, candidates: impl Iterator<Item = &'c Candidate>) -> Result<Vec<Reading<'c>>> {
        candidates.map(|candidate| self.read(candidate)).collect()
    }

    fn by_name<'c>(
        &self,
        candidates: &'c [Candidate],
        name: &str,
    ) -> Result<(Chosen, Option<&'c Candidate>)> {
        let named = self.read_all(candidates.iter().filter(|candidate| candidate.is_called(name)))?;
        if named.is_empty() {
            return Err(format!("it has no group or list with the name `{name}` that --group gives").into());
        }
        Ok(the_only_one(named)?.into_chosen())
    }

    fn among_groups<'c>(&self, candidates: &'c [Candidate]) -> Result<(Chosen, Option<&'c Candidate>)> {
        let groups = || candidates.iter().filter(|candidate| candidate.value().concern() == Concern::Group);
        if let Some(known) = groups().find(|group| matches!(group.value().data, Data::Group(_))) {
            refuse_unknown(groups(), Some(known))?;
        }
        let group = the_only_one(self.read_all(groups())?)?;
        self.refuse_unlabelled_data(&group, candidates)?;
        Ok(group.into_chosen())
    }

    fn without_group<'c>(
        &self,
        candidates: &'c [Candidate],
        lost: Option<Unknown>,
    ) -> Result<(Chosen, Option<&'c Candidate>)> {
        let is_typed = |candidate: &&Candidate| {
            self.language != Language::Plain && candidate.value().concern() >= Concern::Permutations
        };
        let is_typed_list = |candidate: &&Candidate| {
            is_typed(candidate) && (candidate.is_list() || matches!(candidate.value().data, Data::Group(_)))
        };
        if candidates.iter().any(|candidate| candidate.is_named_as_generators(self.language)) {
            let list = self.named_list(candidates, |candidate| is_typed_list(&candidate))?;
            self.refuse_unlabelled_data(&list, candidates)?;
            return Ok(list.into_chosen());
        }
        if candidates.iter().any(|candidate| is_typed_list(&candidate)) {
            return Ok(covering_list(self.read_all(candidates.iter().filter(is_typed))?)?.into_chosen());
        }
        let has_typed = candidates.iter().any(|candidate| is_typed(&candidate));
        let mut readings = Vec::new();
        for candidate in candidates.iter().filter(|candidate| candidate.value().concern() > Concern::Harmless)
        {
            if has_typed && !is_typed(&candidate) {
                self.refuse_other_kind_of_generator(candidate)?;
            } else if self.is_data_file() && candidate.depth > 1 {
                return Err(at_line(
                    candidate.entry.line,
                    "no key, such as `generators` or `symmetries`, says which lists are the generators; give --group",
                ));
            } else if !is_used_part_of_a_list(candidate) {
                readings.push(self.read(candidate)?);
            }
        }
        self.loose_or_listed(readings, lost)
    }

    fn is_data_file(&self) -> bool {
        matches!(self.language, Language::Json | Language::Yaml | Language::Toml)
    }

    /// The list that is called the generators. It must hold the permutations of every list like it.
    fn named_list<'c>(
        &self,
        candidates: &'c [Candidate],
        is_typed_list: impl Fn(&Candidate) -> bool,
    ) -> Result<Reading<'c>> {
        let is_named = |candidate: &Candidate| candidate.is_named_as_generators(self.language);
        let is_rival = |candidate: &Candidate| match candidate.value().data {
            Data::Unknown(_) if candidate.entry.name.is_none() => true,
            Data::Unknown(_) | Data::List(..) if candidate.is_named_like_generators() => {
                candidate.value().concern() > Concern::Harmless
            }
            _ => is_typed_list(candidate),
        };
        let named = candidates.iter().filter(|candidate| is_named(candidate));
        let rivals = candidates.iter().filter(|candidate| !is_named(candidate) && is_rival(candidate));
        let list = covering_list(self.read_all(named)?)?;
        list.refuse_unless_covering(&self.read_all(rivals)?)?;
        Ok(list)
    }

    /// Plain text has no syntax that sets other data apart, except a label.
    fn refuse_unlabelled_data(&self, taken: &Reading<'_>, candidates: &[Candidate]) -> Result<()> {
        if self.language != Language::Plain {
            return Ok(());
        }
        let unlabelled = candidates
            .iter()
            .filter(|other| other.entry.name.is_none() && other.value().concern() > Concern::Harmless);
        taken.refuse_unless_covering(&self.read_all(unlabelled)?)
    }

    /// Beside the language's own permutations, a list is other data unless it too is a permutation.
    fn refuse_other_kind_of_generator(&self, candidate: &Candidate) -> Result<()> {
        let value = candidate.value();
        if matches!(value.data, Data::Unknown(_) | Data::Symbol(_)) {
            return Err(value.is_no("permutation").into());
        }
        let moves_points = |generator: &Rc<Permutation>| {
            generator.moves(self.converter.budget).is_ok_and(|moves| !moves.is_empty())
        };
        let is_generator = self.read(candidate).is_ok_and(|reading| {
            !reading.generators.is_empty() && reading.generators.iter().all(moves_points)
        });
        if is_generator && !candidate.entry.used {
            let cause =
                "ambiguous: this may be a generator or other data; put the generators in one list or group";
            return Err(at_line(candidate.entry.line, cause));
        }
        Ok(())
    }

    fn loose_or_listed<'c>(
        &self,
        readings: Vec<Reading<'c>>,
        lost: Option<Unknown>,
    ) -> Result<(Chosen, Option<&'c Candidate>)> {
        let is_loose = |reading: &Reading<'_>| {
            reading.generators.len() == 1
                && (!reading.candidate.is_list()
                    || self.converter.lists_are_cycles
                    || reading.candidate.entry.name.is_none())
        };
        let generators = if readings.iter().all(is_loose) {
            if let Some(lost) = lost {
                return Err(at_line(
                    lost.line,
                    format!("ambiguous: {}; put the generators in one list or group", lost.cause),
                ));
            }
            readings.iter().flat_map(|reading| reading.generators.clone()).collect()
        } else if let Some(products) = self.as_lists_of_cycles(&readings) {
            products
        } else {
            return Ok(covering_list(readings)?.into_chosen());
        };
        let is_typed =
            readings.iter().any(|reading| reading.candidate.value().concern() >= Concern::Permutations);
        let mut chosen = Chosen { generators, is_typed, ..Chosen::default() };
        if let Some(first) = readings.first() {
            first.candidate.add_facts_of_record(&mut chosen, self.language)?;
        }
        Ok((chosen, None))
    }

    /// Sage prints each generator as the list of its cycles.
    fn as_lists_of_cycles(&self, readings: &[Reading<'_>]) -> Option<Vec<Rc<Permutation>>> {
        let product = |reading: &Reading<'_>| {
            let Data::List(_, list) = &reading.candidate.value().data else { return None };
            let holds_tuples =
                list.entries.iter().all(|entry| matches!(entry.data, Data::Points(Shape::Tuple, _)));
            let product =
                self.converter.permutation(reading.candidate.value()).ok().filter(|_| holds_tuples)?;
            product.moves(self.converter.budget).is_ok().then_some(product)
        };
        let differ = readings.windows(2).any(|pair| !pair[0].is_written_like(&pair[1]));
        readings.iter().map(product).collect::<Option<_>>().filter(|_| differ)
    }
}

/// Such as `head` in `head = [2, 3]; a = head + [1]`.
fn is_used_part_of_a_list(candidate: &Candidate) -> bool {
    matches!(&candidate.value().data, Data::Points(Shape::List, points) if candidate.entry.used && !points.is_permutation())
}

impl<'c> Reading<'c> {
    fn is_written_like(&self, other: &Self) -> bool {
        self.generators.iter().map(|own| own.written()).eq(other.generators.iter().map(|own| own.written()))
    }

    fn refuse_unless_covering<'o>(&self, others: impl IntoIterator<Item = &'o Reading<'o>>) -> Result<()> {
        let own: HashSet<_> = self.generators.iter().map(|generator| generator.written()).collect();
        let is_covered =
            |generator: &Rc<Permutation>| is_identity(generator) || own.contains(&generator.written());
        match others.into_iter().find(|other| !other.generators.iter().all(is_covered)) {
            Some(other) => Err(rivalry(self.candidate, other.candidate)),
            None => Ok(()),
        }
    }

    fn into_chosen(self) -> (Chosen, Option<&'c Candidate>) {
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
fn the_only_one(mut readings: Vec<Reading<'_>>) -> Result<Reading<'_>> {
    let domain = |reading: &Reading<'_>| {
        if let Data::Group(group) = &reading.candidate.value().data { group.domain } else { None }
    };
    match readings
        .iter()
        .find(|other| !other.is_written_like(&readings[0]) || domain(other) != domain(&readings[0]))
    {
        Some(other) => Err(rivalry(readings[0].candidate, other.candidate)),
        None => Ok(readings.swap_remove(0)),
    }
}

/// The longest list, if each other value is in it or went into it. There is at least one value.
fn covering_list(mut readings: Vec<Reading<'_>>) -> Result<Reading<'_>> {
    let rank = |reading: &Reading<'_>| (reading.generators.len(), reading.candidate.is_list());
    let longest = (0..readings.len()).rev().max_by_key(|&index| rank(&readings[index])).unwrap_or(0);
    let list = readings.remove(longest);
    let went_into_word = |other: &&Reading<'_>| other.candidate.entry.used && !other.candidate.is_list();
    list.refuse_unless_covering(readings.iter().filter(|other| !went_into_word(other)))?;
    Ok(list)
}

fn is_identity(permutation: &Permutation) -> bool {
    matches!(&permutation.notation, Notation::Cycles(lengths) if lengths.iter().all(|&length| length < 2))
}

fn rivalry(one: &Candidate, other: &Candidate) -> Fault {
    let (first, second) = if one.entry.line <= other.entry.line { (one, other) } else { (other, one) };
    let cause = format!(
        "ambiguous: both {} and {} could be the generators; keep only one, or give --group with its name",
        first.shown(),
        second.shown()
    );
    at_line(second.entry.line, cause)
}

/// Refuses a group that was not understood, and says how to take the `known` one instead.
fn refuse_unknown<'c>(
    mut groups: impl Iterator<Item = &'c Candidate>,
    known: Option<&Candidate>,
) -> Result<()> {
    let Some(Data::Unknown(unknown)) =
        groups.find(|group| matches!(group.value().data, Data::Unknown(_))).map(|group| &group.value().data)
    else {
        return Ok(());
    };
    Err(match known.and_then(|known| known.entry.name.as_ref()) {
        Some(name) => at_line(
            unknown.line,
            format!("{}. If the group is `{name:.30}`, give --group with that name", unknown.cause),
        ),
        None => unknown.clone().into(),
    })
}

/// What was taken, and which other values that could have been generators were not.
fn describe(chosen: &Chosen, taken: Option<&Candidate>, candidates: &[Candidate]) -> Option<String> {
    let taken = taken?;
    let generators: HashSet<*const Permutation> = chosen.generators.iter().map(Rc::as_ptr).collect();
    let is_unused = |other: &&Candidate| {
        let is_beside = other.depth == 0 || other.value().concern() >= Concern::Permutations;
        let is_data = match &other.value().data {
            Data::Permutation(own) => !generators.contains(&Rc::as_ptr(own)),
            Data::Unknown(_) | Data::Symbol(_) => other.value().concern() >= Concern::Permutations,
            _ => other.value().concern() > Concern::Harmless,
        };
        !std::ptr::eq(*other, taken) && !other.entry.used && is_data && is_beside
    };
    let unused: Vec<&Candidate> = candidates.iter().filter(is_unused).collect();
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
