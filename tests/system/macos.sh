#!/bin/bash
# Compiles and links the packages' libscce for both of macOS's processors, with the headers and the
# stub of the system's library that zig has. Nothing is run. Without zig it needs micromamba.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if ! command -v zig >/dev/null; then
    micromamba create --quiet --yes --prefix "$work/zig" --override-channels --channel conda-forge zig
    PATH=$PATH:$work/zig/bin
fi
export ZIG_GLOBAL_CACHE_DIR=$work/cache ZIG_LOCAL_CACHE_DIR=$work/cache

for processor in aarch64 x86_64; do
    compiler=(zig cc -target "$processor-macos")

    # Unlike clang, zig forbids 512-bit vectors unless the processor is said to have them.
    [[ $processor != x86_64 ]] || compiler+=(-mcpu=baseline+evex512)

    # zig lacks Accelerate, and the part of clang's runtime that asks what the processor can do.
    # These stand for them, so any other undefined name fails the link.
    printf 'void %s(void) {}\n' dgeqr2_ dgeqp3_ dorgqr_ dstevr_ __cpu_indicator_init >"$work/absent.c"
    echo 'unsigned __cpu_model[4];' >>"$work/absent.c"
    "${compiler[@]}" -c -o "$work/absent.o" "$work/absent.c"
    make -s -j "$(nproc)" -C "$root/bindings/libscce" BUILD="$work/$processor" CC="${compiler[*]}" \
        CFLAGS="-O2 -Wall -Wextra -Werror" BLAS_LIBS="$work/absent.o"
    [[ $(od -An -tx1 -N4 "$work/$processor/libscce.so") == " cf fa ed fe" ]]
    echo "libscce links for macOS on $processor"
done
