import csv
import io
import json
import os
import re
import shutil
import subprocess
import time

import h5py
import numpy as np
import pytest

from harness import PROGRAM, ROOT, mpirun

CHECK_VALUES = json.loads((ROOT / "tests/data/check-values.json").read_text())
ODD_NAME = "<b>$x_1 & \\y</b> \"%j\" #{~^}|γ</script>"
# Tasks that cost nothing, and with any other make a sweep that is stored in batches.
REFUSED = {"name": "refused", "c0": "1 + a*x^2", "samples": 1000,
           "parameters": {"a": {"uniform": [-2, -1]}}}


def needs(*programs):
    """Skips the test without them, unless every test must run."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("ADSWEEP_TEST_ALL") else pytest.skip)(f"needs {program}")


class Output(str):
    """What a command printed. `in` finds no whole number inside a longer one, so that "0 differ"
    is not in "10 differ", nor "row 1" in "row 12". Further decimals may follow those asked for."""

    def __contains__(self, part):
        before = r"(?<![\d.])" if part[0].isdigit() else ""
        after = r"(?!\.?\d)" if re.search(r"(?<![\d.])\d+$", part) else ""
        return bool(re.search(before + re.escape(part) + after, self))


def execute(*command, code=0, timeout=600, **options):
    """`code` is the exit code that is expected, or a tuple of those allowed."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=timeout, **options)
    assert done.returncode in np.atleast_1d(code), done.stdout[-2000:] + done.stderr[-4000:]
    done.stdout, done.stderr = Output(done.stdout), Output(done.stderr)
    return done


def adsweep(*arguments, ranks=0, **options):
    return execute(*mpirun(ranks), PROGRAM, *arguments, **options)


def as_json(*arguments, **options):
    return json.loads(adsweep(*arguments, "--format", "json", **options).stdout)


def as_columns(*arguments):
    rows = list(csv.DictReader(io.StringIO(adsweep(*arguments).stdout)))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}


def interpolate(series, column, tau):
    nearest = np.argsort(abs(series["tau"] - tau))[:8]
    return np.polynomial.Polynomial.fit(series["tau"][nearest], series[column][nearest], 7)(tau)


def tables_in(path):
    with h5py.File(path) as file:
        return {name: file[name][()].tobytes() for name in file}


def save(path, sweep):
    path.write_text(json.dumps(sweep))
    return path


def write_sweep(folder, samples, **more):
    return save(folder / "cubic.json", {**more, "profiles": [{
        "name": "cubic", "c0": "1 + x^2/2 + b*x^3", "samples": samples,
        "parameters": {"b": {"uniform": [0, 2]}}}]})


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.02)
    return value
