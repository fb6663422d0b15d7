"""Builds the package's compiled module with CMake."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
# What CMake reads to build the module. As the extension's sources, these go into an sdist.
SOURCES = ["CMakeLists.txt", "cmake/*", "include/**/*", "src/**/*", "python/CMakeLists.txt",
           "python/report.py", "python/bindings/*"]
# A login node has many cores, which are not all ours.
MOST_JOBS = 8


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        import pybind11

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
    package_dir={"": "python"},
    package_data={"adsweep": ["py.typed", "*.pyi", "*.css", "*.js"]},
    include_package_data=False,
    ext_modules=[Extension("adsweep._native", sorted(
        str(path.relative_to(ROOT)) for pattern in SOURCES for path in ROOT.glob(pattern)
        if path.is_file()))],
    cmdclass={"build_ext": BuildWithCMake},
    # The usual build/ is that of the program.
    options={"build": {"build_base": "build-python"}},
)
