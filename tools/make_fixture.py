#!/usr/bin/env python3
"""Makes the fixture of the present stored format in tests/data, with the built program.

Every later version must read it. So it is made for the last time just before its release.
"""

import argparse
import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from harness import PROGRAM, ROOT, run_sweep

REFUSED: dict[str, Any] = {"name": "refused", "c0": "1 + a*x^2",
                           "parameters": {"a": {"uniform": [-2, -1]}}}
# Its formula is so much longer than the others that it goes to the table "texts".
LONG = {"name": "long", "c0": "1 + a*x^2" + " + x^4/1000" * 100, "parameters": {"a": [-1]}}
# Something of each kind that is stored.
SINGLE: dict[str, Any] = {
    "profiles": [
        {"name": "23", "c0": "Cosh[x]"},
        {"name": "ray", "b": "a*cos(k*z)", "tau0": 0.3, "eps0": "1 + a/10", "input_error": 1e-9,
         "parameters": {"a": 2, "k": {"normal": [4, 0.5]}}, "samples": 1, "seed": 5},
        {"name": "two readings", "c0": "1 + a*x^2/2(1 + x^2)", "parameters": {"a": [-1]}},
        {**REFUSED, "samples": 1}, LONG],
    "probes": {"kind": "strip", "length": 0.3, "tau": [0.01, 1.5]},
    "settings": {"tolerance": 1e-3, "until_w": 1.6}}
BATCHED = {"profiles": [{**REFUSED, "samples": 1000}, LONG]}


def run(sweep: dict[str, Any], folder: Path) -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        print(json.dumps(sweep, indent=1), file=file, flush=True)
        run_sweep(Path(file.name), folder, 0)
    for path in (folder / "state").iterdir():
        if path.name != "manifest":  # the others name this machine
            path.unlink()


def printed(*arguments: object) -> str:
    return subprocess.check_output([str(word) for word in (PROGRAM, *arguments)], text=True)


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        made, batched = Path(scratch) / "fixture", Path(scratch) / "batched"
        run(SINGLE, made / "results")
        (made / "table.json").write_text(printed("table", made / "results", "--format", "json"))
        last = printed("series", made / "results", "23").splitlines()[-1]
        (made / "last-sample.csv").write_text(last + "\n")
        run(BATCHED, batched)
        shutil.make_archive(str(made / "batched"), "xztar", scratch, batched.name)
        manifest = (made / "results/state/manifest").read_text()
        version = re.findall(r'"format_version":(\d+)', manifest)[0]
        fixture = ROOT / f"tests/data/format-{version}"
        shutil.rmtree(fixture, ignore_errors=True)
        shutil.copytree(made, fixture)
    print(f"wrote {fixture.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
