"""The attractor, the transient, second-order hydrodynamics and physical units, for users."""

import csv
import io
import json
import math
import sys

import numpy as np
import pytest

import adsweep as package
from harness import ROOT, table
from helpers import adsweep, as_columns, as_json, execute, save

KNOWN = json.loads((ROOT / "tests/data/attractor-values.json").read_text())
MATCH = "300MeV@1fm"


@pytest.fixture(scope="module")
def scaled(tmp_path_factory):
    """One state on a ray at two scales, one that starts late, and a profile."""
    folder = tmp_path_factory.mktemp("scaled") / "out"
    adsweep("run", save(folder.with_name("s.json"), {"profiles": [
        {"name": "small", "b": "5*cos(3*z)", "tau0": 0.2, "eps0": 2},
        {"name": "large", "b": "5*cos(3*z/2)/16", "tau0": 0.4, "eps0": 0.125},
        {"name": "late", "b": "5", "tau0": 0.8, "eps0": 1},
        {"name": "cosh", "c0": "cosh(x)"}]}), "-o", folder)
    return folder


def amplitude(row):
    return complex(row["transient_re"], row["transient_im"])


def test_the_program_prints_the_attractor_and_the_modes():
    w, known = KNOWN["attractor"]["w"], KNOWN["attractor"]["attractor"]
    found = as_columns("hydro", "--attractor", ",".join(map(str, w)))
    assert list(found) == ["w", "anisotropy", "anisotropy_err", "f"]
    assert np.all(abs(found["anisotropy"] - known) <= found["anisotropy_err"])
    assert found["f"] == pytest.approx(2 / 3 + found["anisotropy"] / 18, rel=1e-15)
    early = adsweep("hydro", "--attractor", 0.1)
    assert early.stdout.endswith("0.1,,,\n") and "not known below w = 0.2" in early.stderr
    for ours, theirs in zip(as_json("hydro")["modes"], KNOWN["modes"], strict=True):
        for key in ("Omega", "beta", "phi"):
            assert np.allclose(ours[key], theirs[key], rtol=1e-13, atol=0)
    assert "12.9434045103 +14.7000693031 i" in adsweep("hydro").stdout


@pytest.mark.parametrize("known", KNOWN["amplitudes"], ids=lambda known: known["formula"])
def test_the_amplitude_is_that_of_a_separate_code(known):
    ray = [f"--{key}={known[key]}" for key in ("tau0", "eps0") if key in known]
    for tolerance, widest in ((1e-4, 1e-2), (1e-8, 1e-3)):
        row = as_json("tune", known["formula"], *ray, "--tolerance", tolerance)
        assert abs(amplitude(row) - complex(known["re"], known["im"])) < 3 * row["transient_err"]
        assert row["transient_err"] < widest * abs(amplitude(row))


@pytest.mark.slow
def test_the_amplitudes_of_random_states_hold_against_finer_runs():
    # The state on a ray of this draw has no horizon.
    assert "3 of 3 states" in execute(sys.executable, "-B", ROOT / "tools/check_transients.py", 1,
                                      "--count=4", "--fine=1e-8", "--ranks=0").stdout


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_folder_gets_its_amplitude_from_the_series(version):
    folder = ROOT / f"tests/data/format-{version}/results"
    old = next(row for row in table(folder) if row["status"] == "ok")
    new = as_json("tune", old["profile"], *(f"--param={name}={value}" for name, value
                                            in old["parameters"].items()))
    assert abs(amplitude(old) - amplitude(new)) < old["transient_err"] + new["transient_err"] < 10
    shown = adsweep("table", folder, "--columns", "transient_re", "--where", "transient_err>0")
    assert float(shown.stdout.split()[1].partition("(")[0]) == pytest.approx(
        old["transient_re"], abs=old["transient_err"] * 10)


def test_thermalization_is_measured_against_the_attractor(scaled):
    row = table(scaled, "--hydro-order", "attractor", "--where", "name=cosh")[0]
    f = as_columns("series", scaled, "cosh", "--at-w", repr(row["w_th"]))["f"]
    fluid = as_columns("hydro", "--attractor", repr(row["w_th"]))["f"]
    assert row["status"] == "ok" and abs(f / fluid - 1) == pytest.approx(0.005, abs=1e-9)
    loose = table(scaled, "--hydro-order", "attractor", "--threshold", "0.9")[3]
    assert loose["w_th"] is None and "below w = 0.2" in loose["message"]
    assert "or attractor" in adsweep("table", scaled, "--hydro-order", "all", code=2).stderr


def test_a_state_at_another_scale_has_the_same_physical_columns(scaled):
    for match in (MATCH, "0.5GeV@0.2fm/c", "200MeV@5fm"):
        small, large = table(scaled, "--match", match)[:2]
        assert large["tau_th"] == pytest.approx(2 * small["tau_th"], rel=1e-4)
        for name in ("tau_th_fm", "T_th_MeV"):
            error = small[f"{name}_err"] + large[f"{name}_err"]
            assert abs(small[name] - large[name]) <= error < 1e-3 * small[name]
        assert small["tau_th_fm"] * small["T_th_MeV"] == pytest.approx(197.32698 * small["w_th"])
        assert small["tau_th_fm_err"] > small["tau_th_err"] * small["unit_fm"]


