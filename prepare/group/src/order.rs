//! The order of a permutation group, if a given effort finds it.
//!
//! Random elements build a stabiliser chain, whose size is a lower bound. The bound is the order if it is
//! that of the symmetric groups on the orbits, or if every Schreier generator sifts. So chance decides
//! only whether there is an answer.

use num_bigint::BigUint;

/// The chain looks complete once this many random elements in a row sift through it.
const QUIET_ELEMENTS: usize = 12;
/// The same, where a bound that is too low will be reported.
const QUIET_ELEMENTS_IN_DOUBT: usize = 60;
const MIN_POOL_SIZE: usize = 6;
const MIXING_ROUNDS: usize = 6;
/// A chain takes at least about this many products for each generator.
const LEAST_PRODUCTS: usize = 100;
/// A step in a search tree costs as much as moving this many points.
const TREE_STEP_COST: usize = 4;
const OUTSIDE: u32 = u32::MAX;

/// What a search has shown of an order.
#[derive(Clone, PartialEq, Debug)]
pub enum Order {
    /// It is proved.
    Exactly(BigUint),
    /// The order is at least this, and random elements show no more.
    Likely(BigUint),
    /// The effort ran out.
    Unknown,
}

/// `effort` counts the points that may be moved. The search works harder if it stays below `expected`.
pub fn find(generators: &[&[u32]], effort: usize, expected: Option<&BigUint>) -> Order {
    let degree = generators[0].len();
    if degree.saturating_mul(LEAST_PRODUCTS * generators.len()) > effort {
        return Order::Unknown;
    }
    Chain::new(degree, effort).complete(generators, expected).unwrap_or(Order::Unknown)
}

/// A lower bound on the number of images of some points, as a tuple. Unless the effort runs out, it is almost surely
/// that number.
pub fn least_images(generators: &[&[u32]], points: &[u32], effort: usize) -> BigUint {
    let degree = generators[0].len();
    let mut chain = Chain { most_levels: points.len(), ..Chain::new(degree, effort) };
    if degree.saturating_mul(LEAST_PRODUCTS * generators.len()) <= effort {
        chain.grow_along(generators, points);
    }
    chain.size()
}

/// The same for monomial matrices, which permute the multiples of the unit vectors by roots of unity faithfully.
pub fn find_with_phases(
    generators: &[&[u32]],
    phases: &[&[u32]],
    phase_order: u32,
    effort: usize,
    expected: Option<&BigUint>,
) -> Order {
    let degree = generators[0].len().saturating_mul(phase_order as usize);
    if degree >= OUTSIDE as usize || degree.saturating_mul(LEAST_PRODUCTS * generators.len()) > effort {
        return Order::Unknown;
    }
    let multiples = |(&image, &phase): (&u32, &u32)| {
        (0..phase_order).map(move |power| image * phase_order + (power + phase) % phase_order)
    };
    let cover =
        |(images, phases): (&&[u32], &&[u32])| images.iter().zip(*phases).flat_map(multiples).collect();
    let covers: Vec<Vec<u32>> = generators.iter().zip(phases).map(cover).collect();
    find(&covers.iter().map(Vec::as_slice).collect::<Vec<_>>(), effort, expected)
}

/// Each method gives `None` when the effort has run out.
struct Chain {
    degree: usize,
    /// Each permutation at an even position, and its inverse after it.
    elements: Vec<Vec<u32>>,
    levels: Vec<Level>,
    /// What fixes the bases of so many levels is taken for the identity.
    most_levels: usize,
    effort: usize,
}

struct Level {
    base: u32,
    /// They fix the earlier bases. From level 1 on, they include those of all later levels.
    generators: Vec<usize>,
    /// Further elements of the level's group, which keep its tree shallow.
    shortcuts: Vec<usize>,
    orbit: Vec<u32>,
    /// For each point of the orbit but the base, the element that leads to it in the tree.
    edges: Vec<u32>,
    depth: usize,
}

impl Chain {
    fn new(degree: usize, effort: usize) -> Self {
        Self { degree, elements: Vec::new(), levels: Vec::new(), most_levels: usize::MAX, effort }
    }

    fn grow_along(&mut self, generators: &[&[u32]], bases: &[u32]) -> Option<()> {
        let mut stored =
            generators.iter().map(|images| self.store(images.to_vec())).collect::<Option<_>>()?;
        for (index, &base) in bases.iter().enumerate() {
            self.levels.push(Level::new(base, std::mem::take(&mut stored)));
            self.grow_tree(index)?;
        }
        let mut pool = Pool::new(generators, self)?;
        self.sift_random_elements(&mut pool, QUIET_ELEMENTS_IN_DOUBT, None)
    }

