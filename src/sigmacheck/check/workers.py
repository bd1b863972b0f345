"""Run each task in a process of its own, under limits on its CPU time and its memory."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any

from sigmacheck._child import depend_on_caller
from sigmacheck.check import transport
from sigmacheck.check.budget import DEFAULT_GIGABYTES, SECONDS_BETWEEN_READINGS, Budget, Meter
from sigmacheck.check.size import limit_behind, room

# A fork starts at once and inherits the scripts. Elsewhere it is unsafe or missing.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"

_one_start_at_a_time = threading.Lock()


# In a worker: the way to its parent.
_to_parent: list[Connection] = []


@dataclass(frozen=True)
class Failure:
    """A task that gave no result. `so_far` is the last thing that it passed to `keep`."""

    reason: str
    so_far: Any = None


@dataclass(frozen=True)
class _Kept:
    result: Any


@dataclass(frozen=True)
class _Started:
    cpu_so_far: float


def one_line(error: BaseException) -> str:
    text = limit_behind(error) or f"{type(error).__name__}: {error}"
    return " ".join(text.split()).removesuffix(":")[:300]


def keep(result: Any) -> None:
    """From within a task: save a result for the case that the task goes on to hang, raise or crash."""
    for sender in _to_parent:
        sender.send_bytes(transport.dumps(_Kept(result)))


def run_isolated(
    tasks: Sequence[Callable[[], Any]], jobs: int, timeout: float, memory: float = DEFAULT_GIGABYTES
) -> Generator[tuple[int, Any], None, None]:
    """Yield each task's index with its result or a `Failure`, as they finish.

    `timeout` is in seconds of CPU time, and `memory` in GB. No process is reused, so no task can see what
    another has left in sympy's caches.
    """
    budget = Budget(timeout, memory)
    waiting = list(enumerate(tasks))[::-1]
    running: dict[_Worker, int] = {}
    # A killed process takes a while to give back its memory, and the next task need not wait for that.
    dying: list[Any] = []
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                index, task = waiting.pop()
                running[_Worker(task, budget)] = index
            wait([worker.receiver for worker in running], SECONDS_BETWEEN_READINGS)
            for worker in list(running):
                if worker.is_done():
                    worker.stop()
                    dying = [worker.process, *(other for other in dying if other.is_alive())]
                    yield running.pop(worker), worker.result
    finally:
        for worker in running:
            worker.stop()
        for process in (*dying, *(worker.process for worker in running)):
            process.join()


class _Worker:
    """The parent's side of one process."""

    def __init__(self, task: Callable[[], Any], budget: Budget) -> None:
        context: Any = multiprocessing.get_context(START_METHOD)
        is_forked = START_METHOD == "fork"
        if START_METHOD == "forkserver":
            context.set_forkserver_preload(["sigmacheck.check.verification"])
        self.result: Any = None
        self._kept: Any = None
        self.receiver, sender = context.Pipe(duplex=False)
        ends: Any = (None, None) if is_forked else context.Pipe(duplex=False)
        lifeline, self._holder = ends
        arguments = (task if is_forked else _packed(task), sender, os.getpid(), lifeline)
        self.process = context.Process(target=_work, args=arguments, daemon=True)
        with _one_start_at_a_time, _children_allowed(), _main_script_hidden():
            self.process.start()
        for end in filter(None, (sender, lifeline)):
            end.close()
        self._meter = Meter(self.process.pid, budget, is_forked)

    def is_done(self) -> bool:
        """A result that has come counts, however late the parent looks."""
        while self.receiver.poll():
            message = self._received()
            if isinstance(message, _Started):
                self._meter.start(message.cpu_so_far)
            elif isinstance(message, _Kept):
                self._kept = message.result
            else:
                self.result = Failure(message.reason, self._kept) if isinstance(message, Failure) else message
                return True
        if reason := self._meter.excess():
            self.result = Failure(reason, self._kept)
        return reason is not None

    def stop(self) -> None:
        self.process.kill()
        self._meter.kill_descendants()
        for end in filter(None, (self.receiver, self._holder)):
            end.close()

    def _received(self) -> Any:
        try:
            message = self.receiver.recv_bytes()
        except (EOFError, OSError):
            self.process.join(1)
            return Failure(_death(self.process.exitcode))
        try:
            return transport.loads(message)
        except Exception as error:
            return Failure(f"its result cannot be read: {one_line(error)}")


def _death(status: int | None) -> str:
    name = next((each.name for each in signal.Signals if -each == status), None)
    # The system kills a process when memory runs out, and FLINT and GMP abort if they are refused any.
    hint = ", as when the machine runs out of memory" * (name in ("SIGKILL", "SIGABRT"))
    return "its worker process died" + (f" of {name}{hint}" if name else "")


def _packed(task: Callable[[], Any]) -> bytes:
    try:
        return transport.dumps(task)
    except Exception as error:
        return transport.dumps(partial(Failure, f"it cannot be sent to a worker process: {one_line(error)}"))


@contextmanager
def _children_allowed() -> Iterator[None]:
    """A worker of a `multiprocessing.Pool` may have none, lest it leave orphans. Ours end with it."""
    current = multiprocessing.current_process()
    was_daemon, current.daemon = current.daemon, False
    try:
        yield
    finally:
        current.daemon = was_daemon


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Or a spawned worker runs the user's script again, and with it the call that started the worker."""
    main = sys.modules["__main__"]
    if START_METHOD != "fork":
        sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _renew_lock() -> None:
    global _one_start_at_a_time
    _one_start_at_a_time = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)  # a fork would inherit it held


@room()
def _work(task: Callable[[], Any] | bytes, sender: Connection, parent: int, lifeline: Any) -> None:
    depend_on_caller(parent, lifeline)
    _to_parent[:] = [sender]
    gc.freeze()  # or the collector touches, and so copies, every page of the parent
    gc.set_threshold(200_000)  # sympy makes many objects and few cycles
    try:
        if isinstance(task, bytes):
            call = transport.loads(task)
            sender.send_bytes(transport.dumps(_Started(time.process_time())))
        else:
            call = task
        message = transport.dumps(call())
    except BaseException as error:
        message = transport.dumps(Failure(one_line(error)))
    with suppress(Exception):
        sys.stdout.flush()  # the parent kills this process as soon as it has the result
    with suppress(OSError):
        sender.send_bytes(message)
