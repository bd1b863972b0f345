"""docs/limits.md states the code's own limits, and input past them is refused before any work."""

import gzip
import io
import re
import zipfile
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
import sympy
from scipy import sparse

from sigmacheck import _memory, estimate, linear
from sigmacheck.cli import main
from sigmacheck.ensembles import CSE, GOE, GUE, Anderson, Ensemble, Poisson, RandomWaves, Wegner, Wishart
from sigmacheck.formats import contents, read_levels, read_matrix, read_positions, table
from sigmacheck.levels import analyse
from sigmacheck.runs import Run
from sigmacheck.steps import Grassmann, grassmann, normal_order
from sigmacheck.theory import bulk, gue, two_matrix, wegner

PAGE = Path(__file__).parents[1] / "docs/limits.md"
UNITS = {"": 1, "MB": 10**6, "MiB": 2**20, "GiB": 2**30}
# The first cell of each row that states a limit, and the constant that sets it.
CONSTANTS = {
    "A script": "check.scripts:LARGEST_SCRIPT",
    "Listed values of one symbol": "check.arguments:MOST_LISTED_VALUES",
    "Combinations of listed values": "check.language.domain:MOST_CASES",
    "The `order` of an approximation": "check.arguments:HIGHEST_ORDER",
    "Rows or columns of a matrix in a claim": "check.language.unfolding:LARGEST_MATRIX",
    "Terms of a sum or a product in a claim": "check.numeric.series:MOST_TERMS",
    "Levels of nesting in an expression": "check.size:DEEPEST_NESTING",
    "Digits of an integer in a claim": "check.size:MOST_DIGITS",
    "Parts of an expression": "check.size:MOST_NODES",
    "Branches of the solutions of premises": "check.language.stand_ins.solving:MOST_BRANCHES",
    "Terms of a Grassmann element": "steps.grassmann:MOST_TERMS",
    "A configuration for `run`": "runs.configuration:LARGEST_CONFIGURATION",
    "A file of levels": "formats.level_file:MOST_BYTES",
    "Lines in a file of levels": "formats.table:MOST_LINES",
    "Columns in an array of levels": "formats.array_levels:MOST_COLUMNS",
    "Levels to analyse": "levels.preparation:MOST_LEVELS",
    "A file with a matrix, shifts or positions": "formats.contents:MOST_BYTES",
    "Rows of a matrix in a file, or of a supercell": "formats.hermitian:MOST_ROWS",
    "Cells that a Wannier90 hopping spans": "formats.wannier:_FARTHEST_CELL",
    "Rows of a Hamiltonian": "linear.rows:_MOST_ROWS",
    "Terms of a Chebyshev series": "linear.expansion:MOST_TERMS",
    "Rows of a dense random matrix": "ensembles.limits:MOST_DENSE_ROWS",
    "Levels of a tridiagonal model, or of `Poisson`": "ensembles.limits:MOST_LEVELS",
    "Levels that are found, and not just counted": "ensembles.limits:MOST_LEVELS_FOUND",
    "Sites of an Anderson lattice": "ensembles.anderson:_MOST_SITES",
    "m of `Wishart`": "ensembles.wishart:MOST_COLUMNS",
    "Flavours": "_arguments:_MOST_FLAVOURS",
    "Samples of one estimate": "runs.seeding:MOST_SAMPLES",
    "Tasks of one `run.map`": "runs.run:MOST_TASKS",
    "Real numbers in an estimate": "estimate.moments:MOST_NUMBERS",
    "n of `gue.density` and `gue.kernel`": "theory.gue.hermite_kernel:LARGEST_N",
    "n of `gue.determinant_ratio`": "theory.gue.ratios:LARGEST_N",
    "Its n times the bits that it loses": "theory.gue.cauchy:MOST_BITS_TIMES_STEPS",
    "Energies in one ratio": "theory.gue.ratios:MOST_ENERGIES",
    "Ratios in one call": "theory.gue.ratios:MOST_RATIOS",
    "Sites in `wegner`": "theory.wegner:MOST_SITES",
    "Energies in one call of `wegner`": "theory.wegner:MOST_POINTS",
    "n of `goe.density` and `gse.density`": "theory._skew_hermite:LARGEST_N",
    "Sites in `wegner.determinant_ratio`": "theory.wegner.ratios:MOST_SITES",
    "n of `wegner.determinant_ratio`": "theory.wegner.ratios:LARGEST_N",
    "Ratios in one call of `wegner.determinant_ratio`": "theory.wegner.ratios:MOST_RATIOS",
    "n of `two_matrix`": "theory.two_matrix:LARGEST_N",
    "Its energies of each kind": "theory.two_matrix:MOST_ENERGIES",
    "n of `lattice_generating_function`": "theory.two_matrix:LARGEST_LATTICE_N",
    "Its sites, V": "theory.two_matrix:MOST_SITES",
    "Its nodes, (n // 2 + 1)^V": "theory.two_matrix:MOST_NODES",
}