    fn complete(&mut self, generators: &[&[u32]], expected: Option<&BigUint>) -> Option<Order> {
        let Some(base) = generators.iter().find_map(|images| first_moved(images)) else {
            return Some(Order::Exactly(1_u32.into()));
        };
        let stored = generators.iter().map(|images| self.store(images.to_vec())).collect::<Option<_>>()?;
        self.levels.push(Level::new(base, stored));
        self.grow_tree(0)?;
        let ceiling = self.ceiling(generators)?;
        // Each Schreier generator costs at least a product, so a long orbit shows at once that they are too many.
        if expected.is_none()
            && self.cost_of_proof() > self.effort
            && self.degree.pow(2) * LEAST_PRODUCTS > self.effort
        {
            return None;
        }
        let mut pool = Pool::new(generators, self)?;
        loop {
            self.sift_random_elements(&mut pool, QUIET_ELEMENTS, ceiling.as_ref())?;
            if expected.is_some_and(|expected| self.size() < *expected) {
                self.sift_random_elements(&mut pool, QUIET_ELEMENTS_IN_DOUBT, ceiling.as_ref())?;
            }
            let size = self.size();
            if Some(&size) == ceiling.as_ref() {
                return Some(Order::Exactly(size));
            }
            let is_as_expected = expected == Some(&size);
            let allowance = if is_as_expected { self.effort / 100 } else { self.effort };
            if self.cost_of_proof() > allowance {
                return Some(Order::Likely(size));
            }
            match self.sift_schreier_generators() {
                Some(true) => return Some(Order::Exactly(size)),
                Some(false) => {}
                None => return Some(Order::Likely(size)),
            }
        }
    }

    fn spend(&mut self, points: usize) -> Option<()> {
        self.effort = self.effort.checked_sub(points)?;
        Some(())
    }

    fn size(&self) -> BigUint {
        self.levels.iter().map(|level| BigUint::from(level.orbit.len())).product()
    }

    /// The order of the symmetric groups on the orbits, halved if all generators are even. The inner
    /// `None` is for a degree at which no chain could reach it.
    fn ceiling(&mut self, generators: &[&[u32]]) -> Option<Option<BigUint>> {
        if self.degree.saturating_pow(3) > self.effort {
            return Some(None);
        }
        self.spend(2 * TREE_STEP_COST * self.degree * generators.len())?;
        let factorial = |size: usize| (1..=size).map(BigUint::from).product::<BigUint>();
        let product: BigUint = orbit_sizes(generators).into_iter().map(factorial).product();
        let is_even = |images: &&[u32]| (self.degree - orbit_sizes(&[images]).len()).is_multiple_of(2);
        Some(Some(if generators.iter().all(is_even) { product / 2_u32 } else { product }))
    }

    fn store(&mut self, images: Vec<u32>) -> Option<usize> {
        self.spend(2 * self.degree)?;
        let inverse = inverse(&images);
        self.elements.extend([images, inverse]);
        Some(self.elements.len() - 2)
    }

    /// Searches breadth first. A point that lies too deep gets a shortcut, and the search starts again.
    fn grow_tree(&mut self, index: usize) -> Option<()> {
        loop {
            let deep_point = self.levels[index].search(&self.elements, self.degree);
            let level = &self.levels[index];
            let steps = 2 * level.orbit.len() * (level.generators.len() + level.shortcuts.len());
            self.spend(self.degree + TREE_STEP_COST * steps)?;
            let Some(point) = deep_point else { return Some(()) };
            let shortcut = self.representative(index, point)?;
            let stored = self.store(shortcut)?;
            self.levels[index].shortcuts.push(stored);
        }
    }

    /// An element of the level's group that takes its base to `point`.
    fn representative(&mut self, index: usize, point: u32) -> Option<Vec<u32>> {
        let mut back: Vec<u32> = (0..self.degree as u32).collect();
        self.walk_to_base(index, point, &mut back)?;
        self.spend(2 * self.degree)?;
        Some(inverse(&back))
    }

    /// Multiplies `element` by the path from `point` to the level's base.
    fn walk_to_base(&mut self, index: usize, mut point: u32, element: &mut [u32]) -> Option<()> {
        while point != self.levels[index].base {
            self.spend(self.degree)?;
            let edge = self.levels[index].edges[point as usize] as usize;
            let step = &self.elements[position_of_inverse(edge)];
            multiply(element, step);
            point = step[point as usize];
        }
        Some(())
    }

