//! The flags that choose a derived action. They count points from 1.

use clap::builder::RangedU64ValueParser;
use irrproj_support::text::printable;

use crate::action::{Action, Domain};
use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::input::{Input, Reading};
use crate::limits::MAX_OBJECT_SIZE;
use crate::matrix::Matrices;
use crate::options::Options;

fn object_size() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=MAX_OBJECT_SIZE as u64)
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
}

/// At most one is given.
#[derive(clap::Args)]
#[group(multiple = false)]
struct ObjectFlags {
    /// Act on the subsets of K points
    #[arg(long, value_name = "K", value_parser = object_size())]
    subsets: Option<usize>,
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
        if self.complement { action.with_complement() } else { Ok(action) }
    }

    /// What follows the input's order in the summary.
    pub(super) fn order_remark(&self) -> &'static str {
        if self.complement || !self.letters.is_empty() { ", without the added generators" } else { "" }
    }

    fn parse_letters(&self, text: &str) -> Result<Generators> {
        let refusal = |cause| Error::Input { file: format!("--letters {}", printable(text)), cause };
        let count = self.objects.words.ok_or_else(|| refusal("it needs --words".into()))?;
        let reading = Reading { base: Some(0), degree: Some(count as u32), ..Reading::default() };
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
