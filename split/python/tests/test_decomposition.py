"""The views of a result, held against dense matrices that are built from the generators alone."""

import functools
import pickle
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import sympy

import irrproj
from irrproj import Action, Decomposition, ExactArray, InputError, decompose

S4 = Action("(1,2), (1,2,3,4)")
Q8 = Action("(1,2,3,4)(5,6,7,8), (1,5,3,7)(2,8,4,6)")
RING = Action("(1,2,3,4,5,6)")
CASES: dict[str, tuple[Action, dict[str, Any]]] = {
    "transitive": (S4.tuples(2), {}),
    "isotypic": (S4.tuples(2), {"isotypic": True}),
    "quaternionic": (Q8, {}),
    "quaternionic over the reals": (Q8, {"over": "real"}),
    "several orbits": (S4.all_subsets(), {}),
    "rational": (RING.subsets(2), {"over": "rational"}),
    "rational and isotypic": (Q8.subsets(2), {"over": "rational", "isotypic": True}),
    "cover": (RING.subsets(3), {"max_rank": 10}),
    "signs": (Action("[[2, 3, 1], [2, 1, 3], [-1, 2, 3]]").monomials(3), {}),
    "phases": (RING.subsets(2).twisted([1], 12), {}),
}
WITH_TABLE = ["transitive", "quaternionic", "quaternionic over the reals", "several orbits", "rational"]
WITH_ORBITALS = [*WITH_TABLE, "isotypic", "rational and isotypic", "signs", "phases"]


@functools.cache
def case(name: str) -> tuple[list[np.ndarray], Decomposition]:
    action, keywords = CASES[name]
    return [matrix.toarray() for matrix in action.matrices()], decompose(action, **keywords)


def orbital_matrix(generators: list[np.ndarray], pair: np.ndarray) -> np.ndarray:
    """Spreads the entry 1 at a pair over its orbit."""
    matrix = np.zeros(generators[0].shape, complex)
    matrix[tuple(pair)] = 1
    for _ in range(len(matrix)):
        for P in generators:
            matrix = np.where(matrix == 0, P @ matrix @ P.conj().T, matrix)
    return matrix


def invariant_matrix(generators: list[np.ndarray]) -> np.ndarray:
    equations = np.vstack([np.kron(P, P.conj()) - np.eye(P.size) for P in generators])
    space = scipy.linalg.null_space(equations, rcond=1e-9)
    return (space @ np.random.default_rng(1).normal(size=space.shape[1])).reshape(generators[0].shape)


def repeats(component: irrproj.Component) -> int:
    return component.dimension * component.multiplicity // component.block_size


def test_the_held_group(root: Path) -> None:
    result = decompose(root / "fixtures/paper/He_8330.perm.gz")
    assert repr(result) == "<Decomposition of 'He_8330': 8330 = 1 + 51a + 51b + 680 + 1275 + 1920 + 4352>"
    assert result.orbitals.lengths.tolist() == [1, 105, 720, 840, 840, 1344, 4480]
    own = result["51a"]
    assert (own.indicator, own.complex_conjugate, own.character_field) == (0, "51b", "Q(Sqrt(-7))")
    coefficient = own.projectors()[0].coefficients[3].to_sympy()
    assert sympy.expand(coefficient + sympy.Rational(3, 490) * (1 - sympy.sqrt(-7)) / 12) == 0


@pytest.mark.parametrize("name", CASES)
def test_the_basis_shows_the_irreducibles_and_the_blocks(name: str) -> None:
    generators, result = case(name)
    T, H = result.basis().toarray(), invariant_matrix(generators)
    assert np.allclose(T.conj().T @ T, np.eye(result.degree))
    assert np.isrealobj(T) == all(own.is_real for own in result)
    for g, P in enumerate(generators):
        parts = [np.kron(np.eye(own.multiplicity), own.matrices()[g]) for own in result]
        assert np.allclose(P @ T, T @ scipy.linalg.block_diag(*parts))
    blocks = result.blocks(scipy.sparse.coo_matrix(H))
    parts = [np.kron(blocks[own.label].toarray(), np.eye(repeats(own))) for own in result]
    assert np.allclose(H @ T, T @ scipy.linalg.block_diag(*parts))
    last = result.components[-1]
    assert np.allclose(last.block(H).toarray(), blocks[last.label].toarray())
    assert np.allclose(
        result.blocks_of_each([H, 2j * H])[1][last.label].toarray(), 2j * last.block(H).toarray()
    )


