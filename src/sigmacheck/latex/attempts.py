"""The ways in which a link may be true under one reading: by itself, by definitions, or by an
earlier equation.
"""

import heapq
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.latex import algebra, names
from sigmacheck.latex.chains import INEQUALITIES, Chain
from sigmacheck.latex.context import Fact, Link
from sigmacheck.latex.lowering import Lowering, comparable, dependences, without_deltas
from sigmacheck.latex.nodes import (
    BINDERS,
    EITHER_SIGN,
    Meaningless,
    Slope,
    Tends,
    Unknown,
    entries,
    is_matrix,
    is_remainder,
    labels_in,
)
from sigmacheck.latex.probe import Sample
from sigmacheck.latex.prose import DENIAL, trees_of
from sigmacheck.latex.readings import Reading
from sigmacheck.latex.rules import Rule, orderings, rules_of
from sigmacheck.latex.translate import Edit, Translator
from sigmacheck.latex.tree import Node, joined

# How a link stands to an earlier equation.
ALONE, FOLLOWS, SOLVES, INTEGRATES, DIFFERENTIATES = (
    "alone",
    "follows",
    "solves",
    "integrates",
    "differentiates",
)
_MOST_RULES = 7
_MEANINGS_OF_A_NAME = 3
_PREMISES = 3
_USUAL_INTEGERS = {"n", "m", "k", "l", "j", "N", r"\ell"}
SYMPY_ERRORS = (
    TypeError,
    ValueError,
    AttributeError,
    NotImplementedError,
    ArithmeticError,
    RecursionError,
    KeyError,
)


@dataclass(frozen=True)
class Attempt:
    """`solved` is what the premise is solved for, with the power in which it is linear."""

    kind: str = ALONE
    rules: tuple[Rule, ...] = ()
    premise: Fact | None = None
    solved: tuple[Basic, int] | None = None

    @property
    def facts(self) -> list[Fact]:
        return [*filter(None, [self.premise]), *(rule.fact for rule in self.rules)]


@dataclass(frozen=True)
class Sides:
    """What an attempt comes to. `labels` are the names that each side had before any was solved for."""

    attempt: Attempt
    left: Basic
    right: Basic
    labels: tuple[set[str], set[str]]
    sample: Sample
    compared: str = ""  # what is compared, if not the sides themselves


