# shellcheck shell=bash
# What the job scripts share. Settings belong in site.sh.

# shellcheck source=jobs/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"
scce_load_modules

# The programs are above this folder in a source tree, and in bin/ once installed.
PATH=$SCCE_JOBS/..:$SCCE_JOBS/../../../bin:$PATH
near_time_limit=false

# Runs scce_mc, and passes on SLURM's warning of the time limit so that it saves and exits 75.
run_study() {
    local launcher word words=() status=0 child program
    read -ra launcher <<<"$SCCE_LAUNCHER"
    program=$(command -v scce_mc) || { echo "scce_mc is not built, or not on the PATH" >&2; return 1; }

    # A restart must continue, not begin again.
    for word in "$@"; do
        [[ $word == --overwrite && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || words+=("$word")
    done
    trap 'near_time_limit=true; interrupted=true; kill -USR1 "${child:-}" 2>/dev/null || true' USR1
    "${launcher[@]}" "$program" "${words[@]}" &
    child=$!

    # A signal ends a wait early, so wait until one has run undisturbed.
    interrupted=true
    while $interrupted; do
        interrupted=false
        status=0
        wait "$child" || status=$?
    done
    return "$status"
}

# SLURM does not requeue a job at its time limit, so the job asks for that itself, after saving.
run_study_until_done() {
    local status=0
    run_study "$@" || status=$?
    if [[ $status -ne 0 && $status -ne 1 && $status -ne 2 ]] && $near_time_limit &&
        [[ ${SLURM_RESTART_COUNT:-0} -lt $SCCE_MOST_RESTARTS ]]; then
        echo "requeueing job $SLURM_JOB_ID" >&2
        scontrol requeue "$SLURM_JOB_ID"
    fi
    return "$status"
}