@pytest.mark.parametrize("name", CASES)
def test_projection_and_the_way_back(name: str) -> None:
    _, result = case(name)
    vector = np.random.default_rng(2).normal(size=(result.degree, 2)) @ [1, 1j]
    assert np.allclose(sum(own.project(vector) for own in result), vector)
    for own in result:
        last = own.multiplicity - 1
        columns = own.basis().toarray()[:, -own.dimension :]
        assert np.allclose(own.projector_matrix(last).toarray(), columns @ columns.conj().T)
        assert np.allclose(own.project(vector, last), own.projector_matrix(last) @ vector)
        short = vector[: own.block_size]
        assert np.allclose(own.expand(short), own.basis() @ np.kron(short[:, None], np.eye(repeats(own))))
        many = np.stack([vector, vector.real, 2 * vector], axis=1)
        assert np.allclose(own.project(many), own.projector_matrix() @ many)
        short = many[: own.block_size]
        assert np.allclose(own.expand(short), own.basis() @ np.kron(short, np.eye(repeats(own))))


@pytest.mark.parametrize("name", [name for name in CASES if "isotypic" not in name])
def test_exact_projectors_are_those_of_the_basis(name: str) -> None:
    generators, result = case(name)
    for own in result:
        copies = [own.projector_matrix(copy).toarray() for copy in range(own.multiplicity)]
        assert sum(projector.orbit_type.count for projector in own.projectors()) == own.multiplicity
        for projector in own.projectors():
            values = projector.coefficients.to_numpy()
            assert np.allclose(values, projector.values)
            matrices = [orbital_matrix(generators, pair) for pair in projector.orbit_type.orbitals.pairs]
            assert any(np.allclose(np.tensordot(values, matrices, 1), copy) for copy in copies)


@pytest.mark.parametrize("name", WITH_ORBITALS)
def test_orbitals_and_their_blocks(name: str) -> None:
    generators, result = case(name)
    matrices = np.array([orbital_matrix(generators, pair) for pair in result.orbitals.pairs])
    assert np.count_nonzero(matrices, axis=(1, 2)).tolist() == result.orbitals.sizes.tolist()
    x = np.random.default_rng(3).normal(size=result.rank)
    for own in result:
        block = own.block(np.tensordot(x, matrices, 1)).toarray()
        assert np.allclose(np.tensordot(x, own.orbital_blocks(), 1), block)
        exact, weights = (np.asarray(array) for array in own.exact_blocks())
        unitary = np.sqrt(weights[:, None] / weights) * np.tensordot(x, exact, 1)
        assert np.allclose(scipy.linalg.svdvals(unitary), scipy.linalg.svdvals(block))


@pytest.mark.parametrize("name", WITH_TABLE)
def test_the_colouring_and_the_table(name: str) -> None:
    generators, result = case(name)
    artifact, A = result.artifact, [orbital_matrix(generators, pair) for pair in result.orbitals.pairs]
    assert (artifact.colouring() == np.tensordot(range(result.rank), A, 1)).all()
    assert (artifact.colouring(2) == artifact.colouring()[2]).all()
    assert (artifact.orbital_matrix(2).toarray() == A[2]).all()
    x, y = np.random.default_rng(4).normal(size=(2, result.rank))
    product = sum(x[p] * y[q] * count * A[r] for p, q, r, count in artifact.intersection_numbers())
    assert np.allclose(product, np.tensordot(x, A, 1) @ np.tensordot(y, A, 1))


@pytest.mark.parametrize("name", ["transitive", "quaternionic", "cover", "phases"])
def test_exact_matrices_have_the_character(name: str) -> None:
    for own in case(name)[1]:
        exact, floating = own.exact_matrices().to_sympy(), own.matrices()
        assert np.isclose(complex((exact[0] * exact[-1]).trace()), np.trace(floating[0] @ floating[-1]))


def test_the_petersen_scheme() -> None:
    tables = decompose(Action("(1,2), (1,2,3,4,5)").subsets(2)).scheme()
    assert tables.P is not None and tables.Q is not None and tables.krein_parameters is not None
    assert tables.P.to_fractions().tolist() == [[1, 3, 6], [1, -2, 1], [1, 1, -2]]
    assert tables.P.to_sympy() * tables.Q.to_sympy() == 10 * sympy.eye(3)
    assert sympy.sympify(tables.krein_parameters[1, 1, 2]) == sympy.Rational(20, 9)
    assert case("transitive")[1].scheme().Q is None


@pytest.mark.parametrize(
    ("text", "extension", "minimal"),
    [
        ("-(1-3*E(5)^2)/2+1/2", None, "16*x**4 + 24*x**3 + 36*x**2 + 54*x + 81"),
        ("1" + "0" * 5000 + "/3" + "0" * 5000, None, "3*x - 1"),
        ("t", ("t^2-Sqrt(5)-3", -2.288), "x**4 - 6*x**2 + 4"),
        ("-t^2/(2*t)", ("t^3-7*t+Sqrt(5)", 0.324), "64*x**6 - 224*x**4 + 196*x**2 - 5"),
        ("t", ("t^3+7*t+Sqrt(-3)", -0.25j), "x**6 + 14*x**4 + 49*x**2 + 3"),
    ],
    ids=range(5),
)
def test_numbers_are_read_exactly(text: str, extension: tuple[str, complex] | None, minimal: str) -> None:
    number = ExactArray(text, extension)
    assert str(sympy.minimal_polynomial(number.to_sympy(), sympy.Symbol("x"))) == minimal
    if extension is not None:
        assert abs(ExactArray("t", extension).to_numpy() - extension[1]) < 0.01


