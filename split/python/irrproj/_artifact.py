"""What the first stage gives: the orbitals, their multiplication table, and the orbital store."""

from __future__ import annotations

import dataclasses
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from _irrproj import native
from irrproj._action import Action
from irrproj._arrays import Integers, Sparse, constant, dense, integer, integers, words
from irrproj._errors import InputError
from irrproj._reading import PathLike

# The entries of the colouring that are held at one time for an orbital's matrix.
_WINDOW = 1 << 24
_MORE_ORBITALS = "max_rank= tabulates up to 65535, if their ring fits in memory"


@dataclasses.dataclass(frozen=True, eq=False)
class Orbitals:
    """The orbits of the group on pairs of points, as arrays with an entry for each.

    Their matrices A_r are a basis of the invariant matrices. With phases, only the orbitals that carry an
    invariant matrix are listed, and A_r is the one with the entry 1 at `pairs[r]`.
    """

    pairs: Integers
    """The least pair (i, j) of each, in an array of shape (R, 2)."""
    lengths: Integers
    """The number of its pairs that start at i."""
    transposes: Integers
    """The orbital of (j, i)."""
    sizes: Integers
    """The number of all its pairs."""

    def __len__(self) -> int:
        return len(self.pairs)


@dataclasses.dataclass(frozen=True, eq=False)
class OrbitType:
    """All the orbits on which the group acts in one way."""

    base: int
    """The least point of any of them."""
    size: int
    """The number of points in each."""
    count: int
    """The number of these orbits."""
    orbitals: Orbitals = dataclasses.field(repr=False)
    """Those inside the orbit of `base`."""


def _orbitals(table: NDArray[Any], sizes: NDArray[Any]) -> Orbitals:
    columns = table[:, :2], table[:, 2], table[:, 3], sizes
    return Orbitals(*(constant(column.astype(np.int64)) for column in columns))


class Artifact:
    """An action's orbitals and their multiplication table, from `prepare` or `load`.

    It usually comes with its orbital store, which all work on N-dimensional vectors needs. Both are held in
    memory. `print` shows the summary of `irrproj-prepare`.
    """

    def __init__(self, artifact: native.Artifact) -> None:
        self._native = artifact

    @property
    def name(self) -> str:
        """The name of the action."""
        return self._native.name

    @property
    def degree(self) -> int:
        """The number N of points."""
        return self._native.degree

    @property
    def rank(self) -> int:
        """The number R of orbitals."""
        return self._native.rank

    @property
    def phase_order(self) -> int:
        """The order of the phases: 1 for plain permutations."""
        return self._native.phase_order

    @property
    def has_store(self) -> bool:
        """Whether its orbital store is at hand."""
        return self._native.has_store

    @cached_property
    def orbitals(self) -> Orbitals:
        """All orbitals. An action with many orbits lists only those of its `orbit_types`."""
        table, sizes = map(dense, self._native.orbitals())
        if len(table) == 0:
            raise InputError(f"the {self.rank} orbitals are not listed; {_MORE_ORBITALS}")
        return _orbitals(table, sizes)

    @cached_property
    def orbit_types(self) -> tuple[OrbitType, ...]:
        """The types of the orbits, by their bases."""
        types = []
        for base, size, count, array in self._native.orbit_types():
            table = dense(array).astype(np.int64)
            types.append(OrbitType(base, size, count, _orbitals(table, size * table[:, 2])))
        return tuple(types)

    @cached_property
    def action(self) -> Action:
        """The generators, from the store. It does not keep the objects of a derived action."""
        return Action._of(self._native.action(), "points", self.degree, self.name)

    def intersection_numbers(self) -> Integers:
        """The multiplication table, as rows (p, q, r, c) with c > 0: A_p·A_q holds A_r c times."""
        self._require_table()
        return dense(self._native.intersection_numbers()).astype(np.int64)

    def colouring(self, rows: ArrayLike | None = None) -> NDArray[np.uint16]:
        """The N × N matrix that has the orbital of (i, j) at (i, j), or some of its rows.

        So `x[artifact.colouring()]` is the matrix Σ x_r·A_r.
        """
        self._require_table()
        points = integers(range(self.degree) if rows is None else rows, "rows", None, 0, self.degree)
        return dense(self._native.colouring(words(points.ravel()))).reshape(*points.shape, self.degree)

    def orbital_matrix(self, orbital: int) -> Sparse:
        """The 0/1 matrix A_r of one orbital. It takes N² steps."""
        orbital, height = integer(orbital, "the orbital", 0, self.rank), max(_WINDOW // self.degree, 1)
        windows = (range(first, min(first + height, self.degree)) for first in range(0, self.degree, height))
        parts = [scipy.sparse.csr_array(self.colouring(rows) == orbital, dtype=float) for rows in windows]
        return scipy.sparse.csr_array(scipy.sparse.vstack(parts))

    def _require_table(self) -> None:
        if self.phase_order > 1:
            raise InputError("with phases an orbital is no 0/1 matrix, so there is no table or colouring")
        if self._native.has_cover:
            raise InputError(f"the {self.rank} orbitals have no table; {_MORE_ORBITALS}")

    def save(self, path: PathLike, *, store: bool | None = None) -> None:
        """Writes the files of `irrproj-prepare -o path`, whole or not at all.

        The store goes to `path` with `.orbitals` appended. By default it is written if there is one.
        """
        self._native.save(Path(path), self.has_store if store is None else store)

    def verify(self, json: str | bytes) -> None:
        """Proves an exact result in JSON again, as `irrproj-split --verify` does, or raises InputError."""
        self._native.verify(json.encode() if isinstance(json, str) else json, "the result")

    def __str__(self) -> str:
        return self._native.summary()

    def __repr__(self) -> str:
        return f"<Artifact {self.name!r} of degree {self.degree} and rank {self.rank}>"

    def __reduce__(self) -> tuple[Any, ...]:
        artifact, store = self._native.to_bytes()
        return _restored, (dense(artifact), None if store is None else dense(store))


def _restored(artifact: NDArray[np.uint8], store: NDArray[np.uint8] | None) -> Artifact:
    return Artifact(native.Artifact.from_bytes(artifact, store))


def load(path: PathLike, *, store: PathLike | bool | None = None) -> Artifact:
    """Reads an artifact that `irrproj-prepare` or `Artifact.save` wrote.

    By default the store beside it is read too. If that is missing or does not fit, only work that needs it
    fails. `store=True` or a path insists on it, and `store=False` leaves it out.
    """
    if store is False:
        return Artifact(native.Artifact.load(Path(path), None))
    store_path = native.Artifact.store_beside(Path(path)) if store is None or store is True else Path(store)
    artifact = native.Artifact.load(Path(path), store_path)
    if (store is not None or artifact.has_store) and not artifact.check_store():
        doubt = "which cannot show that it is from the artifact's own run; if in doubt, prepare both again"
        warnings.warn(f"{store_path} has format version 1, {doubt}", stacklevel=2)
    return Artifact(artifact)
