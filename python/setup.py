"""Builds the package with CMake. It runs from python/ or, through a link, from the top folder."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = next(folder for folder in (Path.cwd(), Path.cwd().parent)
            if (folder / "include/adsweep").is_dir())
# A login node has many cores, which are not all ours.
MOST_JOBS = 8


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        build = Path(self.build_temp).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", min(MOST_JOBS, os.cpu_count() or 1))
        # The cache of an earlier attempt may name a build environment that pip has removed.
        (build / "CMakeCache.txt").unlink(missing_ok=True)
        subprocess.run(["cmake", "-S", ROOT, "-B", build, "-DCMAKE_BUILD_TYPE=Release",
                        "-DADSWEEP_PHYSICS_ONLY=ON", "-DADSWEEP_INSTALL=OFF",
                        "-DADSWEEP_PYTHON_MODULE=ON", f"-DPython3_EXECUTABLE={sys.executable}",
                        f"-Dpybind11_DIR={pybind11.get_cmake_dir()}",
                        *shlex.split(os.environ.get("CMAKE_ARGS", ""))], check=True)
        subprocess.run(["cmake", "--build", build, "--target", "adsweep_python",
                        "--parallel", str(jobs)], check=True)
        module, = (build / "share/adsweep/python/adsweep").glob("_native.*.so")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        self.copy_file(str(module), str(target))


setup(
    version=re.findall(r"project\(adsweep VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=["adsweep"],
    package_dir={"": os.path.relpath(ROOT / "python")},
    package_data={"adsweep": ["py.typed", "*.pyi", "*.css", "*.js"]},
    ext_modules=[Extension("adsweep._native", [])],
    cmdclass={"build_ext": BuildWithCMake},
    # The usual build/ is that of the program.
    options={"build": {"build_base": os.path.relpath(ROOT / "build-python")}},
)
