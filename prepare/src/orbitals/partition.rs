//! Union-find in which the least member of a class is its root.

use irrproj_format::support::gather::{LOOKAHEAD, prefetch};

use crate::error::Result;
use crate::memory::{Array, Workspace};

pub(super) struct Partition {
    /// No parent exceeds its child.
    parents: Array<u32>,
}

impl Partition {
    pub(super) fn discrete(size: usize, workspace: &Workspace) -> Result<Self> {
        Ok(Self { parents: workspace.collect(0..size as u32)? })
    }

    /// Joins each member x with `partners[x]`.
    pub(super) fn join_all(&mut self, partners: &[u32]) {
        let parents = &mut self.parents[..];
        for (member, &partner) in partners.iter().enumerate() {
            if let Some(&ahead) = partners.get(member + LOOKAHEAD) {
                prefetch(parents, ahead);
                prefetch(parents, parents[partners[member + LOOKAHEAD / 2] as usize]);
                prefetch(parents, parents[member + LOOKAHEAD / 2]);
            }
            let (a, b) = (root(parents, member as u32), root(parents, partner));
            parents[a.max(b) as usize] = a.min(b);
        }
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = u32> {
        (0..).zip(self.parents.iter()).filter_map(|(member, &parent)| (member == parent).then_some(member))
    }

    /// For each member the number of its class. `new_class` sees each class's number and root, in order.
    pub(super) fn into_classes(mut self, mut new_class: impl FnMut(usize, usize)) -> (Array<u32>, usize) {
        let (classes, mut count) = (&mut self.parents[..], 0);
        for member in 0..classes.len() {
            let parent = classes[member] as usize;
            classes[member] = if parent == member {
                new_class(count, member);
                count += 1;
                count as u32 - 1
            } else {
                classes[parent]
            };
        }
        (self.parents, count)
    }
}

fn root(parents: &mut [u32], mut member: u32) -> u32 {
    while parents[member as usize] != member {
        let grandparent = parents[parents[member as usize] as usize];
        parents[member as usize] = grandparent;
        member = grandparent;
    }
    member
}
