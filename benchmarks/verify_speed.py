"""The CPU time of `sigmacheck verify`, afresh and with nothing changed, beside that of an earlier commit.

Both versions run in turn under this interpreter, each with a cache of its own. It needs a git checkout.
"""

import argparse
import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from markdown_tables import paragraph, table

CHECKOUT = Path(__file__).resolve().parents[1]
OUTPUTS = ["--html", "report.html", "--json", "ledger.json", "--plots", "."]


def unpack(commit: str, folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", commit, "src", "derivations"], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")


def cpu_seconds(checkout: Path, work: Path, arguments: list[str]) -> float:
    """Of the command and of all its workers."""
    environment = os.environ | {"PYTHONPATH": str(checkout / "src"), "XDG_CACHE_HOME": str(work / "cache")}
    command = [sys.executable, "-m", "sigmacheck", "verify", *arguments, *OUTPUTS, "--timeout", "900"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=work, env=environment, stdout=sys.stderr, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def fresh_and_again(checkout: Path, arguments: list[str]) -> list[float]:
    subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "src"], check=True)
    with tempfile.TemporaryDirectory() as work:
        return [cpu_seconds(checkout, Path(work), arguments) for _ in range(2)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ids", nargs="*", help="only these displays (default: the whole thesis)")
    parser.add_argument("--against", default="f738341", metavar="COMMIT")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        unpack(options.against, Path(folder))
        earlier = fresh_and_again(Path(folder), options.ids)
    times = {f"Commit {options.against}": earlier, "This version": fresh_and_again(CHECKOUT, options.ids)}
    rows = (
        [name, *(f"{seconds:.1f} s ({seconds / earlier[0]:.1%})" for seconds in pair)]
        for name, pair in times.items()
    )
    table("Speed", "CPU time | Afresh | Again, with nothing changed", rows)
    paragraph(
        f"Each run checks {' '.join(options.ids) or 'the whole thesis'}, with the report and the plots.",
        f"The percentages are of the fresh run at commit {options.against}.",
    )


if __name__ == "__main__":
    main()
