"""The C++ library as it is installed: its headers, its reference and its CMake files."""

import re
import xml.etree.ElementTree as ElementTree
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import BUILD, ROOT
from helpers import execute, needs

pytestmark = pytest.mark.builds


@pytest.fixture(scope="module")
def include(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    for _ in range(2):  # A second installation must not mark a header twice.
        execute("cmake", "--install", BUILD, "--prefix", prefix)
    return prefix / "include"


def includes(path):
    return re.findall(r'^#include [<"](.*?)[>"]', path.read_text(), re.M)


def test_each_header_compiles_alone(include):
    """The build has already compiled alone each header that a source file includes first."""
    headers = {str(path.relative_to(include)) for path in include.rglob("*.hpp")}
    for header in headers:
        foreign = [name for name in includes(include / header) if "." in name]
        assert set(foreign) <= headers, f"{header} needs a header that users may lack"
    proven = {name for source in ROOT.glob("src/**/*.cpp") for name in includes(source)[:1]}
    assert "adsweep/adsweep.hpp" in headers - proven
    compiler = re.search(r"^CMAKE_CXX_COMPILER:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text(),
                         re.M)[1]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda header: execute(
            compiler, "-std=c++20", "-fsyntax-only", "-Wall", "-Werror", f"-I{include}", "-include",
            header, "-xc++", "/dev/null"), headers - proven))


def test_the_other_headers_are_marked_as_internal(include):
    supported = {"adsweep/adsweep.hpp", *includes(include / "adsweep/adsweep.hpp")}
    marks = {str(path.relative_to(include)): path.read_text().count("// Internal to adsweep")
             for path in include.rglob("*.hpp")}
    assert marks == {header: int(header not in supported) for header in marks}
    assert marks["adsweep/adm/stepper.hpp"] == 1 and marks["adsweep/tuning/tune.hpp"] == 0


def test_the_reference_has_each_name_of_the_manual():
    needs("doxygen")
    execute("cmake", "--build", BUILD, "--target", "adsweep_reference")
    known = set()
    for scope in ElementTree.parse(BUILD / "reference/adsweep.tag").iter("compound"):
        name = scope.findtext("name")
        known |= {name, *(f"{name}::{member.findtext('name')}" for member in scope.iter("member"))}
    page = (ROOT / "docs/library.md").read_text()
    named = {f"adsweep::{name}" for name in re.findall(r"`((?!adsweep)\w+::\w+)`", page)}
    assert "adsweep::tuning::tune" in named and named - known == set()
    assert "adsweep::adm::Stepper" not in known


@pytest.mark.parametrize("version, accepted", [("2.0.0", True), ("1.10.6", False)])
def test_hdf5_is_found_by_its_own_package_files(tmp_path, version, accepted):
    """Like the real ones, these accept only their own version, and set no HDF5_IS_PARALLEL."""
    (tmp_path / "FindHDF5.cmake").write_text(f"""set(HDF5_VERSION {version})
        if(NOT HDF5_FIND_VERSION OR HDF5_FIND_VERSION VERSION_EQUAL HDF5_VERSION)
          set(HDF5_FOUND ON)
        endif()""")
    (tmp_path / "CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.21)
        project(probe NONE)
        set(CMAKE_MODULE_PATH "{tmp_path}")
        include("{ROOT}/cmake/Hdf5.cmake")
        message("found: ${{adsweep_has_hdf5}}")""")
    said = execute("cmake", "-S", tmp_path, "-B", tmp_path / "build").stderr
    assert f"found: {str(accepted).upper()}" in said
