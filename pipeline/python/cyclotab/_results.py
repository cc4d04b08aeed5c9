"""What the functions return."""

from typing import NamedTuple


class Factor(NamedTuple):
    """A factor of h⁻. `kind` is `Prime`, `ProbablePrime` or `Composite`."""

    base: int
    exponent: int
    kind: str


class Eigenspace(NamedTuple):
    """A part of the class group of a real cyclotomic field of prime conductor."""

    p: int
    order: int
    degree: int
    length: int
    presentation: str


class RealClassNumber(NamedTuple):
    """h̃⁺. If `status` is `proved` it divides h⁺; if `probable`, it is a proved upper bound."""

    value: int
    status: str
    eigenspaces: list[Eigenspace]


class SimpleFactor(NamedTuple):
    """A simple factor of h̃⁺, with its character and the generators of a subfield that has it."""

    p: int
    order: int
    multiplicity: int
    character: str
    prime: str
    subfield: list[str]


class Group(NamedTuple):
    """A finite abelian group by its invariant factors. What is not determined is `None`."""

    order: int | None
    structure: list[int] | None
    at_least: list[int]


class CharacterPart(NamedTuple):
    """The part of a p-class group at a character and a prime above p."""

    character: str
    prime: str
    group: Group


class PClassGroup(NamedTuple):
    """A p-class group, that of the real subfield, and the kernel of the norm to it."""

    whole: Group
    plus: Group
    minus: Group
    by_character: list[CharacterPart]


class ExactClassNumber(NamedTuple):
    """h⁺ itself, and whether its proof needs the generalised Riemann hypothesis."""

    value: int
    assumes_grh: bool


class ClassGroup(NamedTuple):
    """A whole class group. `status` says what is open and what is assumed.

    `h_plus` is `None` only if a stated `effort` or `seconds` allowed no value at all.
    """

    order: int | None
    structure: list[int] | None
    at_least: list[int]
    h_plus: int | None
    open_primes: list[int]
    status: str


class Units(NamedTuple):
    """The invariants of the units. `regulator` is a decimal whose digits are correctly rounded."""

    regulator: str
    roots_of_unity: int
    signature_rank: int | None
    circular_index: int | None
    status: str


class FundamentalUnits(NamedTuple):
    """A basis of the units. Each lists its factors, as polynomials in x, with their exponents."""

    units: list[list[tuple[str, int]]]
    polynomial: list[int]
    status: str


class Generator(NamedTuple):
    """A product of powers of ideals `(a, π)`, and the class of each of its images."""

    order: int
    ideal: list[tuple[str, int]]
    images: list[list[int]]


class Generators(NamedTuple):
    """Ideals that generate a class group. The automorphism a is ζ ↦ ζᵃ."""

    generators: list[Generator]
    automorphisms: list[int]
    polynomial: list[int]
    status: str


class IdealClass(NamedTuple):
    """The class of a prime `(p, π)`. Numbers are polynomials in a root x of `polynomial`.

    If the prime is principal, `generator` lists the factors of a generator with their exponents.
    """

    ideal: str
    order: int
    exponents: list[int]
    generator: list[tuple[str, int]] | None
    polynomial: list[int]
    status: str


class Claim(NamedTuple):
    """What the verifier finds in a certificate, or in one part of it."""

    generators: str
    structure: list[int] | None
    status: str
    statement: str


class Choice(NamedTuple):
    """λ of a character at some primes above p, and how many of its conjugates share that."""

    lambda_: int
    prime: str
    characters: int


class IwasawaPolynomial(NamedTuple):
    """A distinguished polynomial. Each coefficient is a list of coordinates in 1, ζ, ζ², …."""

    text: str
    prime: str
    coefficients: list[list[int]]


class Growth(NamedTuple):
    """λ, ν and the exponents of p in the class numbers of the first layers."""

    lambda_: int
    nu: int
    exponents: list[int]


class GoldHit(NamedTuple):
    """A prime with λ > 1. Unless `exact`, `lambda_` is a lower bound."""

    p: int
    lambda_: int
    exact: bool


class RealGrowth(NamedTuple):
    """The tower of a real quadratic field. `is_proved` says that λ = 0; else the case is open."""

    is_proved: bool
    nu: int | None
    nu_status: str | None
    module: str | None
    module_length: int | None
    layer: int
    exponents: list[int]
    certificate: str | None


class RealPart(NamedTuple):
    """Whether λ = 0 is proved at one orbit of even characters."""

    character: str
    is_proved: bool
    layer: int
    certificate: str | None
