//! Which of a file's values are its generators.
//!
//! A group outranks a list, and a list the permutations in it. Where two values have an equal right, or
//! one that was not understood may have a right, the file is refused.

mod candidates;
mod chosen;
mod rivals;
mod source;

use std::rc::Rc;

use candidates::Candidate;
pub(super) use chosen::{Chosen, Form};
use rivals::{Contender, covering_list, the_only_one};

use irrproj_support::text::setting;

use super::document::{Kind, Result, at_line};
use super::options::Language;
use super::program::{Entry, Scope};
use super::value::{Concern, Converter, Data, Permutation, Shape, Unknown, Value};

pub(super) struct Chooser<'a> {
    pub(super) language: Language,
    pub(super) converter: Converter<'a>,
    /// The value of `--group`.
    pub(super) wanted: Option<&'a str>,
}

impl Chooser<'_> {
    pub(super) fn choose(&self, scope: Scope) -> Result<Chosen> {
        if let Some(exhaustion) = scope.exhaustion {
            return Err(exhaustion.into());
        }
        let unnamed = |value: Value| Entry { name: None, line: value.line, value, used: false };
        let result =
            scope.result.filter(|result| result.concern() > Concern::Harmless && self.wanted.is_none());
        let entries = result.map_or(scope.entries, |result| vec![unnamed(result)]);
        let mut candidates = candidates::gather(entries, self.converter.budget)?;
        let parents = self.set_parents_aside(&mut candidates)?;
        let (mut chosen, taken) = if let Some(name) = self.wanted {
            self.by_name(&candidates, name)?
        } else if candidates.iter().any(|candidate| candidate.value().concern() == Concern::Group) {
            self.among_groups(&candidates)?
        } else if let Some(lost) = scope.lost_group {
            return Err(lost.into());
        } else {
            let unused = parents.iter().find(|parent| !parent.entry.used).map(|parent| {
                Unknown::new(
                    parent.entry.line,
                    format!("the group of {} stands beside other permutations", parent.shown()),
                )
            });
            self.without_group(&candidates, scope.lost_permutation.or(unused))?
        };
        if let Some(Unknown { line, cause, .. }) = scope.other_action.filter(|_| self.wanted.is_none()) {
            let flag = setting("--group", "group=");
            let cause = format!("{cause}. To take a group on its points, give {flag} with its name");
            return Err(at_line(line, cause));
        }
        if let Some(taken) = taken {
            taken.add_facts_of_record(&mut chosen, self.language, self.converter.budget)?;
        }
        let mentions_degree =
            |candidate: &&Candidate| candidate.depth == 0 && candidate.has_name_among(&["degree"]);
        chosen.least_degree = candidates
            .iter()
            .find(mentions_degree)
            .and_then(|degree| degree.value().point().ok())
            .unwrap_or(0);
        chosen.source = source::describe(&chosen, taken, candidates.iter().chain(&parents));
        Ok(chosen)
    }

    /// A group such as `Sym(n)` is a candidate only if it is asked for, or if the file has nothing else.
    fn set_parents_aside(&self, candidates: &mut Vec<Candidate>) -> Result<Vec<Candidate>> {
        let is_named = |candidate: &Candidate| matches!(candidate.value().data, Data::Ambient(_));
        let is_alone =
            candidates.iter().all(|other| is_named(other) || other.value().concern() == Concern::Harmless);
        for candidate in candidates.iter_mut() {
            if let Data::Ambient(named) = candidate.value().data
                && self.wanted.map_or(is_alone, |name| candidate.is_called(name))
            {
                candidate.entry.value = named.written_out(candidate.entry.line, self.converter.budget)?;
            }
        }
        Ok(candidates.extract_if(.., |candidate| is_named(candidate)).collect())
    }

    fn read<'c>(&self, candidate: &'c Candidate) -> Result<Contender<'c>> {
        let lists_are_cycles = self.converter.lists_are_cycles || candidate.has_name_among(&["cycles"]);
        let generators = Converter { lists_are_cycles, ..self.converter }.generators(candidate.value())?;
        Ok(Contender { candidate, generators })
    }

    fn read_all<'c>(&self, candidates: impl Iterator<Item = &'c Candidate>) -> Result<Vec<Contender<'c>>> {
        candidates.map(|candidate| self.read(candidate)).collect()
    }

    fn by_name<'c>(
        &self,
        candidates: &'c [Candidate],
        name: &str,
    ) -> Result<(Chosen, Option<&'c Candidate>)> {
        let named = self.read_all(candidates.iter().filter(|candidate| candidate.is_called(name)))?;
        if named.is_empty() {
            let flag = setting("--group", "group=");
            return Err(format!("it has no group or list with the name `{name}` that {flag} gives").into());
        }
        Ok(the_only_one(named)?.into_chosen())
    }

    fn among_groups<'c>(&self, candidates: &'c [Candidate]) -> Result<(Chosen, Option<&'c Candidate>)> {
        let groups = || candidates.iter().filter(|candidate| candidate.value().concern() == Concern::Group);
        let is_known = |group: &&Candidate| matches!(group.value().data, Data::Group(_));
        let known_name = groups().filter(is_known).find_map(|group| group.entry.name.as_ref());
        if let (Some(name), Some(unknown)) = (known_name, groups().find(|group| !is_known(group))) {
            let Unknown { line, cause, .. } = unknown.value().is_no("group");
            let flag = setting("--group", "group=");
            let cause = format!("{cause}. If the group is `{name:.30}`, give {flag} with that name");
            return Err(at_line(line, cause));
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
        let mut contenders = Vec::new();
        for candidate in candidates.iter().filter(|candidate| candidate.value().concern() > Concern::Harmless)
        {
            if has_typed && !is_typed(&candidate) {
                self.refuse_other_kind_of_generator(candidate)?;
            } else if self.is_data_file() && candidate.depth > 1 {
                let flag = setting("--group", "group=");
                let cause = format!(
                    "no key, such as `generators` or `symmetries`, says which lists are the generators; give {flag}"
                );
                return Err(at_line(candidate.entry.line, cause));
            } else if !is_used_part_of_a_list(candidate) {
                contenders.push(self.read(candidate)?);
            }
        }
        self.loose_or_listed(contenders, lost)
    }

    fn is_data_file(&self) -> bool {
        matches!(self.language, Language::Json | Language::Yaml | Language::Toml)
    }

    /// The list that is called the generators. It must hold the permutations of every list like it.
    fn named_list<'c>(
        &self,
        candidates: &'c [Candidate],
        is_typed_list: impl Fn(&Candidate) -> bool,
    ) -> Result<Contender<'c>> {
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
    fn refuse_unlabelled_data(&self, taken: &Contender<'_>, candidates: &[Candidate]) -> Result<()> {
        if self.language != Language::Plain {
            return Ok(());
        }
        let unlabelled = candidates
            .iter()
            .filter(|other| other.entry.name.is_none() && other.value().concern() > Concern::Harmless);
        taken.refuse_unless_covering(&self.read_all(unlabelled)?)
    }

    /// Beside the language's permutations, a list is other data unless it too is a permutation.
    fn refuse_other_kind_of_generator(&self, candidate: &Candidate) -> Result<()> {
        let value = candidate.value();
        if matches!(value.data, Data::Unknown(_) | Data::Symbol(_)) {
            return Err(value.is_no("permutation").into());
        }
        let moves_points = |generator: &Rc<Permutation>| {
            generator.phases.is_empty()
                && generator.moves(self.converter.budget).is_ok_and(|moves| !moves.is_empty())
        };
        let is_generator = self.read(candidate).is_ok_and(|contender| {
            !contender.generators.is_empty() && contender.generators.iter().all(moves_points)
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
        contenders: Vec<Contender<'c>>,
        lost: Option<Unknown>,
    ) -> Result<(Chosen, Option<&'c Candidate>)> {
        let is_matrix = |contender: &Contender<'_>| {
            contender.generators.iter().any(|generator| generator.kind == Kind::Matrix)
        };
        // Beside a permutation, a matrix is more likely other data.
        let are_matrices = contenders.iter().all(is_matrix);
        let is_loose = |contender: &Contender<'_>| {
            contender.generators.len() == 1
                && is_matrix(contender) == are_matrices
                && (!contender.candidate.is_list()
                    || contender.candidate.is_one_generator()
                    || self.converter.lists_are_cycles
                    || contender.candidate.entry.name.is_none())
        };
        let generators = if contenders.iter().all(is_loose) {
            if let Some(lost) = lost {
                let cause = format!("ambiguous: {}; put the generators in one list or group", lost.cause);
                return Err(at_line(lost.line, cause));
            }
            contenders.iter().flat_map(|contender| contender.generators.clone()).collect()
        } else if let Some(products) = self.as_lists_of_cycles(&contenders) {
            products
        } else {
            return Ok(covering_list(contenders)?.into_chosen());
        };
        let is_typed =
            contenders.iter().any(|contender| contender.candidate.value().concern() >= Concern::Permutations);
        let mut chosen = Chosen { generators, is_typed, ..Chosen::default() };
        if let Some(first) = contenders.first() {
            first.candidate.add_facts_of_record(&mut chosen, self.language, self.converter.budget)?;
        }
        Ok((chosen, None))
    }

    /// Sage prints each generator as the list of its cycles.
    fn as_lists_of_cycles(&self, contenders: &[Contender<'_>]) -> Option<Vec<Rc<Permutation>>> {
        let product = |contender: &Contender<'_>| {
            let Data::List(_, list) = &contender.candidate.value().data else { return None };
            let holds_tuples =
                list.entries.iter().all(|entry| matches!(entry.data, Data::Points(Shape::Tuple, _)));
            let product =
                self.converter.permutation(contender.candidate.value()).ok().filter(|_| holds_tuples)?;
            product.moves(self.converter.budget).is_ok().then_some(product)
        };
        let differ = contenders.windows(2).any(|pair| !pair[0].is_written_like(&pair[1]));
        contenders.iter().map(product).collect::<Option<_>>().filter(|_| differ)
    }
}

/// Such as `head` in `head = [2, 3]; a = head + [1]`.
fn is_used_part_of_a_list(candidate: &Candidate) -> bool {
    matches!(&candidate.value().data, Data::Points(Shape::List, points) if candidate.entry.used && !points.is_permutation())
}
