//! From decoded bytes to text with one kind of line end, space, quote and minus sign.

use std::borrow::Cow;

use crate::document::{Result, at_line};

/// Bytes that are no UTF-8 count as Latin-1: in any code page they can only be parts of words.
pub(crate) fn normalise(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let is_plain = |plain: bool, &byte: &u8| plain & matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if bytes.iter().fold(true, is_plain) {
        return Ok(String::from_utf8_lossy(bytes));
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut text = String::with_capacity(bytes.len());
    let mut previous = ' ';
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars().chain(chunk.invalid().iter().copied().map(from_code_page)) {
            if character == '\0' {
                let line = text.matches('\n').count() as u32 + 1;
                return Err(at_line(line, "a zero byte: this is neither text nor a known binary format"));
            }
            if (previous, character) != ('\r', '\n') {
                text.push(usual_form(character));
            }
            previous = character;
        }
    }
    Ok(text.into())
}

fn from_code_page(byte: u8) -> char {
    match byte {
        // In Windows's code page this is `…`, and as Latin-1 it would end the line.
        0x85 => '…',
        _ => char::from(byte),
    }
}

fn usual_form(character: char) -> char {
    match character {
        '\r' | '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\t' => '\t',
        '“' | '”' => '"',
        '‘' | '’' => '\'',
        '−' => '-',
        '⟨' | '〈' => '<',
        '⟩' | '〉' => '>',
        '\u{200b}'..='\u{200f}' | '\u{feff}' => ' ',
        _ if character.is_whitespace() || character.is_control() => ' ',
        _ => character,
    }
}
