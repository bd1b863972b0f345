"""Find operators that obey the commutation relations in a claim's premises.

Known algebras are tried in turn, and normal ordering must show that the premises hold in the one chosen.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement, permutations

import sympy
from sympy import Expr, I, Mul, S, Symbol

from sigmacheck.check.language.stand_ins.operators.letters import Letter, adjoint
from sigmacheck.check.language.stand_ins.operators.ordering import Ordering, any_root, is_plain
from sigmacheck.check.numeric.balls import Unsupported

Choice = dict[Letter, Expr]
Brackets = dict[tuple[Letter, Letter], Expr]

_NO_METHOD = "there is no method to find operators that obey the premises"


class Realisation:
    """`choice` has the operator for each letter of the `premises`, which are zero, and of the `used` ones.

    It `is_faithful` if it obeys no relation that does not follow from the premises.
    """

    def __init__(self, premises: Sequence[Expr], used: set[Letter]) -> None:
        self._premises = list(premises)
        self._letters = sorted(sympy.Tuple(*premises).atoms(Letter) | used, key=str)
        self._commutators: Brackets = {}
        self._anticommutators: Brackets = {}
        self.algebras: set[str] = set()
        self.choice: Choice = {}
        if any(letter.role.startswith("unitary") for letter in self._letters):
            raise Unsupported(f"{_NO_METHOD}, and are unitary")
        adjoints = [each for each in map(adjoint, premises) if each.atoms(Letter) <= set(self._letters)]
        unread = [premise for premise in (*premises, *adjoints) if not self._take(premise)]
        self._take_central(unread)
        pairs = {*self._commutators, *self._anticommutators}
        self.is_faithful = all(pair in pairs for pair in combinations(self._letters, 2))
        self._choose()

    def _take(self, premise: Expr) -> bool:
        terms = Ordering().polynomial(premise)
        longest = [word for word in terms if len(word) > 1]
        if not is_plain(terms) or not longest or len(longest[0]) != 2:
            return not terms
        (a, b), scale = longest[0], terms[longest[0]]
        value = -sympy.Add(*(c * Mul(*word) for word, c in terms.items() if len(word) < 2)) / scale
        if set(longest) != {(a, b), (b, a)} or scale.is_zero is not False:
            return False
        if terms[b, a] == scale:
            self._anticommutators |= dict.fromkeys([(a, b), (b, a)], value * (2 if a == b else 1))
        elif terms[b, a] == -scale:
            self._commutators |= {(a, b): sympy.expand(value), (b, a): sympy.expand(-value)}
        return terms[b, a] in (scale, -scale)

    def _take_central(self, unread: list[Expr]) -> None:
        """A commutator that commutes with both of its operators is a number, by Schur's lemma."""
        forms = [_direction(premise) for premise in unread]
        for a, b in combinations(self._letters, 2):
            inner = a * b - b * a
            nested = [_direction(each * inner - inner * each) for each in (a, b)]
            if all(form in forms for form in nested) and (a, b) not in self._commutators:
                forms = [form for form in forms if form not in nested]
                name = f"[{a.mode[2]}, {b.mode[2]}]"
                value = (
                    I * Symbol(f"{name}/I", real=True) if a.role == b.role == "hermitian" else Symbol(name)
                )
                self._commutators |= {(a, b): value, (b, a): -value}
        if forms:
            raise Unsupported(_NO_METHOD)

    def _choose(self) -> None:
        values = sympy.Tuple(*self._commutators.values(), *self._anticommutators.values())
        for letter in values.atoms(Letter):
            if all(self._commutators.get((letter, other)) == 0 for other in self._letters if other != letter):
                self.choice[letter] = _number(letter)
        for brackets in (self._commutators, self._anticommutators):
            brackets |= {pair: value.xreplace(self.choice) for pair, value in brackets.items()}
        for group in self._groups():
            is_odd = any(letter in pair for pair in self._anticommutators for letter in group)
            candidates = self._odd(group) if is_odd else self._even(group)
            algebra, found = next(((a, c) for a, c in candidates if self._obeys(self.choice | c)), ("", None))
            if found is None:
                raise Unsupported(_NO_METHOD)
            self.choice |= found
            self.algebras.add(algebra)
        self.choice = _with_adjoints(self.choice)
        if not self._obeys(self.choice):
            raise Unsupported(_NO_METHOD)

    def _groups(self) -> Iterator[list[Letter]]:
        """Letters that a nonzero bracket ties together. An adjoint that is not tied follows its own."""
        brackets = (*self._commutators.items(), *self._anticommutators.items())
        ties = [{*pair, *value.atoms(Letter)} for pair, value in brackets if value != 0]
        for letter in sorted(
            self._letters, key=lambda each: (not any(each in tie for tie in ties), each.role)
        ):
            if letter not in _with_adjoints(self.choice):
                group = [letter]
                for member in group:
                    group += sorted(
                        {each for tie in ties if member in tie for each in tie} - set(group), key=str
                    )
                yield group

    def _obeys(self, choice: Choice) -> bool:
        """Only what the letters that are chosen so far can show."""
        whole, ordering = _with_adjoints(choice), Ordering()
        zeros = [each.xreplace(whole) for each in self._premises if each.atoms(Letter) <= whole.keys()]
        zeros += [adjoint(value) - whole[adjoint(letter)] for letter, value in choice.items()]
        return not any(map(ordering.remainder, zeros))

    def _even(self, group: list[Letter]) -> Iterator[tuple[str, Choice]]:
        name = min(letter.mode[2] for letter in group)
        raising, lowering, position, slope = (Letter.of(kind, name) for kind in ("a+", "a", "q", "d"))
        up, along, down = (Letter.of(kind, name) for kind in ("J+", "Jz", "J-"))

        def coefficient(a: Letter, b: Letter, term: Expr) -> Expr:
            value = self._commutators.get((a, b), S.Zero)
            return value.xreplace(dict.fromkeys(group, S.Zero)) if term == 1 else value.coeff(term)

        if len(group) == 1:
            self.is_faithful &= group[0].role == "hermitian" or adjoint(group[0]) not in self._letters
            yield "", {group[0]: position}
        for a, b in permutations(group, 2) if len(group) == 2 else ():
            if (c := coefficient(a, b, S.One)).is_positive:
                yield "an oscillator", {a: sympy.sqrt(c) * lowering, b: sympy.sqrt(c) * raising}
            if c != 0 and not (c.is_negative or (c / I).is_negative):
                yield "", {a: position, b: -c * slope}
            if (step := coefficient(a, b, b)) != 0:
                self.is_faithful &= adjoint(b) not in self._letters
                yield "a ladder", {a: _number(a) - step * raising * lowering, b: lowering}
        for a, b, c in permutations(group, 3) if len(group) == 3 else ():
            first, second, third = coefficient(a, b, c), coefficient(b, c, a), coefficient(c, a, b)
            if first * second * third != 0:
                x, y = any_root(-first * third), any_root(-first * second)
                yield (
                    "spins",
                    {a: x * (up + down) / 2, b: y * (up - down) / (2 * I), c: I * x * y / first * along},
                )
            if (step := coefficient(a, b, b)) == 0:
                continue
            constant, gain = coefficient(b, c, S.One), coefficient(b, c, a)
            if gain != 0:
                scale = any_root(gain * step / 2)
                yield "spins", {a: step * along - constant / gain, b: scale * up, c: scale * down}
            elif not constant.is_positive:
                scale = sympy.sqrt(-constant) if constant != 0 else S.One
                yield (
                    "a ladder",
                    {a: _number(a) + step * raising * lowering, b: scale * raising, c: scale * lowering},
                )

    def _odd(self, group: list[Letter]) -> Iterator[tuple[str, Choice]]:
        create, destroy = (Letter.of(kind, min(letter.mode[2] for letter in group)) for kind in ("c+", "c"))
        if len(group) == 1:
            square = self._anticommutators.get((group[0], group[0]))
            if square == 0:
                yield "", {group[0]: destroy}
            yield (
                "",
                {
                    group[0]: (_number(group[0]) if square is None else any_root(square / 2))
                    * (create + destroy)
                },
            )
        elif len(group) == 2 and not (value := self._anticommutators.get((group[0], group[1]), create)).has(
            Letter
        ):
            self.is_faithful &= all(
                pair in self._anticommutators for pair in combinations_with_replacement(group, 2)
            )
            yield "", {group[0]: any_root(value) * destroy, group[1]: any_root(value) * create}


def _number(letter: Letter) -> Symbol:
    return Symbol(f"number in {letter.mode[2]}", **({"real": True} if letter.role == "hermitian" else {}))


def _direction(premise: Expr) -> frozenset[tuple[object, Expr]]:
    """The same for all multiples of it."""
    terms = Ordering().polynomial(premise)
    scale = terms[min(terms, key=str)]
    return frozenset((word, c / scale) for word, c in terms.items())


def _with_adjoints(choice: Choice) -> Choice:
    return {adjoint(letter): adjoint(value) for letter, value in choice.items()} | choice