def test_requests_that_do_not_fit() -> None:
    _, result = case("transitive")
    own = result["3b"]
    for call, message in [
        (lambda: result.blocks(np.diag(range(12))), "not invariant: generator 1"),
        (lambda: result.blocks(np.eye(5)), "5 × 5"),
        (lambda: result.blocks(np.full((12, 12), np.nan)), "finite"),
        (lambda: result.blocks(np.ones(12)), "two axes"),
        (lambda: own.project([1, 2]), "2 numbers for 12 points"),
        (lambda: own.basis(2), "outside 0..1"),
        (lambda: result.artifact.colouring([12]), "outside 0..11"),
        (lambda: decompose(Q8, over="integer"), "over is one of"),  # type: ignore[arg-type]
        (lambda: case("cover")[1].orbitals, "not listed"),
        (lambda: case("cover")[1].scheme(), "cover"),
        (lambda: case("signs")[1].artifact.colouring(), "phases"),
        (lambda: case("phases")[1].components[0].projectors()[0].coefficients.to_fractions(), "not rational"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
    with pytest.raises(KeyError, match="12 = 1"):
        result["7"]


@pytest.mark.parametrize("name", ["transitive", "cover", "phases"])
def test_a_pickled_result_has_the_same_basis(name: str) -> None:
    _, result = case(name)
    copy = pickle.loads(pickle.dumps(result))
    assert np.allclose(copy.basis().toarray(), result.basis().toarray())
    assert (copy.artifact.action.matrices()[0].toarray() == case(name)[0][0]).all()


def test_a_notebook_is_shown_formulas_that_compile_and_names_as_text() -> None:
    result = decompose("(1,2,3)", name="<b>$x$ \\(")
    assert r"B_{\mathbf{1}_{\mathrm{a}}} &= \frac{1}{3}A_{0}+\frac{1}{3}A_{1}" in result._repr_latex_()
    assert "&lt;b&gt;<span>$</span>x<span>$</span> <span>\\</span>(" in result._repr_html_()

    large = decompose([np.roll(range(100), 1)])
    assert len(repr(large)) < 600 and len(large._repr_html_()) < 30_000
    shown: list[Any] = [result, large, case("cover")[1], case("signs")[1]["3a"], case("quaternionic")[1]["2"]]
    shown += [result["1b"].projectors()[0], result.scheme().P]
    body = "\n\n".join(own._repr_latex_() for own in shown)
    Path("shown.tex").write_text(rf"\documentclass{{amsart}}\begin{{document}}{body}\end{{document}}")
    subprocess.run(["pdflatex", "-interaction=batchmode", "shown.tex"], check=True)


def test_repeated_entries_of_a_boolean_matrix_stay_true() -> None:
    result = irrproj.decompose([[1, 0]])
    values = np.ones(4, bool)
    columns = [1, 1, 0, 0]
    for matrix in (
        scipy.sparse.coo_array((values, ([0, 0, 1, 1], columns))),
        scipy.sparse.csr_array((values, columns, [0, 2, 4])),
        scipy.sparse.csc_array((values, columns, [0, 2, 4])),
    ):
        assert [block[0, 0] for block in result.blocks(matrix).values()] == pytest.approx([1, -1])
        assert matrix.nnz == 4


def test_a_large_penalty_hides_no_field_that_breaks_the_symmetry() -> None:
    states = Action([np.roll(range(10), 1)]).words(2)
    up = states.occupations
    flips = sum(np.eye(1024)[states.index(occupations=up ^ site)] for site in np.eye(10, dtype=int))
    invariant = flips + np.diag(1e10 * (up * np.roll(up, 1, axis=1)).sum(1))
    H = invariant + np.diag(0.5 * up @ (-1) ** np.arange(10))
    result = decompose(states)
    with pytest.raises(InputError, match=r"not invariant.*tol= allows more, and average=True"):
        result.blocks(H)
    with pytest.warns(UserWarning, match="averaging moved the matrix by"):
        averaged = result["1a"].block(H, average=True)
    assert np.allclose(averaged.toarray(), result["1a"].block(invariant).toarray())
    assert result.blocks(invariant + np.diag(1e-7 * up[:, 0]), tol=1e-2).keys() == {c.label for c in result}


def test_what_cannot_fit_is_refused_before_the_work() -> None:
    subsets = decompose(Action([[1, 0, *range(2, 22)], np.roll(range(22), 1)]).subsets(7))
    with pytest.raises(MemoryError, match="a projector with 29085255936 entries"):
        subsets.components[-1].projector_matrix()
    with pytest.raises(MemoryError, match="1500³ Krein parameters"):
        decompose([np.roll(range(1500), 1)]).scheme()
