//! JSON. Its literals are those of the programs, so serde only checks that the text is strictly JSON.

use serde::de::IgnoredAny;

use crate::document::{Result, at_line};
use crate::options::Language;
use crate::program::Evaluator;
use crate::syntax::{parse_prefix, tokenize};
use crate::value::{Budget, Value};

pub(super) fn parse(text: &str, budget: &Budget) -> Result<Value> {
    if let Err(error) = serde_json::from_str::<IgnoredAny>(text) {
        return Err(at_line(error.line() as u32, format!("it is not JSON: {error}")));
    }
    let tokens = tokenize(text, Language::Json, 1)?;
    let (tree, _) = parse_prefix(&tokens.list, Language::Json);
    Ok(Evaluator::new(&tokens, Language::Json, None, budget).value(&tree))
}