def test_the_page_states_the_limits_of_the_code():
    rows = re.findall(r"^\| ([^|]+) \| (\d[\d,]*) ?(\w*) \|", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    stated = {what: int(figure.replace(",", "")) * UNITS[unit] for what, figure, unit in rows}
    assert stated == {what: resolve_name(f"sigmacheck.{name}") for what, name in CONSTANTS.items()}


@pytest.fixture
def small_machine(monkeypatch):
    monkeypatch.setattr(_memory, "available_bytes", lambda: 10**8)


VIEW = np.broadcast_to(0.0, (10**6, 10**6))
EMPTY = sparse.coo_array((10**6, 10**6))
COLUMN, ROW = np.full((10**5, 1), 1j), np.full(10**5, 1j)
ABSURD = {
    "dense matrix": (lambda: GUE(10**7).matrix(), "the limit is 20,000"),
    "dense levels": (lambda: Anderson((100, 100, 100), 1).eigenvalues(1), "the limit is 20,000"),
    "dense states": (lambda: estimate.inverse_participation_ratio(CSE(10**6), 2), "the limit is 20,000"),
    "dense, in memory": (lambda: GOE(15_000).matrix(), "would not fit in memory"),
    "levels": (lambda: Poisson(10**9).eigenvalues(1), "the limit is 1,000,000"),
    "levels found": (lambda: GUE(10**6, flavours=2).eigenvalues(1), "the limit is 200,000"),
    "chunk": (lambda: estimate.density(GUE(10**6), [0, 1], 2), "would not fit in memory"),
    "spectra": (lambda: Poisson(1000).eigenvalues(10**9), "would not fit in memory"),
    "spectra of a function": (
        lambda: Ensemble.from_function(GUE(2).matrix).eigenvalues(10**9),
        "would not fit in memory",
    ),
    "samples": (
        lambda: estimate.density(GUE(2), [0, 1], 10**13),
        "samples = 10,000,000,000,000 is too large",
    ),
    "samples of waves": (lambda: estimate.waves.correlation(RandomWaves([1, 1]), 0, 10**13), "too large"),
    "waves": (lambda: RandomWaves(np.ones(100)).sample(10**6), "would not fit in memory"),
    "lattice of waves": (lambda: RandomWaves.berry((300,) * 3, 1), "would not fit in memory"),
    "axes": (lambda: Anderson(range(1, 10**12), 1), "more than 64"),
    "axes of waves": (lambda: RandomWaves.berry(range(1, 10**12), 1), "more than 64"),
    "labels": (lambda: estimate.waves.correlation(np.eye(2), 0, realisations=range(10**12)), "one label"),
    "result of f": (lambda: estimate.mean(GUE(2), lambda _: ROW, 10**6), "the limit is 5,000"),
    "determinants": (lambda: estimate.determinant_ratio(GUE(2), ROW, ROW, 300), "would not fit in memory"),
    "jobs": (lambda: GUE(2).eigenvalues(1, jobs=10**6), "jobs = 1,000,000 would not fit in memory"),
    "tasks": (lambda: Run(1).map("a", abs, range(10**30)), "too many tasks"),
    "results of tasks": (lambda: Run(1).map("a", lambda _: {"x": ROW}, range(10**6)), "would not fit"),
    "lattice": (lambda: Anderson((10**4,) * 3, 1), "the limit is 30,000,000"),
    "lattice, in memory": (lambda: Anderson((300,) * 3, 1).sparse_matrix(), "would not fit in memory"),
    "columns": (lambda: Wishart(3, 10**18), "m = 1,000,000,000,000,000,000 is too large"),
    "beyond a float": (lambda: gue.semicircle(0, 10**400), "n is too large"),
    "kinetic": (lambda: Wegner(VIEW, 1), "would not fit in memory"),
    "drawn": (lambda: Ensemble.from_function(lambda rng: VIEW).matrix(), "would not fit in memory"),
    "bins": (lambda: estimate.density(GUE(5), range(10**6), 10), "the limit is 5,000"),
    "a range": (lambda: analyse(range(10**12)), "would not fit in memory"),
    "a repeated list": (lambda: bulk.spacing_density([[0] * 10**5] * 10**5, 1), "would not fit in memory"),
    "density": (lambda: gue.density(0, 10**12), "the limit is 10,000,000"),
    "kernel": (lambda: gue.kernel(COLUMN.real, ROW.real, 3), "would not fit in memory"),
    "ratio": (lambda: gue.determinant_ratio([1], [1j], 10**9), "the limit is 1,000,000"),
    "ratio, off the axis": (lambda: gue.determinant_ratio([1], [1j], 10**5), "so far from the axis"),
    "energies": (lambda: gue.determinant_ratio(ROW, [1j], 10), "the limit is 100$"),
    "ratios": (lambda: gue.determinant_ratio(COLUMN[:, None], COLUMN, 10), "number of ratios"),
    "sites as a list": (lambda: wegner.green(1j, [[0] * 3000] * 3000), "at most 2000 sites"),
    "pairs of energies": (lambda: wegner.covariance(COLUMN, ROW, [[0]]), "the limit is 10,000,000"),
    "sparse": (lambda: two_matrix.lattice_generating_function(0, 1j, 2, EMPTY), "would not fit in memory"),
    "diagonalisation": (
        lambda: linear.matrix_function(Anderson(10**5, 1).sparse_matrix(1), np.exp, radius=np.inf),
        "would not fit in memory",
    ),
}


@pytest.mark.parametrize(("call", "cause"), ABSURD.values(), ids=ABSURD)
def test_an_absurd_call_is_refused(small_machine, call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_grassmann_element_has_a_limit(monkeypatch):
    monkeypatch.setattr(grassmann, "MOST_TERMS", 64)
    factors = [1 + Grassmann("theta", k) for k in range(40)]
    assert len(normal_order(sympy.Mul(*factors[:6])).args) == 64
    with pytest.raises(ValueError, match="too many terms"):
        normal_order(sympy.Mul(*factors))


def npy(shape, kind="<f8", contents=b"\0" * 64):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(stream, {"descr": kind, "fortran_order": False, "shape": shape})
    return stream.getvalue() + contents


def npz(matrix):
    sparse.save_npz(stream := io.BytesIO(), matrix)
    return stream.getvalue()


def market(sizes, layout="coordinate"):
    return f"%%MatrixMarket matrix {layout} real general\n{sizes}\n".encode()


FILES = {
    "entries": (
        read_matrix,
        lambda: market(f"9 9 {10**12}") + b"1 1 1\n",
        "after 1 of 1000000000000 entries",
    ),
    "array": (read_matrix, lambda: market(f"{10**6} {10**6}", "array") + b"1\n", "cut short"),
    "rows": (read_matrix, lambda: market(f"{10**12} {10**12} 0"), "from 1 to 2147483647"),
    "rows, in memory": (read_matrix, lambda: market(f"{10**9} {10**9} 0"), "would not fit in memory"),
    "orbitals": (read_matrix, lambda: b"title\n1000000\n1\n1\n0 0 0 1 1 1 0\n", "cut short"),
    "npy matrix": (read_matrix, lambda: npy((10**6, 10**6)), "declares 1,000,000,000,000 entries"),
    "npy positions": (read_positions, lambda: npy((10**12,)), "declares 1,000,000,000,000 entries"),
    "npy levels": (read_levels, lambda: npy((10**12,)), "declares 1,000,000,000,000 entries"),
    "npy of nothing": (read_levels, lambda: npy((2, 10**12), "|V0"), "declares 2,000,000,000,000 entries"),
    "npy columns": (read_levels, lambda: npy((2, 10**6), "|i1", bytes(2 * 10**6)), "save one spectrum"),
    "npy of bytes": (
        read_matrix,
        lambda: npy((2000, 2000), "|i1", b"\1" * 2000**2),
        "would not fit in memory",
    ),
    "npz rows": (read_matrix, lambda: npz(sparse.coo_array((10**12, 10**12))), "from 1 to 2147483647"),
    "packed": (read_matrix, lambda: gzip.compress(b" " * 2**24, 1) * 100, "would not fit in memory"),
    "positions": (read_positions, lambda: b"1 2 3\n" * 10**6, "would not fit in memory"),
    "one long line": (read_levels, lambda: b"1.5 " * 10**6, "would not fit in memory"),
}


@pytest.mark.parametrize(("read", "contents", "cause"), FILES.values(), ids=FILES)
def test_an_absurd_file_is_refused(small_machine, tmp_path, read, contents, cause):
    (tmp_path / "file").write_bytes(contents())
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "file")


def test_a_file_that_is_too_large_is_not_even_read(tmp_path, monkeypatch):
    with (tmp_path / "H.mtx").open("wb") as file:
        file.truncate(contents.MOST_BYTES + 1)  # a hole, which takes no room
    monkeypatch.setattr(contents, "_read_all", pytest.fail)
    with pytest.raises(ValueError, match="more than 4 GiB"):
        read_matrix(tmp_path / "H.mtx")


def test_an_archive_counts_as_unpacked(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "H.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("H.npy", npy((50, 50), contents=bytes(8 * 50**2)))
    monkeypatch.setattr(contents, "MOST_BYTES", 10_000)
    with pytest.raises(ValueError, match="the most that is read"):
        read_matrix(tmp_path / "H.npz")


def test_blank_lines_do_not_count(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "MOST_LINES", 3)
    (tmp_path / "levels.txt").write_text("0.5\n\n \n1.5\r\n\r\n2.5\n")
    assert read_levels(tmp_path / "levels.txt").levels.tolist() == [0.5, 1.5, 2.5]
    (tmp_path / "levels.txt").write_text("0.5\r1.5\r2.5\r3.5")
    with pytest.raises(ValueError, match="more than 3 lines"):
        read_levels(tmp_path / "levels.txt")


@pytest.mark.parametrize(("cells", "cause"), [(10**12, "from 1 to 2147483647"), (10**6, "would not fit")])
def test_an_absurd_supercell_is_one_line_and_status_2(small_machine, tmp_path, capsys, cells, cause):
    (tmp_path / "chain_hr.dat").write_text("chain\n1\n2\n1 1\n-1 0 0 1 1 -1 0\n1 0 0 1 1 -1 0\n")
    options = ["--function", "exp", "--supercell", str(cells), "--output", str(tmp_path / "f.mtx")]
    assert main(["matfun", str(tmp_path / "chain_hr.dat"), *options]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


@pytest.mark.parametrize(
    ("files", "left"),
    [
        ({}, 1024_000),
        ({"self/limits": "Max address space  900000  unlimited", "self/status": "VmSize:  100 kB"}, 797_600),
        ({"self/limits": "Max address space  unlimited  unlimited", "memory.max": "max"}, 1024_000),
        ({"memory.max": "5000", "memory.stat": "anon 1000\nfile 3000"}, 4000),
        ({"self/cgroup": "0::/job/step", "job/memory.max": "700", "job/step/memory.max": "max"}, 700),
        ({"self/cgroup": "5:cpu:/\n4:memory:/job", "memory/job/memory.limit_in_bytes": "600"}, 600),
    ],
)
def test_the_memory_is_the_least_that_any_limit_leaves(tmp_path, monkeypatch, files, left):
    for name, text in (files | {"meminfo": "MemFree: 1 kB\nMemAvailable:  1000 kB"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(_memory, "_PROC", tmp_path)
    monkeypatch.setattr(_memory, "_GROUPS", tmp_path)
    assert _memory.available_bytes() == left
