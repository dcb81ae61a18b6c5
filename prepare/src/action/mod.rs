//! Derived actions: from a small action that the user holds to the large one that they want.
//!
//! The objects are numbered in an order of their own, so the numbering does not depend on the generators.

mod family;
mod lists;
mod masks;
mod object;
mod orbit;
mod orbit_size;
mod vectors;
mod words;

use std::io::{self, Write};
use std::sync::Arc;

use family::{Empty, Filler, Monomials, Subsets, Tuples};
use lists::Listing;
use masks::Masks;
pub use object::Object;
use vectors::Kind;
use words::Words;

use crate::error::{Error, Result};
use crate::generators::{Generators, require_room};
use crate::matrix::Matrices;
use crate::options::Options;

/// What a permutation group is to act on. Points count from 0, and sizes and degrees are in 0..=1000.
///
/// With phases, a set, a tuple or a monomial takes the product of the phases of its points. So tuples span a
/// submodule of a tensor power, and sets and monomials one of a symmetric power.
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
    /// The subsets of any size. The number of a subset is the sum of 2^i over its points i.
    AllSubsets,
    /// The words over so many letters, 2 or more, with one position for each point. With q letters, the number
    /// of a word is the sum of q^i times the letter at point i. A permutation takes that letter to the image of i.
    Words(usize),
    /// The ordered tuples of so many points, which may repeat.
    TuplesWithRepeats(usize),
    /// The exterior power of this degree. Its points are numbered as the subsets are, and each stands for the
    /// wedge product of its points in ascending order.
    Wedge(usize),
}

impl Domain {
    /// The only object, and its description, if objects have no points.
    fn empty_object(&self) -> Option<(Object, &'static str)> {
        let set = (Object::Set(Vec::new()), "the empty set");
        let tuple = (Object::Tuple(Vec::new()), "the empty tuple");
        Some(match self {
            Self::Subsets(0) => set,
            Self::OrbitOfSet(points) if points.is_empty() => set,
            Self::Tuples(0) | Self::TuplesWithRepeats(0) => tuple,
            Self::OrbitOfTuple(points) if points.is_empty() => tuple,
            Self::Monomials(0) | Self::MonomialsUpTo(0) => (Object::Monomial(Vec::new()), "the monomial 1"),
            Self::Wedge(0) => (Object::Wedge(Vec::new()), "the exterior power of degree 0"),
            _ => return None,
        })
    }
}

/// Permutations of objects, which are numbered from 0: in lexicographic order, unless their [`Domain`] says otherwise.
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
    /// What else may act on the objects.
    extension: Extension,
}

#[derive(Clone, Copy)]
enum Extension {
    None,
    Complement,
    Letters(Words),
}

