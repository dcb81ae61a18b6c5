//! The orbit of one object, where an object is a fixed number of words.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::{DefaultHashBuilder, HashTable};
use irrproj_support::resources::require_memory;
use irrproj_support::{Progress, Stage, parallel};
use rayon::prelude::*;

use super::{Action, Object};
use crate::bits::Bits;
use crate::error::{Error, Result};
use crate::generators::{Generators, Permutation, require_room};
use crate::memory::Workspace;

/// Words of images that are computed together, on all threads.
const BATCH: usize = 1 << 16;
/// What the hash table and the sorting take for each object, in words.
const OVERHEAD: usize = 4;

/// What an orbit of so many objects takes while it is enumerated.
pub(super) fn bytes_of(objects: usize, width: usize, generators: usize) -> u64 {
    (size_of::<u32>() * (width + generators + OVERHEAD)) as u64 * objects as u64
}

pub(super) struct Orbit {
    /// The words of one object.
    width: usize,
    generators: usize,
    /// The objects, in the order in which they were found.
    words: Vec<u32>,
    /// For each object, the number of its image under each generator.
    images: Vec<u32>,
}

/// The numbers of the objects found so far, by the hash of their words.
#[derive(Default)]
struct Numbers {
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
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
        let width = start.len();
        let mut orbit = Self { width, generators, words: Vec::new(), images: Vec::new() };
        let mut numbers = Numbers::default();
        orbit.number_of(&start, &mut numbers);
        let progress = Progress::open_ended(&workspace.monitor, Stage::DerivedAction)?;
        let mut done = 0;
        let mut room = 0;
        while done < orbit.count() {
            let batch = (orbit.count() - done).min(BATCH.div_ceil(width * generators));
            let most = orbit.count() + batch * generators;
            if most > room {
                room = 2 * most;
                require_room(workspace, orbit.count(), generators)?;
                require_memory(bytes_of(room, width, generators), || {
                    format!("an orbit of over {} points", orbit.count())
                })?;
            }
            let mut moved = vec![0; batch * generators * width];
            parallel::for_each_chunk(&mut moved, 256 * width, &|start, images| {
                for (at, image) in (start / width..).zip(images.chunks_mut(width)) {
                    apply(at % generators, orbit.object(done + at / generators), image);
                }
            });
            for image in moved.chunks(width) {
                let number = orbit.number_of(image, &mut numbers);
                orbit.images.push(number);
            }
            done += batch;
            progress.advance(batch)?;
            if orbit.count() > limit {
                return Ok(None);
            }
        }
        Ok(Some(orbit))
    }

    fn count(&self) -> usize {
        self.words.len() / self.width
    }

    #[inline]
    fn object(&self, number: usize) -> &[u32] {
        &self.words[number * self.width..][..self.width]
    }

    /// A new object joins the orbit.
    #[inline]
    fn number_of(&mut self, object: &[u32], Numbers { table, hasher }: &mut Numbers) -> u32 {
        let fresh = table.len() as u32;
        let entry = table.entry(
            hasher.hash_one(object),
            |&known| self.object(known as usize).iter().eq(object),
            |&known| hasher.hash_one(self.object(known as usize)),
        );
        let number = *entry.or_insert(fresh).get();
        if number == fresh {
            self.words.extend_from_slice(object);
        }
        number
    }

    /// Numbers the objects in lexicographic order. `meaning` says what some words stand for.
    pub(super) fn into_action(
        self,
        description: &str,
        workspace: &Workspace,
        meaning: impl Fn(&[u32]) -> Object + Send + Sync + 'static,
    ) -> Result<Action> {
        require_room(workspace, self.count(), self.generators)?;
        let order = self.lexicographic_order();
        let permutations = self.permutations(&order, workspace)?;
        let width = self.width;
        let mut sorted = workspace.array(self.words.len())?;
        for (slot, &old) in sorted.chunks_mut(width).zip(&order) {
            slot.copy_from_slice(self.object(old as usize));
        }
        sorted.rest();
        let generators = Generators { permutations, phases: None, workspace: workspace.clone() };
        let object_of = move |point: usize| meaning(&sorted[point * width..][..width]);
        Ok(Action::of(generators, Some(description.into()), object_of))
    }

    /// The numbers of the objects, from the least. The first word goes with the number, which spares most
    /// comparisons a cache miss.
    fn lexicographic_order(&self) -> Vec<u32> {
        let object = |number: u32| self.object(number as usize);
        let mut keyed: Vec<(u32, u32)> =
            (0..self.count() as u32).map(|number| (object(number)[0], number)).collect();
        keyed.par_sort_unstable_by(|&(first_of_a, a), &(first_of_b, b)| {
            first_of_a.cmp(&first_of_b).then_with(|| object(a).cmp(object(b)))
        });
        keyed.into_iter().map(|(_, number)| number).collect()
    }

    /// The generators' permutations of the positions in `order`.
    fn permutations(&self, order: &[u32], workspace: &Workspace) -> Result<Vec<Permutation>> {
        let mut position = vec![0; order.len()];
        for (new, &old) in (0..).zip(order) {
            position[old as usize] = new;
        }
        let mut permutations = Vec::new();
        for generator in 0..self.generators {
            let image = |&old: &u32| self.images[old as usize * self.generators + generator];
            let permutation = workspace.collect(order.iter().map(|old| position[image(old) as usize]))?;
            let mut hit = Bits::new(order.len());
            if permutation.iter().any(|&image| !hit.insert(image)) {
                let number = generator + 1;
                return Err(Error::Usage(format!(
                    "generator {number} is singular: it does not permute the orbit"
                )));
            }
            permutations.push(Arc::new(workspace.shelve(permutation)?));
        }
        Ok(permutations)
    }
}
