"""What a claim says of an undefined function: its sign, its periods and symmetries, and how it ends."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy
from sympy import Basic, Dummy, Expr, Q, S, Symbol, oo
from sympy.assumptions.assume import AppliedPredicate

from sigmacheck.check.language.stand_ins.functions.conditions import Condition
from sigmacheck.check.language.stand_ins.functions.formulas import covers
from sigmacheck.check.language.stand_ins.functions.jets import Jet, jets_in
from sigmacheck.check.language.stand_ins.solving import linear_solution

_SIGNS = {Q.real: 0, Q.positive: 1, Q.nonnegative: 1, Q.negative: -1, Q.nonpositive: -1}


@dataclass(frozen=True)
class Symmetry:
    """The function equals `factor` times itself at `images`, or times the conjugate of that."""

    images: tuple[Expr, ...]
    factor: Expr
    is_conjugate: bool = False


@dataclass
class Traits:
    """Symmetries are written in `variables`. The function lies beyond `bound` on the side of its `sign`."""

    variables: tuple[Symbol, ...]
    is_real: bool = False
    sign: int = 0
    bound: Expr = S.Zero
    # By argument: the period, and the factor that a step of one period brings.
    periods: dict[int, tuple[Expr, Expr]] = field(default_factory=dict)
    symmetries: list[Symmetry] = field(default_factory=list)
    # The arguments, and their values, at which it is zero whatever the others are.
    zeros: list[tuple[int, Expr]] = field(default_factory=list)
    # Its limits at oo and -oo, where they are stated.
    ends: dict[Expr, Expr] = field(default_factory=dict)

    @classmethod
    def declared(cls, part: Jet) -> "Traits":
        plain = part.function(*(variables := tuple(Dummy(f"x{k}", real=True) for k in range(len(part.args)))))
        return cls(variables, bool(plain.is_real), bool(plain.is_nonnegative) - bool(plain.is_nonpositive))

    @property
    def is_patterned(self) -> bool:
        return bool(self.periods or self.symmetries or self.zeros)

    def learn(self, condition: Condition) -> bool:
        """Whether the condition was of a kind that an example can be built to meet."""
        stated, parts = condition.stated, jets_in(condition.stated)
        if isinstance(stated, sympy.Eq):
            return self._learn_end(condition, parts) or self._learn_relation(condition, parts)
        if len(parts) != 1 or any(parts[0].orders) or not covers(parts[0], condition.variables):
            return False
        if isinstance(stated, AppliedPredicate) and stated.arguments == (parts[0],):
            return self._learn_predicate(stated.function)
        if hasattr(stated, "gts") and parts[0] in stated.args:
            bound, sign = (stated.lts, 1) if stated.gts == parts[0] else (stated.gts, -1)
            if not self.sign or (self.sign == sign and (sign * (bound - self.bound)).is_nonnegative):
                self.is_real, self.sign, self.bound = True, sign, bound
                return condition.variables.isdisjoint(bound.free_symbols)
        return False

    def _learn_predicate(self, predicate: Basic) -> bool:
        if predicate in (Q.even, Q.odd):
            mirrored = tuple(-variable for variable in self.variables)
            self.symmetries.append(Symmetry(mirrored, S.One if predicate == Q.even else S.NegativeOne))
            return len(self.variables) == 1
        sign = _SIGNS.get(predicate)
        if sign is None or sign * self.sign < 0:
            return False
        self.is_real, self.sign = True, sign or self.sign
        return True

    def _learn_end(self, condition: Condition, parts: Sequence[Jet]) -> bool:
        far, value = sorted(condition.stated.args, key=lambda side: not side.has(Jet))
        if len(parts) != 1 or not condition.variables.isdisjoint(value.free_symbols):
            return False
        if isinstance(far, sympy.Limit) and far.args[0] == parts[0] and far.args[1] in parts[0].args:
            end = far.args[2]
        else:
            end = next((each for each in far.args if each in (oo, -oo)), None) if far == parts[0] else None
        if end not in (oo, -oo) or (value != 0 and (len(self.variables) > 1 or any(parts[0].orders))):
            return False
        if any(parts[0].orders):
            self.ends.setdefault(S.Zero, S.Zero)  # only that it settles
            return True
        return bool(self.ends.setdefault(end, value) == value)

    def _learn_relation(self, condition: Condition, parts: Sequence[Jet]) -> bool:
        if not condition.variables or any(any(part.orders) for part in parts):
            return False
        if len(parts) == 1 and set(condition.stated.args) == {parts[0], S.Zero}:
            pinned = [(slot, a) for slot, a in enumerate(parts[0].args) if a not in condition.variables]
            self.zeros += pinned
            return len(pinned) == 1 and condition.variables.isdisjoint(pinned[0][1].free_symbols)
        if len(parts) == 1 and set(condition.stated.args) == {parts[0], sympy.conjugate(parts[0])}:
            return covers(parts[0], condition.variables) and self._learn_predicate(Q.real)
        return len(parts) == 2 and any(self._learn_map(condition, *pair) for pair in (parts, parts[::-1]))

    def _learn_map(self, condition: Condition, plain: Jet, moved: Jet) -> bool:
        """A premise of the form f(x) = c f(images), where either value may be conjugated."""
        if not covers(plain, condition.variables):
            return False
        first, second, residual = Dummy(), Dummy(), condition.stated.lhs - condition.stated.rhs
        barred = [residual.has(sympy.conjugate(part)) and not part.is_real for part in (plain, moved)]
        forms = (sympy.conjugate(p) if bar else p for p, bar in zip((plain, moved), barred, strict=True))
        value = linear_solution(residual.xreplace(dict(zip(forms, (first, second), strict=True))), first)
        factor = None if value is None else sympy.cancel(value / second)
        if factor is None or factor.has(second, Jet, *condition.variables):
            return False
        factor = sympy.conjugate(factor) if barred[0] else factor
        images = sympy.Tuple(*moved.args).xreplace(dict(zip(plain.args, self.variables, strict=True)))
        shifts = [(slot, image - self.variables[slot]) for slot, image in enumerate(images)]
        shifts = [(slot, shift) for slot, shift in shifts if shift != 0]
        if len(shifts) == 1 and not shifts[0][1].has(*self.variables):
            period = shifts[0][1], 1 / factor
            return barred[0] == barred[1] and self.periods.setdefault(shifts[0][0], period) == period
        self.symmetries.append(Symmetry(tuple(images), factor, barred[0] != barred[1]))
        return True

    def phrases(self) -> list[str]:
        signs = {1: "positive" if self.bound == 0 else f"above {self.bound}"}
        signs[-1] = "negative" if self.bound == 0 else f"below {self.bound}"
        return [*["periodic"] * bool(self.periods), *([signs[self.sign]] if self.sign else [])]
