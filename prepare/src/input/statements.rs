//! The outermost grammar: which lines are data, which are titles, and which data are the generators.
//!
//! A line is passed over only if it is plainly prose. One that might be a damaged generator is an error.

use std::collections::HashSet;

use super::document::{Document, Notation, Places, Result, Written};
use super::expressions::{Constructor, Context, Draft, Evaluator};
use super::rows::{self, Row};
use super::tokens::{Bracket, Kind, Token, Tokens, gap};
use super::{Format, Reading, ambiguity, line_breaks, scanner};
use crate::memory::Workspace;

pub(super) fn read(text: &[u8], reading: &Reading, workspace: &Workspace) -> Result<Document> {
    let mut tokens = scanner::scan(text)?;
    line_breaks::join_wrapped_cycles(&mut tokens, reading.line_breaks)?;
    let tokens = &tokens;
    let evaluator = Evaluator::new(tokens, reading.input_format);
    let is_nauty = tokens.mentions("grpsize");
    let mut survey = Survey {
        tokens,
        evaluator,
        is_nauty,
        data: Vec::new(),
        redefined: HashSet::new(),
        rows: Vec::new(),
        block: None,
    };
    let items = tokens.items(0..tokens.list.len());
    let continues = |&before: &usize, &at: &usize| {
        let awaited = tokens.list[before].kind == Kind::Assign && !tokens.list[at].is_numeric();
        !tokens.list[at].starts_line() || awaited && tokens.text(&tokens.list[before]).ends_with('=')
    };
    items.chunk_by(continues).try_for_each(|line| survey.line(line))?;
    let (drafts, format) = survey.generators(reading.input_format)?;

    let numbers: Vec<&Token> =
        drafts.iter().flat_map(|draft| &draft.numbers).map(|&at| &tokens.list[at]).collect();
    let mut values = workspace.array(numbers.len())?;
    for (value, token) in values.iter_mut().zip(&numbers) {
        *value = tokens.number(token)?;
    }
    let mut document =
        Document::new(format, values, Places::Lines(numbers.iter().map(|token| token.line).collect()));
    let mut end = 0;
    for Draft { numbers, notation } in drafts {
        end += numbers.len();
        document.generators.push(Written { values: end - numbers.len()..end, notation });
    }
    document.base = survey.evaluator.base.or((is_nauty && format == CYCLES).then_some(0));
    (document.degree, document.mentioned_degree) =
        (survey.evaluator.degree, survey.evaluator.mentioned_degree);
    if reading.input_format.is_none() && !survey.is_program() {
        ambiguity::refuse_doubtful_cycles(&document)?;
    }
    Ok(document)
}

const CYCLES: &str = "cycles";

/// An element that holds generators.
struct Datum<'a> {
    name: Option<String>,
    element: &'a [usize],
    is_group: bool,
}

struct Survey<'a> {
    tokens: &'a Tokens<'a>,
    evaluator: Evaluator<'a>,
    /// Whether this is dreadnaut's output, whose reports are full of numbers.
    is_nauty: bool,
    data: Vec<Datum<'a>>,
    redefined: HashSet<String>,
    rows: Vec<Row>,
    /// After MATLAB's "Columns 14 through 26", the row that the next line continues.
    block: Option<usize>,
}

