#!/bin/bash
# Builds as clusters do, and holds each build's results against the plain one's.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader UCX_TLS=self,sm
unset QUICK_START
study=("$root/configs/inference.ini" --replications 2 --quiet)

fail() {
    echo "FAILED: $1" >&2
    exit 1
}

# Every wrapper runs the same compiler, so the main build's objects serve, but for those that see
# MPI's or HDF5's header.
reuse_objects() {
    (cd "$root" && cp -a "${SCCE_BUILD:-build}"/{src,flags} "$work/$1")
    (cd "$root" && grep -rlE '#include <(mpi|hdf5)\.h>' src) >users
    grep -rlFf users --include='*.d' "$1" | sed 's/d$/o/' | xargs -d '\n' rm
}

# check NAME LAUNCHER SETTING...
check() {
    local name=$1 launcher=$2 status=0
    mkdir "$name"
    reuse_objects "$name"
    timeout 600 make -s -C "$root" -j "$(nproc)" -o "$work/$name/flags" BUILD="$work/$name" BIN="$work/$name" \
        CFLAGS=-Og "${@:3}" >/dev/null || fail "$name does not build"
    "$launcher" -n 2 "$name/scce_mc" "${study[@]}" --output "$name.h5"
    "$name/scce" table "$name.h5" --format csv | cmp - plain.csv || fail "$name gives other tables"
    h5diff plain.h5 "$name.h5" /replications/values || fail "$name gives other replications"

    # A parallel HDF5 shuts down inside MPI's own shutdown, with the failed file still open.
    UCX_TLS=self "$launcher" -n 1 prlimit --fsize=$(($(stat -c %s plain.h5) - 9000)) "$name/scce_mc" "${study[@]}" \
        --output "$name-full.h5" 2>log || status=$?
    [[ $status == 1 && $(<log) == *"cannot write $name-full.h5:"* ]] || fail "$name exits $status after a failed write: $(<log)"
    echo "ok: $name"
}

# mismatch LAUNCHER PROGRAM
mismatch() {
    if "$1" -n 2 "$2" "${study[@]}" --output mismatch.h5 2>log || [[ -e mismatch.h5.journal || -e mismatch.h5 ]] ||
        ! grep -q "launcher does not match" log; then
        fail "$1 is not refused by $2: $(<log)"
    fi
    echo "ok: $1 is refused by another MPI's program"
}

"$root/scce_mc" "${study[@]}" --output plain.h5
"$root/scce" table plain.h5 --format csv >plain.csv
check wrapper mpirun.openmpi CC=mpicc.openmpi
check mpich mpiexec.mpich MPICC=mpicc.mpich

# As a module gives it: its own folder, and nothing about MPI's.
check parallel mpirun.openmpi MPICC=mpicc.openmpi CPPFLAGS=-I/usr/include/hdf5/openmpi \
    HDF5_LIBS="$(pkg-config --libs-only-L hdf5-openmpi) -lhdf5"
ldd parallel/scce | grep libhdf5_openmpi >/dev/null || fail "the parallel HDF5 was not used"
mismatch mpiexec.mpich wrapper/scce_mc
mismatch mpirun.openmpi mpich/scce_mc
said=$(mpiexec.mpich -pmi-port -n 2 mpich/scce_mc "$root/configs/quick.ini" --replications 2 --output port.h5 2>&1)
[[ $said == *"2 ranks"* ]] || fail "MPICH's -pmi-port does not join the ranks: $said"
