"""The Python package: computing, results in notebooks, and figures on one's own axes."""

import fcntl
import json
import math
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import warnings

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

import adsweep as package
from harness import BUILD, ROOT, table
from helpers import ODD_NAME, adsweep, as_columns, as_json, execute

pytestmark = pytest.mark.usefixtures("compiled_module")

CUBIC = "1 + x^2/2 + b*x^3"


@pytest.fixture(scope="module")
def cubic():
    return package.tune(CUBIC, {"b": 0.5}, name=ODD_NAME)


def same(ours, theirs):
    return math.isnan(ours) if theirs is None else ours == theirs


def assert_same_tables(ours, theirs):
    """Only Python has the column anisotropy_err."""
    ours = {name: ours[name] for name in ours if name != "anisotropy_err" or name in theirs}
    assert list(ours) == list(theirs) and len(next(iter(ours.values()))) > 1
    for name in ours:
        np.testing.assert_array_equal(ours[name], theirs[name], name)


def test_a_row_has_the_bits_of_the_program():
    task = package.tune(CUBIC, {"b": 0.25}, tolerance=1e-5, u0=0.3, max_trials=50)
    printed = as_json("tune", CUBIC, "--param", "b=0.25", "--tolerance", 1e-5, "--u0", 0.3)
    assert (task["u0_guess"], task["status"], task["b"]) == ("0.3", "ok", 0.25)
    differing = [name for name, value in printed.items()
                 if name not in ("trials", "u0_guess") and not same(task[name], value)]
    assert not differing and len(printed) > 30


def test_a_computed_task_is_like_a_loaded_one(table1):
    loaded, computed = package.load(table1).task(23), package.tune("cosh(x)", name="23")
    for part in ("series", "trials", "profile"):
        assert_same_tables(getattr(computed, part), getattr(loaded, part))
    ours, theirs = (package.collect([task]).to_pandas() for task in (computed, loaded))
    assert ours[theirs.columns].to_csv(float_format="%.17g") == theirs.to_csv(float_format="%.17g")


def test_evolve_and_early_are_those_of_the_program():
    evolution = package.evolve("cosh(x)", u0=0.2, until_tau=0.5, points=65)
    assert_same_tables(evolution.series, as_columns("evolve", "cosh(x)", "--u0", 0.2,
                                                    "--until-tau", 0.5, "--points", 65))
    early, printed = package.early("cosh(x)", terms=30), as_json("early", "cosh(x)", "--terms", 30)
    assert (list(early.coefficients), early.radius) == (printed["coefficients"], printed["radius"])
    assert early.eps(evolution.series["tau"][20]) == pytest.approx(evolution.series["eps"][20])
    with pytest.raises(package.SolverError, match="nothing can be trusted"):
        package.evolve("cosh(x)", u0=0.2, max_work=10)


def test_slice_and_metric_are_those_of_the_program(tmp_path):
    later = package.slice(CUBIC, {"b": 0.5}, tau0=0.3, tolerance=1e-6, points=20)
    arguments = [CUBIC, "--param", "b=0.5", "--tau0", 0.3, "--tolerance", 1e-6]
    assert later.profile == as_json("slice", *arguments) and later.status == "ok"
    assert_same_tables({"z": later.z, "b": later.b},
                       as_columns("slice", *arguments, "--format", "csv", "--points", 20))
    bulk = package.metric(later.formula, tau0=0.3, eps0=later.eps0, tau_max=2, z_points=30)
    adsweep("metric", later.formula, "--tau0", 0.3, "--eps0", later.eps0, "--tau-max", 2,
            "--z-points", 30, "-o", tmp_path / "m.h5")
    with h5py.File(tmp_path / "m.h5") as file:
        assert set(file) == {*bulk, "parameters"} and file.attrs["error"] == bulk.error
        assert_same_tables(bulk, {name: file[name][:] for name in bulk})


def test_a_bulk_that_falls_short_warns_or_raises():
    with pytest.warns(package.AccuracyWarning, match="max_trials"):
        assert package.metric("cosh(x)", tolerance=1e-10, max_trials=5).status == "imprecise"
    with pytest.raises(package.SolverError, match="no horizon"):
        package.slice("1 + x^2/2 - x^3/6", tau0=0.3)


