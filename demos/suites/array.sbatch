#!/bin/sh
# One shard of a sweep for each task of a Slurm job array:
#
#     job=$(sbatch --parsable demos/suites/array.sbatch demos/suites/full.yaml --out full)
#     sbatch --dependency="afterany:$job" --wrap 'kite bench demos/suites/full.yaml --out full --merge'
#
# Submit it again, or only some tasks as with --array=7,31, to finish shards that ran out of time. The number of shards
# is KITE_SHARDS; or else that of the shards already in the results folder; or else the array's last index.
# KITE names the command, if that is not on the PATH.
#
#SBATCH --job-name=kite-bench
#SBATCH --array=1-100
#SBATCH --cpus-per-task=1
#SBATCH --mem=6G
#SBATCH --time=48:00:00
#SBATCH --requeue
task=${SLURM_ARRAY_TASK_ID:?run this with sbatch}
shards=$KITE_SHARDS

fail() {
    echo "array.sbatch: $*" >&2
    exit 2
}

if [ -z "$shards" ]; then
    out='' previous=''
    for word; do
        case $previous,$word in
            --out,*) out=$word ;;
            *,--out=*) out=${word#--out=} ;;
            *.yaml | *.yml | *.cfg) name=${word##*/} && out=${out:-${name%.*}-results} ;;
        esac
        previous=$word
    done
    # A shard that has begun has a lock file, even before its first trial ends.
    for file in "$out"/shard-*-of-*.csv "$out"/.shard-*-of-*.csv.lock; do
        [ -e "$file" ] || continue
        count=${file##*-of-}
        count=${count%%.*}
        [ "${shards:=$count}" = "$count" ] || fail "$out holds shards of $shards and of $count; set KITE_SHARDS"
    done
fi
if [ -z "$shards" ]; then
    shards=${SLURM_ARRAY_TASK_MAX:?}
    [ "${SLURM_ARRAY_TASK_COUNT:-$shards}" = "$shards" ] || fail "these are only some tasks of an array; set KITE_SHARDS"
fi
exec "${KITE:-kite}" bench "$@" --shard "$task/$shards"
