"""What the checker needs to know of something concrete that takes the place of something general."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Basic, Expr, Symbol, Tuple

from sigmacheck._binding import is_node, parts_of
from sigmacheck.check.claims import Where
from sigmacheck.check.transport import is_from_library
from sigmacheck.check.verdicts import Evidence, Witness

NOT_ANALYTIC = (sympy.conjugate, sympy.re, sympy.im, sympy.Abs, sympy.arg)


@dataclass(frozen=True)
class Setting:
    """All that a claim speaks of. `expressions` are its sides, the printed two first."""

    expressions: tuple[Basic, ...]
    where: Where
    given: Mapping[Symbol, Expr]
    assuming: tuple[Basic, ...]
    seed: str
    # Symbols that must stay free, such as the one that tends to a limit.
    kept: frozenset[Symbol] = frozenset()
    # Whether that limit is infinite.
    is_far: bool = False

    @cached_property
    def parts(self) -> list[Basic]:
        """Every part of the sides, of the definitions and of the conditions."""
        return parts_of(Tuple(*self.expressions, *self.given.values(), *self.assuming))

    @cached_property
    def labels(self) -> list[Basic]:
        """The parts of a script's own nodes, to which those may give a meaning as they unfold."""
        own = (part for part in self.parts if is_node(part) and not is_from_library(type(part)))
        return parts_of(Tuple(*own))


class StandIn(ABC):
    """Rewrites a claim about functions, operators or the like as one about numbers.

    Each choice of those numbers must be a true instance of the claim, so that a witness refutes it.
    """

    # Whether the numbers reach every instance. Only then does a proof about them prove the claim.
    is_general: bool = False
    # Whether it helps to be told for which of the numbers a false claim holds.
    has_regions: bool = True
    # Whether `prove` raises where numbers alone must not pass the claim, and so must always be asked.
    may_veto: bool = False
    # Symbols of its own making, which no message should name.
    own_symbols: frozenset[Symbol] = frozenset()
    # What it tries, such as "random smooth f and g".
    scope: str = ""
    # Why a claim that is true of this stand-in, and has no proof, may not pass.
    reservation: str = ""
    # What was done to the sides before they were compared, such as "after differentiation in x".
    remark: str = ""
    # The symbols that it replaces by twins.
    renamed: Mapping[Symbol, Symbol] = {}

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

    def objection(self, witness: Witness) -> str | None:
        """Why this witness may be no fair instance of the claim."""
        return None

    def described(self, witness: Witness) -> Witness:
        """The witness in the claim's own terms."""
        return witness


def undefined_at_kinks(derivative: Basic, original: Basic) -> Basic:
    """sympy gives |x| the slope 0 at its kink. As x/|x|, that slope has no value there."""
    new = derivative.atoms(sympy.sign, sympy.Heaviside) - original.atoms(sympy.sign, sympy.Heaviside)
    signs = {part: part.args[0] / sympy.Abs(part.args[0]) for part in new}
    return derivative.xreplace({p: s if isinstance(p, sympy.sign) else (1 + s) / 2 for p, s in signs.items()})


def values_at(witness: Witness, symbols: Iterable[Symbol]) -> dict[Symbol, Expr]:
    """The exact values of those symbols that the witness names."""
    named = (symbol for symbol in symbols if str(symbol) in witness.point)
    return {symbol: sympy.sympify(witness.point[str(symbol)], rational=True) for symbol in named}
