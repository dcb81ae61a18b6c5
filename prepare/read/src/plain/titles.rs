//! Lines of prose: what they say of the group, and when one cannot be passed over.

use irrproj_support::text::setting;

use super::{is_assignment_sign, is_separator};
use crate::choice::Chosen;
use crate::claims::{Claim, Stated};
use crate::document::{Result, at_line};
use crate::options::Language;
use crate::program::Evaluator;
use crate::syntax::{Kind, Token, parse_prefix};
use crate::value::{Data, Value};

/// After some generators, a heading with a word that starts so may begin other data.
const OTHER_SUBJECTS: [&str; 14] = [
    "group",
    "subgroup",
    "orbit",
    "block",
    "base",
    "stabili",
    "element",
    "class",
    "label",
    "degree",
    "partition",
    "coset",
    "edge",
    "bond",
];

#[derive(Default)]
pub(super) struct Titles {
    degree: Option<u32>,
    least_degree: u32,
    orders: Vec<Claim>,
    counts: Vec<Claim>,
    has_data: bool,
    /// A heading that follows generators and names another subject: its line and that word.
    other_subject: Option<(u32, String)>,
}

impl Titles {
    pub(super) fn read_line(&mut self, line: &[Token<'_>], evaluator: &mut Evaluator<'_>) -> Result<()> {
        refuse_damaged_row(line)?;
        refuse_code(line, evaluator)?;
        let words = self.read_facts(line, evaluator)?;
        let subject =
            words.into_iter().find(|word| OTHER_SUBJECTS.iter().any(|start| word.starts_with(start)));
        if let Some(subject) = subject.filter(|_| self.has_data) {
            self.other_subject.get_or_insert((line[0].line, subject));
        }
        Ok(())
    }

    /// A label after other generators is a heading too, unless it is a name that can be passed over or chosen.
    pub(super) fn read_label(&mut self, label: &[Token<'_>], evaluator: &mut Evaluator<'_>) -> Result<()> {
        if label.is_empty() {
            return Ok(());
        }
        let words = self.read_facts(label, evaluator)?;
        let subjects = ["orbit", "block", "base", "label", "partition", "edge", "bond"];
        let names_list =
            evaluator.scope.entries.iter().take(1).any(|first| {
                first.name.is_some() && matches!(first.value.data, Data::List(..) | Data::Group(_))
            });
        if let Some(subject) =
            words.into_iter().find(|word| subjects.iter().any(|start| word.starts_with(start)))
            && self.has_data
            && !names_list
        {
            self.other_subject.get_or_insert((label[0].line, subject));
        }
        Ok(())
    }

    pub(super) fn note_data(&mut self, line: u32) -> Result<()> {
        self.has_data = true;
        match &self.other_subject {
            Some((heading, word)) => {
                let cause = format!(
                    "ambiguous: after `{word:.30}` in line {heading}, these may be more generators or other data; keep only the generators"
                );
                Err(at_line(line, cause))
            }
            None => Ok(()),
        }
    }

    /// Takes the degree, the order and the counts that a line states. Gives its words in lower case.
    fn read_facts(&mut self, line: &[Token<'_>], evaluator: &mut Evaluator<'_>) -> Result<Vec<String>> {
        let mut words: Vec<String> = Vec::new();
        let mut phrase_start: usize = 0;
        for (at, token) in line.iter().enumerate() {
            let following = line.get(at + 1).map_or(String::new(), |next| next.word().to_lowercase());
            match token.kind {
                Kind::Word(word) => words.push(word.to_lowercase()),
                Kind::Symbol("|") => words.push("|".into()),
                Kind::Number(_)
                    if at > 0
                        && (is_assignment_sign(&line[at - 1])
                            || is_separator(&line[at - 1])
                            || !line[at - 1].word().is_empty()) =>
                {
                    let phrase: Vec<&str> = words[phrase_start..].iter().map(String::as_str).collect();
                    let expression = &line[at..line.len().min(at + MAX_EXPRESSION)];
                    let value = evaluator.value(&parse_prefix(expression, Language::Plain).0);
                    self.note_fact(&phrase, phrase_start == 0, &value, &following)?;
                    phrase_start = words.len();
                }
                _ => {}
            }
        }
        Ok(words)
    }

    /// `phrase` is the words since the last number, and `following` the word after this one.
    fn note_fact(
        &mut self,
        phrase: &[&str],
        starts_line: bool,
        value: &Value,
        following: &str,
    ) -> Result<()> {
        let count = |stated: fn(usize) -> Stated| {
            Some(Claim { line: value.line, stated: stated(value.point().ok()? as usize) })
        };
        match phrase {
            [.., "cardinality"] | [.., "group", "of", "degree"] => self.state_degree(value)?,
            [.., "group" | "acting" | "acts" | "permutations", "on"] if following == "points" => {
                self.state_degree(value)?
            }
            [.., "degree"] => self.least_degree = value.point().unwrap_or(0),
            ["and", "order"] if self.degree.is_some() => self.orders.extend(value.as_order()),
            _ if !starts_line || !following.is_empty() => {}
            ["vertices"] | ["number", "of", "points" | "vertices"] => self.state_degree(value)?,
            ["order"] | ["group", "order" | "size"] | ["order", "of", .., "group"] | ["|", _, "|"] => {
                self.orders.extend(value.as_order())
            }
            ["generators"] | ["number", "of", "generators"] => self.counts.extend(count(Stated::Generators)),
            ["orbits"] | ["number", "of", "orbits"] => self.counts.extend(count(Stated::Orbits)),
            _ => {}
        }
        if phrase == ["degree"] && starts_line && following.is_empty() {
            self.state_degree(value)?;
        }
        Ok(())
    }

    fn state_degree(&mut self, value: &Value) -> Result<()> {
        let degree = value.point()?;
        match self.degree.replace(degree) {
            Some(earlier) if earlier != degree => Err(at_line(
                value.line,
                format!("the degree is stated as {degree}, but earlier as {earlier}"),
            )),
            _ => Ok(()),
        }
    }

    pub(super) fn add_facts(self, chosen: &mut Chosen) {
        chosen.degree = chosen.degree.or(self.degree);
        chosen.least_degree = chosen.least_degree.max(self.least_degree);
        chosen.claims.extend(self.counts);
        // Several orders are those of the generators.
        if self.orders.len() == 1 {
            chosen.claims.extend(self.orders);
        }
    }
}

/// The most tokens of a stated number, such as `2^2 * 3`.
const MAX_EXPRESSION: usize = 200;

/// Prose does not start with two numbers, nor has three in a row, nor is mostly numbers.
fn refuse_damaged_row(line: &[Token<'_>]) -> Result<()> {
    let cells: Vec<&Token<'_>> = line.iter().filter(|token| !is_separator(token)).collect();
    // After a word, negative numbers count only if they could be the images of one row.
    let signed = |token: &&Token<'_>| Some(super::table::number_in(token)?.signed_point().ok()?.0 as usize);
    let mut seen = hashbrown::HashSet::new();
    let may_have_signs = cells.first().and_then(signed).is_some()
        || cells.iter().filter_map(signed).all(|image| image <= cells.len() && seen.insert(image));
    let is_whole = |token: &&Token<'_>| {
        super::table::number_in(token).is_some_and(|number| number.point().is_ok())
            || may_have_signs && signed(token).is_some()
    };
    let numbers = cells.iter().filter(|token| is_whole(token)).count();
    let is_formula = !line[0].word().is_empty() && line.iter().any(is_assignment_sign);
    let has_run =
        |cells: &[&Token<'_>], length: usize| cells.windows(length).any(|run| run.iter().all(is_whole));
    // Such as `0 i` or `-E(3)^2 0`, which would be the row of a matrix.
    let is_part_of_entry = |token: &&Token<'_>| {
        matches!(
            token.kind,
            Kind::Number(_) | Kind::Flat(..) | Kind::Word("i" | "j" | "I" | "E") | Kind::Symbol("-" | "^")
        )
    };
    let is_matrix_row =
        cells.iter().any(|cell| cell.kind == Kind::Number("0")) && cells.iter().all(is_part_of_entry);
    let is_doubtful = numbers > 1 && 2 * numbers > cells.len() && !is_formula
        || is_matrix_row
        || has_run(&cells[..cells.len().min(2)], 2)
        || has_run(&cells, 3);
    // After a label, the fault is in what follows it.
    let label_length = cells.iter().position(|token| is_assignment_sign(token)).map_or(0, |sign| sign + 1);
    let odd = cells[label_length..].iter().chain(&cells).find(|token| !is_whole(token));
    match odd.filter(|_| is_doubtful) {
        Some(odd) => Err(super::table::refusal_of(odd)),
        None => Ok(()),
    }
}

/// A line that is no data must not change a name, nor compute with one.
fn refuse_code(line: &[Token<'_>], evaluator: &Evaluator<'_>) -> Result<()> {
    let is_known = |name: &str| evaluator.scope.get(name).is_some();
    let is_word_in_names =
        |word: &str| !word.is_empty() && word.chars().all(|letter| is_known(letter.encode_utf8(&mut [0; 4])));
    let is_operator = |token: &Token<'_>| matches!(token.symbol(), "=" | ":=" | "+=" | "*=" | "*" | "^");
    for (at, token) in line.iter().enumerate() {
        let previous = at.checked_sub(1).map(|before| &line[before]);
        let next = line.get(at + 1);
        let has_suffix = next.is_some_and(|next| {
            !next.spaced && (next.bracket().is_some() || next.symbol() == "." && at + 2 < line.len())
        });
        let is_argument = previous.is_some_and(|previous| previous.is_opening() || previous.symbol() == "~");
        let is_operand = previous.into_iter().chain(next).any(is_operator);
        let is_assigned = previous.is_some_and(|sign| matches!(sign.symbol(), "=" | ":="));
        let is_function = is_assigned && has_suffix && !evaluator.scope.entries.is_empty();
        if is_known(token.word()) && (has_suffix || is_argument || is_operand)
            || is_assigned && is_word_in_names(token.word())
            || is_function
        {
            let cause = format!(
                "cannot evaluate {} in plain text; give {}, or put `#` before a remark",
                token.shown(),
                setting("--language", "language=")
            );
            return Err(at_line(token.line, cause));
        }
    }
    Ok(())
}
