"""slice, metric and spacetime."""

import json
import re

import h5py
import numpy as np
import pytest

import einstein
from helpers import CHECK_VALUES, adsweep, as_columns, as_json, save

WAVY = ["b = 12*cos(5*z) - 10*z", "--eps0", 1]
STATES = {"profile": ["cosh(x)"], "on a ray": [*WAVY, "--tau0", 0.3]}
FIELDS = ["A", "Sigma", "B", "b", "eps", "p_l", "apparent_horizon", "event_horizon", "s", "s_eh"]


def metric(folder, *arguments, code=0):
    """The file's arrays and attributes."""
    adsweep("metric", *arguments, "-o", folder / "metric.h5", code=code)
    with h5py.File(folder / "metric.h5") as file:
        return {**{name: file[name][:] for name in file if name != "parameters"}, **file.attrs,
                "parameters": dict(file["parameters"].attrs)}


def run(folder, *profiles, code=0):
    sweep = save(folder / "sweep.json", {"settings": {"tolerance": 1e-8}, "profiles": profiles})
    adsweep("run", sweep, "-o", folder / "out", code=code)
    return folder / "out"


@pytest.mark.parametrize("row", ["14", "23"])
def test_a_slice_has_the_future_of_its_profile(row, tmp_path):
    c0 = CHECK_VALUES[row]["c0"]
    state = as_json("slice", c0, "--tau0", 0.3, "--tolerance", 1e-8)
    whole, sliced = as_json("table", run(tmp_path, {"c0": c0}, state, code=1))
    assert whole["status"] == "ok" and "the input itself" in sliced["message"]
    assert sliced["tau0"] == 0.3 and whole["tau0"] is None
    for column in ("tau_th", "s_f"):
        assert sliced[column] == pytest.approx(whole[column], rel=1e-7, abs=0)


def test_the_row_of_a_slice_holds_the_slices_own_error(tmp_path):
    c0 = "1 + x^2*exp(-x)/2"
    state = as_json("slice", c0, "--tau0", 1.922)
    whole, sliced = as_json("table", run(tmp_path, {"c0": c0}, state, code=1))
    assert sliced["s_f_err"] > state["input_error"] * sliced["s_f"]
    assert 0 < abs(sliced["s_f"] - whole["s_f"]) < sliced["s_f_err"]


def test_an_early_ray_of_a_dip_has_a_slice_and_a_metric(tmp_path):
    c0 = "exp(x^2/2 - 2*x^3)"
    state = as_json("slice", c0, "--tau0", 0.05)
    m = metric(tmp_path, c0, "--tau-min", 0.05, "--tau-max", 0.5, "--tau-points", 10)
    assert m["status"] == b"ok" and m["eps"][0] == pytest.approx(state["eps0"], rel=1e-4)
    b = as_columns("slice", c0, "--tau0", 0.05, "--format", "csv")
    assert np.interp(m["z"][:20], b["z"], b["b"]) == pytest.approx(m["b"][0, :20], rel=1e-2)


def test_a_deeper_metric_has_the_same_outside(tmp_path):
    size = ["cosh(x)", "--tau-min", 0.5, "--tau-max", 2, "--tau-points", 7, "--z-max", 1]
    usual, deep = metric(tmp_path, *size), metric(tmp_path, *size, "--depth", 0.3)
    behind = deep["z"] / deep["apparent_horizon"][:, None]
    assert np.isfinite(deep["A"][behind < 1.25]).all() and np.isnan(usual["A"][behind > 1.1]).all()
    distance = abs(deep["A"] - usual["A"]) / (deep["A_err"] + usual["A_err"])
    assert 0 < np.nanmax(distance) < 1


def test_a_slice_on_the_first_ray_is_the_state_itself():
    arguments = ["slice", *WAVY, "--from-tau0", 0.3, "--tau0", 0.3, "--tolerance", 1e-9]
    table = as_columns(*arguments, "--format", "csv", "--points", 50)
    z = table["z"]
    assert len(z) == 50 and z[0] == 0
    assert table["b"] == pytest.approx(12 * np.cos(5 * z) - 10 * z, abs=1e-8)
    assert as_json(*arguments)["eps0"] == pytest.approx(1, rel=1e-14)


def test_the_table_of_a_slice_goes_through_fit(tmp_path):
    arguments = ["slice", "cosh(x)", "--tau0", 0.3, "--tolerance", 1e-8]
    (tmp_path / "b.csv").write_text(adsweep(*arguments, "--format", "csv").stdout)
    row = as_json("tune", adsweep("fit", tmp_path / "b.csv").stdout.strip(), "--tau0", 0.3,
                  "--eps0", as_json(*arguments)["eps0"], "--tolerance", 1e-7)
    assert row["s_f"] == pytest.approx(as_json("tune", "cosh(x)", "--tolerance", 1e-7)["s_f"],
                                       rel=1e-7)


