//! The files that the two stages of irrproj exchange.
//!
//! An [`Artifact`] is the polynomial system of a permutation representation: its orbitals and the
//! multiplication table of its centralizer ring. An [`OrbitalStore`] is a memory-mapped file, linear in
//! the degree, that yields any row of any orbital matrix. Both are versioned, checksummed, written
//! atomically and validated when they are opened. `docs/formats.md` specifies the bytes.
//!
//! ```
//! use irrproj_format::{Artifact, Orbital, OrbitalId, Point, Term};
//!
//! // The trivial group on one point: A₁·A₁ = A₁.
//! let diagonal = Orbital { pair: [Point(0); 2], length: 1, transpose: OrbitalId(0) };
//! let square = Term { left: OrbitalId(0), right: OrbitalId(0), count: 1 };
//! let artifact = Artifact::new("trivial".into(), 1, vec![diagonal], vec![vec![square]])?;
//! assert_eq!(Artifact::from_bytes(&artifact.to_bytes())?, artifact);
//! # Ok::<(), irrproj_format::Defect>(())
//! ```

#[cfg(target_endian = "big")]
compile_error!("the orbital store is mapped in place and is little-endian");

mod artifact;
mod binding;
mod colouring;
mod envelope;
mod error;
#[doc(hidden)]
pub mod internal;
mod orbit_type;
mod orbital;
mod phases;
mod placement;
mod store;
mod store_layout;
mod validate;

pub use artifact::Artifact;
pub use error::{Defect, Error};
pub use orbit_type::OrbitType;
pub use orbital::{Orbital, OrbitalId, Point, Term};
pub use store::OrbitalStore;
