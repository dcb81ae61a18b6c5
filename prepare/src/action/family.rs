//! Actions on all objects of a kind. An object's number is computed, so no object is stored.

use std::sync::Arc;

use irrproj_support::gather::in_chunks;
use irrproj_support::{Progress, Stage};

use super::{Action, Object};
use crate::error::{Error, Result};
use crate::generators::{Generators, require_room};
use crate::limits::{MAX_DEGREE, MAX_OBJECT_SIZE, past_degree_limit};
use crate::memory::{Array, Workspace};
use crate::phases::{Phases, lcm};

/// Objects with the numbers 0, 1, ….
pub(super) trait Family: Send + Sync + 'static {
    fn count(&self) -> usize;

    /// What a number stands for.
    fn object_of(&self, number: usize) -> Object;

    /// The permutation of the numbers that comes from one of the points.
    fn induce(&self, permutation: &[u32]) -> impl Filler;

    /// The phase of each object, as the product of those of its points. All are exponents below `order`.
    fn multiply(&self, phases: &[u32], order: u32) -> impl Filler;
}

/// Subsets that can also stand for the wedge products of their points, in ascending order.
pub(super) trait Alternating: Family {
    /// For each subset, 1 if sorting the images of its points is an odd permutation, and otherwise 0.
    fn parities(&self, permutation: &[u32]) -> impl Filler;
}

/// Given a number, fills a slice with the images of it and of the following ones.
pub(super) trait Filler: Fn(usize, &mut [u32]) + Sync {}

impl<F: Fn(usize, &mut [u32]) + Sync> Filler for F {}

/// The one object that has no points, such as the empty set.
pub(super) struct Empty(pub(super) Object);

impl Family for Empty {
    fn count(&self) -> usize {
        1
    }

    fn object_of(&self, _: usize) -> Object {
        self.0.clone()
    }

    fn induce(&self, _: &[u32]) -> impl Filler {
        |_: usize, images: &mut [u32]| images.fill(0)
    }

    fn multiply(&self, _: &[u32], _: u32) -> impl Filler {
        |_: usize, phases: &mut [u32]| phases.fill(0)
    }
}

/// Lists of a fixed size, numbered in lexicographic order.
pub(super) trait Lists: Send + Sync + 'static {
    fn total(&self) -> usize;

    fn object(&self, number: usize) -> Vec<u32>;

    /// Steps from object `number` to the next, which exists.
    fn advance(&self, object: &mut Vec<u32>, number: usize) {
        *object = self.object(number + 1);
    }

    /// The number of the image of `object`. `spare` has the object's size.
    fn image(&self, object: &[u32], permutation: &[u32], spare: &mut [u32]) -> usize;

    /// The points of an object, each as often as it is a factor.
    fn factors(&self, object: &[u32]) -> impl Iterator<Item = u32> {
        object.iter().copied()
    }

    /// What the list stands for.
    fn meaning(&self, object: Vec<u32>) -> Object;
}

impl<L: Lists> Family for L {
    fn count(&self) -> usize {
        self.total()
    }

    fn object_of(&self, number: usize) -> Object {
        self.meaning(self.object(number))
    }

    fn induce(&self, permutation: &[u32]) -> impl Filler {
        for_each_list(self, |object, spare| self.image(object, permutation, spare) as u32)
    }

    fn multiply(&self, phases: &[u32], order: u32) -> impl Filler {
        for_each_list(self, move |object, _| {
            self.factors(object).map(|point| phases[point as usize]).sum::<u32>() % order
        })
    }
}

/// Fills in `value(object, spare)` for each object, where `spare` has the object's size.
fn for_each_list(lists: &impl Lists, value: impl Fn(&[u32], &mut [u32]) -> u32 + Sync) -> impl Filler {
    move |start: usize, values: &mut [u32]| {
        let mut object = lists.object(start);
        let mut spare = object.clone();
        for (number, slot) in (start..).zip(values) {
            *slot = value(&object, &mut spare);
            if number + 1 < lists.total() {
                lists.advance(&mut object, number);
            }
        }
    }
}

