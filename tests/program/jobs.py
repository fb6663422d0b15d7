"""Submits jobs to the private SLURM, and watches them."""

from helpers import Output, adsweep, execute, wait_for
from kill_sweep import task_files


def submit(sweep, folder, *options, **more):
    return adsweep("submit", sweep, "-o", folder, "--time", "10m", "--ntasks", 3, *options,
                   **more)


def state(job):
    return execute("squeue", "-h", "--states=all", "-j", job, "-o", "%T").stdout.strip()


def warn(job, folder, after):
    wait_for(lambda: len(task_files(folder)) > after)
    execute("scancel", "--batch", "--signal=USR1", job)


def log(folder):
    return Output((folder / "slurm.log").read_text())


def wait_for_end(job):
    return wait_for(lambda: (now := state(job)) in ("COMPLETED", "FAILED", "CANCELLED") and now)
