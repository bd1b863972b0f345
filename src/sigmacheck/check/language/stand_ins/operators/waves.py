"""Positions and momenta as differential operators. One is known by what it does to every wave e^(kx)."""

from collections.abc import Sequence
from dataclasses import replace

import sympy
from sympy import Basic, Expr, I, S, Symbol

from sigmacheck._binding import substitute
from sigmacheck.check.language.stand_ins.operators.elements import linearly
from sigmacheck.check.language.stand_ins.operators.letters import LINEAR, Exp, Letter, State, is_operator
from sigmacheck.check.numeric.balls import Unsupported
from sigmacheck.check.verdicts import Witness

_HIGHEST_POWER = 8


class Waves:
    """The letters of the role `diagonal` multiply by a variable, and the others differentiate by it."""

    is_general, may_miss_terms, scope = True, False, ""

    def __init__(self, diagonal: str) -> None:
        self._diagonal = diagonal

    @classmethod
    def suiting(cls, sides: Sequence[Expr]) -> "Waves | None":
        whole = sympy.Tuple(*sides)
        letters = whole.atoms(Letter)
        if (
            whole.has(State)
            or not letters
            or any(each.role not in ("q", "d") or each.mode[1] for each in letters)
        ):
            return None
        return next((waves for waves in map(cls, "qd") if all(map(waves._can_apply, sides))), None)

    def _multiplies(self, node: Basic) -> bool:
        return all(letter.role == self._diagonal for letter in node.atoms(Letter))

    def _can_apply(self, node: Expr) -> bool:
        if self._multiplies(node) or isinstance(node, Letter):
            return True
        if isinstance(node, Exp):
            return self._shifts(node) is not None
        is_product = node.is_Pow and node.exp.is_Integer and 0 < node.exp <= _HIGHEST_POWER
        is_linear = node.is_Add or node.is_Mul or isinstance(node, LINEAR)
        return bool(is_product or is_linear) and all(map(self._can_apply, node.args))

    def _shifts(self, node: Exp) -> dict[Letter, Expr] | None:
        """The exponential of a derivative moves the variable."""
        exponent = sympy.expand(node.args[0])
        rates = {letter: exponent.coeff(letter) for letter in exponent.atoms(Letter)}
        is_linear = sympy.expand(exponent - sum(rate * letter for letter, rate in rates.items())) == 0
        if not is_linear or any(map(is_operator, rates.values())) or any(map(self._multiplies, rates)):
            return None
        return rates

    def column(self, side: Expr) -> Basic:
        if not self._can_apply(side):
            raise Unsupported(f"{side} is not a differential operator")
        return linearly(side, lambda operator: self._apply(operator, S.One))

    def _apply(self, node: Expr, amplitude: Expr) -> Expr:
        """Both `amplitude` and the result are factors of the wave."""
        # A slope d is i times the momentum x, and then the position is i d/dx.
        unit = S.One if self._diagonal == "q" else I
        if self._multiplies(node):
            plain = node.xreplace({letter: unit * _variables(letter)[0] for letter in node.atoms(Letter)})
            return plain.replace(Exp, sympy.exp) * amplitude
        if isinstance(node, Letter):
            x, k = _variables(node)
            return unit * (amplitude.diff(x) + k * amplitude)
        if node.is_Add:
            return sympy.Add(*(self._apply(term, amplitude) for term in node.args))
        if isinstance(node, Exp):
            for letter, rate in (self._shifts(node) or {}).items():
                (x, k), step = _variables(letter), unit * rate
                if not step.is_real and not _is_entire(amplitude, x):
                    raise Unsupported("a shift by a distance that is not real may cross a pole or a cut")
                amplitude = substitute(amplitude, {x: x + step}) * sympy.exp(k * step)
            return amplitude
        for factor in reversed(node.args) if node.is_Mul else [node.base] * node.exp:
            amplitude = self._apply(factor, amplitude)
        return amplitude

    def described(self, witness: Witness) -> Witness:
        return replace(witness, point=witness.point | {"(acting on)": "exp(k*x)"})


def _is_entire(amplitude: Expr, x: Symbol) -> bool:
    return bool(amplitude.replace(sympy.exp, lambda exponent: exponent + sympy.Dummy()).is_polynomial(x))


def _variables(letter: Letter) -> tuple[Symbol, Symbol]:
    name = letter.mode[2]
    return Symbol(f"x of {name}", real=True), Symbol(f"k of {name}", real=True)
