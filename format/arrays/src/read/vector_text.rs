//! Vectors as people type them, and as NumPy, Python, MATLAB, Octave and Julia print or save them.

use std::io::BufRead;

use super::lines::Lines;
use crate::Complex64;
use crate::error::{self, fault};

/// A text with so many numbers too many is not read to its end.
const SURPLUS: usize = 1 << 16;
const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"];

/// Names that stand before a bracket and leave the numbers in it as they are.
const WRAPPERS: [&str; 9] =
    ["array", "matrix", "tensor", "Any", "Bool", "Number", "Real", "Rational", "Complex"];
/// So do these, with any number of bits.
const SIZED_WRAPPERS: [&str; 8] = ["int", "uint", "float", "complex", "Int", "UInt", "Float", "ComplexF"];

/// A number, or a part of one, as it stands between spaces and separators.
struct Word<'a> {
    text: &'a str,
    /// Whether only spaces part it from the word before.
    follows_word: bool,
}

struct Entry {
    value: Complex64,
    /// It may be the imaginary part of the entry before, which NumPy pads: `1. +2.j`.
    continues: bool,
}

/// Numbers by rows.
pub(super) struct Table {
    pub(super) numbers: Vec<Complex64>,
    /// It is 1 unless the text has a line for each row.
    pub(super) width: usize,
}

/// Reads a text that should hold `length` numbers or rows. The current line is the first.
pub(super) fn read(mut lines: Lines<impl BufRead>, length: usize) -> error::Result<Table> {
    let mut text = Text { factor: 1.0, ..Text::default() };
    loop {
        text.add_line(lines.text()).map_err(|cause| lines.fault(cause))?;
        if text.line_ends.len() > length && text.entries.len() > 2 * length + SURPLUS {
            return Err(fault(format!("it is too long for {length} numbers")));
        }
        if !lines.advance()? {
            return Ok(text.into_table(length));
        }
    }
}

/// What the lines so far have shown.
#[derive(Default)]
struct Text {
    entries: Vec<Entry>,
    /// The number of entries after each line that has any.
    line_ends: Vec<usize>,
    /// What MATLAB prints above numbers that share it.
    factor: f64,
    /// Octave saves a complex number as a pair.
    in_pairs: bool,
    has_brackets: bool,
    /// MATLAB prints a wide array a few columns at a time, so its lines are no rows.
    is_in_pieces: bool,
}

impl Text {
    fn add_line(&mut self, line: &str) -> Result<(), String> {
        if SPREADSHEET_ERRORS.iter().any(|cell| line.contains(cell)) {
            return Err("it holds a spreadsheet's error in place of a number".into());
        }
        if let Some(octave_type) = line.strip_prefix("# type: ") {
            if octave_type.contains("sparse") || octave_type.contains("range") {
                return Err("it lists places or limits, and not each number; save the full array".into());
            }
            self.in_pairs |= octave_type.contains("complex");
        }
        self.has_brackets |= line.contains('[');
        self.is_in_pieces |= line.starts_with("Column");
        let mut data = line.split('#').next().unwrap_or_default().trim();
        if self.entries.is_empty() {
            data = without_assignment(data);
            if let Some(common) = data.strip_suffix(" *").and_then(|common| common.parse::<f64>().ok()) {
                self.factor *= common;
                return Ok(());
            }
        }
        let before = self.entries.len();
        if !is_caption(data) {
            read_line(data, &mut self.entries)?;
        }
        if self.entries.len() > before {
            self.line_ends.push(self.entries.len());
        }
        Ok(())
    }

    fn into_table(self, length: usize) -> Table {
        // Without NumPy's brackets, `1.5 +2.5j` is two numbers if that gives the right count.
        let joins = self.has_brackets || self.entries.len() != length;
        let mut numbers: Vec<Complex64> = Vec::new();
        let mut widths = Vec::new();
        let mut start = 0;
        for &end in &self.line_ends {
            let before = numbers.len();
            for (position, entry) in (start..).zip(&self.entries[start..end]) {
                let value = entry.value * self.factor;
                match numbers.last_mut() {
                    Some(last) if self.in_pairs && position % 2 == 1 => *last += value * Complex64::I,
                    Some(last) if joins && entry.continues => *last += value,
                    _ => numbers.push(value),
                }
            }
            widths.push(numbers.len() - before);
            start = end;
        }
        let has_rows = widths.len() == length && !self.is_in_pieces;
        let width = widths.first().filter(|&first| has_rows && widths.iter().all(|width| width == first));
        Table { numbers, width: width.copied().unwrap_or(1) }
    }
}

