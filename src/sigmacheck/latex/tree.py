"""Parse one member of a chain into a tree that keeps its place in the source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

import lark
from lark.lexer import Lexer

from sigmacheck.latex.brackets import LAYOUT, resolved
from sigmacheck.latex.notation import Atom, text_of
from sigmacheck.latex.sources import Token

LONGEST_MEMBER = 1500


class Unread(Exception):
    """Why a member cannot be read, and where."""

    def __init__(self, reason: str, token: Token) -> None:
        super().__init__(reason)
        self.reason, self.token = reason, token


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is a rule or a terminal of the grammar, in lower case.

    A sum has terms, whose text is their sign. A term has factors, among which stand `times` and `slash`.
    A script that is no expression, such as a dagger, has only its text.
    """

    kind: str
    text: str = ""
    children: tuple["Node", ...] = ()
    start: int = 0
    end: int = 0
    typed: bool = field(default=False)

    @cached_property
    def spelling(self) -> str:
        """LaTeX that is the same for all ways to type the same thing."""
        parts = [child.spelling for child in self.children]
        if self.kind == "fence":
            return f"{self.text.split()[0]} {parts[0]} {self.text.split()[1]}".replace("( ", "(").replace(
                " )", ")"
            )
        if self.kind in ("sub", "sup"):
            return f"{'_' if self.kind == 'sub' else '^'}{{{self.text}}}"
        if self.kind in ("frac", "binom", "root", "accent", "braced"):
            return self.text + "".join(f"{{{part}}}" for part in parts)
        if self.kind in ("matrix", "cases"):
            rows = r" \\ ".join(" & ".join(cell.spelling for cell in row.children) for row in self.children)
            return rf"\begin{{{self.text}}} {rows} \end{{{self.text}}}"
        if self.kind == "term":
            return self.text + " " * self.text[1:].isalpha() + " ".join(parts)
        return "".join(parts) if self.kind == "scripted" else " ".join(parts) if parts else self.text

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def factors(self) -> tuple["Node", ...]:
        """Those of a sum that is one term without a sign. Otherwise there are none."""
        is_plain = self.kind == "sum" and len(self.children) == 1 and not self.children[0].text
        return self.children[0].children if is_plain else ()

    @property
    def lone(self) -> "Node | None":
        return self.factors[0] if len(self.factors) == 1 else None

    @property
    def base(self) -> "Node":
        return self.children[0] if self.kind == "scripted" else self

    @property
    def scripts(self) -> tuple["Node", ...]:
        return self.children[1:] if self.kind == "scripted" else ()

    def script(self, kind: str) -> "Node | None":
        return next((each for each in self.scripts if each.kind == kind), None)

    @property
    def items(self) -> tuple["Node", ...]:
        """What stands between the commas of a list."""
        return self.children[::2] if self.kind == "list" else (self,)


def joined(kind: str, children: Sequence[Node], text: str = "") -> Node:
    start, end = min((c.start for c in children), default=0), max((c.end for c in children), default=0)
    return Node(kind, text, tuple(children), start, end)


def product_of(factors: Sequence[Node]) -> Node:
    return joined("sum", [joined("term", factors)])


class _Fed(Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, atoms: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(each.kind, each) for each in atoms)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(files(__package__).joinpath("grammar.lark").read_text(), parser="lalr", lexer=_Fed)


def parse(atoms: Sequence[Atom], place: Token) -> Node:
    """`atoms` have their brackets resolved. `place` is blamed if there are none."""
    kept = [each for each in atoms if each.kind not in LAYOUT]
    while kept and kept[-1].kind in ("STOP", "COMMA"):
        kept.pop()
    if bad := next((each for each in kept if each.kind == "BAD"), None):
        raise Unread(bad.text, bad.token)
    if not kept or len(kept) > LONGEST_MEMBER:
        raise Unread(
            f"it is longer than the limit of {LONGEST_MEMBER} symbols" if kept else "something is missing",
            place,
        )
    feed = _parser().parse_interactive()
    try:
        for each in kept:
            terminal = lark.Token(each.kind, "")
            terminal.value = each
            feed.feed_token(terminal)
    except lark.UnexpectedInput:
        what = f"the text '{each.text}'" if each.kind == "TEXT" else text_of([each])
        raise Unread(f"{what} cannot stand here", each.token) from None
    try:
        return _node(feed.feed_eof())
    except lark.UnexpectedInput:
        raise Unread(f"something is missing after {text_of(kept[-1:])}", kept[-1].token) from None


def _inside(each: Atom) -> Node:
    return parse(resolved(each.inner), each.token)