def test_a_matched_series_has_that_temperature_at_that_time(scaled):
    found = as_columns("series", scaled, "cosh", "--match", "250MeV@0.6fm")
    assert np.interp(0.6, found["tau_fm"], found["T_MeV"]) == pytest.approx(250, rel=1e-4)
    assert np.all(found["T_MeV_err"] > 0) and np.all(found["tau_fm_err"][1:] > 0)


def test_physical_columns_select_sort_and_print(scaled):
    lines = adsweep("table", scaled, "--match", MATCH, "--where", "tau_th_fm<0.5", "--sort",
                    "T_th_MeV").stdout.splitlines()
    assert lines[0].split()[-2:] == ["tau_th_fm", "T_th_MeV"]
    assert [line.split()[0] for line in lines[1:]] == [
        row["name"] for row in sorted(table(scaled, "--match", MATCH), key=lambda r: r["T_th_MeV"])
        if row["tau_th_fm"] < 0.5]
    assert len(lines) == 4 and "tau_th_fm" not in table(scaled)[0]


def test_a_state_that_never_has_that_w_is_named(scaled):
    done = adsweep("table", scaled, "--match", "200MeV@0.5fm", "--format", "json")
    assert "late gets no physical units: it never has w = tau T = 0.5068" in done.stderr
    assert [row["tau_th_fm"] is None for row in json.loads(done.stdout)] == [0, 0, 1, 0]
    assert "like 300MeV@1fm" in adsweep("table", scaled, "--match", "300", code=2).stderr


def test_a_model_starts_from_the_state(scaled):
    curves = {model: as_columns("series", scaled, "cosh", "--model", model, "--from-w", 0.5,
                                "--at-w", "0.4,0.5,1.4") for model in ("brsss", "mis")}
    for found in curves.values():
        assert np.isnan(found["anisotropy_model"][0])
        assert found["anisotropy_model"][1] == found["anisotropy"][1]
    brsss, mis = (abs(found["anisotropy_model"][2] - found["anisotropy"][2])
                  for found in curves.values())
    assert brsss < 0.02 < mis
    own = as_columns("series", scaled, "cosh", "--model", "mis", "--from-w", 0.5)
    assert np.array_equal(np.isfinite(own["anisotropy_model"]), own["w"] >= 0.5)
    done = adsweep("series", scaled, "--at-w", 1, "--model", "mis", "--from-w", 0.5)
    assert "1 series never pass through w = 0.5" in done.stderr
    assert [not line["anisotropy_model"] for line in csv.DictReader(io.StringIO(done.stdout))] \
        == [0, 0, 1, 0]
    assert "go together" in adsweep("series", scaled, "cosh", "--model", "mis", code=2).stderr


def test_python_gives_what_the_program_prints(scaled, compiled_module):
    results = package.load(scaled)
    task = results.task("cosh")
    printed = as_columns("hydro", "--attractor", "0.1,0.3,5")
    for name, values in package.attractor([0.1, 0.3, 5]).items():
        assert np.array_equal(values, printed[name], equal_nan=True)
    assert package.attractor(math.inf)["anisotropy"] == 0
    assert package.hydro_f(0.3, "attractor") == printed["f"][1]

    # The physical columns follow a later change of criterion.
    matched = package.reanalyse(package.match(results, MATCH), hydro_order="attractor")
    rows = table(scaled, "--match", MATCH, "--hydro-order", "attractor")
    for name in ("tau_th_fm", "tau_th_fm_err", "T_th_MeV", "T_th_MeV_err", "unit_fm"):
        assert matched[name] == pytest.approx([row[name] for row in rows], rel=1e-14)
    printed = as_columns("series", scaled, "cosh", "--match", MATCH, "--at-w", "0.6,1",
                         "--model", "mis", "--from-w", 0.5)
    for name in ("tau_fm", "tau_fm_err", "T_MeV", "T_MeV_err"):
        assert matched.task("cosh").at_w([0.6, 1])[name] == pytest.approx(printed[name], rel=1e-13)
    assert np.array_equal(package.second_order(task, [0.6, 1], from_w=0.5, model="mis"),
                          printed["anisotropy_model"])
    with pytest.warns(UserWarning, match="late gets no physical units"):
        assert np.isnan(package.match(results.task("late"), "200MeV@0.5fm")["tau_th_fm"])
    with pytest.raises(package.InputError, match="never passes through"):
        package.second_order(results.task("late"), 1, from_w=0.5)


def test_the_attractor_and_one_mode_are_the_late_flow(compiled_module):
    task = package.tune("cosh(x)", tolerance=1e-7)
    late = task.at_w(np.linspace(1.1, 1.4, 7))
    excess = late["anisotropy"] - package.attractor(late["w"])["anisotropy"]
    wave = amplitude(task) * package.mode(late["w"])
    assert np.all(abs(excess - wave.real) < 0.01 * abs(wave))


def test_the_attractors_temperature_obeys_its_f(compiled_module):
    tau, step = np.array([0.3, 0.7, 2, 4.03, 4.05, 9]), 1e-5
    before, w, after = (tau * factor * package.hydro_temperature(tau * factor, 0.49, "attractor")
                        for factor in (1 - step, 1, 1 + step))
    assert (after - before) / (2 * step * w) == pytest.approx(package.hydro_f(w, "attractor"), 1e-8)
    assert w[2:] == pytest.approx(tau[2:] * package.hydro_temperature(tau[2:], 0.49), rel=1e-10)
    assert np.isnan(package.hydro_temperature([0, 0.1], 0.49, "attractor")).all()
