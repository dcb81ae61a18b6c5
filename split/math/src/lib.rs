//! The mathematics beneath irrproj-split that knows nothing of groups: prime and abelian fields, polynomials,
//! elimination, lattices and orders. It is no part of the public API, and may change in any release.

#![allow(missing_docs, clippy::len_without_is_empty, reason = "only irrproj-split calls it")]

pub mod abelian_field;
pub mod conic;
pub mod echelon;
pub mod embeddings;
pub mod extension_by_roots;
pub mod factor;
pub mod fglm;
pub mod hermite;
pub mod irreducibility;
pub mod lll;
pub mod matrix;
pub mod maximal_order;
pub mod narrow;
pub mod polynomial;
pub mod precise;
pub mod prime_field;
pub mod primes;
pub mod radicals;
pub mod rational_vector;
pub mod real_subfield;
pub mod reconstruction;
pub mod ring;
pub mod solve;
pub mod square_root;
mod wide_dot;