/// The action on the objects as commuting products of their points.
pub(super) fn act(generators: &Generators, family: impl Family, description: String) -> Result<Action> {
    let Some(Phases { order, exponents }) = &generators.phases else {
        return permute(generators, family, None, description);
    };
    let phases =
        tabulate_phases(generators, family.count(), *order, |g| family.multiply(&exponents[g], *order))?;
    permute(generators, family, phases, description)
}

/// The action on the subsets as wedge products of their points.
pub(super) fn act_on_wedges(
    generators: &Generators,
    family: impl Alternating,
    description: String,
) -> Result<Action> {
    let given_order = generators.phase_order();
    let given_phases = generators.phases();
    let order = lcm(given_order, 2) as u32;
    let phases = tabulate_phases(generators, family.count(), order, |generator| {
        let parities = family.parities(&generators.permutations[generator]);
        let products = given_phases.as_ref().map(|phases| family.multiply(phases[generator], given_order));
        move |start: usize, phases: &mut [u32]| {
            parities(start, phases);
            let Some(products) = &products else { return };
            let mut factors = vec![0; phases.len()];
            products(start, &mut factors);
            for (phase, factor) in phases.iter_mut().zip(factors) {
                *phase = (*phase * (order / 2) + factor * (order / given_order)) % order;
            }
        }
    })?;
    permute(generators, family, phases, description)
}

/// The phases of `count` objects under each generator, from the filler for its number.
fn tabulate_phases<F: Filler>(
    generators: &Generators,
    count: usize,
    order: u32,
    filler: impl Fn(usize) -> F,
) -> Result<Option<Phases>> {
    let numbers = 0..generators.permutations.len();
    require_room(&generators.workspace, count, 2 * numbers.len())?;
    Phases::normalised(order, tabulate(numbers.map(filler), count, &generators.workspace)?)
}

fn permute(
    generators: &Generators,
    family: impl Family,
    phases: Option<Phases>,
    description: String,
) -> Result<Action> {
    let workspace = &generators.workspace;
    let count = family.count();
    require_room(workspace, count, generators.permutations.len())?;
    let fillers = generators.permutations.iter().map(|permutation| family.induce(permutation));
    let permutations = tabulate(fillers, count, workspace)?.into_iter().map(Arc::new).collect();
    let generators = Generators { permutations, phases, workspace: workspace.clone() };
    Ok(Action::of(generators, Some(description), move |point| family.object_of(point)))
}

/// The arrays of `count` numbers that `fillers` give, each filled on all threads.
pub(super) fn tabulate(
    fillers: impl ExactSizeIterator<Item = impl Filler>,
    count: usize,
    workspace: &Workspace,
) -> Result<Vec<Array<u32>>> {
    let progress = Progress::start(&workspace.monitor, Stage::DerivedAction, count * fillers.len())?;
    let mut arrays = Vec::new();
    for fill in fillers {
        let mut images = workspace.array(count)?;
        in_chunks(&mut images, |start, chunk| {
            if !workspace.monitor.is_cancelled() {
                fill(start, chunk);
                progress.record(chunk.len());
            }
        });
        progress.check()?;
        arrays.push(workspace.shelve(images)?);
    }
    Ok(arrays)
}

pub(super) fn require_size(k: usize) -> Result<()> {
    if k > MAX_OBJECT_SIZE {
        return Err(Error::Usage(format!("the size or degree {k} is outside 0..{MAX_OBJECT_SIZE}")));
    }
    Ok(())
}

fn require_points(n: usize, k: usize) -> Result<()> {
    require_size(k)?;
    if k > n { Err(Error::Usage(format!("cannot choose {k} different points among {n}"))) } else { Ok(()) }
}

fn move_points(points: &[u32], permutation: &[u32], moved: &mut [u32]) {
    moved.iter_mut().zip(points).for_each(|(image, &point)| *image = permutation[point as usize]);
}

