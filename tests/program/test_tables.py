"""The table's formats and options, and sweep files against their schema."""

import csv
import io
import json
import re

import jsonschema
import pytest

from harness import ROOT, table
from helpers import ODD_NAME, REFUSED, adsweep, as_json, execute, needs, save

SCHEMA = json.loads((ROOT / "sweeps/sweep.schema.json").read_text())
SHIPPED = [path for path in sorted(ROOT.glob("sweeps/*.json")) if "schema" not in path.name]


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    sweep = save(folder / "s.json", {"profiles": [
        {"name": ODD_NAME, "c0": "cosh(x)"},
        {"name": "[1] 漢\n\\input{x}", "c0": "1 + a_1*x^2", "parameters": {"a_1": [-1e-7, 2]}},
        {"name": "=1+1", "c0": "-x^3/6 + 1 + x^2/2"}]})
    adsweep("run", sweep, "-o", folder / "out", code=1)
    return folder / "out"


def test_latex_compiles(odd, table1, tmp_path):
    needs("pdflatex")
    text = adsweep("table", odd, table1, "--format", "latex", "--compare",
                   ROOT / "sweeps/table1-published.csv").stdout
    assert re.search(r"0\.78861\d*\(\d\)", text)
    text += adsweep("table", odd, "--format=latex", "--columns=name,profile,message,work").stdout
    (tmp_path / "t.tex").write_text(f"\\documentclass{{article}}\\begin{{document}}\n{text}"
                                    "\\end{document}")
    execute("pdflatex", "-halt-on-error", "-no-shell-escape", "t.tex", cwd=tmp_path,
            errors="replace")


def test_csv_holds_every_bit_and_no_formula(odd):
    rows = list(csv.DictReader(io.StringIO(adsweep("table", odd, "--format", "csv").stdout)))
    assert (rows[0]["name"], float(rows[0]["w_th"])) == (ODD_NAME, table(odd)[0]["w_th"])
    assert (rows[3]["name"], rows[3]["profile"][:2], rows[3]["w_th"]) == ("'=1+1", "'-", "")
    assert rows[2]["a_1"] == "2"


def read_mathematica(text):
    """A strict reader of the Wolfram Language's lists of associations."""
    string = r'"(?:[ !#-\[\]-~]|\\["\\]|\\:[0-9a-f]{4}|\\\|[0-9a-f]{6})*"'
    rule = rf'({string}) -> ({string}|-?\d+(?:\.\d+)?`(?:\*\^-?\d+)?|Missing\["NotAvailable"\])'

    def value(token):
        if token.startswith('"'):
            return re.sub(r"\\(?::(.{4})|\|(.{6})|(.))",
                          lambda found: found[3] or chr(int(found[1] or found[2], 16)), token[1:-1])
        return None if token[0] == "M" else float(token.replace("`", "").replace("*^", "e"))

    lines = re.fullmatch(r"\{\n(.*)\n\}\n", text, re.S)[1].split(",\n")
    assert all(re.fullmatch(rf"<\|(?:{rule}, )*{rule}\|>", line) for line in lines)
    return [{value(key): value(cell) for key, cell in re.findall(rule, line)} for line in lines]


def test_mathematica_gets_every_bit_and_text_as_text(odd):
    rows = read_mathematica(adsweep("table", odd, "--format", "mathematica").stdout)
    for row, expected in zip(rows, table(odd), strict=True):
        for name in ("id", "name", "message", "w_th", "w_th_err", "work"):
            assert row[name] == expected[name]
    assert rows[0]["name"] == ODD_NAME and rows[3]["w_th"] is None and rows[2]["a_1"] == 2
    for arguments in ([rows[0]["id"]], ["--at-w", "0.5,1000"]):
        printed = csv.DictReader(io.StringIO(adsweep("series", odd, *arguments).stdout))
        points = read_mathematica(adsweep("series", odd, *arguments, "--format=mathematica").stdout)
        assert len(points) > 1 and [(point["eps"], point["f_err"]) for point in points] == [
            tuple(float(line[name]) if line[name] else None for name in ("eps", "f_err"))
            for line in printed]


def test_markdown_keeps_its_cells(odd):
    lines = adsweep("table", odd, "--format", "markdown").stdout.splitlines()[:6]
    assert len({len(re.findall(r"(?<!\\)\|", line)) for line in lines}) == 1
    assert "<b>" not in lines[2]


def test_joins_sorts_and_selects(odd, table1):
    rows = as_json("table", table1, odd, table1, "--where", "status=ok", "--where", "s_i > 0.4",
                   "--sort", "s_i:desc", "--columns", "name,s_i")
    assert [row["name"] for row in rows] == ["29", "28"] and list(rows[0]) == ["name", "s_i"]
    assert "Did you mean" in adsweep("table", odd, "--sort", "wth", code=2).stderr


