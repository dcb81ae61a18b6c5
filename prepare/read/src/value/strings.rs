//! Permutations inside strings, as Sage, Julia, CSV and JSON hold them.

use super::{Data, Outcome, Permutation, Points, Shape, Unknown, Value};

/// Whether a string is meant as data, even if it is damaged.
pub(crate) fn holds_cycles_or_images(text: &str) -> bool {
    let text = text.trim();
    let is_bracketed = text.strip_prefix(['(', '[']).is_some_and(|inside| {
        inside
            .trim_start_matches([' ', '(', '[', '-'])
            .starts_with(|first: char| first.is_ascii_digit() || first == ')')
    });
    let is_image = |word: &str| {
        let digits = word.strip_prefix('-').filter(|digits| !digits.is_empty()).unwrap_or(word);
        digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_row = text.contains([' ', ',']) && text.split([' ', ',']).all(is_image);
    is_bracketed || is_row
}

/// Cycles, a list of images with or without its brackets, or several generators in cycles.
pub(super) fn read(text: &str, line: u32) -> Outcome {
    let text = text.trim();
    let text = text.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')).unwrap_or(text).trim();
    if !text.starts_with('(') && text.contains('-') {
        return Ok(Value::list(
            line,
            Shape::List,
            words(text).map(|word| Value::number(line, word)).collect(),
        ));
    }
    if !text.starts_with('(') {
        return Ok(Value::points(line, Shape::List, numbers(text, line)?));
    }
    let (mut generators, mut cycles, mut rest) = (Vec::new(), Vec::new(), text);
    while !rest.is_empty() {
        let bracket = rest.strip_prefix('(').and_then(|inside| inside.split_once(')'));
        let Some((cycle, following)) = bracket else {
            return Err(Unknown::new(line, format!("cannot read `{rest:.30}` in a string of cycles")));
        };
        cycles.push(numbers(cycle, line)?);
        rest = following.trim_start();
        if rest.is_empty() || rest.starts_with(',') {
            generators.push(generator(std::mem::take(&mut cycles), line));
        }
        rest = rest.strip_prefix([',', '*']).unwrap_or(rest).trim_start();
    }
    match generators.len() {
        _ if !cycles.is_empty() => Err(Unknown::new(line, "a string of cycles ends in `*`")),
        1 => Ok(generators.remove(0)),
        _ => Ok(Value::list(line, Shape::List, generators)),
    }
}

/// One round bracket stays a tuple, which `--input-format images` can still take for images.
fn generator(mut cycles: Vec<Points>, line: u32) -> Value {
    match cycles.len() {
        1 => Value::points(line, Shape::Tuple, cycles.remove(0)),
        _ => Value::permutation(line, Permutation::from_cycles(&cycles)),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ', '\t', '\n']).filter(|word| !word.is_empty())
}

fn numbers(text: &str, line: u32) -> Outcome<Points> {
    let point = |word: &str| Value::new(line, Data::Text(word.into())).point();
    Ok(Points::on_line(line, words(text).map(point).collect::<Outcome<_>>()?))
}
