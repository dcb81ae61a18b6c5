//! Derived actions: from a small action that the user holds to the large one that they want.
//!
//! The objects are always numbered in lexicographic order, so the numbering depends on the group alone.

mod family;
mod orbit;
mod vectors;

use std::io::{self, Write};

use family::{Monomials, Subsets, Tuples};

use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::input::Input;
use crate::limits::{MAX_DEGREE, MAX_OBJECT_SIZE, rank_refusal};
use crate::memory::Workspace;

fn object_size() -> clap::builder::RangedU64ValueParser<usize> {
    clap::builder::RangedU64ValueParser::new().range(1..=MAX_OBJECT_SIZE as u64)
}

/// Which action to take. At most one is given.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Derived actions")]
#[group(multiple = false)]
pub(crate) struct Choice {
    /// Act on the subsets of K points
    #[arg(long, value_name = "K", value_parser = object_size())]
    subsets: Option<usize>,
    /// Act on the ordered tuples of K different points
    #[arg(long, value_name = "K", value_parser = object_size())]
    tuples: Option<usize>,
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

/// Writes the object that a point stands for.
pub(crate) type Namer = Box<dyn Fn(usize, &mut dyn Write) -> io::Result<()>>;

pub(crate) struct Action {
    pub(crate) generators: Generators,
    /// Such as "the 3-subsets"; `None` for the action as it was read.
    pub(crate) objects: Option<String>,
    pub(crate) namer: Namer,
}

impl Action {
    /// One line for each point.
    pub(crate) fn write_points(&self, output: &mut dyn Write) -> io::Result<()> {
        (0..self.generators.degree()).try_for_each(|point| {
            (self.namer)(point, output)?;
            writeln!(output)
        })
    }
}

impl Choice {
    pub(crate) fn derive(&self, input: Input, max_rank: usize, workspace: &Workspace) -> Result<Action> {
        let Some(vector) = self.orbit_of_vector.as_ref().or(self.orbit_of_line.as_ref()) else {
            return self.derive_from_permutations(input.into_permutations()?, max_rank);
        };
        vectors::act(&input.into_matrices()?, vector, self.orbit_of_line.is_some(), workspace)
    }

    fn derive_from_permutations(&self, generators: Generators, max_rank: usize) -> Result<Action> {
        let n = generators.degree();
        if let Some(k) = self.subsets {
            family::act(&generators, Subsets::new(n, k)?, format!("the {k}-subsets"))
        } else if let Some(k) = self.tuples {
            family::act(&generators, Tuples::new(n, k)?, format!("the ordered {k}-tuples"))
        } else if let Some(d) = self.monomials {
            family::act(&generators, Monomials::new(n, d, false)?, format!("the monomials of degree {d}"))
        } else if let Some(d) = self.monomials_up_to {
            family::act(&generators, Monomials::new(n, d, true)?, format!("the monomials up to degree {d}"))
        } else if self.regular {
            // The rank of the regular action is the order of the group.
            let too_many =
                || rank_refusal(&format!("the order of the group, which is over {max_rank}"), max_rank);
            act_on_lists(&generators, (0..n as u32).collect(), Listing::Element, max_rank)?
                .ok_or_else(too_many)
        } else {
            let (points, listing) =
                match (&self.orbit_of_point, &self.orbit_of_set[..], &self.orbit_of_tuple[..]) {
                    (Some(point), ..) => (std::slice::from_ref(point), Listing::Point),
                    (None, set @ [_, ..], _) => (set, Listing::Set),
                    (None, _, tuple @ [_, ..]) => (tuple, Listing::Tuple),
                    _ => {
                        let namer = Box::new(|point, output: &mut dyn Write| write!(output, "{}", point + 1));
                        return Ok(Action { generators, objects: None, namer });
                    }
                };
            act_on_lists(&generators, start_of_orbit(points, listing, n)?, listing, MAX_DEGREE)?
                .ok_or_else(past_degree_limit)
        }
    }
}

fn past_degree_limit() -> Error {
    Error::Limit(format!("the derived action has more points than the limit of {MAX_DEGREE}"))
}

/// What a list of points means.
#[derive(Clone, Copy, PartialEq)]
enum Listing {
    Point,
    Set,
    Tuple,
    /// The images of all points under a group element.
    Element,
}

impl Listing {
    fn write(self, points: &[u32], output: &mut dyn Write) -> io::Result<()> {
        let (open, close) = match self {
            Self::Point => ("", ""),
            Self::Set => ("{", "}"),
            Self::Tuple => ("(", ")"),
            Self::Element => ("[", "]"),
        };
        let numbers: Vec<String> = points.iter().map(|point| (point + 1).to_string()).collect();
        write!(output, "{open}{}{close}", numbers.join(","))
    }
}

fn start_of_orbit(points: &[u32], listing: Listing, degree: usize) -> Result<Vec<u32>> {
    if let Some(point) = points.iter().find(|&&point| !(1..=degree).contains(&(point as usize))) {
        return Err(Error::Usage(format!("the orbit's starting point {point} is outside 1..{degree}")));
    }
    let mut start: Vec<u32> = points.iter().map(|point| point - 1).collect();
    if listing == Listing::Set {
        start.sort_unstable();
        if let Some(pair) = start.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Usage(format!("--orbit-of-set names point {} twice", pair[0] + 1)));
        }
    }
    Ok(start)
}

/// `None` if the orbit has more than `limit` points.
fn act_on_lists(
    generators: &Generators,
    start: Vec<u32>,
    listing: Listing,
    limit: usize,
) -> Result<Option<Action>> {
    let images = generators.images();
    let apply = |generator: usize, list: &[u32], moved: &mut [u32]| {
        moved.iter_mut().zip(list).for_each(|(image, &point)| *image = images[generator][point as usize]);
        if listing == Listing::Set {
            moved.sort_unstable();
        }
    };
    let objects = match listing {
        Listing::Point => "the orbit of a point",
        Listing::Set => "the orbit of a set",
        Listing::Tuple => "the orbit of a tuple",
        Listing::Element => "the group's elements",
    };
    let Some(orbit) = orbit::Orbit::enumerate(start, images.len(), apply, limit, &generators.workspace)?
    else {
        return Ok(None);
    };
    orbit
        .into_action(objects, &generators.workspace, move |list, output| listing.write(list, output))
        .map(Some)
}
