"""Gather, for each link of each display, what the document has said up to there."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from sigmacheck.latex import names, prose
from sigmacheck.latex.chains import INEQUALITIES, Chain, Formula, Relation, formula_of
from sigmacheck.latex.dimensions import QUANTITIES, Units
from sigmacheck.latex.displays import BREAK, Display, Document
from sigmacheck.latex.prose import Directives, Prose, trees_of
from sigmacheck.latex.readings import Scene
from sigmacheck.latex.sources import Problem, Source, Token, tokens_of
from sigmacheck.latex.tree import Node, Unread

EQUAL = ("=", r"\equiv")
CLOSE = (r"\approx", r"\simeq")
# How many displays back an equation is still remembered, unless it was stated as a definition.
MEMORY = 30
STEPS = ("u", "H", r"\theta", r"\Theta")


@dataclass(frozen=True, eq=False)
class Fact:
    """An equation of the document. `right` is None if it gives a name a meaning that could not be read."""

    left: Node
    right: Node | None
    place: Token
    chain: Chain
    # The number of its display. One in the prose has that of the next display, less a half.
    number: float
    block: int
    is_explicit: bool = False
    is_exact: bool = True
    display_id: str = ""

    @property
    def head(self) -> str | None:
        return names.head_of(self.left)

    @property
    def is_inline(self) -> bool:
        return not self.display_id


@dataclass
class Context:
    """`facts` are in the order of the document."""

    number: int
    display: Display
    formula: Formula
    scene: Scene
    facts: list[Fact]
    later: list[Fact]  # from the words after the display: "where …"
    conditions: list[Chain]  # the nearest first
    near_conditions: int  # how many of them stand in the display or in the sentences around it
    passages: list[Prose]  # all that precede the display, and the one after it
    order: str
    units: Units
    declared: list[Chain]  # by comments

    @property
    def lead_in(self) -> str:
        return self.passages[self.number].last_sentence

    @property
    def tail(self) -> str:
        """The words after the display, if they go on with its sentence and qualify it."""
        words = self.passages[self.number + 1].opening(1).lstrip(" ,")
        return words if re.match(r"(for|when|if|as|in|at|on|provided|valid|where|which)\b", words) else ""

    @property
    def sentence(self) -> list[tuple[Prose, str]]:
        """The two halves of the sentence in which the display stands, each with its passage."""
        return [(self.passages[self.number], self.lead_in), (self.passages[self.number + 1], self.tail)]

    @property
    def quantified(self) -> dict[str, str]:
        """The symbols for all of whose values the display is claimed, with the kind of those values."""
        return {name: kind for passage, text in self.sentence for name, kind in passage.quantified(text)}

    @property
    def around(self) -> str:
        """The words that speak of this display."""
        before, after = self.passages[self.number : self.number + 2]
        return f"{before.closing[-300:]} {self.formula.words} {after.opening(1)}"

    def words_since(self, fact: Fact) -> str:
        if fact.is_inline and fact.number > self.number - 1:
            return self.lead_in
        return " ".join(each.text for each in self.passages[int(fact.number + 1) : self.number + 1])


@dataclass
class Link:
    """Two neighbouring members of a chain. A member that stands alone has no relation, and is both."""

    context: Context
    chain: Chain
    index: int
    facts: list[Fact] = field(default_factory=list)

    @property
    def relation(self) -> Relation | None:
        return self.chain.relations[self.index] if self.chain.relations else None

    @property
    def members(self) -> list[Node | Unread]:
        return self.chain.members[self.index : self.index + 2]

    @property
    def trees(self) -> list[Node]:
        return [member for member in self.members if isinstance(member, Node)]

    @property
    def is_in_a_chain(self) -> bool:
        """Whether it is a step of a calculation, and not an equation by itself."""
        return self.index > 0 or (len(self.chain.members) > 2 and names.head_of(self.trees[0]) is None)


def facts_of(
    chain: Chain, place: Token, number: float, block: int, display_id: str = "", upto: int = 999
) -> list[Fact]:
    """A name equals each other member of its chain. `upto` is the last member that counts."""
    members, found = chain.members[: upto + 1], []
    if chain.is_listing:
        return []
    for a, left in enumerate(members):
        for b, right in enumerate(members):
            signs = [relation.text for relation in chain.relations[min(a, b) : max(a, b)]]
            if a == b or not isinstance(left, Node) or not set(signs) <= {*EQUAL, *CLOSE}:
                continue
            is_name = names.head_of(left) is not None
            is_equation = a == 0 and isinstance(right, Node) and names.head_of(right) is None
            if (is_name or is_equation) and (abs(a - b) == 1 or b in (0, len(members) - 1)):
                is_explicit = signs == [r"\equiv"]
                body = right if isinstance(right, Node) else None
                found.append(
                    Fact(
                        left,
                        body,
                        place,
                        chain,
                        number,
                        block,
                        is_explicit,
                        set(signs) <= set(EQUAL),
                        display_id,
                    )
                )
    return found


def _bounds(chains: list[Chain]) -> list[Chain]:
    signs = {*INEQUALITIES, r"\neq", r"\ll", r"\gg", r"\to"}
    return [
        c
        for c in chains
        if c.relations and len(trees_of(c)) == len(c.members) and {r.text for r in c.relations} <= signs
    ]


class Contexts:
    """Reads a document from its beginning to its end."""

    def __init__(self, document: Document) -> None:
        self._document, displays = document, document.displays
        passages = [*(display.before for display in displays), *(display.after for display in displays[-1:])]
        self._passages = [Prose.of(passage, document.packages) for passage in passages]
        # The document's own definition comes later, and so is tried first.
        convention = tokens_of(Source(Path(), r"\beta \equiv 1/(k_B T)"))
        (usual,) = facts_of(formula_of(convention, set()).chains[0], convention[0], -MEMORY, -1)[:1]
        self._facts = [replace(usual, is_exact=False)]
        self._scene, self._declared = Scene(), Directives()
        self._conditions: list[Chain] = []
        self._examples: set[int] = set()
        self._units = Units.of(
            " ".join(each.text for each in self._passages),
            [c for p in self._passages for cs in p.chains for c in cs],
        )

    def __iter__(self) -> Iterator[Context]:
        displays = self._document.displays
        for number, display in enumerate(displays):
            earlier = displays[number - 1] if number else display
            if display.section != earlier.section:
                self._scene, self._units = Scene(), replace(self._units, said={})
            if display.block != earlier.block:
                self._conditions = []
            yield self._next(number, display)

    def _inline(self, number: int, text: str, block: int) -> list[Fact]:
        passage = self._passages[number]
        closing = passage.numbers_in(passage.closing)
        return [
            fact
            for k in passage.numbers_in(text)
            for chain in passage.chains[k]
            for fact in facts_of(
                chain, passage.places[k], number - 0.5, block if k in closing or BREAK not in text else -1
            )
        ]

    def _directives(self, number: int, display: Display) -> None:
        declared = self._declared
        declared.order = ""
        for comment in display.before.directives:
            count = len(declared.chains)
            declared.read(comment, set(QUANTITIES))
            for chain in declared.chains[count:]:
                self._facts += [
                    replace(fact, is_explicit=True)
                    for fact in facts_of(chain, comment, number - 0.5, display.block)
                ]
        for comment, item in declared.complaints:
            hint = "write it as in '% sigmacheck: a > 0, n integer, f function'"
            self._document.problems.append(
                Problem(comment.source.path, comment.line, f"'{item}' is not understood: {hint}")
            )
        declared.complaints = []

    def _is_remembered(self, fact: Fact, number: int, display: Display) -> bool:
        """A definition lasts. Any other equation fades, and the sooner if it was said in passing."""
        if fact.is_explicit or (
            fact.right is not None
            and fact.right.lone is not None
            and fact.right.lone.kind == "cases"
            and fact.head in STEPS
        ):
            return True
        if fact.block == display.block:
            return number - fact.number < (MEMORY / 2 if fact.is_inline else MEMORY)
        return fact.block not in self._examples and number - fact.number < (
            3 if fact.is_inline else MEMORY / 2
        )

    def _next(self, number: int, display: Display) -> Context:
        before, after = self._passages[number : number + 2]
        formula = Formula() if display.trouble else formula_of(display.tokens, self._document.packages)
        self._facts += self._inline(number, before.text, display.block)
        self._directives(number, display)
        self._examples |= {display.block} if display.is_example else set()
        self._facts = [fact for fact in self._facts if self._is_remembered(fact, number, display)][-400:]
        tail = after.opening(1)
        is_gloss = re.match(
            r"\W*(where|with|here|in which|for|if|when|and|since|as|because|using|provided)\b",
            tail,
            re.IGNORECASE,
        )
        later = self._inline(number + 1, tail, display.block) if is_gloss else []
        own = [chain for chain in formula.chains if chain.is_condition]
        near = _bounds(
            [
                *own,
                *self._declared.chains[::-1],
                *after.chains_in(after.opening(2)),
                *before.chains_in(before.closing)[::-1],
            ]
        )
        scene = self._scene_at(before, after, formula, later)
        self._units = self._units.after(before, after.opening(1), after, self._declared.dimensions)
        context = Context(
            number,
            display,
            formula,
            scene,
            list(self._facts),
            later,
            [*near, *self._conditions][:20],
            len(near),
            self._passages,
            self._declared.order,
            self._units,
            list(self._declared.chains),
        )
        self._conditions = [*near, *self._conditions][:20]
        if context.order != "skip":
            self._facts += [
                f
                for c in formula.chains
                if not c.is_condition
                for f in facts_of(c, display.opening, number, display.block, display.id)
            ]
        return context

    def _scene_at(self, before: Prose, after: Prose, formula: Formula, later: list[Fact]) -> Scene:
        scene = self._scene
        trees = [
            tree for chain in (*before.chains_in(before.text), *formula.chains) for tree in trees_of(chain)
        ]
        scene.signatures |= names.signatures_in(*trees)
        scene.families |= names.families_in(*trees)
        scene.kinds |= (
            before.kinds(before.text) | after.kinds(after.opening(1)) | prose.kinds_in(formula.chains)
        )
        for run in names.runs_in(*trees):
            for first, second in pairwise(run):
                if names.is_letter(first, *names.DIFFERENTIALS) and names.is_bare(second):
                    scene.signatures["∫"] = (names.name_of(second),)
            for factor in run:
                below = factor.script("sub") if factor.base.kind == "big" else None
                if below and (spin := re.fullmatch(r"(\\?[a-zA-Z]+)(_.*)?=\\pm1", below.text)):
                    scene.kinds[spin[1]] = "sign"
        latest = {
            fact.head: fact
            for fact in (*self._facts, *later)
            if fact.head and fact.number >= -1 and (fact.left is fact.chain.members[0] or fact.is_explicit)
        }
        matrices = {
            name: fact.right
            for name, fact in latest.items()
            if fact.right and fact.left.lone and any(node.kind == "matrix" for node in fact.right.walk())
        }
        defined = {
            name
            for name, fact in latest.items()
            if fact.left.lone or not any(n.kind == "number" for n in fact.left.factors[-1].walk())
        }
        kinds = scene.kinds | self._declared.kinds
        for chain in formula.chains:  # where something is differentiated by ẋ, that is a variable of its own
            for node in (node for tree in trees_of(chain) for node in tree.walk() if node.kind == "frac"):
                lower = node.children[1].factors
                if len(lower) == 2 and lower[0].kind == "partial" and lower[1].base.text == r"\dot":
                    kinds[names.name_of(lower[1])] = "velocity"
        return Scene(
            dict(scene.signatures), set(scene.families), defined, matrices, kinds, set(self._declared.kinds)
        )


def links_of(context: Context) -> list[Link]:
    display, chains = context.display, context.formula.chains
    stated = [chain for chain in chains if not chain.is_condition] or chains

    def facts(chain: Chain, upto: int = 999) -> list[Fact]:
        return facts_of(chain, display.opening, context.number, display.block, display.id, upto)

    found = []
    for chain in stated:
        place = next(k for k, other in enumerate(chains) if other is chain)
        earlier = [fact for other in chains[:place] for fact in facts(other)]
        glosses = [
            c
            for c in chains[place + 1 :]
            if c.is_condition
            or re.search("where|with", c.lead)
            or any(r.text == r"\equiv" for r in c.relations)
        ]
        own = (
            names.names_in(*trees_of(chain)[:1])
            if trees_of(chain) and names.head_of(trees_of(chain)[0])
            else set()
        )
        later = [
            fact
            for fact in (*(f for other in glosses for f in facts(other)), *context.later)
            if fact.head and fact.right and not own & names.names_in(fact.left, fact.right)
        ]
        for index in range(max(len(chain.relations), 1)):
            found.append(
                Link(
                    context,
                    chain,
                    index,
                    [*context.facts, *earlier, *later, *(f for f in facts(chain, index) if f.head)],
                )
            )
    return found
