"""Non-local probes: the command, sweeps, Python and the figures."""

import csv
import io
import json
import os
import sys

import h5py
import numpy as np
import pytest

from harness import BUILD, ROOT
from helpers import ODD_NAME, adsweep, as_json, execute, save
from test_manual import blocks

STATES = json.loads((ROOT / "tests/data/probe-values.json").read_text())["states"]
COLUMNS = ["kind", "tau", "length", "status", "value", "value_err", "excess", "excess_err",
           "tau_tip", "z_tip", "cause", "message"]
ON_A_RAY = ["b = 0", "--tau0", 0.2, "--eps0", 2]
PROBES = [{"kind": "strip", "length": [0.3, 0.5], "tau": {"from": 1, "to": 2, "count": 3}},
          {"kind": "wilson_y", "length": 0.5, "tau": [0.001, 2]}]


def lines(*arguments, code=0):
    return list(csv.DictReader(io.StringIO(adsweep(*arguments, code=code).stdout)))


def probe(state, kind, length, tau, *more, code=0):
    return lines("probe", *state, "--kind", kind, "--length", length, "--tau", tau, *more,
                 code=code)


@pytest.fixture(scope="module")
def package(compiled_module):
    sys.path.insert(0, str(ROOT / "python"))
    import adsweep as package
    return package


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("probes")
    sweep = save(folder / "sweep.json", {"probes": PROBES, "profiles": [
        {"name": ODD_NAME, "c0": "cosh(x)"}, {"name": "ray", "b": 0, "tau0": 0.2, "eps0": 2},
        {"name": "refused", "c0": "1 + a*x^2", "parameters": {"a": [-1]}}]})
    adsweep("run", sweep, "-o", folder / "out", code=1)
    return folder / "out"


@pytest.mark.parametrize("state", STATES, ids=lambda state: state["formula"])
def test_the_values_of_another_code_are_met(state, tmp_path):
    profile = {key: state[key] for key in ("tau0", "eps0") if key in state}
    profile["b" if profile else "c0"] = state["formula"]
    requests = [{key: point[key] for key in ("kind", "length", "tau")} for point in state["points"]]
    sweep = {"profiles": profile, "probes": requests, "settings": {"tolerance": 1e-7}}
    adsweep("run", save(tmp_path / "s.json", sweep), "-o", tmp_path / "o")
    found = lines("series", tmp_path / "o", "--probes")
    assert len(found) == len(state["points"]) == 21
    for own, other in zip(found, state["points"]):
        assert own["status"] == "ok" and float(own["excess_err"]) <= 1e-7 * other["excess"]
        for column in ("value", "excess"):
            bar = float(own[f"{column}_err"]) + other["err"]
            assert abs(float(own[column]) - other[column]) <= 3 * bar, (own, other)
        for column in ("tau_tip", "z_tip"):
            assert float(own[column]) == pytest.approx(other[column], rel=1e-6)


def test_short_strips_measure_the_stress_tensor(tmp_path):
    (point,) = probe(["cosh(x)"], "strip", 1e-5, 1, "--tolerance", 1e-6)
    sweep = {"profiles": {"name": "a", "c0": "cosh(x)"}, "settings": {"tolerance": 1e-7}}
    adsweep("run", save(tmp_path / "s.json", sweep), "-o", tmp_path / "o")
    (at,) = lines("series", tmp_path / "o", "a", "--at-tau", 1)
    law = 68.87285e-10 * (float(at["eps"]) - 0.6 * float(at["p_t"]))
    assert float(point["excess"]) == pytest.approx(law, rel=2e-6, abs=0)


def test_a_geodesic_in_rapidity_is_followed_behind_the_apparent_horizon(tmp_path):
    (point,) = probe(["cosh(x)"], "geodesic_y", 1.5, 2)
    tip = float(point["tau_tip"])
    adsweep("metric", "cosh(x)", "--tau-min", tip, "--tau-max", 2, "--tau-points", 2,
            "-o", tmp_path / "m.h5")
    with h5py.File(tmp_path / "m.h5") as file:
        assert float(point["z_tip"]) > 1.05 * file["apparent_horizon"][0]
    (fine,) = probe(["cosh(x)"], "geodesic_y", 1.5, 2, "--tolerance", 1e-7, "--first-level", 1.5)
    assert abs(float(point["excess"]) - float(fine["excess"])) < float(point["excess_err"])


