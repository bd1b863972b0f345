"""What the checker needs to know of something concrete that takes the place of something general."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace

from sympy import Basic, Expr, Symbol

from sigmacheck.check.claims import Where
from sigmacheck.check.verdicts import Evidence, Witness


@dataclass(frozen=True)
class Setting:
    """All that a claim speaks of. `expressions` are its sides, the printed two first."""

    expressions: tuple[Basic, ...]
    where: Where
    given: Mapping[Symbol, Expr]
    assuming: tuple[Basic, ...]
    seed: str


class StandIn(ABC):
    """Rewrites a claim about functions, operators or the like as one about numbers.

    Each choice of those numbers must be a true instance of the claim, so that a witness refutes it.
    """

    # Whether the numbers reach every instance. Only then does a proof about them prove the claim.
    is_general: bool = False
    # Symbols of its own making, which no message should name.
    own_symbols: frozenset[Symbol] = frozenset()
    # What it tries, such as "random smooth f and g".
    scope: str = ""

    @classmethod
    @abstractmethod
    def needed_in(cls, setting: Setting) -> "StandIn | None":
        """None if the claim has nothing of this kind."""

    @abstractmethod
    def applied(self, expression: Basic) -> Basic:
        """A side, or a variant of one, with the stand-ins put in."""

    def rewritten(self, setting: Setting) -> Setting:
        """Override this to take up conditions, or to give the new symbols their ranges."""
        return replace(
            setting,
            expressions=tuple(map(self.applied, setting.expressions)),
            given={symbol: self.applied(value) for symbol, value in setting.given.items()},
        )

    def prove(self, lhs: Basic, rhs: Basic) -> Evidence | None:
        """A proof that the sides are equal in general. They are given as they were before `applied`."""
        return None

    def described(self, witness: Witness) -> Witness:
        """The witness in the claim's own terms."""
        return witness
