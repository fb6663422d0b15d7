"""The worked studies. Each asserts its own result."""

import os
import sys

import pytest

from harness import ROOT
from helpers import execute


@pytest.mark.parametrize("study", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
@pytest.mark.slow
def test_a_study_runs_and_draws(compiled_module, study, tmp_path):
    execute(sys.executable, "-B", study, cwd=tmp_path, env={
        **os.environ, "PYTHONPATH": str(ROOT / "python"), "MPLBACKEND": "agg"})
    assert (tmp_path / f"{study.stem}.pdf").read_bytes().startswith(b"%PDF")
    assert study.name in (ROOT / "docs/python.md").read_text()
