"""One claim made ready for checking: its sides built, stand-ins put in, and its domain found."""

from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Symbol, latex

from sigmacheck.check import arguments
from sigmacheck.check.claims import Asymptotic, Equation, Stated
from sigmacheck.check.language import stand_ins
from sigmacheck.check.language.domain import Domain, OwnSymbol
from sigmacheck.check.language.sides import Side
from sigmacheck.check.language.stand_ins.base import Setting, StandIn
from sigmacheck.check.language.stand_ins.declarations import Declarations
from sigmacheck.check.language.stand_ins.dependence import refuse_hidden_dependence
from sigmacheck.check.verdicts import Witness


class Statement:
    def __init__(self, claim: Equation, seed: str) -> None:
        self.claim = claim
        self._built: dict[Stated, Basic] = {}
        self._sides: dict[Basic, Side] = {}
        stated = tuple(self.build(side) for side in (*claim.sides, claim.derived) if side is not None)
        kept = frozenset([claim.variable] if isinstance(claim, Asymptotic) else [])
        is_far = isinstance(claim, Asymptotic) and bool(claim.target.is_infinite)
        setting = Setting(stated, claim.where, claim.given, claim.assuming, seed, kept, is_far)
        refuse_hidden_dependence(setting)
        self.stand_ins: list[StandIn] = []
        for kind in stand_ins.KINDS:
            if stand_in := kind.needed_in(setting):
                self.stand_ins.append(stand_in)
                setting = stand_in.rewritten(setting)
        self.given = setting.given
        mentions = map(self._concrete, claim.mentions[1:])
        expressions = [*setting.expressions, *setting.kept, *mentions]
        self.domain = Domain(expressions, setting.where, setting.given, seed, setting.assuming)
        if isinstance(claim, Asymptotic):
            self.claim = replace(claim, variable=min(setting.kept))
        self.lhs, self.rhs = self.side(claim.lhs), self.side(claim.rhs)

    @property
    def own_symbols(self) -> set[Symbol]:
        """Those that the stand-ins have made, and that no message should name."""
        made = {
            symbol for symbol in (*self.domain.listed, *self.domain.free) if isinstance(symbol, OwnSymbol)
        }
        return made.union(*(each.own_symbols for each in self.stand_ins))

    def build(self, stated: Stated) -> Basic:
        if isinstance(stated, Basic):
            return stated
        if stated not in self._built:
            self._built[stated] = arguments.expression(self.claim.id, stated())
        return self._built[stated]

    def side(self, stated: Stated) -> Side:
        """Any expression in the claim's own terms, as a function on its domain."""
        if (built := self.build(stated)) not in self._sides:
            # A relation that reads the written side must find the domain's own symbols there.
            is_declared = self.stand_ins and isinstance(self.stand_ins[0], Declarations)
            written = self.stand_ins[0].applied(built) if is_declared else built
            self._sides[built] = Side(self._concrete(built), self.domain, self.given, written)
        return self._sides[built]

    def _concrete(self, expression: Basic) -> Basic:
        for stand_in in self.stand_ins:
            expression = stand_in.applied(expression)
        return expression

    def described(self, witness: Witness) -> Witness:
        """A witness among the stand-ins, in the claim's own terms."""
        for stand_in in reversed(self.stand_ins):
            witness = stand_in.described(witness)
        point = {name: value for name, value in witness.point.items() if not OwnSymbol.is_name(name)}
        return replace(witness, point=point)

    def built_latex(self) -> dict[int, str]:
        """The sides that the script left to be built here, for the report."""
        deferred = {place: side for place, side in enumerate(self.claim.sides) if side in self._built}
        with suppress(Exception):  # an object that cannot print itself keeps its verdict
            return {place: latex(self._built[side]) for place, side in deferred.items()}
        return {}
