//! The output formats. Users' text, which is the name of the action, always stays text.

mod by_orbit;
mod formula;
mod latex;
mod matrices;
mod polynomials;
mod projectors;
mod record;
mod report;
mod section;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub use polynomials::{Dialect, Export};
pub(crate) use projectors::{WrittenFamily, written_projectors};
pub use report::{Format, Projector, Report};