    /// Whether the chain holds the element, which fixes the bases before level `first`. If not, it grows.
    fn sift(&mut self, mut element: Vec<u32>, first: usize) -> Option<bool> {
        let mut index = first;
        while let Some(level) = self.levels.get(index) {
            let image = element[level.base as usize];
            if level.edges[image as usize] == OUTSIDE {
                break;
            }
            self.walk_to_base(index, image, &mut element)?;
            index += 1;
        }
        self.spend(self.degree)?;
        let Some(moved) = first_moved(&element).filter(|_| index < self.most_levels) else {
            return Some(true);
        };
        if index == self.levels.len() {
            self.levels.push(Level::new(moved, Vec::new()));
        }
        let stored = self.store(element)?;
        // The orbits of the earlier levels seldom grow, so their trees are kept if they are closed.
        for earlier in 1..=index {
            self.levels[earlier].generators.push(stored);
            self.spend(self.levels[earlier].orbit.len())?;
            if !self.levels[earlier].is_closed_under(&self.elements[stored]) {
                self.grow_tree(earlier)?;
            }
        }
        Some(false)
    }

    fn sift_random_elements(
        &mut self,
        pool: &mut Pool,
        quiet: usize,
        ceiling: Option<&BigUint>,
    ) -> Option<()> {
        let mut sifted = 0;
        while sifted < quiet && ceiling.is_none_or(|ceiling| self.size() < *ceiling) {
            let element = pool.next(self)?;
            sifted = if self.sift(element, 0)? { sifted + 1 } else { 0 };
        }
        Some(())
    }

    /// An estimate, which only decides whether the proof is tried.
    fn cost_of_proof(&self) -> usize {
        let mut products_per_sift = 2;
        let mut products = 0_usize;
        for level in self.levels.iter().rev() {
            products_per_sift += level.depth.div_ceil(2);
            products =
                products.saturating_add(level.orbit.len() * level.generators.len() * products_per_sift);
        }
        products.saturating_mul(self.degree)
    }

    /// By Schreier's lemma, the chain is complete if they all sift. It stops at the first that does not.
    fn sift_schreier_generators(&mut self) -> Option<bool> {
        for index in (0..self.levels.len()).rev() {
            for point in self.levels[index].orbit.clone() {
                let representative = self.representative(index, point)?;
                for generator in self.levels[index].generators.clone() {
                    let mut element = representative.clone();
                    multiply(&mut element, &self.elements[generator]);
                    if !self.sift(element, index)? {
                        return Some(false);
                    }
                }
            }
        }
        Some(true)
    }
}

impl Level {
    fn new(base: u32, generators: Vec<usize>) -> Self {
        Self { base, generators, shortcuts: Vec::new(), orbit: Vec::new(), edges: Vec::new(), depth: 0 }
    }

    fn is_closed_under(&self, images: &[u32]) -> bool {
        !self.orbit.is_empty()
            && self.orbit.iter().all(|&point| self.edges[images[point as usize] as usize] != OUTSIDE)
    }

    /// Fills the tree. It stops at a point that lies much deeper than the points before it warrant.
    fn search(&mut self, elements: &[Vec<u32>], degree: usize) -> Option<u32> {
        self.orbit = vec![self.base];
        self.edges = vec![OUTSIDE; degree];
        self.depth = 0;
        self.edges[self.base as usize] = 0;
        let mut layer = 0..1;
        loop {
            for stored in
                self.generators.iter().chain(&self.shortcuts).flat_map(|&stored| [stored, stored + 1])
            {
                for position in layer.clone() {
                    let image = elements[stored][self.orbit[position] as usize];
                    if self.edges[image as usize] == OUTSIDE {
                        self.edges[image as usize] = stored as u32;
                        self.orbit.push(image);
                    }
                }
            }
            layer = layer.end..self.orbit.len();
            if layer.is_empty() {
                return None;
            }
            self.depth += 1;
            if self.depth > self.orbit.len().ilog2() as usize + 1 {
                return Some(self.orbit[layer.start]);
            }
        }
    }
}

/// Product replacement with an accumulator.
struct Pool {
    slots: Vec<Vec<u32>>,
    accumulator: Vec<u32>,
    random: fastrand::Rng,
}

