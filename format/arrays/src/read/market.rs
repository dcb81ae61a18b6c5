//! Matrix Market text: a banner, comments, a line of sizes, and one entry to a line.

use std::io::BufRead;

use super::Loaded;
use super::lines::Lines;
use crate::Complex64;
use crate::entry::Entry;
use crate::error::{Error, Result, fault};
use crate::sparse::{Sparse, Triplets, require_shape};

/// What is wrong with one line.
type Cause = String;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Real,
    Integer,
    Complex,
    Pattern,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

#[derive(Clone, Copy)]
struct Banner {
    /// Whether all entries are listed by columns, without their places.
    is_array: bool,
    field: Field,
    symmetry: Symmetry,
}

pub(super) fn is_banner(line: &str) -> bool {
    after_name(&line.to_ascii_lowercase()).is_some()
}

/// The rest of a banner in lower case.
fn after_name(line: &str) -> Option<&str> {
    line.trim_start_matches(['%', ' ']).strip_prefix("matrixmarket")
}

/// The current line is the first.
pub(super) fn read(mut lines: Lines<impl BufRead>) -> Result<Loaded<Sparse>> {
    let banner = Banner::parse(lines.text()).map_err(|cause| lines.fault(cause))?;
    if !advance_to_data(&mut lines)? {
        return Err(fault("it ends before the line of sizes"));
    }
    let (shape, count) = banner.sizes(lines.text()).map_err(|cause| lines.fault(cause))?;
    let body = Body { banner, shape, next_place: [banner.first_row(0), 0], is_upper: None };
    let value = if banner.field == Field::Complex {
        body.read::<Complex64>(&mut lines, count)?
    } else {
        body.read::<f64>(&mut lines, count)?
    };
    // A cut within the last number leaves a valid file.
    let warning =
        lines.unended.map(|number| format!("line {number} has no line end, so the file may have been cut"));
    Ok(Loaded { value, warnings: Vec::from_iter(warning) })
}

