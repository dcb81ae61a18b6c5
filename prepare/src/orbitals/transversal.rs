//! The layered transversal: for each point, a short word that takes the base of its orbit to it.
//!
//! Layer l adds the images under g_l of all points reached so far, so every word is a subword of
//! g_1 … g_m. With random elements the reached set nearly doubles at each layer.

use std::sync::Arc;

use irrproj_support::{Progress, Stage, parallel};

use super::random_elements;
use crate::bits::Bits;
use crate::error::{Error, Result};
use crate::generators::{Generators, Permutation};
use crate::limits::rank_refusal;
use crate::memory::Array;
use crate::partition::Partition;

/// Groups with large abelian sections need many different elements; each costs two arrays.
const MAX_POOL_SIZE: usize = 32;
/// A pool that has grown larger shows such a group, for which mixing does not help.
const MAX_REMIXED_POOL: usize = 6;
/// Good random elements cover the last points in this many layers.
const SPARE_LAYERS: usize = 7;

/// The element of one or more layers, and its inverse.
pub(crate) struct Step {
    pub(crate) forth: Permutation,
    pub(crate) back: Array<u32>,
}

pub(crate) struct Transversal {
    /// The least point of each orbit.
    pub(crate) bases: Vec<u32>,
    pub(crate) steps: Vec<Step>,
    /// For each layer, the index of its step.
    pub(crate) layers: Vec<u32>,
    /// For each point its layer, counted from 1; 0 for a base.
    pub(crate) entered: Array<u16>,
    /// The number of points reached before each layer, and last the degree.
    pub(crate) reached: Vec<usize>,
}

impl Transversal {
    pub(super) fn build(
        generators: &Generators,
        max_rank: usize,
        random: &mut fastrand::Rng,
    ) -> Result<Self> {
        let mut pool = random_elements::pool(generators, random)?;
        // Most actions are transitive, and then the orbits need not be computed.
        let mut growth = Growth::new(vec![0], generators)?;
        while !growth.cover(&mut pool, generators, random)? {
            let bases: Vec<u32> =
                Partition::orbits(&generators.images(), &generators.workspace)?.roots().collect();
            if bases.len().pow(2) > max_rank {
                let estimate = format!("at least {} ({} orbits)", bases.len().pow(2), bases.len());
                return Err(rank_refusal(&estimate, max_rank));
            }
            growth = Growth::new(bases, generators)?;
        }
        // A layer costs the certificate as much as eight products, so a deep transversal is grown again.
        let usual_depth = generators.degree().ilog2() as usize * 9 / 8 + SPARE_LAYERS;
        if growth.layers.len() > usual_depth && pool.len() <= MAX_REMIXED_POOL {
            growth = Growth::new(growth.bases, generators)?;
            pool = random_elements::remix(pool, &generators.workspace, random)?;
            growth.cover(&mut pool, generators, random)?;
        }
        let Growth { bases, elements, layers, entered, reached, .. } = growth;
        drop(pool);
        let workspace = &generators.workspace;
        let invert = |element: Permutation| -> Result<_> {
            let back = random_elements::inverse(&element, workspace)?;
            // An element that is still shared is one of the generators.
            let forth = match Arc::try_unwrap(element) {
                Ok(unshared) => Arc::new(workspace.shelve(unshared)?),
                Err(generator) => generator,
            };
            Ok(Step { forth, back })
        };
        let steps = parallel::try_map(elements, invert)?;
        let entered = workspace.shelve(entered)?;
        Ok(Self { bases, steps, layers, entered, reached })
    }

    /// The step of each layer.
    pub(super) fn layer_steps(&self) -> impl DoubleEndedIterator<Item = &Step> {
        self.layers.iter().map(|&step| &self.steps[step as usize])
    }

    /// The steps whose inverses, in turn, take `point` to its base.
    pub(super) fn path(&self, mut point: u32) -> impl Iterator<Item = &Step> {
        std::iter::from_fn(move || {
            let layer = usize::from(self.entered[point as usize]).checked_sub(1)?;
            let step = &self.steps[self.layers[layer] as usize];
            point = step.back[point as usize];
            Some(step)
        })
    }

    /// See [`Array::rest`].
    pub(crate) fn rest(&self) {
        self.steps.iter().flat_map(|step| [&*step.forth, &step.back]).for_each(Array::rest);
        self.entered.rest();
    }
}

/// A transversal under construction.
struct Growth {
    bases: Vec<u32>,
    elements: Vec<Permutation>,
    layers: Vec<u32>,
    entered: Array<u16>,
    reached: Vec<usize>,
    members: Bits,
}

impl Growth {
    fn new(bases: Vec<u32>, generators: &Generators) -> Result<Self> {
        let mut members = Bits::new(generators.degree());
        for &base in &bases {
            members.insert(base);
        }
        let entered = generators.workspace.array(generators.degree())?;
        Ok(Self {
            reached: vec![bases.len()],
            bases,
            elements: Vec::new(),
            layers: Vec::new(),
            entered,
            members,
        })
    }

    fn count(&self) -> usize {
        self.reached[self.layers.len()]
    }

    /// Adds layers until every point is reached. False if some orbit has no base.
    fn cover(
        &mut self,
        pool: &mut Vec<Permutation>,
        generators: &Generators,
        random: &mut fastrand::Rng,
    ) -> Result<bool> {
        let degree = generators.degree();
        let progress = Progress::start(&generators.workspace.monitor, Stage::Transversal, degree)?;
        while self.count() < degree {
            let before = self.count();
            for element in pool.iter() {
                progress.check()?;
                self.add_layer(element)?;
            }
            let after = self.count();
            progress.advance(after - before)?;
            let has_grown_by_half = 2 * after >= 3 * before;
            let has_halved_the_rest = 2 * (degree - after) <= degree - before;
            if has_grown_by_half || has_halved_the_rest {
                continue;
            }
            if after == before && !self.add_some_generator(generators)? {
                return Ok(false);
            }
            if pool.len() < MAX_POOL_SIZE {
                pool.push(random_elements::fresh(pool, generators, random)?);
            }
        }
        Ok(true)
    }

    /// Adds a layer of the first generator that reaches a new point. False if none does.
    fn add_some_generator(&mut self, generators: &Generators) -> Result<bool> {
        let before = self.count();
        for generator in &generators.permutations {
            generators.workspace.monitor.check()?;
            self.add_layer(generator)?;
            if self.count() > before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds the images of the reached points as a layer, unless none of them is new.
    fn add_layer(&mut self, element: &Permutation) -> Result<()> {
        if self.count() == self.entered.len() {
            return Ok(());
        }
        let layer = u16::try_from(self.layers.len() + 1)
            .map_err(|_| Error::Failed("the transversal grows too slowly; try other generators".into()))?;
        let images = &element[..];
        let entered = &mut self.entered[..];
        let mut grown = self.members.clone();
        self.members.for_each(|point| _ = grown.insert(images[point]));
        let mut added = 0;
        grown.for_each_outside(&self.members, |point| {
            entered[point] = layer;
            added += 1;
        });
        element.rest();
        if added > 0 {
            self.reached.push(self.count() + added);
            let step = self.step_of(element);
            self.layers.push(step as u32);
            self.members = grown;
        }
        Ok(())
    }

    /// The position of an element among those of the layers, which it joins if it is new.
    fn step_of(&mut self, element: &Permutation) -> usize {
        if let Some(known) = self.elements.iter().position(|other| Arc::ptr_eq(other, element)) {
            return known;
        }
        self.elements.push(element.clone());
        self.elements.len() - 1
    }
}
