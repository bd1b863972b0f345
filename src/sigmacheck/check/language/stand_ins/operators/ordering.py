"""Prove an identity of operators by bringing both sides into normal order.

Every step is an identity, so a zero is a proof. Exponentials move to the right by Hadamard's lemma.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from math import factorial
from typing import Any

import sympy
from sympy import Add, Expr, I, S

from sigmacheck.check import normal_form
from sigmacheck.check.language.stand_ins.operators.letters import KINDS, Exp, Family, Letter, is_operator

# Letters, exponentials and whatever else cannot be taken apart.
Word = tuple[Any, ...]
# The coefficient of each word. A word that is absent has the coefficient zero.
Polynomial = dict[Word, Expr]

_HIGHEST_POWER = 24
_MOST_NESTED_COMMUTATORS = 6
# The product of two letters of one mode, as the coefficients of words of that mode.
_PRODUCTS: dict[tuple[str, str], dict[str, Expr | int]] = {
    ("a", "a+"): {"a+ a": 1, "": 1},
    ("d", "q"): {"q d": 1, "": 1},
    ("c", "c+"): {"c+ c": -1, "": 1},
    ("c", "c"): {},
    ("c+", "c+"): {},
    ("Jz", "J+"): {"J+ Jz": 1, "J+": 1},
    ("J-", "Jz"): {"Jz J-": 1, "J-": 1},
    ("J-", "J+"): {"J+ J-": 1, "Jz": -2},
    ("unitary", "unitary+"): {"": 1},
    ("unitary+", "unitary"): {"": 1},
    **{(a, a): {"": 1} for a in "xyz"},
    **{(a, b): {c: I} for a, b, c in ("xyz", "yzx", "zxy")},
    **{(b, a): {c: -I} for a, b, c in ("xyz", "yzx", "zxy")},
}


@dataclass(frozen=True)
class _Exponential:
    terms: frozenset[tuple[Word, Expr]]

    @property
    def exponent(self) -> Polynomial:
        return dict(self.terms)


class Ordering:
    """`premises` are zero. Each whose last word in order has two letters becomes a rule for that word."""

    def __init__(self, premises: Iterable[Expr] = ()) -> None:
        self._rules: dict[Word, Polynomial] = {}
        self._appended = cache(self._append)
        for premise in premises:
            terms = self.polynomial(premise)
            last = max(terms, key=lambda word: (len(word), list(map(str, word))), default=())
            if len(last) == 2 and is_plain(terms) and terms[last].is_zero is False:
                self._rules[last] = _scaled({w: c for w, c in terms.items() if w != last}, -1 / terms[last])
                self._appended.cache_clear()

    def polynomial(self, node: Expr) -> Polynomial:
        """What is neither a sum, a product nor an exponential counts as one more letter, without rules."""
        if not is_operator(node):
            return _sum([{(): node}])
        if node.is_Add:
            return _sum(map(self.polynomial, node.args))
        if node.is_Mul:
            return reduce(self._times, map(self.polynomial, node.args))
        if node.is_Pow and node.exp.is_Integer and abs(node.exp) <= _HIGHEST_POWER:
            base = self.polynomial(node.base) if node.exp > 0 else _inverse(node.base)
            return reduce(self._times, [base] * abs(node.exp))
        if isinstance(node, Exp) and is_plain(exponent := self.polynomial(node.args[0])):
            return self._exponential(exponent)
        if isinstance(node, sympy.Derivative) and all(count.is_Integer for _, count in node.variable_count):
            terms: Polynomial | None = self.polynomial(node.expr)
            for variable in node.variables:
                terms = terms and self._derivative(terms, variable)
            return {(node,): S.One} if terms is None else terms
        return {(node,): S.One}

    def remainder(self, expression: Expr) -> Polynomial:
        """The terms that are not proved to vanish."""
        return {word: c for word, c in self.polynomial(expression).items() if not _is_zero(c)}

    def _times(self, first: Polynomial, second: Polynomial) -> Polynomial:
        def joined(start: Word, end: Word) -> Polynomial:
            terms: Polynomial = {start: S.One}
            for letter in end:
                terms = _sum(_scaled(self._appended(word, letter), c) for word, c in terms.items())
            return terms

        return _sum(_scaled(joined(a, b), x * y) for a, x in first.items() for b, y in second.items())

    def _commutator(self, first: Polynomial, second: Polynomial) -> Polynomial:
        return _sum([self._times(first, second), _scaled(self._times(second, first), S.NegativeOne)])

    def _append(self, word: Word, letter: Hashable) -> Polynomial:
        """`word` is in order already."""
        pair = self._pair(word[-1], letter) if word else None
        return {(*word, letter): S.One} if pair is None else self._times({word[:-1]: S.One}, pair)

    def _pair(self, first: Hashable, second: Hashable) -> Polynomial | None:
        """None if the two are in order."""
        if (first, second) in self._rules:
            return self._rules[first, second]
        if isinstance(first, _Exponential):
            if isinstance(second, _Exponential):
                return self._joined(first.exponent, second.exponent)
            moved = self._conjugated(first.exponent, second) if isinstance(second, Letter) else None
            return None if moved is None else {(*word, first): c for word, c in moved.items()}
        if not (isinstance(first, Letter) and isinstance(second, Letter)):
            return (
                {(): S.One}
                if isinstance(first, Expr) and isinstance(second, Expr) and first * second == 1
                else None
            )
        if first.mode == second.mode:
            if (words := _PRODUCTS.get((first.role, second.role))) is None:
                return None
            _, slot, name = first.mode
            return {tuple(Letter.of(kind, name, slot) for kind in w.split()): S(c) for w, c in words.items()}
        families = {first.mode[0], second.mode[0]}
        if Family.FREE in families or first.mode < second.mode:
            return None
        return {(second, first): S(-1 if families == {Family.FERMION} else 1)}

    def _exponential(self, exponent: Polynomial) -> Polynomial:
        """An exponent whose square is a number, or a multiple of itself, is summed."""
        scale, rest = sympy.exp(exponent.get((), S.Zero)), {word: c for word, c in exponent.items() if word}
        square = self._times(rest, rest)
        if not square:
            return _scaled(_sum([{(): S.One}, rest]), scale)
        if set(square) == {()}:
            return _scaled(_hyperbolic({(): S.One}, rest, square[()]), scale)
        if (rate := _ratio(square, rest)) is not None:
            return _scaled(_sum([{(): S.One}, _scaled(rest, (sympy.exp(rate) - 1) / rate)]), scale)
        return {(_Exponential(frozenset(rest.items())),): scale}

    def _joined(self, first: Polynomial, second: Polynomial) -> Polynomial | None:
        """e^A e^B = e^(A + B + [A, B]/2), if [A, B] commutes with both."""
        commutator = self._commutator(first, second)
        if self._commutator(first, commutator) or self._commutator(second, commutator):
            return None
        return self._exponential(_sum([first, second, _scaled(commutator, S.Half)]))

    def _conjugated(self, exponent: Polynomial, letter: Letter) -> Polynomial | None:
        """e^A B e^-A, where the nested commutators end or repeat."""
        nested: list[Polynomial] = [{(letter,): S.One}]
        while len(nested) <= _MOST_NESTED_COMMUTATORS:
            if not (latest := self._commutator(exponent, nested[-1])):
                return _sum(_scaled(term, S.One / factorial(k)) for k, term in enumerate(nested))
            if len(nested) == 1 and (rate := _ratio(latest, nested[0])) is not None:
                return _scaled(nested[0], sympy.exp(rate))
            if len(nested) in (2, 3) and (square := _ratio(latest, nested[-2])) is not None:
                # This part of B turns, and the rest stays.
                turning = nested[0] if len(nested) == 2 else _scaled(nested[2], 1 / square)
                return _sum(
                    [nested[0], _scaled(turning, S.NegativeOne), _hyperbolic(turning, nested[1], square)]
                )
            nested.append(latest)
        return None

    def _derivative(self, terms: Polynomial, variable: sympy.Symbol) -> Polynomial | None:
        found = [{word: c.diff(variable) for word, c in terms.items()}]
        for word, c in terms.items():
            for place, letter in enumerate(word):
                if isinstance(letter, _Exponential):
                    rate = _sum([{w: x.diff(variable) for w, x in letter.terms}])
                    if self._commutator(rate, letter.exponent):
                        return None
                    found.append(self._times(self._times({word[:place]: c}, rate), {word[place:]: S.One}))
                elif isinstance(letter, Expr) and letter.has(variable):
                    return None
        return _sum(found)


def is_plain(terms: Polynomial) -> bool:
    return all(isinstance(letter, Letter) for word in terms for letter in word)


def any_root(square: Expr) -> Expr:
    """One of the two square roots, without a radical where there need be none."""
    factors = (factor.as_base_exp() for factor in sympy.Mul.make_args(sympy.factor(square)))
    return sympy.Mul(*(base ** (exponent / 2) for base, exponent in factors))


def _inverse(base: Expr) -> Polynomial:
    if isinstance(base, Letter) and base.role.startswith("unitary"):
        return {(Letter.of(KINDS[base.role][1], base.mode[2], base.mode[1]),): S.One}
    return {(1 / base,): S.One}


def _sum(polynomials: Iterable[Mapping[Word, Expr]]) -> Polynomial:
    grouped: dict[Word, list[Expr]] = {}
    for terms in polynomials:
        for word, coefficient in terms.items():
            grouped.setdefault(word, []).append(coefficient)
    totals = ((word, Add(*parts)) for word, parts in grouped.items())
    tidied = ((word, c if c.is_Atom else sympy.expand_mul(c)) for word, c in totals)
    return {word: c for word, c in tidied if c is not S.Zero}


def _scaled(terms: Polynomial, factor: Expr) -> Polynomial:
    return terms if factor is S.One else {word: factor * c for word, c in terms.items()}


def _ratio(first: Polynomial, second: Polynomial) -> Expr | None:
    if first.keys() != second.keys():
        return None
    ratios = {sympy.cancel(first[word] / second[word]) for word in first}
    return ratios.pop() if len(ratios) == 1 else None


def _hyperbolic(even: Polynomial, odd: Polynomial, square: Expr) -> Polynomial:
    """cosh(r) even + sinh(r)/r odd, which is the same for both roots r of `square`."""
    root = any_root(square)
    return _sum([_scaled(even, sympy.cosh(root)), _scaled(odd, sympy.sinh(root) / root)])


def _is_zero(coefficient: Expr) -> bool:
    return normal_form.is_zero(coefficient, S.Zero, {})
