//! What saucy prints: a line for each generator, with points from 0, and then its statistics.

use crate::choice::Chosen;
use crate::claims::{Claim, Stated};
use crate::document::{Result, at_line};
use crate::value::Converter;

/// Asked for GAP's notation, it prints a list that counts from 1, which is plain text.
pub(super) fn is_report(text: &str, line: &str) -> bool {
    let is_rounded = |size: &str| size.contains('.') && size.contains('e');
    (line.starts_with("total support = ") || line.strip_prefix("group size = ").is_some_and(is_rounded))
        && !text.trim_start().starts_with('[')
}

pub(super) fn read(text: &str, converter: Converter<'_>) -> Result<Chosen> {
    let mut chosen = Chosen { base: Some(0), is_typed: true, ..Chosen::default() };
    for (line, content) in (1..).zip(text.lines().map(str::trim)) {
        let (key, value) = content.split_once(" = ").unwrap_or((content, ""));
        let no_number = || at_line(line, format!("`{value:.30}` is not a number"));
        match key {
            _ if chosen.degree.is_some() && (key == "vertices" || key.starts_with('(')) => {
                return Err(super::second_report(line));
            }
            _ if key.starts_with('(') => chosen.generators.push(super::generator(content, line, converter)?),
            "vertices" => chosen.degree = Some(value.parse().map_err(|_| no_number())?),
            "group size" => {
                chosen.claims.push(Claim { line, stated: Stated::order(value).ok_or_else(no_number)? })
            }
            "generators" => {
                let count = value.parse().map_err(|_| no_number())?;
                chosen.claims.push(Claim { line, stated: Stated::Generators(count) });
            }
            _ if super::holds_cycle(key) && !key.starts_with('#') => {
                return Err(at_line(line, "this is no line of saucy's report; put `#` before a remark"));
            }
            _ => {}
        }
    }
    super::add_identity_if_trivial(&mut chosen);
    Ok(chosen)
}
