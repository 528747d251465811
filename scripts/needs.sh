# shellcheck shell=bash
# Finds what is missing. With apt it installs that, saying so; elsewhere it names it and stops.

python=/usr/bin/python3
[[ -x $python ]] || python=python3
missing=()

# need PACKAGE COMMAND...: the Debian package is missing unless the command succeeds.
need() {
    "${@:2}" >/dev/null 2>&1 || missing+=("$1")
}

has_header() {
    local flags
    read -ra flags <<<"${CPPFLAGS:-} $(pkg-config --cflags "${2:-}" 2>/dev/null)"
    "${CC:-cc}" "${flags[@]}" -include "$1" -E -xc /dev/null
}

# A bare folder of that name, such as our build/, is found too, but has no origin.
has_module() {
    "$python" -c 'import importlib.util, sys
found = importlib.util.find_spec(sys.argv[1])
sys.exit(not (found and found.origin))' "$1"
}

need_modules() {
    local name
    for name in "$@"; do need "python3-$name" has_module "$name"; done
}

# R is slow to start, so it is asked once for all that it has.
has_r_package() {
    : "${r_packages=$(Rscript -e 'cat(.packages(all.available = TRUE))')}"
    [[ " $r_packages " == *" $1 "* ]]
}

need_to_build() {
    need gcc command -v "${CC:-cc}"
    need libc6-dev has_header stdio.h
    need make command -v make
    need pkg-config command -v pkg-config
    need openmpi-bin command -v mpirun
    need libopenmpi-dev sh -c "${MPICC:-mpicc} -include mpi.h -E -xc /dev/null"
    need libopenblas-dev has_header openblas_config.h openblas
    need liblapacke-dev has_header lapacke.h openblas
    need libhdf5-dev has_header H5pubconf.h hdf5
}

can_install() {
    command -v apt-get >/dev/null && { [[ $(id -u) == 0 ]] || command -v sudo >/dev/null; }
}

install_missing() {
    ((${#missing[@]})) || return 0
    if can_install; then
        local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
        [[ $(id -u) == 0 ]] || apt=(sudo "${apt[@]}")
        echo "Installing with apt: ${missing[*]}" >&2
        "${apt[@]}" update || true
        if "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null; then
            missing=()
            return 0
        fi
    fi
    echo "Missing, by their Debian names: ${missing[*]}" >&2
    echo "Install them or load their modules; docs/install.md says how." >&2
    missing=()
    return 1
}
