"""submit, against a real SLURM."""

import json
import os
import re
import shutil
from datetime import datetime

import pytest

from harness import PROGRAM, ROOT, table
from helpers import ODD_NAME, adsweep, as_json, execute, wait_for, write_sweep
from jobs import log, state, submit, wait_for_end, warn


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    sweep = write_sweep(folder, 100, name=ODD_NAME)
    adsweep("run", sweep, "-o", folder / "out", ranks=3)
    return sweep, table(folder / "out")


@pytest.mark.parametrize("launcher", ["srun", "mpirun"])
def test_a_warned_job_is_requeued_and_finishes(slurm, undisturbed, tmp_path, launcher):
    sweep, expected = undisturbed
    folder = tmp_path / "it's \"100%j\" $HOME; a: b"
    job = submit(sweep, folder, "--launcher", launcher, "--setup", "echo nodes: $SLURM_NNODES",
                 "--", "--nodes=2").stdout.strip()
    assert job in submit(sweep, folder, code=3).stderr

    warn(job, folder, after=5)
    wait_for(lambda: state(job) == "PENDING")
    # SLURM would refuse a restart within the second of the requeue.
    requeued = re.search(r"CANCELLED AT (\S+) DUE TO JOB REQUEUE", log(folder))[1]
    assert datetime.now().replace(microsecond=0) > datetime.fromisoformat(requeued)
    status = as_json("status", folder)
    assert status["job"] == {"id": job, "state": "PENDING"} and status["done"] < status["total"]
    execute("scontrol", "update", f"jobid={job}", "StartTime=now")
    assert wait_for_end(job) == "COMPLETED", log(folder)
    assert log(folder).count("nodes: 2") == 2
    assert table(folder / "results.h5") == expected


def test_requeueing_is_bounded(slurm, tmp_path):
    folder = tmp_path / "out"
    job = submit(write_sweep(tmp_path, 5000), folder, "--max-requeues", 0).stdout.strip()
    warn(job, folder, after=1)
    assert wait_for_end(job) == "FAILED"
    assert "not requeued, having been 0 times" in log(folder)


def test_recomputed_tasks_count_as_progress(slurm, tmp_path):
    folder = tmp_path / "out"
    adsweep("run", write_sweep(tmp_path, 500, settings={"max_trials": 1}), "-o", folder, code=1)
    job = submit(write_sweep(tmp_path, 500), folder).stdout.strip()
    wait_for(lambda: as_json("status", folder)["statuses"]["ok"])
    warn(job, folder, after=0)
    wait_for(lambda: state(job) != "RUNNING")
    assert re.search(r"requeueing, with [1-9]\d* tasks left", log(folder))


def test_a_queued_job_keeps_its_sweep(slurm, tmp_path):
    folder = tmp_path / "out"
    job = submit(write_sweep(tmp_path, 2), folder, "--", "--hold").stdout.strip()
    other = write_sweep(tmp_path, 1)
    assert f"live job {job}" in adsweep("run", other, "-o", folder, code=3).stderr
    assert as_json("status", folder)["total"] == 2
    copy = shutil.copytree(folder, tmp_path / "copy")
    assert as_json("status", copy)["job"] is None
    adsweep("run", other, "-o", copy)


def test_a_job_without_progress_is_not_requeued(slurm, tmp_path):
    job = submit(write_sweep(tmp_path, 1), tmp_path / "out", "--launcher-arg=--no-such-option")
    assert wait_for_end(job.stdout.strip()) == "FAILED"
    assert "no task got done" in log(tmp_path / "out")


def test_where_requeueing_is_forbidden_the_job_resubmits(slurm, undisturbed, tmp_path):
    sweep, expected = undisturbed
    folder = tmp_path / "out"
    job = submit(sweep, folder, "--", "--no-requeue").stdout.strip()
    warn(job, folder, after=5)
    wait_for_end(job)
    successor = as_json("status", folder)["job"]["id"]
    assert successor != job and wait_for_end(successor) == "COMPLETED"
    assert as_json("status", folder)["job"] == {"id": successor, "state": "COMPLETED"}
    assert table(folder) == expected


def test_a_run_knows_when_its_job_ends(slurm, tmp_path):
    folder = tmp_path / "out"
    job = execute("sbatch", "--parsable", "--hold", "--time=1", "--output=/dev/null", "--wrap",
                  "sleep 60").stdout.strip()
    execute("scontrol", "release", job)
    wait_for(lambda: state(job) == "RUNNING")
    execute("scontrol", "update", f"jobid={job}", "EndTime=now+13")
    adsweep("run", write_sweep(tmp_path, 5000), "-o", folder, code=75,
            env={**os.environ, "SLURM_JOB_ID": job})
    assert state(job) == "RUNNING"


def test_the_plain_job_script_runs(slurm, tmp_path, table1):
    job = execute("sbatch", "--parsable", f"--output={tmp_path}/log", "jobscripts/table1.sbatch",
                  tmp_path / "out", cwd=ROOT, env={**os.environ, "ADSWEEP": str(PROGRAM)})
    assert wait_for_end(job.stdout.strip()) == "COMPLETED"
    assert table(tmp_path / "out") == table(table1)


def test_a_refusal_by_sbatch_is_passed_on(slurm, tmp_path):
    said = submit(write_sweep(tmp_path, 1), tmp_path / "out", "--", "--partition=none", code=3)
    assert "partition" in said.stderr


def test_a_dry_run_checks_the_sweep_and_writes_nothing(tmp_path):
    sweep, options = write_sweep(tmp_path, 1), ["--dry-run", "--launcher", "srun"]
    script = submit(sweep, tmp_path / "out", *options, "--setup", "module load gsl").stdout
    assert "#SBATCH --ntasks=3\n#SBATCH --time=0:10:00" in script
    assert "\nmodule load gsl\n" in script
    sweep.write_text(json.dumps({"profiles": "1 + x"}))
    submit(sweep, tmp_path / "out", *options, code=2)
    assert not (tmp_path / "out").exists()
