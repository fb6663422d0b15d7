"""The Python package as pip builds it."""

import json
import os
import re
import subprocess
import sys

import pytest

from harness import ROOT
from helpers import as_json, execute, needs

# The manual's first example leaves its result in `task`.
SHOW = """
import json
print(json.dumps([adsweep.__file__, {name: value for name, value in task.row.items()
                                     if isinstance(value, float) and value == value}]))"""


@pytest.mark.slow
@pytest.mark.builds
def test_a_git_url_and_a_wheel_each_run_the_first_example(compiled_module, tmp_path):
    needs("git")
    if subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True).returncode:
        pytest.skip("needs a git checkout")
    execute("git", "init", "--bare", "--initial-branch=main", tmp_path / "origin")
    execute("git", "-C", tmp_path / "origin", "fetch", "--update-shallow", ROOT, "HEAD:main")
    commit = execute("git", "-C", tmp_path / "origin", "rev-parse", "main").stdout.strip()
    example = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(),
                         re.S | re.M)[0]
    expected = as_json("tune", "1 + x^2/2 + a*x^3", "--param", "a=0.5", "--tolerance", 1e-6)
    expected = {name: value for name, value in expected.items() if isinstance(value, float)}
    # Finding MPI or HDF5 would be an error.
    environment = {**os.environ, "PYTHONPATH": "", "CMAKE_ARGS":
                   "-DCMAKE_UNITY_BUILD=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON "
                   "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON"}

    def install_and_run(venv, source):
        execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", venv)
        execute(venv / "bin/python", "-m", "pip", "install", "--no-index", "--no-build-isolation",
                "--cache-dir", tmp_path / "cache", source, cwd=tmp_path, env=environment)
        printed = execute(venv / "bin/python", "-c", example + SHOW, cwd=tmp_path,
                          env=environment).stdout
        package, row = json.loads(printed.splitlines()[-1])
        assert printed.startswith("ok 0.6") and package.startswith(str(venv))
        assert {name: row[name] for name in expected} == expected and len(expected) > 20

    install_and_run(tmp_path / "from-git", f"git+file://{tmp_path}/origin@{commit}")
    # For a URL that names its commit, pip keeps the wheel that it built.
    wheel, = (tmp_path / "cache").rglob("adsweep-*.whl")
    install_and_run(tmp_path / "from-wheel", wheel)