impl Pool {
    fn new(generators: &[&[u32]], chain: &mut Chain) -> Option<Self> {
        let slots: Vec<Vec<u32>> = generators
            .iter()
            .cycle()
            .take(generators.len().max(MIN_POOL_SIZE))
            .map(|images| images.to_vec())
            .collect();
        let mut pool = Self { accumulator: slots[0].clone(), slots, random: fastrand::Rng::with_seed(1) };
        for _ in 0..MIXING_ROUNDS * pool.slots.len() {
            pool.next(chain)?;
        }
        Some(pool)
    }

    fn next(&mut self, chain: &mut Chain) -> Option<Vec<u32>> {
        chain.spend(3 * chain.degree)?;
        let count = self.slots.len();
        let slot = self.random.usize(..count);
        let [product, factor] =
            self.slots.get_disjoint_mut([slot, (slot + self.random.usize(1..count)) % count]).ok()?;
        multiply(product, factor);
        multiply(&mut self.accumulator, product);
        Some(self.accumulator.clone())
    }
}

fn position_of_inverse(position: usize) -> usize {
    position ^ 1
}

fn multiply(element: &mut [u32], factor: &[u32]) {
    element.iter_mut().for_each(|image| *image = factor[*image as usize]);
}

fn inverse(images: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; images.len()];
    (0..).zip(images).for_each(|(point, &image)| inverse[image as usize] = point);
    inverse
}

fn first_moved(images: &[u32]) -> Option<u32> {
    (0..).zip(images).find_map(|(point, &image)| (point != image).then_some(point))
}

fn orbit_sizes(generators: &[&[u32]]) -> Vec<usize> {
    let mut seen = vec![false; generators[0].len()];
    let mut sizes = Vec::new();
    for start in 0..seen.len() {
        let mut pending = vec![start];
        let mut size = 0;
        while let Some(point) = pending.pop() {
            if !std::mem::replace(&mut seen[point], true) {
                size += 1;
                pending.extend(generators.iter().map(|images| images[point] as usize));
            }
        }
        if size > 0 {
            sizes.push(size);
        }
    }
    sizes
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn order_of(generators: &[Vec<u32>], effort: usize) -> Order {
        find(&generators.iter().map(Vec::as_slice).collect::<Vec<_>>(), effort, None)
    }

    fn count_elements(generators: &[Vec<u32>]) -> usize {
        let mut seen = HashSet::new();
        let mut pending = generators.to_vec();
        while let Some(element) = pending.pop() {
            if seen.insert(element.clone()) {
                pending.extend(
                    generators.iter().map(|g| element.iter().map(|&x| g[x as usize]).collect::<Vec<u32>>()),
                );
            }
        }
        seen.len()
    }

    #[test]
    fn agrees_with_counting_the_elements_at_any_effort() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let degree = random.u32(1..=7);
            let mut generator = |_| {
                let mut images: Vec<u32> = (0..degree).collect();
                random.shuffle(&mut images);
                let factor = images.clone();
                (0..random.usize(..3)).for_each(|_| multiply(&mut images, &factor));
                images
            };
            let generators: Vec<Vec<u32>> = (0..2).map(&mut generator).collect();
            let order = BigUint::from(count_elements(&generators));
            assert_eq!(order_of(&generators, 1 << 20), Order::Exactly(order.clone()), "{generators:?}");
            let slices = [&generators[0][..], &generators[1]];
            let backwards: Vec<u32> = (0..degree).rev().collect();
            assert_eq!(least_images(&slices, &backwards, 1 << 20), order);
            assert!(least_images(&slices, &backwards, random.usize(..5000)) <= order);
            match order_of(&generators, random.usize(..5000)) {
                Order::Exactly(found) => assert_eq!(found, order),
                Order::Likely(bound) => assert!(bound <= order),
                Order::Unknown => {}
            }
        }
    }

    /// Random elements almost always complete a chain, so the proof is tried here without them.
    #[test]
    fn schreier_generators_complete_a_chain() {
        let mut chain = Chain::new(6, 1 << 20);
        let stored =
            [vec![1, 2, 3, 4, 0, 5], vec![5, 4, 2, 3, 1, 0]].map(|images| chain.store(images).unwrap());
        chain.levels.push(Level::new(0, stored.into()));
        chain.grow_tree(0).unwrap();
        while !chain.sift_schreier_generators().unwrap() {}
        assert_eq!(chain.size(), 60_u32.into());
    }

    #[test]
    fn a_long_cycle_gets_a_shallow_tree() {
        let ring = [(0..300).map(|x| (x + 1) % 300).collect(), (0..300).map(|x| (300 - x) % 300).collect()];
        assert_eq!(order_of(&ring, 4_000_000), Order::Exactly(600_u32.into()));
    }
}
