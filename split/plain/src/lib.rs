//! Gröbner bases and Hilbert dimensions, for the dimension loop as the paper states it. It is no part of the public
//! API, and may change in any release.

mod f4;
mod groebner;
mod hilbert;

pub use groebner::{Basis, FAST_PRIME, Quadrics};
