//! Bases, blocks and projections for any number of orbits, from the ring of their cover.

mod anchor_rows;
mod blocks;
mod frames;
mod projection;
mod type_map;

pub(crate) use anchor_rows::AnchorRows;
pub(crate) use blocks::{orbital_block, sparse_block, squared_norm_residual};
pub(crate) use frames::{Frames, Shape, TypeBases};
pub(crate) use projection::project_orbits;
pub(crate) use type_map::{Orbits, TypeMap};
