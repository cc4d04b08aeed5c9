"""The functions of the Rust library.

A `field` is a `Field` or anything that makes one. A number is an `int` or one of Sage's integers.
`effort`, `seconds`, `method` and `prove` are the options of the commands with those names.
"""

import operator
from collections.abc import Iterable
from typing import Any
from typing import SupportsIndex as Integer

from . import _native
from ._field import Field, native
from ._frame import Frame
from ._keywords import Effort, Keywords, Seconds
from ._results import (
    CharacterPart,
    Choice,
    Claim,
    ClassGroup,
    Eigenspace,
    ExactClassNumber,
    Factor,
    FundamentalUnits,
    Generator,
    Generators,
    GoldHit,
    Group,
    Growth,
    IdealClass,
    IwasawaPolynomial,
    PClassGroup,
    RealClassNumber,
    RealGrowth,
    RealPart,
    SimpleFactor,
    Units,
)

_OPEN_INDEX = "Hasse's unit index is not determined; see h_minus_candidates or class_group"


def class_number(d: Integer | Field) -> int:
    """The proved class number of a `Field`, or of the quadratic field of discriminant d.

    A bare number is a discriminant here, and a conductor in `class_group`.

    >>> class_number(-239), class_number(Field.quadratic(229)), class_number(Field.cyclotomic(23))
    (15, 3, 3)
    """
    found = class_group(d) if isinstance(d, Field) else quadratic_class_group(d)
    if found.order is None or "assumes" in found.status:
        raise _native.LimitError(f"the class number is not proved: {found.status}; see class_group")
    return found.order


quadratic_class_number = class_number


def h_minus_candidates(
    field: object,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
) -> list[int]:
    """h⁻ of an imaginary field; two values if Hasse's unit index is not determined."""
    found = _native.h_minus(Keywords(effort, seconds, method), native(field), None)
    return [value for value, _ in found]


def h_minus(
    field: object,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
) -> int:
    """The relative class number of an imaginary field.

    >>> h_minus(59)
    41241
    """
    value, *others = h_minus_candidates(field, effort=effort, seconds=seconds, method=method)
    if others:
        raise _native.LimitError(_OPEN_INDEX)
    return value


def h_minus_factors(field: object, effort: Integer = 10**7) -> list[Factor]:
    """The factors of h⁻. `effort` bounds the multiplications for each composite."""
    (_, factors), *others = _native.h_minus(Keywords(), native(field), effort)
    if others:
        raise _native.LimitError(_OPEN_INDEX)
    return [Factor(*own) for own in factors]


def h_plus(conductor: Integer, max_order: Integer = 80_000, prove: bool = False) -> RealClassNumber:
    """h̃⁺ for a prime conductor, by Schoof's method; `h_plus_factors` takes any conductor.

    It is the part of h⁺ whose simple factors have order below `max_order`.
    """
    value, status, spaces = _native.h_plus(conductor, max_order, prove)
    return RealClassNumber(value, status, [Eigenspace(*own) for own in spaces])


def h_plus_factors(conductor: Integer, max_order: Integer = 80_000) -> list[SimpleFactor]:
    """The simple factors of h̃⁺ for any conductor. Their product is proved to divide h⁺."""
    return [SimpleFactor(*own) for own in _native.h_plus_factors(conductor, max_order)]


def p_class_group(
    field: object,
    p: Integer,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
    prove: bool = False,
) -> PClassGroup:
    """The p-class group of any abelian field, with no assumption.

    >>> p_class_group(29, 2).whole.structure
    [2, 2, 2]
    """
    keywords = Keywords(effort, seconds, method, prove)
    whole, plus, minus, parts = _native.p_class_group(keywords, native(field), p)
    by_character = [CharacterPart(label, prime, Group(*own)) for label, prime, own in parts]
    return PClassGroup(Group(*whole), Group(*plus), Group(*minus), by_character)


def class_group(
    field: object,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
    prove: bool = False,
) -> ClassGroup:
    """The class group of any abelian field; its `status` says what it rests on.

    A bare number n is the conductor of Q(ζₙ). `Field.cyclotomic` and `Field.quadratic` say which
    field is meant.

    >>> class_group("x^3 - 5949489*x - 5546906911").structure
    [21, 3, 3, 3, 3]
    """
    keywords = Keywords(effort, seconds, method, prove)
    return ClassGroup(*_native.class_group(keywords, native(field)))


def quadratic_class_group(
    d: Integer,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
    prove: bool = False,
) -> ClassGroup:
    """The class group of the quadratic field of discriminant d, which has up to 80 digits."""
    keywords = Keywords(effort, seconds, method, prove)
    return ClassGroup(*_native.quadratic_class_group(keywords, str(operator.index(d))))


def narrow_class_group(
    field: object, *, effort: Effort = None, seconds: Seconds = None
) -> ClassGroup:
    """The narrow class group. That of an imaginary field is the ordinary one.

    >>> narrow_class_group("Q(sqrt(34))").structure
    [4]
    """
    return ClassGroup(*_native.narrow_class_group(Keywords(effort, seconds), native(field)))


def units(
    field: object, digits: Integer = 20, *, effort: Effort = None, seconds: Seconds = None
) -> Units:
    """The regulator to some significant digits, the roots of unity and the signature rank.

    >>> units("Q(sqrt(2))", 10).regulator
    '0.8813735870'
    """
    return Units(*_native.units(Keywords(effort, seconds), native(field), digits))


def _product(factors: list[list[Any]]) -> list[tuple[str, int]]:
    return [(base, exponent) for base, exponent in factors]


