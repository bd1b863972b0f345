"""One claim made ready for checking: its sides built, stand-ins put in, and its domain found."""

from contextlib import suppress

from sympy import Basic, latex

from sigmacheck.check import arguments
from sigmacheck.check.claims import Equation, Stated
from sigmacheck.check.language import stand_ins
from sigmacheck.check.language.domain import Domain
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.verdicts import Witness


class Statement:
    def __init__(self, claim: Equation, seed: str) -> None:
        self.claim = claim
        self._built: dict[Stated, Basic] = {}
        self._sides: dict[Basic, Side] = {}
        stated = tuple(self.build(side) for side in (*claim.sides, claim.derived) if side is not None)
        setting = Setting(stated, claim.where, claim.given, claim.assuming, seed)
        self.stand_ins: list[StandIn] = []
        for kind in stand_ins.KINDS:
            if stand_in := kind.needed_in(setting):
                self.stand_ins.append(stand_in)
                setting = stand_in.rewritten(setting)
        if setting.assuming:
            raise Unsupported(f"the condition {setting.assuming[0]} is of a kind that cannot be heeded")
        self.given = setting.given
        self.domain = Domain([*setting.expressions, *claim.mentions], setting.where, setting.given, seed)
        self.lhs, self.rhs = self.side(claim.lhs), self.side(claim.rhs)

    def build(self, stated: Stated) -> Basic:
        if isinstance(stated, Basic):
            return stated
        if stated not in self._built:
            self._built[stated] = arguments.expression(self.claim.id, stated())
        return self._built[stated]

    def side(self, stated: Stated) -> Side:
        """Any expression in the claim's own terms, as a function on its domain."""
        written = concrete = self.build(stated)
        if written not in self._sides:
            for stand_in in self.stand_ins:
                concrete = stand_in.applied(concrete)
            self._sides[written] = Side(concrete, self.domain, self.given, written)
        return self._sides[written]

    def described(self, witness: Witness) -> Witness:
        """A witness among the stand-ins, in the claim's own terms."""
        for stand_in in reversed(self.stand_ins):
            witness = stand_in.described(witness)
        return witness

    def built_latex(self) -> dict[int, str]:
        """The sides that the script left to be built here, for the report."""
        deferred = {place: side for place, side in enumerate(self.claim.sides) if side in self._built}
        with suppress(Exception):  # an object that cannot print itself keeps its verdict
            return {place: latex(self._built[side]) for place, side in deferred.items()}
        return {}