def test_surfaces_that_compete_in_an_early_pulse_spoil_no_later_point():
    early, late = probe(["exp(x^2/2 - 1.45*x^3)"], "geodesic_y", 1.55, "0.2,2", code=1)
    assert (early["cause"], early["value"], late["status"]) == ("competing", "", "ok")


def test_an_early_surface_gets_an_earlier_ray():
    (point,) = probe(["cosh(x)"], "geodesic", 0.02, 0.03)
    assert float(point["tau_tip"]) == pytest.approx(0.02, rel=1e-5)
    # At first the pressures are p_T = -p_L = eps = 1.
    assert float(point["excess"]) == pytest.approx(np.pi**4 * 0.02**4 / 40, rel=0.03)


def test_a_deep_tip_just_after_the_first_ray_is_accurate():
    """The boundary rings at that time, but the surface is far from it."""
    request = ["1 + x^2/2 + 0.268728*x^3 + 8.8436*x^4"], "wilson", 0.8046, 0.4832
    (point,), (fine,) = probe(*request), probe(*request, "--first-level", 2.5)
    assert float(point["tau_tip"]) < 0.005
    assert abs(float(point["excess"]) - float(fine["excess"])) < float(point["excess_err"])


def test_each_point_says_why_it_has_no_value():
    done = adsweep("probe", *ON_A_RAY, "--kind", "geodesic,geodesic_y", "--length", "0.5,8",
                   "--tau", "0.1,0.3,3", code=1)
    points = list(csv.DictReader(io.StringIO(done.stdout)))
    assert list(points[0]) == COLUMNS
    assert [point["cause"] for point in points[:3]] == ["too-early", "too-early", ""]
    assert points[-1]["cause"] == "too-deep"
    for point in points:
        assert (point["status"] == "ok") == bool(point["value"]) != ("try" in point["message"])
    assert "of 12 points are unresolved: the tip lies before the first ray" in done.stderr


def test_a_state_without_a_bulk_says_so():
    done = adsweep("probe", "cosh(x)", "--kind", "strip", "--length", 1, "--tau", 2,
                   "--max-work", 1000, code=1)
    assert ",unresolved,,,,,,,no-bulk," in done.stdout and "max_work" in done.stderr


@pytest.mark.parametrize("kind, length, tau, message", [
    ("strip", "0", "1", "length must be positive"),
    ("strip", "-1", "1", "length must be positive"),
    ("strip", "1", "0:2:5", "tau must be positive"),
    ("strip", "1:2:101", "1:2:1000", "101000 points"),
    ("stripe", "1", "1", "Did you mean 'strip'?")])
def test_a_bad_request_is_refused(kind, length, tau, message):
    done = adsweep("probe", "cosh(x)", "--kind", kind, f"--length={length}", "--tau", tau, code=2)
    assert message in done.stderr and not done.stdout


def test_a_sweep_stores_what_the_command_prints(swept):
    stored = lines("series", swept, "--probes")
    assert list(stored[0]) == ["id", "name", *COLUMNS] and len(stored) == 3 * 8
    assert stored == lines("series", swept / "results.h5", "--probes")
    own = lines("series", swept, "ray", "--probes")
    assert own == stored[8:16] and stored[0]["name"] == ODD_NAME
    assert [point["cause"] for point in own] == 6 * [""] + ["too-early", ""]
    for point, direct in zip(own, probe(ON_A_RAY, "strip", "0.3,0.5", "1:2:3")):
        assert [point[key] for key in COLUMNS[:4]] == [direct[key] for key in COLUMNS[:4]]
        assert abs(float(point["excess"]) - float(direct["excess"])) < float(point["excess_err"])
    assert {point["cause"] for point in stored[16:]} == {"no-bulk"}


def test_a_time_that_is_too_late_for_one_task_spoils_no_other_point(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": "cosh(x)", "probes": {
        "kind": "geodesic", "length": 0.5, "tau": [2, 1e9]}})
    adsweep("run", sweep, "-o", tmp_path / "out")
    assert [each["cause"] for each in lines("series", tmp_path / "out", "--probes")] == [
        "", "too-late"]


