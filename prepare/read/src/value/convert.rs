//! From lists, tuples, strings and records to the permutations that they stand for.

use std::rc::Rc;

use irrproj_group::limits::MAX_GENERATORS;
use irrproj_group::phases::Root;

use super::{
    Budget, Concern, Data, Domain, Outcome, Permutation, Points, Record, Shape, Unknown, Value,
    holds_cycles_or_images, literal,
};
use crate::document::Notation;
use crate::options::Format;

/// The keys under which a record holds one permutation.
const PERMUTATION_KEYS: [&str; 4] = ["permutation", "perm", "images", "cycles"];

#[derive(Clone, Copy)]
pub(crate) struct Converter<'a> {
    pub(crate) budget: &'a Budget,
    pub(crate) format: Option<Format>,
    /// Whether `[[1,2],[3,4]]` is one permutation, as in Maple, and not two lists of images.
    pub(crate) lists_are_cycles: bool,
}

impl Converter<'_> {
    /// A list stands for the generators in it, and anything else for one generator.
    pub(crate) fn generators(self, value: &Value) -> Outcome<Vec<Rc<Permutation>>> {
        let entries = match &value.data {
            Data::Group(group) => {
                self.budget.spend(group.generators.len(), value.line)?;
                return Ok(group.generators.clone());
            }
            Data::Text(text) => return self.generators(&self.string(text, value.line)?),
            Data::Points(shape, points) if *shape != Shape::Tuple => self.rows(value, points)?,
            Data::List(..) if self.is_matrix(value, Value::is_matrix_and_no_images)? => {
                return Ok(vec![self.matrix(value)?]);
            }
            Data::List(_, list) if !self.is_one_permutation(&list.entries) => value.entries(self.budget)?,
            Data::Record(record) if permutation_field(record).is_none() => {
                self.budget.spend_on_values(record.fields.len(), value.line)?;
                record.fields.iter().map(|(_, field)| field.clone()).collect()
            }
            _ => vec![value.clone()],
        };
        check_count(entries.len(), value.line)?;
        entries.iter().map(|entry| self.permutation(entry)).collect()
    }

    /// `by_content` decides where no format is given.
    fn is_matrix(self, value: &Value, by_content: fn(&Value, &Budget) -> Outcome<bool>) -> Outcome<bool> {
        match self.format {
            None => by_content(value, self.budget),
            Some(Format::Matrices) => Ok(value.is_square()),
            Some(_) => Ok(value.shape() == Some(Shape::Matrix)),
        }
    }

    fn matrix(self, value: &Value) -> Outcome<Rc<Permutation>> {
        Ok(Rc::new(Permutation::from_matrix(value.matrix(self.budget)?, value.line)))
    }

    /// A list in which something is no point.
    fn signed_images(self, entries: &[Value], line: u32) -> Outcome<Permutation> {
        self.budget.spend_on_values(entries.len(), line)?;
        let mut points = Points::default();
        let mut signs = Vec::with_capacity(entries.len());
        for entry in entries {
            let (image, is_negative) = entry.signed_point()?;
            points.values.push(image);
            points.lines.push(entry.line);
            signs.push(Root::sign(is_negative));
        }
        if signs.contains(&Root::MINUS_ONE) {
            return Ok(Permutation::from_signed_images(points, signs));
        }
        Ok(Permutation::from_images(points, Notation::Images))
    }

    fn is_one_permutation(self, entries: &[Value]) -> bool {
        let holds_points = entries.first().is_some_and(Value::is_number);
        holds_points
            || self.lists_are_cycles && entries.iter().all(|entry| matches!(entry.data, Data::Points(..)))
    }

    /// Line breaks part the rows of a matrix only if the whole is no permutation.
    fn rows(self, value: &Value, points: &Points) -> Outcome<Vec<Value>> {
        self.budget.spend(points.values.len(), value.line)?;
        let lines: Vec<&[u32]> = points.lines.chunk_by(u32::eq).collect();
        let width = lines.first().map_or(0, |line| line.len());
        if lines.len() == 1
            || width == 1
            || lines.iter().any(|line| line.len() != width)
            || points.is_permutation()
        {
            return Ok(if lines.is_empty() { Vec::new() } else { vec![value.clone()] });
        }
        let row = |(values, line): (&[u32], &[u32])| {
            Value::points(line[0], Shape::List, Points::on_line(line[0], values.into()))
        };
        Ok(points.values.chunks(width).zip(lines).map(row).collect())
    }

    /// Round brackets hold a cycle, and others hold images. Lists in a list are a matrix or cycles.
    pub(crate) fn permutation(self, value: &Value) -> Outcome<Rc<Permutation>> {
        match &value.data {
            Data::Permutation(permutation) => {
                self.budget.spend(permutation.points.values.len(), value.line)?;
                Ok(permutation.clone())
            }
            Data::Text(text) if holds_cycles_or_images(text) => {
                self.permutation(&self.string(text, value.line)?)
            }
            Data::Record(record)
                if let Some(field) = permutation_field(record).or_else(|| only_list_in(record)) =>
            {
                let mut only = [self.permutation(field)?];
                record.add_phases(&mut only, self.budget)?;
                Ok(only[0].clone())
            }
            Data::List(..) if self.is_matrix(value, Value::is_matrix_and_no_cycles)? => self.matrix(value),
            Data::Points(..) | Data::List(..) if self.format == Some(Format::Matrices) => self.matrix(value),
            Data::Points(Shape::Set, _) if self.format.is_none() && value.length() > Some(0) => {
                Err(Unknown::new(value.line, "a set of numbers has no order, so it is no permutation"))
            }
            Data::List(Shape::Array, _) if !value.is_row() && self.format.is_none() => {
                Err(Unknown::new(value.line, "an array of rows stands where one permutation is needed"))
            }
            Data::List(_, list)
                if !list.entries.iter().any(Value::is_number) && self.format != Some(Format::Images) =>
            {
                Ok(Rc::new(Permutation::from_cycles(&self.cycles(value)?)))
            }
            Data::Points(shape, _) | Data::List(shape, _) => {
                let is_cycle = self.format.map_or(*shape == Shape::Tuple, |format| format == Format::Cycles);
                if let (Data::List(_, list), false) = (&value.data, is_cycle) {
                    return self.signed_images(&list.entries, value.line).map(Rc::new);
                }
                let points = self.points(value)?;
                Ok(Rc::new(if is_cycle || points.values.is_empty() {
                    Permutation::from_cycles([&points])
                } else {
                    Permutation::from_images(points, Notation::Images)
                }))
            }
            _ => Err(value.is_no("permutation")),
        }
    }

    pub(crate) fn cycles(self, list: &Value) -> Outcome<Vec<Points>> {
        let cycle = |entry: &Value| match entry.data {
            Data::Permutation(_) => Err(Unknown::new(
                entry.line,
                "ambiguous: a list holds lists of permutations; keep one of them",
            )),
            _ => self.points(entry),
        };
        list.entries(self.budget)?.iter().map(cycle).collect()
    }

    pub(crate) fn points(self, list: &Value) -> Outcome<Points> {
        if let Data::Points(_, points) = &list.data {
            self.budget.spend(points.values.len(), list.line)?;
            return Ok(Points::clone(points));
        }
        let entries = list.entries(self.budget)?;
        let values = entries.iter().map(Value::point).collect::<Outcome<_>>()?;
        Ok(Points { values, lines: entries.iter().map(|entry| entry.line).collect() })
    }

    /// The points that a degree, a range or a parent group names. Points count from `first` by default.
    pub(crate) fn domain(self, value: &Value, first: u32) -> Outcome<Option<Domain>> {
        match &value.data {
            Data::Ambient(named) => Ok(Some(named.domain)),
            Data::Group(group) => Ok(group.domain),
            Data::Points(..) | Data::List(..) => {
                let points = self
                    .points(value)
                    .ok()
                    .filter(|points| points.values.is_sorted() && points.is_permutation());
                let cause = "a domain other than 1..n or 0..n-1 is not read; number the points";
                let points = points.ok_or_else(|| Unknown::new(value.line, cause))?.values;
                Ok(points.first().map(|&first| Domain { first, degree: points.len() as u32 }))
            }
            _ => match value.point()? {
                0 => Err(Unknown::new(value.line, "the degree is 0")),
                degree => Ok(Some(Domain { first, degree })),
            },
        }
    }

    fn string(self, text: &str, line: u32) -> Outcome {
        self.budget.spend(text.len(), line)?;
        literal(text, line)
    }
}

pub(crate) fn check_count(generators: usize, line: u32) -> Outcome<()> {
    if generators > MAX_GENERATORS {
        return Err(Unknown::new(line, format!("the generators are past the limit of {MAX_GENERATORS}")));
    }
    Ok(())
}

fn permutation_field(record: &Record) -> Option<&Value> {
    PERMUTATION_KEYS.into_iter().find_map(|key| record.field(key))
}

fn only_list_in(record: &Record) -> Option<&Value> {
    let mut lists =
        record.fields.iter().map(|(_, value)| value).filter(|value| value.concern() > Concern::Harmless);
    lists.next().filter(|_| lists.next().is_none())
}

impl Record {
    /// Whether it is one permutation with further data, as a symmetry of a lattice file is.
    pub(crate) fn is_permutation(&self) -> bool {
        ["permutation", "perm"].into_iter().any(|key| self.field(key).is_some())
    }
}
