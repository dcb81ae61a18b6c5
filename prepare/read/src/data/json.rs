//! JSON, with the line of each value.

use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};
use std::rc::Rc;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::document::{Result, at_line};
use crate::value::{Data, ListBuilder, Shape, Value};

pub(super) fn parse(text: &str) -> Result<Value> {
    let line = Cell::new(1);
    let mut parser = serde_json::Deserializer::from_reader(LineCounter {
        rest: text.as_bytes(),
        line: &line,
        at_line_end: false,
    });
    let tree = Builder(&line).deserialize(&mut parser).and_then(|tree| parser.end().map(|()| tree));
    tree.map_err(|error| at_line(error.line() as u32, format!("it is not JSON: {error}")))
}

/// The parser takes one byte at a time, so this knows the line that it has reached.
struct LineCounter<'a> {
    rest: &'a [u8],
    line: &'a Cell<u32>,
    /// The parser sees the end of a line before it gives the number there.
    at_line_end: bool,
}

impl Read for LineCounter<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (Some(slot), Some((&byte, rest))) = (buffer.first_mut(), self.rest.split_first()) else {
            return Ok(0);
        };
        if self.at_line_end {
            self.line.set(self.line.get().saturating_add(1));
        }
        (*slot, self.rest, self.at_line_end) = (byte, rest, byte == b'\n');
        Ok(1)
    }
}

#[derive(Clone, Copy)]
struct Builder<'a>(&'a Cell<u32>);

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("any value")
    }

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(super::constant(self.0.get(), "null"))
    }

    fn visit_bool<E>(self, truth: bool) -> std::result::Result<Value, E> {
        Ok(super::constant(self.0.get(), &truth.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> std::result::Result<Value, E> {
        Ok(Value::integer(self.0.get(), number))
    }

    fn visit_i64<E>(self, number: i64) -> std::result::Result<Value, E> {
        Ok(Value::integer(self.0.get(), number))
    }

    fn visit_f64<E>(self, number: f64) -> std::result::Result<Value, E> {
        Ok(Value::number(self.0.get(), &format!("{number:?}")))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Value, E> {
        Ok(Value::new(self.0.get(), Data::Text(text.into())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> std::result::Result<Value, A::Error> {
        let mut list = ListBuilder::new(self.0.get());
        while let Some(entry) = entries.next_element_seed(self)? {
            list.push(entry);
        }
        Ok(list.finish(Shape::List))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Value, A::Error> {
        let (line, mut fields) = (self.0.get(), Vec::new());
        while let Some(key) = entries.next_key::<String>()? {
            fields.push((Rc::from(key), entries.next_value_seed(self)?));
        }
        Ok(super::record(line, fields))
    }
}
