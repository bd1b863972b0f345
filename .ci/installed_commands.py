"""Run each command of an installed sigmacheck in the current folder, and check its results.

check_install.py runs this with the interpreter of the read-only environment.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy import io, linalg, sparse

import sigmacheck
from sigmacheck import runs

NOTES = """
from sympy import Integral, Symbol, exp, oo, pi, sqrt
from sigmacheck import Derivation

a, x = Symbol("a", positive=True), Symbol("x", real=True)
notes = Derivation("Gaussian integrals")
notes.equation("1", Integral(exp(-a * x**2), (x, -oo, oo)), sqrt(pi / a))
notes.equation("2", Integral(exp(-a * x**2), (x, -oo, oo)), sqrt(2 * pi / a))
"""
VERDICTS = {"6.9": "erratum", "6.120": "erratum", "9.1": "holds"}
HOME_IS_WRITABLE = "--home-is-writable" in sys.argv


def command(line: str, status: int = 0) -> None:
    print(f"  sigmacheck {line}", flush=True)
    program = Path(sys.executable).with_name("sigmacheck")
    done = subprocess.run([program, *line.split()], capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stdout + done.stderr


def entries(name: str) -> dict[str, dict]:
    return {entry["id"]: entry for entry in json.loads(Path(name).read_text(encoding="utf-8"))["entries"]}


def is_picture(path: Path) -> bool:
    return path.read_bytes().startswith(b"\x89PNG")


def check_setting() -> None:
    package = Path(sigmacheck.__file__).parent
    assert package.is_relative_to(sys.prefix), package
    assert not os.access(package, os.W_OK) and not os.access(package / "__pycache__", os.W_OK)
    assert os.access(Path.home(), os.W_OK) == HOME_IS_WRITABLE


def check_verify() -> None:
    whole = "--whole-thesis" in sys.argv
    command(f"verify {'' if whole else ' '.join(VERDICTS)} --json thesis.json --html thesis.html")
    found = entries("thesis.json")
    assert {id: found[id]["verdict"] for id in VERDICTS} == VERDICTS, found
    assert not whole or sum(id[0].isdecimal() for id in found) >= 253
    assert "<math" in Path("thesis.html").read_text(encoding="utf-8")

    Path("notes.py").write_text(NOTES)
    command("verify notes.py --json notes.json", status=1)
    true, false = entries("notes.json").values()
    assert (true["verdict"], false["verdict"], false["factor"]) == ("holds", "fails", "sqrt(2)"), (
        true,
        false,
    )


def check_run() -> None:
    command("run density_of_states --out density --jobs 2")
    density = runs.load("density").data["finite"]
    # Six levels, of which hardly one in a thousand matrices has one outside the bins.
    assert abs(density.value @ np.diff(density.edges) - 6) < 0.01
    assert is_picture(Path("density/density_of_states_finite.png"))


def check_levels() -> None:
    entries = np.random.default_rng(1).standard_normal((1000, 1000))
    levels = np.linalg.eigvalsh(entries + entries.T)
    np.savetxt("levels.txt", levels)
    command("levels levels.txt --json levels.json --plot levels.png")
    found, ratios = json.loads(Path("levels.json").read_text()), np.diff(levels)[1:] / np.diff(levels)[:-1]
    assert (found["closest"], found["count"]) == ("GOE", 1000), found
    assert abs(found["mean_ratio"] - np.minimum(ratios, 1 / ratios).mean()) < 1e-12
    assert is_picture(Path("levels.png"))


def check_matfun() -> None:
    sites = 600
    H = np.diag(np.random.default_rng(2).uniform(-1, 1, sites)) + np.eye(sites, k=1) + np.eye(sites, k=-1)
    io.mmwrite("chain.mtx", sparse.coo_array(H))
    command("matfun chain.mtx --function exp --tolerance 1e-6 --output exp.mtx --json exp.json")
    exact = linalg.expm(H)
    assert np.linalg.norm(io.mmread("exp.mtx").toarray() - exact) < 1e-6 * np.linalg.norm(exact)
    assert json.loads(Path("exp.json").read_text())["solver"] == "chebyshev"  # so the kernels have run


def check_caches() -> None:
    for pattern in ("sigmacheck/findings-*/*", "numba/*/*.nbc", "matplotlib/*"):
        assert any((Path.home() / ".cache").glob(pattern)) == HOME_IS_WRITABLE, pattern


if __name__ == "__main__":
    for check in (check_setting, check_verify, check_run, check_levels, check_matfun, check_caches):
        check()
