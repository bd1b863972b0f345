"""What the checker can conclude about one claim."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

# The error of an approximation at one point: log2 of 1/h, and log2 of the relative error.
Curve = tuple[tuple[float, float], ...]


class Verdict(StrEnum):
    """In order of precedence: a display takes the first verdict that any of its claims has."""

    FAILS = "fails"
    UNDECIDED = "undecided"
    UNREAD = "unread"
    ERRATUM = "erratum"
    APPROXIMATION = "approximation"
    HOLDS = "holds"
    ASSUMPTION = "assumption"
    DEFINITION = "definition"


class Evidence(StrEnum):
    """From the strongest to the weakest."""

    SYMBOLIC = "symbolic"
    EXACT = "exact"
    NUMERIC = "numeric"
    SAMPLED = "sampled"


class Radius(StrEnum):
    """What the error of the numbers behind a verdict is. A witness on estimates was found by two methods."""

    BOUND = "bound"
    ESTIMATE = "estimate"


@dataclass(frozen=True)
class Witness:
    """A point at which the two sides differ, as text that sympy can read."""

    point: dict[str, str]
    lhs: str
    rhs: str


@dataclass(frozen=True)
class Outcome:
    """One comparison of two sides. It passed, or has a witness, or is open."""

    detail: str
    passed: bool = False
    witness: Witness | None = None
    curve: Curve = ()
    radius: Radius | None = None


@dataclass(frozen=True)
class Mutants:
    tried: int = 0
    rejected: int = 0


@dataclass(frozen=True)
class Step:
    """How a false claim came from the displays that it follows."""

    adds_error: bool
    carries_error: bool


@dataclass(frozen=True)
class Share:
    """The stray factor born in one display, how often it enters a later one, and what that comes to."""

    id: str
    stray: Any
    times: int
    value: Any


@dataclass(frozen=True)
class Finding:
    """The result for one claim."""

    verdict: Verdict
    detail: str
    evidence: Evidence | None = None
    witness: Witness | None = None
    factor: str | None = None
    mutants: Mutants = Mutants()
    step: Step | None = None
    radius: Radius | None = None
    # What was tried, if that is less than what is printed: "N = 1, 2, 3".
    scope: str | None = None
    # For a false claim: a right side that passed the check, as text that sympy can read.
    suggestion: str | None = None
    # That right side as an expression, and the change in words, such as "halve the right side".
    suggested: Any = field(default=None, compare=False)
    mend: str | None = None
    # For accounts: the factor as an expression, and the part of it that the claim's own step adds.
    multiplier: Any = field(default=None, compare=False)
    stray: Any = field(default=None, compare=False)
    shares: tuple[Share, ...] = ()
    curve: Curve = ()
    corrected_curve: Curve = ()
    # The LaTeX of sides that were built in the worker, by their place in `Equation.sides`.
    built: dict[int, str] = field(default_factory=dict, compare=False)
    # For a sampled claim: the estimate, and the predictions that were compared with it.
    comparison: tuple[Any, dict[str, Any]] | None = field(default=None, compare=False)

    @property
    def is_false(self) -> bool:
        return self.verdict in (Verdict.ERRATUM, Verdict.FAILS)
