//! The limits that `docs/input.md` states.

use irrproj_support::text::setting;

use crate::error::Error;

/// The points of one action.
pub const MAX_DEGREE: usize = irrproj_format::Artifact::MAX_DEGREE as usize;
/// The generators of all files together.
pub const MAX_GENERATORS: usize = 100_000;
/// Brackets inside brackets, and names that stand for other names.
pub const MAX_NESTING: usize = 64;
/// The k of k-subsets and k-tuples, and the degree of monomials.
pub const MAX_OBJECT_SIZE: usize = 1000;
/// The rank of a table, unless the user raises it.
pub const DEFAULT_MAX_RANK: usize = 8192;
/// Above this the program gives an action with several orbits a cover, unless it is told another limit.
pub const DEFAULT_MAX_WHOLE_RANK: usize = 4096;
/// The least m such that all phases are m-th roots of unity.
pub const MAX_PHASE_ORDER: u32 = irrproj_format::internal::MAX_PHASE_ORDER;
/// Bytes in one input after unpacking.
pub const DEFAULT_MAX_INPUT: u64 = 4_000_000_000;

/// The refusal of a derived action that is too large.
pub fn past_degree_limit() -> Error {
    Error::Limit(format!("the derived action has more points than the limit of {MAX_DEGREE}"))
}

/// The refusal of an action whose rank is `estimate`, such as "at least 5000".
pub fn rank_refusal(estimate: &str, max_rank: usize) -> Error {
    let ceiling = irrproj_format::Artifact::MAX_RANK;
    let name = setting("--max-rank", "max_rank=");
    Error::Limit(format!(
        "the rank is {estimate}, past the limit of {max_rank}; {name} raises it up to {ceiling}"
    ))
}
