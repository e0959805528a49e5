#!/bin/sh
# One shard of a sweep for each task of a Slurm job array, whose indexes must run from 1:
#
#     job=$(sbatch --parsable demos/suites/array.sbatch demos/suites/full.yaml --out full)
#     sbatch --dependency="afterany:$job" --wrap 'kite bench demos/suites/full.yaml --out full --merge'
#
# Submit it again to finish shards that ran out of time. KITE names the command, if that is not on the PATH.
#
#SBATCH --job-name=kite-bench
#SBATCH --array=1-100
#SBATCH --cpus-per-task=1
#SBATCH --mem=6G
#SBATCH --time=48:00:00
#SBATCH --requeue
exec "${KITE:-kite}" bench "$@" --shard "${SLURM_ARRAY_TASK_ID:?run this with sbatch}/${SLURM_ARRAY_TASK_MAX:?}"
