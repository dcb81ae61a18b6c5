//! What a stretch of code may do, told from its tokens alone. It errs towards too much.

use std::rc::Rc;

use hashbrown::HashSet;

use super::evaluator::Evaluator;
use super::hints;
use super::vocabulary;
use crate::options::Language;
use crate::syntax::{Bracket, Kind, Token, closing};
use crate::value::{Concern, holds_cycles_or_images};

#[derive(Default)]
pub(super) struct Survey {
    /// The most that it writes out.
    pub(super) concern: Concern,
    pub(super) assigned: Vec<Rc<str>>,
    /// The variables of its loops.
    pub(super) counters: Vec<Rc<str>>,
    pub(super) mentioned: Vec<Rc<str>>,
    /// Whether it changes some list or record in place.
    pub(super) changes_lists: bool,
}

/// The outermost level of the code, or one of its brackets.
struct Level {
    /// Where its current statement starts.
    start: usize,
    /// Whether a sign of assignment here only names an argument or a field.
    names_arguments: bool,
}

impl Evaluator<'_> {
    pub(super) fn survey(&self, tokens: &[Token<'_>]) -> Survey {
        let mut survey = Survey { concern: self.concern_of_literals(tokens), ..Survey::default() };
        let mut mentioned = HashSet::new();
        for (at, name) in tokens.iter().map(Token::word).enumerate().filter(|(_, name)| !name.is_empty()) {
            let is_called = tokens.get(at + 1).is_some_and(|next| next.bracket().is_some());
            survey.changes_lists |= is_called && hints::changes_lists(name);
            if mentioned.insert(name) {
                survey.mentioned.push(name.into());
            }
        }
        survey.find_assignments(tokens, self.language);
        let locals = declared("local", tokens);
        survey.assigned.retain(|name| !locals.contains(&**name));
        survey
    }

    /// Whether the tokens write out a permutation, or a group.
    pub(super) fn concern_of_literals(&self, tokens: &[Token<'_>]) -> Concern {
        let concern_at = |at: usize| {
            let follows_name = at > 0 && !tokens[at - 1].word().is_empty() && !tokens[at].spaced;
            let is_called =
                tokens.get(at + 1).is_some_and(|next| next.bracket().is_some() || next.symbol() == "<");
            let builtin = vocabulary::builtin(tokens[at].word(), self.language).filter(|_| is_called);
            match tokens[at].kind {
                _ if builtin.is_some_and(|builtin| builtin.makes_group()) => Concern::Group,
                _ if builtin.is_some_and(|builtin| builtin.makes_permutation()) => Concern::Permutations,
                Kind::Flat(Bracket::Round, span)
                    if span.len() > 1 && !follows_name && self.has_cycle_literals() =>
                {
                    Concern::Permutations
                }
                Kind::Text(text) if text.starts_with('(') && holds_cycles_or_images(text) => {
                    Concern::Permutations
                }
                _ => Concern::Harmless,
            }
        };
        (0..tokens.len()).map(concern_at).max().unwrap_or(Concern::Harmless)
    }
}

impl Survey {
    /// In most languages a function's names are its own, unless it says otherwise.
    pub(super) fn into_function(mut self, name: &str, tokens: &[Token<'_>], language: Language) -> Self {
        let globals = declared("global", tokens);
        self.assigned.retain(|assigned| match language {
            Language::Gap | Language::Mathematica => **assigned != *name,
            _ => globals.contains(&**assigned),
        });
        self.counters.clear();
        self
    }

    fn find_assignments(&mut self, tokens: &[Token<'_>], language: Language) {
        let uses_colon = matches!(language, Language::Gap | Language::Magma | Language::Maple);
        let mut levels = vec![Level { start: 0, names_arguments: false }];
        for (at, token) in tokens.iter().enumerate() {
            let previous = if at > 0 { tokens[at - 1].word() } else { "" };
            let is_outermost = levels.len() == 1;
            let Some(level) = levels.last_mut() else { return };
            if token.starts_line && is_outermost && !uses_colon {
                level.start = at;
            }
            let since_start = &tokens[level.start.min(at)..at];
            let in_loop_header = level.start > 0 && tokens[level.start - 1].word() == "for";
            match token.kind {
                Kind::Word("in" | "from" | "to") | Kind::Symbol("=" | ":=")
                    if in_loop_header && is_outermost =>
                {
                    self.counters.extend(names_in(since_start));
                }
                Kind::Symbol(":=") if !level.names_arguments => self.note_target(since_start),
                Kind::Symbol("=" | "+=" | "-=" | "*=" | "/=" | "^=")
                    if !level.names_arguments && !uses_colon =>
                {
                    self.note_target(since_start);
                }
                Kind::Word("as" | "del" | "delete" | "clear") => self.note_following_name(tokens, at),
                Kind::Symbol("~") if language == Language::Magma => self.note_following_name(tokens, at),
                Kind::Word("for" | "then" | "do" | "else" | "repeat" | "global") | Kind::Symbol(";") => {}
                Kind::Symbol(":") if language.is_python() || language == Language::Maple => {}
                Kind::Symbol(",") if matches!(language, Language::Matlab | Language::Mathematica) => {}
                _ if token.is_opening() => {
                    let holds_statements =
                        language == Language::Mathematica || uses_colon && previous != "rec";
                    levels.push(Level { start: at + 1, names_arguments: !holds_statements });
                    continue;
                }
                _ if token.is_closing() && !is_outermost => {
                    levels.pop();
                    continue;
                }
                _ => continue,
            }
            level.start = at + 1;
        }
    }

    /// In `a[i], b.c = …` the names `a` and `b` change, and in `[a, b] = …` both do.
    fn note_target(&mut self, target: &[Token<'_>]) {
        let mut at = 0;
        while let Some(token) = target.get(at) {
            let follows_name = at > 0 && target[at - 1].ends_operand() && !token.starts_line;
            if token.bracket().is_some() && follows_name {
                self.changes_lists = true;
                at = closing(target, at);
            } else if matches!(token.symbol(), "." | "`" | "!.") {
                self.changes_lists = true;
                at += 1;
            } else if !matches!(token.word(), "" | "cat" | "function" | "end") {
                self.assigned.push(token.word().into());
            }
            at += 1;
        }
    }

    fn note_following_name(&mut self, tokens: &[Token<'_>], at: usize) {
        self.assigned.extend(names_in(&tokens[at + 1..tokens.len().min(at + 2)]));
    }
}

fn names_in<'t>(tokens: &'t [Token<'_>]) -> impl Iterator<Item = Rc<str>> + 't {
    tokens.iter().map(Token::word).filter(|name| !name.is_empty()).map(Rc::from)
}

/// The names in statements such as `local a, b;`.
fn declared<'a>(keyword: &str, tokens: &[Token<'a>]) -> HashSet<&'a str> {
    let continues = |previous: &Token<'_>, next: &Token<'_>| {
        previous.word() == keyword
            || previous.symbol() == "," && next.word() != keyword
            || next.symbol() == ","
    };
    tokens.chunk_by(continues).filter(|run| run[0].word() == keyword).flatten().map(Token::word).collect()
}

/// Whether the tokens start with a bracket or hold three numbers in a row, as no title does.
pub(super) fn holds_numbers(tokens: &[Token<'_>]) -> bool {
    let is_number = |token: &Token<'_>| matches!(token.kind, Kind::Number(_));
    tokens.windows(3).any(|run| run.iter().all(is_number)) || tokens[0].bracket().is_some()
}
