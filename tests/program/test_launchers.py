"""When adsweep starts MPI, under the ways that a real SLURM has of starting it."""

import os
import pty
import re
import select
import shlex
import subprocess

import pytest

from harness import BUILD, PROGRAM, mpirun
from helpers import as_json, execute, wait_for, write_sweep


def run_line(tmp_path, folder="out", *options):
    return shlex.join([str(PROGRAM), "run", str(write_sweep(tmp_path, 1)), *options]) + \
        f" -o {tmp_path}/{folder}"


def type_into(command, line):
    """Types a line into an interactive shell, and returns all that its terminal shows."""
    master, terminal = pty.openpty()
    shown = bytearray()

    def ended():
        while select.select([master], [], [], 0)[0]:
            shown.extend(os.read(master, 4096))
        return shell.poll() is not None

    with subprocess.Popen(command, stdin=terminal, stdout=terminal, stderr=terminal) as shell:
        try:
            wait_for(lambda: ended() or b"ready>" in shown)
            os.write(master, f"{line}; exit\n".encode())
            wait_for(ended, 60)
        finally:
            shell.kill()
            os.close(master)
            os.close(terminal)
    return shown.decode()


@pytest.mark.parametrize("plugin, inner, workers", [
    ("pmix", "", "1 worker"), ("pmi2", "", "1 worker"),
    ("pmix", "srun --overlap --mpi=pmix -n 3", "2 workers")])
def test_an_interactive_shell_is_a_world_of_one(slurm, tmp_path, plugin, inner, workers):
    shown = type_into(["srun", "-n", "3", f"--mpi={plugin}", "--pty", "env", "PS1=ready>", "bash",
                       "--norc"], f"{inner} {run_line(tmp_path)}")
    assert f"on {workers}" in shown and "every task is ok" in shown


@pytest.mark.parametrize("plugin", ["pmix", "pmi2"])
def test_a_step_of_one_task_may_run_twice(slurm, tmp_path, plugin):
    done = execute("srun", "-n", 1, f"--mpi={plugin}", "bash", "-c",
                   f"{run_line(tmp_path, 'a')} && {run_line(tmp_path, 'b')}")
    assert done.stderr.count("every task is ok") == 2


@pytest.mark.parametrize("plugin, code, reason", [
    ("none", 3, "2 separate MPI worlds"), ("pmix", 2, "name different folders")])
def test_a_task_farm_needs_serial(slurm, tmp_path, plugin, code, reason):
    farm = ["srun", "-n", 2, f"--mpi={plugin}", "bash", "-c"]
    said = execute(*farm, run_line(tmp_path, "out$SLURM_PROCID"), code=code).stderr
    assert reason in said and "add --serial" in said and not list(tmp_path.glob("out*"))
    execute(*farm, run_line(tmp_path, "out$SLURM_PROCID", "--serial"))
    assert [as_json("status", tmp_path / f"out{task}")["done"] for task in (0, 1)] == [1, 1]


def test_one_name_in_two_working_directories_is_two_folders(tmp_path):
    line = f"cd $(mktemp -d -p {tmp_path}) && {PROGRAM} run {write_sweep(tmp_path, 1)} -o out"
    assert "different folders" in execute(*mpirun(2), "bash", "-c", line, code=2).stderr


@pytest.mark.parametrize("ranks", [0, 2])
def test_the_child_of_an_mpi_program_works_alone(tmp_path, ranks):
    (tmp_path / "parent.cpp").write_text("""#include <mpi.h>
        #include <stdlib.h>
        int main(int argc, char** argv) {
          MPI_Init(&argc, &argv);
          const int status = system(argv[1]);
          MPI_Finalize();
          return status != 0;
        }""")
    cache = (BUILD / "CMakeCache.txt").read_text()
    compiler = re.search(r"^MPI_CXX_COMPILER:\w+=(.*)", cache, re.M)
    execute(compiler[1], "-DOMPI_SKIP_MPICXX", "parent.cpp", "-o", "parent", cwd=tmp_path)
    said = execute(*mpirun(ranks), tmp_path / "parent", run_line(tmp_path, "out$$") + "; exit $?",
                   env={**os.environ, "OMPI_MCA_btl": "self,vader"}).stderr
    assert said.count("every task is ok") == max(ranks, 1) == len(list(tmp_path.glob("out*")))


def test_each_serial_process_reports_its_own_mistakes():
    said = execute(PROGRAM, "run", "--serial", code=2, env={**os.environ, "SLURM_PROCID": "1"})
    assert "required" in said.stderr
