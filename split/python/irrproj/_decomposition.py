"""The result: all components of an action."""

from __future__ import annotations

import dataclasses
import html
import json
from collections.abc import Iterable, Iterator
from typing import Literal

from irrproj import _arrays, _display
from irrproj._arrays import Matrix, Sparse
from irrproj._artifact import Artifact, Orbitals
from irrproj._component import MAX_SHOWN_PROJECTORS, Component
from irrproj._exact import ExactArray
from irrproj._solver import Chosen, Solver

_KINDS = {1: "real", 0: "complex", -1: "quaternionic"}


@dataclasses.dataclass(frozen=True, eq=False)
class Scheme:
    """The exact tables of the association scheme. All but the first are None unless it is commutative."""

    character_table: ExactArray
    """For each component, the trace of each orbital's block."""
    P: ExactArray | None
    """The first eigenmatrix, which is the same table."""
    Q: ExactArray | None
    """The second eigenmatrix: for each orbital, N times its coefficient in each projector."""
    krein_parameters: ExactArray | None
    """At [i, j, l], N times the coefficient of projector l in the entrywise product of i and j."""


class Decomposition:
    """The irreducible components of an action, from `decompose` or `split`. They are proved exactly.

    `result["4a"]` is the component with that label, and iterating gives all of them.
    """

    components: tuple[Component, ...]
    """In ascending dimension."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self.components = tuple(
            Component(**facts, _solver=solver, _position=position)
            for position, facts in enumerate(solver.native.components())
        )
        self._by_label = {component.label: component for component in self.components}

    @property
    def artifact(self) -> Artifact:
        """What was split. It has the orbit types, the colouring and the multiplication table."""
        return self._solver.artifact

    @property
    def degree(self) -> int:
        """The number N of points."""
        return self.artifact.degree

    @property
    def rank(self) -> int:
        """The number R of orbitals."""
        return self.artifact.rank

    @property
    def orbitals(self) -> Orbitals:
        """Those of the artifact."""
        return self.artifact.orbitals

    @property
    def over(self) -> str:
        """The field that it is split over: `complex`, `real` or `rational`."""
        return self._solver.over

    def basis(self) -> Sparse:
        """The unitary N × N matrix T. Its columns go by component, then by copy.

        For an invariant matrix H, T*·H·T is the direct sum of block ⊗ 1. A column has at most as many entries
        as its orbit has points, so for one large orbit take `Component.basis`.
        """
        return _arrays.sparse(self._solver.native.job("basis", self._all()))

    def blocks(self, matrix: Matrix, *, tol: float | None = None, average: bool = False) -> dict[str, Sparse]:
        """The block of an invariant matrix, sparse or dense, for each label. T is not built.

        Args:
            matrix: it has a row and a column for each point.
            tol: how far a generator may change an entry, relative to that entry's scale. By default that is
                1e-10. Beyond it, InputError names the entry.
            average: take the matrix's average over the group. A warning says how far that moved it.
        """
        found = self._solver.blocks([matrix], self._all(), tol, average)
        return dict(zip(self._by_label, found[0], strict=True))

    def blocks_of_each(
        self, matrices: Iterable[Matrix], *, tol: float | None = None, average: bool = False
    ) -> list[dict[str, Sparse]]:
        """The `blocks` of several matrices, which share some of the work."""
        found = self._solver.blocks(matrices, self._all(), tol, average)
        return [dict(zip(self._by_label, blocks, strict=True)) for blocks in found]

    def _all(self) -> list[Chosen]:
        return [component._chosen(None) for component in self.components]

    def scheme(self) -> Scheme:
        """The tables of the association scheme. Its intersection numbers are the artifact's."""
        record = json.loads(_arrays.text(self._solver.native.job("scheme", [])))
        dual = (
            None if record[key] is None else ExactArray(record[key]) for key in ("P", "Q", "krein_parameters")
        )
        return Scheme(ExactArray(record["character_table"]), *dual)

    def format(
        self, name: Literal["text", "json", "latex", "gap"] = "text", *, by_orbit: bool = False
    ) -> str:
        """What `irrproj-split --format name` prints. There points, orbitals and copies count from 1."""
        return _arrays.text(self._solver.native.format(name, by_orbit))

    def __getitem__(self, label: str) -> Component:
        if label not in self._by_label:
            raise KeyError(f"there is no component {label!r} in {self._plain_sum()}; labels are strings")
        return self._by_label[label]

    def __contains__(self, label: object) -> bool:
        return label in self._by_label or label in self.components

    def __iter__(self) -> Iterator[Component]:
        return iter(self.components)

    def __len__(self) -> int:
        return len(self.components)

    def _summands(self) -> list[tuple[str, int]]:
        return [(component.label, component.multiplicity) for component in self.components]

    def _plain_sum(self) -> str:
        return _display.plain_sum(self.degree, self._summands())

    def __repr__(self) -> str:
        field = "" if self.over == "complex" else f" over the {self.over} numbers"
        return f"<Decomposition of {self.artifact.name!r:.100}{field}: {self._plain_sum()}>"

    def _formulas(self) -> str:
        """The first projectors. With several orbits, the A_r would mean other matrices in each row."""
        if self.artifact.orbit_types[0].size < self.degree:
            return ""
        rows: list[str] = []
        for component in self.components:
            if len(rows) >= MAX_SHOWN_PROJECTORS:
                return _display.aligned([*rows[:MAX_SHOWN_PROJECTORS], "&\\vdots"])
            rows += component._formulas()
        return _display.aligned(rows)

    def _repr_latex_(self) -> str:
        rows = filter(None, [_display.direct_sum(self.degree, self._summands()), self._formulas()])
        return "$$\\begin{gathered}" + "\\\\\n".join(rows) + "\\end{gathered}$$"

    def _repr_html_(self) -> str:
        # A notebook typesets what stands between dollar signs, unless they are in different elements.
        name = html.escape(self.artifact.name[:100]).replace("$", "<span>$</span>")
        name = name.replace("\\", "<span>\\</span>")
        rows = [["label", "dimension", "multiplicity", "type", "character field"]] + [
            [own.label, str(own.dimension), str(own.multiplicity), _KINDS[own.indicator], own.character_field]
            for own in self.components[: _display.MAX_SUMMANDS]
        ]
        rows += [[f"{len(self) - _display.MAX_SUMMANDS} more"]] * (len(self) > _display.MAX_SUMMANDS)
        table = "".join(
            f"<tr>{''.join(f'<td>{html.escape(cell):.200}</td>' for cell in row)}</tr>" for row in rows
        )
        title = (
            f"<code>{name}</code> on {self.degree} points, of rank {self.rank}, over the {self.over} numbers"
        )
        return f"<p>{title}</p><p>{html.escape(self._repr_latex_())}</p><table>{table}</table>"
