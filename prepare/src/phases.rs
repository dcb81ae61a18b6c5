//! The roots of unity that make permutations into monomial matrices.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::limits::MAX_PHASE_ORDER;
use crate::memory::Array;

/// The matrix of generator g has E(order)^exponents\[g]\[i] in row i, in the column of i's image.
#[derive(Clone)]
pub(crate) struct Phases {
    /// The least possible, and at least 2.
    pub(crate) order: u32,
    /// One array for each generator, with entries below `order`.
    pub(crate) exponents: Vec<Arc<Array<u32>>>,
}

impl Phases {
    /// Takes exponents below `order`, and finds the least order. `None` if all the phases are 1.
    pub(crate) fn normalised(order: u32, mut exponents: Vec<Array<u32>>) -> Result<Option<Self>> {
        let mut common = order;
        for &exponent in exponents.iter().flat_map(|array| array.iter()) {
            if common == 1 {
                break;
            }
            if exponent != 0 {
                common = gcd(exponent.into(), common.into()) as u32;
            }
        }
        if common == order {
            return Ok(None);
        }
        let order = checked_order((order / common).into())?;
        if common > 1 {
            exponents.iter_mut().flat_map(|array| array.iter_mut()).for_each(|exponent| *exponent /= common);
        }
        exponents.iter().for_each(Array::rest);
        Ok(Some(Self { order, exponents: exponents.into_iter().map(Arc::new).collect() }))
    }
}

/// Refuses an order past the limit.
pub(crate) fn checked_order(order: u64) -> Result<u32> {
    if order > MAX_PHASE_ORDER.into() {
        return Err(Error::Limit(format!(
            "the phases have order {order}, past the limit of {MAX_PHASE_ORDER}"
        )));
    }
    Ok(order as u32)
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
