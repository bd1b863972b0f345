"""What a page shows of one claim."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import starmap

from markupsafe import Markup
from sympy import Basic

from sigmacheck.check.arguments import Oversized
from sigmacheck.check.claims import Account, Assumption, Asymptotic, Claim, Definition, Equation, Sampled
from sigmacheck.check.size import room
from sigmacheck.check.verdicts import Finding
from sigmacheck.report.conditions import conditions, relation
from sigmacheck.report.html.error_plot import ErrorPlot, error_plot
from sigmacheck.report.html.typesetting import Formula, Typesetter
from sigmacheck.report.terminal import describe_witness

_RELATIONS = {"≈": r"\approx", "∼": r"\sim", "≤": r"\le"}


@dataclass
class Shown:
    """`left` is the true quantity. `printed`, `corrected` and `suggested` start with their relation to it.

    If the correction changes the left side, `left` is empty and both have their own.
    """

    claim: Claim
    finding: Finding | None
    left: Markup = Markup()
    printed: list[Markup] = field(default_factory=list)
    corrected: Markup = Markup()
    suggested: Markup = Markup()
    conditions: list[Markup] = field(default_factory=list)
    factor: Markup = Markup()
    witness: str = ""
    plot: ErrorPlot | None = None
    shares: list[tuple[str, Markup, int, Markup]] = field(default_factory=list)


@room()
def shown(claim: Claim, finding: Finding | None = None, setter: Typesetter | None = None) -> Shown:
    result, setter = Shown(claim, finding), setter or Typesetter()
    if isinstance(claim, (Definition, Assumption)):
        result.printed = list(map(setter.formula, claim.shown))
    elif isinstance(claim, Sampled) and claim.corrected is not None:
        *result.printed, result.corrected = setter.compared((claim.prediction,), (claim.corrected,))
    elif isinstance(claim, Sampled):
        result.printed = [setter.formula(claim.prediction)]
    elif isinstance(claim, Account):
        result.conditions = [setter.formula(symbol, "=", value) for symbol, value in claim.at.items()]
    elif isinstance(claim, Equation):
        _add_sides(result, claim, setter)
    if finding:
        result.witness = describe_witness(finding.witness) if finding.witness else ""
        result.factor = _expression_or_text(finding.multiplier, finding.factor, setter)
        result.suggested = result.suggested or _expression_or_text(None, finding.suggestion, setter)
        result.shares = [
            (s.id, setter.formula(s.stray), s.times, setter.formula(s.value)) for s in finding.shares
        ]
        result.plot = error_plot(claim, finding) if isinstance(claim, Asymptotic) else None
    return result


def _expression_or_text(expression: Basic | None, text: str | None, setter: Typesetter) -> Markup:
    if expression is not None:
        return setter.formula(expression)
    return Markup("<code>{}</code>").format(text) if text else Markup()


def _add_sides(result: Shown, claim: Equation, setter: Typesetter) -> None:
    finding, sign = result.finding, _RELATIONS.get(relation(claim), relation(claim))
    lhs, rhs, *corrected = _sides(claim, finding.built if finding else {})
    if claim.corrected and claim.corrected[0] != claim.lhs:
        *result.printed, result.corrected = setter.compared(
            (lhs, sign, rhs), (corrected[0], sign, corrected[1])
        )
    elif claim.corrected:
        result.left = setter.formula(lhs)
        *result.printed, result.corrected = setter.compared((sign, rhs), (sign, corrected[1]))
    else:
        result.left, result.printed = setter.formula(lhs), [setter.formula(sign, rhs)]
    if finding and finding.suggested is not None:
        result.suggested = setter.compared((sign, rhs), (sign, finding.suggested))[1]
    result.conditions = setter.several(claim, lambda: starmap(_written, conditions(claim)))


def _sides(claim: Equation, built: Mapping[int, str]) -> Iterator[Formula]:
    for place, stated in enumerate(claim.sides):
        if isinstance(stated, Oversized):
            yield r"\text{(too large to show)}"
        else:
            yield (
                stated
                if isinstance(stated, Basic)
                else built.get(place, r"\text{(built when it is checked)}")
            )


def _written(kind: str, subject: Basic, values: tuple[Basic, ...]) -> tuple[Formula, ...]:
    if kind == "interval":
        return values[0], "<", subject, "<", values[1]
    if kind == "listed":
        return subject, r"\in \{", *[part for value in values for part in (",", value)][1:], r"\}"
    return (subject, r"\to" if kind == "limit" else "=", *values) if values else (subject,)
