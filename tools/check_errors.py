#!/usr/bin/env python3
"""Tests the error bars on profiles drawn at random, half of them smooth and half rough.

Each profile runs at the tolerance, and again much more finely. The fine run starts from another
guess and between the levels of the first, so that the two share no cutoff, grid, step, ray or fit.
With --on-a-ray, states given on a light ray are drawn instead. The exit code is 1 unless

- at least 99.5% of the states with a horizon are ok (at the default tolerance),
- at least 98% of the profiles among them are cross-checked,
- no value is further from the fine one than 3 times its error plus the fine one's own error, and
- the median error is at most 75 times the distance, among the values that the fine run sharpens.

The last is printed for states on a ray too, but does not count there. Their grids grow by 8 points,
and each such step gains up to four digits, by which the finer run is better than its error says.
"""

import argparse
import json
import math
import os
import random
import statistics
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from harness import ESTIMATES, run_sweep, table

Row = dict[str, Any]
# A formula, and the ranges of its parameters. One that spans a factor 10 is drawn in its logarithm.
Family = tuple[str, dict[str, tuple[float, float]]]

DEFAULT_TOLERANCE = 1e-4
LEAST_SHARE_OK = 0.995
LEAST_SHARE_CHECKED = 0.98
MOST_ERRORS_OFF = 3
MOST_MEDIAN_OVERESTIMATE = 75
# A fine value stands for the truth if its error is below this share of the usual one's.
SHARPER = 0.1
# The runs that are judged have whole levels.
FINE_FIRST_LEVEL = 2.5
# States on a ray draw w = tau0 T from this range.
FIRST_W = (1e-4, 1)

SMOOTH: dict[str, Family] = {
    "polynomial": ("1 + x^2/2 + a*x^3 + b*x^4", {"a": (0, 2), "b": (0.01, 30)}),
    "rational": ("1 + x^2/(2*(1 + a*x + b*x^2))", {"a": (0, 2), "b": (0.05, 3)}),
    "damped": ("1 + x^2/2*exp(-a*x - b*x^2)", {"a": (-0.3, 1), "b": (0, 0.1)}),
    "rippled": ("1 + x^2/2*(1 + a*sin(b*x))/(1 + c*x^2)",
                {"a": (-0.5, 0.5), "b": (0.5, 4), "c": (0, 1)}),
    "stepped": ("1 + tanh(a*x + b*x^2)^2/(2*a^2)", {"a": (0.3, 1.5), "b": (0, 1)}),
    "bumped": ("cosh(x) + a*x^4*exp(-b*(x - c)^2)", {"a": (-0.1, 0.5), "b": (1, 8), "c": (0, 1.5)}),
    "singular": ("1 + x^2/(2*(1 - x/a)^b)", {"a": (2.5, 10), "b": (0.5, 2)}),
    "v_plus": ("v_plus = tan(x) - tanh(x + a*x^4 + b*x^5)", {"a": (0.1, 1), "b": (0, 0.1)}),
}

GAUSSIANS = range(10)
ROUGH: dict[str, Family] = {
    "gaussians": (
        "1 + x^2/2 + x^3*("
        + " + ".join(f"a{i}*exp(-((x - c{i})/w{i})^2)" for i in GAUSSIANS) + ")/(1 + x^2)",
        {f"{name}{i}": ends for i in GAUSSIANS
         for name, ends in (("a", (-0.3, 0.3)), ("c", (0, 3)), ("w", (0.25, 0.8)))}),
    "dip": ("exp(x^2/2 - a*x^3)", {"a": (0, 5)}),
    "low-entropy": ("1 + x^2*exp(-a*x)/2", {"a": (0, 6)}),
    "sextic": ("1 + x^2/2 + a*x^3 + b*x^4 + c*x^5 + d*x^6",
               {"a": (-1, 1), "b": (-0.5, 1), "c": (-0.2, 0.2), "d": (0.02, 0.19)}),
    "ripples": ("1 + x^2/2*(1 + a*sin(b*x))", {"a": (-0.6, 0.6), "b": (4, 14)}),
}

ON_A_RAY: dict[str, Family] = {
    "wave": ("a*cos(k*z) + c*z", {"a": (-10, 10), "k": (0, 8), "c": (-10, 10),
                                  "eps0": (0.8, 3)}),
    "pulse": ("a*exp(-k*(z - c)^2)", {"a": (-15, 15), "k": (10, 80), "c": (0, 0.3),
                                      "eps0": (0.8, 3)}),
}