def test_a_table_agrees_with_its_own_csv(odd, tmp_path):
    (tmp_path / "own.csv").write_text(adsweep("table", odd, "--format", "csv").stdout, "utf-16")
    said = adsweep("table", odd, "--compare", tmp_path / "own.csv").stdout
    assert int(re.findall(r": (\d+) agree, 0 differ", said)[0]) >= 14


def test_a_task_under_two_names_is_listed_once_under_each(tmp_path):
    for name in "AB":
        sweep = save(tmp_path / "s.json", {"profiles": {"name": name, "c0": "cosh(x)"}})
        adsweep("run", sweep, "-o", tmp_path / name)
    rows = as_json("table", *(tmp_path / name for name in "ABBA"))
    assert [row["name"] for row in rows] == ["A", "B"]


def test_the_threshold_can_apply_to_the_anisotropy(table1):
    def w_th(*options):
        return table(table1, "--where", "name=23", "--threshold", "0.1", *options)[0]["w_th"]

    # The anisotropy is 18 (f - 2/3), so it is relatively further from hydrodynamics than f is.
    assert w_th("--criterion", "f") == w_th() < w_th("--criterion", "anisotropy")
    assert "anisotropy" in adsweep("table", table1, "--criterion", "g", code=2).stderr
    adsweep("table", table1, "--criterion", "anisotropy", "--hydro-order", "0", code=2)


def test_a_threshold_out_of_reach_is_named_as_the_cause(small):
    row = table(small[1], "--threshold", "1e-9")[0]
    assert row["status"] == "unresolved" and "under this criterion" in row["message"]


def test_compare_reads_headings_as_people_write_them(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": {
        "name": "f", "c0": "1 + x^2/2 + a*x^3", "parameters": {"a": [0, 1]}}})
    adsweep("run", sweep, "-o", tmp_path / "out")
    row = table(tmp_path / "out")[1]
    (tmp_path / "r.csv").write_text(f"name,A,w_th,τ_th,z\nf,1,{row['w_th']},{row['tau_th']},2\n")
    done = adsweep("table", tmp_path / "out", "--compare", tmp_path / "r.csv")
    assert ": 2 agree, 0 differ" in done.stdout and "not used: z\n" in done.stderr


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_shipped_sweeps_are_valid(path):
    jsonschema.validate(json.loads(path.read_text()), SCHEMA)
    tasks = as_json("check", path)
    assert tasks and not any("status" in task for task in tasks)


def with_parameter(value, **more):
    return {"profiles": [{"c0": "1 + x^2/2 + b*x^3", "parameters": {"b": value}, **more}]}


def schema_cases():
    plain = {"profiles": "cosh(x)"}
    for key, setting in SCHEMA["properties"]["settings"]["properties"].items():
        low, high = setting["minimum"], setting["maximum"]
        for value in (low, high, low - abs(low), 2 * high, str(setting["default"]), "much"):
            yield {**plain, "settings": {key: value}}
    for lapse in ("auto", 4, "2", [1, 2], 0, 1.5, [], True):
        yield {**plain, "lapses": lapse}
    for guess in (0.2, ["auto", {"times_u0_fg": 2}], "1.2*u0_fg", 0, {"times": 2}):
        yield {**plain, "u0_guesses": guess}
    for value in (1, [1, "2"], [], {"from": 1, "to": 2}, {"uniform": [0, 1, 2]},
                  *({"from": 1, "to": 2, "count": 3, "spacing": how} for how in ("log", "even"))):
        yield with_parameter(value)
    for ends in ([1, 2], [0, 2]):
        yield with_parameter({"log_uniform": ends}, samples=2, seed=7)
    yield with_parameter({"normal": [1, 0.2]}, samples=2)
    for parameters in ({"a, b": [[1, 2], [3, 4]]}, {"a, b": [1, 2]}, [{"a": 1, "b": 2}], [1, 2]):
        yield {"profiles": {"c0": "1 + x^2/2 + a*x^3 + b*x^4", "parameters": parameters}}
    for tau0 in (0.2, "1/5", [0.2, 0.3], {"from": 1, "to": 2, "count": 2}, 0, []):
        yield {"profiles": {"b": 0, "tau0": tau0, "eps0": 1}}
    yield {"profiles": {"c0": "cosh(x)", "tau0": 0.2}}
    for error in (0, "1e-6", -1e-6, [1e-6]):
        yield {"profiles": {"c0": "cosh(x)", "input_error": error}}
    yield from ({}, {"profiles": {"name": "n"}}, {"profiles": {"c0": "cosh(x)", "v_plus": "x^3"}})


