"""One entry of a ledger in full."""

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text
from sympy import Basic, Eq

from sigmacheck.check.arguments import Oversized
from sigmacheck.check.claims import (
    Account,
    Assumption,
    Asymptotic,
    Claim,
    Definition,
    Equation,
    Sampled,
    Stated,
)
from sigmacheck.check.ledger import Entry
from sigmacheck.check.size import room
from sigmacheck.check.verdicts import Finding, Radius, Share
from sigmacheck.paper.outline import Paper
from sigmacheck.report.conditions import conditions, property_of, relation
from sigmacheck.report.terminal import (
    SEVERITY_WORDS,
    coloured,
    console,
    describe_suggestion,
    describe_witness,
    plain,
)

Row = tuple[str, str]


@room()
def print_display(entry: Entry, paper: Paper | None = None) -> None:
    screen = console()
    evidence = f" ({entry.evidence})" if entry.evidence else ""
    screen.print(
        Text.assemble(plain(entry.id), "  ", coloured(entry.verdict), evidence, "  ", plain(entry.source))
    )
    if entry.origin:
        screen.print(
            plain("origin: " + ", ".join(id + " or before" * (id in entry.untraced) for id in entry.origin))
        )
    if entry.severity:
        screen.print(f"severity: {SEVERITY_WORDS[entry.severity]}")
    for section in paper.trail(entry.id)[-1:] if paper else ():
        screen.print(plain(f"section: {section.number} {section.title}"))
    for warning in paper.warnings_about([entry.id]) if paper else ():
        screen.print(plain(f"the author's warning, {warning.where}: {warning.text}"))
    for claim, finding in entry.results:
        table = Table.grid(padding=(0, 2))
        table.add_column(style="bold", no_wrap=True)
        table.add_column(overflow="fold")
        for label, text in (*_statement(claim), *_finding(claim, finding)):
            if text:
                table.add_row(label.ljust(10), plain(text))
        screen.print()
        screen.print(table)


def _formula(stated: Stated) -> str:
    if isinstance(stated, Oversized):
        return "(too large to show)"
    return str(stated) if isinstance(stated, Basic) else "(computed by the script)"


def _shown(part: Basic) -> str:
    return f"{part.lhs} = {part.rhs}" if isinstance(part, Eq) else str(part)


def _statement(claim: Claim) -> Iterator[Row]:
    yield "LaTeX", " ".join(claim.printed.split())
    if isinstance(claim, Account):
        yield "account", ", ".join([claim.part or claim.id, *(f"{s} = {v}" for s, v in claim.at.items())])
    elif isinstance(claim, (Definition, Assumption)):
        yield from (("as printed", _shown(shown)) for shown in claim.shown)
    elif isinstance(claim, Sampled):
        yield "as printed", str(claim.prediction)
        yield "corrected", "" if claim.corrected is None else str(claim.corrected)
    elif isinstance(claim, Equation):
        sign = relation(claim)
        yield "left side", _formula(claim.lhs)
        yield "as printed", f"{sign} {_formula(claim.rhs)}"
        if claim.corrected:
            lhs, rhs = claim.corrected
            yield (
                "corrected",
                ("" if lhs == claim.lhs else _formula(lhs) + " ") + f"{sign} {_formula(rhs)}",
            )
        yield "where", ", ".join(_conditions(claim))


def _conditions(claim: Equation) -> Iterator[str]:
    for kind, subject, values in conditions(claim):
        if isinstance(claim, Asymptotic) and kind == "limit":
            rate = f" at order {claim.order:g}" if claim.order else ", with a ratio that tends to 1"
            yield f"{subject} → {values[0]}{rate}"
        elif kind == "assumed":
            yield "{} is {}".format(*named) if (named := property_of(subject)) else _shown(subject)
        elif kind == "interval":
            yield f"{values[0]} < {subject} < {values[1]}"
        else:
            yield f"{subject} = {values[0]}" if kind == "given" else f"{subject} in {list(values)}"


def _share(share: Share) -> Row:
    times = "" if share.times == 1 else f", to the power {share.times}"
    value = "" if str(share.value) == str(share.stray) else f", which here is {share.value}"
    return f"  {share.id}", f"gives birth to {share.stray}{times}{value}"


def _finding(claim: Claim, finding: Finding) -> Iterator[Row]:
    yield from map(_share, finding.shares)
    yield finding.verdict.value, "" if isinstance(claim, Assumption) else finding.detail
    yield "scope", finding.scope or ""
    yield "witness", describe_witness(finding.witness) if finding.witness else ""
    if finding.radius is Radius.ESTIMATE:
        yield "accuracy", "estimated, and confirmed by a second method" if finding.witness else "estimated"
    yield "factor", finding.factor or ""
    yield "suggestion", describe_suggestion(finding)
    if finding.mutants.tried:
        yield "mutants", f"{finding.mutants.rejected} of {finding.mutants.tried} rejected"
    step = ""
    if finding.step:
        step = "; the step adds an error" if finding.step.adds_error else "; the step itself is right"
    yield "follows", ", ".join(premise.id for premise in claim.follows) + step
    yield "note", claim.note
