"""How often a planted slip of one sign, coefficient or exponent gets the right suggestion.

python benchmarks/planted_slips.py [KIND ...] [--count 300] [--seed 1] [--timeout 60] [--jobs N] [--verbose]

Half of the slips go into the right sides of the identity corpus, and half into generated identities.
A suggestion is right if it has the value of the true side at random points, by sympy's own arithmetic, or
where that has no value to give, if the checker finds the two equal. Slips that get no right suggestion are
listed on standard error. Exits 1 on a wrong suggestion, or if under 80% are right.
"""

import argparse
import itertools
import random
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass

import sympy
from generated.identities import MAKERS
from identity_corpus import corpus
from markdown_tables import table
from sympy import Add, Basic, Expr, MatPow, Mul, Pow, Rational

from sigmacheck import Derivation

SLIPS = ("sign", "coefficient", "exponent")
LEAST_RIGHT = 0.8
_RATIOS = (2, Rational(1, 2), 3, Rational(1, 3), 4, Rational(1, 4), Rational(3, 2), Rational(5, 7), 10)


@dataclass(frozen=True)
class Planted:
    source: str
    slip: str
    method: str
    lhs: Basic
    true: Basic
    false: Basic
    keywords: dict


def variants(node, slip, rng):
    """`node` with one slip, in each place that can take one."""
    if not isinstance(node, Expr) or node.is_symbol or isinstance(node, (sympy.Order, sympy.Identity)):
        return
    if isinstance(node, sympy.MatrixBase):
        for (i, j), entry in node.todok().items():
            for new in (*_slipped(entry, slip, rng), *variants(entry, slip, rng)):
                changed = node.as_mutable()
                changed[i, j] = new
                yield changed.as_immutable()
        return
    is_power = isinstance(node, (Pow, MatPow))
    if slip == "exponent" and is_power and node.exp.is_Rational:
        steps = [1, -1, 2, -2 * node.exp, *([] if node.is_Matrix else [Rational(1, 2)])]
        yield node.base ** (node.exp + rng.choice(steps))
    is_open = isinstance(node, (Add, Mul, Pow, MatPow, sympy.Function)) and not node.is_Piecewise
    for index, part in enumerate(node.args if is_open else node.args[:1]):
        if not isinstance(part, Expr) or (part.is_Number and is_power and index == 1):
            continue
        if slip == "exponent":
            is_factor = isinstance(node, (Add, Mul)) and not (part.is_number or part.is_Mul or part.is_Pow)
            own = [part ** rng.choice([2, 3, -1])] * is_factor
        else:
            own = [] if isinstance(node, Mul) else _slipped(part, slip, rng)
        for new in (*own, *variants(part, slip, rng)):
            yield node.func(*node.args[:index], new, *node.args[index + 1 :])


def _slipped(part, slip, rng):
    if slip != "coefficient":
        return [-part] * (slip == "sign")
    number, _ = part.as_coeff_Mul()
    off_by_one = [
        (number + step) / number for step in (1, -1) if number.is_Integer and number + step and number
    ]
    return [part * rng.choice([*_RATIOS, *off_by_one * 3])]


def identities(rng, kinds):
    """An endless stream that takes turns between the corpus and the generators."""
    pairs = [pair for kind, pairs in corpus().items() if not kinds or kind in kinds for pair in pairs]
    rng.shuffle(pairs)
    for pair in itertools.cycle(pairs):
        yield "corpus", pair.method, *pair.true
        if not kinds:
            lhs, rhs, where = rng.choices(list(MAKERS), list(MAKERS.values()))[0](rng)
            yield "generated", "equation", lhs, rhs, {"where": where}


def planted(seed, kinds=()):
    rng = random.Random(f"slips/{seed}")
    for source, method, lhs, rhs, keywords in identities(rng, kinds):
        slip = rng.choice(SLIPS)
        if method == "inequality" or rhs is None or (callable(rhs) and not isinstance(rhs, Basic)):
            continue  # many right sides make an inequality true
        rhs = sympy.sympify(rhs)
        try:
            whole = [] if rhs.has(sympy.Order) else _slipped(rhs, slip, rng)
            options = [new for new in (*whole, *variants(rhs, slip, rng)) if new != rhs]
        except (TypeError, ValueError, sympy.ShapeError):
            continue
        options = [new for new in options if not new.has(sympy.zoo, sympy.nan)]
        if options and lhs != rhs:
            yield Planted(source, slip, method, lhs, rhs, rng.choice(options), keywords)


