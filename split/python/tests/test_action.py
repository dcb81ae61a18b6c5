"""Generators in each form, what is refused, and derived actions with their objects."""

import itertools
import math
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from irrproj import Action, InputError, decompose

IMAGES = [[1, 0, 2, 3], [1, 2, 3, 0]]
S4 = Action(IMAGES)


@pytest.mark.parametrize(
    "generators",
    [
        np.array(IMAGES, dtype=np.uint8),
        np.asfortranarray(IMAGES, dtype=">i8"),
        [np.array([1, 0, 2, 3], dtype=np.uint64), (1, 2, 3, np.int8(0))],
        [Permutation(0, 1), Permutation(0, 1, 2, 3)],
        PermutationGroup(Permutation(0, 1), Permutation(0, 1, 2, 3)),
        iter(IMAGES),
        "(1,2), (1,2,3,4)",
        b"G := Group((1,2), (1,2,3,4));",
        ["(1,2)", "(1,2,3,4)"],
    ],
)
def test_each_form_gives_the_same_images(generators: Any) -> None:
    assert Action(generators).images.tolist() == IMAGES


def test_paths_are_told_from_text() -> None:
    Path("a.perm").write_text("(1,2)(4)")
    Path("b (2).perm").write_text("(1,2,3,4)")
    for paths in ["a.perm", "b (2).perm"], (Path("a.perm"), "b (2).perm"):
        assert Action(paths).images.tolist() == IMAGES
    assert decompose("a.perm").artifact.name == "a"
    for missing in "c.perm", Path("(1,2)"), ["a.perm", "(1,2)"], Path("-"):
        with pytest.raises(FileNotFoundError):
            Action(missing)
    Path("(1,2)").write_text("(1,2,3)")
    with pytest.raises(InputError, match="both the name of a file and generators"):
        Action("(1,2)")
    assert (Action(Path("(1,2)")).degree, Action(b"(1,2)").degree) == (3, 2)


