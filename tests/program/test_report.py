"""The report, in a real browser, and the Python package."""

import html
import json
import os
import re
from pathlib import Path

import numpy as np
import pytest

import adsweep as package
from browser import Browser
from harness import ROOT, table
from helpers import ODD_NAME, REFUSED, adsweep, needs, save

NAMES = "[...document.querySelectorAll('#results tbody tr')].map((row) => row.cells[0].textContent)"
COUNT = "document.getElementById('count').textContent"
BOX = "document.getElementById('results').parentNode"


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    needs("chromium")
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    chromium.errors.clear()
    yield chromium
    assert chromium.errors == []


def check_page(browser, page):
    """Opens it. Returns its figures' names and its links."""
    browser.open(page)
    images = browser.value("[...document.images].map((image) => [image.src, image.naturalWidth])")
    links = browser.value("[...document.links].map((link) => link.getAttribute('href'))")
    assert browser.value("document.querySelectorAll('td b, h1 b').length") == 0
    assert all(width > 0 for _, width in images)
    assert all((page.parent / link).exists() for link in links)
    return {Path(source).stem for source, _ in images}, links


def sort_by(browser, column):
    browser.value(f"[...document.querySelectorAll('th button')].find("
                  f"(button) => button.textContent == {column!r}).click()")
    return browser.value(NAMES)


def filtered(browser, text):
    browser.type_into("#filter", text)
    return browser.value(NAMES)


def data_of(page):
    return json.loads(re.findall(r'"application/json">(.*)</script>', page.read_text())[0])


def column_of(page, name):
    data = data_of(page)
    return [row[data["headings"].index(name)] for row in data["rows"]]


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "a $b & c"
    sweep = save(folder.with_name("s.json"), {"profiles": [
        {"name": "cubic", "c0": "1 + x^2/2 + b*x^3", "parameters": {"b": 1}},
        {"name": ODD_NAME, "c0": "1 + x^2/(2*(1 + a_1*x^2))", "parameters": {"a_1": [0.5, 1]}},
        {"name": "naked", "c0": "1 + x^2/2 - x^3/6"}]})
    adsweep("run", sweep, "-o", folder, code=1)
    (folder / "results.h5").unlink()  # a report needs no merge
    adsweep("report", folder, "--pages", 0, "--task", ODD_NAME + "[a_1=1]", "--task", "naked")
    return folder


@pytest.fixture(scope="module")
def long_report(tmp_path_factory):
    """330 rows. Most are refused, and so cost nothing."""
    folder = tmp_path_factory.mktemp("long") / "out"
    adsweep("run", save(folder.with_name("s.json"), {"profiles": [
        {"name": "wave", "b": "A*cos(k*z)", "tau0": 0.15, "eps0": 1,
         "parameters": {"A": [0, 5], "k": [2, 3.123456789]}},
        {"name": "13", "b": "-5", "tau0": 0.25, "eps0": 1},
        {**REFUSED, "samples": 325}]}), "-o", folder, code=1)
    adsweep("report", folder, "--pages", 0, "--task", "13")
    return folder / "report/index.html"


def test_the_page_sorts_and_filters(reported, browser):
    page = reported / "report/index.html"
    assert not re.search(r"""(src|href)=["']?(https?:)?//""", page.read_text())
    assert "<b>3</b> ok" in page.read_text() and "Failures by cause" in page.read_text()
    figures, links = check_page(browser, page)
    assert figures >= {"attractor", "anisotropy", "temperature", "pressure", "entropy", "ringing",
                       "amplitudes", "profiles", "w_th-against-s_i", "family-1"}
    assert sum(link.startswith("tasks/") for link in links) == 2
    assert "u0_fg u0_eh w_th tau_th T_th s_i s_f" in " ".join(data_of(page)["headings"])
    first = browser.value(NAMES)
    assert sort_by(browser, "s_i") == [ODD_NAME, ODD_NAME, "cubic", "naked"]
    assert sort_by(browser, "s_i") == ["cubic", ODD_NAME, ODD_NAME, "naked"] == first
    assert filtered(browser, "NO-HORIZON") == ["naked"]
    assert filtered(browser, "s_i > 0.3 cubic") == ["cubic"]
    assert filtered(browser, ODD_NAME + "[a_1=1]") == [ODD_NAME]


def test_the_filter_understands_what_people_type(long_report, browser):
    browser.open(long_report)
    rows = table(long_report.parent.parent)
    low, high = sorted(row["w_th"] for row in rows[:5])[2:4]
    for text, count in {
            "13": 1, "inadmissible": 325, "status==ok": 5, "status=OK": 5, "status != ok": 325,
            f"{(low + high) / 2}<w_th<{high + 1e-3}": 1, f"{(low + high) / 2} ≥ W_TH": 3,
            "A=0,k=2": 1, "A=5 and k>2": 1, "wave[A=0,k=2]": 1, "wave[k=3.123456789, A=5]": 1,
            rows[2]["id"][:8]: 1, "cause=budget": 0, "name='13'": 1}.items():
        filtered(browser, text)
        assert browser.value(COUNT).startswith(f"{count} of 330 rows"), text


