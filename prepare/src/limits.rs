//! The limits that `docs/input.md` states.

use crate::Error;

pub(crate) const MAX_DEGREE: usize = irrproj_format::Artifact::MAX_DEGREE as usize;
pub(crate) const MAX_GENERATORS: usize = 100_000;
/// Brackets inside brackets, and names that stand for other names.
pub(crate) const MAX_NESTING: usize = 64;
/// The k of k-subsets and k-tuples, and the degree of monomials.
pub(crate) const MAX_OBJECT_SIZE: usize = 1000;
pub(crate) const DEFAULT_MAX_RANK: usize = 4096;
/// Bytes in one input after unpacking.
pub(crate) const DEFAULT_MAX_INPUT: u64 = 4_000_000_000;

/// The refusal of an action whose rank is `estimate`, such as "at least 5000".
pub(crate) fn rank_refusal(estimate: &str, max_rank: usize) -> Error {
    let ceiling = irrproj_format::Artifact::MAX_RANK;
    Error::Limit(format!(
        "the rank is {estimate}, past the limit of {max_rank}; --max-rank raises it up to {ceiling}"
    ))
}

/// Reads a size such as `500M` or `1.5GB`, in decimal units.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let number = upper.trim_end_matches('B');
    let units = [('K', 1e3), ('M', 1e6), ('G', 1e9), ('T', 1e12)];
    let (number, unit) = units
        .into_iter()
        .find_map(|(letter, unit)| Some((number.strip_suffix(letter)?, unit)))
        .unwrap_or((number, 1.0));
    let size = number.trim().parse::<f64>().ok().filter(|size| size.is_finite() && *size >= 0.0);
    size.map(|size| (size * unit) as u64).ok_or_else(|| "expected a size such as 500M or 8G".into())
}