/// Drops the `v =` before a vector.
fn without_assignment(line: &str) -> &str {
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match line.split_once('=') {
        Some((name, value)) if is_name(name.trim_end()) && real(name.trim_end()).is_none() => value.trim(),
        _ => line,
    }
}

/// A comment of MATLAB, or a line with which it, Octave or Julia describes the numbers below.
fn is_caption(line: &str) -> bool {
    let is_count = |word: &str| word.trim_end_matches(':').parse::<usize>().is_ok();
    let is_shape = |word: &str| {
        word.strip_suffix("-element").is_some_and(is_count)
            || word.split_once(['×', 'x']).is_some_and(|(rows, columns)| is_count(rows) && is_count(columns))
    };
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["Column", column] => is_count(column),
        ["Columns", first, "through" | "and", last] => is_count(first) && is_count(last),
        // The rows of a sparse vector hold positions as well.
        [shape, .., last] if is_shape(shape) && !line.to_lowercase().contains("sparse") => {
            last.ends_with(':') || ["array", "vector", "matrix"].contains(&last)
        }
        _ => line.starts_with('%'),
    }
}

fn read_line(line: &str, entries: &mut Vec<Entry>) -> Result<(), String> {
    let words = words(line)?;
    let mut rest = &words[..];
    let mut after_decimal = false;
    while let [first, ..] = rest {
        if let Some((value, used)) = spaced_complex(rest) {
            entries.push(Entry { value, continues: false });
            rest = &rest[used..];
            after_decimal = false;
            continue;
        }
        let value = number(first.text).ok_or_else(|| not_a_number(first.text))?;
        let is_padded_part = first.text.starts_with(['+', '-'])
            && first.text.contains('.')
            && first.text.ends_with('j')
            && imaginary(first.text).is_some();
        entries.push(Entry { value, continues: after_decimal && first.follows_word && is_padded_part });
        rest = &rest[1..];
        after_decimal = first.text.contains('.') && real(first.text).is_some();
    }
    Ok(())
}

fn not_a_number(word: &str) -> String {
    match word {
        "..." | "…" | "⋮" => {
            format!("`{word}` stands for numbers that were left out; save the whole vector")
        }
        _ => format!("`{word:.30}` is not a number"),
    }
}

/// The words of a line, without the names of types.
fn words(line: &str) -> Result<Vec<Word<'_>>, String> {
    let is_separator = |c: char| c.is_whitespace() || ",;[]()\"".contains(c);
    let mut words = Vec::new();
    let mut rest = line;
    let mut follows_word = false;
    while let Some(first) = rest.chars().next() {
        if is_separator(first) {
            follows_word &= first.is_whitespace();
            rest = &rest[first.len_utf8()..];
            continue;
        }
        let before = &line[..line.len() - rest.len()];
        let text = rest.split(is_separator).next().unwrap_or(rest);
        rest = &rest[text.len()..];
        let is_enclosed = rest.starts_with(')')
            && before
                .strip_suffix('(')
                .is_some_and(|outside| outside.chars().last().is_none_or(is_separator));
        if is_enclosed && text.parse::<f64>().is_ok_and(|value| value > 0.0) {
            return Err(format!("`({text:.30})` is negative in a spreadsheet; write it without brackets"));
        }
        if rest.starts_with(['(', '[']) && number(text).is_none() {
            if !is_wrapper(text, rest) {
                return Err(not_a_number(text));
            }
        } else if !text.starts_with("dtype=") {
            words.push(Word { text, follows_word });
            follows_word = true;
        }
    }
    Ok(words)
}

