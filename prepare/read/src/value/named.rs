//! The groups that a file gives by their name and degree.

use std::rc::Rc;

use super::{Budget, Domain, Group, Outcome, Permutation, Points, Unknown};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Symmetric,
    Alternating,
    Cyclic,
    /// RepLAB's signed permutations, which serve only as a parent.
    Signed,
}

#[derive(Clone, Copy)]
pub(crate) struct NamedGroup {
    pub(crate) family: Family,
    pub(crate) domain: Domain,
}

impl NamedGroup {
    /// With GAP's generators. Other languages have others, so no script gets to see them.
    pub(crate) fn written_out(self, line: u32, budget: &Budget) -> Outcome {
        let Domain { first, degree } = self.domain;
        budget.spend(degree as usize, line)?;
        let end = first + degree;
        let mut cycles = match self.family {
            Family::Symmetric if degree > 1 => vec![first..end, first..first + 2],
            Family::Alternating if degree > 2 => vec![first..end - (degree + 1) % 2, end - 3..end],
            Family::Symmetric | Family::Alternating => Vec::new(),
            Family::Cyclic => std::iter::once(first..end).collect(),
            Family::Signed => return Err(Unknown::new(line, "write out the generators of a signed group")),
        };
        cycles.dedup();
        let generator =
            |cycle| Rc::new(Permutation::from_cycles([&Points::on_line(line, Vec::from_iter(cycle))]));
        Ok(Group::new(cycles.into_iter().map(generator).collect(), Some(self.domain)).into_value(line))
    }
}
