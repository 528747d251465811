#!/bin/bash
# Submits a study as a job array of shards, and a merge that runs once they have all succeeded:
#     jobs/array.sh CONFIG OUTPUT.h5 SHARDS [options of scce_mc]
# SCCE_SHARD_OPTIONS adds options of sbatch for the shards, such as "--ntasks-per-node=16".
set -eu
# shellcheck source=jobs/site.sh
source "$(dirname "$0")/site.sh"

if [[ $# -lt 3 || ! $3 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 CONFIG OUTPUT.h5 SHARDS [options of scce_mc]" >&2
    exit 2
fi
read -ra shard_options <<<"${SCCE_SHARD_OPTIONS:-}"
merge_options=()
for word in "${@:4}"; do
    [[ $word != --overwrite && $word != --update ]] || merge_options=("$word")
done

# The +"..." forms let old versions of bash expand an empty array under set -u.
shards=$(sbatch --parsable --array="1-$3" ${shard_options[@]+"${shard_options[@]}"} \
    "$SCCE_JOBS/shard.sbatch" "$1" "${2%.h5}" "$3" "${@:4}")
merge=$(sbatch --parsable --dependency="afterok:${shards%%;*}" --kill-on-invalid-dep=yes \
    "$SCCE_JOBS/merge.sbatch" "$2" "${2%.h5}" "$3" ${merge_options[@]+"${merge_options[@]}"})
echo "shards: job ${shards%%;*}; merge: job ${merge%%;*}"
