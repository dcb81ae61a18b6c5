//! What a point of a derived action stands for.

use std::fmt;

/// What a point stands for. Points count from 0, and are displayed counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Object {
    /// A point of the given action.
    Point(u32),
    /// A set of points, ascending.
    Set(Vec<u32>),
    /// A tuple of points.
    Tuple(Vec<u32>),
    /// A monomial as its variables, ascending, each as often as its exponent says.
    Monomial(Vec<u32>),
    /// A group element, as the images of the points.
    Element(Vec<u32>),
    /// A row vector. A line is given as its vector whose first nonzero entry is 1.
    Vector {
        /// The number of elements of the field.
        field_size: u32,
        /// Numbered as in [`Matrices`](crate::Matrices).
        entries: Vec<u32>,
    },
    /// A word. Its letters count from 0, also when they are displayed.
    Word {
        /// The number of letters to choose from.
        alphabet: u32,
        /// The letter at each point.
        letters: Vec<u32>,
    },
    /// The wedge product of these points, which ascend.
    Wedge(Vec<u32>),
    /// An element of a group with phases.
    MonomialMatrix {
        /// The column of each row's entry.
        images: Vec<u32>,
        /// Each row's entry, as a power of exp(2πi/`phase_order`).
        phases: Vec<u32>,
        /// That of the generators.
        phase_order: u32,
    },
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Point(point) => write!(f, "{}", from_one(*point)),
            Self::Set(points) => write!(f, "{{{}}}", listed(points)),
            Self::Tuple(points) => write!(f, "({})", listed(points)),
            Self::Element(images) => write!(f, "[{}]", listed(images)),
            Self::Wedge(factors) | Self::Monomial(factors) if factors.is_empty() => f.write_str("1"),
            Self::Wedge(points) => {
                let factors: Vec<String> =
                    points.iter().map(|&point| format!("e{}", from_one(point))).collect();
                f.write_str(&factors.join("^"))
            }
            Self::MonomialMatrix { images, phases, phase_order } => {
                let phases: Vec<String> = phases.iter().map(u32::to_string).collect();
                write!(f, "[{}] E({phase_order})^[{}]", listed(images), phases.join(","))
            }
            Self::Monomial(variables) => {
                let powers: Vec<String> = variables.chunk_by(u32::eq).map(power).collect();
                f.write_str(&powers.join("*"))
            }
            Self::Vector { field_size, entries } => {
                let entries: Vec<String> = entries.iter().map(u32::to_string).collect();
                f.write_str(&entries.join(if *field_size < 10 { "" } else { "," }))
            }
            Self::Word { alphabet, letters } => {
                let letters: Vec<String> = letters.iter().map(u32::to_string).collect();
                f.write_str(&letters.join(if *alphabet <= 10 { "" } else { "," }))
            }
        }
    }
}

fn from_one(point: u32) -> u64 {
    u64::from(point) + 1
}

fn listed(points: &[u32]) -> String {
    let numbers: Vec<String> = points.iter().map(|&point| from_one(point).to_string()).collect();
    numbers.join(",")
}

/// `run` is one variable, repeated.
fn power(run: &[u32]) -> String {
    match run.len() {
        1 => format!("x{}", from_one(run[0])),
        exponent => format!("x{}^{exponent}", from_one(run[0])),
    }
}
