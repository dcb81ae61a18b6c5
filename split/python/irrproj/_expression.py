"""Reads the exact numbers of irrproj's JSON as SymPy expressions."""

import decimal
import re
from fractions import Fraction
from typing import Any, NoReturn

from irrproj._errors import InputError

_TOKEN = re.compile(r"[0-9]+|[A-Za-z]+|\S")
_FRACTION = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")
_END = ""


def _whole(digits: str) -> int:
    # `int` refuses more than 4300 digits.
    return int(digits) if len(digits) < 600 else int(decimal.Decimal(digits))


def fraction(text: str) -> Fraction | None:
    """The number, if it is rational. Those are always written as fractions."""
    parts = _FRACTION.fullmatch(text)
    return None if parts is None else Fraction(_whole(parts[1]), _whole(parts[2] or "1"))


def expression(text: str, t: Any) -> Any:
    """The number, with this value for t. Any other text is refused."""
    parser = _Parser(text, t)
    value = parser.sum()
    parser.expect(_END)
    return value


def root(polynomial: str, near: complex) -> Any:
    """The root of a polynomial in t that is nearest to a number: by radicals, or as a `CRootOf`."""
    import sympy

    t = sympy.Symbol("t")
    exact = expression(polynomial, t)
    coefficients = sympy.Poly(exact, t, domain="EX").all_coeffs()
    if len(coefficients) == 3:
        a, b, c = coefficients
        roots = [(-b + sign * sympy.sqrt(sympy.expand(b * b - 4 * a * c))) / (2 * a) for sign in (1, -1)]
    else:
        # Only a polynomial over Q has a CRootOf. The root is real or purely imaginary, and real roots are
        # far quicker to isolate.
        unit = sympy.I if abs(near.imag) > abs(near.real) else 1
        turned = sympy.Poly(
            sympy.expand(exact.subs(t, unit * t) / unit ** (len(coefficients) - 1)), t, extension=True
        )
        rational = turned.norm() if turned.domain.is_AlgebraicField else turned
        roots = [unit * real for real in rational.real_roots(radicals=False)]
    return min(roots, key=lambda candidate: abs(complex(candidate) - near))


class _Parser:
    """Integers, `+ - * / ( )`, `^` with a natural exponent, `E(n)`, `Sqrt(n)` and `t`."""

    def __init__(self, text: str, t: Any) -> None:
        # SymPy takes a third of a second to import, so only its users wait for it.
        import sympy

        self.sympy = sympy
        self.text = text
        self.t = t
        # The next token is the last.
        self.tokens = [_END, *reversed(_TOKEN.findall(text))]

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.text[:200]!r} is no exact number: {cause}")

    def refuse_next(self) -> NoReturn:
        token = self.tokens[-1]
        if token == ".":
            self.refuse("a decimal may have been rounded; write a fraction")
        self.refuse("it ends too early" if token == _END else f"{token[:30]!r} cannot stand there")

    def expect(self, token: str) -> None:
        if not self.skip(token):
            self.refuse_next()

    def skip(self, token: str) -> bool:
        is_next = self.tokens[-1] == token
        if is_next:
            self.tokens.pop()
        return is_next

    def sum(self) -> Any:
        terms = [self.product()]
        while self.skip("+") or self.tokens[-1] == "-":
            terms.append(self.product())
        return self.sympy.Add(*terms)

    def product(self) -> Any:
        value = -self.power() if self.skip("-") else self.power()
        while self.tokens[-1] in ("*", "/"):
            value = value * self.power() if self.tokens.pop() == "*" else value / self.divisor()
        return value

    def divisor(self) -> Any:
        value = self.power()
        if value.is_zero or (not value.is_Rational and value.equals(0)):
            self.refuse("it divides by 0")
        return value

    def power(self) -> Any:
        base = self.atom()
        return base ** self.natural() if self.skip("^") else base

    def atom(self) -> Any:
        if self.skip("("):
            inner = self.sum()
            self.expect(")")
            return inner
        if self.skip("E"):
            order = self.argument()
            if order <= 0:
                self.refuse(f"there is no E({order})")
            return self.sympy.exp(2 * self.sympy.pi * self.sympy.I / order)
        if self.skip("Sqrt"):
            return self.sympy.sqrt(self.argument())
        if self.skip("t"):
            return self.refuse("t has no polynomial") if self.t is None else self.t
        return self.natural()

    def argument(self) -> Any:
        self.expect("(")
        value = -self.natural() if self.skip("-") else self.natural()
        self.expect(")")
        return value

    def natural(self) -> Any:
        if not (self.tokens[-1].isascii() and self.tokens[-1].isdigit()):
            self.refuse_next()
        return self.sympy.Integer(_whole(self.tokens.pop()))
