//! YAML, with the line of each value. An alias shares its value, so it cannot blow a short file up.

use std::rc::Rc;

use hashbrown::HashMap;
use irrproj_group::limits::MAX_NESTING;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::document::{Result, at_line};
use crate::value::{Data, Shape, Value};

/// Several documents give the list of them.
pub(super) fn parse(text: &str) -> Result<Value> {
    let mut reader = Reader { parser: Parser::new_from_str(text), anchors: HashMap::new() };
    let mut documents = Vec::new();
    loop {
        match reader.next_event()? {
            (Event::StreamEnd, _) => break,
            (Event::StreamStart | Event::DocumentStart | Event::DocumentEnd, _) => {}
            (event, line) => documents.extend(reader.value(event, line, 0)?),
        }
    }
    Ok(if documents.len() == 1 { documents.remove(0) } else { Value::list(1, Shape::List, documents) })
}

struct Reader<'a> {
    parser: Parser<std::str::Chars<'a>>,
    anchors: HashMap<usize, Value>,
}

impl Reader<'_> {
    fn next_event(&mut self) -> Result<(Event, u32)> {
        match self.parser.next_token() {
            Ok((event, place)) => Ok((event, place.line() as u32)),
            Err(error) => {
                Err(at_line(error.marker().line() as u32, format!("it is not YAML: {}", error.info())))
            }
        }
    }

    /// `None` at the end of a sequence or a mapping.
    fn next_value(&mut self, depth: usize) -> Result<Option<Value>> {
        let (event, line) = self.next_event()?;
        self.value(event, line, depth + 1)
    }

    fn value(&mut self, event: Event, line: u32, depth: usize) -> Result<Option<Value>> {
        if depth > MAX_NESTING {
            return Err(at_line(line, format!("lists are nested deeper than the limit of {MAX_NESTING}")));
        }
        let (anchor, value) = match event {
            Event::Alias(anchor) => {
                let value = self
                    .anchors
                    .get(&anchor)
                    .ok_or_else(|| at_line(line, "an alias stands inside the value that it names"))?;
                return Ok(Some(value.clone()));
            }
            Event::Scalar(text, style, anchor, _) => (anchor, scalar(&text, style, line)),
            Event::SequenceStart(anchor, _) => (anchor, self.sequence(line, depth)?),
            Event::MappingStart(anchor, _) => (anchor, self.mapping(line, depth)?),
            _ => return Ok(None),
        };
        if anchor != 0 {
            self.anchors.insert(anchor, value.clone());
        }
        Ok(Some(value))
    }

    fn sequence(&mut self, line: u32, depth: usize) -> Result<Value> {
        let entries = std::iter::from_fn(|| self.next_value(depth).transpose()).collect::<Result<_>>()?;
        Ok(Value::list(line, Shape::List, entries))
    }

    fn mapping(&mut self, line: u32, depth: usize) -> Result<Value> {
        let mut fields = Vec::new();
        while let Some(key) = self.next_value(depth)? {
            let name: Rc<str> = match &key.data {
                Data::Text(name) | Data::Numeral(name) | Data::Symbol(name) => name.clone(),
                Data::Integer(number) => number.to_string().into(),
                _ => return Err(at_line(key.line, "a key is neither a word nor a number")),
            };
            fields.push((name, self.next_value(depth)?.ok_or_else(|| at_line(line, "a key has no value"))?));
        }
        Ok(Value::record(line, fields))
    }
}

fn scalar(text: &str, style: TScalarStyle, line: u32) -> Value {
    match text {
        _ if style != TScalarStyle::Plain => Value::new(line, Data::Text(text.into())),
        "" | "~" | "null" => super::constant(line, "null"),
        _ if text.parse::<f64>().is_ok() => Value::number(line, text),
        _ => Value::new(line, Data::Text(text.into())),
    }
}