impl Action {
    /// The action of a permutation group on `domain`.
    pub fn new(generators: &Generators, domain: &Domain, options: &Options) -> Result<Self> {
        let generators = generators.under(options);
        if let Some((object, description)) = domain.empty_object() {
            return family::act(&generators, Empty(object), description.into());
        }
        let n = generators.degree();
        match domain {
            Domain::Points => Ok(Self::of(generators, None, |point| Object::Point(point as u32))),
            &Domain::Subsets(k) => Self::on_subsets(&generators, k),
            Domain::AllSubsets => {
                let action = family::act(&generators, Words::subsets(n)?, "all subsets".into())?;
                Ok(Self { extension: Extension::Complement, ..action })
            }
            &Domain::Wedge(k) => Self::on_wedges(&generators, k),
            Domain::Words(_) if generators.phases.is_some() => Err(Error::Usage(
                "words have no action with phases: a point is then a position, and its phase says nothing of the letters there".into(),
            )),
            &Domain::Words(q) => {
                let words = Words::over(q, n)?;
                let action = family::act(&generators, words, format!("the words over {q} letters"))?;
                Ok(Self { extension: Extension::Letters(words), ..action })
            }
            &Domain::TuplesWithRepeats(k) => {
                family::act(&generators, Words::tuples(n, k)?, format!("the {k}-tuples with repeats"))
            }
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

    fn of(
        generators: Generators,
        description: Option<String>,
        object_of: impl Fn(usize) -> Object + Send + Sync + 'static,
    ) -> Self {
        Self { generators, description, object_of: Box::new(object_of), extension: Extension::None }
    }

    fn on_subsets(generators: &Generators, k: usize) -> Result<Self> {
        let n = generators.degree();
        let description = format!("the {k}-subsets");
        let subsets = Subsets::new(n, k)?;
        let action = if n <= Masks::MAX_POINTS {
            family::act(generators, Masks::new(subsets, n, k), description)?
        } else {
            family::act(generators, subsets, description)?
        };
        Ok(Self { extension: if n == 2 * k { Extension::Complement } else { Extension::None }, ..action })
    }

    fn on_wedges(generators: &Generators, k: usize) -> Result<Self> {
        let n = generators.degree();
        let description = format!("the exterior power of degree {k}");
        let subsets = Subsets::new(n, k)?;
        let action = if n <= Masks::MAX_POINTS {
            family::act_on_wedges(generators, Masks::new(subsets, n, k), description)?
        } else {
            family::act_on_wedges(generators, subsets, description)?
        };
        let wedge = move |point: usize| match (action.object_of)(point) {
            Object::Set(points) => Object::Wedge(points),
            other => other,
        };
        Ok(Self::of(action.generators, action.description, wedge))
    }

    /// Multiplies each generator, the added ones too, by a root of unity, as [`Generators::twisted`] does.
    pub fn twisted(self, order: u32, exponents: &[u32]) -> Result<Self> {
        let description = format!("{}, twisted", self.description().unwrap_or("the given points"));
        let generators = self.generators.twisted(order, exponents)?;
        Ok(Self { generators, description: Some(description), ..self })
    }

    /// Adds a generator that takes each subset to its complement, as the spin flip does. Fails unless the
    /// objects are all subsets, or the subsets of half of the points.
    pub fn with_complement(self) -> Result<Self> {
        let Extension::Complement = self.extension else {
            return Err(Error::Usage(
                "complements need all subsets, or the subsets of half of the points".into(),
            ));
        };
        // In both numberings, taking complements reverses the order.
        let last = self.generators.degree() - 1;
        let reverse = move |start: usize, images: &mut [u32]| {
            (start..).zip(images).for_each(|(number, image)| *image = (last - number) as u32);
        };
        self.extend([reverse].into_iter(), "taking complements")
    }

    /// Adds a generator for each of the permutations `letters`, which changes the letters in all positions.
    /// Fails unless the objects are words over that many letters.
    ///
    /// ```
    /// use irrproj_prepare::{Action, Domain, Generators, Options};
    ///
    /// // Four spins 1 on a ring, and the flip that exchanges up and down.
    /// let (ring, flip) = (Generators::parse(b"(1,2,3,4)")?, Generators::parse(b"[2, 1, 0]")?);
    /// let states = Action::new(&ring, &Domain::Words(3), &Options::default())?.with_letters(&flip)?;
    /// let word = |point: u32| states.object(point).unwrap().to_string();
    /// let images = states.generators().images();
    /// assert_eq!([5, images[0][5], images[1][5]].map(word), ["2100", "0210", "0122"]);
    /// # Ok::<(), irrproj_prepare::Error>(())
    /// ```
    pub fn with_letters(self, letters: &Generators) -> Result<Self> {
        match self.extension {
            _ if letters.phases.is_some() => {
                Err(Error::Usage("a permutation of the letters cannot have phases".into()))
            }
            Extension::Letters(words) if words.letters() == letters.degree() => {
                let fillers = letters.permutations.iter().map(|permutation| words.rename(permutation));
                self.extend(fillers, "permuting the letters")
            }
            _ => Err(Error::Usage(format!("the objects are no words over {} letters", letters.degree()))),
        }
    }

    fn extend(mut self, fillers: impl ExactSizeIterator<Item = impl Filler>, how: &str) -> Result<Self> {
        if self.generators.phases.is_some() {
            return Err(Error::Usage(format!(
                "a group with phases is not extended by {how}, since that need not commute with it"
            )));
        }
        let count = self.generators.degree();
        let Generators { permutations, workspace, .. } = &mut self.generators;
        require_room(workspace, count, fillers.len())?;
        permutations.extend(family::tabulate(fillers, count, workspace)?.into_iter().map(Arc::new));
        if let Some(description) = self.description.as_mut().filter(|text| !text.ends_with(how)) {
            *description += &format!(", with the group extended by {how}");
        }
        Ok(self)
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

    /// The permutation of the objects by each of the given generators, in their order, and then by the added ones.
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