def test_the_filter_says_what_it_does_not_understand(long_report, browser):
    browser.open(long_report)
    for text, complaint in {
            "wth<1": 'no column "wth"', "w_th<half": "needs a number", "w_th=x": "needs a number",
            "w_th<": "lacks one side", "w_th=>1": "lacks one side", "status=fine": "is no status",
            "w_th<0,6": "decimal point", "A=0 or A=5": 'no "or"', "zebra": 'holds "zebra"'}.items():
        assert filtered(browser, text) == [] and complaint in browser.value(COUNT), text


def test_the_count_tells_how_many_rows_are_shown(long_report, browser):
    browser.open(long_report)
    assert browser.value(COUNT) == "330 of 330 rows; the first 200 are shown"
    assert len(browser.value(NAMES)) == 200
    browser.value("document.getElementById('more').click()")
    assert (browser.value(COUNT), len(browser.value(NAMES))) == ("330 of 330 rows", 330)


def test_sorting_shows_the_first_rows(long_report, browser):
    browser.open(long_report)
    assert browser.value(f"{BOX}.scrollTop = 900; {BOX}.scrollTop") == 900
    sort_by(browser, "w_th")
    assert browser.value(f"{BOX}.scrollTop") == 0


def test_back_brings_the_same_rows(long_report, browser):
    browser.open(long_report)
    filtered(browser, "status=ok")
    before = sort_by(browser, "name")
    browser.leave_by("document.querySelector('#results a').click()")
    assert browser.value("document.title") == "13"
    browser.leave_by("history.back()")
    assert browser.value("document.getElementById('filter').value") == "status=ok"
    assert browser.value(NAMES) == before == ["13"] + ["wave"] * 4


def test_the_pages_fit_a_phone(long_report, browser):
    for page in (*long_report.parent.glob("tasks/*/index.html"), long_report):
        browser.open(page, width=360)
        assert browser.value("document.documentElement.scrollWidth") <= 360
    name = "document.querySelector('#results td').getBoundingClientRect()"
    left = browser.value(f"{name}.left")
    assert browser.value(f"{BOX}.scrollLeft = 500; {BOX}.scrollLeft") == 500
    assert browser.value(f"{name}.left") == pytest.approx(left, abs=1)


def test_a_family_is_drawn_at_the_scale_of_other_figures(long_report, browser):
    browser.open(long_report)
    scales = browser.value("[...document.images].map((image) => image.width / image.naturalWidth)")
    assert "family-1.png" in long_report.read_text() and max(scales) < 1.05 * min(scales)
    figures, _ = check_page(browser, long_report)
    assert {"ray-profiles", "family-2-map"} <= figures


def test_every_column_is_explained_in_the_words_of_the_help(reported, browser):
    helps = " ".join((adsweep("table", "--help").stdout + adsweep("tune", "--help").stdout).split())
    task = reported / "report/tasks" / table(reported)[2]["id"] / "index.html"
    for page, tables in ((reported / "report/index.html", "#results"), (task, "table")):
        browser.open(page)
        terms = browser.value("[...document.querySelectorAll('dt')].map("
                              "(term) => [term.innerText, term.nextElementSibling.innerText])")
        headings = browser.value(f"[...document.querySelectorAll('{tables} th')].map("
                                 "(heading) => heading.innerText)")
        assert {"w_th", "transient_re"} <= set(headings)
        assert set(headings) - {"a_1", "b"} <= {name for names, _ in terms
                                                for name in names.split(", ")}
        assert all(meaning in helps for _, meaning in terms)
        text = browser.value("document.body.innerText")
        assert "within 0.5% of hydrodynamics of order 3. The tolerance is 0.0001." in text
    assert "crowding" in headings and "pi^2 N_c^2/2" in text


def test_the_help_and_the_manual_explain_every_column_alike():
    listing = adsweep("table", "--help").stdout.split("error of NAME):\n")[1].split("\n\n")[0]
    terms = {names: " ".join(meaning.split())
             for names, meaning in re.findall(r"^  (\S.*)((?:\n      .*)+)", listing, re.M)}
    columns = table(ROOT / "tests/data/format-2/results", "--match", "300MeV@1fm")[0]
    assert {name for name in columns if not name.endswith("_err")} == set(
        ", ".join(terms).split(", "))
    manual = (ROOT / "docs/results.md").read_text().split("## A row")[1].split("\n## ")[0]
    plain = re.sub(r"`|\[|\]\([^)]*\)", "", manual)
    assert dict(re.findall(r"^\| (?!Key|-)(.*) \| (.*) \|$", plain, re.M)) == terms


def test_a_task_has_its_seven_figures(reported, browser):
    page = reported / "report/tasks" / table(reported)[2]["id"] / "index.html"
    assert len(check_page(browser, page)[0]) == 7


