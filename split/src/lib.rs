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
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod centralizer;
mod check;
/// The command line. It is no part of the public API.
#[doc(hidden)]
pub mod cli;
mod copies;
mod decomposition;
mod dimension_loop;
mod error;
mod family;
mod math;
mod numeric;
mod output;
mod scheme;
/// The check of saved results, for the fuzz targets. It is no part of the public API.
#[doc(hidden)]
pub mod verify;

pub use decomposition::{Component, Decomposition, Options, Projector, decompose};
pub use error::Error;
pub use irrproj_format::Artifact;
