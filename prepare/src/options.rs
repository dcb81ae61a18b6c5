//! The choices that every step takes.

use irrproj_format::Artifact;

use crate::limits::DEFAULT_MAX_RANK;
use crate::memory::{MemoryBudget, Workspace};

/// Choices for reading, for deriving an action and for [`prepare`](crate::prepare). Give all three the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// An action of higher rank is refused before its table is built. 4096 by default.
    pub max_rank: usize,
    /// Without a budget, which is the default, all arrays are in memory.
    pub memory: Option<MemoryBudget>,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_rank: DEFAULT_MAX_RANK, memory: None }
    }
}

impl Options {
    pub(crate) fn rank_limit(&self) -> usize {
        self.max_rank.min(Artifact::MAX_RANK)
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace { budget: self.memory.clone() }
    }
}
