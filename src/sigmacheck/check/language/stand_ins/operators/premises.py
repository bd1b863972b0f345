"""Sort what a claim assumes of its operators into properties, definitions and relations."""

from itertools import permutations

import sympy
from sympy import Basic, Expr
from sympy.assumptions import AppliedPredicate

from sigmacheck._binding import parts_of
from sigmacheck.check.language.stand_ins.base import Setting
from sigmacheck.check.language.stand_ins.operators.reading import holds_operators
from sigmacheck.check.language.stand_ins.quantum import is_general_operator, quantum_name


class Premises:
    """Each of the `relations` is zero. The `others` are none of the three."""

    def __init__(self, setting: Setting) -> None:
        self.conditions = [condition for condition in setting.assuming if holds_operators(condition)]
        self.given = {
            s: value for s, value in setting.given.items() if holds_operators(sympy.Tuple(s, value))
        }
        self.kinds: dict[Basic, str] = {}
        self.definitions: dict[Basic, Expr] = dict(self.given)
        left = [condition for condition in self.conditions if not self._take_property(condition)]
        self.others = [condition for condition in left if not isinstance(condition, sympy.Eq)]
        equations = [condition for condition in left if condition not in self.others]
        while taken := next(([each] for each in equations if self._take_definition(each, equations)), []):
            equations.remove(*taken)
        self.relations = [equation.lhs - equation.rhs for equation in equations]

    def _take_property(self, condition: Basic) -> bool:
        if isinstance(condition, AppliedPredicate):
            operator, kind = condition.arguments[0], str(condition.function.name)
        elif isinstance(condition, sympy.Eq):
            operator, other = sorted(condition.args, key=is_general_operator, reverse=True)
            kind = "hermitian" if isinstance(other, sympy.adjoint) and other.args[0] == operator else ""
        else:
            return False
        is_known = is_general_operator(operator) and kind in ("hermitian", "unitary")
        return is_known and self.kinds.setdefault(operator, kind) == kind

    def _take_definition(self, equation: sympy.Eq, equations: list[sympy.Eq]) -> bool:
        """In [A, B] = C, C is defined only if nothing else is said of it."""
        for operator, value in permutations(equation.args):
            if (
                not is_general_operator(operator)
                or operator in self.definitions
                or self._needs(value, operator)
            ):
                continue
            is_bound = any(other is not equation and operator in parts_of(other) for other in equations)
            is_bracket = any(quantum_name(part).endswith("Commutator") for part in parts_of(value))
            if not (is_bound and (is_bracket or _is_bracket_written_out(value))):
                self.definitions[operator] = value
                return True
        return False

    def _needs(self, value: Basic, operator: Basic) -> bool:
        parts = parts_of(value)
        return operator in parts or any(
            self._needs(self.definitions[p], operator) for p in parts if p in self.definitions
        )


def _is_bracket_written_out(value: Expr) -> bool:
    words = {tuple(term.args_cnc()[1]) for term in sympy.Add.make_args(sympy.expand_mul(value))}
    return len(words) == 2 and all(len(word) == 2 and word[::-1] in words for word in words)
