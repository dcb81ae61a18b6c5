//! The flags that choose a derived action. They count points from 1.

use clap::builder::RangedU64ValueParser;
use irrproj_read::Reading;
use irrproj_support::text::printable;

use crate::action::{Action, Domain};
use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::input::Input;
use crate::limits::{MAX_OBJECT_SIZE, MAX_PHASE_ORDER};
use crate::matrix::Matrices;
use crate::options::Options;
use crate::phases::Root;

fn object_size() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(0..=MAX_OBJECT_SIZE as u64)
}

/// Which action to take, and which generators to add to it.
#[derive(clap::Args)]
#[command(next_help_heading = "Derived actions")]
pub(super) struct ActionFlags {
    #[command(flatten)]
    objects: ObjectFlags,
    /// With --words: add a generator that permutes the letters in all positions, such as (0,1) or [2,1,0]; may be repeated
    #[arg(long, value_name = "PERMUTATION")]
    letters: Vec<String>,
    /// With --all-subsets, or --subsets of half of the points: add a generator that takes complements
    #[arg(long)]
    complement: bool,
    /// Multiply each generator by a root of unity, such as 'E(12)^5,-1', or in fractions of a turn 5/12,1/2
    #[arg(long, value_name = "ROOTS", allow_hyphen_values = true, value_parser = parse_twist)]
    twist: Option<Twist>,
}

/// Powers of one root of unity.
#[derive(Clone, Debug, PartialEq)]
struct Twist {
    order: u32,
    exponents: Vec<u32>,
}

/// At most one is given.
#[derive(clap::Args)]
#[group(multiple = false)]
struct ObjectFlags {
    /// Act on the subsets of K points
    #[arg(long, value_name = "K", value_parser = object_size())]
    subsets: Option<usize>,
    /// Act on the K-th exterior power: the subsets of K points, with signs
    #[arg(long, value_name = "K", value_parser = object_size())]
    wedge: Option<usize>,
    /// Act on the subsets of any size, numbered as binary numbers
    #[arg(long)]
    all_subsets: bool,
    /// Act on the words over the letters 0 to Q-1, with one position for each point
    #[arg(long, value_name = "Q", value_parser = object_size())]
    words: Option<usize>,
    /// Act on the ordered tuples of K different points
    #[arg(long, value_name = "K", value_parser = object_size())]
    tuples: Option<usize>,
    /// Act on the ordered tuples of K points, which may repeat
    #[arg(long, value_name = "K", value_parser = object_size())]
    tuples_with_repeats: Option<usize>,
    /// Act on the monomials of degree D, with one variable for each point
    #[arg(long, value_name = "D", value_parser = object_size())]
    monomials: Option<usize>,
    /// Act on the monomials of degree 0 to D
    #[arg(long, value_name = "D", value_parser = object_size())]
    monomials_up_to: Option<usize>,
    /// Act on the group's own elements, by multiplication on the right
    #[arg(long)]
    regular: bool,
    /// Act on the orbit of a point, counted from 1
    #[arg(long, value_name = "POINT")]
    orbit_of_point: Option<u32>,
    /// Act on the orbit of a set, such as 1,2,5
    #[arg(long, value_name = "POINTS", value_delimiter = ',')]
    orbit_of_set: Vec<u32>,
    /// Act on the orbit of a tuple, such as 3,1,1
    #[arg(long, value_name = "POINTS", value_delimiter = ',')]
    orbit_of_tuple: Vec<u32>,
    /// With matrices: act on the orbit of a row vector, such as 0110 or 0,12,1
    #[arg(long, value_name = "VECTOR")]
    orbit_of_vector: Option<String>,
    /// With matrices: act on the orbit of the line through a row vector
    #[arg(long, value_name = "VECTOR")]
    orbit_of_line: Option<String>,
}

impl ActionFlags {
    pub(super) fn derive(&self, input: Input, options: &Options) -> Result<Action> {
        let letters: Vec<Generators> =
            self.letters.iter().map(|text| self.parse_letters(text)).collect::<Result<_>>()?;
        let action = letters.iter().try_fold(self.objects.derive(input, options)?, Action::with_letters)?;
        let action = if self.complement { action.with_complement()? } else { action };
        match &self.twist {
            Some(Twist { order, exponents }) => action.twisted(*order, exponents),
            None => Ok(action),
        }
    }

    /// What follows the input's order in the summary.
    pub(super) fn order_remark(&self) -> &'static str {
        match (self.complement || !self.letters.is_empty(), self.twist.is_some()) {
            (true, true) => ", without the added generators and the twist",
            (true, false) => ", without the added generators",
            (false, true) => ", without the twist",
            (false, false) => "",
        }
    }

    fn parse_letters(&self, text: &str) -> Result<Generators> {
        let refusal = |cause| Error::Input { file: format!("--letters {}", printable(text)), cause };
        let count = self.objects.words.ok_or_else(|| refusal("it needs --words".into()))?;
        let mut reading = Reading::default();
        reading.base = Some(0);
        reading.degree = Some(count as u32);
        match Input::parse(text.as_bytes(), &reading, &Options::default()).and_then(Input::into_permutations)
        {
            Err(Error::Input { cause, .. }) => Err(refusal(cause)),
            other => other,
        }
    }
}

