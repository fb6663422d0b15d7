"""Figures show their data, and name it plainly."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import adsweep as package
from helpers import adsweep, save

figures = package.figures


@pytest.fixture(scope="module")
def early(tmp_path_factory, compiled_module):
    """A grid of states on an early ray, which begin far from equilibrium."""
    folder = tmp_path_factory.mktemp("early") / "out"
    adsweep("run", save(folder.with_name("s.json"), {"profiles": {
        "name": "wave", "b": "h*exp(-k*z)", "tau0": 0.1, "eps0": 2,
        "parameters": {"h": [170, 180.123456789, 190], "k": [30, 31]}}}), "-o", folder)
    return package.load(folder)


def axes():
    return Figure().subplots()


def key(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_key_names_a_few_states(early):
    assert "wave[h=170,k=31]" in key(figures.anisotropy(early[[0, 1]], axes()))
    assert "one state" in key(figures.anisotropy(early, axes()))


@pytest.mark.parametrize("band", [False, True])
@pytest.mark.parametrize("plot", ["attractor", "anisotropy", "pressures"])
def test_the_axes_hold_the_curves_and_the_median(early, plot, band):
    ax = getattr(figures, plot)(early, axes(), band=band)
    x, y = ax.lines[0].get_data()
    (left, _), (low, high) = ax.get_xlim(), ax.get_ylim()
    assert left <= x[np.isfinite(y)].min() < 0.13
    assert low < np.nanmin(y) and np.nanmax(y) < high


def test_a_band_begins_before_its_last_state(early):
    late = package.tune("b = 1", tau0=0.6, eps0=1)
    w, median = figures.anisotropy([*early, late], axes(), band=True).lines[0].get_data()
    assert w[np.isfinite(median)].min() < 0.13


def test_the_attractor_is_drawn(early):
    ax = figures.anisotropy(early, axes())
    w, values = next(line for line in ax.lines if line.get_label() == "attractor").get_data()
    assert values == pytest.approx(package.attractor(w)["anisotropy"], abs=1e-12) and w[0] == 0.2


def test_the_ringing_follows_the_fitted_mode(early):
    task = early.task_at(0)
    (w, distance), (late, fitted) = (line.get_data()
                                     for line in figures.ringing(task, axes()).lines[:2])
    own = task.at_w(w)["anisotropy"] - package.attractor(w)["anisotropy"]
    assert distance == pytest.approx(abs(own), abs=1e-9)
    window = (late > 1) & (late < 1.2)
    assert window.sum() > 10
    assert max(abs(fitted - distance[-len(late):])[window]) < 0.01 * max(fitted[window])


def test_the_key_of_the_ringing_names_its_tasks(early):
    for task, name in ((early.task_at(2), "wave[h=180,k=30]"),
                       (package.tune("b=0", tau0=0.2, eps0=2, name="29"), "task 29")):
        assert key(figures.ringing(task, axes()))[0] == (
            rf"{name}: $s_\mathrm{{i}}$ = {task['s_i']:.2g}")


def test_the_amplitudes_lie_in_the_complex_plane(early):
    points = figures.amplitudes(early, axes(), colour_by="h").collections[-1]
    assert np.array_equal(points.get_offsets().T, [early["transient_re"], early["transient_im"]])
    assert len(np.unique(points.get_facecolors(), axis=0)) == 3


@pytest.mark.parametrize("plot, column", [("entropies", lambda series: series["s"]),
                                          ("pressures", lambda s: s["p_l"] / s["eps"])])
def test_many_states_are_drawn_against_time(early, plot, column):
    tau, median = getattr(figures, plot)(early, axes(), band=True).lines[0].get_data()
    assert median[200] == pytest.approx(np.median(column(early.at_tau(tau[200]))), rel=1e-3)


def test_matched_states_are_drawn_in_physical_units(early):
    ax = figures.temperatures(package.match(early, "400MeV@0.2fm"), axes())
    assert "MeV" in ax.get_ylabel() and "fm" in ax.get_xlabel()
    for curve in ax.lines[:12:2]:
        assert np.interp(0.2, *curve.get_data()) == pytest.approx(400, rel=1e-3)


def test_a_state_on_a_ray_shows_its_b(early):
    z, b = figures.ray_profiles(early.task_at(0), axes()).lines[0].get_data()
    assert b == pytest.approx(170 * np.exp(-30 * z), abs=0.02) and z[-1] > 0.1


def test_a_map_has_cells_for_a_grid_and_else_points(early):
    cells = figures.parameter_map(early, "s_f", "h", "k", axes()).collections[0]
    assert np.array_equal(cells.get_array().reshape(2, 3), early["s_f"].reshape(3, 2).T)
    points = figures.parameter_map(early, "s_f", "h", "s_i", axes()).collections[0]
    assert np.array_equal(points.get_offsets().T, [early["h"], early["s_i"]])