def test_reanalysis_and_interpolation_are_those_of_the_program(table1):
    results = package.load(table1)
    stricter = package.reanalyse(results, threshold=1e-13)
    assert "ok" not in stricter["status"]
    ours = package.reanalyse(stricter, threshold=0.01, hydro_order=2)
    theirs = table(table1, "--threshold", "0.01", "--hydro-order", "2")
    assert list(ours["w_th"]) == [row["w_th"] for row in theirs] != list(results["w_th"])
    assert list(package.reanalyse(stricter)["w_th"]) == list(results["w_th"])
    task = results.task(14)
    assert package.reanalyse(task, criterion="anisotropy", threshold=0.05)["w_th"] > task["w_th"]
    assert_same_tables(task.at_w([0.5, 1e3]), as_columns("series", table1, 14, "--at-w", "0.5,1e3"))
    assert task.at_tau(task["tau_th"])["w"] == pytest.approx(task["w_th"], rel=1e-13)


@pytest.mark.parametrize("call, message", [
    (lambda: package.tune("1 - x^2"), None), (lambda: package.tune("cosh(x"), None),
    (lambda: package.tune("cosh(x)", tolerence=1), "Did you mean 'tolerance'"),
    (lambda: package.tune("cosh(x)", tolerance=0), "tolerance must be"),
    (lambda: package.tune("cosh(x)", {"a": 1}), "does not use the parameter 'a'"),
    (lambda: package.tune("cosh(a*x)", {"a": math.nan}), "finite value"),
    (lambda: package.tune("cosh(a*x)", {"a": [1, 2]}), "one number"),
    (lambda: package.tune("cosh(x)", lapse=7), "1 to 4"),
    (lambda: package.tune("C0 = cosh(x)", tau0=1, eps0=1), "state on a ray"),
    (lambda: package.tune("b = z"), "tau0 is missing"),
    (lambda: package.tune("b = z", tau0=1), "eps0 is missing"),
    (lambda: package.tune("cosh(a*x)", a=1), 'needs a value: parameters={"a": 1}'),
    (lambda: package.tune("cosh(a*x)", 1), "must be a dictionary"),
    (lambda: package.tune("cosh(a*x)", {"a": np.arange(3)}), "adsweep.collect"),
    (lambda: package.tune("1 + \frac{x^2}{2}"), "raw string"),
    (lambda: package.tune("1 + \tanh(x)^2/2"), "raw string"),
    (lambda: package.evolve("cosh(x)", u0=-1), "positive"),
    (lambda: package.slice("cosh(x)", tau0=math.nan), "positive"),
    (lambda: package.slice("b = z", tau0=1, eps0=1), "from_tau0"),
    (lambda: package.metric("cosh(x)", z_points=1), "at least 2"),
    (lambda: package.metric("cosh(x)", tau_max=math.inf), "tau_max"),
    (lambda: package.early("cosh(x)", terms=0), "from 1 to"),
    (lambda: package.hydro_f(1, 25), "from 0 to 24")])
def test_bad_input_raises(call, message):
    with pytest.raises(package.InputError, match=message):
        call()


def test_errors_and_warnings_have_the_words_of_the_program():
    with pytest.raises(ValueError) as raised:
        package.tune("1 + x^2/2 + cosj(x)")
    assert str(raised.value) in adsweep("tune", "1 + x^2/2 + cosj(x)", code=2).stderr
    with pytest.warns(package.FormulaWarning) as warned:
        package.early("1 + x^2/2(1+x^2)")
    assert str(warned[0].message) in adsweep("early", "1 + x^2/2(1+x^2)").stderr


@pytest.mark.parametrize("call", [
    "tune('1 + x^2*exp(-6*x)/2', lapse=1, tolerance=1e-10, max_work=1e14, until_w=100)",
    "metric('b = 0', tau0=0.2, eps0=2, tau_max=1000, tau_points=1000000, z_points=2)",
    "evolve('cosh(x)', u0=0.2, points=16385, max_work=1e14)"])
def test_ctrl_c_stops_a_computation(call):
    code = ("import adsweep, signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
            f"adsweep.early('cosh(x)'); print(flush=True); adsweep.{call}")
    with subprocess.Popen([sys.executable, "-Bc", code], cwd=ROOT / "python", text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=15)[1]
        finally:
            process.kill()


