"""Split a display into its statements, and each statement into the members of a chain."""

import re
from dataclasses import dataclass, field

from sigmacheck.latex.brackets import LAYOUT, OPERATORS, resolved
from sigmacheck.latex.notation import Atom, atoms_of, text_of
from sigmacheck.latex.sources import Token
from sigmacheck.latex.tree import Node, Unread, parse, split

_JOINS = ("SIGN", "TIMES", "SLASH", "RELATION")
_ENDS = ("COMMA", "STOP", "TEXT", "IMPLIES")
_CONDITIONAL = re.compile(r"\b(for|if|when|whenever|provided|at|as|on)\b")
INEQUALITIES = ("<", ">", r"\leq", r"\geq")


@dataclass
class Relation:
    text: str
    note: Node | None = None  # what is set over or under it
    words: str = ""
    starts_row: bool = False


@dataclass
class Chain:
    members: list[Node | Unread]
    relations: list[Relation]
    lead: str = ""  # the words or the arrow before it
    row: int = 0
    is_doubtful: bool = False  # the rows might have been meant to join in another way
    is_listing: bool = False  # as n = 1, 2, 3
    others: list[Node | Unread] = field(default_factory=list)  # the values that are listed after the first

    @property
    def is_condition(self) -> bool:
        """Whether it says when the other statements of its display hold."""
        bounds = all(
            each.text in (*INEQUALITIES, r"\in", r"\neq", r"\ll", r"\gg", r"\to") for each in self.relations
        )
        return (
            bool(self.lead)
            and bool(self.relations)
            and (bounds or self.is_listing or bool(_CONDITIONAL.search(self.lead)))
        )


@dataclass
class Formula:
    chains: list[Chain] = field(default_factory=list)
    words: str = ""  # all the text that stands in it


@dataclass
class _Statement:
    atoms: list[Atom]
    lead: str
    row: int
    is_doubtful: bool = False
    row_starts: set[int] = field(default_factory=set)


def formula_of(tokens: list[Token], packages: set[str]) -> Formula:
    atoms = resolved(atoms_of(tokens, packages))
    solid = [each for each in atoms if each.kind not in (*LAYOUT, "STOP", "COMMA")]
    if len(solid) == 1 and solid[0].kind in ("MATRIX", "CASES") and _has_relation(resolved(solid[0].inner)):
        atoms = resolved(solid[0].inner)  # an array that only lays out equations
    statements: list[_Statement] = []
    words: list[str] = []
    previous: list[Atom] = []
    for number, row in enumerate(split(atoms, "ROW")):
        if any(each.kind not in LAYOUT for each in row):
            _add_row(statements, _pieces(row, number, words), row, previous)
            previous = row
    chains: list[Chain] = []
    for statement in statements:
        if (
            chains
            and not _has_relation(statement.atoms)
            and chains[-1].relations
            and statement.row == chains[-1].row
        ):
            chains[-1].is_listing |= statement.lead == "," and len(statement.atoms) < 4
            if statement.lead.strip(", ") in ("", "or", "and") and statement.atoms[0].text not in (
                "(",
                r"\dots",
            ):
                chains[-1].others.append(_member(statement.atoms, statement.atoms[0].token))
            words.append(text_of(statement.atoms))
            if statement.lead != "," or chains[-1].is_listing:
                continue
        chains.append(_chain(statement))
    return Formula(chains, " ".join(words))


def _has_relation(atoms: list[Atom]) -> bool:
    return len(split(atoms, "RELATION")) > 1


def _solid(atoms: list[Atom]) -> list[Atom]:
    return [each for each in atoms if each.kind not in LAYOUT]


def _pieces(row: list[Atom], number: int, words: list[str]) -> list[_Statement]:
    """The statements that stand side by side in one row."""
    pieces, depth = [_Statement([], "", number)], 0
    for place, each in enumerate(row):
        depth += (each.kind == "OPEN") - (each.kind == "CLOSE")
        current = pieces[-1]
        if depth or each.kind not in (*_ENDS, *LAYOUT):
            current.atoms += [each] * (each.kind not in LAYOUT)
            continue
        rest = _solid(row[place + 1 :])
        if each.kind in LAYOUT and not _parts_two(current.atoms, rest):
            continue
        if each.kind == "COMMA" and _is_in_a_number(row, place, current.atoms):
            current.atoms.append(
                Atom("BAD", "a comma in a number may be a decimal point or not", each.token, each.end)
            )
        elif (
            each.kind == "TEXT"
            and rest
            and _wants_more(current.atoms)
            or _is_factor(each, current.atoms, rest)
        ):
            current.atoms.append(Atom("WORD", each.text, each.token, each.end))
        elif each.kind in ("COMMA", "STOP") and rest and rest[0].kind == "RELATION":
            continue
        else:
            words += [each.text] * (each.kind == "TEXT")
            lead = each.text.lower() if each.kind in _ENDS else ";"
            if current.atoms:
                pieces.append(_Statement([], lead, number))
            elif each.kind not in LAYOUT:
                current.lead = f"{current.lead} {lead}".strip()
    return [found for piece in pieces if piece.atoms for found in _unwrapped(piece, words)]


def _wants_more(atoms: list[Atom]) -> bool:
    return bool(atoms) and atoms[-1].kind in _JOINS


