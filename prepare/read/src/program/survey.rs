//! What a stretch of code may do, told from its tokens alone. It errs towards too much.

use std::rc::Rc;

use hashbrown::HashSet;

use super::evaluator::Evaluator;
use super::hints::{self, is_among};
use super::vocabulary;
use crate::options::Language;
use crate::syntax::{Bracket, Kind, Token, closing};
use crate::value::{Concern, holds_cycles_or_images};

/// Mathematica's functions that assign to their first argument.
const SETTERS: &str = "AddTo AppendTo ApplyTo Decrement DivideBy Increment PreDecrement PreIncrement PrependTo Set \
                       SetDelayed SubtractFrom TimesBy";
const ERASERS: &str = "Clear ClearAll Unbind Unset clear clearvars del delete restart unassign";

#[derive(Default)]
pub(super) struct Survey {
    /// The most that it may compute.
    pub(super) concern: Concern,
    pub(super) mentioned: Vec<Rc<str>>,
    pub(super) assigned: Vec<Rc<str>>,
    /// The variables of its loops.
    pub(super) counters: Vec<Rc<str>>,
    pub(super) erased: Vec<Rc<str>>,
    /// Whether it may change in place the lists that it mentions.
    pub(super) changes_lists: bool,
    pub(super) changes_any_name: bool,
    /// The first function that changes something.
    pub(super) culprit: Option<Rc<str>>,
    /// The first word that asks for another action of a group.
    pub(super) other_action: Option<Rc<str>>,
}

/// The outermost level of the code, or one of its brackets.
struct Level {
    /// Where its current clause starts.
    start: usize,
    /// Whether a sign of assignment here assigns, and does not name an argument or a field.
    assigns: bool,
    /// Whether the statement is so far only a path such as `a.b[0].c`, so that a call would be made for its effect.
    is_path: bool,
}