def test_other_threads_run_during_a_computation():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # A thread now runs only when another lets go of the GIL.
    try:
        done = []
        worker = threading.Thread(target=lambda: done.append(package.early("cosh(x)", terms=130)))
        worker.start()
        was_running = not done
        worker.join()
    finally:
        sys.setswitchinterval(usual)
    assert was_running and len(done) == 1


def test_results_suit_a_notebook(table1, cubic):
    results = package.load(table1)
    assert "w_th" in results and "w" not in results and "b" in cubic
    frame = package.collect([cubic, results.task(23)]).to_pandas()
    assert list(frame["name"]) == [ODD_NAME, "23"] and frame["b"][0] == 0.5
    assert "series_start" not in results.to_pandas()
    assert list(cubic.to_pandas()["eps"]) == list(cubic.series["eps"])
    assert "<b>" not in cubic._repr_html_() and "&lt;b&gt;" in cubic._repr_html_()
    shown = results._repr_html_()
    for line in adsweep("table", table1).stdout.splitlines()[1:30]:
        assert "".join(f"<td>{cell}</td>" for cell in line.split()[3:]) in shown
    assert package.collect([cubic] * 100)._repr_html_().count("<tr>") == 32


def test_a_task_shows_why_it_fell_short_and_that_it_was_rescaled(cubic):
    short, steep = package.tune("cosh(x)", max_work=1e3), package.tune("cosh(2*x)")
    assert short.status == "unresolved" and "max_work" in short.message in repr(short)
    assert "rescaled by 0.5" in repr(steep) and "<th>scale</th>" in steep._repr_html_()
    assert "scale" not in repr(cubic) + cubic._repr_html_()


def test_a_wrong_name_is_answered_with_the_right_one(cubic):
    results, bulk = package.collect(cubic), package.metric("cosh(x)", tau_points=2, z_points=2)
    for source, name, hint in [
            (cubic, "wth", "mean 'w_th'"), (cubic, "anisotropy", r"series\['anisotropy'\]"),
            (results, "zzz", "there are id, .*, b"), (results, 0, "task_at"),
            (cubic.series, "T", "there are tau, eps"), (bulk, "sigma", "mean 'Sigma'")]:
        with pytest.raises(KeyError, match=hint):
            source[name]


def test_the_anisotropy_has_an_error(small, cubic):
    for series in (cubic.series, cubic.to_pandas(), cubic.at_w([0.5, 1]), cubic.at_tau(1),
                   package.load(small[1]).task_at(0).series,
                   package.evolve("cosh(x)", u0=0.2, until_tau=0.5).series):
        assert np.max(series["anisotropy_err"]) > 0
        np.testing.assert_array_equal(series["anisotropy_err"], 18 * series["f_err"])


def test_hydrodynamics_describes_the_late_series(cubic):
    late = cubic.at_w(1.1)
    assert package.hydro_f(1.1) == pytest.approx(late["f"], abs=3e-5)
    assert package.hydro_f([1.0], 1) == pytest.approx(2 / 3 + 1 / (9 * math.pi), rel=1e-15)
    assert package.hydro_temperature(late["tau"], cubic["s_f"]) == pytest.approx(
        late["eps"] ** 0.25, rel=1e-4)


def test_the_fluids_entropy_is_right_to_second_order():
    task = package.tune("cosh(x)", tolerance=1e-8, until_w=21)
    late = task.at_w([10, 20])
    earlier, later = late["s"] - package.hydro_entropy(late["tau"], task["s_f"])
    assert earlier / later == pytest.approx(2**3, rel=0.03)


@pytest.mark.parametrize("name", ["attractor", "anisotropy", "temperatures", "ringing", "profiles",
                                  "entropy_production", "temperature", "criterion", "entropy",
                                  "constraints", "spacetime", "trials"])
def test_a_figure_goes_on_given_axes_and_has_a_key(table1, cubic, name):
    plot = getattr(package.figures, name)
    ours, other = Figure().subplots(1, 2)
    source = cubic if plot.__module__.endswith("task_figures") else package.load(table1)
    assert plot(source, ax=ours) is ours and ours.has_data() and not other.has_data()
    assert len(ours.get_legend().get_texts()) >= 2


@pytest.mark.parametrize("name, arguments", [
    ("attractor", []), ("anisotropy", []), ("temperatures", []), ("ringing", []), ("profiles", []),
    ("entropy_production", []), ("against", ["w_th", "b"]), ("histogram", ["w_th"])])
