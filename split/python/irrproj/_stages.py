"""The two stages, apart and together."""

import os
import tempfile
import warnings
from pathlib import Path
from types import SimpleNamespace
from typing import Literal, TypeAlias

from _irrproj import native
from irrproj._action import Generators, as_action
from irrproj._arrays import integer
from irrproj._artifact import Artifact, load
from irrproj._decomposition import Decomposition
from irrproj._reading import PathLike
from irrproj._solver import Solver

Over: TypeAlias = Literal["complex", "real", "rational"]

_MAX_RANK = 65535


def decompose(
    generators: Generators,
    *,
    over: Over = "complex",
    isotypic: bool = False,
    name: str | None = None,
    max_rank: int | None = None,
) -> Decomposition:
    """Splits an action into irreducibles: `prepare` and then `split`, which describe the keywords.

    `generators` is an `Action`, or anything that `Action` takes: lists of images or an array, counted from 0,
    SymPy's permutations or groups, text, or paths. No file is written.

    >>> decompose([[1, 2, 3, 4, 0], [0, 4, 3, 2, 1]], name="pentagon")
    <Decomposition of 'pentagon': 5 = 1 + 2a + 2b>
    """
    return _solve(Solver(prepare(generators, name=name, max_rank=max_rank), over, isotypic, False))


def prepare(
    generators: Generators,
    *,
    name: str | None = None,
    max_rank: int | None = None,
    by_orbit: bool = False,
    store: bool = True,
    memory: int | None = None,
    scratch: PathLike | None = None,
) -> Artifact:
    """The first stage: finds the orbitals and their multiplication table, in memory linear in the degree.

    The result is wrong with probability below 2⁻⁵⁰.

    Args:
        generators: an `Action`, or anything that `Action` takes.
        name: by default that of the first file.
        max_rank: no larger table is built. By default that is 8192, and 4096 where a smaller cover of the
            orbits serves. Only the orbitals of a whole table are listed.
        by_orbit: take a cover of the orbits wherever that is smaller.
        store: keep the orbital store, which all work on N-dimensional vectors needs.
        memory: the most bytes of N-sized working arrays to keep in memory. The rest is mapped from disk.
        scratch: the folder for that rest, by default the temporary one.
    """
    action = as_action(generators)
    if scratch is not None and memory is None:
        raise TypeError("scratch needs memory")
    choices = SimpleNamespace(
        name=(action.name or "group") if name is None else name,
        max_rank=None if max_rank is None else integer(max_rank, "max_rank", 1, _MAX_RANK + 1),
        by_orbit=by_orbit,
        store=store,
        memory=None if memory is None else integer(memory, "memory", 0, 2**64),
        scratch=Path() if memory is None else Path(scratch or tempfile.gettempdir()),
    )
    return Artifact(native.Artifact.prepare(action._native, choices))


def split(
    artifact: Artifact | PathLike, *, over: Over = "complex", isotypic: bool = False, plain: bool = False
) -> Decomposition:
    """The second stage: finds the components and proves them. Its time does not depend on the degree.

    Args:
        artifact: from `prepare`, or the path of a saved one.
        over: the field to split over. Over the reals, real matrices have real blocks.
        isotypic: skip the exact search for copies. Exact projectors are then those of whole components, and
            the arrays have copies that are separated in floating point. Exact matrices search when asked.
        plain: run the paper's dimension loop as written. It is exponential in the rank.
    """
    if isinstance(artifact, str | os.PathLike):
        artifact = load(artifact)
    if not isinstance(artifact, Artifact):
        raise TypeError(f"split takes an Artifact or its path, and not {type(artifact).__name__}")
    return _solve(Solver(artifact, over, isotypic, plain))


def _solve(solver: Solver) -> Decomposition:
    result = Decomposition(solver)
    for component in result.components:
        if component.is_irreducible is None:
            warnings.warn(f"{component.label} is not proved irreducible over the rationals", stacklevel=3)
        elif not component.is_irreducible:
            doubt = "is reducible over the rationals, but no smaller copies were found"
            warnings.warn(f"{component.label} {doubt}", stacklevel=3)
    return result


def set_threads(count: int | None) -> None:
    """Sets the threads that each later call uses. None, the default, is `RAYON_NUM_THREADS` or all cores."""
    native.set_threads(0 if count is None else integer(count, "the number of threads", 1, 4097))
