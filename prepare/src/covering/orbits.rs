//! The orbits, laid end to end.

use irrproj_support::gather::{LOOKAHEAD, prefetch};

use crate::bits::Bits;
use crate::error::Result;
use crate::generators::Generators;
use crate::memory::{Array, Workspace};
use crate::partition::Partition;

/// The points of the first orbit that are visited to see whether it is small.
const PROBED_POINTS: usize = 1 << 10;

/// The orbits, in the order of their least points.
pub(crate) struct Orbits {
    /// For each point its orbit.
    pub(super) of_point: Array<u32>,
    count: usize,
}

/// A numbering in which each orbit is a run of ascending points. Its numbers are called *slots*.
pub(super) struct Layout {
    /// The first slot of each orbit, and last the degree.
    pub(super) starts: Array<u32>,
    /// For each point its slot.
    pub(super) slots: Array<u32>,
    /// For each slot its point.
    pub(super) points: Array<u32>,
}

impl Orbits {
    pub(crate) fn find(generators: &Generators) -> Result<Self> {
        let partition = Partition::orbits(&generators.images(), &generators.workspace)?;
        let (of_point, count) = partition.into_classes(|_, _| {});
        Ok(Self { of_point, count })
    }

    /// The orbits, if the first proves to be small and not the only one. That takes no pass over the points.
    pub(crate) fn find_if_first_is_small(generators: &Generators) -> Result<Option<Self>> {
        let images = generators.images();
        let limit = PROBED_POINTS.min(generators.degree() - 1);
        let mut reached = vec![0];
        let mut seen = Bits::new(generators.degree());
        let mut done = 0;
        seen.insert(0);
        while reached.len() <= limit {
            let Some(&point) = reached.get(done) else { return Self::find(generators).map(Some) };
            reached.extend(images.iter().map(|images| images[point as usize]).filter(|&x| seen.insert(x)));
            done += 1;
        }
        Ok(None)
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The same orbits on other points.
    pub(super) fn with_points(&self, of_point: Array<u32>) -> Self {
        Self { of_point, count: self.count }
    }

    /// A counting sort of the points.
    pub(super) fn lay_out(&self, workspace: &Workspace) -> Result<Layout> {
        let degree = self.of_point.len();
        let mut starts: Array<u32> = workspace.array(self.count + 1)?;
        let mut slots = workspace.array(degree)?;
        let mut points = workspace.array(degree)?;
        let ends = &mut starts[..];
        self.of_point.iter().for_each(|&orbit| ends[orbit as usize] += 1);
        for orbit in 1..ends.len() {
            ends[orbit] += ends[orbit - 1];
        }
        // Each orbit is filled from its end, which so becomes its start.
        for (slot, &orbit) in slots.iter_mut().zip(self.of_point.iter()).rev() {
            ends[orbit as usize] -= 1;
            *slot = ends[orbit as usize];
        }
        let inverse = &mut points[..];
        let images = &slots[..];
        for (point, &slot) in images.iter().enumerate() {
            prefetch(inverse, images.get(point + LOOKAHEAD).copied().unwrap_or(0));
            inverse[slot as usize] = point as u32;
        }
        Ok(Layout { starts, slots, points })
    }
}
