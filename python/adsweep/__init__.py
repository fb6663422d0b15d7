"""Loads adsweep's results into numpy.

    import adsweep
    results = adsweep.load("results/table1")
    results["w_th"], results["w_th_err"]      # one value for each task; NaN where missing
    series = results.task("23").series        # series["tau"], series["eps"], ...
"""

from .results import Results, Task, load

__all__ = ["Results", "Task", "load"]
