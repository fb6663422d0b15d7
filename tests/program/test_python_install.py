"""The Python package as pip builds it."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from harness import ROOT
from helpers import adsweep, as_json, execute, needs

# The manual's first example leaves its result in `task`.
SHOW = """
import json
print(json.dumps([adsweep.__file__, {name: value for name, value in task.row.items()
                                     if isinstance(value, float) and value == value}]))"""


# Each build takes minutes, so pip only prepares the other routes, unless this variable lists them.
BUILT = os.environ.get("ADSWEEP_PIP_ROUTES", "sdist").split()


def source_for(route, folder):
    """What pip is given for the committed tree, outside the checkout."""
    if route == "git":
        execute("git", "init", "--bare", "--initial-branch=main", folder / "origin")
        execute("git", "-C", folder / "origin", "fetch", "--update-shallow", ROOT, "HEAD:main")
        commit = execute("git", "-C", folder / "origin", "rev-parse", "main").stdout.strip()
        return f"git+file://{folder}/origin@{commit}"
    archive = folder / "adsweep-main.zip"
    execute("git", "-C", ROOT, "archive", "--prefix=adsweep/", "-o", archive, "HEAD")
    if route == "zip":
        return archive
    shutil.unpack_archive(archive, folder)
    execute(sys.executable, "-c", "from setuptools import build_meta; build_meta.build_sdist('..')",
            cwd=folder / "adsweep")
    shutil.rmtree(folder / "adsweep")
    sdist, = folder.glob("adsweep-*.tar.gz")
    return sdist


@pytest.mark.slow
@pytest.mark.builds
@pytest.mark.parametrize("route", ["sdist", "zip", "git"])
def test_pip_installs_from_each_source_and_from_its_wheel(compiled_module, tmp_path, route):
    needs("git")
    if subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True).returncode:
        pytest.skip("needs a git checkout")
    example = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(),
                         re.S | re.M)[0]
    expected = as_json("tune", "1 + x^2/2 + a*x^3", "--param", "a=0.5", "--tolerance", 1e-6)
    expected = {name: value for name, value in expected.items() if isinstance(value, float)}
    # Finding MPI or HDF5 would be an error.
    environment = {**os.environ, "PYTHONPATH": "", "CMAKE_ARGS":
                   "-DCMAKE_UNITY_BUILD=ON -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON "
                   f"-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON {os.environ.get('CMAKE_ARGS', '')}"}

    def install(venv, *arguments):
        execute(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", venv)
        return execute(venv / "bin/python", "-m", "pip", "install", "--no-index",
                       "--no-build-isolation", "--cache-dir", tmp_path / "cache", *arguments,
                       cwd=tmp_path, env=environment, timeout=1800).stdout

    def install_and_run(venv, source):
        install(venv, source)
        printed = execute(venv / "bin/python", "-c", example + SHOW, cwd=tmp_path,
                          env=environment).stdout
        package, row = json.loads(printed.splitlines()[-1])
        assert printed.startswith("ok 0.6") and package.startswith(str(venv))
        assert {name: row[name] for name in expected} == expected and len(expected) > 20

    source = source_for(route, tmp_path)
    if route not in BUILT:
        version = adsweep("--version").stdout.split()[1]
        assert f"Would install adsweep-{version}" in install(tmp_path / "dry", "--dry-run", source)
        return
    install_and_run(tmp_path / "from-source", source)
    # pip keeps the wheel that it built, for an archive and for a URL that names its commit.
    wheel, = (tmp_path / "cache").rglob("adsweep-*.whl")
    install_and_run(tmp_path / "from-wheel", wheel)
