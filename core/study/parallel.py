"""Runs the independent tasks of a study, in this process and in helpers on the other cores.

Helper processes are forked, so they start at once and with all that the study has prepared. Spawning them
would cost more than most studies take, which is why other systems than Linux use one core.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from itertools import chain
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")
Advance = Callable[[float], None]
"""Takes the number of fits that have been done since its last call. It may stop the study by raising."""
Task = Callable[[Advance], Value]

_PULSE_SECONDS = 0.2


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tasks(tasks: Sequence[Task[Value]], cores: int, advance: Advance) -> list[Value]:
    """Their results, in order. They are started in order too, so the longest should come first."""
    cores = min(cores, len(tasks), usable_cores())
    if cores < 2 or sys.platform != "linux" or multiprocessing.current_process().daemon:
        return [task(advance) for task in tasks]
    # The helpers are killed first, which ends the threads that wait for them.
    with ThreadPoolExecutor(cores - 1) as threads, ExitStack() as stack:
        helpers = []
        with suppress(OSError):  # at a limit on processes or memory, make do with fewer
            for _ in range(cores - 1):
                helpers.append(_start_helper(tasks, stack))
        return _Team(tasks, advance).run(helpers, threads)


def _start_helper(tasks: Sequence[Task[Value]], stack: ExitStack) -> Connection:
    ours, theirs = multiprocessing.Pipe()
    with theirs:
        helper = multiprocessing.get_context("fork").Process(target=_serve, args=(tasks, theirs), daemon=True)
        helper.start()
    stack.callback(helper.join)
    stack.callback(helper.kill)
    return ours


class _Team(Generic[Value]):
    """This process and its helpers, each of which takes the next task whenever it is free."""

    def __init__(self, tasks: Sequence[Task[Value]], advance: Advance) -> None:
        self._tasks, self._advance = tasks, advance
        self._waiting = iter(range(len(tasks)))
        self._results: dict[int, Value] = {}
        self._progress: SimpleQueue[float] = SimpleQueue()
        self._shifts: list[Future[None]] = []

    def run(self, helpers: list[Connection], threads: Executor) -> list[Value]:
        # The first task is kept here, since its result is the largest to send.
        own = chain([next(self._waiting)], self._waiting)
        self._shifts = [threads.submit(self._keep_busy, helper) for helper in helpers]
        for number in own:
            self._results[number] = self._tasks[number](self._report)
        while wait(self._shifts, _PULSE_SECONDS, FIRST_EXCEPTION).not_done:
            self._report(0)
        self._report(0)
        return [self._results[number] for number in range(len(self._tasks))]

    def _report(self, done: float) -> None:
        """Pass on the helpers' progress with this process's own, and raise their errors."""
        for shift in self._shifts:
            if shift.done():
                shift.result()
        self._advance(done + sum(self._progress.get() for _ in range(self._progress.qsize())))

    def _keep_busy(self, helper: Connection) -> None:
        with helper:
            for number in self._waiting:
                with suppress(ConnectionError):  # the answer says that the helper is gone
                    helper.send(number)
                while (message := _receive(helper))[0] == "advance":
                    self._progress.put(message[1])
                self._results[number] = message[1]
            with suppress(ConnectionError):
                helper.send(None)


def _receive(helper: Connection) -> tuple[str, Any]:
    try:
        kind, content = helper.recv()
    except (EOFError, ConnectionError):
        raise ChildProcessError(
            "A helper process of the study was killed, perhaps for lack of memory."
        ) from None
    if kind == "error":
        raise content
    return kind, content


def _serve(tasks: Sequence[Task[Value]], parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets it too, and ends its helpers
    gc.freeze()  # a collection would copy the parent's memory, and might close its connections
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def advance(done: float) -> None:
        if done:
            parent.send(("advance", done))

    for number in iter(parent.recv, None):
        try:
            parent.send(("result", tasks[number](advance)))
        except Exception as error:
            error.add_note(f"In a helper process:\n{traceback.format_exc()}")
            parent.send(("error", error))
    os._exit(0)  # its memory is given back while the parent still works


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
