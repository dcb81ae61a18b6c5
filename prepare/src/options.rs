//! The choices that every step takes.

use irrproj_format::Artifact;
use irrproj_support::Monitor;
use irrproj_support::resources::{dense_bytes_per_entry, free_memory};

use crate::limits::{DEFAULT_MAX_RANK, DEFAULT_MAX_WHOLE_RANK};
use crate::memory::{MemoryBudget, Workspace};

/// Choices for reading, for deriving an action and for [`prepare`](crate::prepare). Give all three the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// No table of higher rank is built. An action with several orbits then gets the table of a
    /// [cover](Artifact::cover), and is refused only if that is too large as well. 8192 by default.
    pub max_rank: usize,
    /// A lower rank above which a cover is taken, if there is a smaller one than the action itself. With it, a cover
    /// is also taken where the whole table does not fit in memory.
    pub max_whole_rank: Option<usize>,
    /// Without a budget, which is the default, all arrays are in memory.
    ///
    /// ```
    /// use irrproj_prepare::{MemoryBudget, Options};
    ///
    /// let mut options = Options::default();
    /// options.memory = Some(MemoryBudget::new(2_000_000_000, std::env::temp_dir())?);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub memory: Option<MemoryBudget>,
    /// Watches the work, and can cancel it. That is noticed within about one pass over the points; reading
    /// notices it only between loading, parsing and checking a file.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// use irrproj_prepare::{Error, Event, Generators, Monitor, Options, Stage, prepare};
    ///
    /// let mut options = Options::default();
    /// options.monitor = Monitor::new(|event| match event {
    ///     Event::Started(Stage::Table) => ControlFlow::Break(()),
    ///     _ => ControlFlow::Continue(()),
    /// });
    /// let outcome = prepare("C3", &Generators::parse(b"(1,2,3)")?, &options);
    /// assert!(matches!(outcome, Err(Error::Cancelled)));
    /// # Ok::<(), Error>(())
    /// ```
    pub monitor: Monitor,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_rank: DEFAULT_MAX_RANK, max_whole_rank: None, memory: None, monitor: Monitor::default() }
    }
}

impl Options {
    /// The [`max_whole_rank`](Self::max_whole_rank) that the program takes unless it is told another limit.
    pub const USUAL_MAX_WHOLE_RANK: usize = DEFAULT_MAX_WHOLE_RANK;

    /// The [`max_whole_rank`](Self::max_whole_rank) that the program takes if it is told another limit: the highest rank
    /// that the second stage could solve in this machine's memory. So a higher limit never gives up a cover for a ring
    /// that is then refused.
    pub fn solvable_whole_rank() -> usize {
        // A fifth is left for the table, and for what else the machine does meanwhile.
        let entries = free_memory().map_or(u64::MAX, |free| free / 5 * 4 / dense_bytes_per_entry());
        (entries.isqrt() as usize).max(Self::USUAL_MAX_WHOLE_RANK)
    }

    pub(crate) fn rank_limit(&self) -> usize {
        self.max_rank.min(Artifact::MAX_RANK)
    }

    pub(crate) fn whole_rank_limit(&self) -> usize {
        self.rank_limit().min(self.max_whole_rank.unwrap_or(usize::MAX))
    }

    pub(crate) fn workspace(&self) -> Workspace {
        Workspace { budget: self.memory.clone(), monitor: self.monitor.clone() }
    }
}
