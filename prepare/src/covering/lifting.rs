//! From a monomial representation to a permutation action: each orbit's vectors, times the roots of unity that
//! the stabiliser of one of them produces.

use std::sync::Arc;

use super::orbits::Orbits;
use crate::error::{Error, Result};
use crate::generators::{Generators, Permutation, require_room};
use crate::limits::MAX_DEGREE;
use crate::memory::Array;
use crate::phases::{Phases, gcd};

/// With ζ of the phases' order, the vector of point i is first rescaled by ζ^rescaling\[i]. Its m multiples are
/// then the lifted points from first\[i] on.
pub(super) struct Lifting {
    /// On the lifted points.
    pub(super) generators: Generators,
    /// Multiplies each vector by exp(2πi/m), with the m of its orbit.
    pub(super) shift: Permutation,
    pub(super) orbits: Orbits,
    pub(super) first: Array<u32>,
    /// Each is the least that serves, so it does not depend on the generators. A least point has 0.
    pub(super) rescaling: Array<u32>,
}

/// The order of the phases over the m of each orbit.
type Steps = Array<u32>;

impl Lifting {
    pub(super) fn new(orbits: &Orbits, generators: &Generators, phases: &Phases) -> Result<Self> {
        let workspace = &generators.workspace;
        let mut rescaling = along_trees(generators, phases)?;
        let steps = steps(orbits, generators, phases, &rescaling)?;
        let step_at = |point: usize| steps[orbits.of_point[point] as usize];
        rescaling.iter_mut().enumerate().for_each(|(point, exponent)| *exponent %= step_at(point));

        let degree: u64 =
            (0..generators.degree()).map(|point| u64::from(phases.order / step_at(point))).sum();
        if degree > MAX_DEGREE as u64 {
            return Err(Error::Limit(format!(
                "with their phases the points make {degree} vectors, past the limit of {MAX_DEGREE}"
            )));
        }
        require_room(workspace, degree as usize, generators.permutations.len() + 1)?;
        let mut first: Array<u32> = workspace.array(generators.degree() + 1)?;
        let mut shift = workspace.array(degree as usize)?;
        let mut of_point = workspace.array(degree as usize)?;
        for point in 0..generators.degree() {
            let start = first[point];
            let end = first[point] + phases.order / step_at(point);
            first[point + 1] = end;
            rotate(&mut shift[start as usize..end as usize], start, 1);
            of_point[start as usize..end as usize].fill(orbits.of_point[point]);
        }

        let mut permutations = Vec::new();
        for (images, exponents) in generators.permutations.iter().zip(&phases.exponents) {
            let mut lifted = workspace.array(degree as usize)?;
            for (point, (&image, &exponent)) in images.iter().zip(exponents.iter()).enumerate() {
                let turn =
                    defect([rescaling[point], rescaling[image as usize]], exponent, phases) / step_at(point);
                rotate(
                    &mut lifted[first[point] as usize..first[point + 1] as usize],
                    first[image as usize],
                    turn,
                );
            }
            permutations.push(Arc::new(lifted));
        }
        let generators = Generators { permutations, phases: None, workspace: workspace.clone() };
        Ok(Self {
            generators,
            shift: Arc::new(shift),
            orbits: orbits.with_points(of_point),
            first,
            rescaling,
        })
    }
}

/// Sends the vectors of one line to those from `start` on, turned by so many steps.
#[inline]
fn rotate(images: &mut [u32], start: u32, turn: u32) {
    let order = images.len() as u32;
    for (turned, image) in (turn..).zip(images) {
        *image = start + if turned < order { turned } else { turned - order };
    }
}

/// The phase that is left between two rescaled vectors.
#[inline]
fn defect([from, to]: [u32; 2], exponent: u32, phases: &Phases) -> u32 {
    (from + exponent + phases.order - to) % phases.order
}

/// A rescaling that leaves no phase on the edges of a tree in each orbit.
fn along_trees(generators: &Generators, phases: &Phases) -> Result<Array<u32>> {
    const UNREACHED: u32 = u32::MAX;
    let mut array = generators.workspace.array(generators.degree())?;
    let rescaling = &mut array[..];
    let mut pending = std::collections::VecDeque::new();
    let moves: Vec<(&[u32], &[u32])> = generators
        .images()
        .into_iter()
        .zip(phases.exponents.iter().map(|exponents| &exponents[..]))
        .collect();
    rescaling.fill(UNREACHED);
    for root in 0..rescaling.len() {
        if rescaling[root] == UNREACHED {
            rescaling[root] = 0;
            pending.push_back(root);
        }
        while let Some(point) = pending.pop_front() {
            for (images, exponents) in &moves {
                let image = images[point] as usize;
                if rescaling[image] == UNREACHED {
                    rescaling[image] = (rescaling[point] + exponents[point]) % phases.order;
                    pending.push_back(image);
                }
            }
        }
    }
    Ok(array)
}

/// The phases that are left generate those of the stabiliser.
fn steps(orbits: &Orbits, generators: &Generators, phases: &Phases, rescaling: &[u32]) -> Result<Steps> {
    let mut steps: Steps = generators.workspace.array(orbits.count())?;
    steps.fill(phases.order);
    for (images, exponents) in generators.permutations.iter().zip(&phases.exponents) {
        generators.workspace.monitor.check()?;
        for (point, (&image, &exponent)) in images.iter().zip(exponents.iter()).enumerate() {
            let step = &mut steps[orbits.of_point[point] as usize];
            if *step > 1 {
                let left = defect([rescaling[point], rescaling[image as usize]], exponent, phases);
                *step = gcd(left.into(), (*step).into()) as u32;
            }
        }
    }
    Ok(steps)
}
