"""`windfit fit`: its flags. Nothing heavy is imported until it runs, so that `--help` answers at once."""

import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path
from typing import Any

# A comma-separated list; the flag may also be repeated.
LIST: dict[str, Any] = {"action": "extend", "type": lambda text: [item.strip() for item in text.split(",")]}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="wind files; - is standard input")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the whole result as JSON instead of a table")
    add("--all", action="store_true", help="list every fit, not only the best of each family")
    add("--report", type=Path, metavar="OUT.html", help="write a report with plots")
    add("--csv", type=Path, metavar="OUT.csv", help="write a row for each fit")

    add = parser.add_argument_group("reading", "What is left out is taken from the file.").add_argument
    add(
        "--column", action="append", metavar="NAME", help="the column of speeds; repeat it to compare several"
    )
    add("--batch", action="store_true", help="compare every station or speed column of the file")
    add("--unit", help="m/s, km/h, knots or mph")
    add("--time-column", metavar="NAME", help="the column of times")
    add("--direction-column", metavar="NAME", help="the column of directions")
    add("--day-first", action=BooleanOptionalAction, help="whether 01/02/2024 is the first of February")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--station", metavar="NAME", help="the station, in a file that holds several")
    add("--name", help="a name for the series")
    add("--height-m", type=float, metavar="M", help="height of the measurement above the ground")
    add("--latitude", type=float, metavar="DEG", help="degrees north")
    add("--longitude", type=float, metavar="DEG", help="degrees east")
    add("--altitude-m", type=float, metavar="M", help="height above sea level, which sets the air density")

    add = parser.add_argument_group("fitting").add_argument
    add("--families", **LIST, metavar="A,B", help="such as weibull,gamma, or all (default: seventeen)")
    add("--estimators", **LIST, metavar="A,B", help="such as mle,wasp, or all (default: mle,qme,ks,cvm,ad)")
    add("--rank-by", metavar="CRITERION", help="aic (default), bic, ks, cvm, ad, rmse or power_density")
    add("--group-by", metavar="PART", help="also fit each year, month, season, hour or sector")
    add("--calm-threshold", type=float, metavar="M/S", help="speeds at or below this are calms (default: 0)")
    add("--outliers", metavar="RULE", help="keep (default), or iqr to drop those that a box plot marks")
    add("--alpha", type=float, help="significance level of the tests (default: 0.05)")
    add("--quantile-probabilities", **LIST, metavar="P,Q", help="the quantiles that qme matches")
    add("--bootstrap", type=int, dest="replicates", metavar="N", help="bootstrap N replicates, such as 199")
    add("--seed", type=int, help="the bootstrap's seed (default: 0)")

    add = parser.add_argument_group("energy").add_argument
    add("--air-density", type=float, metavar="KG/M3", help="(default: from the altitude, else 1.225)")
    add("--hub-height-m", type=float, metavar="M", help="scale the speeds to this height before fitting")
    add("--shear-exponent", type=float, metavar="X", help="the exponent of that scaling (default: 1/7)")
    add("--power-curve", type=Path, metavar="FILE", help="two columns: speed in m/s and power in kW")


def run(args: Namespace) -> int:
    """Fit the files and return the exit status."""
    from windfit.cli.fit_study import fit_files
    from windfit.core.errors import WindfitError
    from windfit.report.wording import one_line

    try:
        fit_files(args)
    except BrokenPipeError:  # as after `| head`
        return 1
    except OSError as error:
        message = f"{error.filename}: {error.strerror}." if error.filename else str(error)
    except WindfitError as error:
        message = error.detail
    else:
        return 0
    print(f"windfit: {one_line(message, 2000)}", file=sys.stderr)
    return 1
