//! The roots of unity that make permutations into monomial matrices.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::limits::MAX_PHASE_ORDER;
use crate::memory::Array;

/// The matrix of generator g has E(order)^exponents\[g]\[i] in row i, in the column of i's image.
#[derive(Clone)]
pub struct Phases {
    /// The least possible, and at least 2.
    pub order: u32,
    /// One array for each generator, with entries below `order`.
    pub exponents: Vec<Arc<Array<u32>>>,
}

impl Phases {
    /// Takes exponents below `order`, and finds the least order. `None` if all the phases are 1.
    pub fn normalised(order: u32, mut exponents: Vec<Array<u32>>) -> Result<Option<Self>> {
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

/// The root of unity at `numerator`/`order` of a turn, in lowest terms. Its order is within the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Root {
    numerator: u16,
    order: u16,
}

impl Root {
    /// No turn.
    pub const ONE: Self = Self { numerator: 0, order: 1 };
    /// Half a turn.
    pub const MINUS_ONE: Self = Self { numerator: 1, order: 2 };

    /// E(order)^exponent. `None` if `order` is not positive, or that of the result is past the limit.
    #[inline]
    pub fn new(exponent: i64, order: i64) -> Option<Self> {
        if order < 1 {
            return None;
        }
        let numerator = exponent.rem_euclid(order);
        let common = gcd(numerator as u64, order as u64) as i64;
        (order / common <= MAX_PHASE_ORDER.into())
            .then_some(Self { numerator: (numerator / common) as u16, order: (order / common) as u16 })
    }

    /// −1 or 1.
    #[inline]
    pub fn sign(is_negative: bool) -> Self {
        if is_negative { Self::MINUS_ONE } else { Self::ONE }
    }

    /// The least positive power that is 1.
    #[inline]
    pub fn order(self) -> u32 {
        self.order.into()
    }

    /// As a power of E(order), where `order` is a multiple of its order.
    #[inline]
    pub fn exponent(self, order: u32) -> u32 {
        u32::from(self.numerator) * (order / self.order())
    }

    /// The product. `None` if its order is past the limit.
    pub fn times(self, other: Self) -> Option<Self> {
        let order = self.order() * other.order();
        Self::new(i64::from(self.exponent(order)) + i64::from(other.exponent(order)), order.into())
    }

    /// Its power, for an exponent of either sign.
    pub fn power(self, exponent: i64) -> Self {
        let order = i64::from(self.order);
        Self::new(i64::from(self.numerator) * (exponent % order), order).expect("the order does not grow")
    }

    /// The least common multiple of the orders, if it is within the limit.
    pub fn common_order<'a>(roots: impl IntoIterator<Item = &'a Self>) -> Result<u32> {
        let mut order = 1_u32;
        for root in roots {
            if !order.is_multiple_of(root.order()) {
                order = checked_order(lcm(order, root.order()))?;
            }
        }
        Ok(order)
    }
}

/// Refuses an order past the limit.
pub fn checked_order(order: u64) -> Result<u32> {
    if order > MAX_PHASE_ORDER.into() {
        return Err(Error::Limit(format!(
            "the phases have order {order}, past the limit of {MAX_PHASE_ORDER}"
        )));
    }
    Ok(order as u32)
}

/// The greatest common divisor.
#[inline]
pub fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The least common multiple.
#[inline]
pub fn lcm(a: u32, b: u32) -> u64 {
    u64::from(a) / gcd(a.into(), b.into()) * u64::from(b)
}