class Case:
    """One link under one reading. Raises Meaningless if the reading gives a side no value."""

    def __init__(self, link: Link, reading: Reading) -> None:
        self.link, self.reading, self.scene = link, reading, link.context.scene
        self.translator = Translator(self.scene, reading)
        self.values = self._values(self.translator)
        self.remarks = self.translator.remarks
        self._read_facts: dict[tuple[Fact, str], tuple[list[Basic], Translator] | None] = {}
        self._rules: dict[Fact, list[Rule]] = {}
        loose = sorted(
            labels_in(*self.values) & _USUAL_INTEGERS - self.translator.integers - set(self.scene.kinds)
        )
        has_use = any(
            v.has(sympy.pi, sympy.S.NegativeOne, *BINDERS) and v.has(sympy.Function, sympy.Pow)
            for v in self.values
        )
        self._integers = set(self.translator.integers)
        if (
            loose
            and has_use
            and reading.choose("", f"{', '.join(map(names.plain, loose))} whole", is_innocent=True)
        ):
            self._integers |= set(loose)
        self._signed = {name for name, kind in link.context.quantified.items() if kind == "real"}
        self._samples: dict[tuple[Basic, ...], Sample] = {}

    @cached_property
    def forgets_an_order(self) -> bool:
        """Whether the reading multiplies, as numbers, two things that the text says are none."""
        around = self.link.context.around
        if re.search(r"(?<!non-)\bcommut(e|es|ing)\b", around) and not DENIAL.search(around):
            return False
        operators = self.remarks.as_numbers | (self.remarks.sigmas if "Pauli" in around else set())
        for node in (n for v in self.values for n in v.atoms(sympy.Mul, sympy.Pow, sympy.exp) if operators):
            held = [found for part in node.args if (found := labels_in(part) & operators)]
            if len(set().union(*held)) > 1 and (len(held) > 1 or not node.is_Mul):
                return True
        return False

    def _values(self, translator: Translator) -> list[Basic]:
        left, right = translator.sides(*self.link.trees)
        relation = self.link.relation
        if relation and relation.text == r"\to" and (limit := self.limit_in(relation.note)):
            left = Tends(left, *limit, 1) if not is_matrix(left) else left
        if relation and relation.text == r"\propto" and not (is_matrix(left) or is_matrix(right)):
            translator.remarks.caution = "it is a proportionality"
        return [left, right]

    def limit_in(self, note: Node | None) -> tuple[Symbol, Expr] | None:
        """From x → a, x ≪ y or x ≫ y."""
        if note is None or note.kind != "statement" or len(note.children) != 3:
            return None
        name, sign, other = names.bare_name(note.children[0]), note.children[1].text, note.children[2]
        with suppress(Meaningless):
            if name and sign == r"\to":
                target = Translator(self.scene, Reading()).sides(
                    joined(
                        "sum",
                        [replace(t, children=tuple(f.base for f in t.children)) for t in other.children],
                    )
                )[0]
                return (Symbol(name), target) if not is_matrix(target) and target.is_number else None
        return (
            (Symbol(name), sympy.S.Zero if sign == r"\ll" else sympy.oo)
            if name and sign in (r"\ll", r"\gg")
            else None
        )

    def read(self, fact: Fact, sign: str = "") -> tuple[list[Basic], Translator] | None:
        """The two sides of another equation, under the same reading as far as that goes."""
        if (fact, sign) not in self._read_facts:
            translator = Translator(self.scene, Reading(self.reading.departures), sign=sign)
            self._read_facts[fact, sign] = None
            with suppress(Meaningless):
                self._read_facts[fact, sign] = (
                    (translator.sides(fact.left, fact.right), translator) if fact.right else None
                )
        return self._read_facts[fact, sign]

    @cached_property
    def definitions(self) -> list[Fact]:
        """The latest first, and only the last few meanings of each name."""
        number, found = self.link.context.number, []
        meanings: dict[str, list[Chain]] = {}
        for fact in reversed(self.link.facts):
            is_stale = (
                fact.is_inline
                and not fact.is_explicit
                and fact.number < number - 1
                and fact.right
                and not names.names_in(fact.right)
            )
            if not (head := fact.head) or is_stale:
                continue
            known = meanings.setdefault(fact.left.spelling if len(fact.left.factors) > 1 else head, [])
            known += [fact.chain] * all(chain is not fact.chain for chain in known)
            found += [fact] * (len(known) <= _MEANINGS_OF_A_NAME)
        return found

    @cached_property
    def premises(self) -> list[Fact]:
        """The last few equations that define nothing, and that have names in common with the link."""
        own, context = names.names_in(*self.link.trees), self.link.context
        own |= {name.rstrip("'") for name in own} | {
            n.text for tree in self.link.trees for n in tree.walk() if n.kind == "letter"
        }
        head = names.head_of(self.link.trees[0])
        found = [
            fact
            for fact in reversed(self.link.facts)
            if fact.right
            and fact.chain is not self.link.chain
            and fact.block == context.display.block
            and context.number - (8 if head else 3) <= fact.number <= context.number
            and own & {n.text for tree in (fact.left, fact.right) for n in tree.walk() if n.kind == "letter"}
            and (
                fact.head is None
                or not all(rule.is_definition for rule in self.rules(fact))
                or not self.rules(fact)
            )
            and names.names_in(fact.left, fact.right)
            and not (fact.head and fact.left.factors[0].kind != "frac" and not names.names_in(fact.right))
        ]
        if head:
            solved = [
                f
                for f in found
                if head in {n.text for tree in (f.left, f.right) if tree for n in tree.walk()}
            ]
            found = [
                *solved[: _PREMISES - 1],
                *(f for f in found if f not in solved and f.number >= context.number - 2),
            ]
        return found[:_PREMISES]

    def rules(self, fact: Fact) -> list[Rule]:
        if fact not in self._rules:
            signs = ["", "+", "-"] if r"\pm" in (fact.head or "") else [""]
            readings = filter(None, (self.read(fact, sign) for sign in signs))
            self._rules[fact] = [
                rule
                for sides, _ in readings
                for rule in rules_of(fact, sides[0], sides[1], self.scene.signatures)
            ]
        return self._rules[fact]

    @cached_property
    def lowering(self) -> Lowering:
        recent = [f for f in self.link.facts if f.number >= self.link.context.number - 1][-8:] + self.premises
        has_use = any(value.has(Slope) for value in self.values) or self.premises
        others = [found for fact in recent if has_use and (found := self.read(fact))]
        values = [*self.values, *(side for sides, _ in others for side in sides)]
        all_vary = any(len(s.args[0].free_symbols) > 1 for v in self.values for s in v.atoms(Slope)) and bool(
            self.reading.choose("", "every symbol under a derivative depends on its variable")
        )
        varying = dependences(values, self.scene.signatures, self.translator.opaque, all_vary)
        kinds = self.scene.kinds
        complex_names = self.translator.complex_names | {name for name in kinds if kinds[name] == "complex"}
        has_operators = not all(entry.is_commutative for value in self.values for entry in entries(value))
        swaps = orderings(self, self.link.facts) if has_operators else {}
        return Lowering(varying, complex_names - {n for n in kinds if kinds[n] == "real"}, swaps)

    def kind_of(self, name: str) -> str:
        said = self.scene.kinds.get(name) or "sign" * (self.scene.kinds.get(name.partition("_")[0]) == "sign")
        if name == EITHER_SIGN.name or said == "sign":
            return "sign"
        if name in self.lowering.complex_names:
            return "complex"
        if "integer" in said or name in self._integers:
            return "integer"
        return (
            "real" if name in self._signed or (said == "real" and name in self.scene.declared) else "positive"
        )

    @cached_property
    def _conditions(self) -> list[Basic]:
        """Those of the prose, the nearest first. One such as x < 0 says that its symbol may be negative."""
        context = self.link.context
        found: list[Basic] = []
        for rank, chain in enumerate(context.conditions):
            if any(relation.text not in (*INEQUALITIES, r"\neq") for relation in chain.relations):
                continue
            signs = [Node("relation", relation.text) for relation in chain.relations]
            parts = [
                part for pair in zip(trees_of(chain), [*signs, None], strict=True) for part in pair if part
            ]
            with suppress(Meaningless, *SYMPY_ERRORS):
                stated = Translator(self.scene, Reading(self.reading.departures)).condition(
                    joined("statement", parts)
                )
                for condition in sorted(sympy.And.make_args(stated), key=str):
                    if condition.is_Relational and not condition.has(Unknown, Slope, *BINDERS):
                        fresh = labels_in(condition) - labels_in(*found)
                        found.append(condition)
                        is_own = rank < context.near_conditions and len(condition.free_symbols) == 1
                        if is_own and fresh and not Sample(self.kind_of, [condition]).conditions:
                            self._signed |= fresh
        return found

    def sample(self, attempt: Attempt, *sides: Basic) -> Sample:
        """Points that obey the conditions on these sides, as far as they can all be met."""
        own, kept = labels_in(*sides), []
        for condition in self._conditions:
            for rule in attempt.rules:
                if (
                    rule.is_definition
                    and rule.labels & labels_in(condition)
                    and not rule.bodies[0].has(Unknown, Slope, *BINDERS)
                ):
                    with suppress(*SYMPY_ERRORS):
                        condition = rule.put_in(condition)
            if condition.is_Relational and labels_in(condition) <= own:
                kept.append(Lowering().together([condition])[0])
        if tuple(kept) not in self._samples:
            self._samples[tuple(kept)] = Sample(self.kind_of, filter(lambda each: each.is_Relational, kept))
        return self._samples[tuple(kept)]

    def edited(self, edit: Edit) -> list[Basic]:
        return self._values(Translator(self.scene, Reading(self.reading.departures), edit))

    def attempts(self, effort: int) -> Iterator[Sides]:
        """Each way that has a meaning, the simplest first. `effort` bounds their number."""
        is_new = [
            len(labels) == 1
            and not self._rules_for(labels, ())
            and not labels <= labels_in(other)
            and names.head_of(tree)
            for value, other, tree in zip(self.values, self.values[::-1], self.link.trees, strict=True)
            for labels in [{getattr(value, "label", None) or getattr(value, "name", "")} - {""}]
        ]
        yield from self._searched(Attempt(), 1 if any(is_new) else effort)
        if not all(entry.is_commutative for value in self.values for entry in entries(value)):
            return
        for premise in self.premises if effort > 4 else self.premises[: effort > 1]:
            if not (found := self.read(premise)) or any(map(is_matrix, (*found[0], *self.values))):
                continue
            has_slope = [
                any(side.has(Slope) or any(any(u.orders) for u in side.atoms(Unknown)) for side in sides)
                for sides in (found[0], self.values)
            ]
            kinds = [
                FOLLOWS,
                *[SOLVES]
                * bool(
                    names.head_of(self.link.trees[0])
                    and not any(u.args[0].is_number for u in self.values[0].atoms(Unknown))
                ),
            ]
            kinds += {(True, False): [INTEGRATES], (False, True): [DIFFERENTIATES]}.get(
                (has_slope[0], has_slope[1]), []
            )
            for kind in kinds:
                yield from self._searched(Attempt(kind, (), premise), max(effort // 4, 1))

    def _rules_for(self, labels: set[str], used: Sequence[Rule]) -> list[Rule]:
        spelled = " ".join(labels)
        candidates = (
            fact
            for fact in self.definitions
            if (fact.head or "").partition("_")[0].rstrip("'") in spelled or "dot{" in (fact.head or "")
        )
        return [
            rule
            for fact in candidates
            for rule in self.rules(fact)
            if rule.labels & labels and rule not in used
        ]

    def _guesses(self, attempt: Attempt, unmatched: set[str]) -> Iterator[Rule]:
        """A definition in terms of r may be meant at the r_0 of the link."""
        own = sorted(labels_in(*self.values))
        for name in sorted(unmatched - set(own)) if attempt.rules else ():
            for twin in (each for each in own if each.startswith(f"{name}_{{")):
                yield Rule(attempt.rules[-1].fact, (Symbol(name),), (Symbol(twin),), (), is_a_guess=True)

    def _searched(self, start: Attempt, effort: int) -> Iterator[Sides]:
        waiting: list[tuple[float, int, Attempt]] = [(0, 0, start)]
        seen = {frozenset[Rule]()}
        for _ in range(effort):
            if not waiting:
                return
            attempt = heapq.heappop(waiting)[2]
            try:
                stated, lowered = self._prepared(attempt, self.values)
            except (Meaningless, *SYMPY_ERRORS):
                continue
            with suppress(Meaningless, *SYMPY_ERRORS):
                yield from self._finished(attempt, lowered)
            half = len(lowered) // 2
            one, other = (
                {name for name in labels_in(*part) if "#" not in name}
                for part in (lowered[:half], lowered[half:])
            )
            hidden = {u.label for value in stated for u in value.atoms(Unknown)} | labels_in(
                *(s.args[0] for value in stated for s in value.atoms(Slope) if s.args[0].is_Symbol)
            )
            candidates = [
                *self._rules_for(labels_in(*stated), attempt.rules),
                *self._guesses(attempt, one ^ other),
            ]
            for rank, rule in enumerate(candidates):
                rules = (*attempt.rules, rule)
                # A rule helps if it removes what only one side has, or brings nothing new.
                helps = (
                    rule.labels & (one ^ other)
                    or rule.brings <= one | other
                    or rule.fact.is_explicit
                    or rule.labels & hidden
                )
                is_new = (
                    frozenset(rules) not in seen
                    and len(rules) <= _MOST_RULES
                    and rule.fact is not attempt.premise
                )
                if helps and is_new and rule.applies_to(stated, lowered):
                    seen.add(frozenset(rules))
                    after = [
                        (side - rule.labels) | rule.brings if side & rule.labels else side
                        for side in (one, other)
                    ]
                    cost = len(after[0] ^ after[1]) + 0.6 * len(rules) + 0.1 * rank + 1.5 * (not rule.brings)
                    heapq.heappush(waiting, (cost, len(seen), replace(attempt, rules=rules)))

    def _prepared(self, attempt: Attempt, values: list[Basic]) -> tuple[list[Basic], list[Basic]]:
        """The sides of the link and then those of the premise, with the rules put in: as stated,
        and lowered.
        """
        stated, rules = list(values), list(attempt.rules)
        if attempt.premise is not None:
            stated += (self.read(attempt.premise) or ([], None))[0]
            stated = [*_balanced(*stated[:2]), *_balanced(*stated[2:])]
        if attempt.kind == SOLVES:
            own = self._own_rules(values[1])
            if not any(rule.applies_to(stated[2:], stated[2:]) for rule in own):
                raise Meaningless("it gives no value to anything in the earlier equation")
            stated, rules = stated[2:], own + rules
        if attempt.kind in (INTEGRATES, DIFFERENTIATES):
            stated = self._with_a_derivative(stated, attempt.kind)
        count, exact = len(stated), [rule for rule in rules if not rule.is_definition]
        stated += [body for rule in exact for body in rule.bodies]
        for rule in rules:
            stated = [rule.put_in(value) for value in stated] if rule.is_definition else stated
        for rule in (*rules[::-1], *rules) if len(rules) > 1 else ():  # a later rule may bring a name back
            if rule.is_definition and not rule.labels & rule.brings and rule.labels & labels_in(*stated):
                stated = [rule.put_in(value) for value in stated]
        heads = [head for rule in exact for head in rule.heads]
        lowered = self.lowering.together([*stated, *heads])
        exact_values = dict(zip(lowered[len(stated) :], lowered[count : len(stated)], strict=True))
        lowered = lowered[:count]
        for _ in range(min(len(exact_values), 2)):
            lowered = [
                value.xreplace(
                    {k: v for k, v in exact_values.items() if k.is_Symbol or isinstance(k, Unknown)}
                )
                for value in lowered
            ]
        return stated, lowered

    def _own_rules(self, value: Basic) -> list[Rule]:
        """What the link says of each name before it in its chain."""
        heads = [
            m
            for m in self.link.chain.members[: self.link.index + 1]
            if isinstance(m, Node) and names.head_of(m)
        ]
        context = self.link.context
        fact = Fact(
            self.link.trees[0],
            self.link.trees[1],
            context.display.opening,
            self.link.chain,
            context.number,
            context.display.block,
        )
        sides = Translator(self.scene, Reading(self.reading.departures)).sides(*heads)
        return [rule for side in sides for rule in rules_of(fact, side, value, self.scene.signatures)[:1]]

    def _with_a_derivative(self, stated: list[Basic], kind: str) -> list[Basic]:
        slopes = sorted(
            (s for value in (stated[2:] if kind == INTEGRATES else stated[:2]) for s in value.atoms(Slope)),
            key=str,
        )
        if not slopes:
            raise Meaningless("there is no variable to differentiate by")
        return [
            Slope(value, slopes[0].args[1]) if (place < 2) == (kind == INTEGRATES) else value
            for place, value in enumerate(stated)
        ]

    def _finished(self, attempt: Attempt, lowered: list[Basic]) -> Iterator[Sides]:
        if len(lowered) == 2:
            left, right, compared = comparable(*lowered)
            left, right = without_deltas(left), without_deltas(right)
            if self.link.relation and self.link.relation.text == r"\propto" and not is_matrix(left):
                twins = {s: Symbol(s.name + "''", real=True) for s in right.free_symbols}
                if not twins or not twins.keys() <= left.free_symbols:
                    return
                left, right, compared = (
                    left * right.xreplace(twins),
                    left.xreplace(twins) * right,
                    "their ratios at two points",
                )
            yield Sides(
                attempt,
                left,
                right,
                (_labels(left), _labels(right)),
                self.sample(attempt, left, right),
                compared,
            )
            return
        labels = _labels(*lowered[:2]), _labels(*lowered[2:])
        is_a_substitution = labels[1] <= labels[0] and self.link.index > 0
        if not is_a_substitution and (len(labels[0] - labels[1]) > 1 or len(labels[1] - labels[0]) > 3):
            return
        residual = lowered[2] - lowered[3]
        sample = self.sample(attempt, *lowered)
        if attempt.solved is None and not sample.compare(*lowered[2:])[1].any():
            return  # an identity says nothing
        found = 0
        for solved in [attempt.solved] if attempt.solved else _solvable(residual, lowered[:2]):
            if (value := _solution(residual, *solved)) is not None:
                left, right = (without_deltas(side.xreplace({solved[0]: value})) for side in lowered[:2])
                yield Sides(replace(attempt, solved=solved), left, right, labels, sample)
                found += 1
            if found == 2:
                return

    def sides(self, attempt: Attempt, values: list[Basic]) -> Sides | None:
        """The same attempt for other sides of the link."""
        with suppress(Meaningless, *SYMPY_ERRORS):
            return next(self._finished(attempt, self._prepared(attempt, values)[1]), None)
        return None


def _balanced(left: Basic, right: Basic) -> tuple[Basic, Basic]:
    """a + b = 0 as a = -b, which still shows something once the terms cancel."""
    return (left.args[0], left.args[0] - left) if right == 0 and left.is_Add else (left, right)


def _labels(*values: Basic) -> set[str]:
    return labels_in(*values) - {s.name for value in values for s in value.free_symbols if is_remainder(s)}


def _solvable(residual: Expr, sides: list[Basic]) -> Iterator[tuple[Basic, int]]:
    """What is both in the premise and in the link, and nowhere an argument or under an integral sign."""
    closed = [node for value in (residual, *sides) for node in value.atoms(*BINDERS, sympy.Limit)]
    unknowns = sorted(residual.atoms(Unknown), key=lambda u: (-sum(u.orders), str(u)))
    arguments = {s for value in (residual, *sides) for u in value.atoms(Unknown) for s in u.free_symbols}
    for atom in (*unknowns, *sorted(residual.free_symbols - arguments, key=str)):
        is_closed = isinstance(atom, Unknown) and any(atom.label in labels_in(node) for node in closed)
        if not is_closed and any(side.has(atom) for side in sides):
            powers = {p.exp for p in residual.atoms(sympy.Pow) if p.base == atom}
            yield from (
                (atom, int(power))
                for power in (powers if len(powers) == 1 else [1])
                if power in (1, 2, -1, -2)
            )


def _solution(residual: Expr, atom: Basic, power: int) -> Expr | None:
    unknown = sympy.Dummy(real=True)
    masked = residual.xreplace({atom**power: unknown})
    slope = masked.diff(unknown)
    if slope == 0 or slope.has(unknown) or masked.has(atom):
        return None
    if masked.xreplace({unknown: 0}) == 0 and not slope.is_number:
        return None  # an amplitude that is zero makes anything true
    return algebra.power(-masked.xreplace({unknown: 0}) / slope, sympy.Rational(1, power))
