//! Rows of the orbital colouring, from one row for each orbit and a transversal.

use irrproj_support::gather::gather;
use irrproj_support::parallel;

use crate::orbital::{OrbitalId, Point};

/// A view of the arrays that determine the orbital of every pair of points.
///
/// A point x that entered at layer l has the parent s(x), where s is that layer's step. The steps lie
/// in the group, so the row of x is its parent's row read through s.
pub struct Colouring<'a> {
    /// The least point of each orbit.
    pub bases: &'a [u32],
    /// For each layer, the index of its step.
    pub layers: &'a [u32],
    /// Group elements, as images.
    pub steps: Vec<&'a [u32]>,
    /// For each point its layer, counted from 1; 0 for a base point.
    pub entered: &'a [u16],
    /// For each base point, the orbital that leads from it to each point.
    pub rows: Vec<&'a [u16]>,
}

impl<'a> Colouring<'a> {
    /// The number of points.
    pub fn degree(&self) -> usize {
        self.entered.len()
    }

    fn step_index(&self, point: u32) -> Option<usize> {
        usize::from(self.entered[point as usize]).checked_sub(1).map(|layer| self.layers[layer] as usize)
    }

    /// The orbit of `point`, and the indices of the steps that take it to the base of that orbit.
    pub fn path(&self, mut point: u32) -> (usize, Vec<usize>) {
        let mut path = Vec::new();
        while let Some(step) = self.step_index(point) {
            // Only a store that is overwritten while in use can lead in a circle.
            assert!(path.len() < self.layers.len(), "a path passes each layer at most once");
            path.push(step);
            point = self.steps[step][point as usize];
        }
        (self.bases.iter().position(|&base| base == point).expect("every path ends at a base"), path)
    }

    /// The orbital of the pair (`from`, `to`).
    pub fn colour(&self, from: u32, to: u32) -> u16 {
        let (orbit, path) = self.path(from);
        let moved = path.iter().fold(to, |point, &step| self.steps[step][point as usize]);
        self.rows[orbit][moved as usize]
    }

    /// The orbitals of the pairs that start at `point`: one gather for each step of its path.
    pub fn row(&self, point: u32) -> Vec<u16> {
        let (orbit, path) = self.path(point);
        let mut row = self.rows[orbit].to_vec();
        let mut spare = vec![0; self.degree()];
        for &step in path.iter().rev() {
            gather(&mut spare, &row, self.steps[step]);
            std::mem::swap(&mut row, &mut spare);
        }
        row
    }

    /// The same as [`Self::row`], for a point that may not exist.
    pub fn orbitals_from(&self, point: Point) -> Option<Vec<OrbitalId>> {
        if point.0 as usize >= self.degree() {
            return None;
        }
        Some(self.row(point.0).into_iter().map(OrbitalId).collect())
    }

    /// Visits every row once, on all threads and in no set order, at about one gather a row.
    pub fn try_for_each_row<E: Send>(
        &self,
        visit: impl Fn(u32, &[u16]) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let points = self.points_depth_first();
        let share = self.degree().div_ceil(8 * rayon::current_num_threads());
        let visit_share = |points: &[u32]| {
            let mut lineage = Lineage::default();
            points.iter().try_for_each(|&point| visit(point, lineage.row_of(point, self)))
        };
        parallel::try_map(points.chunks(share), visit_share).map(drop)
    }

    /// In this order a point follows its parent or a descendant of it, whose rows are still at hand.
    /// Sorting costs nothing beside the N² entries of the rows.
    fn points_depth_first(&self) -> Vec<u32> {
        let mut points: Vec<u32> = (0..self.degree() as u32).collect();
        points.sort_by_cached_key(|&point| self.ancestry(point));
        points
    }

    /// The points from the base of its orbit down to `point`.
    fn ancestry(&self, point: u32) -> Vec<u32> {
        let parent = |&child: &u32| self.step_index(child).map(|step| self.steps[step][child as usize]);
        let mut line: Vec<u32> =
            std::iter::successors(Some(point), parent).take(self.layers.len() + 1).collect();
        line.reverse();
        line
    }
}

/// The rows of a point and of its ancestors, from the base down.
#[derive(Default)]
struct Lineage {
    points: Vec<u32>,
    /// Rows past the last point are kept for their memory.
    rows: Vec<Vec<u16>>,
}

impl Lineage {
    /// One gather for each ancestor that the last point did not share.
    fn row_of(&mut self, point: u32, colouring: &Colouring<'_>) -> &[u16] {
        let line = colouring.ancestry(point);
        let shared = self.points.iter().zip(&line).take_while(|(held, wanted)| held == wanted).count();
        if self.rows.len() < line.len() {
            self.rows.resize_with(line.len(), || vec![0; colouring.degree()]);
        }
        for (depth, &ancestor) in line.iter().enumerate().skip(shared) {
            let (above, below) = self.rows.split_at_mut(depth);
            if let Some(step) = colouring.step_index(ancestor) {
                gather(&mut below[0], &above[depth - 1], colouring.steps[step]);
            } else {
                let (orbit, _) = colouring.path(ancestor);
                below[0].copy_from_slice(colouring.rows[orbit]);
            }
        }
        self.points = line;
        &self.rows[self.points.len() - 1]
    }
}
