//! The names of a file with their latest values, and the values that have no name.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use crate::value::{Budget, Concern, Data, Outcome, Unknown, Value};

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) name: Option<Rc<str>>,
    pub(crate) line: u32,
    pub(crate) value: Value,
    /// Whether it went into another permutation, list or group.
    pub(crate) used: bool,
}

#[derive(Default)]
pub(crate) struct Scope {
    pub(crate) entries: Vec<Entry>,
    /// The value that the file returns.
    pub(crate) result: Option<Value>,
    /// Why the file may mean another action than that of its generators.
    pub(crate) other_action: Option<Unknown>,
    /// Set once the budget no longer pays for following what changes. No value can then be trusted.
    pub(crate) exhaustion: Option<Unknown>,
    /// Why a name no longer holds its group.
    pub(crate) lost_group: Option<Unknown>,
    /// Why a name no longer holds a permutation that nothing had used.
    pub(crate) lost_permutation: Option<Unknown>,
    positions: HashMap<Rc<str>, usize>,
    aliases: HashMap<Rc<str>, Rc<str>>,
    /// A forest on the entries. Those in one tree have met in a statement, and so may share a list or a view of one.
    parents: Vec<usize>,
    /// The entries that the current statement has read.
    read: Vec<usize>,
}

impl Scope {
    pub(crate) fn begin_statement(&mut self) {
        self.read.clear();
    }

    pub(super) fn reads_no_name(&self) -> bool {
        self.read.is_empty()
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Value> {
        self.positions.get(name).map(|&position| &self.entries[position].value)
    }

    pub(super) fn names(&self, budget: &Budget, line: u32) -> Outcome<Vec<Rc<str>>> {
        budget.spend(self.entries.len(), line)?;
        Ok(self.entries.iter().filter_map(|entry| entry.name.clone()).collect())
    }

    /// A name without a value stands for itself.
    pub(super) fn look_up(&mut self, name: &str, line: u32) -> Value {
        let Some(&position) = self.positions.get(name) else {
            let meant = self.aliases.get(name).cloned().unwrap_or_else(|| name.into());
            return Value::new(line, Data::Symbol(meant));
        };
        self.read.push(position);
        self.entries[position].value.clone()
    }

    pub(super) fn alias(&mut self, alias: &str, name: &str) {
        self.aliases.insert(alias.into(), name.into());
    }

    pub(crate) fn add_unnamed(&mut self, value: Value) {
        self.add(None, value.line, value);
    }

    /// Adds an entry, and keeps any earlier one of that name as a label would.
    pub(crate) fn add(&mut self, name: Option<Rc<str>>, line: u32, value: Value) {
        self.mark_read_as_used(&value);
        if let Some(name) = &name {
            self.positions.insert(name.clone(), self.entries.len());
        }
        self.parents.push(self.entries.len());
        self.entries.push(Entry { name, line, value, used: false });
    }

    pub(super) fn set_result(&mut self, value: Value) {
        self.mark_read_as_used(&value);
        self.result = Some(value);
    }

    /// An unknown value is taken to be of the kind of the value that it replaces.
    pub(crate) fn assign(&mut self, name: &str, line: u32, mut value: Value) {
        let Some(&position) = self.positions.get(name) else {
            return self.add(Some(name.into()), line, value);
        };
        self.mark_read_as_used(&value);
        let old = &self.entries[position];
        let cause =
            || Unknown::new(line, format!("`{name:.30}` of line {} is given another value", old.line));
        match (&old.value.data, &mut value.data) {
            (_, Data::Unknown(unknown)) => *unknown = unknown.clone().at_least(old.value.concern()),
            (Data::Group(_), _) => self.lost_group = Some(cause()),
            (Data::Permutation(_) | Data::Points(..), _)
                if !old.used && old.value.concern() > Concern::Harmless =>
            {
                self.lost_permutation.get_or_insert_with(cause);
            }
            _ => {}
        }
        self.entries[position] = Entry { name: Some(name.into()), line, value, used: false };
    }

    /// The value of a name, into which all that the statement has read is about to go.
    pub(super) fn change(&mut self, name: &str, line: u32) -> Option<&mut Value> {
        self.read.iter().for_each(|&position| self.entries[position].used = true);
        let entry = &mut self.entries[*self.positions.get(name)?];
        entry.line = line;
        entry.used = false;
        Some(&mut entry.value)
    }

    /// Notes that the lists of these names may share their parts from now on.
    pub(super) fn relate(&mut self, names: &[Rc<str>]) {
        for pair in self.holders_of_lists(names).windows(2) {
            let root = self.root(pair[1]);
            self.parents[root] = self.root(pair[0]);
        }
    }

    /// All names whose lists may share a part with those of `names`.
    pub(super) fn relatives(
        &mut self,
        names: &[Rc<str>],
        budget: &Budget,
        line: u32,
    ) -> Outcome<Vec<Rc<str>>> {
        let roots: HashSet<usize> =
            self.holders_of_lists(names).into_iter().map(|holder| self.root(holder)).collect();
        let searched = if roots.is_empty() { 0 } else { self.entries.len() };
        budget.spend(searched, line)?;
        let related: Vec<usize> =
            (0..searched).filter(|&position| roots.contains(&self.root(position))).collect();
        let entries = related.into_iter().map(|position| &self.entries[position]);
        Ok(entries
            .filter(|entry| entry.value.may_hold_list())
            .filter_map(|entry| entry.name.clone())
            .collect())
    }

    fn holders_of_lists(&self, names: &[Rc<str>]) -> Vec<usize> {
        let positions = names.iter().filter_map(|name| self.positions.get(name).copied());
        positions.filter(|&position| self.entries[position].value.may_hold_list()).collect()
    }

    fn root(&mut self, mut position: usize) -> usize {
        while self.parents[position] != position {
            self.parents[position] = self.parents[self.parents[position]];
            position = self.parents[position];
        }
        position
    }

    /// Gives a name the value that was printed for it, in place of the one just assigned.
    pub(crate) fn replace(&mut self, name: &str, line: u32, value: Value) {
        match self.positions.get(name) {
            Some(&position) => self.entries[position].value = value,
            None => self.add(Some(name.into()), line, value),
        }
    }

    /// Adds the value that was printed for the unknown `old`, which goes if it was kept.
    pub(crate) fn replace_unnamed(&mut self, old: &Value, value: Value) {
        let is_old = |last: &mut Entry| {
            last.name.is_none() && last.line == old.line && matches!(last.value.data, Data::Unknown(_))
        };
        self.entries.pop_if(is_old);
        self.parents.truncate(self.entries.len());
        self.add_unnamed(value);
    }

    fn mark_read_as_used(&mut self, value: &Value) {
        if value.is_known() && value.concern() > Concern::Harmless {
            self.read.iter().for_each(|&position| self.entries[position].used = true);
        }
    }
}
