"""What a script states. Nothing here decides anything."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from sympy import Basic, Expr, Symbol

# An expression, or a function without arguments that builds one inside the worker.
Stated: TypeAlias = Basic | Callable[[], Any]

# How much an erratum matters, the gravest first.
SEVERITIES = ("result", "slip", "misprint", "inherited")


@dataclass(frozen=True)
class Interval:
    """The open interval between two real bounds, which may hold other symbols."""

    low: Expr
    high: Expr


# A key that is a Tuple of symbols lists the combinations of their values, each as a Tuple.
Where = Mapping[Symbol, Interval | tuple[Expr, ...]]


@dataclass(frozen=True)
class Reference:
    """A display, written "6.156", or one named part of it, written "6.156#T"."""

    id: str
    part: str = ""

    @classmethod
    def parse(cls, text: str) -> "Reference":
        return cls(*text.split("#", 1))

    def __str__(self) -> str:
        return f"{self.id}#{self.part}" if self.part else self.id

    def covers(self, claim: "Claim") -> bool:
        return claim.id == self.id and self.part in ("", claim.part)


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    script: str
    line: int
    note: str = ""
    title: str = ""  # of its derivation
    part: str = ""
    follows: tuple[Reference, ...] = ()
    # The LaTeX of the display as the paper has it, where the sides would not be recognised as that.
    printed: str = ""
    severity: str = ""

    @property
    def source(self) -> str:
        return f"{Path(self.script).name}:{self.line}"


@dataclass(frozen=True, kw_only=True)
class Definition(Claim):
    shown: tuple[Basic, ...]


@dataclass(frozen=True, kw_only=True)
class Assumption(Claim):
    shown: tuple[Basic, ...]


@dataclass(frozen=True, kw_only=True)
class Equation(Claim):
    lhs: Stated
    rhs: Stated
    corrected: tuple[Stated, Stated] | None = None
    derived: Stated | None = None
    where: Where = field(default_factory=dict)
    given: Mapping[Symbol, Expr] = field(default_factory=dict)
    assuming: tuple[Basic, ...] = ()
    # What the script has fixed, beyond what the sides themselves can tell.
    scope: str = ""
    # Its place in a chain, such as "step 2 of 3".
    link: str = ""

    @property
    def sides(self) -> tuple[Stated, ...]:
        """Left and right as printed, and then as corrected."""
        return (self.lhs, self.rhs, *(self.corrected or ()))

    @property
    def mentions(self) -> tuple[Basic, ...]:
        """Whatever else has symbols that the claim is about."""
        return ()


@dataclass(frozen=True, kw_only=True)
class Asymptotic(Equation):
    variable: Symbol
    target: Expr
    order: float
    relative_to: Expr | None = None

    @property
    def mentions(self) -> tuple[Basic, ...]:
        return (self.variable,) if self.relative_to is None else (self.variable, self.relative_to)


@dataclass(frozen=True, kw_only=True)
class Inequality(Equation):
    """`lhs` is the smaller side."""

    strict: bool = False


@dataclass(frozen=True, kw_only=True)
class Sampled(Claim):
    measure: Callable[..., Any]
    prediction: Expr
    corrected: Expr | None = None
    derived: Expr | None = None
    false_alarm: float


@dataclass(frozen=True, kw_only=True)
class Account(Claim):
    """The displays whose stray factors make up the factor of this one, and how often each enters."""

    shares: tuple[tuple[Reference, int], ...]
    at: Mapping[Symbol, Expr]
