//! Sorts the orbits into types, and gives each point its place in the first orbit of its type.

use std::collections::HashMap;

use irrproj_support::gather::gather_in_place;
use irrproj_support::{Progress, Stage};
use rayon::prelude::*;

use super::orbits::{Layout, Orbits};
use super::transitive::{Rooted, Transitive};
use crate::error::Result;
use crate::generators::{Generators, Permutation};
use crate::memory::Array;
use crate::orbitals::random_elements;

/// In larger orbits the generators may give deep trees and weak relations, so random elements join them.
const SMALL_ORBIT: u32 = 1 << 10;
/// The points of the orbits that are held against the known types together, on all threads.
const BATCH: u32 = 1 << 17;

/// The first orbit of a type.
pub(super) struct Type {
    pub(super) rooted: Rooted,
    /// The point at each place. They ascend.
    pub(super) points: Vec<u32>,
    /// The number of orbits of this type.
    pub(super) count: u32,
    /// In the lift of a monomial representation, the image of each place under the shift. Otherwise it is empty.
    pub(super) shift: Vec<u32>,
}

pub(super) struct Classification {
    /// In the order of their least points.
    pub(super) types: Vec<Type>,
    pub(super) type_of_orbit: Array<u32>,
    pub(super) places: Array<u32>,
}

struct Classifier<'a> {
    letters: Vec<&'a [u32]>,
    slots: &'a [u32],
    types: Vec<Type>,
    /// The types that have each signature.
    by_signature: HashMap<Vec<u32>, Vec<u32>>,
}

/// The orbit at hand. Its arrays are reused for the next.
#[derive(Default)]
struct Specimen {
    action: Transitive,
    /// Its size, and the number of points that each letter fixes. Orbits of one type agree in these.
    signature: Vec<u32>,
    /// From the places of a type to its points.
    bijection: Vec<u32>,
}

/// It costs about one pass over the points for each letter. The bijections also commute with `shift`.
pub(super) fn classify(
    orbits: &Orbits,
    generators: &Generators,
    shift: Option<&Permutation>,
) -> Result<Classification> {
    let workspace = &generators.workspace;
    let Layout { starts, mut slots, mut points } = orbits.lay_out(workspace)?;
    let mut letters = letters(generators, &starts)?;
    letters.extend(shift.cloned());
    let mut classifier = Classifier {
        letters: letters.iter().map(|images| &images[..]).collect(),
        slots: &slots,
        types: Vec::new(),
        by_signature: HashMap::new(),
    };
    let mut type_of_orbit = workspace.array(orbits.count())?;
    let progress = Progress::start(&workspace.monitor, Stage::OrbitTypes, generators.degree())?;
    let mut first = 0;
    let mut rest = &mut points[..];
    while first < orbits.count() {
        let end = starts.partition_point(|&start| start < starts[first] + BATCH).min(orbits.count());
        let sizes = starts[first..=end].windows(2).map(|bounds| (bounds[1] - bounds[0]) as usize);
        let batch = sizes.filter_map(|size| rest.split_off_mut(..size)).collect();
        classifier.classify_batch(batch, &mut type_of_orbit[first..end]);
        progress.advance((starts[end] - starts[first]) as usize)?;
        first = end;
    }
    let mut types = classifier.types;
    if shift.is_some() {
        types.iter_mut().for_each(Type::set_shift_apart);
    }
    // Each slot now holds the place of its point.
    gather_in_place(&mut slots, &points);
    Ok(Classification { types, type_of_orbit, places: slots })
}

fn letters(generators: &Generators, starts: &[u32]) -> Result<Vec<Permutation>> {
    let mut letters = generators.permutations.clone();
    let has_several_orbits = starts.len() > 2;
    if has_several_orbits && starts.windows(2).any(|bounds| bounds[1] - bounds[0] > SMALL_ORBIT) {
        letters.extend(random_elements::pool(generators, &mut fastrand::Rng::with_seed(1))?);
    }
    Ok(letters)
}

impl Type {
    /// The shift is the last letter. It need not lie in the group, so the cover must not know it.
    fn set_shift_apart(&mut self) {
        let Transitive { letters, images } = &self.rooted.action;
        self.shift = images.chunks(*letters).map(|images| images[letters - 1]).collect();
        let images = images.chunks(*letters).flat_map(|images| &images[..letters - 1]).copied().collect();
        self.rooted = Rooted::new(Transitive { letters: letters - 1, images });
    }
}

impl Classifier<'_> {
    /// Finds the type of each orbit, and replaces its points by their places.
    fn classify_batch(&mut self, mut batch: Vec<&mut [u32]>, types: &mut [u32]) {
        let try_known = |room: &mut Specimen, orbit: &mut &mut [u32]| {
            if self.types.is_empty() { None } else { self.place(orbit, room) }
        };
        let known: Vec<Option<u32>> = batch.par_iter_mut().map_init(Specimen::default, try_known).collect();
        let mut specimen = Specimen::default();
        for ((orbit, known), number) in batch.into_iter().zip(known).zip(types) {
            *number = match known.or_else(|| self.place(orbit, &mut specimen)) {
                Some(known) => known,
                None => self.add_type(orbit, &specimen),
            };
            self.types[*number as usize].count += 1;
        }
    }

    /// If the orbit has a known type, that type; and its points are replaced by their places.
    fn place(&self, orbit: &mut [u32], specimen: &mut Specimen) -> Option<u32> {
        self.examine(orbit, specimen);
        let Specimen { action, signature, bijection } = specimen;
        let mut alike = self.by_signature.get(signature)?.iter().copied();
        let number = alike.find(|&number| self.types[number as usize].rooted.maps_onto(action, bijection))?;
        (0..).zip(bijection).for_each(|(place, member)| orbit[*member as usize] = place);
        Some(number)
    }

    fn examine(&self, orbit: &[u32], Specimen { action, signature, .. }: &mut Specimen) {
        let letters = self.letters.len();
        let start = self.slots[orbit[0] as usize];
        action.letters = letters;
        action.images.clear();
        // In two passes, no load waits for another.
        for &point in orbit {
            action.images.extend(self.letters.iter().map(|images| images[point as usize]));
        }
        action.images.iter_mut().for_each(|image| *image = self.slots[*image as usize] - start);
        signature.clear();
        signature.resize(letters, 0);
        for (member, images) in (0..).zip(action.images.chunks(letters)) {
            signature.iter_mut().zip(images).for_each(|(fixed, &image)| *fixed += u32::from(image == member));
        }
        signature.push(orbit.len() as u32);
    }

    fn add_type(&mut self, orbit: &mut [u32], specimen: &Specimen) -> u32 {
        let number = self.types.len() as u32;
        self.by_signature.entry(specimen.signature.clone()).or_default().push(number);
        self.types.push(Type {
            rooted: Rooted::new(specimen.action.clone()),
            points: orbit.to_vec(),
            count: 0,
            shift: Vec::new(),
        });
        (0..).zip(orbit).for_each(|(place, member)| *member = place);
        number
    }
}
