//! What bliss prints: a line for each generator, then its statistics.

use crate::choice::Chosen;
use crate::claims::{Claim, Stated};
use crate::document::{Result, at_line};
use crate::value::Converter;

/// Lines that say nothing of the group. The labelling is a permutation, but no automorphism.
const OTHER_KEYS: [&str; 8] = [
    "Canonical labeling",
    "Nodes",
    "Leaf nodes",
    "Bad nodes",
    "Canrep updates",
    "Max level",
    "Total time",
    "Graph read in",
];

pub(super) fn is_report_line(line: &str) -> bool {
    ["|Aut|:", "Canrep updates:", "Canonical labeling:"].iter().any(|key| line.starts_with(key))
}

pub(super) fn read(text: &str, converter: Converter<'_>) -> Result<Chosen> {
    let mut chosen = Chosen { is_typed: true, ..Chosen::default() };
    let mut has_ended = false;
    for (line, content) in (1..).zip(text.lines()) {
        let (key, value) =
            content.split_once(':').map_or((content, ""), |(key, value)| (key.trim(), value.trim()));
        let stated = match key {
            "Generator" if has_ended => return Err(super::second_report(line)),
            "Generator" => {
                chosen.generators.push(super::generator(value, line, converter)?);
                continue;
            }
            "Generators" => value.parse().ok().map(Stated::Generators),
            "|Aut|" => Stated::order(value),
            _ if OTHER_KEYS.contains(&key)
                || !super::holds_cycle(content)
                || content.trim_start().starts_with('#') =>
            {
                continue;
            }
            _ => return Err(at_line(line, "this is no line of bliss's report; put `#` before a remark")),
        };
        has_ended = true;
        let stated = stated.ok_or_else(|| at_line(line, format!("`{value:.30}` is not a number")))?;
        chosen.claims.push(Claim { line, stated });
    }
    Ok(chosen)
}
