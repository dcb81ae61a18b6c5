//! Reads a program, or a dialogue in which what a command printed stands for what we cannot evaluate.

use crate::choice::{Chooser, Chosen};
use crate::document::{Fault, Result};
use crate::options::{Language, LineBreaks, Reading};
use crate::program::{Effect, Evaluator, Scope, is_question};
use crate::syntax::{Token, statements, tokenize};
use crate::transcript::{self, Output};
use crate::value::{Budget, Concern, Data, Unknown, Value};
use crate::{marks, plain, reports};

/// How the programs start the report of a command that failed.
const FAILURES: [&str; 8] =
    ["Error", "ERROR", "error:", "Syntax error", "Traceback", "Runtime error", "User error", "-----------"];

pub(crate) fn read(text: &str, language: Language, reading: &Reading, budget: &Budget) -> Result<Chosen> {
    let script = Script { language, reading, budget };
    match transcript::split(text, language) {
        Some(transcript) => script.run(&transcript.program, 1, &transcript.outputs),
        None => script.run(text, 1, &[]),
    }
}

struct Script<'a> {
    language: Language,
    reading: &'a Reading,
    budget: &'a Budget,
}

impl Script<'_> {
    fn run(&self, program: &str, first_line: u32, mut outputs: &[Output]) -> Result<Chosen> {
        let tokens = tokenize(program, self.language, first_line)?;
        let mut evaluator = Evaluator::new(&tokens, self.language, self.reading.input_format, self.budget);
        let mut statements = statements(&tokens.list, self.language).peekable();
        let mut effect = Effect::Value(unseen_command().into());
        let mut command: &[Token<'_>] = &[];
        loop {
            let next_line = statements.peek().map_or(u32::MAX, |next| next.tokens[0].line);
            while let Some(output) = outputs.first().filter(|output| output.first_line < next_line) {
                let effect = std::mem::replace(&mut effect, Effect::None);
                self.take_output(&mut evaluator, effect, command, output)?;
                outputs = &outputs[1..];
            }
            let Some(statement) = statements.next() else { break };
            // While we hold the last value, its list counts as shared.
            drop(effect);
            effect = evaluator.run(&statement);
            command = statement.tokens;
            if matches!(effect, Effect::Stop) {
                break;
            }
        }
        // In most of the languages, the last expression is the value of the file.
        if let Effect::Value(last) = effect
            && !last.is_known()
            && last.concern() == Concern::Group
        {
            evaluator.scope.add_unnamed(last);
        }
        let converter = evaluator.converter();
        Chooser { language: self.language, converter, wanted: self.reading.group.as_deref() }
            .choose(evaluator.scope)
    }

    /// The output of a command that we have evaluated only repeats its value.
    fn take_output(
        &self,
        evaluator: &mut Evaluator<'_>,
        effect: Effect,
        command: &[Token<'_>],
        output: &Output,
    ) -> Result<()> {
        let line = output.first_line;
        let has_failed = output.text.lines().any(|line| FAILURES.iter().any(|start| line.starts_with(start)));
        let (name, value) = match effect {
            Effect::Assigned(name, value) => (Some(name), value),
            Effect::Value(value) => (None, value),
            Effect::None | Effect::Stop => (None, unseen_command().about(Concern::Harmless).into()),
        };
        let printed = match &value.data {
            _ if has_failed => {
                Unknown::new(line, "the command before this line failed").at_least(value.concern()).into()
            }
            Data::OrderOf(group) => {
                let digits = output.text.replace("\\\n", "");
                let order =
                    digits.split_whitespace().last().and_then(|order| Value::number(line, order).as_order());
                group.claims.borrow_mut().extend(order);
                return Ok(());
            }
            Data::Unknown(_) | Data::Symbol(_)
                if value.concern() > Concern::Harmless || only_prints(command, &evaluator.scope) =>
            {
                match self.printed_value(output)? {
                    Some(printed) => printed,
                    None => return Ok(()),
                }
            }
            _ => return Ok(()),
        };
        if matches!(printed.data, Data::Group(_)) {
            evaluator.scope.other_action = None;
        }
        evaluator.scope.begin_statement();
        match name {
            Some(name) => evaluator.scope.replace(&name, line, printed),
            None if !has_failed => evaluator.scope.replace_unnamed(&value, printed),
            None => {}
        }
        Ok(())
    }

    /// `None` for output that holds no generators.
    fn printed_value(&self, output: &Output) -> Result<Option<Value>> {
        let text = &output.text;
        let line = output.first_line;
        // GAP prints one value for each command, and wraps it without an indent.
        let line_breaks =
            self.reading.line_breaks.or((self.language == Language::Gap).then_some(LineBreaks::Join));
        let base = self.language.first_point().or(self.reading.base);
        let reading =
            Reading { line_breaks, base, input_format: self.reading.input_format, ..Reading::default() };
        let chosen = match marks::language_of(text, "") {
            Language::Plain => plain::read(text, line, &reading, self.budget),
            language => Script { language, reading: &reading, budget: self.budget }.run(text, line, &[]),
        };
        match chosen {
            Ok(chosen) if chosen.generators.is_empty() => Ok(None),
            Ok(chosen) => Ok(Some(chosen.into_value(line))),
            Err(Fault::Other(error)) => Err(error.into()),
            Err(Fault::Content(cause)) => {
                let cause = format!("what is printed here cannot be read ({cause})");
                Ok(reports::holds_cycle(text)
                    .then(|| Unknown::new(line, cause).about(Concern::Permutations).into()))
            }
        }
    }
}

fn unseen_command() -> Unknown {
    Unknown::new(1, "the command that printed this is not in the file")
}

/// Such as `print(G.generators)` for a `G` that we do not know. What `print(orbits(G))` shows is no generator.
fn only_prints(command: &[Token<'_>], scope: &Scope) -> bool {
    let Some((first, arguments)) = command.split_first() else { return false };
    let is_known = |name: &str| {
        scope.get(name).is_some_and(|value| !matches!(value.data, Data::Unknown(_) | Data::Ambient(_)))
    };
    matches!(&*first.word().to_lowercase(), "print" | "println" | "display" | "disp" | "show")
        && !arguments.iter().map(Token::word).any(|name| is_question(name) || is_known(name))
}
