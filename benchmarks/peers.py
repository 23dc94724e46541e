"""windfit beside R's fitdistrplus and scipy.stats, on the same samples in one run.

usage: make bench [ARGS="FILE..."]

windfit is timed from submitting a job to holding its result, statistics included; the peers on their
bare fitting. Without files the samples are synthetic. R needs minutes for each long sample, and comes
from `apt-get install r-cran-fitdistrplus r-cran-actuar r-cran-jsonlite`.
"""

import json
import shutil
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

from tests.core import judge
from tests.core.winds import WEIBULL_MLE, hourly_wind, weibull
from tests.service.harness import temporary_service
from windfit.core import read_file

SYNTHETIC = {  # values, Weibull shape and scale, lag-1 correlation, recording step
    "monthly means": (316, 2.9, 3.45, 0, None),
    "daily reanalysis": (4108, 4.1, 2.44, 0.7, 0.01),
    "hourly station": (63_778, 1.6, 2.2, 0, 0.01),
    "ten-minute mast": (53_083, 1.8, 8.3, 0.97, 0.002),
    "turbine SCADA": (50_520, 1.85, 8.5, 0.98, None),
}
SCIPY = {  # the core families that scipy.stats can fit, and what it must hold fixed
    "normal": (stats.norm, {}),
    "lognormal": (stats.lognorm, {"floc": 0}),
    "exponential": (stats.expon, {"floc": 0}),
    "rayleigh": (stats.rayleigh, {"floc": 0}),
    "maxwell": (stats.maxwell, {"floc": 0}),
    "chi_square": (stats.chi2, {"floc": 0, "fscale": 1}),
    "weibull": (stats.weibull_min, {"floc": 0}),
    "gamma": (stats.gamma, {"floc": 0}),
    "generalized_gamma": (stats.gengamma, {"floc": 0}),
    "lomax": (stats.lomax, {"floc": 0}),
    "loglogistic": (stats.fisk, {"floc": 0}),
    "burr": (stats.burr12, {"floc": 0}),
    "inverse_burr": (stats.burr, {"floc": 0}),
}


def samples(paths):
    for path in paths:
        series = read_file(path)
        yield Path(path).name, series.speeds[series.valid]
    for name, (n, shape, scale, correlation, step) in () if paths else SYNTHETIC.items():
        quantile = partial(weibull, shape=shape, scale=scale)
        yield f"{name} (synthetic)", hourly_wind(np.random.default_rng(0), correlation, step, n, quantile)


def scores(sample, fits):
    """Each fit's objective by the independent judge; NaN for one that failed."""
    return {
        (fit["family"], fit["estimator"]): judge.objective(
            sample, fit["family"], fit["estimator"], fit["parameters"].values()
        )
        if fit["parameters"]
        else np.nan
        for fit in fits
    }


def run_windfit(client, speeds, repeats=5, **options):
    request, seconds = {"series": [client.store(speeds.tolist())], **options}, []
    for _ in range(repeats):
        started = time.perf_counter()
        job = client.post("/v1/jobs", json=request, headers={"Prefer": "wait=60"}).json()
        result = client.result(job["id"])
        seconds.append(time.perf_counter() - started)
    return np.median(seconds), scores(judge.Sample(speeds), result["samples"][0]["fits"])


def run_r(speeds, folder):
    np.savetxt(folder / "speeds.csv", speeds, header="speed")
    command = ["Rscript", Path(__file__).with_name("fitdistrplus.R"), folder / "speeds.csv"]
    fits = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return sum(fit["seconds"] for fit in fits), scores(judge.Sample(speeds), fits)


def run_scipy(speeds):
    seconds, objectives = 0, {}
    for family, (distribution, fixed) in SCIPY.items():
        started = time.perf_counter()
        parameters = distribution.fit(speeds, **fixed)
        seconds += time.perf_counter() - started
        objectives[family, "mle"] = distribution.nnlf(parameters, speeds)
    return seconds, objectives


def flaws(own, other):
    """R's quantile matching has another objective, so it can fail but not fall short."""
    failed = sum(np.isnan(value) for value in own.values())
    short = sum(
        value > other[pair] + judge.tolerance(pair[1], other[pair])
        for pair, value in own.items()
        if pair[1] != "qme"
    )
    return f"{failed} failed, {short} short"


def compare(peer, theirs, ours):
    (their_seconds, their_scores), (our_seconds, our_scores) = theirs, ours
    ratio = their_seconds / our_seconds
    print(
        f"  {len(our_scores)} fits: {peer} {their_seconds:.3g} s ({flaws(their_scores, our_scores)}), "
        f"windfit {our_seconds:.3g} s ({flaws(our_scores, their_scores)}): {ratio:,.1f}×",
        flush=True,
    )


def compare_bootstraps(client):
    speeds = hourly_wind(np.random.default_rng(0), 0.9, 0.1)
    speeds = speeds[speeds > 0]
    started = time.perf_counter()
    stats.goodness_of_fit(stats.weibull_min, speeds, known_params={"loc": 0}, n_mc_samples=199, rng=0)
    theirs = time.perf_counter() - started
    ours, _ = run_windfit(client, speeds, **WEIBULL_MLE, bootstrap={"replicates": 199})
    print("199 replicates of a Weibull on a synthetic hourly year")
    print(f"  scipy.stats.goodness_of_fit {theirs:.3g} s, windfit {ours:.3g} s: {theirs / ours:,.1f}×")


def main(paths):
    warnings.simplefilter("ignore", RuntimeWarning)
    if not (has_r := shutil.which("Rscript")):
        print("Rscript was not found, so R is left out.")
    with temporary_service("embedded") as service:
        for name, readings in samples(paths):
            speeds = readings[readings > 0]
            print(f"{name}: {len(speeds):,} values, {len(np.unique(speeds)):,} distinct")
            ours = partial(run_windfit, service.client, speeds)
            compare("scipy.stats", run_scipy(speeds), ours(families=list(SCIPY), estimators=["mle"]))
            if has_r:
                compare("R", run_r(speeds, service.folder), ours(families=list(judge.FAMILIES)))
        compare_bootstraps(service.client)


if __name__ == "__main__":
    main(sys.argv[1:])
