"""submit, under the variables, wrappers and delays of real sites."""

import os
import shutil

import pytest

from harness import PROGRAM, ROOT
from helpers import adsweep, as_json, execute, wait_for, write_sweep
from jobs import log, state, submit, wait_for_end, warn

TIMES_OUT = '''"$real" "$@" >/dev/null
    echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1'''
BANNERS = 'echo "Hours left:"; echo 4000; "$real" "$@"; echo "Maintenance on Monday"'


@pytest.fixture
def wrap(tmp_path, monkeypatch):
    """Puts a shell script in the place of a SLURM command, which it knows as $real."""
    folder = tmp_path / "wrappers"
    folder.mkdir()
    path = os.environ["PATH"]
    monkeypatch.setenv("PATH", f"{folder}:{path}")

    def write(command, script):
        (folder / command).write_text(
            f"#!/bin/bash\nreal={shutil.which(command, path=path)}\n{script}\n")
        (folder / command).chmod(0o755)
    return write


@pytest.fixture
def folder(slurm, tmp_path):
    return tmp_path / "out"


def queue(folder, tasks, *options, **more):
    """Submits a sweep on one rank, which starts quickly, and returns the job's id."""
    return adsweep("submit", write_sweep(folder.parent, tasks), "-o", folder, "--time", "10m",
                   "--ntasks", 1, *options, **more).stdout.strip()


def test_set_up_reaches_the_ranks_when_nothing_is_exported(folder, monkeypatch):
    monkeypatch.setenv("SBATCH_EXPORT", "NONE")
    job = queue(folder, 1, "--setup", "export MARK=reached",
                "--launcher-arg=bash", "--launcher-arg=-c",
                '--launcher-arg=echo "mark: $MARK"; exec "$0" "$@"')
    assert wait_for_end(job) == "COMPLETED" and "mark: reached" in log(folder)


def test_the_time_limit_beats_the_sites_default(folder, monkeypatch):
    monkeypatch.setenv("SBATCH_TIMELIMIT", "3")
    job = queue(folder, 1, "--", "--hold")
    assert execute("squeue", "-h", "-j", job, "-o", "%l").stdout.strip() == "10:00"


def test_a_late_answer_does_not_lock_the_job_out(folder, wrap):
    wrap("sbatch", 'id=$("$real" "$@"); while [[ $(squeue -h -j $id) ]]; do sleep 0.1; done\n'
                   'echo $id')
    assert state(queue(folder, 1)) == "COMPLETED", log(folder)


def test_a_job_that_is_waited_for_passes_on_its_exit_code(folder):
    sweep = write_sweep(folder.parent, 1, settings={"max_trials": 1})
    job = submit(sweep, folder, "--", "--wait", "--ntasks=1", code=1).stdout.strip()
    assert "the sweep is complete" in log(folder) and as_json("status", folder)["job"]["id"] == job


def test_an_outer_jobs_variables_stay_behind(folder):
    line = f"{PROGRAM} submit {write_sweep(folder.parent, 1)} -o {folder} -n 2 -t 5 -- --mem=500"
    outer = execute("sbatch", "--parsable", "--mem-per-cpu=100", "-o", "/dev/null", "--wrap", line)
    assert wait_for_end(outer.stdout.strip()) == "COMPLETED"
    assert wait_for_end(as_json("status", folder)["job"]["id"]) == "COMPLETED", log(folder)


def test_squeues_filters_hide_no_job(folder, monkeypatch):
    job = queue(folder, 1, "--", "--hold")
    monkeypatch.setenv("SQUEUE_PARTITION", "another")
    assert as_json("status", folder)["job"] == {"id": job, "state": "PENDING"}
    assert queue(folder, 1, code=3) == ""