def test_the_schema_and_the_program_agree(tmp_path):
    validator = jsonschema.Draft202012Validator(SCHEMA)
    for sweep in schema_cases():
        adsweep("check", save(tmp_path / "s.json", sweep),
                code=0 if validator.is_valid(sweep) else 2)

    for sweep, part in (({"zzzz": 1}, SCHEMA),
                        ({"profiles": {"zzzz": 1}}, SCHEMA["$defs"]["profile"]["anyOf"][1]),
                        ({"profiles": "cosh(x)", "settings": {"zzzz": 1}},
                         SCHEMA["properties"]["settings"])):
        said = adsweep("check", save(tmp_path / "s.json", sweep), code=2).stderr
        assert re.findall(r"The keys are (.*)", said)[0].split(", ") == list(part["properties"])

    said = " ".join(adsweep("tune", "--help").stdout.split())
    for setting in SCHEMA["properties"]["settings"]["properties"].values():
        assert f"{setting['description']} (default {setting['default']:g})" in said


def test_tasks_can_be_named_as_the_table_shows_them(tmp_path):
    sweep = save(tmp_path / "s.json", {"profiles": {
        "name": "f", "c0": "1 + x^2/2 + a*x^3 + b*x^4",
        "parameters": {"a": {"from": 0, "to": 1, "count": 4}, "b": 1}}})
    folder = tmp_path / "out"
    adsweep("run", sweep, "-o", folder)
    row, = table(folder, "--where", "a=0.333333333")
    expected = adsweep("series", folder, row["id"]).stdout
    for label in ("f[a=0.333333333]", "f[b=1.0, a=0.333333333]"):
        assert adsweep("series", folder, label).stdout == expected
    assert "names 4 tasks" in adsweep("series", folder, "f[b=1]", code=2).stderr
    assert "f[a=1,b=1]" in adsweep("series", folder, "f[a=7]", code=2).stderr
    assert "imprecise" in adsweep("table", folder, "--where", "status!=OK", code=2).stderr
    assert "folder" in adsweep("table", sweep, code=2).stderr

    (tmp_path / "r.csv").write_text('name,s_i\n"f[a=1,b=1]",9\ng,9\n')
    done = adsweep("table", folder, "--compare", tmp_path / "r.csv")
    assert ", 1 differ" in done.stdout and "the first at line 3" in done.stderr


def test_a_reference_of_zero_shows_our_value(table1, tmp_path):
    (tmp_path / "r.csv").write_text("name,w_th\n23,0\n")
    assert "0.63063 here and 0 in" in adsweep("table", table1, "--compare",
                                              tmp_path / "r.csv").stdout


def test_digits_shorten_a_row_and_widen_its_errors():
    row = adsweep("tune", "cosh(x)", "--format=markdown", "--name=mine", "--digits=4").stdout
    assert re.search(r"mine .* 0\.1838 .* 0\.1986\(1\) .* 0\.6306\(1\) ", row)


def test_latex_keeps_its_digits_and_has_a_symbol_for_each_value(table1):
    columns = "u0_fg,w_th,w_th_err,anisotropy_th,min_pl_over_eps,max_pl_over_eps,transient_re"
    head, _, *lines = adsweep("table", table1, "--format", "latex", "--digits", 4, "--columns",
                              columns).stdout.splitlines()[2:-2]
    assert r"\_" not in head and len(lines) == 29
    digits = [line.split()[0].replace(".", "").lstrip("0") for line in lines]
    assert {len(each) for each in digits} == {4} and any(each.endswith("0") for each in digits)
    greatest = adsweep("table", table1, "--columns", "max_pl_over_eps").stdout.split()
    assert "0.333333" in greatest and max(map(len, greatest[1:])) < 16


def test_a_table_without_brackets_keeps_only_the_digits_that_hold(table1):
    usual, plain = (adsweep("table", table1, "--columns", "w_th,s_f", *options).stdout.split()
                    for options in ([], ["--no-brackets"]))
    assert "(" in usual[2] and plain == [cell.partition("(")[0] for cell in usual]


def test_a_long_table_breaks_across_pages(tmp_path):
    needs("pdflatex")
    sweep = save(tmp_path / "s.json", {"profiles": {**REFUSED, "samples": 330}})
    adsweep("run", sweep, "-o", tmp_path / "out", code=1)
    options = ["table", tmp_path / "out", "--format", "latex", "--columns", "name,a"]
    assert "With --long" in adsweep(*options).stdout
    (tmp_path / "t.tex").write_text(
        "\\documentclass{article}\\usepackage{longtable}\\begin{document}"
        f"{adsweep(*options, '--long').stdout}\\end{{document}}")
    log = execute("pdflatex", "-halt-on-error", "-no-shell-escape", "t.tex", cwd=tmp_path).stdout
    assert "(8 pages" in log and "Overfull" not in log
    assert "needs --format latex" in adsweep("table", tmp_path / "out", "--long", code=2).stderr
