"""Rewrite sympy's quantum objects in letters."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy
from sympy import Basic, Dummy, Expr, I, Mul, S
from sympy.core.symbol import Str

from sigmacheck._binding import is_node, parts_of, substitute
from sigmacheck.check.language.stand_ins.matrices.reading import NOT_ANALYTIC
from sigmacheck.check.language.stand_ins.operators.letters import (
    LINEAR,
    Bracket,
    Exp,
    Family,
    Letter,
    State,
    adjoint,
    balance,
    is_operator,
)
from sigmacheck.check.language.stand_ins.quantum import is_general_operator, quantum_name
from sigmacheck.check.numeric.balls import Unsupported

_LONGEST_SUM = 24
_OSCILLATOR = "oscillator"
_STATES = {
    "BosonFock": (Family.BOSON, "number"),
    "SHO": (Family.BOSON, "number"),
    "BosonCoherent": (Family.BOSON, "coherent"),
    "FermionFock": (Family.FERMION, "number"),
    "SigmaZ": (Family.PAULI, "number"),
    "Jz": (Family.SPIN, "number"),
}
_WAVES = {sympy.cos: (I, 1, 2), sympy.sin: (I, -1, 2 * I), sympy.cosh: (1, 1, 2), sympy.sinh: (1, -1, 2)}
_WORD = re.compile(r"[^\W_]+")
# Those that carry a factor ħ.
WITH_HBAR = ("JxOp", "JyOp", "JzOp", "JplusOp", "JminusOp", "J2Op", "PxOp")


@dataclass
class Reader:
    """`meanings` has what some general operators stand for, in letters or still in sympy's terms."""

    hbar: Expr
    meanings: Mapping[Basic, Expr] = field(default_factory=dict)
    # "hermitian" or "unitary", for the general operators that are assumed to be so.
    kinds: Mapping[Basic, str] = field(default_factory=dict)

    def read(self, node: Any, slot: str = "", indices: Mapping[str, int] | None = None) -> Expr:
        """`indices` has the values of the sums around `node`, which may stand in the names of modes."""

        def inner(part: Basic) -> Expr:
            return self.read(part, slot, indices)

        if isinstance(node, Letter) or not holds_operators(node):
            return node
        if node in self.meanings:
            return inner(self.meanings[node])
        if is_general_operator(node):
            own = {"HermitianOperator": "hermitian", "UnitaryOperator": "unitary"}.get(
                quantum_name(node), "free"
            )
            return Letter.of(self.kinds.get(node, own), str(node), slot)
        if node.is_Matrix or is_node(node):
            raise Unsupported(f"there is no method for operators within {node}")
        if isinstance(node, sympy.adjoint):
            return adjoint(inner(node.args[0]))
        if quantum_name(node):
            return self._quantum(node, slot, indices or {})
        if node.is_Add:
            return sympy.Add(*map(inner, node.args))
        if node.is_Mul:
            return _with_brackets(list(map(inner, node.args)))
        if isinstance(node, sympy.Sum) and _is_short(node):
            *others, (index, first, last) = node.limits
            body = sympy.Sum(node.function, *others) if others else node.function
            terms = (
                (k, self.read(body, slot, {**(indices or {}), str(index): k})) for k in range(first, last + 1)
            )
            return sympy.Add(*(substitute(term, {index: S(k)}) for k, term in terms))
        if isinstance(node, (sympy.Derivative, sympy.Subs)) and any(map(holds_operators, node.args[1:])):
            return inner(_differentiated(node))
        if isinstance(node, LINEAR) and not any(map(holds_operators, node.args[1:])):
            return node.func(inner(node.args[0]), *node.args[1:])
        return _function(node, list(map(inner, node.args)))

    def _quantum(self, node: Any, slot: str, indices: Mapping[str, int]) -> Expr:
        name = quantum_name(node)
        if name != type(node).__name__:
            raise Unsupported(f"the rules of your own class {type(node).__name__} are not known")
        if name in ("Commutator", "AntiCommutator", "InnerProduct", "OuterProduct"):
            a, b = (self.read(part, slot, indices) for part in node.args)
            if name.endswith("Product"):
                return _with_brackets([a, b])
            return a * b + (-1 if name == "Commutator" else 1) * b * a
        if name == "TensorProduct":
            parts = [self.read(part, f"{slot}⊗{k}", indices) for k, part in enumerate(node.args)]
            if len({sympy.sign(balance(part)) for part in parts}) > 1:
                raise Unsupported(f"{node} mixes kets, bras and operators")
            return Mul(*parts)
        if name == "IdentityOperator":
            return S.One
        if name[-3:] in ("Ket", "Bra") and name[:-3] in _STATES:
            family, basis = _STATES[name[:-3]]
            if family is Family.BOSON and basis == "number" and not node.args[0].is_integer:
                raise Unsupported(f"the label of {node} must be an integer: declare it so")
            return State(Str(str(family)), Str(slot), Str(basis), S(int(name.endswith("Bra"))), *node.args)
        label = _label(node.args[0], indices)
        if (found := self._standard(node, "" if label == "False" else label, slot)) is None:
            raise Unsupported(f"there is no method for {name}: {node}")
        return found

    def _standard(self, node: Any, label: str, slot: str) -> Expr | None:
        def letters(kinds: str, mode: str = label) -> list[Letter]:
            return [Letter.of(kind, mode, slot) for kind in kinds.split()]

        name = quantum_name(node)
        if name in ("BosonOp", "FermionOp"):
            return letters("a+ a" if name == "BosonOp" else "c+ c")[node.is_annihilation]
        x, y, z = letters("x y z")
        up, along, down = (self.hbar * letter for letter in letters("J+ Jz J-"))
        # To sympy these are operators of one oscillator, and of one particle, whatever their names.
        raising, lowering = letters("a+ a", _OSCILLATOR)
        position, slope = letters("q d", "x")
        return {
            **{
                "SigmaX": x,
                "SigmaY": y,
                "SigmaZ": z,
                "SigmaPlus": (x + I * y) / 2,
                "SigmaMinus": (x - I * y) / 2,
            },
            **{
                "JplusOp": up,
                "JminusOp": down,
                "JzOp": along,
                "J2Op": down * up + along**2 + self.hbar * along,
            },
            **{"JxOp": (up + down) / 2, "JyOp": (up - down) / (2 * I)},
            **{"RaisingOp": raising, "LoweringOp": lowering, "NumberOp": raising * lowering},
            **{"XOp": position, "PxOp": -I * self.hbar * slope},
            **{"YOp": letters("q", "y")[0], "ZOp": letters("q", "z")[0]},
        }.get(name)


