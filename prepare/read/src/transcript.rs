//! Parts a pasted dialogue into its commands and what they printed.

use crate::options::Language;

pub(crate) struct Transcript {
    /// The commands on their own lines, without prompts. All other lines are empty.
    pub(crate) program: String,
    pub(crate) outputs: Vec<Output>,
}

pub(crate) struct Output {
    pub(crate) first_line: u32,
    pub(crate) text: String,
}

/// `None` if no line has a prompt.
pub(crate) fn split(text: &str, language: Language) -> Option<Transcript> {
    let starts_dialogue = |line: &str| match command_in(line, language, false) {
        // At the start of a line, `>` may also end one of Magma's constructors.
        Some(command) if language == Language::Magma => {
            command.starts_with(char::is_alphabetic) && !command.starts_with("where")
        }
        command => command.is_some() || line != without_output_label(line),
    };
    if !text.lines().any(starts_dialogue) {
        return None;
    }
    let mut transcript = Transcript { program: String::new(), outputs: Vec::new() };
    let mut open_brackets = 0_usize;
    let mut in_command = true;
    for (number, line) in (1..).zip(text.lines()) {
        let command = command_in(line, language, in_command).or((open_brackets > 0).then_some(line));
        if let Some(command) = command {
            let count = |brackets: [char; 3]| command.matches(brackets).count();
            open_brackets = (open_brackets + count(['(', '[', '{'])).saturating_sub(count([')', ']', '}']));
            transcript.program += command;
        } else if let (false, Some(output)) = (in_command, transcript.outputs.last_mut()) {
            output.text.extend(["\n", without_output_label(line)]);
        } else {
            transcript.outputs.push(Output { first_line: number, text: without_output_label(line).into() });
        }
        in_command = command.is_some();
        transcript.program.push('\n');
    }
    Some(transcript)
}

/// What follows the line's prompt. Some prompts only continue a command.
fn command_in(line: &str, language: Language, may_continue: bool) -> Option<&str> {
    let line = line.trim_start();
    let (prompts, continuations): (&[&str], &[&str]) = match language {
        Language::Gap => (&["gap>", "brk>"], &[">"]),
        Language::Magma | Language::Maple => (&[">"], &[]),
        Language::Matlab => (&[">>", "octave>"], &[]),
        Language::Julia => (&["julia>"], &[]),
        Language::Mathematica => (&[], &[]),
        _ => (&[">>>", "sage:"], &["....:", "...:", "..."]),
    };
    let continuations = continuations.iter().filter(|_| may_continue);
    let command =
        prompts.iter().chain(continuations).find_map(|prompt| line.strip_prefix(prompt)).or_else(|| {
            match language {
                Language::Matlab => after_number(line, "octave:", ">"),
                Language::Mathematica => after_number(line, "In[", "]:="),
                _ => after_number(line, "In [", "]:").filter(|_| language.is_python()),
            }
        })?;
    Some(command.strip_prefix(' ').unwrap_or(command))
}

fn without_output_label(line: &str) -> &str {
    after_number(line, "Out[", "]=").or_else(|| after_number(line, "Out[", "]:")).unwrap_or(line)
}

fn after_number<'a>(line: &'a str, before: &str, after: &str) -> Option<&'a str> {
    line.strip_prefix(before)?.trim_start_matches(|digit: char| digit.is_ascii_digit()).strip_prefix(after)
}