@pytest.mark.parametrize(
    ("generators", "error", "message"),
    [
        ([[1.0, 0.0]], TypeError, r"generators\[0\]\[0\] must be an integer, and not float"),
        (np.eye(2), TypeError, "not float64"),
        ([[0, True]], TypeError, r"generators\[0\]\[1\] must be an integer, and not bool"),
        ([np.array([1, 0]), np.array([True, False])], TypeError, "not bool"),
        ([[1, 0], [1, 2, 0]], InputError, "differ in length"),
        ([[0, 2**32 + 1]], InputError, r"generators\[0\]\[1\] is 4294967297, which is outside 0..1"),
        ([[0, 10**5000]], InputError, "over 30 digits"),
        (np.array([[0, 2**64 - 1]], dtype=np.uint64), InputError, "18446744073709551615"),
        (np.ma.array([[1, 0]], mask=[[0, 1]]), InputError, "masked"),
        ([[2, 1, 3]], InputError, "count from 0"),
        ([[0, -1]], InputError, "give signs as phases"),
        ([[0, 0, 2]], InputError, "generator 1"),
        ([1, 0], InputError, r"one generator is \[images\]"),
        ([[[0, 1]]], InputError, "from_cycles"),
        ([], InputError, "no generator"),
        ([[]], InputError, "shape"),
        (None, TypeError, "NoneType"),
        ({0: 1, 1: 0}, TypeError, "not dict"),
        ([{0, 1}], TypeError, "not set"),
        (["(1,2)", [1, 0]], TypeError, "mix"),
        ([Permutation(0, 1), [1, 0]], TypeError, "mix"),
        ("(1,2", InputError, "line 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_guessed(generators: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        decompose(generators)


def test_keywords_for_reading() -> None:
    two_groups = "G := Group((1,2,3));; H := Group((1,2));;"
    with pytest.raises(InputError, match="give group= with its name"):
        Action(two_groups)
    with pytest.raises(InputError, match="`--base` that group= gives"):
        Action(two_groups, group="--base")
    with pytest.raises(InputError, match="; max_rank= raises it"):
        decompose("(1,2,3)", max_rank=2)
    assert Action(two_groups, group="H", degree=3).images.tolist() == [[1, 0, 2]]
    assert Action("(1,2)", base=0).images.tolist() == [[0, 2, 1]]
    with pytest.raises(InputError, match="language is one of gap"):
        Action("(1,2)", language="cobol")
    with pytest.raises(TypeError, match="degree is only for"):
        Action(IMAGES, degree=5)
    with pytest.raises(TypeError, match="not Action"):
        Action(S4.regular())
    with pytest.raises(InputError, match="twice"):
        Action.from_cycles([[(0, 1), (1, 2)]], 3)


def test_phases_in_each_form() -> None:
    matrix = np.array([[0, 1j], [-1, 0]])
    for action in (
        Action([[1, 0]], phases=[[2, -4]], phase_order=8),
        Action("(1,2)", phases=[[1, 2]], phase_order=4),
        Action([[1, 0]], phases=[[0, 1]], phase_order=4).twisted([1], 4),
        Action("Group([[0, E(4)], [-1, 0]]);", language="gap"),
        Action.from_matrices([matrix]),
    ):
        assert (action.phase_order, action.order()) == (4, 8)
        assert (action.matrices()[0].toarray() == matrix).all()
    assert Action.from_matrices(S4.matrices()).images.tolist() == IMAGES
    with pytest.raises(InputError, match="shape"):
        Action([[1, 0]], phases=[[0], [1]], phase_order=2)
    with pytest.raises(InputError):
        Action.from_matrices([2 * matrix])


def monomials(degree: int) -> list[tuple[int, ...]]:
    return list(itertools.combinations_with_replacement(range(4), degree))


@pytest.mark.parametrize(
    ("action", "objects"),
    [
        (S4.subsets(2), itertools.combinations(range(4), 2)),
        (S4.all_subsets(), (tuple(i for i in range(4) if x >> i & 1) for x in range(16))),
        (S4.tuples(3), itertools.permutations(range(4), 3)),
        (S4.tuples(2, repeats=True), itertools.product(range(4), repeat=2)),
        (S4.monomials(3), monomials(3)),
        (S4.monomials_up_to(2), monomials(0) + monomials(1) + monomials(2)),
        (S4.regular(), itertools.permutations(range(4))),
        (S4.orbit_of_point(2), [(0,), (1,), (2,), (3,)]),
        (S4.orbit_of_set({3, 0, 1}), itertools.combinations(range(4), 3)),
        (S4.orbit_of_tuple([1, 1]), [(i, i) for i in range(4)]),
    ],
)
def test_objects_have_their_numbers_and_move_with_the_points(action: Action, objects: Any) -> None:
    assert list(action) == list(objects) == list(pickle.loads(pickle.dumps(action)))
    for given, derived in zip(IMAGES, action.images, strict=True):
        assert [action.index([given[site] for site in own]) for own in action] == derived.tolist()
    assert action.index(action.objects).tolist() == list(range(len(action)))


def test_occupations_lead_back_to_the_points() -> None:
    words = S4.words(3, letters=[[2, 1, 0]])
    assert (words.occupations @ 3 ** np.arange(4)).tolist() == list(range(81))
    assert (words.index(occupations=2 - words.occupations) == words.images[2]).all()
    half = S4.subsets(2, complement=True)
    assert (half.index(occupations=1 - half.occupations) == half.images[2]).all()
    assert S4.monomials_up_to(2).occupations[[0, 5, 6]].tolist() == [[0, 0, 0, 0], [2, 0, 0, 0], [1, 1, 0, 0]]
    for missing in (0, 0), (0, 1, 2), (0, 2**16 + 1):
        with pytest.raises(InputError):
            half.index(missing)


def test_a_wedge_has_the_minors() -> None:
    wedge = S4.wedge(2)
    for small, large in zip(S4.matrices(), wedge.matrices(), strict=True):
        minors = [
            [np.linalg.det(small.toarray()[np.ix_(rows, columns)]) for columns in wedge] for rows in wedge
        ]
        assert np.allclose(large.toarray(), minors)
    with pytest.raises(InputError, match=r"no point stands for \[1, 0\]"):
        wedge.index((1, 0))


def test_matrices_over_a_finite_field() -> None:
    sl_2_3 = [[[1, 1], [0, 1]], [[1, 0], [1, 1]]]
    assert list(Action.on_lines(sl_2_3, [2, 0], 3)) == [(0, 1), (1, 0), (1, 1), (1, 2)]
    vectors = pickle.loads(pickle.dumps(Action.on_vectors("1 3 2 2\n11\n01\n1 3 2 2\n10\n11\n", [1, 0])))
    assert (vectors.index(vectors.objects @ sl_2_3[0] % 3) == vectors.images[0]).all()
    assert vectors.order() == 24


def test_order_orbits_and_limits() -> None:
    large = Action.from_cycles([[(0, 1)], [range(30)]], 31)
    assert (large.order(), large.orbits().tolist()) == (math.factorial(30), [0] * 30 + [1])
    with pytest.raises(InputError, match="limit"):
        large.words(10)
    with pytest.raises(InputError, match="complements need"):
        S4.subsets(1, complement=True)
    with pytest.raises(InputError, match="max_rank="):
        decompose(S4.regular(), max_rank=5)


def test_the_regular_action_takes_the_limit_that_its_refusal_names() -> None:
    a8 = Action("(1,2,3), (2,3,4,5,6,7,8)")
    with pytest.raises(InputError, match="max_rank= raises it"):
        a8.regular()
    assert len(a8.regular(max_rank=20160)) == 20160


def test_size_zero_gives_one_point() -> None:
    signed = S4.twisted([1, 1], 2)
    sized = signed.subsets, signed.wedge, signed.tuples, signed.monomials, signed.monomials_up_to
    for action in [*(derive(0) for derive in sized), signed.orbit_of_set([]), signed.orbit_of_tuple([])]:
        assert (list(action), action.index(()), action.phase_order) == ([()], 0, 1)
        assert [component.dimension for component in decompose(action).components] == [1]
    vacuum = S4.wedge(0)
    assert vacuum.occupations.tolist() == [[0, 0, 0, 0]]
    assert vacuum.index(vacuum.objects).tolist() == [0]
    assert vacuum.index(occupations=vacuum.occupations).tolist() == [0]


def test_arithmetic_on_objects_and_occupations_does_not_overflow() -> None:
    pairs = Action([np.roll(range(40), 1)]).subsets(2)
    masks = [2**i + 2**j for i, j in pairs]
    assert (1 << pairs.objects).sum(axis=1).tolist() == masks
    assert np.sum([pairs.occupations[:, site] << site for site in range(40)], axis=0).tolist() == masks
    assert (Action([[0]]).monomials(200).occupations ** 2).tolist() == [[40000]]
    assert (Action([[0]]).words(200).occupations ** 2)[-1].tolist() == [199**2]


def test_occupations_past_one_byte_lead_back():
    assert Action([[0]]).words(1000).index(occupations=[999]) == 999
    assert Action([[1, 0]]).monomials(300).occupations[0].tolist() == [300, 0]
    with pytest.raises(InputError, match="no point stands for"):
        Action([[1, 0]]).subsets(1).index(occupations=[257, 0])


def test_the_sector_of_a_lattice_file_gets_a_warning():
    with pytest.warns(UserWarning, match="not used: `sector`"):
        action = Action('{"symmetries": [{"permutation": [1, 2, 0], "sector": 1}]}')
    assert action.images.tolist() == [[1, 2, 0]]
