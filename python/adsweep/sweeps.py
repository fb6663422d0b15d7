"""Runs a sweep through the program, which alone schedules, stores and resumes."""

from __future__ import annotations

import codecs
import errno
import json
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from . import _engine
from .errors import InputError
from .results import Results, load

# The program's exit code for bad input.
BAD_INPUT = 2
# The last words of a run that has merged its results. The exit code does not tell: 1 means that
# some task is not ok, but also that mpirun failed.
FINISHED = re.compile(r"^adsweep: .*; see 'adsweep (table|status) ", re.MULTILINE)


def _find_program() -> Path:
    """The program of this package's own build or installation, or else that on the PATH."""
    for package in [*_engine.built_packages(), _engine.PACKAGE]:
        prefix = str(package).removesuffix("/share/adsweep/python/adsweep")
        if found := shutil.which("adsweep", path=os.pathsep.join([prefix, f"{prefix}/bin"])):
            return Path(found)
    if found := shutil.which("adsweep") or shutil.which("adsweep", path=f"{sys.prefix}/bin"):
        return Path(found)
    raise FileNotFoundError(
        "adsweep.run needs the program 'adsweep', which pip does not install, on the PATH. Run "
        "'tools/build' in a checkout of adsweep and add its build/ to the PATH; docs/install.md "
        "has other ways, also without root. adsweep.tune needs no program")


def _find_mpirun(program: Path) -> str | None:
    """A machine may have several MPIs, and only the launcher of the program's own will do."""
    cache = program.with_name("CMakeCache.txt")
    built_with = re.findall(r"^MPIEXEC_EXECUTABLE:\w+=(/.*/mpi[^/]*)$",
                            cache.read_text(errors="replace") if cache.exists() else "", re.M)
    return next(filter(None, map(shutil.which, [*built_with, str(program.with_name("mpirun")),
                                                "mpirun"])), None)


def _launcher(mpirun: str, workers: int, environment: dict[str, str]) -> list[str]:
    """One more rank than workers, since the master mostly sleeps. Adds to the environment."""
    command = [mpirun, "-n", str(workers + 1)]
    version = subprocess.run([mpirun, "--version"], capture_output=True, text=True, check=False)
    if re.search(r"Open ?(MPI|RTE)", version.stdout):
        command += ["--oversubscribe", "--bind-to", "none"]
        command += ["--allow-run-as-root"] if os.geteuid() == 0 else []
        environment["OMPI_MCA_orte_execute_quiet"] = "1"
        # Outside a job, all ranks are on this machine and need no network.
        if not {"SLURM_JOB_ID", "PBS_JOBID", "LSB_JOBID"} & set(environment):
            environment.setdefault("OMPI_MCA_btl", "self,vader")
    return command


def _as_plain(value: Any) -> Any:
    """For what JSON lacks: arrays, numpy's numbers and ranges, and a Fit or a Slice."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(getattr(value, "profile", None), dict) and hasattr(value, "formula"):
        return value.profile
    raise InputError(f"a sweep holds text, numbers, lists and dictionaries, not {value!r}")


def _relay(stream: int, show: Callable[[str], None]) -> None:
    """Until every process has closed the stream."""
    decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
    try:
        while data := os.read(stream, 4096):
            show(decoder.decode(data).replace("\r\n", "\n"))
    except OSError as error:
        if error.errno != errno.EIO:  # the end of a terminal
            raise


def _execute(command: list[str], environment: dict[str, str], progress: bool) -> tuple[int, str]:
    """The exit code, and all that was printed."""
    said: list[str] = []
    in_terminal = progress and sys.stderr.isatty()

    def show(text: str) -> None:
        said.append(text)
        if progress:
            # A notebook follows carriage returns, but cannot clear the rest of a line.
            sys.stderr.write(text if in_terminal else text.replace("\x1b[K", " " * 16))
            sys.stderr.flush()

    # The program draws its bar on a terminal, and elsewhere prints a line now and then.
    wants_bar = in_terminal or (progress and "ipykernel" in sys.modules)
    ours, theirs = pty.openpty() if wants_bar else os.pipe()
    with open(ours, "rb"):
        # A session of its own keeps Ctrl-C from mpirun, which would answer by killing its ranks.
        with open(theirs, "wb"):
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=theirs,
                                       stderr=theirs, env=environment, start_new_session=True)
        try:
            _relay(ours, show)
        except BaseException:
            try:
                # Before its first words a run has computed nothing, and may not yet listen.
                process.send_signal(signal.SIGUSR1 if said else signal.SIGTERM)
                _relay(ours, show)
            except BaseException:  # a second Ctrl-C
                process.terminate()
            raise
        finally:
            process.wait()
    return process.returncode, "".join(said)


def run(sweep: Mapping[str, Any] | str | os.PathLike[str], folder: str | os.PathLike[str], *,
        workers: int | None = None, retry: bool = False, progress: bool = True) -> Results:
    """Computes the tasks of a sweep that the folder lacks, and returns the results of all.

    Ctrl-C stops it cleanly, and the same call goes on from there. Raises InputError for a sweep
    that the program refuses, and RuntimeError if the run fails. Tasks that fall short raise
    nothing: see their `status`.

    sweep: a sweep file, or the same as a dictionary, whose lists may be arrays.
    workers: how many tasks run at once; by default one for each core. More than one need mpirun.
    retry: also recompute the tasks that are not ok.
    progress: show the program's progress and messages on standard error.
    """
    if workers is not None and (workers != int(workers) or workers < 1):
        raise InputError(f"workers must be a whole number, 1 or more, not {workers!r}")
    program, environment = _find_program(), dict(os.environ)
    mpirun = _find_mpirun(program)
    count = int(workers or (len(os.sched_getaffinity(0)) if mpirun else 1))
    if count > 1 and not mpirun:
        raise FileNotFoundError("more than one worker needs mpirun on the PATH")
    command = [*_launcher(str(mpirun), count, environment), str(program), "run"] if count > 1 else [
        str(program), "run", "--serial"]
    if not os.fspath(folder):
        raise InputError("a run needs the name of a results folder")
    folder = Path(folder).expanduser().absolute()
    with tempfile.TemporaryDirectory(prefix="adsweep-") as scratch:
        if isinstance(sweep, Mapping):
            file = Path(scratch) / "sweep.json"
            file.write_text(json.dumps(dict(sweep), indent=1, default=_as_plain) + "\n")
        else:
            file = Path(sweep).expanduser().absolute()
        code, said = _execute([*command, str(file), "-o", str(folder), *["--retry"] * bool(retry)],
                              environment, progress)
    if FINISHED.search(said):
        return load(folder)
    error = said.partition("adsweep: error: ")[2].replace(f"{scratch}/", "").strip()
    if code == BAD_INPUT and error:
        raise InputError(error)
    raise RuntimeError(f"the run ended with exit code {code}: {error or said[-2000:].strip()}")
