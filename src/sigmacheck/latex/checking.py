"""Check the displays of a document in worker processes, and assemble their ledger."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from sigmacheck._cores import available_cores
from sigmacheck.check import size
from sigmacheck.check.claims import Assumption, Claim
from sigmacheck.check.diagnose.origins import Origin
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.check.verification import Progress, Settings
from sigmacheck.check.workers import Failure, one_line, run_isolated
from sigmacheck.latex import names
from sigmacheck.latex.context import Context, Contexts, Link, links_of
from sigmacheck.latex.displays import Display, Document
from sigmacheck.latex.hearing import PASSES, Part
from sigmacheck.latex.judge import Judge
from sigmacheck.latex.tree import Node
from sigmacheck.latex.trials import OutOfTime, cpu_limit

MOST_LINKS = 200
# A link has this share of the timeout, and one question to the checker a part of that.
SHARE_OF_A_LINK = 1 / 10
_DISPLAYS_OF_A_WORKER = 12


@dataclass
class Checked:
    """`parts` has the links of each display, by its id."""

    document: Document
    parts: dict[str, list[Part]]

    @property
    def displays(self) -> list[Display]:
        return [display for display in self.document.displays if display.id in self.parts]

    @property
    def ledger(self) -> Ledger:
        def entry(id: str, parts: list[Part]) -> Entry:
            is_false = any(part.finding.verdict is Verdict.FAILS for part in parts)
            return Entry([(part.claim, part.finding) for part in parts], Origin(frozenset([id] * is_false)))

        return Ledger(entry(id, parts) for id, parts in self.parts.items())


def check_document(
    document: Document, settings: Settings, progress: Progress | None = None, ids: Sequence[str] = ()
) -> Checked:
    """With `ids`, only those displays, and those that they rest on."""
    with size.room():
        contexts = {context.display.id: context for context in Contexts(document)}
    found = _results([contexts[id] for id in ids or contexts], settings, progress)
    used = {id for parts in found.values() for part in parts for id in part.rests_on}
    found |= _results([contexts[id] for id in contexts if id in used - set(found)], settings, None)
    accused = {id for id, parts in found.items() if any(part.finding.is_false for part in parts)}
    return Checked(
        document,
        {id: [_excused(part, id, accused, contexts) for part in found[id]] for id in ids or contexts},
    )


def _excused(part: Part, id: str, accused: set[str], contexts: dict[str, Context]) -> Part:
    """A line that disagrees with a false one may well be right, and one that follows from it may be wrong."""
    culprit = next((other for other in part.rests_on if other in accused and other != id), None)
    if culprit is None or not (part.finding.is_false or part.finding.verdict in PASSES):
        return part
    how = "disagrees with" if part.finding.is_false else "rests on"
    detail = f"it {how} {contexts[culprit].display.source}, which is itself accused"
    return replace(part, finding=Finding(Verdict.UNDECIDED, detail), mend=None)


def _results(contexts: list[Context], settings: Settings, progress: Progress | None) -> dict[str, list[Part]]:
    """Neighbours share a worker, and with it sympy's caches. If that worker dies, each gets its own."""
    found: dict[str, list[Part]] = {}
    jobs = settings.jobs or available_cores()
    for count in (max(1, min(_DISPLAYS_OF_A_WORKER, len(contexts) // jobs)), 1):
        waiting = [context for context in contexts if context.display.id not in found]
        batches = [waiting[k : k + count] for k in range(0, len(waiting), count)]
        results = run_isolated(
            [partial(_checked, batch, settings) for batch in batches], jobs, settings.timeout, settings.memory
        )
        with closing(results):
            for index, result in results:
                if not isinstance(result, Failure):
                    found |= result
                elif count == 1:
                    display = batches[index][0].display
                    found[display.id] = [_plain(display, Verdict.UNDECIDED, result.reason)]
                if progress:
                    progress(batches[index][-1].display.id, len(found), len(contexts))
    return found


def _checked(contexts: list[Context], settings: Settings) -> dict[str, list[Part]]:
    return {context.display.id: parts_of(context, settings) for context in contexts}


def _common(display: Display) -> dict[str, Any]:
    return {
        "id": display.id,
        "script": str(display.path),
        "line": display.line,
        "printed": display.expanded,
        "title": display.path.name,
    }


def _plain(display: Display, verdict: Verdict, detail: str) -> Part:
    claim: Claim = Assumption(**_common(display), shown=(), note=detail)
    return Part(claim, Finding(verdict, detail), display.line)


def _with_other_values(part: Part, link: Link, trial: Callable[[Link], Judge]) -> Part:
    """x = 1, 3 holds only if each of its values does."""
    chain = link.chain
    if part.finding.verdict not in PASSES or len(chain.members) != 2 or not names.head_of(link.trees[0]):
        return part
    for value in chain.others:
        other = trial(replace(link, chain=replace(chain, members=[chain.members[0], value]))).part()
        if other.finding.verdict not in PASSES:
            spelling = value.spelling if isinstance(value, Node) else "another"
            detail = f"its first value holds, but {spelling} could not be confirmed"
            return (
                other
                if other.finding.is_false
                else replace(other, finding=Finding(Verdict.UNDECIDED, detail))
            )
    return part


def parts_of(context: Context, settings: Settings) -> list[Part]:
    display, seconds = context.display, settings.timeout * SHARE_OF_A_LINK
    if context.order == "skip":
        return [_plain(display, Verdict.ASSUMPTION, "a comment says to skip it")]
    if display.trouble:
        return [_plain(display, Verdict.UNREAD, display.trouble)]
    if sum(len(chain.members) for chain in context.formula.chains) > MOST_LINKS:
        return [_plain(display, Verdict.UNREAD, f"it has more than the limit of {MOST_LINKS} members")]
    links = links_of(context)
    parts: list[Part] = []
    for number, link in enumerate(links, 1):
        common = _common(display) | {"part": str(number) * (len(links) > 1)}
        follows_an_error = link.index > 0 and parts[-1].finding.is_false
        trial = partial(
            Judge, common=common, seed=f"{settings.seed}/{display.id}/{number}", seconds=seconds / 2
        )
        judge = trial(link, follows_an_error=follows_an_error)
        try:
            with cpu_limit(seconds):
                part = _with_other_values(judge.part(), link, trial)
        except OutOfTime:
            part = judge.unchecked(
                Verdict.UNDECIDED, f"no result in {seconds:g} s of CPU time: try a longer --timeout"
            )
        except Exception as error:
            part = judge.unchecked(Verdict.UNDECIDED, one_line(error))
        if len(links) > 1 and part.finding.verdict in (Verdict.FAILS, Verdict.UNDECIDED, Verdict.UNREAD):
            part.finding = replace(
                part.finding, detail=f"step {number} of {len(links)}: {part.finding.detail}"
            )
        parts.append(part)
    return parts or [_plain(display, Verdict.DEFINITION, "it has no formula")]
