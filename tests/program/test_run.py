"""Running, stopping and resuming sweeps."""

import os
import pty
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from harness import BUILD, ROOT, mpirun, run_command, table
from helpers import REFUSED, adsweep, as_json, execute, needs, save, wait_for, write_sweep
from kill_sweep import task_files


@pytest.fixture
def running(tmp_path):
    """Starts a long sweep, and returns its process once it has stored something."""
    started = []

    def start(ranks):
        started.append(subprocess.Popen(
            run_command(write_sweep(tmp_path, 5000), tmp_path / "out", ranks),
            stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        wait_for(lambda: task_files(tmp_path / "out"))
        return started[-1]

    yield start
    for process in started:
        process.terminate()
        process.wait()


def test_rows_are_the_same_bits_on_any_ranks(small):
    sweep, folder = small
    for ranks in (1, 2, 3, 5, 8):
        other = folder.with_name(f"on{ranks}")
        adsweep("run", sweep, "-o", other, ranks=ranks)
        assert table(other) == table(other / "results.h5") == table(folder)


def test_only_new_tasks_are_computed(small):
    sweep, folder = small
    before, rows = task_files(folder), table(folder)
    done = adsweep("run", write_sweep(sweep.parent, 7), "-o", folder)
    assert "5 stored, 2 to compute" in done.stderr
    assert before.items() <= task_files(folder).items()
    assert table(folder / "results.h5")[:5] == rows


def test_other_settings_never_mix(small):
    sweep, folder = small
    rows = table(folder)
    write_sweep(sweep.parent, 5, settings={"tolerance": 1e-3})
    assert "tolerance" in adsweep("run", sweep, "-o", folder, ranks=2, code=2).stderr
    assert table(folder) == rows


def test_failures_are_rows_and_retry_recomputes_only_them(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": [
        "1 + x^2/2 - x^3/6", {"c0": "1 + a*x^2", "parameters": {"a": [-1, 0.5]}}]})
    folder = tmp_path / "out"
    adsweep("run", sweep, "-o", folder, ranks=3, code=1)
    assert [(row["status"], bool(row["message"])) for row in table(folder)] == [
        ("no-horizon", True), ("invalid", True), ("ok", False)]
    status = as_json("status", folder)
    assert (status["total"], status["done"], status["failed"]) == (3, 3, 2)
    assert [group["cause"] for group in status["failures"]] == ["no-horizon", "inadmissible"]
    before = task_files(folder)
    adsweep("run", sweep, "-o", folder, "--retry", code=1)
    assert len(before.items() & task_files(folder).items()) == 1


def test_a_raised_budget_recomputes_what_ran_out_of_it(tmp_path):
    folder = tmp_path / "out"
    adsweep("run", write_sweep(tmp_path, 500, settings={"max_trials": 2}), "-o", folder, code=1)
    said = adsweep("run", write_sweep(tmp_path, 500), "-o", folder, "--max-time", "1s", code=75)
    assert "max_trials" in said.stderr
    status = as_json("status", folder)
    assert status["failed"] == 0 and 0 < status["done"] < 500
    adsweep("run", write_sweep(tmp_path, 2), "-o", folder)
    assert as_json("status", folder)["done"] == 2


@pytest.mark.parametrize("ranks", [0, 3])
def test_bad_input_ends_every_rank(tmp_path, ranks):
    (tmp_path / "bad.json").write_text('{"profiles": [\n"cosh(x)" "x"]}')
    done = adsweep("run", tmp_path / "bad.json", "-o", tmp_path / "out", ranks=ranks, code=2)
    assert done.stderr.count("line 2") == 1 and not (tmp_path / "out").exists()
    done = adsweep("run", write_sweep(tmp_path, 1), "-o", tmp_path / "bad.json/out", ranks=ranks,
                   code=3)
    assert "bad.json/out" in done.stderr


@pytest.mark.parametrize("ranks", [0, 3])
def test_max_time_stops_cleanly(tmp_path, ranks):
    adsweep("run", write_sweep(tmp_path, 5000), "-o", tmp_path / "out", "--max-time", "1s",
            ranks=ranks, code=75)
    assert 0 < as_json("status", tmp_path / "out")["done"] < 5000


@pytest.mark.parametrize("ranks, stop", [(0, signal.SIGINT), (0, signal.SIGTERM),
                                         (0, signal.SIGUSR1), (3, signal.SIGUSR1),
                                         (0, signal.SIGUSR2), (0, signal.SIGXCPU)])
