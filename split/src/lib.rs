//! The second stage of irrproj: all the work that grows with the rank.
//!
//! From an [`Artifact`] alone it runs the dimension loop of Kornyak's IrreducibleProjectors and gives
//! one exact Hermitian projector for each copy of each complex irreducible. Every result has been proved
//! against the multiplication table before it is returned.
//!
//! ```
//! use irrproj_prepare::{Generators, prepare};
//! use irrproj_split::{Options, decompose};
//!
//! let pentagon = Generators::parse(b"(1,2,3,4,5), (2,5)(3,4)")?;
//! let prepared = prepare("D10", &pentagon, &Default::default())?;
//! let decomposition = decompose(prepared.artifact(), &Options::default())?;
//! let component = &decomposition.components()[1];
//! assert_eq!((component.label(), component.dimension()), ("2a", 2));
//! let projectors = decomposition.projectors(1);
//! assert_eq!(projectors[0].coefficients, ["2/5", "(-1+Sqrt(5))/10", "(-1-Sqrt(5))/10"]);
//!
//! // The pentagon's eigenvalue on this component, as a value to compute with.
//! let blocks = decomposition.exact_blocks([1])?.remove(0);
//! let eigenvalue = &blocks.blocks[1][0][0];
//! assert_eq!(&(eigenvalue * eigenvalue) + eigenvalue, blocks.field.rational(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All else is a method of [`Decomposition`]:
//!
//! | | exact | in double precision |
//! | --- | --- | --- |
//! | projectors | `projectors`, `exact_projectors`, `matrix_unit` | `rounded`, `approximate_copies` |
//! | blocks | `exact_blocks` | `blocks`, `block_of` |
//! | with the [`OrbitalStore`] | `exact_irreducibles` | `basis`, `project` |
//! | association schemes | `scheme` | |
//!
//! [`decompose_by_orbit`] takes any number of orbits, and phases. The [`OrbitArrays`] of either result give a sparse
//! basis, and the blocks of an invariant [`SparseMatrix`].
//!
//! [`Decomposition::write`] gives them in the program's formats, and [`verify()`] proves a saved result again.
//! [`Export`] writes the polynomial systems for Singular, Maple and msolve. A [`Monitor`] in the
//! [`Options`] watches and cancels long work.

mod arrays;
mod by_orbit;
mod centralizer;
mod check;
/// The command line. It is no part of the public API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod component;
mod copies;
mod dimension_loop;
mod error;
mod exact;
mod family;
mod forms;
/// What the program and the Python package call. It is no part of the public API.
#[doc(hidden)]
pub mod jobs;
mod model;
mod notation;
mod numeric;
mod output;
mod result;
mod sparse;
/// Public for the fuzz targets. Only what is exported beside it is part of the public API.
#[doc(hidden)]
pub mod verify;
mod views;

pub use arrays::{Array, Entries, Invariance, InvariantMatrix, OrbitArrays, SparseBasis, SplittingBasis};
pub use by_orbit::{OrbitDecomposition, decompose_by_orbit, decompose_by_orbit_owned};
pub use component::Component;
pub use error::Error;
pub use exact::{Adjoined, ExactMatrix, ExactNumber, NumberField, Summand};
pub use forms::Over;
pub use irrproj_format::{Artifact, OrbitType, OrbitalStore};
pub use irrproj_math::radicals::Radical;
pub use irrproj_support::{Event, Monitor, Stage};
pub use output::{Dialect, Export, Format, Projector, Report};
pub use result::{Decomposition, Options, decompose, decompose_owned};
pub use rug::{Integer, Rational};
pub use sparse::{Averaged, SparseMatrix, SparseValues, Symmetry, TOLERANCE};
#[doc(inline)]
pub use verify::{Proved, Verified, VerifiedByOrbit, verify, verify_either, verify_with};
pub use views::{Approximation, Choice, DualTables, ExactBlocks, ExactIrreducible, SchemeTables};

/// A complex number in double precision. It is `Complex64` of the crate num-complex.
pub type Complex64 = centralizer::Scalar;
