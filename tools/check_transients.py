#!/usr/bin/python3
"""Tests the error bar of the transient's amplitude on random states, a quarter of them on a ray.

Each state runs at the default tolerance, and again much more finely and for longer. The fine series
is fitted here, apart from the program's own fit: on a later window than the usual series has, and
with terms in the square of the transient. The exit code is 1 unless

- at least 95% of the states that are ok have an amplitude and a fine fit,
- no amplitude is further from the fine one than 3 times its error, and
- the median error is below 1% of the amplitude.
"""

import argparse
import csv
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from check_errors import MOST_ERRORS_OFF, Row, compute, draw_profiles
from harness import PROGRAM

LEAST_SHARE_COMPARED, MOST_MEDIAN_ERROR = 0.95, 0.01
# The fine window, in w from the end of the usual series. The program's last begins before -0.42.
LATER_WINDOW = (-0.35, 0.1)
# The usual series of the states that are drawn end well before this w.
FINE_UNTIL_W = 2.2


def printed(*arguments: object) -> str:
    return subprocess.run([str(PROGRAM), *map(str, arguments)], capture_output=True, text=True,
                          check=True).stdout


def columns(*arguments: object) -> dict[str, Any]:
    lines = list(csv.DictReader(io.StringIO(printed(*arguments))))
    return {key: np.array([float(line[key] or "nan") for line in lines]) for key in lines[0]}


def later_fit(series: dict[str, Any], end: float, modes: list[Any]) -> complex | None:
    low, high = end + np.array(LATER_WINDOW)
    if not series["w"][-1] >= high:
        return None
    kept = (series["w"] <= high) & (series["tau"] > series["tau"][series["w"] < low][-1])
    w = series["w"][kept]
    fluid = columns("hydro", "--attractor", ",".join(str(float(each)) for each in w))["anisotropy"]
    lowest, second = (w ** complex(*mode["beta"]) * np.exp(-complex(*mode["Omega"]) * w)
                      * np.polyval([complex(*term) for term in reversed(mode["phi"])], 1 / w)
                      for mode in modes)
    terms = np.array([lowest.real, -lowest.imag, second.real, second.imag, abs(lowest) ** 2,
                      (lowest**2).real, (lowest**2).imag]) / abs(lowest)
    sizes = abs(terms).max(axis=1)
    excess = (series["anisotropy"][kept] - fluid) / abs(lowest)
    return complex(*(np.linalg.lstsq(terms.T / sizes, excess, rcond=None)[0] / sizes)[:2])


def assess(folder: Path, usual: list[Row], fine: list[Row]) -> bool:
    modes = json.loads(printed("hydro", "--format=json"))["modes"]
    pairs = [(row, other) for row, other in zip(usual, fine) if row["status"] == "ok"]
    offs, errors = [], []
    for row, other in pairs:
        known = None
        if row["transient_err"] is not None and other["s_f"] is not None:
            end = columns("series", folder / "usual", row["id"])["w"][-1]
            known = later_fit(columns("series", folder / "fine", other["id"]), end, modes)
        if known is None:
            print(f"  {row['name']} has no {'fine fit' if row['transient_err'] else 'amplitude'}")
            continue
        found = complex(row["transient_re"], row["transient_im"])
        offs.append(abs(found - known) / row["transient_err"])
        errors.append(row["transient_err"] / abs(found))
        if offs[-1] > MOST_ERRORS_OFF:
            print(f"  {row['name']}: {found} +- {row['transient_err']:.1e}, finely {known}")
    if not offs:
        print("nothing could be compared")
        return False
    print(f"{len(offs)} of {len(pairs)} states that are ok were compared. The median error is "
          f"{statistics.median(errors):.1e} of the amplitude, and the largest {max(errors):.1e}. "
          f"The median miss is {statistics.median(offs):.2f} errors, and the largest "
          f"{max(offs):.2f}.")
    return (len(offs) >= LEAST_SHARE_COMPARED * len(pairs) and max(offs) <= MOST_ERRORS_OFF
            and statistics.median(errors) < MOST_MEDIAN_ERROR)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("seed", type=int)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--fine", type=float, default=1e-9, help="the fine tolerance")
    parser.add_argument("--ranks", type=int, default=len(os.sched_getaffinity(0)) + 1)
    parser.add_argument("--keep", type=Path, help="a folder in which to keep both sweeps")
    arguments = parser.parse_args()
    on_a_ray = arguments.count // 4
    profiles = (draw_profiles(arguments.seed, arguments.count - on_a_ray)
                + draw_profiles(arguments.seed, on_a_ray, on_a_ray=True))
    settings = {"tolerance": arguments.fine, "until_w": FINE_UNTIL_W, "max_work": 1e8}
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        usual = compute(folder / "usual", arguments.ranks, {"profiles": profiles})
        fine = compute(folder / "fine", arguments.ranks,
                       {"profiles": profiles, "settings": settings})
        return 0 if assess(folder, usual, fine) else 1


if __name__ == "__main__":
    sys.exit(main())
