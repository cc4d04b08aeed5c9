"""Abelian fields, by any of their names."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from functools import cached_property
from typing import Any, SupportsIndex

from . import _native


def name_of(given: object) -> str:
    """The text that names a field, a polynomial or a list of coefficients."""
    if isinstance(given, Field):
        return ",".join(given.generators)
    if hasattr(given, "absolute_polynomial"):
        return str(given.absolute_polynomial())
    return str(list(given) if isinstance(given, tuple) else given)


class Field:
    """A finite abelian extension of Q.

    It is given by the conductor n of Q(ζₙ), perhaps with units that fix a subfield; by a name such
    as `"x^2+239"`, `"Q(zeta39)+"`, `"2.0.239.1"` or `"35.f"`; by a list of coefficients with the
    constant first; or by a polynomial or a number field of Sage.

    >>> Field("x^4 + 1") == Field(8)
    True
    """

    def __init__(self, given: object, subgroup: Iterable[SupportsIndex] = ()) -> None:
        conductor, units = conductor_of(given), list(subgroup)
        if conductor is None and units:
            raise ValueError("a subgroup goes with a conductor")
        self._native: _native.Field = (
            _native.named(name_of(given))
            if conductor is None
            else _native.fixed_by(conductor, units)
        )

    @staticmethod
    def cyclotomic(conductor: SupportsIndex) -> Field:
        """Q(ζₙ), for the conductor n."""
        return Field(operator.index(conductor))

    @staticmethod
    def quadratic(discriminant: SupportsIndex) -> Field:
        """The quadratic field of a fundamental discriminant of either sign.

        >>> Field.quadratic(229).degree, Field.cyclotomic(229).degree
        (2, 228)
        """
        return wrapped(_native.quadratic_field(discriminant))

    @cached_property
    def _facts(self) -> list[Any]:
        return _native.describe(self._native)

    @property
    def conductor(self) -> int:
        """The least n such that it lies in Q(ζₙ)."""
        return int(self._facts[0])

    @property
    def degree(self) -> int:
        """The degree over Q."""
        return int(self._facts[1])

    @property
    def is_real(self) -> bool:
        """Whether it is real."""
        return bool(self._facts[2])

    @property
    def signature(self) -> tuple[int, int]:
        """The numbers of its real places and of its complex places."""
        return (self.degree, 0) if self.is_real else (0, self.degree // 2)

    @property
    def discriminant(self) -> int:
        """The discriminant of its ring of integers, with its sign."""
        return _native.discriminant(self._native)

    @property
    def subfields(self) -> list[Field]:
        """Its subfields other than Q, by degree and then by conductor. It is the last of them.

        >>> [subfield.discriminant for subfield in Field(12).subfields]
        [-3, -4, 12, 144]
        """
        return [wrapped(found) for found in _native.subfields(self._native)]

    @property
    def galois_group(self) -> list[int]:
        """The invariant factors of its Galois group, largest first."""
        return list(self._facts[3])

    @property
    def generators(self) -> list[str]:
        """The Conrey labels of characters that generate all of its own."""
        return list(self._facts[4])

    @property
    def orbits(self) -> list[str]:
        """One Conrey label for each Galois orbit of its characters."""
        return list(self._facts[5])

    @property
    def roots_of_unity(self) -> int:
        """The number of its roots of unity."""
        return int(self._facts[6])

    @property
    def subgroup(self) -> list[int]:
        """Generators of the units modulo the conductor that fix it."""
        return _native.subgroup(self._native)

    @property
    def polynomial(self) -> list[int]:
        """The coefficients of a defining polynomial, constant first."""
        return _native.polynomial(self._native)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and self._native == other._native

    def __hash__(self) -> int:
        return hash(tuple(self.orbits))

    def __reduce__(self) -> tuple[type[Field], tuple[str]]:
        return Field, (name_of(self),)

    def __repr__(self) -> str:
        return f"Field({name_of(self)!r})"


def wrapped(found: _native.Field) -> Field:
    """The field of a native one."""
    field = Field.__new__(Field)
    field._native = found
    return field


def abelian_fields(
    conductors: SupportsIndex | Iterable[SupportsIndex],
    degrees: SupportsIndex | Iterable[SupportsIndex],
) -> list[Field]:
    """Every abelian field whose conductor and degree are among those given, once each.

    >>> len(abelian_fields(range(3, 201), range(2, 48)))
    1629
    """

    def members(given: SupportsIndex | Iterable[SupportsIndex]) -> list[SupportsIndex]:
        return list(given) if isinstance(given, Iterable) else [given]

    listed = _native.abelian_fields(members(conductors), members(degrees))
    return [wrapped(found) for found in listed]


def conductor_of(given: Any) -> int | None:
    """The integer that is given, if it is one."""
    # Sage's polynomials have `__index__` too, which fails unless they are constant.
    try:
        return operator.index(given)
    except (TypeError, ValueError):
        return None


def native(given: object) -> _native.Field | int | str:
    """A field in the form that the native functions take."""
    if isinstance(given, Field):
        return given._native
    conductor = conductor_of(given)
    return name_of(given) if conductor is None else conductor
