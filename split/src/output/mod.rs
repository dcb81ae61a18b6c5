//! The output formats. Users' text, which is the name of the action, always stays text.

pub(crate) mod formula;
pub(crate) mod latex;
pub(crate) mod notation;
pub(crate) mod polynomials;
pub(crate) mod projectors;
pub(crate) mod record;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod value;
