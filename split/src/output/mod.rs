//! The output formats. Users' text, which is the name of the action, always stays text.

mod formula;
mod latex;
mod matrices;
pub(crate) mod polynomials;
mod projectors;
mod record;
mod report;
#[cfg(test)]
mod tests;
mod text;
mod value;

pub use report::{Format, Projector, Report};