@pytest.mark.slow
def test_a_ray_with_no_slice_names_a_time_that_has_one():
    arguments = ["slice", "1 + x^2*exp(-3*x)/2", "--tolerance", 1e-3, "--tau0"]
    said = adsweep(*arguments, 0.3, code=2).stderr
    later = float(re.search(r"eps is not positive .* Try a time after (\S+)", said)[1])
    assert as_json(*arguments, 1.01 * later)["eps0"] > 0


def residuals(components, first, second):
    """The largest residual with every fourth point, every second and all, at the same places."""
    found = [einstein.residual({key: values[::k, ::k] for key, values in components.items()},
                               first[::k], second[::k])[::4 // k, ::4 // k] for k in (4, 2, 1)]
    shared = np.isfinite(found[0])
    assert shared.sum() > 50
    return [each[shared].max() for each in found]


@pytest.mark.parametrize("state", STATES.values(), ids=STATES)
def test_the_metric_solves_einsteins_equations(state, tmp_path):
    m = metric(tmp_path, *state, "--tolerance", 1e-8, "--tau-min", 0.3, "--tau-max", 0.6,
               "--z-min", 0.15, "--z-max", 0.55, "--tau-points", 61, "--z-points", 161)
    assert (np.isfinite(m["A"]) & (m["z"] > m["apparent_horizon"][:, None])).any()
    transverse = m["Sigma"]**2 * np.exp(m["B"])
    coarse, middle, fine = residuals({
        (0, 0): -m["A"], (0, 1): -np.ones_like(m["A"]) / m["z"]**2, (2, 2): transverse,
        (3, 3): transverse, (4, 4): m["Sigma"]**2 * np.exp(-2 * m["B"])}, m["tau"], m["z"])
    assert 14 < coarse / middle < 19 and 14 < middle / fine < 19 and fine < 1e-4


@pytest.mark.parametrize("profile", [{"c0": "cosh(x)"}, {"b": WAVY[0], "tau0": 0.3, "eps0": 1}],
                         ids=STATES)
def test_the_horizons_and_the_boundary_are_those_of_the_series(profile, tmp_path):
    m = metric(tmp_path, *STATES["profile" if "c0" in profile else "on a ray"], "--tolerance", 1e-8,
               "--tau-min", 0.3, "--tau-max", 2, "--tau-points", 18, "--z-points", 800)
    series = as_columns("series", run(tmp_path, {"name": "it", **profile}), "it", "--at-tau",
                        ",".join(map(str, m["tau"])))
    for place, entropy in (("apparent_horizon", "s"), ("event_horizon", "s_eh")):
        areas = []
        for sigma, z in zip(m["Sigma"], m[place]):
            near = np.argsort(np.where(np.isnan(sigma), np.inf, abs(m["z"] - z)))[:8]
            areas.append(np.polynomial.Polynomial.fit(m["z"][near], sigma[near], 7)(z)**3)
        assert np.array(areas) / np.pi**3 == pytest.approx(series[entropy], rel=1e-8)
    for name in ("s", "s_eh", "eps"):
        assert (abs(m[name] - series[name]) < m[f"{name}_err"] + series[f"{name}_err"]).all()
    assert m["p_l"] == pytest.approx(series["p_l"], abs=1e-7)
    assert (m["event_horizon"] < m["apparent_horizon"]).all()


def test_the_gauge_is_that_of_the_manual(tmp_path):
    m = metric(tmp_path, "cosh(x)", "--tolerance", 1e-8, "--tau-min", 0.3, "--z-min", 0,
               "--z-max", 0.05, "--z-points", 11)
    z, tau, b = m["z"][1:], m["tau"][:, None], m["b"]
    a4 = np.polynomial.polynomial.polyfit(z, ((m["A"][:, 1:] - z**-2) / z**2).T, 5)[0]
    assert a4 == pytest.approx(-np.pi**4 * m["eps"], rel=1e-4)
    assert m["p_l"] == pytest.approx(m["eps"] / 3 - 8 * b[:, 0] / (3 * np.pi**4), abs=1e-12)
    assert m["B"][:, 1:] == pytest.approx(-2 / 3 * np.log(tau + z) + z**4 * b[:, 1:], abs=1e-13)
    assert np.isposinf(m["A"][:, 0]).all() and np.isposinf(m["Sigma"][:, 0]).all()


@pytest.mark.parametrize("state", [*STATES.values(), ["1 + x^2*exp(-x/2)/2"]],
                         ids=[*STATES, "two runs that ring alike on the first ray"])
def test_the_errors_of_a_metric_cover_a_finer_one(state, tmp_path):
    size = ["--tau-points", 41, "--z-points", 30]
    rough = metric(tmp_path, *state, *size)
    fine = metric(tmp_path, *state, *size, "--tolerance", rough["error"] / 10, "--tau-min",
                  rough["tau"][0], "--tau-max", rough["tau"][-1], "--z-max", rough["z"][-1])
    for name in FIELDS:
        distance = abs(rough[name] - fine[name]) / (rough[f"{name}_err"] + fine[f"{name}_err"])
        assert 0 < np.nanmax(distance) < 1, name
        assert (np.isnan(rough[name]) == np.isnan(rough[f"{name}_err"])).all()


def test_the_default_grid_holds_all_outside_the_horizon(tmp_path):
    m = metric(tmp_path, "1 + x^2/2 + a*x^3", "--param", "a=0.5", "--until-w", 3)
    assert (m["status"], m["parameters"]) == (b"ok", {"a": 0.5})
    assert m["A"].shape == (201, 200) and m["tau"][-1] * m["eps"][-1]**0.25 > 3
    u0_fg = as_json("tune", "1 + x^2/2 + x^3/2")["u0_fg"]
    assert m["tau"][0] == pytest.approx(np.sqrt(u0_fg) / 10, rel=0.05)
    assert m["z"][-1] > m["apparent_horizon"].max()
    outside = m["z"] < m["apparent_horizon"][:, None]
    assert np.isfinite(m["A"][outside]).all() and np.isnan(m["A"][~outside]).any()


def test_a_metric_that_falls_short_says_so(tmp_path):
    m = metric(tmp_path, "cosh(x)", "--tolerance", 1e-10, "--max-trials", 5, code=1)
    assert m["status"] == b"imprecise" and m["error"] > 1e-10 and b"max_trials" in m["message"]
    before = (tmp_path / "metric.h5").read_bytes()
    done = adsweep("metric", "1 + x^2/2 - x^3/6", "-o", tmp_path / "metric.h5", code=1)
    assert "no-horizon" in done.stderr and (tmp_path / "metric.h5").read_bytes() == before
    done = adsweep("metric", "cosh(x)", "--tau-min", 1e-7, "--max-points", 200,
                   "-o", tmp_path / "early.h5", code=1)
    assert "unresolved" in done.stderr
    assert metric(tmp_path, "cosh(x)", "--tau-min", 0.02, "--tau-max", 0.03)["status"] == b"ok"
    done = adsweep("slice", "cosh(x)", "--tau0", 0.3, "--max-work", 10, code=1)
    assert "max_work" in done.stderr and done.stdout == ""


@pytest.mark.parametrize("arguments, cause", [
    (["slice", "cosh(x)"], "--tau0"),
    (["slice", "cosh(x)", "--tau0", 1e9], "too late"),
    (["slice", "cosh(x)", "--tau0", 1, "--points", 9], "--format csv"),
    (["slice", *WAVY, "--tau0", 1], "needs --from-tau0"),
    (["slice", *WAVY, "--from-tau0", 0.3, "--tau0", 0.2], "before the state's own ray"),
    (["slice", *WAVY, "--from-tau0", 0.3, "--tau0", 1, "--lapse", 2], "no lapse"),
    (["metric", "cosh(x)", "-o", "nowhere/m.h5"], "nowhere/m.h5"),
    (["metric", "cosh(x)", "-o", "."], "not a plain file"),
    (["metric", "cosh(x)", "-o", "m.h5", "--tau-min", 2, "--tau-max", 1], "below tau_max"),
    (["metric", "cosh(x)", "-o", "m.h5", "--z-min", 50], "behind the horizon"),
    (["metric", "cosh(x)", "-o", "m.h5", "--z-points", 100000], "at most 4000000"),
    (["metric", *WAVY, "--tau0", 0.3, "-o", "m.h5", "--tau-max", 0.2], "later than"),
])
def test_bad_input_is_refused(arguments, cause, tmp_path):
    done = adsweep(*arguments, code=2, cwd=tmp_path)
    assert cause in done.stderr and done.stdout == "" and not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [[], ["--lapse", 2], ["--stretch", 1]], ids=str)
def test_the_adm_metric_solves_einsteins_equations(options):
    data = json.loads(adsweep("spacetime", "cosh(x)", "--u0", 0.24, *options).stdout)
    t, u, a, alpha, b, c, d = (np.array(data[key], float) for key in "t u a alpha b c d".split())
    assert c[0] == pytest.approx(np.cosh(np.sqrt(3) * np.pi**2 / 2 * u), rel=20 * t[0]**2)
    # The metric is singular at t = 0, at both ends of u, and at the end of the run.
    rows, columns = (t > 0.1 * t[-1]) & (t < 0.7 * t[-1]), (u > 0.02) & (u < 0.2)
    with np.errstate(divide="ignore", invalid="ignore"):
        components = {(0, 0): -(a * alpha)**2 / u, (1, 1): (d / (2 * u))**2, (2, 2): c**2 / u,
                      (3, 3): c**2 / u, (4, 4): (t[:, None] * a * b)**2 / u}
    coarse, middle, fine = residuals(
        {key: values[np.ix_(rows, columns)] for key, values in components.items()}, t[rows],
        u[columns])
    assert coarse > 10 * middle > 100 * fine and fine < 1e-3


def test_the_axes_of_a_metric_are_dimension_scales(tmp_path):
    adsweep("metric", "cosh(x)", "--tolerance", 1e-2, "-o", tmp_path / "metric.h5")
    with h5py.File(tmp_path / "metric.h5") as file:
        for name in FIELDS + [f"{field}_err" for field in FIELDS]:
            scales = [axis[0].name for axis in file[name].dims]
            assert scales == ["/tau", "/z"][:file[name].ndim]
