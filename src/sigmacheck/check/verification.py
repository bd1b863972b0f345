"""Check the claims under a list of ids, and assemble their ledger."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from mpmath import mp
from sympy import And, Basic, Eq
from sympy.core.function import AppliedUndef
from sympy.core.parameters import distribute, evaluate
from sympy.logic.boolalg import Boolean

from sigmacheck._cores import available_cores
from sigmacheck.check import size
from sigmacheck.check.arguments import Oversized, expression
from sigmacheck.check.budget import DEFAULT_GIGABYTES, DEFAULT_SECONDS
from sigmacheck.check.cache import Cache
from sigmacheck.check.catalogue import Catalogue
from sigmacheck.check.claims import Account, Assumption, Claim, Definition, Equation, Reference, Sampled
from sigmacheck.check.diagnose import account
from sigmacheck.check.diagnose.origins import Origins
from sigmacheck.check.examination import Examination
from sigmacheck.check.fingerprint import Fingerprints
from sigmacheck.check.imports import Imports, Task, WithNeighbours
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.numeric.balls import Unresolved, Unsupported
from sigmacheck.check.statements import Unbuilt
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.check.workers import Failure, keep, run_isolated

# Called with the id just finished, the number of claims done, and their total.
Progress = Callable[[str, int, int], None]
# The modules of the script that stated a claim, if the script was read by `Scripts`.
ImportsOf = Callable[[Claim], Imports | None]


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    jobs: int | None = None
    timeout: float = DEFAULT_SECONDS
    # Where findings are remembered between runs, and whether to check all the same.
    cache: Path | None = None
    fresh: bool = False
    memory: float = DEFAULT_GIGABYTES

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise ValueError(f"jobs must be at least 1, not {self.jobs}")
        if not self.timeout > 0:
            raise ValueError(f"timeout must be a positive number of seconds, not {self.timeout}")
        if not self.memory > 0:
            raise ValueError(f"memory must be a positive number of GB, not {self.memory}")


@dataclass(frozen=True)
class _Job:
    """Everything that the finding of one claim rests on."""

    claim: Claim
    seed: str
    premises: tuple[Equation, ...]
    in_full: bool
    is_share: bool
    # The premises that it inherits from the displays that it follows, each with its id.
    laws: tuple[tuple[str, Basic], ...] = ()


@size.room()
def verify(
    catalogue: Catalogue,
    ids: Sequence[str],
    settings: Settings,
    progress: Progress | None = None,
    imports: ImportsOf = lambda _: None,
) -> Ledger:
    """The displays that `ids` follow from are examined too, as far as their origins need."""
    needed = catalogue.needed(ids)
    accounts = [claim for claim in needed if isinstance(claim, Account)]
    claims = [claim for claim in needed if not isinstance(claim, Account)]
    in_full = {*ids, *_traced_by_factor(claims)}
    jobs = []
    for claim in claims:
        premises = tuple(premise for premise in catalogue.premises(claim) if isinstance(premise, Equation))
        # A claim's points depend on its id alone, not on which other claims are in the run.
        index = next(k for k, other in enumerate(catalogue.claims(claim.id)) if other is claim)
        seed = f"{settings.seed}/{claim.id}/{index}"
        is_share = any(part.covers(claim) for each in accounts for part, _ in each.shares)
        jobs.append(_Job(claim, seed, premises, claim.id in in_full, is_share, _laws(catalogue, claim)))
    findings, remembered = _findings(jobs, settings, progress, imports)
    results: dict[str, list[tuple[Claim, Finding]]] = {}
    for index, claim in enumerate(claims):
        finding, link = findings[index], getattr(claim, "link", "")
        is_good = finding.verdict is Verdict.HOLDS
        finding = replace(finding, detail=f"{link}: {finding.detail}") if link and not is_good else finding
        results.setdefault(claim.id, []).append((claim, finding))
    for each in accounts:
        results.setdefault(each.id, []).append((each, account.settle(each, results)))
    origins = Origins(results)
    return Ledger((Entry(results[id], origins.of(Reference(id))) for id in ids), remembered)


def _laws(catalogue: Catalogue, claim: Claim) -> tuple[tuple[str, Basic], ...]:
    """What the displays that it follows take for granted, however far back, with their ids."""
    found: dict[Basic, str] = {}
    waiting, seen = catalogue.premises(claim), set()
    for each in waiting:
        if id(each) not in seen:
            seen.add(id(each))
            waiting += catalogue.premises(each)
            granted = (
                each.shown if isinstance(each, (Assumption, Definition)) else getattr(each, "assuming", ())
            )
            stated = (part for part in granted if isinstance(part, Boolean) and part.args)
            found |= {law: each.id for part in stated for law in And.make_args(part)}
    return tuple((name, law) for law, name in found.items() if law not in getattr(claim, "assuming", ()))


def _findings(
    jobs: Sequence[_Job], settings: Settings, progress: Progress | None, imports: ImportsOf
) -> tuple[dict[int, Finding], int]:
    """The finding of each job by its index, and how many of them an earlier run had left."""
    store = Cache(settings.cache) if settings.cache else None
    keys = list(map(Fingerprints().of, jobs))
    findings = {}
    if store and not settings.fresh:
        findings = {index: known for index, key in enumerate(keys) if key and (known := store.get(key))}
    remembered = len(findings)
    findings |= {index: plain for index, job in enumerate(jobs) if (plain := _unchecked(job.claim))}
    waiting = [index for index in range(len(jobs)) if index not in findings]
    tasks = [partial(_examine, jobs[k]) if keys[k] else _with_own_code(jobs[k], imports) for k in waiting]
    results = run_isolated(tasks, settings.jobs or available_cores(), settings.timeout, settings.memory)
    with closing(results):  # a notebook keeps the frames of an interrupted call, and so would its workers
        for place, result in results:
            index, has_failed = waiting[place], isinstance(result, Failure)
            findings[index] = _cut_short(result) if has_failed else result
            if store and not has_failed and (key := keys[index]):
                store.put(key, findings[index])
            if progress:
                progress(jobs[index].claim.id, len(findings), len(jobs))
    return findings, remembered


def _cut_short(failure: Failure) -> Finding:
    """A verdict that was reached stands, whatever became of its diagnosis."""
    if failure.so_far is None:
        return Finding(Verdict.UNDECIDED, failure.reason)
    return replace(
        failure.so_far, detail=f"{failure.so_far.detail}; the diagnosis was cut short: {failure.reason}"
    )


def _unchecked(claim: Claim) -> Finding | None:
    """The finding of a claim that needs no worker."""
    if isinstance(claim, Unbuilt):
        return Finding(Verdict.UNDECIDED, claim.reason)
    if isinstance(claim, Assumption):
        return Finding(Verdict.ASSUMPTION, claim.note)
    return Finding(Verdict.DEFINITION, "claims nothing") if isinstance(claim, Definition) else None


def _with_own_code(job: _Job, imports: ImportsOf) -> Task:
    """A script's code runs in the worker with that script's modules, and at its precision of mpmath."""
    home = imports(job.claim)
    premises = tuple(
        _wrapped(premise, other.around) if (other := imports(premise)) and other is not home else premise
        for premise in job.premises
        if not any(isinstance(side, Oversized) for side in (premise.lhs, premise.rhs))
    )
    task = partial(_examine, replace(job, premises=premises), mp.prec)
    return home.around(task) if home else WithNeighbours(task, job.claim.script)


def _wrapped(claim: Equation, wrap: Callable[[Task], Task]) -> Equation:
    """`claim`, with each printed side that is a function passed through `wrap`."""
    new = {id(side): wrap(side) for side in (claim.lhs, claim.rhs) if not isinstance(side, Basic)}
    lhs, rhs, *corrected = (new.get(id(side), side) for side in claim.sides)
    return replace(claim, lhs=lhs, rhs=rhs, corrected=(corrected[0], corrected[1]) if corrected else None)


def _traced_by_factor(claims: Sequence[Claim]) -> set[str]:
    """The ids at either end of a step that has no `derived`."""
    steps = (claim for claim in claims if claim.follows and getattr(claim, "derived", None) is None)
    return {id for claim in steps for id in (claim.id, *(premise.id for premise in claim.follows))}


def _examine(job: _Job, precision: int = 53) -> Finding:
    """A fork inherits the caller's settings of sympy and mpmath, and a spawned worker does not."""
    with evaluate(True), distribute(True), mp.workprec(precision):
        return _finding(job)


