//! The output formats. Users' text, which is the name of the action, always stays text.

mod diagram;
mod formula;
mod latex;
mod lexicon;
mod matrices;
mod polynomials;
mod projectors;
mod record;
mod report;
mod section;
mod summary;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub(crate) use diagram::Diagram;
pub(crate) use lexicon::Lexicon;
pub use polynomials::{Dialect, Export};
pub(crate) use projectors::{Written, WrittenFamily};
pub use report::{Format, Projector, Report};
pub(crate) use report::{WRITTEN_AS_PROVED, unsupported};