/// Ascending lists of k > 0 points below n.
pub(super) struct Subsets {
    n: usize,
    /// `later[i][a − i]` is C(n − 1 − a, k − i): how many subsets with the same first i points have a
    /// larger point than a in place i.
    later: Vec<Vec<u32>>,
    count: usize,
}

impl Subsets {
    pub(super) fn new(n: usize, k: usize) -> Result<Self> {
        require_points(n, k)?;
        let count = binomial(n, k).ok_or_else(past_degree_limit)?;
        // The last row counts single points, and each earlier one holds the sums of the tails of the next.
        let mut later: Vec<Vec<u32>> = vec![(0..=(n - k) as u32).rev().collect()];
        while later.len() < k {
            let mut row = later[0].clone();
            for j in (0..n - k).rev() {
                row[j] += row[j + 1];
            }
            later.insert(0, row);
        }
        Ok(Self { n, later, count })
    }

    fn number(&self, subset: impl Iterator<Item = u32>) -> usize {
        let mut later = 0;
        for (i, (row, point)) in self.later.iter().zip(subset).enumerate() {
            later += row[point as usize - i] as usize;
        }
        self.count - 1 - later
    }
}

/// `None` past the limit on the degree.
fn binomial(n: usize, k: usize) -> Option<usize> {
    let mut count = 1;
    for i in 0..k.min(n - k) {
        count = count * (n - i) / (i + 1);
        if count > MAX_DEGREE {
            return None;
        }
    }
    Some(count)
}

impl Lists for Subsets {
    fn total(&self) -> usize {
        self.count
    }

    fn object(&self, number: usize) -> Vec<u32> {
        let mut after = (self.count - 1 - number) as u32;
        let choose = |(i, row): (usize, &Vec<u32>)| {
            let offset = row.partition_point(|&later| later > after);
            after -= row[offset];
            (i + offset) as u32
        };
        self.later.iter().enumerate().map(choose).collect()
    }

    fn advance(&self, subset: &mut Vec<u32>, _: usize) {
        let slack = self.n - subset.len();
        let place =
            (0..subset.len()).rfind(|&i| (subset[i] as usize) < slack + i).expect("a later subset exists");
        let next = subset[place] + 1;
        subset[place..].iter_mut().zip(next..).for_each(|(point, value)| *point = value);
    }

    fn image(&self, subset: &[u32], permutation: &[u32], spare: &mut [u32]) -> usize {
        move_points(subset, permutation, spare);
        spare.sort_unstable();
        self.number(spare.iter().copied())
    }

    fn meaning(&self, subset: Vec<u32>) -> Object {
        Object::Set(subset)
    }
}

impl Alternating for Subsets {
    fn parities(&self, permutation: &[u32]) -> impl Filler {
        for_each_list(self, |subset, places| {
            places.iter_mut().zip(0..).for_each(|(slot, place)| *slot = place);
            places.sort_unstable_by_key(|&place| permutation[subset[place as usize] as usize]);
            // Each exchange brings one place home.
            let mut exchanges = 0;
            for home in 0..places.len() {
                while places[home] as usize != home {
                    places.swap(home, places[home] as usize);
                    exchanges += 1;
                }
            }
            exchanges % 2
        })
    }
}

/// Lists of k different points below n.
pub(super) struct Tuples {
    n: usize,
    k: usize,
    count: usize,
}

impl Tuples {
    pub(super) fn new(n: usize, k: usize) -> Result<Self> {
        require_points(n, k)?;
        let mut count = 1;
        for unused in n - k + 1..=n {
            count *= unused;
            if count > MAX_DEGREE {
                return Err(past_degree_limit());
            }
        }
        Ok(Self { n, k, count })
    }
}

/// Digit i of a tuple's number says which of the n − i unused points comes next.
impl Lists for Tuples {
    fn total(&self) -> usize {
        self.count
    }