def holds_operators(expression: Basic) -> bool:
    return any(quantum_name(part) or is_general_operator(part) for part in parts_of(expression))


def words_in(name: str) -> list[str]:
    """The parts of a mode's name, of which some may be indices: c, k and up in c_k_up."""
    return _WORD.findall(name)


def _label(name: Basic, indices: Mapping[str, int]) -> str:
    """The name of a mode, with the values of the sums around it put in."""
    if isinstance(name, Expr) and not name.is_Symbol:
        return str(name.xreplace({s: S(indices[str(s)]) for s in name.free_symbols if str(s) in indices}))
    if indices.keys() & set(words_in(str(name))) and set(str(name)) & set("+-*/"):
        raise Unsupported(f"there is no method for the mode {name}: write its sum out")
    return _WORD.sub(lambda word: str(indices.get(word[0], word[0])), str(name))


def _is_short(node: sympy.Sum) -> bool:
    _, first, last = node.limits[-1]
    return bool(first.is_Integer and last.is_Integer and first <= last < first + _LONGEST_SUM)


def _with_brackets(factors: Iterable[Expr]) -> Expr:
    """The product, in which each stretch from a bra to a ket is a number."""
    done: list[Expr] = []
    start = None
    for factor in factors:
        start = len(done) if start is None and balance(factor) < 0 else start
        done.append(factor)
        if start is not None and sum(map(balance, done[start:])) == 0:
            done[start:], start = [Bracket(Mul(*done[start:]))], None
    return Mul(*done)


def _differentiated(node: sympy.Derivative | sympy.Subs) -> Expr:
    """A function of one operator has a derivative by it, which is that of the same function of a number."""
    operators = {part for part in parts_of(node) if is_general_operator(part) or quantum_name(part)}
    if len(operators) > 1:
        raise Unsupported(f"{node} is ambiguous, since its operators may not commute")
    x, operator = Dummy(), operators.pop()
    found = node.xreplace({operator: x}).doit()
    if found.has(sympy.Derivative, sympy.Subs):
        raise Unsupported(f"there is no method for {node}")
    return found.xreplace({x: operator})


def _function(node: Basic, parts: list[Expr]) -> Expr:
    operators = list(filter(is_operator, parts))
    if not operators:
        return node.func(*parts)
    is_analytic = (node.is_Pow or node.is_Function) and all(isinstance(part, Expr) for part in parts)
    if (
        len(operators) > 1
        or not is_analytic
        or isinstance(node, (*NOT_ANALYTIC, sympy.conjugate, sympy.transpose))
    ):
        raise Unsupported(f"{node} is not an analytic function of one operator")
    if isinstance(node, sympy.exp):
        return Exp(parts[0])
    if node.is_Pow:
        return parts[0] ** parts[1] if is_operator(parts[0]) else Exp(sympy.log(parts[0]) * parts[1])
    if type(node) in _WAVES:
        turn, sign, divisor = _WAVES[type(node)]
        return (Exp(turn * parts[0]) + sign * Exp(-turn * parts[0])) / divisor
    return node.func(*parts, evaluate=False)
