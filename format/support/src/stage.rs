//! The long parts of the work, by name.

use std::fmt;

/// A part of the work that can take long. It is displayed as the label of a progress bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Reading generators. It counts files.
    Reading,
    /// Building the permutations of a derived action.
    DerivedAction,
    /// Mixing random elements of the group.
    RandomElements,
    /// Finding a word that leads to each point.
    Transversal,
    /// Finding the orbits of a point stabiliser.
    Suborbits,
    /// Certifying the orbitals.
    Certificate,
    /// Counting the multiplication table.
    Table,
    /// Writing the matrix of orbital numbers.
    Colouring,
    /// Writing one orbital's matrix.
    OrbitalMatrix,
    /// Either dimension loop, with the lift of its solutions.
    DimensionLoop,
    /// The search for exact projectors on the copies.
    Copies,
    /// The proof of the projectors.
    Proof,
    /// Rounding projectors, or separating copies in floating point.
    Approximation,
    /// Finding a component's exact model.
    Links,
    /// Computing a component's exact blocks.
    ExactBlocks,
    /// Computing the generators' exact matrices on a component.
    ExactIrreducibles,
    /// Computing the Krein parameters of a scheme.
    KreinParameters,
    /// Computing a component's splitting basis.
    Basis,
    /// Streaming all rows of a projector past a vector.
    Projection,
    /// Checking that a matrix commutes with the generators.
    Invariance,
    /// Sorting the orbits into types.
    OrbitTypes,
    /// Cutting the components down to each type of orbit, and proving their projectors there.
    Types,
    /// Computing the sparse blocks of invariant matrices.
    SparseBlocks,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reading => "Reading",
            Self::DerivedAction => "Deriving the action",
            Self::RandomElements => "Random elements",
            Self::Transversal => "Transversal",
            Self::Suborbits => "Suborbits",
            Self::Certificate => "Certifying the orbitals",
            Self::Table => "Multiplication table",
            Self::Colouring => "Streaming the colouring",
            Self::OrbitalMatrix => "Streaming an orbital",
            Self::DimensionLoop => "Dimension loop",
            Self::Copies => "Separating the copies",
            Self::Proof => "Checking the projectors",
            Self::Approximation => "Approximating",
            Self::Links => "Linking the copies",
            Self::ExactBlocks => "Exact blocks",
            Self::ExactIrreducibles => "Exact matrices",
            Self::KreinParameters => "Krein parameters",
            Self::Basis => "Splitting basis",
            Self::Projection => "Projecting",
            Self::Invariance => "Checking the matrix",
            Self::OrbitTypes => "Orbit types",
            Self::Types => "Splitting each type",
            Self::SparseBlocks => "Sparse blocks",
        })
    }
}
