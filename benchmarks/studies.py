"""The studies that people run most, beside release 1.0.0 and on two cores.

usage: python -m benchmarks.studies PYTHON FOLDER

The two sides of a ratio take turns, and each time is the least of its rounds. Reading the file is left out.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import harmonic_mean
from unittest.mock import patch

from benchmarks.releases import arguments, install
from windfit.core import analyze, read_file
from windfit.core.climate.record import Record
from windfit.core.models.options import ClimateOptions
from windfit.core.study.site import Site

FILES = {
    "De Bilt": "knmi_hourly_debilt_2000.txt",
    "Thomas Point": "ndbc_stdmet_tplm2.txt",
    "Mast": "mast_brightwind_fullyear_13cols.csv",
    "Bontang": "power_monthly_wide_bontang.csv",
}
STUDIES = {  # options, and how many of the files
    "Every default": ({}, 4),
    "By month": ({"group_by": "month"}, 2),
    "199 replicates": ({"bootstrap": {"replicates": 199}}, 2),
}
WARM_UP = {"families": ["weibull"], "bootstrap": {"replicates": 19}}


def beside_the_release(old, new, path, options, rounds):
    times = [[study(path, **options)["processor"] for study in (old, new)] for _ in range(rounds)]
    before, now = map(min, zip(*times, strict=True))
    return f"{before:.2f} s in 1.0.0, {now:.2f} s now: {before / now:.1f}×"


def on_two_cores(new, twin, path, options, rounds):
    """Two separate studies at once show how much the machine's second core can give at best."""

    def on_one_core(study):
        return study(path, cores=1, **options)

    times = []
    with ThreadPoolExecutor(2) as threads:
        for _ in range(rounds):
            alone, shared = on_one_core(new), new(path, cores=2, **options)
            if alone["result"] != shared["result"]:
                sys.exit("The result on two cores differs from that on one.")
            at_once = harmonic_mean([run["clock"] for run in threads.map(on_one_core, (new, twin))])
            times.append((alone["clock"], shared["clock"], at_once / 2))
    one, two, separate = map(min, zip(*times, strict=True))
    return (
        f"by the clock {one:.2f} s on one core, {two:.2f} s on two: {one / two:.2f}× "
        f"(separate studies {one / separate:.2f}×)"
    )


def cost_of_the_climate(path, rounds):
    """A study screens its readings even without a climate, so that is timed apart and counted as climate."""
    series = read_file(path)

    def seconds(work):
        started = time.process_time()
        work()
        return time.process_time() - started

    def without_climate():
        with patch.object(Site, "climates", lambda site, numbers, *_: [None] * len(numbers)):
            analyze(series)

    works = (lambda: analyze(series), without_climate, lambda: Record(series, ClimateOptions()).sound)
    whole, rest, screening = map(min, zip(*(map(seconds, works) for _ in range(rounds)), strict=True))
    return f"the climate adds {whole / (rest - screening) - 1:.0%}"


def main():
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    paths = {name: args.folder / "files" / file for name, file in FILES.items()}
    with install(args.python) as old, install() as new, install() as twin:
        for study in (old, new, twin):
            study(paths["Bontang"], **WARM_UP)
        for title, (options, files) in STUDIES.items():
            print(title)
            for name, path in list(paths.items())[:files]:
                figures = [beside_the_release(old, new, path, options, args.rounds)]
                figures.append(on_two_cores(new, twin, path, options, args.rounds))
                figures += [] if options else [cost_of_the_climate(path, args.rounds)]
                print(f"  {name}: {'; '.join(figures)}", flush=True)


if __name__ == "__main__":
    main()
