//! The orbit of one object, where an object is a fixed number of words.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage};
use rayon::prelude::*;

use super::{Action, Object};
use crate::bits::Bits;
use crate::error::{Error, Result};
use crate::generators::{Generators, require_room};
use crate::memory::Workspace;

/// Words of images that are computed together, on all threads.
const BATCH: usize = 1 << 16;

pub(super) struct Orbit {
    width: usize,
    /// The objects, in the order in which they were found.
    words: Vec<u32>,
    /// For each object, the number of its image under each generator.
    images: Vec<u32>,
}

impl Orbit {
    /// `apply(g, object, image)` moves an object by generator g. `None` if there are over `limit` objects.
    pub(super) fn enumerate(
        start: Vec<u32>,
        generators: usize,
        apply: impl Fn(usize, &[u32], &mut [u32]) + Sync,
        limit: usize,
        workspace: &Workspace,
    ) -> Result<Option<Self>> {
        let (width, hasher) = (start.len(), DefaultHashBuilder::default());
        let mut numbers: HashTable<u32> = HashTable::new();
        numbers.insert_unique(hasher.hash_one(&start[..]), 0, |_| 0);
        let (mut words, mut images, mut checked_at) = (start, Vec::new(), 0);
        let progress = Progress::open_ended(&workspace.monitor, Stage::DerivedAction)?;
        while images.len() / generators < numbers.len() {
            let done = images.len() / generators;
            let batch = (numbers.len() - done).min(BATCH.div_ceil(width * generators));
            let most = numbers.len() + batch * generators;
            if most > checked_at {
                checked_at = 2 * most;
                require_room(workspace, numbers.len(), generators)?;
                require_memory((4 * (width + generators + 4) * checked_at) as u64, || {
                    format!("an orbit of over {} points", numbers.len())
                })?;
            }
            let mut moved = vec![0; batch * generators * width];
            moved.par_chunks_mut(width).enumerate().with_min_len(256).for_each(|(at, image)| {
                apply(at % generators, &words[(done + at / generators) * width..][..width], image);
            });
            for image in moved.chunks(width) {
                let object = |&number: &u32| &words[number as usize * width..][..width];
                let fresh = numbers.len() as u32;
                let entry = numbers.entry(
                    hasher.hash_one(image),
                    |n| object(n).iter().eq(image),
                    |n| hasher.hash_one(object(n)),
                );
                let number = *entry.or_insert(fresh).get();
                images.push(number);
                if number == fresh {
                    words.extend_from_slice(image);
                }
            }
            progress.advance(batch)?;
            if numbers.len() > limit {
                return Ok(None);
            }
        }
        Ok(Some(Self { width, words, images }))
    }

    /// Numbers the objects in lexicographic order. `meaning` says what some words stand for.
    pub(super) fn into_action(
        self,
        description: &str,
        workspace: &Workspace,
        meaning: impl Fn(&[u32]) -> Object + Send + Sync + 'static,
    ) -> Result<Action> {
        let Self { width, words, images } = self;
        let count = words.len() / width;
        let generators = images.len() / count;
        require_room(workspace, count, generators)?;
        let object = |number: u32| &words[number as usize * width..][..width];
        let mut keyed: Vec<(u32, u32)> =
            (0..count as u32).map(|number| (object(number)[0], number)).collect();
        keyed.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| object(a.1).cmp(object(b.1))));
        let order: Vec<u32> = keyed.into_iter().map(|(_, number)| number).collect();
        let mut position = vec![0; count];
        (0..).zip(&order).for_each(|(new, &old)| position[old as usize] = new);
        let induce = |generator: usize| {
            let moved =
                order.iter().map(|&old| position[images[old as usize * generators + generator] as usize]);
            let permutation = workspace.collect(moved)?;
            let mut hit = Bits::new(count);
            if permutation.iter().any(|&image| !hit.insert(image)) {
                return Err(Error::Usage(format!(
                    "generator {} is singular: it does not permute the orbit",
                    generator + 1
                )));
            }
            Ok(Arc::new(permutation))
        };
        let permutations = (0..generators).map(induce).collect::<Result<_>>()?;
        let sorted = workspace.collect((0..words.len()).map(|at| object(order[at / width])[at % width]))?;
        sorted.rest();
        let object_of = Box::new(move |point: usize| meaning(&sorted[point * width..][..width]));
        Ok(Action {
            generators: Generators { permutations, workspace: workspace.clone() },
            description: Some(description.into()),
            object_of,
        })
    }
}
