#!/bin/bash
# Builds for 64-bit ARM, and runs the unit tests and a small study under qemu-user. Debian's ARM
# libraries are unpacked under build/arm-run, and nothing is installed.
set -euo pipefail
cd "$(dirname "$0")/../.."
out=build/arm-run
root=$PWD/$out/debian/root
libraries=$root/usr/lib/aarch64-linux-gnu

if [[ ! -e $root/complete ]]; then
    mkdir -p "$root"/apt/{lists,cache/archives}/partial
    touch "$root/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
        -o Debug::NoLocking=1 -o Dir::State::Lists="$root/apt/lists" -o Dir::State::status="$root/apt/status"
        -o Dir::Cache="$root/apt/cache")
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends libc6-dev libopenblas-serial-dev \
        liblapacke-dev libhdf5-dev libreadstat-dev libcmocka-dev libopenmpi-dev >/dev/null
    for package in "$root"/apt/cache/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
    rm -rf "$root/apt"
    touch "$root/complete"
fi

path=$libraries/openblas-serial:$libraries:$root/lib/aarch64-linux-gnu
compiler="aarch64-linux-gnu-gcc --sysroot=$root"
tests=()
for source in tests/unit/test_*.c; do tests+=("$out/${source%.c}"); done
make -s -j "$(nproc)" BUILD=$out BIN=$out CC="$compiler" MPICC="$compiler" PKG_CONFIG=false CFLAGS="-O2 -Werror" \
    CPPFLAGS="-isystem $root/usr/include/hdf5/serial -isystem $libraries/openmpi/include \
        -isystem $root/usr/include/aarch64-linux-gnu/openblas-serial" \
    LDFLAGS="-L$libraries/openblas-serial -L$libraries/hdf5/serial -L$libraries/openmpi/lib -Wl,-rpath-link,$path" \
    BLAS_LIBS="-llapacke -lopenblas" LDLIBS=-lmpi $out/scce $out/scce_mc "${tests[@]}" >/dev/null

emulate() {
    qemu-aarch64 -cpu cortex-a72 -L "$root" -E LD_LIBRARY_PATH="$path" "$@"
}

for test in "${tests[@]}"; do emulate "$test"; done

# Its fused multiply-adds give the bits of AVX2 and AVX-512.
export OMPI_MCA_ess_singleton_isolated=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self
study=(configs/quick.ini --replications 5 --overwrite --quiet)
emulate $out/scce_mc "${study[@]}" --output $out/arm.h5
./scce_mc "${study[@]}" --output $out/native.h5
h5diff $out/arm.h5 $out/native.h5 /replications/values
cmp <(emulate $out/scce table $out/arm.h5 --format csv) <(./scce table $out/native.h5 --format csv)
echo "ok: the study on ARM has the same bits"
