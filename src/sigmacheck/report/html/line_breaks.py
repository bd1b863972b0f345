"""Set a formula in pieces, since a browser breaks lines only between two `math` elements.

Widths are in ems, and are estimated generously. A piece that cannot be cut says how wide it is, so that the
page can make it smaller where it would not fit.
"""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from sigmacheck.report.html.mathml import CLOSING, OPENING, SCRIPTED, SIGNS, Box

# A bracket is opened up beyond the first width, and a fraction, root or power rewritten beyond the second.
_WIDEST_GROUP, _WIDEST_STACK = 17, 30
_SHORTEST_PIECE, _LONGEST_PIECE = 4, 11
_SHRINKS_FROM = 8


def in_pieces(formula: Box) -> Markup:
    pieces: list[list[Box]] = [[]]
    filled = 0.0
    for box in _flat(formula.children, formula.marked):
        if pieces[-1] and _may_start_a_piece(box, pieces[-1][-1], filled):
            pieces.append([])
            filled = 0
        if not pieces[-1] and box.core.text in SIGNS and (len(pieces) > 1 or box.core.text not in "−-±∓"):
            box.core.attributes["form"] = "infix"
        pieces[-1].append(box)
        filled += width(box)
    return Markup("<wbr>").join(map(_math, pieces))


def width(box: Box) -> float:
    if box.width is None:
        box.width = _estimate(box)
    return box.width


def _estimate(box: Box) -> float:
    parts = list(map(width, box.children))
    if box.tag == "mspace":
        size = box.attributes.get("width", "")
        return float(size[:-2]) if size.endswith("em") and size[:-2].replace(".", "", 1).isdecimal() else 0.2
    if box.text:
        if box.tag == "mo":
            return 1.45 if box.text in SIGNS else 1.6 if box.text in "∑∏∫∮" else 0.65 * len(box.text)
        return sum(0.9 if letter.isupper() or letter in "mwω" else 0.66 for letter in box.text)
    if box.tag in SCRIPTED and parts:
        return parts[0] + 0.75 * max(parts[1:], default=0) + 0.1
    if box.tag in ("mfrac", "mover", "munder", "munderover"):
        return max(parts, default=0) + 0.3 * (box.tag == "mfrac")
    if box.tag == "mtable":
        rows = [list(map(width, row.children)) for row in box.children]
        columns = range(max(map(len, rows), default=0))
        return sum(max(row[k] for row in rows if k < len(row)) + 0.8 for k in columns)
    return sum(parts) + (box.tag in ("msqrt", "mroot"))


def _math(piece: list[Box]) -> Markup:
    size = sum(map(width, piece))
    style = Markup(' style="--width: {}"').format(round(1.05 * size + 1)) if size > _SHRINKS_FROM else ""
    return Markup('<math displaystyle="true"{}>{}</math>').format(
        style, Markup().join(b.markup() for b in piece)
    )


def _may_start_a_piece(box: Box, before: Box, filled: float) -> bool:
    first, last = box.core.text, before.core.text
    if (
        last in OPENING
        or last in SIGNS
        or before.is_word
        or first in CLOSING
        or first in (",", ";", "!", "/")
    ):
        return False
    if first in SIGNS:
        return filled > _SHORTEST_PIECE and last not in (",", ";") and before.tag != "mspace"
    is_product = first in OPENING and last in CLOSING
    is_argument = (first in OPENING and not is_product) or box.tag == "mspace"
    return filled > 2 and filled + width(box) > _LONGEST_PIECE + 5 * is_argument


def _flat(row: list[Box], is_marked: bool = False) -> Iterator[Box]:
    for box in row:
        opened = _opened(box)
        if opened is None:
            yield replace(box, marked=True) if is_marked else box
        else:
            yield from _flat(opened, is_marked or box.marked)


def _opened(box: Box) -> list[Box] | None:
    """The same in a row of smaller parts, if `box` is too wide and there is such a form."""
    size, parts = width(box), box.children
    if size <= (_WIDEST_STACK if box.bar else _WIDEST_GROUP):
        return None
    if box.bar:
        return _raised(Box("mrow", children=parts), "\N{EM DASH}")
    if box.tag in ("mrow", "mstyle"):
        is_matrix = any(part.tag == "mtable" for part in parts)
        if is_matrix and size <= _WIDEST_STACK:
            return None
        return [
            _sign(part.text) if part.tag == "mo" and part.text in OPENING | CLOSING else part
            for part in parts
        ]
    if box.tag in SCRIPTED and parts and width(parts[0]) > _WIDEST_GROUP and _opened(parts[0]):
        *body, end = _bracketed(parts[0])
        return [*body, replace(box, children=[end, *parts[1:]], width=None)]
    if size <= _WIDEST_STACK:
        return None
    if box.tag == "mfrac" and len(parts) == 2 and "linethickness" not in box.attributes:
        above = [] if parts[0].core.text == "1" and parts[0].tag != "msup" else _bracketed(parts[0])
        return [*above, *_raised(parts[1], "−1")]
    if box.tag == "msqrt":
        return _raised(Box("mrow", children=parts), "1/2")
    if box.tag == "msup" and len(parts) == 2:
        base = [Box("mi", "exp")] if parts[0].text == "e" else [parts[0], Box("mo", "^")]
        return [*base, *_bracketed(parts[1])]
    if box.tag == "mtable":
        cells = [
            part
            for row in parts
            for place, cell in enumerate(row.children)
            for part in (Box("mo", "," if place else ";"), Box("mrow", children=cell.children))
        ]
        return cells[1:]
    return None


def _sign(text: str) -> Box:
    return Box("mo", text, attributes={"stretchy": "false"})


def _bracketed(box: Box) -> list[Box]:
    while box.tag == "mrow" and len(box.children) == 1 and not (box.bar or box.marked):
        box = box.children[0]
    ends = [part.attributes.get("form") for part in box.children if "fence" in part.attributes]
    if box.tag == "mrow" and not (box.bar or box.marked) and ends == ["prefix", "postfix"]:
        first, *inner, last = box.children
        if "fence" in first.attributes and "fence" in last.attributes:
            return [_sign(first.text), *inner, _sign(last.text)]
    return [_sign("("), box, _sign(")")]


def _raised(base: Box, power: str) -> list[Box]:
    *body, end = _bracketed(base)
    return [*body, Box("msup", children=[end, Box("mn", power)])]
