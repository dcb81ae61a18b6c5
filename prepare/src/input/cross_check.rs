//! Holds what a file says of its group against the generators that were read.

use std::ops::Range;

use num_bigint::BigUint;

use super::claims::{Claim, Stated};
use super::document::{Document, Result, at_line};
use crate::generators::Generators;
use crate::order::Order;
use crate::partition::Partition;

/// The points that may be moved to test a stated order: about a second's work.
const EFFORT: usize = 1_000_000_000;

/// What is known of an order that a file states.
#[derive(Clone)]
pub(super) enum StatedOrder {
    Proved(BigUint),
    /// The generators give at least this order, and random elements show no more.
    Reached(BigUint),
    /// The group is too large for the test.
    Untested,
}

/// A claim may speak of its own file's generators, at `own`, or of those of all files. Gives what the
/// test showed of the order of the whole group.
pub(super) fn check(
    document: &Document,
    own: Range<usize>,
    generators: &Generators,
    is_padded: bool,
) -> Result<Option<StatedOrder>> {
    let all = 0..generators.permutations.len();
    let mut stated_order = None;
    for claim in
        document.claims.iter().filter(|claim| !(is_padded && matches!(claim.stated, Stated::Orbits(_))))
    {
        let of_all = check_claim(claim, all.clone(), generators);
        if of_all.is_err() && own.len() < all.len() {
            check_claim(claim, own.clone(), generators)?;
        } else {
            stated_order = of_all?.or(stated_order);
        }
    }
    Ok(stated_order)
}

fn check_claim(claim: &Claim, range: Range<usize>, generators: &Generators) -> Result<Option<StatedOrder>> {
    let images = &generators.images()[range.clone()];
    let (noun, stated, found) = match &claim.stated {
        Stated::OrderOrDegree(number) if *number == generators.degree().into() => return Ok(None),
        Stated::Order(order) | Stated::OrderOrDegree(order) => {
            return check_order(claim.line, order, &BigUint::ZERO, generators, range).map(Some);
        }
        Stated::RoundedOrder(order, error) => {
            return check_order(claim.line, order, error, generators, range).map(Some);
        }
        Stated::Generators(stated) => ("generators", *stated, images.len()),
        Stated::Orbits(stated) => {
            ("orbits", *stated, Partition::orbits(images, &generators.workspace)?.roots().count())
        }
    };
    if stated != found {
        return Err(at_line(
            claim.line,
            format!("the number of {noun} is stated as {stated}, but is {found} as read"),
        ));
    }
    Ok(None)
}

fn check_order(
    line: u32,
    stated: &BigUint,
    error: &BigUint,
    generators: &Generators,
    range: Range<usize>,
) -> Result<StatedOrder> {
    let least = stated - error.min(stated);
    let agrees = |order: &BigUint| (&least..=&(stated + error)).contains(&order);
    let found = match generators.order_of(range, EFFORT, Some(&least)) {
        Order::Exactly(order) if agrees(&order) => return Ok(StatedOrder::Proved(order)),
        Order::Likely(bound) if agrees(&bound) => return Ok(StatedOrder::Reached(bound)),
        Order::Unknown => return Ok(StatedOrder::Untested),
        Order::Exactly(order) => format!("give the order {order}"),
        Order::Likely(bound) if bound > *stated => format!("give at least {bound}"),
        Order::Likely(bound) => format!("seem to give only {bound}, by random elements"),
    };
    Err(at_line(line, format!("the group's order is stated as {stated}, but the generators {found}")))
}
