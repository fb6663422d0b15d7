#!/usr/bin/env python3
"""Fails if a part includes a later part, another's private header, or a library not its own.

Only tuning, which drives the rest of the physics, may include private headers of earlier parts.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

PARTS = ["base", "profile", "spectral", "adm", "horizon", "hydro", "characteristic", "probes",
         "tuning", "sweep", "parallel", "store", "table", "dispatch", "cli"]
# The first part that may include each. The physics thus knows nothing of MPI, files or terminals.
FIRST_USER = {"nlohmann/": "sweep", "hdf5.h": "store", "mpi.h": "parallel", "fstream": "store",
              "adsweep/base/files": "sweep", "CLI/": "cli", "iostream": "cli"}


def faults(root: Path) -> Iterator[str]:
    for top in (root / "include/adsweep", root / "src"):
        for path in sorted(top.glob("*/**/*.[ch]pp")):
            part = path.relative_to(top).parts[0]
            text = path.read_text()
            if "\n// Forwards to adsweep/" in text:  # a released header whose names have moved
                continue
            for name in re.findall(r'^#include [<"](.*)[>"]', text, re.MULTILINE):
                used = name.removeprefix("adsweep/").partition("/")[0]
                first = next((user for key, user in FIRST_USER.items() if name.startswith(key)),
                             used if used in PARTS else part)
                private = used in PARTS and not name.startswith("adsweep/")
                later = PARTS.index(first) > PARTS.index(part)
                if (".." in name or used != part and (private and part != "tuning" or later)
                        or private and top.name != "src"):
                    yield f"{path.relative_to(root)} may not include {name}"


if __name__ == "__main__":
    found = list(faults(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent))
    sys.exit("\n".join(found) or None)
