//! Holds what a file says of its group against the generators that were read.

use std::ops::Range;

use irrproj_group::memory::Workspace;
use irrproj_group::order::Order;
use irrproj_group::partition::Partition;
use irrproj_group::permutations::{order_of, slices};
use num_bigint::BigUint;

use crate::assemble::Permutations;
use crate::claims::{Claim, Stated};
use crate::document::{Document, Result, at_line};

/// The points that may be moved to test a stated order: about a second's work.
const EFFORT: usize = 1_000_000_000;

/// What is known of the order of a group that was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupOrder {
    /// It is proved.
    Exactly(BigUint),
    /// The order is at least this, which agrees with what the file states. Random elements show no more.
    AtLeast(BigUint),
    /// The file states an order, but the group is too large to test it.
    Untested,
}

/// A claim may speak of its file's generators, at `of_file`, or of those of all files. Gives what the
/// test showed of the order of the whole group.
pub(crate) fn check(
    document: &Document,
    of_file: Range<usize>,
    generators: &Permutations,
    is_padded: bool,
    workspace: &Workspace,
) -> Result<Option<GroupOrder>> {
    let all = 0..generators.arrays.len();
    let mut stated_order = None;
    for claim in
        document.claims.iter().filter(|claim| !(is_padded && matches!(claim.stated, Stated::Orbits(_))))
    {
        let of_all = check_claim(claim, all.clone(), generators, workspace);
        if of_all.is_err() && of_file.len() < all.len() {
            check_claim(claim, of_file.clone(), generators, workspace)?;
        } else {
            stated_order = of_all?.or(stated_order);
        }
    }
    Ok(stated_order)
}

fn check_claim(
    claim: &Claim,
    range: Range<usize>,
    generators: &Permutations,
    workspace: &Workspace,
) -> Result<Option<GroupOrder>> {
    let images = &slices(&generators.arrays[range.clone()]);
    let (noun, stated, found) = match &claim.stated {
        Stated::OrderOrDegree(number) if *number == images[0].len().into() => return Ok(None),
        Stated::Order(order) | Stated::OrderOrDegree(order) => {
            return check_order(claim.line, order, &BigUint::ZERO, generators, range).map(Some);
        }
        Stated::RoundedOrder(order, error) => {
            return check_order(claim.line, order, error, generators, range).map(Some);
        }
        Stated::Generators(stated) => ("generators", *stated, images.len()),
        Stated::Orbits(stated) => ("orbits", *stated, Partition::orbits(images, workspace)?.roots().count()),
    };
    if stated != found {
        let cause = format!("the number of {noun} is stated as {stated}, but is {found} as read");
        return Err(at_line(claim.line, cause));
    }
    Ok(None)
}

fn check_order(
    line: u32,
    stated: &BigUint,
    error: &BigUint,
    generators: &Permutations,
    range: Range<usize>,
) -> Result<GroupOrder> {
    let least = stated - error.min(stated);
    let agrees = |order: &BigUint| (&least..=&(stated + error)).contains(&order);
    let found = match order_of(&generators.arrays, generators.phases.as_ref(), range, EFFORT, Some(&least)) {
        Order::Exactly(order) if agrees(&order) => return Ok(GroupOrder::Exactly(order)),
        Order::Likely(bound) if agrees(&bound) => return Ok(GroupOrder::AtLeast(bound)),
        Order::Unknown => return Ok(GroupOrder::Untested),
        Order::Exactly(order) => format!("give the order {order}"),
        Order::Likely(bound) if bound > *stated => format!("give at least {bound}"),
        Order::Likely(bound) => format!("seem to give only {bound}, by random elements"),
    };
    Err(at_line(line, format!("the group's order is stated as {stated}, but the generators {found}")))
}
