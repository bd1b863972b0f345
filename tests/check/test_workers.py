"""A task that hangs, raises or crashes costs its own result and nothing else."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
import pytest
from sympy import Symbol, cos, sin

from sigmacheck import Derivation
from sigmacheck.check.budget import Budget
from sigmacheck.check.catalogue import Catalogue
from sigmacheck.check.diagnose import suggestion
from sigmacheck.check.verification import Settings, verify
from sigmacheck.check.workers import Failure, run_isolated

x = Symbol("x")
PATIENT = 900


def hang():
    threading.Event().wait()


def spin():
    while True:
        pass


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(Budget, "seconds_of_waiting", 0.5)


def test_an_endless_task_is_stopped_and_the_queue_goes_on():
    results = dict(run_isolated([spin, lambda: "after"], jobs=1, timeout=0.2))
    assert results == {0: Failure("no result in 0.2 s of CPU time"), 1: "after"}
    assert not multiprocessing.active_children()


def test_sleep_is_not_cpu_time():
    assert dict(run_isolated([lambda: time.sleep(0.6) or "woke"], jobs=1, timeout=0.3)) == {0: "woke"}


def doze():
    while True:
        time.sleep(0.02)


@pytest.mark.parametrize("task", [hang, doze])
def test_a_task_that_waits_for_ever_is_stopped(impatient, task):
    reason = "no result in 0.5 s of waiting, asleep or blocked"
    assert dict(run_isolated([task], jobs=1, timeout=PATIENT)) == {0: Failure(reason)}


@pytest.mark.skipif(os.name != "posix", reason="needs SIGSTOP")
def test_a_stopped_worker_keeps_its_result(impatient):
    def resume():
        while not (children := multiprocessing.active_children()):
            time.sleep(0.01)
        while psutil.Process(children[0].pid).status() != psutil.STATUS_STOPPED:
            time.sleep(0.01)
        time.sleep(1)
        os.kill(children[0].pid, signal.SIGCONT)

    threading.Thread(target=resume, daemon=True).start()
    task = [lambda: os.kill(os.getpid(), signal.SIGSTOP) or "resumed"]
    assert dict(run_isolated(task, jobs=1, timeout=0.5)) == {0: "resumed"}


def test_a_program_that_the_task_waits_for_is_charged_to_it():
    task = partial(subprocess.run, [sys.executable, "-c", "while True: pass"])
    assert dict(run_isolated([task], jobs=1, timeout=0.3)) == {0: Failure("no result in 0.3 s of CPU time")}


def test_memory_is_limited_but_not_that_of_the_parent():
    def hold(size):
        held = b"x" * size
        time.sleep(0.3)
        return len(held)

    def hoard():
        held = b"x" * (2 * 10**8)
        time.sleep(30)
        return len(held)

    inherited = b"x" * (2 * 10**8)
    results = dict(run_isolated([partial(hold, 10**6), hoard], jobs=1, timeout=PATIENT, memory=0.1))
    assert inherited and results == {
        0: 10**6,
        1: Failure("it needs more than the limit of 0.1 GB of memory"),
    }


def test_abandoned_run_leaves_no_process():
    results = run_isolated([hang, lambda: 1], jobs=2, timeout=PATIENT)
    assert next(results) == (1, 1)
    results.close()
    assert not multiprocessing.active_children()


def test_no_task_sees_what_another_did():
    seen = []
    results = dict(run_isolated([lambda: seen.append(1) or len(seen)] * 3, jobs=1, timeout=PATIENT))
    assert results == {0: 1, 1: 1, 2: 1}


def test_endless_claim_is_undecided():
    notes = Derivation("Hang")
    notes.equation("1", spin, x)
    ledger = notes.verify(timeout=0.05)
    assert (ledger["1"].verdict, ledger["1"].detail) == ("undecided", "no result in 0.05 s of CPU time")
    assert not ledger.settled


def test_a_claim_that_needs_too_much_memory_names_the_limit():
    notes = Derivation("Greedy")
    notes.equation("1", lambda: (b"x" * (2 * 10**8), time.sleep(30)), x)
    assert "limit of 0.1 GB" in notes.verify(timeout=PATIENT, memory=0.1)["1"].detail
    with pytest.raises(ValueError, match="memory must be a positive number of GB, not 0"):
        notes.verify(memory=0)


def test_raise_exit_and_crash_cost_one_claim_each():
    notes = Derivation("Accidents")
    notes.equation("raises", lambda: 1 // 0, x)
    notes.equation("exits", lambda: sys.exit("stop\nhere"), x)
    notes.equation("crashes", lambda: os._exit(3), x)
    notes.equation("sound", lambda: sin(2 * x), 2 * sin(x) * cos(x))
    ledger = notes.verify(jobs=1, timeout=PATIENT)
    assert [entry.verdict for entry in ledger.values()] == ["undecided"] * 3 + ["holds"]
    assert ledger["raises"].detail.startswith("ZeroDivisionError")
    assert ledger["exits"].detail == "SystemExit: stop here"
    assert ledger["crashes"].detail == "its worker process died"


UNGUARDED = """
import threading
from sympy import Symbol, cos, sin
from sigmacheck import Derivation
from sigmacheck.check import workers
from sigmacheck.steps import Node

