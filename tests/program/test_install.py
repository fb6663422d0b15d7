"""adsweep as others get it: installed, packaged, or built into their own project."""

import os
import subprocess
import sys

import pytest

from harness import BUILD, PROGRAM, ROOT
from helpers import execute, needs


def run_example(build, *options):
    execute("cmake", "-S", ROOT / "docs/example", "-B", build, *options)
    execute("cmake", "--build", build, "--parallel", 2, "--target", "example")
    assert execute(build / "example").stdout.startswith("ok: w_th = 0.6306")


@pytest.mark.builds
def test_an_installed_copy_can_move_and_finds_its_files(compiled_module, tmp_path):
    execute("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved here")
    program = prefix / "bin/adsweep"
    examples = execute(program, "examples").stdout.strip()
    assert examples == str(prefix / "share/adsweep/sweeps")
    execute(program, "run", f"{examples}/stretched.json", "-o", "out", cwd=tmp_path)
    execute(program, "report", "out", "--pages", 0, cwd=tmp_path)
    assert (tmp_path / "out/report/figures/attractor.pdf").exists()
    script = execute(program, "submit", f"{examples}/table1.json", "-o", "job", "-n", 2, "-t", 5,
                     "--dry-run", "--launcher=srun", cwd=tmp_path).stdout
    assert str(program) in script
    for folder in ("share/adsweep/python", "lib/python3/dist-packages"):
        execute(sys.executable, "-Bc", "import adsweep; assert adsweep.tune('cosh(x)')['s_i'] > 0",
                cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(prefix / folder)})
    run_example(tmp_path / "example", f"-DCMAKE_PREFIX_PATH={prefix}")


@pytest.mark.builds
def test_another_project_can_fetch_the_library(tmp_path):
    needs("git")
    if subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True).returncode:
        pytest.skip("needs a git checkout")
    execute("git", "init", "--bare", "--initial-branch=main", tmp_path / "origin")
    execute("git", "-C", tmp_path / "origin", "fetch", "--update-shallow", ROOT, "HEAD:main")
    run_example(tmp_path / "example", f"-DADSWEEP_URL=file://{tmp_path}/origin",
                "-DADSWEEP_PHYSICS_ONLY=ON", "-DCMAKE_UNITY_BUILD=ON",
                "-DADSWEEP_SOLVER_OPTIMIZATION=-O1", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
                "-DCMAKE_DISABLE_FIND_PACKAGE_HDF5=ON")


@pytest.mark.builds
def test_the_debian_package_names_its_dependencies(compiled_module, tmp_path):
    needs("dpkg-shlibdeps", "file")
    execute("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    package, = tmp_path.glob("adsweep_*.deb")
    depends = execute("dpkg-deb", "--field", package, "Depends").stdout
    assert all(name in depends for name in ("openmpi-bin", "libhdf5-openmpi", "libfftw3", "libgsl"))
    files = execute("dpkg-deb", "-c", package).stdout
    assert "./usr/share/adsweep/python/report.py" in files
    assert "./usr/lib/python3/dist-packages/adsweep -> " in files and "adsweep/_native." in files


@pytest.mark.parametrize("words, expected", [
    ("su", "submit"), ("table --hy", "--hydro-order"), ("run --ou", "--output"),
    ("table --format l", "latex")])
def test_bash_completes(words, expected):
    script = f"""source tools/completion.bash; COMP_WORDS=(adsweep {words})
        COMP_CWORD={len(words.split())}
        _adsweep "$0" "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; echo "${{COMPREPLY[@]}}" """
    assert execute("bash", "-c", script, PROGRAM, cwd=ROOT).stdout.strip() == expected


def test_set_up_names_what_it_cannot_install(tmp_path):
    (tmp_path / "dpkg-query").symlink_to("/bin/false")
    done = execute(ROOT / "tools/setup", "build", env={
        **os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "ADSWEEP_NO_INSTALL": "1"})
    assert "cannot install" in done.stderr and "libgsl-dev" in done.stderr
    assert "environment.yml" in done.stderr


def test_the_build_runs_as_many_jobs_as_asked(tmp_path):
    (tmp_path / "cmake").symlink_to("/bin/echo")
    execute(ROOT / "tools/build", env={
        **os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}", "ADSWEEP_BUILD": str(tmp_path),
        "CMAKE_BUILD_PARALLEL_LEVEL": "13"})
    assert "--parallel 13 " in (tmp_path / "build.log").read_text()


def test_a_number_is_not_found_inside_a_longer_one():
    said = execute("echo", "10 differ at line 35 by 0.125").stdout
    assert all(part in said for part in ("10 differ", "line 35", "by 0.12"))
    assert not any(part in said for part in ("0 differ", "line 3", "by 0", "125"))


def test_the_check_of_the_parts_can_fail(tmp_path):
    (tmp_path / "src/adm").mkdir(parents=True)
    (tmp_path / "src/adm/bad.cpp").write_text(
        '#include <mpi.h>\n#include "adsweep/tuning/run.hpp"\n#include "profile/lexer.hpp"\n'
        '#include "adsweep/profile/profile.hpp"\n')
    (tmp_path / "src/hydro/deep/er").mkdir(parents=True)
    (tmp_path / "src/hydro/deep/er/bad.hpp").write_text(
        '#include "adsweep/characteristic/grid.hpp"\n#include "../../../adm/tableau.hpp"\n')
    done = execute(sys.executable, ROOT / "tools/check_layers.py", tmp_path, code=1)
    assert done.stderr.count("adm/bad.cpp may not include") == 3
    assert done.stderr.count("er/bad.hpp may not include") == 2
