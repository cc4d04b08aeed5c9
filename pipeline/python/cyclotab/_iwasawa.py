"""p-adic L-values, p-rationality, and the layers of a cyclotomic Z_p-extension.

A number is written in 1, ζ, ζ², …, where ζ = exp(2πi/N) and N is the order of the character.
A function of a character χ and a `twist` r is about χω^r, and answers for each prime above p.
"""

from fractions import Fraction
from typing import Any, NamedTuple
from typing import SupportsIndex as Integer

from . import _native
from ._field import Field, native
from ._keywords import Effort, Keywords, Seconds
from ._results import Growth


class PAdicNumber(NamedTuple):
    """A number modulo a power of p. Its valuation is `None` if it is 0 to that precision."""

    coordinates: list[int]
    denominator: int
    valuation: Fraction | None


class LValue(NamedTuple):
    """L_p(s, χ) and its derivative in s."""

    value: PAdicNumber
    derivative: PAdicNumber


class Rationality(NamedTuple):
    """Whether a field is p-rational, and the order of its torsion; `None` if it is not decided."""

    is_rational: bool | None
    torsion_order: int | None


def _p_adic(entries: list[Any]) -> PAdicNumber:
    coordinates, denominator, valuation = entries
    return PAdicNumber(coordinates, denominator, None if valuation is None else Fraction(valuation))


def l_value(
    character: str, p: Integer, s: object, digits: Integer = 10, twist: Integer = 0
) -> dict[str, LValue]:
    """The value and the derivative modulo p^digits, at an integer or a fraction s.

    >>> l_value("8.5", 13, 1)["all"].value.valuation
    Fraction(1, 1)
    """
    found = _native.l_value(Keywords(), character, twist, p, str(s), digits)
    return {prime: LValue(_p_adic(value), _p_adic(slope)) for prime, value, slope in found}


def l_series(
    character: str, p: Integer, terms: Integer, digits: Integer = 10, twist: Integer = 0
) -> dict[str, list[PAdicNumber]]:
    """The first coefficients of the G with L_p(s, χ) = G((1 + q)^s − 1); q is p, or 4 if p = 2."""
    found = _native.l_series(Keywords(), character, twist, p, terms, digits)
    return {prime: [_p_adic(c) for c in coefficients] for prime, coefficients in found}


def l_zeros(
    character: str, p: Integer, digits: Integer = 10, twist: Integer = 0
) -> dict[str, list[int]]:
    """The zeros s in Z_p, modulo p^digits.

    >>> l_zeros("1.1", 37, digits=1, twist=32)
    {'all': [13]}
    """
    found = _native.l_zeros(Keywords(), character, twist, p, digits)
    return {record[0]: record[1] for record in found}


def bernoulli_number(character: str, n: Integer) -> list[Fraction]:
    """The coordinates of B_{n,χ}, which is −n·L(1 − n, χ).

    >>> bernoulli_number("5.4", 2)
    [Fraction(4, 5)]
    """
    coordinates, denominator = _native.bernoulli_number(Keywords(), character, n)
    return [Fraction(c, denominator) for c in coordinates]


def p_rational(
    field: object, p: Integer, *, effort: Effort = None, seconds: Seconds = None
) -> Rationality:
    """Whether a field is p-rational. A real field is always decided.

    >>> p_rational("Q(sqrt(2))", 13)
    Rationality(is_rational=False, torsion_order=13)
    """
    return Rationality(*_native.p_rational(Keywords(effort, seconds), native(field), p))


def minus_growth(
    field: object, p: Integer, *, effort: Effort = None, seconds: Seconds = None
) -> Growth:
    """λ⁻, ν⁻ and the exponents of p in h⁻ of the first layers of an imaginary field."""
    return Growth(*_native.minus_growth(Keywords(effort, seconds), native(field), p))


def layer(field: object, p: Integer, n: Integer) -> Field:
    """The layer of degree p^n over a field, in its cyclotomic Z_p-extension.

    >>> layer("Q(sqrt(-23))", 3, 2).degree
    18
    """
    return Field(_native.layer(Keywords(), native(field), p, n))
