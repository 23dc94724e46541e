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
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import chain
from multiprocessing.connection import Connection, wait
from tempfile import TemporaryFile
from typing import IO, Any, Generic, TypeVar, cast

Value = TypeVar("Value")
Advance = Callable[[float], None]
"""Takes the number of fits that have been done since its last call. It may stop the study by raising."""
Task = Callable[[Advance], Value]

_PULSE_SECONDS = 0.2


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_tasks(tasks: Sequence[Task[Value]], cores: int, advance: Advance) -> list[Value]:
    """Their results, in order. They are started in order too, so the longest should come first."""
    with ExitStack() as stack:
        team = _Team(tasks, advance)
        if sys.platform == "linux" and not multiprocessing.current_process().daemon:
            with suppress(OSError):  # at a limit on processes, files or memory, make do with fewer
                team.start_helpers(min(cores, len(tasks), usable_cores()) - 1, stack)
        return team.run()


class _Team(Generic[Value]):
    """This process and its helpers, each of which takes the next task whenever it is free.

    A helper does not ask this process for its tasks. A thread that served it here could be kept from
    Python's interpreter lock for as long as a whole task takes.
    """

    def __init__(self, tasks: Sequence[Task[Value]], advance: Advance) -> None:
        self._tasks, self._advance = tasks, advance
        self._waiting: Iterator[int] = iter(range(1, len(tasks)))
        self._helpers: list[Connection] = []
        self._results: dict[int, Value] = {}

    def start_helpers(self, count: int, stack: ExitStack) -> None:
        if count > 0:
            counter = stack.enter_context(TemporaryFile(buffering=0))  # noqa: SIM115
            self._waiting = _shared_count(counter, len(self._tasks))
        for _ in range(count):
            ours, theirs = multiprocessing.Pipe()
            stack.enter_context(ours)
            with theirs:
                helper = multiprocessing.get_context("fork").Process(
                    target=_serve, args=(self._tasks, self._waiting, theirs), daemon=True
                )
                helper.start()
            stack.callback(helper.join)
            stack.callback(helper.kill)
            self._helpers.append(ours)

    def run(self) -> list[Value]:
        # The first task is kept here, since its result is the largest to send.
        for number in chain([0] if self._tasks else [], self._waiting):
            self._results[number] = self._tasks[number](self._report)
        while self._helpers:
            wait(self._helpers, _PULSE_SECONDS)
            self._report(0)
        return [self._results[number] for number in range(len(self._tasks))]

    def _report(self, done: float) -> None:
        """Pass on the helpers' progress with this process's, keep their results, and raise their errors."""
        while self._helpers and (ready := wait(self._helpers, 0)):
            for helper in cast(list[Connection], ready):
                kind, content = _receive(helper)
                if kind == "advance":
                    done += content
                else:
                    self._results.update(content)
                    self._helpers.remove(helper)
        self._advance(done)


def _shared_count(file: IO[bytes], end: int) -> Iterator[int]:
    """Counts from 1, and gives each number to only one of the processes that share the open file.

    The count is the position in the file, which needs no lock that a killed process could leave locked.
    """
    while (number := file.seek(1, os.SEEK_CUR)) < end:
        yield number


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


def _serve(tasks: Sequence[Task[Value]], waiting: Iterator[int], parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent gets it too, and ends its helpers
    gc.freeze()  # a collection would copy the parent's memory, and might close its connections
    threading.Thread(target=_end_with_parent, daemon=True).start()

    def advance(done: float) -> None:
        if done:
            parent.send(("advance", done))

    try:
        # Results are sent last, because a large one would hold the helper up until the parent read it.
        parent.send(("results", {number: tasks[number](advance) for number in waiting}))
    except Exception as error:
        error.add_note(f"In a helper process:\n{traceback.format_exc()}")
        parent.send(("error", error))
    os._exit(0)  # its memory is given back while the parent still works


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)
