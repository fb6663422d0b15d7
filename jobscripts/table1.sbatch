#!/bin/bash
#SBATCH --job-name=adsweep-table1
#SBATCH --ntasks=4
#SBATCH --time=0:10:00
#SBATCH --signal=B:USR1@60

# The published table as a plain job, for those who write their own scripts. It takes seconds.
# From the checkout:
#
#     sbatch jobscripts/table1.sbatch
#
# Exit code 75 means that the run stopped early and cleanly: submit it again. `adsweep submit`
# writes a script that does so by itself.

# exec lets the warning signal reach the launcher, which passes it on to the ranks. --mpi=pmix
# suits Open MPI; `adsweep submit --dry-run` shows what suits another MPI.
exec srun --mpi=pmix --export=ALL "${ADSWEEP:-build/adsweep}" run sweeps/table1.json -o "${1:-results/table1}"
