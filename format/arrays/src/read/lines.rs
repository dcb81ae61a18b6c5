//! The lines of a text, with any line ends, in UTF-8, UTF-16 or a code page.

use std::io::{BufRead, Read};

use irrproj_support::resources::Bytes;

use crate::error::{Error, Result, damaged, fault};

/// A longer line holds no entry of a matrix, and a device could supply it without end.
pub(super) const LONGEST_LINE: usize = 1 << 20;
const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8, or a code page, whose other letters can only stand in comments.
    Bytes,
    /// With the function that joins two bytes.
    Utf16(fn([u8; 2]) -> u16),
}

pub(super) struct Lines<R> {
    input: R,
    encoding: Encoding,
    /// The current line as UTF-8, without its end.
    line: Vec<u8>,
    /// Counted from 1.
    number: u64,
    /// Whether the last line ended with a carriage return, to which a line feed may belong.
    after_return: bool,
    /// The most bytes that a line may have.
    longest: usize,
    /// The number of the last line, if it has text but no end.
    pub(super) unended: Option<u64>,
}

impl<R: BufRead> Lines<R> {
    /// `start` repeats the first bytes of `input`.
    pub(super) fn new(input: R, start: &[u8], longest: usize) -> Self {
        let encoding = match start {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Encoding::Utf16(u16::from_be_bytes),
            _ => Encoding::Bytes,
        };
        Self { input, encoding, line: Vec::new(), number: 0, after_return: false, longest, unended: None }
    }

    /// Moves to the next line that is not blank. False at the end of the text.
    pub(super) fn advance(&mut self) -> Result<bool> {
        loop {
            self.line.clear();
            let end = match self.encoding {
                Encoding::Bytes => self.read_bytes()?,
                Encoding::Utf16(join) => self.read_utf16(join)?,
            };
            let is_second_half = self.after_return && self.line.is_empty() && end == Some(b'\n');
            self.after_return = end == Some(b'\r');
            self.number += u64::from(!is_second_half);
            if !self.line.is_ascii() {
                self.line =
                    String::from_utf8_lossy(&self.line).chars().map(usual_form).collect::<String>().into();
            }
            if !self.line.trim_ascii().is_empty() {
                self.unended = end.is_none().then_some(self.number);
                return Ok(true);
            }
            if end.is_none() {
                return Ok(false);
            }
        }
    }

    /// The current line, without spaces at its ends.
    pub(super) fn text(&self) -> &str {
        std::str::from_utf8(self.line.trim_ascii()).expect("`advance` leaves UTF-8")
    }

    /// A fault in the current line.
    pub(super) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(format!("line {}: {cause}", self.number))
    }

    /// Reads one line, and returns the character that ends it.
    fn read_bytes(&mut self) -> Result<Option<u8>> {
        loop {
            self.require_room()?;
            let buffer = self.input.fill_buf().map_err(damaged)?;
            let length = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(buffer.len());
            self.line.extend_from_slice(&buffer[..length]);
            let end = buffer.get(length).copied();
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() || length == 0 {
                return Ok(end);
            }
        }
    }

    fn read_utf16(&mut self, join: fn([u8; 2]) -> u16) -> Result<Option<u8>> {
        while !self.input.fill_buf().map_err(damaged)?.is_empty() {
            self.require_room()?;
            let mut unit = [0; 2];
            Read::read_exact(&mut self.input, &mut unit).map_err(damaged)?;
            match char::from_u32(join(unit).into()).unwrap_or(char::REPLACEMENT_CHARACTER) {
                end @ ('\n' | '\r') => return Ok(Some(end as u8)),
                other => self.line.extend(other.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
        Ok(None)
    }

    fn require_room(&self) -> Result<()> {
        if self.line.len() > self.longest {
            let number = self.number + 1;
            return Err(fault(format!(
                "line {number} is too long: it has over {}",
                Bytes(self.longest as u64)
            )));
        }
        Ok(())
    }
}

fn usual_form(character: char) -> char {
    match character {
        '−' => '-',
        BYTE_ORDER_MARK => ' ',
        _ if character.is_whitespace() => ' ',
        _ => character,
    }
}
