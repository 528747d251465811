#!/bin/bash
# Builds scce and regenerates the supplement's tables and figures under results/, on all cores.
# Options go to scce_mc. With --inference, --rivals, --factors, --diagnostics or --juodis_weidner
# first, it does the same for that study.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/needs.sh
source scripts/needs.sh

study=supplement
if [[ ${1:-} =~ ^--(inference|rivals|factors|diagnostics|juodis_weidner)$ ]]; then
    study=${1#--}
    shift
fi
need_to_build
install_missing
figures=true
need libreadstat-dev has_header readstat.h
need_modules numpy matplotlib h5py
install_missing || echo "Going on without them: they serve only the figures and Stata files." >&2
has_module matplotlib && has_module h5py || figures=false
make -s -j "$(nproc)" >/dev/null

# Open MPI counts cores its own way, and refuses root, which is the only user in many containers.
# These are variables, since other launchers do not know its flags.
run_study() {
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
        PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none \
        "${MPIRUN:-mpirun}" -np "$(nproc)" ./scce_mc "$@"
}
run_study "configs/$study.ini" "$@"

results=results/$study.h5
kinds=()
case $study in
supplement)
    ./scce table "$results" >results/supplement.txt
    ./scce compare "$results" >results/comparison.txt
    ./scce table "$results" --estimator scce
    echo
    sed -n '/^By column/,$p' results/comparison.txt
    kinds=(accuracy estimators published normal)
    ;;
inference)
    ./scce table "$results" >results/inference.txt
    for design in spatial groups attrition; do
        run_study "configs/designs/$design.ini" "$@"
        ./scce table "results/$design.h5"
        echo
    done >results/designs.txt
    kinds=(coverage)
    ;;
rivals)
    ./scce table "$results" --relative-to scce >results/rivals.txt
    kinds=(rivals)
    ;;
factors | diagnostics) ./scce table "$results" >"results/$study.txt" ;;
*) ./scce compare "$results" >"results/$study.txt" ;;
esac
echo "The tables are in results/$study.txt." >&2
$figures && ((${#kinds[@]})) || exit 0
mkdir -p results/figures
for kind in "${kinds[@]}"; do
    "$python" scripts/scce-plot "$kind" "$results" -o "results/figures/$kind.pdf" -o "results/figures/$kind.png"
done
echo "The figures are in results/figures/." >&2
