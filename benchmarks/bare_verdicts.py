"""Verdicts without what cannot change them: the diagnosis of a false claim, and a needless proof."""

from functools import partial

from sigmacheck.check.examination import Examination
from sigmacheck.check.numeric.balls import Unresolved, Unsupported
from sigmacheck.check.verdicts import Finding, Verdict
from sigmacheck.check.workers import Failure, run_isolated


def _bare(claim, seed):
    try:
        return Examination(claim, f"{seed}/{claim.id}/0").bare_verdict()
    except (Unsupported, Unresolved) as error:
        return Finding(Verdict.UNDECIDED, str(error))


def findings(notes, seed, jobs, timeout, whole=False):
    """One for each claim of `notes`, by its id. With `whole`, nothing is left out."""
    if whole:
        return notes.verify(seed=seed, jobs=jobs, timeout=timeout)
    results = dict(run_isolated([partial(_bare, claim, seed) for claim in notes.claims], jobs, timeout))
    return {
        claim.id: Finding(Verdict.UNDECIDED, found.reason) if isinstance(found, Failure) else found
        for claim, (_, found) in zip(notes.claims, sorted(results.items()), strict=True)
    }