    fn object(&self, mut number: usize) -> Vec<u32> {
        let mut tuple = vec![0; self.k];
        for i in (0..self.k).rev() {
            let point = (number % (self.n - i)) as u32;
            number /= self.n - i;
            tuple[i] = point;
            // The later points were counted without this one.
            for later in &mut tuple[i + 1..] {
                *later += u32::from(*later >= point);
            }
        }
        tuple
    }

    fn image(&self, tuple: &[u32], permutation: &[u32], spare: &mut [u32]) -> usize {
        move_points(tuple, permutation, spare);
        let digit =
            |i: usize| spare[i] as usize - spare[..i].iter().filter(|&&earlier| earlier < spare[i]).count();
        (0..self.k).fold(0, |number, i| number * (self.n - i) + digit(i))
    }

    fn meaning(&self, tuple: Vec<u32>) -> Object {
        Object::Tuple(tuple)
    }
}

/// Monomials as ascending lists of variables; adding i to the i-th makes a subset.
pub(super) struct Monomials {
    subsets: Subsets,
    /// 1 if variable 0 is the constant that pads lower degrees, which then come first; otherwise 0.
    constants: u32,
}

impl Monomials {
    pub(super) fn of_degree(variables: usize, degree: usize) -> Result<Self> {
        require_size(degree)?;
        Ok(Self { subsets: Subsets::new(variables + degree - 1, degree)?, constants: 0 })
    }

    pub(super) fn up_to(variables: usize, degree: usize) -> Result<Self> {
        Ok(Self { constants: 1, ..Self::of_degree(variables + 1, degree)? })
    }

    fn variable(&self, place: u32, entry: u32) -> Option<u32> {
        (entry - place).checked_sub(self.constants)
    }
}

impl Lists for Monomials {
    fn total(&self) -> usize {
        self.subsets.count
    }

    fn object(&self, number: usize) -> Vec<u32> {
        self.subsets.object(number)
    }

    fn advance(&self, monomial: &mut Vec<u32>, number: usize) {
        self.subsets.advance(monomial, number);
    }

    fn image(&self, monomial: &[u32], permutation: &[u32], spare: &mut [u32]) -> usize {
        for ((place, &entry), image) in (0..).zip(monomial).zip(spare.iter_mut()) {
            *image = self
                .variable(place, entry)
                .map_or(0, |variable| permutation[variable as usize] + self.constants);
        }
        spare.sort_unstable();
        self.subsets.number((0..).zip(spare.iter()).map(|(place, variable)| place + variable))
    }

    fn factors(&self, monomial: &[u32]) -> impl Iterator<Item = u32> {
        (0..).zip(monomial).filter_map(|(place, &entry)| self.variable(place, entry))
    }

    fn meaning(&self, monomial: Vec<u32>) -> Object {
        Object::Monomial(self.factors(&monomial).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_numbering(family: impl Lists, count: usize) {
        assert_eq!(family.count(), count);
        let identity: Vec<u32> = (0..10).collect();
        let objects: Vec<Vec<u32>> = (0..count).map(|number| family.object(number)).collect();
        assert!(objects.is_sorted_by(|a, b| a < b));
        for (number, object) in objects.iter().enumerate() {
            assert_eq!(family.image(object, &identity, &mut object.clone()), number);
            if let Some(next) = objects.get(number + 1) {
                let mut advanced = object.clone();
                family.advance(&mut advanced, number);
                assert_eq!(&advanced, next);
            }
        }
    }

    #[test]
    fn numbers_are_lexicographic_ranks() {
        for (n, k, count) in [(1, 1, 1), (5, 1, 5), (7, 3, 35), (6, 5, 6), (6, 6, 1)] {
            check_numbering(Subsets::new(n, k).unwrap(), count);
        }
        check_numbering(Tuples::new(5, 3).unwrap(), 60);
        check_numbering(Tuples::new(4, 4).unwrap(), 24);
        check_numbering(Monomials::of_degree(3, 4).unwrap(), 15);
        check_numbering(Monomials::up_to(8, 2).unwrap(), 45);
    }
}
