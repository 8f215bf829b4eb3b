#!/bin/sh
# From the folder that holds climatology.tcl:
#
#   sbatch climatology.slurm normal.nc t2m /data/era5/t2m/*.nc

#SBATCH --job-name=climatology
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=500M
#SBATCH --time=00:30:00

export NAP_THREADS="$SLURM_CPUS_PER_TASK"
exec srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit \
    nap climatology.tcl "$@"
