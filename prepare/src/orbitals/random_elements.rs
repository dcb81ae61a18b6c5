//! Random group elements, by product replacement. Their quality affects the speed and never the result.

use std::ops::Range;
use std::sync::Arc;

use irrproj_support::gather::{LOOKAHEAD, gather, prefetch};
use irrproj_support::{Monitor, Progress, Stage};

use crate::bits::Bits;
use crate::error::Result;
use crate::generators::{Generators, Permutation};
use crate::memory::{Array, Workspace};

/// With three elements the growth would be 1.84, and with five 1.97.
const POOL_SIZE: usize = 4;
/// Products are taken until the pool looks random, within these bounds.
const MIXING_STEPS: Range<usize> = 10..96;
const REMIXING_STEPS: usize = 16;
/// A layer multiplies the reached set by this if the pool has no short relations.
const FREE_GROWTH: f64 = 1.927;
/// The share of that growth which a pool must reach to look random.
const ENOUGH_GROWTH: f64 = 0.8;
/// The factors of an element that is added when the pool proves too poor.
const FRESH_FACTORS: usize = 24;

/// An element that is built by multiplying on the left.
struct Product<'a> {
    images: &'a mut Array<u32>,
    spare: &'a mut Array<u32>,
    monitor: &'a Monitor,
}

impl Product<'_> {
    fn prepend(&mut self, factor: &Array<u32>) -> Result<()> {
        self.monitor.check()?;
        gather(self.spare, self.images, factor);
        std::mem::swap(self.images, self.spare);
        [self.images, self.spare, factor].iter().for_each(|array| array.rest());
        Ok(())
    }

    /// Takes each factor with probability ½.
    fn prepend_some(&mut self, factors: &[Permutation], random: &mut fastrand::Rng) -> Result<()> {
        factors.iter().filter(|_| random.bool()).try_for_each(|factor| self.prepend(factor))
    }
}

pub(crate) fn pool(generators: &Generators, random: &mut fastrand::Rng) -> Result<Vec<Permutation>> {
    let Generators { permutations, workspace, .. } = generators;
    let mut spare = workspace.array(generators.degree())?;
    let mut pool = Vec::new();
    for slot in 0..POOL_SIZE {
        let mut images = workspace.collect(permutations[slot % permutations.len()].iter().copied())?;
        let mut product = Product { images: &mut images, spare: &mut spare, monitor: &workspace.monitor };
        product.prepend_some(permutations.get(POOL_SIZE..).unwrap_or_default(), random)?;
        pool.push(images);
    }
    mix(pool, &mut spare, MIXING_STEPS, &workspace.monitor, random)
}

/// The same pool after more products. Nothing else may hold its elements.
pub(super) fn remix(
    pool: Vec<Permutation>,
    workspace: &Workspace,
    random: &mut fastrand::Rng,
) -> Result<Vec<Permutation>> {
    let pool: Vec<Array<u32>> = pool.into_iter().rev().take(POOL_SIZE).filter_map(Arc::into_inner).collect();
    let mut spare = workspace.array(pool[0].len())?;
    mix(pool, &mut spare, REMIXING_STEPS..REMIXING_STEPS, &workspace.monitor, random)
}

fn mix(
    mut pool: Vec<Array<u32>>,
    spare: &mut Array<u32>,
    steps: Range<usize>,
    monitor: &Monitor,
    random: &mut fastrand::Rng,
) -> Result<Vec<Permutation>> {
    let progress = Progress::start(monitor, Stage::RandomElements, steps.end)?;
    for step in 0..steps.end {
        progress.advance(1)?;
        if step >= steps.start && step % 2 == 0 && looks_random(&pool, random) {
            break;
        }
        // The latest product is the best mixed factor, so it is taken most often.
        let back = if random.bool() { 1 } else { random.usize(1..POOL_SIZE) };
        let [images, factor] = pool
            .get_disjoint_mut([step % POOL_SIZE, (step + POOL_SIZE - back) % POOL_SIZE])
            .expect("the two slots differ");
        Product { images, spare, monitor }.prepend(factor)?;
    }
    Ok(pool.into_iter().map(Arc::new).collect())
}

/// Whether the first layers from a random point grow almost freely. Generators of small order can cancel
/// for many steps, and generators that move few points mix slowly.
fn looks_random(pool: &[Array<u32>], random: &mut fastrand::Rng) -> bool {
    let degree = pool[0].len();
    let mut reached = vec![random.u32(..degree as u32)];
    let mut seen = Bits::new(degree);
    // As many points would be reached if there were no relations.
    let mut free = 1.0;
    seen.insert(reached[0]);
    for element in pool.iter().cycle() {
        if 64 * reached.len() > degree || (reached.len() as f64) < ENOUGH_GROWTH * free {
            break;
        }
        let images: Vec<u32> = reached.iter().map(|&point| element[point as usize]).collect();
        reached.extend(images.into_iter().filter(|&image| seen.insert(image)));
        free *= FREE_GROWTH;
    }
    reached.len() as f64 >= ENOUGH_GROWTH * free
}

/// A product of elements of `pool` and a random subproduct of the generators.
pub(super) fn fresh(
    pool: &[Permutation],
    generators: &Generators,
    random: &mut fastrand::Rng,
) -> Result<Permutation> {
    let workspace = &generators.workspace;
    let mut images = workspace.collect(pool[pool.len() - 1].iter().copied())?;
    let mut spare = workspace.array(generators.degree())?;
    let mut product = Product { images: &mut images, spare: &mut spare, monitor: &workspace.monitor };
    for _ in 0..FRESH_FACTORS {
        product.prepend(&pool[random.usize(..pool.len())])?;
    }
    product.prepend_some(&generators.permutations, random)?;
    Ok(Arc::new(images))
}

pub(super) fn inverse(permutation: &Array<u32>, workspace: &Workspace) -> Result<Array<u32>> {
    let mut inverse = workspace.array(permutation.len())?;
    let slots = &mut inverse[..];
    let images = &permutation[..];
    for (point, &image) in images.iter().enumerate() {
        prefetch(slots, images.get(point + LOOKAHEAD).copied().unwrap_or(0));
        slots[image as usize] = point as u32;
    }
    permutation.rest();
    workspace.shelve(inverse)
}