/// Passes over comments. False at the end of the text.
fn advance_to_data(lines: &mut Lines<impl BufRead>) -> Result<bool> {
    while lines.advance()? {
        if !lines.text().starts_with('%') {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Banner {
    fn parse(line: &str) -> std::result::Result<Self, Cause> {
        let line = line.to_ascii_lowercase();
        let Some(rest) = after_name(&line) else {
            return Err("it does not start with %%MatrixMarket, and is no .npz or .npy file either".into());
        };
        let ["matrix", layout, field, symmetry] = rest.split_ascii_whitespace().collect::<Vec<_>>()[..]
        else {
            return Err("the banner should read like `%%MatrixMarket matrix coordinate real general`".into());
        };
        let is_array = match layout {
            "coordinate" => false,
            "array" => true,
            _ => return Err(format!("{} is neither coordinate nor array", quoted(layout))),
        };
        let field = match field {
            "real" | "double" => Field::Real,
            "integer" | "unsigned-integer" => Field::Integer,
            "complex" => Field::Complex,
            "pattern" if is_array => return Err("an array cannot be a pattern".into()),
            "pattern" => Field::Pattern,
            _ => return Err(format!("{} is none of real, integer, complex and pattern", quoted(field))),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            "hermitian" => Symmetry::Hermitian,
            _ => {
                return Err(format!(
                    "{} is none of general, symmetric, skew-symmetric and hermitian",
                    quoted(symmetry)
                ));
            }
        };
        Ok(Self { is_array, field, symmetry })
    }

    /// The shape, and the number of entries that follow.
    fn sizes(self, line: &str) -> std::result::Result<([usize; 2], usize), Cause> {
        let sizes = words_of(line).map(natural).collect::<std::result::Result<Vec<_>, _>>()?;
        let (rows, columns, stated) = match (self.is_array, &sizes[..]) {
            (true, &[rows, columns]) => (rows, columns, None),
            (false, &[rows, columns, count]) => (rows, columns, Some(count)),
            (true, _) => return Err("the numbers of rows and columns should stand here".into()),
            (false, _) => return Err("the numbers of rows, columns and entries should stand here".into()),
        };
        if let Err(Error::Invalid(cause)) = require_shape([rows, columns]) {
            return Err(cause);
        }
        let in_array = match self.symmetry {
            Symmetry::General => rows * columns,
            _ if rows != columns => return Err(format!("a {rows} × {columns} matrix can have no symmetry")),
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
            Symmetry::Symmetric | Symmetry::Hermitian => rows * (rows + 1) / 2,
        };
        Ok(([rows, columns], stated.unwrap_or(in_array)))
    }

    /// The row at which an array starts to list a column.
    fn first_row(self, column: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric | Symmetry::Hermitian => column,
            Symmetry::Skew => column + 1,
        }
    }

    /// The entry across the diagonal that a listed one stands for too.
    fn mirrored(self, [real, imaginary]: [f64; 2]) -> Option<[f64; 2]> {
        match self.symmetry {
            Symmetry::General => None,
            Symmetry::Symmetric => Some([real, imaginary]),
            Symmetry::Skew => Some([-real, -imaginary]),
            Symmetry::Hermitian => Some([real, -imaginary]),
        }
    }

    fn words_per_entry(self) -> usize {
        let of_value = match self.field {
            Field::Pattern => 0,
            Field::Real | Field::Integer => 1,
            Field::Complex => 2,
        };
        if self.is_array { of_value } else { 2 + of_value }
    }
}

/// The state while the entries are read.
struct Body {
    banner: Banner,
    shape: [usize; 2],
    /// Where an array's next entry belongs.
    next_place: [usize; 2],
    /// Which triangle a matrix with a symmetry lists, once that is seen.
    is_upper: Option<bool>,
}

impl Body {
    fn read<T: Entry>(mut self, lines: &mut Lines<impl BufRead>, count: usize) -> Result<Sparse> {
        let mut triplets = Triplets::default();
        for done in 0..count {
            if !advance_to_data(lines)? {
                return Err(fault(format!("it is cut short: it ends after {done} of its {count} entries")));
            }
            let ([row, column], value) = self.entry(lines.text()).map_err(|cause| lines.fault(cause))?;
            triplets.push(row, column, T::from_parts(value))?;
            if let Some(mirrored) = self.banner.mirrored(value).filter(|_| row != column) {
                triplets.push(column, row, T::from_parts(mirrored))?;
            }
        }
        if advance_to_data(lines)? {
            return Err(lines.fault(format!("the text goes on after its {count} entries")));
        }
        triplets.finish(self.shape)
    }

    fn entry(&mut self, line: &str) -> std::result::Result<([usize; 2], [f64; 2]), Cause> {
        let mut words = [""; 4];
        let mut found = 0;
        for word in words_of(line) {
            words[found.min(3)] = word;
            found += 1;
        }
        let expected = self.banner.words_per_entry();
        if found != expected {
            return Err(format!("by the banner an entry has {expected} numbers, but here are {found}"));
        }
        let (place, value) = if self.banner.is_array {
            (self.step(), self.value(&words)?)
        } else {
            ([self.index(words[0], 0)?, self.index(words[1], 1)?], self.value(&words[2..])?)
        };
        self.check_symmetry(place, value)?;
        Ok((place, value))
    }

    fn step(&mut self) -> [usize; 2] {
        let [row, column] = self.next_place;
        let is_last = row + 1 == self.shape[0];
        self.next_place =
            if is_last { [self.banner.first_row(column + 1), column + 1] } else { [row + 1, column] };
        [row, column]
    }

    fn index(&self, word: &str, axis: usize) -> std::result::Result<usize, Cause> {
        let index = natural(word)?;
        let count = self.shape[axis];
        if !(1..=count).contains(&index) {
            return Err(format!("{} {index} is outside 1..{count}", ["row", "column"][axis]));
        }
        Ok(index - 1)
    }

    fn value(&self, words: &[&str]) -> std::result::Result<[f64; 2], Cause> {
        match self.banner.field {
            Field::Pattern => Ok([1.0, 0.0]),
            Field::Real => Ok([real(words[0])?, 0.0]),
            Field::Complex => Ok([real(words[0])?, real(words[1])?]),
            Field::Integer => match real(words[0])? {
                value if value.fract() == 0.0 => Ok([value, 0.0]),
                _ => Err(format!("{} is no integer, as the banner says it is", quoted(words[0]))),
            },
        }
    }

    /// A file that lists both triangles would have its entries doubled.
    fn check_symmetry(
        &mut self,
        [row, column]: [usize; 2],
        value: [f64; 2],
    ) -> std::result::Result<(), Cause> {
        if self.banner.symmetry == Symmetry::General || value == [0.0; 2] {
            Ok(())
        } else if row == column && self.banner.symmetry == Symmetry::Skew {
            Err("a skew-symmetric matrix has zeros on its diagonal".into())
        } else if row != column && *self.is_upper.get_or_insert(row < column) != (row < column) {
            Err("entries stand on both sides of the diagonal; list one triangle, or write `general` in the banner".into())
        } else {
            Ok(())
        }
    }
}

/// The words before any comment.
fn words_of(line: &str) -> impl Iterator<Item = &str> {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('%'))
}

/// Programs that print whole tables as floating-point numbers write 3 as `3.0e+00`.
fn natural(word: &str) -> std::result::Result<usize, Cause> {
    word.parse().or_else(|_| match real(word) {
        Ok(value) if value as usize as f64 == value => Ok(value as usize),
        _ => Err(format!("{} is no natural number", quoted(word))),
    })
}

/// Fortran writes an exponent with D.
fn real(word: &str) -> std::result::Result<f64, Cause> {
    match word.parse().or_else(|_| word.replace(['d', 'D'], "e").parse::<f64>()) {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{} is not finite in double precision", quoted(word))),
        Err(_) => Err(format!("{} is no number", quoted(word))),
    }
}

fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}
