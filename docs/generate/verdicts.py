"""Check the whole thesis. Print the counts of verdicts, and write errata.md and a picture of the report."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from sigmacheck.paper import manifest

THESIS = Path(__file__).resolve().parents[2] / "derivations"


def counts(entries: Mapping[str, Mapping[str, object]], displays: Sequence[str], whose: str) -> str:
    tally = Counter(entries[id]["verdict"] for id in displays)
    return (
        f"Of {whose} {len(displays)} displays, {tally['holds']} hold, {tally['approximation']} are valid "
        f"approximations and {tally['erratum']} are errata, many of them inherited.\n"
        f"The other {tally['definition'] + tally['assumption']} are definitions and assumptions."
    )


def standings(errata: str) -> str:
    tally = Counter(re.findall(r"^\| \*\*(.*?)\*\* \|", errata, re.MULTILINE))
    return (
        f"Of {tally.total()} conclusions of the thesis, {tally['stands']} stand, "
        f"{tally['stands once corrected']} stand once corrected and {tally['does not stand']} do not stand."
    )


def photograph(report: Path, picture: Path, chromium: str) -> None:
    """The top of the report, down to the end of its counts."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(300_000)
        page.set_viewport_size({"width": 1280, "height": 2000})
        page.goto(report.resolve().as_uri())
        below = page.locator("details.key").bounding_box()
        page.screenshot(path=picture, clip={"x": 0, "y": 0, "width": 1280, "height": below["y"]})
    # A palette keeps the file small.
    Image.open(picture).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(picture, optimize=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("results/verdicts"), metavar="DIR")
    out = parser.parse_args().out
    if not (chromium := shutil.which("chromium")):
        parser.error("chromium is not on the PATH")
    out.mkdir(parents=True, exist_ok=True)
    ledger, report = out / "ledger.json", out / "report.html"
    outputs = ["--json", ledger, "--html", report, "--errata", out / "errata.md"]
    verify = [sys.executable, "-m", "sigmacheck", "verify", *outputs]
    if status := subprocess.run(verify, stdout=sys.stderr).returncode:
        return status
    entries = {entry["id"]: entry for entry in json.loads(ledger.read_text("utf-8"))["entries"]}
    photograph(report, out / "report.png", chromium)
    displays = manifest.read(THESIS).displays
    extended = displays[displays.index("6.66") : displays.index("6.113")]
    print("## Counts", counts(entries, displays, "the thesis's"), sep="\n\n", end="\n\n")
    print("## Conclusions", standings((out / "errata.md").read_text("utf-8")), sep="\n\n", end="\n\n")
    print("## Extended theory", counts(entries, extended, "these"), sep="\n\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
