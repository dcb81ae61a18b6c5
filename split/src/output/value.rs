//! A tree of results, written as JSON or as a GAP record.

use std::io::{self, Write};

pub(crate) enum Value {
    Null,
    Boolean(bool),
    Integer(i64),
    Float(f64),
    Text(String),
    /// An exact number: a string in JSON, and an expression in GAP.
    Exact(String),
    /// A value that mentions t. GAP gets it as a function of t.
    InT(Box<Value>),
    List(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
}

impl Value {
    pub(crate) fn count(value: impl TryInto<i64>) -> Self {
        value.try_into().map_or(Self::Null, Self::Integer)
    }

    pub(crate) fn list<T>(items: impl IntoIterator<Item = T>, convert: impl FnMut(T) -> Self) -> Self {
        Self::List(items.into_iter().map(convert).collect())
    }

    /// Whether it is written on several lines: it holds records, or rows that are no mere pairs.
    fn is_tall(&self) -> bool {
        match self {
            Self::List(items) => items.iter().any(|item| match item {
                Self::List(row) => !matches!(row[..], [Self::Float(_), _]),
                other => matches!(other, Self::Record(_)),
            }),
            Self::Record(fields) => fields.iter().any(|(_, value)| value.is_tall()),
            Self::InT(inner) => inner.is_tall(),
            _ => false,
        }
    }
}

pub(crate) fn write_json(value: &Value, output: &mut dyn Write) -> io::Result<()> {
    Writer { output, syntax: Syntax::Json }.value(value, 0)?;
    writeln!(output)
}

/// Assigns the record to the variable `irrproj`.
pub(crate) fn write_gap(value: &Value, output: &mut dyn Write) -> io::Result<()> {
    write!(output, "irrproj := ")?;
    Writer { output, syntax: Syntax::Gap }.value(value, 0)?;
    writeln!(output, ";;")
}

struct Writer<'a> {
    output: &'a mut dyn Write,
    syntax: Syntax,
}

#[derive(Clone, Copy)]
enum Syntax {
    Json,
    Gap,
}

impl Writer<'_> {
    fn value(&mut self, value: &Value, depth: usize) -> io::Result<()> {
        use Syntax::{Gap, Json};
        match (value, self.syntax) {
            (Value::Null, Gap) => write!(self.output, "fail"),
            (Value::Null, Json) => write!(self.output, "null"),
            (Value::Boolean(truth), _) => write!(self.output, "{truth}"),
            (Value::Integer(integer), _) => write!(self.output, "{integer}"),
            (Value::Float(float), Gap) => write!(self.output, "{float:.16e}"),
            (Value::Float(float), Json) => Ok(serde_json::to_writer(&mut self.output, float)?),
            (Value::Exact(expression), Gap) => write!(self.output, "{expression}"),
            (Value::Text(text), Gap) => {
                write!(self.output, "\"{}\"", text.bytes().map(gap_character).collect::<String>())
            }
            (Value::Text(text) | Value::Exact(text), Json) => {
                Ok(serde_json::to_writer(&mut self.output, text)?)
            }
            (Value::InT(inner), Gap) => {
                write!(self.output, "t -> ")?;
                self.value(inner, depth)
            }
            (Value::InT(inner), Json) => self.value(inner, depth),
            (Value::List(items), _) => {
                self.enclose(["[", "]"], value.is_tall(), depth, items.iter().map(|item| (None, item)))
            }
            (Value::Record(fields), syntax) => {
                let brackets = match syntax {
                    Gap => ["rec(", ")"],
                    Json => ["{", "}"],
                };
                let items = fields.iter().map(|(key, item)| (Some(*key), item));
                self.enclose(brackets, value.is_tall(), depth, items)
            }
        }
    }

    fn enclose<'v>(
        &mut self,
        [open, close]: [&str; 2],
        tall: bool,
        depth: usize,
        items: impl Iterator<Item = (Option<&'v str>, &'v Value)>,
    ) -> io::Result<()> {
        let line = |depth: usize| if tall { format!("\n{}", "  ".repeat(depth)) } else { String::new() };
        let separator = if tall { format!(",{}", line(depth + 1)) } else { ", ".into() };
        write!(self.output, "{open}{}", line(depth + 1))?;
        for (position, (key, item)) in items.enumerate() {
            if position > 0 {
                self.output.write_all(separator.as_bytes())?;
            }
            match (key, self.syntax) {
                (Some(key), Syntax::Gap) => write!(self.output, "{key} := ")?,
                (Some(key), Syntax::Json) => write!(self.output, "\"{key}\": ")?,
                (None, _) => {}
            }
            self.value(item, depth + 1)?;
        }
        write!(self.output, "{}{close}", line(depth))
    }
}

fn gap_character(byte: u8) -> String {
    match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    }
}
