//! Components and copies, chosen by their labels.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::component::Component;
use crate::error::{Error, Result};
use crate::result::Decomposition;

/// Some copies of one component.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// The component's position in [`Decomposition::components`].
    pub position: usize,
    /// Its copies, counted from 0.
    pub copies: Range<usize>,
}

impl Decomposition<'_> {
    /// What names such as `51a`, for a whole component, and `63.2`, for its second copy, stand for.
    /// No names stand for all components. A copy that is named twice is refused.
    pub fn choose(&self, names: &[impl AsRef<str>]) -> Result<Vec<Choice>> {
        choose(self.components(), names)
    }
}

impl Choice {
    /// Those of the chosen components, each once.
    pub(crate) fn positions(choices: &[Self]) -> BTreeSet<usize> {
        choices.iter().map(|choice| choice.position).collect()
    }

    fn whole(components: &[Component], position: usize) -> Self {
        Self { position, copies: 0..components[position].multiplicity }
    }
}

fn choose(components: &[Component], names: &[impl AsRef<str>]) -> Result<Vec<Choice>> {
    if names.is_empty() {
        return Ok((0..components.len()).map(|position| Choice::whole(components, position)).collect());
    }
    let mut chosen: Vec<Choice> = Vec::new();
    for name in names.iter().map(AsRef::as_ref) {
        let choice = find(components, name)?;
        let overlaps = |other: &Choice| {
            other.position == choice.position
                && other.copies.start < choice.copies.end
                && choice.copies.start < other.copies.end
        };
        if chosen.iter().any(overlaps) {
            return Err(Error::Usage(format!("{name} is chosen twice")));
        }
        chosen.push(choice);
    }
    Ok(chosen)
}

fn find(components: &[Component], name: &str) -> Result<Choice> {
    let (label, copy) = name.split_once('.').map_or((name, None), |(label, copy)| (label, Some(copy)));
    let labels: Vec<&str> = components.iter().map(Component::label).collect();
    let Some(position) = labels.iter().position(|&known| known == label) else {
        let labels = labels.join(", ");
        return Err(Error::Usage(format!("there is no component {label}; the labels are {labels}")));
    };
    let count = components[position].multiplicity;
    match copy.map(str::parse::<usize>) {
        None => Ok(Choice::whole(components, position)),
        Some(Ok(copy)) if (1..=count).contains(&copy) => Ok(Choice { position, copies: copy - 1..copy }),
        Some(_) => Err(Error::Usage(format!("the copy in {name} is outside 1..{count}"))),
    }
}