class Twice(Node):
    def unfold(self):
        return 2 * self.args[0]

workers.START_METHOD = "spawn"
x, lock = Symbol("x"), threading.Lock()
notes = Derivation("As on macOS and Windows")
notes.equation("1", lambda: Twice(sin(x) * cos(x)), 3 * sin(2 * x), corrected=sin(2 * x))
notes.equation("2", lambda: lock and x, x + 1)
for entry in notes.verify(timeout=900).values():
    print(entry.verdict, entry.factor or entry.detail.partition(":")[0])
"""


def test_spawned_workers_need_no_guard_in_the_script(tmp_path):
    (script := tmp_path / "notes.py").write_text(UNGUARDED)
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert run.stderr == ""
    assert run.stdout.splitlines() == ["erratum 3", "undecided it cannot be sent to a worker process"]


IN_A_POOL = """
import multiprocessing
from sympy import Symbol, cos, sin
from sigmacheck import Derivation

def check(factor):
    notes, x = Derivation("In a pool"), Symbol("x")
    notes.equation("1", sin(2 * x), lambda: factor * sin(x) * cos(x))
    return notes.verify(timeout=900), multiprocessing.current_process().daemon

if __name__ == "__main__":
    with multiprocessing.Pool(1) as pool:
        for ledger, is_daemon in pool.map(check, [2, 3]):
            print(ledger["1"].verdict, is_daemon)
"""


def test_a_worker_of_a_pool_can_verify_and_return_the_ledger(tmp_path):
    (script := tmp_path / "notes.py").write_text(IN_A_POOL)
    run = subprocess.run([sys.executable, script], capture_output=True, text=True, check=False)
    assert (run.stdout.splitlines(), run.stderr) == (["holds True", "fails True"], "")


ENDLESS = """
import itertools, os, sys

def spin():
    print("started", flush=True)
    sum(itertools.repeat(0))  # it never lets go of the interpreter's lock

if sys.argv[1] == "pool":
    from sigmacheck._child import depend_on
    parent = os.getpid()
    if not os.fork():
        depend_on(parent)
        spin()
    os.wait()
else:
    from sigmacheck.check import workers
    workers.START_METHOD = sys.argv[1]
    list(workers.run_isolated([spin], 1, 900))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs every start method")
@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn", "pool"])
def test_a_worker_that_holds_the_lock_ends_when_its_parent_is_killed(method):
    if method == "pool" and not Path("/proc/thread-self/children").exists():
        pytest.skip("this kernel does not say which thread started a process")
    command = [sys.executable, "-c", ENDLESS, method]
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as parent:
        try:
            assert parent.stdout.readline() == b"started\n"
            parent.kill()
            # The pipe stays open for as long as the worker lives.
            assert parent.communicate(timeout=120)[0] == b""
        finally:
            with suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    ("ending", "reason"),
    [(spin, "no result in 3 s"), (partial(os._exit, 1), "died"), (lambda: 1 / 0, "ZeroDivisionError")],
)
@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the patch")
def test_a_verdict_survives_its_diagnosis_and_is_not_remembered(monkeypatch, tmp_path, ending, reason):
    monkeypatch.setattr(suggestion, "mend", lambda *_, **__: ending())
    notes, catalogue = Derivation("Cut short"), Catalogue()
    notes.equation("1", sin(2 * x), sin(x) * cos(x))
    settings = Settings(jobs=1, timeout=3, cache=tmp_path)
    entry = verify(catalogue, catalogue.add(notes.claims), settings)["1"]
    assert (entry.verdict, entry.factor, entry.suggestion) == ("fails", "1/2", None)
    assert entry.witness and "the diagnosis was cut short" in entry.detail and reason in entry.detail
    monkeypatch.undo()
    assert verify(catalogue, ["1"], settings)["1"].suggestion == "2*sin(x)*cos(x)"