def _screened(claim: Equation) -> Equation:
    """`claim`, unless a printed side is past a limit. One that is a function is measured when it is built."""

    def measured(side: Basic) -> Basic:
        size.require_short_sums(side, claim.given, claim.where)
        return side

    for side in (claim.lhs, claim.rhs):
        if isinstance(side, Basic):
            measured(side)
    return _wrapped(claim, lambda build: lambda: measured(expression(claim.id, build())))


def _finding(job: _Job) -> Finding:
    """The laws that a claim follows are its premises. If they cannot be heeded, it may hold alone."""
    claim = job.claim
    if not (job.laws and isinstance(claim, Equation)):
        return _examined(job)
    laws = _bearing_on(claim, job.laws)
    heeding = replace(claim, assuming=(*claim.assuming, *(law for _, law in laws)))
    finding = _examined(replace(job, claim=heeding))
    if laws and finding.verdict is Verdict.UNDECIDED and not (alone := _examined(job)).is_false:
        return alone
    named = " and ".join(dict.fromkeys(id for id, _ in laws))
    return replace(finding, detail=f"given {named}: {finding.detail}") if laws else finding


def _bearing_on(claim: Equation, laws: Sequence[tuple[str, Basic]]) -> list[tuple[str, Basic]]:
    """Those that share a name with the claim, or with a law that does. A side still to be built has none."""

    def names(expression: Basic) -> set[object]:
        return {*expression.free_symbols, *(part.func for part in expression.atoms(AppliedUndef))}

    known = set().union(*(names(side) for side in (claim.lhs, claim.rhs) if isinstance(side, Basic)))

    def is_idle(law: Basic) -> bool:
        """It only names something that nothing here speaks of, or that the claim defines for itself."""
        name = law.lhs if isinstance(law, Eq) and law.lhs.is_Symbol else None
        elsewhere = known.union(*(names(other) for _, other in laws if other != law))
        return name is not None and (name in claim.given or not (name in elsewhere or name.is_real))

    laws = [pair for pair in laws if not is_idle(pair[1])]
    found: list[tuple[str, Basic]] = []
    for _ in laws:
        found = [pair for pair in laws if names(pair[1]) & (known - set(claim.given))]
        known = known.union(*(names(law) for _, law in found))
    return found


def _examined(job: _Job) -> Finding:
    claim, seed = job.claim, job.seed
    reached: list[Finding] = []

    def reach(finding: Finding) -> None:
        reached.append(replace(finding, built=reached[-1].built if reached else examination.built()))
        keep(reached[-1])

    try:
        if isinstance(claim, Equation):
            examination = Examination(_screened(claim), seed, job.premises)
            finding = examination.verdict(reach) if job.in_full else examination.trace()
            finding = replace(finding, built=examination.built()) if job.in_full else finding
            needs_stray = job.is_share and finding.is_false
            return replace(finding, stray=examination.stray()) if needs_stray else finding
        if isinstance(claim, Sampled):
            from threadpoolctl import threadpool_limits

            from sigmacheck.check.relations.sampled import examine_sampled

            with threadpool_limits(1):  # idle BLAS threads spin, and would be charged to the claim
                return examine_sampled(claim, seed)
    except (Unsupported, Unresolved) as error:
        return _cut_short(Failure(str(error), reached[-1] if reached else None))
    raise TypeError(f"there is no check for a {type(claim).__name__}")
