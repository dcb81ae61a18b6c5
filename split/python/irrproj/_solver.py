"""What a decomposition and its components share."""

import warnings
from collections.abc import Iterable
from typing import Any, TypeAlias

from _irrproj import native
from irrproj import _arrays
from irrproj._arrays import Matrix, Sparse
from irrproj._artifact import Artifact

# A component's position, and the first and the end of its chosen copies.
Chosen: TypeAlias = tuple[int, int, int]


class Solver:
    """An artifact with the choices of `split`.

    The same choices give the same result, so a pickle holds no more, and solves again when it is used.
    """

    def __init__(self, artifact: Artifact, over: str, isotypic: bool, plain: bool) -> None:
        self.artifact, self.over, self.isotypic, self.plain = artifact, over, isotypic, plain
        self.native = native.Solver(artifact._native, over, isotypic, plain)

    def blocks(
        self, matrices: Iterable[Matrix], chosen: list[Chosen], tol: float | None, average: bool
    ) -> list[list[Sparse]]:
        """For each matrix, its block in each of the components, which must ascend."""
        if average and tol is not None:
            raise TypeError("tol has no meaning with average=True")
        tolerance = native.TOLERANCE if tol is None else tol
        given = [_arrays.compressed_rows(matrix) for matrix in matrices]
        blocks, deviations = self.native.blocks([*given], chosen, None if average else tolerance)
        for number, distance in enumerate(deviations if average else []):
            name = f"matrix {number}" if len(given) > 1 else "the matrix"
            warnings.warn(f"averaging moved {name} by {distance:.1e} of its Frobenius norm", stacklevel=3)
        return [list(map(_arrays.sparse, blocks[first :: len(given)])) for first in range(len(given))]

    def __reduce__(self) -> tuple[Any, ...]:
        return Solver, (self.artifact, self.over, self.isotypic, self.plain)