def test_no_caption_speaks_of_a_horizon_that_is_not_there(reported, browser):
    browser.open(reported / "report/tasks" / table(reported)[3]["id"] / "index.html")
    captions = browser.value("[...document.querySelectorAll('figcaption')].map((c) => c.innerText)")
    assert captions and not [caption for caption in captions if "horizon" in caption]


def test_the_table_is_rounded_as_the_program_rounds(reported):
    for name in ("w_th", "transient_im", "max_pl_over_eps"):
        printed = adsweep("table", reported, "--columns", name).stdout.split()
        assert column_of(reported / "report/index.html", name) == printed[1:4] + [""]


def test_a_report_takes_the_options_of_a_table(reported, tmp_path):
    options = ["--where", "s_i<0.3", "--criterion", "anisotropy", "--threshold", 0.1,
               "--hydro-order", "attractor", "--match", "300MeV@1fm"]
    task = table(reported)[2]["id"]
    adsweep("report", reported, "-o", tmp_path, "--pages", 0, "--task", task, *options)
    page = tmp_path / "index.html"
    for name in ("w_th", "tau_th_fm"):
        printed = adsweep("table", reported, "--columns", name, *options).stdout.split()[1:]
        assert column_of(page, name) == printed and len(printed) == 2
    assert column_of(page, "w_th") != column_of(reported / "report/index.html", "w_th")[1:3]
    assert "<b>2</b> left out by s_i&lt;0.3" in page.read_text()
    assert "not yet computed" not in page.read_text()
    own = (tmp_path / "tasks" / task / "index.html").read_text()
    assert printed[1] in own and "the anisotropy stays within 10% of the attractor" in own

    assert "leaves out the task" in adsweep("report", reported, "-o", tmp_path, "--task", "cubic",
                                            *options, code=2).stderr
    assert "no column" in adsweep("report", reported, "--where", "x>1", code=2).stderr
    # A page that was drawn under other options is not kept.
    adsweep("report", reported, "-o", tmp_path, "--where", "name=naked", "--pages", 0)
    assert not (tmp_path / "tasks" / task).exists() and not list(tmp_path.glob(".*"))


@pytest.mark.slow
def test_a_wide_family_with_a_warning_is_reported_elsewhere(tmp_path, request):
    terms = " + ".join(f"a{k}*x^4/(1 + {k}*x)" for k in range(14))
    sweep = save(tmp_path / "s.json", {"profiles": [{
        "name": "wide", "c0": f"1 + x^2/2 + x^4/2(1 + x) + {terms}", "samples": 4,
        "parameters": {f"a{k}": {"uniform": [0, 0.1]} for k in range(14)}}]})
    folder, output = tmp_path / "out", tmp_path / "else/where"
    adsweep("run", sweep, "-o", folder)
    before = sorted(folder.rglob("*"))
    adsweep("report", folder, "-o", output, "--pages", 0)
    page = (output / "index.html").read_text()
    assert sorted(folder.rglob("*")) == before and "<title>out</title>" in page
    assert "each of its 14 parameters" in page and (output / "figures/family-4.pdf").exists()
    assert f'"warning">wide: {html.escape(table(folder)[0]["warning"])}<' in page

    (output / "index.html").write_text("mine")
    assert "is no report" in adsweep("report", folder, "-o", output, code=2).stderr
    assert (output / "index.html").read_text() == "mine"
    assert "holds a sweep" in adsweep("report", folder, "-o", folder, code=2).stderr
    (folder / "report").write_text("in the way")
    assert "-o DIR" in adsweep("report", folder, code=3).stderr

    # Its parameters share one cell, and the filter still finds each.
    (output / "index.html").write_text(page)
    browser = request.getfixturevalue("browser")
    browser.open(output / "index.html")
    values = sorted(row["parameters"]["a1"] for row in table(folder))
    assert len(filtered(browser, f"a1 > {(values[0] + values[1]) / 2}")) == 3
    assert len(filtered(browser, package.load(folder).label(1))) == 1


def test_without_python_packages_it_names_them(reported):
    done = adsweep("report", reported, code=3, env={**os.environ, "ADSWEEP_PYTHON": "false"})
    assert "python3-matplotlib" in done.stderr


def test_a_sweep_with_nothing_to_draw_has_a_page(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": {"c0": "1 + a*x^2", "parameters": {"a": -1}}})
    adsweep("run", sweep, "-o", tmp_path / "out", code=1)
    adsweep("report", tmp_path / "out/results.h5")
    assert "<b>1</b> invalid" in (tmp_path / "out/report/index.html").read_text()


def test_the_package_reads_what_the_program_prints(table1, small):
    results, rows = package.load(table1), table(table1)
    assert np.array_equal(results["s_f"], [row["s_f"] for row in rows])
    assert results.task(23).row["profile"] == list(results)[22].row["profile"] == "cosh(x)"
    family = package.load(small[1])
    assert list(family["b"]) == [row["parameters"]["b"] for row in table(small[1])]
    assert adsweep("series", small[1], family.label(2)).stdout
