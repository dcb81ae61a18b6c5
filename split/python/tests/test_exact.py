"""Exact numbers are read as GAP reads them, or refused."""

import pytest
import sympy

from irrproj import ExactArray, InputError


def test_signs_powers_and_quotients_bind_as_in_gap() -> None:
    texts = ["-2^2", "1-2-3", "12/2/3", "1/2*E(4)^3", "(1+Sqrt(-3))/2", " 3 + -1 "]
    expected = [-4, -4, 2, -sympy.I / 2, (1 + sympy.sqrt(-3)) / 2, 2]
    assert ExactArray(texts).to_sympy() == expected


@pytest.mark.parametrize(
    "text",
    [
        *["1.5", ".5", "1e3", "1,5", "1 2", "2t", "2Sqrt(2)", "1+2i", "nan", "", "1+", "(1", "1)", "2**3"],
        *["2^3^2", "2^(1/2)", "2^-1", "Sqrt 2", "Sqrt(E(3))", "E(0)", "E(1/2)", "t", "\N{SUPERSCRIPT TWO}"],
        *["1/0", "1/(2-2)", "1/(1+E(3)+E(3)^2)"],
    ],
)
def test_any_other_text_is_refused(text: str) -> None:
    array = ExactArray([text])
    for convert in array.to_sympy, array.to_numpy, array.to_fractions:
        with pytest.raises(InputError):
            convert()