def test_a_figure_of_results_takes_a_task_or_a_list(cubic, name, arguments):
    for source in (cubic, [cubic, cubic], iter([cubic])):
        assert getattr(package.figures, name)(source, *arguments, ax=Figure().subplots()).has_data()


def test_a_list_of_tasks_is_reanalysed(cubic):
    one, many = (package.reanalyse(source, threshold=0.01) for source in (cubic, [cubic]))
    assert list(many["w_th"]) == [one["w_th"]]


def test_a_figure_says_what_it_needs(cubic):
    results = package.collect(cubic)
    for name in ("temperature", "criterion", "entropy", "constraints", "spacetime", "trials"):
        pytest.raises(TypeError, getattr(package.figures, name), results).match("one task")
    with pytest.raises(TypeError, match="not str"):
        package.figures.attractor(["cosh(x)"])
    with pytest.raises(TypeError, match="one set of axes"):
        package.figures.attractor(results, Figure().subplots(1, 2))
    with pytest.raises(package.NothingToDraw, match="the parameters are b"):
        package.figures.family(results, "a")


def test_a_band_holds_the_median(table1):
    results = package.load(table1)
    ax = package.figures.attractor(results, Figure().subplots(), band=True)
    w, median = ax.lines[0].get_data()
    assert median[150] == pytest.approx(np.median([t.at_w(w[150])["f"] for t in results]), abs=1e-3)


def test_the_band_of_temperatures_fills_its_axes(table1):
    results = package.load(table1)
    ax = package.figures.temperatures(results, Figure().subplots(), band=True)
    tau, median = ax.lines[0].get_data()
    assert tau[-1] == ax.get_xlim()[1] > 1.2 * min(task.series["tau"][-1] for task in results)
    assert median[-1] == pytest.approx(
        np.median([package.hydro_temperature(tau[-1], s_f) for s_f in results["s_f"]]), rel=1e-3)


def test_a_state_on_a_ray_shows_no_adm_constraints():
    ax = package.figures.constraints(package.tune("b = 0", tau0=0.2, eps0=2), Figure().subplots())
    assert [line.get_label() for line in ax.lines][:-1] == ["on ingoing rays"]


def test_it_reads_without_the_compiled_module_and_without_locks(small, tmp_path):
    shutil.copytree(ROOT / "python/adsweep", tmp_path / "bare/adsweep")
    label = package.load(small[1]).label(2)
    code = f"""import adsweep, pytest
results = adsweep.load({str(small[1])!r})
print(results.task({label!r}).label, results._repr_html_())
pytest.raises(ImportError, adsweep.tune, "cosh(x)").match("pip install.*tools/build")
from matplotlib.figure import Figure
adsweep.figures.temperature(results.task_at(0), Figure().subplots())"""
    # While a writer holds this lock, HDF5 refuses to open the file with a lock of its own.
    with (small[1] / "results.h5").open("rb") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        done = execute(sys.executable, "-Bc", code, cwd=tmp_path / "bare", env={
            **os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}", "HDF5_USE_FILE_LOCKING": "TRUE"})
    assert done.stdout.startswith(label)


def test_being_out_of_date_does_not_depend_on_file_times(small):
    sweep, folder = small
    os.utime(folder / "results.h5", (0, 0))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(package.load(folder)) == 5
    old = (folder / "results.h5").read_bytes()
    more = json.loads(sweep.read_text())
    more["profiles"][0]["samples"] = 6
    sweep.write_text(json.dumps(more))
    adsweep("run", sweep, "-o", folder)
    (folder / "results.h5").write_bytes(old)
    with pytest.warns(UserWarning, match="older than"):
        package.load(folder)
    (folder / "sweep.json").unlink()
    with pytest.warns(UserWarning, match="older than"):
        package.load(folder)


def test_a_damaged_row_costs_only_that_row(small):
    with h5py.File(small[1] / "results.h5", "r+") as file:
        rows = file["rows"][()]
        rows["w_th"][1] += 1
        file["rows"][...] = rows
    with pytest.warns(UserWarning, match="row 2 does not match"):
        results = package.load(small[1] / "results.h5")
    assert list(results["w_th"]) == list(np.delete(rows["w_th"], 1))
    assert len(results.task_at(3).series["tau"]) == rows["series_count"][4]
