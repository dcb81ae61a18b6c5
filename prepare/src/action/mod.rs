//! Derived actions: from a small action that the user holds to the large one that they want.
//!
//! The objects are always numbered in lexicographic order, so the numbering depends on the group alone.

mod family;
mod lists;
mod object;
mod orbit;
mod vectors;

use std::io::{self, Write};

use family::{Monomials, Subsets, Tuples};
use lists::Listing;
pub use object::Object;
use vectors::Kind;

use crate::error::Result;
use crate::generators::Generators;
use crate::matrix::Matrices;
use crate::options::Options;

/// What a permutation group is to act on. Points count from 0, and sizes and degrees are in 1..=1000.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Its own points.
    #[default]
    Points,
    /// The subsets of so many points.
    Subsets(usize),
    /// The ordered tuples of so many different points.
    Tuples(usize),
    /// The monomials of this degree, with one variable for each point.
    Monomials(usize),
    /// The monomials of degree 0 up to this one.
    MonomialsUpTo(usize),
    /// Its own elements, by multiplication on the right. Their number is the rank, so
    /// [`Options::max_rank`] bounds it.
    Elements,
    /// The orbit of a point.
    OrbitOfPoint(u32),
    /// The orbit of a set, whose points may come in any order.
    OrbitOfSet(Vec<u32>),
    /// The orbit of a tuple, in which points may repeat.
    OrbitOfTuple(Vec<u32>),
}

/// Permutations of objects, which are numbered from 0 in lexicographic order.
///
/// ```
/// use irrproj_prepare::{Action, Domain, Generators, Object, Options, prepare};
///
/// let options = Options::default();
/// let s5 = Generators::parse(b"(1,2), (1,2,3,4,5)")?;
/// let petersen = Action::new(&s5, &Domain::Subsets(2), &options)?;
/// assert_eq!(petersen.object(4), Some(Object::Set(vec![1, 2])));
/// assert_eq!(prepare("Petersen", petersen.generators(), &options)?.artifact().rank(), 3);
/// # Ok::<(), irrproj_prepare::Error>(())
/// ```
pub struct Action {
    generators: Generators,
    description: Option<String>,
    object_of: Box<dyn Fn(usize) -> Object + Send + Sync>,
}

impl Action {
    /// The action of a permutation group on `domain`.
    pub fn new(generators: &Generators, domain: &Domain, options: &Options) -> Result<Self> {
        let generators = generators.under(options);
        let n = generators.degree();
        match domain {
            Domain::Points => {
                let object_of = Box::new(|point| Object::Point(point as u32));
                Ok(Self { generators, description: None, object_of })
            }
            &Domain::Subsets(k) => family::act(&generators, Subsets::new(n, k)?, format!("the {k}-subsets")),
            &Domain::Tuples(k) => {
                family::act(&generators, Tuples::new(n, k)?, format!("the ordered {k}-tuples"))
            }
            &Domain::Monomials(d) => {
                family::act(&generators, Monomials::of_degree(n, d)?, format!("the monomials of degree {d}"))
            }
            &Domain::MonomialsUpTo(d) => {
                family::act(&generators, Monomials::up_to(n, d)?, format!("the monomials up to degree {d}"))
            }
            Domain::Elements => lists::act_on_elements(&generators, options.rank_limit()),
            &Domain::OrbitOfPoint(point) => lists::act_on_orbit(&generators, &[point], Listing::Point),
            Domain::OrbitOfSet(set) => lists::act_on_orbit(&generators, set, Listing::Set),
            Domain::OrbitOfTuple(tuple) => lists::act_on_orbit(&generators, tuple, Listing::Tuple),
        }
    }

    /// The action of matrices on the orbit of a row vector.
    ///
    /// ```
    /// use irrproj_prepare::{Action, Matrices, Options};
    ///
    /// let sl_2_3 = Matrices::new(3, &[vec![vec![1, 1], vec![0, 1]], vec![vec![1, 0], vec![1, 1]]])?;
    /// let vectors = Action::on_vectors(&sl_2_3, &[1, 0], &Options::default())?;
    /// assert_eq!(vectors.generators().degree(), 8);
    /// let lines = Action::on_lines(&sl_2_3, &[2, 0], &Options::default())?;
    /// let names: Vec<String> = lines.objects().map(|line| line.to_string()).collect();
    /// assert_eq!(names, ["01", "10", "11", "12"]);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn on_vectors(matrices: &Matrices, start: &[u32], options: &Options) -> Result<Self> {
        vectors::act(matrices, start, Kind::Vector, &options.workspace())
    }

    /// The action of matrices on the orbit of the line through a row vector.
    pub fn on_lines(matrices: &Matrices, start: &[u32], options: &Options) -> Result<Self> {
        vectors::act(matrices, start, Kind::Line, &options.workspace())
    }

    /// The permutation of the objects by each of the given generators, in their order.
    pub fn generators(&self) -> &Generators {
        &self.generators
    }

    /// The objects in words, such as "the 3-subsets". `None` for [`Domain::Points`].
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// What a point stands for. `None` if there is no such point.
    pub fn object(&self, point: u32) -> Option<Object> {
        let point = point as usize;
        (point < self.generators.degree()).then(|| (self.object_of)(point))
    }

    /// What the points 0, 1, … stand for.
    pub fn objects(&self) -> impl ExactSizeIterator<Item = Object> {
        (0..self.generators.degree()).map(&self.object_of)
    }

    /// Writes the objects, one to a line.
    pub fn write_points(&self, output: &mut dyn Write) -> io::Result<()> {
        self.objects().try_for_each(|object| writeln!(output, "{object}"))
    }
}
