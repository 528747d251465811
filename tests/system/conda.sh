#!/bin/bash
# The packages under conda-forge's Python and R: beside an old OpenBLAS, and with the newest of
# everything. It needs micromamba and a network.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

check() {
    local prefix=$work/$1 clone="$work/$1 clone"
    local inside=(micromamba run --prefix "$prefix")
    git clone --quiet "file://$root" "$clone"
    micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge \
        pip pandas scipy h5py matplotlib-base pytest r-base "${@:2}"
    micromamba list --prefix "$prefix" | grep -E '^ *(libopenblas|python|pandas|r-base) '

    # Not `inside`, so that the system's compiler and libraries build it, as they do for most users.
    "$prefix/bin/python" -m pip install --quiet --no-index "$clone/bindings/python"
    (cd "$root" && SCCE_PACKAGES=$prefix "$prefix/bin/python" -m pytest -q tests/packages_python_check.py)

    "${inside[@]}" R CMD INSTALL "$clone/bindings/r" >"$work/r.log" 2>&1 || { cat "$work/r.log" && return 1; }
    for test in formulas meanings columns tables; do "${inside[@]}" Rscript "$clone/bindings/r/tests/$test.R"; done
    if [[ $* == *r-modelsummary* ]]; then "${inside[@]}" Rscript "$root/tests/system/modelsummary.R"; fi

    # The manual's studies, with the session's own threads of OpenBLAS.
    for language in python r; do
        sed -n "/^\`\`\`$language\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/docs/studies.md" >"$work/study.$language"
    done
    (cd "$work" && "$prefix/bin/python" study.python && "${inside[@]}" Rscript study.r) | grep -c -e ridge -e pooled
}

check old python=3.9 libopenblas=0.3.21
check newest libopenblas r-modelsummary r-broom
