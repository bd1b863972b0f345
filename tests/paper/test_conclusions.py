"""The verdicts decide how a conclusion stands, and the errata say so."""

from pathlib import Path

import pytest

from sigmacheck.check.claims import Claim
from sigmacheck.check.diagnose.origins import Origin
from sigmacheck.check.ledger import Entry, Ledger
from sigmacheck.check.verdicts import Finding, Verdict, Witness
from sigmacheck.cli import main
from sigmacheck.paper.conclusions import borne_out, judged
from sigmacheck.paper.outline import Caveat, Conclusion, Highlight, Paper
from sigmacheck.report.errata import errata

EXAMPLE = Path(__file__).parents[2] / "examples" / "paper"


def entry(id, *verdicts, note=""):
    claims = [Claim(id=id, part=verdict, script="", line=1, note=note) for verdict in verdicts]
    findings = [Finding(Verdict(verdict), "", witness=Witness({}, "1", "2")) for verdict in verdicts]
    return Entry(zip(claims, findings, strict=True), Origin(frozenset([id])))


LEDGER = Ledger(
    [*(entry(verdict.value, verdict.value) for verdict in Verdict), entry("both", "holds", "fails")]
)


@pytest.mark.parametrize(
    ("role", "names", "standing"),
    [
        ("rests_on", "holds approximation definition", "stands"),
        ("rests_on", "holds erratum", "stands once corrected"),
        ("rests_on", "erratum fails undecided", "does not stand"),
        ("rests_on", "erratum undecided", "undecided"),
        ("rests_on", "holds unread", "undecided"),
        ("rests_on", "holds assumption", "not checked"),
        ("rests_on", "definition", "not checked"),
        ("rests_on", "holds uncovered", "not checked"),
        ("rests_on", "both", "does not stand"),
        ("rests_on", "both#holds", "stands"),
        ("as_printed", "holds", "stands"),
        ("as_printed", "holds erratum", "does not stand"),
        ("counterexamples", "holds", "does not stand"),
        ("counterexamples", "fails", "undecided"),
        ("counterexamples", "assumption", "undecided"),
    ],
)
def test_standing(role, names, standing):
    paper = Paper("", conclusions=(Conclusion("So.", **{role: tuple(names.split())}),))
    assert [each.standing for each in judged(paper, LEDGER)] == [standing]


def test_a_finding_is_shown_only_if_the_ledger_bears_it_out():
    pairs = [("erratum", "holds"), ("holds", "holds"), ("erratum", "undecided"), ("erratum", "absent")]
    findings = tuple(Highlight("", "", (false,), (true,)) for false, true in pairs)
    assert borne_out(Paper("", findings=findings), LEDGER) == [findings[0]]


def test_a_warning_about_one_part_is_not_about_another():
    paper = Paper("", warnings=(Caveat("", "", ("7#a",)),))
    assert [len(paper.warnings_about([name])) for name in ("7", "7#a", "7#b", "8")] == [1, 1, 0, 0]


def test_users_text_stays_text_in_the_errata():
    note = "a | b\n# <script> [x](javascript:1) `c` *d*"
    page = errata(Ledger([entry("`|", "fails", note=note)]), "<b>")
    assert r"a \| b # \<script> \[x\](javascript:1) \`c\` \*d\*" in page
    assert page.startswith(r"# Errata: \<b>") and r"| \`\| |" in page


def test_the_example_paper_and_a_part_of_it(tmp_path):
    def rows(*ids):
        assert (
            main(["verify", str(EXAMPLE), *ids, "--errata", str(tmp_path / "e.md"), "--timeout", "900"]) == 0
        )
        lines = (tmp_path / "e.md").read_text("utf-8").splitlines()
        return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if line.startswith("| ")]

    whole = rows()
    assert [row[0] for row in whole[1:4]] == ["**does not stand**", "**stands once corrected**", "**stands**"]
    assert whole[2][3] == "[2.2](#section-2)"
    assert [[row[1], row[3]] for row in whole if row[0] == "2.2"] == [["result", "2.3, 3.1"]]
    assert [row[0] for row in rows("1.3") if row[0].startswith("**")] == ["**stands**"]