def test_signals_stop_cleanly(running, tmp_path, ranks, stop):
    process = running(ranks)
    process.send_signal(stop)
    assert process.wait(timeout=30) == 75
    assert not as_json("status", tmp_path / "out")["running"]
    assert not list(tmp_path.glob("out/state/working-*"))


def test_one_writer_and_any_number_of_readers(running, tmp_path):
    process, folder = running(0), tmp_path / "out"
    assert f"process {process.pid}" in adsweep("run", tmp_path / "cubic.json", "-o", folder,
                                               code=3).stderr
    assert as_json("status", folder)["running"]
    assert wait_for(lambda: as_json("status", folder)["seconds_left"]) > 10
    series = adsweep("series", folder, table(folder)[0]["id"]).stdout
    assert series.startswith("tau,eps,p_l,p_t,w,f")
    shutil.copytree(folder / "state", tmp_path / "copy/state", ignore=shutil.ignore_patterns(".*"))
    assert not as_json("status", tmp_path / "copy")["running"]
    process.kill()
    process.wait()
    adsweep("merge", folder)


def test_a_task_that_kills_its_worker_becomes_a_row(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": ["1 + x^2/2*exp(-9x)", "cosh(x)"]})
    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_CPU, (1, 1))}
    adsweep("run", sweep, "-o", tmp_path / "out", code=-signal.SIGKILL, **limit)
    adsweep("run", sweep, "-o", tmp_path / "out", code=1, **limit)
    assert [row["cause"] for row in table(tmp_path / "out")] == ["crashed", ""]


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--small"]])
def test_random_kills_lose_nothing(options):
    needs("cc")
    done = execute(sys.executable, ROOT / "tools/kill_sweep.py", "--kills", 5, *options)
    assert done.stdout.startswith("5 kills")


def test_callbacks_that_are_empty_or_throw_hang_no_rank():
    needs(BUILD / "tests/adsweep_tests")
    done = execute(*mpirun(3), BUILD / "tests/adsweep_tests", "--gtest_filter=Ranks.*",
                   "--gtest_color=no")
    assert done.stdout.count("PASSED  ] 1 test") == 3


def test_an_isolated_task_ends_with_sigchld_ignored(tmp_path):
    sweep = write_sweep(tmp_path, 1)
    (tmp_path / "out/state").mkdir(parents=True)
    (tmp_path / "out/state/working-0").write_text(as_json("check", sweep)[0]["id"])
    adsweep("run", sweep, "-o", tmp_path / "out", "--max-time", "10s",
            preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))


def test_a_lower_budget_costs_no_column(tmp_path):
    folder = tmp_path / "out"
    sweep = write_sweep(tmp_path, 1, settings={"max_trials": 7, "tolerance": 1e-10})
    adsweep("run", sweep, "-o", folder, code=1)
    rows = table(folder)
    assert rows[0]["u0_eh"]
    sweep = write_sweep(tmp_path, 1, settings={"max_trials": 1, "tolerance": 1e-10})
    adsweep("run", sweep, "-o", folder, code=1)
    assert table(folder) == rows
    said = adsweep("run", sweep, "-o", folder, "--retry", code=1, ranks=2).stderr
    assert "the earlier result stands" in said and table(folder) == rows


def test_no_time_to_go_is_guessed_from_another_family(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": [
        {**REFUSED, "samples": 5}, "cosh(x)",
        {"c0": "1 + x^2/2 + b*x^3", "parameters": {"b": list(range(1, 100))}},
        {"c0": "1 + x^2/2 - b*x^3", "parameters": {"b": [0.2, 0.3, 0.4]}}]})
    said = adsweep("run", sweep, "-o", tmp_path / "out", "--max-time", "0.05s", code=75).stderr
    assert "/108 done" in said and "to go" not in said


@pytest.mark.parametrize("ranks", [0, 2])
def test_only_a_terminal_gets_a_progress_bar(tmp_path, ranks):
    sweep = write_sweep(tmp_path, 3)
    assert "\x1b" not in adsweep("run", sweep, "-o", tmp_path / "log", ranks=ranks).stderr
    screen, terminal = pty.openpty()
    subprocess.run(run_command(sweep, tmp_path / "out", ranks), stdin=subprocess.DEVNULL,
                   stderr=terminal, check=True)
    assert b"####] 3/3 done" in os.read(screen, 1 << 16)
