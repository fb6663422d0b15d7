"""A study in Python alone: running a sweep, selecting from its results, and keeping them."""

import json
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import adsweep as package
from harness import ROOT, table
from helpers import ODD_NAME, adsweep, as_json, execute, save, wait_for, write_sweep

pytestmark = pytest.mark.usefixtures("compiled_module")

FAMILY = "1 + x^2/2 + a*x^3"


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Three members that are ok, and one that is invalid."""
    profiles = [{"name": ODD_NAME, "c0": FAMILY, "parameters": {"a": np.linspace(0, 1, 3)}},
                {"c0": "1 + c*x^2", "parameters": {"c": range(-1, 0)}}]
    return package.run({"profiles": profiles}, tmp_path_factory.mktemp("run") / "-o ut", workers=1)


@pytest.fixture(params=["loaded", "collected"])
def results(request, stored):
    loaded = package.load(stored.path)
    return loaded if request.param == "loaded" else package.collect(loaded)


def test_run_gives_the_rows_of_the_program_and_resumes(stored, tmp_path, capsys):
    assert list(stored["status"]) == ["ok", "ok", "ok", "invalid"]
    assert stored["s_f"][1] == as_json("tune", FAMILY, "--param", "a=0.5")["s_f"]
    shutil.copytree(stored.path.parent, tmp_path / "out")
    sweep = json.loads((tmp_path / "out/sweep.json").read_text())
    sweep["profiles"].append("cosh(x)")
    more = package.run(save(tmp_path / "s.json", sweep), tmp_path / "out", workers=2)
    said = capsys.readouterr().err
    assert "4 stored, 1 to compute on 2 workers" in said and "5/5 done" in said
    assert list(more["id"][:4]) == list(stored["id"]) and more["status"][4] == "ok"


def test_run_draws_a_bar_in_a_notebook_unless_told_not_to(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    package.run({"profiles": "cosh(x)"}, tmp_path / "a", workers=2)
    said = capsys.readouterr().err
    assert "\r[####" in said and "\x1b" not in said
    package.run({"profiles": "cosh(x)"}, tmp_path / "b", workers=1, progress=False)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("workers", [1, 2])
def test_run_raises_what_the_program_refuses(tmp_path, workers):
    with pytest.raises(package.InputError, match="^sweep.json.*Did you mean 'profiles'"):
        package.run({"profils": "cosh(x)"}, tmp_path / "out", workers=workers)


def test_a_launcher_that_fails_does_not_give_old_results(stored, monkeypatch):
    monkeypatch.setattr("adsweep.sweeps._find_mpirun", lambda program: shutil.which("false"))
    with pytest.raises(RuntimeError, match="exit code 1"):
        package.run({"profiles": "cosh(x)"}, stored.path.parent, workers=2)


def test_run_says_how_to_get_the_program(tmp_path):
    shutil.copytree(ROOT / "python/adsweep", tmp_path / "adsweep")
    done = execute(sys.executable, "-Bc", "import adsweep, sys; sys.prefix = '.'; "
                   "adsweep.run({}, 'out')", cwd=tmp_path, env={"PATH": str(tmp_path)}, code=1)
    assert "needs the program 'adsweep'" in done.stderr and "tools/build" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_a_run_cleanly(tmp_path, workers):
    sweep, folder = write_sweep(tmp_path, 900), tmp_path / "out"
    code = ("import adsweep, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
            f"adsweep.run({str(sweep)!r}, {str(folder)!r}, workers={workers})")
    with subprocess.Popen([sys.executable, "-Bc", code], cwd=ROOT / "python", text=True,
                          stderr=subprocess.PIPE, start_new_session=True) as process:
        wait_for(lambda: list(folder.glob("tasks/*/[!.]*.h5")))
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        said = process.communicate(timeout=60)[1]
    assert "stopped early" in said and said.endswith("KeyboardInterrupt\n")
    adsweep("merge", folder)  # the lock is free
    assert 0 < len(table(folder)) < 900


def test_a_mask_or_positions_select_results(results):
    ok = results[results["status"] == "ok"]
    assert list(ok["a"]) == [0, 0.5, 1] and ok.parameter_names == ("a",)
    for key in ([2, 0], np.array([-2, 0]), slice(2, None, -2)):
        part = results[key]
        assert list(part["a"]) == [1, 0] and part.label(0) == results.label(2)
        assert list(part.task_at(0).series["eps"]) == list(results.task_at(2).series["eps"])
    assert list(ok[ok.to_pandas()["a"] > 0.2][[1]]["s_f"]) == [results["s_f"][2]]
    for none in (results[[]], results[results["a"] > 5]):
        assert none["w_th"].shape == none["a"].shape == (0,)
        assert none.at_w([0.5, 1])["f"].shape == (0, 2)
    pytest.raises(IndexError, lambda: results[[True, False]])
    pytest.raises(KeyError, lambda: results[["w_th", "s_i"]]).match("to_pandas")


def test_a_common_grid_has_a_row_for_each_task(results):
    by_w, by_tau = results.at_w([0.5, 1, 1e3]), results.at_tau(0.7)
    assert by_w["anisotropy"].shape == by_w["tau_err"].shape == (4, 3)
    for index, task in enumerate(results):
        np.testing.assert_array_equal(by_w["f_err"][index], task.at_w([0.5, 1, 1e3])["f_err"])
        np.testing.assert_array_equal(by_tau["eps"][index], task.at_tau(0.7)["eps"])
    assert list(np.isfinite(by_tau["eps"])) == [True, True, True, False]


def test_collected_results_are_saved_for_load_and_for_the_program(stored, tmp_path):
    tasks = [package.tune("b = a*z", {"a": 2}, tau0=0.2, eps0=2, name=ODD_NAME), *stored,
             package.tune("cosh(x)", lapse=4), package.load(ROOT / "tests/data/format-1/results"
                                                            "/results.h5").task_at(0)]
    package.collect(tasks[:1]).save(tmp_path / "mine")
    package.collect(tasks).save(tmp_path / "mine")
    loaded = package.load(tmp_path / "mine")
    assert len(loaded) == len(tasks)
    for ours, theirs in zip(tasks, loaded):
        for name in package.collect(ours).columns:
            np.testing.assert_equal(theirs[name], ours[name], name)
        for part in ("series", "trials", "horizon", "profile"):
            for name, values in getattr(ours, part).items():
                np.testing.assert_array_equal(getattr(theirs, part)[name], values, name)
    assert table(tmp_path / "mine")[1:5] == table(stored.path)
    assert (adsweep("series", tmp_path / "mine", stored["id"][1]).stdout
            == adsweep("series", stored.path, stored["id"][1]).stdout)
    stored[[1]].save(tmp_path / "one.h5")
    assert list(package.load(tmp_path / "one.h5")["a"]) == [0.5]


def test_saving_never_replaces_a_sweep_or_its_own_source(stored, tmp_path):
    pytest.raises(FileExistsError, package.collect(stored).save, stored.path.parent)
    stored.save(tmp_path / "a.h5")
    pytest.raises(FileExistsError, package.load(tmp_path / "a.h5")[:1].save, tmp_path / "a.h5")
    assert len(package.load(tmp_path / "a.h5")) == len(package.load(stored.path)) == 4


def assert_gives_copies(*getters):
    for get in getters:
        before = get().tolist()
        array = get()
        array[...] = array.flat[0] * 0 + 7 if array.dtype != object else "changed"
        np.testing.assert_equal(get().tolist(), before)
        assert array.tolist() != before


def test_changing_an_array_changes_no_results(results):
    task, frame = results.task_at(0), results.to_pandas()
    assert_gives_copies(
        lambda: results["w_th"], lambda: results.column("status"), lambda: results["a"][:3],
        lambda: results.series_lengths, lambda: task.series["tau"], lambda: task.trials["u0"],
        lambda: task.profile.get("c0"), lambda: dict(task.series)["eps"],
        lambda: next(iter(task.series.values())), lambda: next(iter(task.profile.items()))[1],
        lambda: task.series.copy()["w"])
    results.parameters[0]["a"] = 9
    assert results.to_pandas().equals(frame) and results.task_at(0)["w_th"] == frame["w_th"][0]


def test_changing_an_array_changes_nothing_that_was_computed():
    task, later = package.tune("cosh(x)"), package.slice("cosh(x)", tau0=0.3)
    bulk, early = package.metric("cosh(x)", tau_points=2, z_points=2), package.early("cosh(x)")
    evolution = package.evolve("cosh(x)", u0=0.2, until_tau=0.1)
    assert_gives_copies(lambda: task.series["eps"], lambda: task.trials["u0"], lambda: later.b,
                        lambda: bulk["tau"], lambda: bulk.arrays["z"], lambda: early.coefficients,
                        lambda: evolution.series["tau"])
    task.series["eps"] *= 2
    assert task.series["eps"][0] == pytest.approx(2)


def test_load_follows_the_home_folder_and_outlives_chdir(stored, monkeypatch, tmp_path):
    folder = stored.path.parent
    monkeypatch.setenv("HOME", str(folder.parent))
    monkeypatch.chdir(folder.parent)
    loaded = [package.load(name) for name in (folder.name, f"~/{folder.name}/results.h5",
                                              f"~/{folder.name}")]
    monkeypatch.chdir(tmp_path)
    for results in loaded:
        assert json.loads(json.dumps(results.task_at(1).row))["s_f"] == stored["s_f"][1]


def test_numbers_print_plainly_without_the_compiled_module(monkeypatch):
    class Float64(float):
        def __repr__(self):  # as numpy 2 has it
            return f"np.float64({float(self)})"

    monkeypatch.setattr("adsweep._engine.can_compute", lambda: False)
    assert package._engine.round_by_error(Float64(0.6111), Float64(2e-4)) == "0.6111 ± 2.0e-04"
