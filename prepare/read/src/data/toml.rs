//! TOML, with the line of each value.

use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::document::{Result, at_line};
use crate::value::{Data, Shape, Value};

pub(super) fn parse(text: &str) -> Result<Value> {
    let lines = Lines(text.match_indices('\n').map(|(offset, _)| offset).collect());
    match DeTable::parse(text) {
        Ok(table) => Ok(lines.table(1, table.get_ref())),
        Err(error) => {
            let line = lines.at(error.span().map_or(0, |span| span.start));
            Err(at_line(line, format!("it is not TOML: {}", error.message())))
        }
    }
}

/// The offset of each line's end.
struct Lines(Vec<usize>);

impl Lines {
    fn at(&self, offset: usize) -> u32 {
        self.0.partition_point(|&end| end < offset) as u32 + 1
    }

    /// The fields are put in the order of the file.
    fn table(&self, line: u32, table: &DeTable<'_>) -> Value {
        let mut fields: Vec<_> = table.iter().collect();
        fields.sort_by_key(|(key, _)| key.span().start);
        let field = |(key, value): (&Spanned<std::borrow::Cow<'_, str>>, _)| {
            (Rc::from(&**key.get_ref()), self.value(value))
        };
        Value::record(line, fields.into_iter().map(field).collect())
    }

    fn value(&self, value: &Spanned<DeValue<'_>>) -> Value {
        let line = self.at(value.span().start);
        match value.get_ref() {
            DeValue::Integer(integer) => match i64::from_str_radix(integer.as_str(), integer.radix()) {
                Ok(0) if integer.as_str().starts_with('-') => Value::negative_zero(line),
                Ok(integer) => Value::integer(line, integer),
                Err(_) => Value::new(line, Data::Numeral(integer.to_string().into())),
            },
            DeValue::Float(real) => Value::number(line, real.as_str()),
            DeValue::String(text) => Value::new(line, Data::Text((**text).into())),
            DeValue::Boolean(truth) => super::constant(line, &truth.to_string()),
            DeValue::Datetime(date) => Value::new(line, Data::Numeral(date.to_string().into())),
            DeValue::Array(entries) => {
                Value::list(line, Shape::List, entries.iter().map(|entry| self.value(entry)).collect())
            }
            DeValue::Table(table) => self.table(line, table),
        }
    }
}
