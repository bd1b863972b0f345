"""An earlier equation as a rule for replacing a name, or for putting two operators in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import sympy
from sympy import Basic, Expr, Symbol

from sigmacheck.latex.algebra import DAGGER, adjoint
from sigmacheck.latex.context import Fact
from sigmacheck.latex.names import plain
from sigmacheck.latex.nodes import (
    BINDERS,
    At,
    Slope,
    Unknown,
    Untransformed,
    bound_by,
    entries,
    is_matrix,
    label_of,
    labels_in,
    with_values,
)

if TYPE_CHECKING:
    from sigmacheck.latex.attempts import Case


@dataclass(frozen=True, eq=False)
class Rule:
    """A definition replaces a name wherever it stands. Any other rule replaces one value, such as
    x(0) or dx/dt.

    A vector has a head and a body for each component.
    """

    fact: Fact
    heads: tuple[Expr, ...]
    bodies: tuple[Expr, ...]
    # The variables of a definition. None if the rule is no definition.
    parameters: tuple[Symbol, ...] | None
    is_a_guess: bool = False  # not what the fact says, but where it may be meant

    @property
    def is_definition(self) -> bool:
        return self.parameters is not None

    @cached_property
    def labels(self) -> set[str]:
        return {label_of(_innermost(head)) for head in self.heads}

    @cached_property
    def brings(self) -> set[str]:
        return labels_in(*self.bodies)

    def applies_to(self, stated: Sequence[Basic], lowered: Sequence[Basic]) -> bool:
        if self.is_definition:
            # A value for a variable, as in "at t = 0", is not one for every t.
            nodes = [node for value in stated for node in value.atoms(Unknown, Untransformed, *BINDERS)] * (
                not self.brings
            )
            if any(
                self.heads[0] in (node.args if isinstance(node, Unknown) else node.free_symbols)
                for node in nodes
                if not isinstance(node, BINDERS)
            ):
                return False
            return any(
                isinstance(atom, Unknown) and atom.label in self.labels
                for v in stated
                for atom in v.atoms(Unknown)
            ) or bool(self.labels & labels_in(*stated))
        head = self.heads[0]
        if isinstance(head, Slope):
            return any(value.has(Slope) for value in stated) or any(
                any(u.orders) for v in lowered for u in v.atoms(Unknown)
            )
        found = (u for value in (*stated, *lowered) for u in value.atoms(Unknown))
        return any(
            (u.label, u.orders, str(u.args)) == (head.label, head.orders, str(head.args)) for u in found
        )

    def put_in(self, value: Basic) -> Basic:
        for head, body in zip(self.heads, self.bodies, strict=True):
            label = label_of(head)
            if any(node.label == label for node in value.atoms(Unknown)):
                value = value.replace(
                    lambda node, label=label: isinstance(node, Unknown) and node.label == label,
                    lambda node, body=body: self._at(node, body),
                )
            symbol = next((s for s in value.free_symbols if s.name == label), None)
            if symbol is not None:
                # A body may depend in silence on a variable that is bound where it lands, as ρ does on r.
                is_variable = any(
                    symbol in (bound_by(n) or n.args[1:2]) for n in value.atoms(Slope, At, *BINDERS)
                ) or value.has(Untransformed)
                value = with_values(value, {symbol: body}) if is_variable else value.xreplace({symbol: body})
        return value

    def _at(self, node: Unknown, body: Expr) -> Expr:
        parameters = self.parameters or (
            node.args if all(argument.is_Symbol for argument in node.args) else ()
        )
        if len(parameters) != len(node.args):
            return node
        if not self.parameters:  # in t(ρ_c), the argument takes the place of ρ
            plain_names = {symbol.name: symbol for symbol in body.free_symbols}
            parameters = tuple(
                plain_names.get(p.name, plain_names.get(p.name.partition("_")[0], p)) for p in parameters
            )
        for parameter, order in zip(parameters, node.orders, strict=True):
            for _ in range(order):
                body = Slope(body, parameter)
        return with_values(body, dict(zip(parameters, node.args, strict=True)))


def _innermost(head: Basic) -> Basic:
    return _innermost(head.args[0]) if isinstance(head, Slope) else head


def rules_of(fact: Fact, left: Basic, right: Basic, signatures: Mapping[str, Sequence[str]]) -> list[Rule]:
    heads, bodies = tuple(entries(left)), tuple(entries(right))
    bodies = bodies * len(heads) if right == 0 else bodies
    is_named = all(_innermost(head).is_Symbol or isinstance(_innermost(head), Unknown) for head in heads)
    if not is_named or len(heads) != len(bodies) or is_matrix(left) < is_matrix(right) or left == right:
        return []
    head = heads[0]
    if head.is_Symbol:
        usual = tuple(map(Symbol, signatures.get(head.name, ())))
        is_implicit = any(label_of(each) in labels_in(*bodies) for each in heads)
        return (
            []
            if is_implicit
            else [Rule(fact, heads, bodies, usual if set(usual) <= right.free_symbols else ())]
        )
    is_general = isinstance(head, Unknown) and not any(head.orders) and all(a.is_Symbol for a in head.args)
    if not is_general or len(set(head.args)) < len(head.args):
        return [Rule(fact, heads, bodies, None)]
    if any(
        node.label == head.label and (node.args == head.args or any(node.orders))
        for node in right.atoms(Unknown)
    ):
        return []
    return [Rule(fact, heads, bodies, head.args)]


def orderings(case: "Case", facts: Sequence[Fact]) -> dict[tuple[Basic, Basic], Expr]:
    """What the product ab is in terms of ba, from the commutators that the document states."""
    swaps: dict[tuple[Basic, Basic], Expr] = {}
    for fact in facts:
        fence = fact.left.lone
        if (
            fence is None
            or fence.kind != "fence"
            or len(fence.children[0].items) != 2
            or not (found := case.read(fact))
        ):
            continue
        (bracket, value), terms = (
            found[0],
            sympy.Add.make_args(found[0][0]) if not is_matrix(found[0][0]) else (),
        )
        words = [term.args_cnc() for term in terms]
        if (
            len(words) == 2
            and not is_matrix(value)
            and all(len(w) == 2 and all(f.is_Symbol for f in w) for _, w in words)
        ):
            numbers, word = max(words, key=lambda each: _rank(each[1][0]))
            weight = sympy.Mul(*numbers)
            swaps[word[0], word[1]] = sympy.expand((value - bracket) / weight + sympy.Mul(*word))
    operators = {s for value in case.values for s in value.free_symbols if not s.is_commutative}
    for raising in sorted((s for s in operators if s.name.endswith(DAGGER)), key=str):
        lowering = adjoint(raising)
        if (lowering, raising) not in swaps and plain(lowering.name).removeprefix("hat{")[0] in "abc":
            kind = case.reading.choose(
                "", *(f"{plain(lowering.name)} annihilates a {each}" for each in ("boson", "fermion"))
            )
            if kind:
                swaps[lowering, raising] = 1 + (-1) ** (kind - 1) * raising * lowering
            if kind == 2:
                swaps |= {(each, each): sympy.S.Zero for each in (lowering, raising)}
    return swaps


def _rank(operator: Symbol) -> tuple[bool, str]:
    """Creation operators go to the left."""
    return not operator.name.endswith(DAGGER), operator.name