impl ObjectFlags {
    fn derive(&self, input: Input, options: &Options) -> Result<Action> {
        if let Some(text) = &self.orbit_of_vector {
            let matrices = input.into_matrices()?;
            Action::on_vectors(&matrices, &parse_vector(text, &matrices)?, options)
        } else if let Some(text) = &self.orbit_of_line {
            let matrices = input.into_matrices()?;
            Action::on_lines(&matrices, &parse_vector(text, &matrices)?, options)
        } else {
            let generators = input.into_permutations()?;
            Action::new(&generators, &self.domain(generators.degree())?, options)
        }
    }

    fn domain(&self, degree: usize) -> Result<Domain> {
        let from_zero = |point: &u32| {
            point.checked_sub(1).ok_or_else(|| Error::Usage(format!("there is no point 0 in 1..{degree}")))
        };
        let all_from_zero = |points: &[u32]| points.iter().map(from_zero).collect::<Result<_>>();
        Ok(match *self {
            Self { subsets: Some(k), .. } => Domain::Subsets(k),
            Self { wedge: Some(k), .. } => Domain::Wedge(k),
            Self { all_subsets: true, .. } => Domain::AllSubsets,
            Self { words: Some(q), .. } => Domain::Words(q),
            Self { tuples_with_repeats: Some(k), .. } => Domain::TuplesWithRepeats(k),
            Self { tuples: Some(k), .. } => Domain::Tuples(k),
            Self { monomials: Some(d), .. } => Domain::Monomials(d),
            Self { monomials_up_to: Some(d), .. } => Domain::MonomialsUpTo(d),
            Self { regular: true, .. } => Domain::Elements,
            Self { orbit_of_point: Some(point), .. } => Domain::OrbitOfPoint(from_zero(&point)?),
            _ if !self.orbit_of_set.is_empty() => Domain::OrbitOfSet(all_from_zero(&self.orbit_of_set)?),
            _ if !self.orbit_of_tuple.is_empty() => {
                Domain::OrbitOfTuple(all_from_zero(&self.orbit_of_tuple)?)
            }
            _ => Domain::Points,
        })
    }
}

/// Without commas or spaces, each digit is an entry.
fn parse_vector(text: &str, matrices: &Matrices) -> Result<Vec<u32>> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "[]()".contains(c));
    let words: Vec<&str> = if text.contains([',', ' ']) || matrices.size() == 1 {
        text.split([',', ' ']).filter(|word| !word.is_empty()).collect()
    } else {
        text.split_inclusive(|_| true).collect()
    };
    let largest = matrices.field_size() - 1;
    let refusal = |word| Error::Usage(format!("the vector's entry {word} is not a number in 0..{largest}"));
    words.into_iter().map(|word| word.parse().map_err(|_| refusal(word))).collect()
}

fn parse_twist(text: &str) -> std::result::Result<Twist, String> {
    let text: String = text.split_whitespace().collect();
    let root = |word: &str| {
        parse_root(word).ok_or_else(|| format!(
            "`{}` is no root of unity of order up to {MAX_PHASE_ORDER}; write 1, -1, i, E(12)^5, or 5/12 for that part of a turn",
            printable(word)
        ))
    };
    let roots =
        text.trim_matches(['[', ']']).split(',').map(root).collect::<std::result::Result<Vec<_>, _>>()?;
    let order = Root::common_order(&roots).map_err(|error| error.to_string())?;
    Ok(Twist { order, exponents: roots.iter().map(|root| root.exponent(order)).collect() })
}

fn parse_root(word: &str) -> Option<Root> {
    if let Some((numerator, denominator)) = word.split_once('/') {
        return Root::new(numerator.parse().ok()?, denominator.parse().ok()?);
    }
    let (sign, word) = match word.strip_prefix('-') {
        Some(word) => (Root::MINUS_ONE, word),
        None => (Root::ONE, word.strip_prefix('+').unwrap_or(word)),
    };
    let (base, exponent) = word.split_once('^').unwrap_or((word, "1"));
    let order = match base {
        "1" => 1,
        "i" | "I" => 4,
        _ => base.strip_prefix("E(")?.strip_suffix(')')?.parse().ok()?,
    };
    Root::new(exponent.trim_matches(['(', ')']).parse().ok()?, order)?.times(sign)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_twist_is_roots_or_fractions_of_a_turn() {
        for text in ["E(12)^5,-1,1,-i", "5/12, 1/2, 0/1, -1/4", "[-E(12)^-1, E(2), +1, E(4)^(3)]"] {
            assert_eq!(parse_twist(text), Ok(Twist { order: 12, exponents: vec![5, 6, 0, 9] }), "{text}");
        }
        for text in ["", "2", "0", "0.5", "1/0", "E(0)", "E(65536)", "E(65521),E(3)", "1,,1"] {
            assert!(parse_twist(text).is_err(), "{text}");
        }
    }
}
