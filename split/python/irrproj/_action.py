"""Generators, the actions derived from them, and the objects that their points stand for."""

from __future__ import annotations

import io
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from _irrproj import native
from irrproj import _arrays, _reading
from irrproj._arrays import Integers, Sparse, constant, dense, integer, integers, words
from irrproj._errors import InputError

# What `Action` takes. SymPy's types are among it, and SymPy has no annotations.
Generators: TypeAlias = Any

_NO_ENTRY = -1
# The kinds of objects whose points have no order, and those in which a point can be counted.
_UNORDERED = {"subsets", "all_subsets", "orbit_of_set", "monomials", "monomials_up_to"}
_COUNTABLE = _UNORDERED | {"wedge"}


class Action:
    """A finite group acting on the points 0, 1, …, perhaps with signs or phases.

    `generators` is one of these:

    - lists of images or a 2-dimensional array, counted from 0;
    - SymPy's `Permutation`s, or a `PermutationGroup`;
    - text in any format that `irrproj-prepare` reads, as `str`, `bytes` or a list of strings;
    - one path or a list of them.

    Text and files count as their own language does, so in `"(1,2,3)"` the point 1 is our point 0. A `str`
    is a path if that file exists, and is refused if it can be read both ways. `language` and the keywords
    after it are the program's flags for reading.

    With `phases`, the matrix of generator g has exp(2πi·phases[g][i]/phase_order) in row i, in the column
    of i's image.

    An action is the sequence of the objects that its points stand for. Their numbering does not depend on
    the generators, so two groups on the same sites give matrices that fit each other.

    >>> pairs = Action("(1,2), (1,2,3,4)").subsets(2)
    >>> len(pairs), pairs[4], int(pairs.index((3, 1)))
    (6, (1, 3), 4)
    """

    name: str | None
    """That of the first file, if it was read from files."""

    _native: native.Action
    _kind: str
    # The degree of the action that it is derived from.
    _sites: int
    _origin: str | None
    # How to make it again, for pickle. Without one its images say all.
    _recipe: tuple[Callable[..., Action], tuple[Any, ...]] | None

    def __init__(
        self,
        generators: Generators,
        *,
        phases: ArrayLike | None = None,
        phase_order: int | None = None,
        language: str | None = None,
        group: str | None = None,
        input_format: str | None = None,
        base: int | None = None,
        degree: int | None = None,
        line_breaks: str | None = None,
        max_input: int | None = None,
    ) -> None:
        overrides = _reading.Overrides(language, group, input_format, base, degree, line_breaks, max_input)
        if (phases is None) != (phase_order is None):
            raise TypeError("phases and phase_order go together")
        origin = name = None
        if _reading.is_written(generators):
            reader, name = _reading.reading(generators, overrides)
            action, origin, doubts = reader.permutations()
            for doubt in doubts:
                warnings.warn(doubt, stacklevel=2)
            if phases is not None:
                if action.phase_order > 1:
                    raise InputError("the generators have phases of their own")
                action = _from_images(dense(action.images()), phases, phase_order)
        elif overrides.given():
            raise TypeError(f"{overrides.given()[0]} is only for generators in text or files")
        else:
            action = _from_images(_reading.image_lists(generators), phases, phase_order)
        self._native, self._kind, self._sites = action, "points", action.degree
        self.name, self._origin, self._recipe = name, origin, None

    @classmethod
    def _of(cls, action: native.Action, kind: str, sites: int, name: str | None = None) -> Action:
        new = cls.__new__(cls)
        new._native, new._kind, new._sites = action, kind, sites
        new.name, new._origin, new._recipe = name, None, None
        return new

    @classmethod
    def from_cycles(cls, generators: Iterable[Iterable[ArrayLike]], degree: int) -> Action:
        """Takes each generator as a list of disjoint cycles, counted from 0.

        >>> Action.from_cycles([[(0, 1)], [(0, 1, 2), (3, 4)]], 5).images.tolist()
        [[1, 0, 2, 3, 4], [1, 2, 0, 4, 3]]
        """
        degree, rows = integer(degree, "degree", 1), []
        for number, generator in enumerate(generators):
            cycles = [integers(cycle, f"a cycle of generator {number}", 1, 0, degree) for cycle in generator]
            if len({point for cycle in cycles for point in cycle.tolist()}) < sum(map(len, cycles)):
                raise InputError(f"a point occurs twice in the cycles of generator {number}")
            images = np.arange(degree)
            for cycle in cycles:
                images[cycle] = np.roll(cycle, -1)
            rows.append(images)
        return cls(rows)

    @classmethod
    def from_matrices(cls, matrices: Iterable[Any]) -> Action:
        """Takes square matrices with one root of unity in each row and column, as `matrices` gives them.

        Sparse ones are made dense, so for a large degree give images and phases.
        """
        arrays = [m.toarray() if scipy.sparse.issparse(m) else np.asarray(m) for m in matrices]
        shapes = {array.shape for array in arrays}
        if len(shapes) != 1 or arrays[0].ndim != 2:
            raise InputError(f"the matrices must have one square shape, but have {sorted(shapes)}")
        file = io.BytesIO()
        np.save(file, np.array(arrays), allow_pickle=False)
        return cls(file.getvalue(), input_format="matrices")

    @classmethod
    def on_vectors(cls, matrices: Any, vector: ArrayLike, field_size: int | None = None) -> Action:
        """The action of matrices over a finite field on the orbit of a row vector.

        `matrices` are MeatAxe files or text, or with `field_size` an array of shape (generators, n, n).
        """
        return cls._of_matrices(matrices, vector, field_size, False)

    @classmethod
    def on_lines(cls, matrices: Any, vector: ArrayLike, field_size: int | None = None) -> Action:
        """As `on_vectors`, for the line through the vector. A line is its vector with leading entry 1."""
        return cls._of_matrices(matrices, vector, field_size, True)

    @classmethod
    def _of_matrices(cls, matrices: Any, vector: ArrayLike, field_size: int | None, lines: bool) -> Action:
        name = None
        if _reading.is_written(matrices):
            if field_size is not None:
                raise TypeError("field_size is only for matrices in an array; files state their own")
            reader, name = _reading.reading(matrices, _reading.Overrides())
            field_size, read = reader.matrices()
            matrices = dense(read)
        field_size, entries = integer(field_size, "field_size"), integers(matrices, "matrices", 3)
        size, start = entries.shape[1], integers(vector, "the vector", 1)
        if entries.size == 0 or entries.shape[2] != size:
            raise InputError(f"the matrices must be square, but their array has the shape {entries.shape}")
        action = native.Action.on_vectors(field_size, words(entries), size, words(start), lines)
        new = cls._of(action, "vectors", size, name)
        new._recipe = cls._of_matrices, (entries.copy(), start.copy(), field_size, lines)
        return new

    # --- Derived actions

    def subsets(self, size: int, *, complement: bool = False) -> Action:
        """The subsets of so many points, in the order of `itertools.combinations`.

        For half of the points, `complement` adds a generator that takes complements: the spin flip.
        """
        return self._derive("subsets", [integer(size, "size")], None, complement)

    def all_subsets(self, *, complement: bool = False) -> Action:
        """The subsets of any size. Subset x holds the point i if `x >> i & 1`."""
        return self._derive("all_subsets", [], None, complement)

    def wedge(self, size: int) -> Action:
        """The exterior power, as for fermions: the subsets, each as its ascending wedge product."""
        return self._derive("wedge", [integer(size, "size")])

    def words(self, alphabet: int, *, letters: Generators | None = None) -> Action:
        """The words over so many letters. Word x has the letter `x // alphabet**i % alphabet` at point i.

        `letters` are permutations of the letters. Each adds a generator that acts in all positions.
        """
        renaming = None if letters is None else as_action(letters)
        return self._derive("words", [integer(alphabet, "alphabet")], renaming)

    def tuples(self, size: int, *, repeats: bool = False) -> Action:
        """The ordered tuples, in the order of `itertools.permutations`, or with `repeats` of `product`."""
        return self._derive("tuples_with_repeats" if repeats else "tuples", [integer(size, "size")])

    def monomials(self, degree: int) -> Action:
        """The monomials of one degree, in the order of `itertools.combinations_with_replacement`."""
        return self._derive("monomials", [integer(degree, "degree")])

    def monomials_up_to(self, degree: int) -> Action:
        """The monomials of degree 0, then those of degree 1, and so on up to this one."""
        return self._derive("monomials_up_to", [integer(degree, "degree")])

    def regular(self, *, max_rank: int | None = None) -> Action:
        """The group's elements, multiplied on the right. An element is its images, and then any phases.

        Their number is the rank, so `max_rank` bounds it as in `prepare`.
        """
        return self._derive("regular", [] if max_rank is None else [integer(max_rank, "max_rank", 1, 2**16)])

    def orbit_of_point(self, point: int) -> Action:
        """One orbit."""
        return self._derive("orbit_of_point", [integer(point, "the point", 0, self.degree)])

    def orbit_of_set(self, points: Iterable[int]) -> Action:
        """The orbit of a set of points."""
        return self._derive("orbit_of_set", integers(list(points), "points", 1, 0, self.degree).tolist())

    def orbit_of_tuple(self, points: Sequence[int]) -> Action:
        """The orbit of a tuple, in which points may repeat."""
        return self._derive("orbit_of_tuple", integers(points, "points", 1, 0, self.degree).tolist())

    def twisted(self, exponents: ArrayLike, order: int) -> Action:
        """Multiplies generator g by exp(2πi·exponents[g]/order), as a linear character does."""
        order = integer(order, "order", 1)
        reduced = _arrays.residues(exponents, "exponents", 1, order)
        new = self._of(self._native.twisted(order, reduced), self._kind, self._sites, self.name)
        new._recipe = self.twisted, (reduced, order)
        return new

    def _derive(
        self, kind: str, numbers: list[int], letters: Action | None = None, complement: bool = False
    ) -> Action:
        renaming = None if letters is None else letters._native
        action = self._native.derive(kind, words(numbers), renaming, complement)
        new = self._of(action, kind, self.degree, self.name)
        new._recipe = self._derive, (kind, numbers, letters, complement)
        return new

    # --- The generators

    @property
    def degree(self) -> int:
        """The number of points."""
        return self._native.degree

    @cached_property
    def images(self) -> Integers:
        """A row for each generator, with the image of each point."""
        return constant(dense(self._native.images()).astype(np.int64))

    @cached_property
    def phases(self) -> Integers | None:
        """The exponents of exp(2πi/phase_order), in the shape of `images`. None for plain permutations."""
        phases = self._native.phases()
        return None if phases is None else constant(dense(phases).astype(np.int64))

    @property
    def phase_order(self) -> int:
        """The least order that holds all phases: 1 for plain permutations, and 2 for signed ones."""
        return self._native.phase_order

    def matrices(self) -> list[Sparse]:
        """The matrix P(g) of each generator. Row i has its one entry in the column of i's image."""
        roots = np.exp(2j * np.pi * np.arange(self.phase_order) / self.phase_order)
        roots = roots.round() if 4 % self.phase_order == 0 else roots
        roots = roots.real if self.phase_order <= 2 else roots
        phases = np.zeros_like(self.images) if self.phases is None else self.phases
        shape = self.degree, self.degree
        return [
            scipy.sparse.csr_array((roots[exponents], images.copy(), np.arange(self.degree + 1)), shape=shape)
            for images, exponents in zip(self.images, phases, strict=True)
        ]

    def order(self, effort: int = 10**9) -> int | None:
        """The order of the group, proved. None if that takes more than `effort`, of which 10⁹ is a second."""
        order = self._native.order(integer(effort, "effort", 0, 2**63))
        return None if order is None else int.from_bytes(order, "little")

    def orbits(self) -> Integers:
        """For each point the number of its orbit. The orbits go by their least points."""
        return dense(self._native.orbits()).astype(np.int64)

    # --- The objects

    @cached_property
    def objects(self) -> Integers:
        """A row for each point, with its object. Where the sizes differ, -1 fills the shorter rows."""
        return constant(dense(self._native.objects()).astype(np.int64))

    @cached_property
    def occupations(self) -> Integers:
        """A row for each point, which tells how often its object holds each site.

        So a subset is a row of 0 and 1, a monomial its exponents, and a word its letters.
        """
        if self._kind == "words":
            return self.objects
        if self._kind not in _COUNTABLE:
            raise InputError("only subsets, wedges, monomials and words have occupations")
        # The filling is counted in a last column.
        counts = np.zeros((self.degree, self._sites + 1), np.min_scalar_type(self.objects.shape[1]))
        rows = np.arange(self.degree)
        for sites in self.objects.T:
            counts[rows, sites] += 1
        return constant(counts[:, :-1].astype(np.int64))

    def index(self, objects: Any = None, *, occupations: ArrayLike | None = None) -> Any:
        """The point that stands for an object, or an array of them for rows of `objects` or `occupations`.

        The points of a set or a monomial may come in any order. Those of a wedge must ascend, since any other
        order has a sign.
        """
        if (objects is None) == (occupations is None):
            raise TypeError("give either objects or occupations")
        if occupations is not None:
            return self._by_occupations.find(integers(occupations, "occupations", None, 0, 2**31))
        is_unordered, width = self._kind in _UNORDERED, self.objects.shape[1]
        if is_unordered and isinstance(objects, set | frozenset):
            objects = list(objects)
        rows = np.atleast_1d(integers(objects, "objects", None, _NO_ENTRY, 2**31))
        if is_unordered:
            filling = np.full((*rows.shape[:-1], max(width - rows.shape[-1], 0)), _NO_ENTRY)
            # Without its sign, the filling comes last.
            rows = np.sort(np.concatenate([rows, filling], axis=-1).view(np.uint64)).view(np.int64)
        return self._by_objects.find(rows)

    @cached_property
    def _by_objects(self) -> _Lookup:
        return _Lookup(self.objects.astype(np.int32))

    @cached_property
    def _by_occupations(self) -> _Lookup:
        return _Lookup(self.occupations.astype(np.min_scalar_type(self.occupations.max(initial=0))))

    def __len__(self) -> int:
        return self.degree

    def __getitem__(self, point: int) -> tuple[int, ...]:
        return tuple(
            entry for entry in self.objects[range(self.degree)[point]].tolist() if entry != _NO_ENTRY
        )

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return (self[point] for point in range(self.degree))

    def __repr__(self) -> str:
        facts = [f"{self._native.count} generator{'s' * (self._native.count > 1)} on {self.degree} points"]
        facts += [self._native.description] if self._native.description else []
        facts += [f"phases of order {self.phase_order}"] if self.phase_order > 1 else []
        facts += [f"read as {self._origin!r}"] if self._origin else []
        return f"<Action of {', '.join(facts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        recipe = self._recipe or (_restored, (self.images, self.phases, self.phase_order))
        return *recipe, {"name": self.name, "_origin": self._origin}


