#!/bin/bash
# Runs anyvir-sim, and requeues itself until the job's goal is reached:
#     sbatch run.sbatch JOB.ini [flags]
# In a job array each task's number is its seed, and its output is seed-NUMBER.h5.
#SBATCH --job-name=anyvir
#SBATCH --requeue
#SBATCH --open-mode=append

# ---- Site settings ----
##SBATCH --account=ACCOUNT
##SBATCH --partition=PARTITION
#SBATCH --ntasks=2
#SBATCH --time=2:00:00
load_modules() {
    : # module load openmpi hdf5 gsl; PATH=$HOME/.local/bin:$PATH
}
launcher=${ANYVIR_LAUNCHER:-mpirun} # or: srun --mpi=pmix
max_restarts=100
# ---- End of site settings ----
set -eo pipefail
load_modules

flags=("$@")
if [[ ${SLURM_ARRAY_TASK_ID:-} ]]; then
    flags+=(--seed "$SLURM_ARRAY_TASK_ID" --output "seed-$SLURM_ARRAY_TASK_ID.h5")
fi
job=${SLURM_ARRAY_JOB_ID:+${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID}
job=${job:-$SLURM_JOB_ID}

# Jobs on a node would share this folder, and an mpirun that ends removes it under one that starts.
export OMPI_MCA_orte_top_session_dir=${TMPDIR:-/tmp}/ompi.$UID.$SLURM_JOB_ID

# The shell must outlive these signals, or Slurm would end the ranks before their checkpoint.
trap : USR1 TERM
status=0
$launcher anyvir-sim "${flags[@]}" || status=$?

# 75 means "stopped early". A job that was cancelled, or that Slurm is requeueing, is not RUNNING.
if ((status == 75)) && [[ $(squeue --noheader --format=%T --jobs "$job") == RUNNING ]]; then
    if ((${SLURM_RESTART_COUNT:-0} < max_restarts)); then
        scontrol requeue "$job"
    else
        echo "Not requeued: the job has restarted $max_restarts times." >&2
    fi
fi
exit "$status"
