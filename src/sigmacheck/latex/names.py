"""Tell from a tree alone what is a name, and how it is spelled."""

import re
from collections.abc import Iterator, Sequence

from sigmacheck.latex.tree import Node

CONJUGATES = ("*", r"\ast", r"\star")
DIFFERENTIALS = ("d", r"\mathrm{d}")
INCREMENTS = (r"\Delta", r"\delta", *DIFFERENTIALS)
DOTS = {r"\dot": 1, r"\ddot": 2, r"\dddot": 3}
_INDEX = re.compile(r"[i-nNMLRpqrs]|\\(ell|mu|nu|alpha|beta)")


def is_named(factor: Node) -> bool:
    """Whether it is a letter or a word, with any accents and scripts."""
    base = factor.base
    while base.kind in ("accent", "braced") and base.children[0].lone:
        base = base.children[0].lone.base
    return base.kind in ("letter", "word")


def is_letter(factor: Node, *texts: str) -> bool:
    return factor.base.kind == "letter" and factor.base.text in texts


def is_fence(factor: Node, *shapes: str) -> bool:
    return factor.base.kind == "fence" and factor.base.text in shapes


def is_label(script: Node) -> bool:
    """Whether a superscript can only be a part of a name."""
    if not script.children:
        return script.text not in (*CONJUGATES, r"\dagger")
    lone = script.children[0].lone
    is_bracketed = lone is not None and lone.kind == "fence" and lone.text == "( )" and len(script.text) < 8
    return script.children[0].kind != "sum" or is_bracketed or any(n.kind == "word" for n in script.walk())


def name_of(factor: Node) -> str:
    """Without its power."""
    kept = [s for s in factor.scripts if s.kind in ("sub", "prime") or (s.kind == "sup" and is_label(s))]
    order = {"sub": 0, "sup": 1, "prime": 2}
    return factor.base.spelling + "".join(s.spelling for s in sorted(kept, key=lambda s: order[s.kind]))


def is_bare(factor: Node) -> bool:
    """A name without a power."""
    powers = (s for s in factor.scripts if s.kind == "bang" or (s.kind == "sup" and not is_label(s)))
    return is_named(factor) and not any(s.kind == "bang" or not is_upper_index(s) for s in powers)


def is_upper_index(script: Node) -> bool:
    return bool(re.fullmatch(r"(\\(mu|nu|rho|sigma|alpha|beta|lambda) ?){2,}|\\mu|\\nu", script.text))


def bare_name(member: Node) -> str | None:
    return name_of(member.lone) if member.lone and is_bare(member.lone) else None


def head_of(member: Node) -> str | None:
    """The name that a member consists of, as in x, f(x), Δt, ⟨E⟩ or dx/dt. None if it is more than that."""
    factors = member.factors
    if (
        len(factors) > 1
        and factors[0].kind == "letter"
        and factors[0].text in INCREMENTS[:2]
        and is_bare(factors[1])
    ):
        factors = factors[1:]
    if not factors or len(factors) > 2 or (len(factors) == 2 and not _are_arguments(factors[1])):
        return None
    first = factors[0]
    if is_bare(first) or is_fence(first, r"\langle \rangle", r"| \rangle") and not first.script("sup"):
        return name_of(first)
    if first.kind == "frac" and len(factors) == 1:
        above, below = (part.factors for part in first.children)
        is_d = [
            len(part) == 2 and (part[0].base.kind == "partial" or is_letter(part[0], "D", *DIFFERENTIALS))
            for part in (above, below)
        ]
        return name_of(above[1]) if all(is_d) and is_bare(above[1]) else None
    return None


def is_a_rate(member: Node) -> bool:
    """Whether a member that has a head is the derivative of that."""
    return member.lone is not None and member.lone.kind == "frac"


def _are_arguments(fence: Node) -> bool:
    items = fence.children[0].items if fence.kind == "fence" and fence.text in ("( )", "[ ]") else ()
    return len(items) > 1 or any(item.lone is not None and item.lone.kind != "frac" for item in items)


def names_in(*trees: Node) -> set[str]:
    """Those that are factors somewhere, and not only letters of a subscript."""
    return {name_of(factor) for run in runs_in(*trees) for factor in run if is_named(factor)}


def runs_in(*trees: Node) -> Iterator[tuple[Node, ...]]:
    for tree in trees:
        if tree.kind == "term":
            yield tree.children
        if tree.kind not in ("sub", "accent") or (tree.kind == "accent" and not is_named(tree)):
            yield from runs_in(*tree.children)


def signatures_in(*trees: Node) -> dict[str, tuple[str, ...]]:
    """The names that are written with plain variables as their arguments."""
    found = {}
    for run in runs_in(*trees):
        for name, fence in zip(run, run[1:], strict=False):
            if is_named(name) and is_fence(fence, "( )"):
                variables = [bare_name(item) for item in fence.base.children[0].items]
                if all(variables):
                    found[name_of(name).rstrip("'")] = tuple(filter(None, variables))
    return found


def indices_of(script: Node) -> list[Sequence[Node] | Node] | None:
    """The indices in a subscript, each an expression or a run of factors. None if it is a label."""
    if not script.children or any(
        node.kind in ("word", "dots", "statement", "function") for node in script.walk()
    ):
        return None
    found: list[Sequence[Node] | Node] = []
    for item in script.children[0].items:
        is_split = len(item.factors) > 1 and all(is_named(factor) for factor in item.factors)
        found += [[factor] for factor in item.factors] if is_split else [item]
    return found


def has_usual_indices(script: Node) -> bool:
    return all(_INDEX.fullmatch(node.text) for node in script.walk() if node.kind == "letter")


def families_in(*trees: Node) -> set[str]:
    """The letters that carry an index which is summed over or shifted."""
    nodes = [node for tree in trees for node in tree.walk() if node.kind == "scripted" and node.script("sub")]
    scripts = [(node.base, node.script("sub") or node) for node in nodes]
    summed = {
        n.text
        for base, sub in scripts
        if base.kind == "big" and "int" not in base.text
        for n in sub.walk()
        if n.kind == "letter"
    }
    return {
        base.spelling
        for base, sub in scripts
        if is_named(base)
        and indices_of(sub)
        and any(
            n.text in summed or (n.kind == "sum" and len(n.children) > 1)
            for n in sub.walk()
            if n.kind in ("letter", "sum")
        )
    }


def plain(name: str) -> str:
    """A name as it reads in a terminal."""
    name = re.sub(r"\\(?:mathrm|mathbf|mathcal|mathbb|mathfrak)\{([^{}]*)\}", r"\1", name)
    name = name.replace(r"\langle ", "<").replace(r" \rangle", ">")
    return re.sub(r"([_^])\{(\\?\w+|.)\}", r"\1\2", name).replace("\\", "")
