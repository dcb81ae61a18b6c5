//! The front of the readers, which are in `irrproj-read`.

use std::path::PathBuf;

use irrproj_group::permutations::order_of;
use irrproj_read::{Contents, Group, GroupOrder, Reading};
use irrproj_support::text::setting;

use crate::error::{Error, Result};
use crate::generators::Generators;
use crate::matrix::Matrices;
use crate::memory::Workspace;
use crate::options::Options;
use crate::order::Order;

/// The points that may be moved to find the order for the summary: about a millisecond's work.
const ORDER_EFFORT: usize = 2_000_000;

impl Generators {
    /// Takes each generator as the images of the points 0, 1, ….
    pub fn from_images(images: &[Vec<u32>]) -> Result<Self> {
        let workspace = Workspace::default();
        Input { contents: irrproj_read::from_images(images, &workspace)?, workspace }.into_permutations()
    }

    /// Reads the contents of a file in any permutation format of `docs/input.md`.
    pub fn parse(contents: &[u8]) -> Result<Self> {
        Input::parse(contents, &Reading::default(), &Options::default())?.into_permutations()
    }

    /// Reads files in any permutation format of `docs/input.md`.
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        Input::read(paths, &Reading::default(), &Options::default())?.into_permutations()
    }
}

/// The generators that files hold, with the facts by which a user can check the reading.
///
/// ```
/// use irrproj_prepare::{GroupOrder, Input, Options, Reading};
///
/// let mut reading = Reading::default();
/// reading.group = Some("H".into());
/// let script = b"G := Group((1,2,3,4), (1,2));; H := Group((1,2,3,4), (1,3));;";
/// let input = Input::parse(script, &reading, &Options::default())?;
/// assert_eq!(input.order(), Some(GroupOrder::Exactly(8_u32.into())));
/// assert_eq!(input.into_permutations()?.images(), [[1, 2, 3, 0], [2, 1, 0, 3]]);
/// # Ok::<(), irrproj_prepare::Error>(())
/// ```
pub struct Input {
    contents: Contents,
    workspace: Workspace,
}

impl Input {
    /// Reads files in any format of `docs/input.md`. The path `-` is standard input.
    pub fn read(paths: &[PathBuf], reading: &Reading, options: &Options) -> Result<Self> {
        let workspace = options.workspace();
        Ok(Self { contents: irrproj_read::read(paths, reading, &workspace)?, workspace })
    }

    /// Reads the contents of one file.
    pub fn parse(contents: &[u8], reading: &Reading, options: &Options) -> Result<Self> {
        let workspace = options.workspace();
        Ok(Self { contents: irrproj_read::parse(contents, reading, &workspace)?, workspace })
    }

    /// The name of the first file.
    pub fn file(&self) -> &str {
        &self.contents.file
    }

    /// The format, the first point, the number of generators and their degree, in words.
    pub fn format(&self) -> &str {
        &self.contents.format
    }

    /// Which part of each file was taken, in words, where there was a choice.
    pub fn sources(&self) -> &[String] {
        &self.contents.sources
    }

    /// What the files ask for and do not get, such as the `sector` of a lattice file. A user should see these.
    pub fn warnings(&self) -> &[String] {
        &self.contents.warnings
    }

    /// The order of a permutation group, if a file states it or about a millisecond finds it.
    /// [`Generators::order`] can work harder.
    pub fn order(&self) -> Option<GroupOrder> {
        let Group::Permutations(generators, _) = &self.contents.group else { return None };
        if let Some(stated) = &self.contents.stated_order {
            return Some(stated.clone());
        }
        let all = 0..generators.arrays.len();
        match order_of(&generators.arrays, generators.phases.as_ref(), all, ORDER_EFFORT, None) {
            Order::Exactly(order) => Some(GroupOrder::Exactly(order)),
            Order::Likely(_) | Order::Unknown => None,
        }
    }

    /// Whether the generators are matrices over a finite field. Monomial matrices are permutations with phases.
    pub fn holds_matrices(&self) -> bool {
        matches!(self.contents.group, Group::Matrices(_))
    }

    /// Fails if the files hold matrices over a finite field.
    pub fn into_permutations(self) -> Result<Generators> {
        match self.contents.group {
            Group::Permutations(read, _) => {
                Ok(Generators { permutations: read.arrays, phases: read.phases, workspace: self.workspace })
            }
            Group::Matrices(_) => Err(Error::Input {
                file: self.contents.file,
                cause: format!(
                    "it holds matrices, which need {}",
                    setting("--orbit-of-vector or --orbit-of-line", "Action.on_vectors or Action.on_lines")
                ),
            }),
        }
    }

    /// Fails if the files hold permutations that are not written as matrices.
    pub fn into_matrices(self) -> Result<Matrices> {
        self.contents.into_matrices().map(Matrices)
    }
}
