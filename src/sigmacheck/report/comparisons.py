"""The pictures of a ledger's Monte Carlo comparisons."""

import base64
import io
import re
import textwrap
from collections.abc import Iterator
from functools import partial
from typing import Any

from sigmacheck.check.claims import Sampled
from sigmacheck.check.ledger import Ledger
from sigmacheck.report.memory import Memory

_SENTENCE_END = re.compile(r"(?<![Ee]q)(?<![Ee]qs)(?<!\.[eg])\.\s+(?=[A-ZΑ-ω𝓛])")


def first_sentence(text: str) -> str:
    return text[: end.start() + 1] if (end := _SENTENCE_END.search(text)) else text


def comparison_pictures(ledger: Ledger, memory: Memory) -> Iterator[tuple[str, str]]:
    """A PNG in base 64 for each sampled claim that has bins, with its id."""
    for entry in ledger.values():
        for claim, finding in entry.results:
            if isinstance(claim, Sampled) and finding.comparison and finding.comparison[0].edges is not None:
                title = first_sentence(claim.note).rstrip(".") or f"{claim.title}: {claim.id}"
                labels = {
                    "title": textwrap.shorten(title, 60, placeholder="…"),
                    "xlabel": "".join(map(str, claim.prediction.free_symbols)),
                    "ylabel": "mean over the bin",
                    "false_alarm": claim.false_alarm,
                }
                inputs = *finding.comparison, labels
                yield claim.id, memory.recall(inputs, partial(_drawn, *inputs))[0]


def _drawn(estimate: Any, predictions: dict[str, Any], labels: dict[str, Any]) -> list[str]:
    estimate.plot(predictions, **labels).savefig(buffer := io.BytesIO(), format="png", dpi=150)
    return [base64.b64encode(buffer.getvalue()).decode()]
