"""Time and memory to read a million synthetic rows, beside two readers that are told the file's layout.

usage: python -m benchmarks.reading [--rows N]
"""

import argparse
import csv
import multiprocessing
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from io import BytesIO, TextIOWrapper
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
import psutil

from windfit.core.reading.files import read_series
from windfit.core.reading.options import ReadOptions

SPEED = "Wind speed (m/s)"
STYLES = {
    "ISO times, commas": {"separator": ",", "decimal_comma": False, "datetime_format": "%Y-%m-%d %H:%M:%S"},
    "day first, semicolons": {"separator": ";", "decimal_comma": True, "datetime_format": "%d.%m.%Y %H:%M"},
}
REPEATS = 3


def write(path, rows, style):
    rng = np.random.default_rng(0)
    columns = {
        "Timestamp": np.datetime64("2000-01-01", "ms") + np.arange(rows) * np.timedelta64(10, "m"),
        SPEED: (8 * rng.weibull(2, rows)).round(2),
        "Direction": rng.uniform(0, 360, rows).round(1),
        "Temperature": rng.normal(10, 5, rows).round(1),
    }
    pl.DataFrame(columns).write_csv(path, **style)


def with_windfit(content, _style):
    return read_series(content, ReadOptions()).speeds


def with_polars(content, style):
    table = pl.read_csv(content, separator=style["separator"], decimal_comma=style["decimal_comma"])
    table = table.with_columns(pl.col("Timestamp").str.to_datetime(style["datetime_format"]))
    return table[SPEED].to_numpy()


def with_csv_module(content, style):
    rows = csv.reader(TextIOWrapper(BytesIO(content)), delimiter=style["separator"])
    next(rows)
    times, speeds, directions = [], [], []
    for stamp, speed, direction, _ in rows:
        times.append(datetime.strptime(stamp, style["datetime_format"]))
        speeds.append(float(speed.replace(",", ".")))
        directions.append(float(direction.replace(",", ".")))
    return np.array(speeds)


def measure(reader, path, style):
    """The time [s], the growth of a new process at its peak [bytes] and the mean speed."""
    content, process, done = path.read_bytes(), psutil.Process(), threading.Event()
    reader(content[: content.index(b"\n", 100_000)], style)  # loads the libraries' own code
    sizes = [process.memory_info().rss]

    def watch():
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    started = time.perf_counter()
    speeds = reader(content, style)
    seconds = time.perf_counter() - started
    done.set()
    return seconds, max(sizes) - sizes[0], speeds.mean()


def best_of(repeats, *arguments):
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        return min(pool.submit(measure, *arguments).result() for _ in range(repeats))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    rows = parser.parse_args().rows
    print("| File | Reader | Time [s] | windfit's time ÷ this | Peak memory ÷ file size |")
    print("|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        for name, style in STYLES.items():
            write(path := Path(folder) / "wind.csv", rows, style)
            size = path.stat().st_size
            results = {
                "windfit": best_of(REPEATS, with_windfit, path, style),
                "polars.read_csv": best_of(REPEATS, with_polars, path, style),
                "csv and strptime": best_of(1, with_csv_module, path, style),
            }
            own_seconds, _, own_mean = results["windfit"]
            for reader, (seconds, memory, mean) in results.items():
                np.testing.assert_allclose(mean, own_mean)
                figures = f"{seconds:.2f} | {own_seconds / seconds:.2f} | {memory / size:.1f}"
                print(f"| {name}, {size / 1e6:.0f} MB | {reader} | {figures} |")


if __name__ == "__main__":
    main()
