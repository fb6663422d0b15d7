"""The Python package as pip builds it."""

import os
import re
import subprocess
import sys

import pytest

from harness import ROOT
from helpers import execute, needs


@pytest.mark.slow
@pytest.mark.builds
def test_a_wheel_from_a_git_url_runs_the_first_example(compiled_module, tmp_path):
    needs("git")
    if subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True).returncode:
        pytest.skip("needs a git checkout")
    execute("git", "init", "--bare", "--initial-branch=main", tmp_path / "origin")
    execute("git", "-C", tmp_path / "origin", "fetch", "--update-shallow", ROOT, "HEAD:main")
    execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip",
            tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    # Unoptimized code compiles much sooner. Finding MPI or HDF5 would be an error.
    environment = {**os.environ, "PYTHONPATH": "", "CMAKE_ARGS":
                   "-DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0 -DCMAKE_UNITY_BUILD=ON "
                   "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON -DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON"}
    execute(python, "-m", "pip", "wheel", "--no-index", "--no-build-isolation", "--no-deps",
            "--no-cache-dir", f"git+file://{tmp_path}/origin", cwd=tmp_path, env=environment)
    execute(python, "-m", "pip", "install", "--no-index", *tmp_path.glob("adsweep-*.whl"),
            env=environment)

    example = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(),
                         re.S | re.M)[0]
    printed = execute(python, "-c", example + "print(adsweep.__file__)", cwd=tmp_path,
                      env=environment).stdout
    assert printed.startswith("ok 0.6") and str(tmp_path / "venv") in printed
