//! Cuts a program into statements. A loop, a branch or a function is one statement, and is not parsed.

use super::parser::parse_all;
use super::tokens::{Kind, Token, closing};
use super::tree::Node;
use crate::options::Language;

const COMMANDS: &str = "addpath clc clear clearvars close del delete export format forward fprintf freeze load local \
                        pkg printf restart vprint";

pub(crate) struct Statement<'a> {
    pub(crate) tokens: &'a [Token<'a>],
    pub(crate) action: Action<'a>,
}

pub(crate) enum Action<'a> {
    /// `a = b = value` has two targets. `a += value` has the operator `+`.
    Assign {
        targets: Vec<Node<'a>>,
        operator: Option<&'a str>,
        value: Node<'a>,
    },
    Evaluate(Node<'a>),
    /// The value of the file. Nothing after it is run.
    Return(Node<'a>),
    Assert(Node<'a>),
    /// The definition of a function with this name.
    Define(&'a str),
    /// A loop or a branch.
    Block,
    Import,
    /// A keyword that prints, declares or erases. It has no value.
    Command,
    Stop,
}

pub(crate) fn statements<'a>(
    mut tokens: &'a [Token<'a>],
    language: Language,
) -> impl Iterator<Item = Statement<'a>> {
    std::iter::from_fn(move || {
        let separators = tokens.iter().take_while(|token| is_terminator(token, language)).count();
        tokens = &tokens[separators..];
        tokens.first()?;
        let (statement, rest) = tokens.split_at(statement_length(tokens, language));
        tokens = rest;
        Some(Statement { tokens: statement, action: action_of(statement, language) })
    })
}

fn is_terminator(token: &Token<'_>, language: Language) -> bool {
    matches!((token.symbol(), language), (";", _) | (":", Language::Maple) | (",", Language::Matlab))
}

fn statement_length(tokens: &[Token<'_>], language: Language) -> usize {
    if language.is_python() && opens_python_block(&tokens[0]) {
        return python_block_length(tokens);
    }
    let mut at = 0;
    let mut blocks = 0_usize;
    let mut angles = 0_usize;
    while at < tokens.len() {
        let is_outermost = at > 0 && blocks == 0;
        let starts_next = angles == 0 && at > 0 && starts_statement(&tokens[at - 1], &tokens[at..], language);
        if is_outermost && (is_terminator(&tokens[at], language) || starts_next) {
            break;
        }
        let previous = if at > 0 && !tokens[at].starts_line { tokens[at - 1].word() } else { "" };
        if closes_block(tokens[at].word(), language) {
            blocks = blocks.saturating_sub(1);
        } else if opens_block(tokens[at].word(), language) && previous != "end" {
            blocks += 1;
        }
        match (tokens[at].symbol(), language) {
            ("<", Language::Magma) => angles += 1,
            (">", Language::Magma) => angles = angles.saturating_sub(1),
            _ => {}
        }
        at = closing(tokens, at) + 1;
    }
    at
}

/// Whether a line break parts two statements.
fn starts_statement(previous: &Token<'_>, rest: &[Token<'_>], language: Language) -> bool {
    if !rest[0].starts_line {
        return false;
    }
    match language {
        // A title, or a statement that lacks its semicolon, must not swallow the next assignment.
        Language::Gap | Language::Magma | Language::Maple => {
            let assigns = !rest[0].word().is_empty() && rest.get(1).is_some_and(|sign| sign.symbol() == ":=");
            assigns && previous.symbol() != "," && !matches!(previous.word(), "where" | "for" | "with")
        }
        Language::Julia | Language::Mathematica => {
            !matches!(previous.symbol(), "=" | ":=" | "," | "*" | "+" | "-" | "^" | "/" | "->" | "/@")
        }
        _ => true,
    }
}

fn opens_block(word: &str, language: Language) -> bool {
    let words: &[&str] = match language {
        Language::Gap => &["if", "do", "repeat", "function"],
        Language::Magma => &["if", "do", "repeat", "function", "procedure", "intrinsic", "case", "try"],
        Language::Maple => &["if", "do", "proc", "module", "try", "use"],
        Language::Matlab => {
            &["if", "for", "parfor", "while", "switch", "try", "function", "do", "unwind_protect"]
        }
        Language::Julia => {
            &["if", "for", "while", "try", "function", "macro", "struct", "module", "begin", "let", "do"]
        }
        _ => &[],
    };
    words.contains(&word)
}