def draw_profiles(seed: int, count: int, on_a_ray: bool = False) -> list[dict[str, Any]]:
    rng = random.Random(seed)

    def draw(low: float, high: float) -> float:
        if 0 < 10 * low <= high:
            return math.exp(rng.uniform(math.log(low), math.log(high)))
        return rng.uniform(low, high)

    groups = [ON_A_RAY] if on_a_ray else [SMOOTH, ROUGH]
    profiles: list[dict[str, Any]] = []
    for index in range(count):
        families = list(groups[index % len(groups)].items())
        name, (formula, ranges) = families[index // len(groups) % len(families)]
        values = {key: draw(*ends) for key, ends in ranges.items()}
        start = {}
        if on_a_ray:
            start = {"tau0": draw(*FIRST_W) / values["eps0"]**0.25, "eps0": values.pop("eps0")}
        kind = "b" if on_a_ray else "v_plus" if name == "v_plus" else "c0"
        profiles.append({"name": f"{name}-{index}", kind: formula, "parameters": values, **start})
    return profiles


def compute(folder: Path, ranks: int, sweep: dict[str, Any]) -> list[Row]:
    path = folder.with_suffix(".json")
    path.write_text(json.dumps(sweep))
    run_sweep(path, folder, ranks)
    return table(folder)


def share_ok(usual: list[Row], fine: list[Row]) -> float:
    """Of the admissible states that have a horizon and a time of thermalization."""
    for row, other in zip(usual, fine):
        if row["status"] != "ok":
            print(f"  {row['name']} is {row['status']}, finely {other['status']}: {row['message']}")
    counts = Counter(row["cause"] or "ok" for row in usual)
    exempt = counts["inadmissible"] + counts["no-horizon"] + counts["never-leaves-band"]
    share = counts["ok"] / (len(usual) - exempt)
    print(f"{dict(counts)}: {share:.1%} of the admissible ones with a horizon are ok")
    return share


def share_checked(usual: list[Row]) -> float:
    computed = [row for row in usual if row["s_f"] is not None]
    checked = [row for row in computed if row["checked_until_tau"] is not None]
    through = sum(row["checked_until_tau"] > (row["tau_th"] or math.inf) for row in checked)
    print(f"{len(checked)} of {len(computed)} are cross-checked, {through} through thermalization")
    return len(checked) / len(computed)


def assess(usual: list[Row], fine: list[Row], on_a_ray: bool, tolerance: float,
           most_median: float) -> bool:
    enough_ok = share_ok(usual, fine) >= LEAST_SHARE_OK or tolerance < DEFAULT_TOLERANCE
    enough_checked = on_a_ray or share_checked(usual) >= LEAST_SHARE_CHECKED
    print("column  values  sharpened  median error  median error/distance  most errors off")
    offs: list[float] = []
    overestimates: list[float] = []
    for column in ESTIMATES:
        own_offs, own_overestimates, errors = [], [], []
        for row, other in zip(usual, fine):
            if row[column] is None or other[column] is None:
                continue
            distance = abs(row[column] - other[column])
            error, fine_error = row[f"{column}_err"], other[f"{column}_err"]
            errors.append(error / row[column])
            own_offs.append(max(0, distance - fine_error) / error)
            if fine_error < SHARPER * error:
                own_overestimates.append(error / distance if distance else math.inf)
            if own_offs[-1] > MOST_ERRORS_OFF:
                print(f"  {row['name']}: {column} is {row[column]} +- {error:.1e}, finely "
                      f"{other[column]} +- {fine_error:.1e}")
        if own_overestimates:
            print(f"{column:7} {len(errors):6} {len(own_overestimates):10} "
                  f"{statistics.median(errors):13.1e} {statistics.median(own_overestimates):22.1f} "
                  f"{max(own_offs):16.2f}")
        offs += own_offs
        overestimates += own_overestimates
    if not overestimates:
        print("the fine runs sharpen no value, so that nothing is tested")
        return False
    median = statistics.median(overestimates)
    print(f"{'all':7} {len(offs):6} {len(overestimates):10} {'':13} {median:22.1f} "
          f"{max(offs):16.2f}")
    return (enough_ok and enough_checked and max(offs) <= MOST_ERRORS_OFF
            and (on_a_ray or median <= most_median))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seed", type=int)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--on-a-ray", action="store_true", help="draw states given on a ray")
    parser.add_argument("--tolerance", type=float, default=DEFAULT_TOLERANCE)
    parser.add_argument("--fine", type=float, default=1e-8, help="the fine tolerance")
    parser.add_argument("--most-median", type=float, default=MOST_MEDIAN_OVERESTIMATE,
                        help="for a small draw, whose median scatters")
    parser.add_argument("--ranks", type=int, default=len(os.sched_getaffinity(0)) + 1)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep both sweeps")
    arguments = parser.parse_args()
    profiles = draw_profiles(arguments.seed, arguments.count, arguments.on_a_ray)
    other_guess = {} if arguments.on_a_ray else {"u0_guesses": {"times_u0_fg": 1.7}}
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        usual = compute(folder / "usual", arguments.ranks,
                        {"profiles": profiles, "settings": {"tolerance": arguments.tolerance}})
        fine = compute(folder / "fine", arguments.ranks,
                       {"profiles": profiles, **other_guess,
                        "settings": {"tolerance": arguments.fine, "max_work": 1e8,
                                     "first_level": FINE_FIRST_LEVEL}})
    passed = assess(usual, fine, arguments.on_a_ray, arguments.tolerance, arguments.most_median)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