impl Evaluator<'_> {
    /// Unless the code `is_block`, its outermost assignments are left out, since we run them.
    pub(super) fn survey(&self, tokens: &[Token<'_>], is_block: bool) -> Survey {
        let mut survey = Survey { concern: self.concern_of_literals(tokens), ..Survey::default() };
        let mut mentioned = HashSet::new();
        for (at, name) in tokens.iter().map(Token::word).enumerate().filter(|(_, name)| !name.is_empty()) {
            if mentioned.insert(name) {
                survey.mentioned.push(name.into());
            }
            if self.is_foreign(name) {
                survey.note_foreign_name(tokens, at, self.language);
            }
        }
        if mentioned.contains("function") || is_block || !self.language.assigns_with_colon() {
            self.find_changes(tokens, is_block, &mut survey);
        }
        if let Some(step) = tokens.iter().map(Token::symbol).find(|symbol| matches!(*symbol, "++" | "--")) {
            survey.culprit = Some(step.into());
            survey.erased.extend(survey.mentioned.iter().cloned());
        }
        let references =
            tokens.windows(2).filter(|pair| pair[0].symbol() == "~" && self.language == Language::Magma);
        survey.assigned.extend(references.flat_map(names_in));
        let locals = declared("local", tokens);
        survey.assigned.retain(|name| !locals.contains(&**name));
        survey
    }

    /// Whether it is neither defined by the file nor evaluated by us.
    fn is_foreign(&self, name: &str) -> bool {
        self.scope.get(name).is_none_or(|value| !value.is_known())
            && !self.procedures.contains_key(name)
            && vocabulary::builtin(name, self.language).is_none()
    }

    /// Whether the tokens write out a permutation, or a group.
    pub(super) fn concern_of_literals(&self, tokens: &[Token<'_>]) -> Concern {
        let concern_at = |at: usize| {
            let follows_name = at > 0 && !tokens[at - 1].word().is_empty() && !tokens[at].spaced;
            let builtin = is_called(tokens, at)
                .then(|| vocabulary::builtin(tokens[at].word(), self.language))
                .flatten();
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

    /// Finds the assignments, and the functions that are called for their effect.
    fn find_changes(&self, tokens: &[Token<'_>], is_block: bool, survey: &mut Survey) {
        let language = self.language;
        let uses_colon = language.assigns_with_colon();
        let mut levels = vec![Level { start: 0, assigns: is_block, is_path: true }];
        for (at, token) in tokens.iter().enumerate() {
            let previous = &tokens[at.saturating_sub(1)];
            let is_outermost = levels.len() == 1;
            let Some(level) = levels.last_mut() else { return };
            if token.starts_line && is_outermost && !uses_colon {
                level.start = at;
                level.is_path = true;
            }
            let clause = &tokens[level.start.min(at)..at];
            let in_loop_header = is_outermost && level.start > 0 && tokens[level.start - 1].word() == "for";
            match token.kind {
                Kind::Word("in" | "from" | "to") | Kind::Symbol("=" | ":=") if in_loop_header => {
                    survey.counters.extend(names_in(clause));
                }
                Kind::Symbol(":=") if level.assigns || language.is_python() => survey.note_target(clause),
                Kind::Symbol(sign @ ("=" | "+=" | "-=" | "*=" | "/=" | "^="))
                    if level.assigns && !uses_colon =>
                {
                    survey.changes_lists |= sign != "=" || !previous.ends_operand();
                    survey.note_target(clause);
                }
                Kind::Word("as") => {
                    survey.assigned.extend(names_in(&tokens[at + 1..tokens.len().min(at + 2)]))
                }
                Kind::Word("for" | "then" | "do" | "else" | "repeat" | "global") | Kind::Symbol(";") => {}
                Kind::Symbol(":") if language.is_python() || language == Language::Maple => {}
                Kind::Symbol(",") if matches!(language, Language::Matlab | Language::Mathematica) => {}
                Kind::Word(name) => {
                    level.is_path &= clause.is_empty() || previous.word().is_empty();
                    let is_call = tokens.get(at + 1).and_then(Token::bracket) == Some(Bracket::Round);
                    if level.is_path && is_call && self.is_foreign(name) && !hints::is_question(name) {
                        survey.changes_lists = true;
                        survey.culprit.get_or_insert_with(|| name.into());
                    }
                    continue;
                }
                _ if token.is_opening() => {
                    let assigns = match language {
                        Language::Mathematica | Language::Matlab => true,
                        Language::Julia => token.spaced || !previous.ends_operand(),
                        _ => uses_colon && previous.word() != "rec",
                    };
                    levels.push(Level { start: at + 1, assigns, is_path: false });
                    continue;
                }
                _ if token.is_closing() && !is_outermost => {
                    levels.pop();
                    continue;
                }
                _ => {
                    level.is_path &= token.symbol() == "." || token.bracket().is_some();
                    continue;
                }
            }
            level.start = at + 1;
            level.is_path = matches!(token.symbol(), ";" | ":") && (is_outermost || uses_colon)
                || matches!(token.word(), "then" | "do" | "else" | "repeat");
        }
    }
}

impl Survey {
    /// In most languages a function's names are local, unless it says otherwise.
    pub(super) fn into_function(mut self, name: &str, tokens: &[Token<'_>], language: Language) -> Self {
        let globals = declared("global", tokens);
        self.assigned.append(&mut self.counters);
        self.assigned.retain(|assigned| match language {
            Language::Gap | Language::Mathematica => **assigned != *name,
            _ => globals.contains(&**assigned),
        });
        self
    }

    fn note_foreign_name(&mut self, tokens: &[Token<'_>], at: usize, language: Language) {
        let name = tokens[at].word();
        let rest = &tokens[at + 1..];
        let next = rest.first().map_or("", Token::symbol);
        let is_member = at > 0 && tokens[at - 1].symbol() == ".";
        let is_called = is_called(tokens, at) || name.starts_with('@');
        let hint = if is_called || is_member && next != "." {
            hints::asks_for_other_action
        } else {
            hints::names_other_action
        };
        if hint(name) {
            self.other_action.get_or_insert_with(|| name.into());
        }
        let is_keyword = !is_member && !matches!(next, "=" | ":=");
        if is_keyword && is_among(name, ERASERS) {
            self.note_erased(rest);
        } else if language == Language::Mathematica && is_among(name, SETTERS) {
            self.assigned.extend(names_in(&rest[..rest.len().min(2)]));
        } else if is_keyword && is_called && hints::runs_text(name) {
            self.changes_any_name = true;
        } else if is_called && hints::changes_lists(name) || next == "!" || (name, next) == ("out", "=") {
            self.changes_lists = true;
        } else {
            return;
        }
        self.culprit.get_or_insert_with(|| name.into());
    }

    /// What follows a word such as `del` or `clear`.
    fn note_erased(&mut self, rest: &[Token<'_>]) {
        let is_operand = |token: &&Token<'_>| {
            !token.starts_line && token.symbol() != ";" && !is_among(token.word(), ERASERS)
        };
        let length = match rest.first() {
            Some(first) if first.is_opening() => closing(rest, 0),
            _ => rest.iter().take_while(is_operand).count(),
        };
        let operands = &rest[..length];
        let is_part = operands.iter().skip(1).any(|token| token.bracket().is_some() || token.symbol() == ".");
        // Anything but a name may be a pattern or an option.
        let is_name = |token: &Token<'_>| {
            matches!(token.symbol(), "," | "(" | "[") || !matches!(token.word(), "" | "all" | "variables")
        };
        self.changes_lists |= is_part;
        self.changes_any_name |= !is_part && (operands.is_empty() || !operands.iter().all(is_name));
        self.erased.extend(names_in(operands));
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
}

fn is_called(tokens: &[Token<'_>], at: usize) -> bool {
    tokens.get(at + 1).is_some_and(|next| next.bracket().is_some() || next.symbol() == "<")
}

pub(super) fn names_in<'t>(tokens: &'t [Token<'_>]) -> impl Iterator<Item = Rc<str>> + 't {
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
