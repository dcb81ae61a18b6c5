//! The invariant matrices between two types with phases, as functions on the orbitals of the cover.
//!
//! A matrix X gives the function x·X·y* on pairs of lifted vectors, which the group keeps. Turning x or y
//! multiplies it by a root of unity. So the cover's orbitals fall into classes, and in each class one value
//! fixes all others, unless two of these demands contradict each other.

use super::cover::Cover;
use super::fusion::Projection;

/// The classes between two types. It is a union-find structure with a phase on each edge.
pub(super) struct Kernels {
    phase_order: u32,
    /// For each orbital: its value is ζ^exponent times that of its parent, which does not exceed it.
    parents: Vec<(u16, u32)>,
    /// For each root, whether its class can only be 0.
    vanishes: Vec<bool>,
    /// For each root, the least transpose of an orbital of its class.
    transposes: Vec<u16>,
}

/// Where an orbital of the cover lies.
#[derive(Clone, Copy)]
pub(super) struct Class {
    /// The least orbital of its class.
    pub(super) root: u16,
    /// The same for its transpose, between the types in the other order.
    pub(super) transposed_root: u16,
    /// Its value is ζ^exponent times the root's.
    pub(super) exponent: u32,
}

impl Kernels {
    /// Each type comes with its m. It takes a pass over both their orbits of the cover.
    pub(super) fn between(
        [source, target]: [(&Projection, u32); 2],
        cover: &Cover<'_>,
        phase_order: u32,
    ) -> Self {
        let transposes: Vec<u16> = cover.orbitals.list.iter().map(|orbital| orbital.transpose.0).collect();
        let parents = (0..transposes.len()).map(|r| (r as u16, 0)).collect();
        let mut kernels = Self { phase_order, parents, vanishes: vec![false; transposes.len()], transposes };
        for ([turned, unturned], exponent) in turns(source.0, target, cover, phase_order) {
            kernels.join(unturned, turned, exponent);
        }
        let transpose = |colour: u16| cover.orbitals.list[usize::from(colour)].transpose.0;
        for ([turned, unturned], exponent) in turns(target.0, source, cover, phase_order) {
            kernels.join(transpose(turned), transpose(unturned), exponent);
        }
        (0..kernels.parents.len()).for_each(|r| _ = kernels.root(r as u16));
        kernels
    }

    /// `None` if no invariant matrix is nonzero there.
    pub(super) fn class(&self, orbital: u16) -> Option<Class> {
        let (root, exponent) = self.parents[usize::from(orbital)];
        let transposed_root = self.transposes[usize::from(root)];
        (!self.vanishes[usize::from(root)]).then_some(Class { root, transposed_root, exponent })
    }

    /// The root with the exponent over it, which becomes the orbital's parent.
    fn root(&mut self, orbital: u16) -> (u16, u32) {
        let mut root = orbital;
        let mut exponent = 0;
        while self.parents[usize::from(root)].0 != root {
            let (parent, step) = self.parents[usize::from(root)];
            root = parent;
            exponent = (exponent + step) % self.phase_order;
        }
        self.parents[usize::from(orbital)] = (root, exponent);
        (root, exponent)
    }

    /// Demands that the value at `orbital` be ζ^exponent times that at `other`.
    fn join(&mut self, orbital: u16, other: u16, exponent: u32) {
        let order = self.phase_order;
        let (root, to_root) = self.root(orbital);
        let (other_root, others) = self.root(other);
        let difference = (exponent + others + order - to_root) % order;
        let [low, high] = [root.min(other_root), root.max(other_root)].map(usize::from);
        if low == high {
            self.vanishes[low] |= difference != 0;
            return;
        }
        self.parents[high] =
            (low as u16, if root > other_root { difference } else { (order - difference) % order });
        self.vanishes[low] |= self.vanishes[high];
        self.transposes[low] = self.transposes[low].min(self.transposes[high]);
    }
}

/// For each point over the target: the orbitals from the source's base to it and to a point over the first
/// vector of its line, and the exponent by which it is turned against that.
fn turns<'a>(
    source: &Projection,
    (target, order): (&'a Projection, u32),
    cover: &'a Cover<'_>,
    phase_order: u32,
) -> impl Iterator<Item = ([u16; 2], u32)> + use<'a> {
    let row = &cover.orbitals.rows[source.orbit][..];
    let start = cover.orbitals.transversal.bases[target.orbit];
    let step = phase_order / order;
    let all = row[start as usize..].iter().zip(&target.places).map(move |(&colour, &place)| {
        let unturned = target.lifts[(place - place % order) as usize];
        ([colour, row[unturned as usize]], place % order * step)
    });
    // The points of a suborbit mostly repeat one demand.
    let mut last = vec![None; cover.orbitals.list.len()];
    all.filter(move |&demand| {
        let ([colour, _], _) = demand;
        demand != ([colour; 2], 0) && last[usize::from(colour)].replace(demand) != Some(demand)
    })
}
