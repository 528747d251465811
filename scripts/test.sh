#!/bin/bash
# Installs what the tests need, builds, and runs them. Arguments name other sets of checks:
# readme, lint, sanitize, portable, install, packages, jupyter, builds, release, latex, threads, arm, slurm, hosts, conda, macos.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/needs.sh
source scripts/needs.sh

(($#)) || set -- tests
need_to_build
need libreadstat-dev has_header readstat.h
need zlib1g-dev has_header zlib.h
need libcmocka-dev test -e /usr/include/cmocka.h -o -n "$(pkg-config --modversion cmocka 2>/dev/null)"
need_modules numpy scipy pandas h5py matplotlib statsmodels pytest
need python3-pytest-xdist has_module xdist
need hdf5-tools command -v h5dump
need r-cran-plm has_r_package plm
need texlive-latex-recommended kpsewhich booktabs.sty
need poppler-utils command -v pdftotext

need_mpich() {
    need mpich command -v mpiexec.mpich
    need libmpich-dev mpicc.mpich -include mpi.h -E -xc /dev/null
}

for name in "$@"; do
    case $name in
    tests | readme | sanitize | threads) ;;
    lint)
        for tool in clang clang-format clang-tidy shellcheck; do need "$tool" command -v "$tool"; done
        need flake8 has_module flake8
        need mypy has_module mypy
        need r-cran-lintr has_r_package lintr
        ;;
    portable | arm)
        [[ $name != arm ]] || need qemu-user command -v qemu-aarch64
        need gcc-aarch64-linux-gnu command -v aarch64-linux-gnu-gcc
        need libc6-dev-arm64-cross test -e /usr/aarch64-linux-gnu/include/stdio.h
        ;;
    install)
        need git command -v git
        need man-db command -v man
        ;;
    packages)
        need git command -v git
        need_modules pip build
        need ccache command -v ccache
        need gfortran command -v gfortran
        need liblapack-dev sh -c "${CC:-cc} -shared -xc /dev/null -o /dev/null -llapack -lblas"
        need r-bioc-rhdf5 has_r_package rhdf5
        for package in bit64 car collapse data.table generics haven hdf5r lmtest; do
            need "r-cran-$package" has_r_package "$package"
        done
        ;;
    jupyter)
        need_modules pip ipykernel
        need python3-jupyter-client has_module jupyter_client
        ;;
    latex) need texlive-latex-base kpsewhich geometry.sty ;;
    release) need git command -v git ;;
    builds)
        need_mpich
        need libhdf5-openmpi-dev pkg-config --exists hdf5-openmpi
        ;;
    slurm)
        need_mpich
        for tool in slurmctld slurmd munge; do need "$tool" command -v "$tool"; done
        need slurm-client command -v sbatch
        need iproute2 command -v ip
        ;;
    hosts) need iproute2 command -v ip ;;
    conda | macos)
        need git command -v git
        if ! command -v micromamba >/dev/null && { [[ $name == conda ]] || ! command -v zig >/dev/null; }; then
            echo "The check $name needs micromamba, which Debian lacks" >&2
            exit 1
        fi
        ;;
    *)
        echo "usage: $0 [tests] [readme] [lint] [sanitize] [portable] [install] [packages] [jupyter] [builds] [release] [latex] [threads] [arm] [slurm] [hosts] [conda] [macos]" >&2
        exit 2
        ;;
    esac
done
install_missing
exec scripts/checks.sh "$@"