@pytest.mark.parametrize("ranks", [0, 3])
def test_probes_that_are_added_to_a_finished_sweep_are_computed(ranks, tmp_path):
    sweep = {"profiles": {"c0": "1 + x^2/2 + b*x^3", "parameters": {"b": [0.5, 1, 2]}}}
    adsweep("run", save(tmp_path / "s.json", sweep), "-o", tmp_path / "out")
    before = as_json("table", tmp_path / "out")
    assert "no task has probes" in adsweep("series", tmp_path / "out", "--probes", code=2).stderr
    save(tmp_path / "s.json", {**sweep, "probes": PROBES[0]})
    adsweep("run", tmp_path / "s.json", "-o", tmp_path / "out", ranks=ranks)
    after = as_json("table", tmp_path / "out")
    assert [row["w_th"] for row in after] == [row["w_th"] for row in before]
    points = lines("series", tmp_path / "out" / "results.h5", "--probes")
    assert [(point["id"], point["status"]) for point in points] == [
        (row["id"], "ok") for row in after for _ in range(6)]


def test_python_gives_the_same_points(package, swept):
    with pytest.warns(package.AccuracyWarning, match="1 of 2 points: the tip lies before"):
        found = package.probe("b = 0", tau0=0.2, eps0=2, kind="strip", length=0.5, tau=[0.3, 1])
    printed = probe(ON_A_RAY, "strip", 0.5, "0.3,1", code=1)
    assert list(found) == COLUMNS and found["excess"][1] == float(printed[1]["excess"])
    assert list(found["message"]) == [point["message"] for point in printed]
    assert found.surfaces["x"][-1] == pytest.approx(0.25, rel=1e-5)

    stored = package.load(swept).task("ray").probes
    printed = lines("series", swept, "ray", "--probes")
    assert list(stored["status"]) == [point["status"] for point in printed]
    np.testing.assert_array_equal(stored["value"], [float(p["value"] or "nan") for p in printed])

    with pytest.raises(package.InputError, match="length must be positive"):
        package.probe("cosh(x)", kind="strip", length=[1, 0], tau=1)
    with pytest.raises(package.InputError, match="tau must be a number"):
        package.probe("cosh(x)", kind="strip", length=1, tau="late")
    with pytest.raises(package.SolverError, match="max_work"):
        package.probe("cosh(x)", kind="strip", length=1, tau=2, max_work=1000)


def test_the_figures_show_the_points_and_the_horizons(package, swept):
    from matplotlib.figure import Figure
    task = package.load(swept).task("ray")
    curves = [line for line in package.figures.probe_excess(task, Figure().add_subplot()).lines
              if len(line.get_xdata())]
    np.testing.assert_array_equal([line.get_ydata() for line in curves],
                                  task.probes["excess"][:6].reshape(2, 3))
    ax = package.figures.probe_surfaces(task, Figure().add_subplot(), kind="wilson_y")
    (horizon,) = (line for line in ax.lines if line.get_label() == "apparent horizon")
    tau, rho = horizon.get_data()
    np.testing.assert_allclose((tau + rho) / (np.pi * rho)**3, task.series["s"][:len(tau)])
    (surface,) = (line for line in ax.lines if line.get_markevery() == [0])
    assert surface.get_xdata()[[0, -1]] == pytest.approx([task.probes["tau_tip"][-1], 2], rel=1e-3)
    with pytest.raises(package.NothingToDraw):
        package.figures.probe_excess(package.load(swept).task("refused"))


def test_a_task_s_page_gets_both_figures_for_each_kind(package, swept, tmp_path):
    from adsweep import gallery
    assert gallery.probe_pictures in gallery.TASK_PICTURES
    pictures = gallery.probe_pictures(package.load(swept).task("ray"), tmp_path, {})
    assert [picture.name for picture in pictures] == [
        f"{name}-of-{kind}" for kind in ("strip", "wilson_y") for name in ("excess", "surfaces")]
    assert len(list(tmp_path.glob("*.png"))) == 4


def test_the_page_on_probes(compiled_module, tmp_path):
    said = execute("bash", "-euc", "".join(blocks("docs/probes.md", "sh")), cwd=tmp_path,
                   env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}).stdout
    assert ",ok," in said
    (code,) = blocks("docs/probes.md", "python")
    execute(sys.executable, "-Bc", code, cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT / "python"), "MPLBACKEND": "agg"})