def fundamental_units(
    field: object, *, effort: Effort = None, seconds: Seconds = None
) -> FundamentalUnits:
    """A basis of the units modulo the roots of unity, in a field of degree at most 16.

    >>> fundamental_units("Q(sqrt(7))").units
    [[('3*x + 8', 1)]]
    """
    basis, polynomial, status = _native.fundamental_units(Keywords(effort, seconds), native(field))
    return FundamentalUnits([_product(unit) for unit in basis], polynomial, status)


def class_group_generators(
    field: object, *, effort: Effort = None, seconds: Seconds = None
) -> Generators:
    """Ideals that generate the class group of such a field, with the action of the Galois group.

    >>> class_group_generators("Q(sqrt(-23))").generators[0].images
    [[2]]
    """
    found, *rest = _native.class_group_generators(Keywords(effort, seconds), native(field))
    generators = [Generator(order, _product(ideal), images) for order, ideal, images in found]
    return Generators(generators, *rest)


def order_class_group(d: Integer, narrow: bool = False) -> list[int]:
    """The invariant factors for the quadratic order of discriminant d, or those of its forms.

    >>> order_class_group(-63)
    [4]
    """
    return _native.order_class_group(Keywords(), d, narrow)


def ideal_class(
    field: object, p: Integer, *, effort: Effort = None, seconds: Seconds = None
) -> IdealClass:
    """The class of one prime above p, in a field of degree at most 16.

    >>> ideal_class("Q(sqrt(-23))", 2).order
    3
    """
    found = _native.ideal_class(Keywords(effort, seconds), native(field), p)
    ideal, order, exponents, factors, polynomial, status = found
    return IdealClass(ideal, order, exponents, _product(factors) or None, polynomial, status)


def certificates(
    field: object,
    p: Integer | None = None,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
) -> list[str]:
    """The certificates of a class group or of its p-part, each as one line of JSON."""
    return _native.certificates(Keywords(effort, seconds, method, prove=True), native(field), p)


def verify(
    certificates: str | Iterable[str], *, effort: Effort = None, seconds: Seconds = None
) -> list[Claim]:
    """What some certificates prove. A false one raises `CheckError`.

    >>> verify(certificates("x^2 + 3299"))[0].structure
    [9, 3]
    """
    text = certificates if isinstance(certificates, str) else "\n".join(certificates)
    return [Claim(*own) for own in _native.verify(Keywords(effort, seconds), text)]


def exact_h_plus(
    conductor: Integer,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
    method: str | None = None,
    prove: bool = False,
) -> ExactClassNumber | None:
    """h⁺ of Q(ζₙ) itself, unless one of its cyclic subfields is out of reach.

    >>> exact_h_plus(136)
    ExactClassNumber(value=2, assumes_grh=False)
    """
    found = _native.exact_h_plus(Keywords(effort, seconds, method, prove), conductor)
    return ExactClassNumber(*found[0]) if found else None


def lambda_minus(
    field: object,
    p: Integer,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
) -> int:
    """λ⁻ of the cyclotomic Z_p-extension of an imaginary field.

    >>> lambda_minus("x^2+239", 3)
    6
    """
    return _native.lambda_minus(Keywords(effort, seconds), native(field), p)


def character_lambda(label: str, twist: Integer, p: Integer) -> list[Choice]:
    """λ of χω^twist, for each prime above p at which it differs."""
    return [Choice(*own) for own in _native.character_lambda(label, twist, p)]


def iwasawa_polynomials(
    label: str, twist: Integer, p: Integer, digits: Integer
) -> list[IwasawaPolynomial]:
    """The distinguished polynomial of χω^twist modulo p^digits, at each prime above p."""
    found = _native.iwasawa_polynomials(label, twist, p, digits)
    return [IwasawaPolynomial(*own) for own in found]


def quadratic_growth(d: Integer, p: Integer) -> Growth:
    """λ, ν and the first exponents for the imaginary quadratic field of discriminant d."""
    return Growth(*_native.quadratic_growth(d, p))


def gold(d: Integer, primes: range, exact_up_to: Integer = 10**8) -> list[GoldHit]:
    """The odd primes of a range at which the field of discriminant d has λ > 1."""
    found = _native.gold(d, primes.start, max(primes.stop - 1, 0), exact_up_to)
    return [GoldHit(*own) for own in found if own[0] in primes]


def lambda_census(sizes: range, p: Integer) -> Frame:
    """h and λ of all imaginary quadratic fields with |D| in a range, for p up to 13."""
    if sizes.step != 1:
        raise ValueError("the range must have the step 1")
    names = ["discriminant", "label", "h", "p", "splitting", "lambda"]
    return Frame(zip(names, _native.lambda_census(sizes.start, sizes.stop, p), strict=True))


def real_quadratic_growth(
    d: Integer,
    p: Integer,
    prove: bool = False,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
) -> RealGrowth:
    """Tries to prove λ = 0 for the real quadratic field of discriminant d, and finds ν."""
    keywords = Keywords(effort, seconds, prove=prove)
    return RealGrowth(*_native.real_quadratic_growth(keywords, d, p))


def greenberg(
    field: object,
    p: Integer,
    *,
    effort: Effort = None,
    seconds: Seconds = None,
) -> list[RealPart]:
    """Tries to prove λ = 0 for the real subfield, character by character."""
    found = _native.greenberg(Keywords(effort, seconds), native(field), p)
    return [RealPart(*own) for own in found]


def irregular_indices(p: Integer) -> list[int]:
    """The even k below p − 1 for which p divides the Bernoulli number Bₖ."""
    return _native.irregular_indices(p)


def highly_irregular(d: Integer, p: Integer, prove: bool = False) -> str | None:
    """`proved` or `probable` if p is highly irregular for the field; `None` is a proof of not."""
    return _native.highly_irregular(d, p, prove)
