//! The Hilbert dimension of an ideal, from the leading monomials of a Gröbner basis.

/// The most unknowns that can be chosen so that no leading monomial uses only chosen ones.
/// The monomials are exponent vectors, and none is 1. Exponential in the number of unknowns.
pub(crate) fn dimension(unknowns: usize, leading: &[&[u32]]) -> usize {
    let mut supports: Vec<Vec<usize>> =
        leading.iter().map(|exponents| (0..unknowns).filter(|&y| exponents[y] > 0).collect()).collect();
    supports.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    supports.dedup();
    unknowns - fewest_to_drop(&supports, &mut vec![false; unknowns], unknowns)
}

/// The fewest more unknowns to drop so that every support loses one, or `bound` if that is no fewer.
fn fewest_to_drop(supports: &[Vec<usize>], dropped: &mut [bool], bound: usize) -> usize {
    let Some(open) = supports.iter().position(|support| support.iter().all(|&y| !dropped[y])) else {
        return 0;
    };
    let mut best = bound;
    for &y in &supports[open] {
        if best > 1 {
            dropped[y] = true;
            best = 1 + fewest_to_drop(&supports[open + 1..], dropped, best - 1);
            dropped[y] = false;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_lines_and_planes() {
        assert_eq!(dimension(3, &[]), 3);
        assert_eq!(dimension(3, &[&[2, 0, 0], &[0, 1, 0], &[0, 0, 3]]), 0);
        assert_eq!(dimension(3, &[&[1, 1, 0], &[0, 1, 1], &[1, 0, 1]]), 1);
        // A plane and a line.
        assert_eq!(dimension(3, &[&[1, 1, 0], &[0, 1, 1]]), 2);
    }
}
