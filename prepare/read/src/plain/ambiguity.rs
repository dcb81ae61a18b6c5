//! Cycles that are more likely something else.

use irrproj_support::text::setting;

use crate::document::{Document, Notation, Result, is_permutation};

/// A cycle is usually written from its least point. But so is a tuple of images that fixes 0, in a list or in Python.
pub(crate) fn refuse_doubtful_cycles(document: &Document, may_hold_tuples: bool) -> Result<()> {
    let mut generators = Vec::new();
    let mut listed_degree = None;
    for written in &document.generators {
        match &written.notation {
            Notation::Cycles(lengths) => generators.push((&document.values[written.values.clone()], lengths)),
            _ => listed_degree = Some(written.values.len()),
        }
    }
    let is_tuple = |&(points, lengths): &(&[u32], &Vec<usize>)| {
        lengths.len() == 1
            && points.len() == listed_degree.unwrap_or(generators[0].0.len())
            && is_permutation(points.iter().copied())
    };
    let is_unlike_cycle = |&(points, _): &(&[u32], &Vec<usize>)| {
        points.iter().min() != points.first()
            || may_hold_tuples && (points.contains(&0) || listed_degree.is_some())
    };
    let mut tuples = generators.iter().filter(|generator| is_tuple(generator));
    if (listed_degree.is_some() || generators.iter().all(is_tuple)) && tuples.any(is_unlike_cycle) {
        let cause = format!(
            "ambiguous: a generator lists every point once, so it may be a cycle or a tuple of images; give {}",
            setting(
                "--input-format cycles or --input-format images",
                "input_format='cycles' or input_format='images'"
            )
        );
        return Err(document.fault(0, cause));
    }
    let all_trivial = listed_degree.is_none()
        && generators.iter().all(|(_, lengths)| lengths.iter().all(|&length| length <= 1));
    match document.values.iter().position(|&point| point > 9) {
        Some(at) if all_trivial => Err(document.fault(
            at,
            format!(
                "ambiguous: no cycle has two points; write (1,2,3) for (123), or give {}",
                setting("--input-format cycles", "input_format='cycles'")
            ),
        )),
        _ => Ok(()),
    }
}