def _node(part: Any) -> Node:
    if isinstance(part, lark.Token):
        return _leaf(part.value)
    rule, children = str(part.data), [_node(child) for child in part.children]
    whole = joined(rule, children)
    if rule in ("signed", "term"):
        sign = children[0] if rule == "signed" else Node("")
        return replace(whole, kind="term", text=sign.text, children=children[-1].children, typed=sign.typed)
    if rule == "negated":
        return joined(
            "braced",
            [joined("sum", [replace(whole, kind="term", text=children[0].text, children=(children[1],))])],
        )
    if rule == "fence":
        return replace(whole, text=f"{children[0].text} {children[2].text}", children=(children[1],))
    if rule in ("frac", "binom", "root"):
        return replace(
            whole, text=children[0].text, children=tuple(each.children[0] for each in children[1:])
        )
    return replace(whole, kind="scripted") if rule == "factor" else whole


def _leaf(each: Atom) -> Node:
    leaf = Node(each.kind.lower(), each.text, (), each.start, each.end, each.token.typed)
    if each.kind in ("SUB", "SUP"):
        return _script(each, leaf)
    if each.kind in ("ARGUMENT", "BRACED", "ACCENT"):
        inside = _inside(each)
        if each.kind == "ACCENT" and inside.lone and inside.lone.base.kind == "nabla":
            return inside.lone
        if (
            each.kind == "ACCENT"
            and inside.lone
            and inside.lone.base.kind == "letter"
            and inside.lone.scripts
        ):
            # An accent over x_i is one over x.
            accented = replace(leaf, children=(product_of([inside.lone.base]),))
            if all(script.kind == "sub" for script in inside.lone.scripts):
                return replace(
                    inside.lone, children=(accented, *inside.lone.scripts), start=leaf.start, end=leaf.end
                )
        return replace(leaf, children=(inside,))
    if each.kind in ("MATRIX", "CASES"):
        row = _entries if each.kind == "MATRIX" else _case
        rows = [
            row(atoms, each)
            for atoms in split(resolved(each.inner), "ROW")
            if any(a.kind not in LAYOUT for a in atoms)
        ]
        if not rows:
            raise Unread("the environment is empty", each.token)
        return replace(leaf, children=tuple(rows))
    return leaf


def _script(each: Atom, leaf: Node) -> Node:
    atoms = [inner for inner in resolved(each.inner) if inner.kind not in LAYOUT]
    while len(atoms) == 1 and atoms[0].kind == "SUB":  # x_{_a} only sets the subscript lower
        atoms = resolved(atoms[0].inner)
    text = text_of(atoms)
    if atoms and each.kind == "SUP" and all(inner.text == r"\prime" for inner in atoms):
        return replace(leaf, kind="prime", text="'" * len(atoms))
    try:
        return replace(leaf, text=text, children=(parse(atoms, each.token),))
    except Unread:
        is_formula = each.kind == "SUP" and len(atoms) > 6
        if is_formula or any(inner.kind == "BAD" and "bracket" not in inner.text for inner in atoms):
            raise
        return replace(leaf, text=text)


def split(atoms: Sequence[Atom], *kinds: str) -> list[list[Atom]]:
    """The stretches between the atoms of these kinds that stand outside all brackets."""
    parts: list[list[Atom]] = [[]]
    depth = 0
    for each in atoms:
        depth += (each.kind == "OPEN") - (each.kind == "CLOSE")
        if each.kind in kinds and depth == 0:
            parts.append([])
        else:
            parts[-1].append(each)
    return parts


def _entries(atoms: list[Atom], matrix: Atom) -> Node:
    cells = [[each for each in cell if each.kind not in LAYOUT] for cell in split(atoms, "CELL")]
    return joined("row", [parse(cell, matrix.token) if cell else Node("blank") for cell in cells])


def _case(atoms: list[Atom], cases: Atom) -> Node:
    """A value and its condition. A condition in words is kept as `prose`."""
    value, *others = split(atoms, "CELL", "TEXT")
    words = " ".join(each.text for each in atoms if each.kind in ("TEXT", "WORD")).lower().strip(" .,")
    rest = [[each for each in part if each.kind not in (*LAYOUT, "STOP")] for part in others]
    formulas = [part for part in rest if any(each.kind != "COMMA" for each in part)]
    if words in ("otherwise", "else", "elsewhere") and not formulas:
        condition = Node("otherwise", "otherwise")
    elif words in ("", "if", "for", "when") and len(formulas) == 1:
        condition = parse(formulas[0], cases.token)
    else:
        condition = Node("prose", text_of(atoms[len(value) :]))
    return joined(
        "row",
        [
            parse(value, cases.token),
            replace(condition, start=cases.start, end=cases.end) if not condition.end else condition,
        ],
    )
