//! Cycles that are more likely something else.

use crate::document::{Document, Notation, Result, is_permutation};

/// A cycle is usually written from its least point. But so is a tuple of images that fixes 0, in a Python list.
pub(crate) fn refuse_doubtful_cycles(document: &Document, is_list: bool) -> Result<()> {
    let mut generators = Vec::new();
    for written in &document.generators {
        let Notation::Cycles(lengths) = &written.notation else { return Ok(()) };
        generators.push((&document.values[written.values.clone()], lengths));
    }
    let is_tuple = |&(points, lengths): &(&[u32], &Vec<usize>)| {
        lengths.len() == 1 && points.len() == generators[0].0.len() && is_permutation(points.iter().copied())
    };
    if generators.iter().all(is_tuple)
        && generators
            .iter()
            .any(|(points, _)| points.iter().min() != points.first() || is_list && points.contains(&0))
    {
        let cause = "ambiguous: each generator lists every point once, so it may be a cycle or a tuple of images; \
                     give --input-format cycles or --input-format images";
        return Err(document.fault(0, cause));
    }
    let all_trivial = generators.iter().all(|(_, lengths)| lengths.iter().all(|&length| length <= 1));
    match document.values.iter().position(|&point| point > 9) {
        Some(at) if all_trivial => Err(document.fault(
            at,
            "ambiguous: no cycle has two points; write (1,2,3) for (123), or give --input-format cycles",
        )),
        _ => Ok(()),
    }
}