impl<'a> Survey<'a> {
    fn token(&self, at: usize) -> &'a Token {
        &self.tokens.list[at]
    }

    fn line(&mut self, line: &'a [usize]) -> Result<()> {
        self.note_degree(line);
        let mut has_data = false;
        for statement in line.chunk_by(|_, &at| self.tokens.list[at].gap & gap::SEMICOLON == 0) {
            has_data |= self.statement(statement)?;
        }
        if has_data { Ok(()) } else { self.plain_line(line) }
    }

    /// Magma prints "… of cardinality 14", nauty is told "n=14", and titles say "degree 14".
    fn note_degree(&mut self, line: &[usize]) {
        let signless: Vec<&Token> =
            line.iter().map(|&at| self.token(at)).filter(|token| token.kind != Kind::Assign).collect();
        for pair in signless.windows(2).filter(|pair| pair[1].kind == Kind::Number) {
            let word = self.tokens.word(pair[0]).unwrap_or_default().to_lowercase();
            if word == "degree" || word == "cardinality" || word == "n" && self.is_nauty {
                self.evaluator.mentioned_degree = pair[1].value;
            }
        }
    }

    /// Records the data and the names of one statement. False if it has no data.
    fn statement(&mut self, statement: &'a [usize]) -> Result<bool> {
        let (mut prose, mut found) = (None, false);
        for element in self.evaluator.elements(statement) {
            let (name, value) = self.definition(element)?;
            let is_group = matches!(*value, [name, open, ..] if self.evaluator.constructor(name) == Some(Constructor::Group)
                && (self.token(open).gap == 0 || self.is_data(&value[1..], true)));
            let after_prose = prose.is_some() && name.is_none() && !self.token(element[0]).is_separated();
            if is_group || self.is_data(value, after_prose) {
                let is_label =
                    statement[0] + 1 == element[0] && self.token(statement[0]).kind == Kind::Number;
                if after_prose && !is_label && self.tokens.is_flat(value[0]) {
                    let cause = "ambiguous: is this a generator or a title? Put `=` before a generator, or `#` before a title";
                    return Err(self.evaluator.fault(value[0], cause));
                }
                self.data.push(Datum { name: name.clone(), element, is_group });
                (prose, found) = (None, true);
            } else if name.is_none() {
                prose = Some(element[0]);
            }
            if let Some(name) = name.filter(|name| !name.is_empty() && !value.is_empty())
                && self.evaluator.names.insert(name.clone(), value.into()).is_some()
            {
                self.redefined.insert(name);
            }
        }
        match prose {
            Some(at) if found => {
                let text = self.tokens.text(self.token(at));
                Err(self
                    .evaluator
                    .fault(at, format!("`{text:.30}` follows a generator; put `#` before a remark")))
            }
            _ => Ok(found),
        }
    }

    /// The name and the value of `a = value`. Magma's `a := S!value` keeps its `S!`.
    fn definition(&self, element: &'a [usize]) -> Result<(Option<String>, &'a [usize])> {
        let is_coercion =
            |&at: &usize| self.token(at).kind == Kind::Assign && self.tokens.text(self.token(at)) == "!";
        let end = element.iter().position(is_coercion).unwrap_or(element.len());
        let (name, value) = self.evaluator.split_label(&element[..end]);
        let (label, value) = element.split_at(end - value.len());
        if self.is_data(label, true) {
            return Err(self
                .evaluator
                .fault(element[0], "generators stand before `=` or `:`; put `#` before a remark"));
        }
        Ok((name, value))
    }

    /// Tells `(1,2)` and `[a, b]` from `PSL(2,7)`, `Out[3]` and, in a title, `(14 points)`.
    fn is_data(&self, value: &[usize], in_prose: bool) -> bool {
        value.iter().enumerate().any(|(position, &at)| {
            let Kind::Open(bracket) = self.token(at).kind else { return false };
            let inside = &self.tokens.list[self.tokens.inside(at)];
            let numbers = inside.iter().filter(|token| token.is_numeric()).count();
            let is_nested = inside.iter().any(|token| token.kind == Kind::Close);
            let function = position
                .checked_sub(1)
                .map(|before| value[before])
                .filter(|&before| self.token(before).kind == Kind::Word);
            let names_data = |token: &Token| {
                self.tokens.word(token).is_some_and(|word| self.evaluator.names.contains_key(&*word))
            };
            match function.map(|name| self.evaluator.constructor(name)) {
                Some(None | Some(Constructor::Ambient)) => is_nested && numbers > 0,
                Some(_) if self.token(at).gap == 0 => true,
                _ if bracket == Bracket::Angle => false,
                _ if in_prose => numbers > 1 && 2 * numbers > inside.len() || is_nested && numbers > 0,
                _ if bracket == Bracket::Round => inside.len() != 1 || numbers == 1,
                _ => numbers > 0 || is_nested || inside.iter().any(names_data),
            }
        })
    }

    /// A line with no bracketed data: a row of images, perhaps labelled, or prose.
    fn plain_line(&mut self, line: &[usize]) -> Result<()> {
        let first_word = self.tokens.word(self.token(line[0])).unwrap_or_default();
        if let ("Column" | "Columns", Some(&number)) = (&*first_word, line.get(1))
            && self.token(number).kind == Kind::Number
        {
            self.block = (self.token(number).value > 1).then_some(0);
            return Ok(());
        }
        let count = line.iter().rev().take_while(|&&at| self.token(at).is_numeric()).count();
        let (label, numbers) = line.split_at(line.len() - count);
        let is_label = match *label {
            [word] => self.token(word).kind == Kind::Word,
            [.., last] => {
                self.token(last).kind == Kind::Assign || count > 0 && self.token(numbers[0]).is_separated()
            }
            [] => true,
        };
        let whole = |at: &&usize| self.token(**at).kind == Kind::Number;
        if label.is_empty() || is_label && numbers.iter().filter(whole).count() > 1 {
            numbers.iter().try_for_each(|&at| self.tokens.number(self.token(at)).map(drop))?;
            for row in rows::split_at_semicolons(self.tokens, numbers) {
                match self.block.filter(|&continued| continued < self.rows.len()) {
                    Some(continued) => self.rows[continued].extend(row),
                    None => self.rows.push(row),
                }
                self.block = self.block.map(|continued| continued + 1);
            }
            return Ok(());
        }
        let numbers = line.iter().filter(whole).count();
        let is_formula = self.token(line[0]).kind == Kind::Word
            && line.iter().any(|&at| self.token(at).kind == Kind::Assign);
        let has_run =
            |part: &[usize], length: usize| part.windows(length).any(|run| run.iter().all(|at| whole(&at)));
        let is_doubtful = numbers > 1 && 2 * numbers > line.len() && !is_formula
            || has_run(&line[..line.len().min(2)], 2)
            || has_run(line, 3);
        match line.iter().find(|at| !whole(at)) {
            Some(&odd) if is_doubtful && !self.is_nauty => self.tokens.number(self.token(odd)).map(drop),
            _ => Ok(()),
        }
    }

    /// We read a name's one definition and run no program. So a name that was used must have no other
    /// definition, and a list must not be mentioned before its use, as in `Add(gens, c)`.
    fn refuse_changed_names(&self) -> Result<()> {
        if self.evaluator.uses.is_empty() {
            return Ok(());
        }
        for (at, token) in self.tokens.list.iter().enumerate() {
            let Some(word) = self.tokens.word(token) else { continue };
            let name = if self.evaluator.uses.contains_key(&*word) {
                &word
            } else {
                word.split('.').next().unwrap_or_default()
            };
            let Some(uses) = self.evaluator.uses.get(name) else { continue };
            let is_list = self.token(self.evaluator.names[name][0]).kind == Kind::Open(Bracket::Square);
            let is_label = self.tokens.list.get(at + 1).is_some_and(|next| next.kind == Kind::Assign);
            let is_touched = is_list
                && !is_label
                && !uses.contains(&at)
                && Some(&at) < uses.last()
                && at > self.evaluator.names[name][0];
            if is_touched || self.redefined.contains(name) {
                let cause = format!(
                    "`{name:.30}` may change before it is used; write the generators out in one list"
                );
                return Err(self.evaluator.fault(at, cause));
            }
        }
        Ok(())
    }

    /// Whether the file is GAP, Magma or Sage code, in which round brackets are always cycles.
    fn is_program(&self) -> bool {
        self.data.iter().any(|datum| datum.is_group)
            || self.tokens.mentions(":=")
            || self.evaluator.base.is_some()
    }

    fn generators(&mut self, format: Option<Format>) -> Result<(Vec<Draft>, &'static str)> {
        let has_group = self.data.iter().any(|datum| datum.is_group);
        if self.data.is_empty() && !self.rows.is_empty() {
            let (rows, name) = rows::of_table(self.tokens, std::mem::take(&mut self.rows), format);
            let notation = |row: &Row| {
                if format == Some(Format::Cycles) {
                    Notation::Cycles(vec![row.len()])
                } else {
                    Notation::Images
                }
            };
            let drafts =
                rows.into_iter().map(|numbers| Draft { notation: notation(&numbers), numbers }).collect();
            return Ok((drafts, if format == Some(Format::Cycles) { CYCLES } else { name }));
        }
        if let Some(row) = self.rows.first()
            && !(has_group || self.tokens.is_transcript || self.is_nauty)
        {
            return Err(self
                .evaluator
                .fault(row[0], "bare numbers stand among bracketed generators; put `#` before a remark"));
        }
        let drafts = self.bracketed_generators(has_group)?;
        self.refuse_changed_names()?;
        let all_cycles = drafts.iter().all(|draft| matches!(draft.notation, Notation::Cycles(_)));
        Ok((drafts, if all_cycles { CYCLES } else { "lists of images" }))
    }

    /// A group's constructor outranks loose permutations, and a list outranks the names in it.
    fn bracketed_generators(&mut self, has_group: bool) -> Result<Vec<Draft>> {
        let mut found: Vec<(&Datum<'_>, Vec<Draft>)> = Vec::new();
        for datum in self.data.iter().filter(|datum| datum.is_group == has_group) {
            found.push((datum, self.evaluator.evaluate(datum.element, Context::default())?));
        }
        found.retain(|(datum, _)| {
            datum.name.as_ref().is_none_or(|name| !self.evaluator.uses.contains_key(name))
        });
        let written = |draft: &Draft| {
            (
                draft.notation.clone(),
                draft.numbers.iter().map(|&at| self.tokens.list[at].value).collect::<Vec<_>>(),
            )
        };
        // A pasted dialogue repeats its input as output.
        found.dedup_by(|(datum, a), (_, b)| {
            (datum.is_group || a.len() > 1) && a.iter().map(written).eq(b.iter().map(written))
        });
        if found.len() > 1 && (has_group || found.iter().any(|(_, drafts)| drafts.len() > 1)) {
            let as_product = |(datum, _): &(&Datum<'_>, _)| {
                self.evaluator.evaluate(datum.element, Context::of_list_element())
            };
            let is_program = has_group || self.tokens.is_transcript || self.tokens.mentions(":=");
            // Sage prints each generator as a list of its cycles.
            let products: Vec<Vec<Draft>> =
                if is_program { Vec::new() } else { found.iter().map(as_product).collect::<Result<_>>()? };
            let is_product =
                |drafts: &Vec<Draft>| matches!(drafts[..], [Draft { notation: Notation::Cycles(_), .. }]);
            if !products.is_empty() && products.iter().all(is_product) {
                return Ok(products.into_iter().flatten().collect());
            }
            let first = self.tokens.list[found[0].0.element[0]].line;
            let cause =
                format!("ambiguous: more generators follow the group or list of line {first}; keep only one");
            return Err(self.evaluator.fault(found[1].0.element[0], cause));
        }
        Ok(found.into_iter().flat_map(|(_, drafts)| drafts).collect())
    }
}
