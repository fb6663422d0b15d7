import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from harness import BUILD, build_faults, launcher
from helpers import ROOT, adsweep, needs, write_sweep


def pytest_collection_modifyitems(items):
    """A test is slow if it builds something, or needs SLURM, MPI or the published table."""
    for item in items:
        ranks = item.callspec.params.get("ranks", 0) if hasattr(item, "callspec") else 0
        if {"slurm", "table1"} & set(item.fixturenames) or item.get_closest_marker("builds") \
                or ranks:
            item.add_marker("slow")


@pytest.fixture(scope="session")
def table1(tmp_path_factory):
    """The published table's folder, computed under MPI. Tests only read it."""
    folder = tmp_path_factory.mktemp("published") / "table1"
    adsweep("run", ROOT / "sweeps/table1.json", "-o", folder, ranks=3)
    return folder


@pytest.fixture(scope="session")
def compiled_module():
    """Some presets build without it."""
    if not list(BUILD.glob("share/adsweep/python/adsweep/_native.*.so")):
        (pytest.fail if os.environ.get("ADSWEEP_TEST_ALL") else pytest.skip)("needs pybind11")


@pytest.fixture
def small(tmp_path):
    """A finished sweep of five tasks, and its folder."""
    sweep = write_sweep(tmp_path, 5)
    adsweep("run", sweep, "-o", tmp_path / "out")
    return sweep, tmp_path / "out"


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """The library that makes a file system fail; see harness.with_faults."""
    needs("cc")
    return build_faults(tmp_path_factory.mktemp("faults"))


@pytest.fixture(params=["ompio", "romio"])
def mpi_io(request, monkeypatch):
    """Each of Open MPI's two components for MPI-IO. ROMIO's name changes with the version."""
    monkeypatch.setenv("OMPI_MCA_io", "ompio" if request.param == "ompio" else "^ompio")
    return request.param


@pytest.fixture(scope="session")
def slurm_conf():
    needs("slurmctld", "slurmd", "sbatch", "munged")
    tool = ROOT / "tools/local-slurm"
    with tempfile.TemporaryDirectory(prefix="slurm", dir="/tmp") as folder:
        subprocess.run([tool, "start", folder], check=True, stdout=subprocess.DEVNULL)
        yield Path(folder) / "slurm.conf"
        subprocess.run([tool, "stop", folder], check=True)


@pytest.fixture
def slurm(slurm_conf, monkeypatch):
    """A private SLURM of two nodes, on loopback."""
    for name, value in {"SLURM_CONF": str(slurm_conf), "OMPI_MCA_btl": "self,tcp",
                        "OMPI_MCA_btl_tcp_if_include": "lo",
                        "OMPI_MCA_hwloc_base_binding_policy": "none",
                        "OMPI_MCA_mpi_yield_when_idle": "1"}.items():
        monkeypatch.setenv(name, value)
    if "oob_tcp_if_include" in launcher():
        monkeypatch.setenv("OMPI_MCA_oob_tcp_if_include", "lo")
    yield
    subprocess.run(["scancel", "--partition=local"], check=True)
