"""Each figure of the report, for your own axes.

Every function takes a task, and `ax`. Those whose argument is not called `task` also take results
or a list of tasks. A function draws on `ax`, or on a new pyplot figure, and returns the axes. It
raises NothingToDraw if the data are not there. Nothing changes matplotlib's settings but
`use_style`.
"""

from .probes_figures import probe_excess, probe_surfaces
from .row_figures import (against, entropy_law, entropy_production, family, histogram,
                          parameter_map, sensitivity)
from .series_figures import (anisotropy, attractor, entropies, pressures, profiles, ray_profiles,
                             temperatures)
from .style import use_style
from .task_figures import constraints, criterion, entropy, spacetime, temperature, trials
from .transient_figures import amplitudes, ringing

__all__ = ["against", "amplitudes", "anisotropy", "attractor", "constraints", "criterion",
           "entropies", "entropy", "entropy_law", "entropy_production", "family", "histogram",
           "parameter_map", "pressures", "probe_excess", "probe_surfaces", "profiles",
           "ray_profiles", "ringing", "sensitivity", "spacetime", "temperature", "temperatures",
           "trials", "use_style"]
