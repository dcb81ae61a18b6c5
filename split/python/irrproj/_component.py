"""One irreducible with all its copies, and what can be computed of it."""

from __future__ import annotations

import dataclasses
import json
from dataclasses import field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from irrproj import _arrays, _display
from irrproj._arrays import Floats, Matrix, Sparse, dense
from irrproj._artifact import OrbitType
from irrproj._exact import ExactArray, extension_of
from irrproj._solver import Chosen, Solver

# The most projectors that a notebook is shown of one result.
MAX_SHOWN_PROJECTORS = 12


@dataclasses.dataclass(frozen=True, eq=False)
class Projector:
    """The Hermitian projector Σ coefficients[r]·A_r on one copy, inside one orbit.

    The A_r are the matrices of `orbit_type.orbitals`. For a transitive action those are all orbitals.
    """

    orbit_type: OrbitType
    coefficients: ExactArray
    values: Floats = field(repr=False)
    """The coefficients in double precision."""

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {_display.combination(self.coefficients)}$"


class ExactBlocks(NamedTuple):
    """The orbitals' exact blocks in one component.

    A_r → blocks[r] preserves products. Positive weights stand in for square roots: Σ x_r·A_r is positive
    semidefinite exactly when diag(weights)·Σ x_r·blocks[r] is, in every component.
    """

    blocks: ExactArray
    """Of shape (R, K, K)."""
    weights: ExactArray
    """Of shape (K,)."""


@dataclasses.dataclass(frozen=True, eq=False)
class Component:
    """One irreducible with all its copies.

    All its floating arrays belong to one unitary basis T. Each copy lies inside one orbit, and the copies go
    by orbit. The arrays are real if `is_real` and the input is, and otherwise complex.
    """

    label: str
    """The dimension, with letters if several components share it."""
    dimension: int
    """The dimension d of one copy."""
    multiplicity: int
    """The number k of copies."""
    indicator: int = field(repr=False)
    """The Frobenius-Schur indicator of a complex constituent: 1 real, 0 complex, -1 quaternionic."""
    schur_index: int | None = field(repr=False)
    """The Schur index over Q of a complex constituent, if it is proved."""
    is_irreducible: bool | None = field(repr=False)
    """Only over the rationals can this be False, or None where it is not proved either way."""
    block_size: int = field(repr=False)
    """The number K of rows of its blocks. Over the complex numbers it is k, and otherwise a multiple."""
    is_real: bool = field(repr=False)
    """Whether its arrays are real."""
    character_field: str = field(repr=False)
    """The name of the field that its character's values generate."""
    complex_conjugate: str | None = field(repr=False)
    """A label. With phases the conjugate need not occur, and then this is None."""
    galois_conjugates: list[str] = field(repr=False)
    """Their labels, with its own."""
    constituents: list[str] = field(repr=False)
    """Over the reals or the rationals, the labels that its constituents have over the complex numbers."""
    _solver: Solver = field(repr=False)
    _position: int = field(repr=False)

    def projectors(self) -> list[Projector]:
        """The exact projectors on its copies in one orbit of each type. With `isotypic`, on their sum."""
        projectors, types = [], self._solver.artifact.orbit_types
        for number, strings, root, array in self._solver.native.projectors(self._position):
            coefficients = ExactArray(strings, None if root is None else (root[0], complex(*root[1])))
            values = dense(array).real.copy() if self.is_real else dense(array)
            projectors.append(Projector(types[number], coefficients, values))
        return projectors

    def projector_matrix(self, copy: int | None = None) -> Sparse:
        """The N × N projector on one copy, or on all. It is dense inside each orbit."""
        return _arrays.sparse(self._solver.native.job("projector_matrix", [self._chosen(copy)]))

    def project(self, vector: ArrayLike, copy: int | None = None) -> Floats:
        """The part of a vector, or of each column of a matrix, in one copy or in all."""
        columns = _arrays.complex_columns(vector, "the vector")
        projected = dense(self._solver.native.project(self._chosen(copy), columns))
        return projected[:, 0] if np.ndim(vector) == 1 else projected

    def basis(self, copy: int | None = None) -> Sparse:
        """The d columns of T that span one copy, or those of all copies in turn."""
        return _arrays.sparse(self._solver.native.job("basis", [self._chosen(copy)]))

    def matrices(self) -> Floats:
        """The unitary matrix U(g) of each generator, in an array of shape (generators, d, d).

        P(g)·T = T·U(g) on the columns of each copy, where P(g) is from `Action.matrices`.
        """
        return dense(self._solver.native.job("matrices", [self._chosen(None)]))

    def exact_matrices(self) -> ExactArray:
        """The generators' exact matrices, of shape (generators, d, d). They are not unitary.

        The time can grow like d⁴, and is seconds at d = 400.
        """
        record = _only_component(self._solver.native.job("exact_matrices", [self._chosen(None)]))
        return ExactArray(record["matrices"], extension_of(record))

    def block(self, matrix: Matrix, *, tol: float | None = None, average: bool = False) -> Sparse:
        """The K × K block of an invariant matrix, as in `Decomposition.blocks`, which is quicker for all."""
        [[block]] = self._solver.blocks([matrix], [self._chosen(None)], tol, average)
        return block

    def expand(self, vector: ArrayLike) -> Floats:
        """The way back from a block: T·(vector ⊗ 1), with a row for each point.

        For a unit eigenvector of a block, its d·k/K columns are orthonormal eigenvectors of the matrix.
        A matrix with a vector in each column gives the columns of each in turn.
        """
        columns = _arrays.complex_columns(vector, "the vector")
        return dense(self._solver.native.expand(self._chosen(None), columns))

    def orbital_blocks(self) -> Floats:
        """The block of each orbital matrix, in an array of shape (R, K, K).

        The map preserves products and adjoints, so Σ x_r·A_r is positive semidefinite exactly when
        `np.tensordot(x, blocks, 1)` is, in every component.
        """
        return dense(self._solver.native.job("orbital_blocks", [self._chosen(None)]))

    def exact_blocks(self) -> ExactBlocks:
        """The same in exact numbers, in a basis of their own."""
        record = _only_component(self._solver.native.job("exact_blocks", [self._chosen(None)]))
        return ExactBlocks(*(ExactArray(record[key], extension_of(record)) for key in ("blocks", "weights")))

    def _chosen(self, copy: int | None) -> Chosen:
        if copy is None:
            return self._position, 0, self.multiplicity
        copy = _arrays.integer(copy, f"the copy of {self.label}", 0, self.multiplicity)
        return self._position, copy, copy + 1

    def _formulas(self) -> list[str]:
        """The first projectors, as rows of an aligned formula."""
        projectors, rows = self.projectors(), []
        has_types = len(self._solver.artifact.orbit_types) > 1
        for number, projector in enumerate(projectors[:MAX_SHOWN_PROJECTORS]):
            name = f"B_{{{_display.symbol(self.label)}}}" + (
                f"^{{({number})}}" if len(projectors) > 1 else ""
            )
            place = f"\\quad\\text{{in the orbit of {projector.orbit_type.base}}}" if has_types else ""
            rows.append(f"{name} &= {_display.combination(projector.coefficients)}{place}")
        return rows + ["&\\vdots"] * (len(projectors) > MAX_SHOWN_PROJECTORS)

    def _repr_latex_(self) -> str:
        return f"$${_display.aligned(self._formulas())}$$"


def _only_component(report: Any) -> dict[str, Any]:
    [record] = json.loads(_arrays.text(report))["components"]
    return dict(record)