def _is_factor(text: Atom, before: list[Atom], rest: list[Atom]) -> bool:
    """Words that stand for a quantity, as in `\\text{kinetic energy} = …`."""
    return text.kind == "TEXT" and (
        _wants_more(before) or (not before and bool(rest) and rest[0].kind == "RELATION")
    )


def _is_in_a_number(row: list[Atom], place: int, before: list[Atom]) -> bool:
    around = row[max(place - 1, 0) : place + 2]
    is_tight = [each.kind for each in around] == ["NUMBER", "COMMA", "NUMBER"] and around[1].end == around[
        2
    ].start
    return is_tight and len(around[2].text) > 1 and bool(before)


def _parts_two(before: list[Atom], rest: list[Atom]) -> bool:
    """Whether a wide space ends a statement."""
    if not before or not rest or before[-1].kind in OPERATORS or not _has_relation(before):
        return False
    if rest[0].kind in ("TIMES", "SLASH", "RELATION"):
        return False
    ahead = split(rest, *_ENDS)[0]
    is_remark = (
        rest[0].text == "("
        and rest[-1].kind in ("CLOSE", "STOP", "COMMA")
        and (len(rest) < 6 or any(each.kind in ("RELATION", "TEXT", "WORD") for each in rest))
    )
    return (
        is_remark
        or (rest[0].kind == "WORD" and before[-1].kind != "NUMBER" and len(rest[0].text) > 3)
        or (_has_relation(ahead) and rest[0].kind != "SIGN")
    )


def _unwrapped(piece: _Statement, words: list[str]) -> list[_Statement]:
    """A remark in brackets after a statement, such as (a > 0), is a condition."""
    atoms = piece.atoms
    is_wrapped = atoms[0].text == "(" and atoms[-1].text == ")" and not _has_relation(atoms)
    if (
        piece.lead
        and is_wrapped
        and any(each.kind in ("RELATION", "TEXT") for each in atoms)
        and len(split(atoms[1:], "OPEN")) == 1
        and all(each.kind != "BAD" for each in resolved(atoms[1:-1]))
    ):
        inner = _pieces(atoms[1:-1], piece.row, words)
        for each in inner:
            each.lead = "," if each.lead == "," and not _has_relation(each.atoms) else f"for {each.lead}"
        return inner
    return [piece]


def _add_row(
    statements: list[_Statement], pieces: list[_Statement], row: list[Atom], previous: list[Atom]
) -> None:
    if not pieces or not statements or pieces[0].lead:
        statements += pieces
        return
    first = pieces[0]
    latest = [each for each in statements if each.row == statements[-1].row]
    last = latest[0] if first.atoms[0].kind == "RELATION" else statements[-1]
    has_ended = _solid(previous)[-1].kind in _ENDS
    starts_joined = first.atoms[0].kind in _JOINS
    if first.atoms[0].kind in ("RELATION", "TIMES", "SLASH") or _wants_more(last.atoms):
        continues, is_doubtful = True, len(latest) > 1 and "=" in (a.text for a in latest[-1].atoms)
    elif not _has_relation(first.atoms):
        continues, is_doubtful = not has_ended or starts_joined, not starts_joined
    elif not _has_relation(last.atoms):
        continues, is_doubtful = not has_ended, not starts_joined
    else:
        is_indented = row[0].kind in LAYOUT and (
            previous[0].kind not in LAYOUT or _solid(previous)[0].kind in _JOINS
        )
        continues, is_doubtful = starts_joined and is_indented and not has_ended, False
        first.is_doubtful = starts_joined and not has_ended and not any(each.kind == "CELL" for each in row)
    if not continues:
        statements += pieces
        return
    if _wants_more(last.atoms) and starts_joined:  # the sign is printed on both rows
        repeated = last.atoms[-1].kind == first.atoms[0].kind and last.atoms[-1].text in (
            "+",
            first.atoms[0].text,
        )
        del last.atoms[len(last.atoms) - repeated :]
    last.row_starts.add(len(last.atoms))
    last.atoms += first.atoms
    last.is_doubtful |= is_doubtful
    last.row = first.row
    statements += pieces[1:]


def _chain(statement: _Statement) -> Chain:
    atoms = statement.atoms
    chain = Chain([], [], statement.lead, statement.row, statement.is_doubtful)
    at = 0
    for part in split(atoms, "RELATION"):
        if part or at:
            chain.members.append(_member(part, atoms[min(at, len(atoms) - 1)].token))
        at += len(part) + 1
        if at <= len(atoms) and chain.members:
            chain.relations.append(_relation(atoms[at - 1], at - 1 in statement.row_starts))
    return chain if chain.members else Chain([_member([], atoms[0].token)], [])


def _member(atoms: list[Atom], place: Token) -> Node | Unread:
    try:
        return parse(atoms, place)
    except Unread as error:
        return error


def _relation(sign: Atom, starts_row: bool) -> Relation:
    words = text_of(sign.inner)
    note = _member(resolved(sign.inner), sign.token) if sign.inner else None
    text = r"\equiv" if sign.text == "=" and re.search(r"(?i)def|^\\(Delta|triangle)$", words) else sign.text
    return Relation(text, note if isinstance(note, Node) else None, words, starts_row)