def entries(claims, options):
    notes = Derivation("Slips")
    for number, (claim, lhs, rhs) in enumerate(claims):
        getattr(notes, claim.method)(str(number), lhs, rhs, **claim.keywords)
    return list(notes.verify(seed=options.seed, jobs=options.jobs, timeout=options.timeout).values())


def has_the_true_value(claim, suggested, rng):
    """None if sympy cannot tell, as for a matrix, an integral or a narrowed domain."""
    is_odd = suggested.is_Matrix or not suggested.is_commutative or claim.true.has(sympy.Order)
    difference = None if is_odd else claim.true - suggested
    is_plain = not any(value for value in claim.keywords.values()) and claim.method == "equation"
    if not is_plain or difference is None or difference.has(sympy.Integral, sympy.Sum, sympy.MatrixSymbol):
        return None
    sizes = []
    for _ in range(3):
        point = {symbol: _drawn(symbol, rng) for symbol in sorted(difference.free_symbols, key=str)}
        sizes.append(
            abs(difference.xreplace(point).evalf(30)) / (abs(claim.true.xreplace(point).evalf(30)) + 1)
        )
    return (
        all(size < 1e-20 for size in sizes)
        if all(size.is_Number and size.is_finite for size in sizes)
        else None
    )


def _drawn(symbol, rng):
    if symbol.is_integer:
        return sympy.Integer(rng.randint(1, 7))
    sizes = [Rational(rng.randint(100, 3000), 1009) for _ in range(2)]
    return sizes[0] + (0 if symbol.is_real else sympy.I * sizes[1])


def grade(claim, entry, options):
    suggested = entry.results[0][1].suggested
    if entry.verdict != "fails":
        return "undecided" if entry.verdict == "undecided" else "still true"
    if suggested is None:
        return "none"
    if suggested == claim.true:
        return "very edit"
    try:
        is_right = has_the_true_value(claim, suggested, random.Random(options.seed))
    except (TypeError, ValueError):  # a number cannot stand for the variable of a derivative
        is_right = None
    if is_right is None:
        true = claim.true.xreplace(dict.fromkeys(claim.true.atoms(sympy.Order), sympy.S.Zero))
        (check,) = entries([(claim, true, suggested)], options)
        is_right = {"fails": False, "undecided": None}.get(check.verdict, True)
    return {True: "equal", False: "wrong", None: "unconfirmed"}[is_right]


def row(label, counts):
    right, total = counts["very edit"] + counts["equal"], counts.total()
    missed = counts["none"] + counts["unconfirmed"]
    share, very = (f"{count} ({count / total:.1%})" for count in (right, counts["very edit"]))
    return label, total, share, very, missed, counts["undecided"], counts["wrong"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kinds", nargs="*", metavar="KIND", help="only these kinds of the corpus")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each claim")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--verbose", action="store_true", help="list the right suggestions too")
    options = parser.parse_args()
    if unknown := set(options.kinds) - set(corpus()):
        parser.error(f"no kind is named {min(unknown)}")
    claims = list(itertools.islice(planted(options.seed, options.kinds), options.count))
    groups = defaultdict(Counter)
    for claim, entry in zip(claims, entries([(c, c.lhs, c.false) for c in claims], options), strict=True):
        result = grade(claim, entry, options)
        if result not in ("very edit", "equal") or options.verbose:
            print(f"{result}: {claim.false} for {claim.true}: {entry.detail}", file=sys.stderr)
        # A change that leaves the claim true, as a sign inside a cosine does, is no slip.
        for label in (claim.slip, claim.source, "**all**") if result != "still true" else ():
            groups[label][result] += 1
    labels = [label for label in (*SLIPS, "corpus", "generated", "**all**") if label in groups]
    heads = "Slips | Planted | Right | The very edit | No suggestion | Undecided | Wrong"
    table("Rates", heads, [row(label, groups[label]) for label in labels])
    total = groups["**all**"]
    return int(total["wrong"] > 0 or total["very edit"] + total["equal"] < LEAST_RIGHT * total.total())


if __name__ == "__main__":
    sys.exit(main())