/// Whether `name`, before `rest`, only gives a type. In `Complex(1, 2)` it does more.
fn is_wrapper(name: &str, rest: &str) -> bool {
    let name = ["np.", "numpy."].iter().find_map(|module| name.strip_prefix(module)).unwrap_or(name);
    let name = name.split('{').next().unwrap_or_default();
    let without_bits = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_type = WRAPPERS.contains(&name) || SIZED_WRAPPERS.contains(&without_bits);
    let holds_list = rest.trim_start_matches('(').starts_with('[');
    let has_one_argument = rest.split_once(')').is_some_and(|(argument, _)| !argument.contains(','));
    is_type && (holds_list || has_one_argument)
}

/// `1 + 2i` or `1+ 2i` at the start of `words`, and how many words it takes.
fn spaced_complex(words: &[Word<'_>]) -> Option<(Complex64, usize)> {
    let count = 1 + words[1..].iter().take(2).take_while(|word| word.follows_word).count();
    let (joined, used) = match &words[..count] {
        [re, sign, im] if ["+", "-"].contains(&sign.text) => ([re.text, sign.text, im.text].concat(), 3),
        [re, im, ..] if re.text.ends_with(['+', '-']) => ([re.text, im.text].concat(), 2),
        _ => return None,
    };
    Some((complex(&joined)?, used))
}

fn number(word: &str) -> Option<Complex64> {
    match word.to_ascii_lowercase().as_str() {
        "true" | "np.true_" => Some(Complex64::ONE),
        "false" | "np.false_" => Some(Complex64::ZERO),
        _ => real(word)
            .map(Complex64::from)
            .or_else(|| imaginary(word).map(|im| Complex64::new(0.0, im)))
            .or_else(|| complex(word)),
    }
}

/// A real and an imaginary part, in either order.
fn complex(word: &str) -> Option<Complex64> {
    // Older versions of NumPy save `1+-2j`.
    let word = word.replace("+-", "-");
    word.match_indices(['+', '-']).take(4).find_map(|(at, _)| {
        let (first, second) = word.split_at(at);
        let (re, im) = real(first).zip(imaginary(second)).or_else(|| real(second).zip(imaginary(first)))?;
        Some(Complex64::new(re, im))
    })
}

/// A decimal or a fraction. Julia writes `1//3` for a fraction, and `1.0f0` in single precision.
fn real(word: &str) -> Option<f64> {
    let decimal = |text: &str| text.parse().or_else(|_| text.replace('f', "e").parse::<f64>()).ok();
    match word.split_once("//").or_else(|| word.split_once('/')) {
        Some((top, bottom)) => Some(decimal(top)? / decimal(bottom)?),
        None => decimal(word),
    }
}

/// The factor of i in `2j`, `-i`, `1//3*im` or `2j/3`.
fn imaginary(word: &str) -> Option<f64> {
    let of_product = |product: &str| {
        let factor = ["im", "i", "j", "I", "J"].iter().find_map(|unit| product.strip_suffix(unit))?;
        match factor {
            "" | "+" => Some(1.0),
            "-" => Some(-1.0),
            // `1/2j` is −i/2 in Python and MATLAB, but may be meant as i/2.
            _ if factor.contains('/') && !factor.ends_with('*') => None,
            _ => real(factor.strip_suffix('*').unwrap_or(factor)),
        }
    };
    of_product(word).or_else(|| {
        let (top, bottom) = word.split_once('/')?;
        Some(of_product(top)? / bottom.parse::<f64>().ok()?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], length: usize) -> Result<Vec<Complex64>, String> {
        let mut lines = Lines::new(bytes, bytes, usize::MAX);
        assert!(lines.advance().unwrap());
        super::read(lines, length).map(|table| table.numbers).map_err(|error| format!("{error:?}"))
    }

    #[track_caller]
    fn assert_reads(text: &str, expected: &[(f64, f64)]) {
        let expected: Vec<Complex64> = expected.iter().map(|&(re, im)| Complex64::new(re, im)).collect();
        assert_eq!(read(text.as_bytes(), expected.len()), Ok(expected), "{text}");
    }

    #[test]
    fn complex_vectors_of_each_program() {
        for text in [
            "[(1+2j), (-0.5-1j), 3j]",
            "[ 1. +2.j -0.5-1.j  0. +3.j]",
            " 1. +2.j -0.5-1.j  0. +3.j",
            "array([ 1. +2.j, -0.5-1.j,\n        0. +3.j], dtype=complex64)",
            "[np.complex128(1+2j), np.complex128(-0.5-1j), np.complex128(3j)]",
            " (1.0e+00+2.0e+00j)\n (-5.0e-01+-1.0e+00j)\n (0.0e+00+3.0e+00j)\n",
            "v =\n\n  Columns 1 through 2\n\n   1.0000 + 2.0000i  -0.5000 - 1.0000i\n\n  Column 3\n\n   0 + 3.0000i\n",
            "ans =\n\n   1.0e+02 *\n\n   0.0100 + 0.0200i\n  -0.0050 - 0.0100i\n   0.0000 + 0.0300i\n",
            "% a state\nv = [1+2i;-0.5-1i;0+3i];",
            "1+2i,-0.5-1i,0+3i\r\n",
            "# name: v\n# type: complex matrix\n# rows: 1\n# columns: 3\n (1,2) (-0.5,-1) (0,3)\n",
            "ComplexF64[1.0 + 2.0im, -0.5 - 1.0im, 0.0 + 3.0im]",
            "3-element Vector{ComplexF32}:\n  1.0f0 + 2.0f0im\n -5.0f-1 - 1.0f0im\n  0.0f0 + 3.0f0im\n",
            "1×3 Matrix{ComplexF64}:\n 1.0+2.0im  -0.5-1.0im  0.0+3.0im",
            "Complex{Rational{Int64}}[1//1 + 2//1*im, -1//2 - 1//1*im, 0//1 + 3//1*im]",
            "2j+1 −1/2-i 6j/2",
        ] {
            assert_reads(text, &[(1.0, 2.0), (-0.5, -1.0), (0.0, 3.0)]);
        }
    }

    #[test]
    fn boolean_vectors_of_each_program() {
        for text in [
            "[ True False  True]",
            "[np.True_, np.False_, np.True_]",
            "TRUE;FALSE;TRUE",
            "[np.float64(1.0), np.int64(0), np.float32(1.0)]",
            "true\nfalse\ntrue\n",
            "Bool[1, 0, 1]",
            "3-element BitVector:\n 1\n 0\n 1",
            "v =\n\n  1×3 logical array\n\n   1   0   1\n",
        ] {
            assert_reads(text, &[(1.0, 0.0), (0.0, 0.0), (1.0, 0.0)]);
        }
    }

    #[test]
    fn a_signed_imaginary_number_stays_apart_unless_numpy_padded_it() {
        for text in ["1.0 -2.0j", "[1.0, -2.0j]", "[1.0 -2.0i]", "[1 -2j]", "[1.0\n-2.0j]"] {
            assert_reads(text, &[(1.0, 0.0), (0.0, -2.0)]);
        }
        assert_eq!(read(b"[1. -2.j]", 2), Ok(vec![Complex64::new(1.0, -2.0)]));
        assert_reads("1+3j/2", &[(1.0, 1.5)]);
    }

    #[test]
    fn utf_16_is_decoded() {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = "\u{feff}1\r\n2".encode_utf16().flat_map(order).collect();
            assert_eq!(read(&bytes, 2), Ok(vec![1.0.into(), 2.0.into()]));
        }
    }

    #[test]
    fn what_would_change_the_numbers_is_refused() {
        for (text, cause) in [
            ("[1 2 ... 9]", "left out"),
            ("1\n[1+2i 3]'", "line 2: `'`"),
            ("[complex(1, 2)]", "`complex`"),
            ("sqrt(2) 1", "`sqrt`"),
            ("-(1+2j) 3", "`-`"),
            ("1 - 2", "`-`"),
            ("1/2j 1", "`1/2j`"),
            ("1\n(1.25)", "line 2: `(1.25)` is negative"),
            ("1\n#N/A\n2", "line 2: it holds a spreadsheet's error"),
            ("50% 1", "`50%`"),
            ("1 2\nw = 3", "line 2: `w`"),
            ("2-element SparseVector{Int64, Int64} with 1 stored entry:\n [1] = 2", "line 1"),
        ] {
            let message = read(text.as_bytes(), 2).unwrap_err();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
