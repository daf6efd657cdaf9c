#!/bin/bash
# Adds runs of different seeds into one:
#     sbatch merge.sbatch ALL.h5 RUN.h5...
#SBATCH --job-name=anyvir-merge
#SBATCH --ntasks=1

# ---- Site settings ----
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION
#SBATCH --time=30:00
load_modules() {
    : # module load hdf5 gsl; PATH=$HOME/.local/bin:$PATH
}
# ---- End of site settings ----
set -eo pipefail
load_modules

all=${1:?usage: sbatch merge.sbatch ALL.h5 RUN.h5...}
anyvir-post merge --output "$all" -- "${@:2}"
anyvir-post status -- "$all"
