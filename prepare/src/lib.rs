//! The first stage of irrproj: all the work that grows with the degree.
//!
//! From the generators of a permutation group it finds the orbitals, certifies them, and builds the
//! multiplication table of the centralizer ring, in memory linear in the degree. The result is an
//! [`Artifact`], which `irrproj-split` decomposes.
//!
//! ```
//! use irrproj_prepare::{Generators, Options, prepare};
//!
//! let pentagon = Generators::parse(b"(1,2,3,4,5), (2,5)(3,4)")?;
//! let prepared = prepare("D10", &pentagon, &Options::default())?;
//! let lengths: Vec<u32> = prepared.artifact().orbitals().iter().map(|o| o.length).collect();
//! assert_eq!(lengths, [1, 2, 2]);
//! # Ok::<(), irrproj_prepare::Error>(())
//! ```
//!
//! | step | items |
//! | --- | --- |
//! | read | [`Input`] with a [`Reading`] gives [`Generators`] or [`Matrices`]. Both can also be built from lists |
//! | derive | [`Action`] acts on a [`Domain`], or on vectors or lines, and knows the [`Object`] of each point |
//! | prepare | [`prepare`] gives a [`Prepared`], which saves the artifact and streams whole orbitals |
//! | describe | [`Summary`], [`Generators::order`] and [`Generators::orbits`] |
//!
//! [`Options`] holds what the steps share: the limit on the rank, the memory budget, and the [`Monitor`] that
//! watches and cancels them. Points and orbitals count from 0 in values, and from 1 wherever they are displayed.
//!
//! The default feature `cli` builds the program. A library that turns it off needs no clap.

mod action;
/// The command line. It is no part of the public API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod covering;
mod export;
mod generators;
mod input;
mod matrix;
mod options;
mod orbitals;
mod prepared;
mod summary;

pub use action::{Action, Domain, Object};
pub use error::Error;
pub use generators::Generators;
pub use input::Input;
pub use irrproj_format::{Artifact, OrbitType, OrbitalId, Point};
use irrproj_group::{bits, error, finite_field, limits, memory, order, partition, phases};
pub use irrproj_read::{Format, GroupOrder, Language, LineBreaks, Reading};
pub use irrproj_support::{Event, Monitor, Stage};
pub use matrix::Matrices;
pub use memory::MemoryBudget;
pub use num_bigint::BigUint;
pub use options::Options;
pub use prepared::{Prepared, prepare};
pub use summary::{CoverSummary, Orbit, Suborbit, Summary};