class _Lookup:
    """Finds the rows of a table, by a search among their bytes. A narrow type makes that quicker."""

    def __init__(self, table: NDArray[Any]) -> None:
        self.table = table
        self.order = np.argsort(self._keys(table))

    def _keys(self, rows: NDArray[Any]) -> NDArray[Any]:
        if rows.shape[-1] == 0:
            # NumPy has no strings of length 0.
            return np.zeros(rows.shape[:-1])
        rows = np.ascontiguousarray(rows, dtype=self.table.dtype)
        return rows.view(f"S{rows.shape[-1] * rows.itemsize}")[..., 0]

    def find(self, rows: Integers) -> Any:
        if rows.shape[-1:] != self.table.shape[1:]:
            raise InputError(f"a row has {self.table.shape[1]} entries, but the shape is {rows.shape}")
        places = np.searchsorted(self._keys(self.table), self._keys(rows), sorter=self.order)
        points = self.order[np.minimum(places, len(self.order) - 1)]
        is_missing = (self.table[points] != rows).any(axis=-1)
        if is_missing.any():
            raise InputError(f"no point stands for {rows[is_missing][0].tolist()}")
        return points


def as_action(generators: Generators) -> Action:
    """The action itself, or the one that `Action` makes of anything else."""
    return generators if isinstance(generators, Action) else Action(generators)


def _from_images(images: NDArray[Any], phases: ArrayLike | None, order: int | None) -> native.Action:
    if phases is None:
        return native.Action.from_images(words(images), images.shape[1], None)
    order = integer(order, "phase_order", 1)
    exponents = _arrays.residues(phases, "phases", 2, order)
    if exponents.shape != images.shape:
        raise InputError(f"the phases have the shape {exponents.shape}, and the images {images.shape}")
    return native.Action.from_images(words(images), images.shape[1], (order, exponents))


def _restored(images: Integers, phases: Integers | None, order: int) -> Action:
    return Action(images, phases=phases, phase_order=None if phases is None else order)