@pytest.mark.parametrize("answer", ['echo "$id;b"', "exit 1"])
def test_a_job_on_another_cluster_is_found(folder, wrap, answer):
    """The private SLURM has no database of clusters, so it plays cluster b behind wrappers."""
    strip = 'for a; do [[ $a == --clusters=b ]] && b=yes || rest+=("$a"); done\n'
    wrap("sbatch", strip + f'id=$("$real" "${{rest[@]}}"); {answer}')
    wrap("squeue", strip + '[[ $b ]] || exit 0; echo "CLUSTER: b"; "$real" "${rest[@]}"')
    job = queue(folder, 1, "--", "--hold", "--clusters=b")
    assert as_json("status", folder)["job"] == {"id": job, "state": "PENDING"}
    other = write_sweep(folder.parent, 2)
    for refusal in (submit(other, folder, code=3), adsweep("run", other, "-o", folder, code=3)):
        assert f"scancel --clusters=b {job}" in refusal.stderr


@pytest.mark.parametrize("sbatch", [TIMES_OUT, BANNERS], ids=["times out", "banners"])
def test_no_id_is_lost(folder, wrap, sbatch):
    wrap("sbatch", sbatch)
    job = queue(folder, 5000, "--", "--no-requeue")
    assert as_json("status", folder)["job"]["id"] == job
    warn(job, folder, after=0)
    wait_for_end(job)
    successor = as_json("status", folder)["job"]
    assert successor["id"] != job and successor["state"] in ("PENDING", "RUNNING")
    assert f"resubmitted as job {successor['id']}\n" in log(folder)


def test_a_job_that_appears_after_sbatch_gave_up_is_found(folder, wrap):
    real = shutil.which("sbatch")
    wrap("sbatch", 'echo "sbatch: error: Socket timed out" >&2; exit 1')
    queue(folder, 1, code=3)
    job = execute(real, "--parsable", "--hold", folder / "job.sbatch").stdout.strip()
    assert as_json("status", folder)["job"] == {"id": job, "state": "PENDING"}


@pytest.mark.parametrize("options", [
    ["--setup", "set -euo pipefail"], ["--template", ROOT / "tests/data/job-1.0.sbatch.in"]],
    ids=["strict shell", "template of 1.0"])
def test_a_warned_job_is_requeued(folder, options):
    job = queue(folder, 5000, *options)
    warn(job, folder, after=0)
    wait_for(lambda: state(job) not in ("RUNNING", "COMPLETING"))
    assert state(job) == "PENDING", log(folder)


def test_a_template_saved_on_windows_works(folder):
    template = folder.parent / "mine.in"
    template.write_text((ROOT / "tests/data/job-1.0.sbatch.in").read_text(), "utf-8-sig",
                        newline="\r\n")
    assert wait_for_end(queue(folder, 1, "--template", template)) == "COMPLETED"
    assert "the sweep is complete" in log(folder)


def test_a_warning_during_set_up_is_explained(folder):
    job = queue(folder, 1, "--setup", "kill -USR1 $$; sleep 0.2")
    assert wait_for_end(job) == "FAILED" and "during the set-up lines" in log(folder)


@pytest.mark.parametrize("after_run, said", [
    ('rm "$4/results.h5"; exit 1', "results.h5 is not up to date"),
    ('rm -r "$4"/{tasks,state,results.h5,sweep.json}', "the folder cannot be read")])
def test_an_unfinished_sweep_is_not_called_complete(folder, after_run, said):
    job = queue(folder, 1, "--launcher-arg=bash", "--launcher-arg=-c",
                f'--launcher-arg="$0" "$@"; {after_run}')
    assert wait_for_end(job) == "FAILED"
    assert said in log(folder) and "is complete" not in log(folder)


@pytest.mark.parametrize("command, said, final", [
    (["scontrol", "requeue"], "it will go on by itself", "PENDING"),
    (["scancel"], "submit it again", "CANCELLED")], ids=["preempted", "cancelled"])
def test_a_job_that_slurm_ends_says_what_comes_next(folder, command, said, final):
    job = queue(folder, 5000)
    wait_for(lambda: as_json("status", folder)["done"])
    execute(*command, job)
    wait_for(lambda: state(job) not in ("RUNNING", "COMPLETING"))
    assert state(job) == final and said in log(folder).splitlines()[-1]