fn closes_block(word: &str, language: Language) -> bool {
    match language {
        Language::Gap | Language::Magma => matches!(word, "end" | "fi" | "od" | "until"),
        Language::Maple => matches!(word, "end" | "fi" | "od"),
        Language::Matlab => {
            let kind = word.strip_prefix("end").map(|kind| kind.trim_start_matches('_'));
            word == "until" || kind.is_some_and(|kind| kind.is_empty() || opens_block(kind, language))
        }
        _ => word == "end",
    }
}

fn opens_python_block(first: &Token<'_>) -> bool {
    let keywords = ["if", "elif", "else", "for", "while", "with", "try", "except", "finally", "def", "class"];
    keywords.contains(&first.word())
}

/// The header and all deeper lines. What `if __name__ == "__main__":` holds is the program itself.
fn python_block_length(tokens: &[Token<'_>]) -> usize {
    if is_main_guard(tokens) {
        return MAIN_GUARD_LENGTH;
    }
    let mut at = 1;
    while tokens.get(at).is_some_and(|token| !token.starts_line || token.column > tokens[0].column) {
        at = closing(tokens, at) + 1;
    }
    at
}

const MAIN_GUARD_LENGTH: usize = 5;

fn is_main_guard(tokens: &[Token<'_>]) -> bool {
    let guard = [
        Kind::Word("if"),
        Kind::Word("__name__"),
        Kind::Symbol("=="),
        Kind::Text("__main__"),
        Kind::Symbol(":"),
    ];
    tokens.iter().take(MAIN_GUARD_LENGTH).map(|token| token.kind).eq(guard)
}

fn action_of<'a>(tokens: &'a [Token<'a>], language: Language) -> Action<'a> {
    let signs = assignment_signs(tokens, language);
    let names_variable = signs.first() == Some(&1);
    if !names_variable && let Some(action) = keyword_action(tokens, language) {
        return action;
    }
    let Some(&last_sign) = signs.last() else {
        return if has_block(tokens, language) {
            Action::Block
        } else {
            Action::Evaluate(parse_all(tokens, language))
        };
    };
    let first_sign = signs[0];
    let value = &tokens[last_sign + 1..];
    let is_delayed = language == Language::Mathematica && tokens[first_sign].symbol() == ":=";
    if is_delayed || defines_function(&tokens[..first_sign], &tokens[first_sign + 1..], language) {
        return Action::Define(tokens[0].word());
    }
    if has_block(tokens, language) || value.is_empty() || first_sign == 0 {
        return Action::Block;
    }
    let (target_end, operator) = updating_operator(tokens, first_sign);
    let mut targets = vec![parse_all(&tokens[..target_end], language)];
    for pair in signs.windows(2).filter(|pair| pair[0] + 1 < pair[1]) {
        targets.push(parse_all(&tokens[pair[0] + 1..pair[1]], language));
    }
    Action::Assign { targets, operator, value: parse_all(value, language) }
}

fn keyword_action<'a>(tokens: &'a [Token<'a>], language: Language) -> Option<Action<'a>> {
    let operand = (tokens.len() > 1).then(|| &tokens[1..]);
    Some(match (tokens[0].word(), operand) {
        ("import" | "from" | "using", _) => Action::Import,
        (word, _) if COMMANDS.split(' ').any(|command| command == word) || is_main_guard(tokens) => {
            Action::Command
        }
        ("print" | "time", Some(operand)) if language == Language::Magma => {
            match action_of_rest(operand, language) {
                Action::Evaluate(_) => Action::Command,
                action => action,
            }
        }
        ("print", Some([first, ..])) if language.is_python() && first.spaced => Action::Command,
        ("const" | "global", Some(rest)) if language == Language::Julia => action_of_rest(rest, language),
        ("return", Some(value)) if matches!(language, Language::Gap | Language::Magma) => {
            Action::Return(parse_all(value, language))
        }
        ("assert" | "@assert", Some(condition)) => Action::Assert(parse_all(condition, language)),
        ("return", None) | ("quit" | "QUIT" | "QuitGap" | "exit", None | Some([_])) => Action::Stop,
        // A macro of Julia may do anything with an assignment.
        (word, _) if word.starts_with('@') && tokens.iter().any(|token| token.symbol() == "=") => {
            Action::Block
        }
        ("def" | "class" | "function" | "procedure" | "intrinsic" | "macro" | "struct", Some(header)) => {
            Action::Define(defined_name(header, language))
        }
        _ if language.is_python() && opens_python_block(&tokens[0]) => Action::Block,
        _ => return None,
    })
}

/// What follows one keyword. A second keyword is not understood, so that a run of them cannot recurse.
fn action_of_rest<'a>(rest: &'a [Token<'a>], language: Language) -> Action<'a> {
    if matches!(rest[0].word(), "print" | "time" | "const" | "global") {
        return Action::Block;
    }
    action_of(rest, language)
}

/// MATLAB has the results first: `function G = name(n)`.
fn defined_name<'a>(header: &[Token<'a>], language: Language) -> &'a str {
    let mut first_line = header.iter().take_while(|token| !token.starts_line);
    let sign = first_line.position(|token| language == Language::Matlab && token.symbol() == "=");
    header.get(sign.map_or(0, |sign| sign + 1)).map_or("", Token::word)
}

/// The positions of the outermost signs of assignment.
fn assignment_signs(tokens: &[Token<'_>], language: Language) -> Vec<usize> {
    let uses_colon = language.assigns_with_colon();
    let mut signs = Vec::new();
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        match token.symbol() {
            ":=" if uses_colon || language == Language::Mathematica => signs.push(at),
            "=" | "+=" | "-=" | "*=" | "/=" | "^=" if !uses_colon => signs.push(at),
            _ => {}
        }
        // Later ones belong to Magma's parameters and `where`, or to a function's defaults.
        if uses_colon && !signs.is_empty() || token.word() == "lambda" {
            break;
        }
        at = closing(tokens, at) + 1;
    }
    let is_parameter = |&sign: &usize| {
        language == Language::Magma
            && tokens[..sign].iter().any(|token| token.symbol() == "|" || token.word() == "where")
    };
    signs.retain(|sign| !is_parameter(sign));
    signs
}

/// Where the target ends, and the operator of `+=` or of Magma's `cat:=`.
fn updating_operator<'a>(tokens: &[Token<'a>], sign: usize) -> (usize, Option<&'a str>) {
    match (tokens[sign - 1].kind, tokens[sign].symbol()) {
        // The annotation of a type.
        (_, "=") if sign > 2 && matches!(tokens[1].symbol(), ":" | "::") => (1, None),
        (Kind::Word(operator @ "cat") | Kind::Symbol(operator @ ("+" | "-" | "*" | "/" | "^")), ":=")
            if sign > 1 =>
        {
            (sign - 1, Some(operator))
        }
        (_, "=" | ":=") => (sign, None),
        (_, symbol) => (sign, Some(&symbol[..1])),
    }
}

fn defines_function(target: &[Token<'_>], value: &[Token<'_>], language: Language) -> bool {
    let is_lambda =
        value.get(1).is_some_and(|arrow| arrow.symbol() == "->") && language != Language::Mathematica;
    let starts_function = value.first().is_some_and(|first| {
        matches!(first.word(), "function" | "procedure" | "func" | "proc" | "lambda") || first.symbol() == "@"
    });
    let has_parameters = match (language, target.get(1).map(Token::symbol)) {
        (Language::Julia, Some("(")) => true,
        (Language::Mathematica, Some("[")) => target.iter().any(|token| token.word().contains('_')),
        _ => false,
    };
    target.len() == 1 && (is_lambda || starts_function) || has_parameters
}

fn has_block(tokens: &[Token<'_>], language: Language) -> bool {
    let mut at = 0;
    while at < tokens.len() && !opens_block(tokens[at].word(), language) {
        at = closing(tokens, at) + 1;
    }
    at < tokens.len()
}
