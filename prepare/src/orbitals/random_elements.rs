//! Random group elements, by product replacement. Their quality affects the speed and never the result.

use std::sync::Arc;

use irrproj_format::support::gather::gather;

use crate::error::Result;
use crate::generators::{Generators, Permutation};
use crate::memory::{Array, Workspace};

/// With four elements in turn a layer multiplies the reached set by 1.93; with three, by 1.84.
const POOL_SIZE: usize = 4;
const MIXING_TURNS: usize = 4;
/// The factors of an element that is added when the pool proves too poor.
const FRESH_FACTORS: usize = 24;

/// An element that is built by multiplying on the left.
struct Product<'a> {
    images: &'a mut Array<u32>,
    spare: &'a mut Array<u32>,
}

impl Product<'_> {
    fn prepend(&mut self, factor: &Array<u32>) {
        gather(self.spare, self.images, factor);
        std::mem::swap(self.images, self.spare);
        [self.images, self.spare, factor].iter().for_each(|array| array.rest());
    }
}

pub(super) fn pool(generators: &Generators, random: &mut fastrand::Rng) -> Result<Vec<Permutation>> {
    let Generators { permutations, workspace } = generators;
    let mut spare = workspace.array(generators.degree())?;
    let mut pool = Vec::new();
    for slot in 0..POOL_SIZE {
        let mut images = workspace.collect(permutations[slot % permutations.len()].iter().copied())?;
        let mut product = Product { images: &mut images, spare: &mut spare };
        permutations
            .iter()
            .skip(POOL_SIZE)
            .filter(|_| random.bool())
            .for_each(|factor| product.prepend(factor));
        pool.push(images);
    }
    for turn in 0..MIXING_TURNS * POOL_SIZE {
        // The previous product is the best mixed factor, but always taking it would let pairs cancel.
        let back = if turn % 3 == 2 { random.usize(2..POOL_SIZE) } else { 1 };
        let [images, factor] = pool
            .get_disjoint_mut([turn % POOL_SIZE, (turn + POOL_SIZE - back) % POOL_SIZE])
            .expect("the two slots differ");
        Product { images, spare: &mut spare }.prepend(factor);
    }
    Ok(pool.into_iter().map(Arc::new).collect())
}

/// A product of elements of `pool` and a random subproduct of the generators.
pub(super) fn fresh(
    pool: &[Permutation],
    generators: &Generators,
    random: &mut fastrand::Rng,
) -> Result<Permutation> {
    let workspace = &generators.workspace;
    let mut images = workspace.collect(pool[pool.len() - 1].iter().copied())?;
    let mut product = Product { images: &mut images, spare: &mut workspace.array(generators.degree())? };
    for _ in 0..FRESH_FACTORS {
        product.prepend(&pool[random.usize(..pool.len())]);
    }
    generators.permutations.iter().filter(|_| random.bool()).for_each(|factor| product.prepend(factor));
    Ok(Arc::new(images))
}

pub(super) fn inverse(permutation: &Array<u32>, workspace: &Workspace) -> Result<Array<u32>> {
    let mut inverse = workspace.array(permutation.len())?;
    let slots = &mut inverse[..];
    for (point, &image) in permutation.iter().enumerate() {
        slots[image as usize] = point as u32;
    }
    permutation.rest();
    inverse.rest();
    Ok(inverse)
}
