//! A value that was not understood. It is an error only if the answer may depend on it.

use std::fmt::Display;
use std::rc::Rc;

use super::Value;
use crate::document::{Fault, at_line};

/// The most that a value may be, in ascending order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Concern {
    /// It is no generator: a number, a truth value, a printout.
    #[default]
    Harmless,
    /// It owes nothing to the file's permutations, but could be one.
    Anything,
    /// It is or comes from permutations.
    Permutations,
    /// It is a group, or comes from permutations through a function that makes groups.
    Group,
}

#[derive(Clone)]
pub(crate) struct Unknown {
    pub(crate) line: u32,
    pub(crate) cause: Rc<str>,
    pub(crate) concern: Concern,
}

pub(crate) type Outcome<T = Value> = Result<T, Unknown>;

impl Unknown {
    pub(crate) fn new(line: u32, cause: impl Display) -> Self {
        Self { line, cause: cause.to_string().into(), concern: Concern::Anything }
    }

    pub(crate) fn about(self, concern: Concern) -> Self {
        Self { concern, ..self }
    }

    pub(crate) fn at_least(self, concern: Concern) -> Self {
        Self { concern: self.concern.max(concern), ..self }
    }
}

impl From<Unknown> for Fault {
    fn from(unknown: Unknown) -> Self {
        at_line(unknown.line, unknown.cause)
    }
}
