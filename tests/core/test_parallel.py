"""A study on several cores."""

import ctypes
import multiprocessing
import os
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

from tests.core.winds import hourly_wind
from windfit.core import WindfitError, analyze, make_series
from windfit.core.fitting.families.catalogue import CORE_FAMILIES
from windfit.core.study.parallel import run_tasks, usable_cores

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux" or usable_cores() < 2, reason="needs two cores and Linux"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def ignore(done):
    pass


def sleep(advance):
    for _ in range(600):
        time.sleep(0.1)
        advance(0)


def test_two_cores_give_the_same_result_to_the_last_digit():
    times = np.datetime64("2001", "h") + np.arange(2000)
    series = make_series(hourly_wind(np.random.default_rng(0), 0.9, 0.1, 2000), timestamps=times)
    options = {
        "families": ["weibull", "lognormal", "burr", "normal", "exponential", "rayleigh"],
        "group_by": "month",
        "bootstrap": {"replicates": 19},
    }
    progress, helpers = [], set()

    def watch(done, total):
        progress.append(done)
        helpers.update(multiprocessing.active_children())

    assert analyze(series, cores=2, on_progress=watch, **options) == analyze(series, **options)
    assert len(helpers) == 2  # one for the fits, and one for their bootstrap
    assert progress == sorted(progress)
    assert {0, 30, 60} <= {done // 10 * 10 for done in progress}


def test_estimators_that_are_shared_among_cores_give_the_same_result_to_the_last_digit():
    speeds = hourly_wind(np.random.default_rng(0), 0.9, None, 5000)
    assert analyze(speeds, cores=2, families=CORE_FAMILIES) == analyze(speeds, families=CORE_FAMILIES)


def test_a_study_that_ends_its_own_tasks_first_waits_for_those_of_its_helper():
    def slowly(advance):
        time.sleep(0.5)
        advance(3)
        return os.getpid()

    progress = []
    own, helpers = run_tasks([lambda advance: time.sleep(0.2) or os.getpid(), slowly], 2, progress.append)
    assert own == os.getpid() != helpers
    assert sum(progress) == 3


def test_a_helper_goes_on_while_the_study_keeps_the_interpreter_lock():
    def keep_the_lock(advance):
        ctypes.PyDLL(None).sleep(1)

    def make_much(advance):
        return os.getpid(), bytes(1_000_000)

    _, *results = run_tasks([keep_the_lock, *[make_much] * 9], 2, ignore)
    assert os.getpid() not in [process for process, _ in results]


def test_each_of_many_short_tasks_is_done_once():
    progress = []
    tasks = [lambda advance, number=number: advance(1) or number for number in range(20_000)]
    assert run_tasks(tasks, 2, progress.append) == list(range(20_000))
    assert sum(progress) == 20_000


def test_a_study_that_is_stopped_leaves_no_helper():
    def stop(done):
        raise KeyboardInterrupt

    before = multiprocessing.active_children()
    with pytest.raises(KeyboardInterrupt):
        run_tasks([sleep, sleep], 2, stop)
    assert multiprocessing.active_children() == before


def test_the_error_of_a_task_is_raised_in_the_study():
    def fail(advance):
        raise WindfitError("some_code", "Some cause.")

    with pytest.raises(WindfitError) as raised:
        run_tasks([sleep, fail], 2, ignore)
    assert raised.value.code == "some_code"


def test_a_killed_helper_fails_the_study_at_once():
    with pytest.raises(ChildProcessError, match="killed"):
        run_tasks([sleep, lambda advance: os.kill(os.getpid(), signal.SIGKILL)], 2, ignore)


def test_helpers_end_when_their_parent_is_killed():
    script = (
        "import time; from windfit.core.study.parallel import run_tasks;"
        "run_tasks([lambda advance: print(flush=True) or time.sleep(60)] * 2, 2, print)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        assert len(psutil.Process(parent.pid).children()) == 1
        parent.kill()
        parent.communicate(timeout=20)  # the helpers hold its output open for as long as they live


@pytest.mark.parametrize("cores", [0, -1, 1.5, "all"])
def test_an_impossible_number_of_cores_is_refused(cores):
    with pytest.raises(WindfitError, match="cores must be"):
        analyze(np.arange(1.0, 20), cores=cores)
