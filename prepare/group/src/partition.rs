//! Union-find in which the least member of a class is its root.

use irrproj_support::gather::{LOOKAHEAD, prefetch};

use crate::error::Result;
use crate::memory::{Array, Workspace};

/// Classes of the numbers below a size.
pub struct Partition {
    /// No parent exceeds its child.
    parents: Array<u32>,
}

impl Partition {
    /// Each member in a class of its own.
    pub fn discrete(size: usize, workspace: &Workspace) -> Result<Self> {
        Ok(Self { parents: workspace.collect(0..size as u32)? })
    }

    /// Joins each member x with `partners[x]`.
    pub fn join_all(&mut self, partners: &[u32]) {
        let parents = &mut self.parents[..];
        for (member, &partner) in partners.iter().enumerate() {
            if let Some(&ahead) = partners.get(member + LOOKAHEAD) {
                prefetch(parents, ahead);
                prefetch(parents, parents[partners[member + LOOKAHEAD / 2] as usize]);
                prefetch(parents, parents[member + LOOKAHEAD / 2]);
            }
            join(parents, member as u32, partner);
        }
    }

    /// Merges the classes of the two.
    #[inline]
    pub fn join(&mut self, member: u32, partner: u32) {
        join(&mut self.parents, member, partner);
    }

    /// The orbits of one or more permutations.
    pub fn orbits(permutations: &[&[u32]], workspace: &Workspace) -> Result<Self> {
        let mut partition = Self::discrete(permutations[0].len(), workspace)?;
        permutations.iter().for_each(|images| partition.join_all(images));
        Ok(partition)
    }

    /// The least member of each class, ascending.
    pub fn roots(&self) -> impl Iterator<Item = u32> {
        (0..).zip(self.parents.iter()).filter_map(|(member, &parent)| (member == parent).then_some(member))
    }

    /// For each member the number of its class. `new_class` sees each class's number and root, in order.
    pub fn into_classes(mut self, mut new_class: impl FnMut(usize, usize)) -> (Array<u32>, usize) {
        let classes = &mut self.parents[..];
        let mut count = 0;
        for member in 0..classes.len() {
            let parent = classes[member] as usize;
            if parent == member {
                new_class(count, member);
                classes[member] = count as u32;
                count += 1;
            } else {
                // The parent comes earlier, so it already holds its class.
                classes[member] = classes[parent];
            }
        }
        (self.parents, count)
    }
}

#[inline]
fn join(parents: &mut [u32], member: u32, partner: u32) {
    let a = root(parents, member);
    let b = root(parents, partner);
    parents[a.max(b) as usize] = a.min(b);
}

#[inline]
fn root(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        let grandparent = parents[parents[member as usize] as usize];
        parents[member as usize] = grandparent;
        member = grandparent;
    }
    member
}
